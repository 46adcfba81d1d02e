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

#: Ages by the start of their code, of five digits in version 2 and nine since. These are the
#: codes that real logs give beside a name; the standard's own table was not at hand.
_AGES = {
    5: {"111": "完新世", "112": "更新世", "122": "中新世", "12": "第三紀", "13": "第三紀"}
    | {"2": "中生代"},
    9: {"11101": "完新世", "11102": "更新世", "112": "第三紀", "12": "中生代", "13": "古生代"},
}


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
        if tags == ("地質時代",) and not (text or "").strip("~～〜"):
            text = _coded_age(node)
        if text:
            spans.append(_Span(above if top is None else top, base, text))
        above = base
    return spans


def _coded_age(node: Node) -> str:
    """The younger end of an age that is given by code. One with no known name keeps its code."""
    codes = (node.text(path) or "" for path in ("~形成年代上限|~コード", "~形成年代下限"))
    code = min((code for code in codes if code.strip("09")), default="")
    names = _AGES.get(len(code), {})
    name = next((name for start, name in names.items() if code.startswith(start)), None)
    return f"{name} ({code})" if name else code


def _at(spans: list[_Span], depth: float) -> str | None:
    return next((span.text for span in spans if span.top <= depth <= span.base), None)
