"""A map's definition, from options or a TOML file, checked before any query runs."""

import dataclasses
import math
import numbers
import os
import tomllib
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

from geodb.analysis.ranges import checked_load, depth_range, elevation_range
from geodb.bundled import bundled
from geodb.catalog.layers import LAYERS, SOILS, Layer
from geodb.catalog.model_layers import MODEL_LAYERS
from geodb.errors import GeodbError, UsageError
from geodb.text import did_you_mean, language, sentences

MOST_REGIONS = 4
#: The options that choose among the rows that a layer has for one hole.
VARIANTS = ("scenario", "clustering")
_EVERY_LAYER = LAYERS | {name: it for name, it in MODEL_LAYERS.items() if name not in LAYERS}
_OF_HOLES = (
    "sql",
    "clustering",
    "soil",
    "measured_only",
    "cell_size_m",
    "reach_m",
    "cells",
    "surface",
)


@dataclasses.dataclass(frozen=True)
class MapSpec:
    """The options of a map. Each is a keyword of `Database.map` and a key of a map file."""

    layer: tuple[str, ...] = ()
    sql: str | None = None
    column: str | None = None
    scenario: tuple[str, ...] = ()
    clustering: str | None = None
    region: tuple[str, ...] = ()
    project: tuple[str, ...] = ()
    depth_m: tuple[float, float] | None = None
    elevation_m: tuple[float, float] | None = None
    cells: bool | None = None
    cell_size_m: float | None = None
    surface: bool = False
    reach_m: float | None = None
    profiles: bool | None = None
    tiles: bool = False
    title: str | None = None
    lang: str = "en"
    paper: str = "a4"
    orientation: str = "landscape"
    soil: tuple[str, ...] = ()
    measured_only: bool = False
    model: str | None = None
    background: tuple[str, ...] = ()
    load_kpa: float | None = None

    @property
    def known_layers(self) -> Mapping[str, Layer]:
        """The layers that this kind of map can have."""
        return MODEL_LAYERS if self.model else LAYERS

    @property
    def is_of_all_holes(self) -> bool:
        """Whether no region, project or model chooses among the holes."""
        return not (self.region or self.project or self.model)

    @property
    def is_sliced(self) -> bool:
        """Whether only part of each hole counts: some depths, or some soils."""
        return bool(self.depth_m or self.elevation_m or self.soil)


def map_spec(
    source: str | os.PathLike[str] | None = None, is_printed: bool = False, /, **options: Any
) -> MapSpec:
    """The definition in a file or a bundled map, overridden by the options that are not None.

    A printed map takes the first of a file's layers.
    """
    values = _checked({key: value for key, value in options.items() if value is not None})
    if source is not None:
        values = _overridden(_read(source), values, is_printed)
    if "cell_size_m" in values:
        values.setdefault("cells", True)
    if "reach_m" in values:
        values.setdefault("surface", True)
    if "load_kpa" in values and "settlement" not in values.setdefault("layer", ("settlement",)):
        raise UsageError("a load applies to the layer settlement only. Add --layer settlement.")
    spec = MapSpec(**values)
    if spec.depth_m and spec.elevation_m:
        raise UsageError("give a depth slice or an elevation slice, not both.")
    if spec.column and not spec.sql:
        raise UsageError("column names a column of the sql query, but there is no query.")
    if len(spec.region) > MOST_REGIONS:
        raise UsageError(f"at most {MOST_REGIONS} regions fit side by side. Make several maps.")
    if spec.model and (key := next((key for key in _OF_HOLES if getattr(spec, key)), None)):
        raise UsageError(
            f"{key.removesuffix('_m')} applies to a map of holes, not to one of a model. "
            "Leave out one of the two."
        )
    if name := next((name for name in spec.layer if name not in spec.known_layers), None):
        raise UsageError(
            f"a model has no layer {name}. Choose from: {', '.join(MODEL_LAYERS)}."
            if spec.model
            else f"{name} is a layer of a ground model. Add --model NAME."
        )
    return spec


def bundled_maps() -> list[str]:
    """The names of the map files that come with the package."""
    return sorted(path.stem for path in bundled("maps").glob("*.toml"))


