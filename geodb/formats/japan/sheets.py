"""Test sheets: gradation, oedometer and the index tests."""

import math
from collections.abc import Callable
from pathlib import PurePosixPath
from statistics import median

from geodb.catalog import Row
from geodb.catalog.constants import WATER_UNIT_WEIGHT_KN_M3
from geodb.errors import RefusedError
from geodb.formats.batch import Sample
from geodb.formats.japan import lab_list
from geodb.formats.japan.document import Node
from geodb.formats.japan.places import read_place, read_sample
from geodb.formats.numbers import parse_number
from geodb.formats.options import ReadOptions

#: Reads a sheet's 試験情報 onto its sample. The text is the specimen's name.
SheetReader = Callable[[Node, Sample, str], None]

_CM2_PER_DAY = 1e-4 / 86_400


def read(root: Node, name: str, options: ReadOptions, read_test: SheetReader) -> None:
    """Read a sheet's header, then its test. The file's name tells apart tests on one sample."""
    place = root.find("標題情報/位置情報")
    if place is None:
        raise RefusedError(
            "the sheet has no 標題情報/位置情報 to name its sample. Export it again."
        )
    root.hole = place.hole = read_place(place, root.text("標題情報/調査件名"), options)
    sample = read_sample(place, root.hole)
    tests = list(root.each("試験情報"))
    for test in tests:
        read_test(test, sample, PurePosixPath(name).stem.upper())
    if not tests:
        message = "The sheet has no results. Export it again."
        root.batch.finding("warning", "empty_sheet", root.location, message, hole=root.hole)


def _index_sheet(**paths: str) -> SheetReader:
    def read_test(test: Node, sample: Sample, specimen: str) -> None:
        values = {name: test.result(path) for name, path in paths.items()}
        test.batch.add("specimen", sample, test.location, specimen=specimen, **values)

    return read_test


def _quoted(test: Node, sample: Sample, specimen: str, values: Row) -> None:
    """Add what a sheet repeats from other tests, which yields to those tests' own sheets."""
    if any(value is not None for value in values.values()):
        test.batch.add(
            "specimen", sample, test.location, specimen=specimen, is_summary=True, **values
        )


def _wet_density(test: Node, sample: Sample, specimen: str) -> None:
    _index_sheet(
        bulk_density_g_cm3="平均値/平均値ρt",
        dry_density_g_cm3="平均値/平均値ρd",
        void_ratio="平均値/平均値e",
        saturation_pct="平均値/平均値Sr",
    )(test, sample, specimen)
    quoted = {
        "water_content_pct": test.result("平均値/平均値w"),
        "particle_density_g_cm3": test.result("平均値/土粒子の密度"),
    }
    _quoted(test, sample, specimen, quoted)


def _atterberg(test: Node, sample: Sample, specimen: str) -> None:
    results = test.find("試験結果") or test
    values = lab_list.limits(results)
    # The test was made, so -1 here is the form's way to write NP.
    if parse_number(results.text("塑性限界") or "").value == -1:
        values["is_non_plastic"] = True
    test.batch.add("specimen", sample, test.location, specimen=specimen, **values)


def _classification(test: Node, sample: Sample, specimen: str) -> None:
    _quoted(test, sample, specimen, lab_list.index_values(test))


def _gradation(test: Node, sample: Sample, specimen: str) -> None:
    points = [
        (size, passing, kind == "沈降分析")
        for kind in ("ふるい分析", "沈降分析")
        for node in test.each(f"粒径加積曲線_{kind}")
        if (passing := node.result(f"粒径加積曲線{kind}_通過百分率")) is not None
        and (size := node.result(f"粒径加積曲線{kind}_粒径"))
    ]
    sizes, passings, is_hydrometer = ([point[i] for point in points] for i in range(3))
    curve = test.find("粒径加積曲線") or test
    test.batch.add(
        "grading",
        sample,
        curve.location,
        specimen=specimen,
        size_mm=sizes,
        passing_pct=passings,
        is_hydrometer=is_hydrometer,
    )
    if stated := curve.find("~粒径情報"):
        values = _stated_grading(stated, has_hydrometer=any(is_hydrometer))
        test.batch.add("specimen", sample, stated.location, specimen=specimen, **values)
        density = stated.result("粒径加積曲線_土粒子密度")
        _quoted(stated, sample, specimen, {"particle_density_g_cm3": density})


