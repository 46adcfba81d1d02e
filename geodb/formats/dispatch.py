"""Choosing the reader for a file by what it holds."""

from geodb.errors import RefusedError
from geodb.formats.batch import Batch
from geodb.formats.options import ReadOptions
from geodb.formats.sources import SHAPEFILE_PARTS, Content, Source, pieces

_SUFFIXES = {".xml", ".ags", ".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"}
_SUFFIXES |= {".gpkg", ".shp", ".geojson"}
_GIS_ENDINGS = (".gpkg", ".geojson", *SHAPEFILE_PARTS)


def is_candidate(source: Source) -> bool:
    """Whether a file is worth opening: the user named it, or its extension is one we read."""
    return source.is_named or source.suffix in _SUFFIXES


def is_of_gis(source: Source) -> bool:
    """Whether a file is named as a GIS file, or as a part of one."""
    return source.path.lower().endswith(_GIS_ENDINGS)


def _is_delimited(source: Source, head: bytes) -> bool:
    from geodb.formats import ags, japan, tables

    is_other = head.isspace() or japan.is_xml(head) or ags.is_ags(head)
    return not is_other and tables.is_delimited(source.name, head)


def read(source: Source, content: Content, options: ReadOptions) -> Batch:
    """Read one file, or raise `RefusedError`."""
    from geodb.formats import japan

    if source.path.lower().endswith(SHAPEFILE_PARTS[1:]):
        return Batch("part of a shapefile, which is read with its .shp", is_read=False)
    data = next(pieces(content))
    if data is not content and not _is_delimited(source, data):
        content = data = source.read()
    if not data or data.isspace():
        raise RefusedError("the file is empty. Export or copy it again.")
    if source.suffix == ".xml" or japan.is_xml(data):
        batch = japan.read(source.name, data, options)
        if source.is_named and not batch.is_read and batch.kind.startswith("XML"):
            raise RefusedError(
                f"{batch.kind} is not a Japanese boring log, laboratory list or test sheet. "
                "Export the data as AGS or a table."
            )
        return batch
    from geodb.formats import ags

    if source.suffix == ".ags" or ags.is_ags(data):
        return ags.read(source.name, data, options)
    from geodb.formats import tables

    try:
        batch = tables.read(source.name, content, options)
    except RefusedError:
        # Deliveries carry notes as .txt; a table has a separator on its first lines.
        is_table = (
            any(mark in data[:2000] for mark in (b"\t", b";")) or data[:2000].count(b",") > 20
        )
        if source.suffix == ".txt" and not source.is_named and not is_table:
            return Batch("text that is not a table", is_read=False)
        raise
    if source.is_named and not batch.is_read:
        raise RefusedError("it has no layer of points. For outlines, see geodb region add.")
    return batch
