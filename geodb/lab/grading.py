"""Reading D-values and fractions from grading curves (Fukuda 1998, section 3.3.1).

Percent passing is interpolated against log size by a monotone cubic. All the curves of a call are
fitted together; only one that repeats a size or falls is handled on its own.
"""

import math
from collections.abc import Sequence
from itertools import chain

import numpy as np

from geodb.catalog import Row
from geodb.lab.curves import Curves, Floats

PERCENTS = (10, 20, 30, 50, 60)
SMALLEST_EXTRAPOLATED_MM = 1e-5

#: Without marks, a curve has sedimentation readings if it goes below the finest usual sieve.
_FINEST_SIEVE_MM = 0.03
_COARSEST_SEDIMENTATION_MM = 0.06
#: Percentage points by which a curve may fall through ordinary error of measurement.
_SCATTER_PCT = 5.0

_Point = tuple[float, float, bool]


def fit_rows(rows: Sequence[Row]) -> list[Row]:
    """Return the D-values, their bases, the fractions and the shape flags of each curve."""
    results: list[Row] = [{} for _ in rows]
    points, counts = _gather(rows)
    is_usable = counts >= 2
    for index in np.flatnonzero(~is_usable).tolist():
        results[index]["d10_reason"] = "the curve has fewer than two sizes"

    owner = np.repeat(np.arange(len(rows)), counts)
    is_faulty = (np.diff(owner) == 0) & ((np.diff(points[0]) < 1e-9) | (np.diff(points[1]) < 0))
    is_usable[owner[1:][is_faulty]] = False
    order = np.flatnonzero(is_usable).tolist()
    parts, sizes = [points[:, is_usable[owner]]], counts[is_usable].tolist()

    ends = np.cumsum(counts)
    for index in np.unique(owner[1:][is_faulty]).tolist():
        kept, note = _mend(points[:, ends[index] - counts[index] : ends[index]])
        if note:
            results[index]["curve_note" if kept else "d10_reason"] = note
        if kept:
            order.append(index)
            sizes.append(len(kept))
            parts.append(np.array(kept).T)

    if order:
        x, y, is_hydrometer = np.concatenate(parts, axis=1)
        columns = _read(Curves(x, y, np.array(sizes)), is_hydrometer)
        for index, values in zip(order, zip(*columns.values(), strict=True), strict=True):
            results[index].update(
                {name: v for name, v in zip(columns, values, strict=True) if v is not None}
            )
    return results


def whole_curve(parts: Sequence[Row]) -> Row | None:
    """The fitted curve of a sample whose sieves and hydrometer are in two files or specimens."""
    if len(parts) != 2 or not all(part.get("size_mm") and _is_whole(part) for part in parts):
        return None
    settled, sieved = sorted(parts, key=lambda part: max(part["size_mm"]))
    if not max(settled["size_mm"]) < 0.1 <= max(sieved["size_mm"]) or min(sieved["size_mm"]) < 0.03:
        return None
    whole = {axis: [*sieved[axis], *settled[axis]] for axis in ("size_mm", "passing_pct")}
    whole["is_hydrometer"] = [False] * len(sieved["size_mm"]) + [True] * len(settled["size_mm"])
    return whole | fit_rows([whole])[0]


def smooth_curve(row: Row, count: int = 200) -> tuple[Floats, Floats]:
    """Sizes and percent passing along one row's fitted curve; empty if it cannot be fitted."""
    kept, _ = _mend(_gather([row])[0])
    if not kept:
        return np.empty(0), np.empty(0)
    x, y, _ = np.array(kept).T
    grid = np.union1d(x, np.linspace(x[0], x[-1], count))
    return 10**grid, Curves(x, y, np.array([len(x)])).along(grid)


def _gather(rows: Sequence[Row]) -> tuple[Floats, np.ndarray]:
    """Log size, passing and the hydrometer mark of every point, finest first within each row."""
    rows = [row if _is_whole(row) else _without_gaps(row) for row in rows]
    counts = np.array([len(row["size_mm"]) for row in rows], dtype=np.intp)
    size, passing = (
        np.fromiter(chain.from_iterable(row[name] for row in rows), float)
        for name in ("size_mm", "passing_pct")
    )
    marks = np.fromiter(
        chain.from_iterable(row.get("is_hydrometer") or [-1] * len(row["size_mm"]) for row in rows),
        float,
    )
    owner = np.repeat(np.arange(len(rows)), counts)
    is_fine = np.bincount(owner, size < _FINEST_SIEVE_MM, len(rows)) > 0
    marks = np.where(marks < 0, is_fine[owner] & (size < _COARSEST_SEDIMENTATION_MM), marks)
    x = np.log10(size)
    # Sizes span less than 32 decades, so one key sorts by row and then by size.
    return np.stack([x, passing, marks])[:, np.argsort(owner * 32.0 + x, kind="stable")], counts


