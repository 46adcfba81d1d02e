"""Stored clusters."""

import re

import numpy as np
import pytest
from shapely import Point

from geodb.analysis.cluster_profiles import SOIL_GROUPS, Profiles, typical_layers
from geodb.analysis.maps.values import cluster_layer
from geodb.catalog.layers import LAYERS
from geodb.errors import GeodbError, UsageError
from geodb.render.cluster_words import describe
from geodb.text import in_language, tr_stored

# Two sites 9 km apart. Holes 1-18 are real: the odd ones are in soft clay on gravel and the even
# ones in dense sand. Holes 19-24 are synthetic copies of the clay, at the western site.
HOLES = """
INSERT INTO project (name) VALUES ('p');
INSERT INTO borehole (project_id, name, lon, lat, depth_m, is_synthetic)
    SELECT 1, i, CASE WHEN i BETWEEN 11 AND 18 THEN 135.4 ELSE 135.3 END + i / 1e4,
           34.6 + mod(i, 3) / 1e4, 20, i > 18
    FROM generate_series(1, 24) i;
CREATE TEMP TABLE kind AS SELECT id, mod(id, 2) = 1 OR id > 18 AS is_clay FROM borehole;
INSERT INTO stratum (borehole_id, top_m, base_m, soil_name)
    SELECT id, 0, 12, 'Clay' FROM kind WHERE is_clay
    UNION ALL SELECT id, 12, 20, 'Gravel' FROM kind WHERE is_clay
    UNION ALL SELECT id, 0, 20, 'Sand' FROM kind WHERE NOT is_clay;
INSERT INTO spt (borehole_id, top_m, blows, penetration_mm)
    SELECT id, top + 0.35, CASE WHEN NOT is_clay THEN 35 WHEN top < 12 THEN 3 ELSE 60 END, 300
    FROM kind, generate_series(0, 19) top;
INSERT INTO borehole (project_id, name, lon, lat, is_approximate) VALUES
    (1, 'far', 135.0, 34.5, false), (1, 'nominal', 135.3, 34.6, true),
    (1, 'lost', NULL, NULL, false);
"""


@pytest.fixture(scope="module")
def sites(new_database):
    with new_database() as database:
        database.execute(HOLES)
        yield database


def members(database, name):
    query = "SELECT * FROM borehole_cluster WHERE clustering = %s ORDER BY borehole_id"
    return database.query(query, [name]).set_index("borehole")


def test_like_ground_is_grouped_and_described_with_synthetic_holes_apart(sites):
    groups = sites.cluster()
    clay = "Soft clay to 12 m (N 3), then very dense gravel to 20 m (N 50+)"
    assert groups[["borehole_count", "is_synthetic", "description"]].to_numpy().tolist() == [
        [9, False, clay],
        [9, False, "Dense sand to 20 m (N 35)"],
        [6, True, clay],
    ]
    assert list(groups.median_n_value) == [3, 35, 3]
    assert list(groups.median_soft_clay_thickness_m) == [12, 0, 12]
    holes = members(sites, "ground")
    assert list(holes.cluster[:24]) == [1, 2] * 9 + [3] * 6
    assert "cover less than half" in holes.cluster_reason["far"]


def profiles_of(*holes):
    """Holes to 20 m, each a list of (thickness, soil, N)."""
    rows = np.array(
        [[(SOIL_GROUPS.index(soil), n) for m, soil, n in hole for _ in range(m)] for hole in holes]
    )
    return Profiles(20, rows[..., 0], rows[..., 1], np.full((len(holes), 20), np.nan))


@pytest.mark.parametrize(
    ("holes", "words", "named_pct"),
    [
        # Bases at 2 to 10 m. Against the median of 6 m, 20 of the 180 metres are misnamed.
        (
            [[(m, "clay", 3.0), (20 - m, "rock", np.nan)] for m in range(2, 11)],
            "Soft clay to 4–8 m (N 3), then rock",
            100 * 160 / 180,
        ),
        (
            [[(20, soil, 5.0)] for soil in ["clay"] * 4 + ["silt"] * 3 + ["sand"] * 2 + ["gravel"]],
            "Firm clay or silt to 20 m (N 5)",
            70,
        ),
        (
            [[(20, soil, 9.0)] for soil in ["clay", "silt", "sand", "gravel"]],
            "Gravel, sand or silt to 20 m (N 9)",
            75,
        ),
        (
            [[(2, "rock", 12.0), (18, "rock", np.nan)]] * 3,  # Only its weathered top is tested.
            "Rock",
            100,
        ),
        (
            [[(5, "clay", 1.0), (5, "sand", 12.0), (10, "gravel", 40.0)]] * 2,
            "Very soft clay to 5 m (N 1), then medium dense sand to 10 m (N 12), then dense gravel "
            "to 20 m (N 40)",
            100,
        ),
    ],
)
def test_a_description_is_true_of_most_members(holes, words, named_pct):
    layers, share = typical_layers(profiles_of(*holes))
    assert (describe(layers, None), share) == (words, pytest.approx(named_pct))
    with in_language("ja"):
        assert not re.search("[a-z]{2}", tr_stored(words))


