"""A user's SQL query as a map layer."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from geodb.analysis.groups import select_holes
from geodb.analysis.maps.classes import layer_for, summarise
from geodb.analysis.maps.spec import MapSpec
from geodb.analysis.maps.values import Selection, select
from geodb.catalog.layers import Layer
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError

_NOT_VALUES = {"project", "borehole", "sample", "lon", "lat", "is_synthetic", "is_approximate"}


@dataclass(frozen=True)
class QueryLayer:
    """A query's values by hole. Rows that belong to no hole become ``extras``, with ids below 0."""

    layer: Layer
    values: pd.DataFrame
    extras: pd.DataFrame
    shapes: pd.DataFrame

    def holes(self, selection: Selection) -> pd.DataFrame:
        """The holes and extra points of one panel."""
        holes, extras = selection.holes, self.extras
        if not selection.spec.layer:
            holes = holes[holes["borehole_id"].isin(self.values["borehole_id"])]
        if selection.region:
            inside = shapely.intersects_xy(selection.region.geom, extras["lon"], extras["lat"])
            extras = extras[np.asarray(inside)]
        if selection.spec.project:
            extras = extras[extras["project"].isin(selection.spec.project)]
        return pd.concat([holes, extras], ignore_index=True) if len(extras) else holes


def query_layer(session: Session, query: str, column: str | None) -> QueryLayer:
    """Run a query, tie its rows to holes where they can be, and class its value column."""
    rows = session.query(query)
    if not rows.columns.is_unique:
        twice = rows.columns[rows.columns.duplicated()][0]
        raise UsageError(f"the query has two columns named {twice}. Rename one with AS.")
    if rows.empty:
        raise GeodbError("the query returns no rows, so there is nothing to map.")
    shapes = _shapes(rows)
    column = _value_column(rows, column)
    layer, numbers = layer_for(
        column, rows[column] if column in rows else rows.assign(_=column)["_"]
    )
    every = select(session, MapSpec(), select_holes(session)).holes
    points = shapely.point_on_surface(shapes)
    places = pd.DataFrame({"lon": shapely.get_x(points), "lat": shapely.get_y(points)})
    ids = _hole_ids(rows, places, every)
    is_extra = ids.isna()
    ids = ids.fillna(pd.Series(-1 - rows.index)).astype("int64")
    counts = numbers.groupby(ids).count()
    values = pd.DataFrame({"count": counts, "is_assumed": False, "note": ""})
    values["value"] = summarise(layer, numbers.dropna(), ids[numbers.notna()])
    extras = _extras(rows, places.assign(borehole_id=ids), every)[is_extra]
    is_drawn = shapely.get_dimensions(shapes) > 0
    outlines = pd.DataFrame({"borehole_id": ids[is_drawn], "geom": shapes[is_drawn]})
    return QueryLayer(layer, values.rename_axis("borehole_id").reset_index(), extras, outlines)


def _shapes(rows: pd.DataFrame) -> np.ndarray:
    """Each row's geometry on WGS 84, or None."""
    shapes = np.full(len(rows), None, object)
    if hasattr(rows, "to_crs"):
        if rows.crs is None:
            raise UsageError("the query's geometry has no single SRID. Give it one: ST_SetSRID.")
        shapes = rows.geometry.to_crs(4326).to_numpy().copy()
    elif {"lon", "lat"} <= set(rows.columns):
        xy = rows[["lon", "lat"]].apply(pd.to_numeric, errors="coerce").to_numpy(float)
        shapes = shapely.points(xy)
        shapes[np.isnan(xy).any(axis=1)] = None
    elif "borehole_id" not in rows:
        raise UsageError("the query needs a column borehole_id, or geom, or lon and lat.")
    shapes[shapely.is_empty(shapes)] = None
    if (np.abs(shapely.get_coordinates(shapes)) > (180, 90)).any():
        raise UsageError("the query has positions that are not a longitude and a latitude.")
    return shapes


def _value_column(rows: pd.DataFrame, column: str | None) -> str:
    others = [name for name in rows if str(rows[name].dtype) != "geometry"]
    if column is not None:
        if column not in others:
            raise UsageError(f"the query has no column {column!r}. It has: {', '.join(others)}.")
        return column
    choices = [name for name in others if name not in _NOT_VALUES and not name.endswith("_id")]
    if len(choices) > 1 and "value" not in choices:
        raise UsageError(
            f"say which column colours the map, with --column: {', '.join(choices[:30])}."
        )
    return choices[0] if len(choices) == 1 else "value" if choices else "selected"


def _hole_ids(rows: pd.DataFrame, places: pd.DataFrame, every: pd.DataFrame) -> pd.Series:
    """The hole of each row: by borehole_id, or else the only one at its place with its names."""
    if "borehole_id" in rows:
        ids = pd.to_numeric(rows["borehole_id"], errors="coerce").astype(float)
        return ids.where(ids.isin(every["borehole_id"]))
    names = [name for name in ("project", "borehole") if name in rows]
    keys = ["lon", "lat", *names]
    alone = every.dropna(subset="lon").drop_duplicates(keys, keep=False)
    wanted = places.join(rows[names].astype(str).astype(object))
    return wanted.merge(alone, on=keys, how="left")["borehole_id"].astype(float)


def _extras(rows: pd.DataFrame, places: pd.DataFrame, every: pd.DataFrame) -> pd.DataFrame:
    """Rows as points of their own. One that lies on a marked hole takes the mark."""
    extras = places.assign(elevation_m=np.nan)
    numbered = pd.Series([f"#{number + 1}" for number in rows.index])
    extras["borehole"] = rows.get("borehole", numbered).fillna(numbered).astype(str)
    extras["project"] = rows["project"].fillna("").astype(str) if "project" in rows else ""
    for mark in ("is_synthetic", "is_approximate"):
        marked = pd.MultiIndex.from_frame(every.loc[every[mark], ["lon", "lat"]].dropna())
        on_marked = pd.MultiIndex.from_frame(places[["lon", "lat"]]).isin(marked)
        extras[mark] = rows[mark].eq(True) if mark in rows else on_marked
    return extras
