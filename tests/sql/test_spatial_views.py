"""Every spatial view has a key that QGIS accepts: whole numbers, each given once."""

from pathlib import Path

from geodb.demo.synthetic import generate

#: These were released before they had a key, and a view only gains columns at its end.
LATE_KEYS = {"sample_measurements": "measurement_id", "borehole_region": "member_id"}


def test_every_spatial_view_has_a_unique_id(db, tmp_path):
    generate(tmp_path, 12, rich=True)
    db.load(tmp_path, Path(__file__).parents[1] / "cases/values/refusal_at_base.csv")
    db.add_scenario("second", kh=0.3)
    db.execute(
        "INSERT INTO permeability_test (borehole_id, sample_id, k_m_s)"
        " SELECT borehole_id, sample_id, 1e-9 FROM oedometer_test"
    )
    views = db.rows(
        "SELECT name, column_name FROM catalogue WHERE kind = 'view' AND position = 1"
        " AND name IN (SELECT name FROM catalogue WHERE type LIKE 'geometry%')"
    )
    assert len(views) > 25
    faulty = []
    for name, first in (view.values() for view in views):
        keys = [row["id"] for row in db.rows(f"SELECT {LATE_KEYS.get(name, first)} id FROM {name}")]
        if len(set(keys)) < len(keys) or not all(type(key) is int for key in keys):
            faulty.append(name)
    assert faulty == []
