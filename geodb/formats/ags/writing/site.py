"""What was logged or tested on site: strata, SPTs, water, plate tests."""

import math

from geodb.catalog import Row
from geodb.formats.ags.penetration import printed
from geodb.formats.ags.writing import cells
from geodb.formats.ags.writing.file import mapped
from geodb.formats.ags.writing.part import Part
from geodb.formats.spt import MAIN_DRIVE_MM


def write(part: Part) -> None:
    """Add the part's rows."""
    _write_strata(part)
    for test in part.rows("spt"):
        part.file.add("ISPT", part.hole_key(test) | mapped("ISPT", test) | _spt_result(test))
    _write_water(part)
    for test in part.rows("plate_load_test"):
        _write_plate_test(part, test)


def _write_strata(part: Part) -> None:
    """The soil group gives a log in any language a meaning that other programs can show."""
    groups = part.store.soil_groups(part.ids)
    for layer in part.rows("stratum"):
        if group := groups.get(layer["id"]):
            part.file.explain("GEOL_GEO2", group, f"Soil group {group}, as geodb reads the log")
        part.file.add("GEOL", part.hole_key(layer) | mapped("GEOL", layer), GEOL_GEO2=group)


def _spt_result(test: Row) -> Row:
    """ISPT_NVAL is a full drive's count or the log's own N, and never one that we scaled."""
    blows, length = test.get("blows"), test.get("penetration_mm")
    return {
        "ISPT_MAIN": blows,
        "ISPT_NPEN": None if length is None else length + test.get("seating_mm", 0),
        "ISPT_NVAL": blows if length == MAIN_DRIVE_MM else test.get("reported_n_value"),
        "ISPT_REP": printed(test),
    }


def _write_water(part: Part) -> None:
    """Strikes have a group of their own. Any other reading is one of a nominal monitoring point."""
    file, counts = part.file, dict.fromkeys(part.ids, 0)
    for level in part.rows("water_level"):
        key, day, remarks = (
            part.hole_key(level),
            cells.day(level, "measured_on"),
            level.get("remarks"),
        )
        if level.get("stage") == "strike" and "depth_m" in level and "kind" not in level:
            file.add("WSTG", key, WSTG_DPTH=level["depth_m"], WSTG_DTIM=day, WSTG_REM=remarks)
            continue
        key |= {"MONG_ID": "Water"}
        if not counts[level["borehole_id"]]:
            file.add("MONG", key, MONG_REM="Water levels in the hole; no installation is implied")
        counts[level["borehole_id"]] += 1
        file.add(
            "MOND",
            key,
            MOND_DTIM=day,
            MOND_TYPE=file.explain("MOND_TYPE", "WDEP", "Depth to water"),
            MOND_REF=str(counts[level["borehole_id"]]),
            MOND_RDNG=level.get("depth_m", "Dry" if level.get("is_dry") else None),
            MOND_UNIT="m",
            MOND_REM=remarks,
            MOND_STAG=level.get("stage"),
            MOND_KIND=level.get("kind"),
        )


def _write_plate_test(part: Part, test: Row) -> None:
    key = part.hole_key(test) | {"PLTG_DPTH": test.get("top_m"), "PLTG_CYC": "1"}
    key = part.unique("PLTG", key | {"PLTG_TESN": test.get("specimen")}, "PLTG_TESN")
    part.file.add("PLTG", part.owner_key(test) | mapped("PLTG", test) | key)
    area_m2 = math.pi * (test["plate_diameter_cm"] / 100) ** 2 / 4
    points = zip(test.get("pressure_kpa", ()), test.get("settlement_mm", ()), strict=False)
    for stage, (kpa, mm) in enumerate(points, 1):
        part.file.add("PLTT", key, PLTT_STG=str(stage), PLTT_LOAD=kpa * area_m2, PLTT_SET1=mm)
