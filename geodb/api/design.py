"""Design values, and settlement."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from geodb.api.exports import Exports
from geodb.api.maps import WEB_FORMATS, Maps
from geodb.errors import GeodbError, UsageError
from geodb.output import FIGURE_FORMATS, PathLike
from geodb.text import in_language

if TYPE_CHECKING:
    import pandas as pd

    from geodb.analysis.settlement import Settlement

_TABLES = (".xlsx", ".csv")


def _suffix(output: PathLike | None, *known: str) -> str | None:
    suffix = None if output is None else Path(output).suffix.lower()
    if suffix not in (None, *known):
        raise UsageError(f"cannot write this to {output}: end the name in {', '.join(known)}.")
    return suffix


class Design(Maps, Exports):
    """Design values, and settlement."""

    def parameters(
        self,
        borehole: str | int | None = None,
        *,
        region: str | None = None,
        project: str | None = None,
        pool_by: str | None = None,
        measured_only: bool = False,
        output: PathLike | None = None,
    ) -> "pd.DataFrame":
        """Design values of a hole, a project, a region or the database, pooled per soil unit.

        There is a row per unit and parameter, with real and synthetic holes apart. A unit is a
        soil within a ``formation`` (the default), a ``soil``, a logged ``name``, or a ``stratum``
        (the default for one hole). ``measured_only`` leaves out the estimates. ``output`` is a
        .csv, or an .xlsx that also has the rows of ``layer_parameters``.
        """
        from geodb.analysis.groups import select_holes
        from geodb.analysis.lookup import find_borehole
        from geodb.analysis.parameters import COMMENTS, pooled_query, strata_query
        from geodb.export import files
        from geodb.export.selection import Filters, Selection

        suffix = _suffix(output, *_TABLES)
        group = select_holes(self, region=region, project=project)
        hole = None if borehole is None else find_borehole(self, borehole, project)
        by = pool_by or ("formation" if hole is None else "stratum")
        query = pooled_query(group, by, measured_only, hole)
        rows = self.query(query)
        if rows.empty:
            raise GeodbError(
                f"there are no design values for {borehole or group.name}: they need logged strata"
                f"{' and tests' * measured_only}."
            )
        if output is not None:
            sheets = [Selection(query.as_string(self.connection), "soil_units", COMMENTS)]
            if suffix == ".xlsx":
                strata, comments = strata_query(self, group, measured_only, hole)
                sheets.append(Selection(strata.as_string(self.connection), "strata", comments))
            files.export(self, sheets, Path(output), Filters(), None)
        return rows

    def settlement(
        self,
        borehole: str | int,
        load_kpa: float,
        *,
        project: str | None = None,
        drainage: str | None = None,
        years: Sequence[float] = (),
        lang: str = "en",
        output: PathLike | None = None,
    ) -> "Settlement":
        """The consolidation of a hole under a wide load: its ``total``, ``layers`` and ``course``.

        ``drainage`` is ``one-way`` or ``two-way``; by default it follows from the log. ``years``
        are the times of the course. ``output`` is the calculation sheet (.pdf, .png or .svg), or
        the layers (.xlsx or .csv).
        """
        from psycopg import sql

        from geodb.analysis.lookup import find_borehole
        from geodb.analysis.settlement import settle

        suffix = _suffix(output, *FIGURE_FORMATS, *_TABLES)
        hole = find_borehole(self, borehole, project)
        result = settle(self, hole, load_kpa, drainage, years)
        if output is not None and suffix in _TABLES:
            query = sql.SQL(
                "SELECT h.project, h.borehole, {0}::float8 AS load_kpa, l.*, h.is_synthetic"
                " FROM borehole_header h, settlement_layers(h.borehole_id, {0}, {1}) l"
                " WHERE h.borehole_id = {2} ORDER BY l.top_m"
            ).format(result.total["load_kpa"], drainage, hole)
            self.export(query.as_string(self.connection), output)
        elif output is not None:
            from geodb.render.settlement import settlement_pages, title
            from geodb.render.sheet import save_pages
            from geodb.render.style import save_figure

            with in_language(lang):
                pages = settlement_pages(result)
                if suffix == ".pdf":
                    save_pages(pages, output, title(result.total))
                elif len(pages) > 1:
                    raise GeodbError(f"the sheet has {len(pages)} pages: end the name in .pdf.")
                else:
                    save_figure(pages[0], output)
        return result

    def settlements(
        self,
        load_kpa: float,
        *,
        region: str | Sequence[str] = (),
        project: str | None = None,
        drainage: str | None = None,
        lang: str = "en",
        output: PathLike | None = None,
    ) -> "pd.DataFrame":
        """A row per hole of some regions, a project or the database, under one wide load.

        ``output`` is a map (.html, .pdf, .png or .svg), or the rows (.xlsx, .csv or .gpkg).
        """
        from psycopg import sql

        from geodb.analysis.groups import select_holes
        from geodb.analysis.settlement import settlement_query

        suffix = _suffix(output, *WEB_FORMATS, *FIGURE_FORMATS, *_TABLES, ".gpkg")
        regions = [region] if isinstance(region, str) else list(region)
        groups = [select_holes(self, region=name, project=project) for name in regions]
        groups = groups or [select_holes(self, project=project)]
        holes = sql.SQL(" OR ").join(sql.SQL("({})").format(it.holds_borehole()) for it in groups)
        query = settlement_query(holes, load_kpa, drainage)
        rows = self.query(query)
        if rows.empty:
            raise GeodbError(f"no borehole lies in {' or '.join(it.name for it in groups)}.")
        if output is not None and suffix in (*_TABLES, ".gpkg"):
            self.export(query.as_string(self.connection), output)
        elif output is not None:
            draw = self.map if suffix in WEB_FORMATS else self.print_map
            draw(region=regions, project=project, load_kpa=load_kpa, lang=lang, output=output)
        return rows
