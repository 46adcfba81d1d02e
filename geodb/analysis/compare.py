"""Comparing the ground of regions or projects, after Fukuda (1998, §5.5)."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd
from psycopg import sql

from geodb.analysis.groups import Group, find_group
from geodb.analysis.ranges import checked_load
from geodb.analysis.resampling import median_estimate, share_estimate
from geodb.catalog.constants import USUAL_LOAD_KPA
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError

#: A sample is paired with the nearest SPT that is at most this far from its middle.
PAIRING_M = 0.5

_IS_FINE = sql.SQL(
    "CASE WHEN is_fine_soil(x.soil_group) OR x.soil_group IN ('sand', 'gravel')"
    " THEN is_fine_soil(x.soil_group) END"
)
_HOLES = """
SELECT x.borehole_id, x.is_synthetic, x.is_approximate, coalesce(p.credit, p.name) AS credit
FROM borehole_header x JOIN project p ON p.name = x.project WHERE {holes}
"""
_SAMPLES = """
SELECT x.sample_id, x.borehole_id, x.depth_m, x.dc_mm, x.dc_basis, x.k_m_s, x.phi_deg, x.uc,
       x.liquid_limit_pct, x.plasticity_index, x.activity,
       x.clay_pct, x.k_basis, x.phi_basis, x.is_k_out_of_range, x.is_phi_out_of_range,
       x.is_implausible,
       coalesce(x.fines_pct >= 50, x.d50_mm <= 0.075, {is_fine}) AS is_fine
FROM sample_properties x WHERE {samples}
"""
_SPTS = """
SELECT x.borehole_id, x.depth_m, x.n_value, x.n_basis, osaki_phi_deg(x.n_value) AS n_phi_deg
FROM spt_profile x WHERE x.n_value IS NOT NULL AND {depths}
"""
_STRATA = """
SELECT x.borehole_id, x.top_m, x.base_m, {is_fine} AS is_fine
FROM strata x WHERE x.base_m > x.top_m AND {holes}
"""
_OEDOMETERS = """
SELECT x.oedometer_test_id, x.sample_id, x.borehole_id, coalesce(x.cc, x.reported_cc) AS cc,
       CASE WHEN x.cc IS NULL THEN 'reported' END AS cc_basis, x.cc_star, x.cv_m2_s, x.cv_basis,
       x.is_stale
FROM consolidation_results x WHERE {samples}
"""
# One known criterion can rule a sample out but not in, so counting it would lower the share.
_CRITERIA = """
SELECT x.sample_id,
       100.0 * x.has_sand_in_range::int * x.has_plasticity_in_range::int AS intermediate_soil_pct,
       100.0 * x.has_sand_in_range::int AS intermediate_by_sand_pct,
       100.0 * x.has_plasticity_in_range::int AS intermediate_by_plasticity_pct,
       100.0 * x.has_k_in_range::int AS intermediate_by_k_pct, x.k_basis AS criterion_k_basis,
       100.0 * x.has_cv_in_range::int AS intermediate_by_cv_pct
FROM intermediate_soil x WHERE {samples}
"""
_STEPS = """
SELECT x.oedometer_test_id, x.borehole_id, x.k_m_s,
       coalesce(x.mean_void_ratio, x.void_ratio) AS void_ratio
FROM consolidation_steps x
WHERE x.stage = 'loading' AND x.k_m_s > 0 AND x.void_ratio IS NOT NULL AND {holes}
"""
_PERMEABILITIES = """
SELECT x.borehole_id, x.sample_id, x.depth_m, x.k_m_s AS measured_k_m_s
FROM (SELECT borehole_id, sample_id, (top_m + coalesce(base_m, top_m)) / 2 AS depth_m, k_m_s
      FROM permeability_test) x
WHERE CASE WHEN x.sample_id IS NULL THEN {depths} ELSE {samples} END
"""
# Read at the middle of each metre, so that a median weighs the ground by its thickness.
_METRES = """
SELECT x.borehole_id, x.depth_m, x.dc_mm AS estimated_dc_mm, x.k_m_s AS estimated_k_m_s,
       x.phi_deg AS estimated_phi_deg, x.dc_basis, x.k_basis, x.phi_basis, {is_fine} AS is_fine
FROM (SELECT borehole_id, metre + 0.5::float8 AS depth_m, material AS soil_group, dc_mm, k_m_s,
             phi_deg, dc_basis, k_basis, phi_basis
      FROM ground_profile x,
           generate_series(ceil(top_m - 0.5)::int, ceil(base_m - 0.5)::int - 1) AS metre
      WHERE {estimates} AND {holes}
        AND dc_mm > 0 AND stratum_id IS NOT NULL AND NOT is_implausible) x
