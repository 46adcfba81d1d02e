"""The quantities that maps and charts show, each with its names and its colour scale.

A unit follows from the end of the column's name, and the bounds of a loaded value stand with its
field. The ramps are viridis (van der Walt and Smith 2015), ColorBrewer's colour-blind-safe schemes
(Brewer 2002) and, for categories, "muted" then "light" of Tol (2021).
"""

from dataclasses import dataclass
from itertools import pairwise

from geodb.text import figures, phrase, scientific, tr

VIRIDIS = ("#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#fde725")
BLUES = ("#f7f7a8", "#c7e9a4", "#97d6b9", "#52bcc2", "#1f93c0", "#2260a9", "#253494", "#081d58")
WEAK_TO_STRONG = ("#b2182b", "#ef6548", "#fdbb6b", "#abd9e9", "#5b9bc9", "#313695")
BROWNS = ("#fdf0b4", "#fed976", "#fea937", "#ec7014", "#b74202", "#662506")
PURPLES = ("#dcecf4", "#b8cfe5", "#9ebcda", "#8c7dba", "#88419d", "#4d004b")
REDS = ("#fff29a", "#fed567", "#fea740", "#fc6e33", "#e31a1c", "#800026")
CATEGORY_COLOURS = (
    *("#332288", "#ddcc77", "#cc6677", "#117733", "#88ccee", "#882255"),
    *("#44aa99", "#999933", "#aa4499", "#ee8866", "#ffaabb", "#bbcc33"),
)
OTHER_COLOUR = "#555555"
_UNITS = {
    **{"_m2_s": "m²/s", "_m_s": "m/s", "_kn_m3": "kN/m³", "_kpa": "kPa", "_pct": "%"},
    **{"_mm": "mm", "_cm": "cm", "_m": "m", "_deg": "°", "_years": "yr"},
}


@dataclass(frozen=True)
class Quantity:
    """What a column of this name holds, in whichever view. ``label`` is a message.

    Numbers are classed by ``breaks``; a value on a break belongs to the class above it. With
    ``categories`` (the database's words) the class stands in ``class_column``; where those are
    ranges of the number, ``limits`` are their upper ends, which they include. A surface counts
    anything above ``cap`` as that. ``axis_label`` replaces the label where there is little room.
    """

    column: str
    label: str
    breaks: tuple[float, ...] = ()
    colours: tuple[str, ...] = ()
    categories: tuple[str, ...] = ()
    class_column: str | None = None
    limits: tuple[float, ...] = ()
    is_log: bool = False
    cap: float | None = None
    axis_label: str = ""

    @property
    def unit(self) -> str:
        """The unit in which the column's name ends."""
        return next((unit for end, unit in _UNITS.items() if self.column.endswith(end)), "")

    def heading(self) -> str:
        """The label in the current language."""
        return tr(self.label)

    def title(self, *, is_axis: bool = False) -> str:
        """The label with its unit."""
        name = tr(self.axis_label) if is_axis and self.axis_label else self.heading()
        return f"{name} ({self.unit})" if self.unit else name

    def category_label(self, word: str) -> str:
        """One of the categories in the current language."""
        return tr(f"{self.class_column}|{word}")

    def class_labels(self) -> list[str]:
        """A label per colour, lowest class first."""
        if self.categories:
            names = list(map(self.category_label, self.categories))
            if not self.limits:
                return names
            ranges = [f"{low:g} – {high:g}" for low, high in pairwise(self.limits)]
            ranges = [f"{self.limits[0]:g}", *ranges, f"> {self.limits[-1]:g}"]
            return [f"{name} ({span})" for name, span in zip(names, ranges, strict=True)]
        if not self.breaks:
            return [self.heading()]
        is_plain = all(1e-4 <= abs(edge) < 1e9 for edge in self.breaks if edge)
        edges = [figures(e, 10) if is_plain or not e else scientific(e, 7) for e in self.breaks]
        between = [f"{low} – {high}" for low, high in pairwise(edges)]
        return [f"< {edges[0]}", *between, f"≥ {edges[-1]}"]


