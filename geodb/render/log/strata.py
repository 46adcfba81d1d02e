"""The left of a log sheet: depth scale, soil column, descriptions, samples and water."""

import math
from dataclasses import dataclass, replace
from typing import Any

from geodb.analysis.log import BoreholeLog
from geodb.catalog import Row
from geodb.render.palette import ACCENT, INK, MUTED, WATER
from geodb.render.sheet import SMALL, Key, Sheet, line_height, marker_key, spread
from geodb.render.sheet_soil import draw_soil
from geodb.render.typeset import printable, text_mm, wrap
from geodb.text import fixed, listing, tr

LEFT = 8.0
_COLUMN, _COLUMN_WIDTH = LEFT + 6.5, 7.0
_DEPTH, _LEVEL, _TEXT = LEFT + 16, LEFT + 24, LEFT + 33
_MARKS_WIDTH = 5.0
_PADDING = 0.9
_NAME_LENGTH = 48
_DESIGN_WATER: dict[str, Any] = {"marker": "v", "ms": 4.5, "color": WATER, "mew": 0.6}
_OTHER_WATER = _DESIGN_WATER | {"ms": 3.5, "mfc": "white"}


@dataclass(frozen=True)
class Window:
    """The depths that one page shows, and where they lie on it."""

    top_m: float
    base_m: float
    mm_per_m: float
    top: float
    height: float

    def y(self, depth_m: float) -> float:
        """Where a depth lies on the page; one outside the window is moved to its edge."""
        return self.top + (min(max(depth_m, self.top_m), self.base_m) - self.top_m) * self.mm_per_m

    def holds(self, depth_m: float | None) -> bool:
        """Whether a point belongs on this page. One on a page break goes with the page above."""
        if depth_m is None:
            return False
        return self.top_m < depth_m <= self.base_m or depth_m == self.top_m == 0


@dataclass(frozen=True)
class Entry:
    """The wrapped words of one layer, or of one sample."""

    top_m: float
    base_m: float
    base_elevation_m: float | None
    name: list[str]
    details: list[str]
    is_sample: bool = False

    @property
    def height(self) -> float:
        return max(1, len(self.name) + len(self.details)) * line_height(SMALL) + _PADDING


def describe_layers(log: BoreholeLog, right: float, max_height: float) -> list[Entry]:
    """An entry for each layer and each gap between layers; without layers, for each sample."""
    width = right - _MARKS_WIDTH - _TEXT - 2
    limit = int((max_height - _PADDING) / line_height(SMALL))
    if not log.strata:
        placed = (sample for sample in log.samples if sample["top_m"] is not None)
        return [
            _sample_entry(sample, width)
            for sample in sorted(placed, key=lambda sample: sample["top_m"])
        ]
    entries: list[Entry] = []
    reached = 0.0
    for layer in log.strata:
        if layer["top_m"] > reached + 0.005:
            gap = [tr("Not logged")]
            entries.append(Entry(reached, layer["top_m"], layer["top_elevation_m"], [], gap))
        name, details = _words_of(layer, layer["top_m"] < reached - 0.005)
        heading = wrap(name, SMALL, width, bold=True)
        lines = wrap(details, SMALL, width, most_lines=limit - len(heading))
        entries.append(
            Entry(layer["top_m"], layer["base_m"], layer["base_elevation_m"], heading, lines)
        )
        reached = max(reached, layer["base_m"])
    return entries


def continued(entry: Entry) -> Entry:
    """The entry as it is repeated on a later page."""
    start = [] if entry.name else entry.details[:1]
    return replace(entry, details=[*start, tr("(continued)")])


def cell_bases(entries: list[Entry], window: Window) -> list[float]:
    """Where each entry's cell ends: at the layer's base, or as near as the words allow."""
    bases = [window.y(entry.base_m) for entry in entries]
    heights = [entry.height for entry in entries]
    return spread(bases, heights[1:], window.top + sum(heights[:1]), window.top + window.height)


def draw_strata(
    sheet: Sheet, log: BoreholeLog, entries: list[Entry], window: Window, right: float
) -> None:
    """Draw everything left of ``right`` in the body of one page."""
    _draw_titles(sheet, window, right)
    _draw_scale(sheet, window)
    spans = ((s["soil_group"], window.y(s["top_m"]), window.y(s["base_m"])) for s in log.strata)
    draw_soil(sheet, ((g, (_COLUMN, a, _COLUMN_WIDTH, b - a)) for g, a, b in spans if b > a))
    written = _draw_entries(sheet, entries, window, right - _MARKS_WIDTH)
    end = log.hole["end_m"]
    if log.strata and window.holds(end):
        y = max(written, window.y(end)) + 2
        if y + 1.5 < window.top + window.height:
            sheet.text(_TEXT + 1, y, tr("End of log at {:.2f} m", end), colour=MUTED)
    for sample in log.samples:
        if sample["top_m"] is not None:
            top, base = window.y(sample["top_m"]), window.y(sample["base_m"] or sample["top_m"])
            if base > top or window.holds(sample["top_m"]):
                _draw_sample(sheet, right - 3.9, top, max(base - top, 0.5))
    design = log.design_reading
    for reading in sorted(log.water, key=lambda row: row is design):
        if reading["depth_m"] is not None and window.holds(max(reading["depth_m"], 0)):
            style = _DESIGN_WATER if reading is design else _OTHER_WATER
            sheet.marks([right - 1.6], [window.y(reading["depth_m"]) - 0.7], **style)


