"""A folium map that is one self-contained page: Leaflet, the script and the data are all in it."""

import base64
import html
import json
import re
from collections.abc import Callable
from importlib import resources
from pathlib import Path
from typing import Any

import folium
import numpy as np
import pandas as pd
from branca.element import Element, MacroElement

from geodb.analysis.maps.data import LayerData, MapData, Panel
from geodb.analysis.maps.extent import is_in_japan
from geodb.atlas import coast, towns
from geodb.render import palette
from geodb.render.fonts import subsets_for
from geodb.render.maps import model_page
from geodb.render.maps.captions import Captions
from geodb.render.maps.model_captions import ModelCaptions, captions_for
from geodb.render.maps.packing import Block
from geodb.text import current_language, phrase, tr, tr_stored

#: Gives the frames of `fetch_profiles`. It is called last, so that they can arrive meanwhile.
Profiles = Callable[[], dict[str, pd.DataFrame]]

_GSI = '<a href="https://maps.gsi.go.jp/development/ichiran.html">{gsi}</a>'
_TOPO = (
    '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors, SRTM; '
    'style © <a href="https://opentopomap.org">OpenTopoMap</a> (CC BY-SA)'
)
# OpenStreetMap's own server refuses a page opened from a file, and CARTO's wants a key.
_JAPANESE_TILES = {
    "map": ("https://cyberjapandata.gsi.go.jp/xyz/pale/{z}/{x}/{y}.png", 18, _GSI),
    "photo": ("https://cyberjapandata.gsi.go.jp/xyz/seamlessphoto/{z}/{x}/{y}.jpg", 18, _GSI),
}
_WORLD_TILES = {"map": ("https://a.tile.opentopomap.org/{z}/{x}/{y}.png", 13, _TOPO)}

#: The words that the script needs.
_WORDS = {
    "search": phrase("Find a borehole by name"),
    "no_match": phrase("No borehole has that name"),
    "layer": phrase("Layer"),
    "show": phrase("Show"),
    "points": phrase("map|Holes"),
    "cells": phrase("Cells"),
    "surface": phrase("Surface"),
    "uncertain": phrase("Uncertainty"),
    "names": phrase("map|Names"),
    "background": phrase("Background"),
    "coast": phrase("Plain"),
    "map": phrase("background|Map"),
    "photo": phrase("Photo"),
    "own": phrase("background|Own"),
    "no_tiles": phrase("The background could not be fetched. It needs a network."),
    "zoom_for_points": phrase("Zoom in to see single holes."),
    "reset": phrase("Back to the first view"),
    "method": phrase("Method"),
    "holes": phrase("legend|holes"),
    "synthetic": phrase("legend|synthetic"),
    "approximate": phrase("approximate position"),
    "beyond": phrase("beyond the method's range"),
    "values_used": phrase("Values used"),
    "holes_used": phrase("Holes with a value"),
    "holes_in_cell": phrase("Holes in the cell"),
    "mesh_code": phrase("Mesh"),
    "hexagon": phrase("Hexagon"),
    "ground_level": phrase("Ground level"),
    "length": phrase("popup|Depth"),
    "water": phrase("popup|Water"),
    "depth": phrase("Depth (m)"),
    "no_depth": phrase("profile|no depth"),
    "n_value": phrase("N-value"),
    "open_marks": phrase("○ extrapolated or assumed"),
    "estimate_marks": phrase("Dashed and shaded: estimated from the log, with its 80% band"),
    "no_profile": phrase("No strata, SPTs or gradings."),
    "next_here": phrase("Next hole here"),
    "gravel": phrase("profile|gravel"),
    "sand": phrase("profile|sand"),
    "silt": phrase("silt"),
    "clay": phrase("clay"),
    "organic": phrase("organic"),
    "volcanic": phrase("volcanic"),
    "fill": phrase("fill"),
    "rock": phrase("profile|rock"),
}


