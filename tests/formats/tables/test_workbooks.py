"""What only a workbook can hold."""

import datetime
import io
import zipfile

import pytest
import xlwt

from geodb.errors import RefusedError
from tests.formats.tables.reading import faults, holes, read, rows, workbook

SPT = [["Borehole", "Depth", "N"], [12, 1.5, 4], [None, 3, "50/12"]]


def test_sheets_share_their_holes_and_samples():
    sheets = {
        "Cover": [["Ground investigation"]],
        "Grading": [["BH", "Sample", 2, 0.425, 0.075], ["b 1", "S1", 100, 60, 20]],
        "Samples": [["BH", "Sample", "Depth", "LL"], ["B1", "S1", 2, 40]],
        "Holes": [["Project", "BH", "Lon", "Lat"], ["Port", "B1", 135, 34]],
    }
    batch = read(workbook(sheets))
    (sample,) = batch.samples.values()
    assert (sample.hole.project, sample.values) == ("Port", {"name": "S1", "top_m": 2})
    assert (holes(batch, "lon"), batch.not_stored) == ([("B1", 135)], {"sheet Cover": 1})


def test_a_sheet_for_each_hole():
    batch = read(workbook({name: [["Depth", "N"], [1, 4]] for name in ("BH-1", "BH-2")}))
    assert rows(batch, "spt", "borehole") == ["BH-1", "BH-2"]


def test_merged_cells_span_names_and_not_results():
    def merge(book):
        book["A"].merge_cells("A2:A3")
        book["A"].merge_cells("D2:D3")

    lines = [[*SPT[0], "LL"], [*SPT[1], 40], SPT[2]]
    batch = read(workbook({"A": lines}, merge))
    assert rows(batch, "spt", "borehole") == ["12", "12"]
    assert rows(batch, "specimen", "liquid_limit_pct") == [40]


def test_the_old_format():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("SPT")
    for row, line in enumerate(SPT):
        for column, cell in enumerate(line):
            sheet.write(row, column, cell)
    book.save(file)
    found = rows(read(file.getvalue()), "spt", "borehole", "top_m", "penetration_mm")
    assert found == [("12", 1.5, None), ("12", 3, 120)]


def test_a_percentage_is_read_as_it_is_shown():
    def show(book):
        book["A"]["C2"].number_format = "0.0%"

    batch = read(workbook({"A": [["BH", "Depth", "w (%)"], ["B", 1, 0.355]]}, show))
    assert rows(batch, "specimen", "water_content_pct") == [35.5]


@pytest.mark.parametrize("cell", [datetime.date(1950, 12, 1), "=B2*2", "#DIV/0!", True])
def test_a_cell_that_is_no_number_is_a_finding_at_its_row(cell):
    batch = read(workbook({"A": [SPT[0], ["B", 1, 4], ["B", 2, cell]]}))
    assert rows(batch, "spt", "reported_n_value") == [4]
    assert [(f.code, f.location) for f in batch.findings] == [
        ("unreadable_number", "sheet A, row 3")
    ]


def test_a_hidden_sheet_is_named_and_not_read():
    batch = read(
        workbook({"A": SPT, "Old": SPT}, lambda b: setattr(b["Old"], "sheet_state", "hidden"))
    )
    assert (len(batch.records["spt"]), list(batch.not_stored)) == (2, ["hidden sheet Old"])


def test_one_bad_sheet_does_not_stop_the_others():
    batch = read(workbook({"A": SPT, "B": [["BH", "Depth (kPa)", "LL"], ["B", 1, 40]]}))
    assert (len(batch.records["spt"]), faults(batch)) == (2, ["table_refused"])


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory():
    data = workbook({"A": SPT}, lambda book: book["A"].cell(1_000_000, 16_000, "x"))
    with pytest.raises(RefusedError, match="Ctrl\\+End"):
        read(data)


def test_a_cut_workbook_and_one_with_entities_are_refused():
    data = workbook({"A": SPT})
    with pytest.raises(RefusedError, match="cut short"):
        read(data[: len(data) // 2])
    file = io.BytesIO(data)
    with zipfile.ZipFile(file, "a") as package:
        package.writestr("xl/more.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')
    with pytest.raises(RefusedError, match="entities"):
        read(file.getvalue())