def test_estimated_gradings_tell_apart_what_the_soil_group_does_not(db):
    db.execute(
        """INSERT INTO project (name) VALUES ('p');
        INSERT INTO borehole (project_id, name, depth_m)
        SELECT 1, i, 10 FROM generate_series(1, 6) i;
        INSERT INTO stratum (borehole_id, top_m, base_m, soil_name)
        SELECT id, 0, 10, CASE WHEN id <= 4 THEN 'Clayey SAND' ELSE 'Coarse SAND' END
        FROM borehole"""
    )
    assert list(db.cluster(clusters=2).borehole_count) == [4, 2]
    assert list(db.cluster(clusters=2, measured_only=True).borehole_count) == [6]


def test_zones_part_the_plain_from_the_terrace(valley):
    groups = valley.cluster(name="zones", clusters=2).sort_values("median_elevation_m")
    try:
        layer, shapes = cluster_layer(valley, LAYERS["cluster"], "zones")
        zones = valley.query("SELECT * FROM cluster_zone").set_index("cluster").loc[groups.cluster]
    finally:
        valley.execute("DELETE FROM clustering")
    plain, terrace = zones.geom
    assert plain.contains(Point(136.81, 35.265)) and terrace.contains(Point(136.83, 35.265))
    assert plain.intersection(terrace).area < 1e-12
    assert zones.agreement_pct.min() > 85
    assert set(shapes.geom) == {plain, terrace}
    assert any("gravel to 5 m" in name.lower() for name in layer.categories)


def test_a_japanese_map_describes_the_groups_in_japanese(sites):
    sites.cluster("space", name="near", distance_m=300)
    with in_language("ja"):
        layer, _ = cluster_layer(sites, LAYERS["cluster"], "near")
    assert "km 以内：軟らかい粘土 12 m まで（N値 3）、その下に" in layer.class_labels()[2]
    assert not re.search("[a-z]{3}", "".join(layer.class_labels()))


def test_holes_near_each_other_are_grouped_and_outlined(sites):
    groups = sites.cluster("space", distance_m=300).set_index("cluster")
    holes = members(sites, "space")
    assert list(holes.cluster[:24]) == [1] * 10 + [2] * 8 + [3] * 6
    assert holes.cluster_reason[24:].to_dict() == {
        "far": "fewer than 5 holes within 300 m",
        "nominal": "only a nominal position",
        "lost": "no position",
    }
    for hole in holes[:24].itertuples():
        assert groups.geom[hole.cluster].contains(hole.geom)
    assert groups.geom[1].disjoint(groups.geom[2])


def test_a_run_repeats_and_replaces_only_its_own_name(sites):
    first = sites.cluster(name="mine", region="osaka bay", project="P", clusters=2)
    sites.cluster(name="other", clusters=1)
    again = sites.cluster(name="mine", region="osaka bay", project="P", clusters=2)
    assert again.drop(columns="cluster_group_id").equals(first.drop(columns="cluster_group_id"))
    assert len(members(sites, "mine")) == 26
    assert len(members(sites, "other")) == 27


def test_an_edit_or_a_removal_marks_what_it_touches_as_stale(db):
    db.execute(HOLES)
    assert not db.cluster().is_stale.any()
    db.execute("UPDATE spt SET blows = 9 WHERE borehole_id = 1 AND top_m < 1")
    db.execute("DELETE FROM borehole WHERE name = '24'")
    assert list(members(db, "ground").query("is_stale").index) == ["1"]
    stale = db.query("SELECT is_stale FROM cluster_outline ORDER BY cluster").is_stale
    assert list(stale) == [True, False, True]


def test_a_run_that_finds_nothing_keeps_the_earlier_one(sites):
    sites.cluster("space", name="kept", distance_m=300)
    with pytest.raises(GeodbError, match="a longer --distance"):
        sites.cluster("space", name="kept", distance_m=1)
    assert members(sites, "kept").cluster.count() == 24
    with pytest.raises(GeodbError, match="no boreholes in Busan"):
        sites.cluster(region="busan")


@pytest.mark.parametrize(
    "options",
    [
        {"by": "colour"},
        {"clusters": 0},
        {"distance_m": 50},
        {"max_depth_m": float("nan")},
        {"seed": -1},
    ],
)
def test_wrong_settings_are_refused(sites, options):
    with pytest.raises(UsageError):
        sites.cluster(**options)


def test_the_commands(cli, db):
    db.execute(HOLES)
    added = cli("region", "add", "East", "--bbox", "135.39,34.5,135.5,34.7", "--depth", "2:")
    assert added.stdout.splitlines()[2].split()[:3] == ["East", "8", "0"]
    result = cli("cluster", "--region", "east")
    assert result.returncode == 0, result.stderr
    assert "Dense sand to 20 m (N 35)" in result.stdout
    assert cli("region", "remove", "EAST").returncode == 0
    assert "East" not in cli("region", "list", "--format", "json").stdout
    assert cli("region", "add", "East", "--bbox", "a,b").returncode == 2
