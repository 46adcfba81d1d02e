"""Moving the private server to a later major version of PostgreSQL.

It goes by dump and restore: pg_upgrade would need the same PostGIS under both versions.
"""

import subprocess
import tempfile
from typing import Any

from psycopg import sql
from psycopg.conninfo import make_conninfo

from geodb.db import address
from geodb.db.binaries import Installation, find_postgis
from geodb.db.connection import Target, explained_errors
from geodb.db.server import ROLE, Parameters, PrivateServer
from geodb.errors import GeodbError

_TABLES = """
SELECT nspname, relname FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
WHERE relkind = 'r' AND nspname !~ '^pg_|^information_schema$'
  AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = c.tableoid AND objid = c.oid
                  AND deptype = 'e')
"""


def upgrade_server(server: PrivateServer) -> tuple[int, int] | None:
    """Move to the newest PostgreSQL, and return the two versions if they differ."""
    newest, version = find_postgis(), server.version()
    if version is None or version >= newest.version:
        return None
    move_server(server, newest)
    return version, newest.version


def move_server(server: PrivateServer, installation: Installation) -> None:
    """Copy every database. The old data stays in use until each table's rows have been counted."""
    with explained_errors(), server.successor(installation) as (old, new):
        _copy(installation, old, new)
        before, after = _row_counts(old), _row_counts(new, analyse=True)
        if lost := [".".join(table) for table in before if after.get(table) != before[table]]:
            raise _failed(f"the copy of {lost[0]} differs from its original.")


def _copy(programs: Installation, old: Parameters, new: Parameters) -> None:
    with tempfile.TemporaryFile() as messages:

        def start(name: str, where: Parameters, *options: str, **pipe: Any) -> Any:
            target = Target(where | {"dbname": "postgres"})
            dsn = make_conninfo("", **address.public_parameters(target))
            command = [programs.program(name), "--no-password", "--dbname", dsn, *options]
            environment = address.client_environment(target)
            return subprocess.Popen(command, stderr=messages, env=environment, **pipe)

        strictly = ("--no-psqlrc", "--set", "ON_ERROR_STOP=1")
        restore = start("psql", new, *strictly, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
        dump = start("pg_dumpall", old, stdout=subprocess.PIPE)
        try:
            with restore, dump:
                for line in dump.stdout:
                    if line.rstrip() == f"CREATE ROLE {ROLE};".encode():
                        break
                    restore.stdin.write(line)
                restore.stdin.writelines(dump.stdout)
        except BrokenPipeError:
            restore.wait()
        if dump.returncode or restore.returncode:
            messages.seek(0)
            raise _failed(messages.read().decode(errors="replace").strip())


def _row_counts(where: Parameters, *, analyse: bool = False) -> dict[tuple[str, ...], int]:
    with Target(where | {"dbname": "postgres"}).connect() as admin:
        names = admin.execute("SELECT datname FROM pg_database WHERE datallowconn").fetchall()
    counts = {}
    for (name,) in names:
        with Target(where | {"dbname": name}).connect() as connection:
            for table in connection.execute(_TABLES).fetchall():
                count = sql.SQL("SELECT count(*) FROM ONLY {}").format(sql.Identifier(*table))
                (counts[name, *table],) = next(connection.execute(count))
            if analyse:
                connection.execute("ANALYZE")
    return counts


def _failed(reason: str) -> GeodbError:
    return GeodbError(f"the server was not upgraded, and its data is as it was: {reason}")
