"""Files whose water, soil or depths were once read wrongly, and others of their kinds."""

from pathlib import Path

import pytest
from pytest import approx

CASES = Path(__file__).parents[2] / "cases"
AGS = (CASES / "water/shift_water.ags").read_text()
SHIFT = '"W1","03/02/2020","0800","6.00","6.00","2.40"'
XML = (CASES / "water/perched.xml").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def load(new_database, tmp_path_factory):
    """Loads cases, or a file of this text, and returns a reader of their rows in a view."""
    with new_database() as database:
        database.add_scenario("aij", "aij2019", pga_g=0.2, magnitude=7.5)
        database.add_scenario("inland", level="2-II", zone="A1")

        def load(*names, text=None, **options):
            folder = tmp_path_factory.mktemp("case")
            paths = [(CASES if text is None else folder) / name for name in names]
            if text is not None:
                paths[0].write_text(text, encoding="utf-8")
            database.execute("DELETE FROM source_file; DELETE FROM project")
            database.load(*paths, project=folder.name, **options)
            return lambda columns, rows: [
                row[0] if len(row) == 1 else row
                for row in database.connection.execute(f"SELECT {columns} FROM {rows}")
            ]

        yield load


def warnings(read):
    return read("DISTINCT code", "findings WHERE severity <> 'info' AND code ~ 'water|below'")


@pytest.mark.parametrize(
    ("case", "water", "warned"),
    [
        ("mud", [4.5], []),
        ("water-level-as-elevation.xml", [None], ["below_hole_base"]),
        ("water-minus-99.9.xml", [5.8], []),
        ("perched.xml", [5.9], ["water_level_kind"]),
        ("water-cells.csv", [2, -0.5, 2.5], ["water_above_ground"]),
    ],
)
def test_design_water_level(load, case, water, warned):
    read = load(f"water/{case}")
    assert read("water_depth_m", "borehole_summary ORDER BY borehole") == water
    assert warnings(read) == warned
    if warned:
        assert read("pl", "liquefaction_summary WHERE pl = 0") == []


def test_no_water_in_kana_is_a_dry_hole(load):
    assert load("water/dry-kana-v4.xml")("water_depth_m, is_dry", "borehole_summary") == [
        (None, True)
    ]


@pytest.mark.parametrize(
    ("code", "kind"), [("14", "perched"), ("13", "confined"), ("22", "drilling fluid")]
)
def test_a_coded_kind_is_kept_and_weighed(load, code, kind):
    read = load("log.xml", text=XML.replace(">14<", f">{code}<"))
    assert read("kind, reason", "water_readings ORDER BY depth_m") == [
        (kind, kind),
        ("groundwater", None),
    ]


@pytest.mark.parametrize(
    ("level", "shifts", "expected"),
    [
        ("5.00", [("6.00", "2.40")], (2.4, False)),
        ("5.00", [("0.00", "0.00"), ("2.00", "Dry"), ("6.00", "1.50")], (1.5, False)),
        ("5.00", [("2.00", "Dry")], (None, False)),
        ("5.00", [("2.00", "Dry"), ("6.00", "Dry")], (None, True)),
        ("5.00", [("1.00", "4.00")], (None, False)),
        ("-4.50", [("0.00", "5.80"), ("6.00", "5.50")], (-5.8, False)),
    ],
)
def test_shift_records(load, level, shifts, expected):
    rows = "\n".join(f'"W1","03/02/2020","0800","{base}","","{water}"' for base, water in shifts)
    text = AGS.replace(SHIFT, rows).replace('"5.00"', f'"{level}"')
    read = load("shifts.ags", text=text, crs="EPSG:2326")
    assert read("water_depth_m, is_dry", "borehole_summary") == [expected]


def test_the_shift_case(load):
    read = load("water/shift_water.ags", crs="EPSG:2326")
    assert read("water_depth_m", "borehole_summary") == [2.4]


