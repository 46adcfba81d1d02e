"""Columns whose meaning depends on their company, such as "No." and "Depth"."""

import re
from collections.abc import Hashable, Sequence
from itertools import groupby, pairwise
from math import log10

from geodb.formats.tables.frame import Frame
from geodb.formats.tables.sheet import TableError
from geodb.formats.tables.vocabulary import (
    INDEX_VALUES,
    LAYER,
    POINTS,
    SAMPLED,
    SPT_RESULTS,
    TESTED,
    fold,
)
from geodb.formats.units import GRAVITY

_WATER_TITLE = re.compile(r"water|piezo|水位|수위")
_COMPACTION_TITLE = re.compile(r"compact|proctor|締固め|다짐|击实|夯實")
_COMPACTION = {
    *("water_content_pct", "dry_density_g_cm3", "bulk_density_g_cm3", "particle_density_g_cm3")
}
_OF_HOLES = (
    *("elevation_m", "borehole_depth_m", "hole_type", "start_date", "end_date", "inclination_deg"),
    *("water_depth_m", "water_elevation_m", "is_dry"),
)
_LONGEST_SAMPLE_M = 1.0
_TOUCHING_M = 0.011


def settle_names(frame: Frame) -> None:
    """Decide what "ID" and "Blows" are of, and whether densities are a compaction curve."""
    _settle_label(frame)
    _settle_blows(frame)
    if frame.has("suction_kpa") and not frame.has("pf"):
        heads_cm = (kpa and kpa * 100 / GRAVITY for kpa in frame.take("suction_kpa"))
        frame.values["pf"] = [round(log10(h), 4) if h and h > 0 else None for h in heads_cm]
    if _is_compaction(frame):
        frame.rename("water_content_pct", "compaction_water_content_pct")
        frame.rename("dry_density_g_cm3", "compaction_dry_density_g_cm3")


def _is_compaction(frame: Frame) -> bool:
    """Water contents and dry densities, in a table so named or with many for each sample."""
    if frame.has("compaction_water_content_pct", "compaction_dry_density_g_cm3"):
        return True
    others = (INDEX_VALUES - _COMPACTION) | {*TESTED, *POINTS}
    if not (frame.has("water_content_pct") and frame.has("dry_density_g_cm3")) or frame.has(
        *others
    ):
        return False
    if _COMPACTION_TITLE.search(fold(frame.sheet or frame.stem)):
        return True
    if _rows_per_sample(frame) < 3 or frame.has("specimen_depth_m"):
        return False
    message = (
        "Each sample has several water contents and dry densities, which are read as a compaction "
        "curve. If they are natural values, give each a specimen_depth_m."
    )
    frame.note("info", "read_as_compaction", message)
    return True


def _rows_per_sample(frame: Frame) -> float:
    """Blank cells continue the sample above. 0 if the table names no samples."""
    columns = frame.peek("borehole"), frame.peek("sample"), frame.peek("top_m", "depth_m")
    places = [place for place in zip(*columns, strict=True) if place[1:] != (None, None)]
    return len(frame) / len(list(groupby(places))) if places else 0


def _settle_blows(frame: Frame) -> None:
    """Blows are also counted by the liquid limit's cup and by a compaction rammer."""
    if not frame.has("blows") or frame.has("n_value"):
        return
    if frame.has("dry_density_g_cm3") and frame.has("cbr_pct", "load_kn"):
        frame.rename("blows", "blows_per_layer")
    elif frame.has("water_content_pct") and not frame.has("penetration_mm"):
        has_depth = frame.has("top_m", "depth_m", "spt_top_m", "sample_top_m")
        if _rows_per_sample(frame) >= 2 or not has_depth:
            frame.rename("blows", "liquid_limit_blows")


