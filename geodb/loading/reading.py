"""Reading the files that have changed, with their curves fitted."""

import hashlib
import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import repeat

from geodb.catalog import TABLES, Row
from geodb.errors import RefusedError
from geodb.formats import Batch, dispatch
from geodb.formats.sources import Content, Source, Stream, pieces, sha256
from geodb.lab.fitting import fit
from geodb.loading.meter import READ, SPLIT, Meter
from geodb.loading.workers import Workers
from geodb.loading.writer import Entry, FileResult, Plan

_log = logging.getLogger(__name__)

#: Less is read before workers have started. A larger file is read here, which bounds the memory.
SHARED_FROM_BYTES = 8_000_000
_MOST_SENT_BYTES = 8_000_000
_JOB_BYTES = 2_000_000
_JOB_CURVES = 400

#: Files that were read and belong in one transaction, or the entry of a file that is unchanged.
Result = list[FileResult] | Entry


def read_changed(plans: Sequence[Plan], workers: Workers, meter: Meter) -> Iterator[Result]:
    """Read the new and changed files, and tell the others.

    A Japanese delivery is read whole when any of it has changed, because its laboratory files are
    tied to its logs.
    """
    deliveries: dict[str, list[Plan]] = defaultdict(list)
    for plan in plans:
        deliveries[_delivery(plan.source)].append(plan)
    due = {key for key, group in deliveries.items() if not all(p.is_unchanged for p in group)}
    wanted = [p for key, group in deliveries.items() if key in due for p in group if _is_read(p)]
    files = _read_files(wanted, workers, meter)
    for key, group in deliveries.items():
        if key in due:
            yield from _read_delivery(group, files)
        else:
            yield from (plan.entry for plan in group if plan.entry)


def _is_read(plan: Plan) -> bool:
    return not (plan.is_unchanged and plan.entry and plan.entry.status == "not read")


def _read_files(plans: list[Plan], workers: Workers, meter: Meter) -> Iterator[FileResult]:
    """Read files in order. Whatever the workers leave or fail at is read here."""
    jobs: list[list[Plan]] = []
    size = 0
    for plan in plans:
        size += plan.source.size
        if not jobs or size > _JOB_BYTES:
            jobs.append([])
            size = plan.source.size
        jobs[-1].append(plan)
    small = sum(plan.source.size for plan in plans if plan.source.size <= _MOST_SENT_BYTES)
    is_shared = workers.count and len(jobs) > 1 and small >= SHARED_FROM_BYTES
    answers = workers.map(_read_job, jobs, _portable) if is_shared else zip(jobs, repeat(None))
    for job, files in answers:
        for index, plan in enumerate(job):
            file = replace(files[index], plan=plan) if files else read_file(plan, meter)
            meter.reach([plan.source], READ)
            yield file


def _portable(job: list[Plan]) -> list[Plan] | None:
    """The plans with their files' bytes, for another process."""
    if job[0].source.size > _MOST_SENT_BYTES:
        return None
    sources = (
        replace(plan.source, read=partial(bytes, plan.source.read()), read_pieces=None)
        for plan in job
    )
    return [replace(p, source=s, neighbours={}) for p, s in zip(job, sources, strict=True)]


def _read_job(job: list[Plan]) -> list[FileResult]:
    return [replace(read_file(plan), plan=None) for plan in job]  # type: ignore[arg-type]


def _read_delivery(group: list[Plan], files: Iterator[FileResult]) -> Iterator[Result]:
    from geodb.formats.japan.linking import Delivery

    delivery = Delivery()
    waiting: list[FileResult] = []
    for plan in group:
        entry = plan.entry if plan.is_unchanged else None
        if entry and not _is_read(plan):
            yield entry
            continue
        file = next(files)
        if delivery.add(file.batch):
            waiting.append(file)
        else:
            yield entry or [file]
    changed = []
    for file in sorted(waiting, key=lambda file: not file.batch.kind.endswith("list")):
        file.link_digest = delivery.link(file.batch)
        entry = file.plan.entry if file.plan.is_unchanged else None
        if entry and entry.link_digest == file.link_digest:
            yield entry
        else:
            changed.append(file)
    if changed:
        yield changed


def _delivery(source: Source) -> str:
    """The folder above DATA or TEST for XML; any other file stands alone."""
    if source.suffix != ".xml":
        return source.path
    folders = source.path.split("/")[:-1]
    for depth in (1, 2, 3):
        if len(folders) > depth and folders[-depth].upper() in ("DATA", "TEST"):
            return "/".join(folders[:-depth])
    return "/".join(folders)


def read_file(plan: Plan, meter: Meter | None = None) -> FileResult:
    """Read one file. Whatever goes wrong only has it refused."""
    if plan.refusal:
        return refusal(plan, plan.refusal)
    try:
        data = plan.source.content()
        if meter and isinstance(data, Stream):
            data.on_piece = lambda share: meter.reach([plan.source], share * SPLIT)
        batch = dispatch.read(plan.source, data, plan.options)
        digest = sha256(data)
    except RefusedError as error:
        return refusal(plan, str(error))
    except MemoryError:
        return refusal(plan, "there is not enough memory to read it. Split it.")
    except Exception as error:
        return refusal(plan, internal_fault(error))
    file = FileResult(plan, batch, "loaded" if batch.is_read else "not read", digest)
    if plan.entry and plan.entry.reader_version == 1 and plan.entry.sha256 != digest:
        file.is_extended = _starts_with(data, plan.entry.sha256)
    return file


def _starts_with(data: Content, earlier: str | None) -> bool:
    """Whether some of a text's first lines have this digest."""
    digest = hashlib.sha256()
    for line in (line for piece in pieces(data) for line in piece.splitlines(keepends=True)):
        digest.update(line)
        if digest.hexdigest() == earlier:
            return True
    return False


def fit_curves(files: Sequence[FileResult], workers: Workers | None = None) -> None:
    """Add the fitted columns to every curve of these files."""
    for table in TABLES.values():
        if table.is_fitted:
            rows = [
                record.values
                for file in files
                for record in file.batch.records.get(table.name, ())
                if "is_stale" not in record.values
            ]
            for row, fitted in zip(rows, _fits(table.name, rows, workers), strict=True):
                row.update({k: v for k, v in fitted.items() if v is not None}, is_stale=False)


def _fits(table: str, rows: list[Row], workers: Workers | None) -> list[Row]:
    if not (workers and workers.count and len(rows) > 4 * _JOB_CURVES):
        return fit(table, rows)
    jobs = (rows[start : start + _JOB_CURVES] for start in range(0, len(rows), _JOB_CURVES))
    answers = workers.map(partial(fit, table), jobs, list)
    return [fitted for job, fits in answers for fitted in fits or fit(table, job)]


def refusal(plan: Plan, reason: str) -> FileResult:
    """A file that is not loaded, with the reason as its finding."""
    batch = Batch("unknown")
    batch.finding("error", "file_refused", "whole file", reason)
    return FileResult(plan, batch, "refused")


def internal_fault(error: Exception) -> str:
    """The reason to give when a file meets a fault of ours; it must not stop the other files."""
    _log.debug("internal fault", exc_info=error)
    detail = str(error).strip().partition("\n")[0]
    return f"geodb failed on this file ({type(error).__name__}: {detail}). Please report it."
