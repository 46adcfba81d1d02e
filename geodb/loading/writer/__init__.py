"""The bulk writer: batches into tables, a chunk of whole files in each transaction."""

from geodb.loading.writer.chunk import refresh, remove_files, write_files, writing
from geodb.loading.writer.files import FileResult

__all__ = ["FileResult", "refresh", "remove_files", "write_files", "writing"]
