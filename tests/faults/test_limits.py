"""Each stated limit, at its real size, loaded by a process with little memory and CPU time."""

import io
import resource
import struct
import zipfile

import pytest

from geodb.formats import limits
from tests import ags_files
from tests import japanese as xml
from tests.formats.tables.reading import ods

MEMORY_BYTES = 700 * limits.MEGABYTE
CPU_SECONDS = 120
HOLE = "B1,135.5,34.5"
LONG = "x" * (limits.FIELD_CHARACTERS + 1)


def zipped(name, data):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return packed.getvalue()


def nested(depth):
    return zipped("a.zip", nested(depth - 1)) if depth > 1 else zipped("a.csv", "borehole\nB1")


def claiming(count, size, name=b"a.csv"):
    """A zip whose directory lists ``count`` members of this unpacked size."""
    entry = struct.pack("<4s6H3L5H2L", b"PK\1\2", *[0] * 8, size, len(name), *[0] * 6) + name
    directory = entry * count
    end64 = struct.pack("<4sQ2H2L4Q", b"PK\6\6", 44, 0, 0, 0, 0, count, count, len(directory), 0)
    locator = struct.pack("<4sLQL", b"PK\6\7", 0, len(directory), 1)
    end = struct.pack("<4s4H2LH", b"PK\5\6", 0, 0, 0xFFFF, 0xFFFF, len(directory), 0, 0)
    return directory + end64 + locator + end


def entities():
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    return xml.log("&e12;").replace('SYSTEM "X.DTD"', f'[<!ENTITY e0 "ha">{levels}]')


def curve():
    points = range(1, limits.CURVE_POINTS + 2)
    rows = "".join(f"{HOLE},S,{n / 1000},{n / 200}\n" for n in points)
    return f"borehole,lon,lat,sample,size_mm,passing_pct\n{rows}"


#: Each file's content, and words of the finding that it must get.
FILES = {
    "large.csv": (lambda: "borehole\n", "over the limit of 1,024 MB"),
    "unpacked.zip": (lambda: claiming(5, 2**32 - 2), "unpacks to more than 16,384 MB"),
    "members.zip": (lambda: claiming(2 * limits.ZIP_MEMBERS, 1), "1,000,000 files"),
    "nested.zip": (lambda: nested(limits.ZIP_NESTING + 1), "nested more than 3"),
    "ratio.zip": (lambda: zipped("a.csv", bytes(100 * limits.MEGABYTE)), "250 times"),
    "entities.xml": (entities, "never expanded"),
    "field.xml": (lambda: xml.log(標準貫入試験=xml.spt(1, 2, 30, LONG)), "100,000 characters"),
    "field.csv": (lambda: f"borehole,lon,lat,remarks\n{HOLE},{LONG}\n", "100,000 characters"),
    "field.ags": (lambda: ags_files.group("LOCA", "LOCA_ID LOCA_REM", f"A|{LONG}"), "100,000 char"),
    "endless.csv": (lambda: f"borehole,remarks\nB1,{LONG * 200}", "a field of more than"),
    "wide.csv": (lambda: "borehole,top_m" + ",x" * 5_000_000, "16,384"),
    "cells.ods": (lambda: ods([(1_000_000, [(1000, 1, "1")])]), "30,000,000"),
    "name.csv": (lambda: f"borehole,lon,lat\n{LONG[:501]},135.5,34.5\n", "500 characters"),
    "curve.csv": (curve, "more than 10,000 points"),
    "findings.csv": (
        lambda: "borehole,top_m,blows\n" + "B2,1,-1\n" * 2 * limits.FINDINGS_PER_CODE,
        "only 1,000 a file",
    ),
}


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))


@pytest.fixture
def capped(cli, monkeypatch):
    # OpenBLAS reserves memory for each core.
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    return lambda path: cli("load", path, preexec_fn=cap)


def test_each_limit_is_named_and_the_load_goes_on(capped, db, tmp_path):
    for name, (content, _) in FILES.items():
        data = content()
        (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    with (tmp_path / "large.csv").open("r+b") as file:
        file.truncate(100 * limits.FILE_BYTES)
    (tmp_path / "sound.csv").write_text("borehole,lon,lat\nSound,135.5,34.5\n")

    done = capped(tmp_path)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    findings = db.rows("SELECT file, message FROM findings")
    for name, (_, words) in FILES.items():
        messages = [row["message"] for row in findings if f"/{name}" in row["file"]]
        assert any(words in message for message in messages), (name, messages[:3])
    assert db.rows("SELECT FROM borehole WHERE name = 'Sound'")


def test_a_file_too_large_for_the_memory_is_refused(capped, tmp_path):
    head = '"GROUP","ISPT"\n"HEADING","LOCA_ID","ISPT_TOP"\n'
    (tmp_path / "a.ags").write_text(head + '"DATA","B1","1.5"\n' * 12_000_000)
    done = capped(tmp_path / "a.ags")
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert "not enough memory" in done.stderr
