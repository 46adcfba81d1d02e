"""The rows of a log: its layers and water levels."""

from collections import defaultdict
from itertools import pairwise

from geodb.catalog import Row
from geodb.formats.batch import Hole
from geodb.formats.tables.frame import Frame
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
    rows = frame.filled(*(LAYER if is_shared else _BOUNDS if has_tests else (*_BOUNDS, *LAYER)))
    logs: dict[Hole, list[tuple[int, Row]]] = defaultdict(list)
    for row, values in zip(rows, frame.records(_BOUNDS | _LAYER, rows), strict=True):
        log = logs[frame.holes[row]]
        has_depth = "top_m" in values or "base_m" in values
        if not (has_tests and has_depth and log and values.items() <= log[-1][1].items()):
            log.append((row, values))
    for hole, log in logs.items():
        _close_layers(frame, hole, [values for _, values in log])
        for row, values in log:
            frame.batch.add("stratum", hole, frame.locations[row], **values)


def _close_layers(frame: Frame, hole: Hole, layers: list[Row]) -> None:
    """Work out the ends that a log leaves to its thicknesses or to the neighbouring layers."""
    above: float | None = 0.0
    if not frame.has("stratum_top_m") and all("base_m" in layer for layer in layers):
        layers = sorted(layers, key=lambda layer: layer["base_m"])
    elif not frame.has("stratum_base_m") and all("top_m" in layer for layer in layers):
        layers = sorted(layers, key=lambda layer: layer["top_m"])
    for layer, below in pairwise([*layers, {"top_m": hole.values.get("depth_m")}]):
        thickness = layer.pop("thickness_m", None)
        if "top_m" not in layer and thickness and "base_m" in layer:
            layer["top_m"] = round(layer["base_m"] - thickness, 6)
        elif not frame.has("stratum_top_m"):
            layer["top_m"] = above
        if "base_m" not in layer and thickness and layer.get("top_m") is not None:
            layer["base_m"] = round(layer["top_m"] + thickness, 6)
        elif not frame.has("stratum_base_m", "thickness_m"):
            layer["base_m"] = below.get("top_m")
        above = layer.get("base_m")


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
