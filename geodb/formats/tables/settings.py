"""Checking the column names and units that a user gives for their tables."""

from geodb.errors import RefusedError
from geodb.formats.options import ReadOptions
from geodb.formats.tables.headings import understand
from geodb.formats.tables.vocabulary import COLUMNS, factor
from geodb.text import did_you_mean


def check_settings(options: ReadOptions) -> None:
    """Refuse a name that is no column's and a unit that is no quantity's."""
    targets = [("columns", name) for name in options.columns.values() if name]
    for section, name in targets + [("constants", name) for name in options.constants]:
        if understand(name) is None:
            cure = did_you_mean(name, COLUMNS, "geodb template shows the names.")
            raise RefusedError(f"in {section}, {name!r} is not a column name. {cure}")
    for name, unit in options.units.items():
        if not any(factor(unit, column) for column in COLUMNS):
            raise RefusedError(
                f"in units, {unit!r} (for {name!r}) is not a known unit. Write it as in cm/s."
            )
