"""Laboratory tests on a sample: grading curves and oedometer tests."""

from geodb.catalog.fields import (
    ON_SAMPLE,
    Field,
    Form,
    Table,
    depth,
    fitted,
    flag,
    integer,
    number,
    numbers,
    required,
    text,
)
from geodb.catalog.samples import D_BASES, D_VALUES, FRACTIONS
from geodb.catalog.site import SPECIMEN_NAME

SPECIMEN_DEPTH = depth("depth_m", "Depth of the specimen")

GRADING = Table(
    "grading",
    "A particle-size curve and what is read from it.",
    "sample",
    (
        SPECIMEN_NAME,
        SPECIMEN_DEPTH,
        required(numbers("size_mm", "Particle sizes in any order, mm.", 1e-7, 5000)),
        required(numbers("passing_pct", "Mass passing each size, %.", 0, 100)),
        Field("is_hydrometer", "flags", "Whether each point comes from sedimentation."),
        *fitted(
            *D_VALUES,
            *D_BASES,
            *FRACTIONS,
            text("d10_reason", "Why the curve gives no D10."),
            text("curve_note", "What was done to readings that fall or repeat a size."),
            flag("is_stepped", "The curve has a step near 75 µm, so k from it may be far too low."),
        ),
    ),
    fitter="grading",
    # A hydrometer's curve does not displace the sieves' curve of another file.
    overlap="a.sample_id = b.sample_id AND a.specimen IS NOT DISTINCT FROM b.specimen"
    " AND (0.1 > ALL (a.size_mm)) = (0.1 > ALL (b.size_mm))",
    form=Form(
        "Grading",
        "a point of a grading curve",
        f"{ON_SAMPLE} size_mm passing_pct",
    ),
)

OEDOMETER_STEP = Table(
    "oedometer_step",
    "One load step of an oedometer test.",
    None,
    (
        required(integer("step", "Position of the step in the test, from 1.")),
        required(number("pressure_kpa", "Vertical pressure at the end of the step, kPa.", 0, 2e5)),
        number("void_ratio", "Void ratio at the end of the step.", 0.005, 40),
        number("reported_mv_m2_kn", "Coefficient of volume compressibility, m²/kN.", 0, 10),
        number("cv_m2_s", "Coefficient of consolidation as stated, m²/s.", 1e-14, 1),
        number("reported_k_m_s", "Permeability as stated, m/s.", 1e-18, 1),
    ),
)

OEDOMETER_TEST = Table(
    "oedometer_test",
    "An oedometer test. One without steps holds only the results that a list states.",
    "sample",
    (
        SPECIMEN_NAME,
        SPECIMEN_DEPTH,
        flag("is_summary", "The row holds stated results only, and no steps."),
        number("initial_void_ratio", "Void ratio before loading.", 0.005, 40),
        number("reported_cc", "Compression index as stated.", 0, 20),
        number("reported_pc_kpa", "Consolidation yield stress as stated, kPa.", 0.1, 2e5),
        number(
            "reported_cv_m2_s", "One coefficient of consolidation for the test, m²/s.", 1e-14, 1
        ),
        *fitted(
            number(
                "cc", "Compression index: the slope of the steepest straight part (JIS A 1217)."
            ),
            number("steepest_cc", "Slope of the single steepest segment on e against log p."),
            number(
                "pc_kpa",
                "Consolidation yield stress: by JIS A 1217, or the median of four constructions "
                "where that is over 5% lower, kPa.",
            ),
            number("pc_jis_kpa", "Yield stress by the construction of JIS A 1217, kPa."),
            number("pc_casagrande_kpa", "Yield stress by Casagrande (1936), kPa."),
            number("pc_silva_kpa", "Yield stress by Pacheco Silva (1970), kPa."),
            number("cc_star", "Slope of the normally consolidated line on log f against log p."),
            number("pc_star_kpa", "Yield stress on log f against log p, kPa."),
            number("yield_void_ratio", "Void ratio on the measured curve at pc_kpa."),
            number("cs", "Swelling index: the slope of the longest unloading on e against log p."),
            number("cr", "Recompression index: the mean slope of a reloading on e against log p."),
            number("cs_star", "Slope of the overconsolidated line on log f against log p."),
            number("cc_star_r", "Correlation coefficient of the line that gives cc_star."),
            flag("has_reload_loop", "The specimen was unloaded and loaded again."),
            text("cc_reason", "Why the curve gives no Cc."),
            text("pc_reason", "Why the curve gives no pc."),
            text("pc_star_reason", "Why the curve gives no pc*."),
            text("curve_note", "What makes the fitted values less certain."),
        ),
    ),
    steps=OEDOMETER_STEP,
    fitter="oedometer",
    fit_inputs=("initial_void_ratio",),
    form=Form(
        "Oedometer",
        "a load step, or the results of a test",
        f"{ON_SAMPLE} specimen pressure_kpa void_ratio cv_m2_s initial_void_ratio cc pc_kpa",
        results=("cc", "pc_kpa", "cv_m2_s"),
    ),
)
