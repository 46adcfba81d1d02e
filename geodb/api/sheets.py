"""Borehole logs and sections."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from geodb.db.session import Session
from geodb.errors import UsageError
from geodb.output import PathLike
from geodb.text import in_language

if TYPE_CHECKING:
    import shapely
    from matplotlib.figure import Figure

#: A section asks its model at so many places: about one for each millimetre of paper.
_STATIONS = 300


class Sheets(Session):
    """Log sheets and sections. A borehole is a name, an id or ``"id:123"``."""

    def log(
        self,
        borehole: str | int | None = None,
        *,
        project: str | None = None,
        output: PathLike | None = None,
        scenario: str | None = None,
        panels: Sequence[str] | None = None,
        scale: float | None = None,
        measured_only: bool = False,
        at: tuple[float, float] | None = None,
        model: str | None = None,
        ground_level_m: float | None = None,
        lang: str = "en",
    ) -> "Figure":
        """Draw a borehole's log on one sheet, as long as the hole needs.

        ``output`` saves it as .png or .svg, or as A4 pages in a .pdf, of which the first is
        returned. ``panels`` chooses from n, dc, k, phi, su, vs, water, stress and fl; ``scale`` is
        the n of 1:n; ``measured_only`` leaves out the estimates from the log; ``lang`` is en or ja.

        With ``at``, a longitude and latitude, it is the virtual borehole of ``model`` there.
        ``ground_level_m`` is then the level of the ground, which makes the estimate better.
        """
        from geodb.analysis.log import borehole_log
        from geodb.analysis.lookup import find_borehole
        from geodb.analysis.names import chosen_scenario
        from geodb.render.log import LogSheet
        from geodb.render.sheet import save_pages
        from geodb.render.style import figure_format, saved

        is_paged = figure_format(output) == "pdf"
        if borehole is None or any(given is not None for given in (at, model, ground_level_m)):
            if at is None or model is None or borehole is not None or project or measured_only:
                raise UsageError(
                    "name a borehole, or give --at LON,LAT and --model NAME for a virtual one, "
                    "which takes no --project or --measured-only."
                )
            with in_language(lang):
                figure = self._virtual_log(model, at, ground_level_m, scenario, panels, scale)
            return saved(figure, output)
        hole = find_borehole(self, borehole, project)
        log = borehole_log(self, hole, chosen_scenario(self, scenario), measured_only)
        with in_language(lang):
            sheet = LogSheet(log, panels=panels, scale=scale)
            if output is not None and is_paged:
                pages = list(sheet.pages())
                save_pages(pages, output, log.hole["borehole"])
                return pages[0]
            figure = sheet.continuous()
        return saved(figure, output)

    def _virtual_log(
        self,
        model: str,
        at: tuple[float, float],
        ground_level_m: float | None,
        scenario: str | None,
        panels: Sequence[str] | None,
        scale: float | None,
    ) -> "Figure":
        from geodb.analysis.names import chosen_scenario, find_name
        from geodb.analysis.predictions import hazard_at, modelled
        from geodb.render.log.virtual import virtual_figure

        try:
            lon, lat = map(float, at)
        except (TypeError, ValueError):
            raise UsageError(f"a place is a longitude and a latitude, not {at!r}.") from None
        model = find_name(self, "model", model)
        ground = modelled(
            self, model, {"lon": [lon], "lat": [lat], "elevation_m": [ground_level_m]}
        )
        hazard = hazard_at(self, model, chosen_scenario(self, scenario), lon, lat)
        return virtual_figure(ground, hazard, panels, scale)

    def logs(
        self,
        boreholes: Sequence[str | int] = (),
        *,
        project: str | None = None,
        output: PathLike,
        scenario: str | None = None,
        panels: Sequence[str] | None = None,
        scale: float | None = None,
        measured_only: bool = False,
        lang: str = "en",
    ) -> Path:
        """Write the logs of several boreholes, or of all in ``project``, as one PDF."""
        from geodb.analysis.log import borehole_log
        from geodb.analysis.lookup import chosen_boreholes
        from geodb.analysis.names import chosen_scenario
        from geodb.render.log import LogSheet
        from geodb.render.sheet import check_pdf, save_pages

        check_pdf(output, "several logs")
        holes = chosen_boreholes(self, boreholes, project)
        scenario = chosen_scenario(self, scenario)
        sheets = (
            LogSheet(borehole_log(self, hole, scenario, measured_only), panels=panels, scale=scale)
            for hole in holes
        )
        pages = (page for sheet in sheets for page in sheet.pages())
        with in_language(lang):
            save_pages(pages, output, project or "Borehole logs")
        return Path(output)

    def section(
        self,
        boreholes: Sequence[str | int] = (),
        *,
        project: str | None = None,
        output: PathLike | None = None,
        line: "Sequence[tuple[float, float]] | shapely.LineString | None" = None,
        crs: str | int | None = None,
        distance_m: float | None = None,
        by_depth: bool = False,
        model: str | None = None,
        scenario: str | None = None,
        title: str | None = None,
        paper: str | None = None,
        lang: str = "en",
    ) -> "Figure":
        """Draw boreholes along a line, by elevation, and save it to ``output`` if given.

        The line runs through ``boreholes`` in order; or it is ``line``, in degrees or in ``crs``,
        and takes the named holes, else those within ``distance_m`` of it; or it is the straight
        line that best fits a ``project``. The figure's ``notices`` name the holes it left out.
        With ``model``, that ground model fills the space between, and the holes are thinned to fit.
        """
        from geodb.analysis.lookup import chosen_boreholes
        from geodb.analysis.names import chosen_scenario, find_name
        from geodb.analysis.section import line_on_wgs84, section
        from geodb.render.section import room_for_holes, section_figure
        from geodb.render.style import figure_format, saved

        figure_format(output)
        if crs is not None and line is None:
            raise UsageError("--crs goes with --line.")
        model = None if model is None else find_name(self, "model", model)
        placed = section(
            self,
            chosen_boreholes(self, boreholes, project) if len(boreholes) else [],
            project,
            None if line is None else line_on_wgs84(line, crs),
            distance_m=distance_m,
            by_depth=by_depth,
            scenario=chosen_scenario(self, scenario),
            room=room_for_holes(paper) if model else None,
        )
        ground = None
        if model:
            from geodb.analysis.predictions import modelled, places_along

            ground = modelled(self, model, places_along(placed.course, None, _STATIONS))
        with in_language(lang):
            figure = section_figure(placed, ground, title=title, paper=paper)
        return saved(figure, output)
