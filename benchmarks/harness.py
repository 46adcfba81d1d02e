"""What every benchmark works with: a private server, timing in a fresh process, and results."""

import itertools
import multiprocessing
import statistics
import subprocess
import time
import venv
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import psutil

import geodb


class Result(NamedTuple):
    """A row of the table of results."""

    work: str
    ours: str
    beside: str
    outcome: str
    target: str
    is_met: bool


class Run(NamedTuple):
    """What one process took."""

    seconds: float
    peak_mb: float

    @property
    def cost(self) -> str:
        """Its time and memory, for the table."""
        return f"{duration(self.seconds)}, {self.peak_mb:.0f} MB"


@dataclass
class Bench:
    """``shared`` holds the reference files, and ``holes`` is the size of the large database."""

    shared: Path
    scratch: Path
    holes: int
    repeats: int
    #: The databases of synthetic holes by their size, with the time that their load took.
    loaded: dict[int, tuple[str, Run]] = field(default_factory=dict)
    _numbers: Iterator[int] = field(default_factory=itertools.count)

    def new_database(self) -> str:
        """The name of a database that holds only the schema."""
        name = f"bench_{next(self._numbers)}"
        with geodb.connect(name) as database:
            database.connection.execute("CHECKPOINT")
        return name

    def synthetic_files(self, holes: int) -> Path:
        """A folder of this many synthetic holes."""
        from geodb.demo.synthetic import generate

        folder = self.scratch / f"holes-{holes}"
        if not folder.exists():
            generate(folder, holes)
        return folder

    def synthetic_database(self, holes: int) -> tuple[str, Run]:
        """A database of this many synthetic holes, loaded once, and what the load took."""
        if holes not in self.loaded:
            name = self.new_database()
            self.loaded[holes] = name, run_apart(load, name, self.synthetic_files(holes))
        return self.loaded[holes]

    @cached_property
    def peers(self) -> Path:
        """A virtual environment of the peers, as python-ags4 needs an older pandas than ours."""
        folder = self.scratch / "peers"
        venv.create(folder, with_pip=True)
        requirements = Path(__file__).with_name("peers.txt")
        subprocess.run([folder / "bin/pip", "install", "-qq", "-r", requirements], check=True)
        return folder

    def side_by_side(self, *measures: Callable[[], float]) -> list[float]:
        """The medians of measurements that take turns, so that each meets the same noise."""
        rounds = [[measure() for measure in measures] for _ in range(self.repeats)]
        return [statistics.median(column) for column in zip(*rounds, strict=True)]


def timed(work: Callable[..., object], *arguments: Any) -> float:
    """The seconds that a call takes."""
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def load(database: str, path: Path) -> float:
    """The seconds that a load takes, until it is committed. As for the peers, less the imports."""
    for module in ("loading.pipeline", "formats.ags", "formats.japan", "lab.oedometer"):
        import_module(f"geodb.{module}")
    with geodb.connect(database) as opened:
        start = time.perf_counter()
        summary = opened.load(path)
        seconds = time.perf_counter() - start
    if not summary.is_success:
        raise RuntimeError(summary.failure)
    return seconds


def run_apart(measure: Callable[..., float], *arguments: Any) -> Run:
    """Run a measurement in a fresh process, whose caches are cold and whose memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_memory, measure, *arguments).result()


def _with_memory(measure: Callable[..., float], *arguments: Any) -> Run:
    """The peak is this process's own, or with its workers the highest of a reading each second."""
    own, peak = psutil.Process(), 0
    with ThreadPoolExecutor(1) as pool:
        seconds = pool.submit(measure, *arguments)
        while wait([seconds], 1).not_done:
            with suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in (own, *own.children())))
    status = Path("/proc/self/status")
    if status.exists():
        peak = max(peak, int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024)
    return Run(seconds.result(), peak / 2**20)


def duration(seconds: float) -> str:
    """A time to three figures."""
    if seconds < 0.9995:
        return f"{seconds * 1000:.3g} ms"
    return f"{seconds:.3g} s" if seconds < 999.5 else f"{seconds / 60:.3g} min"
