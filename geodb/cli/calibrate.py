"""``geodb calibrate``."""

from typing import TYPE_CHECKING, Annotated

import typer

from geodb.cli.common import DbOption, open_database, say
from geodb.cli.options import Format, FormatOption, option
from geodb.cli.printing import print_frame
from geodb.errors import UsageError
from geodb.text import to_figures

if TYPE_CHECKING:
    import pandas as pd

app = typer.Typer()


def _rounded(frame: "pd.DataFrame") -> "pd.DataFrame":
    return frame.map(lambda cell: to_figures(cell, 3) if isinstance(cell, float) else cell)


@app.command()
def calibrate(
    region: Annotated[
        str | None, option("--region", "NAME", "Use its samples, for its ground only.")
    ] = None,
    reset: Annotated[
        bool, typer.Option("--reset", help="Go back to the default: in --region, else everywhere.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Report the fit, and change nothing.")
    ] = False,
    form: FormatOption = Format.table,
    db: DbOption = None,
) -> None:
    """Refit the estimates from logs to your own samples."""
    if reset and dry_run:
        raise UsageError("--reset and --dry-run do not go together.")
    with open_database(db) as database:
        if reset:
            print(f"Calibrations removed: {database.reset_calibration(region)}")
            return
        found = database.calibrate(region, dry_run=dry_run)
    tell = print if form is Format.table else say
    tell(f"Samples: {found.sample_count:,}. Projects: {found.project_count:,}.")
    if form is Format.table:
        print_frame(_rounded(found.table), form)
    if found.errors.empty:
        tell("All the samples come from one hole, so the fit could not be checked.")
    else:
        tell(f"\nError of d_c before and after, on {found.left_out}s left out of the fit:")
        print_frame(_rounded(found.errors) if form is Format.table else found.errors, form)
    if found.left_out == "borehole":
        tell("With one project, this says nothing of the error on other sites.")
    if found.is_worse:
        tell("The default has the smaller mean error. Compare the bands before you keep the fit.")
    where = "all ground" if found.region is None else f"the region {found.region}"
    tell(f"Stored for {where}; --reset removes it." if found.is_stored else "Nothing was changed.")
