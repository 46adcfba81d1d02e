"""What a column's company and its values say of it: whose "Depth" it is, its sign and scale."""

import re
from collections.abc import Hashable, Sequence
from itertools import groupby, pairwise
from math import log10
from statistics import median

from geodb.formats.tables.frame import Frame
from geodb.formats.tables.sheet import TableError
from geodb.formats.tables.vocabulary import (
    DEPTHS,
    INDEX_VALUES,
    LAYER,
    POINTS,
    SAMPLED,
    SPT_RESULTS,
    TESTED,
    tidy,
)
from geodb.formats.units import GRAVITY, convert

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

#: Percentages that are never all as small as this, so such values may be fractions.
_FRACTION_UP_TO = {"liquid_limit_pct": 5, "plastic_limit_pct": 3, "water_content_pct": 1.5}
_FRACTION_UP_TO |= dict.fromkeys(("saturation_pct", "fines_pct", "sand_pct", "passing_pct"), 1)
_SIZES = ("d10_mm", "d20_mm", "d30_mm", "d50_mm", "d60_mm")
_PLACEHOLDERS = frozenset((-99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999))
_FRACTIONS = "its values may be fractions of 1. Write (%) or (fraction) in the header."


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
    if _COMPACTION_TITLE.search(tidy(frame.sheet or frame.stem)):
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
    is_titled = _WATER_TITLE.search(tidy(frame.sheet or frame.stem)) and not frame.has_position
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


def settle_scales(frame: Frame) -> None:
    """Convert what the values prove, and leave out what they put in doubt."""
    _blank_placeholders(frame)
    _doubt_stray_fractions(frame)
    _doubt_centimetres(frame)
    for name, most in _FRACTION_UP_TO.items():
        if name not in frame.headers or not 0 < max(_numbers(frame, name), default=0) <= most:
            continue
        if name in frame.unitless:
            frame.drop(name, "missing_unit", _FRACTIONS)
        elif frame.headers[name] != name:
            message = (
                f"{frame.headers[name]!r} is read as percent, though no value is above {most}. "
                "If they are fractions of 1, write (fraction) in the header."
            )
            frame.note("warning", "doubtful_unit", message)
    if frame.sieves and 0 < max(p or 0 for _, passing in frame.sieves for p in passing) <= 1:
        raise TableError("no sieve passes more than 1%, as if they were fractions. Give percents.")
    sizes = [name for name in _SIZES if name in frame.unitless]
    if any(median(_numbers(frame, name)) > 75 for name in sizes):
        for name in sizes:
            frame.drop(name, "missing_unit", "it may be in µm. Write (mm) or (µm) in the header.")
    if "size_mm" in frame.unitless and max(_numbers(frame, "size_mm")) > 300:
        raise TableError("the sizes are too large for mm. Write (mm) or (µm) in the header.")
    if "penetration_mm" in frame.unitless and frame.has(*SPT_RESULTS):
        _scale(frame, "penetration_mm", _penetration_factor(frame))
    _note_boundaries(frame)
    for name in sorted(DEPTHS & frame.values.keys()):
        _settle_sign(frame, name)


def _doubt_stray_fractions(frame: Frame) -> None:
    """Among values such as 25, 0.31 may be 31%. Fines are not checked: clean sand has as few."""
    for name in filter(frame.has, ("water_content_pct", "saturation_pct")):
        numbers = _numbers(frame, name)
        if not any(0 < number < 1 for number in numbers) or median(numbers) < 10:
            continue
        for row, value in enumerate(frame.values[name]):
            if value and 0 < value < 1:
                message = (
                    f"{frame.headers.get(name, name)} {value:g} is read as {value:g}%, but beside "
                    f"the other values it may be {value:.0%}. Check it."
                )
                frame.report(row, "warning", "ambiguous_percentage", message, value)


def _doubt_centimetres(frame: Frame) -> None:
    """No SPTs start at 100 m and go on in whole metres."""
    for name in sorted(frame.unitless & DEPTHS) if frame.has(*SPT_RESULTS) else ():
        depths = _numbers(frame, name)
        if depths and min(depths) >= 100 and not any(depth % 1 for depth in depths):
            message = (
                f"{frame.headers.get(name, name)!r} states no unit and is read as metres, but its "
                "values look like cm or mm. Write the unit in its header."
            )
            frame.note("warning", "doubtful_unit", message)


def _blank_placeholders(frame: Frame) -> None:
    for name in sorted(frame.values.keys() - {"x", "y", "easting", "northing", "lon"}):
        values = frame.values[name]
        if _PLACEHOLDERS.isdisjoint(values):
            continue
        for row in (row for row, value in enumerate(values) if value in _PLACEHOLDERS):
            message = f"{name} {values[row]:g} stands for no value and is left out. Leave it blank."
            frame.report(row, "info", "placeholder_value", message, values[row])
            values[row] = None
        if values.count(None) == len(values):
            del frame.values[name]
            frame.unitless.discard(name)


def _note_boundaries(frame: Frame) -> None:
    """English names of fractions are used with several sets of boundaries."""
    names = [name for name in ("clay_pct", "silt_pct", "gravel_pct") if name in frame.headers]
    headers = [frame.headers[name] for name in names if frame.headers[name] != name]
    if any(header.isascii() and not any(map(str.isdigit, header)) for header in headers):
        message = (
            "Clay is read as finer than 0.005 mm, silt as up to 0.075 mm and gravel as coarser "
            "than 2 mm. If the clay is finer than 0.002 mm, name it finer_2um_pct."
        )
        frame.note("info", "assumed_boundaries", message)


def _numbers(frame: Frame, name: str) -> list[float]:
    return [value for value in frame.peek(name) if value is not None]


def _scale(frame: Frame, name: str, factor: float) -> None:
    frame.values[name] = [value and convert(value, factor) for value in frame.peek(name)]


def _penetration_factor(frame: Frame) -> float:
    """A full drive is 300 mm, which shows the unit. The Korean national tables use cm."""
    header, values = frame.headers["penetration_mm"], set(_numbers(frame, "penetration_mm"))
    # Among the million national rows, a few are typed in mm.
    is_national = frame.is_korean_national and median(_numbers(frame, "penetration_mm")) <= 45
    if values & {300, 450} and not is_national:
        return 1
    if frame.is_korean_national or (values & {30, 45} and max(values) <= 150):
        return 10
    if values & {0.3, 0.45} and max(values) <= 1.5:
        return 1000
    raise TableError(f"the column {header!r} may be in cm or mm. Write the unit in the header.")


def _settle_sign(frame: Frame, name: str) -> None:
    """Some logs count depths negative downwards."""
    values = _numbers(frame, name)
    header = frame.headers.get(name, name)
    if header == name or max(values) > 0 or min(values) == 0:
        return
    is_from_ground = frame.is_korean_national or "gl" in tidy(header).replace(".", "")
    if name == "water_depth_m" and not is_from_ground:
        reason = (
            "its negative values may lie below the ground, above it, or be levels. Write (GL m) "
            "in the header for the first, or name it water_depth_m or water_elevation_m."
        )
        frame.drop(name, "ambiguous_column", reason)
        return
    _scale(frame, name, -1)
    message = f"Every value of {header!r} is negative, and is read as a depth below the ground."
    frame.note("warning", "negative_depths", message)
