"""Ten times the large database: its load, the commonest questions, a scenario, a model and maps."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import geodb
from benchmarks import queries, scale
from benchmarks.harness import Bench, Result, run_apart, timed

PLAIN, BOX = "Fukui plain", (136.1, 35.95, 136.35, 36.25)


def run(bench: Bench) -> Iterator[Result]:
    """Time each job at both sizes."""
    nation = replace(bench, holes=10 * bench.holes)
    yield scale.growth(nation)
    yield from queries.run(nation)
    sizes = (nation.holes, bench.holes)
    for work, measure, most in (
        ("A new scenario", add_scenario, 12),
        ("A ground model of the Fukui plain", build_model, 2),
        ("A printed P_L map of all holes, in cells", print_map, 12),
        ("A web map of the same", web_map, 12),
    ):
        large, small = (
            run_apart(measure, bench.synthetic_database(holes)[0], bench.scratch) for holes in sizes
        )
        yield Result(
            f"{work}, at {nation.holes:,} holes",
            large.cost,
            f"at {bench.holes:,}: {small.cost}",
            f"{large.seconds / small.seconds:.1f} times that",
            f"at most {most}",
            large.seconds <= most * small.seconds,
        )


def add_scenario(name: str, _: Path) -> float:
    """The seconds until every hole has its P_L."""
    with geodb.connect(name) as database:
        seconds = timed(lambda: database.add_scenario("trial", "jra2017", kh=0.2))
        database.remove_scenario("trial")
    return seconds


def build_model(name: str, _: Path) -> float:
    """The seconds that a model takes of a region whose holes are the same at both sizes."""
    with geodb.connect(name) as database:
        database.add_region(PLAIN, bbox=BOX, replace=True)
        seconds = timed(lambda: database.build_model("plain", region=PLAIN))
        database.remove_model("plain")
    return seconds


def print_map(name: str, folder: Path) -> float:
    """The seconds until the picture is saved."""
    with geodb.connect(name) as database:
        return timed(lambda: database.print_map(layer="pl", cells=True, output=folder / "all.png"))


def web_map(name: str, folder: Path) -> float:
    """The seconds until the page is saved."""
    with geodb.connect(name) as database:
        return timed(lambda: database.map(layer="pl", cells=True, output=folder / "all.html"))
