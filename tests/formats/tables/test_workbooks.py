"""What only a workbook can hold."""

import datetime
import io
import tracemalloc
import zipfile

import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from geodb.errors import RefusedError
from geodb.formats.batch import Batch
from geodb.formats.tables.sheet import gather
from geodb.formats.tables.workbook import read_workbook
from tests.formats.tables.reading import faults, holes, ods, read, rows, workbook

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


def xls(cells):
    """An old workbook from ``{(row, column): (value, format)}``."""
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("A")
    for place, (value, code) in cells.items():
        sheet.write(*place, value, xlwt.easyxf(num_format_str=code))
    book.save(file)
    return file.getvalue()


def xlsx(cells):
    def fill(book):
        for (row, column), (value, code) in cells.items():
            book["A"].cell(row + 1, column + 1, value).number_format = code

    return workbook({"A": []}, fill)


def placed(*lines):
    return {
        (row, column): cell if isinstance(cell, tuple) else (cell, "General")
        for row, line in enumerate(lines)
        for column, cell in enumerate(line)
    }


def texts(*cells):
    return [(1, None, cell) for cell in cells]


HEAD = ["Borehole", "Depth", "N"]
NEAR = placed(HEAD, ["B", 1, 4])
FAR = {
    "xlsx": lambda: xlsx(NEAR | {(1_048_575, 16_383): ("x", "General")}),
    "xlsx, under the names": lambda: xlsx(NEAR | {(1_048_575, 0): ("x", "General")}),
    "xls": lambda: xls(NEAR | {(9_000, 255): ("x", "General")}),
    "ods": lambda: ods(
        [
            (1, texts(*HEAD)),
            (1, texts("B", "1", "4")),
            (1_000_000, [(16_000, None, "")]),
            (1, [(16_000, None, ""), *texts("x")]),
        ]
    ),
    "csv": lambda: "".join(
        f"{line}{',' * 16_000}\n" for line in ("BH,Depth,N", "B,1,4", *[""] * 99)
    ),
}


@pytest.mark.parametrize("kind", FAR)
def test_a_stray_cell_far_away_costs_no_memory(kind):
    data = FAR[kind]()
    tracemalloc.start()
    batch = read(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (holes(batch), rows(batch, "spt", "reported_n_value")) == ([("B",)], [4])
    assert (faults(batch), peak < 25e6) == ([], True)


def test_cells_scattered_over_a_sheet_are_cut_off_with_a_warning():
    batch = Batch("workbook")
    sheet = gather("A", {line: {0: "B", line: "x"} for line in range(1, 4001)}, batch)
    assert (len(sheet.rows[0]), faults(batch)) == (1250, ["stray_cells"])
    assert batch.not_stored == {"cells far to the right": 4000 - 1249}


@pytest.mark.parametrize("save", [xlsx, xls])
@pytest.mark.parametrize(
    ("header", "value", "code", "depth", "found"),
    [
        ("Depth", 5, '0.0" ft"', 1.524, []),
        ("Depth", 5, "0.0\\'", 1.524, []),
        ("Depth", 115, '#,##0\\ "cm"', 1.15, []),
        ("Depth", 1.125, '0.0"m"', 1.125, []),
        ("Depth", -2.5, '"GL+"0.0;"GL-"0.0', 2.5, []),
        ("Depth", 2.5, '_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)', 2.5, []),
        ("Depth", 2.5, "0.00E+00", 2.5, []),
        ("Depth (m)", 5, '0" ft"', 1.524, ["cell_format"]),
        ("Depth", 5, '0" approx."', 5, ["cell_format"]),
    ],
)
def test_a_unit_in_a_cell_format(save, header, value, code, depth, found):
    batch = read(save(placed(["BH", header, "N"], ["B", (value, code), 4])))
    assert (rows(batch, "spt", "top_m"), faults(batch)) == ([depth], found)


@pytest.mark.parametrize("save", [xlsx, xls])
def test_names_are_as_their_formats_show_them(save):
    names = {"BH-1": (1, '"BH-"0'), "TP-1": (1, '"TP-"0'), "001": (1, "000"), "B1": ("1", '"B"@')}
    names |= {"1.10": (1.1, "0.00"), "1.1": (1.1, "0.0"), "1.25": (1.25, "0.0")}
    batch = read(save(placed(HEAD, *([name, 1, 4] for name in names.values()))))
    assert rows(batch, "spt", "borehole") == list(names)
    assert holes(read(save(placed(HEAD, [(12, "0.00"), 1, 4])))) == [("12",)]


def test_a_format_shows_a_refusal_only_where_its_condition_holds():
    code = '[>=50]">"0;0'
    batch = read(xlsx(placed(HEAD, ["B", 1, (49, code)], ["B", 2, (50, code)])))
    assert rows(batch, "spt", "reported_n_value", "is_refusal") == [(49, None), (50, True)]


def test_an_opendocument_sheet_is_read_as_displayed():
    lines = [
        (1, texts(*HEAD, "w")),
        (1, [(1, 1, "BH-01"), (1, 5.25, "5,3 ft"), (1, 4, "4"), (1, 0.355, "36 %")]),
        (2, [(1, 1, "TP-1"), (2, 10, "10 ft")]),
    ]
    batch = read(ods(lines))
    assert rows(batch, "spt", "borehole", "top_m") == [("BH-01", 1.6002), *[("TP-1", 3.048)] * 2]
    assert rows(batch, "specimen", "water_content_pct") == [35.5]


CELLS = st.one_of(
    st.none(),
    st.booleans(),
    st.floats(-1e9, 1e9).map(lambda number: round(number, 4)),
    st.dates(datetime.date(1901, 1, 1), datetime.date(2100, 1, 1)),
    st.text("aB 土<&\n", max_size=5),
)


@settings(max_examples=20)
@given(st.lists(st.lists(CELLS, max_size=5), max_size=5), st.booleans())
def test_cells_are_those_that_another_library_reads(lines, is_1904):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"date_1904": is_1904, "default_date_format": "d/m/yy"}) as book:
        sheet = book.add_worksheet()
        for row, line in enumerate([["x"], *lines]):
            sheet.write_row(row, 0, [c for c in line if not (is_1904 and str(c)[:3] == "190")])
    (ours,) = read_workbook(file.getvalue(), Batch("workbook"))
    other = CalamineWorkbook.from_filelike(io.BytesIO(file.getvalue())).get_sheet_by_index(0)
    theirs = [[c.strip() if type(c) is str else c for c in row] for row in other.to_python()]
    assert {
        (line - 1, column): cell
        for line, row in zip(ours.lines, ours.rows, strict=True)
        for column, cell in zip(ours.columns, row, strict=True)
        if cell != ""
    } == {place: cell for place, (cell, _) in placed(*theirs).items() if cell != ""}


def test_the_reading_aids_of_japanese_excel_are_no_part_of_a_cell():
    plain, changed = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(plain) as book:
        book.add_worksheet().write_column(0, 0, ["borehole", "東1"])
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            aid = '東1</t><rPh sb="0" eb="1"><t>ヒガシ</t></rPh>'
            new.writestr(name, old.read(name).decode().replace("東1</t>", aid))
    assert holes(read(changed.getvalue())) == [("東1",)]


def test_a_cut_workbook_and_one_with_entities_are_refused():
    data = workbook({"A": SPT})
    with pytest.raises(RefusedError, match="cut short"):
        read(data[: len(data) // 2])
    file = io.BytesIO(data)
    with zipfile.ZipFile(file, "a") as package:
        package.writestr("xl/more.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')
    with pytest.raises(RefusedError, match="entities"):
        read(file.getvalue())
