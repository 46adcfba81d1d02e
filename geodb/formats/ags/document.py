"""An AGS file's groups as columns, tied to the holes and samples that their keys name."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from datetime import date
from functools import cached_property
from itertools import repeat
from pathlib import PurePosixPath
from typing import Any, cast

from geodb.catalog import SAMPLE, Field, Row
from geodb.formats.ags.dictionary import LAYOUTS, PRODUCER, Heading, Layout
from geodb.formats.ags.escapes import unescape
from geodb.formats.ags.rows import Block
from geodb.formats.ags.syntax import parse
from geodb.formats.batch import Batch, Hole, Sample, Severity
from geodb.formats.columnar import as_columns, as_rows
from geodb.formats.numbers import (
    DateOrder,
    detect_date_order,
    detect_decimal,
    parse_number,
    read_date,
    report_number,
    widen_year,
)
from geodb.formats.options import ReadOptions
from geodb.formats.units import convert, unit_factor
from geodb.formats.validation import screen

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
        return as_rows(columns, len(self))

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


#: A sample, with the name and depth of one of its specimens.
Specimen = tuple[Sample, str | None, float | None]

HOLE_ID = ("LOCA_ID", "HOLE_ID")


def _sample_keys(group: Columns) -> list[tuple[Hole, float | None, str, str, str]]:
    tops = group.numbers("SAMP_TOP", "top_m", "m")
    names, kinds, ids = map(group.texts, ("SAMP_REF", "SAMP_TYPE", "SAMP_ID"))
    return list(zip(group.holes, tops, names, kinds, ids, strict=True))


def _identity(top: float | None, name: str, kind: str, ags_id: str) -> Row:
    values: Row = {} if top is None else {"top_m": top}
    for column, text in (("name", name), ("sample_type", kind), ("ags_id", ags_id)):
        if text:
            values[column] = text
    return values


def _keep(block: Block, rows: list[int]) -> None:
    width = len(block.headings)
    block.cells = [cell for row in rows for cell in block.cells[row * width : (row + 1) * width]]
    block.lines = [block.lines[row] for row in rows]
    block.records = [block.records[row] for row in rows]


class Document:
    """One file being read into a batch."""

    def __init__(
        self,
        name: str,
        text: str,
        version: int,
        wanted: Container[str],
        options: ReadOptions,
        batch: Batch,
    ) -> None:
        self.text, self.version, self.options = text, version, options
        self.batch = batch
        self.is_own = self.has_escapes = self.lists_holes = False
        #: Headings for which the file gives no unit, with the standard one that was taken.
        self.assumed_units: dict[str, str] = {}
        #: Headings of stored groups whose values have no place in our tables.
        self.unread_headings: set[str] = set()
        self.holes: dict[str, Hole] = {}
        self._samples: dict[tuple[object, ...], Sample] = {}
        self._blocks: dict[str, list[Block]] = defaultdict(list)
        for block in parse(text, version, wanted, self.batch):
            self._blocks[block.name].append(block)
        self.is_own = self._first("TRAN", "TRAN_PROD").startswith(f"{PRODUCER} ")
        self.has_escapes = self.is_own and "\\" in text
        reference, title = self._first("PROJ", "PROJ_ID"), self._first("PROJ", "PROJ_NAME")
        self.job = reference or title or None
        self.project = self.job or PurePosixPath(name.replace("\\", "/")).stem or "AGS"
        if title:
            self.batch.project_titles[self.project] = title

    def groups(self, *names: str) -> Iterator[Columns]:
        """Yield the blocks of these groups, under any of their names, with each row's hole."""
        for name in names:
            for alias in (name, *(LAYOUTS[name].older if name in LAYOUTS else ())):
                seen: dict[tuple[str, ...], set[str]] = defaultdict(set)
                for block in self._blocks.pop(alias, ()):
                    self._drop_repeats(block, seen[tuple(block.headings)])
                    if group := self._with_holes(block):
                        yield group
                        self.unread_headings.update(group.unread())

    def narrow(self, name: str, heading: str) -> None:
        """Keep only the rows with this heading filled, so that the rest add no hole or sample."""
        for block in self._blocks.get(name, ()):
            group = Columns(block, self)
            kept = [row for row, text in enumerate(group.texts(heading)) if text]
            group.skip(f"no {heading}", len(group) - len(kept))
            _keep(block, kept)

    def list_samples(self, group: Columns, rows: list[Row]) -> None:
        """Add the samples of the group SAMP, each with its row of further values."""
        keys, listed = _sample_keys(group), self.batch.samples
        whole = [_identity(*key[1:]) | row for key, row in zip(keys, rows, strict=True)]
        suspects, columns = screen(SAMPLE, as_columns(whole), len(whole))
        sound = as_rows(columns, len(whole))
        for row, (key, location) in enumerate(zip(keys, group.locations, strict=True)):
            place = key[0], key[1:4]
            if row in suspects or place in listed:
                self._samples[key] = self._sample(location, rows[row], *key)
            else:
                self._samples[key] = listed[place] = Sample(key[0], location, sound[row])

    def samples(self, group: Columns) -> list[Sample]:
        """Each row's sample. A test may leave out its SAMP_ID."""
        keys, known = _sample_keys(group), self._samples
        found = list(map(known.get, keys))
        if None not in found:
            return cast("list[Sample]", found)
        for row, key in enumerate(keys):
            if key not in known:
                known[key] = self._sample(group.locations[row], {}, *key)
        return list(map(known.__getitem__, keys))

    def owners(self, group: Columns) -> Sequence[Hole | Sample]:
        """Each row's hole, or its sample where an export ties a test on site to one."""
        if not self.is_own:
            return group.holes
        return [
            self._sample(location, {}, *key) if key[1] is not None or any(key[2:]) else key[0]
            for location, key in zip(group.locations, _sample_keys(group), strict=True)
        ]

    def specimens(self, group: Columns) -> list[Specimen]:
        """Each row's specimen, by which the rows of one test are told from another's."""
        names = [name or None for name in group.texts("SPEC_REF")]
        depths = group.numbers("SPEC_DPTH", "depth_m", "m")
        samples = self.samples(group)
        if 0 in depths and not self.is_own:  # a database's blank, unless the sample starts there
            tops = (sample.values.get("top_m") for sample in samples)
            depths = [d or (None if top else d) for d, top in zip(depths, tops, strict=True)]
        return list(zip(samples, names, depths, strict=True))

    def meaning(self, heading: str, code: str) -> str:
        """What the file's list of abbreviations says a code means, or else the code."""
        return self._abbreviations.get((heading, code)) or code

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark that the file's numbers overwhelmingly use, if any."""
        points = len(re.findall(r'"\d+\.\d+"', self.text))
        commas = len(re.findall(r'"\d+,(?:\d\d?|\d{4,})"', self.text))
        return "." if points > 1 + 5 * commas else "," if commas > points else None

    @cached_property
    def _abbreviations(self) -> dict[tuple[str, str], str]:
        meanings: dict[tuple[str, str], str] = {}
        for block in self._blocks.get("ABBR", ()):
            group = Columns(block, self)
            keys = zip(group.texts("ABBR_HDNG"), group.texts("ABBR_CODE"), strict=True)
            meanings.update(zip(keys, group.texts("ABBR_DESC"), strict=True))
        return meanings

    def _first(self, name: str, heading: str) -> str:
        texts = (
            text for b in self._blocks.get(name, ()) for text in Columns(b, self).texts(heading)
        )
        return next((text for text in texts if any(map(str.isalnum, text))), "")

    def _sample(
        self,
        location: str,
        values: Row,
        hole: Hole,
        top: float | None,
        name: str,
        kind: str,
        ags_id: str,
    ) -> Sample:
        key: tuple[object, ...] = (top, name, kind)
        first = self.batch.samples.get((hole, key))
        if first and ags_id and first.values.get("ags_id", "" if self.is_own else ags_id) != ags_id:
            key += (ags_id,)
        values = _identity(top, name, kind, ags_id) | values
        return self.batch.sample(hole, location, key=key, **values)

    def _with_holes(self, block: Block) -> Columns | None:
        group = Columns(block, self)
        if not group.has(*HOLE_ID):
            message = (
                f"The group {block.name} has no {HOLE_ID[self.version == 3]}, so its "
                f"{len(group):,} row(s) are left out. Add the heading."
            )
            self.batch.finding("error", "missing_headings", f"line {block.line}", message)
            return None
        self._check_headings(block)
        names = group.texts(*HOLE_ID)
        if "" in names:
            self._drop(
                block, lambda row: not names[row], "error", "incomplete_row", "names no hole"
            )
            group = Columns(block, self)
            names = group.texts(*HOLE_ID)
        if not self.holes.keys() >= set(names):
            for name, location in zip(names, group.locations, strict=True):
                if name not in self.holes:
                    self.holes[name] = self._hole(name, location, group)
        group.ids, group.holes = names, list(map(self.holes.__getitem__, names))
        return group

    def _hole(self, name: str, location: str, group: Columns) -> Hole:
        hole = self.batch.borehole(name, location, project=self.project, job=self.job)
        if group.name in ("LOCA", "HOLE"):
            self.lists_holes = True
        elif self.lists_holes:
            message = (
                f"{group.name} names the hole {name[:80]!r}, which the file does not list. It is "
                "loaded without a position. Check its spelling."
            )
            self.batch.finding("warning", "unlisted_hole", location, message, name, hole)
        return hole

    def _check_headings(self, block: Block) -> None:
        location = f"line {block.line}"
        for name in (name for name, times in Counter(block.headings).items() if name and times > 1):
            message = f"{block.name} has {name[:40]} twice; the first is read. Remove one."
            self.batch.finding("warning", "repeated_heading", location, message)
        if any(block.units[1:]) and len(block.units) < len(block.headings):
            message = (
                f"{block.name} has fewer units than headings; they are matched from the left. "
                "Check that none has shifted."
            )
            self.batch.finding("warning", "ragged_row", location, message, ",".join(block.units))

    def _drop_repeats(self, block: Block, seen: set[str]) -> None:
        records = block.records
        if not seen:
            seen.update(records)
            if len(seen) == len(records):
                return
            seen.clear()

        def is_repeat(row: int) -> bool:
            was_seen = records[row] in seen
            seen.add(records[row])
            return was_seen

        self._drop(block, is_repeat, "info", "repeated_row", "repeats an earlier one exactly")

    def _drop(
        self,
        block: Block,
        is_dropped: Callable[[int], bool],
        severity: Severity,
        code: str,
        why: str,
    ) -> None:
        kept = []
        for row, record in enumerate(block.records):
            if not is_dropped(row):
                kept.append(row)
                continue
            location = f"line {block.lines[row]}"
            if record.removeprefix('"DATA"').strip('", '):
                message = f"This {block.name} row {why} and is left out."
                self.batch.finding(severity, code, location, message, record)
            else:
                self.batch.finding(
                    "info", "blank_row", location, f"This {block.name} row is blank."
                )
        _keep(block, kept)
