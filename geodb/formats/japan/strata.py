"""A log's layers, with the colour, notes, formation and age that are logged beside them."""

from typing import NamedTuple

from geodb.formats.batch import Hole
from geodb.formats.japan.document import Node
from geodb.formats.japan.text import prose

#: The layer element of each version, with its children for the first name, a second, and symbol.
_LAYERS = {
    "地質区分": ("~地質名称1", "~地質名称2", "~地質記号1"),
    "土質岩種区分": ("~土質岩種区分1", "~土質岩種区分2", "~土質岩種記号1"),
    "岩石土区分": ("~岩石土名", "~岩石土名2", "~岩石土記号"),
    "工学的地質区分名現場土質名": (
        "~工学的地質区分名現場土質名",
        "~工学的地質区分名現場土質名2",
        "~工学的地質区分名現場土質名記号",
    ),
}
TAGS = (*_LAYERS, "色調", "観察記事", "地層区分", "地層岩体区分", "地質時代")

#: Ages by the codes of versions 2 and 3 to 4, for a log that gives no name.
_AGES = {"11100": "完新世", "11200": "更新世", "111010000": "完新世", "111020000": "更新世"}


class _Span(NamedTuple):
    top: float
    base: float
    text: str


def read(root: Node, hole: Hole) -> None:
    """Add the layers. The format gives only each one's base: its top is the base above."""
    colours = _spans(root, ("色調",), "~色調名|~状態")
    notes = _spans(root, ("観察記事",), "~記事")
    formations = _spans(root, ("地層区分", "地層岩体区分"), "~地層名|~地層岩体名")
    ages = _spans(root, ("地質時代",), "~地質時代名|~時代名")
    top = 0.0
    for layer in root.each(*_LAYERS):
        base = layer.number("~下端深度|~深度")
        first, second, symbol = map(layer.text, _LAYERS[str(layer.element.tag)])
        name = f"{first}・{second}" if first and second else first or second
        if base is None and not name:
            continue
        if base is None or base < top:
            _report_lost(layer, name, base, hole)
            continue
        middle = (top + base) / 2
        inside = (n.text for n in notes if min(n.base, base) - max(n.top, top) > 0.005)
        root.batch.add(
            "stratum",
            hole,
            layer.location,
            top_m=top,
            base_m=base,
            soil_name=name,
            soil_symbol=symbol,
            description=" ".join(inside),
            colour=_at(colours, middle),
            formation=_at(formations, middle),
            geological_age=_at(ages, middle),
        )
        top = base


def _report_lost(layer: Node, name: str | None, base: float | None, hole: Hole) -> None:
    fault = (
        "has no base depth" if base is None else f"ends at {base:g} m, above the layer before it"
    )
    message = f"The layer {fault}. It is left out, and the next one takes its place. Correct it."
    layer.batch.finding("error", "incomplete_row", layer.location, message, name, hole)


def _spans(root: Node, tags: tuple[str, ...], path: str) -> list[_Span]:
    spans = []
    above = 0.0
    for node in root.each(*tags):
        top, base = node.number("~上端深度"), node.number("~下端深度")
        if base is None:
            continue
        text = prose(node.text(path))
        if not text and tags == ("地質時代",):
            text = _AGES.get(node.text("~形成年代上限|~コード") or "", "")
        if text:
            spans.append(_Span(above if top is None else top, base, text))
        above = base
    return spans


def _at(spans: list[_Span], depth: float) -> str | None:
    return next((span.text for span in spans if span.top <= depth <= span.base), None)
