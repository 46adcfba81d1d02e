"""Positions: degrees, minutes and seconds on a datum given by its code."""

from geodb.formats.coordinates import Position, from_dms, locate, resolve_crs
from geodb.formats.japan.document import Node
from geodb.formats.options import ReadOptions

#: 3 is JGD2024, which differs from JGD2011 only in its heights.
_DATUMS = {"0": "EPSG:4301", "1": "EPSG:4612", "2": "EPSG:6668", "3": "EPSG:6668"}


def read_position(node: Node | None, options: ReadOptions) -> Position:
    """The position in a log's 経度緯度情報 or a laboratory file's 位置情報."""
    if node is None:
        return Position()
    try:
        lon, lat = _angle(node, "経度"), _angle(node, "緯度")
    except ValueError as error:
        message = f"{error}: the hole has no position from this file. Correct it."
        return Position({}, [("error", "impossible_position", message)])
    code = node.text("測地系")
    datum = node.number("測地系")
    if crs := _DATUMS.get("" if datum is None else f"{datum:g}"):
        return locate(lon, lat, crs)
    if options.crs and resolve_crs(options.crs).is_geographic:
        return locate(lon, lat, options.crs)
    position = locate(lon, lat, _DATUMS["2"])
    if position.values:
        position.values["is_approximate"] = True
        message = (
            f"測地系 is {code or 'blank'}, so the position is marked approximate: on the Tokyo "
            "datum it would be 450 m away. Fill it in, or give --crs EPSG:4301 or EPSG:6668."
        )
        position.problems.append(("warning", "unknown_datum", message))
    return position


def _angle(node: Node, name: str) -> float | None:
    parent = node.find(name) or node
    paths = [f"{name}_{unit}" for unit in "度分秒"]
    degrees, minutes, seconds = parts = [parent.number(path) for path in paths]
    texts = [parent.text(path) or "" for path in paths]
    if degrees is None and not any(texts):
        return None
    is_lost = any(part is None and text for part, text in zip(parts, texts, strict=True))
    # Whole degrees alone would place a hole up to 100 km off.
    if degrees is not None and not is_lost and (minutes is not None or degrees % 1 or not degrees):
        angle = from_dms(degrees, minutes or 0, seconds or 0)
        if angle is not None:
            return angle
    raise ValueError(f"{name} {' '.join(texts).strip()!r} is not degrees, minutes and seconds")
