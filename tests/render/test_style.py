import subprocess
import sys

import matplotlib
import pytest
from PIL import Image

from geodb.errors import UsageError
from geodb.render.style import figure_style, mark_synthetic, new_figure, page_size, save_figure
from geodb.text import in_language

TITLE = r"福井 부산 $\oops$ φ′"


def chart():
    with figure_style():
        figure = new_figure(page_size("A4", landscape=True), layout="constrained")
        axes = figure.subplots()
        axes.loglog([1e-9, 1e-5], [0.01, 10])
        axes.set_title(TITLE)
        with in_language("ja"):
            mark_synthetic(figure)
    return figure


@pytest.mark.filterwarnings("error")
def test_every_format_has_the_glyphs_and_keeps_dollars(tmp_path, caplog):
    figure = chart()
    for name in ("a.png", "a.svg", "a.pdf"):
        save_figure(figure, tmp_path / name)
    assert not [record for record in caplog.records if record.levelname == "WARNING"]
    with Image.open(tmp_path / "a.png") as picture:
        assert picture.size == pytest.approx((3508, 2480), abs=1)
    assert b"IPAexGothic" in (tmp_path / "a.pdf").read_bytes()
    assert "NanumGothic" in (tmp_path / "a.svg").read_text()


def test_logarithmic_axes_are_labelled_in_plain_text():
    figure = chart()
    figure.canvas.draw()
    assert "10⁻⁷" in [label.get_text() for label in figure.axes[0].get_xticklabels()]
    assert "0.1" in [label.get_text() for label in figure.axes[0].get_yticklabels()]


def test_the_users_settings_are_neither_used_nor_changed():
    with matplotlib.rc_context({"axes.facecolor": "black", "font.size": 30}):
        assert chart().axes[0].get_facecolor() == (1, 1, 1, 1)
        assert matplotlib.rcParams["font.size"] == 30


def test_pyplot_is_not_imported():
    code = (
        "import sys; from geodb.render.style import new_figure; new_figure((1, 1))._repr_png_();"
        "sys.exit('matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_other_formats_and_papers_are_refused(tmp_path):
    with pytest.raises(UsageError, match=r"\.png, \.svg or \.pdf"):
        save_figure(new_figure((1, 1)), tmp_path / "a.jpg")
    with pytest.raises(UsageError, match="a4 or a3"):
        page_size("letter")
    assert not list(tmp_path.iterdir())
