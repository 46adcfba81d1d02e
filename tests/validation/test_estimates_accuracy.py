"""The built-in estimates are those that their script fits, and they hold on unseen projects."""

import pandas as pd
import pytest

from geodb.analysis import calibration
from validation import typical_grading


@pytest.fixture(scope="module")
def found(fukui):
    return calibration.samples(fukui)


def test_the_default_table_is_the_fit_to_fukui(fukui, found):
    shipped = calibration.default_table(fukui)
    fitted = typical_grading.fit_default(found)[0].loc[shipped.index, shipped.columns]
    is_current = shipped.to_numpy() == pytest.approx(fitted.to_numpy(), rel=0.1)
    assert is_current, "run: python -m validation.typical_grading PATH/fukui.zip"


def test_the_targets_are_met_on_projects_left_out(found):
    missed = []
    for hidden in calibration.folds(found.project):
        table, factors = typical_grading.fit_default(found[~hidden])
        missed.append(calibration.misses(typical_grading.with_clues(found[hidden], factors), table))
    scores = calibration.scores(pd.concat(missed))
    assert scores["within_half_order_pct"] >= 72
    assert 74 <= scores["in_band_pct"] <= 88
