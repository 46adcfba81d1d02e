"""Finding the files in what a user names: files, folders and zips."""

import hashlib
import io
import os
import re
import zipfile
import zlib
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from geodb.errors import RefusedError
from geodb.formats import limits
from geodb.formats.validation import storable

_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)
_UTF8_NAMES = 0x800
_ZIP64_END = re.compile(rb"PK\x06\x06.{28}(.{8}).{16}PK\x06\x07.{16}PK\x05\x06", re.S)
#: Enough for the end records and the longest comment after them.
_END_BYTES = 66_000
#: The last is where an export lists the names that it had to shorten.
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg", ".fields.csv")


TEXT_TABLES = (".csv", ".tsv", ".txt")


class Stream:
    """A long file, which is read in pieces as often as it is gone through."""

    def __init__(self, read: Callable[[], Iterator[bytes]], size: int) -> None:
        self._read, self.size = read, size
        self._sha256: str | None = None
        #: Told by the reader how far it has come, from 0 to 1.
        self.on_piece: Callable[[float], None] = lambda share: None

    def __iter__(self) -> Iterator[bytes]:
        digest, done = hashlib.sha256(), 0
        for piece in self._read():
            digest.update(piece)
            done += len(piece)
            if done > self.size:
                break
            yield piece
        if done != self.size or self._sha256 not in (None, digest.hexdigest()):
            raise RefusedError("it changed while it was read. Load it again when it is complete.")
        self._sha256 = digest.hexdigest()


Content = bytes | Stream


def pieces(content: Content) -> Iterator[bytes]:
    """A file's bytes in one piece or more."""
    return iter([content] if isinstance(content, bytes) else content)


def sha256(content: Content) -> str:
    """The digest of a file's bytes."""
    if isinstance(content, bytes):
        return hashlib.sha256(content).hexdigest()
    if content._sha256 is None:
        deque(content, maxlen=0)
    return str(content._sha256)


@dataclass(frozen=True, slots=True)
class Source:
    """A file on disk or in a zip.

    ``path`` is absolute and identifies it; ``name`` is the short form for messages. ``read``
    returns its bytes or raises `RefusedError`. ``collection`` names the folder or zip it was found
    in, which is the project of holes that have no other.
    """

    path: str
    name: str
    read: Callable[[], bytes]
    collection: str
    is_named: bool = False
    stamp: str | None = None
    #: Its bytes, as they were when it was found.
    size: int = 0
    read_pieces: Callable[[], Iterator[bytes]] | None = None

    def content(self) -> Content:
        """What ``read`` returns; for a long table of text, a stream of it."""
        if self.read_pieces and self.suffix in TEXT_TABLES and self.size > limits.PIECE_BYTES:
            _check_size(self.size, limits.TEXT_TABLE_BYTES)
            return Stream(self.read_pieces, self.size)
        return self.read()

    @property
    def suffix(self) -> str:
        """The file's extension in lower case, with its dot."""
        return os.path.splitext(self.path)[1].lower()  # noqa: PTH122


def find_sources(path: Path, open_files: ExitStack) -> Iterator[Source]:
    """List the files under a path in name order. Zips stay open until ``open_files`` closes."""
    path = path.resolve() if path.exists() else path.absolute()
    if not path.is_dir():
        collection = path.stem if path.suffix.lower() == ".zip" else path.parent.name
        yield from _file(path, path.name, collection, open_files, is_named=True)
        return
    unreadable: list[OSError] = []
    seen: set[str] = set()
    for folder, folders, files in os.walk(path, onerror=unreadable.append, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not _is_clutter(name))
        for file in (Path(folder, name) for name in sorted(files) if not _is_clutter(name)):
            name = file.relative_to(path.parent).as_posix()
            yield from _file(file, name, path.name, open_files, is_named=False)
    for error in unreadable:
        reason = f"the folder cannot be read ({error.strerror}). Check its permissions."
        yield _refused(_text(error.filename), _text(error.filename), reason)


