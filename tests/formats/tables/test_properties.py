"""What holds for any input."""

import contextlib
import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from geodb.errors import RefusedError
from geodb.formats.tables.vocabulary import COLUMNS
from tests.formats.tables.reading import contents, faults, read, rows, workbook

HEADERS = [
    *COLUMNS,
    "",
    "Depth",
    "N",
    "No.",
    "Size",
    "Penetration",
    "0.075",
    "2",
    "#4",
    "d10_basis",
]
COMMON = ["borehole", "sample", "top_m", "base_m", "depth_m", "soil_name", "n_value", "size_mm"]
COMMON += ["passing_pct", "pressure_kpa", "void_ratio", "water_content_pct", "lon", "lat"]
CELLS = ["", "", "1", "2", "0", "0.5", "30", "-1", "-999", "1e308", "1,5", "NP", "50/12", "1-2"]
CELLS += ["BH-1", "Borehole: B2", "m", "dry", "true", "〃", "Total", "2020-01-02", "<1", "N", '"']
WORKBOOK = workbook({"A": [["borehole", "top_m", "n_value"], ["B", 1, 4]]})


def read_or_refuse(data, **options):
    """Any other exception fails the test."""
    with contextlib.suppress(RefusedError):
        batch = read(data, **options)
        known = set(batch.holes.values())
        assert all(record.hole in known for rs in batch.records.values() for record in rs)
        assert all(finding.message and finding.location for finding in batch.findings)


def as_csv(lines, separator=",", ending="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(lines)
    return text.getvalue()


@given(st.sampled_from([b"", b"borehole,top_m,n_value\n", b"\xff\xfe", b"PK\3\4"]), st.binary())
def test_any_bytes_give_rows_findings_or_a_refusal(start, rest):
    read_or_refuse(start + rest)


@given(st.integers(0, len(WORKBOOK) - 1), st.integers(0, 255))
def test_so_does_a_damaged_workbook(place, byte):
    read_or_refuse(WORKBOOK[:place] + bytes([byte]) + WORKBOOK[place + 1 :])


@settings(max_examples=400)
@given(st.randoms(use_true_random=True))
def test_so_does_any_mixture_of_columns_and_cells(random):
    header = random.sample(COMMON, random.randint(0, 5)) + random.sample(
        HEADERS, random.randint(1, 5)
    )
    cells = random.choice([CELLS, CELLS[:7]])
    lines = [random.choices(cells, k=len(header)) for _ in range(random.randint(1, 6))]
    read_or_refuse(as_csv([header, *lines]), crs=random.choice([None, "6677", "5186"]))


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["B-1", "007", "No.3"]),
            st.integers(1, 9999).map(lambda centimetres: centimetres / 100),
            st.integers(1, 99_999).map(lambda size: size / 10_000),
        ),
        min_size=1,
        max_size=6,
    ),
    st.sampled_from(
        [
            *(("borehole,top_m,d50_mm", name) for name in ("utf-8-sig", "utf-16", "utf-16-be")),
            ("Hole\xa0No.,Depth [m],D50 (mm)", "cp1252"),
            *(("孔番,深度（ｍ）,平均粒径", name) for name in ("cp932", "euc_jp", "utf-16-le")),
            *((header, "cp949") for header in ("공번,심도,평균입경", "孔番,深度,D50")),
        ]
    ),
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(".,"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_a_table_saved_another_way_gives_the_same_batch(
    lines, form, separator, ending, mark, quoting
):
    header, encoding = form
    plain = read(as_csv([["borehole", "top_m", "d50_mm"], *lines]))
    assert rows(plain, "specimen", "borehole", "sample_top_m", "d50_mm") == lines
    typed = [(name, *(f"{n:.4f}".replace(".", mark) for n in numbers)) for name, *numbers in lines]
    saved = read(as_csv([header.split(","), *typed], separator, ending, quoting).encode(encoding))
    assert (contents(saved), faults(saved)) == (contents(plain), [])
