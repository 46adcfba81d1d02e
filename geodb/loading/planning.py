"""Deciding, before any is read, which known file each file is and how to read it."""

import codecs
import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict
from posixpath import basename, dirname

from geodb.db.connection import Connection
from geodb.errors import RefusedError
from geodb.formats import ReadOptions, dispatch
from geodb.formats.sources import Source, pieces, sha256
from geodb.loading import ledger
from geodb.loading.unrecorded import UnrecordedOptions
from geodb.loading.writer import READER_VERSION, Entry, Plan
from geodb.loading.writer.files import Settings, digest_of

_NOT_TABLES = (".xml", ".ags")
_UNRECORDED = (
    "an earlier geodb loaded it with options that it did not record. Give them again (--crs, or "
    "the job file), or add --forget-options to read it with none."
)


def plan_files(
    connection: Connection,
    sources: Sequence[Source],
    options: ReadOptions,
    notes: list[str],
    *,
    forget_options: bool = False,
) -> list[Plan]:
    """Plan the reading of files for which ``options`` are given, and add what needs saying."""
    # Through JSON, as they will be remembered.
    given = json.loads(json.dumps({k: v for k, v in asdict(options).items() if v}, default=str))
    plans = [Plan(source, given, given, source.collection) for source in sources]
    found = [plan for plan in plans if not plan.source.is_named]
    with_data = {plan.source.collection for plan in found if not dispatch.is_of_gis(plan.source)}
    for plan in found:
        plan.is_beside_data = plan.source.collection in with_data
    planner = _Planner(connection, plans)
    if connection.execute("SELECT FROM source_file LIMIT 1").rowcount:
        planner.find_earlier(given.get("project"))
        planner.recall(forget_options=forget_options)
    planner.share_projects()
    planner.find_unchanged()
    notes += planner.notes()
    return plans


