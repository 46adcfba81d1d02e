"""The boring log, ボーリング情報, in versions 1.10 to 5.00."""

import re
from collections import Counter
from pathlib import PurePosixPath

from geodb.errors import RefusedError
from geodb.formats.batch import Hole
from geodb.formats.coordinates import orient
from geodb.formats.japan import field_tests, lab_list, strata, strength
from geodb.formats.japan.document import Node
from geodb.formats.japan.position import read_position
from geodb.formats.japan.text import project_name
from geodb.formats.numbers import parse_number
from geodb.formats.options import ReadOptions

_VERSIONS = (1.1, 2.0, 2.01, 2.1, 3.0, 4.0, 5.0)
_STORED = {*strata.TAGS, *field_tests.TAGS, *strength.WAVES, "土質試験結果", "観察記事枠線"}
#: The many elements that are not stored are counted under these names where they fit.
_FAMILIES = {
    "drilling records": re.compile("工程|速度|給圧|回転数|送水|ビット|孔径|保孔管|計測機器"),
    "rock core records": re.compile("コア|RQD|硬軟|割れ目|風化|変質|岩級|破砕"),
    "ルジオン試験": re.compile("ルジオン"),
    "地下水検層": re.compile("地下水"),
}


def read(root: Node, name: str, options: ReadOptions) -> None:
    """Read a log into its node's batch."""
    header = root.find("標題情報")
    if header is None:
        raise RefusedError("the log has no 標題情報 element. Export it again.")
    stem = PurePosixPath(name).stem
    root.hole = hole = _hole(header, stem, options)
    if serial := re.fullmatch(r"BED(\d{4})", stem, re.I):
        root.batch.folders[hole] = f"BRG{serial[1]}"
    is_metric = _version(root) >= 4
    strata.read(root, hole)
    field_tests.read(root, hole, is_metric=is_metric)
    strength.read_velocities(root, hole)
    for result in root.each("土質試験結果"):
        lab_list.read_embedded(result, hole)
    filled = root.element.xpath("コア情報/*[normalize-space()]")
    kinds = Counter(element.tag for element in filled)  # type: ignore[union-attr]
    for tag in kinds.keys() - _STORED:
        family = next((name for name, tags in _FAMILIES.items() if tags.search(tag)), tag)
        root.batch.not_stored[family] += kinds[tag]


def _hole(header: Node, stem: str, options: ReadOptions) -> Hole:
    batch = header.batch
    name = header.text("調査基本情報/ボーリング名")
    position = read_position(header.find("経度緯度情報"), options)
    period = header.find("調査期間") or header
    basics = header.find("ボーリング基本情報") or header
    elevation = basics.number("孔口標高")
    angle = basics.number("掘進角度|角度")
    direction = orient(angle, basics.number("掘進方向|方位") if angle else None)
    hole = batch.borehole(
        name or stem,
        header.location,
        project=project_name(header.text("調査基本情報/調査名")),
        elevation_m=None if elevation in field_tests.NO_VALUE else elevation,
        depth_m=basics.number("総掘進長|総削孔長") or None,
        start_date=(start := period.date("~開始")),
        end_date=period.date("~終了"),
        **position.values,
        **direction.values,
    )
    direction.report(batch, header.location, hole)
    position.report(batch, header.location, hole)
    if not name:
        message = "The log has no ボーリング名, so the hole is named after its file."
        batch.finding("info", "unnamed_borehole", header.location, message, hole=hole)
    # Names recur, even in one survey, and twin holes share a position.
    parts = [
        hole.values.get(part) for part in ("original_x", "original_y", "elevation_m", "depth_m")
    ]
    # Without a partial date, as stored fingerprints are.
    hole.fingerprint = " ".join(map(str, [*parts, None if hasattr(start, "precision") else start]))
    hole.is_logged = True
    return hole


def _version(root: Node) -> float:
    """The version, which decides the units; an unknown one is told by the element names."""
    text = root.element.get("DTD_version", "")
    version = parse_number(text).value
    has_new_names = root.find("標題情報/ボーリング基本情報/総削孔長") is not None
    has_old_names = root.find("標題情報/ボーリング基本情報/総掘進長") is not None
    if version in _VERSIONS and not (has_old_names if version >= 4 else has_new_names):
        return version
    is_new = has_new_names or (not has_old_names and (version or 0) >= 4)
    used, units = (4.0, "mm and m/s") if is_new else (3.0, "cm and cm/s")
    message = (
        f"DTD_version {text!r} is unknown or does not fit the element names, so the log is read as "
        f"{used:.2f}, with penetration and permeability in {units}. Check its N-values."
    )
    root.batch.finding("warning", "unknown_version", root.location, message, text, root.hole)
    return used
