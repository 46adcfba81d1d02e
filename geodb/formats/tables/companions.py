"""Columns that only qualify another: its unit, its hemisphere or its datum."""

import re

from geodb.formats.tables.columns import Column
from geodb.formats.tables.feet import LENGTHS
from geodb.formats.tables.headings import Heading, understand
from geodb.formats.tables.sheet import as_text
from geodb.formats.tables.vocabulary import COLUMNS, factor, fold

_UNIT = re.compile(r"(.*?)[ _]*(?:units?(?: of measure)?|uom|単位|단위|einheit)")
_HEMISPHERES = {"lon": ("W", {"E", "W"}), "lat": ("S", {"N", "S"})}
_DATUM = re.compile(r"nad ?(?:27|83)|wgs ?84|jgd ?20\d\d|tokyo|旧?日本測地系|世界測地系|ed ?50")


def apply_companions(columns: list[Column]) -> None:
    """Pass what such columns say to the columns that they are about, and take them out."""
    for column in [c for c in columns if c.name in _HEMISPHERES]:
        _datum_from_header(column, columns)
    known = [column for column in columns if column.heading]
    for before, column in list(zip([None, *columns], columns, strict=False)):
        if column.heading or column.is_mapped:
            continue
        if _gives_units(column, known) or (before and _gives_hemisphere(column, before, known)):
            columns[:] = [other for other in columns if other is not column]
        elif "datum" in fold(column.header) and all(map(_DATUM.fullmatch, _words(column))):
            column.heading = Heading("geodetic_datum")


def _words(column: Column) -> set[str]:
    return {fold(as_text(cell)) for cell in set(column.cells)} - {""}


def _gives_units(column: Column, columns: list[Column]) -> bool:
    """``Depth unit`` is about the depths, and a plain ``Units`` about all that it fits."""
    match = _UNIT.fullmatch(fold(column.header))
    if not match or not _words(column):
        return False
    named, units = understand(match[1]), _words(column)
    names = {named.name} if named else LENGTHS if not match[1] else set()
    if "depth_m" in names:
        names = names | (LENGTHS - {"elevation_m", "water_elevation_m"})
    is_used = False
    for other in columns:
        if not other.heading or other.heading.units or COLUMNS.get(other.name) != "number":
            continue
        if other.name not in names or not all(factor(unit, other.name) for unit in units):
            continue
        is_used = True
        other.heading = other.heading._replace(units=(min(units),))
        if len(units) > 1:
            pairs = zip(map(as_text, other.cells), map(as_text, column.cells), strict=True)
            other.cells = [value and f"{value} {unit or '(no unit)'}" for value, unit in pairs]
    return is_used


def _gives_hemisphere(column: Column, before: Column, columns: list[Column]) -> bool:
    """A column of N and S, or of E and W, to the right of its angle."""
    axis = before.name[:3]
    angle = next((other for other in columns if other.name == axis), None)
    if angle is None or axis not in _HEMISPHERES:
        return False
    negative, letters = _HEMISPHERES[axis]
    if not {word.upper() for word in _words(column)} <= letters:
        return False
    for row, letter in enumerate(column.cells):
        text = as_text(angle.cells[row])
        if as_text(letter).upper() == negative and text[:1].isdigit():
            angle.cells[row] = f"-{text}"
    return True


def _datum_from_header(column: Column, columns: list[Column]) -> None:
    """``Latitude (NAD27)`` names a datum, not a unit."""
    assert column.heading
    units = column.heading.units
    datum = next((unit for unit in units if _DATUM.fullmatch(unit.rstrip("?"))), None)
    if datum is None:
        return
    others = tuple(unit.rstrip("?") for unit in units if unit != datum)
    column.heading = column.heading._replace(units=others)
    if not any(other.name == "geodetic_datum" for other in columns):
        cells = [datum.rstrip("?")] * len(column.cells)
        columns.append(Column(column.header, Heading("geodetic_datum"), list(cells)))
