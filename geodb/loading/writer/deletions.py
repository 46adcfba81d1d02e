"""Keeping out the holes and samples that were deleted in SQL, when their files are read again."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from geodb.catalog import Row
from geodb.db import bulk
from geodb.db.connection import Connection
from geodb.formats import Hole, Sample
from geodb.formats.matching import distance_m
from geodb.loading.writer.edits import missing_rows
from geodb.loading.writer.files import FileResult
from geodb.loading.writer.holes import Borehole
from geodb.loading.writer.report import Report
from geodb.loading.writer.samples import StoredSample, sample_key
from geodb.text import fold

_CURE = "To have it back, `geodb remove` the file and load it again."


class Deletions:
    """Finds the new holes and samples that were deleted before. Ask before their files go."""

    def __init__(
        self,
        connection: Connection,
        files: Sequence[FileResult],
        holes: Mapping[Hole, Borehole],
        samples: Mapping[Sample, StoredSample],
    ) -> None:
        by_id = {i: file for file in files if (i := file.earlier_id or file.inherits_from)}
        notes: dict[tuple[FileResult, str], list[Row]] = defaultdict(list)
        for (note,) in connection.execute(
            "SELECT to_jsonb(e) FROM edited_row e WHERE source_file_id = ANY (%s)"
            " AND table_name IN ('borehole_record', 'specimen')",
            [list(by_id)],
        ):
            notes[by_id[note["source_file_id"]], note["table_name"]].append(note)
        #: For each id, a file that gives it, a description, and whether the deletion is certain.
        self.holes: dict[int, tuple[FileResult, str, bool]] = {}
        self.samples: dict[int, tuple[FileResult, str, bool]] = {}
        self._hole_of: dict[int, int] = {}
        mentions: dict[Borehole, int] = defaultdict(int)
        for file in by_id.values():
            new = [hole for hole in file.batch.holes.values() if holes[hole].is_new]
            for hole, is_sure in _deleted_holes(file, new, holes, notes[file, "borehole_record"]):
                mentions[holes[hole]] += 1
                # A file that did not name the hole before brings it back.
                if mentions[holes[hole]] == len(holes[hole].new_records):
                    self.holes[holes[hole].id] = file, hole.values["name"], is_sure
        for file in by_id.values():
            new_samples = [
                sample
                for sample in file.batch.samples.values()
                if samples[sample].is_new and not holes[sample.hole].is_new
            ]
            listed = notes[file, "specimen"]
            keys = {(n["borehole_id"], sample_key(n["data"])) for n in listed if n["row_id"]}
            sure = [s for s in new_samples if (holes[s.hole].id, sample_key(s.values)) in keys]
            rest = [sample for sample in new_samples if sample not in sure]
            unsure = _in_gaps(file, rest, list(file.batch.samples.values()), listed)
            for sample in (*sure, *unsure):
                name = sample.values.get("name") or f"at {sample.values.get('top_m')} m"
                self.samples[samples[sample].id] = file, f"sample {name}", sample in sure
                self._hole_of[samples[sample].id] = samples[sample].borehole_id

    def repeat(self, report: Report) -> None:
        """Delete them again, once they are written, and say so."""
        connection = report.connection
        for table, records, found in (
            ("sample", "specimen", self.samples),
            ("borehole", "borehole_record", self.holes),
        ):
            rows = bulk.fetch_grouped(connection, records, f"{table}_id", found)
            if not rows:
                continue
            ids = [row["id"] for group in rows.values() for row in group]
            connection.execute("SELECT note_originals(%s, %s)", [records, ids])
            if table == "borehole":
                bulk.delete_rows(connection, "finding", found, "borehole_id")
            bulk.delete_rows(connection, table, found)
            for row_id, (file, name, is_sure) in found.items():
                why = "was deleted in SQL" if is_sure else "seems to have been deleted in SQL"
                report.note(
                    "edit_kept",
                    self._hole_of[row_id] if table == "sample" else 0,
                    {"source_file_id": file.id},
                    f"{name} {why}, and is left out. {_CURE}",
                    "info" if is_sure else "warning",
                )


def _deleted_holes(
    file: FileResult, new: list[Hole], holes: Mapping[Hole, Borehole], notes: list[Row]
) -> list[tuple[Hole, bool]]:
    by_name: dict[str, list[Hole]] = defaultdict(list)
    for hole in new if notes else ():
        by_name[fold(hole.values["name"])].append(hole)
    sure = []
    for old in (note["data"] for note in notes if note["row_id"]):
        if namesakes := by_name[fold(old["name"])]:
            namesakes.sort(
                key=lambda hole, old=old: (  # type: ignore[misc]
                    not old["match_key"].startswith(f"{holes[hole].project_id}:"),
                    distance_m(old, holes[hole].new_records[0]) or 0,
                )
            )
            sure.append(namesakes.pop(0))
    known = set(sure)
    unsure = _in_gaps(
        file, [h for h in new if h not in known], list(file.batch.holes.values()), notes
    )
    return [(hole, hole in known) for hole in (*sure, *unsure)]


def _in_gaps(file: FileResult, new: list[Any], every: list[Any], notes: list[Row]) -> list[Any]:
    gap = sum(note["data"] for note in notes if note["kind"] == "gap")
    return missing_rows(file, new, gap, is_last=new[-1:] == every[-1:])
