"""Fit the built-in estimates of d_c to the Fukui archive, and write them as SQL.

    python -m validation.typical_grading PATH/fukui.zip

The logs and gradings are Fukui Prefecture's open data, via GeoFUKUI/jiban-opendata (MIT).
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from geodb.analysis import calibration
from geodb.analysis.calibration import KEY, VALUES
from geodb.api import Database
from validation.context import temporary_context

SEED_FILE = Path(__file__).parent.parent / "geodb" / "sql" / "40_typical_grading.sql"
#: Name: soil, whether only the soil name is searched, and the pattern. The factors are fitted to
#: the Japanese words; the English and Korean ones are their translations.
CLUES = {
    "sandy": ("fine", True, r"砂質|모래질|사질|(?<!slightly )\msandy"),
    "medium or coarse sand": (
        "sand",
        False,
        r"[中粗]粒?砂|중사|조사층|[중조]립|\m(medium|coarse)( grained)? sand",
    ),
    "very fine or mainly fine sand": (
        "sand",
        False,
        r"微細|細砂(を?主|$)|세립 ?모래|\mfine( grained)? sand",
    ),
    "rounded gravel": ("gravel", False, "円|원마|rounded"),
    "weathered": ("coarse", False, r"風化|くさり|クサリ|풍화|weathered|decomposed"),
}
_PULL_TO_ZERO = 4
_SEEDS = """\
-- The built-in estimates of d_c. Written by `python -m validation.typical_grading`, from Fukui
-- Prefecture's open data, via GeoFUKUI/jiban-opendata (MIT). To change them, edit the tables.

CALL pg_temp.seed('typical_grading', $$material || ':' || fines_class$$,
    'material, fines_class, {names},
     sample_count, source', $$
SELECT *, 'Fitted to samples from Fukui, Japan. Other regions may differ.'
FROM (VALUES
{rows}) AS t
$$);

CALL pg_temp.seed('grading_clue', 'name',
    'name, soil, is_name_only, pattern, dc_ratio, absent_dc_ratio', $$VALUES
{clues}
$$);
"""


def fit_clues(found: pd.DataFrame) -> pd.Series:
    """The factor of each clue and of its absence, by a robust ridge regression of log d_c.

    The two average out, so that the table itself suits a log that has no descriptions.
    """
    has, lacks = (
        pd.DataFrame({name: [word + name in clues for clues in found.clues] for name in CLUES})
        for word in ("", "not ")
    )
    share = (has.sum() / (has.sum() + lacks.sum())).where(lacks.any(), 0)
    soils = pd.get_dummies(found.material + found.fines_class)
    design = np.c_[soils, has * (1 - share) - lacks * share].astype(float)
    logs = np.log10(found.dc_mm.to_numpy())
    ridge = np.diag([0] * soils.shape[1] + [_PULL_TO_ZERO] * len(CLUES))
    weights = np.ones(len(logs))
    for _ in range(10):
        weighed = design.T * weights
        effects = np.linalg.solve(weighed @ design + ridge, weighed @ logs)
        weights = 1 / np.maximum(1, abs(logs - design @ effects) / 0.25)
    effects = effects[-len(CLUES) :]
    return 10 ** pd.concat([effects * (1 - share), (-effects * share).add_prefix("not ")])


def with_clues(found: pd.DataFrame, factors: pd.Series) -> pd.DataFrame:
    """The samples, with the ``clue_ratio`` that these factors give them."""
    ratios = factors.to_dict()
    return found.assign(clue_ratio=[np.prod([ratios[n] for n in it]) for it in found.clues])


def fit_table(found: pd.DataFrame) -> pd.DataFrame:
    """Every row of the table. Each leans a little on the wider kind of soil that it belongs to."""
    vague = pd.Series([0.01, 0.1, 10, 2, 0.6, 0.4], VALUES)
    plain = found.assign(clue_ratio=1.0)

    def row(own: pd.DataFrame, wider: pd.Series, weight: float = 2) -> pd.Series:
        return pd.Series(calibration.fit_row(own, wider, weight))

    soil = row(plain, vague)
    fine = row(found[found.material.isin(["silt", "clay", "organic"])], soil, 0.1)
    rows = {}
    for material in ("gravel", "sand"):
        own = found[found.material == material]
        rows[material, "any"] = row(plain[plain.material == material], soil)
        for name in ("clean", "some fines", "much fines"):
            rows[material, name] = row(own[own.fines_class == name], rows[material, "any"])
    for material in ("silt", "clay", "organic"):
        rows[material, "any"] = row(found[found.material == material], fine)
    # A fill that names no material may be any fill, and a volcanic soil any soil.
    rows["fill", "any"] = row(plain[plain.soil_group == "fill"], soil)
    rows["volcanic", "any"] = row(plain[plain.soil_group == "volcanic"], soil)
    return pd.DataFrame(rows).T.rename_axis(KEY)


def fit_default(found: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """The table and the clues' factors."""
    factors = fit_clues(found)
    return fit_table(with_clues(found, factors)), factors


def write_seeds(database: Database) -> None:
    """Fit the samples of this database, whose clues it replaces, and rewrite `SEED_FILE`."""
    database.execute("DELETE FROM grading_clue")
    for name, clue in CLUES.items():
        database.execute(
            "INSERT INTO grading_clue (name, soil, is_name_only, pattern, dc_ratio,"
            " absent_dc_ratio) VALUES (%s, %s, %s, %s, 1, %s)",
            [name, *clue, None if clue[1] else 1],
        )
    table, factors = fit_default(calibration.samples(database))
    rows = [
        f"    ('{material}', '{fines}', {', '.join(f'{value:.3g}' for value in row[VALUES])}, "
        f"{row.sample_count:.0f})"
        for (material, fines), row in table.iterrows()
    ]
    clues = [
        f"    ('{name}', '{soil}', {str(is_name_only).lower()}, '{pattern}', "
        f"{factors[name]:.2g}, {'NULL' if is_name_only else format(factors['not ' + name], '.2g')})"
        for name, (soil, is_name_only, pattern) in CLUES.items()
    ]
    text = _SEEDS.format(names=", ".join(VALUES), rows=",\n".join(rows), clues=",\n".join(clues))
    SEED_FILE.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    archive = Path(sys.argv[1]).resolve()
    with temporary_context(archive.parent) as context:
        write_seeds(context.database(archive))
