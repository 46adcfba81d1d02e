"""The ground model: the settings that users edit, and the results stored for each borehole.

Result tables are written only by ``refresh_ground``. They have no foreign key for each row, which
would double the time of a load; a trigger on ``borehole`` clears them.
"""

from typing import Any

import sqlalchemy as sa

from geodb.catalog.fields import flag, integer, number, required, text
from geodb.catalog.scenario import SCENARIO
from geodb.db.models.base import Base, columns, id_column

SOIL_GROUPS = ("gravel", "sand", "silt", "clay", "organic", "volcanic", "fill", "rock")
FINES_CLASSES = ("clean", "some fines", "much fines")
TERM_ROLES = (
    *("name", "soil", "origin", "deposit", "old", "young"),
    *("residual", "qualifier", "admixture", "ignored"),
    *FINES_CLASSES,
    *("with", "cobbles", "talus"),
)


def _key(name: str, comment: str, **options: Any) -> sa.Column[int]:
    return sa.Column(name, sa.BigInteger, autoincrement=False, comment=comment, **options)


def _results(*names: str, kind: type[sa.types.TypeEngine[Any]] = sa.Double) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, comment=_RESULTS[name]) for name in names]


class SeededRow(Base):
    """Built-in rows that were installed once, so that an upgrade does not restore deleted ones."""

    __table__ = sa.Table(
        "seeded_row",
        Base.metadata,
        sa.Column("table_name", sa.Text, primary_key=True, comment="The table of the row."),
        sa.Column("key", sa.Text, primary_key=True, comment="The row's key."),
        comment=__doc__,
    )


class SoilTerm(Base):
    """The words by which a logged soil name gets its group and fines class. Edit them freely."""

    __table__ = sa.Table(
        "soil_term",
        Base.metadata,
        sa.Column("term", sa.Text, primary_key=True, comment="A word or phrase, in any case."),
        sa.Column(
            "role",
            sa.Text,
            primary_key=True,
            server_default="soil",
            comment="What the term does: " + ", ".join(TERM_ROLES) + ".",
        ),
        *columns(
            [
                text("soil_group", "The group that the term gives.", *SOIL_GROUPS),
                text("material", "What it is made of, when that is not its group.", *SOIL_GROUPS),
            ]
        ),
        sa.CheckConstraint("btrim(term) <> ''", name="term"),
        sa.CheckConstraint(f"role IN {TERM_ROLES}", name="role"),
        sa.CheckConstraint(
            "(soil_group IS NOT NULL) = (role IN ('name', 'soil', 'origin', 'deposit'))",
            name="role_needs_group",
        ),
        comment=__doc__,
    )


class TypicalSoil(Base):
    """The values assumed for a soil group where no sample gives them. Edit them to suit a site."""

    __table__ = sa.Table(
        "typical_soil",
        Base.metadata,
        *columns(
            [
                required(text("soil_group", "Soil group, or unknown.", *SOIL_GROUPS, "unknown")),
                number("unit_weight_kn_m3", "Bulk unit weight, kN/m³.", 5, 40),
                number("fines_pct", "Finer than 0.075 mm, % of dry mass.", 0, 100),
                number("d50_mm", "Size that 50% of the mass passes, mm.", 1e-7, 5000),
                number("plasticity_index", "Plasticity index; 0 is non-plastic.", 0, 1500),
                text("source", "Where the values come from."),
            ]
        ),
        sa.Column(
            "fines_class",
            sa.Text,
            server_default="any",
            comment=f"For sand and gravel: {', '.join(FINES_CLASSES)}. For other groups: any.",
        ),
        sa.PrimaryKeyConstraint("soil_group", "fines_class"),
        sa.CheckConstraint(
            f"CASE WHEN soil_group IN ('sand', 'gravel') THEN fines_class IN {FINES_CLASSES}"
            " ELSE fines_class = 'any' END",
            name="fines_class",
        ),
        comment=__doc__,
    )


class Scenario(Base):
    """An earthquake, and the method by which liquefaction is assessed for it."""

    __table__ = sa.Table(
        "scenario",
        Base.metadata,
        id_column(),
        sa.Column("name", sa.Text, nullable=False, unique=True, comment="Name of the scenario."),
        *columns(SCENARIO),
        sa.CheckConstraint("btrim(name) <> ''", name="name"),
        comment=__doc__,
    )