WHERE {depths}
"""
# A sample needs no depth for this: it stands for 10 m of normally consolidated clay under 50 kPa,
# which drains both ways.
_LAYERS = """
SELECT x.sample_id,
       10 * compression_strain(50, {load}, 1, coalesce(t.cc, estimated_cc(w.pct)), 0, coalesce(
           t.void_ratio, x.natural_void_ratio, clay_void_ratio(w.pct))) AS layer_settlement_m,
       (SELECT consolidation_years(0.9, ARRAY[1], ARRAY[5 ^ 2 / (365.25 * 86400)]))
           / coalesce(t.cv_m2_s, estimated_cv_m2_s(w.pct)) AS layer_t90_years,
       CASE WHEN t.cc IS NULL THEN 'estimated' END AS layer_cc_basis,
       CASE WHEN t.cv_m2_s IS NULL THEN 'estimated' END AS layer_cv_basis
FROM sample_core x
LEFT JOIN (SELECT sample_id, avg(coalesce(cc, reported_cc)) AS cc, avg(cv_m2_s) AS cv_m2_s,
                  avg(initial_void_ratio) AS void_ratio
           FROM consolidation_results x WHERE {samples} AND NOT is_stale GROUP BY 1) t
    USING (sample_id),
     clay_water_content_pct(water_content_pct, natural_void_ratio, liquid_limit_pct) AS w (pct)
WHERE coalesce(x.is_fine, t.cc > 0 OR x.liquid_limit_pct > 0) AND {samples}
"""
_CLAYS = """
SELECT x.borehole_id, s.settlement_m, s.t90_years, s.settlement_basis, s.is_lower_bound,
       true AS is_fine
FROM borehole_header x, settlement(x.borehole_id, {load}) s
WHERE {is_whole} AND {holes} AND s.clay_thickness_m > 0
  AND ({estimates} OR s.settlement_basis <> 'estimated')
"""


@dataclass(frozen=True)
class Observations:
    """Frames that all have ``borehole_id``; all but ``holes`` have ``soil``."""

    holes: pd.DataFrame
    samples: pd.DataFrame
    spts: pd.DataFrame
    oedometers: pd.DataFrame
    steps: pd.DataFrame
    permeabilities: pd.DataFrame
    metres: pd.DataFrame
    clays: pd.DataFrame

    def only(self, is_synthetic: bool) -> "Observations":
        """The rows of the real holes, or of the synthetic ones."""
        ids = self.holes.borehole_id[self.holes.is_synthetic == is_synthetic]
        frames = (getattr(self, item.name) for item in fields(self))
        return Observations(*(frame[frame.borehole_id.isin(ids)] for frame in frames))

    @property
    def tested_holes(self) -> pd.DataFrame:
        """The holes that gave a sample, a test or an estimate."""
        frames = (self.samples, self.spts, self.permeabilities, self.metres, self.clays)
        ids = pd.concat([frame.borehole_id for frame in frames])
        return self.holes[self.holes.borehole_id.isin(ids)]


def observe(
    session: Session,
    group: Group,
    soil: str | None = None,
    measured_only: bool = False,
    load_kpa: float = USUAL_LOAD_KPA,
) -> Observations:
    """Read a group's data. ``soil`` keeps fine, coarse or other soil, or pools them as all."""

    def read(query: str) -> pd.DataFrame:
        conditions = {
            "holes": group.holds_borehole(),
            "samples": group.holds_sample(),
            "depths": group.holds_depth(),
            "estimates": sql.Literal(not measured_only),
            "load": sql.Literal(load_kpa),
            "is_whole": sql.Literal(not (group.region and group.region.is_narrowed)),
        }
        frame = session.query(sql.SQL(query).format(is_fine=_IS_FINE, **conditions))
        # A fixed order makes the same data draw the same figure.
        frame = frame.sort_values(list(frame.select_dtypes("number")), ignore_index=True)
        return frame.astype({name: "Int64" for name in frame if name.endswith("_id")})

    strata = _named(read(_STRATA))
    samples = _named(read(_SAMPLES)).merge(read(_CRITERIA), on="sample_id")
    samples = samples.merge(read(_LAYERS), on="sample_id", how="left")
    spts = read(_SPTS)
    spts["soil"] = _logged_soil(spts, strata)
    samples["n_phi_deg"] = _nearest(
        samples, spts[spts.soil != "fine"], "depth_m", direction="nearest", tolerance=PAIRING_M
    ).n_phi_deg
    of_sample = samples[["sample_id", "soil", "liquid_limit_pct"]]
    oedometers = read(_OEDOMETERS).merge(of_sample, on="sample_id")
    oedometers.loc[oedometers.is_stale.eq(True), ["cc", "cc_star", "cv_m2_s"]] = float("nan")
    steps = read(_STEPS).merge(oedometers[["oedometer_test_id", "soil"]], on="oedometer_test_id")
    tests = read(_PERMEABILITIES).merge(of_sample, on="sample_id", how="left")
    tests["soil"] = tests.soil.fillna(_logged_soil(tests, strata))
    frames = [samples, spts, oedometers, steps, tests, _named(read(_METRES)), _named(read(_CLAYS))]
    if soil:
        frames = [f.assign(soil=soil) if soil == "all" else f[f.soil == soil] for f in frames]
    return Observations(read(_HOLES), *frames)


