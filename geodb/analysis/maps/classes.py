"""Turning values into colour classes, and several values into one."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from geodb.analysis.maps.extent import Floats
from geodb.catalog.layers import LAYERS, OF_QUERY, Layer
from geodb.catalog.quantities import CATEGORY_COLOURS, OTHER_COLOUR, QUANTITIES, VIRIDIS
from geodb.text import to_figures, tr


@dataclasses.dataclass(frozen=True, kw_only=True)
class _Verbatim(Layer):
    """A layer whose label and categories are the user's own words, and so are not translated."""

    def heading(self) -> str:
        return self.label

    def category_label(self, word: str) -> str:
        return word

    @property
    def unit(self) -> str:
        return ""


def classify(layer: Layer, values: Floats) -> np.ndarray:
    """The index of each value's colour; -1 where there is no value."""
    if layer.limits:
        shades = np.searchsorted(layer.limits, values, side="left")
    else:
        # A median of logarithms may miss the break that it lies on by a rounding error.
        shades = np.searchsorted(layer.breaks, values + np.abs(values) * 1e-12, side="right")
    return np.where(np.isnan(values), -1, shades)


def summarise(layer: Layer, values: pd.Series, groups: pd.Series) -> pd.Series:
    """One value per group, by the layer's statistic. A logarithmic median is taken on logs."""
    if layer.statistic == "commonest":
        pairs = pd.DataFrame({"group": groups, "value": values}).groupby(["group", "value"]).size()
        best = pairs.sort_values(ascending=False, kind="stable").reset_index(name="count")
        return best.drop_duplicates("group").set_index("group")["value"]
    if layer.statistic == "minimum":
        return values.groupby(groups).min()
    if layer.statistic != "median":
        return values.groupby(groups).max()
    if layer.is_log:
        return 10 ** np.log10(values.where(values > 0)).groupby(groups).median()
    return values.groupby(groups).median()


def with_categories(layer: Layer, names: Sequence[str], label: str) -> Layer:
    """The layer with a colour for each name. Beyond twelve the colours repeat."""
    colours = tuple(CATEGORY_COLOURS[at % len(CATEGORY_COLOURS)] for at in range(len(names)))
    verbatim = _Verbatim(**dataclasses.asdict(layer))
    return dataclasses.replace(
        verbatim, label=label, categories=tuple(names), colours=colours, statistic="commonest"
    )


def layer_for(column: str, values: pd.Series) -> tuple[Layer, pd.Series]:
    """A layer for a query's column, and its values as numbers (categories by their index).

    A column that a standard layer shows keeps that layer's classes, if its values fit them.
    """
    plain = _Verbatim(column, column, **OF_QUERY)
    if pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values):
        numbers = values.astype(float).where(np.isfinite)
        for known in LAYERS.values():
            is_classed = bool(known.breaks or known.limits)
            if known.column == column and is_classed and not (known.is_log and numbers.min() <= 0):
                return _like(known), numbers
        breaks, is_log = _round_breaks(numbers.dropna().to_numpy())
        picks = np.linspace(0, len(VIRIDIS) - 1, len(breaks) + 1).round() if breaks else [3]
        colours = tuple(VIRIDIS[int(pick)] for pick in picks)
        return dataclasses.replace(plain, breaks=breaks, colours=colours, is_log=is_log), numbers
    words = values.dropna().map(_word)
    layer = _categorical(plain, words)
    index = {name: float(at) for at, name in enumerate(layer.categories)}
    return layer, words.map(index).astype(float).fillna(len(index) - 1).reindex(values.index)


def _like(known: Layer) -> Layer:
    """A standard layer for a query, which may take the column from a view of measured values."""
    label = QUANTITIES.get(known.column, known).label
    return dataclasses.replace(known, label=label, **OF_QUERY)


def _word(value: object) -> str:
    return str(value).lower() if isinstance(value, bool | np.bool_) else str(value)


def _categorical(plain: Layer, words: pd.Series) -> Layer:
    for known in LAYERS.values():
        if known.class_column == plain.column and words.isin(list(known.categories)).all():
            return dataclasses.replace(_like(known), limits=(), statistic="worst")
    counts = words.value_counts()
    names = sorted(counts.index[: len(CATEGORY_COLOURS)])
    layer = with_categories(plain, names, plain.label)
    if len(counts) == len(names):
        return layer
    return dataclasses.replace(
        layer,
        categories=(*names, tr("(other values)")),
        colours=(*layer.colours, OTHER_COLOUR),
    )


def _round_breaks(values: Floats) -> tuple[tuple[float, ...], bool]:
    """Up to seven round breaks over the bulk of the values, and whether they are logarithmic."""
    if not len(values) or values.min() == values.max():
        return (), False
    low, high = np.quantile(values, [0.02, 0.98]).tolist()
    if low == high:
        low, high = float(values.min()), float(values.max())
    if values.min() > 0 and high / low > 100:
        first, last = math.floor(math.log10(low)), math.floor(math.log10(high))
        factors = (1, 3) if last - first < 4 else (1,)
        powers = range(first, last + 1, math.ceil((last - first + 1) / 7))
        edges = [float(f"{factor}e{power}") for power in powers for factor in factors]
        return tuple(edge for edge in edges if low < edge <= high)[:7], True
    power = 10.0 ** math.floor(math.log10(max((high - low) / 7, 1e-300)))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor * 7 >= high - low)
    if (values == values.round()).all():
        step = max(step, 1)
    steps = range(math.floor(low / step) + 1, math.floor(high / step + 1e-9) + 1)
    return tuple(sorted({to_figures(at * step, 12) for at in steps}))[:7], False
