"""Options that several commands take, so that each is spelled and explained once.

A flag is its Python keyword without the unit, which stands as the flag's value in ``--help``.
"""

import re
from enum import StrEnum
from typing import Annotated, Any

import typer

from geodb.text import LANGUAGES


class Format(StrEnum):
    """How rows are printed."""

    table = "table"
    csv = "csv"
    json = "json"


def option(flag: str, metavar: str, text: str) -> Any:
    """An option that takes a value."""
    return typer.Option(flag, metavar=metavar, help=text)


def output_option(text: str) -> Any:
    """The file that a command writes."""
    return typer.Option("--output", "-o", metavar="FILE", help=text)


def file_stem(name: str | None) -> str:
    """For a default output: a name without what a file system or a shell would act on.

    >>> file_stem("B-1 (north)/2")
    'B-1-north-2'
    """
    return re.sub(r"[^\w.-]+", "-", name or "").strip(".-")[:60] or "boreholes"


FormatOption = Annotated[
    Format,
    typer.Option("--format", case_sensitive=False, help="csv and json keep full precision."),
]
ProjectOption = Annotated[str | None, option("--project", "NAME", "Only this project.")]
RegionOption = Annotated[str | None, option("--region", "NAME", "Only this region.")]
ScenarioOption = Annotated[
    str | None,
    option("--scenario", "NAME", "The liquefaction scenario. Default: the one named default."),
]
TitleOption = Annotated[str | None, option("--title", "TEXT", "The title of the sheet.")]
LangOption = Annotated[str, option("--lang", "|".join(LANGUAGES), "The language of the labels.")]
MEASURED_ONLY = typer.Option("--measured-only", help="Leave out the estimates from logs.")
MeasuredOnlyOption = Annotated[bool, MEASURED_ONLY]
ReplaceOption = Annotated[bool, typer.Option("--replace", help="Replace one of the same name.")]
