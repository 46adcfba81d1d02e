"""Regional ground models, as `geodb model build` stores them. Read them through their views."""

from typing import Any

import sqlalchemy as sa
from geoalchemy2 import Geometry
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from geodb.db.models.base import Base, id_column, reference


def _columns(kind: Any, *, nullable: bool = False, **comments: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=nullable, comment=it) for name, it in comments.items()]


def _banded(kind: Any, name: str, low: str, high: str, comment: str) -> list[sa.Column[Any]]:
    comments = {name: comment}
    for column, end in ((low, "Lower"), (high, "Upper")):
        comments[column] = f"{end} end of the 80% band of {name}."
    return _columns(kind, nullable=True, **comments)


def _key(table: str, comment: str) -> list[sa.Column[Any]]:
    owner = sa.ForeignKey(f"geodb.{table}.id", ondelete="CASCADE")
    return [
        sa.Column(f"{table}_id", sa.BigInteger, owner, primary_key=True, comment=comment),
        sa.Column("number", sa.Integer, primary_key=True, comment="Number of the cell, from 1."),
    ]


def _shape(kind: str) -> Geometry:
    return Geometry(kind, srid=4326, spatial_index=False)


_LOG = ARRAY(sa.SmallInteger)


class RegionalModel(Base):
    """One build of a regional ground model; read it through models."""

    __table__ = sa.Table(
        "regional_model",
        Base.metadata,
        id_column(),
        sa.Column("name", sa.Text, nullable=False, unique=True, comment="Name of the model."),
        *_columns(
            sa.Text,
            nullable=True,
            region="The region that it was built for.",
            dem_file="The terrain raster that it used.",
            zones_file="The landform or geology zones that it used.",
        ),
        *_columns(_shape("MULTIPOLYGON"), nullable=True, outline="The region's outline then."),
        *_columns(
            sa.Boolean,
            is_synthetic="Its holes are invented. No model mixes them with real ones.",
            is_mesh="The cells are those of Japan's standard mesh, JIS X 0410.",
        ),
        *_columns(
            sa.Integer,
            hole_count="Number of holes that it learned from.",
            cell_count="Number of cells.",
            depth_m="Base of the model, m below the ground.",
            seed="Seed of the build.",
            format="Version of the layout of arrays.",
        ),
        *_columns(
            sa.Double,
            cell_size_m="Nominal side of a cell, m.",
            step_lon_deg="Width of a cell, degrees.",
            step_lat_deg="Height of a cell, degrees.",
            reach_m="Farther than this from every hole, the model gives no answer, m.",
            block_m="Side of the blocks that the check hid, m.",
        ),
        *_columns(sa.Text, digest="model_digest() of its holes at the build."),
        *_columns(sa.LargeBinary, arrays="The logs and the fitted weights, as a NumPy .npz file."),
        sa.Column(
            "built_at",
            sa.DateTime(timezone=True),
            nullable=False,
            server_default=sa.func.now(),
            comment="When it was built.",
        ),
        comment=__doc__,
    )


class ModelCell(Base):
    """A cell, with arrays by metre of depth; read it through model_cells and model_profile."""

    __table__ = sa.Table(
        "model_cell",
        Base.metadata,
        *_key("regional_model", "The model."),
        *_columns(
            sa.Integer,
            grid_row="The south side lies at this many times the model's step_lat_deg.",
            grid_column="The west side lies at this many times the model's step_lon_deg.",
        ),
        *_columns(sa.Text, nullable=True, mesh_code="The JIS X 0410 code, on that mesh."),
        *_columns(_shape("POLYGON"), geom="Outline of the cell on WGS 84."),
        *_columns(
            sa.Double,
            nullable=True,
            nearest_m="Distance from the middle of the cell to the nearest hole, m.",
            elevation_m="Level of the ground, from the terrain raster or else from the holes, m.",
        ),
        *_banded(
            sa.Double,
            *("water_depth_m", "water_depth_low_m", "water_depth_high_m"),
            "Estimated design water level, m below the ground: the median.",
        ),
        *_banded(
            sa.Double,
            *("bearing_depth_m", "bearing_depth_low_m", "bearing_depth_high_m"),
            "Estimated top of firm ground, m below the ground: the median.",
        ),
        *_banded(
            sa.Double,
            *("soft_clay_thickness_m", "soft_clay_thickness_low_m", "soft_clay_thickness_high_m"),
            "Estimated thickness of fine soil with N of 4 or less, m: the median.",
        ),
        *_columns(
            _LOG,
            nullable=False,
            **{
                f"{name}_pct": f"Probability of the class {name}, in tenths of a percent."
                for name in ("gravel", "sand", "fine", "rock")
            },
        ),
        *_banded(_LOG, "n_value", "n_low", "n_high", "N, in tenths."),
        *_banded(_LOG, "dc_mm", "dc_low_mm", "dc_high_mm", "log10 of d_c in mm, in thousandths."),
        *_banded(_LOG, "k_m_s", "k_low_m_s", "k_high_m_s", "log10 of k in m/s, in thousandths."),
        sa.Index("model_cell_geom_idx", "geom", postgresql_using="gist"),
        comment=__doc__,
    )


class ModelHazard(Base):
    """A scenario whose P_L a model has mapped; read it through model_liquefaction."""

    __table__ = sa.Table(
        "model_hazard",
        Base.metadata,
        id_column(),
        reference("regional_model", "The model."),
        reference("scenario", "The scenario."),
        *_columns(sa.Text, scenario_digest="scenario_digest() of the scenario then."),
        *_columns(sa.Text, nullable=True, reason="Why there are no values."),
        sa.UniqueConstraint("regional_model_id", "scenario_id"),
        comment=__doc__,
    )


class ModelHazardCell(Base):
    """P_L of a cell in a scenario; read it through model_liquefaction."""

    __table__ = sa.Table(
        "model_hazard_cell",
        Base.metadata,
        *_key("model_hazard", "The model and scenario."),
        *_banded(
            sa.Double,
            *("pl", "pl_low", "pl_high"),
            "The median of the P_L that a hole in the middle of the cell would have.",
        ),
        *_columns(
            sa.Double,
            over_5_pct="Probability that P_L is above 5, %.",
            over_15_pct="Probability that P_L is above 15, %.",
        ),
        comment=__doc__,
    )


class ModelScore(Base):
    """How well a model foretold the holes that were hidden from it; read it through model_check."""

    __table__ = sa.Table(
        "model_score",
        Base.metadata,
        id_column(),
        reference("regional_model", "The model."),
        reference("model_hazard", "The scenario, for P_L.", nullable=True),
        *_columns(sa.Text, quantity="The column that was checked.", measure="What the errors are."),
        *_columns(
            sa.Boolean,
            is_level_given="The hidden holes' ground levels were given, as they can be to geodb "
            "model predict. The cells and maps are without.",
        ),
        *_columns(sa.Integer, hole_count="Number of hidden holes that were compared."),
        *_columns(
            sa.Double,
            model_error="The model's error.",
            inverse_distance_error="The error of inverse squared distance over eight holes.",
            constant_error="The error of one value for the whole region.",
            stated_pct="The mean stated probability, or 80 for a band, %.",
            observed_pct="How often it came true, or the band held, %.",
        ),
        *_columns(
            JSONB,
            calibration="Rows of stated percent, observed percent and the number of cases.",
            by_distance="Rows of distance to the nearest hole in m, the three errors and the "
            "number of holes.",
        ),
        comment=__doc__,
    )
