"""Settlement of untested clay, and its range: the oedometer tests of Fukui's holes are hidden."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from geodb.api import Database
from validation.context import Context, table

ORDER = 23

_FOLDS = 5
_LOADS_KPA = (40, 100, 200)
_TESTS = """
SELECT c.oedometer_test_id, c.borehole_id, c.project, l.stratum_id,
       coalesce(c.cc, c.reported_cc) AS cc, coalesce(c.pc_kpa, c.reported_pc_kpa) AS pc_kpa,
       c.cv_m2_s, c.sigma_v_eff_kpa, g.n_value,
       clay_water_content_pct(s.water_content_pct, s.natural_void_ratio, NULL) AS water_pct
FROM consolidation_results c JOIN sample_core s USING (sample_id),
     layer_at(c.borehole_id, c.depth_m) l, settlement_ground(c.borehole_id) g
WHERE g.top_m = l.top_m AND l.stratum_id IS NOT NULL ORDER BY 1"""
_STRATA = """
SELECT hole, load, stratum_id, sum(settlement_m) AS value, sum(low_m) AS low, sum(high_m) AS high,
       sum(normally_consolidated_m) AS normal, bool_and(is_tested) AS is_tested,
       exp(avg(ln(cc))) AS cc, exp(avg(ln(ocr))) AS ocr, exp(avg(ln(cv_m2_s))) AS cv,
       bool_and(cv_basis IN ('derived', 'reported')) AS has_cv
FROM unnest(%s::bigint[]) hole, unnest(%s::float8[]) load, settlement_layers(hole, load)
WHERE stratum_id IS NOT NULL GROUP BY 1, 2, 3"""
_CAUTIOUS = """
SELECT stratum_id, cc_cautious, pc_cautious_kpa, cv_cautious_m2_s
FROM layer_parameters WHERE borehole_id = ANY (%s::bigint[])"""
_NO_WATER = "water_content_pct = NULL, void_ratio = NULL, bulk_density_g_cm3 = NULL"
#: What is left of a hole, and what else is hidden to leave that.
_CLUES = {
    "water content and N": [],
    "liquid limit and N": [f"UPDATE sample SET {_NO_WATER}, dry_density_g_cm3 = NULL"],
    "the log and N": ["UPDATE sample SET liquid_limit_pct = NULL"],
    "the log alone": ["DELETE FROM ground_test"],
}


@contextmanager
def _undone(database: Database) -> Iterator[None]:
    """Changes that refresh nothing, so the stresses stay, and that are taken back."""
    with database.connection.transaction(force_rollback=True):
        database.connection.execute("SET LOCAL geodb.loading = on")
        yield


def _frame(database: Database, query: str, holes: pd.Series, *more: object) -> pd.DataFrame:
    rows = database.connection.execute(query.encode(), [sorted(set(holes.tolist())), *more])
    return pd.DataFrame(rows.fetchall(), columns=[it.name for it in rows.description or ()])


def _strata(database: Database, holes: pd.Series) -> pd.DataFrame:
    frame = _frame(database, _STRATA, holes, list(_LOADS_KPA))
    return frame.set_index(["hole", "load", "stratum_id"])


def _refit(database: Database, tests: pd.DataFrame) -> None:
    """Replace the three correlations by ones of the same form, fitted to these tests."""

    def power(y: str, *xs: str) -> str:
        logs = np.log(tests.assign(blows=tests.n_value + 1)[[y, *xs]].astype(float)).dropna()
        ones = np.ones(len(logs))
        first, *rest = np.linalg.lstsq(np.column_stack([ones, logs[list(xs)]]), logs[y])[0]
        names = {"blows": "(n_value + 1)", "water_pct": "water_content_pct"}
        terms = (f" * {names.get(x, x)} ^ ({b})" for x, b in zip(xs, rest, strict=True))
        return f"{np.exp(first)}{''.join(terms)}"

    stress = "sigma_v_eff_kpa"
    for name, body in {
        "estimated_cc(water_content_pct float8)": power("cc", "water_pct"),
        "estimated_cv_m2_s(water_content_pct float8)": power("cv_m2_s", "water_pct"),
        f"estimated_pc_kpa({stress} float8, n_value float8)": "coalesce("
        f"{power('pc_kpa', stress, 'blows')}, {power('pc_kpa', stress)})",
    }.items():
        statement = f"CREATE OR REPLACE FUNCTION {name} RETURNS float8 RETURN {body}"
        database.connection.execute(statement.encode())


def hidden(database: Database, tests: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each tested stratum without its tests, by correlations fitted to other projects."""
    folds = tests.groupby("project").ngroup() % _FOLDS
    found: dict[str, list[pd.DataFrame]] = {name: [] for name in _CLUES}
    with _undone(database):
        database.connection.execute("DELETE FROM oedometer_test")
        for name, statements in _CLUES.items():
            for statement in statements:
                database.connection.execute(statement.encode())
            for fold in range(_FOLDS):
                _refit(database, tests[folds != fold])
                holes = tests.borehole_id[folds == fold]
                cautious = _frame(database, _CAUTIOUS, holes).set_index("stratum_id").astype(float)
                found[name].append(_strata(database, holes).join(cautious))
    return {name: pd.concat(parts) for name, parts in found.items()}


