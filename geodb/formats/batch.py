"""What a reader makes of one file."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, Literal, NamedTuple

from geodb.catalog import BOREHOLE, SAMPLE, TABLES, Row, Table
from geodb.formats import limits
from geodb.formats.columnar import Columns, Mapped, as_columns, as_rows, pick
from geodb.formats.fractions import settle_fines
from geodb.formats.validation import screen, storable, validate

Severity = Literal["error", "warning", "info"]
_LOGS = ("stratum", "spt")


@dataclass(eq=False, slots=True)
class Hole:
    """A file's mention of a borehole. The loader decides which stored hole it is.

    ``project`` is the project the file names, if any. ``job`` is the file's own reference for the
    investigation: holes of one name from different jobs are the same only where their positions
    agree. Two mentions with different ``fingerprint`` are never the same hole.
    """

    location: str
    values: Row
    project: str | None = None
    job: str | None = None
    fingerprint: str | None = None
    is_logged: bool = False


@dataclass(eq=False, slots=True)
class Sample:
    """A file's mention of a sample: its name, depth and other identifying values."""

    hole: Hole
    location: str
    values: Row


@dataclass(slots=True)
class Record:
    """A validated row of one of `geodb.catalog.TABLES`."""

    hole: Hole
    sample: Sample | None
    location: str
    values: Row


class Run(NamedTuple):
    """Validated rows of holes, as columns."""

    holes: Sequence[Hole]
    locations: Sequence[str]
    columns: Columns

    def records(self) -> Iterator[Record]:
        """The rows one by one, as copies."""
        values = zip(*self.columns.values(), strict=True)
        for hole, location, row in zip(self.holes, self.locations, values, strict=True):
            pairs = zip(self.columns, row, strict=True)
            yield Record(hole, None, location, {k: v for k, v in pairs if v is not None})


class Records(Sequence[Record]):
    """The rows of one table, in order.

    Those of logs, which may be millions, are runs of columns. Those of samples stay single records,
    as curves are fitted and specimens merged one by one.
    """

    def __init__(self, records: Iterable[Record] = ()) -> None:
        self._last = list(records)
        self._parts: list[list[Record] | Run] = [self._last]

    def __len__(self) -> int:
        return sum(len(part.holes if isinstance(part, Run) else part) for part in self._parts)

    def __iter__(self) -> Iterator[Record]:
        return chain.from_iterable(p.records() if isinstance(p, Run) else p for p in self._parts)

    def __getitem__(self, index: Any) -> Any:
        return list(self)[index]

    def append(self, record: Record) -> None:
        """Add one row."""
        self._last.append(record)

    def add_run(self, run: Run) -> None:
        """Add many rows."""
        self._last = []
        self._parts += [run, self._last]

    def runs(self) -> Iterator[Run]:
        """All the rows as columns."""
        for part in filter(None, self._parts):
            if isinstance(part, Run):
                yield part
            else:
                columns = as_columns([record.values for record in part])
                yield Run([r.hole for r in part], [r.location for r in part], columns)

    def relocate(self, place: Callable[[str], str]) -> None:
        """Change every row's location."""
        for index, part in enumerate(self._parts):
            if isinstance(part, Run):
                self._parts[index] = part._replace(locations=Mapped(place, part.locations))
                continue
            for record in part:
                record.location = place(record.location)
                for step in record.values.get("steps", ()):
                    step["location"] = place(step["location"])


@dataclass(slots=True)
class Finding:
    """Something wrong with a file: an error lost data, a warning doubts it, info explains."""

    severity: Severity
    code: str
    location: str
    message: str
    original: str | None = None
    hole: Hole | None = None


