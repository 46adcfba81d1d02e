"""``geodb report``."""

from pathlib import Path
from typing import Annotated

import typer

from geodb.cli.common import DbOption, open_database
from geodb.cli.options import (
    LangOption,
    MeasuredOnlyOption,
    ScenarioOption,
    TitleOption,
    file_stem,
    option,
    output_option,
)

app = typer.Typer()


@app.command()
def report(
    region: Annotated[str, typer.Argument(help="A region or a project.")],
    output: Annotated[
        Path | None, output_option("A .pdf file. Default: REGION-report.pdf.")
    ] = None,
    compare: Annotated[
        list[str] | None,
        option("--compare", "NAME", "Another region or project to compare with. Repeatable."),
    ] = None,
    log: Annotated[
        list[str] | None,
        option("--log", "BOREHOLE", "A log to include. Repeatable. Default: up to three."),
    ] = None,
    layer: Annotated[
        list[str] | None,
        option("--layer", "NAME", "A map to include. Repeatable. Default: the usual ones."),
    ] = None,
    scenario: ScenarioOption = None,
    model: Annotated[
        str | None,
        option("--model", "NAME", "The ground model of the hazard maps. Default: any that fits."),
    ] = None,
    measured_only: MeasuredOnlyOption = False,
    title: TitleOption = None,
    lang: LangOption = "en",
    db: DbOption = None,
) -> None:
    """Write a PDF report on a region or a project.

    It holds the main results, maps, a comparison, logs, assumptions and findings.
    """
    output = output or Path(f"{file_stem(region)}-report.pdf")
    with open_database(db) as database:
        database.report(
            region,
            output,
            compare=compare or (),
            log=log,
            layer=layer,
            scenario=scenario,
            model=model,
            measured_only=measured_only,
            title=title,
            lang=lang,
        )
    print(output)
