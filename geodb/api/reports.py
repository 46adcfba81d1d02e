"""The report on a region or project."""

import os
from collections.abc import Sequence
from pathlib import Path

from geodb.db.session import Session
from geodb.text import in_language, tr


class Reports(Session):
    """Reports."""

    def report(
        self,
        region: str,
        output: str | os.PathLike[str],
        *,
        compare: str | Sequence[str] = (),
        log: str | Sequence[str | int] | None = None,
        layer: str | Sequence[str] | None = None,
        scenario: str | None = None,
        model: str | None = None,
        measured_only: bool = False,
        title: str | None = None,
        lang: str = "en",
    ) -> Path:
        """Write one PDF on a region or project: results, maps, logs, assumptions and findings.

        ``compare`` names other regions or projects to set beside it. ``log`` names the boreholes
        to draw and ``layer`` the maps; by default, a few telling holes and the usual layers that
        have values. An empty list leaves them out. ``measured_only`` leaves out the
        estimates from logs. ``model`` names the ground model of the hazard maps; by default it is
        the one that covers the holes, if there is one.
        """
        from geodb.analysis.groups import find_group
        from geodb.analysis.maps.spec import map_spec
        from geodb.analysis.names import chosen_scenario
        from geodb.analysis.report import survey
        from geodb.render.report import report_pages
        from geodb.render.report.figures import Gallery
        from geodb.render.sheet import check_pdf, save_pages

        check_pdf(output, "a report")
        with in_language(lang):
            found = survey(
                self, find_group(self, region), chosen_scenario(self, scenario), measured_only
            )
            layers = None if layer is None else map_spec(layer=layer).layer
            gallery = Gallery(self, found)
            log_chapters = gallery.logs(log)
            comparison = gallery.comparison([compare] if isinstance(compare, str) else compare)
            maps = [*gallery.hazard_maps(model, layers), *gallery.maps(layers)]
            chapters = [*maps, *comparison, *log_chapters]
            title = title or tr("Ground report: {}", found.group.name)
            pages = report_pages(
                found, chapters, title=title, compared=gallery.compared, omissions=gallery.omissions
            )
        save_pages(pages, output, title)
        return Path(output)
