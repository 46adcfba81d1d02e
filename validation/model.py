"""How well a regional model foretells holes that were deleted before it was built."""

import numpy as np
import pandas as pd

from geodb.api import Database
from geodb.model.grid import Grid
from validation.context import Context, table

ORDER = 76

_ARCHIVES = ("fukui", "chubu")
_HOLES = "SELECT id, lon, lat FROM borehole WHERE lon IS NOT NULL ORDER BY lon, lat"
_CLASSES = """
    SELECT h.borehole_id, ST_X(geom) AS lon, ST_Y(geom) AS lat, metre + 0.5::float8 AS depth_m,
           elevation_m, soil_class(material) AS logged
    FROM borehole_header h JOIN ground_layer l USING (borehole_id), generate_series(0, 29) metre
    WHERE metre + 0.5 >= top_m AND metre + 0.5 < base_m AND soil_class(material) IS NOT NULL"""
_TESTS = """
    SELECT h.borehole_id, ST_X(geom) AS lon, ST_Y(geom) AS lat, depth_m, elevation_m,
           least(n_value, 50) AS logged
    FROM borehole_header h JOIN ground_test USING (borehole_id)
    WHERE depth_m < 30 AND n_value IS NOT NULL"""
_PL = """
    SELECT borehole_id, ST_X(geom) AS lon, ST_Y(geom) AS lat, (pl > 5)::int AS logged
    FROM liquefaction_summary WHERE status = 'assessed' AND scenario = 'default'"""
_MAPPED = """
    SELECT (SELECT over_5_pct / 100 FROM model_liquefaction
            WHERE model = 'blind' AND scenario = 'default'
              AND ST_Intersects(geom, ST_Point(lon, lat, 4326)) LIMIT 1)
    FROM unnest(%s::float8[], %s::float8[]) AS p (lon, lat)"""


def section(context: Context) -> str:
    """The section on the regional model."""
    blind, own = {}, []
    for archive in _ARCHIVES:
        database = context.database(f"japan/{archive}.zip")
        blind[archive] = figures(*hidden_trials(database))
        database.build_model("check", cell_size_m=2000)
        scores = database.check_model("check").query("not is_level_given and quantity != 'pl'")
        database.remove_model("check")
        own += [
            [
                f"{archive}: `{row.quantity}`, {row.measure}",
                *(f"{it:.3g}" for it in (row.model_error, row.inverse_distance_error)),
                f"{row.constant_error:.3g}",
                f"{row.stated_pct:.0f}%, {row.observed_pct:.0f}%",
            ]
            for row in scores.itertuples()
        ]
    return (
        "## The regional model\n\n"
        "A fifth of the 500 m blocks is deleted, `geodb model build` is run with no option, and "
        "`geodb model predict` is asked about the deleted holes to 30 m: the class in the middle "
        "of each metre, and N at each SPT. That is repeated for each fifth. P_L is read from the "
        "cell of each fully assessed hole.\n\n"
        + table(["", *blind], pd.DataFrame(blind).reset_index().to_numpy().tolist())
        + "\n\n`geodb model check` of the whole archives, without the ground level. The last "
        "column gives the stated probability, or 80% for a band, and how often it held.\n\n"
        + table(["Quantity", "Model", "Inverse distance", "Constant", "Stated, observed"], own)
    )


def hidden_trials(database: Database, seed: int = 1) -> list[pd.DataFrame]:
    """What was logged and what was foretold: of the class, of N, and of P_L over 5."""
    holes = database.query(_HOLES)
    lon, lat = holes["lon"].to_numpy(), holes["lat"].to_numpy()
    # Shifted, so that these are not the blocks of the model's own check.
    block = np.unique(Grid.of(500, lat).keys(lon + 0.002, lat + 0.002), return_inverse=True)[1]
    fold = (np.random.default_rng(seed).permutation(block.max() + 1) % 5)[block]
    logs = [database.query(query) for query in (_CLASSES, _TESTS, _PL)]
    trials: list[list[pd.DataFrame]] = [[], [], []]
    for number in range(5):
        hidden = holes["id"][fold == number].tolist()
        *points, pl = (log[log["borehole_id"].isin(hidden)] for log in logs)
        with database.connection.transaction(force_rollback=True):
            database.execute("DELETE FROM borehole WHERE id = ANY (%s)", [hidden])
            database.build_model("blind")
            for found, asked in zip(trials, points, strict=False):
                found += [
                    database.predict("blind", asked).assign(has_level=True),
                    database.predict("blind", asked.assign(elevation_m=None)).assign(
                        has_level=False
                    ),
                ]
            mapped = database.query(_MAPPED, [pl["lon"].tolist(), pl["lat"].tolist()])
        rate = logs[2]["logged"].drop(pl.index).mean()
        trials[2].append(pl.assign(stated=mapped.to_numpy(float)[:, 0], rate=rate))
    return [pd.concat(found) for found in trials]


def figures(classes: pd.DataFrame, tests: pd.DataFrame, pl: pd.DataFrame) -> dict[str, str]:
    """The results in words."""
    rows = {"Points answered": f"{classes['reason'].isna().mean():.1%}"}
    for has_level, words in ((True, "given the ground level"), (False, "without it")):
        soil, n = (
            it[it["reason"].isna() & (it["has_level"] == has_level)] for it in (classes, tests)
        )
        right, stated = (
            (soil["soil_class"] == soil["logged"]).mean(),
            soil["probability_pct"].mean(),
        )
        rows[f"Class right, {words}"] = f"{right:.1%} (stated {stated:.1f}%)"
        error, holds = (
            (n["n_value"] - n["logged"]).abs(),
            n["logged"].between(n["n_low"], n["n_high"]),
        )
        rows[f"Mean error of N, {words}"] = f"{error.mean():.1f} ({holds.mean():.0%} in the band)"
    pl = pl.dropna()
    model, rate = (((pl[column] - pl["logged"]) ** 2).mean() for column in ("stated", "rate"))
    return rows | {"Brier score of P_L over 5": f"{model:.3f} (regional rate {rate:.3f})"}
