"""The holes and depths that a map takes, and each layer's value for each hole."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd
from psycopg import sql

from geodb.analysis.groups import Group
from geodb.analysis.maps.classes import classify, with_categories
from geodb.analysis.maps.spec import MapSpec
from geodb.analysis.regions import Region
from geodb.catalog.constants import USUAL_LOAD_KPA
from geodb.catalog.layers import SOILS, Layer
from geodb.db.session import Session
from geodb.text import tr_stored

_HOLES = sql.SQL("""
SELECT x.borehole_id, x.project, x.borehole, ST_X(x.geom) AS lon, ST_Y(x.geom) AS lat,
       x.elevation_m, x.is_synthetic, x.is_approximate
FROM borehole_header x WHERE {}""")
_HOLE_COLUMNS = {
    "borehole_id": "int64",
    "project": "object",
    "borehole": "object",
    "lon": "float64",
    "lat": "float64",
    "elevation_m": "float64",
    "is_synthetic": "bool",
    "is_approximate": "bool",
}


def fetch(session: Session, query: sql.Composable, columns: dict[str, str]) -> pd.DataFrame:
    """A query's named columns with these dtypes. Arrays cross the wire far quicker than rows."""
    arrays = sql.SQL(", ").join(
        sql.SQL("array_agg({})").format(sql.Identifier("found", name)) for name in columns
    )
    with session.transaction() as connection:
        statement = sql.SQL("SELECT {} FROM ({}) found").format(arrays, query)
        row = connection.execute(statement, binary=True, prepare=False).fetchone() or ()
    return pd.DataFrame(
        {
            name: pd.Series(values or [], dtype=dtype)
            for (name, dtype), values in zip(columns.items(), row, strict=True)
        }
    )


def among(ids: Collection[int]) -> sql.Composed:
    """True for a row ``x`` of one of these holes."""
    return sql.SQL("x.borehole_id = ANY ({}::bigint[])").format(f"{{{','.join(map(str, ids))}}}")


@dataclass
class Selection:
    """One panel of a map: its holes, and conditions on a row ``x`` of any view."""

    spec: MapSpec
    region: Region | None
    holes: pd.DataFrame
    #: Their rows of ground_profile, once a layer has asked for estimates.
    intervals: pd.DataFrame | None = None

    @property
    def of_holes(self) -> sql.Composable:
        """True for the rows of the panel's holes."""
        is_all = self.spec.is_of_all_holes
        return sql.SQL("true") if is_all else among(self.holes["borehole_id"].tolist())

    def of_soil(self, alias: str) -> sql.Composable:
        """True for a layer of the chosen soils. A sand fill is both sand and fill."""
        if not self.spec.soil:
            return sql.SQL("true")
        test = "({0}.material = ANY ({1}) OR {0}.soil_group = 'fill' AND 'fill' = ANY ({1}))"
        materials = [material for name in self.spec.soil for material in SOILS[name]]
        return sql.SQL(test).format(sql.Identifier(alias), materials)

    def of_tests(self, depth: str, *, is_sample: bool) -> sql.Composable:
        """True for the tests in the slice, and in the ground that a region is narrowed to.

        A slice includes its upper end and not its lower, so adjoining slices share no test.
        """
        at = sql.Identifier("x", depth)
        conditions = [self.of_holes]
        if self.region and self.region.is_narrowed:
            conditions.append(
                self.region.holds_sample("x") if is_sample else self.region.holds_depth("x", at)
            )
        if self.spec.soil:
            own = sql.SQL("x.soil_group" if is_sample else "NULL::text")
            conditions.append(_IN_SOIL.format(at=at, own=own, chosen=self.of_soil("soil")))
        if self.spec.depth_m:
            top, base = self.spec.depth_m
            conditions.append(sql.SQL("{0} >= {1} AND {0} < {2}").format(at, top, base))
        if self.spec.elevation_m:
            conditions.append(_IN_LEVELS.format(at, *self.spec.elevation_m))
        return sql.SQL(" AND ").join(conditions)


# A sample's own soil goes before the material of its layer.
_IN_SOIL = sql.SQL("""
EXISTS (SELECT FROM (SELECT coalesce({own}, min(l.material)) AS material,
                            min(l.soil_group) AS soil_group
                     FROM layer_at(x.borehole_id, {at}) l) soil
        WHERE {chosen})""")
# Rounded, so that 10.1 - 5.1 is on a limit of 5. An inclined hole descends less than its length.
_IN_LEVELS = sql.SQL("""
EXISTS (SELECT FROM borehole b,
            LATERAL (SELECT round(1e6 * (
                b.elevation_m - {0} * cosd(coalesce(b.inclination_deg, 0)))) / 1e6 AS m) level
        WHERE b.id = x.borehole_id AND level.m > {1} AND level.m <= {2})""")


