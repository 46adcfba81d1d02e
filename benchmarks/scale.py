"""Loading a country's holes, loading them again, and adding ten more."""

import itertools
from collections.abc import Iterator
from pathlib import Path

from psycopg import sql

import geodb
from benchmarks.fukui import reload_result
from benchmarks.harness import Bench, Result, duration, load, run_apart, timed
from geodb.db.connection import Connection
from geodb.demo.synthetic import generate


def run(bench: Bench) -> Iterator[Result]:
    """Time the loads of synthetic holes."""
    holes, folder = bench.holes, bench.synthetic_files(bench.holes)
    name, large = bench.synthetic_database(holes)
    with geodb.connect(bench.new_database()) as database:
        copying = timed(bare_copy, database.connection, folder)
    yield Result(
        f"Load {holes:,} holes",
        duration(large.seconds),
        f"a bare COPY: {duration(copying)}",
        f"{large.seconds / copying:.1f} times that",
        "at most 15",
        large.seconds <= 15 * copying,
    )
    yield growth(bench)
    again = run_apart(load, name, folder).seconds
    yield reload_result(f"Load the {holes:,} again", again, large.seconds)

    starts = itertools.count(holes + 1, 10)

    def add_ten(database: str) -> float:
        start = next(starts)
        generate(bench.scratch / f"from-{start}", 10, start=start)
        return load(database, bench.scratch / f"from-{start}")

    add_ten(bench.new_database())  # The first load of a process also fills its caches.
    full, empty = bench.side_by_side(lambda: add_ten(name), lambda: add_ten(bench.new_database()))
    yield Result(
        f"Add 10 holes to the {holes:,}",
        duration(full),
        f"to an empty database: {duration(empty)}",
        f"{full / empty:.1f} times that",
        "at most 2",
        full <= 2 * empty,
    )


def growth(bench: Bench) -> Result:
    """The load of the large database, beside that of a tenth of its holes."""
    _, small = bench.synthetic_database(bench.holes // 10)
    name, large = bench.synthetic_database(bench.holes)
    with geodb.connect(name) as database:
        (size,) = database.rows(
            "SELECT (SELECT count(*) FROM spt) AS spts, (SELECT count(*) FROM sample) AS samples,"
            " pg_database_size(current_database()) / 1e9 AS gb"
        )
    return Result(
        f"Load {bench.holes:,} holes ({size['spts']:,} SPTs, {size['samples']:,} samples; "
        f"{size['gb']:.1f} GB stored)",
        large.cost,
        f"{bench.holes // 10:,} holes: {duration(small.seconds)}",
        f"{large.seconds / small.seconds:.1f} times the time",
        "at most 12, in 1 GB",
        large.seconds <= 12 * small.seconds and large.peak_mb <= 1000,
    )


def bare_copy(connection: Connection, folder: Path) -> None:
    """COPY the CSV files into tables of text with no key, index or check."""
    for file in sorted(folder.glob("*.csv")):
        header, _, body = file.read_bytes().partition(b"\n")
        table = sql.Identifier("public", file.stem.partition("-")[2])
        columns = ", ".join(f"c{number} text" for number in range(header.count(b",") + 1))
        connection.execute(
            sql.SQL("CREATE TABLE IF NOT EXISTS {} ({})").format(table, sql.SQL(columns))
        )
        with connection.cursor().copy(sql.SQL("COPY {} FROM STDIN CSV").format(table)) as copy:
            copy.write(body)
