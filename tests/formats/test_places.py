"""Encodings, positions, directions and dates, in each format where they occur."""

import json
import zipfile
from contextlib import ExitStack
from datetime import date
from pathlib import Path

import geopandas
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from geodb.errors import RefusedError
from geodb.formats import ReadOptions, dispatch
from geodb.formats.sources import Source, find_sources
from tests.formats.tables.reading import contents, faults, holes, rows, workbook

CASES = Path(__file__).parents[1] / "cases"


def read(content, name="site.csv", **options):
    data = content.encode() if isinstance(content, str) else content
    return dispatch.read(Source(name, name, None, "", True), data, ReadOptions(**options))


def case(name, old=b"", new=b"", **options):
    return read((CASES / name).read_bytes().replace(old, new), name, **options)


def read_path(path, suffix=None, **options):
    with ExitStack() as stack:
        (source,) = (s for s in find_sources(path, stack) if suffix in (None, s.suffix))
        return dispatch.read(source, source.read(), ReadOptions(**options))


def near(*values):
    return tuple(approx(value, abs=1e-4) for value in values)


def test_national_holes_in_busan_with_zeros_and_mixed_signs():
    batch = case("formats/korea/holes.csv", crs="5186")
    assert holes(batch, "lon", "lat")[0] == ("Z901BH001", *near(128.9435, 35.1017))
    assert [level for _, level in holes(batch, "elevation_m")] == [2.1, 2.3, 2.2, None, 45]
    assert rows(batch, "water_level", "depth_m") == [1.5, 1.5, 2, 6.5]
    assert set(faults(batch)) == {"zero_not_recorded", "mixed_signs"}


def test_national_layers_keep_every_name():
    batch = case("formats/korea/layers.csv")
    first = rows(batch, "stratum", "soil_name", "soil_symbol", "formation", "description")[0]
    assert first == ("실트질 자갈", "GM", "매립층", "인공 성토, 가상 자료")
    assert faults(batch) == []


def test_one_national_penetration_in_mm_does_not_change_the_unit():
    batch = read("시추공코드,시험심도,관입깊이,타격회수\nA,1,30,5\nA,2,30,5\nA,3,300,5\n")
    assert rows(batch, "spt", "penetration_mm")[:2] == [300, 300]


def test_a_bad_byte_in_the_national_layers():
    batch = case("formats/korea-bad-byte/layers.csv")
    assert len(batch.records["stratum"]) == 35
    assert [f.location for f in batch.findings if f.code == "damaged_text"] == ["line 8"]


NAMES = {"cp932": "砂質シルト", "cp949": "실트질 모래", "gbk": "淤泥质黏土", "cp950": "粉土質細砂"}


@given(st.sampled_from([*NAMES, "utf-8"]), st.integers(0, 9), st.booleans(), st.booleans())
def test_one_lost_byte_costs_one_cell(encoding, place, is_named, is_ags):
    name = NAMES.get(encoding, NAMES["cp949"])
    head = '"GROUP","GEOL"\r"HEADING","LOCA_ID","GEOL_TOP","GEOL_DESC","GEOL_BASE"\r'
    head = head if is_ags else "\rborehole,top_m,soil_name,base_m\r"
    lines = [f'"B","{n}","{name}","{n + 1}"\r'.encode(encoding) for n in range(8)]
    whole = name.encode(encoding)
    broken = whole[:place] + whole[place + 1 :]
    lines[3] = lines[3].replace(whole, broken)
    data = head.encode() + b"".join(b'"DATA",' * is_ags + line for line in lines)
    batch = read(data, encoding=encoding if is_named else None)
    layers = rows(batch, "stratum", "soil_name", "base_m")
    assert [base for _, base in layers] == list(range(1, 9))
    assert [soil for soil, base in layers if base != 4] == [name] * 7
    is_invalid = "\ufffd" in broken.decode(encoding, "replace")
    assert [f.location for f in batch.findings if f.code == "damaged_text"] == [
        "line 6"
    ] * is_invalid


@pytest.mark.parametrize("encoding", ["utf-8", "cp950", "gbk"])
def test_a_taiwanese_table(encoding):
    text = (CASES / "values/taiwan-lab.csv").read_text("utf-8")
    batch = read(text.encode(encoding), crs="EPSG:3826")
    assert rows(batch, "spt", "top_m", "reported_n_value") == [(1.05, 6), (2.55, 4)]
    found = rows(batch, "specimen", "water_content_pct", "liquid_limit_pct")
    assert found == [(27.1, None), (30.2, 28)]
    assert holes(batch, "original_x") == [("TB-1", 301000)]
    assert faults(batch) == []