def select(
    session: Session, spec: MapSpec, group: Group, only: Collection[int] | None = None
) -> Selection:
    """A group's holes, with or without a position, or those of them that are in ``only``."""
    conditions = [group.holds_borehole(), *([] if only is None else [among(only)])]
    holes = fetch(session, _HOLES.format(sql.SQL(" AND ").join(conditions)), _HOLE_COLUMNS)
    return Selection(spec, group.region, holes.sort_values("borehole_id", ignore_index=True))


VALUE_COLUMNS = {
    "borehole_id": "int64",
    "value": "float64",
    "count": "int64",
    "is_assumed": "bool",
    "note": "object",
}


_MEDIAN = sql.SQL("""
SELECT borehole_id, {median} AS value, count(*) AS count,
       2 * count(*) FILTER (WHERE is_assumed) >= count(*) AS is_assumed, min(note) AS note
FROM ({rows} OFFSET 0) tests WHERE value IS NOT NULL GROUP BY borehole_id""")
_PLAIN_MEDIAN = sql.SQL("percentile_cont(0.5) WITHIN GROUP (ORDER BY value)")
_LOG_MEDIAN = sql.SQL("exp(percentile_cont(0.5) WITHIN GROUP (ORDER BY ln(nullif(value, 0))))")
_GOVERNING = sql.SQL("""
SELECT DISTINCT ON (borehole_id) borehole_id, value, is_assumed, note,
       count(*) OVER (PARTITION BY borehole_id) AS count
FROM ({rows} OFFSET 0) tests WHERE value IS NOT NULL ORDER BY borehole_id, {order}""")
_ROWS = sql.SQL("""
SELECT x.borehole_id, ({value})::float8 AS value, 1 AS count,
       coalesce({assumed}, false) AS is_assumed, ({note})::text AS note
FROM {view} x WHERE {condition}""")


def hole_values(
    session: Session, layer: Layer, selection: Selection, variant: str | None = None
) -> pd.DataFrame:
    """`VALUE_COLUMNS` for the holes that have a row. ``variant`` is a scenario or clustering."""
    depth, view, condition = layer.depth, layer.view, selection.of_holes
    is_narrowed = selection.region is not None and selection.region.is_narrowed
    if layer.summary and not (is_narrowed or selection.spec.is_sliced):
        view, depth = layer.summary[0], None
    if depth:
        condition = selection.of_tests(depth, is_sample=view == "sample_properties")
    if layer.per:
        key = sql.Identifier("x", layer.per)
        condition = sql.SQL("{} AND {} = {}").format(condition, key, variant)
    rows: sql.Composable = sql.Identifier(view)
    if layer.loaded_sql:
        rows = sql.SQL(layer.loaded_sql).format(selection.spec.load_kpa or USUAL_LOAD_KPA)
        if selection.spec.measured_only:
            condition = sql.SQL("{} AND x.settlement_basis <> 'estimated'").format(condition)
    query = _ROWS.format(
        value=sql.SQL(layer.value_sql) if layer.value_sql else sql.Identifier("x", layer.column),
        assumed=sql.SQL(layer.assumed_sql),
        note=sql.SQL(layer.note_sql),
        view=rows,
        condition=condition,
    )
    if depth and layer.statistic == "median":
        query = _MEDIAN.format(rows=query, median=_LOG_MEDIAN if layer.is_log else _PLAIN_MEDIAN)
    elif depth:
        order = "value" if layer.statistic == "minimum" else "value DESC"
        order = f"is_assumed, {order}" if layer.is_tested_first else f"{order}, is_assumed"
        query = _GOVERNING.format(rows=query, order=sql.SQL(order))
    return fetch(session, query, VALUE_COLUMNS)


def aligned(layer: Layer, found: pd.DataFrame, holes: pd.DataFrame) -> pd.DataFrame:
    """A row for each of ``holes``, with the index of its colour in ``shade`` (-1: no value)."""
    values = found.set_index("borehole_id").reindex(holes["borehole_id"]).set_axis(holes.index)
    numbers = values["value"].to_numpy(float)
    is_index = bool(layer.categories) and not layer.limits
    return values.assign(
        shade=np.nan_to_num(numbers, nan=-1).astype(int) if is_index else classify(layer, numbers),
        count=values["count"].fillna(0).astype(int),
        is_assumed=values["is_assumed"].eq(True) & ~np.isnan(numbers),
        note=values["note"].fillna(""),
    )


def cluster_layer(session: Session, layer: Layer, clustering: str) -> tuple[Layer, pd.DataFrame]:
    """The layer with a category per group of a clustering, and their zones or else outlines."""
    groups = session.query(
        """SELECT o.cluster, o.description, o.is_synthetic,
                  CASE WHEN count(z.geom) OVER () > 0 THEN z.geom ELSE o.geom END AS geom
           FROM cluster_outline o LEFT JOIN cluster_zone z USING (cluster_group_id)
           WHERE o.clustering = %s ORDER BY o.cluster""",
        [clustering],
    )
    names = [f"{row.cluster}: {tr_stored(row.description)}" for row in groups.itertuples()]
    return with_categories(layer, names, f"{layer.heading()}: {clustering}"), pd.DataFrame(groups)