def payload(data: MapData, captions: Captions, profiles: Profiles) -> dict[str, Any]:
    """The map, and apart from it the profiles, which the script unpacks at the first click.

    Glyphs for its Japanese and Korean text go with it, for a computer that has no such font.
    """
    block, profile_block = Block(), Block()
    content = _map(data, captions, block)
    tables = _profiles(data, profiles(), profile_block)
    text = json.dumps(content, ensure_ascii=False) + block.text + profile_block.text
    content["fonts"] = [
        block.numbers(np.frombuffer(font, np.uint8), "u1") for font in subsets_for(text)
    ]
    packed = {
        "map": block.packed(content, 6 if data.model else 3),
        "profiles": profile_block.packed(tables) if tables else None,
    }
    # Only now that the profiles have arrived is the connection free for another query.
    if data.model and data.model.has_boreholes:
        packed["virtual"] = model_page.virtual_boreholes(data.model, len(_json(packed)))
    return packed


def _map(data: MapData, captions: Captions, block: Block) -> dict[str, Any]:
    holes = data.holes
    panels = [_panel(panel, captions, block) for panel in data.panels]
    return {
        "title": captions.title(),
        "subtitle": captions.subtitle(),
        "synthetic": captions.synthetic_notice(),
        "notices": captions.notices(),
        "no_profiles": tr(
            "Profiles are left out to keep the file small. Map a region or a project to see them."
        )
        if not data.has_profiles
        else "",
        "credit": captions.credit(),
        "words": {key: tr(text) for key, text in _WORDS.items()}
        | {kind: captions.count_heading(kind) for kind in ("real", "modelled")},
        "soil_colours": palette.SOIL_COLOURS,
        "colours": {"land": palette.LAND, "sea": palette.SEA, "shore": palette.SHORE}
        | {"river": palette.RIVER, "border": palette.BORDER, "synthetic": palette.SYNTHETIC}
        | {"town": palette.TOWN, "ink": palette.INK, "unassessed": palette.UNASSESSED}
        | {"lines": palette.OWN_LINES},
        "backgrounds": ["own"] * bool(data.background)
        + list({key: None for panel in panels for key in panel["tiles"]}),
        "first_background": "map" if data.spec.tiles else "own" if data.background else "",
        "model": data.model and model_page.cells(data.model, block),
        "slice": {"depth": _closed(data.spec.depth_m), "elevation": _closed(data.spec.elevation_m)},
        "world": block.shapes(coast.coast_within(coast.WORLD).land, 2),
        "panels": panels,
        "holes": {
            "name": holes["borehole"].tolist(),
            "project": block.words(holes["project"]),
            "lon": block.numbers(np.round(holes["lon"] * 1e6), "i4"),
            "lat": block.numbers(np.round(holes["lat"] * 1e6), "i4"),
            "elevation_m": block.numbers(holes["elevation_m"], "f4"),
        }
        | _flags(holes, block, "panel", "is_synthetic", "is_approximate", "is_stray"),
        "cells": None if data.cells is None else _cells(data.cells, block),
        "layers": [_layer(shown, captions, block) for shown in data.layers],
    }


def _profiles(data: MapData, profiles: dict[str, pd.DataFrame], block: Block) -> dict[str, Any]:
    """For each kind of row, its columns, and where each hole's rows start and end."""
    ids, content = data.holes["borehole_id"].to_numpy(), {}
    for kind, rows in profiles.items():
        keys = rows["borehole_id"].to_numpy()
        start, end = (np.searchsorted(keys, ids, side) for side in ("left", "right"))
        content[kind] = {
            "start": block.numbers(start, "i4"),
            "count": block.numbers(end - start, "i4"),
            "columns": {
                name: block.numbers(column, "f4")
                if column.dtype == float
                else block.words(column, 120)
                for name, column in rows.drop(columns="borehole_id").items()
            },
        }
    return content


def _flags(rows: pd.DataFrame, block: Block, *names: str) -> dict[str, Any]:
    return {name: block.numbers(rows[name], "u1") for name in names}


