"""Design values and settlement as users ask for them."""

import math
import statistics

import openpyxl
import pytest
from scipy import stats
from typer.testing import CliRunner

from geodb.cli import app
from geodb.errors import GeodbError, UsageError
from geodb.render.settlement import results
from geodb.text import in_language

SETUP = """
    INSERT INTO project (name) VALUES ('P');
    INSERT INTO borehole (project_id, name, lon, lat, is_synthetic)
    VALUES (1, 'A', 135.4, 34.6, false), (1, '=B', 135.41, 34.6, false),
           (1, 'S', 135.42, 34.61, true), (1, 'bare', 135.4, 34.61, false);
    INSERT INTO stratum (borehole_id, top_m, base_m, soil_name, formation)
    VALUES (1, 0, 2, 'sand', NULL), (1, 2, 9, 'clay', 'Ac'), (2, 0, 5, 'soft clay', 'Ac'),
           (2, 5, 8, 'clay', 'Bc'), (3, 0, 9, 'clay', 'Ac');
    INSERT INTO water_level (borehole_id, depth_m) VALUES (1, 1), (2, 1), (3, 1);
    INSERT INTO spt (borehole_id, top_m, blows, penetration_mm)
    VALUES (1, 3, 4, 300), (1, 5, 5, 300), (2, 1, 6, 300), (2, 3, 7, 300), (2, 6, 20, 300),
           (3, 3, 40, 300);
"""


@pytest.fixture(scope="module")
def site(new_database):
    with new_database() as database:
        database.execute(SETUP)
        yield database


def test_a_unit_pools_its_holes_but_never_synthetic_ones(site):
    rows = site.parameters(region="Osaka Bay").query("quantity == 'n_value'")
    rows = rows.set_index(["is_synthetic", "unit_name"])
    assert rows["mean"].to_dict() == {(False, "Ac"): 5.5, (False, "Bc"): 20, (True, "Ac"): 40}
    unit, step = rows.loc[False, "Ac"], stats.t.ppf(0.95, 3) * statistics.stdev([4, 5, 6, 7])
    assert (unit["count"], unit.borehole_count, unit.thickness_m) == (4, 2, 12)
    assert (unit.cautious_low, unit.local_low) == pytest.approx(
        (5.5 - step / 2, 5.5 - step * math.sqrt(1.25)), rel=1e-4
    )
    assert site.parameters(pool_by="soil").query("quantity == 'n_value'")["count"].tolist() == [
        5,
        1,
    ]
    assert site.parameters("=B").unit_name.unique().tolist() == ["=B, 0–5 m", "=B, 5–8 m"]


def test_the_workbook_has_units_and_strata_without_estimates_if_asked(site, tmp_path):
    site.parameters(project="P", measured_only=True, output=tmp_path / "p.xlsx")
    book = openpyxl.load_workbook(tmp_path / "p.xlsx")
    units, strata = (
        [dict(zip(head, row, strict=True)) for row in rows]
        for head, *rows in (book[name].values for name in ("soil_units", "strata"))
    )
    assert {row["basis"] for row in units} == {"measured"}
    assert len(strata) == 5
    assert {row["cc_mean"] for row in strata} == {None}
    assert strata[0]["borehole"] == "=B" and strata[0]["n_mean"] == 6.5


def test_the_command_says_what_the_function_does(site, tmp_path):
    [row] = site.rows("SELECT * FROM settlement(1, 60)")
    call = ["settlement", "A", "--load", "60", "-o", str(tmp_path / "a.pdf")]
    text = CliRunner().invoke(app, [*call, "--db", site.connection.info.dbname]).stdout
    assert f"at least {row['settlement_m']:.2f} m" in text
    assert "ends in clay" in text and "Drainage: one-way" in text
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    with in_language("ja"):
        assert not any("clay" in line for line in results(site.settlement("A", 60).total))
    assert results(site.settlement("bare", 60).total)[1] == "No strata are logged."


def test_a_map_shows_the_load_that_was_asked_for(site):
    from geodb.analysis.maps.data import map_data
    from geodb.analysis.maps.spec import map_spec

    rows = site.settlements(60, region="Osaka Bay").sort_values("borehole_id")
    [shown] = map_data(site, map_spec(load_kpa=60)).layers
    assert shown.values.value.tolist() == pytest.approx(rows.settlement_m.tolist(), nan_ok=True)
    assert shown.values.is_assumed.tolist() == [True, True, True, False]


def test_wrong_calls_are_refused(site):
    for load in (0, -5, math.nan, "100", 1e9):
        with pytest.raises(UsageError, match="load must be"):
            site.settlement("A", load)
    for options in ({"drainage": "up"}, {"years": [-1]}, {"output": "a.html"}):
        with pytest.raises(UsageError):
            site.settlement("A", 50, **options)
    with pytest.raises(UsageError, match="cannot pool by"):
        site.parameters(pool_by="colour")
    with pytest.raises(GeodbError, match="need logged strata"):
        site.parameters("bare")
