"""Coverage-guided fuzzing of the readers: any bytes give rows or a refusal, and every curve fits.

Run ``scripts/fuzz``. An input that fails is saved as ``crash-*`` in the working folder.
"""

import random
import re
import sys
import zipfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["geodb"]):
    from geodb.catalog import TABLES
    from geodb.errors import RefusedError
    from geodb.formats import ReadOptions, ags, dispatch, japan, tables  # noqa: F401
    from geodb.formats.japan.linking import Delivery
    from geodb.formats.sources import Source
    from geodb.lab import cbr, compaction, grading, oedometer, plate  # noqa: F401
    from geodb.lab.fitting import fit

SEED_BYTES = 30_000
CELL = re.compile(rb'(?<=[>",\t;])[^<>",\t;\r\n]{0,40}(?=[<",\t;\r\n])')
AWKWARD = [
    text.encode()
    for text in (
        *("", " ", "0", "-0", "-1", "100", "1e308", "-1e308", "1e-320", "9" * 400, "nan", "inf"),
        *("1,5", "1.234,5", "<0", ">1e9", "50/0", "0/0", "NP", "自沈", "２．５", "²", "٣", "\0"),
        *("0000-00-00", "9999-12-31", "31/02/2020", "25:61", "91°0'0\"N", "EPSG:0", "mm", "%"),
    )
]


def mutate(data, max_size, seed):
    """Mostly keep the syntax whole, so that the changes reach the code behind the parser."""
    chance = random.Random(seed)
    kind = chance.random()
    cells = list(CELL.finditer(data))
    if kind < 0.6 and cells:
        cell = chance.choice(cells)
        text = chance.choice(AWKWARD) if kind < 0.45 else chance.choice(cells)[0]
        data = data[: cell.start()] + text + data[cell.end() :]
    elif kind < 0.8 and (lines := data.splitlines(keepends=True)):
        line = lines.pop(chance.randrange(len(lines)))
        for _ in range(chance.randrange(3)):
            lines.insert(chance.randint(0, len(lines)), line)
        data = b"".join(lines)
    else:
        data = atheris.Mutate(data, max_size)
    return data[:max_size]


def check(name, data):
    source = Source(f"/{name}", name, lambda: data, "fuzz", is_named=True)
    options = ReadOptions(crs="EPSG:27700" if len(data) % 2 else None)
    try:
        batch = dispatch.read(source, data, options)
    except RefusedError:
        return
    delivery = Delivery()
    if delivery.add(batch):
        delivery.link(batch)
    for table, records in batch.records.items():
        if TABLES[table].is_fitted:
            fit(table, [record.values for record in records])


def write_seeds(suffix, shared, corpus):
    """Small files of this kind, from the reference files and from the project's own."""
    from geodb.demo.synthetic import generate

    seeds = [file.read_bytes() for file in shared.glob(f"published/*{suffix}")]
    if suffix == ".csv":
        generate(corpus, 1, rich=True)
    for archive in map(zipfile.ZipFile, sorted(shared.glob("*/*.zip"))):
        members = [m for m in archive.infolist() if m.filename.lower().endswith(suffix)]
        small = [member for member in members if member.file_size < SEED_BYTES]
        seeds += map(archive.read, small[:: len(small) // 100 + 1])
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed)


if __name__ == "__main__":
    suffix, shared, corpus, *flags = sys.argv[1:]
    write_seeds(f".{suffix}", Path(shared), Path(corpus))
    atheris.Setup(
        [sys.argv[0], corpus, f"-max_len={SEED_BYTES}", "-timeout=20", *flags],
        lambda data: check(f"input.{suffix}", data),
        custom_mutator=mutate,
    )
    atheris.Fuzz()
