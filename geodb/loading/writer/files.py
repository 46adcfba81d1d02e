"""What the loader hands to the writer."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from geodb.catalog import Row
from geodb.formats import Batch, Hole, ReadOptions
from geodb.formats.sources import Source
from geodb.text import fold

#: Raise it when a release reads more from a file, or reads it better: files that an earlier
#: version read are then read again at their next load. Format 0001 had version 1.
READER_VERSION = 2

Settings = Mapping[str, Any]


class Entry(NamedTuple):
    """A row of the table source_file."""

    id: int
    path: str
    name: str
    kind: str
    status: str
    sha256: str | None
    stamp: str | None
    project_option: str
    options: Settings | None
    options_digest: str
    link_digest: str | None
    default_project: str
    reader_version: int
    has_refusal: bool


@dataclass(eq=False)
class Plan:
    """How a file is to be read.

    ``settings`` are those ``given`` now, laid over those that it remembers. ``neighbours`` are the
    projects that the tables beside it give to holes.
    """

    source: Source
    given: Settings
    settings: Settings
    default_project: str
    #: Its earlier version, at this path or at one that it was moved from.
    entry: Entry | None = None
    neighbours: Mapping[str, str] = field(default_factory=dict)
    is_unchanged: bool = False
    #: Why it cannot be read, if that is known beforehand.
    refusal: str | None = None
    #: Whether it was found in a folder or zip that also has logs or tables.
    is_beside_data: bool = False

    @property
    def options(self) -> ReadOptions:
        """The settings as readers take them."""
        return ReadOptions(**self.settings)

    @cached_property
    def digest(self) -> str:
        """A digest of all that its reading depends on, but for its content."""
        return digest_of({**self.settings, "hole_projects": self.neighbours})

    def shared_project(self, hole: Hole) -> str | None:
        """The project that a table beside it gives to a hole."""
        if not self.neighbours:
            return None
        name, site = fold(hole.values["name"]), fold((hole.job or "").partition(": ")[2])
        return self.neighbours.get(name) or self.neighbours.get(f"{name}/{site}")


@dataclass(eq=False)
class FileResult:
    """A file as it was read. Only one whose status is ``loaded`` has rows in its batch."""

    plan: Plan
    batch: Batch
    status: Literal["loaded", "copy", "not read", "refused"]
    sha256: str | None = None
    link_digest: str | None = None
    #: Whether it is its earlier version with lines added at the end.
    is_extended: bool = False
    #: Its row in the table source_file, once written, and the version that it replaces.
    id: int = 0
    earlier: Entry | None = None
    #: An earlier version that is not replaced, as a copy of it lives on.
    inherits_from: int | None = None
    #: Whether what it replaces is another site, of which nothing is carried over.
    is_other_site: bool = False

    @property
    def source(self) -> Source:
        """Where it is."""
        return self.plan.source

    @property
    def earlier_id(self) -> int | None:
        """The id of the version whose holes and samples it continues."""
        return self.earlier.id if self.earlier and not self.is_other_site else None

    @property
    def is_same_text(self) -> bool:
        """Whether it is read again from the same bytes."""
        return bool(self.earlier and self.sha256 and self.earlier.sha256 == self.sha256)

    @property
    def is_intact(self) -> bool:
        """Whether all that its earlier version said is still there, and is read as it was."""
        earlier = self.plan.entry and self.plan.entry.options
        is_read_alike = earlier is not None and all(
            earlier.get(name) == self.plan.settings.get(name)
            for name in {*earlier, *self.plan.settings} - {"credit", "project"}
        )
        return is_read_alike and (self.is_same_text or self.is_extended)

    def project_of(self, hole: Hole) -> str:
        """The project asked for, else the one it or a table beside it names, else its folder's."""
        plan = self.plan
        return (
            plan.settings.get("project")
            or hole.project
            or plan.shared_project(hole)
            or plan.default_project
        )

    def row(self) -> Row:
        """Its row in the table source_file."""
        # Named alone, a file keeps the fuller name that its folder gave it.
        is_alone = self.source.is_named and self.earlier and self.earlier.path == self.source.path
        return {
            "id": self.id,
            "path": self.source.path,
            "name": (self.earlier if self.earlier and is_alone else self.source).name,
            "project_option": self.plan.settings.get("project", ""),
            "kind": self.batch.kind,
            "status": self.status,
            "sha256": self.sha256,
            "stamp": self.source.stamp,
            "options": json.dumps(self.plan.settings),
            "options_digest": self.plan.digest,
            "link_digest": self.link_digest,
            "default_project": self.plan.default_project,
            "reader_version": READER_VERSION,
        }


def digest_of(settings: Settings) -> str:
    """A digest of the settings that are given, so that adding a new one changes none."""
    given = {name: value for name, value in settings.items() if value}
    return hashlib.sha256(json.dumps(given, sort_keys=True, default=str).encode()).hexdigest()[:16]
