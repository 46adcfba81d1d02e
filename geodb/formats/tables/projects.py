"""Tables that are loaded together, of which only some have a column of projects."""

import re
from collections import defaultdict
from collections.abc import Sequence

from geodb.errors import RefusedError
from geodb.formats import tables
from geodb.formats.options import ReadOptions
from geodb.formats.sources import TEXT_TABLES, Source, pieces
from geodb.formats.tables.frame import KOREAN_HOLE_CODE
from geodb.formats.tables.headings import Headers
from geodb.formats.tables.titles import site_word
from geodb.text import fold

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_HEAD_BYTES = 1000


def shared_projects(sources: Sequence[Source], options: ReadOptions) -> dict[str, str]:
    """The project that a text table of a folder gives each hole, for the tables beside it.

    The key is the folded name; for a name that is in two projects, that and ``/`` and its site.
    """
    files = [source for source in sources if source.suffix in (*TEXT_TABLES, *_WORKBOOKS)]
    headers = Headers(options.columns)
    naming = [(file, word) for file in files if (word := _project_word(file, headers))]
    projects: dict[str, set[str]] = defaultdict(set)
    if len(files) > 1 and sum(word == "project" for _, word in naming) < len(files):
        for name, project in (pair for file, _ in naming for pair in _projects(file, options)):
            projects[fold(name)].add(project)
    return {
        key if len(names) == 1 else f"{key}/{fold(name)}": name
        for key, names in projects.items()
        for name in names
    }


def _project_word(source: Source, headers: Headers) -> str | None:
    """``project`` if a text has that column, or ``site`` if it has one that may stand for it."""
    try:
        head = next(pieces(source.content()))[:_HEAD_BYTES] if source.suffix in TEXT_TABLES else b""
    except RefusedError:
        return None
    encodings = ("utf-16",) if b"\0" in head else ("utf-8-sig", "cp932", "cp949", "gbk", "cp950")
    texts = {head.decode(encoding, "replace") for encoding in encodings}
    words = {word for text in texts for word in re.split(r'[,;\t|\r\n"]', text)}
    if KOREAN_HOLE_CODE in words:  # Those files are large, and their projects unused.
        return None
    names = {
        h.name for word in words if word.strip()[:1].isalpha() and (h := headers.heading(word))
    }
    has_sites = "borehole" in names and any(map(site_word, words))
    return "project" if "project" in names else "site" if has_sites else None


def _projects(source: Source, options: ReadOptions) -> list[tuple[str, str]]:
    try:
        holes = tables.read(source.name, source.content(), options).holes.values()
    except Exception:  # Whatever is wrong is reported when the file is loaded.
        return []
    return [(hole.values["name"], hole.project) for hole in holes if hole.project]
