"""The map layers. Web maps, printed maps, QGIS styles, help and reference all read this list."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from geodb.catalog.quantities import QUANTITIES, REDS, Quantity
from geodb.text import phrase

#: The soils that a map can be limited to, each with the materials that it stands for.
SOILS = {
    **{
        it: (it,)
        for it in ("gravel", "sand", "silt", "clay", "organic", "volcanic", "fill", "rock")
    },
    "coarse": ("gravel", "sand"),
    "fine": ("silt", "clay", "organic"),
}


@dataclass(frozen=True, kw_only=True)
class Layer(Quantity):
    """A quantity of a view, on a map. Its SQL is on a row ``x``, and its texts are messages."""

    name: str
    view: str
    #: What the map says of how a hole's value is found.
    method: tuple[str, ...] = ()
    #: How several values become one, in a hole and in a cell.
    statistic: Literal["median", "minimum", "maximum", "worst", "commonest"] = "median"
    #: The column of a row's depth. Without one, a row is a whole hole and no slice applies.
    depth: str | None = None
    #: The column by which the view has several rows for a hole, and the map's option to choose.
    per: Literal["scenario", "clustering"] | None = None
    #: For a layer that depends on the map's load: the rows that stand in for ``view`` at ``{}``.
    loaded_sql: str | None = None
    value_sql: str | None = None
    note_sql: str = "NULL"
    #: When a value is drawn hollow, and what the key then says.
    assumed_sql: str = "false"
    assumed: str = ""
    missing: str = phrase("No value")
    #: A view with a row per hole, and its method, which serve when no slice is asked for.
    summary: tuple[str, str] | None = None
    #: Whether any tested value of a hole outranks its assumed ones.
    is_tested_first: bool = False
    #: Whether a map that names no layer has this one.
    is_usual: bool = True
    needs_gradings: bool = True
    #: What stands in, drawn hollow, where a hole has no value, and what the map then says of it.
    #: With ``depth`` it is on a row of ground_profile, and without on one of ``view``.
    estimate_sql: str | None = None
    estimate_method: str = ""
    #: What a hole's note gains when estimates are shown.
    estimate_note_sql: str | None = None


def layer(name: str, view: str, quantity: str | Quantity, *method: str, **options: Any) -> Layer:
    """A layer of a declared quantity or of a new one. Options may replace the quantity's own."""
    shown = QUANTITIES[quantity] if isinstance(quantity, str) else quantity
    return Layer(name=name, view=view, method=method, **asdict(shown) | options)


def _subgrade(name: str, quantity: str | Quantity, *method: str, **options: Any) -> Layer:
    return layer(
        name,
        "subgrade_design",
        quantity,
        phrase("Each hole shows its lowest tested CBR, or else its lowest estimate."),
        *method,
        phrase("Ueshita (1958): for comparison and first estimates, not a current design code."),
        summary=(
            "subgrade_summary",
            phrase(
                "Each hole shows the lowest CBR in the first metre tested, or else an estimate "
                "from its samples in the top 2 m."
            ),
        ),
        depth="top_m",
        assumed_sql="x.is_estimate",
        assumed=phrase("Estimated, not tested"),
        is_tested_first=True,
        note_sql="concat_ws('; ', x.source || coalesce(' at ' || round(x.top_m::numeric, 2)"
        " || ' m', ''), x.reason, CASE WHEN x.is_stale THEN 'curve edited since fitting' END)",
        **options,
    )


def _measured(name: str, view: str, column: str, method: str, **options: Any) -> Layer:
    usual = {
        "depth": "depth_m",
        "value_sql": f"CASE WHEN x.is_remoulded IS NOT TRUE THEN x.{column} END",
        "missing": phrase("Not tested"),
        "needs_gradings": False,
        "is_usual": name == "su",
    }
    remark = phrase("Remoulded specimens are left out.")
    return layer(name, view, column, method, remark, **usual | options)


def _thickness(name: str, column: str, label: str, is_usual: bool = False) -> Layer:
    return _subgrade(
        name,
        Quantity(column, label, (20, 30, 40, 50, 70), REDS),
        phrase("The thickness is that of a flexible pavement on this CBR."),
        statistic="maximum",
        # Ground too weak for the formula needs more than any, so it tops the scale.
        value_sql=f"coalesce(x.{column}, CASE WHEN x.cbr_pct >= 0 THEN 'infinity'::float8 END)",
        is_usual=is_usual,
    )


