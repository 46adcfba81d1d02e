"""From a borehole to a pavement: water, suction, CBR and thickness (Ueshita 1958)."""

from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

from geodb.catalog import Row
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError
from geodb.lab.moisture import cbr_at, is_series, water_content_at
from geodb.lab.seepage import DRY_SUCTION_CM, WET_SUCTION_CM, Seepage, solve_seepage

if TYPE_CHECKING:
    import pandas as pd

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


#: Water closer to the slab than this, m, leaves no suction to solve for.
_FLOODED_M = 0.01
_PAVEMENT = """
    SELECT d AS ball_drop_d_cm, k75_from_cbr(%(cbr)s) AS k75_mn_m3,
           thickness_from_ball_drop(d, 'light') AS thickness_light_cm,
           thickness_from_ball_drop(d, 'heavy') AS thickness_heavy_cm,
           thickness_from_ball_drop(d, 'very_heavy') AS thickness_very_heavy_cm,
           thickness_basis(d)
    FROM ball_drop_from_cbr(%(cbr)s) AS d
"""


@dataclass(frozen=True)
class Road:
    """The pavement and its weather. Levels are below the top of the hole."""

    width_m: float
    offset_m: float = 0
    formation_depth_m: float = 0
    water_depth_m: float | None = None
    wet_suction_cm: float = WET_SUCTION_CM
    dry_suction_cm: float = DRY_SUCTION_CM

    def __post_init__(self) -> None:
        _check("the width", self.width_m, 0.1, 1000, "m")
        _check("the offset from the centre line", self.offset_m, 0, self.width_m / 2, "m")
        _check("the formation's depth", self.formation_depth_m, 0, 900, "m")
        if self.water_depth_m is not None:
            _check("the water depth", self.water_depth_m, -500, 900, "m")
        _check("the wet suction", self.wet_suction_cm, 0, 1e5, "cm of water")
        _check("the dry suction", self.dry_suction_cm, self.wet_suction_cm, 1e5, "cm of water")

    @property
    def limits_cm(self) -> dict[str, float]:
        """The suction on open ground at each limit."""
        return {"wet": self.wet_suction_cm, "dry": self.dry_suction_cm}


@dataclass(frozen=True)
class Point:
    """The soil just under the slab at one offset and one limit. What is unknown is None."""

    limit: str
    offset_m: float
    suction_cm: float
    suction_kpa: float
    pf: float | None
    water_content_pct: float | None = None
    cbr_pct: float | None = None
    cbr_basis: str | None = None


@dataclass(frozen=True)
class SubgradeDesign:
    """A first estimate of the pavement on one borehole.

    ``point`` is the moisture state that gave the CBR, or None when ``test``, the governing row of
    the view subgrade_design, gave it. Without either, the CBR and what follows it are None.
    """

    hole: Row
    road: Road
    strata: list[Row]
    water: Water
    seepage: Seepage | None
    moisture: MoistureTests | None
    points: list[Point]
    point: Point | None
    test: Row | None
    cbr_pct: float | None
    cbr_basis: str | None
    ball_drop_d_cm: float | None
    k75_mn_m3: float | None
    thickness_light_cm: float | None
    thickness_heavy_cm: float | None
    thickness_very_heavy_cm: float | None
    thickness_basis: str | None

    @property
    def limits(self) -> "pd.DataFrame":
        """Suction, water content and CBR under the slab: a row per limit and offset."""
        import pandas as pd

        return pd.DataFrame(map(asdict, self.points))


def design_subgrade(session: Session, borehole_id: int, road: Road) -> SubgradeDesign:
    """Solve the cross-section, and carry it on to a thickness as far as the hole's tests allow."""
    [hole] = session.rows(
        "SELECT borehole_id, project, borehole, depth_m, water_depth_m, is_dry, is_synthetic "
        "FROM borehole_summary WHERE borehole_id = %s",
        [borehole_id],
    )
    if hole["depth_m"] and road.formation_depth_m > hole["depth_m"]:
        raise UsageError(
            f"the formation, {road.formation_depth_m:g} m, is below the hole, "
            f"{hole['depth_m']:g} m deep."
        )
    strata = read_strata(session, borehole_id)
    water = (
        find_water(hole, strata, road.formation_depth_m)
        if road.water_depth_m is None
        else Water(road.water_depth_m, "assumed", "as given")
    )
    height_m = water.depth_m - road.formation_depth_m
    seepage = solve_seepage(road.width_m, height_m) if height_m >= _FLOODED_M else None
    moisture = find_moisture_tests(session, borehole_id, road.formation_depth_m)
    offsets = sorted({0, road.offset_m, road.width_m / 4, road.width_m / 2})
    points = [
        _with_tests(_point(session, seepage, limit, open_cm, offset), moisture)
        for limit, open_cm in road.limits_cm.items()
        for offset in offsets
    ]
    tests = session.rows(
        "SELECT * FROM governing_subgrade(%s, %s)", [borehole_id, float(road.formation_depth_m)]
    )
    test = tests[0] if tests else None
    point = _governing_point(points, road, moisture, test)
    source = asdict(point) if point else test or {}
    cbr, basis = source.get("cbr_pct"), source.get("cbr_basis")
    [pavement] = session.rows(_PAVEMENT, {"cbr": cbr})
    if point is None and test:
        pavement = {name: test[name] for name in pavement}
    elif basis != "derived" and pavement["thickness_basis"]:
        pavement["thickness_basis"] = basis
    return SubgradeDesign(
        hole, road, strata, water, seepage, moisture, points, point, test, cbr, basis, **pavement
    )


def _check(what: str, value: float, low: float, high: float, unit: str) -> None:
    if not low <= value <= high:
        raise UsageError(f"{what} is {value:g}; give {low:g} to {high:g} {unit}.")


def _point(
    session: Session, seepage: Seepage | None, limit: str, open_cm: float, offset_m: float
) -> Point:
    suction_cm = round(float(seepage.suction_cm(open_cm, offset_m)), 9) if seepage else 0.0
    [row] = session.rows(
        "SELECT kpa, pf_from_suction(kpa) AS pf FROM wide_pavement_suction_kpa(%s) AS kpa",
        [suction_cm / 100],
    )
    return Point(limit, offset_m, suction_cm, row["kpa"], row["pf"])


def _with_tests(point: Point, moisture: MoistureTests | None) -> Point:
    if moisture is None:
        return point
    # Laboratories plot saturation at pF 0, as no suction at all has no pF.
    pf = max(point.pf or 0.0, 0.0)
    water = water_content_at(pf, moisture.curve["pf"], moisture.curve["water_content_pct"])
    if water is None or not moisture.series:
        return replace(point, water_content_pct=water)
    cbr, basis = cbr_at(
        water,
        [row["water_content_pct"] for row in moisture.series],
        [row["cbr_pct"] for row in moisture.series],
    )
    return replace(point, water_content_pct=water, cbr_pct=cbr, cbr_basis=basis)


def _governing_point(
    points: list[Point], road: Road, moisture: MoistureTests | None, test: Row | None
) -> Point | None:
    """The weaker limit at the design offset, unless a test on another soil is weaker still."""
    wet, dry = (point for point in points if point.offset_m == road.offset_m)
    if moisture is None or wet.cbr_pct is None:
        return None
    point = dry if dry.cbr_pct is not None and dry.cbr_pct < wet.cbr_pct else wet
    if test is None or test["is_estimate"] or test["cbr_pct"] >= point.cbr_pct:
        return point
    return (
        point if any(row["subgrade_id"] == test["subgrade_id"] for row in moisture.series) else None
    )
