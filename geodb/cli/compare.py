"""``geodb compare``."""

from pathlib import Path
from typing import Annotated

import typer

from geodb.catalog.constants import USUAL_LOAD_KPA
from geodb.cli.common import DbOption, open_database, say
from geodb.cli.options import (
    Format,
    FormatOption,
    LangOption,
    MeasuredOnlyOption,
    TitleOption,
    option,
    output_option,
)
from geodb.cli.printing import print_frame, print_rows
from geodb.text import in_language, language

app = typer.Typer()


@app.command()
def compare(
    names: Annotated[list[str], typer.Argument(help="Regions or projects.")],
    output: Annotated[Path | None, output_option("Also draw a figure: .png, .svg or .pdf.")] = None,
    soil: Annotated[
        str | None,
        option("--soil", "NAME", "Only fine, coarse or other soil; all pools them."),
    ] = None,
    synthetic: Annotated[
        bool | None,
        typer.Option("--synthetic/--real", help="Only these holes. Default: both, kept apart."),
    ] = None,
    measured_only: MeasuredOnlyOption = False,
    load: Annotated[
        float, option("--load", "KPA", "The wide load under which each settles.")
    ] = USUAL_LOAD_KPA,
    title: TitleOption = None,
    lang: LangOption = "en",
    form: FormatOption = Format.table,
    db: DbOption = None,
) -> None:
    """Compare the soils of regions or projects."""
    from geodb.analysis.compare import LOADED, compare
    from geodb.render.compare_words import findings, table_rows

    lang = language(lang)
    if output:
        from geodb.render.compare import compare_figure
        from geodb.render.style import figure_format, save_figure

        is_page = figure_format(output) == "pdf"
    with open_database(db) as database:
        comparison = compare(
            database,
            names,
            soil=soil,
            synthetic=synthetic,
            measured_only=measured_only,
            load_kpa=load,
        )
    if form is Format.table:
        header, rows = table_rows(comparison.table)
        print_rows(header, rows, form, numeric={"values", "holes", "median"})
        if comparison.table.quantity.isin(LOADED).any():
            print(f"Settlement is under {load:g} kPa; layer_ is for 10 m of each sample's clay.")
        if sentences := findings(comparison, plain=True):
            print("", *sentences, sep="\n")
    else:
        print_frame(comparison.table, form)
    for note in comparison.notes:
        say(note)
    if output:
        with in_language(lang):
            figure = compare_figure(comparison, title=title, is_page=is_page)
        say(f"Wrote {save_figure(figure, output)}")
