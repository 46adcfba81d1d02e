"""A cluster in words. They are stored in English, and translated when they are drawn."""

import math

from geodb.analysis.cluster import Site
from geodb.analysis.cluster_profiles import MOST_NAMES, N_CAP, TypicalLayer
from geodb.text import figures, position

# The customary SPT classes: each word holds below its N.
_CONSISTENCY = {2: "very soft", 4: "soft", 8: "firm", 15: "stiff", 30: "very stiff", 51: "hard"}
_DENSITY = {4: "very loose", 10: "loose", 30: "medium dense", 50: "dense", 51: "very dense"}


def describe(layers: list[TypicalLayer], site: Site | None) -> str:
    """A group's typical profile, after its whereabouts if it is a site.

    >>> soft, rock = TypicalLayer(("silt", "clay"), (4, 9), 3), TypicalLayer(("rock",), None, None)
    >>> describe([soft, rock], None)
    'Soft silt or clay to 4–9 m (N 3), then rock'
    """
    words = ", then ".join(map(_layer, layers)) or "no common profile"
    if site:
        reach_km = math.ceil(site.reach_m / 100 + 1e-9) / 10
        words = f"within {reach_km:g} km of {position(site.lon, site.lat, 3)}: {words}"
    return words[0].upper() + words[1:]


def _layer(layer: TypicalLayer) -> str:
    nouns = [f"{it} soil" if it in ("organic", "volcanic") else it for it in layer.soils]
    words = " or ".join(filter(None, [", ".join(nouns[:-1]), *nouns[-1:]])) or "unnamed ground"
    if len(nouns) > MOST_NAMES:
        words = "mixed soils"
    if layer.base_m:
        depths = (figures(depth, 2) for depth in layer.base_m)
        words += f" to {'–'.join(dict.fromkeys(depths))} m"
    if layer.n_value is None:
        return words
    count = f"{layer.n_value:.0f}{'+' * (layer.n_value > N_CAP - 1e-6)}"
    return f"{_state(set(layer.soils), round(layer.n_value))}{words} (N {count})"


def _state(soils: set[str], n_value: int) -> str:
    """Consistency or density, where all the soils have the same scale."""
    for kinds, steps in (
        ({"clay", "silt", "organic"}, _CONSISTENCY),
        ({"sand", "gravel"}, _DENSITY),
    ):
        if soils and soils <= kinds:
            return next(f"{word} " for limit, word in steps.items() if n_value < limit)
    return ""
