"""The rows of a log: its layers and water levels."""

from array import array
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import chain, pairwise, zip_longest
from typing import Any

from geodb.formats.batch import Hole
from geodb.formats.columnar import Columns
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.values import DRY
from geodb.formats.tables.vocabulary import LAYER, SAMPLED, SPT_RESULTS, TESTED, WITHIN_HOLE

_LAYER = {name: name for name in LAYER}
_BOUNDS = {"stratum_top_m": "top_m", "stratum_base_m": "base_m", "thickness_m": "thickness_m"}


def add_strata(frame: Frame) -> None:
    """Add the layers. One that is repeated beside each of its tests counts once."""
    is_stacked = frame.has("thickness_m") and frame.has("soil_name")
    if not is_stacked and not frame.has("stratum_top_m", "stratum_base_m"):
        if frame.has("soil_name") and frame.has(*SPT_RESULTS):
            _infer_strata(frame)
        return
    has_tests = frame.has(*SPT_RESULTS, *SAMPLED, *TESTED)
    is_shared = frame.values.get("stratum_top_m", ()) is frame.values.get("top_m")
    marks = frame.peek(*(LAYER if is_shared else _BOUNDS if has_tests else (*_BOUNDS, *LAYER)))
    fields = _BOUNDS | _LAYER
    columns = {fields[name]: frame.take(name) for name in fields if frame.has(name)}
    logs: dict[Hole, array[int]] = defaultdict(partial(array, "I"))
    for row, (hole, mark) in enumerate(zip(frame.holes, marks, strict=True)):
        if mark is not None and not (has_tests and _is_repeat(columns, row, logs[hole])):
            logs[hole].append(row)
    thicknesses = columns.pop("thickness_m", None)
    # Tops that are also the samples' need a copy, as those may yet be filled in.
    if is_shared or any(None in columns.get(end, [None]) for end in ("top_m", "base_m")):
        for end in ("top_m", "base_m"):
            columns[end] = list(columns.get(end) or frame.peek())
        for hole, log in logs.items():
            _close_layers(frame, hole, log, columns["top_m"], columns["base_m"], thicknesses)
    rows = array("I", chain.from_iterable(logs.values()))
    del logs
    frame.store("stratum", columns, rows)


def _is_repeat(columns: Columns, row: int, log: Sequence[int]) -> bool:
    """Whether a row has a depth, and says nothing that the hole's last layer does not."""
    return (
        bool(log)
        and all(column[row] in (None, column[log[-1]]) for column in columns.values())
        and any(columns[end][row] is not None for end in ("top_m", "base_m") if end in columns)
    )


def _close_layers(
    frame: Frame,
    hole: Hole,
    rows: Sequence[int],
    tops: list[Any],
    bases: list[Any],
    thicknesses: list[Any] | None,
) -> None:
    """Work out the ends that a log leaves to its thicknesses or to the neighbouring layers."""
    above: float | None = 0.0
    has_tops, has_bases = frame.has("stratum_top_m"), frame.has("stratum_base_m")
    if not has_tops and all(bases[row] is not None for row in rows):
        rows = sorted(rows, key=bases.__getitem__)
    elif not has_bases and all(tops[row] is not None for row in rows):
        rows = sorted(rows, key=tops.__getitem__)
    for row, below in zip_longest(rows, rows[1:]):
        thickness = thicknesses and thicknesses[row]
        if tops[row] is None and thickness and bases[row] is not None:
            tops[row] = round(bases[row] - thickness, 6)
        elif not has_tops:
            tops[row] = above
        if bases[row] is None and thickness and tops[row] is not None:
            bases[row] = round(tops[row] + thickness, 6)
        elif not has_bases and not thicknesses:
            bases[row] = hole.values.get("depth_m") if below is None else tops[below]
        above = bases[row]


def _infer_strata(frame: Frame) -> None:
    """Layers from the soil named at each test, with their boundaries halfway between tests."""
    depths, names = frame.peek("spt_top_m", "top_m"), list(frame.take("soil_name"))
    logs: dict[Hole, list[int]] = defaultdict(list)
    for row, depth in enumerate(depths):
        if depth is not None and depth >= 0:
            logs[frame.holes[row]].append(row)
    for hole, rows in logs.items():
        rows.sort(key=depths.__getitem__)
        for above, row in pairwise(rows):
            names[row] = names[row] or names[above]
        changes = [(a, b) for a, b in pairwise(rows) if names[a] != names[b]]
        firsts = [rows[0], *(b for _, b in changes)]
        middles = [round((depths[a] + depths[b]) / 2, 3) for a, b in changes]
        ends = pairwise([0.0, *middles, round(depths[rows[-1]] + 0.45, 3)])
        for row, (top, base), values in zip(
            firsts, ends, frame.records(_LAYER, firsts), strict=True
        ):
            if names[row]:
                values.setdefault("description", "Boundaries inferred from the depths of tests.")
                frame.batch.add(
                    "stratum", hole, frame.locations[row], top_m=top, base_m=base, **values
                )
    message = (
        "The table names the soil at each test and gives no layers, so their boundaries are put "
        "halfway between tests. Give the logged ones as stratum_top_m and stratum_base_m."
    )
    frame.note("warning", "layers_inferred", message)


def add_water(frame: Frame) -> None:
    """Add the water levels. One that is repeated on every row of its hole counts once."""
    if frame.has("water_elevation_m"):
        _depths_from_levels(frame)
    rows = frame.filled("water_depth_m", "is_dry")
    if not rows:
        return
    fields = {name: name for name in ("is_dry", "measured_on", "stage", "kind")}
    fields["measured_on_precision"] = "measured_on_precision"
    fields["water_depth_m"] = "depth_m"
    if not frame.has(*WITHIN_HOLE) and not frame.has_position:
        frame.rename("date", "measured_on")
        fields["remarks"] = "remarks"
    seen = set()
    for row, values in zip(rows, frame.records(fields, rows), strict=True):
        if values.get("depth_m") == 0 and DRY.fullmatch(values.get("remarks", "").lower()):
            del values["depth_m"]
            values["is_dry"] = True
        reading = (frame.holes[row], *values.items())
        if reading not in seen and ("depth_m" in values or values["is_dry"]):
            seen.add(reading)
            frame.batch.add("water_level", frame.holes[row], frame.locations[row], **values)


def _depths_from_levels(frame: Frame) -> None:
    depths = frame.peek("water_depth_m")
    for row, level in enumerate(frame.take("water_elevation_m")):
        if level is None or depths[row] is not None:
            continue
        ground = frame.holes[row].values.get("elevation_m")
        if ground is None:
            message = "The water level is left out, as the file gives the hole no elevation_m."
            frame.report(row, "error", "incomplete_row", f"{message} Add it.", level)
        else:
            frame.fill("water_depth_m", row, round(ground - level, 6))
