"""Lists of laboratory results: SOILTESTLIST, and those inside a version 1.10 log."""

import re
from collections.abc import Callable

from geodb.catalog import Row
from geodb.formats.batch import Hole, Sample
from geodb.formats.japan import permeability, strength
from geodb.formats.japan.document import Node
from geodb.formats.japan.places import read_place, read_sample
from geodb.formats.japan.text import class_symbol
from geodb.formats.numbers import narrow, parse_number
from geodb.formats.options import ReadOptions

#: Each column's path in a list or a classification sheet, then in a version 1.10 log.
_NUMBERS = {
    "bulk_density_g_cm3": "一般/湿潤密度|~湿潤密度",
    "dry_density_g_cm3": "一般/乾燥密度|~乾燥密度",
    "particle_density_g_cm3": "一般/土粒子密度|~土粒子密度",
    "water_content_pct": "一般/自然含水比|~自然含水比",
    "void_ratio": "一般/間隙比|~間隙比",
    "saturation_pct": "一般/飽和度|~飽和度",
    "cobbles_pct": "粒度/石分|~粒度_石",
    "gravel_pct": "粒度/礫分|~粒度_礫",
    "sand_pct": "粒度/砂分|~粒度_砂",
    "silt_pct": "粒度/シルト分|~粒度_シルト",
    "clay_pct": "粒度/粘土分|~粒度_粘土",
    "fines_pct": "粒度/細粒分",
    "max_size_mm": "粒度/最大粒径|~粒度_最大粒径",
    "reported_uc": "粒度/均等係数|~粒度_均等係数",
    "d10_mm": "粒度/D10",
    "d50_mm": "粒度/D50",
}
_OTHERS = {"d20_mm": re.compile(r"20 ?%粒径|D20"), "fines_pct": re.compile("細粒分含有率")}


def read(root: Node, options: ReadOptions, read_more: Callable[[Node, Sample], None]) -> None:
    """Read a list, passing each entry to ``read_more`` too.

    Version 2.10 names the hole with each sample, later ones once.
    """
    survey = root.text("標題情報/調査名")
    for entry in root.each("試験情報"):
        place = entry.find("位置情報") or root.find("標題情報/位置情報") or entry
        entry.hole = read_place(place, survey, options)
        sample = read_sample(entry.find("試料情報|位置情報") or entry, entry.hole)
        _read_results(entry, sample)
        read_more(entry, sample)


def read_embedded(entry: Node, hole: Hole) -> None:
    """Read one 土質試験結果 of a version 1.10 log."""
    sample = entry.batch.sample(
        hole,
        entry.location,
        name=entry.text("~試料番号"),
        top_m=entry.result("~上端深度"),
        base_m=entry.result("~下端深度"),
    )
    _read_results(entry, sample)


def index_values(entry: Node) -> Row:
    """The index properties and class in a list's entry or a classification sheet."""
    values: Row = {name: entry.result(path) for name, path in _NUMBERS.items()}
    for other in entry.each("その他"):
        for name, pattern in _OTHERS.items():
            if values.get(name) is None and pattern.search(narrow(other.text("項目名") or "")):
                values[name] = other.result("試験値")
    values["reported_class"] = class_symbol(entry.text("分類/分類記号|~地盤材料記号"))
    values["reported_class_name"] = entry.text(
        "分類/地盤材料の分類名|分類/地盤材料の分類|~地盤材料名"
    )
    return with_fines(values) | limits(entry.find("コンシステンシー特性") or entry)


def with_fines(values: Row) -> Row:
    """Complete the fines. Silt without clay is all of them: no sedimentation test was made."""
    silt, clay = values.get("silt_pct"), values.get("clay_pct")
    if silt is not None and values.get("fines_pct") is None:
        total = round(silt + (clay or 0), 6)
        values["fines_pct"] = 100 if 100 < total <= 100.5 else total
    if clay is None:
        values["silt_pct"] = None
    return values


def limits(node: Node) -> Row:
    """The Atterberg limits among an element's children."""
    paths = [f"{name}|~{name}" for name in ("液性限界", "塑性限界", "塑性指数")]
    liquid, plastic, index = map(node.result, paths)
    says_np = any(parse_number(node.text(path) or "").kind == "non_plastic" for path in paths)
    return {
        "liquid_limit_pct": liquid,
        "plastic_limit_pct": plastic,
        "reported_plasticity_index": index,
        "is_non_plastic": says_np or None,
    }


def _read_results(entry: Node, sample: Sample) -> None:
    batch = entry.batch
    batch.add("specimen", sample, entry.location, is_summary=True, **index_values(entry))
    for test in list(entry.each("圧密")) or [entry]:
        cc, pc = (test.result(f"{name}|~{name}") for name in ("圧縮指数", "圧密降伏応力"))
        if cc is not None or pc is not None:
            batch.add("oedometer_test", sample, entry.location, reported_cc=cc, reported_pc_kpa=pc)
    strength.read_list_entry(entry, sample)
    permeability.read_list_entry(entry, sample)
