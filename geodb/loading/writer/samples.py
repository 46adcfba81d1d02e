"""Deciding which stored sample a file's sample is."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from geodb.catalog import Row
from geodb.db import bulk
from geodb.db.connection import Connection
from geodb.formats import Hole, Sample
from geodb.loading.writer.files import FileResult
from geodb.loading.writer.holes import Borehole
from geodb.text import fold

_Key = tuple[str | None, int | None, str | None, str | None]


@dataclass(eq=False, slots=True)
class StoredSample:
    """A stored or new sample, known by its name, depth in centimetres, AGS id and type."""

    borehole_id: int
    key: _Key
    id: int = 0
    is_new: bool = True
    #: The last file whose sample this is. Two samples of one file are never one.
    file_id: int = 0
    #: Its key as it stands in the table sample, if that was edited.
    edited_key: _Key | None = None
    #: The one file that has given it, and where.
    origin: tuple[int, str] | None = None
    specimens: list[Row] = field(default_factory=list)
    gradings: list[Row] = field(default_factory=list)


class _Index:
    """Samples by hole and by each of name, depth and AGS id."""

    def __init__(self) -> None:
        self._samples: dict[tuple[int, int, object], list[StoredSample]] = defaultdict(list)
        self.stored: list[StoredSample] = []

    def add(self, sample: StoredSample) -> None:
        for key in filter(None, (sample.key, sample.edited_key)):
            for part, value in enumerate(key[:3]):
                if value is not None:
                    self._samples[sample.borehole_id, part, value].append(sample)

    def sharing(self, borehole_id: int, key: _Key) -> list[StoredSample]:
        found = (self._samples.get((borehole_id, part, v), ()) for part, v in enumerate(key[:3]))
        return list(dict.fromkeys(sample for samples in found for sample in samples))


def resolve_samples(
    connection: Connection, files: Sequence[FileResult], holes: Mapping[Hole, Borehole]
) -> dict[Sample, StoredSample]:
    """Tie each sample to the one of its hole that agrees in name, depth, id and type.

    A part that either leaves blank does not count, but one of the first three must be shared.
    """
    sampled = {holes[sample.hole] for file in files for sample in file.batch.samples.values()}
    index = _stored(connection, [hole.id for hole in sampled if not hole.is_new])
    resolved: dict[Sample, StoredSample] = {}
    new: list[StoredSample] = []
    for file in files:
        keyed = [(sample, sample_key(sample.values)) for sample in file.batch.samples.values()]
        # Fuller identities choose first, and the file's own samples are indexed only after it.
        added = {}
        for sample, key in sorted(keyed, key=lambda pair: pair[1].count(None)):
            borehole_id = holes[sample.hole].id
            stored = _match(file, sample, key, index.sharing(borehole_id, key))
            if stored is None:
                stored = added[sample] = StoredSample(borehole_id, key)
            elif (fuller := _union(stored.key, key)) != stored.key:
                stored.key = fuller
                index.add(stored)
            stored.file_id = file.id
            resolved[sample] = stored
        for sample, _ in keyed:
            if sample in added:
                index.add(added[sample])
                new.append(added[sample])
    corrected = _corrected(files, resolved, index.stored)
    resolved = {sample: corrected.get(stored, stored) for sample, stored in resolved.items()}
    new = [stored for stored in new if stored not in corrected]
    for stored, row_id in zip(new, bulk.reserve_ids(connection, "sample", len(new)), strict=True):
        stored.id = row_id
    return resolved


def _stored(connection: Connection, holes: list[int]) -> _Index:
    """Index the holes' samples as their files name them, and as an analyst has."""
    index = _Index()
    rows = connection.execute(
        "SELECT id, coalesce(r.borehole_id, s.borehole_id), r.file_id, r.location,"
        " coalesce(r.name, s.name), coalesce(r.top_m, s.top_m), coalesce(r.ags_id, s.ags_id),"
        " coalesce(r.sample_type, s.sample_type), s.name, s.top_m, s.ags_id, s.sample_type"
        " FROM sample s, LATERAL (SELECT min(name) AS name, min(top_m) AS top_m,"
        " min(ags_id) AS ags_id, min(sample_type) AS sample_type, min(borehole_id) AS borehole_id,"
        " min(location) AS location, CASE WHEN min(source_file_id) = max(source_file_id)"
        " THEN min(source_file_id) END AS file_id FROM specimen WHERE sample_id = s.id) r"
        " WHERE id IN (SELECT id FROM sample WHERE borehole_id = ANY (%(holes)s)"
        " UNION SELECT sample_id FROM specimen WHERE borehole_id = ANY (%(holes)s)) ORDER BY id",
        {"holes": holes},
        prepare=False,
    )
    names = ("name", "top_m", "ags_id", "sample_type")
    for row_id, borehole_id, file_id, location, *parts in rows:
        key, present = (
            sample_key(dict(zip(names, p, strict=True))) for p in (parts[:4], parts[4:])
        )
        sample = StoredSample(borehole_id, key, row_id, is_new=False, origin=(file_id, location))
        sample.edited_key = None if present == key else present
        index.add(sample)
        index.stored.append(sample)
    return index


