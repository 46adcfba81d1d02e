"""Boreholes, samples and the tests on them, built from `geodb.catalog`."""

import sqlalchemy as sa
from geoalchemy2 import Geometry

from geodb import catalog
from geodb.catalog.samples import IDENTITY
from geodb.db.models.base import Base, columns, id_column, reference


def _origin(ondelete: str = "CASCADE") -> list[sa.Column]:
    return [
        reference(
            "source_file",
            "The file it came from; NULL if typed in.",
            nullable=True,
            ondelete=ondelete,
        ),
        sa.Column("location", sa.Text, comment="Line, cell or element in that file."),
    ]


class Borehole(Base):
    """A borehole with the values in use, merged from every file that mentions it."""

    __table__ = sa.Table(
        "borehole",
        Base.metadata,
        id_column(),
        reference("project", "The project."),
        *columns(catalog.BOREHOLE.fields),
        sa.Column(
            "geom",
            Geometry("POINT", srid=4326, spatial_index=False),
            sa.Computed("ST_SetSRID(ST_MakePoint(lon, lat), 4326)", persisted=True),
            comment="Position on WGS 84. It follows lon and lat.",
        ),
        *_origin("SET NULL"),
        sa.CheckConstraint("(lon IS NULL) = (lat IS NULL)", name="position"),
        sa.Index("borehole_name_idx", "name"),
        sa.Index("borehole_project_order_idx", "project_id", "id"),
        sa.Index("borehole_geom_idx", "geom", postgresql_using="gist"),
        sa.Index("borehole_geography_idx", sa.text("geography(geom)"), postgresql_using="gist"),
        comment=catalog.BOREHOLE.comment,
    )


class BoreholeRecord(Base):
    """What one file says of a borehole. It is a record: correct the table borehole."""

    __table__ = sa.Table(
        "borehole_record",
        Base.metadata,
        id_column(),
        reference("borehole", "The hole."),
        sa.Column(
            "match_key",
            sa.Text,
            nullable=False,
            index=True,
            comment="Project id and folded name, by which other files find the hole.",
        ),
        sa.Column("job", sa.Text, comment="The file's own reference for the investigation."),
        sa.Column("fingerprint", sa.Text, comment="Tells apart logs of one name and position."),
        sa.Column(
            "is_logged", sa.Boolean, nullable=False, comment="The file gives strata or SPTs."
        ),
        *columns(catalog.BOREHOLE.fields),
        *_origin(),
        comment=__doc__,
    )


class Sample(Base):
    """A sample with the index values in use."""

    __table__ = sa.Table(
        "sample",
        Base.metadata,
        id_column(),
        reference("borehole", "The hole.", index=False),
        *columns(catalog.SAMPLE.fields),
        *_origin("SET NULL"),
        sa.Index(
            "sample_depth_idx",
            "borehole_id",
            sa.text("((top_m + COALESCE(base_m, top_m)) / 2::double precision)"),
        ),
        comment=catalog.SAMPLE.comment,
    )


def _child_table(table: catalog.Table) -> sa.Table:
    is_log = table.name == "stratum"
    hole = reference("borehole", "The hole.", index=not is_log)
    items: list[sa.schema.SchemaItem] = [id_column(), hole]
    if table.owner != "borehole":
        items.append(reference("sample", "The sample.", nullable=table.owner == "either"))
    if table is catalog.SPECIMEN:
        items += columns(IDENTITY)
    items += columns(table.fields)
    if is_log:
        items.append(sa.Index("stratum_depth_idx", "borehole_id", "top_m", "id"))
    if table.is_fitted:
        comment = "The curve was edited in SQL; run `geodb refresh` to fit it again."
        items.append(
            sa.Column(
                "is_stale", sa.Boolean, nullable=False, server_default=sa.true(), comment=comment
            )
        )
    if table.steps:
        sa.Table(
            table.steps.name,
            Base.metadata,
            id_column(),
            reference(table.name, "The test."),
            *columns(table.steps.fields),
            sa.Column("location", sa.Text, comment="Line, cell or element in the test's file."),
            comment=table.steps.comment,
        )
    return sa.Table(table.name, Base.metadata, *items, *_origin(), comment=table.comment)


for _table in catalog.TABLES.values():
    _child_table(_table)
