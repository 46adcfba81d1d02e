"""Finding the project, region, scenario, clustering or model that a user means."""

import unicodedata
from collections.abc import Collection
from typing import Literal

from psycopg import sql

from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError
from geodb.text import close_names, fold

Kind = Literal["project", "region", "scenario", "clustering", "model"]

LOAD_SOME = "Load some with `geodb load`, or add --db demo for those of `geodb demo`."
_LISTED = 10
_CURES = {
    "project": "Load one with: geodb load",
    "region": "Add one with: geodb region add",
    "scenario": "Add one with: geodb scenario add",
    "clustering": "Make one with: geodb cluster",
    "model": "Make one with: geodb model build",
}


def plain_name(kind: Kind, name: str) -> str:
    """Check the name of something new."""
    if not name.strip() or any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        raise UsageError(f"a {kind} needs a name of plain text on one line, not {name!r}.")
    if len(name) > 200:
        raise UsageError(f"a {kind}'s name may have at most 200 characters.")
    return name.strip()


def stored_names(session: Session, kind: Kind) -> list[str]:
    """Every name of a kind, the latest first."""
    table = "regional_model" if kind == "model" else kind
    query = sql.SQL("SELECT name FROM {} ORDER BY id DESC").format(sql.Identifier(table))
    return [row["name"] for row in session.rows(query)]


def match_name(session: Session, kind: Kind, name: str) -> str | None:
    """The stored name that is this one, or else the only one that folds to the same, if any."""
    known = stored_names(session, kind)
    if name in known:
        return name
    alike = sorted(other for other in known if fold(other, loose=True) == fold(name, loose=True))
    if len(alike) > 1:
        raise GeodbError(f"{name!r} fits the {kind}s {listing(alike)}. Write one exactly.")
    return alike[0] if alike else None


def find_name(session: Session, kind: Kind, name: str) -> str:
    """Like `match_name`, but an unknown name is an error that lists the known ones."""
    if (found := match_name(session, kind, name)) is not None:
        return found
    known = listing(stored_names(session, kind), near=name)
    raise GeodbError(f"there is no {kind} named {name!r}. Known: {known}. {_CURES[kind]}")


def find_project(session: Session, name: str | None) -> str | None:
    """The stored name of a project. None, which stands for every project, stays None."""
    return None if name is None else find_name(session, "project", name)


def usual_name(session: Session, kind: Kind) -> str:
    """The scenario named ``default``, or else the latest of the kind."""
    if not (known := stored_names(session, kind)):
        raise GeodbError(f"the database has no {kind}. {_CURES[kind]}")
    return "default" if kind == "scenario" and "default" in known else known[0]


def chosen_scenario(session: Session, name: str | None) -> str | None:
    """The scenario asked for, or else the usual one; None when the database has none."""
    if name is not None:
        return find_name(session, "scenario", name)
    return usual_name(session, "scenario") if stored_names(session, "scenario") else None


def listing(names: Collection[str], near: str = "") -> str:
    """Names for a message. Of many, those that hold or resemble ``near`` come first.

    >>> listing(["south", "north"]), listing([])
    ("'north', 'south'", 'none')
    """
    shown = sorted(names)
    if len(names) > _LISTED:
        holding = [name for name in shown if fold(near, loose=True) in fold(name, loose=True)]
        shown = (holding or close_names(near, names, _LISTED) or shown)[:_LISTED]
    more = f" and {len(names) - len(shown):,} more" if len(names) > len(shown) else ""
    return (", ".join(map(repr, shown)) or "none") + more
