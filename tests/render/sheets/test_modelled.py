"""Sections and virtual boreholes of a model, on a valley whose ground is known."""

import re

import numpy as np
import pytest
from typer.testing import CliRunner

from geodb.analysis.section import section
from geodb.cli import app
from geodb.errors import GeodbError, UsageError
from geodb.render.modelled import CLASS_COLOURS, faded
from tests.valley import EAST, WEST

LAT = 35.265
ACROSS = [(WEST, LAT), (EAST, LAT)]


def soil_drawn(figure, chainage_m, level_m):
    """The class whose colour the sheet has there, found by the labels of its two axes."""
    labels = [
        (float(text.get_text().replace("−", "-")), *text.get_position())
        for text in figure.axes[0].texts
        if re.fullmatch(r"−?\d+", text.get_text())
    ]
    across = np.array([it for it in labels if it[2] == max(y for *_, y in labels)])
    down = np.array([it for it in labels if it[1] == min(x for _, x, _ in labels)])
    x = np.polyval(np.polyfit(across[:, 0], across[:, 1], 1), chainage_m)
    y = np.polyval(np.polyfit(down[:, 0], down[:, 2], 1), level_m) - 0.8
    figure.canvas.draw()
    pixel = np.asarray(figure.canvas.buffer_rgba())[*(int(mm / 25.4 * figure.dpi) for mm in (y, x))]
    shades = [(name, faded(name, p)) for name in CLASS_COLOURS for p in (0, 50, 65, 80)]
    shades.append((None, (1, 1, 1)))
    return min(shades, key=lambda it: np.abs(pixel[:3] / 255 - it[1]).sum())[0]


def test_a_section_with_no_hole_beside_it_shows_the_layers_at_their_levels(valley, proofread):
    figure = valley.section(line=[(WEST, LAT), (EAST + 0.04, LAT)], model="valley", distance_m=0.01)
    text = proofread(figure)
    # The plain is at 3 m, with sand to 6 m and clay to 14 m; the terrace at 25 m, gravel to 5 m.
    expected = {(600, -7): "fine", (600, -14): "gravel", (600, 12): None, (3100, 17): "rock"}
    assert {place: soil_drawn(figure, *place) for place in expected} == expected
    for fact in ("MODEL ESTIMATE", "Not modelled: no hole within", "0 of the 0", "water table"):
        assert fact in text
    assert figure.notices == ["No better than one value for the whole region: Water depth."]


def test_holes_are_thinned_to_their_true_places_and_give_their_offsets(valley, proofread):
    options = {"distance_m": 2000, "by_depth": False, "scenario": None}
    found = section(valley, [], None, ACROSS, room=14, **options)
    assert found.beside_count == 80
    assert np.diff([it.chainage_m for it in found.stations]).min() >= found.line_m.length / 13
    assert np.median([abs(it.offset_m) for it in found.stations]) < 400  # of all 80: about 830
    text = proofread(valley.section(line=ACROSS, model="valley", distance_m=2000))
    assert len(re.findall(r"\d [LR]\b", text)) == len(found.stations) >= 8
    assert "moved apart" not in text


def test_a_less_sure_class_is_paler():
    for name in CLASS_COLOURS:
        assert sum(faded(name, 40)) > sum(faded(name, 55)) > sum(faded(name, 95))


def test_a_virtual_borehole_says_what_it_is_and_gives_the_ground(valley, proofread):
    figure = valley.log(at=(WEST + 0.007, LAT), model="valley", ground_level_m=3)
    figure.texts[0].remove()  # The watermark lies across other words.
    text = proofread(figure)
    assert "VIRTUAL BOREHOLE: nothing was drilled here" in text
    layers = re.findall(r"(Sand|Silt or clay|Gravel|Rock) [\d–]+%", text)
    assert layers == ["Sand", "Silt or clay", "Gravel"]
    for fact in ("3.0 m as given", "80% range", "no better than a constant", "chance of over 5"):
        assert fact in text


def test_both_sheets_are_wholly_japanese(valley, proofread):
    log = valley.log(at=(EAST - 0.005, LAT), model="valley", lang="ja")
    log.texts[0].remove()
    cut = valley.section(line=[(WEST - 0.04, LAT), ACROSS[1]], model="valley", lang="ja")
    assert "仮想ボーリング" in proofread(log)
    for figure in (log, cut):
        assert set(re.findall(r"[a-z]{4,}", proofread(figure))) <= {"valley", "default"}


def test_the_command_draws_a_virtual_borehole(valley, tmp_path):
    words = ["log", "--at", f"136.81,{LAT}", "--model", "Valley", "-o", str(tmp_path / "v.pdf")]
    result = CliRunner().invoke(app, [*words, "--db", valley.url], catch_exceptions=False)
    assert "Water depth" in result.stderr
    assert (tmp_path / "v.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"model": None}, UsageError, "--model NAME"),
        ({"borehole": "V0-1"}, UsageError, "name a borehole, or"),
        ({"at": (LAT, 136.81)}, GeodbError, "not a longitude and latitude"),
        ({"at": (137.5, LAT)}, GeodbError, "no hole within"),
        ({"at": "here"}, UsageError, "longitude and a latitude"),
        ({"panels": ["fl"]}, UsageError, "n, dc, k"),
        ({"scale": 10}, UsageError, "scale from"),
    ],
)
def test_a_wrong_call_is_explained(valley, options, error, message):
    with pytest.raises(error, match=message):
        valley.log(**{"at": (136.81, LAT), "model": "valley"} | options)
