"""``geodb export``."""

from pathlib import Path
from typing import Annotated

import typer

from geodb.cli.common import DbOption, open_database, say
from geodb.cli.options import (
    MeasuredOnlyOption,
    ProjectOption,
    RegionOption,
    option,
    output_option,
)
from geodb.cli.sql import QUERY_SETTINGS, read_sql

app = typer.Typer()


@app.command(context_settings=QUERY_SETTINGS)
def export(
    output: Annotated[
        Path, output_option("A .gpkg, .parquet, .geojson, .shp, .kml, .csv, .xlsx or .ags file.")
    ],
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="view_or_query",
            help="A view, a query or a .sql file; several for .gpkg and .xlsx; a project for .ags.",
        ),
    ] = None,
    project: ProjectOption = None,
    region: RegionOption = None,
    polygon: Annotated[
        str | None, option("--polygon", "AREA", "Only the rows inside a GIS file, WKT or W,S,E,N.")
    ] = None,
    scenario: Annotated[
        str | None, option("--scenario", "NAME", "Only this liquefaction scenario. Default: all.")
    ] = None,
    crs: Annotated[
        str | None, option("--crs", "CRS", "Coordinate system to write, such as EPSG:6674.")
    ] = None,
    unicode: Annotated[
        bool, typer.Option("--unicode", help="Write AGS4 text as it is, in UTF-8, not as \\u7802.")
    ] = False,
    measured_only: MeasuredOnlyOption = False,
    db: DbOption = None,
) -> None:
    """Write a GIS file, a spreadsheet or an AGS4 file."""
    is_ags = output.suffix.lower() == ".ags"
    texts = [source if is_ags else read_sql(source) for source in sources or []]
    with open_database(db) as database:
        summary = database.export(
            texts,
            output,
            region=region,
            polygon=polygon,
            project=project,
            scenario=scenario,
            crs=crs,
            unicode=unicode,
            measured_only=measured_only,
        )
    for note in summary.notes:
        say(note)
    unit = ("borehole" if is_ags else "row") + "s" * (summary.row_count != 1)
    say(f"({summary.row_count:,} {unit})")
    print(summary.path)
