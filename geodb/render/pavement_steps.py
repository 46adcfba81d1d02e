"""A subgrade design in words: each step, with what it assumes."""

import textwrap

from geodb.analysis.pavement import Point, SubgradeDesign
from geodb.catalog import Row
from geodb.lab.seepage import DRY_SUCTION_CM, WET_SUCTION_CM
from geodb.text import fixed

NOTICE = (
    "Methods of 1958 (Ueshita), for comparison and first estimates. This is no current design code."
)
_SOURCES = {
    "CBR test": "a CBR test",
    "modified CBR": "a modified CBR",
    "ball drop": "a ball drop",
    "friction angle": "the friction angle that Fukuda (1998) estimates from a grading",
    "class range": "the low end of the range of the Casagrande class found",
}
_SERIES_NOTES = {
    "derived": "",
    "assumed": " That is drier than every test, so the driest test's CBR is kept.",
    "extrapolated": " That is wetter than every test: test the soil at this water content.",
}


class WorkedDesign(SubgradeDesign):
    """A design that prints as its whole calculation."""

    def __repr__(self) -> str:
        return _as_text(self)


def title(design: SubgradeDesign) -> str:
    """The hole and the pavement."""
    hole = design.hole
    return f"Subgrade at {hole['borehole']} ({hole['project']}), {design.road.width_m:g} m wide"


def steps(design: SubgradeDesign) -> dict[str, str]:
    """The text of each step, by its heading."""
    return {
        "Water": _water(design),
        "Suction": _suction(design),
        "Water content": _water_content(design),
        "CBR": _cbr(design),
        "Thickness": _thickness(design),
    }


def thicknesses(design: SubgradeDesign) -> list[tuple[str, str]]:
    """Each traffic class with its thickness; empty when there is none."""
    classes = {
        "light, under 300 vehicles a lane a day": design.thickness_light_cm,
        "heavy, 300 to 2,000": design.thickness_heavy_cm,
        "very heavy, over 2,000": design.thickness_very_heavy_cm,
    }
    return [(name, f"{cm:.0f} cm") for name, cm in classes.items() if cm is not None]


def _as_text(design: SubgradeDesign) -> str:
    """The whole calculation, for a terminal."""
    lines = [title(design), NOTICE]
    if design.hole["is_synthetic"]:
        lines.append("SYNTHETIC DATA: this borehole is invented, not for design.")
    for number, (heading, text) in enumerate(steps(design).items(), 1):
        lines += ["", f"{number}. {heading}"]
        lines += textwrap.wrap(text, 96, initial_indent="   ", subsequent_indent="   ")
        if heading == "Suction":
            lines += ["", *_table(design.points)]
    if rows := thicknesses(design):
        lines += ["", *(f"   {name:<40}{cm:>7}" for name, cm in rows)]
    return "\n".join(lines)


def _table(points: list[Point]) -> list[str]:
    columns = {
        "limit": [point.limit for point in points],
        "offset m": [f"{point.offset_m:.2f}" for point in points],
        "suction cm": [f"{point.suction_cm:.0f}" for point in points],
        "kPa": [f"{point.suction_kpa:.1f}" for point in points],
        "pF": [fixed(point.pf, 2) for point in points],
        "water %": [fixed(point.water_content_pct, 1) for point in points],
        "CBR %": [fixed(point.cbr_pct, 1) for point in points],
        "CBR basis": [point.cbr_basis or "–" for point in points],
    }
    kept = [[name, *cells] for name, cells in columns.items() if set(cells) != {"–"}]
    aligned = [[cell.rjust(max(map(len, column))) for cell in column] for column in kept]
    return ["   " + "   ".join(row) for row in zip(*aligned, strict=True)]


def _place(row: Row) -> str:
    depth = "at an unknown depth" if row["top_m"] is None else f"at {row['top_m']:g} m"
    return f"on sample {row['sample']} {depth}" if row["sample"] else depth


def _far(design: SubgradeDesign, row: Row) -> str:
    if row["top_m"] is None or row["top_m"] <= design.road.formation_depth_m + 2:
        return ""
    return " That is over 2 m below the pavement, and may not be the subgrade's soil."


def _water(design: SubgradeDesign) -> str:
    water, formation_depth_m = design.water, design.road.formation_depth_m
    side = "above" if water.depth_m < 0 else "below"
    level = (
        f"{formation_depth_m:g} m deep, in a wide cutting"
        if formation_depth_m
        else "at ground level"
    )
    return (
        f"Suction is zero {abs(water.depth_m):g} m {side} the top of the hole ({water.basis}): "
        f"{water.origin}. The pavement's underside is {level}."
    )