def _overridden(stored: dict[str, Any], given: dict[str, Any], is_printed: bool) -> dict[str, Any]:
    """A file's options under the given ones, less those that these leave without a meaning."""
    for rivals in ({"depth_m", "elevation_m"}, {"layer", "sql", "column"}):
        if (rivals - {"column"}) & given.keys():
            stored = {key: value for key, value in stored.items() if key not in rivals}
    if is_printed:
        stored |= {key: stored[key][:1] for key in ("layer", "scenario") if key in stored}
    layers = (stored | given).get("layer", ())
    for key in VARIANTS:
        is_used = any(_EVERY_LAYER[name].per == key for name in layers)
        if ("layer" in given or (is_printed and layers)) and not is_used:
            stored.pop(key, None)
    return stored | given


def _read(source: str | os.PathLike[str]) -> dict[str, Any]:
    path = Path(source)
    if not path.is_file() and str(source) in bundled_maps():
        path = bundled("maps") / f"{source}.toml"
    if not path.exists() and str(source) in _EVERY_LAYER:
        raise UsageError(f"{source} is a layer, not a map file. Write --layer {source}.")
    try:
        values = _checked(tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except OSError as error:
        raise GeodbError(
            f"cannot read the map file {path}: {error.strerror}. "
            f"Give a .toml file or a bundled map: {', '.join(bundled_maps())}."
        ) from error
    except UnicodeDecodeError as error:
        raise GeodbError(f"{path} is not UTF-8 text. A map file is TOML, in UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        raise GeodbError(f"{path} is not valid TOML: {error}.") from error
    except UsageError as error:
        raise GeodbError(f"{path}: {error}") from error
    beside = (path.parent / Path(name).expanduser() for name in values.get("background", ()))
    return values | {"background": tuple(map(str, beside))}


def _checked(values: dict[str, Any]) -> dict[str, Any]:
    for key in values:
        _one_of("map option", key, _CHECKS)
    return {key: _CHECKS[key](key, value) for key, value in values.items()}


def _one_of(kind: str, word: Any, known: Collection[str]) -> str:
    if isinstance(word, str) and word in known:
        return word
    cure = sentences(did_you_mean(str(word), known), f"Choose from: {', '.join(known)}.")
    raise UsageError(f"unknown {kind} {word!r}. {cure}")


def _choice(*known: str) -> Callable[[str, Any], str]:
    return lambda key, value: _one_of(key, _text(key, value).lower(), known)


def _text(key: str, value: Any) -> str:
    if not isinstance(value, str) or not value.strip():
        raise UsageError(f"{key} must be some text, not {value!r}.")
    return value


def _names(key: str, value: Any) -> tuple[str, ...]:
    listed = value if isinstance(value, list | tuple) else [value]
    return tuple(dict.fromkeys(_text(key, name) for name in listed))


def _files(key: str, value: Any) -> tuple[str, ...]:
    listed = value if isinstance(value, list | tuple) else [value]
    return _names(key, [os.fspath(it) if isinstance(it, os.PathLike) else it for it in listed])


def _layers(key: str, value: Any) -> tuple[str, ...]:
    """Layers by name, or by the column they show: ``dc`` or ``dc_mm``."""
    by_column = {layer.column: name for name, layer in _EVERY_LAYER.items()}
    words = [
        word.strip().lower().replace("-", "_")
        for listed in _names(key, value)
        for word in listed.split(",")
    ]
    return tuple(
        dict.fromkeys(_one_of(key, by_column.get(word, word), _EVERY_LAYER) for word in words)
    )


def _soils(key: str, value: Any) -> tuple[str, ...]:
    words = (word.strip().lower() for listed in _names(key, value) for word in listed.split(","))
    return tuple(dict.fromkeys(_one_of(key, word, SOILS) for word in words))


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)


def _length(key: str, value: Any) -> float:
    if not _is_number(value) or not 1 <= value <= 1e6:
        raise UsageError(
            f"{key.removesuffix('_m')} must be a length from 1 to 1,000,000 metres, not {value!r}."
        )
    return float(value)


def _flag(key: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise UsageError(f"{key} must be true or false, not {value!r}.")
    return value


_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    "layer": _layers,
    **dict.fromkeys(("sql", "column", "clustering", "title", "model"), _text),
    "background": _files,
    **dict.fromkeys(("scenario", "region", "project"), _names),
    "depth_m": lambda _, value: depth_range(value),
    "elevation_m": lambda _, value: elevation_range(value),
    **dict.fromkeys(("cells", "surface", "profiles", "tiles", "measured_only"), _flag),
    "soil": _soils,
    **dict.fromkeys(("cell_size_m", "reach_m"), _length),
    "load_kpa": lambda _, value: checked_load(value),
    "lang": lambda _, value: language(value),
    "paper": _choice("a4", "a3"),
    "orientation": _choice("landscape", "portrait"),
}
