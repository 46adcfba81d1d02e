"""Strength tests, each a group of envelopes with one of specimens; and wave velocities."""

import re
from collections import defaultdict
from typing import NamedTuple

from geodb.catalog import Row
from geodb.catalog.strength import CU, CUB, ROCK, SHEAR_BOX, UNCONFINED, UU
from geodb.formats.ags.dictionary import LAYOUTS
from geodb.formats.ags.document import Columns, Document, Specimen
from geodb.formats.ags.laboratory import add_tests
from geodb.formats.numbers import parse_number
from geodb.formats.strength import is_remoulded, kind_of
from geodb.formats.units import convert, unit_factor

#: What specimens take from their test.
SHARED = ("method", "test_kind", "is_remoulded", "is_summary")
_NOT_PEAK_EFFECTIVE = re.compile(r"ring|rshear|undrained|quick|residual only|\bUU\b", re.IGNORECASE)
_RESULTS = {"qu_kpa", "reported_su_kpa", "deviator_stress_kpa", "shear_stress_kpa"}
_WAVES = {
    "vs_m_s": re.compile(r"shear|^S[HV]?\b", re.IGNORECASE),
    "vp_m_s": re.compile(r"compress|^P\b", re.IGNORECASE),
}
_WIRELINE = {"SWV": "vs_m_s", "PWV": "vp_m_s"}


class _Stage(NamedTuple):
    group: Columns
    location: str
    values: Row


def read_strength_tests(document: Document) -> None:
    """Shear boxes, triaxial tests in both kinds of stress, and unconfined soil and rock."""
    for general, particular in (("TREG", "TRET"), ("TRIG", "TRIT"), ("SHBG", "SHBT")):
        stages = _stages(document, particular)
        for group in document.groups(general):
            _read_tests(group, stages)
        for key, orphans in stages.items():
            _add_stages(key, orphans, {"test_kind": SHEAR_BOX if general == "SHBG" else None})
    document.narrow("ROCK", "ROCK_UCS")  # AGS3 has one group for every test on rock.
    for name, kind in (("LUCT", UNCONFINED), ("RUCS", ROCK)):
        for group in document.groups(name):
            rows = group.rows(LAYOUTS[name])
            for values, state in zip(rows, group.texts("LUCT_TYPE"), strict=True):
                values.setdefault("is_remoulded", is_remoulded(state))
                values["test_kind"] = kind
            add_tests(group, LAYOUTS[name], rows)


def _stages(document: Document, name: str) -> dict[Specimen, list[_Stage]]:
    found = defaultdict(list)
    for group in document.groups(name):
        rows = group.rows(LAYOUTS[name])
        if group.name == "TRIX":  # AGS3 has one group for both kinds of stress.
            ends = group.numbers("TRIX_PWPF", "pore_pressure_kpa", "kPa")
        else:
            ends = [values.get("pore_pressure_kpa") for values in rows]
        starts = group.numbers(f"{group.name}_PWPI", "pore_pressure_kpa", "kPa")
        keys = document.specimens(group)
        for key, place, values, start, end in zip(
            keys, group.locations, rows, starts, ends, strict=True
        ):
            if group.name == "TRIX" and (start or end):
                values["pore_pressure_kpa"] = end
            if start and (cell := values.get("cell_pressure_kpa", 0)) > start:
                values.setdefault("confining_stress_kpa", round(cell - start, 6))
            if values.keys() & _RESULTS:
                found[key].append(_Stage(group, place, values))
            else:
                group.skip("no result")
    return found


def _read_tests(group: Columns, stages: dict[Specimen, list[_Stage]]) -> None:
    document, name = group.document, group.name
    rows, add = group.rows(LAYOUTS[name]), document.batch.add
    codes, states = group.texts(f"{name}_TYPE"), group.texts(f"{name}_COND")
    remarks = group.texts("SHBG_REM")
    strengths = group.numbers("TRIG_CU", "su_kpa", "kPa", skips_zero=True)
    if name == "TRIG" and not document.is_own:
        for heading, column, unit in (("PHI", "phi_deg", "deg"), ("COH", "cohesion_kpa", "kPa")):
            for values, value in zip(
                rows, group.numbers(f"TRIG_{heading}", column, unit), strict=True
            ):
                values[f"total_{column}"] = value
    for row, key in enumerate(document.specimens(group)):
        values, place, own = rows[row], group.locations[row], stages.pop(key, [])
        if not document.is_own:
            values["is_remoulded"] = is_remoulded(document.meaning(f"{name}_COND", states[row]))
            if not states[row] and remarks[row].lower().startswith("remou"):
                values["is_remoulded"] = True
            _interpret(group, codes[row], values, own)
        if strengths[row] and len(own) < 2:
            own = own or [_Stage(group, place, {})]
            own[0].values.setdefault("reported_su_kpa", strengths[row])
        _add_stages(key, own, {column: values.get(column) for column in SHARED})
        values |= {"specimen": key[1], "depth_m": key[2]}
        if values.get("phi_deg") is not None:
            add("strength_test", key[0], place, **values)
        elif values.get("total_phi_deg") or values.get("total_cohesion_kpa"):
            add("total_strength_test", key[0], place, **values)
        elif not own:
            group.skip("no peak strength")


