"""How well d_c, k and their spread are estimated from logs, on ground that the fit never saw."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from geodb.analysis import calibration
from geodb.analysis.calibration import VALUES
from geodb.api import Database
from validation import typical_grading
from validation.context import Context, table

ORDER = 35

_DENSE = 5
_ALLOWANCES = {"one value a stratum": 0, "**with its variation**": 1}
_HEADER = ["samples", "within ½ order", "within 1 order", "80% band holds", "median error"]
_PAIRS = """
    SELECT sample_id, project, borehole_id, depth_m, dc_mm,
           row_number() OVER (PARTITION BY borehole_id ORDER BY depth_m, dc_mm) AS position
    FROM grading_pairs"""
_TESTS = """
    SELECT t.borehole_id, h.project, (t.top_m + coalesce(t.base_m, t.top_m)) / 2 AS depth_m, t.k_m_s
    FROM permeability_test t JOIN borehole_header h USING (borehole_id) WHERE t.top_m IS NOT NULL"""
_AT_DEPTHS = """
    SELECT p.* FROM unnest(%s::bigint[], %s::float8[]) WITH ORDINALITY AS a (hole, depth_m, place)
    LEFT JOIN LATERAL (
        SELECT dc_mm, dc_low_mm, dc_high_mm, k_m_s, k_low_m_s, k_high_m_s, estimate_method
        FROM ground_profile WHERE borehole_id = hole AND depth_m >= top_m AND depth_m < base_m
        OFFSET 0) p ON true
    ORDER BY place"""
_COVERED = """
    SELECT sum(thickness_m) FILTER (WHERE k_m_s > 0 AND phi_deg > 0) / sum(thickness_m) AS share
    FROM ground_profile WHERE stratum_id IS NOT NULL AND material IS DISTINCT FROM 'rock'"""
_DENSE_HOLES = f"""
    SELECT borehole_id, project, log_dc_sd, kh_m_s, kv_m_s FROM inhomogeneity
    WHERE sample_count >= {_DENSE} AND k_count > 1 AND estimated_share_pct <= 25
      AND borehole_id IN (SELECT borehole_id FROM grading_pairs)
    ORDER BY 1"""
_SPREADS = """
    SELECT estimated_log_dc_sd AS log_dc_sd, estimated_kh_m_s AS kh_m_s, estimated_kv_m_s AS kv_m_s
    FROM inhomogeneity WHERE borehole_id = ANY (%s) ORDER BY borehole_id"""


@contextmanager
def changed(database: Database, *statements: str) -> Iterator[None]:
    """The database as these statements leave it, until they are rolled back."""
    with database.connection.transaction(force_rollback=True):
        for statement in ("SET LOCAL geodb.loading = on", *statements):
            database.connection.execute(statement)
        yield


def estimated(database: Database, known: pd.DataFrame, column: str = "dc_mm") -> pd.DataFrame:
    """The `calibration.misses` of ground_profile at the holes and depths of known values."""
    found = database.query(_AT_DEPTHS, [known.borehole_id.tolist(), known.depth_m.tolist()])
    found, truth = found.set_axis(known.index), known[column]
    band = (found[column.replace("_", f"_{end}_", 1)] for end in ("low", "high"))
    error, is_held = np.log10(truth / found[column]), truth.between(*band)
    return found.assign(error=error, is_held=is_held).dropna(subset="error")


def unseen(database: Database) -> Iterator[set[str]]:
    """Each fifth of the projects, while the default tables are fitted to the others."""
    found = calibration.samples(database)
    setting = ", ".join(f"{name} = %s" for name in VALUES)
    for hidden in calibration.folds(found.project):
        rows, factors = typical_grading.fit_default(found[~hidden])
        with changed(database):
            cursor = database.connection.cursor()
            cursor.executemany(
                f"UPDATE typical_grading SET {setting} WHERE (material, fines_class) = (%s, %s)",
                [(*row[VALUES], *key) for key, row in rows.iterrows()],
            )
            cursor.executemany(
                "UPDATE grading_clue SET dc_ratio = %s, absent_dc_ratio = %s WHERE name = %s",
                [(factors[it], factors[f"not {it}"], it) for it in typical_grading.CLUES],
            )
            yield set(found.project[hidden])


def _row(name: str, missed: pd.DataFrame | list[pd.DataFrame]) -> list[str]:
    missed = pd.concat(missed) if isinstance(missed, list) else missed
    return _scored(name, len(missed), calibration.scores(missed))


def _scored(name: str, count: int, score: dict[str, float]) -> list[str]:
    shares = (score[f"{it}_pct"] for it in ("within_half_order", "within_order", "in_band"))
    return [name, f"{count:,}", *(f"{it:.0f}%" for it in shares), f"{score['bias_orders']:+z.2f}"]


def _baselines(database: Database) -> list[list[str]]:
    found = calibration.samples(database).assign(clue_ratio=1.0)
    pooled, plain = [], []
    for hidden in calibration.folds(found.project):
        logs = np.log10(found.dc_mm)
        low, middle, high = logs[~hidden].quantile([0.1, 0.5, 0.9])
        pooled.append(
            pd.DataFrame({"error": logs - middle, "is_held": logs.between(low, high)})[hidden]
        )
        plain.append(calibration.misses(found[hidden], typical_grading.fit_table(found[~hidden])))
    return [_row("one median for all soil", pooled), _row("the table, without clues", plain)]


def _fukui(database: Database) -> tuple[list[list[str]], list[str], list[list[str]]]:
    """The rows on d_c, the row on k and the rows on inhomogeneity."""
    pairs, tests, dense = map(database.query, (_PAIRS, _TESTS, _DENSE_HOLES))
    hide = "DELETE FROM sample WHERE id = ANY ('{{{}}}')".format
    names = ("logs", "undescribed", "near", "sieved", "k", *_ALLOWANCES)
    found: dict[str, list[pd.DataFrame]] = {name: [] for name in names}
    for projects in unseen(database):
        own, holes = (it[it.project.isin(projects)] for it in (pairs, dense))
        of_holes = f"borehole_id = ANY ('{set(own.borehole_id.tolist())}')"
        with changed(database, f"DELETE FROM sample WHERE {of_holes}"):
            found["logs"].append(estimated(database, own))
            with changed(database, f"UPDATE stratum SET description = NULL WHERE {of_holes}"):
                found["undescribed"].append(estimated(database, own))
            found["k"].append(estimated(database, tests[tests.project.isin(projects)], "k_m_s"))
            for kind, indexes in _indexes(database, holes).items():
                found[kind].append(indexes)
        for half in (own[own.position % 2 == it] for it in (0, 1)):
            with changed(database, hide(",".join(map(str, half.sample_id)))):
                near = estimated(database, half)
            found["near"].append(near[near.estimate_method == "log and samples of the hole"])
        with changed(
            database, f"UPDATE sample SET d50_mm = NULL, reported_dc_mm = NULL WHERE {of_holes}"
        ):
            sieved = estimated(database, own)
            found["sieved"].append(sieved[sieved.estimate_method == "fines of a sample"])
    logs = pd.concat(found["logs"])
    rows = [
        _row("**the table and its clues**", logs),
        _row("the same, with the descriptions hidden", found["undescribed"]),
    ]
    for kind, name in [("near", "other samples of the hole"), ("sieved", "the sample's fines")]:
        both = pd.concat(found[kind])
        rows += [_row(f"with {name}", both), _row("those, from the log", logs.loc[both.index])]
    spreads = [_spread("Fukui", kind, pd.concat(found[kind]), dense) for kind in _ALLOWANCES]
    return rows, _row("Fukui", found["k"]), spreads


def _indexes(database: Database, holes: pd.DataFrame) -> dict[str, pd.DataFrame]:
    found = {}
    for kind, factor in _ALLOWANCES.items():
        with changed(database, f"UPDATE typical_grading SET log_dc_sd = log_dc_sd * {factor}"):
            found[kind] = database.query(_SPREADS, [holes.borehole_id.tolist()]).set_axis(
                holes.index
            )
    return found


def _spread(name: str, kind: str, found: pd.DataFrame, dense: pd.DataFrame) -> list[str]:
    error = found.log_dc_sd - dense.log_dc_sd
    ratios = [np.log10(found[it] / dense[it]) for it in ("kh_m_s", "kv_m_s")]
    cells = [f"{it.median():+z.2f} ({it.abs().mean():.2f})" for it in (error, *ratios)]
    return [f"{name}, {kind}", str(error.count()), *cells]


def _abroad(name: str, database: Database) -> tuple[list[list[str]], list[list[str]]]:
    pairs, dense = map(database.query, (_PAIRS, _DENSE_HOLES))
    with changed(database, "DELETE FROM sample"):
        missed = estimated(database, pairs)
        spreads = [_spread(name, kind, it, dense) for kind, it in _indexes(database, dense).items()]
    refit = calibration.calibrate(database, None, dry_run=True)
    after = _scored("after `geodb calibrate`", refit.sample_count, refit.errors.iloc[1].to_dict())
    return [_row(f"{name}, untuned", missed), after], spreads


def section(context: Context) -> str:
    """Fukui with a fifth of its projects hidden in turn, then other archives untuned."""
    fukui, chubu = (context.database(f"japan/{name}.zip") for name in ("fukui", "chubu"))
    britain = context.database("ags/great-britain.zip", crs="EPSG:27700")
    rows, permeability, spreads = _fukui(fukui)
    abroad, spreads_abroad = _abroad("Great Britain", britain)
    permeabilities = [permeability, _row("Chubu", estimated(chubu, chubu.query(_TESTS), "k_m_s"))]
    shares = []
    for name, database in {"Fukui": fukui, "Chubu": chubu, "Great Britain": britain}.items():
        with changed(database, "DELETE FROM sample"):
            shares.append(f"{database.rows(_COVERED)[0]['share']:.1%} in {name}")
    return f"""## Estimates from logs

