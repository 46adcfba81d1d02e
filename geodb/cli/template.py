"""``geodb template``."""

from pathlib import Path
from typing import Annotated

import typer

from geodb.cli.common import DbOption
from geodb.cli.options import (
    ReplaceOption,
    output_option,
)
from geodb.errors import UsageError

app = typer.Typer()


@app.command()
def template(
    file: Annotated[
        Path | None, typer.Argument(help="The .xlsx file to write. Default: geodb-template.xlsx.")
    ] = None,
    output: Annotated[Path | None, output_option("The same as the argument.")] = None,
    replace: ReplaceOption = False,
    db: DbOption = None,
) -> None:
    """Write a blank workbook to fill in and load."""
    from geodb.db.connection import Target
    from geodb.db.session import protect_loaded
    from geodb.export.template import write_template

    if file and output:
        raise UsageError("give FILE or --output, not both.")
    protect_loaded(Target.parse(db))
    print(write_template(file or output or "geodb-template.xlsx", replace=replace))
