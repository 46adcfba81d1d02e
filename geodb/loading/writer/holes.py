"""Deciding which stored borehole a file's hole is."""

import re
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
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
#: How far apart one log may seem to lie when it is given in two datums.
_DATUMS_APART_M = 15.0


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
    #: Its key and position as they stand, if it was typed, renamed or moved in SQL.
    edited: Row | None = None
    #: Whether its files now put it in another project.
    has_moved: bool = False


def resolve_holes(
    connection: Connection,
    files: Sequence[FileResult],
    projects: Mapping[tuple[FileResult, str], int],
) -> dict[Hole, Borehole]:
    """Tie each hole to a borehole of its project and name, or to a new one. Doubts are findings."""
    mentions = [
        (file, hole, _record(file, hole, projects[file, file.project_of(hole)]))
        for file in files
        for hole in file.batch.holes.values()
    ]
    outgoing = {file.earlier.id for file in files if file.earlier}
    keys = {record["match_key"] for *_, record in mentions}
    stored = _stored(connection, keys, outgoing, set(projects.values()))
    by_key: dict[str, list[Borehole]] = defaultdict(list)
    for known in stored:
        for key in {r["match_key"] for r in (*known.records, *known.outgoing, known.edited) if r}:
            by_key[key].append(known)
    resolved = {}
    # Holes with a position go first, so that a bare name sees every hole it might mean.
    for file, hole, record in sorted(mentions, key=lambda mention: "lon" not in mention[2]):
        namesakes = by_key[record["match_key"]]
        borehole = _earlier_self(file, record, namesakes) or _match(file, hole, record, namesakes)
        if borehole is None:
            borehole = Borehole(projects[file, file.project_of(hole)])
            namesakes.append(borehole)
        borehole.records.append(record)
        borehole.new_records.append(record)
        resolved[hole] = borehole
    renamed = _renamed(connection, mentions, resolved, stored)
    resolved = {hole: renamed.get(resolved[hole], resolved[hole]) for _, hole, _ in mentions}
    new = list(dict.fromkeys(resolved[hole] for _, hole, _ in mentions if resolved[hole].is_new))
    for borehole, row_id in zip(
        new, bulk.reserve_ids(connection, "borehole", len(new)), strict=True
    ):
        borehole.id = row_id
    return resolved


