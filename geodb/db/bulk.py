"""Set-wise reading and writing of rows."""

import selectors
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain, islice, repeat
from struct import pack
from typing import Any

from psycopg import sql
from psycopg.pq import Format
from psycopg.rows import dict_row

from geodb.catalog import Row
from geodb.db.connection import Connection

_NULL = pack("!i", -1)
#: About as many as the socket holds, so that the server stores some while the next are encoded.
_BLOCK_ROWS = 1000


def reserve_ids(connection: Connection, table: str, count: int) -> list[int]:
    """Take ids from a table's sequence, so that rows can refer to each other before COPY."""
    if not count:
        return []
    query = (
        "SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id')::regclass))"
        " FROM generate_series(1, %s)"
    )
    return sorted(row[0] for row in connection.execute(query, [table, count]))


def copy_rows(connection: Connection, table: str, rows: Sequence[Row]) -> None:
    """COPY rows into a table. A column that no row has keeps its default."""
    if not rows:
        return
    names = sorted(set().union(*rows))
    arrays = [i for i, name in enumerate(names) if isinstance(_first(rows, name), list)]

    def values_of(row: Row) -> list[Any]:
        values = list(map(row.get, names))
        for index in arrays:
            # Arrays hold only numbers and flags, and psycopg's own writer is far slower.
            if (array := values[index]) is not None:
                values[index] = "{" + ",".join(map(str, array)).replace("None", "NULL") + "}"
        return values

    copy_values(connection, table, names, map(values_of, rows))


def copy_columns(
    connection: Connection, table: str, parts: Sequence[Mapping[str, Iterable[Any]]]
) -> None:
    """COPY sets of columns in binary, in which each distinct value is encoded once.

    A set ends with its shortest column. A column that no set has keeps its default.
    """
    names = sorted(set().union(*parts))
    if not names:
        return
    target, listed = sql.Identifier(table), _list(names)
    shape = connection.execute(sql.SQL("SELECT {} FROM {} LIMIT 0").format(listed, target))
    encoders = [_encoder(connection, column.type_code) for column in shape.description or ()]
    statement = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT binary)").format(target, listed)
    start = repeat(pack("!h", len(names)))
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        copy.write(b"PGCOPY\n\xff\r\n" + bytes(9))
        for part in parts:
            fields = (
                map(encode, part[name]) if name in part else repeat(_NULL)
                for name, encode in zip(names, encoders, strict=True)
            )
            rows = zip(start, *fields, strict=False)
            while block := b"".join(chain.from_iterable(islice(rows, _BLOCK_ROWS))):
                copy.write(block)
                _flush(connection)
        copy.write(b"\xff\xff")


class _Encoded(dict[Any, bytes]):
    """The fields of the values that a column has had lately."""

    def __init__(self, dump: Callable[[Any], Any]) -> None:
        self._dump = dump

    def __missing__(self, value: Any) -> bytes:
        if len(self) > 20_000:
            self.clear()
        data = None if value is None else self._dump(value)
        field = self[value] = _NULL if data is None else len(data).to_bytes(4) + data
        return field


def _encoder(connection: Connection, oid: int) -> Callable[[Any], bytes]:
    """What makes a field of binary COPY from a value, for a column of this type."""
    kind = connection.adapters.types[oid]
    if kind.name == "float8":
        # Zero and minus zero are one key, so both are stored as zero.
        encode = _Encoded(lambda value: pack("!d", value + 0.0)).__getitem__
    else:
        dumper = connection.adapters.get_dumper_by_oid(kind.oid, Format.BINARY)
        encode = _Encoded(dumper(object, connection).dump).__getitem__
    if oid == kind.oid:
        return encode

    def encode_array(values: list[Any] | None) -> bytes:
        if values is None:
            return _NULL
        items = b"".join(map(encode, values))
        return pack("!6i", 20 + len(items), 1, None in values, kind.oid, len(values), 1) + items

    return encode_array


def _flush(connection: Connection) -> None:
    """Wait for the server to take what was written, which libpq would hold without limit."""
    while connection.pgconn.flush():
        with selectors.DefaultSelector() as selector:
            selector.register(connection.fileno(), selectors.EVENT_WRITE)
            selector.select(0.1)


