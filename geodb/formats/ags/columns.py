"""A group's cells as typed columns, in our units. Each distinct text is parsed once."""

import math
import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import repeat
from typing import TYPE_CHECKING, Any

from geodb.catalog import Field, Row
from geodb.formats.ags.dictionary import Heading, Layout
from geodb.formats.ags.escapes import unescape
from geodb.formats.ags.rows import Block
from geodb.formats.ags.screening import make_rows
from geodb.formats.batch import Hole, Severity
from geodb.formats.numbers import (
    DateOrder,
    detect_date_order,
    detect_decimal,
    parse_number,
    read_date,
    report_number,
    widen_year,
)
from geodb.formats.units import convert, unit_factor

if TYPE_CHECKING:
    from geodb.formats.ags.document import Document

Numbers = list[float | None]

_FLAGS = {"Y": True, "YES": True, "N": False, "NO": False}
_NOT_PLAIN = re.compile(r"[^0-9. -]")
_HAS_UNIT = re.compile(r"_(m|mm|cm|pct|deg|kpa|kn|s|m3|cm3)$")
#: Databases write 0 for "not tested". Here it cannot be a result, though it is within bounds.
_NEVER_ZERO = {"water_content_pct", "finer_425um_pct", "phi_deg", "saturation_pct", "base_m"}


