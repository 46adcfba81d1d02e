"""The values in use for a borehole or a sample, from what its files say."""

import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from geodb.catalog import BOREHOLE, SAMPLE, TABLES, Row, samples
from geodb.db import bulk
from geodb.db.connection import Connection
from geodb.lab.grading import whole_curve
from geodb.loading.writer.changes import differing, shown, values_of
from geodb.loading.writer.report import Report

_POSITION = ("lon", "lat", "original_x", "original_y", "original_crs", "is_approximate")
_HOLE_SINGLES = tuple(name for name in BOREHOLE.by_name if name not in _POSITION)
_IDENTITY = tuple(item.name for item in samples.IDENTITY)
_GROUP_OF = {item.name: n for n, group in enumerate(samples.GROUPS) for item in group}
_D_NAMES = tuple(
    (d.name, basis.name, f"reported_{d.name}")
    for d, basis in zip(samples.D_VALUES, samples.D_BASES, strict=True)
)
_FRACTIONS = tuple(item.name for item in samples.FRACTIONS)


def merge_borehole(records: Sequence[Row]) -> Row:
    """Merge a hole's records: a log's values win, then those of the file loaded last."""
    ranked = sorted(records, key=lambda r: (not r["is_logged"], -r.get("source_file_id", 0)))
    surveyed_first = sorted(ranked, key=lambda r: r.get("is_approximate", False))
    placed = next((record for record in surveyed_first if "lon" in record), ranked[0])
    merged = {name: placed[name] for name in _POSITION if name in placed}
    merged |= _firsts(ranked, _HOLE_SINGLES)
    merged |= _firsts([placed], ("name", "source_file_id", "location"))
    if any(record.get("is_synthetic") for record in records):
        merged["is_synthetic"] = True
    return merged


def merge_sample(specimens: Sequence[Row], gradings: Sequence[Row]) -> Row:
    """Merge a sample's specimens and curves.

    A test sheet wins over a list, a later file over an earlier one, and in one file the first
    specimen. Values that belong together are not mixed from specimens that disagree.
    """
    ranked = sorted(specimens, key=lambda s: (s.get("is_summary", False), -s["source_file_id"]))
    merged = _firsts(ranked, (*_IDENTITY, "source_file_id", "location"))
    groups: dict[int, Row] = {}
    for specimen in ranked:
        offered: dict[int, Row] = {}
        for name in specimen.keys() & _GROUP_OF.keys():
            offered.setdefault(_GROUP_OF[name], {})[name] = specimen[name]
        for number, values in offered.items():
            held = groups.setdefault(number, values)
            if held is not values and _agree(held, values):
                groups[number] = values | held
    for values in groups.values():
        merged |= values
    gradings = [whole] if (whole := whole_curve(gradings)) else gradings
    curve = max(gradings, key=lambda g: ("d50_mm" in g, g.get("source_file_id", 0)), default={})
    _prefer_curve(merged, curve)
    return merged


def _prefer_curve(merged: Row, curve: Row) -> None:
    """Use what the curve gives. Only a stated D10 beats ours, if ours is extrapolated."""
    next_size = next((curve[name] for name, *_ in _D_NAMES[1:] if name in curve), math.inf)
    is_stated = (
        curve.get("d10_basis") == "extrapolated" and merged.get("d10_mm", math.inf) < next_size
    )
    for name, basis, reported in _D_NAMES:
        if name in merged:
            merged[reported], merged[basis] = merged[name], "reported"
        if name in curve and not (name == "d10_mm" and is_stated):
            merged[name], merged[basis] = curve[name], curve.get(basis, "measured")
    if "fines_pct" in curve:
        merged["fines_basis"] = "measured"
    elif "fines_pct" in merged:
        merged["fines_basis"] = "reported"
    merged.update({name: curve[name] for name in _FRACTIONS if name in curve})


def _firsts(ranked: Sequence[Row], names: Sequence[str]) -> Row:
    return {name: row[name] for row in reversed(ranked) for name in names if name in row}


def _agree(held: Row, offered: Row) -> bool:
    both = held | offered
    if both.get("is_non_plastic") and "plastic_limit_pct" in both:
        return False
    if offered.get("is_particle_density_assumed"):
        return False
    return all(_is_close(held[name], offered[name]) for name in held.keys() & offered.keys())


def _is_close(first: Any, second: Any) -> bool:
    if isinstance(first, str | bool):
        return bool(first == second)
    return math.isclose(first, second, rel_tol=0.02)


def _merged_boreholes(connection: Connection, ids: Collection[int]) -> dict[int, Row]:
    records = bulk.fetch_grouped(connection, "borehole_record", "borehole_id", ids)
    return {hole: merge_borehole(rows) for hole, rows in records.items()}