def _file(
    path: Path, name: str, collection: str, open_files: ExitStack, *, is_named: bool
) -> Iterator[Source]:
    identity, name, collection = _text(path.as_posix()), _text(name), _text(collection) or "default"
    if path.suffix.lower() == ".zip" and path.is_file():
        yield from _Archive(collection, open_files).members(path, identity, name, depth=1)
    elif path.suffix.lower() == ".shp" and path.is_file():
        beside = {end: path.with_suffix(end) for e in SHAPEFILE_PARTS for end in (e.upper(), e)}
        parts = {e.lower(): partial(_read_file, p) for e, p in beside.items() if p.exists()}
        yield Source(identity, name, partial(_bundle, parts), collection, is_named)
    else:
        read, stream = partial(_read_file, path), partial(_file_pieces, path, limits.PIECE_BYTES)
        size = path.stat().st_size if os.path.isfile(path) else 0  # noqa: PTH113
        yield Source(identity, name, read, collection, is_named, None, size, stream)


def _bundle(parts: Mapping[str, Callable[[], bytes]]) -> bytes:
    """A shapefile's parts as one zip, so that a change to any is a change to the file."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as bundle:
        for suffix in sorted(parts):
            bundle.writestr(zipfile.ZipInfo(suffix), parts[suffix]())
    return stream.getvalue()


def _read_file(path: Path) -> bytes:
    return b"".join(_file_pieces(path, None))


def _file_pieces(path: Path, length: int | None) -> Iterator[bytes]:
    try:
        if path.exists() and not path.is_file():
            raise RefusedError("it is not an ordinary file. Save its content as one.")
        if length is None:
            _check_size(path.stat().st_size, limits.FILE_BYTES)
        with path.open("rb") as file:
            yield from iter(partial(file.read, length), b"")
    except FileNotFoundError:
        raise RefusedError("there is no such file or folder. Check the path.") from None
    except OSError as error:
        raise RefusedError(
            f"it cannot be read ({error.strerror}). Check its permissions."
        ) from None


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise RefusedError(
            f"it is {size / limits.MEGABYTE:,.0f} MB, over the limit of "
            f"{limit // limits.MEGABYTE:,} MB a file. Split it."
        )


class _Archive:
    """One zip on disk with the zips inside it, which share its limits."""

    def __init__(self, collection: str, open_files: ExitStack) -> None:
        self._collection = collection
        self._open_files = open_files
        self._bytes = self._members = 0

    def members(
        self, file: Path | io.BytesIO, path: str, name: str, depth: int
    ) -> Iterator[Source]:
        """List a zip's files, or one refused source that stands for the whole zip."""
        try:
            stream = self._open_files.enter_context(
                file.open("rb") if isinstance(file, Path) else file
            )
            self._check(self._bytes, self._members + _stated_members(stream))
            archive = self._open_files.enter_context(zipfile.ZipFile(stream))
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            self._bytes += sum(entry.file_size for entry in entries)
            self._members += len(entries)
            self._check(self._bytes, self._members)
        except (*_ZIP_ERRORS, NotImplementedError, IndexError) as error:
            yield _refused(
                path, name, f"the zip cannot be opened ({error}). Make or fetch it again."
            )
            return
        except RefusedError as error:
            yield _refused(path, name, str(error))
            return
        repeats: dict[str, int] = {}
        named = sorted(((_entry_name(e), e) for e in entries), key=lambda pair: pair[0])
        shapes = {inner.lower(): e for inner, e in named if inner.lower().endswith(SHAPEFILE_PARTS)}
        for inner, entry in named:
            if any(map(_is_clutter, inner.split("/"))):
                continue
            repeats[inner] = repeats.get(inner, 0) + 1
            if repeats[inner] > 1:
                member = PurePosixPath(inner)
                inner = str(member.with_name(f"{member.stem} ({repeats[inner]}){member.suffix}"))
            read = partial(_read_member, archive, entry)
            stamp: str | None = f"{entry.CRC:08x}:{entry.file_size}"
            if inner.lower().endswith(".shp"):
                found = {end: shapes.get(inner[:-4].lower() + end) for end in SHAPEFILE_PARTS}
                parts = {end: partial(_read_member, archive, e) for end, e in found.items() if e}
                read, stamp = partial(_bundle, parts), None
            source = Source(
                f"{path}/{inner}",
                f"{name}/{inner}",
                read,
                self._collection,
                stamp=stamp,
                size=entry.file_size,
                read_pieces=partial(_member_pieces, archive, entry, limits.PIECE_BYTES),
            )
            if source.suffix == ".zip":
                yield from self._nested(source, depth + 1)
            else:
                yield source

    def _nested(self, source: Source, depth: int) -> Iterator[Source]:
        try:
            if depth > limits.ZIP_NESTING:
                raise RefusedError(
                    f"zips are nested more than {limits.ZIP_NESTING} deep. Unpack it."
                )
            data = source.read()
        except RefusedError as error:
            yield _refused(source.path, source.name, str(error))
        else:
            yield from self.members(io.BytesIO(data), source.path, source.name, depth)

    @staticmethod
    def _check(unpacked_bytes: int, members: int) -> None:
        if unpacked_bytes > limits.ZIP_UNPACKED_BYTES or members > limits.ZIP_MEMBERS:
            raise RefusedError(
                f"the zip unpacks to more than {limits.ZIP_UNPACKED_BYTES // limits.MEGABYTE:,} MB "
                f"or {limits.ZIP_MEMBERS:,} files. Split it, or unpack it and load the folder."
            )


