"""A ground model on a map: its cells, a layer's values in them, and how far to trust those."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from psycopg import sql
from scipy.spatial import KDTree

from geodb.analysis.groups import Group
from geodb.analysis.maps.classes import classify
from geodb.analysis.maps.spec import MapSpec
from geodb.analysis.maps.values import Selection, fetch, select
from geodb.analysis.names import find_name
from geodb.catalog import Row
from geodb.catalog.model_layers import MODEL_LAYERS, ModelLayer
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError
from geodb.model.grid import positions
from geodb.model.quantities import band_columns
from geodb.text import to_figures

#: The depths that a layer shows when no slice is asked for.
USUAL_SLICE_M = (0.0, 5.0)
#: A soil class that is less likely than this is marked as uncertain.
LEAST_SURE_PCT = 50
ENDS = ("value", "low", "high")

_FEWEST_HOLES = 20
_MOST_VOXELS = 500_000
_SHARES = [f"{name}_pct" for name in MODEL_LAYERS["soil_class"].categories]
_HOLES = sql.SQL("""
SELECT x AS borehole_id FROM regional_model m, model_holes(m.outline, m.is_synthetic) x
WHERE m.name = {}""")
_CHECK = """
SELECT * FROM model_check
WHERE model = %s AND quantity = %s AND scenario IS NOT DISTINCT FROM %s AND NOT is_level_given"""
_UNSKILLED = """
SELECT quantity FROM model_check
WHERE model = %s AND scenario IS NULL AND NOT is_level_given AND NOT has_skill"""
_REASON = "SELECT reason FROM model_liquefaction WHERE model = %s AND scenario = %s LIMIT 1"
_COVERING = """
SELECT v.model FROM regional_model m JOIN models v ON v.model_id = m.id,
    LATERAL (SELECT count(*) FROM model_holes(m.outline, m.is_synthetic) x
             WHERE x = ANY (%s::bigint[])) held
WHERE held.count > 0 ORDER BY held.count DESC, v.is_stale, m.id DESC LIMIT 1"""
# A metre counts by how much of it lies in the slice. A mere sliver does not stand for the slice.
_SLICE = sql.SQL("""
SELECT cell_id, {means} FROM (
    SELECT x.*, least({middle} + 0.5, {high}) - greatest({middle} - 0.5, {low}) AS weight
    FROM model_profile x WHERE {cells} AND {middle} IS NOT NULL) x
WHERE weight > 1e-6 GROUP BY cell_id HAVING sum(weight) > least(0.999, ({high} - {low}) / 2)""")
_MEAN = "sum(weight * {0}) / sum(weight) FILTER (WHERE {0} IS NOT NULL) AS {0}"
_LOG_MEAN = "exp(sum(weight * ln({0})) / sum(weight) FILTER (WHERE {0} IS NOT NULL)) AS {0}"


@dataclass(frozen=True)
class Modelled:
    """A layer's ``values`` for each cell: `ENDS` if it has a band, else only the first.

    ``check`` is its row of model_check, and ``reason`` says why a scenario has no values.
    """

    layer: ModelLayer
    values: pd.DataFrame
    nearest_m: pd.Series
    check: Row | None
    reason: str | None

    @property
    def ends(self) -> tuple[str, ...]:
        """Those of `ENDS` that it has."""
        return ENDS if self.layer.has_band else ENDS[:1]

    @property
    def is_empty(self) -> bool:
        """Whether no cell has a value."""
        return bool(self.values["value"].isna().all())

    @property
    def skill_reach_m(self) -> float | None:
        """How near to a hole the model beats one value for the region: 0 is nowhere."""
        return skill_reach_m(self.check) if self.check else None

    @property
    def wide_classes(self) -> int:
        """A band that touches so many classes, over half of the scale, is wide."""
        return len(self.layer.colours) // 2 + 1

    @cached_property
    def is_uncertain(self) -> np.ndarray:
        """The cells with a wide band or an unsure class, and those where the model has no skill."""
        reach = self.skill_reach_m
        found = self.nearest_m.to_numpy() >= (np.inf if reach is None else reach)
        if self.layer.has_band:
            found |= self.shades("high") - self.shades("low") + 1 >= self.wide_classes
        if "probability_pct" in self.values:
            found |= self.values["probability_pct"].to_numpy() < LEAST_SURE_PCT
        return found & (self.shades() >= 0)

    def shades(self, end: str = "value") -> np.ndarray:
        """The index of each cell's colour, or -1."""
        return shades(self.layer, self.values[end].to_numpy())


def shades(layer: ModelLayer, values: np.ndarray) -> np.ndarray:
    """Like `classify`, also for a layer whose values are the numbers of its categories."""
    is_number = bool(layer.breaks or layer.limits)
    return classify(layer, values) if is_number else np.nan_to_num(values, nan=-1).astype(int)


