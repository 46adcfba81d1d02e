"""Committing a chunk of read files, so that each lands whole or not at all."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace

import psycopg

from geodb.db.connection import Connection
from geodb.formats.sources import Source
from geodb.loading.ledger import clear_refusals
from geodb.loading.meter import WRITTEN, Meter
from geodb.loading.reading import fit_curves, internal_fault, refusal
from geodb.loading.sorting import OtherSite, Sorter
from geodb.loading.summary import LoadSummary
from geodb.loading.workers import Workers
from geodb.loading.writer import Entry, FileResult, refresh, write_files, writing

#: Few enough holes for progress to show.
_DERIVED_AT_ONCE = 25_000
#: What one file's values can cause, unlike a full disk or a lost connection.
_FILE_FAULTS = (
    psycopg.DataError,
    psycopg.IntegrityError,
    psycopg.errors.ProgramLimitExceeded,
    ArithmeticError,
    LookupError,
    TypeError,
    ValueError,
)


class _DoubtedError(Exception):
    """Rolls back a strict load's chunk. It carries the reason for each file at fault."""

    def __init__(self, reasons: dict[str, str]) -> None:
        self.reasons = reasons


class Committer:
    """Writes chunks of files, and keeps the summary."""

    def __init__(
        self,
        connection: Connection,
        summary: LoadSummary,
        other_site: OtherSite,
        meter: Meter,
        workers: Workers,
    ) -> None:
        self.meter, self.workers = meter, workers
        self.connection = connection
        self.summary = summary
        self.other_site = other_site
        #: The rows of source_file for every file named, and for those written now.
        self.file_ids: list[int] = []
        self.written_ids: list[int] = []

    def commit(
        self, files: Sequence[FileResult], on_idle: Callable[[], None] | None = None
    ) -> None:
        """Write files in one transaction. One that cannot be written is found and refused.

        ``on_idle`` is called when only the server's work is left.
        """
        try:
            fit_curves(files, self.workers)
            with writing(self.connection):
                sorter = Sorter(
                    self.connection, self.other_site, list(map(_attempt, files)), self.file_ids
                )
                written = sorter.sort()
                first_new_id = self.summary.changes.first_new_id
                touched, changes = write_files(self.connection, written, first_new_id)
                if on_idle:
                    on_idle()
                self._derive(sorted(touched), [file.source for file in files])
                if self.summary.is_strict:
                    self._raise_doubts(written)
        except _DoubtedError as doubted:
            self.commit(
                [_refused_if(file, doubted.reasons.get(file.source.path)) for file in files]
            )
        except _FILE_FAULTS as error:
            if len(files) > 1:
                self.commit(files[: len(files) // 2])
                self.commit(files[len(files) // 2 :])
            elif files[0].status == "refused":
                raise
            else:
                self.commit([_refused_if(files[0], internal_fault(error))])
        else:
            self.summary.changes.extend(changes)
            self.summary.notes += sorter.notes
            for entry in sorter.unchanged:
                self.count_unchanged(entry)
            for file in written:
                self._count(file)

    def count_unchanged(self, entry: Entry) -> None:
        """Note a file that the database already holds."""
        self.file_ids.append(entry.id)
        if entry.has_refusal:
            # The file was broken for a while, and is again what the database holds.
            clear_refusals(self.connection, [entry.id])
        if entry.status == "not read":
            self.summary.not_read[entry.kind] += 1
        else:
            self.summary.unchanged += 1

    def _derive(self, holes: list[int], sources: list[Source]) -> None:
        for start in range(0, len(holes), _DERIVED_AT_ONCE):
            self.meter.reach(sources, WRITTEN + (1 - WRITTEN) * start / len(holes))
            refresh(self.connection, holes[start : start + _DERIVED_AT_ONCE])
        self.meter.reach(sources, 1)

    def _raise_doubts(self, files: list[FileResult]) -> None:
        paths = {file.id: file.source.path for file in files if file.status == "loaded"}
        rows = self.connection.execute(
            "SELECT source_file_id, count(*),"
            " (array_agg(concat_ws(': ', location, message) ORDER BY severity, finding_id))[1]"
            " FROM findings WHERE source_file_id = ANY (%s) AND severity <> 'info' GROUP BY 1",
            [list(paths)],
        )
        reasons = {
            paths[
                file_id
            ]: f"the load is strict, and it has {count} error(s) or warning(s). {first}"
            for file_id, count, first in rows
        }
        if reasons:
            raise _DoubtedError(reasons)

    def _count(self, file: FileResult) -> None:
        self.file_ids.append(file.id)
        summary, batch = self.summary, file.batch
        if file.status == "refused":
            name = file.source.path if file.source.name in summary.refused else file.source.name
            summary.refused[name] = batch.findings[0].message
        elif file.status == "not read":
            summary.not_read[batch.kind] += 1
        elif file.status == "copy":
            summary.unchanged += 1
        else:
            self.written_ids.append(file.id)
            summary.loaded += 1
            summary.replaced += bool(file.earlier and file.earlier.status == "loaded") or bool(
                file.inherits_from
            )
            summary.not_stored.update(batch.not_stored)
            summary.rows.update(
                {t: len(rows) for t, rows in batch.records.items() if t != "specimen"}
            )


def _attempt(file: FileResult) -> FileResult:
    """A copy to write, so that the findings of an attempt that is rolled back do not stay."""
    batch = copy(file.batch)
    batch.findings, batch.finding_counts = list(batch.findings), batch.finding_counts.copy()
    return replace(file, batch=batch)


def _refused_if(file: FileResult, reason: str | None) -> FileResult:
    return refusal(file.plan, reason) if reason else file
