"""``geodb model``."""

import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from geodb.cli.common import DbOption, open_database, say
from geodb.cli.options import (
    Format,
    FormatOption,
    LangOption,
    RegionOption,
    ScenarioOption,
    option,
    output_option,
)
from geodb.cli.printing import print_frame

if TYPE_CHECKING:
    import pandas as pd

    from geodb.api import Database

app = typer.Typer()
_model = typer.Typer(no_args_is_help=True)
app.add_typer(_model, name="model", help="Model the ground between the holes, and ask about it.")

_Name = Annotated[str, typer.Argument(help="Name of the model.")]


class Progress:
    """A line on stderr for each step, and a count now and then in a long one."""

    def __init__(self) -> None:
        self._step, self._due = "", 0.0

    def __call__(self, step: str, done: int, total: int) -> None:
        if step != self._step:
            say(step)
        elif time.monotonic() >= self._due:
            say(f"  {done:,} of {total:,}")
        else:
            return
        self._step, self._due = step, time.monotonic() + (3 if sys.stderr.isatty() else 10)


@_model.command()
def build(
    name: _Name,
    region: RegionOption = None,
    cell_size: Annotated[
        float | None, option("--cell-size", "METRES", "Side of a cell. Default: to suit the holes.")
    ] = None,
    mesh: Annotated[
        bool | None,
        typer.Option(help="Use Japan's standard mesh. Default: in Japan, at its sizes."),
    ] = None,
    to_depth: Annotated[
        int | None,
        option("--to-depth", "METRES", "Base of the model. Default: 30 to 60, as the holes go."),
    ] = None,
    dem: Annotated[
        Path | None, option("--dem", "FILE", "A terrain raster, such as a GeoTIFF, in metres.")
    ] = None,
    zones: Annotated[
        Path | None, option("--zones", "FILE", "Polygons of landform or geology.")
    ] = None,
    zone_column: Annotated[
        str | None, option("--zone-column", "NAME", "The column that names each polygon's zone.")
    ] = None,
    synthetic: Annotated[
        bool, typer.Option("--synthetic", help="Use the synthetic holes, not the real ones.")
    ] = False,
    seed: Annotated[int, option("--seed", "NUMBER", "The same seed gives the same model.")] = 0,
    db: DbOption = None,
) -> None:
    """Fit, check and store a 3-D ground model.

    It replaces any model of that name.
    """
    with open_database(db) as database:
        row = database.build_model(
            name,
            region=region,
            cell_size_m=cell_size,
            mesh=mesh,
            to_depth_m=to_depth,
            dem=dem,
            zones=zones,
            zone_column=zone_column,
            synthetic=synthetic or None,
            seed=seed,
            progress=Progress(),
        )
        print(
            f"{row['model']}: {row['cell_count']:,} cells of {row['cell_size_m']:g} m, to "
            f"{row['depth_m']} m deep and {row['reach_m']:,g} m from "
            f"{row['hole_count']:,}{' synthetic' if row['is_synthetic'] else ''} holes"
        )
        _say_weak(database.check_model(name))
    say("The results are in the views model_cells, model_profile and model_liquefaction.")
    say("See how far to trust them with: geodb model check")


@_model.command("list")
def list_(form: FormatOption = Format.table, db: DbOption = None) -> None:
    """List the models, and whether their holes have changed."""
    with open_database(db) as database:
        print_frame(database.models(), form)


@_model.command()
def check(
    name: _Name,
    output: Annotated[
        Path | None,
        output_option("Also draw calibration and error by distance: .png, .svg or .pdf."),
    ] = None,
    scenario: ScenarioOption = None,
    lang: LangOption = "en",
    form: FormatOption = Format.table,
    db: DbOption = None,
) -> None:
    """Show how well a model foretold holes that were hidden from it."""
    with open_database(db) as database:
        if output is not None:
            database.model_check_figure(name, scenario=scenario, lang=lang, output=output)
        scores = database.check_model(name)
        whole = scores.drop(columns=["score_id", "calibration", "by_distance"])
        print_frame(_brief(scores) if form is Format.table else whole, form)
        _say_weak(scores)
        _say_marks(database, name)