class _Planner:
    def __init__(self, connection: Connection, plans: list[Plan]) -> None:
        self.connection, self.plans = connection, plans
        self.folders: dict[str, list[Plan]] = defaultdict(list)
        for plan in plans:
            self.folders[dirname(plan.source.path)].append(plan)
        #: The loaded files of each folder.
        self.known: dict[str, list[Entry]] = defaultdict(list)
        self.digests: dict[Plan, str | None] = {}
        #: For a new file, a loaded one with the same content.
        self.originals: dict[Plan, Entry] = {}
        #: The folders of which only some tables are named, and none of those names a project.
        self.partial: set[str] = set()
        self.unread = 0
        self.paths = {plan.source.path for plan in plans}
        self.zips = {_zip_of(path) for path in self.paths} - {None}

    def find_earlier(self, project: str | None) -> None:
        """Know a file by its path; else, if one has left its path, by its content or its folder."""
        at_path = ledger.in_folders(self.connection, self.folders)
        for path, entries in at_path.items():
            self.known[dirname(path)] += [entry for entry in entries if entry.status == "loaded"]
        for plan in self.plans:
            entries = at_path.get(plan.source.path, [])
            stamped = (e.sha256 for e in entries if e.stamp and e.stamp == plan.source.stamp)
            self.digests[plan] = next(stamped, None) or _sha256(plan.source)
            plan.entry = ledger.earlier_version(entries, self.digests[plan], project)
        new = [plan for plan in self.plans if not (plan.entry and plan.entry.status == "loaded")]
        alike = ledger.with_content(self.connection, filter(None, map(self.digests.get, new)))
        rewritten = {
            plan.entry.id: plan
            for plan in self.plans
            if plan.entry and self.digests[plan] not in (None, plan.entry.sha256)
        }
        taken: set[int] = set()
        moves: dict[str, str] = {}
        for plan in new:
            loaded = [e for e in alike.get(self.digests[plan] or "", ()) if e.status == "loaded"]
            loaded.sort(key=lambda entry: -_shared_tail(entry.path, plan.source.path))
            for entry in loaded if not plan.entry else ():
                if entry.id not in taken and (entry.id in rewritten or self._is_gone(entry)):
                    plan.entry = entry
                    taken.add(entry.id)
                    moves.update(_moved_folders(entry.path, plan.source.path))
                    break
            else:
                if loaded and not (plan.entry and plan.entry.status == "copy"):
                    self.originals[plan] = loaded[0]
        # A file that was corrected and then moved is known by the files that moved with it.
        old_paths = {}
        for plan in new if moves else ():
            folder = dirname(plan.source.path)
            while folder not in moves and folder != dirname(folder):
                folder = dirname(folder)
            if folder in moves and not plan.entry and plan not in self.originals:
                old_paths[plan] = moves[folder] + plan.source.path.removeprefix(folder)
        at_old_path = ledger.at_paths(self.connection, old_paths.values())
        for plan, path in old_paths.items():
            moved = ledger.earlier_version(at_old_path[path], None, project)
            if moved and moved.id not in taken and self._is_gone(moved):
                plan.entry = moved
                taken.add(moved.id)

    def recall(self, *, forget_options: bool) -> None:
        """Lay the settings that are given over those that each file remembers."""
        unrecorded = UnrecordedOptions(self.connection, [plan.source for plan in self.plans])
        for folder, plans in self.folders.items():
            is_copied = all(plan.entry or plan in self.originals for plan in plans)
            # The files of a folder that was loaded as one say where a new file of it belongs.
            usual = {
                e.project_option or e.default_project for e in self.known[folder] if "/" in e.name
            }
            for plan in plans:
                entry = self.originals.get(plan) or plan.entry
                if entry is None or entry.status == "refused":
                    if len(usual) == 1:
                        plan.default_project = min(usual)
                    continue
                if entry.options is None:
                    entry = entry._replace(options=unrecorded.recover(entry, plan.given))
                    if plan not in self.originals:
                        plan.entry = entry
                if forget_options:
                    continue
                if plan not in self.originals or is_copied:
                    plan.default_project = entry.default_project
                project = {"project": entry.project_option} if entry.project_option else {}
                plan.settings = {**project, **(entry.options or {}), **plan.given}
                if "encoding" in plan.settings.keys() - plan.given.keys():
                    is_resaved = self.digests[plan] != entry.sha256 and _is_utf8(plan.source)
                    plan.settings = {
                        k: v
                        for k, v in plan.settings.items()
                        if not (is_resaved and k == "encoding")
                    }
                is_told = plan.given.keys() - {"project", "credit"}
                if entry.options is None and not is_told and entry is plan.entry:
                    is_same = self.digests[plan] == entry.sha256 and plan.given in ({}, project)
                    plan.is_unchanged, plan.refusal = is_same, _UNRECORDED
                    self.unread += is_same

    def share_projects(self) -> None:
        """Tell each table the projects that the tables beside it, named or not, give to holes."""
        for folder, plans in self.folders.items():
            tables = [
                plan
                for plan in plans
                if plan.source.suffix not in _NOT_TABLES and "project" not in plan.settings
            ]
            named = {plan.entry.id for plan in plans if plan.entry}
            others = [
                entry.id
                for entry in self.known[folder]
                if entry.id not in named
                and not entry.project_option
                and not entry.path.lower().endswith(_NOT_TABLES)
            ]
            shared = _shared_projects(tables) if len(tables) > 1 else {}
            if tables and others:
                if not shared:
                    self.partial.add(folder)
                shared = self._stored_projects(others) | shared
            digests: dict[str, str] = {}
            for plan in tables:
                # A large archive's projects are too many to digest for each of its files.
                plan.neighbours, key = shared, digest_of(plan.settings)
                plan.digest = digests[key] = digests.get(key) or plan.digest

    def find_unchanged(self) -> None:
        """Mark the files that would be read just as they were."""
        for plan in self.plans:
            entry = plan.entry
            if entry and entry.path == plan.source.path and not plan.refusal:
                plan.is_unchanged = (
                    entry.status in ("loaded", "copy", "not read")
                    and not (entry.status == "not read" and plan.source.is_named)
                    and entry.sha256 is not None
                    and (entry.sha256, entry.options) == (self.digests[plan], plan.settings)
                    and (entry.reader_version, entry.default_project)
                    == (READER_VERSION, plan.default_project)
                    and (entry.options_digest == plan.digest or dirname(entry.path) in self.partial)
                )

    def notes(self) -> list[str]:
        """What a user may not expect of the settings in use."""
        notes = []
        read = [plan for plan in self.plans if not plan.is_unchanged and not plan.refusal]
        recalled = [plan for plan in read if plan.settings != plan.given]
        if recalled:
            words = _words(
                {k: v for p in recalled for k, v in p.settings.items() if k not in p.given}
            )
            notes.append(
                f"{len(recalled):,} file(s) were read with the options they remember ({words}). "
                "Give others to change them, or --forget-options."
            )
        for plan in read:
            beside = self.known[dirname(plan.source.path)]
            if not plan.entry and not plan.settings.keys() - {"project", "credit"}:
                used = next((e.options for e in beside if "/" in e.name and e.options), None) or {}
                if words := _words({k: used[k] for k in used.keys() - {"project", "credit"}}):
                    notes.append(
                        f"{plan.source.name} is new, and was read without the options of the "
                        f"files beside it ({words}). If it needs them, load it again with them."
                    )
                    break
        if self.unread:
            notes.append(
                f"{self.unread:,} file(s) were not read anew, since for each {_UNRECORDED}"
            )
        return notes

    def _is_gone(self, entry: Entry) -> bool:
        is_listed = _zip_of(entry.path) in self.zips
        return entry.path not in self.paths if is_listed else ledger.is_gone(entry)

    def _stored_projects(self, file_ids: Collection[int]) -> dict[str, str]:
        rows = self.connection.execute(
            "SELECT substr(match_key, strpos(match_key, ':') + 1), min(n.name)"
            " FROM borehole_record r JOIN source_file f ON f.id = r.source_file_id"
            " JOIN project p ON p.id = split_part(match_key, ':', 1)::bigint,"
            " LATERAL (SELECT coalesce(p.loaded_as, p.name) AS name) n"
            " WHERE f.id = ANY (%s) AND n.name <> f.default_project"
            " GROUP BY 1 HAVING count(DISTINCT n.name) = 1",
            [list(file_ids)],
        )
        return dict(rows.fetchall())


