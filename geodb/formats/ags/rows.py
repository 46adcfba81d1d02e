"""The rows of one group, with what is damaged mended or reported."""

import re
from dataclasses import dataclass, field

from geodb.formats.ags.lines import is_open, split_loosely, split_strictly
from geodb.formats.batch import Batch, Severity

DESCRIPTOR = re.compile(r'[ \t]*"?(DATA|HEADING|UNIT|TYPE)"? ?(?:,|$)', re.IGNORECASE)
#: A run of NUL bytes this long is a lost piece of the file, not a stray character.
_GAP = re.compile("\0{16,}")
_MOST_LINES_A_RECORD = 200
_LONGEST_RUN = 1024


@dataclass(slots=True)
class Block:
    """Rows under one line of headings. ``cells`` holds them end to end."""

    name: str
    line: int
    headings: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    cells: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    #: Each row's text, by which repeated rows are found.
    records: list[str] = field(default_factory=list)

    def column(self, index: int) -> list[str]:
        """Every row's cell under one heading."""
        return self.cells[index :: len(self.headings)]


class GroupReader:
    """One group's lines. Sound rows take a fast path; the others are examined one by one."""

    #: The fields before the first heading's.
    lead: tuple[str, ...] = ()

    def __init__(self, name: str, number: int, lines: list[str], batch: Batch) -> None:
        self.number, self.lines, self.batch = number, lines, batch
        self.block = Block(name, number)
        self.blocks = [self.block]
        self.is_after_gap = False

    def read(self) -> list[Block]:
        index, run = 0, 1
        while index < len(self.lines):
            if taken := self._take_sound(index, run):
                index, run = index + taken, min(run * 4, _LONGEST_RUN)
            elif run > 1:
                run //= 4
            else:
                index = self.examine(index) if self.lines[index].strip(", \t\0") else index + 1
        return [block for block in self.blocks if block.lines]

    def _take_sound(self, index: int, run: int) -> int:
        """Take a run of lines if every one is a plainly quoted row, and return how many."""
        block, lines = self.block, self.lines[index : index + run]
        text, width = "\n".join(lines), len(block.headings)
        if not (text[:1] == text[-1:] == '"' and text.count('"') == 2 * width * len(lines)):
            return 0
        # Each line break becomes a cell of its own, which shows whether the rows are aligned.
        cells = text[1:-1].replace('"\n"', '","\n","').split('","')
        breaks = cells[width :: width + 1]
        if len(cells) != (width + 1) * len(lines) - 1 or breaks.count("\n") != len(lines) - 1:
            return 0
        del cells[width :: width + 1]
        if "\0" in text or not self.are_data(cells[::width]):
            return 0
        block.cells += cells
        block.lines += range(self.number + index, self.number + index + len(lines))
        block.records += lines
        return len(lines)

    def are_data(self, firsts: list[str]) -> bool:
        """Whether the rows with these first fields are all rows of data."""
        raise NotImplementedError

    def examine(self, index: int) -> int:
        """Read the record that starts on this line, and return the index of the next."""
        raise NotImplementedError

    def starts_record(self, line: str) -> bool:
        """Whether a line cannot be the rest of a field that the line before left open."""
        raise NotImplementedError

    def report(self, severity: Severity, code: str, index: int, message: str, text: str) -> None:
        message = f"This {self.block.name} {message}"
        self.batch.finding(severity, code, f"line {self.number + index}", message, text)

    def set_headings(self, index: int, names: list[str]) -> None:
        while names and not names[-1]:
            names.pop()
        if self.block.headings:
            self.block = Block(self.block.name, self.number + index)
            self.blocks.append(self.block)
        self.block.headings = [name.lstrip("*?").upper() for name in names]

    def keep(self, index: int, fields: list[str], record: str) -> None:
        self.block.cells += fields
        self.block.lines.append(self.number + index)
        self.block.records.append(record)

    def row(self, index: int) -> tuple[list[str] | None, str, int]:
        """The fields of a data record if they can be told, its text, and the next line's index."""
        if not self.block.headings:
            message = "group has no headings, so its rows are left out. Add the line of headings."
            self.report("error", "missing_headings", index, message, self.lines[index])
            return None, "", len(self.lines)
        record, end = self._joined(index)
        if "\0" in record:
            return self._damaged(index, record), record, end
        if self.is_after_gap:
            message = (
                f"group's last {len(self.lines) - index:,} lines follow a lost piece of the file, "
                "do not fit its headings and are left out. Get an undamaged copy."
            )
            if len(split_strictly(record) or ()) != len(self.block.headings):
                self.report("error", "damaged_file", index, message, record)
                return None, record, len(self.lines)
        return self._fields(index, record), record, end

    def _joined(self, index: int) -> tuple[str, int]:
        """Take in the lines over which a field is broken or a row is wrapped."""
        record, end = self.lines[index].strip(" \t\0"), index + 1
        width = len(self.block.headings)
        while end < min(len(self.lines), index + _MOST_LINES_A_RECORD):
            following = self.lines[end].rstrip()
            is_wrapped = record.endswith('",') and not is_open(record)
            if is_wrapped and len(split_strictly(record + following) or ()) == width:
                if not following or DESCRIPTOR.match(following):
                    break
                record += following
            elif is_open(record) and not self.starts_record(following):
                record += "\n" + following
            else:
                break
            end += 1
        return record.rstrip(), end

    def _damaged(self, index: int, record: str) -> list[str] | None:
        """Keep the fields that end before the first NUL byte."""
        self.is_after_gap = self.is_after_gap or _GAP.search(record) is not None
        width = len(self.block.headings)
        fields = split_strictly(record.replace("\0", "\ufffd"))
        if _GAP.search(record) or fields is None or len(fields) != width:
            fields = next(split_loosely(record.partition("\0")[0] + "?"))[:-1][:width]
        message = "row holds NUL bytes, and what they damaged is left out. Get an undamaged copy."
        self.report("error", "damaged_file", index, message, re.sub("\0+", "<NUL>", record))
        return fields + [""] * (width - len(fields)) if len(fields) > len(self.lead) else None

    def _fields(self, index: int, record: str) -> list[str] | None:
        width = len(self.block.headings)
        fields = split_strictly(record)
        if fields is not None and len(fields) >= width and not "".join(fields[width:]).strip():
            return fields[:width]
        if fields is None:
            fields = next((f for f in split_loosely(record) if len(f) == width), None)
            if fields is not None:
                message = "row has a missing or unescaped quote. Its fields could be told apart."
                self.report("info", "repaired_quotes", index, message, record)
                return fields
            message = "row is left out, as its quotes leave its fields unclear. Correct them."
            self.report("error", "unreadable_row", index, message, record)
            return None
        lead = len(self.lead)
        counts = f"row has {len(fields) - lead} fields for {width - lead} headings"
        if len(fields) > width or len(fields) < lead + 2:
            self.report("error", "ragged_row", index, f"{counts} and is left out. Mend it.", record)
            return None
        message = f"{counts}; the last are taken as blank. Check that no value has shifted."
        self.report("warning", "ragged_row", index, message, record)
        return fields + [""] * (width - len(fields))