def _settle_label(frame: Frame) -> None:
    if frame.has("borehole") or not frame.has("label"):
        return
    labels = [label for label in frame.peek("label") if label]
    is_repeated = len(set(labels)) < len(frame)
    if frame.has_position or is_repeated:
        frame.rename("label", "borehole")
    elif _is_sampled(frame) and not frame.has("sample"):
        frame.rename("label", "sample")
    elif not all(map(str.isdecimal, labels)):
        frame.rename("label", "borehole")


def settle_depths(frame: Frame, holes: Sequence[Hashable]) -> None:
    """Give plain depths to the hole, its water, its layers or its tests.

    Afterwards layers have ``stratum_top_m`` and ``stratum_base_m``, and ``top_m`` and ``base_m``
    are those of tests and samples.
    """
    has_points = _is_sampled(frame) or frame.has(*SPT_RESULTS, *TESTED)
    has_layers = frame.has(*LAYER, "stratum_top_m", "stratum_base_m", "thickness_m")
    if not has_points and not has_layers:
        _give_to_hole(frame, holes)
        return
    is_telling = frame.has_position or len(set(holes)) < len(frame)
    if frame.has("top_m", "base_m") and is_telling and _is_hole_depth(frame, holes):
        frame.rename("depth_m", "borehole_depth_m")
    if not has_points:
        _give_to_layers(frame)
        return
    has_own_depth = frame.has("depth_m", "spt_top_m", "sample_top_m")
    if has_layers and frame.has("base_m") and not frame.has("stratum_top_m", "stratum_base_m"):
        if not frame.has("top_m") and _is_top(frame, holes):
            frame.rename("depth_m", "top_m")
            has_own_depth = frame.has("spt_top_m", "sample_top_m")
        if has_own_depth and (_are_layers(frame, holes) or not frame.has("depth_m")):
            frame.rename("top_m", "stratum_top_m")
            frame.rename("base_m", "stratum_base_m")
        elif _are_layers(frame, holes):
            frame.values["stratum_top_m"] = frame.take("top_m")
            frame.values["stratum_base_m"] = frame.take("base_m")
            if frame.has(*SPT_RESULTS):
                message = "Each N-value is put at the top of its layer. Give its own as spt_top_m."
                frame.note("warning", "spt_depth_assumed", message)
    frame.rename("depth_m", "top_m")
    if _is_sampled(frame):
        frame.rename("depth_m", "specimen_depth_m")


def settle_soil(frame: Frame) -> None:
    """Give what is said of the soil to its layer or, where there are none, to its sample."""
    if frame.has("stratum_top_m", "stratum_base_m", "thickness_m") or frame.has(*SPT_RESULTS):
        frame.rename("description", "soil_name")
        if not (_is_sampled(frame) or frame.has(*SPT_RESULTS, *TESTED)):
            frame.rename("remarks", "description")
    elif _is_sampled(frame):
        frame.rename("soil_symbol", "class")
        if frame.has("unit_weight_kn_m3") and not frame.has("bulk_density_g_cm3"):
            weights = frame.take("unit_weight_kn_m3")
            frame.values["bulk_density_g_cm3"] = [w and round(w / GRAVITY, 4) for w in weights]


def settle_levels(frame: Frame, holes: Sequence[Hashable]) -> None:
    """A level that changes down a hole is each row's own, and with its depth gives the ground's."""
    if not frame.has("elevation_m"):
        return
    levels = frame.peek("elevation_m")
    pairs = {pair for pair in zip(holes, levels, strict=True) if pair[1] is not None}
    count = len({hole for hole, _ in pairs})
    if len(pairs) == count:
        return
    for name in ("top_m", "stratum_base_m", "stratum_top_m", "spt_top_m", "sample_top_m"):
        rows = zip(levels, frame.peek(name), strict=True)
        ground = [None if a is None or b is None else round(a + b, 3) for a, b in rows]
        firsts: dict[Hashable, float] = {}
        known = [(h, level) for h, level in zip(holes, ground, strict=True) if level is not None]
        if known and all(abs(firsts.setdefault(h, level) - level) < 0.06 for h, level in known):
            frame.values["elevation_m"] = [firsts.get(hole) for hole in holes]
            message = "The level changes with depth, so the ground's is taken as level plus depth."
            frame.note("info", "ground_level_derived", message)
            return


