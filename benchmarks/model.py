"""Building a regional ground model from 1,000 holes and from 10,000."""

from collections.abc import Iterator

import geodb
from benchmarks.harness import Bench, Result, run_apart, timed


def run(bench: Bench) -> Iterator[Result]:
    """Time both builds, each in a process of its own."""
    small, large = (run_apart(build, bench.synthetic_database(it)[0]) for it in (1000, 10_000))
    yield Result(
        "Build a ground model of 10,000 holes",
        large.cost,
        f"1,000 holes: {small.cost}",
        f"{large.seconds / small.seconds:.1f} times the time",
        "at most 12, in 5 min and 2 GB",
        large.seconds <= min(12 * small.seconds, 300) and large.peak_mb <= 2000,
    )


def build(name: str) -> float:
    """The seconds that a build with no option takes. The model is not left for other benchmarks."""
    with geodb.connect(name) as database:
        seconds = timed(database.build_model, "bench")
        database.remove_model("bench")
    return seconds
