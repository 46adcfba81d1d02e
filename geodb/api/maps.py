"""Maps for a browser, a notebook or a report."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geodb.db.session import Session
from geodb.errors import UsageError
from geodb.output import PathLike, atomic_output, protect
from geodb.text import in_language

if TYPE_CHECKING:
    from geodb.render.maps.sheet import MapSheet
    from geodb.render.maps.web import WebMap

WEB_FORMATS = (".html", ".htm")


class Maps(Session):
    """Web maps and printed maps."""

    def map(
        self, spec: PathLike | None = None, *, output: PathLike | None = None, **options: Any
    ) -> "WebMap":
        """An interactive folium map that shows in a notebook and needs no network.

        ``spec`` is a map file or the name of a bundled one; options such as ``layer="dc"``,
        ``region=["Osaka Bay", "Busan"]`` or ``depth_m=(0, 10)`` override it. ``output`` saves the
        map as one .html file. Its ``notices`` say which holes it could not show.

        The options are layer, sql, column, scenario, clustering, region, project, depth_m,
        elevation_m, soil, measured_only, cells, cell_size_m, surface, reach_m, profiles, tiles,
        model, background, load_kpa, title, lang, paper and orientation. ``geodb map --help``
        explains them.
        """
        from geodb.analysis.maps.data import map_data
        from geodb.analysis.maps.profiles import fetch_profiles
        from geodb.analysis.maps.spec import map_spec
        from geodb.render.maps.web import WebMap

        if output is not None and Path(output).suffix.lower() not in WEB_FORMATS:
            raise UsageError(
                f"cannot write a web map to {output}: end the name in .html, "
                "or use print_map for .png, .svg and .pdf."
            )
        chosen = map_spec(spec, **options)
        protect(lambda: chosen.background)
        with in_language(chosen.lang), ThreadPoolExecutor(1) as meanwhile:
            data = map_data(self, chosen)
            page = WebMap(data, meanwhile.submit(fetch_profiles, self, data).result)
        if output is not None:
            with atomic_output(output) as scratch:
                page.save(scratch)
        return page

    def print_map(
        self, spec: PathLike | None = None, *, output: PathLike | None = None, **options: Any
    ) -> "MapSheet":
        """One layer on an A4 or A3 sheet, with legend, scale bar, north arrow and credits.

        It takes what `map` takes, and returns a matplotlib figure. ``output`` saves it as .png
        (300 dpi), .svg or .pdf.
        """
        from geodb.analysis.maps.data import map_data
        from geodb.analysis.maps.spec import map_spec
        from geodb.render.maps.sheet import print_map
        from geodb.render.style import figure_format, saved

        figure_format(output)
        chosen = map_spec(spec, True, **options)
        protect(lambda: chosen.background)
        with in_language(chosen.lang):
            figure = print_map(map_data(self, chosen, for_print=True))
        return saved(figure, output)
