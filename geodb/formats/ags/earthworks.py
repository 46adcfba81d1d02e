"""Tests on subgrades: CBR, compaction, plate load and suction."""

import math
import re
from collections import defaultdict
from statistics import fmean

from geodb.catalog import Row
from geodb.formats.ags.dictionary import LAYOUTS
from geodb.formats.ags.document import Columns, Document, Specimen
from geodb.formats.batch import Hole, Sample
from geodb.formats.numbers import parse_number
from geodb.formats.units import GRAVITY
from geodb.text import to_figures

_UNSOAKED = re.compile(r"un-?soaked|not soaked|no soak|without soak", re.IGNORECASE)
_IN_PLACE = re.compile(r"\bin[- ]?situ test", re.IGNORECASE)
_Points = list[tuple[float, float]]
_PlateKey = tuple[Hole, float | None, str, str]


def read_cbr_tests(document: Document) -> None:
    """CBRT with its CBRG and its CBRP curve, and ICBR."""
    general = _cbr_general(document)
    curves = _cbr_curves(document)
    unused = set(general)
    for group in document.groups("CBRT"):
        keys, rows = document.specimens(group), group.rows(LAYOUTS["CBRT"])
        soakings, tests = group.texts("CBRT_SKDT"), group.texts("CBRT_TESN")
        for row, (key, values) in enumerate(zip(keys, rows, strict=True)):
            unused.discard(key)
            shared = general.get(key, {})
            remarks = _joined(shared.get("remarks"), soakings[row], values.get("remarks"))
            values = shared | values
            values |= {"specimen": key[1], "top_m": key[2], "remarks": remarks}
            if not document.is_own:
                values |= _conditions(values, soakings[row])
            if points := curves.get((key, tests[row])):
                values["penetration_mm"], values["load_kn"] = zip(*points, strict=True)
            _add_cbr(group, row, key[0], values)
    if unused:
        document.batch.not_stored["AGS group CBRG (no CBRT row)"] += len(unused)
    for group in document.groups("ICBR"):
        _read_field_cbr(group)


def _cbr_general(document: Document) -> dict[Specimen, Row]:
    general = {}
    for group in document.groups("CBRG"):
        swells = group.numbers("CBRG_SWEL", "swell_mm", "mm")
        methods = zip(*map(group.texts, ("CBRG_COND", "SPEC_PREP", "CBRG_METH")), strict=True)
        for key, swell, method, remarks in zip(
            document.specimens(group), swells, methods, group.texts("CBRG_REM"), strict=True
        ):
            general[key] = {"method": _joined(*method), "remarks": remarks, "swell_mm": swell}
    return general


def _conditions(values: Row, soaking: str) -> Row:
    """AGS has no heading for whether a specimen was soaked, so the words are read."""
    words = _joined(values.get("method"), values.get("remarks"))
    is_soaked = None
    if _UNSOAKED.search(words) or soaking.lower() in ("none", "no", "0"):
        is_soaked = False
    elif "soak" in words.lower() or values.get("swell_mm") or re.search("[1-9]", soaking):
        is_soaked = True
    return {"is_soaked": is_soaked, "is_field": _IN_PLACE.search(words) is not None}


def _cbr_curves(document: Document) -> dict[tuple[Specimen, str], _Points]:
    """The curve of each test's first face, which is the top when both were tested."""
    faces: dict[tuple[Specimen, str], dict[str, _Points]] = defaultdict(lambda: defaultdict(list))
    for group in document.groups("CBRP"):
        keys = zip(document.specimens(group), group.texts("CBRT_TESN"), strict=True)
        depths = group.numbers("CBRP_PEN", "penetration_mm", "mm")
        loads = group.numbers("CBRP_LOAD", "load_kn", "kN")
        for key, face, depth, load in zip(
            keys, group.texts("CBRP_END"), depths, loads, strict=True
        ):
            if depth is not None and load is not None:
                faces[key][face.upper()[:1]].append((depth, load))
    curves = {
        key: face.pop("T" if "T" in face else next(iter(face))) for key, face in faces.items()
    }
    if count := sum(len(points) for face in faces.values() for points in face.values()):
        document.batch.not_stored["AGS group CBRP (second face)"] += count
    return curves


def _read_field_cbr(group: Columns) -> None:
    rows, kinds = group.rows(LAYOUTS["ICBR"]), group.texts("ICBR_TYPE")
    for row, (hole, values, kind) in enumerate(zip(group.holes, rows, kinds, strict=True)):
        if values.get("reported_cbr_pct") is None and not group.document.is_own:
            group.skip("no CBR")
            continue
        values["method"] = _joined(kind, values.get("method"))
        values.setdefault("is_field", None if group.document.is_own else True)
        _add_cbr(group, row, hole, values)


def _add_cbr(group: Columns, row: int, owner: Hole | Sample, values: Row) -> None:
    if len(values.get("penetration_mm") or ()) != len(values.get("load_kn") or ()):
        message = "This curve has unequal numbers of penetrations and loads, and is left out."
        group.report("error", "incomplete_row", row, f"{message} Make them pairs.")
        values["penetration_mm"] = values["load_kn"] = None
    group.batch.add("cbr_test", owner, group.locations[row], **values)


