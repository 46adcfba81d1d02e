"""Settlement under a wide load: one hole in full, or a row for each of many."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from psycopg import sql

from geodb.analysis.groups import Group
from geodb.analysis.ranges import checked_load
from geodb.catalog import Row
from geodb.db.session import Session
from geodb.errors import UsageError

DRAINAGES = ("one-way", "two-way")
_USUAL_YEARS = (0.1, 0.5, 1, 2, 5, 10, 20, 50, 100)
_HOLES = """
SELECT x.borehole_id, x.project, x.borehole, {load}::float8 AS load_kpa, s.*,
       x.is_synthetic, x.is_approximate, x.geom
FROM borehole_header x, settlement(x.borehole_id, {load}, {drainage}) s
WHERE {holes} ORDER BY x.project, x.borehole, x.borehole_id"""


@dataclass(frozen=True)
class Settlement:
    """One hole under one load.

    ``total`` is its row of the SQL function ``settlement``, ``layers`` has those of
    ``settlement_layers``, ``course`` the settlement at some times, and ``curve`` at many.
    """

    total: Row
    layers: pd.DataFrame
    course: pd.DataFrame
    curve: pd.DataFrame
    strata: list[Row]


def settlement_query(
    holes: Group | sql.Composable, load_kpa: float, drainage: str | None
) -> sql.Composed:
    """The query of a row per hole, of a group or by a condition on ``x``."""
    if drainage not in (None, *DRAINAGES):
        raise UsageError(f"unknown drainage {drainage!r}: use {' or '.join(DRAINAGES)}.")
    condition = holes.holds_borehole() if isinstance(holes, Group) else holes
    return sql.SQL(_HOLES).format(load=checked_load(load_kpa), drainage=drainage, holes=condition)


def settle(
    session: Session, hole: int, load_kpa: float, drainage: str | None, years: Sequence[float]
) -> Settlement:
    """A hole's settlement. Without ``years``, the course runs until it is nearly complete."""
    if not all(0 <= time <= 1e6 for time in years):
        raise UsageError(f"years must be from 0 to 1,000,000, not {list(years)}.")
    query = settlement_query(sql.SQL("x.borehole_id = {}").format(hole), load_kpa, drainage)
    (total,) = session.rows(query)
    del total["geom"]

    def course(times: Sequence[float]) -> pd.DataFrame:
        return session.query(
            "SELECT * FROM settlement_course(%s, %s, %s::float8[], %s)",
            [hole, total["load_kpa"], list(map(float, times)), drainage],
        )

    half, most = total["t50_years"], total["t90_years"]
    usual = [time for time in _USUAL_YEARS if most and time <= max(3 * most, 0.1)]
    return Settlement(
        total,
        session.query(
            "SELECT * FROM settlement_layers(%s, %s, %s) WHERE %s ORDER BY top_m",
            [hole, total["load_kpa"], drainage, total["settlement_m"] is not None],
        ),
        course(sorted(years) or usual),
        course(np.geomspace(half / 100, 5 * most, 120).tolist() if most else []),
        session.rows("SELECT * FROM settlement_ground(%s) ORDER BY top_m", [hole]),
    )
