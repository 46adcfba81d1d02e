"""A ground model as the data of a web page, which ``assets/model.js`` reads."""

from typing import Any

import numpy as np
import pandas as pd

from geodb.analysis.maps.data import LayerData
from geodb.analysis.maps.model import MappedModel, shades
from geodb.catalog.model_layers import MODEL_LAYERS, ModelLayer
from geodb.render.maps.model_captions import ModelCaptions
from geodb.render.maps.packing import Block
from geodb.text import length, listing, phrase, to_figures, tr

#: Virtual boreholes take what the rest leaves of the first, and at least the second, in bytes.
PAGE_BUDGET, LEAST_ROOM = 5_500_000, 300_000

_ENDS = {
    "low": phrase("band|Low end"),
    "value": phrase("band|Median"),
    "high": phrase("band|High end"),
}
_WORDS = {
    "cell": phrase("Model estimate"),
    "range": phrase("80% range"),
    "probability": phrase("Probability"),
    "nearest": phrase("Nearest hole"),
    "virtual": phrase("VIRTUAL BOREHOLE: an estimate, not a log"),
    "elsewhere": phrase("It is for the outlined cell, {} from the click."),
    "soil": phrase("Soil probability"),
    "estimate_marks": phrase("Dashed: the median. Shaded: the 80% range."),
    "no_profile": phrase("The model has no soil here."),
    "hint": phrase("Click the model for a virtual borehole."),
}
_IN_BOREHOLES = ("water", "soil_class", "n", "dc")
_SOIL = MODEL_LAYERS["soil_class"]
#: A voxel's number is kept as one byte: (value − offset) / step, on logarithms for d_c.
_SCALES = {"pct": (0, 5), "n": (0, 1), "dc": (-8, 0.2)}
_NO_VALUE = 255


def cells(model: MappedModel, block: Block) -> dict[str, Any]:
    """Where the cells are, and the words for them."""
    found = model.cells
    outside = tr(
        "No estimate here: it is water, outside the map's area, or over {reach} from a hole.",
        reach=length(model.row["reach_m"]),
    )
    names = [it.heading() for it in model.unskilled if it.name in _IN_BOREHOLES]
    unskilled = tr("No better than one value for the whole region: {}.", listing(*names)) * bool(
        names
    )
    return {
        "step": model.step_deg.tolist(),
        "row": block.steps(found["grid_row"], "i4"),
        "column": block.steps(found["grid_column"], "i4"),
        "panel": block.numbers(found["panel"], "u1"),
        "nearest_m": _coded(MODEL_LAYERS["nearest"], found["nearest_m"], block),
        "is_synthetic": model.row["is_synthetic"],
        "has_boreholes": model.has_boreholes,
        "ends": [(end, tr(name)) for end, name in _ENDS.items()],
        "soils": list(zip(_SOIL.categories, _SOIL.class_labels(), _SOIL.colours, strict=True)),
        "words": {key: tr(text) for key, text in _WORDS.items()}
        | {"outside": outside, "unskilled": unskilled},
    }


def layer(shown: LayerData, captions: ModelCaptions, block: Block) -> dict[str, Any]:
    """A layer's values in the cells, and the legend of each end of its band."""
    modelled = shown.modelled
    assert modelled
    chances = modelled.values.get("probability_pct")
    return {
        "ends": {end: _coded(modelled.layer, modelled.values[end], block) for end in modelled.ends},
        "legends": {
            end: [row._asdict() for row in captions.legend(shown, end)] for end in modelled.ends
        },
        "missing": tr(modelled.layer.missing),
        "is_uncertain": block.numbers(modelled.is_uncertain, "u1"),
        "probability_pct": None
        if chances is None
        else block.numbers(chances.fillna(0) + 0.5, "u1"),
    }


def virtual_boreholes(model: MappedModel, used: int) -> dict[str, Any]:
    """The ground under as many cells as fit in a page that already has ``used`` bytes."""
    places, ground = model.virtual_boreholes()
    room, kept = max(PAGE_BUDGET - used, LEAST_ROOM), places.index
    while True:
        block, at = Block(), places.index.get_indexer(kept)
        content = {
            "cell": block.steps(kept, "i4"),
            "depth_m": model.row["depth_m"],
            "sites": {
                name: block.steps((10 * column).round().fillna(-1e6), "i4")
                for name, column in places.loc[kept].filter(regex="water|elevation").items()
            },
            "voxels": {name: _bytes(name, values[at], block) for name, values in ground.items()},
        }
        packed = block.packed(content, 6)
        if len(packed["block"]) <= room:
            return packed
        kept = model.spread(0.95 * len(kept) * room / len(packed["block"]), places.index)


def _bytes(name: str, values: np.ndarray, block: Block) -> dict[str, Any]:
    kind = "pct" if name.endswith("_pct") else name.partition("_")[0]
    (offset, step), is_log = _SCALES[kind], kind == "dc"
    codes = np.round(((np.log10(values) if is_log else values) - offset) / step)
    return {
        "codes": block.steps(np.nan_to_num(codes, nan=_NO_VALUE), "u1"),
        "scale": (offset, step, is_log),
    }


def rounded(layer: ModelLayer, exact: np.ndarray) -> np.ndarray:
    """Values to the figures that they deserve, but never out of their class."""

    def tidy(values: np.ndarray) -> np.ndarray:  # 3 × 0.1 is not quite 0.3
        table, codes = np.unique(values, return_inverse=True)
        return np.array([to_figures(value, 6) for value in table])[codes]

    size = np.fmax(np.abs(exact), 1e-300 if layer.is_log else 1)
    step = 10 ** (np.floor(np.log10(size)) + 1 - layer.figures)
    near = tidy(np.round(exact / step) * step)
    return tidy(near + step * np.sign(shades(layer, exact) - shades(layer, near)))


def _coded(layer: ModelLayer, values: pd.Series, block: Block) -> dict[str, Any]:
    """Rounded values as indexes into a table, which also holds their colours."""
    table, codes = np.unique(rounded(layer, values.to_numpy(float)), return_inverse=True)
    return {
        "codes": block.numbers(codes, "i2"),
        "value": block.numbers(table, "f4"),
        "shade": block.numbers(shades(layer, table), "i2"),
    }
