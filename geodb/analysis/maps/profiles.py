"""What a click on a hole shows: its strata, SPTs and samples, for all the holes at once."""

import pandas as pd
from psycopg import sql

from geodb.analysis.maps.data import MapData
from geodb.analysis.maps.estimates import BANDS
from geodb.analysis.maps.values import among, fetch
from geodb.db.session import Session

_NUMBER = "float64"
_OPTIONAL = {"k": "k_m_s", "phi": "phi_deg"}


def _runs(intervals: pd.DataFrame, layers: set[str]) -> pd.DataFrame:
    """The estimated intervals, with those that adjoin and are alike joined."""
    rows = intervals[intervals.is_estimated].sort_values(["borehole_id", "top_m"])
    above = rows.shift()
    is_same = rows.borehole_id.eq(above.borehole_id) & rows.top_m.eq(above.base_m)
    runs = rows.groupby((~(is_same & rows.dc.eq(above.dc))).cumsum())
    found = runs[["borehole_id", "top_m"]].first().assign(base_m=runs.base_m.last())
    for layer, column in {"dc": "dc_mm", **_OPTIONAL}.items():
        if layer == "dc" or layer in layers:
            names = [column, f"{column}_low", f"{column}_high"]
            found[names] = runs[[layer, *BANDS[column]]].first()
    return found.reset_index(drop=True)


def fetch_profiles(session: Session, data: MapData) -> dict[str, pd.DataFrame]:
    """Frames by name, each sorted by hole and depth. k, φ′ and F_L come only with their layers."""
    if not data.has_profiles:
        return {}
    is_all = data.spec.is_of_all_holes and not data.spec.sql
    holes = sql.SQL("true") if is_all else among(data.holes["borehole_id"].unique().tolist())
    layers = {shown.layer.name for shown in data.layers}

    def rows(view: str, columns: dict[str, str], condition: sql.Composable = holes) -> pd.DataFrame:
        query = sql.SQL("SELECT * FROM {} x WHERE {}").format(sql.Identifier(view), condition)
        found = fetch(session, query, {"borehole_id": "int64"} | columns)
        return found.sort_values(["borehole_id", next(iter(columns))], ignore_index=True)

    sample = {"depth_m": _NUMBER, "dc_mm": _NUMBER, "dc_basis": "object"}
    sample |= {name: _NUMBER for layer, name in _OPTIONAL.items() if layer in layers}
    if _OPTIONAL.keys() & layers:
        sample["void_ratio_basis"] = "object"
    stratum = {"top_m": _NUMBER, "base_m": _NUMBER, "soil_group": "object", "soil_name": "object"}
    profiles = {
        "hole": rows("borehole_summary", {"depth_m": _NUMBER, "water_depth_m": _NUMBER}),
        "stratum": rows("strata", stratum),
        "spt": rows("spt_profile", {"depth_m": _NUMBER, "n_value": _NUMBER}),
        "sample": rows("sample_core", sample).dropna(subset="dc_mm"),
    }
    if data.intervals is not None:
        profiles["estimate"] = _runs(data.intervals, layers)
    for scenario in (shown.variant for shown in data.layers if shown.settings):
        profiles[f"fl:{scenario}"] = rows(
            "liquefaction_profile",
            {"depth_m": _NUMBER, "fl": _NUMBER},
            sql.SQL("{} AND x.scenario = {} AND x.fl IS NOT NULL").format(holes, scenario),
        )
    return profiles
