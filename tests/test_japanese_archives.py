"""The real archives against counts made by a separate reader."""

import json

import pytest

COUNTS = """
    SELECT (SELECT count(*) FROM source_file) AS files,
           (SELECT count(DISTINCT borehole_id) FROM borehole_record WHERE is_logged) AS logs,
           count(blows) AS spt_with_depth_and_blows,
           count(blows) FILTER (WHERE penetration_mm = 300) AS spt_at_300_mm,
           sum(blows) FILTER (WHERE penetration_mm = 300) AS blows_at_300_mm,
           (SELECT count(*) FROM source_file WHERE kind LIKE '% list') AS lab_lists,
           (SELECT count(*) FROM grading JOIN sample s ON s.id = sample_id) AS gradation_sheets,
           (SELECT count(*) FROM oedometer_test WHERE NOT is_summary) AS oedometer_sheets
    FROM spt"""


def expected(shared, name):
    return json.loads((shared / "japan" / "counts.json").read_text())[name]


def test_fukui(fukui, shared):
    assert not fukui.summary.refused
    assert fukui.rows(COUNTS) == [expected(shared, "fukui.zip")]


def test_every_strength_and_permeability_sheet_is_stored(fukui):
    """The counts are of the archive's root elements, and of 供試体 within them."""
    found = fukui.connection.execute(
        "SELECT kind, count(DISTINCT f.id), count(*) FROM source_file f JOIN ("
        " SELECT source_file_id FROM strength_specimen UNION ALL"
        " SELECT source_file_id FROM permeability_test) t ON source_file_id = f.id"
        " WHERE kind LIKE '% sheet' GROUP BY 1 ORDER BY 2"
    )
    assert [row[1:] for row in found] == [(2, 2), (8, 8), (70, 221), (176, 372)]


@pytest.mark.parametrize("name", ["chubu.zip", "fukui-shift-jis.zip"])
def test_other_archives(db, shared, name):
    first = db.load(shared / "japan" / name)
    assert not first.refused
    assert db.rows(COUNTS) == [expected(shared, name)]
    again = db.load(shared / "japan" / name)
    assert (again.loaded, again.unchanged, again.findings) == (0, first.read, first.findings)


def test_the_format_samples_agree(db, shared):
    for path in sorted((shared / "japan" / "format-samples").glob("*.XML")):
        db.load(path, project=path.stem)
    tests = db.query("SELECT project, top_m, n_value FROM spt_profile WHERE project <> 'BED0110'")
    by_version = tests.pivot(index="top_m", columns="project", values="n_value")
    assert by_version.shape == (15, 3)
    assert (by_version.nunique(axis=1, dropna=False) == 1).all()
    # Every version starts with 3 blows for 45 cm, and has 9.3e-4 cm/s at 6.3 m.
    first = db.rows("SELECT DISTINCT ON (project) n_value FROM spt_profile ORDER BY project, top_m")
    assert first == [{"n_value": 2}] * 4
    assert (
        db.rows("SELECT k_m_s FROM permeability_test WHERE top_m = 6.3") == [{"k_m_s": 9.3e-6}] * 4
    )