_RESULTS = {
    "end_m": "Deepest point that anything is known of, m below the top of the hole.",
    "vertical_ratio": "Vertical depth over length along the hole; NULL beyond 60° of inclination.",
    "water_depth_m": "Design water level, m below the top of the hole; negative above it.",
    "shallowest_water_depth_m": "The shallowest reading that may be of water in the ground, m.",
    "deepest_water_depth_m": "The deepest possible water reading, m. Far below water_depth_m, it "
    "says that the design level needs a look.",
    "min_bearing_depth_m": "bearing_depth_m or, where the hole does not reach firm ground, the "
    "depth that it lies below, m.",
    "is_material_assumed": "The material is a guess: from the kind of deposit, or the first of "
    "several soils.",
    "is_cobbles": "The log names cobbles or boulders as the main soil.",
    "is_talus": "The log says that it is talus, colluvium or a debris flow.",
    "is_ruled_out": "The log says rock, old deposit, clay or organic soil, which needs no SPT.",
    "scope_fines_pct": "The fines that a sample or the logged name vouches for, %.",
    "scope_plasticity_index": "The plasticity index that a sample or the logged name vouches for.",
    "scope_d50_mm": "The D50 that a sample or the logged name vouches for, mm.",
    "low_fines_pct": "fines_pct or, where that is assumed, its lower quartile, %.",
    "low_n_value": "n_value or, where the drive is doubtful, its blows.",
    "gravel_pl": "The part of P_L from gravel whose D50 no sample gives.",
    "talus_pl": "The part of P_L from talus.",
    "has_unsampled_talus": "Some test is not assessed because it is in unsampled talus.",
    "cautious_pl": "P_L of the same tests with each assumed or doubtful value on the adverse side.",
    "estimated_pl": "P_L of all the ground to 20 m, with typical values for unknown fines, water "
    "and N. It is an estimate: read it with pl_low and pl_high.",
    "pl_low": "Low end of the 80% range of estimated_pl.",
    "pl_high": "High end of the 80% range of estimated_pl.",
    "is_dry": "The hole has water readings, and all of them are dry.",
    "bedrock_depth_m": "Top of the rock in which the log ends, m below the top of the hole.",
    "bearing_depth_m": "Top of firm ground, m below the top of the hole: three SPTs in a row with "
    "N of 50 or more (25 in fine soil), or the rock in which the log ends, below any lower N.",
    "ground_period_s": "JRA characteristic period T_G of the ground above bearing_depth_m, s. "
    "A lower bound when the hole does not reach firm ground.",
    "soft_clay_thickness_m": "Thickness of clay, silt and organic soil with N of 4 or less, m.",
    "coverage_pct": "Share of the depth weight of P_L for which the ground is known, %.",
    "ruled_out_weight": "Depth weight of P_L, out of 100, of the ground that needs no SPT: above "
    "the water level, rock, old deposits, clay and organic soil.",
    "is_deep_enough": "The hole reaches 19.5 m, or ends in rock or an old deposit.",
    "top_m": "Top, m below the top of the hole.",
    "base_m": "Base, m below the top of the hole.",
    "soil_group": "Soil group: " + ", ".join(SOIL_GROUPS) + "; NULL when unknown.",
    "soil_group_basis": "reported (stated), derived (from the name or symbol) or assumed (from "
    "the kind of deposit).",
    "material": "What the ground is made of, as a soil group: sand for a sand fill.",
    "fines_class": "What the log says of the fines of a sand or gravel: clean (it names few or "
    "none), some fines or much fines. It chooses the row of typical_soil; NULL for other material.",
    "is_old_deposit": "The log says that it is Pleistocene or older, or a residual soil.",
    "unit_weight_kn_m3": "Bulk unit weight, kN/m³.",
    "unit_weight_basis": "reported (stated), measured (mean of its samples), derived (from their "
    "water content) or assumed (typical).",
    "overburden_kpa": "Weight of the soil above the layer's top, along the hole, kPa.",
    "stress_basis": "assumed when a typical unit weight enters the stresses, else derived.",
    "depth_m": "Middle of the main drive, m below the top of the hole.",
    "vertical_depth_m": "Depth z below the ground surface, m; less than depth_m if inclined.",
    "from_m": "Top of the ground that the test stands for, m below the top of the hole.",
    "to_m": "Base of the ground that the test stands for, m below the top of the hole.",
    "pl_weight": "Integral of 10 − 0.5 z over the saturated ground that the test stands for.",
    "n_value": "Blows scaled to 300 mm, at most 300.",
    "energy_ratio_pct": "Hammer energy, % of free fall.",
    "sigma_v_kpa": "Total vertical stress from the soil, without water standing on it, kPa.",
    "sigma_v_eff_kpa": "Effective vertical stress, kPa.",
    "fines_pct": "Finer than 0.075 mm, % of dry mass.",
    "d50_mm": "Size that 50% of the mass passes, mm.",
    "d10_mm": "Size that 10% of the mass passes, mm; from the sample only.",
    "clay_pct": "Finer than 0.005 mm, % of dry mass; from the sample only.",
    "plasticity_index": "Plasticity index; 0 is non-plastic.",
    **{
        f"{name}_basis": f"Source of {column}: measured (a sample at this depth), derived (the "
        "nearest sample of the stratum) or assumed (the table typical_soil)."
        for name, column in [
            ("fines", "fines_pct"),
            ("d50", "d50_mm"),
            ("plasticity", "plasticity_index"),
        ]
    },
    "pl": "Liquefaction potential index P_L of the ground that was assessed.",
    "assumed_pl": "The part of P_L from tests with assumed soil values.",
    "assumed_safe_thickness_m": "Saturated ground within 20 m whose tests were ruled out on "
    "typical values alone, m.",
    "min_fl": "Lowest F_L in the hole.",
    "liquefied_thickness_m": "Thickness of ground with F_L of 1 or less, m.",
}
_STORED = " Stored by refresh_ground; do not edit."


