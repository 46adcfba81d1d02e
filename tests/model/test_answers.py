"""What a model of the invented valley answers, against the ground that the valley was made of."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geodb.errors import GeodbError
from geodb.model import store
from tests.valley import EAST, MIDDLE, NORTH, SOUTH, WEST

ON_PLAIN, ON_TERRACE = (136.807, 35.265), (136.833, 35.265)


def test_a_virtual_borehole_shows_the_ground_of_its_side(valley):
    plain = valley.virtual_borehole("valley", *ON_PLAIN).set_index("depth_m")
    assert list(plain.loc[[3.5, 10.5, 17.5], "soil_class"]) == ["sand", "fine", "gravel"]
    assert list(plain.loc[[3.5, 10.5, 17.5], "n_value"]) == pytest.approx([4, 2, 50], abs=2)
    assert plain.loc[10.5, "dc_mm"] < plain.loc[3.5, "dc_mm"] < plain.loc[17.5, "dc_mm"]
    assert plain.loc[3.5, "bearing_depth_m"] == pytest.approx(14.3, abs=1)
    assert plain.loc[3.5, "soft_clay_thickness_m"] == pytest.approx(8, abs=1)
    assert plain.loc[22.5, "reason"] == "deeper than the holes nearby"

    terrace = valley.virtual_borehole("valley", *ON_TERRACE).set_index("depth_m")
    assert list(terrace.loc[[2.5, 7.5, 17.5], "soil_class"]) == ["gravel", "rock", "rock"]
    assert terrace.loc[7.5, ["dc_mm", "k_m_s"]].isna().all()
    assert terrace.loc[2.5, "ground_elevation_m"] == pytest.approx(25, abs=1)


def test_the_level_of_the_ground_decides_on_the_boundary(valley):
    points = pd.DataFrame({"lon": MIDDLE, "lat": 35.265, "depth_m": 3, "elevation_m": [3, 25]})
    assert list(valley.predict("valley", points)["soil_class"]) == ["sand", "gravel"]


def test_a_line_crosses_from_plain_to_terrace(valley):
    line = valley.ground_along("valley", [ON_PLAIN, ON_TERRACE], stations=5)
    line = line[line["depth_m"] == 8.5]
    # A degree of longitude at 35.265°N is 90,993 m.
    assert list(line["chainage_m"]) == pytest.approx(np.linspace(0, 0.026 * 90_993, 5), abs=1)
    assert list(line["soil_class"].iloc[[0, -1]]) == ["fine", "rock"]


def test_the_views_hold_what_predict_says_at_the_middle_of_a_cell(valley):
    stored = valley.query(
        "SELECT p.*, c.bearing_depth_low_m, ST_X(ST_Centroid(c.geom)) AS lon,"
        " ST_Y(ST_Centroid(c.geom)) AS lat"
        " FROM model_profile p JOIN model_cells c USING (cell_id) WHERE cell_id % 40 = 0"
    )
    live = valley.predict("valley", pd.DataFrame(stored[["lon", "lat", "depth_m"]]))
    assert len(stored) > 100 and stored["voxel_id"].is_unique
    for column in ("sand_pct", "n_value", "n_high", "nearest_m", "bearing_depth_low_m"):
        np.testing.assert_allclose(stored[column], live[column], atol=0.06)
    np.testing.assert_allclose(stored["k_low_m_s"], live["k_low_m_s"], rtol=0.01)


def test_liquefaction_is_likely_on_the_plain_and_not_on_the_terrace(valley):
    query = """SELECT * FROM model_liquefaction WHERE ST_Intersects(geom, ST_Point(%s, %s, 4326))"""
    (plain,), (terrace,) = valley.rows(query, ON_PLAIN), valley.rows(query, ON_TERRACE)
    (holes,) = valley.rows(
        "SELECT avg(pl) AS pl FROM liquefaction_summary WHERE ST_X(geom) < %s", [MIDDLE]
    )
    assert plain["pl_low"] < holes["pl"] < plain["pl_high"]
    assert plain["over_5_pct"] > 70 > 15 > terrace["over_5_pct"] >= terrace["over_15_pct"]
    assert terrace["pl"] == 0 and plain["has_skill"]


def test_the_check_finds_skill_in_the_soil_and_none_in_noise(valley):
    scores = valley.check_model("valley").query("not is_level_given").set_index("quantity")
    assert scores.loc["soil_class", "model_error"] < 15 < scores.loc["soil_class", "constant_error"]
    assert scores.loc[["n_value", "bearing_depth_m"], "has_skill"].all()
    assert not scores.loc["water_depth_m", "has_skill"]
    assert "water_depth_m" in valley.rows("SELECT warning FROM model_cells LIMIT 1")[0]["warning"]


@pytest.fixture(scope="module")
def model(valley):
    return store.load(valley, "valley")[0]


@settings(max_examples=25)
@given(st.floats(WEST, EAST), st.floats(SOUTH, NORTH), st.floats(0, 30), st.floats(-500, 4000))
def test_any_answer_is_a_distribution_with_ordered_bands(model, lon, lat, depth, level):
    row = model.predict(*np.array([[lon], [lat], [depth], [level]])).iloc[0]
    assert pd.isna(row["reason"]) == pd.notna(row["soil_class"])
    if pd.isna(row["reason"]):
        assert row[["gravel_pct", "sand_pct", "fine_pct", "rock_pct"]].sum() == pytest.approx(100)
        assert row[f"{row['soil_class']}_pct"] == row["probability_pct"]
        assert 0 <= row["n_low"] <= row["n_value"] <= row["n_high"] <= 50
        assert row["water_depth_low_m"] <= row["water_depth_m"] <= row["water_depth_high_m"]


def test_points_keep_their_rows_and_a_missing_answer_has_a_reason(valley, tmp_path):
    lines = [
        "site,lon,lat,depth_m,n_value",
        "=1+1,136.807,35.265,3,007",
        "far,137.5,35.265,3,",
        "deep,136.807,35.265,31,",
        "air,136.807,35.265,-1,",
        "swapped,35.265,136.807,3,",
        "blank,136.807,35.265,,",
    ]
    (tmp_path / "in.csv").write_text("\n".join(lines))
    valley.predict("valley", tmp_path / "in.csv", output=tmp_path / "out.csv")
    found = pd.read_csv(tmp_path / "out.csv", dtype=str, keep_default_na=False)
    assert list(found.loc[0, ["site", "given_n_value", "soil_class"]]) == ["'=1+1", "007", "sand"]
    assert found.loc[1, "reason"].startswith("no hole within")
    assert list(found["reason"][2:]) == [
        "below the model's base at 30 m",
        "above the ground",
        "not a longitude and latitude",
        "no depth",
    ]
    assert set(found["n_value"][1:]) == {""} and found.loc[3, "depth_m"] == "-1"
    with pytest.raises(GeodbError, match="not written over"):
        valley.predict("valley", tmp_path / "in.csv", output=tmp_path / "in.csv")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Longitude;Latitude;Depth (m)\r\n136,807;35,265;3,5\r\n", "utf-8-sig"),
        ("深度\t緯度\t経度\n3.5\t35.265\t136.807\n", "utf-16"),
    ],
)
def test_another_spelling_gives_the_same_answer(valley, tmp_path, text, encoding):
    (tmp_path / "in.csv").write_bytes(text.encode(encoding))
    plain = valley.virtual_borehole("valley", *ON_PLAIN)
    assert valley.predict("valley", tmp_path / "in.csv")["sand_pct"].item() == plain["sand_pct"][3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y,depth_m\n1,2,3", "needs one column lon"),
        ("lon,lat,depth_m\n1,2,3\n1,2,deep", "depth_m in line 3 of .*in.csv is 'deep'"),
        ("lon,lat,depth_m\n1,2,3,4", "line 2 of .* more fields"),
    ],
)
def test_a_bad_file_of_points_is_explained(valley, tmp_path, text, message):
    (tmp_path / "in.csv").write_text(text)
    with pytest.raises(GeodbError, match=message):
        valley.predict("valley", tmp_path / "in.csv")
