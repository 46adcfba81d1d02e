"""Deciding which stored borehole a file's hole is."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from geodb.catalog import Row
from geodb.db import bulk
from geodb.db.connection import Connection
from geodb.formats import Hole
from geodb.formats.matching import distance_m
from geodb.loading.writer.files import FileResult
from geodb.text import fold

#: Two logs of one name are one hole within the first distance; other mentions within the second.
LOGS_APART_M = 5.0
MENTIONS_APART_M = 50.0
_SITE = re.compile("(?:site|project|place):")


@dataclass(eq=False, slots=True)
class Borehole:
    """A stored or new borehole with what the files say of it."""

    project_id: int
    id: int = 0
    is_new: bool = True
    records: list[Row] = field(default_factory=list)
    new_records: list[Row] = field(default_factory=list)
    #: Records from earlier versions of the files now being loaded.
    outgoing: list[Row] = field(default_factory=list)


def resolve_holes(
    connection: Connection, files: Sequence[FileResult], projects: Mapping[str, int]
) -> dict[Hole, Borehole]:
    """Tie each hole to a borehole of its project and name, or to a new one. Doubts are findings."""
    mentions = [
        (file, hole, _record(file, hole, projects[file.project_of(hole)]))
        for file in files
        for hole in file.batch.holes.values()
    ]
    outgoing = {file.earlier_id for file in files}
    by_key = _stored(connection, {record["match_key"] for *_, record in mentions}, outgoing)
    resolved = {}
    # Holes with a position go first, so that a bare name sees every hole it might mean.
    for file, hole, record in sorted(mentions, key=lambda mention: "lon" not in mention[2]):
        namesakes = by_key[record["match_key"]]
        borehole = _earlier_self(file, record, namesakes) or _match(file, hole, record, namesakes)
        if borehole is None:
            borehole = Borehole(projects[file.project_of(hole)])
            namesakes.append(borehole)
        borehole.records.append(record)
        borehole.new_records.append(record)
        resolved[hole] = borehole
    new = list(dict.fromkeys(resolved[hole] for _, hole, _ in mentions if resolved[hole].is_new))
    for borehole, row_id in zip(
        new, bulk.reserve_ids(connection, "borehole", len(new)), strict=True
    ):
        borehole.id = row_id
    return resolved


def _record(file: FileResult, hole: Hole, project_id: int) -> Row:
    record = hole.values | {
        "match_key": f"{project_id}:{fold(hole.values['name'])[:500]}",
        "is_logged": hole.is_logged,
        "source_file_id": file.id,
        "location": hole.location,
    }
    if ("lon" in record) != ("lat" in record):
        record.pop("lon" if "lon" in record else "lat")
    if hole.job:
        record["job"] = hole.job
    if hole.fingerprint:
        record["fingerprint"] = hole.fingerprint
    return record


def _stored(
    connection: Connection, keys: set[str], outgoing: set[int | None]
) -> dict[str, list[Borehole]]:
    by_key: dict[str, list[Borehole]] = defaultdict(list)
    for key, records in bulk.fetch_grouped(
        connection, "borehole_record", "match_key", keys
    ).items():
        holes: dict[int, Borehole] = {}
        for record in records:
            row_id = record["borehole_id"]
            if row_id not in holes:
                holes[row_id] = Borehole(int(key.partition(":")[0]), row_id, is_new=False)
            is_outgoing = record.get("source_file_id", 0) in outgoing
            (holes[row_id].outgoing if is_outgoing else holes[row_id].records).append(record)
        by_key[key] = list(holes.values())
    return by_key


def _earlier_self(file: FileResult, record: Row, namesakes: list[Borehole]) -> Borehole | None:
    """The hole this name was in the file's earlier version, even if its position is corrected."""
    if file.earlier_id is None:
        return None
    earlier = [
        (old["name"] != record["name"], distance_m(old, record) or 0, borehole.id, borehole)
        for borehole in namesakes
        for old in borehole.outgoing
        if old["source_file_id"] == file.earlier_id
        and not any(other["source_file_id"] == file.id for other in borehole.new_records)
        and all(_can_join(record, other) for other in borehole.records if other["is_logged"])
        # A bare name has no claim of its own: it follows the holes that now exist.
        and ("lon" in record or record["is_logged"] or len(namesakes) == 1)
    ]
    return min(earlier, key=lambda item: item[:3])[3] if earlier else None


def _match(file: FileResult, hole: Hole, record: Row, namesakes: list[Borehole]) -> Borehole | None:
    others = [borehole for borehole in namesakes if borehole.records]
    if not others:
        return None
    fitting = [b for b in others if all(_can_join(record, other) for other in b.records)]
    evidence = {borehole: _evidence(record, borehole) for borehole in fitting}
    strongest = max(evidence.values(), default=None)
    best = [borehole for borehole in fitting if evidence[borehole] == strongest]
    is_sure = strongest is not None and any(strongest[:3])
    name = repr(record["name"])

    def warn(code: str, message: str) -> None:
        file.batch.finding("warning", code, hole.location, message, hole=hole)

    if len(best) == 1 and (is_sure or "lon" not in record or len(others) == 1):
        jobs = {other["job"] for other in best[0].records if _jobs_differ(record, other)}
        if not is_sure and jobs:
            warn(
                "borehole_matched_by_name",
                f"{name} of job {record['job']} is taken to be {name} of job {min(jobs)} by its "
                "name alone. If it is not, load the files under different projects.",
            )
        return best[0]
    if len(best) > 1 and "lon" not in record:
        warn(
            "ambiguous_borehole",
            f"The project has {len(best)} holes named {name}, so these rows are kept on a hole of "
            "their own with no position. Add coordinates, or load each site as its own project.",
        )
        return next((b for b in best if not any("lon" in other for other in b.records)), None)
    if "fingerprint" not in record:
        warn(
            "borehole_name_reused",
            f"The project has another hole named {name}, at another position or of another job; "
            "they are kept apart. Rows given by that name alone were tied to the earlier one. "
            "Correct the position, or load each site as its own project.",
        )
    return None


def _can_join(record: Row, other: Row) -> bool:
    if "fingerprint" in record and "fingerprint" in other:
        return bool(record["fingerprint"] == other["fingerprint"])
    if record.get("is_synthetic", other.get("is_synthetic")) != other.get(
        "is_synthetic", record.get("is_synthetic")
    ):
        return False
    are_logs = record["is_logged"] and other["is_logged"]
    distance = distance_m(record, other)
    if record["source_file_id"] == other.get("source_file_id"):
        return not are_logs and distance is None
    if distance is not None:
        return distance <= (LOGS_APART_M if are_logs else MENTIONS_APART_M)
    return not (are_logs and _jobs_differ(record, other))


def _jobs_differ(record: Row, other: Row) -> bool:
    """A table's job says what it is, as in ``site: Quay``, and is compared only with its like."""
    jobs = [fold(row.get("job", ""), loose=True) for row in (record, other)]
    kinds = {job.partition(":")[0] if _SITE.match(job) else "" for job in jobs}
    return all(jobs) and len(kinds) == 1 and jobs[0] != jobs[1]


def _evidence(record: Row, borehole: Borehole) -> tuple[bool, bool, bool, bool]:
    """What, beyond the folded name, says that they are one hole: strongest first."""

    def shares(name: str) -> bool:
        return name in record and any(other.get(name) == record[name] for other in borehole.records)

    is_near = "lon" in record and any("lon" in other for other in borehole.records)
    return shares("fingerprint"), is_near, shares("job"), shares("name")
