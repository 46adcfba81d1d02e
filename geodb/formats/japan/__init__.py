"""Japanese boring exchange XML: logs, laboratory lists and test sheets.

A file's kind is its root element, never its name.
"""

import re
from pathlib import PurePosixPath

from geodb.formats.batch import Batch
from geodb.formats.japan import (
    cbr_compaction,
    document,
    lab_list,
    log,
    permeability,
    sheets,
    strength,
)
from geodb.formats.japan.document import is_xml
from geodb.formats.options import ReadOptions

__all__ = ["is_xml", "read"]

_SHEETS = sheets.SHEETS | cbr_compaction.SHEETS | strength.SHEETS | permeability.SHEETS
_NOT_READ = {
    "BORING": "delivery index",
    "GRNDTEST": "test index",
    "COREPICTURE": "core photograph index",
    "OTHERFILES": "index of other files",
}
_SHEET_SUFFIX = "データシート情報"
#: Sheets that a user would expect among the results, and why each is not there.
_EXPECTED = {
    "供試体作製": "It only describes the specimens, which the compression test's own sheet gives.",
    "繰返し": "Cyclic tests are not read.",
    "軸|せん断|透水|速度検層": "This kind is not read. Enter its results in geodb template.",
}


def read(name: str, data: bytes, options: ReadOptions) -> Batch:
    """Read one file. A kind that holds nothing we store gives a batch that is not read."""
    tag = document.root_tag(data, options.encoding)
    if tag == "ボーリング情報":
        batch = Batch("Japanese log")
        log.read(document.parse(data, options.encoding, batch), name, options)
    elif tag == "SOILTESTLIST":
        batch = Batch("Japanese laboratory list")
        root = document.parse(data, options.encoding, batch)
        lab_list.read(root, options, cbr_compaction.read_list_entry)
    elif tag in _SHEETS:
        kind, read_sheet = _SHEETS[tag]
        batch = Batch(f"Japanese {kind} sheet")
        sheets.read(document.parse(data, options.encoding, batch), name, options, read_sheet)
    elif tag == permeability.FIELD_SHEET:
        batch = Batch("Japanese field permeability sheet")
        root = document.parse(data, options.encoding, batch)
        permeability.read_field_sheet(root, PurePosixPath(name).stem.upper(), options)
    elif tag.endswith(_SHEET_SUFFIX):
        batch = Batch(tag.removesuffix(_SHEET_SUFFIX), is_read=False)
        if why := next((why for kind, why in _EXPECTED.items() if re.search(kind, tag)), None):
            message = f"Nothing is stored from this sheet of {batch.kind}. {why}"
            batch.finding("info", "sheet_not_read", "whole file", message)
    else:
        batch = Batch(_NOT_READ.get(tag, f"XML of root {tag[:80]}"), is_read=False)
    return batch
