"""Some holes of an export, with the AGS keys of the holes and their samples."""

from collections.abc import Mapping
from functools import cached_property
from typing import Protocol

from geodb.catalog import Row
from geodb.formats.ags.escapes import numbered
from geodb.formats.ags.writing.file import File


class Store(Protocol):
    """Where the rows come from."""

    def fetch(self, table: str, key: str, ids: list[int]) -> Mapping[int, list[Row]]:
        """The rows of a table without their NULLs, by the value of ``key``."""

    def soil_groups(self, holes: list[int]) -> dict[int, str | None]:
        """The soil group of each stratum of these holes."""

    def merged(self, specimens: list[Row], gradings: list[Row]) -> Row:
        """The sample that a load would make of these."""


class Part:
    """The holes that are in memory at one time."""

    def __init__(self, store: Store, file: File, ids: list[int]) -> None:
        self.store, self.file, self.ids = store, file, ids
        #: The LOCA_ID of each hole, once its location is written.
        self.names: dict[int, str] = {}
        self._taken: set[tuple[object, ...]] = set()
        file.next_holes()

    def rows(self, table: str, key: str = "borehole_id") -> list[Row]:
        """The holes' rows of a table, hole by hole, without their NULLs."""
        found = self.store.fetch(table, key, self.ids)
        return [row for hole in self.ids for row in found.get(hole, ())]

    def hole_key(self, row: Row) -> Row:
        """The key of a row's hole."""
        return {"LOCA_ID": self.names[row["borehole_id"]]}

    def owner_key(self, row: Row) -> Row:
        """The key of a row's sample, or of its hole if it has none."""
        return self._sample_keys[row["sample_id"]] if "sample_id" in row else self.hole_key(row)

    def specimen_key(self, row: Row, depth: str = "depth_m") -> Row:
        """The key of a row's specimen."""
        return self.owner_key(row) | {"SPEC_REF": row.get("specimen"), "SPEC_DPTH": row.get(depth)}

    def unique(self, group: str, key: Row, heading: str) -> Row:
        """The key with a number added under ``heading`` if the group already has it."""
        given = key.get(heading) or ""
        others = (group, *(value for name, value in key.items() if name != heading))
        name = next(name for name in numbered(given) if (*others, name) not in self._taken)
        self._taken.add((*others, name))
        if name != given:
            self.file.renamed["specimen"] += 1
        return key | {heading: name}

    @cached_property
    def samples(self) -> list[Row]:
        """The holes' samples."""
        return self.rows("sample")

    @cached_property
    def _sample_keys(self) -> dict[int, Row]:
        """SAMP_ID is unique in a file, and is all that tells some samples apart."""
        keys, seen, used = {}, set(), self.file.sample_ids
        for sample in self.samples:
            given = name = sample.get("ags_id")
            parts = (sample.get("top_m"), sample.get("name"), sample.get("sample_type"))
            is_unclear = (sample["borehole_id"], parts) in seen or parts == (None, None, None)
            seen.add((sample["borehole_id"], parts))
            if given or is_unclear:
                name = next(n for n in numbered(given or "", len(used) + 1) if n and n not in used)
                used.add(name)
            if name != given:
                self.file.renamed["sample"] += 1
            values = zip(("SAMP_TOP", "SAMP_REF", "SAMP_TYPE"), parts, strict=True)
            keys[sample["id"]] = self.hole_key(sample) | dict(values) | {"SAMP_ID": name}
        return keys
