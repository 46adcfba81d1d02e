"""Estimated permeability against the measurements of TopIntegraal."""

from pathlib import Path

import pandas as pd

from geodb.api import Database
from validation.context import Context, table
from validation.strength import archives

ORDER = 30

_SOILS = {"Z": "sand", "L": "loam", "K": "clay", "V": "peat", "G": "gravel"}
_FORMULAS = ("fukuda", "creager", "hazen", "taylor")
_PAIRS = """
    SELECT c.source, dc_band(s.dc_mm) AS band, c.residual, k_formula_error(s.dc_mm) AS error
    FROM calibration_pairs c JOIN sample_core s USING (sample_id)
    WHERE c.quantity = 'k' AND c.formula = 'fukuda'"""
_BANDS = ("fine", "transitional", "coarse")


def residuals(database: Database, shared: Path, folder: Path, step: int = 1) -> pd.DataFrame:
    """Load every ``step``-th sample as tables; return its soil and each formula's residual."""
    source = pd.read_csv(shared / "lab" / "topintegraal.csv").iloc[::step]
    bins = source.filter(regex=r"^F\d")
    sizes = [float(name.split("-")[1].replace("_", ".")) / 1000 for name in bins]
    passing = 100 * bins.cumsum(axis=1).div(bins.sum(axis=1), axis=0)
    keys = pd.DataFrame({"borehole": source.index.map("T{}".format), "sample": "1"}, source.index)
    tables = {
        "samples": keys.assign(void_ratio=0.6),
        "permeability": keys.assign(k_m_s=source["Kf"] / 86400),
        "gradings": keys.join(passing.set_axis(sizes, axis=1).round(6).clip(upper=100)).melt(
            list(keys), var_name="size_mm", value_name="passing_pct"
        ),
    }
    for name, frame in tables.items():
        frame.to_csv(folder / f"{name}.csv", index=False)
    database.load(*(folder / f"{name}.csv" for name in tables), project="TopIntegraal")
    pairs = database.query("SELECT borehole, formula, residual FROM calibration_pairs")
    found = pairs.pivot(index="borehole", columns="formula", values="residual")
    soil = source["litho_measured"].map(_SOILS).fillna("other")
    return keys.assign(soil=soil).join(found, on="borehole")


def _score(residuals: pd.Series) -> str:
    return f"{(residuals.abs() <= 1).mean():.0%} ({residuals.mean():+z.1f})"


def _bands(dutch: Database, sites: set[Database]) -> str:
    """The 80% error of Fukuda's formula by kind of test and band of d_c."""
    parts = [dutch.query(_PAIRS).assign(source="TopIntegraal"), *(it.query(_PAIRS) for it in sites)]
    pairs = pd.concat(parts)

    def cell(tests: pd.DataFrame) -> str | None:
        size = tests.residual.abs()
        held = (size <= tests.error).mean()
        found = f"{size.quantile(0.8):.1f} ({tests.residual.mean():+z.1f})"
        return f"{len(tests):,}: {found}, {held:.0%}" if len(tests) >= 5 else None

    groups = [*pairs.groupby("source"), ("all", pairs)]
    rows = [(name, *(cell(it[it.band == band]) for band in _BANDS)) for name, it in groups]
    rows.append(("`k_formula_error`", *pairs.groupby("band").error.max()[list(_BANDS)]))
    return table(["test", *(f"{band} d_c" for band in _BANDS)], rows)


def section(context: Context) -> str:
    """The share within one order, and the bias, by soil and formula."""
    dutch = context.database()
    found = residuals(dutch, context.shared, context.scratch)
    groups = [("all", found), *sorted(found.groupby("soil"), key=lambda group: -len(group[1]))]
    rows = [
        (soil, f"{len(group):,}", *(_score(group[name]) for name in _FORMULAS))
        for soil, group in groups
        if len(group) >= 10
    ]
    return f"""## Permeability from grading

TopIntegraal (TNO; de Rijk and others 2024, doi:10.1007/s00477-024-02861-6) pairs Dutch gradings
with a measured permeability. They are loaded as tables with a void ratio of 0.6 throughout. Each
cell is the share of samples within one order of magnitude, and in brackets the mean of log measured
less log estimated, which is positive when the formula is too low.

{table(["soil", "samples", *(name.title() for name in _FORMULAS)], rows)}

Grading predicts the permeability of sand. In clay, where fabric and fissures govern, every formula
is a rough guide at best: measure k there, and see `calibration_summary` for your own ground. The
set has next to no gravel, so it does not test the formulas there.

With the tests in the Fukui, British, Northern Irish and Hong Kong files, Fukuda's formula fares as
below. A cell is the number of tests, the 80% error in orders, the bias, and the share that the band
of `ground_profile` holds. That band is the error of all the tests, rounded up to half an order.

{_bands(dutch, set(archives(context).values()))}

The band holds for the Dutch samples, which mostly set it, and for the oedometer. It does not hold
for a test in a hole, which measures a length of ground, or for the site laboratories' coarse
samples. Do not design dewatering or a cut-off on an estimate.
"""
