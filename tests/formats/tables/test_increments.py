"""SPTs that are given as the blows of each increment."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodb.errors import RefusedError
from geodb.formats.increments import add_up, parse_counts
from tests.formats.tables.reading import faults, read, rows

FEET, METRES = "Boring,Depth (ft)", "Hole,Depth (m)"
PAIRS = ",".join(f"Blows {n},Pen {n}" for n in range(1, 7))


def drives(batch):
    return rows(batch, "spt", "blows", "penetration_mm", "seating_mm")


@pytest.mark.parametrize(
    ("start", "header", "cells", "drive"),
    [
        (FEET, "Blow Counts", "4-6-8", (14, 300, 150)),
        (FEET, "Blows per 6 in", "3-4-5-6", (9, 300, 150)),
        (FEET, "SPT", "10/12/15", (27, 300, 150)),
        (FEET, "SPT", "WOH-WOH-2", (2, 300, 150)),
        (FEET, "SPT", '1/12"-1', (1, 300, 150)),
        (FEET, "SPT", '25-50/3"', (50, 76.2, 150)),
        (FEET, "SPT", '"12,30,50/4"', (80, 251.6, 150)),
        (FEET, "N", "50/6", (50, 152.4, None)),
        (FEET, '0-6",6-12",12-18"', "4,6,8", (14, 300, 150)),
        (FEET, "Blows 1st,Blows 2nd,Blows 3rd", '50/4",,', (50, 101.6, 0)),
        (METRES, "SPT", '"4,6,8 N=14"', (14, 300, 150)),
        (METRES, "SPT", '"12,30/100mm"', (30, 100, 150)),
        (METRES, "SPT", '"2,3/4,5,5,6"', (20, 300, 150)),
        (METRES, "SPT", '"2,3,4,5,5,6"', (20, 300, 150)),
        (METRES, "Blows per 75 mm", '"4,5,5,6"', (20, 300, None)),
        (METRES, "N1,N2,N3", "4,6,8", (14, 300, 150)),
        (METRES, "Blows 3rd,Blows 1st,Blows 2nd", "8.0,4.0,6.0", (14, 300, 150)),
        (METRES, "30-45cm,15-30cm,0-15cm", "8,6,4", (14, 300, 150)),
        (METRES, PAIRS, "10,75,15,40,25,75,25,30,,,,", (50, 105, 115)),
        ("孔番,深度", "0-10cm,10-20cm,20-30cm", "2,3,4", (9, 300, None)),
        ("孔番,深度", "0-10cm,10-20cm,20-30cm", "20,30/8,", (50, 180, None)),
        ("공번,심도", "타격(15cm) 1,타격(15cm) 2,타격(15cm) 3", "2,3,4", (7, 300, 150)),
    ],
)
def test_the_main_drive_is_summed(start, header, cells, drive):
    batch = read(f"{start},{header}\nB,5,{cells}\n")
    assert (drives(batch), faults(batch)) == ([drive], [])


@pytest.mark.parametrize(
    "text",
    [f'{METRES},SPT\nB,1,"4,5,5,6"', "孔番,深度,SPT\nB,1,2-3-4", f"{METRES},N\nB,1,10-20"],
)
def test_increments_of_unknown_length_are_an_error(text):
    batch = read(f"{text}\nB,2,7\n")
    assert (rows(batch, "spt", "top_m"), faults(batch)) == ([2], ["unreadable_number"])


def test_a_stated_total_outranks_its_increments():
    batch = read(f"{FEET},Blows,N\nB,5,4-6-8,18\n")
    assert rows(batch, "spt", "blows", "reported_n_value") == [(None, 18)]
    assert faults(batch) == ["spt_conflict"]


@pytest.mark.parametrize(
    "header", ["DCP blows 1,DCP blows 2,DCP blows 3,x1", "Blows 1,Blows 2,Blows 3,w1"]
)
def test_the_blows_of_other_tests_are_no_spt(header):
    with pytest.raises(RefusedError, match="no column holds a result"):
        read(f"{METRES},{header}\nB,5,15,24,35,44\n")


@given(st.lists(st.sampled_from([*'0529/,-" ', "WOH", "mm", "N="])).map("".join))
def test_a_main_drive_is_never_longer_than_300_mm(text):
    counts, _ = parse_counts(text, "in") or ([], None)
    drive = add_up(counts, 150, 150) if counts else None
    assert drive is None or 0 <= (drive.penetration_mm or 0) <= 300
