"""A folium map that is one self-contained page: Leaflet, the script and the data are all in it."""

import base64
import html
import json
import re
from importlib import resources
from pathlib import Path
from typing import Any

import folium
from branca.element import Element, MacroElement

from geodb.analysis.maps.data import MapData
from geodb.render.maps.captions import Captions
from geodb.render.maps.payload import Profiles, payload
from geodb.text import current_language

_SCRIPTS = (
    "unpack",
    "text",
    "symbols",
    "labels",
    "marks",
    "profile",
    "popup",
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
        captions = Captions(data)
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
