"""Loading the Fukui archive, beside only unzipping and parsing it."""

import zipfile
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from benchmarks.harness import Bench, Result, duration, load, run_apart, timed


def run(bench: Bench) -> Iterator[Result]:
    """Time the first load and the second."""
    archive = bench.shared / "japan" / "fukui.zip"
    databases: list[str] = []

    def first() -> float:
        databases.append(bench.new_database())
        return run_apart(load, databases[-1], archive).seconds

    ours, again, bare = bench.side_by_side(
        first,
        lambda: run_apart(load, databases[-1], archive).seconds,
        lambda: run_apart(timed, unzip_and_parse, archive).seconds,
    )
    yield Result(
        "Load `fukui.zip`",
        duration(ours),
        f"unzip and parse with lxml: {duration(bare)}",
        f"{ours / bare:.1f} times that",
        "at most 3",
        ours <= 3 * bare,
    )
    yield reload_result("Load `fukui.zip` again", again, ours)


def reload_result(work: str, again: float, first: float) -> Result:
    """A second load beside the first."""
    return Result(
        work,
        duration(again),
        f"the first load: {duration(first)}",
        f"1/{first / again:.0f} of it",
        "at most 1/10",
        again <= first / 10,
    )


def unzip_and_parse(path: Path) -> None:
    """Parse every XML file of an archive that was saved as UTF-8, whatever it declares."""
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False)
    with zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            if member.filename.lower().endswith(".xml"):
                etree.fromstring(archive.read(member), parser)