class Columns:
    """The rows of one block. Any method takes a heading's alternative names, the best first."""

    def __init__(self, block: Block, document: "Document") -> None:
        self.block, self.document, self.batch = block, document, document.batch
        self.name = block.name
        self.locations = [f"line {number}" for number in block.lines]
        #: The hole of each row, once known, so that findings can name it.
        self.holes: list[Hole] = []
        self.ids: list[str] = []
        self._places = {name: i for i, name in reversed(list(enumerate(block.headings)))}
        self._read = {"HEADING"}

    def __len__(self) -> int:
        return len(self.locations)

    def has(self, *names: str) -> bool:
        """Whether the block has any of these headings."""
        return any(name in self._places for name in names)

    def unit(self, name: str) -> str:
        """The unit that the file, or failing that the user, gives a heading."""
        if given := self.document.options.units.get(name):
            return given
        place, units = self._places.get(name, -1), self.block.units
        return units[place].strip("- ") if 0 <= place < len(units) else ""

    def texts(self, *names: str) -> list[str]:
        """Each row's first text under these headings, or an empty one."""
        found: list[str] | None = None
        for name in names:
            if name in self._places:
                cells = list(map(str.strip, self._cells(name)))
                if self.document.has_escapes:
                    cells = [unescape(cell) if "\\" in cell else cell for cell in cells]
                found = (
                    cells if found is None else [a or b for a, b in zip(found, cells, strict=True)]
                )
        return [""] * len(self) if found is None else found

    def numbers(
        self,
        names: Sequence[str] | str,
        column: str,
        unit: str = "",
        *,
        skips_zero: bool = False,
        expected: Sequence[str] = (),
    ) -> Numbers:
        """Each row's first number under these headings, in the unit of ``column``.

        ``unit`` applies where the file gives none. A cell that is no plain number is a finding,
        unless its kind of reading is ``expected``.
        """
        found: Numbers | None = None
        for name in [names] if isinstance(names, str) else names:
            if name in self._places:
                more = self._numbers(name, column, unit, skips_zero, expected)
                pairs = zip(found or more, more, strict=True)
                found = more if found is None else [b if a is None else a for a, b in pairs]
        return [None] * len(self) if found is None else found

    def dates(self, *names: str) -> list[date | None]:
        """Each row's date. The heading's unit, such as ``dd/mm/yyyy``, gives the order."""
        name = next((name for name in names if name in self._places), None)
        if name is None:
            return [None] * len(self)
        texts, unit = self.texts(name), self.unit(name).lower()
        if self.document.version == 3:
            texts = self._with_centuries(name, texts)
        order: DateOrder | None = detect_date_order(texts)
        if order is None and unit.startswith("mm"):
            order = "mdy"
        elif order is None and (unit.startswith("dd") or self.document.version == 3):
            order = "dmy"
        return [
            read_date(self.batch, text, name, location, order=order, hole=hole) if text else None
            for text, location, hole in zip(texts, self.locations, self._owners(), strict=False)
        ]

    def rows(self, layout: Layout) -> list[Row]:
        """Each row's values for the headings that map directly to a column, without blanks."""
        columns: dict[str, Sequence[Any]] = {
            heading.column: self.values(heading, layout.table.by_name[heading.column])
            for heading in layout.headings
            if heading.column
            and self.has(heading.name, *heading.older)
            and (self.document.is_own or not heading.is_own)
        }
        return make_rows(columns, len(self))

    def values(self, heading: Heading, field: Field) -> list[Any]:
        """A heading's cells as the kind of value that ``field`` holds, with None for blanks."""
        names = (heading.name, *heading.older)
        if field.kind == "text":
            return [text or None for text in self.texts(*names)]
        if field.kind == "date":
            return self.dates(*names)
        if field.kind == "flag":
            return [_FLAGS.get(text.upper()) for text in self.texts(*names)]
        if field.kind == "numbers":
            lists = (text.split() for text in self.texts(*names))
            return [[parse_number(text, ".").value for text in texts] or None for texts in lists]
        skips_zero = (field.low > 0 or field.name in _NEVER_ZERO) and not self.document.is_own
        is_limit = "plastic" in field.name or "liquid" in field.name
        is_density = field.name == "particle_density_g_cm3"
        expected = ("non_plastic",) if is_limit else ("assumed",) if is_density else ()
        found = self.numbers(
            names, field.name, heading.unit, skips_zero=skips_zero, expected=expected
        )
        if field.kind == "integer":
            return [value if value is None or value % 1 else int(value) for value in found]
        return found

    def report(
        self, severity: Severity, code: str, row: int, message: str, original: object = None
    ) -> None:
        """Add a finding about one row. Its original text is by default the whole row."""
        original = self.block.records[row] if original is None else original
        hole = self.holes[row] if self.holes else None
        self.batch.finding(severity, code, self.locations[row], message, original, hole)

    def skip(self, why: str, count: int = 1) -> None:
        """Count rows that hold nothing we store."""
        if count:
            self.batch.not_stored[f"AGS group {self.name} ({why})"] += count

    def unread(self) -> list[str]:
        """The headings that hold values which nothing has asked for."""
        return [name for name in self._places if name not in self._read and any(self._cells(name))]

    def _cells(self, name: str) -> list[str]:
        self._read.add(name)
        return self.block.column(self._places[name])

    def _with_centuries(self, name: str, texts: list[str]) -> list[str]:
        """The first editions of AGS wrote dd/mm/yy."""
        widened = list(map(widen_year, texts))
        if widened != texts and not self.batch.finding_counts["assumed_century"]:
            message = f"Two-digit years, as in {name}, are read as 1950 to 2049."
            self.batch.finding("info", "assumed_century", f"line {self.block.line}", message)
        return widened

    def _owners(self) -> Iterator[Hole | None]:
        return iter(self.holes) if self.holes else repeat(None)

    def _numbers(
        self, name: str, column: str, unit: str, skips_zero: bool, expected: Sequence[str]
    ) -> Numbers:
        cells = self._cells(name)
        distinct = set(cells) - {""}
        known = self._plain(distinct)
        if known is None:
            known = self._readings(name, cells, distinct, expected)
        if skips_zero and 0 in known.values():
            self._skip_zeros(name, cells, known)
        if any(known.values()) and _HAS_UNIT.search(column):
            factor = self._factor(name, column, unit)
            if factor is None:
                return [None] * len(self)
            if factor != 1:
                known = {t: v if v is None else convert(v, factor) for t, v in known.items()}
        return list(map(known.get, cells))

    def _plain(self, texts: set[str]) -> dict[str, float | None] | None:
        """The numbers of a column that holds nothing but digits with a decimal point."""
        if self.document.options.decimal == "," or _NOT_PLAIN.search("".join(texts)):
            return None
        try:
            values = list(map(float, texts))
        except ValueError:
            return None
        return dict(zip(texts, values, strict=True)) if math.isfinite(sum(values)) else None

    def _readings(
        self, name: str, cells: list[str], distinct: set[str], expected: Sequence[str]
    ) -> dict[str, float | None]:
        decimal: str | None = self.document.options.decimal or "."
        if not self.document.options.decimal and "," in "".join(distinct):
            decimal = detect_decimal(distinct) or self.document.decimal
        known: dict[str, float | None] = {}
        faults = {}
        for text in distinct:
            known[text], kind = parse_number(text, decimal)
            if kind != "exact" and kind != "blank" and kind not in expected:
                faults[text] = kind
        if faults:
            for text, location, hole in zip(cells, self.locations, self._owners(), strict=False):
                if text in faults:
                    report_number(self.batch, faults[text], text, name, location, hole)
        return known

    def _skip_zeros(self, name: str, cells: list[str], known: dict[str, float | None]) -> None:
        rows = [row for row, text in enumerate(cells) if known.get(text) == 0]
        message = f"{name} is 0 in {len(rows):,} row(s), from here on, and is read as not tested."
        self.batch.finding("info", "zero_as_blank", self.locations[rows[0]], message)
        known.update((cells[row], None) for row in rows)

    def _factor(self, name: str, column: str, default: str) -> float | None:
        unit = self.unit(name)
        if not unit:
            self.document.assumed_units[name] = default
        factor = unit_factor(unit or default, column)
        if factor is None:
            message = (
                f"{name} is in {unit[:40]!r}, which is no known unit for it, so the column is left "
                f"out. Give its unit, such as {default!r}, in the unit row."
            )
            self.batch.finding("error", "unknown_unit", f"line {self.block.line}", message, unit)
        return factor
