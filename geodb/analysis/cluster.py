"""Clusters of boreholes: their depth profiles, the grouping, its description and its storage."""

import math
from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from psycopg import sql
from psycopg.types.json import Jsonb

from geodb.analysis import cluster_methods as methods
from geodb.analysis.groups import Group
from geodb.analysis.names import LOAD_SOME
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError
from geodb.text import figures, position

Grid = NDArray[np.float64]

#: Where each soil group lies in a plane: along the first axis from coarse to fine, with rock, fill
#: and volcanic soil off it. Sand is so more like gravel than like clay.
SOIL_PLACES = {
    "gravel": (0.0, 0.0),
    "sand": (0.3, 0.0),
    "silt": (0.8, 0.0),
    "clay": (1.0, 0.0),
    "organic": (1.2, 0.2),
    "volcanic": (0.7, 0.4),
    "fill": (0.3, 0.3),
    "rock": (-0.3, 0.5),
}
SOIL_GROUPS = tuple(SOIL_PLACES)
SLICES = 20
N_CAP = 50
_SPT_REACH_M = 1.5
_LEAST_COVER = 0.5


@dataclass(frozen=True)
class Profiles:
    """A row per hole and a column per slice of depth; NaN where the log says nothing.

    ``soil`` is an index into `SOIL_GROUPS`, and ``n_value`` is at most 50.
    """

    depth_m: float
    soil: Grid
    n_value: Grid

    def take(self, rows: NDArray[np.bool_] | NDArray[np.intp]) -> "Profiles":
        """The profiles of some of the holes."""
        return Profiles(self.depth_m, self.soil[rows], self.n_value[rows])

    @property
    def is_covered(self) -> NDArray[np.bool_]:
        """Whether each hole is known over enough of the depth to be grouped."""
        return (np.isfinite(self.soil) | np.isfinite(self.n_value)).mean(axis=1) >= _LEAST_COVER

    def features(self) -> Grid:
        """Numbers whose distances measure likeness. Clay to gravel counts as N from 0 to 50.

        A difference at the bottom counts half as much as one at the top, where most works stand.
        """
        places = np.array([*SOIL_PLACES.values(), (np.nan, np.nan)])
        soil = places[np.nan_to_num(self.soil, nan=-1).astype(int)]
        strength = np.log1p(self.n_value) / np.log1p(N_CAP)
        weight = np.linspace(1, 0.5, SLICES)
        return np.hstack([part * weight for part in (soil[..., 0], soil[..., 1], strength)])


def build_profiles(
    hole_ids: pd.Series, strata: pd.DataFrame, spts: pd.DataFrame, depth_m: float
) -> Profiles:
    """Sample the strata and N-values of these holes at the middle of each slice."""
    middles = (np.arange(SLICES) + 0.5) * depth_m / SLICES
    rows = pd.Index(hole_ids)
    soil, n_value = np.full((2, len(rows), SLICES), np.nan)
    hole = rows.get_indexer(strata.borehole_id)
    group = pd.Index(SOIL_GROUPS).get_indexer(strata.soil_group)
    tested = rows.get_indexer(spts.borehole_id)
    capped = np.minimum(spts.n_value.to_numpy(float), N_CAP)
    for column, middle in enumerate(middles):
        is_here = (strata.top_m <= middle) & (middle < strata.base_m) & (group >= 0) & (hole >= 0)
        soil[hole[is_here], column] = group[is_here]
        gap = np.abs(spts.depth_m.to_numpy(float) - middle)
        near = (gap <= max(_SPT_REACH_M, depth_m / SLICES / 2)) & (tested >= 0)
        weight = 1 / (gap[near] + 0.1) ** 2
        total = np.bincount(tested[near], weight, len(rows))
        weighted = np.bincount(tested[near], weight * capped[near], len(rows))
        n_value[:, column] = weighted / np.where(total > 0, total, np.nan)
    # Drilling stops in rock, and seldom tests it: what lies below is taken as more of the same.
    for column in range(1, SLICES):
        is_below = np.isnan(soil[:, column]) & (soil[:, column - 1] == SOIL_GROUPS.index("rock"))
        soil[is_below, column] = SOIL_GROUPS.index("rock")
    return Profiles(depth_m, soil, n_value)


def typical_layers(profiles: Profiles) -> pd.DataFrame:
    """The commonest soil group at each depth, joined into layers, each with its median N."""
    votes = np.stack([(profiles.soil == index).sum(axis=0) for index in range(len(SOIL_GROUPS))])
    is_known = (np.isfinite(profiles.soil) | np.isfinite(profiles.n_value)).mean(axis=0) >= 0.25
    commonest = np.where(votes.any(axis=0), votes.argmax(axis=0), -1)
    commonest = np.where(is_known, commonest, -2)
    # A layer of one slice is detail that the group does not share: the next layer takes it.
    for column in range(SLICES - 1):
        if (column == 0 or commonest[column] != commonest[column - 1]) and commonest[
            column + 1
        ] >= 0:
            commonest[column] = commonest[column + 1]
    edges = [0, *(np.flatnonzero(np.diff(commonest)) + 1), SLICES]
    layers = []
    for first, last in pairwise(edges):
        index, n_values = commonest[first], profiles.n_value[:, first:last]
        if index >= 0:
            n_values = n_values[profiles.soil[:, first:last] == index]
        n_values = n_values[np.isfinite(n_values)]
        if index > -2:
            layers.append(
                (
                    first * profiles.depth_m / SLICES,
                    last * profiles.depth_m / SLICES,
                    SOIL_GROUPS[index] if index >= 0 else "unnamed ground",
                    np.median(n_values) if len(n_values) else np.nan,
                )
            )
    return pd.DataFrame(layers, columns=["top_m", "base_m", "soil_group", "n_value"])


