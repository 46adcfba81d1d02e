"""Sorting read files, under the writers' lock, into new, replacing, copied, moved and unchanged."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import Literal, NamedTuple

from geodb.db import bulk
from geodb.db.connection import Connection
from geodb.formats import Batch
from geodb.loading import ledger
from geodb.loading.kin import Kin
from geodb.loading.reading import fit_curves, read_file, refusal
from geodb.loading.sites import other_site
from geodb.loading.writer import READER_VERSION, Entry, FileResult, Plan
from geodb.loading.writer.files import Settings
from geodb.text import fold

#: What to do with another site's file at a known path.
OtherSite = Literal["refuse", "replace", "add"]


class _Original(NamedTuple):
    """A file that is or will be loaded, which later ones with its content may be copies of."""

    name: str
    settings: Settings | None
    link_digest: str | None
    default_project: str
    holes: Collection[str]


class Sorter:
    """Settles what each file of a chunk is. Another load may have run since they were planned."""

    def __init__(
        self,
        connection: Connection,
        choice: OtherSite,
        files: list[FileResult],
        met: Collection[int],
    ) -> None:
        """``met`` are the known files that this load has named already."""
        self.connection, self.choice, self.files, self.met = connection, choice, files, set(met)
        self.unchanged: list[Entry] = []
        self.notes: list[str] = []
        self.paths = {file.source.path for file in files}

    def sort(self) -> list[FileResult]:
        """Return the files to write, each with the version that it replaces."""
        self._find_earlier()
        kin = Kin(self.connection, self.files, self.notes)
        self.files = [file if _is_replacement(file) else kin.settle(file) for file in self.files]
        alike = ledger.with_content(
            self.connection,
            {e.sha256 for file in self.files for e in (file, file.earlier) if e and e.sha256},
        )
        files = []
        for file in self.files:
            if file.earlier and self._is_current(file, file.earlier):
                self.unchanged.append(file.earlier)
            elif file.earlier and file.earlier.status == "loaded" and file.status != "refused":
                files.append(self._replacing(file, file.earlier, alike[file.earlier.sha256 or ""]))
            else:
                files.append(file)
        cured = (self.known[file.source.path] for file in files if file.status != "refused")
        ledger.clear_refusals(self.connection, [e.id for es in cured for e in es if e.has_refusal])
        outgoing = {file.earlier.id for file in files if file.earlier and file.status != "refused"}
        originals: dict[str | None, list[_Original]] = defaultdict(list)
        for digest in {file.sha256 for file in files if file.sha256}:
            originals[digest] += [
                _Original(e.name, e.options, e.link_digest, e.default_project, self._holes(e))
                for e in alike[digest]
                if e.status == "loaded" and e.id not in outgoing
            ]
        # Files that are loaded already stay the originals.
        for index in sorted(range(len(files)), key=lambda n: not _is_replacement(files[n])):
            file = files[index]
            if file.status != "loaded":
                continue
            first = next((o for o in originals[file.sha256] if _is_copy(file, o)), None)
            if first and not _is_replacement(file):
                files[index] = _copy_of(file, first.name)
            else:
                plan = file.plan
                originals[file.sha256].append(
                    _Original(
                        file.source.name,
                        plan.settings,
                        file.link_digest,
                        plan.default_project,
                        _hole_names(file),
                    )
                )
        return files

    def _find_earlier(self) -> None:
        planned = {file: entry for file in self.files if (entry := file.plan.entry)}
        self.known = ledger.at_paths(
            self.connection, self.paths | {e.path for e in planned.values()}
        )
        moved = {
            file: entry
            for file, was in planned.items()
            for entry in self.known[was.path]
            if entry.id == was.id and was.path != file.source.path and file.status != "refused"
        }
        taken = {entry.id for entry in moved.values()}
        for file in self.files:
            here = [entry for entry in self.known[file.source.path] if entry.id not in taken]
            project = file.plan.given.get("project")
            file.earlier = moved.get(file) or ledger.earlier_version(here, file.sha256, project)
            file.inherits_from = next(
                (e.id for e in self.known[file.source.path] if e.id in taken), None
            )
            # Asked for in another project, a file's holes move there, unless both are wanted.
            if file.earlier and project not in (None, file.earlier.project_option):
                is_wanted = self.choice == "add" or file.earlier.id in self.met
                if is_wanted and file.earlier.status == "loaded":
                    file.earlier = None
            elif here and not file.earlier and file.status == "loaded":
                project = here[0].project_option
                self.notes.append(f"What {file.source.name} held before stays in {project}.")

    def _is_current(self, file: FileResult, entry: Entry) -> bool:
        """Whether the database holds this very file. If it has only moved, its path is renewed."""
        plan = file.plan
        ours = (file.sha256, file.link_digest, plan.digest, plan.default_project, READER_VERSION)
        is_wanted = entry.status == "not read" != file.status
        if (
            is_wanted
            or entry.status in ("refused", "orphan")
            or ours
            != (
                *(entry.sha256, entry.link_digest, entry.options_digest),
                *(entry.default_project, entry.reader_version),
            )
        ):
            return False
        if entry.path != file.source.path:
            if not _shares_holes(_hole_names(file), self._holes(entry)):
                return False
            self._move(entry.id, file.source.path, file.source.name, file.source.stamp)
        return True

    def _replacing(self, file: FileResult, entry: Entry, alike: list[Entry]) -> FileResult:
        """Settle what becomes of the loaded version of a file."""
        if file.is_same_text:
            return file
        for copy in reversed(alike):
            if copy.status == "copy" and copy.path not in self.paths and not ledger.is_gone(copy):
                # The old content is still in a file, which now answers for its rows.
                bulk.delete_rows(self.connection, "source_file", [copy.id])
                self._move(entry.id, copy.path, copy.name, copy.stamp)
                alike[:] = [
                    e._replace(name=copy.name) if e is entry else e for e in alike if e is not copy
                ]
                self.notes.append(
                    f"What {entry.name} held before stays, as {copy.name} has it too."
                )
                return replace(file, earlier=None, inherits_from=entry.id)
        difference = other_site(self.connection, file, entry)
        if not difference:
            return file
        for other in self.known[file.source.path]:
            is_alike = other.status == "loaded" and other.options == entry.options
            if is_alike and other != entry and not other_site(self.connection, file, other):
                return replace(file, earlier=other)
        is_elsewhere = file.plan.given.get("project", entry.project_option) != entry.project_option
        if self.choice == "refuse" and not is_elsewhere and entry.path == file.source.path:
            reason = (
                f"it is another site's: {difference}. Add --replace to take the earlier holes out, "
                "or --add to keep both."
            )
            return replace(refusal(file.plan, reason), earlier=entry)
        # What was remembered was true of the other site.
        given = file.plan.given
        plan = Plan(
            file.source, given, given, file.plan.default_project, None, file.plan.neighbours
        )
        if file.plan.settings != given and not file.link_digest:
            file = read_file(plan)
            fit_curves([file])
        is_replaced = self.choice == "replace" or file.status == "refused"
        return replace(file, plan=plan, earlier=entry if is_replaced else None, is_other_site=True)

    def _holes(self, entry: Entry) -> set[str]:
        query = "SELECT name FROM borehole_record WHERE source_file_id = %s"
        return {fold(name) for (name,) in self.connection.execute(query, [entry.id])}

    def _move(self, file_id: int, path: str, name: str, stamp: str | None) -> None:
        self.connection.execute(
            "UPDATE source_file SET path = %s, name = %s, stamp = %s WHERE id = %s",
            [path, name, stamp, file_id],
        )


def _hole_names(file: FileResult) -> set[str]:
    return {fold(hole.values["name"]) for hole in file.batch.holes.values()}


def _shares_holes(ours: Collection[str], theirs: Collection[str]) -> bool:
    """Equal files are not one if each names its hole after itself."""
    return not theirs or not set(ours).isdisjoint(theirs)


def _is_replacement(file: FileResult) -> bool:
    return bool(file.earlier and file.earlier.status == "loaded")


def _is_copy(file: FileResult, original: _Original) -> bool:
    plan, was = file.plan, file.plan.entry
    is_as_before = (
        was and was.status == "copy" and file.is_same_text and was.options == plan.settings
    )
    # Holes that only their folder places are other holes in another folder.
    is_placed = plan.default_project == original.default_project or all(
        "lon" in hole.values or hole.project or "project" in plan.settings
        for hole in file.batch.holes.values()
    )
    return (
        bool(is_as_before or original.settings in (None, plan.settings))
        and file.link_digest == original.link_digest
        and is_placed
        and _shares_holes(_hole_names(file), original.holes)
    )


def _copy_of(file: FileResult, original: str) -> FileResult:
    batch = Batch(file.batch.kind)
    message = f"This file has the same content as {original}, which is loaded; it adds nothing."
    batch.finding("info", "duplicate_file", "whole file", message)
    return replace(file, batch=batch, status="copy")
