"""Putting data in and taking it out."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geodb.db.connection import explained_errors
from geodb.db.session import Session
from geodb.errors import UsageError

if TYPE_CHECKING:
    from geodb.loading.removal import Removal
    from geodb.loading.summary import LoadSummary


class Loading(Session):
    """Loading, removing and refitting."""

    def load(
        self,
        *paths: str | os.PathLike[str],
        project: str | None = None,
        crs: str | int | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        columns: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
        constants: Mapping[str, Any] | None = None,
        credit: str | None = None,
        dry_run: bool = False,
        strict: bool = False,
        replace: bool = False,
        add: bool = False,
        forget_options: bool = False,
        progress: Callable[[int, int], None] | None = None,
        on_share: Callable[[float], None] | None = None,
    ) -> "LoadSummary":
        """Load files, folders, zips and job files (``.toml``), whose settings these override.

        A refused file does not raise or stop the others: look at the summary's ``is_success``.
        ``strict`` refuses any file with an error or a warning. ``progress`` is called with the
        number of files done and the number found; ``on_share``, from any thread, with the share
        of the work that is done, from 0 to 1.

        A file remembers its settings, unless ``forget_options``. Another site's file at a known
        path is refused, unless it is to ``replace`` the earlier one or ``add`` to it.
        """
        from geodb.loading import pipeline
        from geodb.loading.inputs import gather

        if not paths:
            raise UsageError("name at least one file, folder, zip or job file to load.")
        if replace and add:
            raise UsageError("give --replace or --add, not both.")
        settings = {
            "project": project,
            "crs": None if crs is None else str(crs),
            "encoding": encoding,
            "decimal": decimal,
            "columns": dict(columns or {}),
            "units": dict(units or {}),
            "constants": dict(constants or {}),
            "credit": credit,
        }
        inputs = gather([Path(path).expanduser() for path in paths], settings)
        with explained_errors():
            return pipeline.load(
                self.connection,
                inputs,
                dry_run=dry_run,
                strict=strict,
                other_site="replace" if replace else "add" if add else "refuse",
                forget_options=forget_options,
                progress=progress,
                on_share=on_share,
            )

    def remove(
        self, *paths: str | os.PathLike[str], project: str | None = None, dry_run: bool = False
    ) -> "Removal":
        """Take out what these files, folders or zips gave, or a whole project."""
        from geodb.loading.removal import remove

        names = [os.fspath(path) for path in paths]
        with explained_errors():
            return remove(self.connection, names, project, dry_run=dry_run)

    def refresh(self, *, everything: bool = False) -> int:
        """Fit again the curves that were edited in SQL, or all of them. Return how many."""
        from geodb.loading.writer.refit import refit

        with explained_errors():
            return refit(self.connection, everything=everything)
