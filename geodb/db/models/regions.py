"""Named regions, and stored groupings of boreholes."""

import sqlalchemy as sa
from geoalchemy2 import Geometry
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from geodb.db.models.base import Base, id_column, reference


def _outline(comment: str) -> sa.Column:
    kind = Geometry("MULTIPOLYGON", srid=4326, spatial_index=False)
    return sa.Column("geom", kind, nullable=False, comment=comment)


def _number(name: str, comment: str) -> sa.Column[float]:
    return sa.Column(name, sa.Double, comment=comment)


class Region(Base):
    """A named outline, optionally narrowed to a formation, a soil group or a range of depth."""

    __table__ = sa.Table(
        "region",
        Base.metadata,
        id_column(),
        sa.Column("name", sa.Text, nullable=False, unique=True, comment="Name of the region."),
        sa.Column(
            "formations",
            ARRAY(sa.Text),
            comment="Only ground whose formation contains one of these words, in any case.",
        ),
        sa.Column("soil_group", sa.Text, comment="Only ground of this soil group."),
        _number("top_m", "Only ground from this depth down, m below the top of the hole."),
        _number("base_m", "Only ground above this depth, m below the top of the hole."),
        sa.Column(
            "is_narrowed",
            sa.Boolean,
            sa.Computed("num_nonnulls(formations, soil_group, top_m, base_m) > 0", persisted=True),
            comment="The region is only part of the ground inside its outline.",
        ),
        sa.Column(
            "is_approximate",
            sa.Boolean,
            nullable=False,
            server_default=sa.false(),
            comment="The outline is a sketch, not a surveyed or legal boundary.",
        ),
        sa.Column("source", sa.Text, comment="Where the outline comes from."),
        _outline("Outline on WGS 84."),
        sa.CheckConstraint("top_m >= 0 AND base_m > coalesce(top_m, 0)", name="depths"),
        sa.CheckConstraint("cardinality(formations) > 0", name="formations"),
        sa.CheckConstraint("ST_IsValid(geom) AND NOT ST_IsEmpty(geom)", name="geom"),
        sa.Index("region_geom_idx", "geom", postgresql_using="gist"),
        comment=__doc__,
    )


class Clustering(Base):
    """One run of `geodb cluster`. Running it again under the same name replaces it."""

    __table__ = sa.Table(
        "clustering",
        Base.metadata,
        id_column(),
        sa.Column("name", sa.Text, nullable=False, unique=True, comment="Name of the run."),
        sa.Column(
            "method",
            sa.Text,
            nullable=False,
            comment="space (holes near each other) or ground (holes with like profiles).",
        ),
        sa.Column("settings", JSONB, nullable=False, comment="The options that repeat the run."),
        sa.Column(
            "created_at",
            sa.DateTime(timezone=True),
            nullable=False,
            server_default=sa.func.now(),
            comment="When it was run.",
        ),
        sa.CheckConstraint("method IN ('space', 'ground')", name="method"),
        comment=__doc__,
    )


class ClusterGroup(Base):
    """One group of boreholes, as it was when the clustering ran."""

    __table__ = sa.Table(
        "cluster_group",
        Base.metadata,
        id_column(),
        reference("clustering", "The run."),
        sa.Column("cluster", sa.Integer, nullable=False, comment="Number of the group, from 1."),
        sa.Column("description", sa.Text, nullable=False, comment="The group in words."),
        sa.Column("borehole_count", sa.Integer, nullable=False, comment="Holes in the group."),
        sa.Column("is_synthetic", sa.Boolean, nullable=False, comment="Its holes are invented."),
        _number("median_elevation_m", "Median level of the tops of its holes, m."),
        _number("median_depth_m", "Median drilled length, m."),
        _number("median_n_value", "Median of the holes' median N-values."),
        _number("median_soft_clay_thickness_m", "Median thickness of soft clay, m."),
        _number("median_bearing_depth_m", "Median depth to the bearing stratum where reached, m."),
        sa.Column(
            "geom",
            Geometry("MULTIPOLYGON", srid=4326, spatial_index=False),
            comment="Outline round its holes on WGS 84; NULL when none has a position.",
        ),
        _number(
            "described_pct",
            "Share of its holes' logged ground that is a soil which the description names at that "
            "depth, %.",
        ),
        _number(
            "agreement_pct", "Share of the grouped holes inside its zone that belong to it, %."
        ),
        sa.Column(
            "zone",
            Geometry("MULTIPOLYGON", srid=4326, spatial_index=False),
            comment="The ground where it is the commonest group, on WGS 84. Only groups of like "
            "ground have one.",
        ),
        sa.UniqueConstraint("clustering_id", "cluster"),
        comment=__doc__,
    )


class ClusterMember(Base):
    """A borehole that a clustering looked at, and the group it was put in."""

    __table__ = sa.Table(
        "cluster_member",
        Base.metadata,
        id_column(),
        reference("clustering", "The run."),
        reference("borehole", "The hole."),
        sa.Column("cluster", sa.Integer, comment="Number of its group; NULL when it is in none."),
        sa.Column("cluster_reason", sa.Text, comment="Why the hole is in no group."),
        sa.Column(
            "log_digest", sa.Text, nullable=False, comment="log_digest() of the hole at the run."
        ),
        sa.UniqueConstraint("clustering_id", "borehole_id"),
        comment=__doc__,
    )
