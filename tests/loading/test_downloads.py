"""The bundled jobs for public downloads, on files of those shapes."""

import shutil

import pytest

from geodb.bundled import bundled
from tests import japanese
from tests.conftest import ROOT

JOBS = ("kunijiban", "korea-national")


def test_the_jobs_load_logs_of_japan_and_korea(db, tmp_path):
    jobs = [shutil.copy(bundled("etl") / f"{name}.toml", tmp_path) for name in JOBS]
    logs = {
        "BEDKK0001.XML": japanese.log("No.1", survey="護岸調査"),
        "BEDKK0002.XML": japanese.log("No.1", survey="橋梁調査", seconds=30),
    }
    japanese.write(tmp_path / "kunijiban", logs)
    (tmp_path / "korea").mkdir()
    for case, name in {"holes": "시추공", "layers": "지층정보", "spt": "표준관입시험정보"}.items():
        published = tmp_path / "korea" / f"국토교통부_지반정보_{name}_20230831.csv"
        shutil.copy(ROOT / "tests/cases/formats/korea" / f"{case}.csv", published)

    assert db.load(*jobs).is_success

    holes = db.query("SELECT *, ST_X(geom) AS x, ST_Y(geom) AS y FROM borehole_summary")
    assert set(holes["project"]) == {"護岸調査", "橋梁調査", "Korean national ground database"}
    (busan,) = holes[holes.borehole == "Z901BH001"].itertuples()
    assert (busan.x, busan.y) == pytest.approx((128.9435, 35.1017), abs=1e-4)
    assert busan.region == "Busan"
    assert db.rows("SELECT FROM ground_profile WHERE borehole = 'Z901BH001' AND dc_mm > 0")
