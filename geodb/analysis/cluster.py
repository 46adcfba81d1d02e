"""Clusters of boreholes: the grouping, its figures and zones, and its storage."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from psycopg import sql
from psycopg.types.json import Jsonb

from geodb.analysis import cluster_methods as methods
from geodb.analysis.cluster_profiles import Profiles, TypicalLayer, build_profiles, typical_layers
from geodb.analysis.groups import Group
from geodb.analysis.names import LOAD_SOME
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError

_DEEPEST_DEFAULT_M = 30
_FARTHEST_M = 3000

# Names, not ids, set the order, so that the groups do not depend on the order of loading.
_HOLES = """
SELECT x.borehole_id, x.is_synthetic, x.is_approximate, ST_X(x.geom) AS lon, ST_Y(x.geom) AS lat,
       x.elevation_m, x.depth_m, x.soft_clay_thickness_m, x.bearing_depth_m,
       log_digest(x.borehole_id) AS log_digest
FROM borehole_summary x WHERE {}
ORDER BY x.project COLLATE "C", x.borehole COLLATE "C", lon, lat, log_digest
"""
_STRATA = (
    "SELECT x.borehole_id, x.top_m, x.base_m, x.soil_group FROM strata x WHERE {} ORDER BY 2, 3"
)
_SPTS = "SELECT x.borehole_id, x.depth_m, x.n_value FROM spt_profile x WHERE n_value >= 0 AND {}"
_GRADED = (
    "SELECT x.borehole_id, x.top_m, x.base_m, x.dc_mm FROM ground_profile x WHERE dc_mm > 0 AND {}"
)
_MEDIANS = ("elevation_m", "depth_m", "n_value", "soft_clay_thickness_m", "bearing_depth_m")


class Site(NamedTuple):
    """The middle hole of a group, and how far the others are from it."""

    lon: float
    lat: float
    reach_m: float


Describer = Callable[[list[TypicalLayer], Site | None], str]


@dataclass(frozen=True)
class Settings:
    """How to cluster. What is None is chosen from the data."""

    by: str = "ground"
    clusters: int | None = None
    max_depth_m: float | None = None
    distance_m: float | None = None
    min_holes: int | None = None
    seed: int = 0
    measured_only: bool = False

    def __post_init__(self) -> None:
        if self.by not in ("ground", "space"):
            raise UsageError(f"cannot cluster by {self.by!r}: use ground or space.")
        for name, flag, by, most in (
            ("clusters", "--clusters", "ground", 50),
            ("max_depth_m", "--max-depth", "ground", 5000),
            ("distance_m", "--distance", "space", 1_000_000),
            ("min_holes", "--min-holes", "space", 1000),
        ):
            value = getattr(self, name)
            if value is not None and by != self.by:
                raise UsageError(f"{flag} goes with --by {by}.")
            if value is not None and not 1 <= value <= most:
                raise UsageError(f"{flag} must be from 1 to {most:,}.")
        if not 0 <= self.seed <= 1_000_000:
            raise UsageError("--seed must be from 0 to 1,000,000.")


def cluster(
    session: Session, name: str, settings: Settings, within: Group, describe: Describer
) -> None:
    """Group the holes of ``within``, and store the result under ``name``.

    Real and synthetic holes are grouped apart, and the real groups are numbered first.
    """
    if not name.strip() or not name.isprintable():
        raise UsageError("the name of a clustering must be plain text.")
    chosen = within.holds_borehole()
    holes, strata, spts = (
        session.query(sql.SQL(query).format(chosen)) for query in (_HOLES, _STRATA, _SPTS)
    )
    is_graded = settings.by == "ground" and not settings.measured_only
    graded = session.query(sql.SQL(_GRADED).format(chosen if is_graded else sql.SQL("false")))
    if holes.empty:
        raise GeodbError(f"there are no boreholes in {within.name}. {LOAD_SOME}")
    holes["n_value"] = holes.borehole_id.map(spts.groupby("borehole_id").n_value.median())
    groups: list[dict[str, Any]] = []
    members, used = [], {}
    for is_synthetic, part in holes.groupby("is_synthetic"):
        part = part.reset_index(drop=True)
        filled = _filled(settings, part)
        profiles = build_profiles(
            part.borehole_id, strata, spts, graded, filled.max_depth_m or _usual_depth(part)
        )
        labels, reasons = (_by_ground if settings.by == "ground" else _by_space)(
            part, profiles, filled
        )
        numbers = _numbered(labels, first=len(groups) + 1)
        members.append(part.assign(cluster=numbers, cluster_reason=reasons))
        groups += _described(members[-1], profiles, filled, describe)
        used["synthetic" if is_synthetic else "real"] = asdict(filled)
    everyone = pd.concat(members)
    if not groups:
        raise GeodbError(
            f"no cluster was found, and nothing was stored ({everyone.cluster_reason.mode()[0]}). "
            + _cure(settings, everyone)
        )
    record = {**asdict(settings), "within": list(within.names), "used": used}
    _store(session, name, record, groups, everyone)


def _cure(settings: Settings, holes: pd.DataFrame) -> str:
    if settings.by == "ground":
        return "Load strata or SPTs, or try a smaller --max-depth, or --by space."
    if _placed(holes).empty:
        return "Load the holes' coordinates, or try --by ground."
    return "Try a longer --distance, or fewer --min-holes."


def _filled(settings: Settings, holes: pd.DataFrame) -> Settings:
    if settings.by == "ground":
        return replace(settings, max_depth_m=settings.max_depth_m or _usual_depth(holes))
    min_holes = settings.min_holes or 5
    distance = settings.distance_m or methods.linking_distance(_points(_placed(holes)), min_holes)
    return replace(settings, min_holes=min_holes, distance_m=distance)


def _usual_depth(holes: pd.DataFrame) -> float:
    depths = holes.depth_m[holes.depth_m > 0]
    usual = depths.median() if len(depths) else _DEEPEST_DEFAULT_M
    return float(
        min(math.ceil(usual / 5) * 5 if usual > 5 else math.ceil(usual), _DEEPEST_DEFAULT_M)
    )


def _placed(holes: pd.DataFrame) -> pd.DataFrame:
    return holes[holes.lon.notna() & ~holes.is_approximate]


def _points(holes: pd.DataFrame) -> methods.Array:
    return methods.on_sphere(holes.lon.to_numpy(float), holes.lat.to_numpy(float))


def _by_ground(
    holes: pd.DataFrame, profiles: Profiles, settings: Settings
) -> tuple[methods.Array, methods.Array]:
    labels, is_covered = np.full(len(holes), -1), profiles.is_covered
    if is_covered.any():
        features = profiles.take(is_covered).features()
        labels[is_covered] = methods.like_groups(features, settings.clusters, settings.seed)
    reason = f"strata and SPTs cover less than half of the top {profiles.depth_m:g} m"
    return labels, np.where(is_covered, np.array(None), reason)


def _by_space(
    holes: pd.DataFrame, _: Profiles, settings: Settings
) -> tuple[methods.Array, methods.Array]:
    assert settings.distance_m and settings.min_holes
    labels, placed = np.full(len(holes), -1), _placed(holes)
    if len(placed):
        found = methods.dense_groups(_points(placed), settings.distance_m, settings.min_holes)
        labels[placed.index] = found
    alone = f"fewer than {settings.min_holes} holes within {settings.distance_m:,g} m"
    reasons = np.select(
        [holes.lon.isna(), holes.is_approximate, labels < 0],
        [np.array(text, object) for text in ("no position", "only a nominal position", alone)],
        np.array(None),
    )
    return labels, reasons


def _numbered(labels: methods.Array, first: int) -> pd.Series:
    """Numbers from ``first`` in order of falling size; a hole in no group has none."""
    grouped = pd.Series(labels)
    sizes = (
        grouped[grouped >= 0].value_counts(sort=False).sort_values(ascending=False, kind="stable")
    )
    return grouped.map({label: first + i for i, label in enumerate(sizes.index)}).astype("Int64")


def _described(
    holes: pd.DataFrame, profiles: Profiles, settings: Settings, describe: Describer
) -> list[dict[str, Any]]:
    reach_m = settings.distance_m or _patch_reach_m(_points(_placed(holes)))
    voters = _placed(holes).dropna(subset="cluster")
    lon, lat, numbers = (voters[name].to_numpy(float) for name in ("lon", "lat", "cluster"))
    zones = {}
    if settings.by == "ground" and len(voters):
        zones = methods.zones(lon, lat, numbers.astype(int), min(reach_m, _FARTHEST_M))
    groups = []
    for number, part in holes.groupby("cluster"):
        placed, zone = _placed(part), zones.get(number)
        layers, named_pct = typical_layers(profiles.take(part.index.to_numpy()))
        medians = part[list(_MEDIANS)].astype(float).median()
        shape = len(placed) and methods.outline(placed.lon.array, placed.lat.array, reach_m).wkb
        inside = numbers[shapely.intersects_xy(zone, lon, lat)]
        groups.append(
            {
                "cluster": int(number),
                "description": describe(layers, _site(placed) if settings.by == "space" else None),
                "borehole_count": len(part),
                "is_synthetic": bool(part.is_synthetic.iloc[0]),
                **{f"median_{k}": None if np.isnan(v) else v for k, v in medians.items()},
                "geom": shape.hex() if shape else None,
                "described_pct": named_pct,
                "zone": zone.wkb_hex if zone else None,
                "agreement_pct": 100 * float(np.mean(inside == number)) if len(inside) else None,
            }
        )
    return groups


def _patch_reach_m(points: methods.Array) -> float:
    """How near holes share an outline: enough to show on a map of them all, up to 3 km."""
    extent_m = float(np.linalg.norm(np.ptp(points, axis=0))) if len(points) else 0
    return max(2 * methods.linking_distance(points, 5), min(extent_m / 25, _FARTHEST_M))


def _site(holes: pd.DataFrame) -> Site:
    points = _points(holes)
    distances = np.linalg.norm(points - points.mean(axis=0), axis=1)
    middle = holes.iloc[distances.argmin()]
    reach_m = np.linalg.norm(points - points[distances.argmin()], axis=1).max()
    return Site(middle.lon, middle.lat, float(reach_m))


def _store(
    session: Session,
    name: str,
    settings: dict[str, Any],
    groups: list[dict[str, Any]],
    members: pd.DataFrame,
) -> None:
    members = members[["borehole_id", "cluster", "cluster_reason", "log_digest"]].astype(object)
    with session.transaction(write=True) as connection, connection.cursor() as cursor:
        cursor.execute("LOCK clustering IN SHARE ROW EXCLUSIVE MODE")
        cursor.execute("DELETE FROM clustering WHERE name = %s", [name])
        ((run,),) = cursor.execute(
            "INSERT INTO clustering (name, method, settings) VALUES (%s, %s, %s) RETURNING id",
            [name, settings["by"], Jsonb(settings)],
        ).fetchall()
        for table, columns, rows in (
            ("cluster_group", groups[0], (group.values() for group in groups)),
            ("cluster_member", members, members.where(members.notna(), None).to_numpy()),
        ):
            names = sql.SQL(", ").join(map(sql.Identifier, ["clustering_id", *columns]))
            statement = sql.SQL("COPY {} ({}) FROM STDIN").format(sql.Identifier(table), names)
            with cursor.copy(statement) as copy:
                for row in rows:
                    copy.write_row([run, *row])