def describe_layers(profiles: Profiles) -> str:
    """The typical profile in words, such as ``loose sand to 6 m (N 8) over soft clay ...``."""
    parts = []
    for _, base_m, group, n_value in typical_layers(profiles).itertuples(index=False):
        count = "" if np.isnan(n_value) else f" (N {n_value:.0f}{'+' * (n_value > N_CAP - 1e-6)})"
        is_bedrock = group == "rock" and base_m == profiles.depth_m
        reach = "" if is_bedrock else f" to {figures(base_m, 2)} m"
        noun = f"{group} soil" if group in ("organic", "volcanic") else group
        parts.append(f"{_state(group, n_value)}{noun}{reach}{count}")
    return ", then ".join(parts) or "no common profile"


def _state(group: str, n_value: float) -> str:
    """Consistency or density for an N-value, in the customary SPT classes."""
    if group in ("clay", "silt", "organic"):
        steps = {2: "very soft", 4: "soft", 8: "firm", 15: "stiff", 30: "very stiff", 51: "hard"}
    elif group in ("sand", "gravel"):
        steps = {4: "very loose", 10: "loose", 30: "medium dense", 50: "dense", 51: "very dense"}
    else:
        return ""
    return next((f"{word} " for limit, word in steps.items() if np.round(n_value) < limit), "")


_DEEPEST_DEFAULT_M = 30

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
_MEDIANS = ("elevation_m", "depth_m", "n_value", "soft_clay_thickness_m", "bearing_depth_m")


@dataclass(frozen=True)
class Settings:
    """How to cluster. What is None is chosen from the data."""

    by: str = "ground"
    clusters: int | None = None
    max_depth_m: float | None = None
    distance_m: float | None = None
    min_holes: int | None = None
    seed: int = 0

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


def cluster(session: Session, name: str, settings: Settings, within: Group) -> None:
    """Group the holes of ``within``, and store the result under ``name``.

    Real and synthetic holes are grouped apart, and the real groups are numbered first.
    """
    if not name.strip() or not name.isprintable():
        raise UsageError("the name of a clustering must be plain text.")
    chosen = within.holds_borehole()
    holes, strata, spts = (
        session.query(sql.SQL(query).format(chosen)) for query in (_HOLES, _STRATA, _SPTS)
    )
    if holes.empty:
        raise GeodbError(f"there are no boreholes in {within.name}. {LOAD_SOME}")
    holes["n_value"] = holes.borehole_id.map(spts.groupby("borehole_id").n_value.median())
    groups: list[dict[str, Any]] = []
    members, used = [], {}
    for is_synthetic, part in holes.groupby("is_synthetic"):
        part = part.reset_index(drop=True)
        filled = _filled(settings, part)
        profiles = build_profiles(
            part.borehole_id, strata, spts, filled.max_depth_m or _usual_depth(part)
        )
        labels, reasons = (_by_ground if settings.by == "ground" else _by_space)(
            part, profiles, filled
        )
        numbers = _numbered(labels, first=len(groups) + 1)
        members.append(part.assign(cluster=numbers, cluster_reason=reasons))
        groups += _described(members[-1], profiles, filled)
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


def _described(holes: pd.DataFrame, profiles: Profiles, settings: Settings) -> list[dict[str, Any]]:
    reach_m = settings.distance_m or _patch_reach_m(_points(_placed(holes)))
    groups = []
    for number, part in holes.groupby("cluster"):
        placed = _placed(part)
        words = describe_layers(profiles.take(part.index.to_numpy()))
        if settings.by == "space":
            words = f"{_whereabouts(placed)}: {words}"
        medians = part[list(_MEDIANS)].astype(float).median()
        shape = len(placed) and methods.outline(placed.lon.array, placed.lat.array, reach_m).wkb
        groups.append(
            {
                "cluster": int(number),
                "description": words[0].upper() + words[1:],
                "borehole_count": len(part),
                "is_synthetic": bool(part.is_synthetic.iloc[0]),
                **{f"median_{k}": None if np.isnan(v) else v for k, v in medians.items()},
                "geom": shape.hex() if shape else None,
            }
        )
    return groups


def _patch_reach_m(points: methods.Array) -> float:
    """How near holes share an outline: enough to show on a map of them all, up to 3 km."""
    extent_m = float(np.linalg.norm(np.ptp(points, axis=0))) if len(points) else 0
    return max(2 * methods.linking_distance(points, 5), min(extent_m / 25, 3000))


def _whereabouts(holes: pd.DataFrame) -> str:
    points = _points(holes)
    distances = np.linalg.norm(points - points.mean(axis=0), axis=1)
    middle = holes.iloc[distances.argmin()]
    reach_km = np.linalg.norm(points - points[distances.argmin()], axis=1).max() / 1000
    place = position(middle.lon, middle.lat, 3)
    return f"within {math.ceil(reach_km * 10 + 1e-9) / 10:g} km of {place}"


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