_ALL = (
    Quantity(
        "n_value",
        phrase("SPT N-value"),
        (4, 10, 20, 30, 50),
        WEAK_TO_STRONG,
        cap=50,  # or refusals, scaled to as much as 300, would swamp the soft ground beside them
        axis_label=phrase("N-value"),
    ),
    Quantity(
        "dc_mm",
        phrase("Evaluation diameter d_c"),
        (1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 3e-2, 1e-1),
        VIRIDIS,
        is_log=True,
        axis_label=phrase("axis|d_c"),
    ),
    Quantity(
        "k_m_s",
        phrase("Permeability k"),
        (1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4),
        BLUES,
        is_log=True,
    ),
    Quantity("phi_deg", phrase("Friction angle φ′"), (25, 28, 31, 34, 37), WEAK_TO_STRONG),
    Quantity(
        "liquefaction_screen",
        phrase("Liquefaction screen by d_c"),
        colours=("#74add1", "#fdc968", "#c0281f"),
        categories=("unlikely", "possible", "high"),
        class_column="liquefaction_screen",
    ),
    Quantity(
        "pl",
        phrase("Liquefaction potential P_L"),
        colours=("#74add1", "#fee99d", "#f4883f", "#a50026"),
        categories=("very low", "low", "high", "very high"),
        class_column="pl_class",
        limits=(0, 5, 15),
    ),
    Quantity(
        "log_dc_sd", phrase("Inhomogeneity, SD of log d_c"), (0.2, 0.4, 0.6, 0.8, 1.0), PURPLES
    ),
    Quantity("soft_clay_thickness_m", phrase("Soft clay thickness"), (1, 3, 5, 10, 20), BROWNS),
    Quantity(
        "bearing_depth_m", phrase("Depth to bearing stratum"), (5, 10, 15, 20, 30, 40, 50), BLUES
    ),
    Quantity("cbr_pct", phrase("Subgrade CBR"), (2, 3, 6, 12, 20), WEAK_TO_STRONG, is_log=True),
    Quantity(
        "su_kpa",
        phrase("Undrained strength su"),
        (20, 40, 75, 150, 300),
        WEAK_TO_STRONG,
        is_log=True,
    ),
    Quantity("vs30_m_s", phrase("Vs30"), (180, 270, 360, 760, 1500), WEAK_TO_STRONG, is_log=True),
    Quantity(
        "settlement_m",
        phrase("Settlement"),
        (0.05, 0.1, 0.3, 0.5, 1),
        REDS,
        axis_label=phrase("Holes: settlement"),
    ),
    Quantity("t90_years", phrase("Holes: time to 90%"), is_log=True),
    Quantity("layer_settlement_m", phrase("10 m of clay: settlement")),
    Quantity("layer_t90_years", phrase("10 m of clay: time to 90%"), is_log=True),
    Quantity("measured_k_m_s", phrase("Measured k"), is_log=True),
    Quantity("estimated_dc_mm", phrase("d_c from logs"), is_log=True),
    Quantity("estimated_k_m_s", phrase("k from logs"), is_log=True),
    Quantity("estimated_phi_deg", phrase("φ′ from logs")),
    Quantity("n_phi_deg", phrase("φ′ from N, Osaki")),
    Quantity("liquid_limit_pct", phrase("Liquid limit")),
    Quantity("plasticity_index", phrase("Plasticity index")),
    Quantity("activity", phrase("Activity")),
    Quantity("cc", phrase("axis|Cc")),
    Quantity("cc_star", phrase("Cc*")),
    Quantity("cv_m2_s", phrase("axis|cv"), is_log=True),
    Quantity("intermediate_soil_pct", phrase("Intermediate soil")),
    Quantity("intermediate_by_sand_pct", phrase("Intermediate by sand")),
    Quantity("intermediate_by_plasticity_pct", phrase("Intermediate by Ip")),
    Quantity("intermediate_by_k_pct", phrase("Intermediate by k")),
    Quantity("intermediate_by_cv_pct", phrase("Intermediate by cv")),
    Quantity("clay_pct", phrase("Clay, under 5 µm")),
    Quantity("void_ratio", phrase("Void ratio")),
    Quantity("uc", phrase("Uniformity coefficient"), is_log=True),
)
QUANTITIES = {quantity.column: quantity for quantity in _ALL}
