"""How AGS4 and AGS3 each mark the lines of a group."""

import re

from geodb.formats.ags.lines import split_header
from geodb.formats.ags.rows import DESCRIPTOR, Block, GroupReader
from geodb.formats.batch import Batch


class Ags4Reader(GroupReader):
    """Every line starts with a word that says what it is."""

    lead = ("DATA",)

    def are_data(self, firsts: list[str]) -> bool:
        return firsts.count("DATA") == len(firsts)

    def starts_record(self, line: str) -> bool:
        return DESCRIPTOR.match(line) is not None

    def examine(self, index: int) -> int:
        line = self.lines[index]
        match = DESCRIPTOR.match(line.lstrip("\0"))
        descriptor = match[1].upper() if match else None
        if descriptor == "DATA":
            fields, record, end = self.row(index)
            if fields:
                self.keep(index, fields, record)
            return end
        if descriptor == "HEADING":
            self.set_headings(index, split_header(line))
        elif descriptor == "UNIT":
            self.block.units = split_header(line)
        elif descriptor is None and line.strip('", \t'):
            message = "line starts with none of DATA, HEADING, UNIT and TYPE, and is left out."
            self.report("error", "stray_line", index, message, line)
        return index + 1


class Ags3Reader(GroupReader):
    """Headings start with a star, and any line may run on over the next."""

    def __init__(self, name: str, number: int, lines: list[str], batch: Batch) -> None:
        super().__init__(name, number, lines, batch)
        #: Continued cells: the block, the cell's place in it, and the text to add.
        self.continued: list[tuple[Block, int, str]] = []
        self.lost_line = 0

    def read(self) -> list[Block]:
        blocks = super().read()
        self._join_continued()
        return blocks

    def are_data(self, firsts: list[str]) -> bool:
        return not any(first.startswith(("<", "*")) for first in set(firsts))

    def starts_record(self, line: str) -> bool:
        return line.startswith('"') and not line.startswith('",') and line != '"'

    def examine(self, index: int) -> int:
        line = self.lines[index].lstrip(' \t"')
        if line.startswith("*") and (not self.block.headings or line.count("*") > 1):
            names, end = self._wrapped(index, "*")
            self.set_headings(index, names)
            return end
        if line[:7].upper() == "<UNITS>":
            units, end = self._wrapped(index, None)
            self.block.units = ["", *units[1:]]
            for rest in range(index + 1, end):
                if split_header(self.lines[rest])[0]:
                    message = "line is read as the rest of the units, and not as a row of data."
                    self.report("info", "wrapped_units", rest, message, self.lines[rest])
            return end
        fields, record, end = self.row(index)
        if line[:6].upper() != "<CONT>":
            if fields:
                self.keep(index, fields, record)
            else:
                self.lost_line = self.number + index
        elif fields and self.block.lines and self.block.lines[-1] > self.lost_line:
            first = len(self.block.cells) - len(fields)
            self.continued += [(self.block, first + i, t) for i, t in enumerate(fields) if i and t]
            self.block.records[-1] += record
        elif fields:
            message = "line continues no usable row and is left out."
            self.report("error", "stray_line", index, message, record)
        return end

    def _wrapped(self, index: int, mark: str | None) -> tuple[list[str], int]:
        """Headings or units, which run on over lines with or without a closing comma."""
        fields: list[str] = []
        while True:
            line = self.lines[index].strip()
            fields += split_header(line.removesuffix(","))
            index += 1
            following = self.lines[index].strip() if index < len(self.lines) else ""
            if mark:
                is_more = following.lstrip('"').startswith(mark)
            else:
                room = len(self.block.headings) - len(fields)
                count = len(split_header(following.removesuffix(",")))
                is_more = bool(following) and count <= room
            if not is_more:
                return fields, index

    def _join_continued(self) -> None:
        """Some programs break a text in mid-word; others break it at a space, which they drop."""
        if not self.continued:
            return
        keeps_spaces = any(b.cells[i][-1:] == " " or t[0] == " " for b, i, t in self.continued)
        words = set() if keeps_spaces else set(re.findall(r"\w+", " ".join(self.lines).lower()))
        for block, place, text in self.continued:
            before = block.cells[place]
            if not keeps_spaces and " " in before and text[0].isalpha():
                word = re.split(r"\W", before[-40:])[-1] + re.split(r"\W", text)[0]
                if word.lower() not in words or before[-1] in ".,;:)":
                    text = " " + text
            block.cells[place] = before + text
