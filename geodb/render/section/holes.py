"""One borehole on a section: its soil column, N-values, water level and liquefiable ground."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from geodb.analysis.section import Station
from geodb.render.log.panels import ALARM, MAX_N, n_label, plotted_n
from geodb.render.palette import GRID, INK, MUTED, WATER
from geodb.render.sheet import Key, Sheet, line_height, marker_key, spread
from geodb.render.sheet_soil import draw_soil
from geodb.render.typeset import text_mm
from geodb.text import phrase, tr

COLUMN = 3.6
LEFT_REACH = COLUMN / 2 + 1.6
_SIZE = 5.0
_LABELS, _WIDEST_PLOT = 7.0, 13.0
_N: dict[str, Any] = {"marker": "o", "ms": 1.8, "color": INK, "mew": 0}
_REFUSAL: dict[str, Any] = {"marker": "X", "ms": 3.2, "color": ALARM, "mew": 0}
_WATER: dict[str, Any] = {"marker": "v", "ms": 4.5, "mfc": WATER, "mec": "white", "mew": 0.4}


def draw_station(
    sheet: Sheet, station: Station, x: float, slot: float, y_of: Callable[[float], float]
) -> None:
    """Draw a hole centred on ``x``, within a width of ``slot``. ``y_of`` places a level."""
    log = station.log

    def y(depth_m: float) -> float:
        return y_of(station.level_m(depth_m))

    def box(top_m: float, base_m: float) -> tuple[float, float, float, float]:
        return x - COLUMN / 2, y(top_m), COLUMN, y(base_m) - y(top_m)

    layers = [(layer["soil_group"], box(layer["top_m"], layer["base_m"])) for layer in log.strata]
    draw_soil(sheet, [(None, box(0, log.hole["end_m"])), *layers])
    for test in log.liquefaction:
        if test["fl"] is not None and test["fl"] < 1:
            top, base = y(test["from_m"]), y(test["to_m"])
            _draw_bar(test["is_soil_assumed"], sheet, x - COLUMN / 2 - 0.8, top, base - top)
    if log.hole["water_depth_m"] is not None:
        sheet.marks([x], [y(log.hole["water_depth_m"]) - 0.7], **_WATER)
    _draw_n(sheet, station, x + COLUMN / 2 + 0.5, slot - LEFT_REACH - COLUMN / 2 - 1.2, y)


def station_keys(stations: list[Station]) -> list[Key]:
    """Keys for what these holes show."""
    spts = [test for station in stations for test in station.log.spts]
    tests = [test for station in stations for test in station.log.liquefaction]
    bases = {test["is_soil_assumed"] for test in tests if test["fl"] is not None and test["fl"] < 1}
    keys = []
    if spts:
        keys.append(marker_key(tr("N, from 0 to 50 and over"), **_N))
    if any(test["is_refusal"] for test in spts):
        keys.append(marker_key(tr("Refusal"), **_REFUSAL))
    if any(station.log.hole["water_depth_m"] is not None for station in stations):
        keys.append(marker_key(tr("Design water level"), **_WATER))
    for is_assumed in sorted(bases):
        label = phrase("F_L under 1, soil values assumed") if is_assumed else phrase("F_L under 1")
        keys.append(Key(tr(label), partial(_draw_bar_key, is_assumed)))
    return keys


def _draw_bar(is_assumed: bool, sheet: Sheet, x: float, top: float, height: float) -> None:
    sheet.box(x - 0.45, top, 0.9, height, fc="white" if is_assumed else ALARM, ec=ALARM, zorder=6)


def _draw_bar_key(is_assumed: bool, sheet: Sheet, x: float, y: float) -> None:
    _draw_bar(is_assumed, sheet, x + 1, y - 1.2, 2.4)


def _draw_n(
    sheet: Sheet, station: Station, left: float, room: float, y: Callable[[float], float]
) -> None:
    """N to the right of the column, with its figures where there is room for all of them."""
    tests = [test for test in station.log.spts if plotted_n(test) is not None]
    if not tests:
        return
    ys = [y(test["depth_m"]) for test in tests]
    label_ys = spread(ys, [line_height(_SIZE) * 0.85] * (len(ys) - 1), 0, sheet.height)
    if room < 2 * _LABELS - 1 or not np.allclose(label_ys, ys, atol=1):
        label_ys = []
    width = min(room - _LABELS * bool(label_ys), _WIDEST_PLOT)
    xs = [left + width * (plotted_n(test) or 0) / MAX_N for test in tests]
    top, base = y(0), y(station.log.hole["end_m"])
    sheet.box(left, top, width, base - top, fc="white", ec=GRID, lw=0.4, zorder=1)
    sheet.rule(*zip(xs, ys, strict=True), colour=INK)
    for style, is_refusal in ((_N, False), (_REFUSAL, True)):
        same = [index for index, test in enumerate(tests) if test["is_refusal"] == is_refusal]
        sheet.marks([xs[index] for index in same], [ys[index] for index in same], **style)
    if width > 5:
        sheet.text(left, base + 1.4, "0", _SIZE, colour=MUTED)
        sheet.text(left + width, base + 1.4, str(MAX_N), _SIZE, align="right", colour=MUTED)
    for test, level in zip(tests, label_ys, strict=False):
        label, colour = n_label(test), ALARM if test["is_refusal"] else INK
        size = min(_SIZE, _SIZE * (_LABELS - 0.4) / text_mm(label, _SIZE))
        backing = (left + width + 0.6, level - 0.9, text_mm(label, size) + 0.4, 1.8)
        sheet.box(*backing, fc="white", ec="none", zorder=2)
        sheet.text(left + width + 0.8, level, label, size, colour=colour)
