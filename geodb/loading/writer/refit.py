"""Fitting stored curves again."""

from psycopg import sql

from geodb.catalog import TABLES, Table
from geodb.db import bulk
from geodb.db.connection import Connection
from geodb.lab.fitting import fit
from geodb.loading.writer.chunk import refresh, writing
from geodb.loading.writer.merge import remerging
from geodb.loading.writer.report import Report

_CURVES_AT_ONCE = 5000


def refit(connection: Connection, *, everything: bool = False) -> int:
    """Fit the curves flagged as stale, or every curve, and return how many."""
    count = 0
    for table in TABLES.values():
        if not table.is_fitted:
            continue
        query = sql.SQL("SELECT id FROM {} WHERE is_stale OR %s ORDER BY id")
        found = connection.execute(query.format(sql.Identifier(table.name)), [everything])
        ids = [row_id for (row_id,) in found]
        for start in range(0, len(ids), _CURVES_AT_ONCE):
            with writing(connection):
                _refit(connection, table, ids[start : start + _CURVES_AT_ONCE])
        count += len(ids)
    return count


def _refit(connection: Connection, table: Table, ids: list[int]) -> None:
    lock = sql.SQL("SELECT FROM {} WHERE id = ANY (%s) FOR UPDATE")
    connection.execute(lock.format(sql.Identifier(table.name)), [ids])
    empty = dict.fromkeys(item.name for item in table.fields if item.is_fitted)
    rows = [
        {name: value for name, value in row.items() if name not in empty}
        for (row,) in bulk.fetch_grouped(connection, table.name, "id", ids).values()
    ]
    if table.steps:
        steps = bulk.fetch_grouped(connection, table.steps.name, f"{table.name}_id", ids)
        for row in rows:
            row["steps"] = sorted(steps[row["id"]], key=lambda step: step["step"])
    changes = {
        row["id"]: empty | fitted | {"is_stale": False}
        for row, fitted in zip(rows, fit(table.name, rows), strict=True)
    }
    samples = {row["sample_id"] for row in rows} if table.name == "grading" else set()
    report = Report(connection)
    with remerging(report, (), samples):
        bulk.update_rows(connection, table.name, changes)
    report.finish()
    refresh(connection, {row["borehole_id"] for row in rows})