def _stated_members(stream: io.BufferedIOBase) -> int:
    """The count at the end of a zip of over 65,535 files, before zipfile lists them all; else 0."""
    stream.seek(max(0, stream.seek(0, os.SEEK_END) - _END_BYTES))
    record = _ZIP64_END.search(stream.read())
    return int.from_bytes(record[1], "little") if record else 0


def _read_member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    _check_size(entry.file_size, limits.FILE_BYTES)
    # A length keeps a member that understates its size from filling the memory.
    return b"".join(_member_pieces(archive, entry, entry.file_size + 1))


def _member_pieces(
    archive: zipfile.ZipFile, entry: zipfile.ZipInfo, length: int
) -> Iterator[bytes]:
    if entry.file_size > max(limits.ZIP_RATIO_FROM_BYTES, entry.compress_size * limits.ZIP_RATIO):
        raise RefusedError(
            f"it unpacks to more than {limits.ZIP_RATIO} times its packed size. "
            "If it is real data, unpack it and load the file."
        )
    if entry.flag_bits & 1:
        raise RefusedError("it is protected by a password. Unpack the zip and load the folder.")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise RefusedError("it is packed in an unusual way. Unpack the zip and load the folder.")
    try:
        with archive.open(entry) as member:
            yield from iter(partial(member.read, length), b"")
    except (*_ZIP_ERRORS, NotImplementedError) as error:
        raise RefusedError(f"the zip is damaged here ({error}). Make or fetch it again.") from None


def _entry_name(entry: zipfile.ZipInfo) -> str:
    """A member's name. Windows writes Japanese and Korean names in its own code page, unmarked."""
    name = entry.orig_filename
    if not entry.flag_bits & _UTF8_NAMES and not name.isascii():
        name = _decoded(name.encode("cp437"), name)
    return storable(name).replace("\\", "/").strip("/") or "unnamed"


def _text(name: str) -> str:
    """A name from the file system as valid text."""
    raw = os.fsencode(name)
    return _decoded(raw, raw.decode("latin-1"))


def _decoded(raw: bytes, fallback: str) -> str:
    for encoding in ("utf-8", "cp932", "cp949"):
        try:
            return raw.decode(encoding)
        except UnicodeDecodeError:
            continue
    return fallback


def _is_clutter(name: str) -> bool:
    """Hidden files, and what macOS and Excel leave beside real ones."""
    return name not in (".", "..") and name.startswith((".", "~$", "__MACOSX"))


def _refused(path: str, name: str, reason: str) -> Source:
    def read() -> bytes:
        raise RefusedError(reason)

    return Source(path, name, read, "", is_named=True)