def strata_keys(log: BoreholeLog) -> list[Key]:
    """Keys for the samples and water readings that the hole has."""
    keys = []
    if log.samples:
        keys.append(Key(tr("Sample"), lambda sheet, x, y: _draw_sample(sheet, x + 1, y - 1, 2)))
    if log.design_reading:
        keys.append(marker_key(tr("Design water level"), **_DESIGN_WATER))
    if any(row["depth_m"] not in (None, log.hole["water_depth_m"]) for row in log.water):
        keys.append(marker_key(tr("Other reading"), **_OTHER_WATER))
    return keys


def _words_of(layer: Row, is_overlapping: bool) -> tuple[str, str]:
    """A short name to print in bold, and the rest. An AGS file's name is a whole description."""
    group = tr(layer["soil_group"] or "soil unknown").capitalize()
    name, symbol = printable(layer["soil_name"] or ""), printable(layer["soil_symbol"] or "")
    geology = listing(layer["formation"], layer["geological_age"])
    details = [layer["colour"], layer["description"], geology and f"[{geology}]"]
    if len(name) > _NAME_LENGTH or name.endswith("."):
        details.insert(0, name)
        name = ""
    elif symbol not in name and not symbol.isdigit() and len(symbol) <= _NAME_LENGTH:
        name = f"{name} ({symbol})" if name else symbol
    if is_overlapping:
        details.insert(0, tr("From {:.2f} m, overlapping the layer above", layer["top_m"]))
    if layer["soil_group_basis"] == "assumed":
        details.append(tr("[{} assumed]", group))
    parts = [part for part in dict.fromkeys(printable(item or "") for item in details) if part]
    text = "".join([*map(_ended, parts[:-1]), *parts[-1:]])
    return name or ("" if layer["soil_name"] else group), text


def _sample_entry(sample: Row, width: float) -> Entry:
    name = listing(f"{tr('Sample')} {sample['sample'] or ''}".strip(), sample["uscs_class"])
    lines = wrap(sample["description"] or "", SMALL, width, most_lines=4)
    heading = wrap(name, SMALL, width, bold=True, most_lines=1)
    base = max(sample["top_m"], sample["base_m"] or 0)
    return Entry(sample["top_m"], base, None, heading, lines, is_sample=True)


def _ended(part: str) -> str:
    """A part of a description with the full stop of its script, ready for the next part."""
    is_japanese = "\u3000" <= part[-1] <= "\u9fff" or part[-1] >= "\uff00"
    return part.rstrip(".。．") + ("。" if is_japanese else ". ")


def _draw_titles(sheet: Sheet, window: Window, right: float) -> None:
    marks = right - _MARKS_WIDTH
    columns = (
        (LEFT, _COLUMN, tr("Depth"), "(m)"),
        (_COLUMN, _DEPTH, tr("Soil"), ""),
        (_DEPTH, _LEVEL, tr("Base"), "(m)"),
        (_LEVEL, _TEXT, tr("Level"), "(m)"),
        (_TEXT, marks, tr("Description"), ""),
    )
    for left, end, title, unit in columns:
        size = min(6.2, 6.2 * (end - left - 0.8) / text_mm(title, 6.2, bold=True))
        sheet.text((left + end) / 2, window.top - 8.9, title, size, align="center", bold=True)
        sheet.text((left + end) / 2, window.top - 6, unit, align="center", colour=MUTED)
    for x in (_COLUMN, _DEPTH, _LEVEL, _TEXT, marks):
        sheet.rule((x, window.top - 11), (x, window.top + (x != _DEPTH) * window.height))


def _draw_scale(sheet: Sheet, window: Window) -> None:
    steps = (0.1, 0.5, 1, 2, 5, 10, 20, 50, 100, 500, 1000, 5000)
    step = next(
        (step for step in steps if step * window.mm_per_m >= (4 if step >= 1 else 9)), steps[-1]
    )
    first, last = math.ceil(window.top_m / step - 1e-9), math.floor(window.base_m / step + 1e-9)
    for count in range(first, last + 1):
        y = window.y(count * step)
        sheet.rule((_COLUMN - 1, y), (_COLUMN, y))
        inside = min(max(y, window.top + 1.4), window.top + window.height - 1.4)
        sheet.text(_COLUMN - 1.3, inside, f"{count * step:g}", 5.5, align="right")


def _draw_entries(sheet: Sheet, entries: list[Entry], window: Window, right: float) -> float:
    """Give each layer a cell that holds its words, with a leader to its true base.

    Returns where the last cell ends.
    """
    top = window.top
    for entry, rule in zip(entries, cell_bases(entries, window), strict=True):
        start = (
            max(top, min(window.y(entry.top_m), rule - entry.height)) if entry.is_sample else top
        )
        below = sheet.lines(_TEXT + 1, start + _PADDING / 2, entry.name, bold=True, colour=ACCENT)
        sheet.lines(_TEXT + 1, below, entry.details)
        if entry.base_m <= window.base_m + 1e-9:
            edge = _COLUMN + _COLUMN_WIDTH
            sheet.rule((edge, window.y(entry.base_m)), (_DEPTH, rule), (right, rule))
            sheet.text(_LEVEL - 0.6, rule - 1.6, fixed(entry.base_m), 5.5, align="right")
            if entry.base_elevation_m is not None:
                level = fixed(entry.base_elevation_m, 2 if entry.base_elevation_m > -1e3 else 1)
                sheet.text(_TEXT - 0.5, rule - 1.6, level, 5.5, align="right")
        top = rule
    return top


def _draw_sample(sheet: Sheet, x: float, top: float, height: float) -> None:
    sheet.box(x - 0.5, top, 1, height, fc=INK, ec="white", lw=0.2)
