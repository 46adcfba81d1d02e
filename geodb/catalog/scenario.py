"""The liquefaction methods, and the settings of a scenario."""

from typing import Literal, NamedTuple

from geodb.catalog.fields import number, required, text

LEVELS = ("1", "2-I", "2-II")
ZONES = ("A1", "A2", "B1", "B2", "C")
GROUND_CLASSES = ("I", "II", "III")


class Method(NamedTuple):
    """A liquefaction method. Its formulas and scope are in ``geodb/sql/51_method_NAME.sql``."""

    title: str
    source: str
    #: ``kh``: a seismic coefficient, or a level and a zone. ``pga``: acceleration and magnitude.
    shaking: Literal["kh", "pga"]
    #: The hammer energy to which its N refers, in percent.
    energy_pct: float = 72
    #: It assesses no ground where the water is deeper than this.
    deepest_water_m: float | None = None
    levels: tuple[str, ...] = ()


_JRA = "Japan Road Association, Specifications for Highway Bridges"
_AIJ = "Architectural Institute of Japan, Recommendations for Design of Building Foundations"

METHODS = {
    "jra2017": Method("JRA 2017", f"{_JRA}, 2017", "kh", deepest_water_m=10, levels=LEVELS),
    "jra2012": Method("JRA 2012", f"{_JRA}, 1996 to 2012", "kh", deepest_water_m=10, levels=LEVELS),
    "jra1990": Method("JRA 1990", f"{_JRA}, 1990", "kh", deepest_water_m=10, levels=("1",)),
    "aij2019": Method("AIJ 2019", f"{_AIJ}, 2019", "pga"),
    "bi2014": Method("Boulanger–Idriss 2014", "Boulanger and Idriss (2014)", "pga", energy_pct=60),
}

SCENARIO = (
    required(text("method", "One of the view liquefaction_methods.")),
    number("kh", "Design horizontal seismic coefficient (JRA).", 0.001, 3),
    text("level", "JRA earthquake motion: 1, 2-I or 2-II.", *LEVELS),
    text("zone", "JRA seismic zone; with level it gives kh.", *ZONES),
    text("ground_class", "JRA ground class to use for every hole.", *GROUND_CLASSES),
    number("pga_g", "Peak ground acceleration, g, for a method that takes no kh.", 0.001, 3),
    number("magnitude", "Earthquake magnitude, beside pga_g.", 4, 9.5),
    number("energy_ratio_pct", "Hammer energy assumed where none is logged, %.", 20, 100),
)