def _named(frame: pd.DataFrame) -> pd.DataFrame:
    soil = frame.pop("is_fine").map({True: "fine", False: "coarse"}).astype(object)
    return frame.assign(soil=soil.fillna("other"))


def _logged_soil(rows: pd.DataFrame, strata: pd.DataFrame) -> pd.Series:
    above = _nearest(rows, strata, "top_m", direction="backward")
    return above.soil.astype(object).where(rows.depth_m < above.base_m, "other")


def _nearest(rows: pd.DataFrame, others: pd.DataFrame, depth: str, **how: object) -> pd.DataFrame:
    """For each row, the row of ``others`` in its hole that is next to its ``depth_m``."""
    left = rows[["borehole_id", "depth_m"]].dropna().sort_values("depth_m")
    found = pd.merge_asof(
        left,
        others.sort_values([depth, "borehole_id"], kind="stable"),
        left_on="depth_m",
        right_on=depth,
        by="borehole_id",
        **how,
    )
    return found.set_axis(left.index).reindex(rows.index)


SOILS = ("fine", "coarse", "other", "all")
COUNTED_BASES = ("reported", "extrapolated", "assumed")

#: Each quantity, and the frame of `Observations` that has it.
COMPARED = {
    "dc_mm": "samples",
    "k_m_s": "samples",
    "measured_k_m_s": "permeabilities",
    "phi_deg": "samples",
    "n_value": "spts",
    "liquid_limit_pct": "samples",
    "plasticity_index": "samples",
    "activity": "samples",
    "cc": "oedometers",
    "cc_star": "oedometers",
    "cv_m2_s": "oedometers",
    "intermediate_soil_pct": "samples",
    "intermediate_by_sand_pct": "samples",
    "intermediate_by_plasticity_pct": "samples",
    "intermediate_by_k_pct": "samples",
    "intermediate_by_cv_pct": "samples",
    "estimated_dc_mm": "metres",
    "estimated_k_m_s": "metres",
    "estimated_phi_deg": "metres",
    "layer_settlement_m": "samples",
    "layer_t90_years": "samples",
    "settlement_m": "clays",
    "t90_years": "clays",
}
#: The quantities that depend on the load.
LOADED = tuple(COMPARED)[-4:]
_SPREAD = {"minimum": 0, "lower_quartile": 25, "upper_quartile": 75, "maximum": 100}
_BASES = {
    "dc_mm": "dc_basis",
    "k_m_s": "k_basis",
    "phi_deg": "phi_basis",
    "estimated_dc_mm": "dc_basis",
    "estimated_k_m_s": "k_basis",
    "estimated_phi_deg": "phi_basis",
    "n_value": "n_basis",
    "cc": "cc_basis",
    "cv_m2_s": "cv_basis",
    "intermediate_by_k_pct": "criterion_k_basis",
    "layer_settlement_m": "layer_cc_basis",
    "layer_t90_years": "layer_cv_basis",
    "settlement_m": "settlement_basis",
    "t90_years": "settlement_basis",
}
_OUT_OF_RANGE = {"k_m_s": "is_k_out_of_range", "phi_deg": "is_phi_out_of_range"}


@dataclass(frozen=True)
class Series:
    """The real holes of a group, or its synthetic ones. The two are never pooled."""

    name: str
    is_synthetic: bool
    #: The place of its group among those compared.
    position: int
    data: Observations

    def values(self, quantity: str, soil: str) -> pd.DataFrame:
        """The rows of one kind of soil that have the quantity."""
        frame = getattr(self.data, COMPARED[quantity])
        return frame[(frame.soil == soil) & frame[quantity].notna()]


@dataclass(frozen=True)
class Comparison:
    """The series, a table with a row per soil, quantity and series, and cautions to the reader."""

    groups: list[Group]
    series: list[Series]
    table: pd.DataFrame
    notes: list[str]
    load_kpa: float = USUAL_LOAD_KPA


