"""The table under a section: each hole's name and figures."""

from geodb.analysis.section import Section, Station
from geodb.render.palette import INK, SYNTHETIC
from geodb.render.scenario import pl_figure
from geodb.render.sheet import SHADE, SMALL, Sheet
from geodb.render.typeset import printable, text_mm, wrap
from geodb.text import fixed, phrase, tr

_ROW, _NAMES = 4.0, 7.0
_LONGEST_NAME = 26.0
_NAME_SIZE, _SMALLEST = 7.5, 6.0


class HoleTable:
    """A column of ``slot`` mm for each hole. Names too long for that are set upright."""

    def __init__(self, section: Section, slot: float) -> None:
        self._holes = [station.log.hole for station in section.stations]
        self._rows, self._slot = _figures(section), slot
        widest = max(text_mm(printable(hole["borehole"]), 1, bold=True) for hole in self._holes)
        fitting = (slot - 1.2) / max(widest, 0.1)
        self._is_upright = fitting < _SMALLEST
        self._size = _SMALLEST if self._is_upright else min(fitting, _NAME_SIZE)
        self._length = min(widest * self._size + 0.1, _LONGEST_NAME)
        self._band = self._length + 3 if self._is_upright else _NAMES
        self.height = self._band + _ROW * len(self._rows)

    def draw(self, sheet: Sheet, xs: list[float], margin: float, top: float) -> None:
        right, middle = sheet.width - margin, top + self._band / 2
        sheet.box(margin, top, right - margin, self._band, fc=SHADE, zorder=0)
        sheet.text(margin + 1.2, middle, tr("Borehole"), bold=True)
        for hole, x in zip(self._holes, xs, strict=True):
            lines = wrap(hole["borehole"], self._size, self._length, bold=True, most_lines=2)
            sheet.canvas.text(
                x,
                middle,
                "\n".join(lines),
                size=self._size,
                weight="bold",
                color=SYNTHETIC if hole["is_synthetic"] else INK,
                rotation=90 * self._is_upright,
                ha="center",
                va="center",
            )
        top += self._band
        size = SMALL if self._slot > 10 else 5.0
        for title, cells in self._rows.items():
            sheet.text(margin + 1.2, top + _ROW / 2, tr(title), symbols=True)
            for cell, x in zip(cells, xs, strict=True):
                sheet.text(x, top + _ROW / 2, cell, size, align="center")
            top += _ROW
            sheet.rule((margin, top), (right, top), width=0.3)


def _figures(section: Section) -> dict[str, list[str]]:
    stations = section.stations
    holes = [station.log.hole for station in stations]
    digits = int(section.line_m.length < 1e4)
    rows = {
        phrase("Elevation (m)"): [fixed(hole["elevation_m"]) for hole in holes],
        phrase("Depth (m)"): [fixed(hole["depth_m"]) for hole in holes],
    }
    if any(result and result["pl"] is not None for result in (s.log.assessment for s in stations)):
        rows["P_L"] = [_pl(station) for station in stations]
    if any(abs(station.offset_m) >= 0.05 for station in stations):
        rows[phrase("Offset (m)")] = [_offset(station.offset_m) for station in stations]
    rows[phrase("Chainage (m)")] = [fixed(station.chainage_m, digits) for station in stations]
    return rows


def _pl(station: Station) -> str:
    result = station.log.assessment
    if result is None or result["pl"] is None:
        return "?"
    mark = "*" if result["assumed_share_pct"] or result["assumed_safe_thickness_m"] else ""
    return ("≥" if result["reason"] else "") + pl_figure(result["pl"]) + mark


def _offset(offset_m: float) -> str:
    digits = int(abs(offset_m) < 100)
    return f"{abs(offset_m):.{digits}f} {tr('R' if offset_m > 0 else 'L')}"