def _corrected(
    files: Sequence[FileResult], resolved: Mapping[Sample, StoredSample], stored: list[StoredSample]
) -> dict[StoredSample, StoredSample]:
    """For each new sample that is a stored one with its name or depth corrected, that one."""
    left: dict[tuple[int, int], list[StoredSample]] = defaultdict(list)
    for sample in stored:
        if not sample.file_id and sample.origin:
            left[sample.origin[0], sample.borehole_id].append(sample)
    found = {}
    for file in files if left else ():
        for mention in file.batch.samples.values():
            new = resolved[mention]
            others = left[file.earlier_id or 0, new.borehole_id] if new.is_new else []
            alike = [
                old
                for old in others
                if any(a is not None and a == b for a, b in zip(old.key[:3], new.key, strict=False))
                or (file.is_same_text and old.origin == (file.earlier_id, mention.location))
            ]
            if len(alike) == 1 and new not in found:
                found[new] = alike[0]
                others.remove(alike[0])
    return found


def _match(
    file: FileResult, sample: Sample, key: _Key, sharing: list[StoredSample]
) -> StoredSample | None:
    scores: dict[StoredSample, float] = {}
    for stored in sharing:
        for known in filter(None, (stored.edited_key, stored.key)):
            pairs = [pair for pair in zip(key, known, strict=True) if None not in pair]
            if stored.file_id != file.id and pairs and all(a == b for a, b in pairs):
                is_own = bool(stored.origin and stored.origin[0] == file.earlier_id)
                scores[stored] = (
                    len(pairs) + 4 * (known == key) + (is_own and known is stored.key) / 2
                )
    if not scores:
        _doubt_depth(file, sample, key, sharing)
        return None
    top = max(scores.values())
    best = [stored for stored, score in scores.items() if score == top]
    if len(best) == 1 or (file.earlier_id and best[0].key == key):
        return best[0]
    message = (
        f"This sample could be any of {len(best)} in its hole, so it is kept as one of its own. "
        "Give its name and top_m as the other file does."
    )
    file.batch.finding("warning", "ambiguous_sample", sample.location, message, hole=sample.hole)
    return None


def _doubt_depth(file: FileResult, sample: Sample, key: _Key, sharing: list[StoredSample]) -> None:
    """Report a sample that only its depth keeps apart from another file's."""
    twins = [
        s for s in sharing if s.file_id != file.id and (s.key[0], *s.key[2:]) == (key[0], *key[2:])
    ]
    is_linked = bool(file.earlier_id or file.link_digest)
    if len(twins) == 1 and key[0] and not is_linked and twins[0].key[1] is not None:
        message = (
            f"Another file has sample {sample.values['name']!r} of this hole at "
            f"{twins[0].key[1] / 100:g} m, so they are kept as two. If they are one, mend a depth."
        )
        file.batch.finding("info", "sample_name_reused", sample.location, message, hole=sample.hole)


def sample_key(values: Row) -> _Key:
    """The name, depth, AGS id and type by which a sample is known."""
    name, top, ags_id, kind = map(values.get, ("name", "top_m", "ags_id", "sample_type"))
    return (
        fold(name) if name else None,
        None if top is None else round(top * 100),
        fold(ags_id) if ags_id else None,
        fold(kind) if kind else None,
    )


def _union(first: _Key, second: _Key) -> _Key:
    top = second[1] if first[1] is None else first[1]
    return first[0] or second[0], top, first[2] or second[2], first[3] or second[3]