def compare(
    session: Session,
    names: Sequence[str],
    *,
    soil: str | None = None,
    synthetic: bool | None = None,
    measured_only: bool = False,
    load_kpa: float = USUAL_LOAD_KPA,
) -> Comparison:
    """Compare regions or projects. ``synthetic`` keeps only synthetic holes, or only real ones."""
    if not names:
        raise UsageError("name at least one region or project.")
    if soil is not None and soil not in SOILS:
        raise UsageError(f"unknown soil {soil!r}: use {', '.join(SOILS)}.")
    load_kpa = checked_load(load_kpa)
    groups = [find_group(session, name) for name in names]
    if len({(g.region and g.region.id, g.project_ids) for g in groups}) < len(groups):
        raise UsageError("a region or project is named twice. Name each once.")
    series = []
    for position, group in enumerate(groups):
        is_namesake = sum(other.name == group.name for other in groups) > 1 and not group.region
        name = f"{group.name} (project)" if is_namesake else group.name
        data = observe(session, group, soil, measured_only, load_kpa)
        kinds = [kind for kind in sorted(set(data.holes.is_synthetic)) if synthetic in (None, kind)]
        if not kinds:
            raise _empty(group, synthetic)
        series += [Series(name, bool(kind), position, data.only(kind)) for kind in kinds]
    table = pd.DataFrame(_rows(series))
    if table.empty:
        raise GeodbError(
            f"there is nothing to compare: no SPT or test result{f' in {soil} soil' * bool(soil)} "
            f"is loaded for {' or '.join(group.name for group in groups)}."
        )
    return Comparison(groups, series, table, _notes(groups, series, table), load_kpa)


def _empty(group: Group, synthetic: bool | None) -> GeodbError:
    kind = {None: "", True: "synthetic ", False: "real "}[synthetic]
    narrowing = f" with {group.region.narrowing}" if group.region and group.region.narrowing else ""
    return GeodbError(
        f"{group.name} holds no {kind}boreholes{narrowing}. See what each region holds with "
        "geodb region list; a hole without a position is in none."
    )


def _rows(series: list[Series]) -> Iterator[dict[str, Any]]:
    in_order = sorted(series, key=lambda item: item.is_synthetic)
    for soil, quantity, item in itertools.product(SOILS, COMPARED, in_order):
        is_share = quantity.startswith("intermediate")
        if (is_share and soil == "other") or (rows := item.values(quantity, soil)).empty:
            continue
        values, holes = rows[quantity].to_numpy(float), rows.borehole_id.to_numpy(int)
        estimate = share_estimate(values > 0, holes) if is_share else median_estimate(values, holes)
        spread = np.full(4, np.nan) if is_share else np.percentile(values, list(_SPREAD.values()))
        bases = rows[_BASES[quantity]].value_counts() if quantity in _BASES else {}
        beyond = rows[_OUT_OF_RANGE[quantity]].eq(True).sum() if quantity in _OUT_OF_RANGE else 0
        yield {
            "soil": soil,
            "quantity": quantity,
            "group": item.name,
            "is_synthetic": item.is_synthetic,
            "count": len(rows),
            "borehole_count": rows.borehole_id.nunique(),
            "statistic": "share" if is_share else "median",
            **estimate._asdict(),
            **dict(zip(_SPREAD, spread, strict=True)),
            **{f"{basis}_count": bases.get(basis, 0) for basis in COUNTED_BASES},
            "out_of_range_count": beyond,
            "estimated_count": bases.get("estimated", 0),
        }


def _notes(groups: list[Group], series: list[Series], table: pd.DataFrame) -> list[str]:
    notes = [group.note for group in groups if group.note]
    notes += [
        f"{group.name} has boreholes but none of the results compared."
        for group in groups
        if group.name not in set(table.group)
    ]
    for item in series:
        if len(series) > 1 and set(item.data.spts.soil) == {"other"}:
            notes.append(
                f"{item.name}: no {'synthetic ' * item.is_synthetic}SPT is in a stratum of fine or "
                "coarse soil. Compare N-values with --soil all."
            )
        if wild := int(item.data.samples.is_implausible.eq(True).sum()):
            notes.append(f"{item.name}: samples with a k or φ′ that no soil has: {wild:,}.")
        if stale := int(item.data.oedometers.is_stale.eq(True).sum()):
            notes.append(
                f"{item.name}: edited oedometer tests ({stale:,}) are left out until geodb refresh."
            )
    for one, other in itertools.combinations(series, 2):
        ids, other_ids = (set(item.data.tested_holes.borehole_id) for item in (one, other))
        if shared := len(ids & other_ids):
            kind = "synthetic boreholes" if one.is_synthetic else "boreholes"
            notes.append(f"{one.name} and {other.name} share {shared:,} of their {kind}.")
    return notes
