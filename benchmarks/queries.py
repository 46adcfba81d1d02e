"""The commonest questions, in a large database and one a tenth of its size."""

import random
import statistics
from collections.abc import Iterator
from functools import partial

import geodb
from benchmarks.harness import Bench, Result, duration, load, timed

#: A part of Fukui city.
REGION, BOX = "Fukui", (136.2, 36.05, 136.24, 36.08)
WITHIN = "SELECT * FROM boreholes_within(%(lon)s, %(lat)s, 1000)"
#: Each question, and whether it is asked among the synthetic holes, which stand ten times as
#: densely in the large database, or at the Fukui holes, which are the same in both.
QUESTIONS = (
    ("One hole's profile", "SELECT * FROM depth_profile WHERE borehole = %(name)s", True),
    ("One hole's estimates", "SELECT * FROM ground_profile WHERE borehole = %(name)s", True),
    ("One hole's F_L", "SELECT * FROM liquefaction_profile WHERE borehole = %(name)s", True),
    ("One hole's summary", "SELECT * FROM borehole_summary WHERE borehole = %(name)s", True),
    ("One hole's settlement", "SELECT * FROM settlement(%(id)s, 50)", True),
    ("A region's holes", f"SELECT * FROM liquefaction_summary WHERE region = '{REGION}'", False),
    ("Holes within 1 km, same density", WITHIN, False),
    ("Holes within 1 km, tenfold density", WITHIN, True),
)
ASKED = 200


def run(bench: Bench) -> Iterator[Result]:
    """Time each question at randomly chosen holes."""
    names = [bench.synthetic_database(holes)[0] for holes in (bench.holes, bench.holes // 10)]
    for name in names:
        load(name, bench.shared / "japan" / "fukui.zip")
        with geodb.connect(name) as database:
            database.add_region(REGION, bbox=BOX)
    for work, query, is_synthetic in QUESTIONS:
        (slow, many), (quick, few) = (ask(name, query, is_synthetic) for name in names)
        yield Result(
            f"{work}, at {bench.holes:,} holes",
            f"{duration(slow)} for {many:.0f} rows",
            f"at {bench.holes // 10:,}: {duration(quick)} for {few:.0f} rows",
            f"{slow / quick:.1f} times that",
            "at most 2, under 50 ms",
            slow <= 2 * quick and slow < 0.05,
        )
    with geodb.connect(names[0]) as large, geodb.connect(names[1]) as small:
        for work, act in (("A region's summary", summarise), ("An UPDATE of one hole", edit)):
            slow, quick = bench.side_by_side(partial(timed, act, large), partial(timed, act, small))
            yield Result(
                f"{work}, at {bench.holes:,} holes",
                duration(slow),
                f"at {bench.holes // 10:,}: {duration(quick)}",
                f"{slow / quick:.1f} times that",
                "at most 2",
                slow <= 2 * quick,
            )


def summarise(database: geodb.Database) -> None:
    """Summarise the region, as `geodb compare` does."""
    database.compare(REGION)


def edit(database: geodb.Database) -> None:
    """Set off the refresh of one hole, and change no value."""
    database.execute("UPDATE spt SET blows = blows WHERE id = (SELECT min(id) FROM spt)")


def ask(name: str, query: str, is_synthetic: bool) -> tuple[float, float]:
    """The median time, planning and fetching included, and the median number of rows."""
    with geodb.connect(name) as database:
        holes = database.rows(
            "SELECT id, name, lon, lat FROM borehole"
            " WHERE (is_synthetic IS TRUE) = %s AND lon IS NOT NULL ORDER BY id",
            [is_synthetic],
        )
        counts: list[int] = []
        times = [
            timed(lambda hole: counts.append(len(database.rows(query, hole))), hole)
            for hole in random.Random(0).choices(holes, k=ASKED)
        ]
    return statistics.median(times), statistics.median(counts)
