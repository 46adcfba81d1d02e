"""Writing a result so that a failure leaves no half file, and no loaded file is written over."""

import functools
import inspect
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from geodb.errors import GeodbError

PathLike = str | os.PathLike[str]
FIGURE_FORMATS = (".png", ".svg", ".pdf")


@dataclass
class _Call:
    """A command or method that writes files, and how to list its databases' loaded files."""

    is_forced: bool
    listings: list[Callable[[], Iterable[str]]] = field(default_factory=list)


_call: ContextVar[_Call | None] = ContextVar("call", default=None)


def guarded(
    function: Callable[..., Any], annotation: Any = bool, before: Callable[..., None] | None = None
) -> Callable[..., Any]:
    """Give a function that has an ``output`` the keyword ``force``; return any other as it is.

    Unless it is forced, nothing that it writes replaces a file named to `protect` meanwhile.
    ``before`` is called first, with a method's object. Every command and every method of
    `Database` passes through here.
    """
    signature = inspect.signature(function)
    if "output" not in signature.parameters or "force" in signature.parameters:
        return function

    @functools.wraps(function)
    def call(*arguments: Any, force: bool = False, **keywords: Any) -> Any:
        outer = _call.get() or _Call(is_forced=False)
        token = _call.set(_Call(force or outer.is_forced, list(outer.listings)))
        try:
            if before:
                before(*arguments[:1])
            return function(*arguments, **keywords)
        finally:
            _call.reset(token)

    force = inspect.Parameter(
        "force", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=annotation
    )
    parameters = sorted([*signature.parameters.values(), force], key=lambda item: item.kind)
    call.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    call.__annotations__ = function.__annotations__ | {"force": annotation}
    return call


def protect(listing: Callable[[], Iterable[str]]) -> None:
    """Keep the running call from writing over these files. They are listed only if need be."""
    if call := _call.get():
        call.listings.append(listing)


@contextmanager
def atomic_output(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path with the same name; on success move it, and any sidecars, into place."""
    target = Path(path).expanduser()
    # Not a temporary folder: on Windows, files made in one stay closed to other users.
    scratch = target.parent / f".geodb-{secrets.token_hex(6)}"
    try:
        scratch.mkdir(parents=True)
        _refuse_loaded([target])
        yield scratch / target.name
        moves = {written: target.parent / written.name for written in scratch.iterdir()}
        _refuse_loaded(moves.values())
        for written, place in moves.items():
            written.replace(place)
    except OSError as error:
        raise GeodbError(
            f"cannot write {target}: {error.strerror or error}. "
            "Check the folder's permissions and free space."
        ) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _refuse_loaded(places: Iterable[Path]) -> None:
    call = _call.get()
    existing = {key: place for place in places if (key := _identity(place))}
    if not call or call.is_forced or not existing:
        return
    for loaded in {path for listing in call.listings for path in listing()}:
        if place := existing.get(_identity(loaded) or (0, 0)):
            alias = "" if Path(loaded).name == place.name else f" as {loaded}"
            raise GeodbError(
                f"{place} was loaded into the database{alias}, so it is not written over. "
                "Choose another name, or add --force."
            )


def _identity(path: str | Path) -> tuple[int, int] | None:
    """What is the same for every spelling of a file's path, and for every link to it."""
    try:
        status = Path(path).stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino
