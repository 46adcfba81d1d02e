"""Choosing the samples and tests that a soil figure shows."""

import re
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from psycopg import sql

from geodb.analysis.groups import select_holes
from geodb.analysis.lookup import find_borehole
from geodb.catalog import Row
from geodb.db.session import Session
from geodb.errors import GeodbError
from geodb.lab.grading import whole_curve

MOST_CURVES = 5000
_LISTED = 10

_CHOSEN = """
    (%(hole)s::bigint IS NULL OR x.borehole_id = %(hole)s)
    AND {group}
    AND (%(sample)s::text IS NULL OR x.sample = %(sample)s)
"""
_NAMES = "x.project, x.borehole_id, x.borehole, x.sample, x.top_m, x.is_synthetic"
_CURVES = f"""
    SELECT {_NAMES}, x.soil_group, x.jgs_class, x.uscs_class, g.size_mm, g.passing_pct,
           g.is_hydrometer, g.is_stale, g.d10_mm, g.d10_basis, g.d50_mm, g.d50_basis, g.d60_mm,
           g.d60_basis, g.fines_pct, g.sample_id, x.uc AS sample_uc, x.dc_mm AS sample_dc_mm,
           g.d60_mm / g.d10_mm AS uc, dc_mm(g.d50_mm, g.d60_mm / g.d10_mm) AS dc_mm
    FROM grading g JOIN sample_properties x USING (sample_id)
    WHERE {_CHOSEN} AND cardinality(g.size_mm) > 0
    ORDER BY x.is_synthetic, x.borehole_id, x.top_m, g.sample_id, g.id LIMIT {MOST_CURVES + 1}
"""
_LIMITS = f"""
    SELECT {_NAMES}, x.soil_group, x.liquid_limit_pct, x.plasticity_index
    FROM sample_properties x
    WHERE {_CHOSEN} AND x.liquid_limit_pct IS NOT NULL AND x.plasticity_index > 0
    ORDER BY x.borehole_id, x.top_m, x.sample_id
"""
_TESTS = f"""
    SELECT {_NAMES}, x.oedometer_test_id, x.reported_cc, x.reported_pc_kpa
    FROM consolidation_results x
    WHERE {_CHOSEN} AND (%(test)s::bigint IS NULL OR x.oedometer_test_id = %(test)s)
        AND EXISTS (SELECT FROM oedometer_step s WHERE s.oedometer_test_id = x.oedometer_test_id
                    AND s.void_ratio IS NOT NULL AND s.pressure_kpa >= 0.01)
    ORDER BY x.borehole_id, x.top_m, x.oedometer_test_id
"""


@dataclass(frozen=True)
class Choice:
    """A borehole (its name, its id or ``id:123``), a project and a sample's name; each optional."""

    borehole: str | int | None = None
    project: str | None = None
    sample: str | None = None

    def rows(self, session: Session, query: str, what: str, **more: Any) -> list[Row]:
        """The chosen rows of a query. Invented holes are shown only when no real one is chosen."""
        hole, group = None, select_holes(session, project=self.project)
        chosen = sql.SQL(query).format(group=group.holds_borehole())
        if self.borehole is not None:
            hole = find_borehole(session, self.borehole, self.project)
        values = {"hole": hole, "sample": self.sample, **more}
        rows = session.rows(chosen, values)
        if not rows:
            others = session.rows(chosen, values | {"sample": None}) if self.sample else []
            names = list(dict.fromkeys(repr(row["sample"]) for row in others if row["sample"]))
            cure = f" These samples have one: {', '.join(names[:_LISTED])}." if names else ""
            raise GeodbError(f"there is no {what}{self._place()}.{cure}")
        return [row for row in rows if not row["is_synthetic"]] or rows

    def _place(self) -> str:
        parts = {"sample": self.sample, "borehole": self.borehole, "project": self.project}
        named = [f"the {kind} {name!r}" for kind, name in parts.items() if name is not None]
        return " in " + (" of ".join(named) or "the database")


def grading_curves(session: Session, choice: Choice) -> list[Row]:
    """The chosen grading curves, each with the values fitted to it."""
    curves = choice.rows(session, _CURVES, "grading curve")
    if len(curves) > MOST_CURVES:
        raise GeodbError(
            f"more than {MOST_CURVES:,} grading curves would hide one another. "
            "Name a borehole, or give --project."
        )
    samples = (list(parts) for _, parts in groupby(curves, lambda curve: curve["sample_id"]))
    return [curve for parts in samples for curve in _joined(parts)]


def _joined(parts: list[Row]) -> list[Row]:
    whole, first = whole_curve(parts), parts[0]
    if whole is None:
        return parts
    fitted = {name: whole.get(name) for name in first if re.match(r"d\d\d_|fines", name)}
    return [first | fitted | whole | {"uc": first["sample_uc"], "dc_mm": first["sample_dc_mm"]}]


def plastic_samples(session: Session, choice: Choice) -> list[Row]:
    """The chosen samples that have a place on the plasticity chart."""
    return choice.rows(session, _LIMITS, "pair of liquid and plastic limits")


def oedometer_test(session: Session, choice: Choice, test_id: int | None) -> tuple[Row, list[Row]]:
    """The one chosen oedometer test and its steps."""
    what = "oedometer curve" + ("" if test_id is None else f" with the id {test_id}")
    tests = choice.rows(session, _TESTS, what, test=test_id)
    if len(tests) > 1:
        lines = [
            f"  --test {test['oedometer_test_id']}  {test['borehole']} {test['sample'] or ''}"
            + ("" if test["top_m"] is None else f" at {test['top_m']:g} m")
            for test in tests[:_LISTED]
        ]
        if len(tests) > _LISTED:
            lines.append(f"  and {len(tests) - _LISTED:,} more in the view consolidation_results")
        raise GeodbError(f"{len(tests):,} oedometer curves match. Choose one:\n" + "\n".join(lines))
    steps = session.rows(
        "SELECT step, pressure_kpa, void_ratio FROM oedometer_step"
        " WHERE oedometer_test_id = %s ORDER BY step, id",
        [tests[0]["oedometer_test_id"]],
    )
    return tests[0], steps


def subject(rows: list[Row]) -> str:
    """What the rows have in common, for a title: their hole, their project, or how many holes."""
    holes = {row["borehole_id"] for row in rows}
    if len(holes) == 1:
        return f"{rows[0]['borehole']}, {rows[0]['project']}"
    if len({row["project"] for row in rows}) == 1:
        return str(rows[0]["project"])
    return f"{len(holes):,} boreholes"
