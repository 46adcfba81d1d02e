"""Compression index and yield stress from an oedometer curve.

Cc follows JIS A 1217 on e against log p. Cc* and pc* follow Okada, Oshima and Muramoto on log f
against log p, where f = 1 + e. pc is chosen from four constructions by `chosen_pc`. All use only
the first loading to each pressure.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from statistics import correlation, linear_regression, median

import numpy as np

from geodb.catalog import Row
from geodb.lab.curves import Curves, Floats

#: Neighbours of the steepest segment belong to the straight part while this close to its slope.
_STRAIGHT = 0.05
#: The same on log f, where the authors fit a gentle curve by least squares.
_STRAIGHT_STAR = 0.15
#: Slopes are taken over at least this many decades of pressure, or noise would be the steepest.
_SHORTEST_CHORD = 0.17
#: Change of log f per decade below which a first step "hardly moves" (about 0.1% a doubling).
_STILL = 0.0015
#: A yield needs the curve to steepen by this factor.
_CLEAR_BEND = 1.5
#: pc and pc* that differ by this factor mean that the bend is indistinct.
_AGREEMENT = 1.5
#: Rounding of the void ratios is noted once it can move Cc by this share.
_NOTED_ROUNDING = 0.1
#: Casagrande's point depends on the drawing: a void ratio of 1 is as long as this many decades.
_DRAWN_SCALE = 2
#: Curvature is measured between chords of one doubling of the load.
_DOUBLING = math.log10(2)
#: The JIS value stands while it is at most this many times the median of the constructions.
_TOLERATED = 1.05
_LARGEST_RISE = 0.005
_LARGEST_CC = 20
#: The columns of the constructions of the yield stress.
CONSTRUCTIONS = ("pc_jis_kpa", "pc_casagrande_kpa", "pc_silva_kpa", "pc_star_kpa")


@dataclass(frozen=True)
class Line:
    """y = intercept - slope log10 p, drawn from the points between two pressures."""

    slope: float
    intercept: float
    start_kpa: float
    end_kpa: float

    def at(self, pressure_kpa: float) -> float:
        """The line's y at a pressure."""
        return self.intercept - self.slope * math.log10(pressure_kpa)

    def crossing_kpa(self, other: "Line") -> float:
        """The pressure at which this line meets a flatter one."""
        return 10 ** min((self.intercept - other.intercept) / (self.slope - other.slope), 99)


@dataclass
class Construction:
    """The fitted columns of a test and the lines that gave them, for drawing.

    ``x`` and ``e`` are the log pressure and the void ratio of the points that were fitted.
    """

    x: Floats
    e: Floats
    columns: Row
    cc_line: Line | None = None
    tangent: Line | None = None
    half_tangent: Line | None = None
    normal_line: Line | None = None
    over_line: Line | None = None


def fit_rows(rows: Sequence[Row]) -> list[Row]:
    """Return the fitted columns of each test."""
    return [construct(row.get("steps") or []).columns for row in rows]


def construct(steps: Sequence[Row]) -> Construction:
    """Fit one test from its steps, each with ``step``, ``pressure_kpa`` and ``void_ratio``."""
    points = [
        (math.log10(step["pressure_kpa"]), step["void_ratio"])
        for step in sorted(steps, key=lambda step: step["step"])
        if step["pressure_kpa"] >= 0.01 and step.get("void_ratio") is not None
    ]
    x, e = _first_loading(points)
    result = Construction(x, e, _loops(points) if points else {})
    if reason := _fault(x, e) if steps else "the test has no steps":
        result.columns |= dict.fromkeys(("cc_reason", "pc_reason", "pc_star_reason"), reason)
        return result

    first, last, steepest = _straight_part(x, e, _STRAIGHT)
    line = result.cc_line = _line(x[first : last + 1], e[first : last + 1])
    result.columns |= {"cc": line.slope, "steepest_cc": steepest}
    _conventional(result, line, first, last)
    _logarithmic(result, x, np.log10(1 + e))
    columns = result.columns
    # The other two constructions find a yield in any curve, so they do not decide that it has one.
    if "pc_jis_kpa" in columns or "pc_star_kpa" in columns:
        columns.pop("pc_reason", None)
        columns |= _casagrande(x, e, line, last) | _pacheco_silva(x, e, line)
        pc_kpa = columns["pc_kpa"] = chosen_pc(columns)
        columns["yield_void_ratio"] = _void_ratio_at(x, e, math.log10(pc_kpa))
    if notes := _doubts(result, line):
        result.columns["curve_note"] = "; ".join(notes)
    return result


def chosen_pc(columns: Row) -> float:
    """That of JIS A 1217, or the median of the constructions where that is clearly lower.

    On a curve that bends gently the JIS construction alone lies above the laboratories' values.

    >>> chosen_pc(dict(zip(CONSTRUCTIONS, (400, 310, 230, 250))))
    280.0
    """
    middle = float(median(columns[name] for name in CONSTRUCTIONS if name in columns))
    standard: float = columns.get("pc_jis_kpa", math.inf)
    return standard if standard <= _TOLERATED * middle else middle