def test_a_mainland_table_has_x_northing():
    text = "钻孔编号,X坐标(米),Y坐标(米),孔口高程(米),层底深度(厘米),岩土名称,稳定水位埋深(m)\n"
    batch = read(f"{text}ZK1,3453000,500000,4.2,250,粉质黏土,1.1\n".encode("gbk"), crs="4549")
    assert holes(batch, "lon", "elevation_m") == [("ZK1", approx(120), 4.2)]
    assert rows(batch, "stratum", "base_m", "soil_name") == [(2.5, "粉质黏土")]
    assert rows(batch, "water_level", "depth_m") == [1.1]


def test_axes_that_both_lie_in_korea_are_refused():
    with pytest.raises(RefusedError, match="both ways round"):
        case("position/korea-site-xy.csv", crs="5186")
    seoul = read("공번,X좌표,Y좌표\nA,550000,200000\n", crs="5186")
    assert holes(seoul, "lon") == [("A", approx(127))]


@pytest.mark.parametrize(
    "text",
    [
        (CASES / "position/minus-zero-degrees.csv").read_text(),
        "borehole,lat,lon,lon_minutes,lon_seconds\nA,51.5,0,-7,30\n",
        "borehole,lat,lon,lon_minutes,lon_seconds,EW\nA,51.5,0,7,30,W\n",
        "borehole,lat,lon (W),lon_minutes,lon_seconds\nA,51.5,0,7,30\n",
        "borehole,lat,lon\nA,51.5,-0:07:30\n",
    ],
)
def test_zero_degrees_keep_their_sign(text):
    assert holes(read(text), "lon") == [("A", -0.125)]


def test_a_hole_in_the_ocean_is_doubted():
    assert set(faults(case("position/swapped-london.csv"))) == {"swapped_axes"}
    assert faults(read("borehole,lon,lat\nSydney,151.2,33.9\n")) == ["doubtful_position"]
    assert faults(read("borehole,lon,lat\nDogger Bank,2,54.7\nTuvalu,179.2,-8.5\n")) == []


def test_the_epsg_codes_of_ags_4_2():
    grid = case("position/ags42-epsg.ags", crs="27700")
    assert holes(grid, "original_crs") == [("BH1", "EPSG:29902")]
    assert faults(grid) == ["crs_conflict"]
    ((_, crs, lat),) = holes(case("position/ags42-latlon-epsg.ags"), "original_crs", "lat")
    assert (crs, lat) == ("EPSG:4301", approx(36.003, abs=3e-4))
    local = case(
        "position/ags42-epsg.ags",
        b'NATE","LOCA_NATN","LOCA_FDEP","LOCA_N',
        b'LOCX","LOCA_LOCY","LOCA_FDEP","LOCA_L',
    )
    assert holes(local, "lon") == holes(grid, "lon")


def test_version_5_on_jgd2024():
    batch = case("position/v500-jgd2024.xml")
    assert holes(batch, "lon", "is_approximate") == [("V5-1", *near(135.41944), None)]
    assert (rows(batch, "spt", "penetration_mm")[0], faults(batch)) == (300, [])


def test_swapped_angles():
    table = read("borehole,inclination,azimuth\nSWAP,215,45\n")
    for batch in (case("position/angle-swapped.xml"), table):
        assert holes(batch, "inclination_deg", "azimuth_deg") == [("SWAP", 45, 215)]
        assert faults(batch) == ["swapped_angles"]


def test_an_ags_zero_is_horizontal_only_with_a_bearing():
    name = "position/ags-horizontal.ags"
    assert holes(case(name), "inclination_deg", "azimuth_deg") == [("HZ1", 90, 135)]
    unset = case(name, b'"135"', b'""')
    assert holes(unset, "inclination_deg") == [("HZ1", None)]
    assert "zero_as_blank" in unset.finding_counts
    pit = read(
        (CASES / name)
        .read_text()
        .replace("LOCA_FDEP", "LOCA_TYPE")
        .replace('"HZ1","30.00"', '"HZ1","TP"')
    )
    assert holes(pit, "inclination_deg") == [("HZ1", None)]


@pytest.mark.parametrize(
    ("text", "angles", "codes"),
    [
        ("HoleID,lon,lat,Depth,Dip\nA,135,35,9,-60\nB,135,35,9,-90\n", [30, 0], []),
        ("HoleID,Dip,Azimuth\nA,60,10\nB,90,0\n", [30, 0], []),
        ("HoleID,lon,lat,Inclination\nA,135,35,-60\n", [30], []),
        ("HoleID,Dip,Azimuth\nA,-60,10\nB,20,0\n", [30, 110], ["mixed_signs"]),
        # Half its length is vertical and half level, so it drops 0.5 m a metre.
        ("HoleID,Depth,Dip,Azi\nA,0,-90,0\nA,10,0,0\nA,20,0,0\n", [60], ["curved_hole"]),
        ("HoleID,From,To,Lith,Dip,Azimuth\nA,0,2,Slate,35,10\n", [None], []),
    ],
)
def test_dips_are_from_the_horizontal(text, angles, codes):
    batch = read(text)
    assert ([angle for _, angle in holes(batch, "inclination_deg")], faults(batch)) == (
        angles,
        codes,
    )