def _shared_projects(tables: Sequence[Plan]) -> dict[str, str]:
    from geodb.formats.tables.projects import shared_projects

    shared: dict[str, str] = {}
    for plan in {digest_of(plan.settings): plan for plan in tables}.values():
        shared |= shared_projects([table.source for table in tables], plan.options)
    return shared


def _zip_of(path: str) -> str | None:
    end = path.lower().find(".zip/")
    return path[:end] if end > 0 else None


def _sha256(source: Source) -> str | None:
    try:
        return sha256(source.content())
    except RefusedError:
        return None


def _is_utf8(source: Source) -> bool:
    """Whether a file is plainly UTF-8, as one in an older encoding may be once it is corrected."""
    try:
        texts = codecs.iterdecode(pieces(source.content()), "utf-8")
        return False in set(map(str.isascii, texts))
    except (RefusedError, UnicodeDecodeError):
        return False


def _shared_tail(first: str, second: str) -> int:
    """In how many of their last parts two paths agree."""
    pairs = zip(first.split("/")[::-1], second.split("/")[::-1], strict=False)
    return next((n for n, (ours, theirs) in enumerate(pairs) if ours != theirs), 0)


def _moved_folders(old: str, new: str) -> Iterable[tuple[str, str]]:
    """The folders, new with old, that may have moved if a file did."""
    while basename(old) == basename(new) and dirname(old) != dirname(new):
        old, new = dirname(old), dirname(new)
        yield new, old


def _words(settings: Settings) -> str:
    return ", ".join(
        f"{name} {value}" if isinstance(value, str) else name
        for name, value in sorted(settings.items())
    )
