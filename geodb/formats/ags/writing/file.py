"""An AGS4 file being written. Rows wait on disk until every column's type is known."""

import csv
import pickle
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from geodb.catalog import Row
from geodb.formats.ags.dictionary import DAY, Heading
from geodb.formats.ags.escapes import escape
from geodb.formats.ags.writing import cells
from geodb.formats.ags.writing.groups import DESCRIPTIONS, GROUPS, OWN_GROUPS, TYPES
from geodb.formats.units import unit_factor

_CODES = {h.name for group in GROUPS.values() for h in group.headings if h.is_code}


def mapped(group: str, row: Row) -> Row:
    """A stored row's values under the group's headings, in their units."""
    values = {}
    for heading in GROUPS[group].headings:
        if (value := row.get(heading.column)) is None:
            continue
        if heading.unit == DAY:
            value = cells.day(row, heading.column)
        elif isinstance(value, float) and heading.unit:
            value /= unit_factor(heading.unit, heading.column) or 1
        values[heading.name] = value
    return values


class File(ExitStack):
    """Rows of any group may be added in any order, but a hole's rows between two `next_holes`."""

    def __init__(self, path: Path, is_unicode: bool) -> None:
        super().__init__()
        self._path, self._is_unicode = path, is_unicode
        self._spools: dict[str, IO[bytes]] = {}
        self._used: dict[str, set[str]] = defaultdict(set)
        # Types go by heading, not by group, so that a key reads the same in parent and child.
        self._decimals: dict[str, int] = {}
        self._flags: set[str] = set()
        self._texts: set[str] = set()
        self._codes: dict[tuple[str, str], str] = {}
        self._keys: Counter[tuple[Any, ...]] = Counter()
        self._repeats: Counter[str] = Counter()
        self._has_escapes = False
        #: Sample identifiers in use, and how many names had to be changed to be unique.
        self.sample_ids: set[str] = set()
        self.renamed: Counter[str] = Counter()

    def add(self, group: str, row: Row | None = None, /, **values: Any) -> None:
        """Add a row by its headings. One that repeats a key gets a number as a further key."""
        values = (row or {}) | values
        values = {name: self._kept(name, v) for name, v in values.items() if v not in (None, "")}
        key = (group, *(cells.cell(values.get(name), "U") for name in GROUPS[group].keys))
        self._keys[key] += 1
        if self._keys[key] > 1:
            self._repeats[group] += 1
            values[f"{group}_SEQ"] = str(self._keys[key])
        self._store(group, values)

    def next_holes(self) -> None:
        """Forget the keys so far: rows of other holes cannot repeat them."""
        self._keys.clear()

    def explain(self, heading: str, code: str, meaning: str) -> str:
        """Give an abbreviation its meaning, and return it."""
        self._codes[heading, code] = meaning
        return code

    def finish(self) -> None:
        """Add the groups that describe the others, and write the file."""
        self._define()
        with self._path.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.writer(stream, quoting=csv.QUOTE_ALL)
            for group in filter(self._spools.__contains__, GROUPS):
                writer.writerows(self._lines(group))
                stream.write("\r\n")

    def notes(self) -> list[str]:
        """What the rules of AGS4 made us change."""
        notes = [
            f"{count:,} {group} row(s) repeat another's key, so {group}_SEQ numbers them. "
            "Other programs may keep only one of each."
            for group, count in self._repeats.items()
        ]
        notes += [
            f"{count:,} {kind}(s) could not be told from another, so their keys end like "
            "'(geodb 2)'. geodb takes that off again."
            for kind, count in self.renamed.items()
        ]
        if self._is_unicode:
            notes.append("The file is UTF-8. AGS4 asks for ASCII, so a strict checker may object.")
        if self._has_escapes and self._is_unicode:
            notes.append("AGS4 allows no line break in a text, so one is written as \\u000a.")
        elif self._has_escapes:
            notes.append(
                "AGS4 allows only ASCII on one line, so other characters are written like \\u7802. "
                "geodb reads them back; other programs show them as written. For real text, in "
                "UTF-8, add --unicode."
            )
        return notes

    def _kept(self, name: str, value: Any) -> Any:
        if isinstance(value, list):
            return " ".join(map(cells.number, value))
        if isinstance(value, str):
            text = escape(value, self._is_unicode)
            text = cells.code(text) if name in _CODES else text
            self._texts.add(name)
            self._has_escapes |= text != value
            for part in text.split("+") if name in _CODES else ():
                self._codes.setdefault((name, part), f"{part} (as logged)")
            return text
        if isinstance(value, bool):
            self._flags.add(name)
        elif isinstance(value, int | float):
            self._decimals[name] = max(self._decimals.get(name, 0), cells.decimals(value))
        return value

    def _store(self, group: str, values: Row) -> None:
        if group not in self._spools:
            spool = tempfile.TemporaryFile(dir=self._path.parent)  # noqa: SIM115
            self._spools[group] = self.enter_context(spool)
        self._used[group].update(values)
        pickle.dump(values, self._spools[group])

    def _headings(self, group: str) -> list[Heading]:
        keys, headings, _ = GROUPS[group]
        headings = (*headings, Heading(f"{group}_SEQ", is_own=True))
        return [h for h in headings if h.name in keys or h.name in self._used[group]]

    def _type(self, heading: Heading) -> str:
        name = heading.name
        return TYPES.get(name) or cells.data_type(
            heading, self._decimals.get(name), name in self._flags, name in self._texts
        )

    def _lines(self, group: str) -> Iterator[list[str]]:
        headings = self._headings(group)
        columns = [(heading.name, self._type(heading)) for heading in headings]
        yield ["GROUP", group]
        yield ["HEADING", *(name for name, _ in columns)]
        yield ["UNIT", *(heading.unit for heading in headings)]
        yield ["TYPE", *(kind for _, kind in columns)]
        spool = self._spools[group]
        spool.seek(0)
        while spool.peek(1):  # type: ignore[attr-defined]
            values = pickle.load(spool)
            yield ["DATA", *(cells.cell(values.get(name), kind) for name, kind in columns)]

    def _define(self) -> None:
        for group in list(self._spools):
            self._define_headings(group)
        if not self._codes:  # The group ABBR is required once any heading could hold a code.
            self.explain("DICT_TYPE", "HEADING", "Heading")
        for (name, code), meaning in self._codes.items():
            self._store("ABBR", {"ABBR_HDNG": name, "ABBR_CODE": code, "ABBR_DESC": meaning})
        headings = [heading for group in self._spools for heading in self._headings(group)]
        for unit in sorted({"m", *(heading.unit for heading in headings)} - {""}):
            self.add("UNIT", UNIT_UNIT=unit, UNIT_DESC=cells.UNIT_NAMES[unit])
        for kind in sorted(set(map(self._type, headings))):
            self.add("TYPE", TYPE_TYPE=kind, TYPE_DESC=cells.type_name(kind))

    def _define_headings(self, group: str) -> None:
        keys, _, table = GROUPS[group]
        if group in OWN_GROUPS:
            parent, description = OWN_GROUPS[group]
            kind = self.explain("DICT_TYPE", "GROUP", "Group")
            self.add(
                "DICT", DICT_TYPE=kind, DICT_GRP=group, DICT_DESC=description, DICT_PGRP=parent
            )
        for heading in filter(lambda heading: heading.is_own, self._headings(group)):
            is_key = heading.name in (*keys, f"{group}_SEQ")
            description = DESCRIPTIONS.get(heading.name, "Number of a row that repeats a key")
            if table and heading.column:
                description = f"{heading.column}: {table.by_name[heading.column].comment}"
            status = "KEY" if is_key else "OTHER"
            self.add(
                "DICT",
                DICT_TYPE=self.explain("DICT_TYPE", "HEADING", "Heading"),
                DICT_GRP=group,
                DICT_HDNG=heading.name,
                DICT_STAT=self.explain("DICT_STAT", status, f"{status.title()} field"),
                DICT_DTYP=self._type(heading),
                DICT_DESC=cells.plain(description),
                DICT_UNIT=heading.unit,
            )
