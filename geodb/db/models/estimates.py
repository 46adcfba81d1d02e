"""What d_c is estimated from where there is no grading: a table, its clues, and refits of it."""

import sqlalchemy as sa

from geodb.catalog.fields import flag, integer, number, required, text
from geodb.db.models.base import Base, columns, id_column, reference
from geodb.db.models.ground import FINES_CLASSES

_MATERIALS = ("gravel", "sand", "silt", "clay", "organic", "volcanic", "fill")
_SOIL = (
    text("material", "What the ground is made of; fill when the log does not say.", *_MATERIALS),
    text(
        "fines_class",
        "The fines that the log gives a sand or gravel. any serves other material, and a sand or "
        "gravel that is known only from its kind of deposit.",
        *(*FINES_CLASSES, "any"),
    ),
    number("dc_mm", "Median d_c, before any clue, mm.", 1e-7, 100),
    number("dc_low_ratio", "Lower end of the 80% band, as a multiple of d_c.", 1e-6, 1),
    number("dc_high_ratio", "Upper end of the 80% band, as a multiple of d_c.", 1, 1e6),
    number("d10_ratio", "D10 as a multiple of d_c, for the friction angle.", 0.01, 1e6),
    number("void_ratio", "Void ratio for k and the friction angle.", 0.01, 40),
    number("log_dc_sd", "Standard deviation of log10 d_c within this soil in one hole.", 0, 3),
)


def _soil_columns() -> list[sa.schema.SchemaItem]:
    count = integer("sample_count", "Number of samples that the row was fitted to.")
    return columns([*map(required, _SOIL), count])


class TypicalGrading(Base):
    """The d_c estimated for a logged soil where no sample gives it. Edit it to suit a site."""

    __table__ = sa.Table(
        "typical_grading",
        Base.metadata,
        *_soil_columns(),
        *columns([text("source", "Where the values come from.")]),
        sa.PrimaryKeyConstraint("material", "fines_class"),
        comment=__doc__,
    )


class GradingClue(Base):
    """Words of a log that make a soil coarser or finer than typical_grading. Edit them freely."""

    __table__ = sa.Table(
        "grading_clue",
        Base.metadata,
        sa.Column("name", sa.Text, primary_key=True, comment="What the words say."),
        *columns(
            [
                required(
                    text(
                        "soil",
                        "The soil that it applies to: fine is silt, clay and organic soil, and "
                        "coarse is sand and gravel.",
                        *("fine", "coarse", "sand", "gravel"),
                    )
                ),
                required(text("pattern", "A regular expression, matched in any case.")),
                flag("is_name_only", "Search only the soil name, and not the description too."),
                required(number("dc_ratio", "What d_c is multiplied by.", 0.01, 100)),
                number("absent_dc_ratio", "The same, where a description lacks them.", 0.01, 100),
            ]
        ),
        sa.CheckConstraint("('' ~* pattern) IS NOT NULL", name="pattern"),
        comment=__doc__,
    )


class GradingCalibration(Base):
    """One run of `geodb calibrate`; read it through calibrations."""

    __table__ = sa.Table(
        "grading_calibration",
        Base.metadata,
        id_column(),
        reference("region", "The region that it serves; NULL for all ground.", nullable=True),
        sa.Column(
            "fitted_at",
            sa.DateTime(timezone=True),
            nullable=False,
            server_default=sa.func.now(),
            comment="When it was fitted.",
        ),
        *columns(
            [
                integer("sample_count", "Number of samples that it was fitted to.", 0, 10**9),
                integer("project_count", "Number of projects that they come from."),
                required(text("digest", "A digest of those samples and of the default tables.")),
            ]
        ),
        comment=__doc__,
    )


class CalibratedGrading(Base):
    """Rows fitted by `geodb calibrate`. Each goes before its row of typical_grading."""

    __table__ = sa.Table(
        "calibrated_grading",
        Base.metadata,
        reference("grading_calibration", "The run that fitted it."),
        *_soil_columns(),
        sa.PrimaryKeyConstraint("material", "fines_class", "grading_calibration_id"),
        comment=__doc__,
    )
