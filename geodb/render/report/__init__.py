"""Putting a report together: its written chapters around the maps, comparison and logs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure

from geodb import __version__
from geodb.analysis.report import Survey
from geodb.render.palette import MUTED, SYNTHETIC
from geodb.render.report.chapters import (
    write_assumptions,
    write_findings,
    write_ground,
    write_opening,
)
from geodb.render.report.flow import Flow
from geodb.render.report.parameters import write_parameters
from geodb.render.style import MM, SYNTHETIC_NOTICE, figure_style
from geodb.render.typeset import fit
from geodb.text import phrase, tr


@dataclass(frozen=True)
class Chapter:
    """An entry of the contents, and its pages."""

    title: str
    pages: list[Figure]


@figure_style()
def report_pages(
    survey: Survey,
    figures: Sequence[Chapter],
    *,
    title: str,
    compared: Sequence[str],
    omissions: Sequence[str],
) -> list[Figure]:
    """Every page, numbered. ``compared`` are results in words; ``omissions`` say what is absent."""

    def written(name: str, write: Callable[[Flow, Survey], None]) -> Chapter:
        flow = Flow()
        write(flow, survey)
        return Chapter(tr(name), flow.pages)

    design = [phrase("Design values")] if len(survey.parameters) else []
    chapters = [
        written(phrase("Ground and liquefaction"), write_ground),
        *(written(name, write_parameters) for name in design),
        *figures,
        written(phrase("Assumptions"), write_assumptions),
        written(phrase("Findings in the data"), write_findings),
    ]

    def opening(length: int) -> list[Figure]:
        flow = Flow()
        write_opening(flow, survey, title, compared)
        _write_contents(flow, chapters, length + 1)
        for omission in omissions:
            flow.paragraph(omission, 7.5, MUTED)
        return flow.pages

    pages = opening(1)
    if len(pages) > 1:
        pages = opening(len(pages))
    pages += [page for chapter in chapters for page in chapter.pages]
    for number, page in enumerate(pages, 1):
        _draw_foot(page, title, tr("Page {} of {}", number, len(pages)))
        if survey.parts[-1].is_synthetic:
            _mark_synthetic(page, survey)
    return pages


def _write_contents(flow: Flow, chapters: list[Chapter], page: int) -> None:
    rows = []
    for chapter in chapters:
        rows.append([chapter.title, str(page)])
        page += len(chapter.pages)
    flow.heading(tr("Contents"))
    flow.table([("", 12, "left"), ("", 1, "right")], rows)


def _draw_foot(page: Figure, title: str, number: str) -> None:
    width, height = page.get_size_inches() / MM
    x, y = 12 / width, 4.5 / height
    page.text(x, y, fit(title, 6, width / 2 - 48), size=6, color=MUTED)
    page.text(1 - x, y, f"geodb {__version__}  ·  {number}", size=6, color=MUTED, ha="right")


def _mark_synthetic(page: Figure, survey: Survey) -> None:
    is_mixed = len(survey.parts) > 1
    notice = tr("This report includes synthetic data") if is_mixed else tr(SYNTHETIC_NOTICE)
    page.text(0.5, 4.5 * MM / page.get_figheight(), notice, size=6, color=SYNTHETIC, ha="center")