def read_compaction_tests(document: Document) -> None:
    """CMPG with its CMPT points."""
    curves: dict[tuple[Specimen, str], tuple[str, _Points]] = {}
    for group in document.groups("CMPT"):
        keys = zip(document.specimens(group), group.texts("CMPG_TESN"), strict=True)
        waters = group.numbers("CMPT_MC", "water_content_pct", "%")
        densities = group.numbers("CMPT_DDEN", "dry_density_g_cm3", "Mg/m3", skips_zero=True)
        for key, location, water, density in zip(
            keys, group.locations, waters, densities, strict=True
        ):
            if water is None or density is None:
                group.skip("no water content or no density")
            else:
                curves.setdefault(key, (location, []))[1].append((water, density))
    tests: list[tuple[Specimen, str, Row, _Points]] = []
    for group in document.groups("CMPG"):
        keys = zip(document.specimens(group), group.texts("CMPG_TESN"), strict=True)
        kinds = zip(group.texts("CMPG_TYPE"), group.texts("CMPG_MOLD"), strict=True)
        for key, location, values, (rammer, mould) in zip(
            keys, group.locations, group.rows(LAYOUTS["CMPG"]), kinds, strict=True
        ):
            values["method"] = _joined(rammer, mould and f"mould {mould}", values.get("method"))
            _, points = curves.pop(key if key in curves else (key[0], ""), ("", []))
            tests.append((key[0], location, values, points))
    tests += [(key, location, {}, points) for (key, _), (location, points) in curves.items()]
    for (sample, name, _), location, values, points in tests:
        if points:
            values["water_content_pct"], values["dry_density_g_cm3"] = zip(*points, strict=True)
        document.batch.add("compaction_test", sample, location, specimen=name, **values)


def read_plate_tests(document: Document) -> None:
    """PLTG and PLTT. The cycles of one test make one curve, in the order they were run."""
    stages = _plate_stages(document)
    tests: dict[tuple[Hole, float | None, str], tuple[Hole | Sample, str, Row, _Points]] = {}
    for group in document.groups("PLTG"):
        rows, owners = group.rows(LAYOUTS["PLTG"]), document.owners(group)
        keys = _plate_keys(group, [values.get("top_m") for values in rows])
        for row in sorted(range(len(group)), key=lambda row: _order(keys[row][3])):
            test = tests.setdefault(
                keys[row][:3], (owners[row], group.locations[row], rows[row], [])
            )
            test[3].extend(stages.pop(keys[row], ()))
    if stages:
        message = f"The PLTT readings of {len(stages)} test(s) have no PLTG row and are left out."
        document.batch.finding("error", "incomplete_row", "group PLTT", f"{message} Add it.")
    for owner, location, values, points in tests.values():
        diameter_m = (values.get("plate_diameter_cm") or 0) / 100
        if points and 0.01 < diameter_m < 100:
            area = math.pi * diameter_m**2 / 4
            values["pressure_kpa"] = [to_figures(load / area, 10) for load, _ in points]
            values["settlement_mm"] = [settlement for _, settlement in points]
        document.batch.add("plate_load_test", owner, location, **values)


def _plate_keys(group: Columns, depths: list[float | None]) -> list[_PlateKey]:
    names = (group.texts("PLTG_TESN"), group.texts("PLTG_CYC"))
    return list(zip(group.holes, depths, *names, strict=True))


def _plate_stages(document: Document) -> dict[_PlateKey, _Points]:
    """The load of each stage, and the mean of the gauges at its last reading."""
    readings: dict[_PlateKey, dict[str, tuple[float, float, float]]] = defaultdict(dict)
    for group in document.groups("PLTT"):
        keys = _plate_keys(group, group.numbers("PLTG_DPTH", "top_m", "m"))
        gauges = [group.numbers(f"PLTT_SET{i}", "settlement_mm", "mm") for i in range(1, 5)]
        # A gauge that was not fitted is written as zeros.
        used = {
            (key, i)
            for i, gauge in enumerate(gauges)
            for key, mm in zip(keys, gauge, strict=True)
            if mm
        }
        loads, times = group.numbers("PLTT_LOAD", "load_kn", "kN"), group.texts("PLTT_TIME")
        for row, (key, stage) in enumerate(zip(keys, group.texts("PLTT_STG"), strict=True)):
            given = [(i, mm) for i, gauge in enumerate(gauges) if (mm := gauge[row]) is not None]
            settlements = [mm for i, mm in given if (key, i) in used] or [mm for _, mm in given]
            load, time = loads[row], _order(times[row])
            stage = stage or f"row {row}"
            if load is None or not settlements or max(map(abs, settlements)) > 1e12:
                group.skip("no load or no settlement")
            elif stage not in readings[key] or time >= readings[key][stage][0]:
                readings[key][stage] = time, load, round(fmean(settlements), 9)
    return {
        key: [stages[name][1:] for name in sorted(stages, key=_order)]
        for key, stages in readings.items()
    }


def read_suction_tests(document: Document) -> None:
    """SUCT gives one point a specimen; a sample's points make its curve."""
    for group in document.groups("SUCT"):
        suctions = group.numbers("SUCT_VAL", "suction_kpa", "kPa")
        waters = group.numbers("SUCT_MC", "water_content_pct", "%")
        keys = zip(document.samples(group), group.texts("SUCT_CURV"), strict=True)
        curves: dict[tuple[Sample, str], tuple[str, _Points]] = {}
        for key, location, kpa, water in zip(keys, group.locations, suctions, waters, strict=True):
            if kpa is None or kpa < 1e-9 or water is None:
                group.skip("no suction or no water content")
            else:
                point = round(math.log10(kpa * 100 / GRAVITY), 8), water
                curves.setdefault(key, (location, []))[1].append(point)
        for (sample, name), (location, points) in curves.items():
            pf, water_pct = zip(*points, strict=True)
            values = {"specimen": name, "pf": pf, "water_content_pct": water_pct}
            document.batch.add("suction_test", sample, location, **values)


def _order(text: str) -> float:
    return parse_number(text).value or 0.0


def _joined(*texts: str | None) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))
