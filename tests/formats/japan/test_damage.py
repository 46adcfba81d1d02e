from pathlib import Path

import pytest

from geodb.formats import ReadOptions, japan

LOG = (Path(__file__).parents[2] / "cases" / "water" / "perched.xml").read_text(encoding="utf-8")


@pytest.mark.parametrize("encoding", ["utf-8", "cp932"])
@pytest.mark.parametrize("byte", [b"\x81", b"\x0b", b"\0"])
def test_a_bad_byte_costs_one_value(encoding, byte):
    data = LOG.encode(encoding).replace(b"3.15<", b"3.1" + byte + b"<")
    batch = japan.read("BED0001.XML", data, ReadOptions())
    assert [spt.values["top_m"] for spt in batch.records["spt"]] == [1.15, 5.15]
    assert [layer.values["soil_name"] for layer in batch.records["stratum"]] == ["砂", "花崗岩"]
    assert "damaged_text" in batch.finding_counts