def _is_whole(row: Row) -> bool:
    size, passing = row["size_mm"], row["passing_pct"]
    marks = row.get("is_hydrometer") or size
    return len(size) == len(passing) == len(marks) and not (
        None in size or None in passing or None in marks
    )


def _without_gaps(row: Row) -> Row:
    """The complete points of a curve whose arrays were edited in SQL."""
    size, passing = row["size_mm"], row["passing_pct"]
    pairs = zip(size, passing, strict=True) if len(size) == len(passing) else ()
    whole = [pair for pair in pairs if None not in pair]
    return {"size_mm": [pair[0] for pair in whole], "passing_pct": [pair[1] for pair in whole]}


def _mend(points: Floats) -> tuple[list[_Point], str | None]:
    """A rising curve and what was done to get it, or no points and the reason."""
    ordered: list[_Point] = sorted(zip(*points.tolist(), strict=True))
    kept = _consistent(ordered)
    dropped = len(ordered) - len(kept)
    if dropped > len(ordered) / 4:
        return [], "percent passing falls as the size grows"

    groups: list[list[_Point]] = []
    for point in kept:
        if groups and point[0] - groups[-1][0][0] < 1e-9:
            groups[-1].append(point)
        else:
            groups.append([point])
    if len(groups) < 2:
        return [], "the curve has fewer than two sizes"
    means = [sum(point[1] for point in group) / len(group) for group in groups]
    levels = _pooled(means)

    notes = []
    if dropped:
        stray = [f"{10**x:.3g}" for x, y, mark in ordered if (x, y, mark) not in kept]
        notes.append(f"left out where the curve falls: {', '.join(stray)} mm")
    if levels != means:
        notes.append("readings that fall slightly were averaged")
    if any(group[0][1] != group[-1][1] for group in groups):
        notes.append("readings of one size were averaged")
    mended = [(g[0][0], level, g[0][2]) for g, level in zip(groups, levels, strict=True)]
    return mended, "; ".join(notes) or None


def _consistent(points: list[_Point]) -> list[_Point]:
    """The longest run of points with no fall beyond the scatter. In a tie, sieves are trusted."""
    passing = np.array([point[1] for point in points])
    if not points or (np.maximum.accumulate(passing) - passing).max() <= _SCATTER_PCT:
        return points
    score = np.array([1 if point[2] else 1 + 1e-6 for point in points])
    peak, previous = passing.copy(), [-1] * len(points)
    for index in range(1, len(points)):
        reachable = np.where(peak[:index] - passing[index] <= _SCATTER_PCT, score[:index], 0)
        best = int(reachable.argmax())
        if reachable[best]:
            previous[index] = best
            score[index] += score[best]
            peak[index] = max(peak[best], passing[index])
    run, index = [], int(score.argmax())
    while index >= 0:
        run.append(points[index])
        index = previous[index]
    return run[::-1]


def _pooled(values: list[float]) -> list[float]:
    """The nearest sequence that never falls, by pooling adjacent violators."""
    blocks: list[tuple[float, int]] = []
    for value in values:
        mean, count = value, 1
        while blocks and blocks[-1][0] > mean:
            other, more = blocks.pop()
            mean, count = (mean * count + other * more) / (count + more), count + more
        blocks.append((mean, count))
    return [mean for mean, count in blocks for _ in range(count)]


def _read(curves: Curves, is_hydrometer: Floats) -> dict[str, list]:
    columns = _d_values(curves, is_hydrometer)
    for name, values in _fractions(curves).items():
        columns[name] = _plain(np.clip(values, 0, 100).round(6))
    columns["is_stepped"] = _is_stepped(curves, is_hydrometer)
    return columns


