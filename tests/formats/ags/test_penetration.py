"""SPT rows in the forms that real files take. Each result is worked by hand from its cells."""

import pytest

from tests.ags_files import codes, group, read, rows

HEADINGS = " ".join(
    ["LOCA_ID ISPT_TOP:m ISPT_NVAL ISPT_REP ISPT_MAIN ISPT_NPEN:mm ISPT_REM"]
    + [f"ISPT_INC{i}" for i in range(1, 7)]
    + [f"ISPT_PEN{i}:mm" for i in range(1, 7)]
)


def spt(n="", rep="", main="", total="", remark="", counts="", lengths=""):
    increments = [cell for text in (counts, lengths) for cell in (text + ",,,,,").split(",")[:6]]
    row = "|".join(["BH1", "1", n, rep, main, total, remark, *increments])
    batch = read(group("ISPT", HEADINGS, row))
    return rows(batch, "spt")[0], codes(batch)


FULL = "75,75,75,75,75,75"
SEATING = ["spt_seating_refusal"]


@pytest.mark.parametrize(
    ("cells", "blows", "penetration_mm", "seating_mm", "is_refusal", "found"),
    [
        ({"n": "22", "counts": "2,3,4,5,6,7", "lengths": FULL}, 22, 300, 150, False, []),
        ({"n": "22", "total": "0.45"}, 22, 300, 150, False, []),
        ({"rep": "N=50 (7,14/50 for 215mm)"}, 50, 215, 150, True, []),
        ({"rep": "49/225"}, 49, 225, 150, True, []),
        ({"rep": "10/75mm - Abandoned"}, 10, 75, 150, True, []),
        ({"n": "50/0.25"}, 50, 250, 150, True, []),
        ({"n": "50", "total": "220"}, 50, 70, 150, True, []),
        ({"counts": "25,,50", "lengths": "40,,20"}, 50, 20, 40, True, []),
        ({"remark": "130 / 50mm"}, 130, 50, 150, True, []),
        ({"rep": "25/0, 50/0"}, 50, 0, 0, True, []),
        ({"rep": "0 (25 for 90mm/0 for 0mm)"}, 25, 90, 0, True, SEATING),
        ({"counts": "25,50", "lengths": "75,20"}, 75, 95, 0, True, SEATING),
        ({"rep": "0 (10 for 100mm/0 for 0mm)"}, None, None, 150, True, []),
        # Forms fill in increments that were never driven, and blanks as an N of 0.
        ({"counts": "10,12,14,18,18,0", "lengths": FULL}, 50, 225, 150, True, []),
        ({"n": "0", "counts": "5,8,20,30", "lengths": "75,75,75,50"}, 50, 125, 150, True, []),
        ({"n": "50", "counts": "6,9,13,17,18,20", "lengths": FULL}, 68, 300, 150, False, []),
        # Soft ground is not hard ground.
        ({"rep": "N=0 (1,1/-,-,-,-)", "counts": "1,1,0,0,0,0"}, 0, 300, 150, False, []),
        ({"counts": "1,,,1,,1", "lengths": "75,,,75,,75"}, 2, 300, 75, False, []),
        ({"n": "21", "main": "22", "counts": "2,3,3,5,6,8"}, 22, 300, 150, False, ["spt_conflict"]),
        ({"rep": "see log"}, None, None, 150, False, ["spt_without_result"]),
    ],
)
def test_the_main_drive(cells, blows, penetration_mm, seating_mm, is_refusal, found):
    test, reported = spt(**cells)
    assert (test.get("blows"), test.get("penetration_mm")) == (blows, penetration_mm)
    assert (test["seating_mm"], test.get("is_refusal", False)) == (seating_mm, is_refusal)
    assert reported == found


def test_a_lone_n_value_is_kept_as_reported():
    assert spt(n="33")[0] == {"top_m": 1, "seating_mm": 150, "reported_n_value": 33}
