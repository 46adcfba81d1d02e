"""The declarative base, and columns built from `geodb.catalog`."""

from collections.abc import Iterable
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.orm import DeclarativeBase

from geodb.catalog import Field

_TYPES: dict[str, Any] = {
    "text": sa.Text(),
    "number": sa.Double(),
    "integer": sa.Integer(),
    "flag": sa.Boolean(),
    "date": sa.Date(),
    "numbers": ARRAY(sa.Double()),
    "flags": ARRAY(sa.Boolean()),
}


class Base(DeclarativeBase):
    """Base of every table in the schema ``geodb``."""

    metadata = sa.MetaData(
        schema="geodb",
        naming_convention={
            "ix": "%(table_name)s_%(column_0_N_name)s_idx",
            "uq": "%(table_name)s_%(column_0_N_name)s_key",
            "ck": "%(table_name)s_%(constraint_name)s_check",
            "fk": "%(table_name)s_%(column_0_name)s_fkey",
            "pk": "%(table_name)s_pkey",
        },
    )


def id_column() -> sa.Column[int]:
    """The surrogate key."""
    return sa.Column(
        "id", sa.BigInteger, sa.Identity(), primary_key=True, comment="Row identifier."
    )


def reference(
    table: str,
    comment: str,
    *,
    nullable: bool = False,
    ondelete: str = "CASCADE",
    index: bool = True,
) -> sa.Column[int]:
    """A foreign key named ``<table>_id``. It needs no ``index`` if a wider one starts with it."""
    key = sa.ForeignKey(f"geodb.{table}.id", ondelete=ondelete)
    return sa.Column(
        f"{table}_id", sa.BigInteger, key, nullable=nullable, index=index, comment=comment
    )


def columns(fields: Iterable[Field]) -> list[sa.schema.SchemaItem]:
    """The columns of declared fields, with their bounds as CHECK constraints."""
    items: list[sa.schema.SchemaItem] = []
    arrays: list[str] = []
    for item in fields:
        kind = _TYPES[item.kind]
        items.append(
            sa.Column(item.name, kind, nullable=not item.is_required, comment=item.comment)
        )
        if not item.is_fitted and (condition := _condition(item)):
            items.append(sa.CheckConstraint(condition, name=item.name))
        if not item.is_fitted and item.kind in ("numbers", "flags"):
            arrays.append(item.name)
    for name in arrays[1:]:
        condition = f"cardinality({name}) = cardinality({arrays[0]})"
        items.append(sa.CheckConstraint(condition, name=f"{name}_length"))
    return items


def _condition(item: Field) -> str | None:
    if item.kind in ("number", "integer"):
        return f"{item.name} BETWEEN {item.low:g} AND {item.high:g}"
    if item.kind == "numbers":
        return f"{item.low:g} <= ALL ({item.name}) AND {item.high:g} >= ALL ({item.name})"
    if item.choices:
        return f"{item.name} IN ({', '.join(repr(choice) for choice in item.choices)})"
    return None