def by_one_test(database: Database, tests: pd.DataFrame) -> pd.DataFrame:
    """Strata with several tests: by one alone, beside the ``truth`` by the others alone."""
    several = tests[tests.duplicated("stratum_id", keep=False)]
    places, pairs = several.groupby("stratum_id").cumcount(), []
    for place in sorted(set(places)):
        own, sides = several[places == place], []
        for gone in (several[places != place], own):
            with _undone(database):
                ids = gone.oedometer_test_id.tolist()
                database.connection.execute("DELETE FROM oedometer_test WHERE id = ANY (%s)", [ids])
                sides.append(_strata(database, own.borehole_id).query("is_tested"))
        pair = sides[0].assign(truth=sides[1].value).dropna(subset="truth")
        pairs.append(pair[pair.index.isin(own.stratum_id, "stratum_id")])
    return pd.concat(pairs)


def _row(name: str, value: pd.Series, truth: pd.Series, *ends: pd.Series) -> list[object]:
    ratio = value / truth
    sides = [truth.between(*ends), truth > ends[1]] if ends else []
    shares = [f"{it.mean():.0%}" for it in (ratio.between(0.5, 2), *sides)]
    return [name, f"{ratio.median():.2f}", *shares, *[None] * (2 - len(sides))]


def _values(guess: pd.DataFrame, known: pd.DataFrame, tests: pd.DataFrame) -> list[str]:
    """How near each stratum's estimates are, and how often its cautious values are safe."""
    guess, known = (it.xs(_LOADS_KPA[0], level="load").droplevel(0) for it in (guess, known))
    ratios = guess[["cc", "ocr", "cv"]] / known[["cc", "ocr", "cv"]]
    means = tests.groupby("stratum_id")[["cc", "pc_kpa", "cv_m2_s"]].mean()
    shares = [
        ratios.cc.between(0.7, 1.3),
        ratios.ocr.between(1 / 1.5, 1.5),
        ratios.cv[known.has_cv].between(1 / 3, 3),
        (guess.cc_cautious / means.cc).dropna() >= 1,
        (guess.pc_cautious_kpa / means.pc_kpa).dropna() <= 1,
        (guess.cv_cautious_m2_s / means.cv_m2_s).dropna() <= 1,
    ]
    return [f"{it.mean():.0%}" for it in shares]


def section(context: Context) -> str:
    """The correlations and the range against the settlement that the tests give."""
    database = context.database("japan/fukui.zip")
    tests = database.query(_TESTS)
    truth = _strata(database, tests.borehole_id).query("is_tested")
    rows, values, baselines = [], [], []
    for name, found in hidden(database, tests).items():
        guess = found.reindex(truth.index).dropna(subset="value")
        known = truth.loc[guess.index]
        holes, real = (it.groupby(["hole", "load"]).sum() for it in (guess, known))
        rows.append(_row(name, holes.value, real.value, holes.low, holes.high))
        baselines.append(_row(f"baseline: {name}, with an OCR of 1", holes.normal, real.value))
        values.append([name, *_values(guess, known, tests)])
    one = by_one_test(database, tests)
    rows.append(baselines[0])
    rows.append(_row("one test, against the others", one.value, one.truth, one.low, one.high))
    header = ["settlement from", "median ratio", "within 2 times", "in the 80% range", "above it"]
    near = ["Cc within 30%", "OCR within 1.5 times", "cv within 3 times"]
    safe = [f"cautious {name} is safe" for name in ("Cc", "pc", "cv")]
    counts = (it.index.unique(level).size for it, level in [(truth, 2), (truth, 0), (one, 2)])
    strata, hole_count, shared = counts
    return f"""## Settlement

The oedometer tests of {strata} strata in {hole_count} Fukui holes are hidden, and the correlations
are fitted again without the hole's project, in {_FOLDS} folds. The settlement of each hole's tested
strata under {", ".join(map(str, _LOADS_KPA))} kPa is then set against that from the tests:

{table(header, rows)}

{table(["each stratum from", *near, *safe], values)}

The widths of the ranges, the typical water contents and the ratios of Cr, e and w to other values
were set with these holes in view. The last row of the first table is for the {shared} strata that
have several tests, and cannot show an error that the tests share, such as disturbance.
Unit weights stay as measured. Tested clay is softer than clay in general, and all of it is from one
prefecture. Nothing here is checked against the measured settlement of a fill.
"""
