"""The options of files that format 0001 loaded. It kept only their digest, so they are tried."""

from collections.abc import Iterator, Sequence
from itertools import product
from posixpath import dirname

from geodb.db.connection import Connection
from geodb.formats import ReadOptions
from geodb.formats.sources import Source
from geodb.loading.writer import Entry
from geodb.loading.writer.files import Settings, digest_of

_SYSTEMS = ("EPSG:4326", "EPSG:4301", "EPSG:4612", "EPSG:6668", "EPSG:27700")
_NAMES = ("WGS84", "Tokyo", "JGD2000", "JGD2011", "OSGB", "OSGB36", "BNG", "HK1980", "SVY21", "ITM")
_ENCODINGS = ("utf-8", "cp932", "shift_jis", "cp949", "euc-kr", "cp1252", "latin-1", "gbk")


class UnrecordedOptions:
    """Finds settings that give a file's digest. Mappings and units are beyond guessing."""

    def __init__(self, connection: Connection, sources: Sequence[Source]) -> None:
        self._connection, self._sources = connection, sources
        self._found: dict[str, Settings | None] = {}

    def recover(self, entry: Entry, given: Settings) -> Settings | None:
        """The settings that a file was read with, or None if they are not found."""
        digest = entry.options_digest
        if digest not in self._found:
            self._found[digest] = next(
                (
                    settings
                    for shared in self._hole_projects(digest)
                    for settings in self._candidates(entry, given, is_thorough=len(shared) < 1000)
                    if digest_of({**settings, "hole_projects": shared}) == digest
                ),
                None,
            )
        return self._found[digest]

    def _candidates(
        self, entry: Entry, given: Settings, *, is_thorough: bool
    ) -> Iterator[Settings]:
        yield given
        rows = self._connection.execute(
            "SELECT DISTINCT r.original_crs, p.credit FROM source_file f"
            " JOIN borehole_record r ON r.source_file_id = f.id"
            " JOIN project p ON p.id = split_part(match_key, ':', 1)::bigint"
            " WHERE options_digest = %s LIMIT 20",
            [entry.options_digest],
        ).fetchall()
        codes = [*(code for code, _ in rows if code), *_SYSTEMS * is_thorough]
        names = [*codes, *(code.removeprefix("EPSG:") for code in codes), *_NAMES]
        choices: dict[str, list[str | None]] = {
            "encoding": [None, *_ENCODINGS * is_thorough],
            "decimal": [None, ",", "."],
            "credit": [None, *{credit for _, credit in rows if credit}],
            "crs": [None, *dict.fromkeys([*names, *map(str.lower, names)])],
            "project": [entry.project_option],
        }
        for values in product(*choices.values()):
            yield {name: value for name, value in zip(choices, values, strict=True) if value}

    def _hole_projects(self, digest: str) -> Iterator[dict[str, str]]:
        """What the tables of that load may have told each other, which was in the digest too."""
        from geodb.formats.tables.projects import shared_projects

        yield {}
        rows = self._connection.execute(
            "SELECT f.path, substr(match_key, strpos(match_key, ':') + 1), p.name,"
            " p.name <> f.default_project FROM source_file f"
            " JOIN borehole_record r ON r.source_file_id = f.id"
            " JOIN project p ON p.id = split_part(match_key, ':', 1)::bigint"
            " WHERE options_digest = %s AND f.kind = 'table' AND project_option = ''",
            [digest],
        ).fetchall()
        yield {f"{dirname(path)}/{name}": project for path, name, project, is_own in rows if is_own}
        yield {
            f"{folder}/{name}": project
            for folder in {dirname(path) for path, *_ in rows}
            for name, project in shared_projects(
                [source for source in self._sources if dirname(source.path) == folder],
                ReadOptions(),
            ).items()
        }
