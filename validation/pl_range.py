"""The range of P_L, against holes whose samples, water or N-values are hidden from it."""

import pandas as pd

from geodb.api import Database
from validation.context import Context, table

ORDER = 41

_ARCHIVES = {
    "Fukui": ("japan/fukui.zip", {}),
    "Chubu": ("japan/chubu.zip", {}),
    "Great Britain": ("ags/great-britain.zip", {"crs": "EPSG:27700"}),
}
_SHAKING = "INSERT INTO scenario (name, method, kh) VALUES ('range', 'jra2017', 0.3)"
_KNOWN = """
    SELECT borehole_id, pl FROM liquefaction_summary
    WHERE scenario = 'range' AND status = 'assessed'"""
_SAMPLED = """
    AND (SELECT avg((fines_basis <> 'assumed')::int) FROM ground_test t
         WHERE t.borehole_id = liquefaction_summary.borehole_id AND pl_weight > 0
           AND NOT is_ruled_out) >= 0.5"""
#: What is hidden, the further condition on the holes that are tried, and how it is hidden.
_TRIALS = {
    "samples": (_SAMPLED, ["DELETE FROM sample WHERE {}"]),
    "water": ("", ["DELETE FROM water_level WHERE {}"]),
    "every N": ("", ["DELETE FROM spt WHERE {}"]),
    "all below 8 m": (
        "",
        [
            *(f"DELETE FROM {t} WHERE top_m > 7.5 AND {{}}" for t in ("spt", "sample", "stratum")),
            "UPDATE stratum SET base_m = 8 WHERE base_m > 7.5 AND {}",
            "UPDATE borehole SET depth_m = least(depth_m, 8) WHERE id = ANY (%(ids)s)",
        ],
    ),
}
_ESTIMATES = """
    SELECT borehole_id, estimated_pl, pl_low, pl_high FROM liquefaction_summary
    WHERE scenario = 'range' AND borehole_id = ANY (%(ids)s)"""


def trial(database: Database, hidden: str) -> pd.DataFrame:
    """Each assessed hole's P_L, and its range once something is hidden. Nothing is changed."""
    condition, statements = _TRIALS[hidden]
    connection = database.connection
    with connection.transaction(force_rollback=True):
        connection.execute(_SHAKING)
        known = dict(connection.execute(_KNOWN + condition).fetchall())
        holes = {"ids": list(known)}
        connection.execute("SET LOCAL geodb.loading = on")
        for statement in statements:
            connection.execute(statement.format("borehole_id = ANY (%(ids)s)"), holes)
        connection.execute("SELECT refresh_ground(%(ids)s::bigint[])", holes)
        rows = [(known[hole], *values) for hole, *values in connection.execute(_ESTIMATES, holes)]
    return pd.DataFrame(rows, columns=["pl", "estimate", "low", "high"], dtype=float).dropna()


def scores(holes: pd.DataFrame) -> list[str]:
    """How often the range holds, how wide it is and the error, beside one range for all holes."""
    is_held = holes.pl.between(holes.low - 1e-6, holes.high + 1e-6)
    low, median, high = holes.pl.quantile([0.1, 0.5, 0.9])
    return [
        str(len(holes)),
        f"{is_held.mean():.0%}",
        f"{is_held[holes.pl > 0].mean():.0%}",
        f"{(holes.pl > holes.high + 1e-6).mean():.0%}",
        f"{(holes.high - holes.low).mean():.1f} ({high - low:.1f})",
        f"{(holes.estimate - holes.pl).abs().mean():.1f} ({(holes.pl - median).abs().mean():.1f})",
    ]


def section(context: Context) -> str:
    """The section of the page."""
    rows = [
        [hidden, name, *scores(holes)]
        for hidden in _TRIALS
        for name, (path, options) in _ARCHIVES.items()
        if len(holes := trial(context.database(path, **options), hidden)) >= 10
    ]
    header = ["hidden", "archive", "holes", "range holds", "where P_L > 0", "P_L above it"]
    return f"""## The range of P_L

Holes that are fully assessed by JRA 2017 at k_h 0.3 lose their samples, their water readings, their
SPTs or all below 8 m, and the range from `pl_low` to `pl_high` is compared with their `pl`. Samples
are hidden in holes where they serve at least half the tests. The range aims to hold 80%; a P_L of 0
is easy to hold, so the share among the others is given too.

{table([*header, "mean width", "mean error of `estimated_pl`"], rows)}

In brackets is a baseline that knows the answers: the 10th to 90th percentile, and the median, of
these same holes. The typical water levels, N-values and spreads were set on Fukui, so only the
other archives test them. The typical fines are from Fukui and Chubu together. The range also
carries the unknown fines of tests that never had a sample, which `pl` takes as typical, so it
holds more than 80% where something else is hidden.
"""
