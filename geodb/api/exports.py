"""Exports to GIS files, spreadsheets and AGS4."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from geodb.db.session import Session
from geodb.errors import UsageError
from geodb.export import ExportSummary

if TYPE_CHECKING:
    from shapely import Geometry


class Exports(Session):
    """Exports to GIS files, spreadsheets and AGS4."""

    def export(
        self,
        source: str | Sequence[str],
        output: str | os.PathLike[str],
        *,
        region: str | None = None,
        polygon: "str | os.PathLike[str] | Sequence[float] | Geometry | None" = None,
        project: str | None = None,
        scenario: str | None = None,
        crs: str | int | None = None,
        unicode: bool = False,
        measured_only: bool = False,
    ) -> ExportSummary:
        """Write a view or a query to a file whose extension names the format.

        A ``.gpkg`` or ``.xlsx`` file takes a list of sources. For ``.ags`` the source is a
        project's name. ``polygon`` is a GIS file or, in degrees, a shape, WKT, or west, south,
        east and north. Read the summary's ``notes``: they say what the format could not hold.
        ``unicode`` writes AGS4 in UTF-8, as other formats always are, and not in escaped ASCII.
        ``measured_only`` leaves out the rows and columns that are estimated from logs.
        """
        from geodb.analysis.names import find_name, find_project
        from geodb.analysis.regions import find_region
        from geodb.export import files, selection

        sources = [source] if isinstance(source, str) else list(source)
        path, crs = Path(output), None if crs is None else str(crs)
        if path.suffix.lower() == ".ags":
            projects = {*sources, project} - {None}
            if len(projects) > 1 or any(given is not None for given in (region, polygon, scenario)):
                raise UsageError("an AGS4 file holds one whole project: geodb export NAME -o FILE")
            return files.export_ags(self, next(iter(projects), None), path, crs, unicode)
        if polygon is not None:
            from geodb.export.polygon import read_polygon

            polygon = read_polygon(polygon)
        filters = selection.Filters(
            find_project(self, project),
            None if region is None else find_region(self, region),
            polygon,
            None if scenario is None else find_name(self, "scenario", scenario),
            measured_only,
        )
        return files.export(self, sources, path, filters, crs)

    def export_model(
        self,
        name: str,
        output: str | os.PathLike[str],
        *,
        column: str | Sequence[str] | None = None,
        at_depth_m: float | None = None,
        surface: str | None = None,
        scenario: str | None = None,
        region: str | None = None,
        polygon: "str | os.PathLike[str] | Sequence[float] | Geometry | None" = None,
        crs: str | int | None = None,
    ) -> ExportSummary:
        """Write a ground model as a raster (.tif), in 3-D (.nc, .vtu) or as contacts (.xyz, .csv).

        ``column`` names some of the views ``model_*``; a raster takes those of the metre at
        ``at_depth_m``. ``surface`` is ground, water, bearing, or the top of gravel, sand, fine or
        rock. The summary's ``row_count`` is the number of cells.
        """
        from geodb.analysis.names import chosen_scenario, find_name
        from geodb.analysis.regions import find_region
        from geodb.export import cells, model, selection
        from geodb.export.polygon import read_polygon

        path, names = Path(output), [column] if isinstance(column, str) else list(column or ())
        given = {"--column": names or None, "--at-depth": at_depth_m, "--surface": surface}
        model.check_options(path, given | {"--scenario": scenario, "--crs": crs})
        filters = selection.Filters(
            region=None if region is None else find_region(self, region),
            polygon=None if polygon is None else read_polygon(polygon),
        )
        name, scenario = find_name(self, "model", name), chosen_scenario(self, scenario)
        reader = cells.CellReader(self, name, scenario, filters, at_depth_m)
        return model.export_model(reader, path, names, surface, None if crs is None else str(crs))