def _record(file: FileResult, hole: Hole, project_id: int) -> Row:
    record = hole.values | {
        "match_key": _key(project_id, hole.values["name"]),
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


def _key(project_id: int, name: str) -> str:
    return f"{project_id}:{fold(name)[:500]}"


def _stored(
    connection: Connection, keys: set[str], outgoing: set[int], projects: set[int]
) -> list[Borehole]:
    """The holes that have or had one of these keys, and those of the outgoing files."""
    edited = {
        row_id: {"match_key": _key(project_id, name)}
        | ({} if lon is None else {"lon": lon, "lat": lat})
        for row_id, project_id, name, lon, lat in connection.execute(
            "SELECT id, project_id, name, lon, lat FROM borehole WHERE project_id = ANY (%s)"
            " AND id IN (SELECT row_id FROM edited_row WHERE table_name = 'borehole'"
            " UNION ALL SELECT id FROM borehole WHERE source_file_id IS NULL)",
            [list(projects)],
            prepare=False,
        )
    }
    ids = {row_id for row_id, row in edited.items() if row["match_key"] in keys}
    query = (
        "SELECT borehole_id FROM borehole_record WHERE match_key = ANY (%b) UNION"
        " SELECT borehole_id FROM borehole_record WHERE source_file_id = ANY (%s)"
    )
    ids.update(bulk.fetch_ids(connection, query, list(keys), list(outgoing)))
    records = bulk.fetch_grouped(connection, "borehole_record", "borehole_id", ids)
    holes = [Borehole(0, row_id, is_new=False, edited=edited.get(row_id)) for row_id in sorted(ids)]
    for hole in holes:
        for record in records[hole.id]:
            is_outgoing = record.get("source_file_id") in outgoing
            (hole.outgoing if is_outgoing else hole.records).append(record)
    return holes


def _renamed(
    connection: Connection,
    mentions: Sequence[tuple[FileResult, Hole, Row]],
    resolved: Mapping[Hole, Borehole],
    stored: Sequence[Borehole],
) -> dict[Borehole, Borehole]:
    """For each new hole that is a stored one under another name or project, that one.

    The stored hole must be in no file now, and its file must give just one new hole of its name,
    or at its very position, or on its line of the same text.
    """
    left: dict[Hashable, dict[Borehole, Row]] = defaultdict(dict)
    for borehole in (borehole for borehole in stored if not borehole.records):
        for old in borehole.outgoing:
            for sign in _signs(old):
                left[old["source_file_id"], sign][borehole] = old
    new: dict[Hashable, set[Borehole]] = defaultdict(set)
    for file, hole, record in mentions if left else ():
        for sign in _signs(record) if resolved[hole].is_new else ():
            if sign[0] != "line" or file.is_same_text:
                new[file.earlier_id, sign].add(resolved[hole])
    found: dict[Borehole, Borehole] = {}
    for key in sorted(new.keys() & left.keys(), key=lambda key: key[1][0], reverse=True):  # type: ignore[index]
        if len(new[key]) == len(left[key]) == 1:
            (twin,), ((borehole, old),) = new[key], left[key].items()
            if twin not in found and not borehole.records:
                found[twin] = borehole
                borehole.records, borehole.new_records = twin.records, twin.new_records
                borehole.project_id, earlier = twin.project_id, int(old["match_key"].split(":")[0])
                borehole.has_moved = earlier != twin.project_id and bool(
                    bulk.existing(connection, "project", [earlier])
                )
    return found


def _signs(record: Row) -> list[tuple[Hashable, ...]]:
    signs: list[tuple[Hashable, ...]] = [
        ("name", fold(record["name"])),
        ("line", record["location"]),
    ]
    if "lon" in record and not record.get("is_approximate"):
        signs.append(("place", record["lon"], record["lat"]))
    return signs


def _earlier_self(file: FileResult, record: Row, namesakes: list[Borehole]) -> Borehole | None:
    """The hole this name was in the file's earlier version, even if its position is corrected."""
    if file.earlier_id is None:
        return None
    earlier = [
        (old["name"] != record["name"], distance_m(old, record) or 0, borehole.id, borehole)
        for borehole in namesakes
        for old in borehole.outgoing
        if (old["source_file_id"], old["match_key"]) == (file.earlier_id, record["match_key"])
        and not any(other["source_file_id"] == file.id for other in borehole.new_records)
        and _fits(record, borehole, [other for other in borehole.records if other["is_logged"]])
        # A bare name has no claim of its own: it follows the holes that now exist.
        and (
            "lon" in record
            or record["is_logged"]
            or len(namesakes) == 1
            or any(b.edited for b in namesakes)
        )
    ]
    if not earlier:
        return None
    *_, borehole = min(earlier, key=lambda item: item[:3])
    # A corrected position may show that it was another file's hole all along.
    is_alone = not borehole.records and not borehole.edited and "fingerprint" not in record
    others = [other for other in namesakes if other.records]
    is_only = len(others) == 1 and "lon" not in record
    if is_alone and any(
        _fits(record, other, other.records) and (is_only or _evidence(record, other)[1])
        for other in others
    ):
        return None
    return borehole


def _match(file: FileResult, hole: Hole, record: Row, namesakes: list[Borehole]) -> Borehole | None:
    others = [b for b in namesakes if b.records or (b.edited and not b.outgoing)]
    # A hole that has this name now comes before one that had it until it was renamed.
    key = record["match_key"]
    others = [b for b in others if not b.edited or b.edited["match_key"] == key] or others
    if not others:
        return None
    fitting = [b for b in others if _fits(record, b, b.records)]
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


def _fits(record: Row, borehole: Borehole, records: Sequence[Row]) -> bool:
    """Whether a mention agrees with a hole's records, or with its position as edited in SQL."""
    prints = {other["fingerprint"] for other in records if "fingerprint" in other}
    if len(prints) > 1 and record.get("fingerprint") in prints:
        return True
    place = {k: v for k, v in (borehole.edited or {}).items() if k != "match_key"}
    if not borehole.records and not borehole.outgoing:
        return (distance_m(record, place) or 0) <= MENTIONS_APART_M
    return all(
        _can_join(record, other) or (place and _can_join(record, other | place))
        for other in records
    )


def _can_join(record: Row, other: Row) -> bool:
    is_other_datum = record.get("original_crs") != other.get("original_crs")
    distance = distance_m(record, other)
    if (
        is_other_datum
        and distance is not None
        and record["source_file_id"] != other.get("source_file_id")
    ):
        # The same numbers in two datums are one hole, and the check two_datums says so.
        is_mislabelled = _agree(record, other, "original_x", "original_y") and distance < 1000
        is_converted = distance <= _DATUMS_APART_M and _agree(
            record, other, "elevation_m", "depth_m"
        )
        is_converted = is_converted and record.get("start_date") == other.get("start_date")
        if is_converted or (is_mislabelled and "fingerprint" not in record):
            return True
    if "fingerprint" in record and "fingerprint" in other:
        return bool(record["fingerprint"] == other["fingerprint"])
    if record.get("is_synthetic", other.get("is_synthetic")) != other.get(
        "is_synthetic", record.get("is_synthetic")
    ):
        return False
    are_logs = record["is_logged"] and other["is_logged"]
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


def _agree(record: Row, other: Row, *names: str) -> bool:
    return all(name in record and record[name] == other.get(name) for name in names)


def _evidence(record: Row, borehole: Borehole) -> tuple[bool, bool, bool, bool]:
    """What, beyond the folded name, says that they are one hole: strongest first."""

    def shares(name: str) -> bool:
        return name in record and any(other.get(name) == record[name] for other in borehole.records)

    is_near = "lon" in record and any(
        "lon" in other for other in (*borehole.records, borehole.edited or {})
    )
    return shares("fingerprint"), is_near, shares("job"), shares("name")
