"""Reading the files that have changed, with their curves fitted."""

import hashlib
import logging
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from geodb.catalog import TABLES
from geodb.errors import RefusedError
from geodb.formats import Batch, ReadOptions, dispatch
from geodb.formats.sources import Source
from geodb.lab.fitting import fit
from geodb.loading.ledger import Entry
from geodb.loading.writer import FileResult

_log = logging.getLogger(__name__)


#: Files that were read and belong in one transaction, or the entry of a file that is unchanged.
Result = list[FileResult] | Entry


def read_changed(
    sources: Sequence[Source], options: ReadOptions, known: Mapping[str, Entry]
) -> Iterator[Result]:
    """Read the new and changed files, and tell the others.

    A Japanese delivery is read whole when any of it has changed, because its laboratory files are
    tied to its logs.
    """
    deliveries: dict[str, list[Source]] = defaultdict(list)
    for source in sources:
        deliveries[_delivery(source)].append(source)
    for group in deliveries.values():
        same = {s.path: known[s.path] for s in group if _is_same(s, options, known.get(s.path))}
        if len(same) < len(group):
            yield from _read_delivery(group, options, same)
        else:
            yield from same.values()


def _read_delivery(
    group: list[Source], options: ReadOptions, same: Mapping[str, Entry]
) -> Iterator[Result]:
    from geodb.formats.japan.linking import Delivery

    delivery = Delivery()
    waiting: list[FileResult] = []
    for source in group:
        entry = same.get(source.path)
        if entry and entry.status == "not read":
            yield entry
            continue
        file = _read(source, options)
        if delivery.add(file.batch):
            waiting.append(file)
        else:
            yield entry or [file]
    changed = []
    for file in sorted(waiting, key=lambda file: not file.batch.kind.endswith("list")):
        file.link_digest = delivery.link(file.batch)
        entry = same.get(file.source.path)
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


def _is_same(source: Source, options: ReadOptions, entry: Entry | None) -> bool:
    if entry is None or entry.status == "refused" or entry.options_digest != options.digest:
        return False
    if source.stamp and source.stamp == entry.stamp:
        return True
    try:
        return hashlib.sha256(source.read()).hexdigest() == entry.sha256
    except RefusedError:
        return False


def _read(source: Source, options: ReadOptions) -> FileResult:
    try:
        data = source.read()
        batch = dispatch.read(source, data, options)
    except RefusedError as error:
        return refusal(source, options, str(error))
    except MemoryError:
        return refusal(source, options, "there is not enough memory to read it. Split it.")
    except Exception as error:
        return refusal(source, options, internal_fault(error))
    digest = hashlib.sha256(data).hexdigest()
    return FileResult(source, options, batch, "loaded" if batch.is_read else "not read", digest)


def fit_curves(files: Sequence[FileResult]) -> None:
    """Add the fitted columns to every curve of these files."""
    for table in TABLES.values():
        if table.is_fitted:
            rows = [
                record.values
                for file in files
                for record in file.batch.records.get(table.name, ())
                if "is_stale" not in record.values
            ]
            for row, fitted in zip(rows, fit(table.name, rows), strict=True):
                row.update({k: v for k, v in fitted.items() if v is not None}, is_stale=False)


def refusal(source: Source, options: ReadOptions, reason: str) -> FileResult:
    """A file that is not loaded, with the reason as its finding."""
    batch = Batch("unknown")
    batch.finding("error", "file_refused", "whole file", reason)
    return FileResult(source, options, batch, "refused")


def internal_fault(error: Exception) -> str:
    """The reason to give when a file meets a fault of ours; it must not stop the other files."""
    _log.debug("internal fault", exc_info=error)
    detail = str(error).strip().partition("\n")[0]
    return f"geodb failed on this file ({type(error).__name__}: {detail}). Please report it."
