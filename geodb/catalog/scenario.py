"""The settings of a liquefaction scenario."""

from geodb.catalog.fields import number, required, text

METHODS = ("jra2017", "jra2012", "jra1990", "aij2019", "bi2014")
LEVELS = ("1", "2-I", "2-II")
ZONES = ("A1", "A2", "B1", "B2", "C")
GROUND_CLASSES = ("I", "II", "III")

SCENARIO = (
    required(text("method", "Method: " + ", ".join(METHODS) + ".", *METHODS)),
    number("kh", "Design horizontal seismic coefficient (JRA).", 0.001, 3),
    text("level", "JRA earthquake motion: 1, 2-I or 2-II.", *LEVELS),
    text("zone", "JRA seismic zone; with level it gives kh.", *ZONES),
    text("ground_class", "JRA ground class to use for every hole.", *GROUND_CLASSES),
    number("pga_g", "Peak ground acceleration, g (aij2019, bi2014).", 0.001, 3),
    number("magnitude", "Earthquake magnitude (aij2019, bi2014).", 4, 9.5),
    number("energy_ratio_pct", "Hammer energy assumed where none is logged, %.", 20, 100),
)