def skill_reach_m(check: Row) -> float | None:
    """The distance from which on the check found no skill, if enough hidden holes show that.

    >>> bins = [[50, 1, 0, 2, 90], [200, 2, 0, 2, 15], [800, 3, 0, 2, 15]]
    >>> skill_reach_m({"has_skill": True, "by_distance": bins})
    100.0
    """
    if not check["has_skill"]:
        return 0.0
    distance, error, _, constant, holes = np.array(check["by_distance"], float).T
    last = int(np.flatnonzero(error < constant).max(initial=-1))
    if last < 0 or holes[last + 1 :].sum() < _FEWEST_HOLES:
        return None
    return to_figures(np.sqrt(max(distance[last], 1) * distance[last + 1]), 1)


def unmapped_reason(session: Session, model: str, scenario: str) -> str | None:
    """Why a model has no P_L for a scenario, if it has none."""
    return next((row["reason"] for row in session.rows(_REASON, [model, scenario])), None)


def covering_model(session: Session, holes: list[int]) -> str | None:
    """The model that has the most of these holes; of several, the latest that is not stale."""
    return next((row["model"] for row in session.rows(_COVERING, [holes])), None)


class MappedModel:
    """A model's ``row`` of the view models, and the part of it that a map shows.

    ``cells`` has a row for each panel and cell, from south to north and from west to east.
    """

    def __init__(self, session: Session, spec: MapSpec) -> None:
        self._session, self._spec = session, spec
        self.name = find_name(session, "model", spec.model or "")
        (self.row,) = session.rows("SELECT * FROM models WHERE model = %s", [self.name])
        self.step_deg = np.array([self.row["step_lon_deg"], self.row["step_lat_deg"]])
        self.depth_m = spec.depth_m or (None if spec.elevation_m else USUAL_SLICE_M)
        self.has_boreholes = spec.profiles is not False
        failed = {row["quantity"] for row in session.rows(_UNSKILLED, [self.name])}
        #: The layers, bar those of a scenario, in which the model does not beat a constant.
        self.unskilled = [layer for layer in MODEL_LAYERS.values() if layer.column in failed]
        self.cells = pd.DataFrame()

    def select(self, group: Group) -> Selection:
        """A panel's selection, with only such holes as the model learns from."""
        if (region := group.region) and region.is_narrowed:
            raise UsageError(
                f"the region {region.name!r} is narrowed to {region.narrowing}, which a model's "
                "map cannot follow. Copy its outline with: geodb region add NAME --within REGION"
            )
        own = fetch(self._session, _HOLES.format(self.name), {"borehole_id": "int64"})
        spec = replace(self._spec, depth_m=self.depth_m)
        selection = select(self._session, spec, group, own["borehole_id"].tolist())
        if selection.holes.empty and not region:
            raise GeodbError(f"none of the selected holes belongs to the model {self.name!r}.")
        return selection

    def cover(self, selections: list[Selection], holes: pd.DataFrame) -> list[shapely.Geometry]:
        """Choose the cells: those in each region, and near a project's holes.

        Returns for each panel a box round its cells, bar those of stray holes.
        """
        every = self._read(
            "model_cells", ["grid_row", "grid_column", "nearest_m", "elevation_m"], is_whole=True
        ).reset_index()
        found, boxes = [], []
        for number, selection in enumerate(selections):
            own, region = holes[holes["panel"] == number], selection.region
            cells = self._placed(every, is_past_180=own["lon"].max() > 180).assign(panel=number)
            if region:
                cells = cells[shapely.intersects(region.geom, self.outlines(cells, wrap=True))]
            if self._spec.project:
                cells = cells[self._is_near(cells, own)]
            if cells.empty:
                where = f"in the region {region.name}" if region else "near these holes"
                raise GeodbError(f"the model {self.name!r} has no cell {where}.")
            framed = cells[self._is_near(cells, own[~own["is_stray"]])]
            framed = framed if own["is_stray"].any() and len(framed) else cells
            boxes.append(shapely.box(*shapely.total_bounds(self.outlines(framed))))
            found.append(cells.sort_values(["grid_row", "grid_column"]))
        self.cells = pd.concat(found, ignore_index=True)
        return boxes

    def outlines(self, cells: pd.DataFrame, *, wrap: bool = False) -> np.ndarray:
        """Some cells as polygons."""
        middles = cells[["lon", "lat"]].to_numpy(copy=True)
        middles[:, 0] -= 360 * (wrap & (middles[:, 0] > 180))
        half = self.step_deg * (0.5 - 1e-6)
        return np.asarray(shapely.box(*(middles - half).T, *(middles + half).T))

    def values(self, layer: ModelLayer, scenario: str | None = None) -> Modelled:
        """A layer in the chosen cells."""
        columns = band_columns(layer.column) if layer.has_band else (layer.column,)
        if layer.column == "soil_class":
            shares = self._slice(_SHARES, _MEAN)
            found = pd.DataFrame({"value": shares.to_numpy().argmax(1)}, shares.index)
            found["probability_pct"] = shares.max(axis=1)
        else:
            found = (
                self._slice(list(columns), _LOG_MEAN if layer.is_log else _MEAN)
                if layer.depth
                else self._read(layer.view, list(columns), scenario=scenario)
            ).set_axis(ENDS[: len(columns)], axis=1)
        checks = self._session.rows(_CHECK, [self.name, layer.column, scenario])
        return Modelled(
            layer,
            found.reindex(self.cells["cell_id"]).set_axis(self.cells.index).astype(float),
            self.cells["nearest_m"],
            next(iter(checks), None),
            scenario and unmapped_reason(self._session, self.name, scenario),
        )

    def spread(self, most: float, among: pd.Index | None = None) -> pd.Index:
        """At most so many cells, evenly spread: of each square of cells, the most central."""
        cells = self.cells if among is None else self.cells.loc[among]
        steps, side = cells[["grid_row", "grid_column"]].to_numpy(), 1.0
        chosen = cells.index
        while len(chosen) > max(most, 4):
            side *= max(np.sqrt(len(chosen) / max(most, 4)), 1.05)
            square, inside = np.divmod(steps - steps.min(0) + 0.5, side)
            order = np.argsort(np.hypot(*(inside - side / 2).T), kind="stable")
            first = np.unique(square[order] @ (2**26, 1), return_index=True)[1]
            chosen = cells.index[np.sort(order[first])]
        return chosen

    def virtual_boreholes(self) -> tuple[pd.DataFrame, dict[str, np.ndarray]]:
        """The cells that a page may hold the ground of, and each column by cell and metre."""
        depth = self.row["depth_m"]
        cells = self.cells.loc[self.spread(_MOST_VOXELS / depth)]
        ids = pd.Index(cells["cell_id"].unique())
        columns = [*_SHARES, *band_columns("n_value"), *band_columns("dc_mm")]
        voxels = self._read("model_profile", ["top_m", *columns], ids=ids)
        ground = np.full((len(columns), len(ids), depth), np.nan, "f4")
        ground[:, ids.get_indexer(voxels.index), voxels["top_m"].astype(int)] = voxels[columns].T
        sites = self._read("model_cells", list(band_columns("water_depth_m")), ids=ids)
        ground = ground[:, ids.get_indexer(pd.Index(cells["cell_id"]))]
        return cells.join(sites, "cell_id"), dict(zip(columns, ground, strict=True))

    def _placed(self, cells: pd.DataFrame, *, is_past_180: bool) -> pd.DataFrame:
        east, north = self.step_deg
        column, row = cells["grid_column"].astype(int), cells["grid_row"].astype(int)
        column += round(360 / east) * (is_past_180 & (column < 0))
        return cells.assign(
            grid_row=row, grid_column=column, lon=(column + 0.5) * east, lat=(row + 0.5) * north
        )

    def _is_near(self, cells: pd.DataFrame, holes: pd.DataFrame) -> np.ndarray:
        here, there = (positions(*it[["lon", "lat"]].to_numpy(float).T) for it in (cells, holes))
        reach = max(self.row["reach_m"], self.row["cell_size_m"])
        return np.asarray(KDTree(there).query(here)[0] <= reach)

    def _of_cells(self, ids: pd.Index | None = None, *, is_whole: bool = False) -> sql.Composed:
        of_model = sql.SQL("x.model = {}").format(self.name)
        if is_whole or (ids is None and not (self._spec.region or self._spec.project)):
            return of_model
        listed = ",".join(map(str, self.cells["cell_id"] if ids is None else ids))
        return sql.SQL("{} AND x.cell_id = ANY ({}::bigint[])").format(of_model, f"{{{listed}}}")

    def _read(
        self,
        view: str,
        columns: list[str],
        *,
        scenario: str | None = None,
        ids: pd.Index | None = None,
        is_whole: bool = False,
    ) -> pd.DataFrame:
        query = sql.SQL("SELECT * FROM {} x WHERE {}").format(
            sql.Identifier(view), self._of_cells(ids, is_whole=is_whole)
        )
        if scenario:
            query += sql.SQL(" AND x.scenario = {}").format(scenario)
        return self._numbers(query, columns)

    def _slice(self, columns: list[str], mean: str) -> pd.DataFrame:
        low, high = np.clip(self.depth_m or self._spec.elevation_m or (), -1e5, 1e5).tolist()
        query = _SLICE.format(
            means=sql.SQL(", ").join(sql.SQL(mean).format(sql.Identifier(it)) for it in columns),
            middle=sql.Identifier("x", "depth_m" if self.depth_m else "elevation_m"),
            low=low,
            high=high,
            cells=self._of_cells(),
        )
        return self._numbers(query, columns)

    def _numbers(self, query: sql.Composed, columns: list[str]) -> pd.DataFrame:
        kinds = {"cell_id": "int64"} | dict.fromkeys(columns, "float64")
        return fetch(self._session, query, kinds).set_index("cell_id")
