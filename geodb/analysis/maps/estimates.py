"""Estimates from the logs, for the holes whose samples give a layer no value."""

from dataclasses import replace

import numpy as np
import pandas as pd
from psycopg import sql

from geodb.analysis.maps.values import Selection, fetch, hole_values
from geodb.catalog.layers import LAYERS, Layer
from geodb.db.session import Session

#: The ends of the 80% band of each estimate.
BANDS = {
    "dc_mm": ("dc_low_mm", "dc_high_mm"),
    "k_m_s": ("k_low_m_s", "k_high_m_s"),
    "phi_deg": ("phi_low_deg", "phi_high_deg"),
}
_INTERVALS = sql.SQL("""
SELECT x.*, {values}, x.dc_basis = 'estimated' AS is_estimated,
       coalesce({chosen}, false) AS is_chosen
FROM ground_profile x WHERE x.dc_mm > 0 AND NOT x.is_implausible AND {holes}""")
_DEPTHS = ("top_m", "base_m", "top_elevation_m", "base_elevation_m")


def intervals(session: Session, selection: Selection) -> pd.DataFrame:
    """A panel's ground_profile, read once for all its layers, with a column named after each."""
    if selection.intervals is None:
        layers = {n: it.estimate_sql for n, it in LAYERS.items() if it.estimate_sql and it.depth}
        chosen = [selection.of_soil("x")]
        if (region := selection.region) and region.is_narrowed:
            inside = sql.SQL("(greatest(x.top_m, {}) + least(x.base_m, {})) / 2")
            chosen.append(region.holds_depth("x", inside.format(region.top_m, region.base_m)))
        query = _INTERVALS.format(
            values=sql.SQL(", ").join(
                sql.SQL("({})::float8 AS {}").format(sql.SQL(value), sql.Identifier(name))
                for name, value in layers.items()
            ),
            chosen=sql.SQL(" AND ").join(chosen),
            holes=selection.of_holes,
        )
        numbers = [*_DEPTHS, *layers, *(end for band in BANDS.values() for end in band)]
        columns = {"borehole_id": "int64", "is_estimated": "bool", "is_chosen": "bool"}
        selection.intervals = fetch(session, query, columns | dict.fromkeys(numbers, "float64"))
    return selection.intervals


def _thickness(rows: pd.DataFrame, selection: Selection) -> pd.Series:
    """How much of each interval lies in the slice, and in the depths of a narrowed region."""
    top, base, spec, region = rows.top_m, rows.base_m, selection.spec, selection.region
    if spec.elevation_m:
        along = (base - top) / (rows.top_elevation_m - rows.base_elevation_m)
        ends = [top + (rows.top_elevation_m - level) * along for level in spec.elevation_m]
        top, base = np.maximum(top, np.minimum(*ends)), np.minimum(base, np.maximum(*ends))
    for limits in (spec.depth_m, region and (region.top_m, region.base_m)):
        if limits:
            top, base = top.clip(lower=limits[0]), base.clip(upper=limits[1])
    return (base - top).round(6).where(rows.is_chosen, 0)


def _estimates(
    session: Session, layer: Layer, selection: Selection, variant: str | None
) -> pd.Series:
    """A value by hole: the median by thickness, or the worst."""
    if not layer.depth:
        guessed = replace(layer, value_sql=layer.estimate_sql)
        return hole_values(session, guessed, selection, variant).set_index("borehole_id").value
    rows = intervals(session, selection)
    rows = rows.assign(value=rows[layer.name], thickness=_thickness(rows, selection))
    rows = rows[(rows.thickness > 0) & rows.value.notna()].sort_values("value")
    if layer.statistic == "worst":
        return rows.groupby("borehole_id").value.max()
    holes = rows.groupby("borehole_id").thickness
    upper = rows[2 * holes.cumsum() >= holes.transform("sum") - 1e-9]
    return upper.groupby("borehole_id").value.first()


def with_estimates(
    session: Session, layer: Layer, selection: Selection, variant: str | None, found: pd.DataFrame
) -> pd.DataFrame:
    """`hole_values` with ``is_estimated``. An estimate fills a gap, or worsens a class."""
    guesses = _estimates(session, layer, selection, variant).dropna()
    known = found.set_index("borehole_id").reindex(guesses.index)
    is_used = known.value.isna() | ((guesses > known.value) & (layer.statistic == "worst"))
    added = known.assign(value=guesses, count=1, is_assumed=True, is_estimated=True)[is_used]
    kept = found[~found.borehole_id.isin(added.index)].assign(is_estimated=False)
    return pd.concat([kept, added.reset_index()], ignore_index=True)
