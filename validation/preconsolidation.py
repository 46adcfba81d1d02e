"""The constructions of the yield stress, and the rule that chooses among them."""

import numpy as np
import pandas as pd

from geodb.api import Database
from geodb.lab.oedometer import CONSTRUCTIONS
from validation.context import Context, table

ORDER = 22

_NAMES = ("JIS A 1217", "Casagrande", "Pacheco Silva", "log f (pc\\*)")
_GENTLE_CC = 0.4


def sheets(database: Database) -> pd.DataFrame:
    """The tests that have steps and the laboratory's own pc."""
    return database.query(
        f"SELECT project, cc, pc_kpa, pc_low_kpa, pc_high_kpa, {', '.join(CONSTRUCTIONS)},"
        " reported_pc_kpa FROM consolidation_results WHERE step_count > 0 AND reported_pc_kpa > 0"
    )


def candidates(tests: pd.DataFrame) -> pd.DataFrame:
    """Each construction, and each simple way to join some of them, alone and capping JIS."""
    found = tests[list(CONSTRUCTIONS)]
    rules = {}
    for mask in range(1, 2 ** len(CONSTRUCTIONS)):
        part = found.loc[:, [bool(mask >> i & 1) for i in range(len(CONSTRUCTIONS))]]
        joined = {"median": part.median(axis=1), "least": part.min(axis=1)}
        joined["mean"] = np.exp(np.log(part).mean(axis=1))
        for how, values in joined.items():
            rules[how, mask, 0.0] = values
            for slack in (1, 1.05, 1.1):
                is_kept = found.pc_jis_kpa <= slack * values
                rules[how, mask, slack] = found.pc_jis_kpa.where(is_kept, values)
    return pd.DataFrame(rules)


def left_out(tests: pd.DataFrame) -> pd.Series:
    """Each test's pc by the candidate that does best on the other projects."""
    rules = candidates(tests)
    ratios = rules.div(tests.reported_pc_kpa, axis=0)
    # Among rules with as many hits, the one with the smallest errors.
    merit = ((ratios - 1).abs() <= 0.2) - np.log(ratios).abs().fillna(1) / len(tests)
    chosen = [
        rules.loc[own.index, merit.drop(own.index).sum().idxmax()]
        for _, own in tests.groupby("project")
    ]
    return pd.concat(chosen).reindex(tests.index)


def _row(name: str, values: pd.Series, tests: pd.DataFrame) -> list[object]:
    ratio = values / tests.reported_pc_kpa
    is_near = (ratio - 1).abs() <= 0.2
    shares = (f"{part.mean():.0%}" for part in (is_near, is_near[tests.cc < _GENTLE_CC]))
    return [name, *shares, (ratio > 1.2).sum(), (ratio < 0.8).sum(), f"{ratio.median():.2f}"]


def section(context: Context) -> str:
    """Each construction and the rule against the Fukui laboratories, and the British tests."""
    tests = sheets(context.database("japan/fukui.zip"))
    rows = [_row(name, tests[it], tests) for name, it in zip(_NAMES, CONSTRUCTIONS, strict=True)]
    rows.append(_row("**`pc_kpa`**", tests.pc_kpa, tests))
    rows.append(_row("the best rule of the other projects", left_out(tests), tests))
    header = ["pc by", "within 20%", f"of those with Cc < {_GENTLE_CC}", "too high", "too low"]
    spread = (tests.pc_high_kpa / tests.pc_low_kpa).quantile([0.5, 0.9]).tolist()
    [british] = context.database("ags/great-britain.zip", crs="EPSG:27700").rows(
        "SELECT count(*) AS tests, count(pc_jis_kpa) AS jis, count(pc_kpa) AS found"
        " FROM consolidation_results WHERE step_count > 0"
    )
    return f"""## Yield stress

On the {len(tests)} Fukui sheets, of {tests.project.nunique()} projects, against their own pc:

{table([*header, "median ratio"], rows)}

The rule of `pc_kpa` was chosen with these sheets in view. The last row is the blind figure: each
project in turn is left out, and gets the best on the others of {candidates(tests).shape[1]} ways to
join the constructions. Curves with a low Cc bend gently, and are where every construction is
weakest. The highest construction is {spread[0]:.2f} times the lowest on the median sheet, and over
{spread[1]:.2f} times on one in ten. Agreement with a laboratory is not agreement with the ground:
these laboratories draw such constructions too.

Of {british["tests"]} British tests, mostly of three to five steps on stiff clay, JIS A 1217 gives a
pc for {british["jis"]}, and the rule for {british["found"]}. The others hardly bend, and have a
reason instead. None has a laboratory's pc to check ours against.
"""
