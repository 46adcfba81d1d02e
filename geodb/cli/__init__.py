"""The command line: thin commands over the Python API, which they import only when run."""

import io
import os
import sys
from typing import Annotated

import typer

from geodb import __version__
from geodb.cli import (
    calibrate,
    check,
    cluster,
    compare,
    db,
    demo,
    design,
    export,
    load,
    maps,
    model,
    plot,
    regions,
    report,
    scenario,
    sheets,
    sql,
    subgrade,
    template,
)
from geodb.cli.common import DbOption
from geodb.cli.repeats import StrictGroup
from geodb.errors import GeodbError, UsageError
from geodb.output import guarded

app = typer.Typer(
    cls=StrictGroup,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
# In the order of ``--help``: data in, questions, analyses, results out, upkeep.
for _module in (
    demo,
    template,
    load,
    check,
    sql,
    calibrate,
    scenario,
    regions,
    compare,
    cluster,
    model,
    design,
    subgrade,
    maps,
    sheets,
    plot,
    report,
    export,
    db,
):
    app.add_typer(_module.app)

_Force = Annotated[bool, typer.Option("--force", help="Write even over a file that was loaded.")]


def _guard_outputs(group: typer.Typer) -> None:
    for command in group.registered_commands:
        command.callback = command.callback and guarded(command.callback, _Force)
    for inner in group.registered_groups:
        if inner.typer_instance:
            _guard_outputs(inner.typer_instance)


_guard_outputs(app)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"geodb {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    db: DbOption = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Borehole logs into PostGIS, soil parameters in SQL, maps for reports.

    To begin, run `geodb demo`, or `geodb load` on your own files.
    """
    if db:
        os.environ["GEODB_URL"] = db


def main() -> None:
    """Run a command. Exit with 0 when done, 1 when it failed, 2 when the call was wrong."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console that cannot show Japanese must not turn a finished load into a traceback.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="geodb")
    except GeodbError as error:
        print(f"geodb: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, UsageError) else 1)
