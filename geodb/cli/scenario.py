"""``geodb scenario``."""

from typing import Annotated

import typer

from geodb.catalog.scenario import METHODS
from geodb.cli.common import DbOption, open_database, say
from geodb.cli.options import Format, FormatOption, ReplaceOption, option
from geodb.cli.printing import print_query

app = typer.Typer()
_scenario = typer.Typer(no_args_is_help=True)
app.add_typer(_scenario, name="scenario", help="Add, list or remove liquefaction scenarios.")

_BY_PGA = ", ".join(name for name, method in METHODS.items() if method.shaking == "pga")
_Name = Annotated[str, typer.Argument(help="Name of the scenario.")]


@_scenario.command()
def add(
    name: _Name,
    method: Annotated[
        str, option("--method", "METHOD", f"One of {', '.join(METHODS)}.")
    ] = "jra2017",
    kh: Annotated[
        float | None, option("--kh", "NUMBER", "JRA: design seismic coefficient.")
    ] = None,
    level: Annotated[
        str | None,
        option(
            "--level",
            "1|2-I|2-II",
            "JRA: 2-I is plate boundary, 2-II inland. Beside --kh it sets c_w.",
        ),
    ] = None,
    zone: Annotated[
        str | None, option("--zone", "A1|A2|B1|B2|C", "JRA: with --level it gives kh.")
    ] = None,
    ground_class: Annotated[
        str | None,
        option("--ground-class", "I|II|III", "JRA: for every hole. Default: from its SPTs."),
    ] = None,
    pga: Annotated[
        float | None, option("--pga", "G", f"{_BY_PGA}: peak ground acceleration in g.")
    ] = None,
    magnitude: Annotated[
        float | None, option("--magnitude", "NUMBER", f"{_BY_PGA}: the magnitude.")
    ] = None,
    energy_ratio: Annotated[
        float | None,
        option(
            "--energy-ratio", "PERCENT", "Hammer energy where none is logged. Default: N as logged."
        ),
    ] = None,
    replace: ReplaceOption = False,
    db: DbOption = None,
) -> None:
    """Assess every borehole for an earthquake, by one method."""
    with open_database(db) as database:
        counts = database.add_scenario(
            name,
            method,
            kh=kh,
            level=level,
            zone=zone,
            ground_class=ground_class,
            pga_g=pga,
            magnitude=magnitude,
            energy_ratio_pct=energy_ratio,
            replace=replace,
        )
    print(f"{name}: " + ", ".join(f"{count:,} {status}" for status, count in counts.items()))
    say("The results are in the views liquefaction_summary and liquefaction_profile.")


@_scenario.command("list")
def list_(form: FormatOption = Format.table, db: DbOption = None) -> None:
    """List the scenarios and their settings."""
    from geodb.api.scenarios import LISTING

    with open_database(db) as database:
        print_query(database, LISTING, form)


@_scenario.command()
def remove(name: _Name, db: DbOption = None) -> None:
    """Remove a scenario and its results."""
    with open_database(db) as database:
        say(f"Removed the scenario {database.remove_scenario(name)}.")
