import pytest

from geodb.formats import japan
from geodb.formats.options import ReadOptions
from geodb.lab.fitting import fit

PLACE = "<位置情報><地点名>No.1</地点名><試料番号>S1</試料番号><上端深度>0.4</上端深度></位置情報>"


def tags(**values):
    return "".join(f"<{name}>{value}</{name}>" for name, value in values.items())


def read(root, test, table):
    xml = f'<?xml version="1.0"?><{root}><標題情報>{PLACE}</標題情報>{tags(試験情報=test)}</{root}>'
    batch = japan.read("TS001001.XML", xml.encode(), ReadOptions())
    assert not [finding for finding in batch.findings if finding.severity == "error"]
    return [record.values for record in batch.records[table]]


def test_a_pressure_on_the_plunger_is_read_as_a_load():
    # JIS A 1211 gives the standard as 6.9 and 10.3 MN/m², so these are a CBR of 10.
    readings = "".join(
        tags(貫入試験=tags(貫入量_平均=mm, 貫入試験_荷重強さ=pressure, 貫入試験_荷重=""))
        for mm, pressure in ((2.5, 0.69), (5, 1.03), (7.5, ""))
    )
    unused = tags(供試体=tags(供試体No=2, 貫入試験=tags(貫入量_平均=2.5)))
    rows = read("CBR試験データシート情報", tags(CBR試験=tags(供試体=readings) + unused), "cbr_test")
    [result] = fit("cbr_test", rows)
    assert result["cbr_pct"] == pytest.approx(10, rel=0.02)


def test_a_list_keeps_only_the_modified_cbr_at_95_percent():
    modified = "".join(
        tags(修正CBR試験=tags(締固め度=degree, 修正CBR=cbr)) for degree, cbr in ((90, 21), (95, 48))
    )
    [row] = read("SOILTESTLIST", tags(CBR=modified), "cbr_test")
    assert row["reported_modified_cbr_pct"] == 48
    assert row["remarks"] == "modified CBR 21% at 90% density"


def test_a_list_s_empty_forms_are_no_tests():
    entry = tags(
        締固め=tags(最大乾燥密度="0.000", 最適含水比=-1), CBR=tags(CBR試験=tags(平均CBR=-1))
    )
    assert read("SOILTESTLIST", entry, "cbr_test") == []
    assert read("SOILTESTLIST", entry, "compaction_test") == []


def test_real_cbr_sheets_agree_with_their_laboratory(fukui):
    rows = fukui.rows("SELECT * FROM cbr_results WHERE cbr_basis = 'measured'")
    assert len(rows) == 30
    for row in rows:
        assert row["is_soaked"]
        assert row["swell_pct"] == pytest.approx(row["reported_swell_pct"], abs=0.001)
        # The laboratory states one ratio or the other, and draws its own tangent by eye.
        gap = min(abs(row[f"cbr_{mm}mm_pct"] / row["reported_cbr_pct"] - 1) for mm in ("2_5", "5"))
        assert gap < (0.12 if row["origin_correction_mm"] else 0.01)


def test_the_real_compaction_sheet_agrees_with_its_laboratory(fukui):
    [row] = fukui.rows("SELECT * FROM compaction_results WHERE point_count > 0")
    assert row["optimum_water_content_pct"] == pytest.approx(18.9, abs=0.5)
    assert row["max_dry_density_g_cm3"] == pytest.approx(1.665, abs=0.005)
    same = fukui.rows("SELECT 1 FROM compaction_results WHERE sample_id = %s", [row["sample_id"]])
    assert len(same) == 1