def copy_values(
    connection: Connection, table: str, names: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """COPY a stream of values into these columns."""
    statement = sql.SQL("COPY {} ({}) FROM STDIN").format(sql.Identifier(table), _list(names))
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        for values in rows:
            copy.write_row(values)


@contextmanager
def trusted_keys(connection: Connection, parents: Mapping[str, Collection[int]]) -> Iterator[None]:
    """Check the stored ``parents`` of new rows once each, in place of once for every row.

    Row-by-row checks of foreign keys take most of a COPY. Only a superuser may switch them off, as
    on the private server, and that also silences triggers, so they stay on where users have any.
    """
    (is_allowed,) = next(
        connection.execute(
            "SELECT has_parameter_privilege('session_replication_role', 'SET') AND NOT EXISTS ("
            " SELECT FROM pg_trigger t JOIN pg_class c ON c.oid = t.tgrelid"
            " WHERE c.relnamespace = 'geodb'::regnamespace AND t.tgtype & 4 > 0"
            " AND NOT t.tgisinternal AND t.tgname"
            " NOT IN ('refresh_on_insert', 'note_insert', 'refuse_edit', 'check_scenario'))"
            " AND NOT EXISTS (SELECT FROM pg_constraint WHERE contype = 'f'"
            " AND connamespace = 'geodb'::regnamespace"
            " AND (SELECT relnamespace FROM pg_class WHERE oid = confrelid) <> connamespace)"
        )
    )
    lock = sql.SQL("SELECT FROM {} WHERE id = ANY (%b) FOR KEY SHARE")
    is_trusted = is_allowed and all(
        connection.execute(lock.format(sql.Identifier(table)), [list(ids)], prepare=False).rowcount
        == len(ids)
        for table, ids in parents.items()
        if ids
    )
    if is_trusted:
        connection.execute("SET LOCAL session_replication_role = replica")
    yield
    if is_trusted:
        connection.execute("SET LOCAL session_replication_role TO DEFAULT")


def fetch_grouped(
    connection: Connection, table: str, key: str, keys: Collection[Any]
) -> dict[Any, list[Row]]:
    """The rows whose ``key`` column is one of ``keys``, by key, in id order and without NULLs."""
    groups: dict[Any, list[Row]] = defaultdict(list)
    if not keys:
        return groups
    query = sql.SQL("SELECT * FROM {} WHERE {} = ANY (%b) ORDER BY id").format(
        sql.Identifier(table), sql.Identifier(key)
    )
    with connection.cursor(row_factory=dict_row, binary=True) as cursor:
        for row in cursor.execute(query, [list(keys)], prepare=False):
            groups[row[key]].append({name: v for name, v in row.items() if v is not None})
    return groups


def fetch_ids(connection: Connection, query: str, *parameters: Any) -> list[int]:
    """The first column of a query."""
    return [row[0] for row in connection.execute(query, parameters, prepare=False)]


def update_rows(connection: Connection, table: str, changes: Mapping[int, Row]) -> None:
    """Set the given columns, and no others, of the rows with these ids."""
    by_columns: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row_id, change in changes.items():
        if change:
            by_columns[tuple(sorted(change))].append({"id": row_id, **change})
    if not by_columns:
        return
    target = sql.Identifier(table)
    connection.execute(
        sql.SQL(
            "CREATE TEMP TABLE changed AS SELECT 0 AS shape, id, {} FROM {} WITH NO DATA"
        ).format(_list(sorted(set().union(*by_columns))), target)
    )
    shapes = list(by_columns.values())
    copy_rows(
        connection, "changed", [r | {"shape": n} for n, rows in enumerate(shapes) for r in rows]
    )
    for number, names in enumerate(by_columns):
        settings = (sql.SQL("{0} = c.{0}").format(sql.Identifier(name)) for name in names)
        connection.execute(
            sql.SQL(
                "UPDATE {} t SET {} FROM changed c"
                " WHERE c.shape = %s AND t.id = c.id AND t.id = ANY (%b)"
            ).format(target, sql.SQL(", ").join(settings)),
            [number, [row["id"] for row in shapes[number]]],
            prepare=False,
        )
    connection.execute("DROP TABLE changed")


def delete_rows(connection: Connection, table: str, ids: Collection[int], key: str = "id") -> None:
    """Delete the rows whose ``key`` is one of these ids."""
    if ids:
        statement = sql.SQL("DELETE FROM {} WHERE {} = ANY (%b)")
        names = map(sql.Identifier, (table, key))
        connection.execute(statement.format(*names), [list(ids)], prepare=False)


def existing(connection: Connection, table: str, ids: Collection[int], key: str = "id") -> set[int]:
    """Those of these ids that a row has as its ``key``."""
    query = sql.SQL("SELECT DISTINCT {1} FROM {0} WHERE {1} = ANY (%b)").format(
        sql.Identifier(table), sql.Identifier(key)
    )
    return set(fetch_ids(connection, query.as_string(), list(ids))) if ids else set()


def analyze_grown(connection: Connection, tables: Iterable[str]) -> None:
    """Renew the statistics of tables that have doubled, and with them any cached plan.

    A plan made for a nearly empty table scans it whole, which would make a load quadratic.
    """
    grown = connection.execute(
        "SELECT relname FROM pg_class WHERE oid = ANY (%s::regclass[])"
        " AND pg_relation_size(oid) / 8192 > 2 * relpages + 20",
        [list(tables)],
    ).fetchall()
    connection.execute("SET LOCAL default_statistics_target = 10")
    connection.execute("SELECT analyze_tables(%s)", [[table for (table,) in grown]])
    connection.execute("DISCARD PLANS")


def _list(names: Iterable[str]) -> sql.Composed:
    return sql.SQL(", ").join(map(sql.Identifier, names))


def _first(rows: Sequence[Row], name: str) -> Any:
    return next((row[name] for row in rows if row.get(name) is not None), None)
