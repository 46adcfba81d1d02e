"""Regions, comparisons between them, and clusters of boreholes."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from geodb.catalog.constants import USUAL_LOAD_KPA
from geodb.db.session import Session
from geodb.errors import UsageError
from geodb.text import in_language

if TYPE_CHECKING:
    import pandas as pd
    import shapely
    from matplotlib.figure import Figure

_CLUSTERS = "SELECT * FROM cluster_outline WHERE clustering = %s ORDER BY cluster"


class Regions(Session):
    """Regions, comparisons and clusters."""

    def regions(self) -> "pd.DataFrame":
        """The regions with their outlines, and how many real and synthetic holes each holds."""
        from geodb.analysis.regions import list_regions

        return list_regions(self)

    def add_region(
        self,
        name: str | None,
        outline: "str | os.PathLike[str] | shapely.Geometry | None" = None,
        *,
        bbox: Sequence[float] | None = None,
        within: str | None = None,
        crs: str | int | None = None,
        file_layer: str | None = None,
        where: Mapping[str, object] | None = None,
        name_column: str | None = None,
        formation: str | Sequence[str] = (),
        soil_group: str | None = None,
        depth_m: str | Sequence[float | None] | None = None,
        approximate: bool = False,
        replace: bool = False,
    ) -> "pd.DataFrame":
        """Store a region and return its row of `regions`.

        Give one of ``outline`` (a GeoPackage, GeoJSON file, shapefile or Shapely polygon), ``bbox``
        (west, south, east, north) and ``within`` (a region whose outline is copied). ``file_layer``
        and ``where`` (column: value) choose features of a file. With ``name_column`` in place of
        ``name``, each value of that column becomes a region. ``formation``, ``soil_group`` and
        ``depth_m`` (top, base) narrow the region to part of its ground.
        """
        from geodb.analysis import outlines, regions

        if sum(item is not None for item in (outline, bbox, within)) != 1:
            raise UsageError("give one outline: a file, --bbox or --within.")
        if (name is None) == (name_column is None):
            raise UsageError("give either a name or --name-column.")
        crs = None if crs is None else str(crs)
        if isinstance(outline, str | os.PathLike):
            source = Path(outline).name
            found = outlines.file_outlines(
                Path(outline), layer=file_layer, crs=crs, where=where, name_column=name_column
            )
        elif file_layer or where or name_column:
            raise UsageError("--file-layer, --where and --name-column go with a file.")
        elif within is not None:
            other = regions.find_region(self, within)
            source, found = f"Outline of {other.name}", {"": other.geom}
            approximate = approximate or other.is_approximate
        elif bbox is not None:
            source, found = "Bounding box", {"": outlines.box_outline(bbox, crs)}
        else:
            source, found = None, {"": outlines.shape_outline(outline, crs, "the outline")}
        names = regions.save_regions(
            self,
            found if name is None else {name: found[""]},
            formations=[formation] if isinstance(formation, str) else formation,
            soil_group=soil_group,
            depth_m=depth_m,
            is_approximate=approximate,
            source=source,
            replace=replace,
        )
        return regions.list_regions(self, names)

    def remove_region(self, name: str) -> str:
        """Delete a region, leaving its boreholes, and return the name it was stored under."""
        from geodb.analysis.regions import remove_region

        return remove_region(self, name)

    def compare(
        self,
        *names: str,
        soil: str | None = None,
        synthetic: bool | None = None,
        measured_only: bool = False,
        load_kpa: float = USUAL_LOAD_KPA,
    ) -> "pd.DataFrame":
        """Medians of regions or projects, with intervals that resample whole boreholes.

        There is a row per kind of soil, quantity and group, with real and synthetic holes apart.
        ``soil`` keeps ``fine``, ``coarse`` or ``other`` ground, or pools them as ``all``.
        ``synthetic=False`` leaves out the synthetic holes, and ``True`` the real ones.
        ``measured_only`` leaves out the quantities that are estimated from logs. ``load_kpa`` is
        the wide load under which each group settles.
        """
        from geodb.analysis.compare import compare

        return compare(
            self,
            names,
            soil=soil,
            synthetic=synthetic,
            measured_only=measured_only,
            load_kpa=load_kpa,
        ).table

    def compare_figure(
        self,
        *names: str,
        soil: str | None = None,
        synthetic: bool | None = None,
        measured_only: bool = False,
        load_kpa: float = USUAL_LOAD_KPA,
        title: str | None = None,
        lang: str = "en",
        output: str | os.PathLike[str] | None = None,
    ) -> "Figure":
        """The sheet that goes with `compare`: its medians, and the charts of Fukuda (1998).

        ``output`` saves it as .png or .svg, as long as its content, or as an A4 page in a .pdf.
        """
        from geodb.analysis.compare import compare
        from geodb.render.compare import compare_figure
        from geodb.render.style import figure_format, saved

        is_page = figure_format(output) == "pdf"
        with in_language(lang):
            comparison = compare(
                self,
                names,
                soil=soil,
                synthetic=synthetic,
                measured_only=measured_only,
                load_kpa=load_kpa,
            )
            figure = compare_figure(comparison, title=title, is_page=is_page)
        return saved(figure, output)

    def cluster(
        self,
        by: str = "ground",
        *,
        name: str | None = None,
        region: str | None = None,
        project: str | None = None,
        clusters: int | None = None,
        max_depth_m: float | None = None,
        distance_m: float | None = None,
        min_holes: int | None = None,
        seed: int = 0,
        measured_only: bool = False,
    ) -> "pd.DataFrame":
        """Group boreholes, store the groups, and return their rows of ``cluster_outline``.

        ``by="ground"`` makes ``clusters`` groups of like profile down to ``max_depth_m``.
        ``by="space"`` joins holes that have ``min_holes`` within ``distance_m``. What is not given
        is chosen from the data. The run replaces any stored under ``name``, by default ``by``.
        ``measured_only`` compares soil names and N alone, and not the d_c of ``ground_profile``.
        """
        from geodb.analysis.cluster import Settings, cluster
        from geodb.analysis.groups import select_holes
        from geodb.render.cluster_words import describe

        settings = Settings(by, clusters, max_depth_m, distance_m, min_holes, seed, measured_only)
        within = select_holes(self, region=region, project=project)
        cluster(self, name or by, settings, within, describe)
        return self.query(_CLUSTERS, [name or by])