def _panel(panel: Panel, captions: Captions, block: Block) -> dict[str, Any]:
    west, south, east, north = panel.bounds
    span = max(east - west, north - south)
    pad = max(span * 1.2, 1)
    shore = coast.coast_within(
        (
            max(west - pad, -360),
            max(south - pad, -85),
            min(east + pad, 360),
            min(north + pad, 85),
        ),
        max(span * 1.5, 0.5),
    )
    middle = np.array([(west + east) / 2]), np.array([(south + north) / 2])
    tiles = _JAPANESE_TILES if is_in_japan(*middle)[0] else _WORLD_TILES
    near = (west - span / 2, south - span / 2, east + span / 2, north + span / 2)
    close = (
        west - span / 4,
        max(south - span / 4, -85),
        east + span / 4,
        min(north + span / 4, 85),
    )
    background = captions.data.background
    named = [
        *towns.towns_within(shore.bounds, current_language(), 60),
        *towns.towns_within(near, current_language(), 250),
    ]
    return {
        "name": panel.region.name if panel.region else "",
        "outline": block.shapes([panel.region.geom] if panel.region else []),
        "bounds": panel.bounds,
        "tiles": {
            key: (
                url,
                zoom,
                credit.format(gsi=tr("GSI Tiles, Geospatial Information Authority of Japan")),
            )
            for key, (url, zoom, credit) in tiles.items()
        },
        "own": background
        and {
            "lines": block.shapes(background.lines(near)),
            "pictures": [
                (block.picture(pixels), bounds)
                for pixels, bounds in background.pictures(close, "EPSG:3857", 2600)
            ],
        },
        "towns": list(dict.fromkeys(named)),
        "coast": {"bounds": shore.bounds}
        | {
            kind: block.shapes(getattr(shore, kind), 4)
            for kind in ("land", "waters", "isles", "rivers", "borders")
        },
    }


def _cells(cells: pd.DataFrame, block: Block) -> dict[str, Any]:
    return {
        "shape": block.shapes(cells["geom"]),
        "code": block.words(cells["code"]),
        "holes": block.numbers(cells["holes"], "i4"),
    } | _flags(cells, block, "panel", "is_synthetic")


def _values(values: pd.DataFrame, block: Block) -> dict[str, Any]:
    return {
        "value": block.numbers(values["value"], "f4"),
        "shade": block.numbers(values["shade"], "i2"),
        "count": block.numbers(values["count"], "i4"),
        "is_assumed": block.numbers(values["is_assumed"], "u1"),
    }


def _layer(shown: LayerData, captions: Captions, block: Block) -> dict[str, Any]:
    layer, outlines = shown.layer, shown.outlines
    return {
        "name": layer.name,
        "variant": shown.variant,
        "title": captions.layer_title(shown),
        "label": layer.heading(),
        "unit": layer.unit,
        "missing": tr(layer.missing),
        "colours": layer.colours,
        "classes": layer.class_labels() if layer.categories else None,
        "has_numbers": not layer.categories or bool(layer.limits),
        "is_lowest_on_top": layer.statistic == "minimum",
        "is_ranked": layer.statistic in ("minimum", "maximum", "worst"),
        "legend": [row._asdict() for row in captions.legend(shown)],
        "symbols": captions.symbols(shown),
        "method": captions.method(shown),
        "cells_method": captions.cells(shown),
        "surface_methods": captions.surfaces(shown),
        "holes": _values(shown.values, block)
        | {
            "note": block.words(_notes(shown.values["note"])),
            "is_estimated": block.numbers(shown.is_estimated, "u1"),
        },
        "warnings": captions.warnings(shown),
        "model": model_page.layer(shown, captions, block)
        if isinstance(captions, ModelCaptions)
        else None,
        "cells": None if shown.cells is None else _values(shown.cells, block),
        "surfaces": [
            surface
            and {
                "shape": block.shapes(surface.bands.values()),
                "shade": list(surface.bands),
                "is_synthetic": surface.is_synthetic,
            }
            for surface in shown.surfaces
        ],
        "outlines": None
        if outlines is None
        else {
            "shape": block.shapes(outlines["geom"]),
            "shade": block.numbers(outlines["shade"], "i2"),
            "panel": block.numbers(outlines["panel"], "u1"),
            "label": block.words(outlines["label"]),
        },
    }