def _suction(design: SubgradeDesign) -> str:
    road = design.road
    if design.seepage is None:
        return "The water reaches the pavement: the subgrade is saturated. Drain it."
    is_kyoto = (road.wet_suction_cm, road.dry_suction_cm) == (WET_SUCTION_CM, DRY_SUCTION_CM)
    wet, dry = (point for point in design.points if point.offset_m == road.offset_m)
    where = f"{road.offset_m:g} m from the centre line" if road.offset_m else "on the centre line"
    edge = " The edge is wetter." if wet.suction_cm > road.wet_suction_cm + 1 else ""
    return (
        f"Under the slab {where} it lies between {wet.suction_cm:.0f} (wet limit) and "
        f"{dry.suction_cm:.0f} cm of water (dry limit); an endless slab would give "
        f"{100 * design.seepage.depths_m[-1]:.0f} cm.{edge} Open ground is held at "
        f"{road.wet_suction_cm:g} and {road.dry_suction_cm:g} cm "
        f"({'assumed: the climate of Kyoto' if is_kyoto else 'as given'}). Assumed: steady flow, "
        "uniform soil, a watertight slab, no frost and no suction from the pavement's weight."
    )


def _water_content(design: SubgradeDesign) -> str:
    if design.moisture is None:
        return "Not found: the hole has no pF curve at or below the pavement."
    curve = design.moisture.curve
    wet, dry = (p.water_content_pct for p in design.points if p.offset_m == design.road.offset_m)
    origin = f"the pF curve {_place(curve)}"
    if wet is None:
        return (
            f"Not found: the wet limit lies outside {origin}, which spans pF "
            f"{min(curve['pf']):.1f} to {max(curve['pf']):.1f}."
        )
    drier = "" if dry is None else f" and {dry:.1f}% at the dry limit"
    return f"{wet:.1f}% at the wet limit{drier}, from {origin} (derived).{_far(design, curve)}"


def _cbr(design: SubgradeDesign) -> str:
    point, moisture, test = design.point, design.moisture, design.test
    if point and moisture:
        water = [row["water_content_pct"] for row in moisture.series]
        return (
            f"{point.cbr_pct:.1f}% ({point.cbr_basis}) at the {point.limit} limit's "
            f"{point.water_content_pct:.1f}% of water, from {len(water)} tests at {min(water):.1f} "
            f"to {max(water):.1f}%.{_SERIES_NOTES[point.cbr_basis or 'derived']}"
            + ("" if moisture.is_same_sample else " Assumed: they are on the pF curve's soil.")
            + _stale(moisture.series)
        )
    if test is None:
        return (
            "Not found: the hole has no CBR or ball drop test at or below the pavement, and no "
            "sample in the first 2 m from which to estimate one. A plate load test gives only K, "
            "which is in the view subgrade_design."
        )
    return _tested_cbr(design, test)


def _tested_cbr(design: SubgradeDesign, test: Row) -> str:
    state = {True: ", soaked", False: ", not soaked", None: ""}[test["is_soaked"]]
    if test["water_content_pct"] is not None:
        state += f", with {test['water_content_pct']:.1f}% of water"
    rank = (
        "There is no bearing test, so this is only an estimate, and it may be too high."
        if test["is_estimate"]
        else "It is the lowest in the first metre tested."
    )
    has_series = any(
        p.cbr_pct and p.limit == "wet" and p.offset_m == design.road.offset_m for p in design.points
    )
    moisture = (
        "It is lower than the CBR that the suction gives, so it governs."
        if has_series
        else "It does not follow the suction above: that needs a water content from a pF curve, "
        "and tests at several water contents."
    )
    return (
        f"{test['cbr_pct']:.1f}% ({test['cbr_basis']}) from {_SOURCES[test['source']]} "
        f"{_place(test)}{state}.{_stated(test)}{_far(design, test)} {rank} {moisture}"
        + _stale([test])
    )


def _stated(test: Row) -> str:
    """The laboratory's own value, where it differs by more than its rounding explains."""
    stated = test["reported_cbr_pct"]
    if stated is None or abs(test["cbr_pct"] - stated) <= max(0.03 * stated, 0.05):
        return ""
    return f" The laboratory stated {stated:g}%: compare them in the view cbr_results."


def _stale(rows: list[Row]) -> str:
    is_stale = any(row["is_stale"] for row in rows)
    return " A curve was edited since it was fitted: run `geodb refresh`." if is_stale else ""


def _thickness(design: SubgradeDesign) -> str:
    if design.cbr_pct is None:
        return "Not found without a CBR."
    dent_cm = design.ball_drop_d_cm
    if dent_cm is None:
        return "Not found: a CBR below 0.48% is too weak for the method. Improve the ground."
    outside = "" if 4 <= dent_cm <= 7 else " The formula was checked only for D of 4 to 7 cm."
    return (
        f"The CBR goes with a ball drop dent D of {dent_cm:.2f} cm and a K75 of "
        f"{design.k75_mn_m3:.0f} MN/m³. A flexible pavement needs a total of a·D³ cm, with "
        f"a = 0.13, 0.16 or 0.19 by traffic ({design.thickness_basis}).{outside}"
    )
