"""``geodb map``."""

from pathlib import Path
from typing import Annotated

import typer

from geodb.catalog.layers import LAYERS, SOILS
from geodb.catalog.model_layers import MODEL_LAYERS
from geodb.cli.common import DbOption, open_database, say
from geodb.cli.options import (
    MEASURED_ONLY,
    TitleOption,
    option,
    output_option,
)
from geodb.errors import UsageError
from geodb.output import FIGURE_FORMATS
from geodb.text import LANGUAGES

app = typer.Typer()

_LAYERS = (
    f"{', '.join(LAYERS)}. With --model: {', '.join(MODEL_LAYERS)}. "
    "Repeatable for .html. Default: all that have values."
)


@app.command("map")
def map_command(
    spec: Annotated[
        str | None,
        typer.Argument(help="A .toml map file, or a bundled one: osaka-busan, atsuta-sand, ..."),
    ] = None,
    output: Annotated[Path, output_option("A .html, .png, .svg or .pdf file.")] = Path("map.html"),
    layer: Annotated[list[str] | None, option("--layer", "NAME", _LAYERS)] = None,
    model: Annotated[
        str | None, option("--model", "NAME", "Map this ground model, between the holes.")
    ] = None,
    sql: Annotated[
        str | None,
        option("--sql", "QUERY", "Map a query that has borehole_id, geom, or lon and lat."),
    ] = None,
    column: Annotated[
        str | None, option("--column", "COLUMN", "The query's column to colour by.")
    ] = None,
    scenario: Annotated[
        list[str] | None,
        option("--scenario", "NAME", "The liquefaction scenario of pl. Repeatable."),
    ] = None,
    load_kpa: Annotated[
        float | None, option("--load", "KPA", "The wide load of settlement. Default: 100.")
    ] = None,
    clustering: Annotated[
        str | None, option("--clustering", "NAME", "Run of geodb cluster. Default: the latest.")
    ] = None,
    region: Annotated[
        list[str] | None,
        option("--region", "NAME", "Only this region. Repeat it for regions side by side."),
    ] = None,
    project: Annotated[
        list[str] | None, option("--project", "NAME", "Only this project. Repeatable.")
    ] = None,
    depth_m: Annotated[
        str | None, option("--depth", "TOP:BASE", "Only these depths in m, as 0:10 or 5:.")
    ] = None,
    elevation_m: Annotated[
        str | None, option("--elevation", "LOW:HIGH", "Only these levels in m, as -15:-5.")
    ] = None,
    soil: Annotated[
        list[str] | None,
        option("--soil", "NAME", f"Only this soil: {', '.join(SOILS)}. Repeatable."),
    ] = None,
    measured_only: Annotated[bool | None, MEASURED_ONLY] = None,
    cells: Annotated[
        bool | None,
        typer.Option("--cells/--no-cells", help="Gather holes in cells. Default: above 20,000."),
    ] = None,
    cell_size_m: Annotated[
        float | None, option("--cell-size", "METRES", "Size of a cell. Default: by the extent.")
    ] = None,
    surface: Annotated[
        bool | None, typer.Option("--surface/--no-surface", help="Interpolate between the holes.")
    ] = None,
    reach_m: Annotated[
        float | None, option("--reach", "METRES", "How far from a hole the surface is drawn.")
    ] = None,
    profiles: Annotated[
        bool | None,
        typer.Option("--profiles/--no-profiles", help="Depth profiles. Default: to 20,000 holes."),
    ] = None,
    tiles: Annotated[
        bool | None, typer.Option("--tiles/--no-tiles", help="Open with the online background on.")
    ] = None,
    background: Annotated[
        list[str] | None,
        option("--background", "FILE", "Your own raster or GIS file to draw on. Repeatable."),
    ] = None,
    title: TitleOption = None,
    lang: Annotated[
        str | None,
        option("--lang", "|".join(LANGUAGES), "The language of the labels. Default: en."),
    ] = None,
    paper: Annotated[str | None, option("--paper", "a4|a3", "Default: a4.")] = None,
    orientation: Annotated[
        str | None, option("--orientation", "landscape|portrait", "Default: landscape.")
    ] = None,
    db: DbOption = None,
) -> None:
    """Draw a web map that works offline, or a printed map."""
    options = {
        name: value for name, value in locals().items() if name not in ("spec", "output", "db")
    }
    from geodb.analysis.maps.spec import map_spec
    from geodb.api.maps import WEB_FORMATS

    suffix = output.suffix.lower()
    if suffix not in (*WEB_FORMATS, *FIGURE_FORMATS):
        raise UsageError(f"cannot write a map to {output}: use .html, .png, .svg or .pdf.")
    map_spec(spec, **options)  # a wrong call is reported before any server starts
    with open_database(db) as database:
        draw = database.map if suffix in WEB_FORMATS else database.print_map
        for notice in draw(spec, output=output, **options).notices:
            say(notice)
    print(output)