def _d_values(curves: Curves, is_hydrometer: Floats) -> dict[str, list]:
    """Below the curve, the line through the two readings above the last is extended (3.3.1)."""
    x, y, first = curves.x, curves.y, curves.first
    lower, upper = first + 1, np.minimum(first + 2, curves.last)
    has_readings = (is_hydrometer[lower] > 0) & (curves.counts > 2)
    has_line = has_readings & (y[upper] - y[lower] > 1e-9)
    run = np.divide(
        x[upper] - x[lower], y[upper] - y[lower], out=np.full(len(first), np.nan), where=has_line
    )

    sizes = {percent: curves.x_at(percent) for percent in PERCENTS}
    is_extended = {percent: np.zeros(len(first), bool) for percent in PERCENTS}
    for percent in (50, 60, 10, 20):
        is_extended[percent] = y[first] > percent
        # The thesis extends only D10 and D20. A D50 or D60 starts from the last reading, at the
        # same slope, so that it stays finer than a size which more than half was seen to pass.
        start = first if percent >= 50 else lower
        extended = x[start] - (y[start] - percent) * run
        extended[extended < math.log10(SMALLEST_EXTRAPOLATED_MM)] = np.nan
        if percent < 50:
            extended[extended > np.fmin(sizes[50], sizes[60])] = np.nan
            # A D20 read next to the distrusted last reading may not undercut an extrapolated D10.
            is_extended[percent] |= sizes[percent] < sizes[10]
        sizes[percent] = np.where(is_extended[percent], extended, sizes[percent])

    columns: dict[str, list] = {}
    bases = np.array(["measured", "extrapolated", None])
    for percent, log_size in sizes.items():
        scale = 10 ** (8 - np.floor(log_size))  # Nine digits, so a sieve's size comes back exactly.
        columns[f"d{percent}_mm"] = _plain(np.round(10**log_size * scale) / scale)
        which = np.where(np.isnan(log_size), 2, is_extended[percent])
        columns[f"d{percent}_basis"] = bases[which].tolist()

    reasons = (
        (~np.isnan(sizes[10]), None),
        (y[curves.last] < 10, "less than 10% passes the largest size"),
        (is_hydrometer[first] == 0, "sieving only, and over 10% passes the finest sieve"),
        (~has_readings, "too few sedimentation readings to extrapolate D10"),
        (~has_line, "the sedimentation readings are level, so D10 cannot be extrapolated"),
        (x[lower] - (y[lower] - 10) * run > sizes[50], "the extrapolated D10 is above D50"),
        (np.ones(len(first), bool), "the extrapolated D10 is below 0.00001 mm"),
    )
    which = np.argmax([holds for holds, _ in reasons], axis=0)
    columns["d10_reason"] = np.array([reason for _, reason in reasons])[which].tolist()
    return columns


def _passing(curves: Curves, size_mm: float) -> Floats:
    """Percent passing a size. A curve that has reached 0 or 100 stays there."""
    x = float(np.log10(size_mm))
    passing = curves.y_at(x)
    passing[(x < curves.x[curves.first]) & (curves.y[curves.first] == 0)] = 0
    passing[(x > curves.x[curves.last]) & (curves.y[curves.last] == 100)] = 100
    return passing


def _fractions(curves: Curves) -> dict[str, Floats]:
    stones, sand, fines, clay = (_passing(curves, size) for size in (75, 2, 0.075, 0.005))
    return {
        "cobbles_pct": 100 - stones,
        "gravel_pct": np.nan_to_num(stones, nan=100) - sand,
        "sand_pct": sand - fines,
        "silt_pct": fines - clay,
        "clay_pct": clay,
        "fines_pct": fines,
        "finer_2um_pct": _passing(curves, 0.002),
        "finer_63um_pct": _passing(curves, 0.063),
        "finer_425um_pct": _passing(curves, 0.425),
        "finer_4750um_pct": _passing(curves, 4.75),
    }


def _is_stepped(curves: Curves, is_hydrometer: Floats) -> list:
    """Whether the curve has a step near 75 µm (Fukuda 1998, section 4.3.2).

    The thesis shows the shape and gives no rule. Here a step is a bench or a jump. On a bench, from
    0.03 to 0.15 mm, the curve is under half as steep as both the fines below and the sand above,
    and each of those rises by at least 10% a decade. In a jump it gains 10% or more from the first
    sedimentation reading to the finest sieve, over twice as steeply as on either side.
    """
    edges = (0.003, 0.03, 0.15, 0.85)
    passing = np.array([_passing(curves, size) for size in edges])
    below, bench, above = np.diff(passing, axis=0) / np.diff(np.log10(edges))[:, None]
    sides = np.minimum(below, above)
    is_bench = (sides >= 10) & (bench < sides / 2)

    readings = np.add.reduceat(is_hydrometer > 0, curves.first, dtype=np.intp)
    has_joint = (readings >= 2) & (curves.counts - readings >= 2)
    around = (curves.first + readings)[has_joint] + np.arange(-2, 2)[:, None]
    rises = np.diff(curves.y[around], axis=0)
    before, joint, after = rises / np.diff(curves.x[around], axis=0)
    is_jump = np.zeros_like(is_bench)
    is_jump[has_joint] = (rises[1] >= 10) & (joint > 2 * np.maximum(before, after))
    return _plain(is_bench | is_jump, is_missing=np.isnan(sides) & ~is_jump)


def _plain(values: np.ndarray, is_missing: np.ndarray | None = None) -> list:
    """Python values, with None for those that are missing."""
    plain = values.astype(object)
    plain[np.isnan(values) if is_missing is None else is_missing] = None
    return plain.tolist()