def _interpret(group: Columns, code: str, values: Row, stages: list[_Stage]) -> None:
    """Set a test's kind, and put its envelope under the stress that it is in."""
    apparatus = "shear box" if group.name == "SHBG" else "triaxial"
    values["method"] = ", ".join(filter(None, (apparatus, code, values.get("method"))))
    meaning = group.document.meaning(f"{group.name}_TYPE", code).lower()
    kind = kind_of(code) or kind_of(meaning)
    if group.name == "SHBG":
        kind = SHEAR_BOX
        if _NOT_PEAK_EFFECTIVE.search(code):
            kind, values["phi_deg"] = None, None
    elif group.name == "TREG":
        is_extension = "extension" in meaning or code.upper().endswith("E")
        kind = None if is_extension else CUB if kind == CU else kind
    else:
        has_pore_pressure = any(stage.values.get("pore_pressure_kpa") for stage in stages)
        is_total = re.search("total stress|without|unconsolidated", meaning)
        is_consolidated = code.upper().startswith("C") or (has_pore_pressure and kind is None)
        if group.document.version == 3 and is_consolidated and not is_total:
            kind = CUB if kind in (None, CU) else kind
            values["phi_deg"] = values.pop("total_phi_deg") or None
            values["cohesion_kpa"] = values.pop("total_cohesion_kpa")
        elif kind is None and not is_consolidated and not values["total_phi_deg"]:
            kind = UU
    values["test_kind"] = kind


def _add_stages(key: Specimen, stages: list[_Stage], test: Row) -> None:
    sample, name, depth = key
    for group, location, values in stages:
        if test["test_kind"] == UNCONFINED and not values.get("qu_kpa"):
            values["qu_kpa"] = values.pop("deviator_stress_kpa", None)
        values |= test | {"specimen": name, "depth_m": depth}
        group.batch.add("strength_specimen", sample, location, **values)


def read_velocities(document: Document) -> None:
    """Seismic tests by interval (ISTA, from AGS 4.2), and velocities among wireline readings."""
    for group in document.groups("ISTA"):
        tops, bases = (group.numbers(f"ISTA_{end}", "top_m", "m") for end in ("TOP", "BASE"))
        speeds = group.numbers("ISTA_WVL", "vs_m_s", "m/s", skips_zero=True)
        waves, invalid = group.texts("ISTA_WVTY"), group.texts("ISTA_IVAL")
        for row, (hole, place) in enumerate(zip(group.holes, group.locations, strict=True)):
            wave = document.meaning("ISTA_WVTY", waves[row])
            column = next((name for name, words in _WAVES.items() if words.search(wave)), None)
            if column and speeds[row] and not invalid[row].upper().startswith("Y"):
                values = {"top_m": tops[row], "base_m": bases[row], column: speeds[row]}
                document.batch.add("velocity_layer", hole, place, **values)
            else:
                group.skip("no valid velocity of a known wave")
    for group in document.groups("WGPT"):
        depths = group.numbers("WGPT_DPTH", "top_m", "m")
        cells = zip(*map(group.texts, ("WGPT_PARA", "WGPT_RDNG", "WGPT_UNIT")), strict=True)
        for row, (code, reading, unit) in enumerate(cells):
            column = _WIRELINE.get(code.upper().rpartition("-")[2])
            speed = column and parse_number(reading).value
            if column and speed and (factor := unit_factor(unit, column)):
                values = {"top_m": depths[row], column: convert(speed, factor), "method": code}
                document.batch.add(
                    "velocity_layer", group.holes[row], group.locations[row], **values
                )
            else:
                group.skip("no velocity in a known unit")