class GroundModel(Base):
    """What is derived for a borehole as a whole; read it through borehole_summary."""

    __table__ = sa.Table(
        "ground_model",
        Base.metadata,
        _key("borehole_id", "The hole.", primary_key=True),
        sa.ForeignKeyConstraint(["borehole_id"], ["geodb.borehole.id"], ondelete="CASCADE"),
        *_results("end_m", "vertical_ratio", "water_depth_m", "bedrock_depth_m"),
        *_results("bearing_depth_m", "ground_period_s", "soft_clay_thickness_m"),
        *_results("ruled_out_weight", "min_bearing_depth_m"),
        *_results("shallowest_water_depth_m", "deepest_water_depth_m"),
        *columns(
            [
                integer("spt_count", "Number of SPTs.", 0, 999_999),
                integer("sample_count", "Number of samples.", 0, 999_999),
                flag("is_dry", _RESULTS["is_dry"]),
                flag("is_deep_enough", _RESULTS["is_deep_enough"]),
            ]
        ),
        comment=f"{__doc__}{_STORED}",
    )


class GroundLayer(Base):
    """The log with its gaps filled and overlaps resolved; read it through strata.

    A stratum that others hide has a layer of no thickness. The last layer has no end.
    """

    __table__ = sa.Table(
        "ground_layer",
        Base.metadata,
        _key("borehole_id", "The hole.", nullable=False),
        _key("stratum_id", "The stratum; NULL where nothing is logged."),
        *_results("top_m", "base_m", "unit_weight_kn_m3", "overburden_kpa"),
        *_results("is_old_deposit", "is_material_assumed", kind=sa.Boolean),
        *_results("is_cobbles", "is_talus", kind=sa.Boolean),
        *_results("soil_group", "soil_group_basis", "material", "fines_class", kind=sa.Text),
        *_results("unit_weight_basis", "stress_basis", kind=sa.Text),
        sa.Index(None, "borehole_id", "top_m"),
        comment="The log without gaps or overlaps; read it through strata." + _STORED,
    )
    __mapper_args__ = {"primary_key": ["borehole_id", "top_m", "stratum_id"]}  # noqa: RUF012


class GroundTest(Base):
    """The stresses and soil at each SPT; read them through liquefaction_profile."""

    __table__ = sa.Table(
        "ground_test",
        Base.metadata,
        _key("borehole_id", "The hole.", nullable=False, index=True),
        _key("spt_id", "The test.", nullable=False),
        _key("stratum_id", "The stratum of the test."),
        _key("grading_sample_id", "The sample that gave the fines, else the grain sizes."),
        _key("plasticity_sample_id", "The sample that gave the plasticity index."),
        *_results("depth_m", "vertical_depth_m", "from_m", "to_m", "pl_weight"),
        *_results("n_value", "energy_ratio_pct", "sigma_v_kpa", "sigma_v_eff_kpa"),
        *_results("fines_pct", "d50_mm", "d10_mm", "clay_pct", "plasticity_index"),
        *_results("scope_fines_pct", "scope_plasticity_index", "scope_d50_mm"),
        *_results("low_fines_pct", "low_n_value"),
        *_results("is_old_deposit", "is_talus", "is_ruled_out", kind=sa.Boolean),
        *_results("soil_group", "material", "stress_basis", kind=sa.Text),
        *_results("fines_basis", "d50_basis", "plasticity_basis", kind=sa.Text),
        comment=f"{__doc__}{_STORED}",
    )
    __mapper_args__ = {"primary_key": ["spt_id"]}  # noqa: RUF012


class LiquefactionResult(Base):
    """P_L of each borehole in each scenario; read it through liquefaction_summary."""

    __table__ = sa.Table(
        "liquefaction_result",
        Base.metadata,
        _key("borehole_id", "The hole.", primary_key=True),
        _key("scenario_id", "The scenario.", primary_key=True),
        *_results("pl", "assumed_pl", "min_fl", "liquefied_thickness_m"),
        *_results("assumed_safe_thickness_m", "coverage_pct", "gravel_pl", "talus_pl"),
        *_results("cautious_pl", "estimated_pl", "pl_low", "pl_high"),
        *_results("has_unsampled_talus", kind=sa.Boolean),
        sa.Column("fl_count", sa.Integer, comment="Number of SPTs with an F_L."),
        sa.Column("usable_count", sa.Integer, comment="Number of SPTs with an N and a known soil."),
        comment=f"{__doc__}{_STORED}",
    )
