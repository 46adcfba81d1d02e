"""``geodb log`` and ``geodb section``."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from geodb.cli.common import DbOption, open_database, say
from geodb.cli.options import (
    LangOption,
    MeasuredOnlyOption,
    ProjectOption,
    ScenarioOption,
    TitleOption,
    file_stem,
    option,
    output_option,
)
from geodb.errors import UsageError

app = typer.Typer()


@app.command()
def log(
    boreholes: Annotated[
        list[str] | None,
        typer.Argument(help="Names, or id:123. Default: all of --project."),
    ] = None,
    output: Annotated[
        Path | None, output_option("A .png, .svg or .pdf file. Default: BOREHOLE-log.pdf.")
    ] = None,
    project: ProjectOption = None,
    scenario: ScenarioOption = None,
    panels: Annotated[
        str | None,
        option("--panels", "LIST", "Some of n,dc,k,phi,su,vs,water,stress,fl, in order."),
    ] = None,
    scale: Annotated[
        str | None, option("--scale", "1:N", "The depth scale. Default: to suit.")
    ] = None,
    measured_only: MeasuredOnlyOption = False,
    at: Annotated[
        str | None, option("--at", "LON,LAT", "Draw the virtual borehole of --model at this place.")
    ] = None,
    model: Annotated[str | None, option("--model", "NAME", "The ground model for --at.")] = None,
    ground_level: Annotated[
        float | None,
        option("--ground-level", "METRES", "The level of the ground at --at, if known."),
    ] = None,
    lang: LangOption = "en",
    db: DbOption = None,
) -> None:
    """Draw the logs of boreholes, or a virtual one."""
    names = boreholes or []
    virtual: dict[str, Any] = {"at": _place(at), "model": model, "ground_level_m": ground_level}
    is_virtual = any(given is not None for given in virtual.values())
    stem = "virtual" if is_virtual else file_stem(names[0] if len(names) == 1 else project)
    output = output or Path(f"{stem}-log.pdf")
    options: dict[str, Any] = {
        "project": project,
        "scenario": scenario,
        "panels": None if panels is None else panels.lower().replace(",", " ").split(),
        "scale": None if scale is None else _ratio(scale),
        "measured_only": measured_only,
        "lang": lang,
    }
    with open_database(db) as database:
        if len(names) == 1 or is_virtual:
            figure = database.log(next(iter(names), None), output=output, **options, **virtual)
            for notice in getattr(figure, "notices", ()):
                say(notice)
        else:
            database.logs(names, output=output, **options)
    print(output)


@app.command()
def section(
    boreholes: Annotated[
        list[str] | None,
        typer.Argument(help="Names or id:123, in order along the line."),
    ] = None,
    output: Annotated[Path, output_option("A .png, .svg or .pdf file.")] = Path("section.pdf"),
    project: Annotated[
        str | None,
        option("--project", "NAME", "Only this project; alone, the line that best fits it."),
    ] = None,
    line: Annotated[
        str | None, option("--line", "LON,LAT,...", "The points of a line to project holes on.")
    ] = None,
    crs: Annotated[
        str | None, option("--crs", "CRS", "Coordinate system of --line, if it is not in degrees.")
    ] = None,
    distance: Annotated[
        float | None,
        option(
            "--distance",
            "METRES",
            "Take holes this near to the line. Default: 50 from --line; up to 250 "
            "with --model or --project alone.",
        ),
    ] = None,
    by_depth: Annotated[
        bool, typer.Option("--by-depth", help="Hang the holes from one level, not by elevation.")
    ] = False,
    model: Annotated[
        str | None, option("--model", "NAME", "Draw this ground model between the holes.")
    ] = None,
    scenario: ScenarioOption = None,
    title: TitleOption = None,
    paper: Annotated[str | None, option("--paper", "a4|a3", "Default: to suit.")] = None,
    lang: LangOption = "en",
    db: DbOption = None,
) -> None:
    """Draw boreholes along a line, by elevation."""
    points = None if line is None else _points(line)
    with open_database(db) as database:
        figure = database.section(
            boreholes or [],
            project=project,
            output=output,
            line=points,
            crs=crs,
            distance_m=distance,
            by_depth=by_depth,
            model=model,
            scenario=scenario,
            title=title,
            paper=paper,
            lang=lang,
        )
    for notice in getattr(figure, "notices", ()):
        say(notice)
    print(output)


def _ratio(text: str) -> float:
    if not (match := re.fullmatch(r"(?:1[:/])?([0-9]+(?:\.[0-9]+)?)", text.strip())):
        raise UsageError(f"cannot read the scale {text!r}: write it as 1:100.")
    return float(match[1])


def _place(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    try:
        lon, lat = _numbers(text)
    except ValueError:
        raise UsageError(f"cannot read the place {text!r}: write it as 136.22,36.06.") from None
    return lon, lat


def _numbers(text: str) -> list[float]:
    return [float(part) for part in re.split(r"[\s,;]+", text.strip())]


def _points(text: str) -> list[tuple[float, float]]:
    try:
        numbers = _numbers(text)
        return list(zip(numbers[::2], numbers[1::2], strict=True))
    except ValueError:
        raise UsageError(
            f"cannot read the line {text!r}: give pairs of numbers, such as "
            "136.20,36.06,136.23,36.08."
        ) from None
