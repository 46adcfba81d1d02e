"""What a user can tell the readers about their files."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any


@dataclass(frozen=True)
class ReadOptions:
    """Settings from the command line or a job file. A file is read again when they change.

    ``columns`` maps a file's header to one of our column names, ``units`` gives the unit of a
    column that states none, and ``constants`` gives a column one value for every row.
    ``hole_projects`` is no setting: it is what the files of one load tell each other.
    """

    project: str | None = None
    crs: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    constants: Mapping[str, Any] = field(default_factory=dict)
    credit: str | None = None
    hole_projects: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def digest(self) -> str:
        """A digest of the settings that are given, so that adding a new one changes none."""
        given = {f.name: value for f in fields(self) if (value := getattr(self, f.name))}
        return hashlib.sha256(json.dumps(given, sort_keys=True, default=str).encode()).hexdigest()[
            :16
        ]
