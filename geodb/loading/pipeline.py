"""A load from start to end."""

import gc
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path

from geodb.db.connection import Connection
from geodb.formats import ReadOptions, dispatch
from geodb.formats.sources import Source, find_sources
from geodb.loading import chunks, ledger, workers
from geodb.loading.ahead import Ahead
from geodb.loading.committing import Committer
from geodb.loading.meter import Meter
from geodb.loading.planning import plan_files
from geodb.loading.reading import Result, read_changed
from geodb.loading.sorting import OtherSite
from geodb.loading.summary import LoadSummary
from geodb.loading.writer import Plan

#: Called with the number of files done and the number found.
Progress = Callable[[int, int], None]
Inputs = Sequence[tuple[Sequence[Path], ReadOptions]]

_DRY_RUN_FINDINGS = 20


def load(
    connection: Connection,
    inputs: Inputs,
    *,
    dry_run: bool = False,
    strict: bool = False,
    other_site: OtherSite = "refuse",
    forget_options: bool = False,
    progress: Progress | None = None,
    on_share: Callable[[float], None] | None = None,
) -> LoadSummary:
    """Load paths, each list with its options. A dry run does all of it and rolls back."""
    summary = LoadSummary(is_dry_run=dry_run, is_strict=strict)
    with ExitStack() as stack:
        stack.enter_context(_rare_collection())
        if dry_run:
            stack.enter_context(connection.transaction(force_rollback=True))
        listed = {path: list(find_sources(path, stack)) for paths, _ in inputs for path in paths}
        found = [
            (_candidates((listed[path] for path in paths), summary), given)
            for paths, given in inputs
        ]
        total = sum(len(sources) for sources, _ in found)
        done = 0
        meter = Meter([source for sources, _ in found for source in sources], on_share)
        pool = stack.enter_context(closing(workers.Workers(workers.available())))
        committer = Committer(connection, summary, other_site, meter, pool)

        def changed(results: Iterable[Result]) -> Iterator[chunks.Chunk]:
            nonlocal done
            for result in results:
                done += len(result) if isinstance(result, list) else 1
                if progress:
                    progress(done, total)
                if isinstance(result, list):
                    yield result
                else:
                    committer.count_unchanged(result)

        def write(plans: Sequence[Plan]) -> None:
            results = Ahead(read_changed(plans, pool, meter), chunks.rows_in, chunks.MOST_ROWS)
            for parts in chunks.transactions(changed(stack.enter_context(closing(results)))):
                with connection.transaction():
                    for chunk in parts:
                        committer.commit(chunk, results.release)

        skipped: list[Plan] = []
        for sources, given in found:
            plans = plan_files(
                connection, sources, given, summary.notes, forget_options=forget_options
            )
            skipped += [plan for plan in plans if plan.is_unchanged]
            meter.skip(plan.source for plan in plans if plan.is_unchanged)
            write(plans)
        # A change to one file may have settled which hole the rows of an unchanged one are on.
        waiting = ledger.waiting(connection) if summary.replaced else ()
        again = [
            replace(p, is_unchanged=False) for p in skipped if p.entry and p.entry.id in waiting
        ]
        summary.unchanged, done = summary.unchanged - len(again), done - len(again)
        write(again)
        _note_missing(committer, listed)
        _conclude(committer)
        meter.reach((source for sources, _ in found for source in sources), 1)
    return summary


@contextmanager
def _rare_collection() -> Iterator[None]:
    """Rows hold no cycles, yet Python's collector would search them again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(1_000_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _candidates(listed: Iterable[list[Source]], summary: LoadSummary) -> list[Source]:
    """The files to open. Those of other kinds are only counted."""
    sources = {source.path: source for found in listed for source in found}
    for source in sources.values():
        if not dispatch.is_candidate(source):
            summary.not_read[source.suffix or "no extension"] += 1
    return list(filter(dispatch.is_candidate, sources.values()))


def _note_missing(committer: Committer, listed: Mapping[Path, list[Source]]) -> None:
    connection = committer.connection
    found = {source.path for sources in listed.values() for source in sources}
    for path, sources in listed.items():
        is_whole = len(sources) == 1 and sources[0].is_named
        if not is_whole and (missing := ledger.missing_under(connection, path, found)):
            committer.summary.notes.append(
                f"{missing:,} file(s) loaded earlier from {path} are no longer there. "
                "Their rows stay until `geodb remove` takes them out."
            )
    ledger.forget_vanished(connection, committer.file_ids)


def _conclude(committer: Committer) -> None:
    """Complete the summary from the database, where the checks have run."""
    connection, summary = committer.connection, committer.summary
    rows = connection.execute(
        "SELECT severity, code, count(*) FROM findings"
        " WHERE source_file_id = ANY (%s) GROUP BY 1, 2",
        [committer.file_ids],
    )
    summary.findings.update({(severity, code): count for severity, code, count in rows})
    holes, samples = next(
        connection.execute(
            "SELECT (SELECT count(DISTINCT borehole_id) FROM borehole_record"
            "        WHERE source_file_id = ANY (%(ids)s)),"
            " (SELECT count(DISTINCT sample_id) FROM specimen"
            "        WHERE source_file_id = ANY (%(ids)s))",
            {"ids": committer.written_ids},
        )
    )
    summary.rows = Counter({"borehole": holes, "sample": samples, **summary.rows})
    if summary.is_dry_run:
        # They are rolled back with the rest, so `geodb check` cannot list them.
        listed = connection.execute(
            "SELECT concat_ws(': ', severity, file, location, message) FROM findings"
            " WHERE source_file_id = ANY (%s) AND severity <> 'info' AND code <> 'file_refused'"
            " ORDER BY severity, source_file_id, finding_id LIMIT %s",
            [committer.file_ids, _DRY_RUN_FINDINGS],
        )
        summary.notes += [line for (line,) in listed]
