"""What a user can tell the readers about their files."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class ReadOptions:
    """Settings from the command line or a job file. A file remembers them.

    ``columns`` maps a file's header to one of our column names, ``units`` gives the unit of a
    column that states none, and ``constants`` gives a column one value for every row.
    """

    project: str | None = None
    crs: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    constants: Mapping[str, Any] = field(default_factory=dict)
    credit: str | None = None
