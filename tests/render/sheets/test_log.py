"""The log sheet: what it plots, what it says, and how it is laid out."""

import math
import re
import warnings
from dataclasses import replace
from itertools import pairwise

import matplotlib.image
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geodb.analysis.log import borehole_log
from geodb.analysis.lookup import chosen_boreholes
from geodb.errors import GeodbError, UsageError
from geodb.render.log import LogSheet
from geodb.render.log.panels import SCREEN_BANDS
from geodb.render.log.strata import cell_bases
from geodb.render.palette import WATER
from geodb.render.scenario import pl_figure
from geodb.render.sheet import spread
from geodb.render.style import figure_style


def plotted(figure, panel):
    """The points of each series of a panel, by its legend's label."""
    (axes,) = (axes for axes in figure.axes if axes.get_label() == panel)
    return {line.get_label(): line.get_xydata().ravel().tolist() for line in axes.lines}


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


@pytest.fixture(scope="module")
def full(harbour):
    return harbour.log("B-1")


def test_n_is_scaled_and_refusals_stand_apart(full, proofread):
    series = plotted(full, "n")
    assert series["N (blows/mm if not 300 mm)"] == pytest.approx([7, 0.15, 4, 2.15, 2, 5.225])
    assert series["Refusal"] == pytest.approx([50, 9.06])
    assert series["N over 50"] == pytest.approx([50, 10.15])
    assert {"3/450", "50/120", "64"} <= set(proofread(full).split())


def test_estimates_on_assumed_values_and_measurements_are_separate_series(full):
    dc = 0.3 * 0.2 / math.exp((0.484 + 0.420 * math.log(2.5)) ** 2 / 2)
    k = (10 * dc * 0.8 / 2.65) ** 2.87 / 100
    assert plotted(full, "dc") == {"From the grading": pytest.approx([dc, 2.2, dc, 3.2])}
    series = plotted(full, "k")
    assert series["From the grading"] == pytest.approx([k, 2.2])
    assert series["From the grading, with D10 extrapolated or e assumed"][1] == pytest.approx(3.2)
    assert series["Measured in the hole"] == [2e-5, 2.5]
    assert plotted(full, "phi")["Measured"] == [33, 2.2]
    assert plotted(full, "stress")["pc as reported"] == [120, 6.4]


def test_each_test_has_an_fl_or_a_reason(harbour, full, proofread):
    (test,) = harbour.rows(
        "SELECT fl FROM liquefaction_profile WHERE borehole = 'B-1' AND fl IS NOT NULL"
    )
    assert plotted(full, "fl")["F_L, soil sampled"] == [test["fl"], 2.15]
    text = proofread(full)
    assert all(reason in text for reason in ("above water", "plastic*", "rock"))
    assert list(plotted(harbour.log("B-2", panels=["fl"]), "fl")).count("F_L, soil sampled") == 0


def test_the_header_gives_the_water_level_with_its_basis(full, proofread):
    text = proofread(full)
    for fact in (
        "1.50 m deep",
        "after the work",
        "set aside",
        "35.00000°N 135.00000°E",
        "JRA 2017",
    ):
        assert fact in text
    assert "Not logged" in text
    assert "−7.00" in text
    assert "SYNTHETIC" not in text


def test_the_screen_bands_are_those_of_the_database(value):
    for name, (low, high) in SCREEN_BANDS.items():
        for inside, outside in ((low, low * 0.999), (high, high * 1.001)):
            assert value("SELECT liquefaction_screen(%s)", inside) == name
            assert value("SELECT liquefaction_screen(%s)", outside) != name


def test_an_empty_hole_gets_a_sheet_that_says_so(harbour, proofread):
    figure = harbour.log("bare")
    text = proofread(figure)
    assert len(figure.axes) == 1
    for fact in ("No strata are logged", "No data for: SPT N", "unassessed: no SPT", "not given"):
        assert fact in text


def test_a_synthetic_hole_is_stamped(harbour, proofread):
    assert "SYNTHETIC DATA" in proofread(harbour.log("invented", panels=["n"]))


def test_korean_and_japanese_have_glyphs_and_names_stay_text(harbour, proofread, tmp_path):
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        text = proofread(harbour.log(6, output=tmp_path / "log.png", lang="ja"))
    for fact in ("부산 시추공 $1_P_L$", "매립층", "GL+2.00 m", "上の層と重複"):
        assert fact in text
    assert matplotlib.image.imread(tmp_path / "log.png").shape[:2] == (3507, 2480)


def test_thin_layers_run_over_pages_and_lose_no_word(harbour, proofread):
    sheet = LogSheet(borehole_log(harbour, 5, "default"))
    assert sheet.page_count > 1
    for pages in (list(sheet.pages()), [sheet.continuous()]):
        text = " ".join(map(proofread, pages))
        assert set(re.findall(r"layer (\d+)\.", text)) == {str(number) for number in range(70)}


