"""An open database: running SQL and getting rows or frames back."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, Self

from psycopg import sql
from psycopg.errors import UndefinedTable
from psycopg.rows import dict_row

from geodb.db import upgrade
from geodb.db.connection import Connection, Target, explained_errors
from geodb.output import protect

if TYPE_CHECKING:
    import pandas as pd

Query = str | sql.SQL | sql.Composed
Parameters = Sequence[Any] | Mapping[str, Any] | None


def protect_loaded(target: Target) -> None:
    """Keep the running command or method from writing over the files loaded into a database."""

    def listing() -> list[str]:
        # A member of a zip stands for the zip.
        query = (
            "SELECT DISTINCT unnest(ARRAY[path, substring(path FROM '(?i)^(.*?[.]zip)/')])"
            " FROM geodb.source_file WHERE status <> 'not read'"
        )
        with explained_errors(), target.connect() as connection, suppress(UndefinedTable):
            return [path for (path,) in connection.execute(query) if path]
        return []

    protect(listing)


class Session:
    """A connection to an up-to-date geodb database."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self._connection: Connection | None = None
        protect_loaded(target)
        with explained_errors():
            try:
                if not upgrade.is_current(self.connection):
                    upgrade.upgrade(target)
            except BaseException:
                self.close()
                raise

    @property
    def connection(self) -> Connection:
        """The psycopg connection, in autocommit mode. It is opened again after a loss."""
        if self._connection is None or self._connection.closed:
            self._connection = self.target.connect()
        return self._connection

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[Connection]:
        """A transaction, read-only unless ``write``, whose errors become `GeodbError`."""
        connection = self.connection
        with explained_errors(), connection.transaction():
            if not write:
                connection.execute("SET TRANSACTION READ ONLY")
            yield connection

    def rows(self, query: Query, parameters: Parameters = None) -> list[dict[str, Any]]:
        """Run one read-only statement and return its rows as dictionaries."""
        with self.transaction() as connection, connection.cursor(row_factory=dict_row) as cursor:
            # A pipeline takes a single statement, so none can follow a COMMIT and write.
            with connection.pipeline():
                cursor.execute(query, parameters, prepare=False)
            return [] if cursor.rownumber is None else cursor.fetchall()

    def query(self, query: Query, parameters: Parameters = None) -> "pd.DataFrame":
        """Run one read-only statement. The result is a GeoDataFrame when it has a geometry."""
        from geodb.db.frames import to_frame

        with self.transaction() as connection, connection.cursor() as cursor:
            with connection.pipeline():
                cursor.execute(query, parameters, prepare=False)
            return to_frame(cursor)

    def execute(self, query: Query, parameters: Parameters = None) -> int:
        """Run statements that may write, commit them, and return how many rows were affected."""
        with self.transaction(write=True) as connection:
            return max(connection.execute(query, parameters).rowcount, 0)

    def close(self) -> None:
        """Close the connection. The private server keeps running."""
        if self._connection is not None:
            self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