def _is_sampled(frame: Frame) -> bool:
    return bool(frame.sieves) or frame.has(*SAMPLED)


def _is_water(frame: Frame) -> bool:
    if frame.has("water_depth_m", "water_elevation_m"):
        return False
    is_titled = _WATER_TITLE.search(fold(frame.sheet or frame.stem)) and not frame.has_position
    return frame.has("measured_on", "stage", "is_dry") or bool(is_titled)


def _is_hole_depth(frame: Frame, holes: Sequence[Hashable]) -> bool:
    """One depth a hole, below all its other depths."""
    known: dict[Hashable, float] = {}
    rows = zip(holes, frame.peek("depth_m"), frame.peek("base_m", "top_m"), strict=True)
    return frame.has("depth_m") and all(
        depth is None or (known.setdefault(hole, depth) == depth and depth >= (other or 0))
        for hole, depth, other in rows
    )


def _give_to_hole(frame: Frame, holes: Sequence[Hashable]) -> None:
    is_described = frame.has_position or frame.has(*_OF_HOLES)
    if _is_water(frame):
        frame.rename("depth_m", "water_depth_m")
    elif frame.unread and not is_described:
        unread = ", ".join(repr(header[:40]) for header in frame.unread[:5])
        raise TableError(
            f"no column holds a result that geodb can read (not read: {unread}). Use the names "
            "and units of geodb template, or map the columns in a job file."
        )
    elif not frame.has("top_m", "base_m") and _is_hole_depth(frame, holes):
        frame.rename("depth_m", "borehole_depth_m")


def _give_to_layers(frame: Frame) -> None:
    frame.rename("top_m", "stratum_top_m")
    frame.rename("base_m", "stratum_base_m")
    if frame.has("stratum_top_m", "stratum_base_m"):
        frame.rename("depth_m", "stratum_top_m")
        frame.rename("depth_m", "stratum_base_m")
    elif frame.has("depth_m") and 0 in frame.peek("depth_m"):
        frame.rename("depth_m", "stratum_top_m")
    elif frame.has("depth_m") and frame.peek("depth_m")[0] == frame.peek("thickness_m")[0]:
        frame.rename("depth_m", "stratum_base_m")
    elif frame.has("depth_m"):
        message = (
            f"{frame.headers.get('depth_m', 'The depth')!r} is read as the base of each layer, "
            "as none is 0. Name the column base_m or top_m to say which it is."
        )
        frame.note("warning", "depth_read_as_base", message)
        frame.rename("depth_m", "stratum_base_m")


def _is_top(frame: Frame, holes: Sequence[Hashable]) -> bool:
    """Whether the plain depth begins what ``base_m`` ends, or is a test's beside a layer's base."""
    pairs = [p for p in zip(frame.peek("depth_m"), frame.peek("base_m"), strict=True) if any(p)]
    if not frame.has("depth_m") or any(None in pair for pair in pairs):
        return False
    lengths = {round(base - top, 2) for top, base in pairs}
    is_short = all(0 < length <= _LONGEST_SAMPLE_M for length in lengths)
    return is_short or _are_layers(frame, holes, "depth_m")


def _are_layers(frame: Frame, holes: Sequence[Hashable], top: str = "top_m") -> bool:
    """Layers follow one another without gaps, unlike samples and tests."""
    if not frame.has(top):
        return True
    rows = zip(holes, frame.peek(top), frame.peek("base_m"), strict=True)
    spans = list(dict.fromkeys(span for span in rows if None not in span))
    gaps = [abs(b[1] - a[2]) for a, b in pairwise(spans) if a[0] == b[0]]
    if not gaps:
        return not frame.has("sample") and all(start == 0 for _, start, _ in spans)
    return sum(gap < _TOUCHING_M for gap in gaps) * 2 > len(gaps)
