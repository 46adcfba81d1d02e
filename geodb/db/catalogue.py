"""The schema's comments as text, and as the reference page.

``python -m geodb.db.catalogue docs/reference.md`` rewrites that page.
"""

import re
import secrets
import sys
import textwrap
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from psycopg import sql

from geodb.catalog.layers import LAYERS
from geodb.catalog.model_layers import MODEL_LAYERS
from geodb.db.connection import Target
from geodb.db.session import Session
from geodb.db.upgrade import sql_files
from geodb.errors import GeodbError

Entry = dict[str, Any]

#: The views that answer most questions. They are listed first.
MAIN_VIEWS = (
    *("borehole_summary", "strata", "spt_profile", "sample_properties", "consolidation_results"),
    *("depth_profile", "inhomogeneity", "liquefaction_profile", "liquefaction_summary"),
    *("subgrade_design", "findings"),
)

_INTRODUCTION = """\
# SQL reference

Every view, function and table of the schema `geodb`, from the comments in the database.
`geodb describe NAME` prints one entry, and `python -m geodb.db.catalogue docs/reference.md`
rewrites this page. [SQL](sql.md) gives the conventions and the [cookbook](cookbook.md) examples.

[Views](#views) · [Functions](#functions) · [Tables](#tables) · [Map layers](#map-layers)
"""


def describe(session: Session, word: str | None = None) -> Iterator[str]:
    """Lines on the view, table or function of this name, or on all that mention the word."""
    entries = _entries(session)
    if word is None:
        views = (e for e in entries if e["kind"] == "view" and not e["position"])
        yield from (_item(entry["name"], entry) for entry in views)
        return
    word = word.lower()
    if named := [entry for entry in entries if entry["name"].lower() == word]:
        for entry in named:
            if entry["position"]:
                yield _item(f"  {entry['column_name']} {entry['type']}", entry)
            else:
                yield _wrapped(f"{entry['kind']} {entry['name']}{entry['type'] or ''}")
                yield _wrapped(entry["comment"] or "") + "\n"
        return
    found = [
        entry
        for entry in entries
        if word in f"{entry['column_name'] or entry['name']} {entry['comment'] or ''}".lower()
    ]
    if not found:
        raise GeodbError(f"nothing mentions {word!r}. `geodb describe` lists the views.")
    for entry in found:
        yield _item(".".join(filter(None, [entry["name"], entry["column_name"]])), entry)


def reference_page(session: Session) -> str:
    """The whole catalogue as Markdown."""
    entries = _entries(session)
    views, functions, tables = (
        [entry for entry in entries if entry["kind"] == kind]
        for kind in ("view", "function", "table")
    )
    parts = [_INTRODUCTION, "## Views\n", *_relations(views), "## Functions\n"]
    parts += [*_functions(functions), "## Tables\n", *_relations(tables)]
    return "\n".join([*parts, "## Map layers\n", _layers()])


def _entries(session: Session) -> list[Entry]:
    return session.rows(
        'SELECT * FROM catalogue ORDER BY array_position(%s::text[], name), name COLLATE "C",'
        ' kind, position, type COLLATE "C"',
        [list(MAIN_VIEWS)],
    )


def _wrapped(text: str, indent: int = 0) -> str:
    return textwrap.fill(text, 100, subsequent_indent=" " * indent)


def _item(label: str, entry: Entry) -> str:
    return _wrapped(f"{label:<37} {entry['comment'] or ''}", 38)


def _relations(entries: list[Entry]) -> Iterator[str]:
    heads = [entry for entry in entries if not entry["position"]]
    yield _table(["name", "holds"], [[f"[{e['name']}](#{e['name']})", _text(e)] for e in heads])
    for name, (head, *columns) in groupby(entries, lambda entry: entry["name"]):
        yield f"### {name}\n\n{_text(head)}\n"
        rows = [[f"`{entry['column_name']}`", entry["type"], _text(entry)] for entry in columns]
        yield _table(["column", "type", "meaning"], rows)


def _functions(entries: list[Entry]) -> Iterator[str]:
    """A section for each SQL file, headed by the words that open it."""
    for file in sql_files():
        source = file.read_text(encoding="utf-8")
        names = re.findall(r"^COMMENT ON (?:FUNCTION|PROCEDURE|AGGREGATE) (\w+)", source, re.M)
        found = [e for name in dict.fromkeys(names) for e in entries if e["name"] == name]
        if found:
            opening = re.match(r"-- (.+?)(?:[.:]\s|\n)", source)
            yield f"### {opening[1] if opening else file.stem}\n"
            yield "".join(f"- `{e['name']}{e['type']}`<br>\n  {_text(e)}\n" for e in found)


def _layers() -> str:
    rows = [
        [
            f"`{layer.name}`" + " with `--model`" * layer.view.startswith("model_"),
            layer.title(),
            f"[{layer.view}](#{layer.view}).`{layer.column}`",
            " ".join(layer.method)
            .replace("{settings}", "`--scenario`")
            .replace("{load}", "`--load`"),
            "" if layer.view.startswith("model_") else layer.statistic,
            "; ".join(layer.class_labels()) if layer.colours else "",
        ]
        for layer in (*LAYERS.values(), *MODEL_LAYERS.values())
    ]
    return _table(["`--layer`", "shows", "from", "method", "a cell's value", "classes"], rows)


def _table(header: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


def _text(entry: Entry) -> str:
    return re.sub(r"[|*]|<(?=\w)", r"\\\g<0>", " ".join((entry["comment"] or "").split()))


def _main(path: Path) -> None:
    """Describe a new database on the private server, so that nobody's own views are listed."""
    name = f"reference_{secrets.token_hex(4)}"
    target = Target.parse(name)
    try:
        with Session(target) as session:
            path.write_text(reference_page(session), encoding="utf-8", newline="\n")
    finally:
        with Target({"dbname": "postgres"}, target.server).connect() as admin:
            admin.execute(sql.SQL("DROP DATABASE IF EXISTS {}").format(sql.Identifier(name)))


if __name__ == "__main__":
    _main(Path(sys.argv[1] if len(sys.argv) > 1 else "docs/reference.md"))
