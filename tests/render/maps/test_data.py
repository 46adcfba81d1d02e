"""The values that a map shows, against hand calculation."""

import math

import pytest

from geodb.analysis.maps.data import map_data
from geodb.analysis.maps.spec import map_spec
from geodb.errors import GeodbError, UsageError
from geodb.render.maps.captions import Captions


def gathered(site, **options):
    return map_data(site, map_spec(**{"project": "site"} | options))


def by_hole(site, column="value", **options):
    data = gathered(site, **options)
    values = data.layers[0].values
    known = values["shade"] >= 0
    return dict(zip(data.holes["borehole"][known], values[column][known], strict=True))


def test_a_hole_shows_its_median_on_logarithms_where_the_quantity_is(site):
    assert by_hole(site, layer="n") == {"A": 6, "B": 10, "invented": 50}
    assert by_hole(site, layer="dc") == pytest.approx({"A": 0.01, "B": 0.0002, "nominal": 0.05})


def test_a_value_on_a_break_is_in_the_class_above(site):
    assert by_hole(site, "shade", layer="n") == {"A": 1, "B": 2, "invented": 5}
    assert by_hole(site, "shade", layer="dc")["A"] == 5


def test_adjoining_slices_share_no_test(site):
    # A's second test is at 4.8 + 0.3 = 5.1 m, which is at level 10.1 - 5.1 = 5 m.
    assert by_hole(site, layer="n", depth_m=(0, 5))["A"] == 2
    assert by_hole(site, layer="n", depth_m="5:10") == {"A": 23}
    assert by_hole(site, layer="n", depth_m=":5", project="SITE")["A"] == 2
    assert by_hole(site, layer="n", elevation_m="5:") == {"A": 2}
    assert by_hole(site, layer="n", elevation_m=(5, 20)) == {"A": 2}
    assert by_hole(site, layer="n", elevation_m=(4, 5)) == {"A": 6}


def test_ground_too_weak_for_a_thickness_tops_the_scale(site):
    assert by_hole(site, layer="cbr")["A"] == 0.3
    assert by_hole(site, layer="thickness")["A"] == math.inf
    assert by_hole(site, "shade", layer="thickness")["A"] == 5
    assert "at 6.50 m" in by_hole(site, "note", layer="cbr")["B"]


def test_a_hole_that_cannot_be_assessed_is_not_shown_as_safe(site):
    data = gathered(site, layer="pl")
    *classes, missing = Captions(data).legend(data.layers[0])
    assert (missing.label, missing.real, missing.synthetic) == ("Unassessed", 4, 1)
    assert not any(row.real for row in classes)


def test_unreached_firm_ground_and_an_estimated_pl_are_marked(db, tmp_path):
    (tmp_path / "log.csv").write_text(
        "borehole,lon,lat,top_m,base_m,soil_name\n"
        "rock,136.2,36.1,0,8,granite\nsand,136.201,36.1,0,45,sand\n"
    )
    db.load(tmp_path / "log.csv", project="site")
    assert by_hole(db, layer="bearing_depth") == {"rock": 0, "sand": 45}
    assert by_hole(db, "is_assumed", layer="bearing_depth") == {"rock": False, "sand": True}
    assert by_hole(db, "note", layer="bearing_depth")["sand"] == "deeper than 45.0 m"
    assert by_hole(db, "is_estimated", layer="pl")["sand"]
    assert "80% range" in by_hole(db, "note", layer="pl")["sand"]
    assert by_hole(db, layer="pl", measured_only=True) == {}


def test_cells_never_pool_real_and_synthetic_holes(site):
    data = gathered(site, layer="n", cell_size_m=1000)
    cells = data.cells.join(data.layers[0].cells).dropna(subset="value")
    assert cells[["code", "is_synthetic", "count", "value"]].to_numpy().tolist() == [
        ["51357382", False, 2, 8],
        ["51357382", True, 1, 50],
    ]
    assert data.cells["holes"].sum() == 4  # the approximate position is in none


def test_the_map_says_what_it_leaves_out_and_whose_the_data_is(site):
    captions = Captions(gathered(site, layer="n", elevation_m=(0, 5), project=["site", "names"]))
    assert captions.notices() == [
        "Not drawn, for want of a position: 1 hole.",
        "Left out of the slice, for want of a ground level: 8 holes.",
    ]
    assert captions.credit().startswith("Site data: Example Ltd. Other boreholes: names. Synthetic")


def test_a_query_is_a_layer(site):
    query = "SELECT borehole_id, blows FROM spt_profile WHERE borehole LIKE 'A%'"
    assert by_hole(site, sql=query) == {"A": 6}
    points = "SELECT 1.5 AS lon, 52 AS lat, 'pit' AS kind UNION ALL SELECT 1.6, 52, 'well'"
    data = gathered(site, sql=points, project=None)
    assert data.layers[0].layer.class_labels() == ["pit", "well"]
    assert data.holes["lon"].tolist() == [1.5, 1.6]


def test_a_querys_point_on_a_synthetic_hole_is_marked(site):
    data = gathered(site, sql="SELECT geom, n_value FROM spt_profile")
    assert data.holes.loc[data.holes["is_synthetic"], "borehole"].tolist() == ["invented"]


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"sql": "DELETE FROM spt"}, GeodbError, "read-only"),
        ({"sql": "SELECT 1 AS x"}, UsageError, "needs a column borehole_id"),
        ({"sql": "SELECT * FROM spt_profile"}, UsageError, "--column"),
        ({"sql": "SELECT 5e5 AS lon, 2e5 AS lat"}, UsageError, "not a longitude"),
        ({"layer": "pl", "depth_m": (0, 5)}, UsageError, "slice cannot apply"),
        ({"layer": "pl", "scenario": "big"}, GeodbError, "Known: 'default'"),
        ({"layer": "cluster"}, GeodbError, "geodb cluster"),
        ({"layer": "screen", "surface": True}, UsageError, "--cells"),
        ({"layer": "n", "cell_size_m": 700}, UsageError, "no 700 m cell"),
        ({"region": "Nagoya"}, GeodbError, "no selected hole lies in the region Nagoya"),
        ({"project": "sight"}, GeodbError, "Known: 'names', 'site'"),
    ],
)
def test_a_mistake_is_explained(site, options, error, words):
    with pytest.raises(error, match=words):
        gathered(site, **options)