@settings(max_examples=25)
@given(
    layers=st.lists(
        st.tuples(st.floats(-0.5, 2), st.floats(0, 30), st.integers(0, 150)), max_size=25
    ),
    scale=st.sampled_from([None, 50, 200]),
)
def test_any_layers_are_paged_without_gap_loss_or_overflow(harbour, layers, scale):
    log = borehole_log(harbour, 3, "default")
    strata, depth = [], 0
    for gap, thickness, length in layers:
        top = max(depth + gap, strata[-1]["top_m"] if strata else 0)
        depth = top + thickness
        words = {"soil_name": f"L{len(strata)}", "description": "word " * length}
        strata.append(log.strata[0] | words | {"top_m": top, "base_m": depth})
    end = max((layer["base_m"] for layer in strata), default=0)
    layout = LogSheet(
        replace(log, strata=strata, hole=log.hole | {"end_m": end}), scale=scale
    ).layout
    windows = [window for window, _ in layout]
    assert windows[0].top_m == 0
    assert windows[-1].base_m >= end - 1e-6
    assert all(above.base_m == below.top_m for above, below in pairwise(windows))
    names = {name for _, entries in layout for entry in entries for name in entry.name}
    assert names == {layer["soil_name"] for layer in strata}
    for window, entries in layout:
        assert max(cell_bases(entries, window), default=0) <= window.top + window.height + 1e-6


@given(st.lists(st.floats(0, 100), min_size=1, max_size=20), st.floats(0, 5))
def test_spread_keeps_gaps_and_bounds(wanted, gap):
    placed = spread(sorted(wanted), [gap] * (len(wanted) - 1), 0, 100)
    assert placed[0] >= 0
    assert placed[-1] <= 100 + 1e-9
    assert all(below - above >= gap - 1e-9 for above, below in pairwise(placed))


def test_the_stated_scale_is_the_printed_one(harbour, proofread):
    figure = harbour.log("B-2", scale=50, panels=["n"])
    to_pixels = figure.axes[1].transData.transform
    millimetres = (to_pixels((0, 0)) - to_pixels((0, 1)))[1] / figure.dpi * 25.4
    assert millimetres == pytest.approx(20)
    assert "Scale 1:50" in proofread(figure)


def test_a_rounded_pl_stays_in_its_class():
    assert [pl_figure(pl) for pl in (0, 0.02, 5, 5.04, 14.96)] == [
        "0.0",
        "0.1",
        "5.0",
        "5.1",
        "15.0",
    ]


def test_the_command_names_its_file_and_pages_a_deep_hole(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("log", "b-2", "--scale", "1:50", "--panels", "n").exit_code == 0
    assert page_count(tmp_path / "b-2-log.pdf") == 3
    run("log", "bare", "B-10", "-o", "two.pdf")
    assert page_count(tmp_path / "two.pdf") == 2
    run("log", "bare", "-o", "one.svg")
    assert "<svg" in (tmp_path / "one.svg").read_text(encoding="utf-8")


def test_a_project_is_logged_in_natural_order(harbour):
    assert chosen_boreholes(harbour, [], "site") == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("words", "error", "message"),
    [
        (["B-1", "-o", "x.jpg"], UsageError, "end the name in"),
        (["B-1", "B-2", "-o", "x.png"], UsageError, r"end the name in \.pdf"),
        (["B-1", "--panels", "n,rqd"], UsageError, "unknown panel 'rqd'"),
        (["B-1", "--scale", "big"], UsageError, "1:100"),
        (["B-1", "--scale", "0"], UsageError, "from 10"),
        (["B-1", "--lang", "fr"], UsageError, "en or ja"),
        (["B-1", "--scenario", "L2"], GeodbError, "Known: 'default'"),
        (["B-3"], GeodbError, "no borehole is named"),
        (["--project", "sight"], GeodbError, "'site'"),
        ([], UsageError, "name a borehole"),
    ],
)
def test_a_wrong_call_is_explained_and_writes_nothing(
    run, words, error, message, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(error, match=message):
        run("log", *words)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("water_m", [0.3, 0.35])
def test_no_level_line_strikes_through_a_note(harbour, water_m):
    log = borehole_log(harbour, 1, "default")
    figure = LogSheet(replace(log, hole=log.hole | {"water_depth_m": water_m})).continuous()
    (sheet,) = (axes for axes in figure.axes if axes.get_label() == "sheet")
    (note,) = (text for text in sheet.texts if text.get_text() == "above water")
    with figure_style():
        words = note.get_window_extent().expanded(1, 0.7)
    lines = [line.get_window_extent() for line in sheet.lines if line.get_color() == WATER]
    assert max(line.x1 for line in lines) > words.x1
    assert not any(line.overlaps(words) for line in lines)
