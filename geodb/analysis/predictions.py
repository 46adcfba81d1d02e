"""What a stored model says at points, under a place and along a line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyproj
import shapely

from geodb.analysis.section import line_on_wgs84
from geodb.catalog import Row
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError
from geodb.model import store

_FIRST = [
    "soil_class",
    "probability_pct",
    "n_value",
    "n_low",
    "n_high",
    "dc_mm",
    "nearest_m",
    "reason",
]
_MAX_STATIONS = 10_000
_MODEL = """
    SELECT m.*, array(
        SELECT DISTINCT p.credit FROM project p JOIN borehole b ON b.project_id = p.id
        WHERE b.id IN (SELECT model_holes(r.outline, r.is_synthetic)) ORDER BY 1) AS credits
    FROM models m JOIN regional_model r ON r.id = m.model_id WHERE m.model = %s"""
_CHECKS = "SELECT * FROM model_check WHERE model = %s AND is_level_given = %s AND scenario IS NULL"
_HAZARD = """
    SELECT l.*, to_jsonb(s) AS settings
    FROM model_liquefaction l JOIN scenario s ON s.name = l.scenario
    WHERE model = %s AND scenario = %s AND ST_Intersects(geom, ST_Point(%s, %s, 4326))
    ORDER BY pl DESC LIMIT 1"""


@dataclass(frozen=True)
class Modelled:
    """What a sheet shows of a model: its row of ``models``, its checks, and `under_places`."""

    model: Row
    checks: dict[str, Row]
    rows: pd.DataFrame
    is_level_given: bool

    def grid(self, column: str) -> np.ndarray:
        """A column with a row for each place, and a column for each metre."""
        return self.rows[column].to_numpy().reshape(-1, self.model["depth_m"])


def modelled(session: Session, name: str, places: Mapping[str, Any]) -> Modelled:
    """The ground under places, for drawing. The model must have an answer for one of them."""
    rows = under_places(session, name, places)
    if rows["reason"].notna().all():
        raise GeodbError(
            f"the model {name!r} has no answer there: {rows['reason'].mode()[0]}. Give longitude "
            "then latitude, and see its extent with: geodb map --model NAME"
        )
    (model,) = session.rows(_MODEL, [name])
    is_level_given = any(level is not None for level in places.get("elevation_m", ()))
    checks = session.rows(_CHECKS, [name, False]) + session.rows(_CHECKS, [name, is_level_given])
    return Modelled(model, {row["quantity"]: row for row in checks}, rows, is_level_given)


def hazard_at(
    session: Session, name: str, scenario: str | None, lon: float, lat: float
) -> Row | None:
    """The row of ``model_liquefaction`` for the cell at a place, with the scenario's settings."""
    return next(iter(session.rows(_HAZARD, [name, scenario, lon, lat])), None)


def at_points(session: Session, name: str, points: pd.DataFrame) -> pd.DataFrame:
    """The model's columns for each row of lon, lat, depth_m and elevation_m."""
    lon, lat, depth, level = points[["lon", "lat", "depth_m", "elevation_m"]].to_numpy(float).T
    fault = np.select(
        [~((abs(lon) <= 180) & (abs(lat) <= 90)), np.isnan(depth), abs(level) > 11_000],
        ["not a longitude and latitude", "no depth", "not a level of the ground"],
        "",
    )
    rows = np.flatnonzero(fault == "")
    model, row = store.load(session, name)
    found = model.predict(lon[rows], lat[rows], depth[rows], level[rows])
    found = found.set_axis(rows).reindex(range(len(points)))
    found = found.rename(columns={"elevation_m": "ground_elevation_m"})
    found["reason"] = found["reason"].astype(object).where(fault == "", fault)
    for column in found.select_dtypes(float):
        # Three figures of d_c and k, and two decimals of the rest.
        is_small = column.startswith(("dc_", "k_"))
        found[column] = (
            found[column].map("{:.3g}".format).astype(float) if is_small else found[column].round(2)
        )
    (marks,) = session.rows(
        "SELECT is_synthetic, is_stale FROM models WHERE model_id = %s", [row["id"]]
    )
    return found[[*_FIRST, *found.columns.drop(_FIRST)]].assign(**marks).set_axis(points.index)


def under_places(session: Session, name: str, places: Mapping[str, Any]) -> pd.DataFrame:
    """A row for each metre of the model under each place of lon, lat and perhaps elevation_m."""
    (row,) = session.rows("SELECT depth_m FROM regional_model WHERE name = %s", [name])
    tops = np.arange(row["depth_m"], dtype=float)
    metres = pd.DataFrame({"top_m": tops, "base_m": tops + 1, "depth_m": tops + 0.5})
    points = pd.DataFrame({"elevation_m": None, **places}).astype(float).merge(metres, "cross")
    return points.drop(columns="elevation_m").join(at_points(session, name, points))


def places_along(
    line: Sequence[tuple[float, float]] | shapely.LineString, crs: str | int | None, count: int
) -> dict[str, np.ndarray]:
    """The chainage, longitude and latitude of even steps from one end of a line to the other."""
    if count not in range(2, _MAX_STATIONS + 1):
        raise UsageError(f"a line takes 2 to {_MAX_STATIONS:,} stations, not {count}.")
    lon, lat = np.array(line_on_wgs84(line, crs)).T
    ellipsoid = pyproj.Geod(ellps="WGS84")
    azimuth, _, lengths = ellipsoid.inv(lon[:-1], lat[:-1], lon[1:], lat[1:])
    starts = np.cumsum(lengths) - lengths
    chainage = np.linspace(0, lengths.sum(), count)
    leg = np.searchsorted(starts, chainage, "right") - 1
    x, y, _ = ellipsoid.fwd(lon[leg], lat[leg], azimuth[leg], chainage - starts[leg])
    return {"chainage_m": chainage, "lon": x, "lat": y}
