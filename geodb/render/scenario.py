"""A liquefaction scenario and its result in words, the same on every map and sheet."""

from collections.abc import Mapping
from typing import Any

from geodb.catalog.quantities import QUANTITIES
from geodb.catalog.scenario import METHODS
from geodb.text import classed, listing, phrase, tr

_SETTINGS = {
    "level": phrase("level {}"),
    "zone": phrase("zone {}"),
    "kh": "k_h {:.3g}",
    "pga_g": phrase("PGA {:.3g} g"),
    "magnitude": "M {:g}",
    "ground_class": phrase("ground class {}"),
    "energy_ratio_pct": phrase("hammer energy {:g}%"),
}


def shaking(scenario: Mapping[str, Any]) -> str:
    """The method and earthquake of a scenario."""
    settings = (tr(text, scenario[key]) for key, text in _SETTINGS.items() if scenario.get(key))
    return listing(tr(METHODS[scenario["method"]].title), *settings)


def pl_figure(pl: float) -> str:
    """P_L to one decimal, and never rounded down into a safer class."""
    return classed(pl, QUANTITIES["pl"].limits)


def pl_range(result: Mapping[Any, Any]) -> str:
    """The 80% range of a hole's P_L."""
    return f"{pl_figure(result['pl_low'])}–{pl_figure(result['pl_high'])}"
