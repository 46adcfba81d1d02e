"""The commands of ``geodb model``, and the sheet of its check."""

import io

import pandas as pd
from matplotlib.text import Text
from typer.testing import CliRunner

from geodb.cli import app


def run(valley, *arguments):
    result = CliRunner().invoke(app, ["model", *map(str, arguments), "--db", valley.url])
    assert result.exit_code == 0, result.output
    return result


def test_check_names_what_the_model_does_not_know(valley):
    result = run(valley, "check", "VALLEY")
    header, _, soil, *_ = (line.split() for line in result.stdout.splitlines())
    assert header[3:7] == ["model", "with_level", "inverse_distance", "constant"]
    assert soil[0] == "soil_class"
    assert "no better than one value for the whole region in: water_depth_m" in result.stderr


def test_predict_prints_the_promised_columns_and_counts_the_reasons(valley, tmp_path):
    (tmp_path / "in.csv").write_text("lon,lat,depth_m\n136.807,35.265,10\n135,35,10\n")
    result = run(valley, "predict", "valley", tmp_path / "in.csv")
    found = pd.read_csv(io.StringIO(result.stdout))
    assert list(found)[:11] == [
        *("lon", "lat", "depth_m", "soil_class", "probability_pct"),
        *("n_value", "n_low", "n_high", "dc_mm", "nearest_m", "reason"),
    ]
    assert found["soil_class"][0] == "fine"
    assert "Answered 1 of 2 points.\n  1: no hole within" in result.stderr


def test_the_sheet_says_where_a_constant_is_as_good(valley):
    texts = {text.get_text().strip() for text in valley.model_check_figure("valley").findobj(Text)}
    assert {"Water depth: no better than a constant", "Soil class"} <= texts
