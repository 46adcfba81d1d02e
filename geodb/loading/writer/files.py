"""What the loader hands to the writer."""

from dataclasses import dataclass
from typing import Literal

from geodb.catalog import Row
from geodb.formats import Batch, Hole, ReadOptions
from geodb.formats.sources import Source


@dataclass(eq=False)
class FileResult:
    """A file as it was read. Only one whose status is ``loaded`` has rows in its batch."""

    source: Source
    options: ReadOptions
    batch: Batch
    status: Literal["loaded", "copy", "not read", "refused"]
    sha256: str | None = None
    link_digest: str | None = None
    #: Its row in the table source_file, and the row of its earlier version, once written.
    id: int = 0
    earlier_id: int | None = None
    #: Whether that earlier version gave rows.
    is_replacement: bool = False

    def project_of(self, hole: Hole) -> str:
        """The project asked for, else the one the file names, else its folder's or zip's name."""
        return self.options.project or hole.project or self.source.collection

    def row(self) -> Row:
        """Its row in the table source_file."""
        return {
            "id": self.id,
            "path": self.source.path,
            "name": self.source.name,
            "project_option": self.options.project or "",
            "kind": self.batch.kind,
            "status": self.status,
            "sha256": self.sha256,
            "stamp": self.source.stamp,
            "options_digest": self.options.digest,
            "link_digest": self.link_digest,
        }
