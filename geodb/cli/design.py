"""``geodb parameters`` and ``geodb settlement``."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from geodb.cli.common import DbOption, open_database, say
from geodb.cli.options import (
    Format,
    FormatOption,
    LangOption,
    MeasuredOnlyOption,
    ProjectOption,
    RegionOption,
    option,
    output_option,
)
from geodb.cli.printing import print_frame, print_rows
from geodb.errors import UsageError
from geodb.text import fixed, language

if TYPE_CHECKING:
    from geodb.analysis.settlement import Settlement

app = typer.Typer()

Borehole = Annotated[str | None, typer.Argument(help="A name, or id:123. Default: many holes.")]
_SHOWN = ["borehole", "settlement_m", "low_m", "high_m", "t90_years", "settlement_basis", "reason"]


@app.command()
def parameters(
    borehole: Borehole = None,
    output: Annotated[
        Path | None, output_option("A .csv, or an .xlsx that also has each stratum.")
    ] = None,
    region: RegionOption = None,
    project: ProjectOption = None,
    pool_by: Annotated[
        str | None,
        option("--pool-by", "UNIT", "formation, soil, name or stratum."),
    ] = None,
    measured_only: MeasuredOnlyOption = False,
    form: FormatOption = Format.table,
    db: DbOption = None,
) -> None:
    """List the mean and cautious design values of each soil."""
    with open_database(db) as database:
        pooled = database.parameters(
            borehole,
            region=region,
            project=project,
            pool_by=pool_by,
            measured_only=measured_only,
            output=output,
        )
    if form is not Format.table:
        print_frame(pooled, form)
    elif not output:
        from geodb.render.report.parameters import METHOD, header, unit_tables

        for title, rows in unit_tables(pooled):
            print(title)
            print_rows(header(), rows, form, numeric=header()[1:-1])
            print()
        print(*map(textwrap.fill, METHOD), sep="\n")
    say(f"Wrote {output}" if output else "Add -o parameters.xlsx for a row per stratum too.")


@app.command()
def settlement(
    load: Annotated[float, option("--load", "KPA", "The load. A metre of fill is about 20.")],
    borehole: Borehole = None,
    output: Annotated[
        Path | None,
        output_option("A hole's sheet or a map: .pdf, .png, .svg, .html. Rows: .xlsx, .csv."),
    ] = None,
    region: Annotated[
        list[str] | None, option("--region", "NAME", "Only this region. Repeatable.")
    ] = None,
    project: ProjectOption = None,
    drainage: Annotated[
        str | None, option("--drainage", "one-way|two-way", "Default: as the log suggests.")
    ] = None,
    years: Annotated[
        list[float] | None, option("--years", "YEARS", "A hole's settlement then. Repeatable.")
    ] = None,
    lang: LangOption = "en",
    form: FormatOption = Format.table,
    db: DbOption = None,
) -> None:
    """Work out how far and how fast clay settles under a load."""
    from geodb.analysis.ranges import checked_load

    checked_load(load)
    lang = language(lang)
    if borehole and region:
        raise UsageError("name a borehole or a region, not both.")
    if years and not borehole:
        raise UsageError("--years needs a borehole. In SQL, settlement_course serves many.")
    with open_database(db) as database:
        if borehole is None:
            rows = database.settlements(
                load,
                region=region or (),
                project=project,
                drainage=drainage,
                lang=lang,
                output=output,
            )
            if form is not Format.table:
                print_frame(rows, form)
            elif not output:
                rows.loc[rows.is_synthetic, "borehole"] += " (synthetic)"
                print_frame(rows[_SHOWN].round(3), form)
        else:
            result = database.settlement(
                borehole,
                load,
                project=project,
                drainage=drainage,
                years=years or (),
                lang=lang,
                output=output,
            )
            _print_hole(result, form, is_course=bool(years))
    if output:
        say(f"Wrote {output}")


def _print_hole(result: "Settlement", form: Format, is_course: bool) -> None:
    from geodb.render.settlement import MARKS_NOTE, layer_table, results, title

    total = result.total
    said = [title(total) + " (SYNTHETIC DATA)" * total["is_synthetic"], *results(total)]
    if form is not Format.table:
        print_frame(result.course if is_course else result.layers, form)
        say("\n".join(said))
        return
    print(*said, sep="\n")
    if len(result.curve):
        header, rows = layer_table(result.layers)
        print()
        print_rows(header, rows, form, numeric=header[2:])
        print(MARKS_NOTE, "", sep="\n")
        header = ["Years", "S (m)", "Degree (%)"]
        rows = [[f"{t:g}", fixed(m, 3), fixed(pct, 0)] for t, m, pct in result.course.to_numpy()]
        print_rows(header, rows, form, numeric=header)
