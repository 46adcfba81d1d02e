"""Tying the lists and sheets of one delivery to its logs, and to each other.

No one clue is enough: folder numbers are wrong for about one list in six, names are retyped, and
twin holes share a position.
"""

import hashlib
import re
from dataclasses import dataclass, field

from geodb.formats.batch import Batch, Hole, Sample, Severity
from geodb.formats.matching import distance_m
from geodb.text import fold

_SAME_PLACE_M = 3.0
#: Beyond this a laboratory's position contradicts the log's.
_OTHER_PLACE_M = 50.0


@dataclass
class _Place:
    """A log, or a place that only laboratory files name, with the samples met so far."""

    hole: Hole
    folder: str
    samples: list[tuple[str, Sample]] = field(default_factory=list)
    #: The names under which laboratory files were tied to it, so that a doubt is told once.
    aliases: set[str] = field(default_factory=set)


class Delivery:
    """The files under one delivery's folder. Add them all, then link the laboratory files."""

    def __init__(self) -> None:
        self._logs: list[_Place] = []
        self._others: list[_Place] = []

    def add(self, batch: Batch) -> bool:
        """Note a file, and say whether it is a laboratory file that has to be linked."""
        if batch.kind != "Japanese log":
            return bool(batch.folders)
        self._logs += [_Place(hole, batch.folders.get(hole, "")) for hole in batch.holes.values()]
        return False

    def link(self, batch: Batch) -> str:
        """Give a file's holes and samples the identities they have in the delivery.

        Link lists before sheets, as their names are the ones kept. Return a digest of the result.
        """
        places = {hole: self._link_hole(batch, hole) for hole in batch.holes.values()}
        met = {hole: list(place.samples) for hole, place in places.items()}
        for sample in batch.samples.values():
            if not _link_sample(batch, sample, met[sample.hole]):
                places[sample.hole].samples.append((batch.serials[sample], sample))
        identities = [(h.project, h.values["name"], h.fingerprint) for h in batch.holes.values()]
        depths = [(s.values.get("name"), s.values.get("top_m")) for s in batch.samples.values()]
        return hashlib.sha256(repr((identities, depths)).encode()).hexdigest()[:16]

    def _link_hole(self, batch: Batch, hole: Hole) -> _Place:
        folder = batch.folders[hole]
        if place := _best(hole, folder, self._logs):
            if hole.values["name"] not in place.aliases:
                place.aliases.add(hole.values["name"])
                _doubt_link(batch, hole, place.hole)
            hole.values = {"name": place.hole.values["name"]}
        elif place := _best(hole, folder, self._others):
            hole.values = place.hole.values
        else:
            place = _Place(hole, folder)
            self._others.append(place)
            if self._logs:
                hole.project = self._logs[0].hole.project
            if any(
                fold(log.hole.values["name"]) == fold(hole.values["name"]) for log in self._logs
            ):
                hole.fingerprint = f"laboratory {folder}"
            if folder.startswith("BRG"):
                message = (
                    f"No log loaded with this file fits {hole.values['name']!r} by name, folder "
                    "and position, so its samples stand at their own position. If there is a log, "
                    "load the delivery's whole folder."
                )
                batch.finding("info", "no_log", hole.location, message, hole=hole)
        hole.project, hole.fingerprint = place.hole.project, place.hole.fingerprint
        return place


def _best(hole: Hole, folder: str, places: list[_Place]) -> _Place | None:
    scores = [_score(hole, folder, place) for place in places]
    top = max(scores, default=0)
    return places[scores.index(top)] if top and scores.count(top) == 1 else None


def _score(hole: Hole, folder: str, place: _Place) -> int:
    """Two of name, position and folder make a link; a borehole's name also does alone."""
    distance = distance_m(hole.values, place.hole.values)
    name = fold(hole.values["name"]) == fold(place.hole.values["name"])
    position = distance is not None and distance <= _SAME_PLACE_M
    number = bool(folder) and folder == place.folder
    # SIT folders hold samples from pits and outcrops, which reuse the names of holes.
    is_borehole = not folder.startswith("SIT") and not place.folder.startswith("SIT")
    if name + position + number >= 2 or (name and is_borehole):
        return 3 * name + 3 * position + 2 * number + (name and position)
    return 0


def _doubt_link(batch: Batch, hole: Hole, log: Hole) -> None:
    ours, theirs = hole.values["name"], log.values["name"]
    distance = distance_m(hole.values, log.values) or 0
    if fold(ours) != fold(theirs):
        message = f'"{ours}" is tied to the log "{theirs}" by its position and folder number.'
        shorter, longer = sorted((re.sub(r"[\W_]", "", fold(n)) for n in (ours, theirs)), key=len)
        severity: Severity = "info" if shorter in longer else "warning"
        batch.finding(severity, "linked_by_position", hole.location, message, ours, hole)
    elif distance > _OTHER_PLACE_M:
        message = (
            f"This file places {ours!r} {distance:,.0f} m from its log; the log's position is "
            "used. Check both, and their datums."
        )
        original = f"{hole.values['original_x']:.6f}, {hole.values['original_y']:.6f}"
        batch.finding("warning", "position_differs", hole.location, message, original, hole)


def _link_sample(batch: Batch, sample: Sample, met: list[tuple[str, Sample]]) -> bool:
    """Take the identity of an earlier file's sample that shares two of name, depth and serial."""
    name, top = fold(sample.values.get("name", "")), sample.values.get("top_m")

    def score(serial: str, other: Sample) -> int:
        other_name = fold(other.values.get("name", ""))
        same_name = name == other_name
        same_top = top == other.values.get("top_m")
        same_serial = bool(serial) and serial == batch.serials[sample]
        is_unnamed = not (name and other_name)
        if same_name + same_top + same_serial >= 2 or (same_top and is_unnamed and top is not None):
            return 2 * same_name + 3 * same_top + same_serial
        return 0

    best = max(met, key=lambda pair: score(*pair), default=None)
    if best is None or not score(*best):
        return False
    known = best[1].values
    if None not in (top, known.get("top_m")) and top != known["top_m"]:
        message = (
            f"Sample {known.get('name', '')} starts at {top:g} m here and at {known['top_m']:g} m "
            "in the list or an earlier sheet, whose depth is used. Make them agree."
        )
        batch.finding("warning", "conflicting_value", sample.location, message, top, sample.hole)
    sample.values = sample.values | known
    return True