def _merged_samples(connection: Connection, ids: Collection[int]) -> dict[int, Row]:
    specimens = bulk.fetch_grouped(connection, "specimen", "sample_id", ids)
    gradings = bulk.fetch_grouped(connection, "grading", "sample_id", ids)
    return {
        sample: merge_sample(specimens.get(sample, ()), gradings.get(sample, ()))
        for sample in specimens.keys() | gradings.keys()
    }


@contextmanager
def remerging(
    report: Report,
    holes: Collection[int],
    sample_ids: Collection[int],
    outgoing: Collection[int] = (),
) -> Iterator[None]:
    """Bring stored holes and samples in step with a change to their records.

    Only the columns whose merged value changes are set, so an edit survives a load that does not
    touch it. One that loses its last record is deleted, unless rows typed in SQL hang on it.
    """
    connection, gone = report.connection, set(outgoing)
    parts = (("sample", _merged_samples, sample_ids), ("borehole", _merged_boreholes, holes))
    earlier = [merge(connection, ids) for _, merge, ids in parts]
    renamed = bulk.fetch_ids(
        connection,
        "SELECT row_id FROM edited_row WHERE table_name = 'borehole' AND row_id = ANY (%s)",
        list(holes),
    )
    records = bulk.fetch_grouped(connection, "borehole_record", "borehole_id", renamed)
    yield
    for (table, merge, ids), before in zip(parts, earlier, strict=True):
        after = merge(connection, ids)
        orphans = {
            key
            for key, row in before.items()
            if "source_file_id" in row and "source_file_id" not in after.get(key, ())
        }
        owners = [t.name for t in TABLES.values() if table == "borehole" or t.owner != "borehole"]
        owners += ["sample"] * (table == "borehole")
        kept = {i for t in owners for i in bulk.existing(connection, t, orphans, f"{table}_id")}
        for key in kept:
            known = before[key].keys() - {"source_file_id", "location"}
            names = known if table == "borehole" else known.intersection(_IDENTITY)
            after[key] = {name: before[key][name] for name in names} | after.get(key, {})
        changes = {key: _changes(before.get(key, {}), row, gone) for key, row in after.items()}
        changed = {key for key, change in changes.items() if change} | orphans
        for key, (row,) in bulk.fetch_grouped(connection, table, "id", changed).items():
            old, new = before.get(key, {}), after.get(key)
            said = {record["name"] for record in records.get(key, ()) if table == "borehole"}
            if new and row.get("name") != old.get("name") and new.get("name") in said:
                # No file has renamed the hole: another of them only ranks first now.
                changes[key].pop("name", None)
            _report(report, table, row, old, new, changes.get(key))
        if table == "borehole":
            report.changes.removed += report.note_names(sorted(orphans - kept))
        for key in kept if table == "borehole" else ():
            text = "no file names this hole now. It stays for its rows typed in SQL, until deleted."
            report.note("edit_kept", key, before[key], text)
        bulk.update_rows(connection, table, changes)
        bulk.delete_rows(connection, table, orphans - kept)


def _changes(before: Row, after: Row, outgoing: Collection[int]) -> Row:
    changed = {name for name in before | after if before.get(name) != after.get(name)}
    if before.get("source_file_id") in outgoing:
        changed.add("source_file_id")
    # Halves of a pair move together, or an edited half would join the file's other half.
    for pair in (("lon", "lat"), ("source_file_id", "location"), *(d[:2] for d in _D_NAMES)):
        if changed.intersection(pair):
            changed.update(pair)
    return {name: after.get(name) for name in changed}


def _report(
    report: Report, table: str, row: Row, old: Row, new: Row | None, change: Row | None
) -> None:
    """Note how a stored row changes, and keep it if that overrides an edit."""
    hole = row["id" if table == "borehole" else "borehole_id"]
    declared = (BOREHOLE if table == "borehole" else SAMPLE).by_name
    edited = [n for n in differing(row, old) if n in declared and not n.endswith("_basis")]
    sample = row.get("name") or f"at {shown(row.get('top_m'))} m"
    what = "the hole" if table == "borehole" else f"sample {sample}"
    if new is None or change is None:
        if table == "sample":
            report.changes.compare(table, hole, row, None)
        if edited:
            text = f"{what} was set to {values_of(edited, row)} in SQL, but no file gives it now."
            report.displace(table, hole, row, old, text)
        return
    report.changes.compare(
        table, hole, row, {k: v for k, v in (row | change).items() if v is not None}
    )
    if lost := [name for name in edited if change.get(name, row.get(name)) != row.get(name)]:
        text = (
            f"{what} was set to {values_of(lost, row)} in SQL, but the files now give "
            f"{values_of(lost, change)}, which is used."
        )
        report.displace(table, hole, row, old | new, text)
