"""AGS3 and AGS4 files, as they are really written. `docs/ags.md` lists what is read."""

import re

from geodb.catalog import TABLES
from geodb.errors import RefusedError
from geodb.formats.ags import earthworks, laboratory, locations, logs, penetration, strength
from geodb.formats.ags.dictionary import LAYOUTS
from geodb.formats.ags.document import Document
from geodb.formats.ags.escapes import unnumbered
from geodb.formats.batch import Batch
from geodb.formats.options import ReadOptions
from geodb.formats.text import decode

__all__ = ["is_ags", "read"]

_STEPS = (
    locations.read_locations,
    logs.read_strata,
    penetration.read_spts,
    logs.read_water,
    logs.read_field_permeability,
    laboratory.read_samples,
    laboratory.read_index_tests,
    laboratory.read_gradings,
    laboratory.read_oedometer_tests,
    laboratory.read_permeability_tests,
    strength.read_strength_tests,
    strength.read_velocities,
    earthworks.read_cbr_tests,
    earthworks.read_compaction_tests,
    earthworks.read_plate_tests,
    earthworks.read_suction_tests,
    laboratory.read_plain_tests,
)
_GROUPS = frozenset(
    (
        *LAYOUTS,
        *(name for layout in LAYOUTS.values() for name in layout.older),
        *("PROJ", "TRAN", "ABBR", "HORN", "WSTG", "WSTD", "WSTK", "POBS", "MONR", "MOND"),
        *("PTIM", "CBRG", "CBRP", "PLTT", "SUCT", "ISTA", "WGPT"),
    )
)
#: Groups that describe the file itself, and are no loss.
_ABOUT_THE_FILE = ("UNIT", "TYPE", "DICT", "CODE")
_START = re.compile(
    r'^[ \t]*(?:("GROUP" ?, ?"\w*"?[ \t,"]*(?:\s+"?HEADING|\s*\Z)'
    r'|"?GROUP"?,"?\w+[ ",]*\s+"?HEADING\b)'
    r'|"\*\*\??[A-Z]\w+"|\*\*[A-Z]{4},*\s+\*[A-Z]{4}_)',
    re.MULTILINE,
)
_HEAD = 4096


def is_ags(data: bytes) -> bool:
    """Whether a file starts as AGS3 or AGS4 does, whatever its name and encoding."""
    return _version(data) is not None


def read(name: str, data: bytes, options: ReadOptions) -> Batch:
    """Read one file. What is damaged becomes a finding; `RefusedError` refuses the whole file."""
    version = _version(data)
    if version is None:
        raise RefusedError('it is not AGS, which starts with a line such as "GROUP","PROJ".')
    batch = Batch(f"AGS{version}")
    document = Document(name, _text(data, options, batch), version, _GROUPS, options, batch)
    for step in _STEPS:
        step(document)
    for group in _ABOUT_THE_FILE:
        batch.not_stored.pop(f"AGS group {group}", None)
    if not batch.holes and not batch.not_stored:
        raise RefusedError("it holds no holes or tests. It may be cut short; get the whole file.")
    if batch.holes and not document.lists_holes:
        message = (
            f"The file lists no holes, so its rows join the {len(batch.holes):,} hole(s) of their "
            "names in the project, whether those are loaded before or after it."
        )
        batch.finding("info", "holes_not_listed", "file", message)
    if document.is_own:
        _restore_keys(batch)
    if not (options.encoding or _is_unicode(data)):
        _report_encoding(document)
    _report_headings(document)
    return batch


def _restore_keys(batch: Batch) -> None:
    """Take off the numbers by which an export made its keys unique."""
    named = [(sample.values, "ags_id") for sample in batch.samples.values()]
    tests = (rows for table, rows in batch.records.items() if "specimen" in TABLES[table].by_name)
    named += [(row.values, "specimen") for rows in tests for row in rows]
    for values, column in named:
        if column in values and (name := unnumbered(values.pop(column))):
            values[column] = name


def _is_unicode(data: bytes) -> bool:
    try:
        return data.isascii() or b"\0" in data[:16] or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _report_encoding(document: Document) -> None:
    """A few words are too little to be sure of a code page, so show how one came out."""
    text = document.text
    if odd := re.search(r"[^\0-\x7f]", text):
        line = text.count("\n", 0, odd.start()) + 1
        shown = text[max(odd.start() - 20, 0) : odd.start() + 20]
        message = (
            f"The file is neither ASCII nor UTF-8, and is read so that it says {shown!r}. "
            "If that is garbled, give --encoding, such as cp1251, big5 or gbk."
        )
        document.batch.finding("info", "assumed_encoding", f"line {line}", message)


def _report_headings(document: Document) -> None:
    if listed := ", ".join(f"{name} in {unit}" for name, unit in document.assumed_units.items()):
        message = f"The file gives no unit for some headings, so the standard ones apply: {listed}."
        document.batch.finding("info", "assumed_unit", "file", message)
    if (unread := document.unread_headings - {""}) and not document.is_own:
        message = f"The values under these headings are not stored: {', '.join(sorted(unread))}."
        document.batch.finding("info", "unread_headings", "file", message)


def _version(data: bytes) -> int | None:
    """Go by the first group: rows of an AGS3 dictionary also begin with "GROUP"."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF")):
        return None
    head = data[:_HEAD].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    start = None if head.lstrip().startswith("<") else _START.search(head.replace("\r", "\n"))
    return start and (4 if start[1] else 3)


def _text(data: bytes, options: ReadOptions, batch: Batch) -> str:
    """AGS is ASCII by rule, so a file of doubtful encoding is read as Western, not refused."""
    if data.isascii() and b"\0" not in data[:16]:
        return data.decode()
    try:
        return decode(data, options.encoding, batch)
    except RefusedError:
        if options.encoding or b"\0" in data[:16]:
            raise
        return data.removeprefix(b"\xef\xbb\xbf").decode("cp1252", "replace")
