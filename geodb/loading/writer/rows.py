"""Turning resolved batches into table rows, and copying them in."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import repeat

from geodb.catalog import TABLES, Row
from geodb.db import bulk
from geodb.db.connection import Connection
from geodb.formats import Hole, Sample
from geodb.formats.columnar import as_columns
from geodb.loading.writer.files import FileResult
from geodb.loading.writer.holes import Borehole
from geodb.loading.writer.merge import merge_borehole, merge_sample
from geodb.loading.writer.samples import StoredSample

#: The tables whose rows have no sample and no steps, and so need no second form in memory.
_LOG_TABLES = [name for name, t in TABLES.items() if t.owner == "borehole" and not t.steps]
_HOLES_AT_ONCE = 20_000


def insert_rows(
    connection: Connection,
    files: Sequence[FileResult],
    holes: Mapping[Hole, Borehole],
    samples: Mapping[Sample, StoredSample],
) -> list[str]:
    """COPY the files' rows with the holes and samples that are new. Return the tables written."""
    children = _child_rows(files, holes, samples)
    boreholes = sorted(set(holes.values()), key=lambda hole: hole.id)
    new = [hole for hole in boreholes if hole.is_new]
    for start in range(0, len(new), _HOLES_AT_ONCE):
        part = new[start : start + _HOLES_AT_ONCE]
        merged = [
            merge_borehole(h.records) | {"id": h.id, "project_id": h.project_id} for h in part
        ]
        _copy(connection, "borehole", merged)
    bulk.analyze_grown(connection, ["source_file", "project", "borehole"])
    merged = [
        merge_sample(sample.specimens, sample.gradings)
        | {"id": sample.id, "borehole_id": sample.borehole_id}
        for sample in sorted(set(samples.values()), key=lambda sample: sample.id)
        if sample.is_new
    ]
    _copy(connection, "sample", merged)
    bulk.analyze_grown(connection, ["sample"])
    children["finding"] = [row for file in files for row in finding_rows(file, holes)]
    for table, rows in children.items():
        if table in TABLES and (steps := TABLES[table].steps):
            _copy_with_steps(connection, table, steps.name, rows)
        else:
            _copy(connection, table, rows)
    records = [record for hole in boreholes for record in hole.new_records]
    owners = [hole.id for hole in boreholes for _ in hole.new_records]
    parts = {"borehole_record": [as_columns(records) | {"borehole_id": owners}] if records else []}
    ids = {hole: stored.id for hole, stored in holes.items()}
    for table, columns in (parts | {t: _log_columns(t, files, ids) for t in _LOG_TABLES}).items():
        bulk.copy_columns(connection, table, columns)
        children[table] = columns
    return [table for table, rows in children.items() if rows]


def _copy(connection: Connection, table: str, rows: Sequence[Row]) -> None:
    bulk.copy_columns(connection, table, [as_columns(rows)])


def finding_rows(file: FileResult, holes: Mapping[Hole, Borehole]) -> list[Row]:
    """A file's findings as rows of the table finding."""
    return [
        {
            "source_file_id": file.id,
            "borehole_id": holes[hole].id if (hole := finding.hole) and hole in holes else None,
            "severity": finding.severity,
            "code": finding.code,
            "location": finding.location,
            "message": finding.message,
            "original": finding.original,
        }
        for finding in file.batch.findings
    ]


def _child_rows(
    files: Sequence[FileResult],
    holes: Mapping[Hole, Borehole],
    samples: Mapping[Sample, StoredSample],
) -> dict[str, list[Row]]:
    tables: dict[str, list[Row]] = defaultdict(list)
    for file in files:
        # Every sample gets a specimen row, which records that this file mentions it.
        bare = dict.fromkeys(file.batch.samples.values())
        for table, records in file.batch.records.items():
            if table in _LOG_TABLES:
                continue
            rows = tables[table]
            for record in records:
                row = record.values.copy()
                row["borehole_id"] = holes[record.hole].id
                row["source_file_id"] = file.id
                row["location"] = record.location
                rows.append(row)
                if record.sample is None:
                    continue
                stored = samples[record.sample]
                row["sample_id"] = stored.id
                if table == "specimen":
                    row.update(record.sample.values)
                    stored.specimens.append(row)
                    bare.pop(record.sample, None)
                elif table == "grading":
                    stored.gradings.append(row)
        for sample in bare:
            stored = samples[sample]
            row = sample.values | {
                "borehole_id": stored.borehole_id,
                "sample_id": stored.id,
                "source_file_id": file.id,
                "location": sample.location,
            }
            stored.specimens.append(row)
            tables["specimen"].append(row)
    return tables


def _log_columns(table: str, files: Sequence[FileResult], ids: Mapping[Hole, int]) -> list[Row]:
    """One of `_LOG_TABLES`, straight from the batches."""
    return [
        {
            "borehole_id": map(ids.__getitem__, run.holes),
            "source_file_id": repeat(file.id),
            "location": run.locations,
            **run.columns,
        }
        for file in files
        if table in file.batch.records
        for run in file.batch.records[table].runs()
    ]


def _copy_with_steps(connection: Connection, table: str, step_table: str, rows: list[Row]) -> None:
    steps = []
    for row, row_id in zip(rows, bulk.reserve_ids(connection, table, len(rows)), strict=True):
        row["id"] = row_id
        steps += [step | {f"{table}_id": row_id} for step in row.pop("steps")]
    _copy(connection, table, rows)
    bulk.analyze_grown(connection, [table])
    _copy(connection, step_table, steps)
