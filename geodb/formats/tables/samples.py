"""Which sample each row of a table belongs to, and which rows make one test."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping

from geodb.catalog import Row
from geodb.formats.batch import Batch, Hole, Sample
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.vocabulary import POINTS, TESTED
from geodb.text import fold

#: A folded name and a depth; then a location, if the sample must stand alone.
_Key = tuple[Hashable, ...]


class Samples:
    """The samples of one file. A table may name by depth alone one that another table names."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self._earlier: dict[tuple[Hole, Hashable], list[_Key]] = defaultdict(list)
        self._indexed = 0

    def owners(self, frame: Frame) -> "Owners":
        """Begin on the next table."""
        for hole, key in list(self.batch.samples)[self._indexed :]:
            assert isinstance(key, tuple)
            for part in set(key[:2]) - {None}:
                self._earlier[hole, part].append(key)
        self._indexed = len(self.batch.samples)
        return Owners(frame, self)

    def find(self, hole: Hole, location: str, values: Row, alone: str | None) -> Sample:
        """The sample with this name and depth. ``alone`` keeps it apart from its namesakes."""
        name = values.get("name")
        key: _Key = (name and fold(name), values.get("top_m"))
        if alone:
            key = (*key, alone)
        elif self._earlier and (hole, key) not in self.batch.samples:
            fitting = {
                known
                for part in key
                for known in self._earlier.get((hole, part), ())
                if all(a == b or None in (a, b) for a, b in zip(key, known, strict=False))
            }
            key = fitting.pop() if len(fitting) == 1 else key
        known = self.batch.samples.get((hole, key))
        if known and "name" in known.values:
            values.pop("name", None)
        return self.batch.sample(hole, location, key=key, **values)


class Owners:
    """The samples of one table's rows. Each is added when something first needs it."""

    def __init__(self, frame: Frame, samples: Samples) -> None:
        self.frame, self._samples = frame, samples
        self._found: dict[int, Sample] = {}
        self._named: set[tuple[Hole, str | None]] = set()
        #: A row is one point of a curve, not a whole sample.
        self.is_long = frame.has(*POINTS)
        #: Rows whose points of a curve are stored, by the column that a specimen must not take.
        self.claimed: dict[str, set[int]] = defaultdict(set)
        if self.is_long:
            _continue_curves(frame)
        self._columns = {
            stored: next((name for name in names if frame.has(name)), "")
            for stored, names in _identity(frame).items()
        }

    def sample(self, row: int) -> Sample:
        """The sample of a row."""
        if row not in self._found:
            frame = self.frame
            frame.used.update(self._columns.values())
            values = {
                stored: value
                for stored, name in self._columns.items()
                if name and (value := frame.values[name][row]) is not None
            }
            place = frame.locations[row]
            alone = None if "top_m" in values else self._alone(row, values.get("name"))
            self._found[row] = self._samples.find(frame.holes[row], place, values, alone)
        return self._found[row]

    def _alone(self, row: int, name: str | None) -> str | None:
        """Without a depth, a row that has no name or repeats one is a sample of its own."""
        frame = self.frame
        if self.is_long:
            return None if name else frame.place
        is_repeat = (frame.holes[row], name) in self._named
        self._named.add((frame.holes[row], name))
        if name and (not is_repeat or frame.has("specimen", *TESTED)):
            return None
        return frame.locations[row]

    def groups(self, rows: Iterable[int], *by: str) -> list[list[int]]:
        """These rows, gathered into the tests that they are points of."""
        frame = self.frame
        names = (self._columns["name"], self._columns["top_m"], "specimen", "specimen_depth_m", *by)
        columns = [frame.values[name] for name in names if frame.has(name)]
        groups: dict[Hashable, list[int]] = defaultdict(list)
        for row in rows:
            groups[frame.holes[row], *(column[row] for column in columns)].append(row)
        return list(groups.values())

    def constants(self, fields: Mapping[str, str], rows: list[int]) -> Row:
        """The values that hold for a whole test, from whichever of its rows gives them."""
        frame = self.frame
        values: Row = {}
        for name in filter(frame.values.__contains__, fields):
            column = frame.take(name)
            given = [row for row in rows if column[row] is not None]
            if given:
                first = values[fields[name]] = column[given[0]]
                for row in (row for row in given if column[row] != first):
                    message = (
                        f"{name} of this test is {column[row]} here and {first} above; the first "
                        "is used. If they are two tests, give each a specimen."
                    )
                    frame.report(row, "warning", "conflicting_value", message, column[row])
                    break
        return values

    def curve(self, axes: Mapping[str, str], rows: list[int]) -> Row:
        """The arrays of a curve, from those of the rows that have every axis."""
        frame = self.frame
        columns = [frame.take(name) for name in axes]
        points = []
        for row in rows:
            point = [column[row] for column in columns]
            if None not in point:
                points.append(point)
            elif point.count(None) < len(point):
                message = f"The point has no {list(axes)[point.index(None)]} and is left out."
                frame.report(row, "warning", "incomplete_point", f"{message} Fill it in.")
        for name in axes:
            self.claimed[name].update(rows)
        return dict(zip(axes.values(), map(list, zip(*points, strict=True)), strict=False))


def _identity(frame: Frame) -> dict[str, tuple[str, ...]]:
    """The columns that can fill each field of a sample, best first."""
    has_layers = frame.has("stratum_top_m", "stratum_base_m")
    shared = () if has_layers else ("soil_name", "description")
    return {
        "name": ("sample",),
        "top_m": ("sample_top_m", "top_m", "spt_top_m"),
        "base_m": ("sample_base_m", *(() if frame.has("sample_top_m") else ("base_m",))),
        "sample_type": ("sample_type",),
        "ags_id": ("ags_id",),
        "description": ("sample_description", *shared),
        "formation": () if has_layers else ("formation",),
    }


def _continue_curves(frame: Frame) -> None:
    """A sample's name and depth may stand on the first point of its curve only."""
    names = ("sample", "sample_top_m", "top_m", "specimen", "specimen_depth_m")
    columns = [frame.values[name] for name in names if frame.has(name)]
    for row in range(1, len(frame)):
        if frame.holes[row] is frame.holes[row - 1] and all(
            column[row] in (None, column[row - 1]) for column in columns
        ):
            for column in columns:
                column[row] = column[row - 1]
