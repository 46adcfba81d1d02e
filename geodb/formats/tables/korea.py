"""The customs of the Korean national ground database's files."""

from geodb.formats.tables.columns import Column
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.headings import Heading
from geodb.formats.tables.sheet import as_text

_SCIENTIFIC_NAME, _ENGINEERING_NAME = "학술용지층명", "토목용지층명"


def name_layers(columns: list[Column]) -> None:
    """The scientific name is the soil's. The engineering one, such as fill, is then its unit."""
    by_header = {column.header: column for column in columns if not column.is_mapped}
    soil, unit = by_header.get(_SCIENTIFIC_NAME), by_header.get(_ENGINEERING_NAME)
    if soil is None:
        return
    is_second = sum(column.name == "soil_symbol" for column in columns) > 1
    if is_second or not all(as_text(cell).isascii() for cell in soil.distinct):
        soil.heading = Heading("soil_name")
        if unit:
            unit.heading = Heading("formation")
            soil.cells = [own or other for own, other in zip(soil.cells, unit.cells, strict=True)]


def settle_values(frame: Frame) -> None:
    """Zero stands for "not recorded", and water below the ground is written with either sign."""
    if not frame.is_korean_national:
        return
    for name in ("elevation_m", "borehole_depth_m", "water_depth_m"):
        values = frame.peek(name)
        if frame.headers.get(name, name) != name and (zeros := values.count(0)):
            frame.values[name] = [value or None for value in values]
            if not frame.filled(name):
                del frame.values[name]
            message = (
                f"{frame.headers[name]!r} is 0 in {zeros:,} row(s), which in the national files "
                "means not recorded, and is left out. Write a true zero as 0.001."
            )
            frame.note("warning", "zero_not_recorded", message)
    depths = frame.peek("water_depth_m")
    negative = sum(depth < 0 for depth in depths if depth)
    positive = sum(depth > 0 for depth in depths if depth)
    if negative and positive and frame.headers["water_depth_m"] != "water_depth_m":
        frame.values["water_depth_m"] = [depth and abs(depth) for depth in depths]
        message = (
            f"{frame.headers['water_depth_m']!r} has mixed signs: {negative:,} negative and "
            f"{positive:,} positive. All are read as depths below the ground. If some are above "
            "it or are levels, give the column as water_depth_m, positive downwards."
        )
        frame.note("warning", "mixed_signs", message)
