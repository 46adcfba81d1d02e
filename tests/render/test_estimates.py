"""Maps, logs, comparisons and exports use the estimates from logs, and mark them."""

import pandas as pd
import pytest

from geodb.analysis.log import borehole_log
from geodb.analysis.maps.data import map_data
from geodb.analysis.maps.profiles import fetch_profiles
from geodb.analysis.maps.spec import map_spec
from geodb.errors import UsageError
from geodb.render.log.panels import choose_panels, panel_keys
from geodb.render.maps.captions import Captions


@pytest.fixture(scope="module")
def site(new_database):
    """Two holes of clay to 6 m on sand to 10 m. One has a graded clay and a wild gravel."""
    with new_database() as database:
        database.execute("""
            UPDATE typical_grading SET dc_mm = CASE material WHEN 'sand' THEN 0.1 ELSE 0.001 END;
            INSERT INTO project (id, name) VALUES (1, 'site');
            INSERT INTO borehole (id, project_id, name, lon, lat, elevation_m)
            VALUES (1, 1, 'logged', 135.4, 34.6, 10), (2, 1, 'sampled', 135.5, 34.6, 10);
            INSERT INTO stratum (borehole_id, top_m, base_m, soil_name)
            VALUES (1, 0, 6, 'CLAY'), (1, 6, 10, 'SAND'), (2, 0, 6, 'CLAY'), (2, 6, 10, 'SAND');
            INSERT INTO spt (borehole_id, top_m, blows) VALUES (1, 2, 3), (1, 7, 30);
            INSERT INTO sample (borehole_id, top_m, reported_dc_mm, fines_pct)
            VALUES (2, 3, 0.0002, 90), (2, 30, 20, 1)""")
        yield database


def mapped(site, **options):
    data = map_data(site, map_spec(**{"depth_m": (0, 20)} | options))
    (shown,) = data.layers
    values = shown.values["value"].round(6).fillna(-1)
    return list(zip(values, shown.is_estimated, strict=True))


def test_a_hole_without_samples_shows_its_median_by_thickness(site):
    assert mapped(site, layer="dc") == [(0.001, True), (0.0002, False)]
    assert mapped(site, layer="dc", measured_only=True) == [(-1, False), (0.0002, False)]
    for part in ({"depth_m": "5:8"}, {"elevation_m": "2:5", "depth_m": None}, {"soil": "sand"}):
        assert mapped(site, layer="dc", **part) == [(0.1, True)] * 2
    assert mapped(site, layer="dc", depth_m="4:7")[0] == (0.001, True)
    assert mapped(site, layer="dc", soil="gravel", depth_m="0:10") == [(-1, False)] * 2


def test_a_soil_limits_tests_too_but_not_a_whole_holes_value(site):
    assert [mapped(site, layer="n", soil=it)[0][0] for it in ("fine", "Sand,gravel")] == [3, 30]
    rows = site.rows("SELECT soil_group, elevation_m FROM spt_profile ORDER BY top_m")
    assert [tuple(row.values()) for row in rows] == [
        ("clay", pytest.approx(7.85)),
        ("sand", pytest.approx(2.85)),
    ]
    with pytest.raises(UsageError, match="soil cannot apply"):
        mapped(site, layer="pl", soil="sand")
    with pytest.raises(UsageError, match="sand"):
        mapped(site, layer="k", soil="snad")


def test_a_sample_of_clay_does_not_clear_the_sand_below_it(site):
    assert mapped(site, layer="screen") == [(2, True)] * 2
    assert mapped(site, layer="screen", measured_only=True)[1] == (0, False)


def test_a_map_says_what_is_estimated(site):
    data = map_data(site, map_spec(layer="dc", soil="fine"))
    captions, (shown,) = Captions(data), data.layers
    assert "soil names: 1 of 2." in captions.method(shown) and "fine soil" in captions.subtitle()
    assert captions.symbols(shown) == {"estimated": "Estimated from the log"}
    runs = fetch_profiles(site, data)["estimate"].query("borehole_id == 1")
    assert runs[["top_m", "base_m", "dc_mm"]].to_numpy().tolist() == [[0, 6, 0.001], [6, 10, 0.1]]


def test_a_log_draws_bands_where_no_grading_governs(site):
    (panel,), _ = choose_panels(borehole_log(site, 2, None), ["dc"])
    assert [it[:2] for it in panel.estimates] == [(0, 1), (5, 6), (6, 10)]
    labels = [key.label for key in panel_keys([panel])]
    assert {"Estimated from the log, with its 80% band"} < set(labels)
    assert any("no soil has" in label for label in labels)
    assert not choose_panels(borehole_log(site, 1, None, measured_only=True), ["dc"])[0]


def test_a_comparison_keeps_estimates_in_rows_of_their_own(site):
    table = site.compare("site").set_index(["soil", "quantity"])
    columns = ["value", "count", "estimated_count"]
    assert table.loc[("coarse", "estimated_dc_mm"), columns].tolist() == [0.1, 8, 8]
    assert table.loc[("fine", "estimated_dc_mm"), columns[1:]].tolist() == [12, 8]
    assert table.loc[("fine", "dc_mm"), columns].tolist() == [0.0002, 1, 0]
    assert not site.compare("site", measured_only=True).quantity.str.contains("estimated").any()


def test_an_export_says_that_it_holds_estimates_or_leaves_them_out(site, tmp_path):
    path = tmp_path / "out.csv"
    assert "estimated" in site.export("ground_profile", path).notes[0]
    site.export("ground_profile", path, measured_only=True)
    found = pd.read_csv(path)
    assert (found.dc_mm.tolist(), found.k_m_s.isna().tolist()) == ([0.0002, 20], [True, False])
    site.export("inhomogeneity", path, measured_only=True)
    assert {"log_dc_sd", "estimated_log_dc_sd"} & set(pd.read_csv(path)) == {"log_dc_sd"}
