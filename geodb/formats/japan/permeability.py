"""Permeability on sheets and in lists.

Files of one version give k in m/s or in cm/s, so it is worked out again from the readings to tell
which.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from statistics import median

from geodb.formats.batch import Hole, Sample
from geodb.formats.japan.document import Node
from geodb.formats.japan.places import read_place
from geodb.formats.numbers import parse_number
from geodb.formats.options import ReadOptions
from geodb.formats.strength import is_remoulded
from geodb.formats.units import convert

FIELD_SHEET = "単孔を利用した透水試験データシート情報"
_TO_M_S = (1, 0.01)


def read_list_entry(entry: Node, sample: Sample) -> None:
    """A list has no readings, so only from version 4.00 is its unit known."""
    for test in entry.each("透水"):
        if k := _in_m_s(test, test.result("透水係数"), [], is_metric=_version(test) >= 4):
            _add(test, sample, k_m_s=k, method=test.text("透水試験方法"))


def _laboratory(test: Node, sample: Sample, specimen: str) -> None:
    readings = list(_laboratory_readings(test))
    stated = test.result("代表値k15") or 0
    if k := _in_m_s(test, stated, readings, is_metric=_version(test) >= 4):
        is_constant = any(node.text("定水位/Q") for node in test.each("測定"))
        _add(
            test,
            sample,
            specimen=specimen,
            k_m_s=k,
            method="定水位" if is_constant else "変水位" if readings else None,
            void_ratio=test.result("供試体の状態/~試験前/試験前_e") or None,
            is_remoulded=is_remoulded(test.text("供試体作製方法")),
        )
    elif stated <= 0:
        _report_empty(test)


def _laboratory_readings(test: Node) -> Iterator[float]:
    """Each reading's k, m/s, by JIS A 1218 from lengths in centimetres."""
    length, area = (_value(test, f"供試体寸法/~{name}") for name in ("長さ", "断面積"))
    pipe = _value(test, "スタンドパイプ/~断面積")
    for node in test.each("測定"):
        seconds, flow, head, first, last = (
            _value(node, path)
            for path in ("t2-t1", "定水位/Q", "定水位/h", "変水位/h1", "変水位/h2")
        )
        with suppress(ArithmeticError, ValueError):
            passed = flow / head if flow else pipe * math.log(first / last)
            yield passed * length / area / seconds / 100


def read_field_sheet(root: Node, specimen: str, options: ReadOptions) -> None:
    """A test in a single hole (JGS 1314). It has no sample."""
    place = root.find("標題情報/位置情報") or root
    root.hole = hole = read_place(place, root.text("標題情報/調査件名"), options)
    top, base = place.result("上端深度"), place.result("下端深度")
    stated = {
        str(element.tag).removesuffix("_透水係数"): parse_number(element.text or "").value or 0
        for element in root.element.iter("*")
        if str(element.tag).endswith("_透水係数")
    }
    for method, value in stated.items():
        test = next(root.each(method), root)
        readings = list(_field_readings(test, abs((base or 0) - (top or 0))))
        if k := _in_m_s(test, value, readings, is_metric=_version(root) >= 3):
            _add(test, hole, specimen=specimen, top_m=top, base_m=base, k_m_s=k, method=method)
    if max(stated.values(), default=0) <= 0:
        _report_empty(root)


def _field_readings(test: Node, length: float) -> Iterator[float]:
    """k, m/s, from a steady flow or from the slope of the recovery, given in metres."""
    method = test.element.tag
    hole, pipe, flow, head = (
        _value(test, f"~試験条件/{method}_{name}")
        for name in ("試験区間の孔径", "等価内径", "定常時の流量", "定常時の水位差")
    )
    slope = _value(test, f"~試験結果/{method}_直線勾配")
    if hole < 1:
        with suppress(ArithmeticError, ValueError):
            shape = math.asinh(length / hole) / length
            yield shape * (flow / head / 2 / math.pi if flow else 2.3 * slope * pipe**2 / 8)


def _in_m_s(
    test: Node, stated: float | None, readings: list[float], *, is_metric: bool
) -> float | None:
    """``is_metric`` says that files of this kind and version are known to use m/s."""
    if not stated or stated < 0:
        return None
    if orders := [math.log10(stated) - math.log10(k) for k in readings if 0 < k < math.inf]:
        for factor in _TO_M_S:
            if abs(median(orders) + math.log10(factor)) < 0.7:
                return convert(stated, factor)
        fault = "agrees with the readings neither as m/s nor as cm/s"
    elif is_metric:
        return stated
    else:
        fault = "may be in m/s or cm/s, and the file has no readings to tell which"
    message = f"透水係数 {fault}, so it is left out. Load its test sheet, or a table with its unit."
    test.batch.finding("warning", "unknown_unit", test.location, message, stated, test.hole)
    return None


def _add(test: Node, owner: Hole | Sample, **values: object) -> None:
    is_field = isinstance(owner, Hole)
    test.batch.add("permeability_test", owner, test.location, is_field=is_field, **values)


def _report_empty(node: Node) -> None:
    message = "The sheet has no permeability. Export it again."
    node.batch.finding("warning", "empty_sheet", node.location, message, hole=node.hole)


def _value(node: Node, path: str) -> float:
    """The size of a reading that is not stored, or 0."""
    return abs(parse_number(node.text(path) or "").value or 0)


def _version(node: Node) -> float:
    return parse_number(node.root.element.get("DTD_version", "")).value or 0


SHEETS = {"土の透水試験データシート情報": ("permeability", _laboratory)}
