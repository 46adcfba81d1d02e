"""What a validation topic works with: the reference files, databases and Markdown tables."""

import argparse
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest import mock

import geodb
from geodb.api import Database
from geodb.db.server import PrivateServer

ROOT = Path(__file__).resolve().parent.parent


class Context:
    """``shared`` is the folder of reference files, and ``scratch`` one for temporary files."""

    def __init__(self, shared: Path, scratch: Path, stack: ExitStack) -> None:
        self.shared, self.scratch, self._stack = shared, scratch, stack
        self._databases: dict[str, Database] = {}

    def database(self, *paths: str | Path, **options: Any) -> Database:
        """A database with these paths loaded; a relative path is within ``shared``.

        Topics that ask for the same paths share it. With no paths it is a new, empty database.
        """
        files = [self.shared / path for path in paths]
        key = repr((files, sorted(options.items())) if files else len(self._databases))
        if key not in self._databases:
            database = geodb.connect(f"validation_{len(self._databases)}")
            self._databases[key] = self._stack.enter_context(database)
            if files:
                database.load(*files, **options)
        return self._databases[key]


@contextmanager
def temporary_context(shared: Path) -> Iterator[Context]:
    """A context on a private server of its own, which is removed afterwards."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="geodb-")))
        folder.chmod(0o755)  # Under root, the server runs as another user.
        stack.enter_context(mock.patch.dict("os.environ", GEODB_HOME=str(folder / "home")))
        os.environ.pop("GEODB_URL", None)
        stack.callback(PrivateServer().stop)
        yield Context(shared, folder, stack)


def add_data_option(parser: argparse.ArgumentParser) -> None:
    """Add ``--data``, a folder that must exist."""

    def folder(text: str) -> Path:
        if not Path(text).is_dir():
            parser.error(f"the reference files are not in {text}; give --data")
        return Path(text).resolve()

    default = os.environ.get("GEODB_TEST_DATA") or str(ROOT.parent / "shared" / "data")
    parser.add_argument(
        "--data", type=folder, default=default, help="the folder of reference files"
    )


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table. None is shown as a dash."""
    lines = [header, ["---"] * len(header), *rows]
    cells = ([("-" if cell is None else str(cell)) for cell in line] for line in lines)
    return "\n".join("| " + " | ".join(line) + " |" for line in cells)
