import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodb.errors import RefusedError
from geodb.formats import ReadOptions, japan
from geodb.formats.matching import distance_m
from tests import japanese as xml


def read(text, encoding="cp932", **options):
    return japan.read("BED0001.XML", text.encode(encoding), ReadOptions(**options))


def rows(batch, table):
    return [record.values for record in batch.records[table]]


def hole(batch):
    return next(iter(batch.holes.values())).values


def codes(batch):
    return [finding.code for finding in batch.findings]


@pytest.mark.parametrize("encoding", ["EUC-JP", "GBK"])
def test_a_rare_declared_encoding_is_believed(encoding):
    assert hole(read(xml.log("福井").replace("Shift_JIS", encoding), encoding))["name"] == "福井"


@pytest.mark.parametrize("encoding", ["cp932", "utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_the_declared_encoding_is_not_believed(encoding):
    assert hole(read(xml.log("髙橋①"), encoding))["name"] == "髙橋①"


@pytest.mark.parametrize(
    ("version", "penetration", "k", "findings"),
    [
        ("2.10", 12, "9.3E-4", []),
        ("4.00", 120, "9.3E-6", []),
        ("6.00", 120, "9.3E-6", ["unknown_version"]),
    ],
)
def test_units_follow_the_version(version, penetration, k, findings):
    core = {"標準貫入試験": xml.spt(1.15, 50, penetration), "透水試験": {"~透水係数": k}}
    batch = read(xml.log(version=version, **core))
    assert rows(batch, "spt")[0]["penetration_mm"] == 120
    assert rows(batch, "permeability_test")[0]["k_m_s"] == 9.3e-6
    assert codes(batch) == findings


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("00", "", "自沈"), {"blows": 0}),
        (("", "45", "ハンマー自沈"), {"blows": 0, "penetration_mm": 450}),
        (("99", "", "貫入不能"), {"blows": 99, "penetration_mm": 0, "is_refusal": True}),
        (("１２", "３０", ""), {"blows": 12, "penetration_mm": 300}),
    ],
)
def test_sinking_and_refusal(cells, expected):
    (row,) = rows(read(xml.log(標準貫入試験=xml.spt(1.15, *cells))), "spt")
    row.pop("remarks", None)
    assert row == {"top_m": 1.15, **expected}


def test_a_bad_value_is_a_finding_and_the_rest_loads():
    batch = read(xml.log(標準貫入試験=[xml.spt(1.15, "abc", 30), xml.spt(2.15, 4, 30)]))
    assert [row.get("blows") for row in rows(batch, "spt")] == [None, 4]
    (finding,) = batch.findings
    assert (finding.original, finding.location[:9]) == ("abc", "標準貫入試験[1]")


def test_water_levels_that_mean_none():
    levels = ["-99.99", "999.99", "9999.00", "9999.99", "-9999.00", "-", "", "-0.20", "001.50"]
    readings = [{"~孔内水位": level, "~掘削状況コード": 4} for level in levels]
    readings.append({"~孔内水位": "0.00", "~水位種別コード": "91"})
    assert rows(read(xml.log(孔内水位=readings)), "water_level") == [
        {"depth_m": -0.2, "is_dry": False, "stage": "after"},
        {"depth_m": 1.5, "is_dry": False, "stage": "after"},
        {"is_dry": True},
    ]


def test_layers_take_their_top_from_the_one_above():
    layers = [{"~下端深度": 2, "~岩石土名": "盛土"}, {"~下端深度": 6.5, "~岩石土名": "砂"}]
    formation = {"~上端深度": 2, "~下端深度": 10, "~地層岩体名": "熱田層"}
    assert rows(read(xml.log(岩石土区分=layers, 地層岩体区分=formation)), "stratum") == [
        {"top_m": 0, "base_m": 2, "soil_name": "盛土"},
        {"top_m": 2, "base_m": 6.5, "soil_name": "砂", "formation": "熱田層"},
    ]


def test_the_tokyo_datum_is_shifted():
    # The Geospatial Information Authority's linear approximation, good to a few metres.
    lon, lat = 136.2, 36.05
    expected = {
        "lon": lon - 0.000046038 * lat - 0.000083043 * lon + 0.010040,
        "lat": lat - 0.00010695 * lat + 0.000017464 * lon + 0.0046017,
    }
    values = hole(read(xml.log(datum="00")))
    assert distance_m(values, expected) < 10
    assert (values["original_x"], values["original_crs"]) == (lon, "EPSG:4301")


def test_a_missing_datum_is_not_guessed_silently():
    batch = read(xml.log(datum=""))
    assert hole(batch)["is_approximate"]
    assert codes(batch) == ["unknown_datum"]
    assert hole(read(xml.log(datum=""), crs="EPSG:4301"))["original_crs"] == "EPSG:4301"


def test_entities_are_never_expanded(tmp_path):
    secret = tmp_path / "secret"
    secret.write_text("secret")
    declared = xml.log("&x;").replace('SYSTEM "X.DTD"', f'[<!ENTITY x SYSTEM "{secret}">]')
    with pytest.raises(RefusedError, match="entities"):
        read(declared)
    dtd = tmp_path / "X.DTD"
    dtd.write_text('<!ENTITY x "expanded">')
    assert hole(read(xml.log("A&x;B & C").replace("X.DTD", str(dtd))))["name"] == "A&x;B & C"


def test_a_truncated_file_is_refused_in_one_line():
    with pytest.raises(
        RefusedError, match=r"^the XML is damaged or cut short: .*line \d+.*again.$"
    ):
        read(xml.log()[:-60])


@given(st.data())
def test_any_damage_gives_a_batch_or_a_refusal(data):
    clean = xml.log(孔内水位={"~孔内水位": 1}, 標準貫入試験=xml.spt(1, 2, 30)).encode()
    start = data.draw(st.integers(0, len(clean)))
    damaged = clean[:start] + data.draw(st.binary(max_size=8)) + clean[start + 3 :]
    try:
        batch = japan.read("a.xml", damaged, ReadOptions())
    except RefusedError as error:
        assert "\n" not in str(error)
    else:
        assert len(batch.holes) == batch.is_read
