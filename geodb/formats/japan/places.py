"""The hole and sample that a laboratory file names."""

from geodb.formats.batch import Hole, Sample
from geodb.formats.japan.document import Node
from geodb.formats.japan.position import read_position
from geodb.formats.japan.text import project_name
from geodb.formats.options import ReadOptions


def read_place(place: Node, survey: str | None, options: ReadOptions) -> Hole:
    """The hole in a 位置情報 element. `Delivery` later ties it to its log."""
    batch = place.batch
    name, folder = place.text("地点名"), (place.text("フォルダ名") or "").upper()
    if hole := batch.holes.get((name, folder)):
        return hole
    position = read_position(place, options)
    hole = batch.borehole(
        name or folder,
        place.location,
        key=(name, folder),
        project=project_name(survey),
        elevation_m=place.number("標高"),
        **position.values,
    )
    position.report(batch, place.location, hole)
    batch.folders[hole] = folder
    return hole


def read_sample(node: Node, hole: Hole) -> Sample:
    """The sample in an element that has its number and depths."""
    name, top = node.text("試料番号"), node.result("上端深度")
    serial = (node.text("試料連番") or "").lstrip("0")
    sample = node.batch.sample(
        hole,
        node.location,
        key=(name, top, None if name or top is not None else serial or node.location),
        name=name,
        top_m=top,
        base_m=node.result("下端深度"),
    )
    node.batch.serials.setdefault(sample, serial and f"{node.batch.folders[hole]}/{serial}")
    return sample
