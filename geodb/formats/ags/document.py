"""An AGS file's groups, tied to the holes and samples that their keys name."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from functools import cached_property
from pathlib import PurePosixPath
from typing import cast

from geodb.catalog import SAMPLE, Row
from geodb.formats.ags.columns import Columns
from geodb.formats.ags.dictionary import LAYOUTS, PRODUCER
from geodb.formats.ags.rows import Block
from geodb.formats.ags.screening import find_suspects
from geodb.formats.ags.syntax import parse
from geodb.formats.batch import Batch, Hole, Sample, Severity
from geodb.formats.options import ReadOptions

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
        suspects = find_suspects(SAMPLE, whole)
        for row, (key, location) in enumerate(zip(keys, group.locations, strict=True)):
            place = key[0], key[1:4]
            if row in suspects or place in listed:
                self._samples[key] = self._sample(location, rows[row], *key)
            else:
                self._samples[key] = listed[place] = Sample(key[0], location, whole[row])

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
