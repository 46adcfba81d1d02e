"""Loading a 20 MB AGS4 file, beside python-ags4 with pandas."""

import subprocess
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlencode

import geodb
from benchmarks.harness import Bench, Result, duration, load, run_apart
from geodb.db.server import PrivateServer
from geodb.demo.synthetic import generate

SIZE_BYTES = 20e6
#: UTM zone 53 N, near enough to all the synthetic holes.
CRS = "EPSG:32653"


def run(bench: Bench) -> Iterator[Result]:
    """Time both loads into empty databases."""
    trial = 100
    file = write_file(bench, round(trial * SIZE_BYTES / write_file(bench, trial).stat().st_size))
    rows = file.read_bytes().count(b'\n"DATA"')

    def peer() -> float:
        url = f"postgresql+psycopg:///{bench.new_database()}?{urlencode(PrivateServer().start())}"
        script = Path(__file__).with_name("ags_peer.py")
        # Isolated, so that it imports nothing from this folder.
        command = [bench.peers / "bin/python", "-I", script, file, url, CRS]
        return float(subprocess.check_output(command))

    ours, theirs = bench.side_by_side(
        lambda: run_apart(load, bench.new_database(), file).seconds, peer
    )
    yield Result(
        f"Load a {file.stat().st_size / 1e6:.0f} MB AGS4 file ({rows:,} rows)",
        duration(ours),
        f"python-ags4, `to_sql`, `to_postgis`: {duration(theirs)}",
        f"{theirs / ours:.1f} times faster",
        "at least 4",
        theirs >= 4 * ours,
    )


def write_file(bench: Bench, holes: int) -> Path:
    """An AGS4 file of synthetic holes with strata, SPTs, gradings and oedometer tests."""
    folder, file = bench.scratch / f"rich-{holes}", bench.scratch / f"rich-{holes}.ags"
    generate(folder, holes, rich=True)
    with geodb.connect(bench.new_database()) as database:
        database.load(folder, project="Synthetic")
        database.export("Synthetic", file, crs=CRS)
    return file