@dataclass(eq=False)
class Batch:
    """The holes, samples, rows and findings of one file.

    Every method validates against `geodb.catalog`: None is no value, and an impossible value
    becomes a finding while the rest of its row is kept. A ``location`` is a line, cell or element.

    >>> batch = Batch("table")
    >>> hole = batch.borehole("B-1", "line 2", lon=135.4, lat=34.6)
    >>> batch.add("spt", hole, "line 2", top_m=1.15, blows=-4)
    >>> [finding.code for finding in batch.findings]
    ['impossible_value']
    """

    kind: str
    #: False for a kind of file that is recognised but holds nothing geodb stores.
    is_read: bool = True
    holes: dict[Hashable, Hole] = field(default_factory=dict)
    samples: dict[tuple[Hole, Hashable], Sample] = field(default_factory=dict)
    records: dict[str, Records] = field(default_factory=lambda: defaultdict(Records))
    findings: list[Finding] = field(default_factory=list)
    #: Parts of the file that are not stored, such as "AGS group DISC", with their row counts.
    not_stored: Counter[str] = field(default_factory=Counter)
    #: Longer titles of the projects that the holes name.
    project_titles: dict[str, str] = field(default_factory=dict)
    #: The borehole folder of each hole that a Japanese file names, such as ``BRG0001``.
    folders: dict[Hole, str] = field(default_factory=dict)
    #: The serial number of each sample that a Japanese file names.
    serials: dict[Sample, str] = field(default_factory=dict)
    #: For a view that geodb exported, the files that it names as its rows' sources.
    exported_from: set[str] | None = None
    #: How many findings of each code were reported, listed or not.
    finding_counts: Counter[str] = field(default_factory=Counter)

    @property
    def size(self) -> int:
        """How many rows it holds in all."""
        rows = sum(map(len, self.records.values()))
        return rows + len(self.holes) + len(self.samples) + len(self.findings)

    def borehole(
        self,
        name: str,
        location: str,
        *,
        key: Hashable = None,
        project: str | None = None,
        job: str | None = None,
        **values: Any,
    ) -> Hole:
        """Return the hole with this ``key`` (by default its project and name), adding values.

        The first value given for a column stands, and a different later one is a finding.
        """
        key = (project, name) if key is None else key
        hole = self.holes.get(key)
        if hole is None:
            hole = self.holes[key] = Hole(location, {}, _label(project), _label(job))
            values["name"] = storable(name).strip() or "(unnamed)"
        elif not values:
            return hole
        self._extend(hole.values, BOREHOLE, values, location, hole)
        return hole

    def sample(self, hole: Hole, location: str, *, key: Hashable = None, **values: Any) -> Sample:
        """Return the hole's sample with this ``key`` (by default its name and depth).

        ``values`` are of `geodb.catalog.samples.IDENTITY`; test results go to `add`.
        """
        key = (values.get("name"), values.get("top_m")) if key is None else key
        sample = self.samples.get((hole, key))
        if sample is None:
            sample = self.samples[hole, key] = Sample(hole, location, {})
        if values:
            self._extend(sample.values, SAMPLE, values, location, hole)
        return sample

    def add(self, table: str, owner: Hole | Sample, location: str, **values: Any) -> None:
        """Add a row. ``steps`` is a list of the step table's rows, each with its ``location``."""
        hole, sample = _owners(owner)
        declared = TABLES[table]
        steps = values.pop("steps", ()) if declared.steps else ()
        if table == "specimen" and (mended := settle_fines(values)):
            self.finding(mended[0], "fines_written_twice", location, mended[1], hole=hole)
        row = self._validate(declared, values, location, hole)
        if row is None:
            return
        if declared.steps:
            row["steps"] = self._steps(declared.steps, steps, location, hole)
            row["is_summary"] = not row["steps"]
        if table in _LOGS:
            hole.is_logged = True
        self.records[table].append(Record(hole, sample, location, row))

    def extend(
        self, table: str, owners: Sequence[Any], locations: Sequence[str], columns: Columns
    ) -> None:
        """Add rows of a table without steps, checking each distinct value of a column once.

        The columns are kept, not copied. Only a row that is at fault goes through `add`.
        """
        declared, count = TABLES[table], len(owners)
        suspects, kept = screen(declared, columns, count)
        start = 0
        for end in (*sorted(suspects), count):
            if rows := range(start, end):
                own = {name: pick(column, rows) for name, column in kept.items()}
                self._add_sound(declared, Run(pick(owners, rows), pick(locations, rows), own))
            if end < count:
                values = {name: column[end] for name, column in columns.items()}
                self.add(table, owners[end], locations[end], **values)
            start = end + 1

    def _add_sound(self, table: Table, run: Run) -> None:
        records = self.records[table.name]
        if table.owner == "borehole":
            records.add_run(run)
            for hole in set(run.holes) if table.name in _LOGS else ():
                hole.is_logged = True
            return
        rows = as_rows(run.columns, len(run.holes))
        for owner, location, row in zip(run.holes, run.locations, rows, strict=True):
            records.append(Record(*_owners(owner), location, row))

    def finding(
        self,
        severity: Severity,
        code: str,
        location: str,
        message: str,
        original: object = None,
        hole: Hole | None = None,
    ) -> None:
        """Report a fault. The message says what is wrong, what was done, and the cure."""
        self.finding_counts[code] += 1
        count = self.finding_counts[code]
        if count > limits.FINDINGS_PER_CODE + 1:
            return
        if count > limits.FINDINGS_PER_CODE:
            message = f"More findings of this kind follow; only {count - 1:,} a file are listed."
            original = hole = None
        quoted = None if original is None else storable(str(original)[:2000])
        self.findings.append(
            Finding(severity, code, storable(location), storable(message[:2000]), quoted, hole)
        )

    def _validate(self, table: Table, values: Row, location: str, hole: Hole) -> Row | None:
        return validate(
            table,
            values,
            lambda code, message, value: self.finding(
                "error", code, location, message, value, hole
            ),
        )

    def _steps(self, table: Table, steps: Any, location: str, hole: Hole) -> list[Row]:
        rows = []
        for number, step in enumerate(steps, 1):
            values = {"step": number, **step}
            place = values.pop("location", location)
            if row := self._validate(table, values, place, hole):
                rows.append({**row, "location": place})
        return rows

    def _extend(self, known: Row, table: Table, values: Row, location: str, hole: Hole) -> None:
        news = {name: value for name, value in values.items() if known.get(name) != value}
        if not news:
            return
        present = {name: known[name] for name in table.required if name in known}
        for name, value in (self._validate(table, present | news, location, hole) or {}).items():
            first = known.setdefault(name, value)
            if first != value:
                message = (
                    f"{name} of this {table.name} is {value} here and {first} earlier in the file; "
                    "the earlier value is used. Make them agree."
                )
                self.finding("warning", "conflicting_value", location, message, value, hole)


def _owners(owner: Hole | Sample) -> tuple[Hole, Sample | None]:
    return (owner.hole, owner) if isinstance(owner, Sample) else (owner, None)


def _label(value: str | None) -> str | None:
    return storable(value or "").strip()[: limits.NAME_CHARACTERS] or None
