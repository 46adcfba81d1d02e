"""The direction of a hole, from its collar's angles or from a survey down it."""

import math
import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import pairwise

from geodb.formats.coordinates import orient
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.vocabulary import LAYER, SAMPLED, SPT_RESULTS, TESTED, fold

_SURVEY = re.compile(r"surv|collar|deviation")
#: Joints and bedding have a dip and an azimuth too.
_STRUCTURES = re.compile(r"struct|joint|fract|discont|bedding|defect|dip.?dir|strike")
_STRAIGHT_DEG = 5


def settle_directions(frame: Frame, holes: Sequence[Hashable]) -> None:
    """Leave one ``inclination_deg`` from the vertical and one ``azimuth_deg`` for each hole."""
    angles = [angle for angle in frame.peek("inclination_deg") if angle is not None]
    if angles and min(angles) < 0 and frame.headers["inclination_deg"] != "inclination_deg":
        frame.rename("inclination_deg", "dip_deg")
    has_rows = frame.has(*LAYER, *SAMPLED, *SPT_RESULTS, *TESTED)
    if frame.has("dip_deg") and not frame.has("inclination_deg") and _is_of_holes(frame, has_rows):
        _from_dips(frame)
    if not frame.has("inclination_deg"):
        return
    for row, pair in enumerate(
        zip(*map(frame.take, ("inclination_deg", "azimuth_deg")), strict=True)
    ):
        direction = orient(*pair)
        for problem in direction.problems:
            frame.report(row, *problem)
        for name in frame.values.keys() & {"inclination_deg", "azimuth_deg"}:
            frame.values[name][row] = direction.values.get(name)
    is_listed = frame.has_position or frame.has("elevation_m", "hole_type")
    if frame.has("depth_m", "top_m") and not has_rows and not is_listed:
        _straighten(frame, holes)


def _is_of_holes(frame: Frame, has_rows: bool) -> bool:
    title = fold(frame.sheet or frame.stem)
    if _STRUCTURES.search(fold(" ".join([title, *frame.unread]))):
        return False
    if has_rows:  # A layer's dip is its bedding's, unless a position is repeated beside it.
        return frame.has_position and frame.has("azimuth_deg")
    return frame.has_position or frame.has("azimuth_deg") or bool(_SURVEY.search(title))


def _from_dips(frame: Frame) -> None:
    """A dip is from the horizontal. Downwards is negative, unless no dip is."""
    dips = frame.take("dip_deg")
    down = -1 if any(dip < 0 for dip in dips if dip) else 1
    frame.values["inclination_deg"] = [None if d is None else round(90 - down * d, 9) for d in dips]
    header = frame.headers["dip_deg"]
    if down < 0 and any(dip > 0 for dip in dips if dip):
        message = (
            f"{header!r} has mixed signs, and a positive one is read as a hole drilled upwards. "
            "If all go down, give them one sign."
        )
        frame.note("warning", "mixed_signs", message)
    else:
        message = f"{header!r} is read as the angle below the horizontal: 90 is a vertical hole."
        frame.note("info", "read_as_dip", message)


def _straighten(frame: Frame, holes: Sequence[Hashable]) -> None:
    """The straight hole that ends at the survey's true depth. A station holds until the next."""
    depths = frame.peek("top_m", "depth_m")
    angles, azimuths = frame.peek("inclination_deg"), frame.peek("azimuth_deg")
    stations: dict[Hashable, list[int]] = defaultdict(list)
    for row in frame.filled("inclination_deg"):
        stations[holes[row]].append(row)
    is_survey = 0 in depths or _SURVEY.search(fold(frame.sheet or frame.stem))
    if not is_survey and all(len(rows) == 1 for rows in stations.values()):
        return  # The depth is each hole's own.
    for rows in stations.values():
        rows.sort(key=lambda row: depths[row] or 0)
        tops = [0, *(depths[row] or 0 for row in rows[1:])]
        legs = zip(pairwise(tops), (math.radians(angles[row]) for row in rows), strict=False)
        drop = sum((base - top) * math.cos(angle) for (top, base), angle in legs)
        own = [angles[row] for row in rows]
        mean = own[0]
        if tops[-1] > 0 and all(0 <= angle <= 180 for angle in own):
            mean = round(math.degrees(math.acos(max(-1, min(1, drop / tops[-1])))), 2)
        if max(own) - min(own) > _STRAIGHT_DEG:
            message = (
                f"The hole bends from {min(own):g}° to {max(own):g}° from the vertical, and is "
                f"stored as straight at {mean:g}°. Check the levels of its middle layers."
            )
            frame.report(rows[0], "warning", "curved_hole", message)
        bearing = next((azimuths[row] for row in rows if azimuths[row] is not None), None)
        for row in rows:
            angles[row], azimuths[row] = mean, bearing
    for name in ("depth_m", "top_m", "base_m"):
        frame.values.pop(name, None)
