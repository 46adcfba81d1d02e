"""The holes that a model learns from, as arrays with a value for each metre of depth."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from geodb.db.session import Session

CLASSES = ("gravel", "sand", "fine", "rock")
MAX_N = 50.0
#: Of the logs' depth below a model's, which serves the places on lower ground.
_EXTRA_M = 20
_PARTS = 10  # of a metre, at which the strata are read

_HOLES = """
    SELECT borehole_id, lon, lat, elevation_m, m.end_m * m.vertical_ratio AS end_m
    FROM borehole b JOIN ground_model m ON m.borehole_id = b.id
    WHERE b.id = ANY (array(SELECT model_holes(%s::geometry, %s)))
    ORDER BY lon, lat, elevation_m, end_m, name, id"""
_LAYERS = """
    SELECT borehole_id, top_m * vertical_ratio AS top_m, base_m * vertical_ratio AS base_m,
           array_position(%(classes)s, soil_class(material)) - 1 AS value
    FROM ground_layer JOIN ground_model USING (borehole_id)
    WHERE borehole_id = ANY (%(ids)s) AND soil_class(material) IS NOT NULL"""
_TESTS = """
    SELECT borehole_id, floor(vertical_depth_m)::int AS metre, avg(least(n_value, 50)) AS n_value
    FROM ground_test
    WHERE borehole_id = ANY (%(ids)s) AND n_value IS NOT NULL AND vertical_depth_m < %(depth)s
    GROUP BY 1, 2"""
_GRADINGS = """
    SELECT p.borehole_id, top_m * vertical_ratio AS top_m, base_m * vertical_ratio AS base_m,
           log(dc_mm) AS dc_mm, log(dc_high_mm / dc_low_mm) AS dc_band,
           log(k_m_s) AS k_m_s, log(k_high_m_s / k_low_m_s) AS k_band
    FROM ground_profile p JOIN ground_model USING (borehole_id)
    WHERE borehole_id = ANY (%(ids)s) AND dc_mm > 0 AND is_implausible IS NOT TRUE"""
# The least and the most that each quantity can be. A hole that stops short gives only the least.
_SITES = """
    SELECT borehole_id,
           CASE WHEN is_dry THEN end_m ELSE water_depth_m END * vertical_ratio,
           CASE WHEN is_dry THEN 'Infinity' ELSE water_depth_m * vertical_ratio END,
           min_bearing_depth_m * vertical_ratio,
           coalesce(bearing_depth_m * vertical_ratio, 'Infinity'),
           soft_clay_thickness_m,
           CASE WHEN last.is_soft AND bedrock_depth_m IS NULL THEN 'Infinity'
                ELSE soft_clay_thickness_m END
    FROM ground_model m LEFT JOIN LATERAL (
        SELECT n_value <= 4 AS is_soft FROM ground_test
        WHERE borehole_id = m.borehole_id AND n_value IS NOT NULL
        ORDER BY depth_m DESC LIMIT 1) last ON true
    WHERE borehole_id = ANY (%(ids)s)"""
_LIQUEFACTION = """
    SELECT borehole_id, CASE WHEN status = 'assessed' THEN pl END AS pl,
           pl_low, estimated_pl, pl_high
    FROM liquefaction_summary
    WHERE borehole_id = ANY (%s) AND scenario_id = %s AND status <> 'unassessed'"""

SITE_QUANTITIES = ("water_depth_m", "bearing_depth_m", "soft_clay_thickness_m")


@dataclass(frozen=True)
class Holes:
    """A row per hole, and NaN for what is unknown. Depths are vertical."""

    borehole_id: np.ndarray
    lon: np.ndarray
    lat: np.ndarray
    elevation_m: np.ndarray
    #: For each metre, the share of it in each of `CLASSES`; all 0 where it is not logged.
    shares: np.ndarray
    #: For each metre, N.
    n_value: np.ndarray
    #: For each metre, log d_c and the width of its band, and the same of k.
    grading: np.ndarray
    #: For each of `SITE_QUANTITIES`, the least and the most that it can be.
    sites: np.ndarray

    def __len__(self) -> int:
        return len(self.lon)

    def below_end(self) -> tuple[np.ndarray, np.ndarray]:
        """For each metre: whether it is below a log that ends in rock, and one ending in soil."""
        metres = np.arange(self.shares.shape[1])
        last = (metres * self.shares.any(2)).max(1)
        is_below, is_on_rock = metres > last[:, None], self.shares[range(len(self)), last, 3:] > 0
        return is_below & is_on_rock, is_below & ~is_on_rock


def list_holes(session: Session, outline: str | None, is_synthetic: bool) -> pd.DataFrame:
    """The holes that a model can use, in an order that does not depend on how they were loaded."""
    return session.query(_HOLES, [outline, is_synthetic])


def read_holes(session: Session, listed: pd.DataFrame, depth_m: int) -> Holes:
    """The logs of the holes of `list_holes`."""
    ids, metres = pd.Index(listed["borehole_id"]), depth_m + _EXTRA_M
    given = {"ids": ids.tolist(), "classes": list(CLASSES), "depth": metres}

    def read(query: str) -> tuple[np.ndarray, np.ndarray]:
        found = session.query(query, given).to_numpy(float)
        return ids.get_indexer(found[:, 0].astype(np.int64)), found[:, 1:]

    def painted(query: str, parts: int) -> np.ndarray:
        """The values of intervals at the middle of each part of a metre."""
        holes, found = read(query)
        values = np.full((len(ids), metres * parts, found.shape[1] - 2), np.nan, "f4")
        ends = np.ceil(found[:, :2] * parts - 0.5).astype(int).tolist()
        for hole, (top, base), value in zip(holes, ends, found[:, 2:], strict=True):
            values[hole, top:base] = value
        return values

    classes = painted(_LAYERS, _PARTS).reshape(len(ids), metres, _PARTS, 1)
    n_value = np.full((len(ids), metres), np.nan, "f4")
    holes, tests = read(_TESTS)
    n_value[holes, tests[:, 0].astype(int)] = tests[:, 1]
    holes, sites = read(_SITES)
    return Holes(
        ids.to_numpy(np.int64),
        **{name: listed[name].to_numpy(float) for name in ("lon", "lat", "elevation_m")},
        shares=(classes == np.arange(len(CLASSES))).mean(2, "f4"),
        n_value=n_value,
        grading=painted(_GRADINGS, 1),
        sites=sites[np.argsort(holes)].reshape(len(ids), -1, 2),
    )


def read_liquefaction(session: Session, holes: Holes, scenario_id: int) -> np.ndarray:
    """Each hole's P_L if it is fully assessed, and the low, likely and high estimates of it."""
    found = session.query(_LIQUEFACTION, [holes.borehole_id.tolist(), scenario_id])
    return found.set_index("borehole_id").reindex(holes.borehole_id).to_numpy(float)
