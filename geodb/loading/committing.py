"""Committing a chunk of read files, so that each lands whole or not at all."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace

import psycopg

from geodb.db.connection import Connection
from geodb.formats import Batch
from geodb.loading import ledger
from geodb.loading.reading import fit_curves, internal_fault, refusal
from geodb.loading.summary import LoadSummary
from geodb.loading.writer import FileResult, refresh, write_files, writing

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
    """Writes chunks of files that share their options, and keeps the summary."""

    def __init__(self, connection: Connection, summary: LoadSummary) -> None:
        self.connection = connection
        self.summary = summary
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
            fit_curves(files)
            with writing(self.connection):
                written, unchanged = self._sort_out([_attempt(file) for file in files])
                touched = write_files(self.connection, written)
                if on_idle:
                    on_idle()
                refresh(self.connection, touched)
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
            for entry in unchanged:
                self.count_unchanged(entry)
            for file in written:
                self._count(file)

    def count_unchanged(self, entry: ledger.Entry) -> None:
        """Note a file that the database already holds."""
        self.file_ids.append(entry.id)
        if entry.has_refusal:
            # The file was broken for a while, and is again what the database holds.
            query = "DELETE FROM finding WHERE source_file_id = %s AND code = 'file_refused'"
            self.connection.execute(query, [entry.id])
        if entry.status == "not read":
            self.summary.not_read[entry.kind] += 1
        else:
            self.summary.unchanged += 1

    def _sort_out(self, files: list[FileResult]) -> tuple[list[FileResult], list[ledger.Entry]]:
        """Under the lock, tell what is new from what another load, or another path, has given."""
        options = files[0].options
        known = ledger.entries(self.connection, (file.source.path for file in files), options)
        digests = (file.sha256 for file in files if file.sha256)
        stored = ledger.originals(self.connection, digests, options)
        paths = {file.source.path for file in files}
        originals = {key: entry.name for key, entry in stored.items() if entry.path not in paths}
        written, unchanged = [], []
        for file in files:
            key = (file.sha256, file.link_digest)
            entry = known.get(file.source.path)
            file.earlier_id = entry.id if entry else None
            file.is_replacement = entry is not None and entry.status == "loaded"
            if entry and _is_current(entry, file):
                unchanged.append(entry)
            elif not entry and key in stored and ledger.has_moved(stored[key]):
                unchanged.append(self._move(stored.pop(key), file))
            elif file.status == "loaded" and key in originals and not file.is_replacement:
                written.append(_copy_of(file, originals[key]))
            else:
                written.append(file)
            if file.status == "loaded":
                originals.setdefault(key, file.source.name)
        return written, unchanged

    def _move(self, entry: ledger.Entry, file: FileResult) -> ledger.Entry:
        self.connection.execute(
            "UPDATE source_file SET path = %s, name = %s, stamp = %s WHERE id = %s",
            [file.source.path, file.source.name, file.source.stamp, entry.id],
        )
        return entry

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
            summary.replaced += file.is_replacement
            summary.not_stored.update(batch.not_stored)
            summary.rows.update(
                {t: len(rows) for t, rows in batch.records.items() if t != "specimen"}
            )


def _attempt(file: FileResult) -> FileResult:
    """A copy to write, so that the findings of an attempt that is rolled back do not stay."""
    batch = copy(file.batch)
    batch.findings, batch.finding_counts = list(batch.findings), batch.finding_counts.copy()
    return replace(file, batch=batch)


def _is_current(entry: ledger.Entry, file: FileResult) -> bool:
    ours = (file.sha256, file.link_digest, file.options.digest)
    return (
        entry.status != "refused"
        and (entry.sha256, entry.link_digest, entry.options_digest) == ours
    )


def _refused_if(file: FileResult, reason: str | None) -> FileResult:
    return refusal(file.source, file.options, reason) if reason else file


def _copy_of(file: FileResult, original: str) -> FileResult:
    batch = Batch(file.batch.kind)
    message = f"This file has the same content as {original}, which is loaded; it adds nothing."
    batch.finding("info", "duplicate_file", "whole file", message)
    return replace(file, batch=batch, status="copy")