def _doubts(result: Construction, line: Line) -> list[str]:
    pc_kpa, pc_star_kpa = result.columns.get("pc_kpa"), result.columns.get("pc_star_kpa")
    notes = [f"only {len(result.x)} loading steps"] if len(result.x) <= 5 else []
    if pc_kpa is None:
        notes.append("no clear yield, so Cc may not be that of normal consolidation")
    else:
        if pc_star_kpa is None or not 1 / _AGREEMENT < pc_star_kpa / pc_kpa < _AGREEMENT:
            notes.append("log f does not confirm the yield stress, so it is uncertain")
        if "pc_jis_kpa" not in result.columns:
            notes.append("JIS A 1217 finds no yield, so the bend may be only from seating")
        if math.isclose(line.start_kpa, 10 ** result.x[-2]):
            notes.append("still steepening at the last load, so Cc rests on one segment")
    if (doubt := _rounding_slope(line, result.e) / line.slope) > _NOTED_ROUNDING:
        notes.append(f"the rounding of the void ratios can move Cc by {doubt:.0%}")
    return notes


def _first_loading(points: list[tuple[float, float]]) -> tuple[Floats, Floats]:
    """The points at a pressure not reached before, from the end of any swelling at the start."""
    virgin: list[tuple[float, float]] = []
    previous = None
    for point in points:
        if not virgin or point[0] > virgin[-1][0] + 1e-6:
            virgin.append(point)
        elif previous is virgin[-1] and abs(point[0] - previous[0]) <= 1e-6:
            virgin[-1] = point  # A load that was held, or flooded, ends at its last reading.
        previous = point
    while len(virgin) > 1 and virgin[1][1] > virgin[0][1]:
        del virgin[0]
    x, e = np.array(virgin).reshape(-1, 2).T
    return x, e


def _fault(x: Floats, e: Floats) -> str | None:
    if len(x) < 3 or x[-1] - x[0] < _SHORTEST_CHORD:
        return "fewer than three loading steps compress the specimen"
    rise = e - np.minimum.accumulate(e)
    if rise.max() > _LARGEST_RISE:
        return f"the void ratio rises under the higher load of {10 ** x[rise.argmax()]:.4g} kPa"
    steepest = _straight_part(x, e, 0)[2]
    if steepest < 1e-4:
        return "the specimen does not compress"
    return f"a slope of {steepest:.3g} is not possible" if steepest > _LARGEST_CC else None


def _straight_part(x: Floats, y: Floats, tolerance: float) -> tuple[int, int, float]:
    """The first and last point of the straight part round the steepest chord, and that slope."""
    ends = np.searchsorted(x, x + _SHORTEST_CHORD)
    ends = ends[ends < len(x)]
    slopes = (y[: len(ends)] - y[ends]) / (x[ends] - x[: len(ends)])
    first = last = int(slopes.argmax())
    is_straight = slopes >= slopes[first] * (1 - tolerance)
    while first > 0 and is_straight[first - 1]:
        first -= 1
    while last + 1 < len(slopes) and is_straight[last + 1]:
        last += 1
    return first, int(ends[last]), float(slopes.max())


def _line(x: Floats, y: Floats) -> Line:
    logs = x.tolist()  # On a handful of points, numpy is the slower.
    rise, intercept = linear_regression(logs, y.tolist())
    return Line(-rise, intercept, 10 ** logs[0], 10 ** logs[-1])


def _rounding_slope(line: Line, e: Floats) -> float:
    """How far the slope of a line can be out when void ratios are given to two or three places."""
    for unit in (0.01, 0.001):
        if np.abs(e / unit - np.rint(e / unit)).max() < 1e-6:
            return unit / math.log10(line.end_kpa / line.start_kpa)
    return 0.0


def _conventional(result: Construction, line: Line, first: int, last: int) -> None:
    """From where the slope is 0.1 + 0.25 Cc, a line half as steep meets the Cc line at pc."""
    x, e, columns = result.x, result.e, result.columns
    slope = 0.1 + 0.25 * line.slope
    if slope >= line.slope:
        columns["pc_reason"] = "no clear yield: the curve is flat and hardly bends"
        return

    grid = np.linspace(x[0], x[last], 1001)
    curve = smooth_curve(x, e, grid)
    heights = curve + slope * grid
    touch = int(heights.argmax())
    if touch == 0 or first == 0:
        columns["pc_reason"] = "no clear yield: the curve is steep from the first load"
        return
    at_kpa, half = float(10 ** grid[touch]), slope / 2
    half_tangent = Line(half, float(heights[touch] - half * grid[touch]), at_kpa, at_kpa)
    pc_kpa = line.crossing_kpa(half_tangent)
    if not 10 ** x[0] < pc_kpa < line.end_kpa:
        columns["pc_reason"] = "no clear yield: the lines cross outside the tested pressures"
        return
    result.tangent = Line(slope, float(heights[touch]), at_kpa, at_kpa)
    result.half_tangent = half_tangent
    columns["pc_jis_kpa"] = pc_kpa


