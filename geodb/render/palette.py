"""The colours that every map and figure shares, as plain data.

Categories follow Okabe and Ito (2008) and Tol (2021), which stay apart under the common kinds of
colour blindness; ordered classes also differ in lightness, so they survive a grey print.
"""

from geodb.catalog.layers import LAYERS

INK = "#1f2933"
MUTED = "#616e7c"
GRID = "#dfe3e8"
ACCENT = "#0b5d8f"
WATER = "#1f78b4"
UNASSESSED = "#9aa5b1"
SYNTHETIC = "#a3266b"
SEA, LAND, SHORE, RIVER, BORDER = "#d9e8f1", "#f8f7f3", "#93aebf", "#b4cfe0", "#c2b8b8"
WARNING, WARNING_PAPER = "#8a1c12", "#fff6e0"
TOWN, OWN_LINES = "#6e695e", "#4a4a4a"

SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", "#999933")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<")

SOIL_COLOURS = {
    "gravel": "#e69f00",
    "sand": "#f3e27a",
    "silt": "#9fd8c6",
    "clay": "#5b9fd4",
    "organic": "#6b4f3a",
    "volcanic": "#cc79a7",
    "fill": "#d6d1c7",
    "rock": "#75758a",
}
UNKNOWN_SOIL = "#ffffff"

SCREEN_COLOURS = dict(zip(LAYERS["screen"].categories, LAYERS["screen"].colours, strict=True))
PL_COLOURS = dict(zip(LAYERS["pl"].categories, LAYERS["pl"].colours, strict=True))
