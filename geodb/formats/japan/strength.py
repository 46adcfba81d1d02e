"""Unconfined and triaxial tests, on sheets and in lists, and a log's PS logging."""

from collections import defaultdict

from geodb.catalog import Row
from geodb.catalog.strength import CD, CU, CUB, UNCONFINED, UU
from geodb.formats.batch import Hole, Sample
from geodb.formats.japan.document import Node
from geodb.formats.strength import add_total, is_remoulded, kind_of

WAVES = {"P波試験": "vp_m_s", "S波試験": "vs_m_s"}
_KINDS: dict[str | None, str] = {"B0521": UU, "B0522": CU, "B0523": CUB, "B0524": CD}


def read_list_entry(entry: Node, sample: Sample) -> None:
    """The strengths in a list's entry, or in a version 1.10 log's, which numbers its specimens."""
    stated = [(test, "一軸圧縮強さ", "破壊ひずみ") for test in entry.each("一軸圧縮")]
    stated = stated or [(entry, f"~一軸圧縮強さ{n}", f"~一軸試験破壊ひずみ{n}") for n in "1234"]
    for number, (test, strength, strain) in enumerate(stated, 1):
        if qu := test.result(strength):
            entry.batch.add(
                "strength_specimen",
                sample,
                test.location,
                test_kind=UNCONFINED,
                is_summary=True,
                stage_number=str(number),
                qu_kpa=qu,
                failure_strain_pct=test.result(strain),
            )
    for test in list(entry.each("せん断")) or [entry]:
        method = test.text("せん断試験条件|~せん断試験条件")
        kind = _KINDS.get(test.text("せん断試験条件コード")) or kind_of(method)
        paths = [
            f"{name}_{stress}|~{name}_{stress}"
            for stress in ("全応力", "有効応力")
            for name in ("せん断抵抗角", "せん断強さ")
        ]
        _envelopes(test, sample, paths, {"method": method, "test_kind": kind, "is_summary": True})


def _envelopes(node: Node, sample: Sample, paths: list[str], test: Row) -> None:
    """``paths`` are those of the angle and the cohesion in total, then in effective stress."""
    total_phi, total_c, phi, c = map(node.result, paths)
    if phi:
        node.batch.add("strength_test", sample, node.location, phi_deg=phi, cohesion_kpa=c, **test)
    if not (phi and test["test_kind"] == CD):
        add_total(node.batch, sample, node.location, total_phi, total_c, test)


def _unconfined(test: Node, sample: Sample, specimen: str) -> None:
    for node in test.each("供試体"):
        values = {
            "is_remoulded": is_remoulded(node.text("初期状態/試料の状態")),
            "qu_kpa": node.result("試験結果/一軸圧縮強さ") or None,
            "failure_strain_pct": node.result("試験結果/破壊ひずみ"),
            "e50_kpa": node.result("試験結果/変形係数", 1000) or None,
            "water_content_pct": node.result("初期状態/含水比平均値"),
            "bulk_density_g_cm3": node.result("初期状態/湿潤密度") or None,
        }
        _specimen(node, sample, "qu_kpa", values | {"specimen": specimen, "test_kind": UNCONFINED})


def _triaxial(test: Node, sample: Sample, specimen: str) -> None:
    sheet = test.root
    method = sheet.text("標題情報/試験名称")
    kind = _KINDS.get(sheet.text("標題情報/試験コード")) or kind_of(method)
    state = (test.text(f"試料情報/{name}") for name in ("試料の状態", "供試体の作製方法"))
    shared = {
        "specimen": specimen,
        "method": method,
        "test_kind": kind,
        "is_remoulded": is_remoulded(" ".join(filter(None, state))),
    }
    for node in test.each("供試体"):
        cell = node.result("試験条件/セル圧")
        # The stated pore pressure may or may not hold the back pressure; this stress is plain.
        radial = node.number("主応力差最大時/CUb_有効側方向応力") if kind == CUB else None
        values: Row = {
            "cell_pressure_kpa": cell,
            "confining_stress_kpa": None if kind == UU else node.result("試験条件/圧密応力"),
            "deviator_stress_kpa": node.result("主応力差最大時/圧縮強さ_σa_σr_max") or None,
            "pore_pressure_kpa": round(cell - radial, 6)
            if cell and radial and radial > 0
            else None,
            "failure_strain_pct": node.result("主応力差最大時/軸ひずみεaf"),
            "water_content_pct": node.result("初期状態/~平均含水比"),
            "bulk_density_g_cm3": node.result("初期状態/~湿潤密度") or None,
        }
        _specimen(node, sample, "deviator_stress_kpa", shared | values)
    for part, is_over in (("正規圧密", False), ("過圧密", True)):
        paths = [f"全応力/{part}_{name}" for name in ("φ", "c")]
        paths += [f"有効応力/{part}_{name}_dash" for name in ("φ", "c")]
        values = shared | {"is_overconsolidated": None if kind == UU else is_over}
        _envelopes(test.find("強度定数") or test, sample, paths, values)


def _specimen(node: Node, sample: Sample, result: str, values: Row) -> None:
    number = node.text("供試体No")
    if values[result]:
        node.batch.add("strength_specimen", sample, node.location, stage_number=number, **values)
    else:
        message = "The specimen has no strength and is left out. Fill it in if it was tested."
        node.batch.finding("warning", "incomplete_row", node.location, message, number, node.hole)


def read_velocities(root: Node, hole: Hole) -> None:
    """Add a log's velocities. P and S share a row where they share an interval."""
    layers: dict[tuple[float | None, ...], list[tuple[str, Row]]] = defaultdict(list)
    for tag, column in WAVES.items():
        nodes = list(root.each(tag))
        tops = [node.result("~上端深度") for node in nodes]
        for node, top, following in zip(nodes, tops, [*tops[1:], None], strict=False):
            if not (velocity := node.result("~速度")):
                continue
            base = node.result("~下端深度") or following
            values = {"top_m": top, "base_m": base, column: velocity}
            method = node.text("~起振方式")
            same = layers[top, base]
            if same and column not in same[0][1]:
                same[0][1].update(values, method=method or same[0][1]["method"])
            else:
                same.append((node.location, values | {"method": method}))
    for rows in layers.values():
        for location, values in rows:
            root.batch.add("velocity_layer", hole, location, **values)


SHEETS = {
    "土の一軸圧縮試験データシート情報": ("unconfined", _unconfined),
    "土の三軸圧縮試験UU_CU_CUb_CDデータシート情報": ("triaxial", _triaxial),
}
