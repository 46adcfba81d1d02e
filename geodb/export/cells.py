"""A ground model's cells and voxels as arrays, for the formats that are not tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from psycopg import sql

from geodb.catalog import Row
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError
from geodb.export.rows import stream
from geodb.export.selection import Filters, select
from geodb.model.holes import CLASSES
from geodb.model.model import LOG_COLUMNS, SHARE_COLUMNS, SITE_COLUMNS
from geodb.text import did_you_mean

_OF_CELLS = ("elevation_m", *SITE_COLUMNS, "nearest_m")
_OF_HAZARD = ("pl", "pl_low", "pl_high", "over_5_pct", "over_15_pct")
OF_VOXELS = ("soil_class", "probability_pct", *SHARE_COLUMNS, *LOG_COLUMNS)
OF_PLAN = (*_OF_CELLS, *_OF_HAZARD)
CLASS_CODES = ", ".join(f"{code} {name}" for code, name in enumerate(CLASSES, 1))
_SCREENING = "Estimated between boreholes by geodb. For screening, not for design."


@dataclass
class Cells:
    """Some cells of a model. Values are NaN where it has none.

    ``plan`` has a value per cell, and ``voxels`` a row per cell and a column per metre of
    ``tops_m``. ``soil_class`` is numbered as in `CLASS_CODES`.
    """

    model: Row
    scenario: str | None
    row: np.ndarray
    column: np.ndarray
    tops_m: np.ndarray
    plan: dict[str, np.ndarray] = field(default_factory=dict)
    voxels: dict[str, np.ndarray] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def points(self, east: float = 0.5, north: float = 0.5) -> np.ndarray:
        """A point in each cell, at these shares of its sides, as geometries on WGS 84."""
        lon = (self.column + east) * self.model["step_lon_deg"]
        lat = (self.row + north) * self.model["step_lat_deg"]
        return shapely.set_srid(shapely.points(lon, lat), 4326)

    def ground_m(self) -> np.ndarray:
        """The level of each cell's ground, which is 0 in a model without levels."""
        if np.isnan(self.plan["elevation_m"]).all():
            self.notes.append("The model has no ground levels, so z is 0 at the surface.")
        return np.nan_to_num(self.plan["elevation_m"]).astype(float)

    @property
    def warnings(self) -> list[str]:
        """What a file must say of itself, besides that it is an estimate."""
        said = ["SYNTHETIC DATA: invented, not for design."] * self.model["is_synthetic"]
        said += ["The model is stale: its holes have changed."] * self.model["is_stale"]
        if weak := [name for name in self.model["weak"] if name in self.plan | self.voxels]:
            said.append(f"No better than one value for the whole region: {', '.join(weak)}.")
        return said

    @property
    def facts(self) -> dict[str, str]:
        """What the file is, as its metadata."""
        facts = {"title": f"Ground model {self.model['model']}"}
        facts["comment"] = " ".join([_SCREENING, *self.warnings])
        facts["built_at"] = self.model["built_at"].isoformat(timespec="seconds")
        if self.scenario and self.plan.keys() & set(_OF_HAZARD):
            facts["scenario"] = self.scenario
        return facts


def chosen_columns(asked: Sequence[str], usual: Sequence[str]) -> list[str]:
    """The columns asked for, which must exist, or else the usual ones."""
    known = (*OF_PLAN, *OF_VOXELS)
    for name in asked:
        if name not in known:
            hint = did_you_mean(name, known, f"Choose from {', '.join(known)}.")
            raise UsageError(f"a model has no column {name!r}. {hint}")
    return list(dict.fromkeys(asked or usual))


class CellReader:
    """Finds the cells at once, so that a writer can refuse too many before it reads values."""

    def __init__(
        self,
        session: Session,
        name: str,
        scenario: str | None,
        filters: Filters,
        depth_m: float | None,
    ) -> None:
        self._session, self._filters = session, filters
        (model,) = session.rows(
            """SELECT m.*, array(SELECT quantity FROM model_check c WHERE c.model = m.model
                   AND NOT has_skill AND NOT is_level_given AND coalesce(scenario = %s, true)
                   ORDER BY score_id) AS weak
               FROM models m WHERE model = %s""",
            [scenario, name],
        )
        tops = np.arange(model["depth_m"])
        if depth_m is not None:
            if not 0 <= depth_m <= model["depth_m"]:
                raise UsageError(f"--at-depth lies from 0 to {model['depth_m']} m in this model.")
            tops = tops[[min(int(depth_m), tops[-1])]]
        self.cells = Cells(model, scenario, np.empty(0), np.empty(0), tops)
        found = list(self._chunks("model_cells", ["grid_row", "grid_column"], sql.SQL("true")))
        if not found:
            raise GeodbError(f"the model {name!r} has no cell there.")
        rows = np.vstack(found).astype(int)
        self._ids, self.cells.row, self.cells.column = rows[np.argsort(rows[:, 0])].T

    def read(self, columns: Sequence[str]) -> Cells:
        """The cells with these columns."""
        cells, tops = self.cells, self.cells.tops_m
        conditions = {
            "model_cells": (_OF_CELLS, sql.SQL("true")),
            "model_liquefaction": (_OF_HAZARD, sql.SQL("scenario = {}").format(cells.scenario)),
            "model_profile": (
                OF_VOXELS,
                sql.SQL("top_m BETWEEN {} AND {}").format(*tops[[0, -1]].tolist()),
            ),
        }
        for view, (held, condition) in conditions.items():
            if names := [name for name in columns if name in held]:
                is_deep = held is OF_VOXELS
                values = np.full(
                    (len(names), len(self._ids), len(tops) if is_deep else 1), np.nan, "f4"
                )
                for chunk in self._chunks(view, names + ["top_m"] * is_deep, condition):
                    metre = chunk[:, -1].astype(int) - tops[0] if is_deep else 0
                    cell = np.searchsorted(self._ids, chunk[:, 0])
                    values[:, cell, metre] = chunk[:, 1 : len(names) + 1].T
                kept = cells.voxels if is_deep else cells.plan
                kept |= zip(names, values if is_deep else values[..., 0], strict=True)
        cells.comments["soil_class"] = f"The likeliest class: {CLASS_CODES}."
        if "pl" in cells.plan and np.isnan(cells.plan["pl"]).all():
            cells.notes.append(
                "The model has no P_L for the scenario; model_liquefaction says why."
            )
        return cells

    def _chunks(
        self, view: str, names: list[str], condition: sql.Composable
    ) -> Iterator[np.ndarray]:
        selection = select(self._session, f"geodb.{view}", self._filters, wants_geometry=False)
        self.cells.comments = selection.comments | self.cells.comments
        code = sql.SQL("array_position({}::text[], soil_class)").format(list(CLASSES))
        outputs = (code if name == "soil_class" else sql.Identifier(name) for name in names)
        statement = sql.SQL(
            "SELECT cell_id, {} FROM ({}) s WHERE cell_id / 1000000 = {} AND model = {} AND {}"
        ).format(
            sql.SQL(", ").join(outputs),
            sql.SQL(selection.statement),
            self.cells.model["model_id"],
            self.cells.model["model"],
            condition,
        )
        with stream(self._session, statement.as_string(self._session.connection)) as result:
            yield from (np.array(chunk, float) for chunk in result.chunks)
