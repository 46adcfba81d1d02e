"""A log's penetration tests, water levels and permeability tests."""

import re

from geodb.formats.batch import Hole
from geodb.formats.japan.document import Node
from geodb.formats.numbers import parse_number
from geodb.formats.spt import is_other_test, not_a_count

TAGS = ("標準貫入試験", "孔内水位", "透水試験")

#: Numbers that stand for "none" in a water level or an elevation.
NO_VALUE = {sign * value for sign in (1, -1) for value in (999.99, 9999.0, 9999.99)}
NO_VALUE |= {-99.9, -99.99, -999.0, -999.9, 999.9, -9999.9, 9999.9}

_STAGES: dict[float | None, str] = {1: "start", 2: "during", 3: "end", 4: "after"}
#: The kinds of water level that mean "no water" in clear water, in mud, and in either.
_DRY_CODES = ("11", "21", "91")
_DRY = re.compile(
    "水位[はが:： ]?(?:無|な[しいく]|ナシ|ﾅｼ"
    "|(?:確認(?:でき|出来|され)|認められ)(?:ず|な|ま))|無水位"
)
#: In a kind's code the first digit is the fluid, and the second the state of the water.
_KINDS = {"2.": "drilling fluid", ".[35]": "confined", ".4": "perched", "1.|.2": "groundwater"}
_INCREMENTS = {False: ("0_10", "10_20", "20_30"), True: ("0_100", "100_200", "200_300")}


def read(root: Node, hole: Hole, *, is_metric: bool) -> None:
    """Add the tests. From version 4.00 (``is_metric``) lengths are mm, not cm, and k is m/s."""
    for node in root.each("標準貫入試験"):
        _spt(node, hole, is_metric)
    for node in root.each("孔内水位"):
        _water_level(node, hole)
    for node in root.each("透水試験"):
        _permeability(node, hole, 1 if is_metric else 0.01)


def _spt(node: Node, hole: Hole, is_metric: bool) -> None:
    factor = 1 if is_metric else 10
    remarks = node.text("~備考") or ""
    if is_other_test(remarks):
        message = (
            f"The remark {remarks[:80]!r} names another test than the SPT, so its blows are left "
            "out. To use them, give their equivalent N in a table."
        )
        node.batch.finding("warning", "not_an_spt", node.location, message, remarks, hole)
        return
    blows = _total(node, "打撃回数", is_metric, 1)
    penetration = _total(node, "貫入量", is_metric, factor)
    if blows == 999:
        message = str(not_a_count(blows))
        node.batch.finding("error", "not_a_blow_count", node.location, message, blows, hole)
        blows = None
    is_stopped = "貫入不能" in remarks
    if is_stopped and penetration is None and not node.text("~合計貫入量"):
        penetration = 0
    if "自沈" in remarks and blows is None and not node.text("~合計打撃回数"):
        blows = 0
    if blows == 0 and penetration == 0 and "自沈" in remarks:
        penetration = None
    node.batch.add(
        "spt",
        hole,
        node.location,
        top_m=node.number("~開始深度"),
        blows=blows,
        penetration_mm=penetration,
        is_refusal=is_stopped or None,
        remarks=remarks,
    )


def _total(node: Node, name: str, is_metric: bool, factor: float) -> float | None:
    """A stated total, checked against its three increments; or their sum when it is blank."""
    path = f"~合計{name}"
    parts = [
        parse_number(node.text(f"~{step}{name}") or "").value for step in _INCREMENTS[is_metric]
    ]
    given = [part for part in parts if part is not None]
    if not node.text(path):
        return sum(given) * factor if any(given) else None
    total = node.number(path, factor)
    added = sum(given)
    if total is not None and len(given) == 3 and added and abs(added - total / factor) > 0.5:
        message = (
            f"合計{name} is {total / factor:g}, but its increments add up to {sum(given):g}. "
            "The total is used; check it against the field sheet."
        )
        node.batch.finding("warning", "spt_total_differs", node.location, message, parts, node.hole)
    return total


def _water_level(node: Node, hole: Hole) -> None:
    depth = node.number("~孔内水位")
    remarks = node.text("~水位種別備考|~水位種別")
    day = node.date("~測定")
    code = node.text("~水位種別コード") or ""
    says_dry = code in _DRY_CODES or _DRY.search(remarks or "") is not None
    is_none = depth is None or depth in NO_VALUE
    is_dry = says_dry and (is_none or depth == 0)
    if is_none and not is_dry:
        return
    if depth == 0 and not is_dry and not day:
        message = (
            "A water level of 0.00 with no date may be an unfilled form. It is kept, as water at "
            "the surface; delete it if no level was read."
        )
        node.batch.finding("warning", "doubtful_water_level", node.location, message, depth, hole)
    elif says_dry and not is_dry:
        message = (
            f"The reading is marked as no water, yet gives {depth:g} m, which is kept. Check it."
        )
        node.batch.finding("warning", "doubtful_water_level", node.location, message, depth, hole)
    stage = parse_number(node.text("~掘削状況コード|~削孔状況コード") or "").value
    node.batch.add(
        "water_level",
        hole,
        node.location,
        depth_m=None if is_dry else depth,
        is_dry=is_dry,
        measured_on=day,
        stage=_STAGES.get(stage),
        kind=next((kind for codes, kind in _KINDS.items() if re.fullmatch(codes, code)), None),
        remarks=remarks,
    )


def _permeability(node: Node, hole: Hole, factor: float) -> None:
    top, base = node.number("~上端深度"), node.number("~下端深度")
    k = node.result("~透水係数", factor)
    # Forms are often left as zeros.
    if k or top or base:
        node.batch.add(
            "permeability_test",
            hole,
            node.location,
            top_m=top,
            base_m=base,
            k_m_s=k or None,
            is_field=True,
            method=node.text("~試験方法") or node.text("~試験コード"),
        )