_BY_THICKNESS = phrase(
    "Holes with no sample show the median, by thickness, of rougher estimates from the logged "
    "soil names: {count:,} of {total:,}."
)
_SCREEN_RANK = "array_position('{unlikely,possible,high}', x.liquefaction_screen) - 1"
_IMPLAUSIBLE = "CASE WHEN x.is_implausible THEN 'a sample has a result that no soil has' END"
_ALL = (
    layer(
        "n",
        "spt_profile",
        "n_value",
        phrase("Each hole shows the median of its N-values, each scaled to 300 mm."),
        depth="depth_m",
        assumed_sql="x.n_basis = 'assumed'",
        assumed=phrase("Mostly assumed penetration"),
        needs_gradings=False,
    ),
    layer(
        "dc",
        "sample_properties",
        "dc_mm",
        phrase(
            "Each hole shows the median of its samples, taken on logarithms. d_c follows "
            "Fukuda (1998)."
        ),
        depth="depth_m",
        assumed_sql="x.dc_basis = 'extrapolated'",
        assumed=phrase("Mostly extrapolated gradings"),
        estimate_sql="x.dc_mm",
        estimate_method=_BY_THICKNESS,
    ),
    layer(
        "k",
        "sample_properties",
        "k_m_s",
        phrase(
            "Each hole shows the median of its samples, taken on logarithms. k is estimated "
            "from grading and void ratio (Fukuda 1998), to one order of magnitude in sand and two "
            "in clay."
        ),
        label=phrase("Estimated permeability k"),
        depth="depth_m",
        assumed_sql="x.k_basis IN ('assumed', 'extrapolated') OR x.is_k_out_of_range",
        note_sql=_IMPLAUSIBLE,
        estimate_sql="x.k_m_s",
        estimate_method=_BY_THICKNESS,
        assumed=phrase("Mostly extrapolated or assumed"),
    ),
    layer(
        "phi",
        "sample_properties",
        "phi_deg",
        phrase(
            "Each hole shows the median of its samples. φ′ is estimated from grading and "
            "void ratio (Fukuda 1998); one test in five differs by over 7°."
        ),
        label=phrase("Estimated friction angle φ′"),
        depth="depth_m",
        assumed_sql="x.phi_basis IN ('assumed', 'extrapolated') OR x.is_phi_out_of_range",
        note_sql=_IMPLAUSIBLE,
        estimate_sql="x.phi_deg",
        estimate_method=_BY_THICKNESS,
        assumed=phrase("Mostly extrapolated or assumed"),
    ),
    layer(
        "screen",
        "sample_properties",
        "liquefaction_screen",
        phrase(
            "Each hole shows its worst sample. The screen (Fukuda 1998) looks at grading "
            "alone, not at density, water or shaking."
        ),
        statistic="worst",
        depth="depth_m",
        value_sql=_SCREEN_RANK,
        estimate_sql=_SCREEN_RANK,
        estimate_method=phrase(
            "Where the logged soil names suggest worse, or there is no sample, that estimate is "
            "shown: {count:,} of {total:,} holes."
        ),
        assumed_sql="x.dc_basis = 'extrapolated'",
        assumed=phrase("From an extrapolated grading"),
    ),
    layer(
        "pl",
        "liquefaction_summary",
        "pl",
        phrase(
            "P_L weights the shortfall of F_L below 1 over the top 20 m of each hole. "
            "Scenario: {settings}."
        ),
        statistic="maximum",
        per="scenario",
        assumed_sql="x.status = 'partly assessed' OR x.assumed_share_pct >= 50",
        assumed=phrase("Lower bound, or mostly assumed"),
        missing=phrase("Unassessed"),
        note_sql="concat_ws('; ', x.reason, CASE WHEN x.assumed_share_pct >= 1 THEN"
        " round(x.assumed_share_pct) || '% rests on assumed values' END,"
        " CASE WHEN x.unsampled_gravel_share_pct >= 1 THEN"
        " round(x.unsampled_gravel_share_pct) || '% rests on unsampled gravel' END)",
        # An estimate needs a log, and is drawn as 0 only if its whole range is.
        estimate_sql="CASE WHEN (x.estimated_pl > 0 OR x.pl_high = 0) AND EXISTS"
        " (SELECT FROM stratum s WHERE s.borehole_id = x.borehole_id) THEN x.estimated_pl END",
        estimate_note_sql="CASE WHEN x.pl_high > x.pl_low THEN format('80%% range %s to %s',"
        " round(x.pl_low::numeric, 1), round(x.pl_high::numeric, 1)) END",
        estimate_method=phrase(
            "Holes with no P_L show an estimate from typical water levels, N and fines: "
            "{count:,} of {total:,}."
        ),
    ),
    layer(
        "inhomogeneity",
        "inhomogeneity",
        "log_dc_sd",
        phrase(
            "Standard deviation of log d_c over each hole's samples, weighted by the "
            "thickness each stands for. The index is geodb's own."
        ),
        estimate_sql="x.estimated_log_dc_sd",
        estimate_method=phrase(
            "Holes with fewer than two samples show an estimate from the logged soil names: "
            "{count:,} of {total:,}."
        ),
    ),
    layer(
        "soft_clay",
        "borehole_summary",
        "soft_clay_thickness_m",
        phrase(
            "Total thickness of clay, silt and organic soil with N of 4 or less, as deep as "
            "each hole goes."
        ),
        assumed_sql="x.bearing_depth_m IS NULL",
        assumed=phrase("Lower bound: firm ground not reached"),
    ),
    layer(
        "bearing_depth",
        "borehole_summary",
        "bearing_depth_m",
        phrase(
            "Top of three SPTs in a row with N of 50 or more (25 in fine soil), or of the "
            "rock in which the log ends. A hole that reaches neither "
            "shows the depth that it lies below."
        ),
        value_sql="x.min_bearing_depth_m",
        assumed_sql="NOT x.is_bearing_reached",
        assumed=phrase("Lower bound: firm ground not reached"),
        note_sql="CASE WHEN NOT x.is_bearing_reached THEN"
        " format('deeper than %s m', round(x.min_bearing_depth_m::numeric, 1)) END",
    ),
    _measured(
        "su",
        "strength_results",
        "su_kpa",
        phrase("Each hole shows the median of its unconfined and UU triaxial specimens."),
    ),
    _measured(
        "measured_phi",
        "strength_results",
        "phi_deg",
        phrase("Each hole shows the median of its envelopes in effective stress."),
        label=phrase("Measured friction angle φ′"),
    ),
    _measured(
        "measured_k",
        "permeability_results",
        "k_m_s",
        phrase(
            "Each hole shows the median of its field and laboratory tests, taken on logarithms."
        ),
        label=phrase("Measured permeability k"),
        depth="top_m",
    ),
    layer(
        "vs30",
        "velocity_summary",
        "vs30_m_s",
        phrase("Vs30 is 30 m over the travel time of a shear wave through the top 30 m."),
        assumed_sql="x.vs30_basis = 'extrapolated'",
        assumed=phrase("Partly extrapolated"),
        note_sql="x.reason",
        needs_gradings=False,
    ),
    layer(
        "settlement",
        "settlement_summary",
        "settlement_m",
        phrase(
            "Final primary consolidation of the clay, silt and organic soil in each hole under a "
            "wide load of {load} kPa, by e–log p. Untested clay rests on correlations fitted in "
            "Fukui, Japan, and may settle half or twice as much."
        ),
        loaded_sql="(SELECT h.borehole_id, s.*"
        " FROM borehole_header h, settlement(h.borehole_id, {}) s)",
        statistic="maximum",
        assumed_sql="x.is_lower_bound OR x.estimated_share_pct >= 50",
        assumed=phrase("Lower bound, or mostly estimated"),
        note_sql="concat_ws('; ', CASE WHEN x.high_m > 0 THEN format('80%% range %s to %s',"
        " round(x.low_m::numeric, 2), round(x.high_m::numeric, 2)) END, x.reason)",
        needs_gradings=False,
        is_usual=False,
    ),
    _subgrade("cbr", "cbr_pct", statistic="minimum"),
    _thickness(
        "thickness_light", "thickness_light_cm", phrase("Pavement thickness, light traffic")
    ),
    _thickness(
        "thickness", "thickness_heavy_cm", phrase("Pavement thickness, heavy traffic"), True
    ),
    _thickness(
        "thickness_very_heavy",
        "thickness_very_heavy_cm",
        phrase("Pavement thickness, very heavy traffic"),
    ),
    layer(
        "cluster",
        "borehole_cluster",
        Quantity("cluster", phrase("Clusters")),
        phrase(
            "Each hole shows its group. A zone of like ground shows the commonest group nearby, "
            "and its edge is no geological boundary. A range of depth holds the middle half of a "
            "group's holes, and N is their median."
        ),
        statistic="commonest",
        per="clustering",
        note_sql="concat_ws('; ', x.cluster_reason, x.description)",
        assumed_sql="x.is_stale",
        assumed=phrase("Changed since the clustering"),
        missing=phrase("In no group"),
        needs_gradings=False,
    ),
)
LAYERS = {declared.name: declared for declared in _ALL}
#: What any layer becomes when its values are those of a user's query.
OF_QUERY: dict[str, Any] = {
    "name": "sql",
    "view": "",
    "method": (
        phrase("The column {column} of an SQL query. A hole with several rows shows {statistic}."),
    ),
    "missing": Layer.missing,
    "needs_gradings": False,
    **dict.fromkeys(("depth", "per", "summary", "estimate_sql", "loaded_sql")),
}
