"""Bringing a database to this version: Alembic for tables, then the functions and views."""

import hashlib
from contextlib import suppress
from functools import cache
from pathlib import Path

import psycopg
from psycopg import sql

from geodb import __version__
from geodb.bundled import bundled
from geodb.catalog import SPECIMEN, TABLES
from geodb.catalog.constants import WATER_UNIT_WEIGHT_KN_M3
from geodb.catalog.scenario import METHODS, Method
from geodb.db.connection import WRITE_LOCK, Connection, Target
from geodb.errors import GeodbError

_SQL_FOLDER = Path(__file__).parent.parent / "sql"


def sql_files() -> list[Path]:
    """The files of functions and views, in the order they are installed."""
    return sorted(_SQL_FOLDER.glob("*.sql"))


def revisions() -> list[str]:
    """The Alembic revisions, oldest first. Each file's name starts with its revision."""
    files = (bundled("migrations") / "versions").glob("[0-9]*.py")
    return sorted(file.name.split("_")[0] for file in files)


def _declarations() -> str:
    """What the SQL files need to know of `geodb.catalog`, as tables that last the install."""
    tables: dict[str, list[tuple[object, ...]]] = {
        "declared_table (name, steps, curve, is_repeat)": [
            (table.name, table.steps and table.steps.name, table.curve, table.repeat)
            for table in TABLES.values()
            if table is not SPECIMEN
        ],
        f"declared_method (name, {', '.join(Method._fields)})": [
            (name, *method) for name, method in METHODS.items()
        ],
        "declared_constant (water_unit_weight_kn_m3)": [(WATER_UNIT_WEIGHT_KN_M3,)],
    }
    return "".join(
        f"CREATE TEMPORARY TABLE {head} ON COMMIT DROP AS VALUES "
        + ", ".join(f"({', '.join(map(_literal, row))})" for row in rows)
        + ";"
        for head, rows in tables.items()
    )


def _literal(value: object) -> str:
    if isinstance(value, list | tuple):
        return f"{sql.Literal(list(value)).as_string()}::text[]"
    return sql.Literal(value).as_string()


@cache
def sql_digest() -> str:
    """A digest of the SQL files, which tells whether a database has their current form."""
    texts = (file.read_text(encoding="utf-8") for file in sql_files())
    return hashlib.sha256("".join((_declarations(), *texts)).encode()).hexdigest()


def is_current(connection: Connection) -> bool:
    """Whether the database needs no upgrade. One made by a later geodb is refused."""
    if not connection.execute(
        "SELECT WHERE to_regclass('geodb.schema_state') IS NOT NULL"
    ).rowcount:
        return False
    state = connection.execute(
        "SELECT version_num, sql_digest, version FROM geodb.alembic_version, geodb.schema_state"
    ).fetchone()
    if state is None:
        return False
    revision, digest, version = state
    if revision not in revisions() or _release(version) > _release(__version__):
        raise GeodbError(
            f"this database was made by a newer geodb (version {version}, format {revision}) "
            f"than this one (version {__version__}, format {revisions()[-1]}). "
            "Upgrade geodb; the database was not changed."
        )
    return bool(revision == revisions()[-1] and digest == sql_digest())


def upgrade(target: Target) -> bool:
    """Create or upgrade the schema in one transaction, and say whether anything changed."""
    import sqlalchemy as sa
    from alembic import command
    from alembic.config import Config

    connection = target.connect()
    engine = sa.create_engine(
        "postgresql+psycopg://", creator=lambda: connection, poolclass=sa.NullPool
    )
    try:
        connection.execute("SELECT pg_advisory_lock(%s)", [WRITE_LOCK])
        if is_current(connection):
            return False
        _check_owner(connection)
        prepare(connection)
        connection.autocommit = False
        with engine.begin() as transaction:
            config = Config(attributes={"connection": transaction})
            config.set_main_option("script_location", str(bundled("migrations")).replace("%", "%%"))
            command.upgrade(config, "head")
            _install_sql(connection)
    except sa.exc.DBAPIError as error:
        raise error.orig or error from None
    finally:
        connection.close()
    return True


def _check_owner(connection: Connection) -> None:
    others = connection.execute(
        "SELECT FROM pg_class WHERE oid = to_regclass('geodb.schema_state')"
        " AND NOT pg_has_role(relowner, 'USAGE')"
    )
    if others.rowcount:
        raise GeodbError(
            f"this database is older than geodb {__version__}. "
            "Ask its owner to run: geodb db upgrade"
        )


def prepare(connection: Connection) -> None:
    """Create the extension and the schema, and make the schema the default for other clients."""
    try:
        connection.execute("CREATE EXTENSION IF NOT EXISTS postgis SCHEMA public")
    except psycopg.errors.InsufficientPrivilege:
        raise GeodbError(
            "this database has no PostGIS. Ask a superuser to run in it: CREATE EXTENSION postgis"
        ) from None
    except (psycopg.errors.FeatureNotSupported, psycopg.errors.UndefinedFile):
        major = connection.info.server_version // 10000
        raise GeodbError(
            "PostGIS is not installed on the server. Install it there; on Debian or Ubuntu: "
            f"sudo apt-get install postgresql-{major}-postgis-3"
        ) from None
    if not connection.execute("SELECT FROM pg_namespace WHERE nspname = 'geodb'").rowcount:
        connection.execute("CREATE SCHEMA geodb")
    (postgis,) = next(
        connection.execute(
            "SELECT nspname FROM pg_extension JOIN pg_namespace n ON n.oid = extnamespace"
            " WHERE extname = 'postgis'"
        )
    )
    path = sql.SQL(", ").join(map(sql.Identifier, dict.fromkeys(["geodb", "public", postgis])))
    connection.execute(sql.SQL("SET search_path = {}").format(path))
    database = sql.Identifier(connection.info.dbname)
    # Only the database's owner may; other users' clients then have to name the schema.
    with suppress(psycopg.errors.InsufficientPrivilege):
        connection.execute(sql.SQL("ALTER DATABASE {} SET search_path = {}").format(database, path))
        connection.execute(sql.SQL("ALTER DATABASE {} SET jit = off").format(database))


def _install_sql(connection: Connection) -> None:
    connection.execute(_declarations().encode())
    for file in sql_files():
        try:
            connection.execute(file.read_text(encoding="utf-8").encode())
        except psycopg.ProgrammingError as error:
            raise GeodbError(
                f"the upgrade stopped in {file.name} and changed nothing: {error}"
            ) from error
    # Stored results must follow a corrected formula.
    connection.execute("SELECT refresh_boreholes(array(SELECT id FROM borehole))")
    connection.execute("DELETE FROM schema_state")
    connection.execute(
        "INSERT INTO schema_state (sql_digest, version) VALUES (%s, %s)",
        [sql_digest(), __version__],
    )


def _release(version: str) -> tuple[int, ...]:
    return tuple(int(part) for part in version.split(".") if part.isdigit())