The default tables are fitted again with a fifth of Fukui's projects left out in turn. Those
projects' samples are deleted, and `ground_profile` is read at their depths. The error is log10 of
the sample's d_c over the estimate.

{table(["d_c in Fukui, from", *_HEADER], _baselines(fukui) + rows)}

The five clues were chosen from about twenty on these same projects, so their gain may be a little
less elsewhere. Colour, depth and N each added a point or less, and are not used. Only a grading
that reaches D10 has a d_c, so dirty sand and gravel that were only sieved are under-represented, in
the fit and here. From logs alone, the share of the logged soil with a d_c, k and φ′ is
{", ".join(shares)}.

The British files (Natural Environment Research Council, Open Government Licence v3.0) played no
part in the fit. The second row is again on projects left out.

{table(["d_c in", *_HEADER], abroad)}

Against permeability measured in the holes, from logs alone:

{table(["k in", "tests", *_HEADER[1:]], permeabilities)}

For inhomogeneity, the holes with {_DENSE} or more gradings that stand for three quarters of their
soil are estimated from their logs alone, and compared with their samples' indexes. A cell is the
median of estimated less sampled, and in brackets the mean absolute error; k's are in orders.

{table(["estimate", "holes", "spread of log d_c", "k_h", "k_v"], spreads + spreads_abroad)}

The samples' own indexes run low, as they leave out the rest of the hole and a few samples miss its
extremes. k_h and k_v follow the most extreme layer, so take them as no better than one or two
orders.
"""
