"""Modelled ground on a sheet: its colours, its body on a section, and what must be said of it.

Real logs have patterns and outlines. Modelled ground has neither, and is paler where less sure.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from scipy.ndimage import zoom

from geodb.analysis.predictions import Modelled
from geodb.catalog.model_layers import MODEL_LAYERS
from geodb.errors import GeodbError
from geodb.render.palette import MUTED, WARNING
from geodb.render.sheet import SMALL, Key, Sheet, heading_key, marker_key
from geodb.render.typeset import text_mm
from geodb.text import length, listing, phrase, sentences, to_figures, tr, tr_stored

_LAYER = MODEL_LAYERS["soil_class"]
CLASS_COLOURS = dict(zip(_LAYER.categories, _LAYER.colours, strict=True))
CLASS_NAMES = {
    "gravel": phrase("model|Gravel"),
    "sand": phrase("model|Sand"),
    "fine": phrase("model|Silt or clay"),
    "rock": phrase("model|Rock"),
}
#: How much of its colour the likeliest class gets, from each probability up.
_FADES = {0: 0.2, 50: 0.42, 65: 0.64, 80: 0.86}
_QUANTITIES = {
    "soil_class": phrase("Soil class"),
    "n_value": phrase("SPT N-value"),
    "dc_mm": phrase("Evaluation diameter d_c"),
    "k_m_s": phrase("Permeability k"),
    "water_depth_m": phrase("Water depth"),
    "bearing_depth_m": phrase("Bearing depth"),
    "soft_clay_thickness_m": phrase("Soft clay thickness"),
}
_ON_SECTIONS = ("soil_class", "water_depth_m")
SURFACE: dict[str, Any] = {"ls": "-", "lw": 0.9, "color": "#7a5c3e"}
WATER_LINE: dict[str, Any] = {"ls": (0, (5, 2)), "lw": 0.9, "color": "#08306b"}
_WATER_BAND: dict[str, Any] = {"ls": (0, (1, 1.4)), "lw": 0.55, "color": "#08306b"}
_FINER = 5


def faded(soil_class: str, probability_pct: float) -> tuple[float, ...]:
    """The colour of a class that is the likeliest, with this probability."""
    share = max(fade for least, fade in _FADES.items() if probability_pct >= least)
    return tuple(1 - share * (1 - part) for part in to_rgb(CLASS_COLOURS[soil_class]))


class Body:
    """The ground along a section. ``levels_m`` are the highest and lowest levels that it needs."""

    def __init__(self, ground: Modelled, by_depth: bool) -> None:
        self._ground = ground
        self._depths_m = (
            ground.rows["reason"].isna().to_numpy().reshape(-1, ground.model["depth_m"]).sum(1)
        )
        levels = np.zeros(len(self._depths_m)) if by_depth else self._site("ground_elevation_m")
        self._tops_m = np.where(self._depths_m > 0, levels, np.nan)
        if np.isnan(self._tops_m).all():
            raise GeodbError("the model's holes have no elevations. Give --by-depth.")
        highest = np.fmax(self._tops_m, self._tops_m - self._site("water_depth_low_m"))
        self.levels_m = [np.nanmax(highest), np.nanmin(self._tops_m - self._depths_m)]

    def draw(
        self, sheet: Sheet, x_of: Callable[..., Any], y_of: Callable[..., Any], middle: float
    ) -> None:
        """Draw the layers, the surface and the water, and say why there are gaps."""
        xs = x_of(self._site("chainage_m"))
        self._draw_layers(sheet, xs, y_of)
        sheet.marks(xs, y_of(self._tops_m), zorder=1.5, **SURFACE)
        for end, style in (("", WATER_LINE), ("_low", _WATER_BAND), ("_high", _WATER_BAND)):
            water = self._tops_m - self._site(f"water_depth{end}_m")
            sheet.marks(xs, y_of(np.maximum(water, self.levels_m[1])), zorder=1.5, **style)
        for reason, first, last in self._gaps():
            words, width = tr("Not modelled: {}", tr_stored(reason)), xs[last] - xs[first]
            if width > 3:
                turn = 90 * (width < text_mm(words, SMALL) + 2)
                style = {"size": SMALL, "color": MUTED, "ha": "center", "va": "center"}
                sheet.canvas.text(xs[first] + width / 2, middle, words, rotation=turn, **style)

    def _site(self, column: str) -> np.ndarray:
        return self._ground.grid(column)[:, 0].astype(float)

    def _gaps(self) -> Iterator[tuple[str, int, int]]:
        for reason, run in groupby(enumerate(self._ground.grid("reason")[:, 0]), lambda it: it[1]):
            places = [place for place, _ in run]
            if isinstance(reason, str):
                yield reason, places[0], places[-1]

    def _draw_layers(self, sheet: Sheet, xs: np.ndarray, y_of: Callable[..., Any]) -> None:
        """Contour the probabilities, which run straight between the middles of the metres."""
        count = self._ground.model["depth_m"]
        # Below its last metre a place keeps that metre's values, on no thickness.
        metres = np.minimum(np.arange(count), np.maximum(self._depths_m, 1)[:, None] - 1)
        shares = np.stack(
            [np.take_along_axis(self._ground.grid(f"{it}_pct"), metres, 1) for it in CLASS_COLOURS]
        )
        shares = zoom(
            np.nan_to_num(shares), (1, 1, _FINER), order=1, mode="nearest", grid_mode=True
        )
        depths = (np.arange(count * _FINER) + 0.5) / _FINER
        depths[[0, -1]] = 0, count
        y = y_of(np.nan_to_num(self._tops_m)[:, None] - np.minimum(depths, self._depths_m[:, None]))
        x, is_gap = np.broadcast_arrays(xs[:, None], np.isnan(self._tops_m)[:, None], y)[:2]
        for at, name in enumerate(CLASS_COLOURS):
            share = np.ma.array(shares[at], mask=is_gap.copy())
            lead = share - np.delete(shares, at, 0).max(0)
            if lead.max() > 0:
                # A class with half the chances or more is the likeliest.
                for least in _FADES:
                    colours = [faded(name, least)]
                    field = share if least else lead
                    sheet.canvas.contourf(
                        x, y, field, [least, 101], colors=colours, zorder=0.5, antialiased=True
                    )
                sheet.canvas.contour(x, y, lead, [0], colors=MUTED, linewidths=0.25, zorder=0.6)


def class_keys() -> list[Key]:
    """A row of keys: each class in all its fades."""
    steps = listing(*(f"{least}" for least in _FADES if least))
    return [
        heading_key(tr("Likeliest soil in the model:")),
        *(Key(tr(text), partial(_draw_fades, name), 11) for name, text in CLASS_NAMES.items()),
        Key(
            tr("Paler is less sure: the shade deepens at probabilities of {}%", steps),
            lambda *_: None,
            0,
        ),
    ]


def _draw_fades(name: str, sheet: Sheet, x: float, y: float) -> None:
    for step, least in enumerate(_FADES):
        sheet.box(x + 2.5 * (step - 1), y - 1.35, 2.5, 2.7, fc=faded(name, least), ec="none")


def line_keys(ground: Modelled) -> list[Key]:
    """Keys for the lines of a `Body`."""
    keys = [marker_key(tr("Ground surface"), **SURFACE)]
    if ground.rows["water_depth_m"].notna().any():
        keys.append(marker_key(tr("Modelled water table"), **WATER_LINE))
        keys.append(marker_key(tr("Its 80% range"), **_WATER_BAND))
    return keys


def stamp(sheet: Sheet, ground: Modelled, left: float, y: float) -> None:
    """Say above the frame that this is a model, or worse, an old one."""
    notice = phrase("MODEL ESTIMATE: for screening, not for design")
    if ground.model["is_stale"]:
        notice = phrase("MODEL OUT OF DATE: its holes have changed")
    sheet.stamp(tr(notice), left, y, WARNING)


def source(ground: Modelled) -> str:
    """Which model it is."""
    model = ground.model
    built = f"{model['built_at']:%Y-%m-%d}"
    return tr(
        "Ground model {}, built on {} from {:,} holes", model["model"], built, model["hole_count"]
    )


def warnings(ground: Modelled, shown: tuple[str, ...] = _ON_SECTIONS) -> list[str]:
    """Sentences on where the model is out of date, or knows no more than a constant."""
    said = [tr("The holes have changed since the model was built.")] * ground.model["is_stale"]
    checks = [ground.checks[name] for name in shown if name in ground.checks]
    if weak := [tr(_QUANTITIES[it["quantity"]]) for it in checks if not it["has_skill"]]:
        said.append(tr("No better than one value for the whole region: {}.", listing(*weak)))
    return said


def trust(ground: Modelled) -> str:
    """How the model did on holes that it had not seen."""
    if not (check := ground.checks.get("soil_class")):
        return ""
    return tr(
        "On holes hidden from it in {} blocks, the model's likeliest soil was right for {:.0f}% "
        "of the metres, against {:.0f}% for the region's commonest soil.",
        length(ground.model["block_m"]),
        100 - check["model_error"],
        100 - check["constant_error"],
    )


def section_note(ground: Modelled, by_depth: bool) -> str:
    """What a reader must know of the model on a section."""
    nearest = ground.rows["nearest_m"][ground.rows["reason"].isna()]
    is_guessed = not (by_depth or ground.model["dem_file"])
    return sentences(
        tr("Only the columns were drilled; thin layers between them are not seen."),
        tr("The ground drawn is up to {} from a hole.", length(to_figures(nearest.max(), 2))),
        tr("Ground levels are guessed from the holes, as no terrain was given.") * is_guessed,
        trust(ground),
        *warnings(ground),
    )