@pytest.mark.parametrize(
    ("cells", "depths"),
    [
        (["EL+10.5", "11 m AOD", "T.P. 9", "1.5 m bgl"], [2, 1.5, 3.5, 1.5]),
        (["+0.5", "-2.5"], [-0.5, 2.5]),
        (["+0.5", "0.3 m agl"], [-0.5, -0.3]),
        (["99.9", "-99.9", "2"], [None, None, 2]),
    ],
)
def test_water_cells(load, cells, depths):
    rows = (f"B{i},135,34,12.5,{cell}\n" for i, cell in enumerate(cells))
    read = load("w.csv", text="borehole,lon,lat,elevation_m,Water level (m)\n" + "".join(rows))
    assert read("water_depth_m", "borehole_summary ORDER BY borehole") == depths


def test_a_kind_survives_an_ags_export(db, tmp_path):
    db.load(CASES / "water/perched.xml", project="P")
    db.export("P", tmp_path / "out.ags")
    db.execute("DELETE FROM source_file; DELETE FROM project")
    db.load(tmp_path / "out.ags")
    readings = db.rows("SELECT kind, is_design_level FROM water_readings ORDER BY depth_m")
    assert [tuple(row.values()) for row in readings] == [("perched", False), ("groundwater", True)]


def test_a_table_states_the_kind(load):
    text = "borehole,water_depth_m,水位種別\nB,0.2,泥水位\nB,3,清水位\n"
    assert load("w.csv", text=text)("water_depth_m", "borehole_summary") == [3]


def test_typical_fines_do_not_rule_out_a_silty_sand(load):
    read = load("soil/aij-silty-sand.xml")
    assert read("fl IS NOT NULL", "liquefaction_profile WHERE scenario = 'aij'") == [True] * 3
    assert read("pl > 0", "liquefaction_summary WHERE scenario = 'aij'") == [True]


def test_a_mountain_slope(load):
    read = load("soil/slope")
    tests = "liquefaction_profile WHERE scenario = 'inland' ORDER BY depth_m"
    expected = [(True, "unsampled talus")] * 3 + [(False, "too coarse")] * 2
    assert read("is_talus, skip_reason", tests) == expected
    hole = "liquefaction_summary WHERE scenario = 'inland'"
    assert read("pl, reason, pl_low, pl_high > 15", hole) == [(None, "unsampled talus", 0, True)]
    assert warnings(read) == ["water_level_spread"]


def test_chinese_clays(load):
    read = load("soil/chinese-layers.csv", "soil/chinese-spt.csv")
    assert read("soil_group", "strata") == ["clay", "clay"]
    assert read("pl", "liquefaction_summary") == [0] * 3


@pytest.mark.parametrize(
    ("code", "age", "is_old"),
    [
        ("12200", "中新世 (12200)", True),
        ("11100", "完新世 (11100)", False),
        ("11000", "11000", False),
    ],
)
def test_an_age_code_is_kept(load, code, age, is_old):
    text = (CASES / "soil/age-code-210.xml").read_text(encoding="utf-8").replace("12200", code)
    read = load("log.xml", text=text)
    assert read("geological_age, is_old_deposit", "strata WHERE top_m = 0") == [(age, is_old)]


def test_a_refusal_at_the_base_overlaps_nothing(load):
    read = load("values/refusal_at_base.csv")
    assert read("count(*) - count(DISTINCT interval_id)", "depth_profile") == [0]
    spans = read("from_m, to_m", "liquefaction_profile WHERE scenario = 'aij' ORDER BY depth_m")
    assert spans == [approx(s) for s in [(1, 1.8), (1.8, 2.8), (2.8, 3.65), (3.65, 4)]]


def test_firm_ground_that_is_not_reached_has_a_lower_bound(load):
    columns = "bearing_depth_m, min_bearing_depth_m, is_bearing_reached"
    assert load("values/not_reached.csv")(columns, "borehole_summary ORDER BY borehole") == [
        (None, 45, False),
        (3, 3, True),
    ]
