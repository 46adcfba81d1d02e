"""A comparison in words: labels, findings and small print."""

import math
from dataclasses import replace
from typing import Any

import pandas as pd

from geodb.analysis.compare import COUNTED_BASES, LOADED, Comparison, Series
from geodb.analysis.resampling import MIN_BOREHOLES
from geodb.catalog.quantities import QUANTITIES
from geodb.text import figures, fixed, phrase, tr, tr_stored

SOIL_NAMES = {
    "fine": phrase("Fine soil"),
    "coarse": phrase("Coarse soil"),
    "other": phrase("Fill, rock or unknown ground"),
    "all": phrase("All soils"),
}
_ESTIMATES = {"k_m_s": phrase("k from d_c"), "phi_deg": phrase("φ′ from d_c")}
#: The quantities that findings speak of: the words for less, for the quantity, and for more.
_FINDINGS = {
    "dc_mm": (phrase("a finer d_c"), phrase("difference|d_c"), phrase("a coarser d_c")),
    "plasticity_index": (
        phrase("a lower plasticity index"),
        phrase("difference|plasticity index"),
        phrase("a higher plasticity index"),
    ),
    "measured_k_m_s": (
        phrase("a lower measured k"),
        phrase("difference|measured k"),
        phrase("a higher measured k"),
    ),
    "n_value": (
        phrase("a lower N-value"),
        phrase("difference|N-value"),
        phrase("a higher N-value"),
    ),
    "layer_settlement_m": (
        phrase("less estimated settlement of 10 m of its clay under the same fill"),
        phrase("difference|the estimated settlement of 10 m of clay under the same fill"),
        phrase("more estimated settlement of 10 m of its clay under the same fill"),
    ),
}
_MOST_CREDITS = 4


def axis_title(column: str, frame: str = "samples") -> str:
    """The name and unit of a column of one frame of `Observations`."""
    quantity = QUANTITIES[column]
    if column in _ESTIMATES:
        label = phrase("Oedometer k") if frame == "steps" else _ESTIMATES[column]
        quantity = replace(quantity, label=label)
    return quantity.title(is_axis=True)


def number(value: float, *, plain: bool = False) -> str:
    """A median for reading. A ``plain`` one is in ASCII, for a terminal."""
    if plain and 0 < abs(value) < 0.01:
        return f"{value:.2e}"
    return fixed(value, 0) if abs(value) >= 100 else figures(value, small=0.01)


def series_name(name: str, is_synthetic: bool) -> str:
    """The name of a group, marked when its holes are invented."""
    return tr("{} (synthetic)", name) if is_synthetic else name


def series_label(series: Series) -> str:
    """The name of a series with the number of holes that gave it a value."""
    holes = series.data.tested_holes
    count = tr("1 borehole" if len(holes) == 1 else "{:,} boreholes", len(holes))
    if nominal := int(holes.is_approximate.sum()):
        count += tr(
            ", {:,} at a nominal position" if nominal < len(holes) else ", placed nominally",
            nominal,
        )
    return f"{series_name(series.name, series.is_synthetic)}: {count}"


def findings(comparison: Comparison, *, plain: bool = False) -> list[str]:
    """How each group differs from the first, the best supported first.

    Synthetic data speaks only when no real data can.
    """
    table = comparison.table
    table = table[table.quantity.isin(list(_FINDINGS)) & (table.soil != "other")]
    for is_synthetic, part in table.groupby("is_synthetic"):
        kind = series_name("", True) if is_synthetic else ""
        if not is_synthetic and table.is_synthetic.any():
            kind = tr(", real data")
        pairs = []
        for _, rows in part.groupby(["soil", "quantity"], sort=False):
            base, *others = rows.to_dict("records")
            pairs += [(base, other) for other in others]
        if pairs:
            pairs.sort(key=lambda pair: any(pd.isna(row["low"]) for row in pair))
            return [_finding(base, other, kind, plain) for base, other in pairs]
    return []


def _finding(base: dict[str, Any], other: dict[str, Any], kind: str, plain: bool) -> str:
    values = [number(row["value"], plain=plain) for row in (other, base)]
    side = 1 if values[0] == values[1] else 2 * (other["value"] > base["value"])
    if pd.isna(base["low"]) or pd.isna(other["low"]):
        doubt = tr("; {} and {} values, too few holes to generalise", other["count"], base["count"])
    else:
        overlaps = base["low"] <= other["high"] and other["low"] <= base["high"]
        doubt, side = (tr("; the intervals overlap"), 1) if overlaps else ("", side)
    unit = f" {QUANTITIES[base['quantity']].unit}".rstrip()
    return tr(
        "{soil}{kind}: no clear difference in {what} between {other} and {base}"
        if side == 1
        else "{soil}{kind}: {other} has {what} than {base}",
        soil=tr(SOIL_NAMES[base["soil"]]),
        kind=kind,
        other=other["group"],
        base=base["group"],
        what=tr(_FINDINGS[base["quantity"]][side]),
    ) + tr(" (median {} against {}{}).", values[0], values[1] + unit, doubt)


def small_print(comparison: Comparison) -> list[str]:
    """The method, how the regions are narrowed, and the credit for the data."""
    lines = [
        tr(
            "Symbols are medians (a share for intermediate soil); n is values / boreholes. "
            "Thin lines span the quartiles; bars are 95% intervals from resampling whole "
            "boreholes, given from {} boreholes up. Real and synthetic data are never "
            "pooled.",
            MIN_BOREHOLES,
        )
    ]
    lines += [
        f"{group.name}: {group.region.narrowing}."
        for group in comparison.groups
        if group.region and group.region.is_narrowed
    ]
    if comparison.table.quantity.isin(LOADED).any():
        lines.append(
            tr(
                "Under the fill, each fine sample stands for 10 m of normally consolidated clay "
                "at 50 kPa, drained both ways, and each hole for the clay that it logs. Without "
                "an oedometer test, Cc, pc and cv are estimated by correlations fitted in Fukui."
            )
        )
    if short := sum(item.data.clays.is_lower_bound.eq(True).sum() for item in comparison.series):
        lines.append(tr("Holes whose settlement is a lower bound: {:,}.", short))
    holes = pd.concat([item.data.tested_holes for item in comparison.series]).query("~is_synthetic")
    credits = list(holes.credit.value_counts().index)
    if len(credits) > _MOST_CREDITS:
        credits[_MOST_CREDITS:] = [tr("credits|and {:,} more", len(credits) - _MOST_CREDITS)]
    if credits:
        lines.append(tr("Data: {}.", "; ".join(credits)))
    return [*lines, *map(tr_stored, comparison.notes)]


def table_rows(table: pd.DataFrame) -> tuple[list[str], list[list[str]]]:
    """The header and the cells of the comparison's table, rounded for reading."""
    rows = []
    for row in table.to_dict("records"):
        value, low, high = (
            "" if math.isnan(row[key]) else number(row[key], plain=True)
            for key in ("value", "low", "high")
        )
        remarks = [
            f"{row[f'{basis}_count']:,} {basis.replace('_', ' ')}"
            for basis in (*COUNTED_BASES, "out_of_range", "estimated")
            if row[f"{basis}_count"]
        ]
        rows.append(
            [
                row["soil"],
                row["quantity"],
                series_name(row["group"], row["is_synthetic"]),
                f"{row['count']:,}",
                f"{row['borehole_count']:,}",
                value + "%" * (row["statistic"] == "share"),
                f"{low} to {high}" if low else f"none: {row['interval_reason']}",
                ", ".join(remarks),
            ]
        )
    return ["soil", "quantity", "group", "values", "holes", "median", "95% interval", "basis"], rows
