"""Loading a nation's strata from one CSV, beside a COPY of it into a keyed table."""

import random
from collections.abc import Iterator
from pathlib import Path

import geodb
from benchmarks.harness import Bench, Result, duration, load, run_apart, timed

_HEADER = (
    "지층코드,시추공코드,지층시작심도,지층종료심도,지층두께,토목용지층코드,토목용지층명,"
    "학술용지층명USCS,학술용지층코드,학술용지층명,단면분석용층분류코드,토질색상,지층색상별코드,"
    "단면분석용분류코드,비고\n"
)
_SOILS = (
    *(("매립층", "GM", "실트질 자갈"), ("퇴적층", "SM", "실트질 모래")),
    *(("퇴적층", "CL", "무기질 점토"), ("퇴적층", "SP", "입도 불량한 모래")),
    *(("풍화암층", "WR", "풍화암"), ("연암층", "SR", "연암")),
)


def run(bench: Bench) -> Iterator[Result]:
    """Time the load of five strata a hole, then of five times the strata a hole or the holes."""
    holes = 2 * bench.holes
    file = write_file(bench.scratch / "strata.csv", holes, 5)
    first = run_apart(load, bench.new_database(), file)
    copying = keyed_copy(bench.new_database(), file)
    yield Result(
        f"Load one CSV of {5 * holes:,} strata in {holes:,} holes",
        first.cost,
        f"COPY into a keyed table: {duration(copying)}",
        f"{first.seconds / copying:.1f} times that",
        "at most 12, in 1 GB",
        first.seconds <= 12 * copying and first.peak_mb <= 1000,
    )
    for count, layers in ((holes, 25), (5 * holes, 5)):
        large = run_apart(load, bench.new_database(), write_file(file, count, layers))
        yield Result(
            f"The same with {count * layers:,} strata in {count:,} holes",
            large.cost,
            f"{5 * holes:,}: {duration(first.seconds)}",
            f"{large.seconds / first.seconds:.1f} times that",
            "at most 6, in 1 GB",
            large.seconds <= 6 * first.seconds and large.peak_mb <= 1000,
        )


def write_file(path: Path, holes: int, layers: int) -> Path:
    """Invented strata, in the columns and the encoding of the Korean national file."""
    chance = random.Random(0)
    with path.open("w", encoding="cp949") as file:
        file.write(_HEADER)
        for number in range(holes):
            hole, base = f"Z{number // 20:05}BH{number % 20:03}", 0
            for layer in range(layers):
                top, base = base, base + chance.randint(5, 60)
                unit, symbol, name = chance.choice(_SOILS)
                file.write(
                    f"{hole}L{layer:02},{hole},{top / 10},{base / 10},{(base - top) / 10},12,"
                    f'{unit},{symbol},{symbol},{name},{symbol},회색,,{symbol},"습윤, 가상 자료"\n'
                )
    return path


def keyed_copy(database: str, path: Path) -> float:
    """The seconds that COPY takes, into typed columns with a primary key and an index of holes."""
    texts = ", ".join(f"c{number} text" for number in range(10))

    def copy() -> None:
        statement = "COPY public.plain FROM STDIN (FORMAT csv, HEADER, ENCODING 'UHC')"
        with opened.connection.cursor().copy(statement) as stream, path.open("rb") as file:
            while block := file.read(1 << 20):
                stream.write(block)

    with geodb.connect(database) as opened:
        opened.connection.execute(
            "CREATE TABLE public.plain (code text PRIMARY KEY, hole text, top float8,"
            f" base float8, thickness float8, {texts}); CREATE INDEX ON public.plain (hole)"
        )
        return timed(copy)