@_model.command()
def predict(
    name: _Name,
    points: Annotated[
        Path,
        typer.Argument(
            metavar="POINTS.csv",
            help="Columns lon, lat, depth_m, and elevation_m if the ground level is known.",
        ),
    ],
    output: Annotated[Path | None, output_option("A CSV file. Default: print the rows.")] = None,
    db: DbOption = None,
) -> None:
    """Estimate the soil class, N, d_c and k at points."""
    with open_database(db) as database:
        found = database.predict(name, points, output=output)
        if output is None:
            print_frame(found, Format.csv)
        say(f"Answered {found['reason'].isna().sum():,} of {len(found):,} points.")
        for reason, count in found["reason"].value_counts().items():
            say(f"  {count:,}: {reason}")
        _say_marks(database, name)


@_model.command()
def export(
    name: _Name,
    output: Annotated[
        Path, output_option("A raster (.tif), a 3-D file (.nc, .vtu) or contacts (.xyz, .csv).")
    ],
    column: Annotated[
        list[str] | None,
        option("--column", "COLUMN", "Only this column of the views model_*; repeatable."),
    ] = None,
    depth: Annotated[
        float | None, option("--at-depth", "M", "For a raster: the soil at this depth.")
    ] = None,
    surface: Annotated[
        str | None,
        option("--surface", "NAME", "Only ground, water, bearing, gravel, sand, fine or rock."),
    ] = None,
    scenario: ScenarioOption = None,
    region: RegionOption = None,
    polygon: Annotated[
        str | None, option("--polygon", "AREA", "Only the cells in a GIS file, WKT or W,S,E,N.")
    ] = None,
    crs: Annotated[
        str | None, option("--crs", "CRS", "The grid of .vtu, .xyz and .csv. Default: UTM.")
    ] = None,
    db: DbOption = None,
) -> None:
    """Write a model for a GIS, ParaView, xarray or CAD."""
    with open_database(db) as database:
        summary = database.export_model(
            name,
            output,
            column=column,
            at_depth_m=depth,
            surface=surface,
            scenario=scenario,
            region=region,
            polygon=polygon,
            crs=crs,
        )
    for note in (*summary.notes, f"({summary.row_count:,} cells)"):
        say(note)
    print(summary.path)


@_model.command()
def update(name: _Name, db: DbOption = None) -> None:
    """Map P_L for scenarios added or changed in SQL since the build."""
    with open_database(db) as database:
        added = database.update_model(name, progress=Progress())
    say(f"Mapped: {', '.join(added)}." if added else "The model has every scenario already.")


@_model.command()
def remove(name: _Name, db: DbOption = None) -> None:
    """Remove a model."""
    with open_database(db) as database:
        say(f"Removed the model {database.remove_model(name)}.")


def _brief(scores: "pd.DataFrame") -> "pd.DataFrame":
    """The errors as mapped, with the model's when it is given the ground level beside them."""
    from geodb.text import figures

    mapped = scores[~scores["is_level_given"]]
    errors = {
        "model": mapped["model_error"],
        "with_level": scores.loc[scores["is_level_given"], "model_error"],
        "inverse_distance": mapped["inverse_distance_error"],
        "constant": mapped["constant_error"],
    }
    shown = {name: [figures(it, 3) for it in column] for name, column in errors.items()}
    rates = mapped[["stated_pct", "observed_pct"]].round().astype(int)
    return mapped[["quantity", "scenario", "measure"]].assign(**shown).join(rates)


def _say_weak(scores: "pd.DataFrame") -> None:
    weak = scores[~scores["has_skill"] & ~scores["is_level_given"]]
    names = weak["quantity"] + (" (" + weak["scenario"].astype("string") + ")").fillna("")
    if len(names):
        say(f"The model is no better than one value for the whole region in: {', '.join(names)}.")


def _say_marks(database: "Database", name: str) -> None:
    from geodb.analysis.names import find_name

    query = "SELECT is_synthetic, is_stale FROM models WHERE model = %s"
    (row,) = database.rows(query, [find_name(database, "model", name)])
    if row["is_synthetic"]:
        say("The model is of synthetic holes: invented, not for design.")
    if row["is_stale"]:
        say("The model is stale: its holes have changed. Build it again with: geodb model build")
