"""What a borehole says about a road built on it: its water, its layers and its moisture tests."""

from dataclasses import dataclass
from itertools import pairwise

from geodb.catalog import Row
from geodb.db.session import Session
from geodb.errors import GeodbError
from geodb.lab.moisture import is_series

_PERVIOUS = ("gravel", "sand")
_PERCHING = ("silt", "clay", "organic")


@dataclass(frozen=True)
class Water:
    """The level of zero suction, m below the top of the hole, with where it comes from."""

    depth_m: float
    basis: str
    origin: str
    is_perched: bool = False


@dataclass(frozen=True)
class MoistureTests:
    """A pF curve, and the bearing tests at several water contents that go with it, if any."""

    curve: Row
    series: list[Row]
    is_same_sample: bool


def read_strata(session: Session, borehole_id: int) -> list[Row]:
    """The hole's layers from the top down."""
    return session.rows(
        "SELECT top_m, base_m, soil_name, soil_group, coalesce(material, soil_group) AS material "
        "FROM strata WHERE borehole_id = %s ORDER BY top_m, base_m",
        [borehole_id],
    )


def find_water(hole: Row, strata: list[Row], formation_depth_m: float) -> Water:
    """The water table, or the top of a fine layer above it on which rain perches (I-4 §3)."""
    table_m = hole["water_depth_m"]
    for upper, lower in pairwise(strata):
        if (
            upper["material"] in _PERVIOUS
            and lower["material"] in _PERCHING
            and lower["top_m"] > formation_depth_m
            and (table_m is None or lower["top_m"] < table_m)
        ):
            below = "" if table_m is None else f", above the water table at {table_m:g} m"
            origin = f"water perches on {lower['material']} under {upper['material']}{below}"
            return Water(lower["top_m"], "assumed", origin, is_perched=True)
    if table_m is not None:
        return Water(table_m, "measured", "the hole's water table")
    if hole["is_dry"] and (hole["depth_m"] or 0) > formation_depth_m:
        return Water(hole["depth_m"], "assumed", "the base of the hole, which was dry")
    raise GeodbError(
        f"borehole {hole['borehole']!r} has no water level and no perching layer, so the suction "
        "cannot be solved. Give --water-depth (water_depth_m in Python). The thickness from its "
        "tests alone is in the view subgrade_design."
    )


def find_moisture_tests(
    session: Session, borehole_id: int, formation_depth_m: float
) -> MoistureTests | None:
    """The first pF curve below the formation; within a metre of it, one with a series is better.

    A series is the tests on the curve's sample, else those within a metre of it. Specimens of a
    modified CBR differ in compaction, not in water, and are left out.
    """
    curves = session.rows(
        """SELECT t.sample_id, s.name AS sample, s.top_m, t.pf, t.water_content_pct
           FROM suction_test t JOIN sample s ON s.id = t.sample_id
           WHERE t.borehole_id = %(id)s
             AND (s.top_m IS NULL OR s.top_m >= %(level)s OR s.base_m > %(level)s)
           ORDER BY s.top_m NULLS LAST, t.id""",
        {"id": borehole_id, "level": formation_depth_m},
    )
    if not curves:
        return None
    rows = session.rows(
        "SELECT * FROM subgrade_design WHERE borehole_id = %s ORDER BY water_content_pct",
        [borehole_id],
    )
    modified = {row["sample_id"] for row in rows if row["source"] == "modified CBR"}
    tests = [
        row
        for row in rows
        if row["cbr_pct"]
        and row["water_content_pct"] is not None
        and row["sample_id"] not in modified
    ]
    for curve in curves:
        if not _is_near(curve, curves[0]):
            continue
        own = [row for row in tests if row["sample_id"] == curve["sample_id"]]
        for series in (own, [row for row in tests if _is_near(row, curve)]):
            if is_series([row["water_content_pct"] for row in series]):
                return MoistureTests(curve, series, series is own)
    return MoistureTests(curves[0], [], is_same_sample=False)


def _is_near(one: Row, other: Row) -> bool:
    return None in (one["top_m"], other["top_m"]) or abs(one["top_m"] - other["top_m"]) <= 1
