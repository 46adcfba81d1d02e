"""One value per hole for each standard layer, computed in the database."""

import numpy as np
import pandas as pd
from psycopg import sql

from geodb.analysis.maps.classes import classify, with_categories
from geodb.analysis.maps.selection import Selection, fetch
from geodb.catalog.layers import Layer
from geodb.db.session import Session

VALUE_COLUMNS = {
    "borehole_id": "int64",
    "value": "float64",
    "count": "int64",
    "is_assumed": "bool",
    "note": "object",
}


_MEDIAN = sql.SQL("""
SELECT borehole_id, {median} AS value, count(*) AS count,
       2 * count(*) FILTER (WHERE is_assumed) >= count(*) AS is_assumed, NULL::text AS note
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
    if layer.summary and not (is_narrowed or selection.spec.depth_m or selection.spec.elevation_m):
        view, depth = layer.summary[0], None
    if depth:
        condition = selection.of_tests(depth, is_sample=view == "sample_properties")
    if layer.per:
        key = sql.Identifier("x", layer.per)
        condition = sql.SQL("{} AND {} = {}").format(condition, key, variant)
    query = _ROWS.format(
        value=sql.SQL(layer.value_sql) if layer.value_sql else sql.Identifier("x", layer.column),
        assumed=sql.SQL(layer.assumed_sql),
        note=sql.SQL(layer.note_sql),
        view=sql.Identifier(view),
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
    """The layer with a category per group of a clustering, and the groups with their outlines."""
    groups = session.query(
        "SELECT cluster, description, is_synthetic, geom FROM cluster_outline"
        " WHERE clustering = %s ORDER BY cluster",
        [clustering],
    )
    names = [f"{row.cluster}: {row.description}" for row in groups.itertuples()]
    return with_categories(layer, names, f"{layer.heading()}: {clustering}"), pd.DataFrame(groups)