def test_ags3_headings_in_a_workbook():
    batch = case("formats/ags3-headings.xlsx")
    assert holes(batch) == [("K1",)]
    (steps,) = rows(batch, "oedometer_test", "steps")
    assert [step["pressure_kpa"] for step in steps] == [25, 50, 100, 200, 400]
    assert steps[0]["location"] == "sheet CONS, row 4"


def test_labels_above_ags_headings_give_their_units():
    lines = [["", "Hole", "From (ft)", "To (ft)"], ["", "*HOLE_ID", "*GEOL_TOP", "*GEOL_BASE"]]
    batch = read(workbook({"Strata": [*lines, ["", "A", 0, 10]]}))
    assert rows(batch, "stratum", "borehole", "base_m") == [("A", 3.048)]


def test_geojson_points():
    batch = case("formats/points.geojson")
    assert holes(batch, "lon", "lat", "elevation_m") == [
        ("G1", -1.2, 51.7, 10),
        ("G2", -1.21, 51.71, 11),
    ]
    assert faults(batch) == []


@pytest.fixture
def points():
    """A kilometre north of the origin of Japan's zone VI, with a stale longitude attribute."""
    values = {"borehole": ["福井-1"], "lon": [1.0], "water_depth_m": [1.15], "土質名": ["粘土"]}
    values |= {"base_m": [5], "start_date": ["1978-03"]}
    return geopandas.GeoDataFrame(values, geometry=[shapely.Point(0.001, 1000, 7)], crs=6674)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["a.gpkg", "a.geojson", "a.shp", "a.zip"])
def test_gis_files_are_read_in_their_own_crs(points, tmp_path, name):
    path = tmp_path / name
    if name.endswith((".shp", ".zip")):
        points.to_file(tmp_path / "a.shp", encoding="cp932")
        (tmp_path / "a.cpg").unlink()
        with zipfile.ZipFile(tmp_path / "a.zip", "w") as bundle:
            for suffix in ("shp", "shx", "dbf", "prj"):
                bundle.write(tmp_path / f"a.{suffix}", f"GIS/A.{suffix.upper()}")
    else:
        points.to_file(path)
    batch = read_path(path, ".shp" if name == "a.zip" else None, crs="27700")
    assert holes(batch, "lon", "lat", "elevation_m") == [("福井-1", *near(136, 36.009), 7)]
    assert rows(batch, "water_level", "depth_m") == [1.15]
    assert rows(batch, "stratum", "soil_name") == ["粘土"]
    assert faults(batch) == []


@pytest.mark.filterwarnings("ignore")
def test_a_shapefile_with_parts_missing(points, tmp_path):
    path = tmp_path / "a.shp"
    points.to_file(path)
    stated = contents(read_path(path))
    path.with_suffix(".prj").unlink()
    with pytest.raises(RefusedError, match="--crs"):
        read_path(path)
    assert contents(read_path(path, crs="6674")) == stated
    path.with_suffix(".dbf").unlink()
    with pytest.raises(RefusedError, match=r"\.dbf must lie beside"):
        read_path(path)


def test_gis_files_of_other_things():
    def layer(shape):
        feature = {
            "type": "Feature",
            "properties": {"name": "T1"},
            "geometry": shape.__geo_interface__,
        }
        return json.dumps(feature)

    assert faults(read(layer(shapely.Point(135, 35)), "trees.geojson")) == ["assumed_holes"]
    with pytest.raises(RefusedError, match="no layer of points"):
        read(layer(shapely.box(135, 35, 136, 36)), "site.geojson")
    with pytest.raises(RefusedError, match="not valid GeoJSON"):
        read('{"type": "FeatureCollection", "features": [', "site.geojson")
    with pytest.raises(RefusedError, match="damaged"):
        read(b"SQLite format 3\0" + bytes(200), "site.gpkg")


@pytest.mark.parametrize(
    ("text", "month", "precision"),
    [
        (t, 3, "month")
        for t in ("1978-03", "1978-03-00", "03/1978", "Mar 1978", "昭和53年3月", "民國67年3月")
    ]
    + [(t, 1, "year") for t in ("1978", "1978-00-00", "1978年", "19780000")]
    + [("1978-03-01", 3, "day")],
)
def test_partial_dates_in_every_format(text, month, precision):
    period = f"<調査期間><調査期間_開始年月日>{text}</調査期間_開始年月日></調査期間></標題情報>"
    for batch in (
        read(f"borehole,start_date\nA,{text}\n"),
        read(f'"GROUP","LOCA"\n"HEADING","LOCA_ID","LOCA_STAR"\n"DATA","A","{text}"\n'),
        case("position/angle-swapped.xml", "</標題情報>".encode(), period.encode()),
    ):
        found = holes(batch, "start_date", "start_date_precision")
        assert found[0][1:] == (date(1978, month, 1), precision)
