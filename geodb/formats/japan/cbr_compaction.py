"""CBR sheets (JIS A 1211), compaction sheets (JIS A 1210) and their results in laboratory lists."""

from geodb.catalog import Row
from geodb.formats.batch import Sample
from geodb.formats.japan.document import Node
from geodb.formats.japan.sheets import SheetReader
from geodb.formats.numbers import narrow

_PLUNGER_CM2 = 19.63


def read_list_entry(entry: Node, sample: Sample) -> None:
    """Read the compaction and CBR results in one entry of a laboratory list."""
    maximum = None
    for test in entry.each("締固め"):
        optimum = _stated_optimum(test)
        if any(optimum.values()):
            maximum = optimum["reported_max_dry_density_g_cm3"]
            method = _method(test.text("締固め試験方法"))
            values = {"method": method, "is_summary": True, **optimum}
            entry.batch.add("compaction_test", sample, test.location, **values)
    for series in entry.each("CBR"):
        shared = {
            "method": _method(series.text("CBR試験方法")),
            "reference_dry_density_g_cm3": maximum,
            "is_summary": True,
            **_modified(series),
        }
        tests = [test for test in series.each("CBR試験") if test.result("平均CBR") is not None]
        for test in tests:
            entry.batch.add(
                "cbr_test",
                sample,
                test.location,
                blows_per_layer=test.result("~突固め回数") or None,
                water_content_pct=test.result("貫入試験後含水比"),
                reported_swell_pct=test.result("膨張比"),
                reported_cbr_pct=test.result("平均CBR"),
                **shared,
            )
        if not tests and any(shared.get(name) for name in ("reported_modified_cbr_pct", "remarks")):
            entry.batch.add("cbr_test", sample, series.location, **shared)


def _compaction(test: Node, sample: Sample, specimen: str) -> None:
    points = list(test.each("測定"))
    mass_kg = test.result("ランマー/ランマーの質量")
    test.batch.add(
        "compaction_test",
        sample,
        test.location,
        specimen=specimen,
        method=_method(test.text("試料準備/試験方法"), mass_kg and f"{mass_kg:g} kg rammer"),
        water_content_pct=[point.result("平均含水比") for point in points],
        dry_density_g_cm3=[point.result("乾燥密度") or None for point in points],
        **_stated_optimum(test.find("試験結果") or test),
    )


def _cbr(test: Node, sample: Sample, specimen: str) -> None:
    cured_days = test.result("養生条件/空気中養生日数")
    shared = {
        "is_field": False,
        "method": _method(
            test.text("試験条件/突固め方法"), cured_days and f"cured {cured_days:g} days in air"
        ),
        "height_mm": test.result("モールド/モールド高さ", 10) or None,
        "reference_dry_density_g_cm3": test.result("試料準備/最大乾燥密度") or None,
        **_modified(test),
    }
    area_cm2 = test.result("貫入条件/貫入ピストン断面積") or _PLUNGER_CM2
    for effort in test.each("CBR試験"):
        for mould in effort.each("供試体"):
            values = _cbr_specimen(mould, area_cm2)
            if values["reported_cbr_pct"] is None and not any(values["load_kn"]):
                continue
            test.batch.add(
                "cbr_test",
                sample,
                mould.location,
                specimen=f"{specimen} {mould.text('供試体No') or ''}",
                blows_per_layer=effort.result("突固め回数") or None,
                **values,
                **shared,
            )


def _cbr_specimen(mould: Node, area_cm2: float) -> Row:
    readings = list(mould.each("貫入試験"))
    swells = [mm for node in mould.each("測定") if (mm := node.result("膨張量")) is not None]
    return {
        "is_soaked": len(swells) > 1 or None,
        "water_content_pct": mould.result("貫入試験後の含水比/貫入試験後_平均含水比"),
        "dry_density_g_cm3": mould.result("初期状態/~密度/初期状態_乾燥密度") or None,
        "penetration_mm": [reading.result("貫入量_平均") for reading in readings],
        "load_kn": [_load_kn(reading, area_cm2) for reading in readings],
        "swell_mm": swells[-1] if len(swells) > 1 else None,
        "reported_swell_pct": mould.result("吸水膨張試験/吸水膨張後/~膨張比"),
        "reported_cbr_pct": mould.result("CBR/~CBR"),
    }


def _load_kn(reading: Node, area_cm2: float) -> float | None:
    """A laboratory fills in either the load, or the pressure on the plunger in MN/m²."""
    load_kn = reading.result("~荷重")
    return reading.result("~荷重強さ", area_cm2 / 10) if load_kn is None else load_kn


def _stated_optimum(node: Node) -> Row:
    """Forms write zero where no test was made."""
    return {
        "reported_optimum_water_content_pct": node.result("最適含水比") or None,
        "reported_max_dry_density_g_cm3": node.result("最大乾燥密度") or None,
    }


def _modified(node: Node) -> Row:
    """The modified CBR at 95% of the maximum density; those at other degrees become remarks."""
    stated = {
        test.result("締固め度") or 95: cbr
        for test in node.each("修正CBR試験")
        if (cbr := test.result("修正CBR"))
    }
    at_95 = stated.pop(95, None)
    others = (f"modified CBR {cbr:g}% at {degree:g}% density" for degree, cbr in stated.items())
    return {"reported_modified_cbr_pct": at_95, "remarks": "; ".join(others) or None}


def _method(*parts: str | float | None) -> str | None:
    return ", ".join(narrow(str(part)) for part in parts if part) or None


#: The name and reader of each kind of sheet, by its root element.
SHEETS: dict[str, tuple[str, SheetReader]] = {
    "CBR試験データシート情報": ("CBR", _cbr),
    "突固めによる土の締固め試験データシート情報": ("compaction", _compaction),
}