def _casagrande(x: Floats, e: Floats, line: Line, last: int) -> Row:
    """From the sharpest point, the bisector of tangent and level meets the Cc line (1936)."""
    step = min(_DOUBLING, (x[last] - x[0]) / 2)
    grid = np.linspace(x[0] + step, x[last] - step, 201)
    before, at, after = smooth_curve(x, e, grid + np.array([[-step], [0], [step]]))
    into, out, across = (
        _DRAWN_SCALE * fall / step for fall in (before - at, at - after, (before - after) / 2)
    )
    sharpest = int(((np.arctan(out) - np.arctan(into)) / np.hypot(1, across)).argmax())
    slope = math.tan(math.atan(across[sharpest]) / 2) / _DRAWN_SCALE
    if slope >= line.slope:
        return {}
    pc_kpa = line.crossing_kpa(Line(slope, float(at[sharpest] + slope * grid[sharpest]), 0, 0))
    return {"pc_casagrande_kpa": pc_kpa} if 10 ** x[0] < pc_kpa < line.end_kpa else {}


def _pacheco_silva(x: Floats, e: Floats, line: Line) -> Row:
    """From the Cc line at the first void ratio, down to the curve and across to the line (1970)."""
    below = _void_ratio_at(x, e, (line.intercept - e[0]) / line.slope)
    at = np.clip((line.intercept - below) / line.slope, x[0], x[-1])
    return {"pc_silva_kpa": float(10**at)}


def _void_ratio_at(x: Floats, e: Floats, log_kpa: float) -> float:
    return float(smooth_curve(x, e, np.clip([log_kpa], x[0], x[-1]))[0])


def smooth_curve(x: Floats, e: Floats, grid: Floats) -> Floats:
    """The void ratio at each log pressure of ``grid``, on a monotone cubic through the points."""
    return -Curves(x, -np.minimum.accumulate(e), np.array([len(x)])).along(grid)


def _logarithmic(result: Construction, x: Floats, y: Floats) -> None:
    """The lines before and after the bend, without the still start and the flattening end."""
    first, last, _ = _straight_part(x, y, _STRAIGHT_STAR)
    normal = result.normal_line = _line(x[first : last + 1], y[first : last + 1])
    columns = result.columns
    columns["cc_star"] = normal.slope
    if last - first >= 2:
        r = correlation(x[first : last + 1].tolist(), y[first : last + 1].tolist())
        columns["cc_star_r"] = min(abs(r), 1.0)
    if first == 0:
        columns["pc_star_reason"] = "no clear yield: the curve is steep from the first load"
        return

    # The rounded bend, from a third of the final steepness on, belongs to neither line.
    bend = max(int((y + normal.slope / 3 * x)[: first + 1].argmax()), 1)
    start = 0
    while start < bend - 1 and y[start] - y[start + 1] < _STILL * (x[start + 1] - x[start]):
        start += 1
    over = _line(x[start : bend + 1], y[start : bend + 1])
    # A curve that is straight on e bends on log f without yielding, so the bend is judged on e.
    e = result.e
    before, after = (_line(x[i : j + 1], e[i : j + 1]) for i, j in ((start, bend), (first, last)))
    at_most = max(before.slope, 0) + _rounding_slope(before, e)
    at_least = after.slope - _rounding_slope(after, e)
    if at_least <= _CLEAR_BEND * at_most or normal.slope <= over.slope:
        columns["pc_star_reason"] = "no clear yield: the curve hardly bends"
    elif not 10 ** x[0] < (pc_kpa := normal.crossing_kpa(over)) < 10 ** x[-1]:
        columns["pc_star_reason"] = "no clear yield: the lines cross outside the tested pressures"
    else:
        result.over_line = over
        columns |= {"pc_star_kpa": pc_kpa, "cs_star": max(0.0, round(over.slope, 12))}


def _loops(points: list[tuple[float, float]]) -> Row:
    """Cs from the ends of the longest unloading, and Cr likewise from the longest reloading."""
    moves = [pair for pair in pairwise(points) if abs(pair[1][0] - pair[0][0]) > 1e-6]
    chords: dict[str, list[tuple[float, float]]] = {"cs": [], "cr": []}
    peak = points[0][0]
    for is_loading, group in groupby(moves, key=lambda pair: pair[1][0] > pair[0][0]):
        pairs = list(group)
        start, path = pairs[0][0], [end for _, end in pairs]
        known = [point for point in path if point[0] <= peak + 1e-6]
        if known and (span := abs(known[-1][0] - start[0])) >= _SHORTEST_CHORD:
            slope = (start[1] - known[-1][1]) / (known[-1][0] - start[0])
            chords["cr" if is_loading else "cs"].append((round(span, 6), slope))
        peak = max(peak, path[-1][0])
    columns: Row = {
        "has_reload_loop": any(
            before[1][0] < before[0][0] and after[1][0] > after[0][0]
            for before, after in pairwise(moves)
        )
    }
    for name, found in chords.items():
        if found and (slope := max(found, key=lambda chord: chord[0])[1]) >= 0:
            columns[name] = abs(slope)  # Never a negative zero.
    return columns
