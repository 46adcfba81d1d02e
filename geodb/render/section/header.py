"""The title block of a section with its key plan, and its small print."""

import math

import numpy as np
import shapely

from geodb.analysis.section import Section
from geodb.render.palette import ACCENT, INK, MUTED
from geodb.render.scenario import shaking
from geodb.render.sheet import SHADE, Sheet
from geodb.render.typeset import wrap
from geodb.text import listing, phrase, position, tr

HEIGHT = 27.0
_PLAN = 66.0
_NAMED = 12


def draw_header(
    sheet: Sheet,
    section: Section,
    margin: float,
    title: str | None,
    scale: str,
) -> None:
    """Draw the block across the top of the sheet."""
    holes = [station.log.hole for station in section.stations]
    width = sheet.width - 2 * margin - _PLAN
    projects = listing(*dict.fromkeys(hole["project"] for hole in holes))
    facts = [
        tr("Project: {}", projects),
        tr(
            "Line: {:,.0f} m from A ({}) to A′ ({}), WGS 84",
            section.line_m.length,
            *(position(*end) for end in section.ends),
        ),
        scale,
    ]
    if result := section.stations[0].log.assessment:
        # The ground class, and with a zone k_h too, belong to the first hole alone.
        own = {"ground_class": None, "kh": None if result["zone"] else result["kh"]}
        quake = shaking(result | own)
        facts.append(tr("Liquefaction scenario: {} ({})", result["scenario"], quake))
    sheet.box(margin, margin, width, HEIGHT, fc=SHADE)
    heading = wrap(title or tr("Section A–A′"), 14, width - 5, bold=True, most_lines=1)
    y = sheet.lines(margin + 2.5, margin + 2, heading, 14, bold=True, colour=ACCENT) + 1.2
    for number, fact in enumerate(facts):
        lines = wrap(fact, 7, width - 5, most_lines=1 if number else 2)
        y = sheet.lines(margin + 2.5, y, lines, 7, symbols=number > 0) + 0.3
    _draw_plan(sheet, section, margin + width, margin)


def scales(across: float, down: float, is_shifted: bool) -> str:
    """The line of the title block that gives the two scales."""
    return (
        tr("Scale 1:{:,.0f} across and 1:{:,.0f} down", across, down)
        + tr("; vertical exaggeration ×{:.4g}", across / down)
        + tr(" (close holes are moved apart)") * is_shifted
    )


def notes(section: Section) -> list[str]:
    """What a reader must know before relying on the sheet."""
    holes = [station.log.hole for station in section.stations]
    said = [tr("Lines between holes are straight; strata are not correlated.")]
    if any(s.log.assessment and s.log.assessment["pl"] is not None for s in section.stations):
        said.append(tr("P_L: ? unassessed, ≥ partly assessed, * rests on assumed soil values."))
    marked = {
        phrase("Synthetic: {}."): "is_synthetic",
        phrase("At a nominal position: {}."): "is_approximate",
        phrase("Inclined, and drawn upright at true levels: {}."): "inclination_deg",
    }
    for text, column in marked.items():
        if names := [hole["borehole"] for hole in holes if hole[column]]:
            said.append(tr(text, _some(names)))
    credits = listing(*dict.fromkeys(hole["credit"] for hole in holes))
    return [
        " ".join(said),
        " ".join(left_out_notes(section)),
        tr("Source: {}", credits) if credits else "",
    ]


def left_out_notes(section: Section) -> list[str]:
    """A sentence for each reason that holes are missing from the sheet."""
    return [
        tr("Left out ({}): {}.", tr(reason), _some(names))
        for reason, names in section.left_out.items()
    ]


def _some(names: list[str]) -> str:
    more = tr("and {:,} more", len(names) - _NAMED) if len(names) > _NAMED else ""
    return listing(*names[:_NAMED], more)


def _draw_plan(sheet: Sheet, section: Section, left: float, top: float) -> None:
    """The line and its holes from above, with north up."""
    line = shapely.get_coordinates(section.line_m)
    holes = np.array([station.plan_m for station in section.stations])
    both = np.vstack([line, holes])
    extent = np.maximum(np.ptp(both, axis=0), 1)
    mm_per_m = min((_PLAN - 28) / extent[0], (HEIGHT - 10) / extent[1])
    centre = (both.min(axis=0) + both.max(axis=0)) / 2

    def placed(points: np.ndarray) -> np.ndarray:
        return (points - centre) * (mm_per_m, -mm_per_m) + (left + _PLAN / 2 - 8, top + HEIGHT / 2)

    sheet.box(left, top, _PLAN, HEIGHT)
    sheet.rule(*placed(line), colour=ACCENT, width=0.9)
    sheet.marks(*placed(holes).T, marker="o", ms=2.4, mfc="white", mec=INK, mew=0.5)
    start, end = placed(line[[0, -1]])
    angle = math.atan2(*(end - start)[::-1])
    beyond = 2.8 * np.array([math.cos(angle), math.sin(angle)])
    for name, (x, y) in (("A", start - beyond), ("A′", end + beyond)):
        sheet.text(x, y, name, 7, align="center", bold=True, colour=ACCENT)

    x = left + _PLAN - 8
    sheet.text(x, top + 3.2, "N", 6.5, align="center", bold=True)
    sheet.rule((x, top + 6), (x, top + 12), colour=INK, width=0.7)
    sheet.marks([x], [top + 6], marker="^", ms=4, color=INK)
    power = 10.0 ** math.floor(math.log10(12 / mm_per_m))
    bar = max(step * power for step in (1, 2, 5) if step * power * mm_per_m <= 12.001)
    half, y = bar * mm_per_m / 2, top + HEIGHT - 3
    sheet.rule((x - half, y - 0.8), (x - half, y), (x + half, y), (x + half, y - 0.8), colour=INK)
    label = f"{bar:g} m" if bar < 1000 else f"{bar / 1000:g} km"
    sheet.text(x, y - 2.4, label, align="center", colour=MUTED)
