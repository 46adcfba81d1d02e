"""Columns whose header states no unit, and whose values put the usual one in doubt."""

from statistics import median

from geodb.formats.tables.frame import Frame
from geodb.formats.tables.sheet import TableError
from geodb.formats.tables.vocabulary import DEPTHS, SPT_RESULTS, fold
from geodb.formats.units import convert

#: Percentages that are never all as small as this, so such values may be fractions.
_FRACTION_UP_TO = {"liquid_limit_pct": 5, "plastic_limit_pct": 3, "water_content_pct": 1.5}
_FRACTION_UP_TO |= dict.fromkeys(("saturation_pct", "fines_pct", "sand_pct", "passing_pct"), 1)
_SIZES = ("d10_mm", "d20_mm", "d30_mm", "d50_mm", "d60_mm")
_PLACEHOLDERS = frozenset((-99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999))
_FRACTIONS = "its values may be fractions of 1. Write (%) or (fraction) in the header."


def settle_scales(frame: Frame) -> None:
    """Convert what the values prove, and leave out what they put in doubt."""
    _blank_placeholders(frame)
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
    is_from_ground = frame.is_korean_national or "gl" in fold(header).replace(".", "")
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
