"""The bulk writer: batches into tables, a chunk of whole files in each transaction."""

from geodb.loading.writer.changes import Changes
from geodb.loading.writer.chunk import refresh, remove_files, write_files, writing
from geodb.loading.writer.files import READER_VERSION, Entry, FileResult, Plan

__all__ = [
    "READER_VERSION",
    "Changes",
    "Entry",
    "FileResult",
    "Plan",
    "refresh",
    "remove_files",
    "write_files",
    "writing",
]
