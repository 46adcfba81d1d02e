"""Fitting a table's curves by the module that it declares."""

from collections.abc import Sequence
from importlib import import_module

from geodb.catalog import TABLES, Row


def fit(table: str, rows: Sequence[Row]) -> list[Row]:
    """Return each row's fitted columns, in order. A column that cannot be fitted is left out.

    A row holds the table's other columns, without those that are NULL. Each module's ``fit_rows``
    accepts any curve within the declared bounds and returns plain, finite Python values.
    """
    return import_module(f"geodb.lab.{TABLES[table].fitter}").fit_rows(rows) if rows else []
