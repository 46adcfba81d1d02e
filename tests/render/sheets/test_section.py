"""Sections: where the holes are put, and what the sheet says of them."""

import math

import pytest
from pyproj import Transformer

from geodb.analysis.section import line_on_wgs84, section
from geodb.errors import GeodbError, UsageError


def placed(db, ids=(), project=None, line=None, distance_m=None):
    found = section(
        db, ids, project, line, distance_m=distance_m, by_depth=False, scenario="default"
    )
    return {s.log.hole["borehole"]: (s.chainage_m, s.offset_m) for s in found.stations}


def near(*metres):
    return pytest.approx(metres, abs=0.02)


def test_named_holes_are_joined_in_the_order_given(harbour):
    first, second = math.hypot(100, 50), math.hypot(100, 20)
    assert placed(harbour, [3, 2, 1]) == {
        "B-10": near(0, 0),
        "B-2": near(first, 0),
        "B-1": near(first + second, 0),
    }


def test_a_line_takes_the_holes_beside_it_and_right_is_positive(harbour, place):
    line = [place(-10, 0), place(250, 0)]
    assert placed(harbour, project="site", line=line) == {
        "B-1": near(10, 0),
        "B-2": near(110, 20),
        "B-10": near(210, -30),
    }
    assert list(placed(harbour, line=line, distance_m=10)) == ["B-1", "invented"]


def test_a_hole_past_the_end_is_taken_only_when_named(harbour, place):
    line = [place(10, 0), place(190, 0)]
    assert list(placed(harbour, project="site", line=line)) == ["B-2"]
    assert placed(harbour, [1, 3], line=line) == {"B-1": near(-10, 0), "B-10": near(190, -30)}


def test_chainage_follows_a_bend(harbour, place):
    line = [place(0, 0), place(190, 0), place(190, 100)]
    assert placed(harbour, [3], line=line) == {"B-10": near(220, 10)}


def test_a_project_alone_runs_west_to_east_with_offsets_that_balance(harbour):
    holes = placed(harbour, project="site")
    assert list(holes) == ["B-1", "B-2", "B-10"]
    assert sum(offset for _, offset in holes.values()) == pytest.approx(0, abs=1e-6)


def test_a_line_may_be_on_a_grid(place):
    points = [place(0, 0), place(100, 0)]
    grid = [Transformer.from_crs(4326, 32653, always_xy=True).transform(*p) for p in points]
    assert line_on_wgs84(grid, "EPSG:32653") == [pytest.approx(point) for point in points]


def test_columns_stand_at_their_levels_on_the_stated_scale(harbour, proofread):
    figure = harbour.section(["B-2", "B-10"])
    text = proofread(figure)
    scale = float(text.split(" across and 1:")[1].split()[0].replace(",", ""))
    columns = [box for box in figure.axes[0].patches if box.get_width() == 3.6]
    west, east = columns[0], columns[-1]
    assert (east.get_y() - west.get_y()) * scale / 1000 == pytest.approx(7 - -3)
    assert west.get_height() * scale / 1000 == pytest.approx(21)
    assert "moved apart" not in text


def test_what_is_left_out_unknown_or_invented_is_said(harbour, place, proofread):
    figure = harbour.section(line=[place(-10, 0), place(250, 0)])
    text = proofread(figure)
    assert figure.notices == ["Left out (no elevation): no level."]
    for fact in ("no level.", "SYNTHETIC DATA", "Synthetic: invented.", "20.0 R", "30.0 L", " ? "):
        assert fact in text


def test_by_depth_needs_no_elevation(harbour, proofread):
    with pytest.raises(GeodbError, match="--by-depth"):
        harbour.section(["no level"])
    figure = harbour.section(["no level"], by_depth=True, lang="ja")
    assert "no level" in proofread(figure)
    assert not figure.notices


def test_a_crowd_of_holes_fits_on_a3_and_more_are_refused(db, proofread):
    db.execute(
        """INSERT INTO project (name) VALUES ('p');
        INSERT INTO borehole (project_id, name, lon, lat, elevation_m, depth_m)
        SELECT 1, 'A long name for hole ' || n, 135 + n * n * 1e-5, 35, -100.25, 10
        FROM generate_series(1, 41) n"""
    )
    with pytest.raises(GeodbError, match=r"41 boreholes .* holds 40"):
        db.section(project="p")
    figure = db.section(range(1, 41))
    assert figure.get_size_inches() * 25.4 == pytest.approx((420, 297))
    assert "moved apart" in proofread(figure)
    with pytest.raises(UsageError, match="--paper a3"):
        db.section(range(1, 41), paper="a4")


def test_the_command_writes_the_sheet_and_names_what_it_left_out(run, tmp_path):
    result = run("section", "--project", "site", "-o", tmp_path / "s.pdf")
    assert "Left out (no elevation): no level." in result.stderr
    assert (tmp_path / "s.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("words", "error", "message"),
    [
        ([], UsageError, "name the boreholes"),
        (["--line", "135,35,136"], UsageError, "pairs of numbers"),
        (["--line", "135,35,135,35"], UsageError, "different points"),
        (["--line", "135,35,nan,35"], UsageError, "different points"),
        (["--line", "35,135,35,136"], UsageError, "longitude then latitude"),
        (["--line", "10,10,10.1,10"], GeodbError, "no borehole lies beside"),
        (["--line", "-45,-35,135,35"], GeodbError, "km long"),
        (["--line", "135,35,136,35", "--distance", "-1"], UsageError, "--distance"),
        (["B-1", "--crs", "27700"], UsageError, "goes with --line"),
        (["bare"], GeodbError, "no position: bare"),
    ],
)
def test_a_wrong_call_is_explained(run, words, error, message, tmp_path):
    with pytest.raises(error, match=message):
        run("section", *words, "-o", tmp_path / "s.png")
    assert not list(tmp_path.iterdir())


def test_a_project_alone_leaves_out_its_other_sites_and_holes_far_from_the_line(db, place):
    db.execute("INSERT INTO project (name) VALUES ('p')")
    holes = {f"R{n}": (300 * n, 0) for n in range(5)} | {"aside": (600, 900), "away": (30e3, 0)}
    for name, metres in holes.items():
        db.execute(
            "INSERT INTO borehole (project_id, name, lon, lat, elevation_m, depth_m)"
            " VALUES (1, %s, %s, %s, 5, 10)",
            [name, *place(*metres)],
        )
    assert placed(db, project="p") == {
        f"R{n}": pytest.approx((300 * n, 0), abs=0.1) for n in range(5)
    }
    assert db.section(project="p", lang="en").notices == [
        "Left out (over 2,000 m from the others): away.",
        "Left out (over 250 m from the line): aside.",
    ]
    assert db.section(project="p", distance_m=50e3).notices == [
        "Over 250 m from the line, where the ground may differ: aside."
    ]
