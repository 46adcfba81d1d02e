"""The map layers of a ground model. Holes show their own value where `LAYERS` has the same name."""

from dataclasses import asdict, dataclass
from typing import Any

from geodb.catalog.layers import Layer
from geodb.catalog.quantities import BLUES, QUANTITIES, REDS, Quantity
from geodb.text import phrase

HAZARD_LAYERS = ("pl", "over_5", "over_15")


@dataclass(frozen=True, kw_only=True)
class ModelLayer(Layer):
    """A quantity of one of the views ``model_*``."""

    #: Whether the view has the ends of an 80% band for it.
    has_band: bool = True
    #: The significant figures that a value deserves.
    figures: int = 2


def _layer(name: str, view: str, quantity: str | Quantity, *method: str, **more: Any) -> ModelLayer:
    shown = QUANTITIES[quantity] if isinstance(quantity, str) else quantity
    usual: dict[str, Any] = {
        "per": "scenario" if view == "model_liquefaction" else None,
        "depth": "depth_m" if view == "model_profile" else None,
        "missing": phrase("Slice not reached" if view == "model_profile" else "No estimate"),
        "needs_gradings": False,
    }
    return ModelLayer(name=name, view=view, method=method, **asdict(shown) | usual | more)


def _chance(limit: int, label: str) -> ModelLayer:
    quantity = Quantity(f"over_{limit}_pct", label, (5, 10, 25, 50, 75), REDS)
    method = phrase("Each cell shows the probability that a new hole there would exceed the limit.")
    return _layer(f"over_{limit}", "model_liquefaction", quantity, method, _OF_PL, has_band=False)


_MEDIAN = phrase("Each cell shows the median of what a new hole there might find.")
_HALF = phrase("A low median does not mean safe ground: see the high end of the range.")
_OF_PL = phrase(
    "It is learned from the holes' own P_L, not from an averaged profile. Scenario: {settings}."
)
_MEAN = phrase(
    "Each cell shows the median for each metre, and the ends of its range, averaged over as much "
    "of the slice as the model reaches."
)
_OF_SOIL = phrase("The average is on logarithms, and leaves out rock.")
_NO_SOIL = phrase("Rock, or slice not reached")
_ALL = (
    _layer("pl", "model_liquefaction", "pl", _MEDIAN, _HALF, _OF_PL),
    _chance(5, phrase("Probability that P_L exceeds 5")),
    _chance(15, phrase("Probability that P_L exceeds 15")),
    _layer(
        "bearing_depth",
        "model_cells",
        "bearing_depth_m",
        _MEDIAN,
        phrase("Holes that stop short count as lower bounds."),
    ),
    _layer("soft_clay", "model_cells", "soft_clay_thickness_m", _MEDIAN),
    _layer(
        "water",
        "model_cells",
        Quantity("water_depth_m", phrase("Depth to groundwater"), (1, 2, 3, 5, 10), BLUES[5::-1]),
        _MEDIAN,
    ),
    _layer(
        "soil_class",
        "model_profile",
        Quantity(
            "soil_class",
            phrase("Likeliest soil class"),
            colours=("#e69f00", "#f3e27a", "#5b9fd4", "#75758a"),
            categories=("gravel", "sand", "fine", "rock"),
            class_column="soil_class",
        ),
        phrase(
            "Each cell shows the class with the highest mean probability over as much of the slice "
            "as the model reaches."
        ),
        statistic="commonest",
        has_band=False,
    ),
    _layer("n", "model_profile", "n_value", _MEAN, phrase("N counts as at most 50.")),
    _layer("dc", "model_profile", "dc_mm", _MEAN, _OF_SOIL, missing=_NO_SOIL, figures=1),
    _layer(
        "k",
        "model_profile",
        "k_m_s",
        _MEAN,
        _OF_SOIL,
        label=phrase("Estimated permeability k"),
        missing=_NO_SOIL,
        figures=1,
    ),
    _layer(
        "nearest",
        "model_cells",
        Quantity(
            "nearest_m",
            phrase("Distance to the nearest hole"),
            (100, 250, 500, 1000, 2000),
            ("#4d004b", "#88419d", "#8c7dba", "#9ebcda", "#b8cfe5", "#dcecf4"),
        ),
        phrase("Each cell shows the distance from its middle to the nearest hole of the model."),
        has_band=False,
    ),
)
MODEL_LAYERS = {declared.name: declared for declared in _ALL}