def _stated_grading(stated: Node, *, has_hydrometer: bool) -> Row:
    def result(name: str) -> float | None:
        return stated.result(f"粒径加積曲線_{name}")

    def total(*names: str) -> float | None:
        parts = [part for name in names if (part := result(name)) is not None]
        return min(round(sum(parts), 6), 100) if len(parts) == len(names) else None

    values: Row = {f"d{p}_mm": result(f"粒径{p}") or None for p in (10, 20, 30, 50, 60)}
    return values | lab_list.with_fines(
        {
            "reported_uc": result("均等係数") or None,
            "max_size_mm": result("最大粒径"),
            "gravel_pct": total("粗礫分", "中礫分", "細礫分"),
            "sand_pct": total("粗砂分", "中砂分", "細砂分"),
            "fines_pct": result("ふるい通過百分率75"),
            "silt_pct": result("シルト分"),
            "clay_pct": result("粘土分") if has_hydrometer else None,
        }
    )


def _oedometer(test: Node, sample: Sample, specimen: str) -> None:
    steps = [
        {
            "location": node.location,
            "pressure_kpa": node.result("圧密圧力"),
            "void_ratio": node.result("間隙比"),
            "reported_mv_m2_kn": _positive(node.result("体積圧縮係数")),
            "cv_m2_s": _positive(node.result("圧密係数", _CM2_PER_DAY)),
            "reported_k_m_s": _positive(node.result("透水係数k")),
        }
        for node in test.each("載荷")
    ]
    _settle_k_unit(test, steps)
    test.batch.add(
        "oedometer_test",
        sample,
        test.location,
        specimen=specimen,
        initial_void_ratio=test.result("初期状態/~間隙比"),
        reported_cc=test.result("試験結果/圧縮指数"),
        reported_pc_kpa=test.result("試験結果/圧密降伏応力"),
        steps=steps,
    )
    material = test.find("試料情報") or test
    quoted = lab_list.limits(material) | {"particle_density_g_cm3": material.result("土粒子の密度")}
    _quoted(material, sample, specimen, quoted)


def _settle_k_unit(test: Node, steps: list[Row]) -> None:
    """The sheet's k is m/s or cm/s whatever its version; k = cv mv γw tells which."""
    stated = [step for step in steps if step["reported_k_m_s"]]
    orders = [
        math.log10(step["reported_k_m_s"])
        - sum(map(math.log10, (step["cv_m2_s"], step["reported_mv_m2_kn"])))
        - math.log10(WATER_UNIT_WEIGHT_KN_M3)
        for step in stated
        if step["cv_m2_s"] and step["reported_mv_m2_kn"]
    ]
    order = median(orders) if orders else math.inf
    factor = 1 if abs(order) < 0.7 else 0.01 if abs(order - 2) < 0.7 else None
    if stated and factor is None:
        message = (
            "透水係数k agrees with cv × mv × γw neither as m/s nor as cm/s, and is left out. "
            "Check it, and that 圧密係数 is in cm²/day and 体積圧縮係数 in m²/kN."
        )
        original = [step["reported_k_m_s"] for step in stated]
        test.batch.finding("error", "unknown_unit", test.location, message, original, test.hole)
    for step in stated:
        step["reported_k_m_s"] = factor and float(f"{step['reported_k_m_s'] * factor:.12g}")


def _positive(value: float | None) -> float | None:
    """An unloading step has no coefficients; forms fill them with zeros or negatives."""
    return value if value and value > 0 else None


#: The name and reader of each kind of sheet, by its root element.
SHEETS: dict[str, tuple[str, SheetReader]] = {
    "土の粒度試験データシート情報": ("gradation", _gradation),
    "土の段階載荷による圧密試験データシート情報": ("oedometer", _oedometer),
    "土の液性限界塑性限界試験データシート情報": ("Atterberg", _atterberg),
    "土の湿潤密度試験データシート情報": ("wet density", _wet_density),
    "地盤材料の工学的分類データシート情報": ("classification", _classification),
    "土の含水比試験データシート情報": ("water content", _index_sheet(water_content_pct="平均値w")),
    "土粒子の密度試験データシート情報": (
        "particle density",
        _index_sheet(particle_density_g_cm3="土粒子密度の平均値"),
    ),
    "土の細粒分含有率試験データシート情報": (
        "fines content",
        _index_sheet(fines_pct="試験結果/細粒分含有率", max_size_mm="試験結果/試料の最大粒径"),
    ),
}
