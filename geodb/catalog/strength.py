"""Strength and stiffness: sheared specimens, their envelopes, and wave velocities."""

from geodb.catalog.fields import (
    INTERVALS,
    ON_SAMPLE,
    Field,
    Form,
    Table,
    depth,
    flag,
    number,
    required,
    text,
)
from geodb.catalog.laboratory import SPECIMEN_DEPTH
from geodb.catalog.site import REMOULDED, SPECIMEN_NAME

UNCONFINED, ROCK, SHEAR_BOX = "unconfined", "rock uniaxial", "shear box"
UU, CU, CUB, CD = "triaxial UU", "triaxial CU", "triaxial CUb", "triaxial CD"

_TEST = (
    SPECIMEN_NAME,
    SPECIMEN_DEPTH,
    text("method", "Test method as reported."),
    text(
        "test_kind",
        "Kind of test. CUb is consolidated undrained with the pore pressure measured.",
        *(UNCONFINED, UU, CU, CUB, CD, SHEAR_BOX, ROCK),
    ),
    REMOULDED,
    flag("is_summary", "The values come from a list of results, and yield to a sheet's."),
)
_RANGE = flag("is_overconsolidated", "The envelope is that of stresses below the yield stress.")


def _stress(name: str, comment: str, low: float = 0) -> Field:
    return number(name, f"{comment}, kPa.", low, 1e6)


STRENGTH_TEST = Table(
    "strength_test",
    "A measured effective-stress strength.",
    "sample",
    (
        *_TEST,
        required(number("phi_deg", "Measured peak effective friction angle, degrees.", 0, 75)),
        number("cohesion_kpa", "Measured effective cohesion, kPa.", -100, 1e5),
        _RANGE,
    ),
    form=Form(
        "Strength",
        "an envelope in effective stress",
        f"{ON_SAMPLE} phi_deg cohesion_kpa method is_remoulded",
        results=("phi_deg",),
    ),
)

TOTAL_STRENGTH_TEST = Table(
    "total_strength_test",
    "A measured envelope in total stress. It is never used as an effective one.",
    "sample",
    (
        *_TEST,
        number("total_phi_deg", "Angle of the envelope in total stress, degrees.", 0, 75),
        number("total_cohesion_kpa", "Intercept of the envelope in total stress, kPa.", -100, 1e5),
        _RANGE,
    ),
    form=Form(
        "Total strength",
        "an envelope in total stress",
        f"{ON_SAMPLE} total_phi_deg total_cohesion_kpa method is_remoulded",
        results=("total_phi_deg", "total_cohesion_kpa"),
    ),
)

STRENGTH_SPECIMEN = Table(
    "strength_specimen",
    "One specimen or stage at failure. Those of one test share their sample and specimen.",
    "sample",
    (
        *_TEST,
        text("stage_number", "Number of the specimen or stage within its test."),
        _stress("qu_kpa", "Unconfined compressive strength", 0.01),
        _stress("reported_su_kpa", "Undrained shear strength as stated", 0.01),
        _stress("cell_pressure_kpa", "Cell pressure, with any back pressure"),
        _stress("confining_stress_kpa", "Effective stress at the end of consolidation"),
        _stress("deviator_stress_kpa", "Deviator stress at failure", 0.01),
        _stress("pore_pressure_kpa", "Pore pressure at failure, with any back pressure", -1e4),
        _stress("normal_stress_kpa", "Normal stress in a shear box"),
        _stress("shear_stress_kpa", "Peak shear stress in a shear box", 0.01),
        number("failure_strain_pct", "Axial strain at failure, %.", 0, 100),
        number("e50_kpa", "Secant modulus at half the peak stress, kPa.", 1, 1e9),
        number("water_content_pct", "Water content before the test, %.", 0, 3000),
        number("bulk_density_g_cm3", "Bulk density before the test, g/cm³.", 0.3, 4),
    ),
    form=Form(
        "Strength specimens",
        "a specimen or stage at failure",
        f"{ON_SAMPLE} specimen method qu_kpa su_kpa cell_pressure_kpa deviator_stress_kpa "
        "pore_pressure_kpa normal_stress_kpa shear_stress_kpa failure_strain_pct is_remoulded",
        results=("qu_kpa", "su_kpa", "deviator_stress_kpa", "shear_stress_kpa"),
    ),
)

VELOCITY_LAYER = Table(
    "velocity_layer",
    "Wave velocities from PS logging or another seismic test in the hole.",
    "borehole",
    (
        required(depth("top_m", "Top of the interval, or depth of a reading that has no base")),
        depth("base_m", "Base of the interval"),
        number("vs_m_s", "Shear-wave velocity, m/s.", 10, 6000),
        number("vp_m_s", "Compression-wave velocity, m/s.", 20, 10_000),
        text("method", "Source or method as reported."),
    ),
    overlap="(a.vs_m_s + b.vs_m_s > 0 OR a.vp_m_s + b.vp_m_s > 0) AND CASE"
    f" WHEN a.base_m + b.base_m IS NULL THEN a.top_m = b.top_m ELSE {INTERVALS} END",
    form=Form(
        "Velocity",
        "an interval of PS logging",
        "borehole top_m base_m vs_m_s vp_m_s method",
        results=("vs_m_s", "vp_m_s"),
    ),
)
