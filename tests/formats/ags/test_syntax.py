"""Files that break the rules of AGS, and files that are no AGS at all."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodb.catalog import TABLES
from geodb.errors import RefusedError
from geodb.formats import ags
from geodb.formats.validation import validate
from tests.ags_files import AGS3, LABORATORY, LOG, PROJECT, codes, group, line, read, rows

AGS4 = PROJECT + LOG + LABORATORY
GEOL = group("GEOL", "LOCA_ID GEOL_TOP:m GEOL_BASE:m GEOL_DESC GEOL_LEG").rstrip() + "\r\n"
NEXT = line("DATA", "BH1", "1", "2", "SAND", "401")


def content(batch):
    tables = {name: rows(batch, name) for name in batch.records}
    return [hole.values for hole in batch.holes.values()], tables, codes(batch)


@pytest.mark.parametrize(
    "data",
    [
        AGS4.encode("utf-8-sig"),
        AGS4.encode("utf-16"),
        AGS4.replace("\r\n", "\n").encode(),
        AGS4.replace("\r\n", "\r").encode(),
        AGS4.replace("\r\n", ",,\r\n").encode(),
        AGS4.replace('"BH1"', "BH1").encode(),
        AGS4.encode() + b"\x1a\0\0",
    ],
    ids=["bom", "utf-16", "lf", "cr", "padded", "unquoted", "ctrl-z"],
)
def test_other_ways_of_saving_give_the_same(data):
    assert ags.is_ags(data)
    assert content(read(data)) == content(read(AGS4))


def test_a_code_page_is_reported_unless_it_is_named():
    western = read(AGS4.encode("cp1252"))
    assert content(western) == (*content(read(AGS4))[:2], ["assumed_encoding"])
    named = read((GEOL + NEXT.replace("SAND", "Песок")).encode("cp1251"), encoding="cp1251")
    assert (rows(named, "stratum")[0]["soil_name"], codes(named)) == ("Песок", [])


@pytest.mark.parametrize(
    ("row", "description", "found"),
    [
        ('"DATA","BH1","0","1","Firm\r\nCLAY","201"', "Firm\nCLAY", []),
        ('"DATA","BH1","0","1","Area "C" CLAY","201"', 'Area "C" CLAY', ["repaired_quotes"]),
        ('"DATA","BH1","0","1","CLAY,"201"', "CLAY", ["repaired_quotes"]),
        ('"DATA","BH1","0","1","CLAY"', "CLAY", ["ragged_row"]),
        ('"DATA","BH1","0","0","1","CLAY","201"', None, ["ragged_row"]),
        ('"DATA","BH1","0","1","CLAY","2\0\0"', "CLAY", ["damaged_file"]),
        ('"BH1","0","1","CLAY","201"', None, ["stray_line"]),
        (NEXT.strip(), None, ["repeated_row"]),
    ],
)
def test_a_damaged_row_does_not_harm_the_next(row, description, found):
    batch = read(GEOL, row, "\r\n", NEXT)
    names = [layer["soil_name"] for layer in rows(batch, "stratum")]
    assert (names, codes(batch)) == ([*filter(None, [description]), "SAND"], found)


def test_a_long_and_a_short_row_do_not_cancel_out():
    sound = [line("DATA", "BH1", top, top + 1, "CLAY", "") for top in range(60)]
    long, short = line("DATA", "BH1", 70, 71, "A", "", "DATA"), line("DATA", "BH1", 80, 81, "B")
    batch = read(GEOL, *sound[:30], long, short, *sound[30:])
    assert [layer["top_m"] for layer in rows(batch, "stratum")] == [*range(30), 80, *range(30, 60)]
    assert [finding.location for finding in batch.findings[:2]] == ["line 34", "line 35"]


def test_a_group_may_come_twice():
    other = group("GEOL", "LOCA_ID GEOL_BASE:ft GEOL_TOP:ft", "BH2|10|0")
    assert [layer["base_m"] for layer in rows(read(GEOL, NEXT, other), "stratum")] == [2, 3.048]


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (AGS4[: AGS4.index("Dense") + 3].encode(), "cut short at line 15"),
        (PROJECT.encode(), "no holes or tests"),
        (b"borehole,top_m\nBH1,1\n", "not AGS"),
        (bytes(range(256)), "not AGS"),
    ],
)
def test_refusals(data, reason):
    with pytest.raises(RefusedError, match=reason):
        read(data)


def assert_storable(data):
    """Any bytes give a refusal, or rows that the tables accept."""
    with contextlib.suppress(RefusedError):
        batch = read(data, crs="EPSG:27700")
        for name, records in batch.records.items():
            for record in records:
                values = {k: v for k, v in record.values.items() if k != "steps"}
                assert validate(TABLES[name], values, lambda *fault: pytest.fail(fault)) == values


OWN = group("TRAN", "TRAN_PROD", "geodb 1") + AGS4
SEEDS = st.sampled_from([AGS4, AGS3, OWN])
CELLS = st.sampled_from(
    [
        "",
        "0",
        "-1",
        "1e308",
        "-1e308",
        "1e-320",
        "nan",
        "9" * 400,
        "NP",
        "#",
        "50/0",
        "1,5",
        "\\ud800",
    ]
) | st.text(max_size=8)


@given(st.sampled_from([b"", GEOL.encode(), AGS3.encode()[:90]]), st.binary(max_size=300))
def test_any_bytes(start, rest):
    assert_storable(start + rest)


@given(SEEDS, st.lists(st.tuples(st.integers(0, 9999), CELLS), min_size=1, max_size=20))
def test_any_cells(text, changes):
    parts = text.split('"')
    for place, cell in changes:
        parts[(place * 2 + 1) % (len(parts) - 1)] = cell
    assert_storable('"'.join(parts).encode())


@given(
    SEEDS,
    st.lists(
        st.tuples(
            st.integers(0, 9999),
            st.integers(0, 40),
            st.sampled_from([b'"', b",", b"\n", b"\0" * 20, b'"<CONT>",']) | st.binary(max_size=4),
        ),
        min_size=1,
        max_size=8,
    ),
)
def test_any_damage(text, changes):
    data = bytearray(text.encode())
    for place, length, patch in changes:
        start = place % len(data)
        data[start : start + length] = patch
    assert_storable(bytes(data))


@given(st.lists(st.text('ab",\n', max_size=8).map(lambda text: f"<{text}>"), max_size=8))
def test_any_properly_quoted_text_is_read_as_written(texts):
    lines = (line("DATA", "BH1", top, top + 1, text, "") for top, text in enumerate(texts))
    batch = read(GEOL, *lines, line("DATA", "BH1", 98, 99, "end", ""))
    assert [layer["soil_name"] for layer in rows(batch, "stratum")] == [*texts, "end"]
