"""A table of points at which a model is asked: lon, lat, depth_m and perhaps elevation_m."""

import csv
import io
import re
from pathlib import Path

import pandas as pd

from geodb.errors import GeodbError, RefusedError
from geodb.formats import limits
from geodb.formats.numbers import detect_decimal, parse_number
from geodb.formats.text import decode
from geodb.text import fold

_SPELLINGS = {
    "lon": ("lon", "long", "lng", "longitude", "経度"),
    "lat": ("lat", "latitude", "緯度"),
    "depth_m": ("depthm", "depth", "深度", "深度m"),
    "elevation_m": ("elevationm", "elevation", "標高", "標高m"),
}


def read_points(path: Path) -> pd.DataFrame:
    """Every column of a CSV file, as its text. The index is the line number."""
    try:
        if path.stat().st_size > limits.FILE_BYTES:
            raise RefusedError(f"it is over {limits.FILE_BYTES // limits.MEGABYTE} MB. Split it.")
        text = decode(path.read_bytes()).lstrip("\r\n")
        separator = max(",;\t|", key=text.partition("\n")[0].count)
        lines = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
        header, rows = next(lines, []), {at: row for at, row in enumerate(lines, 2) if row}
    except (OSError, RefusedError, csv.Error) as error:
        raise GeodbError(
            f"cannot read {path}: {getattr(error, 'strerror', None) or error}"
        ) from None
    for line, row in rows.items():
        if any(row[len(header) :]):
            raise GeodbError(f"line {line} of {path} has more fields than the header. Correct it.")
    table = [(row + [""] * len(header))[: len(header)] for row in rows.values()]
    return pd.DataFrame(table, pd.Index(list(rows), name="line"), header, dtype=object)


def point_numbers(table: pd.DataFrame, source: str) -> pd.DataFrame:
    """The four columns as numbers, with NaN for a blank."""
    names = [re.sub(r"[()\[\]]", "", fold(str(name), loose=True)) for name in table]
    found = {}
    for column, spellings in _SPELLINGS.items():
        places = [at for at, name in enumerate(names) if name in spellings]
        if len(places) > 1 or not (places or column == "elevation_m"):
            raise GeodbError(
                f"{source} needs one column {column}, and has {len(places) or 'none'}. Give lon "
                "and lat in degrees on WGS 84, depth_m, and perhaps the ground level, elevation_m."
            )
        if places:
            found[column] = table.iloc[:, places[0]]
    words = {
        column: cells.dropna().astype(str).unique()
        for column, cells in found.items()
        if not pd.api.types.is_numeric_dtype(cells)
    }
    decimal = detect_decimal(word for column in words.values() for word in column) or "."
    for column, texts in words.items():
        readings = {text: parse_number(text, decimal) for text in texts}
        cells = found[column].astype(str)
        for text, reading in readings.items():
            if reading.kind not in ("exact", "blank"):
                place = f"{table.index.name or 'row'} {(cells == text).idxmax()} of {source}"
                raise GeodbError(f"{column} in {place} is {text[:40]!r}. Give a number.")
        found[column] = cells.map({text: reading.value for text, reading in readings.items()})
    return pd.DataFrame(found).astype(float).reindex(columns=list(_SPELLINGS))
