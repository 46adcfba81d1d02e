"""``geodb load``, ``remove`` and ``refresh``."""

import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from geodb.cli.common import DbOption, open_database, say
from geodb.cli.options import option
from geodb.errors import UsageError

app = typer.Typer()


class _Progress:
    """One line on stderr: rewritten on a terminal, and repeated now and then in a log."""

    def __init__(self) -> None:
        self._is_terminal = sys.stderr.isatty()
        self._start = time.monotonic()
        self._files, self._share, self._end = "", 0.0, 0.0
        self._is_over = threading.Event()
        self._clock = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> "_Progress":
        self._clock.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_over.set()
        self._clock.join()
        if self._files:
            self._show(self._files, "\n")

    def count(self, done: int, total: int) -> None:
        self._files = f"{done:,} of {total:,} files"

    def advance(self, share: float) -> None:
        if share > self._share:
            self._share, self._end = share, self._start + (time.monotonic() - self._start) / share

    def _tick(self) -> None:
        while not self._is_over.wait(0.2 if self._is_terminal else 5):
            left, words = self._end - time.monotonic(), [self._files, f"{self._share:.0%}"]
            if self._share >= 0.02 and left > 0:
                span = f"{left / 60:.0f} min" if left > 90 else f"{math.ceil(left / 5) * 5} s"
                words.append(f"about {span} left")
            self._show(", ".join(filter(None, words)), "\r" if self._is_terminal else "\n")

    def _show(self, text: str, end: str) -> None:
        line = f"Loading: {text}".ljust(70 * self._is_terminal)
        print(line, end=end, file=sys.stderr, flush=True)


@contextmanager
def _explained_interrupt() -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        say("\ngeodb: stopped, with no file half loaded. To go on, run the same command again.")
        raise typer.Exit(130) from None


@app.command()
def load(
    paths: Annotated[list[Path], typer.Argument(help="Files, folders, zips or job files (.toml).")],
    project: Annotated[
        str | None,
        option("--project", "NAME", "Put every hole in this project, whatever its file says."),
    ] = None,
    crs: Annotated[
        str | None, option("--crs", "CRS", "Coordinate system of the files, such as EPSG:27700.")
    ] = None,
    encoding: Annotated[
        str | None, option("--encoding", "NAME", "Encoding of text files, where it cannot be told.")
    ] = None,
    decimal: Annotated[
        str | None,
        option("--decimal", "MARK", "Decimal mark of tables, '.' or ',', where it cannot be told."),
    ] = None,
    credit: Annotated[
        str | None, option("--credit", "TEXT", "Data credit to print on maps.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Report, but write nothing.")] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Refuse any file with an error or a warning.")
    ] = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="Let another site's file replace the one at its path.")
    ] = False,
    add: Annotated[
        bool, typer.Option("--add", help="Load another site's file beside the one at its path.")
    ] = False,
    forget_options: Annotated[
        bool, typer.Option("--forget-options", help="Use no options from the files' earlier loads.")
    ] = False,
    db: DbOption = None,
) -> None:
    """Load Japanese XML, AGS, CSV, Excel and GIS files."""
    with open_database(db) as database, _explained_interrupt(), _Progress() as progress:
        summary = database.load(
            *paths,
            project=project,
            crs=crs,
            encoding=encoding,
            decimal=decimal,
            credit=credit,
            dry_run=dry_run,
            strict=strict,
            replace=replace,
            add=add,
            forget_options=forget_options,
            progress=progress.count,
            on_share=progress.advance,
        )
    print(summary)
    if not summary.is_success:
        say(f"geodb: {summary.failure}")
        raise typer.Exit(1)


@app.command()
def remove(
    paths: Annotated[
        list[str] | None, typer.Argument(help="Loaded files, folders or zips.", show_default=False)
    ] = None,
    project: Annotated[str | None, option("--project", "NAME", "The project to remove.")] = None,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")] = False,
    db: DbOption = None,
) -> None:
    """Take a file or a project out of the database."""
    with open_database(db) as database:
        if not yes:
            planned = database.remove(*paths or (), project=project, dry_run=True)
            say(f"This removes {planned} from the database. Go on? [y/N]")
            answer = sys.stdin.readline() if sys.stdin else ""
            if not answer:
                raise UsageError("nothing was removed, as no answer came. Add --yes.")
            if answer.strip().lower() not in ("y", "yes"):
                say("Nothing was removed.")
                raise typer.Exit(1)
        removal = database.remove(*paths or (), project=project)
    print(f"Removed {removal}.", *removal.notes, sep="\n")


@app.command()
def refresh(
    everything: Annotated[bool, typer.Option("--all", help="Fit every curve again.")] = False,
    db: DbOption = None,
) -> None:
    """Fit again the curves that were edited in SQL."""
    with open_database(db) as database:
        print(f"Fitted {database.refresh(everything=everything):,} curve(s).")