def _notes(notes: pd.Series) -> pd.Series:
    """The holes' notes in the map's language, clause by clause."""
    return notes.map({note: "; ".join(map(tr_stored, note.split("; "))) for note in notes.unique()})


def _closed(ends: tuple[float, float] | None) -> list[float] | None:
    """JSON has no infinity, so an open end is put beyond any hole."""
    return None if ends is None else [min(max(end, -1e5), 1e5) for end in ends]


_SCRIPTS = (
    "unpack",
    "text",
    "symbols",
    "labels",
    "marks",
    "profile",
    "popup",
    "model",
    "panel",
    "sidebar",
    "page",
)


class WebMap(folium.Map):
    """A map of boreholes. Further folium layers can be added to it, as to any other.

    ``notices`` are the sentences in which the map says what it leaves out.
    """

    def __init__(self, data: MapData, profiles: Profiles) -> None:
        west, south, east, north = data.panels[0].bounds
        super().__init__(
            location=((south + north) / 2, (west + east) / 2),
            tiles=None,
            prefer_canvas=True,
            zoom_control=False,
            font_size="13px",
        )
        self.default_js, self.default_css = [], []
        self.glyphicons_css = ""
        captions = captions_for(data)
        self.notices = captions.notices()
        self.add_child(_Page(captions, payload(data, captions, profiles)))


class _Verbatim(Element):
    """Text for the page that is not a template, so that ``{{`` in it means nothing."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _Page(MacroElement):
    def __init__(self, captions: Captions, content: dict[str, Any]) -> None:
        super().__init__()
        self._title = captions.title()
        self._lang = current_language()
        self._data = _json(content)

    def render(self, **kwargs: Any) -> str:
        root: Any = self.get_root()
        owner: Any = self._parent
        script = "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
        head = (
            f"<title>{html.escape(self._title)}</title>\n<link rel='icon' href='data:,'>\n"
            f"{_leaflet()}\n<style>{_asset('page.css')}</style>\n"
            f"<script>const geodbPage = (() => {{\n'use strict';\n{script}\nreturn page;\n}})();"
            "</script>"
        )
        start = f"window.geodb = geodbPage({owner.get_name()}, '{self._lang}', {self._data});"
        # Leaflet goes before any plug-in that the user's own folium layers bring.
        root.header.add_child(_Verbatim(head), name="geodb", index=1)
        root.script.add_child(_Verbatim(start), name=self.get_name())
        return ""


def _json(content: dict[str, Any]) -> str:
    """JSON that cannot end a script element or open a comment, whatever its strings hold."""
    text = json.dumps(content, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
    return text.replace("<", "\\u003c")


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath("assets", name).read_text(encoding="utf-8")


def _leaflet() -> str:
    """Leaflet from the XStatic-Leaflet package, with its copyright line and images inline."""
    from xstatic.pkg import leaflet

    folder = Path(leaflet.BASE_DIR)

    def image(name: str) -> str:
        return "data:image/png;base64," + base64.b64encode((folder / name).read_bytes()).decode()

    script = re.sub(r"//# sourceMappingURL=.*", "", (folder / "leaflet.js").read_text("utf-8"))
    style = re.sub(
        r"images/[\w-]+\.png",
        lambda found: image(found[0]),
        (folder / "leaflet.css").read_text("utf-8"),
    )
    icons = {
        "imagePath": "",
        "iconUrl": image("images/marker-icon.png"),
        "iconRetinaUrl": image("images/marker-icon-2x.png"),
        "shadowUrl": image("images/marker-shadow.png"),
    }
    marker = f"L.Icon.Default.imagePath = ''; L.Icon.Default.mergeOptions({json.dumps(icons)});"
    return f"<style>{style}</style>\n<script>{script}\n{marker}</script>"
