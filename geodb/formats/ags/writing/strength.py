"""Strength tests. AGS4 has a group of envelopes and one of specimens for each kind of stress."""

from geodb.catalog import Row
from geodb.catalog.strength import CD, CU, CUB, ROCK, SHEAR_BOX, UNCONFINED, UU
from geodb.formats.ags.strength import SHARED
from geodb.formats.ags.writing.file import mapped
from geodb.formats.ags.writing.part import Part

_STAGES = {"TREG": "TRET", "TRIG": "TRIT", "SHBG": "SHBT"}
_TYPES = {
    UNCONFINED: ("UNC", "Unconfined compressive test"),
    UU: ("UU", "Unconsolidated quick undrained"),
    CU: ("CU", "Consolidated undrained"),
    CUB: ("CU", "Consolidated undrained"),
    CD: ("CD", "Consolidated drained"),
}
_CONDITIONS = {True: ("REMOULDED", "Remoulded"), False: ("UNDISTURBED", "Undisturbed")}


def write(part: Part) -> None:
    """Add the envelopes, then each specimen under its test's envelope or an empty one."""
    keys: dict[tuple[object, ...], Row] = {}
    for table in ("strength_test", "total_strength_test"):
        for test in part.rows(table):
            is_box = test.get("test_kind") == SHEAR_BOX or "shear box" in test.get("method", "")
            group = "TRIG" if table != "strength_test" else "SHBG" if is_box else "TREG"
            keys.setdefault(_identity(group, test), _write_test(part, group, test))
    for row in part.rows("strength_specimen"):
        group = _group(row)
        if group == "RUCS":
            key = part.unique(group, part.specimen_key(row), "SPEC_REF")
            part.file.add(group, key | mapped(group, row))
            continue
        if (identity := _identity(group, row)) not in keys:
            keys[identity] = _write_test(part, group, row)
        if row.get("test_kind") == UNCONFINED and "deviator_stress_kpa" not in row:
            row["deviator_stress_kpa"] = row.pop("qu_kpa", None)
        part.file.add(_STAGES[group], keys[identity] | mapped(_STAGES[group], row))


def _group(specimen: Row) -> str:
    kind = specimen.get("test_kind")
    if kind == ROCK:
        return "RUCS"
    if kind == SHEAR_BOX or "shear_stress_kpa" in specimen:
        return "SHBG"
    return "TREG" if kind in (CUB, CD) else "TRIG"


def _identity(group: str, row: Row) -> tuple[object, ...]:
    return group, *map(row.get, ("sample_id", "specimen", "depth_m", *SHARED))


def _write_test(part: Part, group: str, test: Row) -> Row:
    key = part.unique(group, part.specimen_key(test), "SPEC_REF")
    codes = {
        f"{group}_TYPE": _TYPES.get(test.get("test_kind", "")),
        f"{group}_COND": _CONDITIONS.get(test.get("is_remoulded")),  # type: ignore[arg-type]
    }
    explained = {name: part.file.explain(name, *code) for name, code in codes.items() if code}
    part.file.add(group, key | mapped(group, test) | explained)
    return key
