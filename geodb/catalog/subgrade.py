"""Tests on road subgrades."""

from geodb.catalog.fields import (
    ON_SAMPLE,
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
from geodb.catalog.site import REMARKS, SPECIMEN_NAME

_TOP = depth("top_m", "Depth of the test, when not its sample's")
_WATER = number("water_content_pct", "Water content at the test, %.", 0, 3000)
_SUMMARY = flag("is_summary", "The values come from a list of results, and yield to a sheet's.")
_FIT_REASON = text("fit_reason", "Why the curve gives no result.")

COMPACTION_TEST = Table(
    "compaction_test",
    "A compaction curve with its optimum.",
    "sample",
    (
        SPECIMEN_NAME,
        text("method", "Rammer, mould or standard as reported."),
        numbers("water_content_pct", "Water content of each point, %.", 0, 3000),
        numbers("dry_density_g_cm3", "Dry density of each point, g/cm³.", 0.02, 4),
        number(
            "reported_optimum_water_content_pct", "Optimum water content as stated, %.", 0, 1000
        ),
        number("reported_max_dry_density_g_cm3", "Maximum dry density as stated, g/cm³.", 0.02, 4),
        _SUMMARY,
        REMARKS,
        *fitted(
            number("optimum_water_content_pct", "Water content at the curve's peak, %."),
            number("max_dry_density_g_cm3", "Dry density at the curve's peak, g/cm³."),
            _FIT_REASON,
        ),
    ),
    fitter="compaction",
    form=Form(
        "Compaction",
        "a point of a curve, or the results of a test",
        f"{ON_SAMPLE} method water_content_pct dry_density_g_cm3 optimum_water_content_pct "
        "max_dry_density_g_cm3",
        results=("optimum_water_content_pct", "max_dry_density_g_cm3"),
        axes={f"compaction_{name}": name for name in ("water_content_pct", "dry_density_g_cm3")},
        by=("method",),
    ),
)

CBR_TEST = Table(
    "cbr_test",
    "A California bearing ratio test on one specimen, or in the field.",
    "either",
    (
        SPECIMEN_NAME,
        _TOP,
        flag("is_field", "The test was made in place."),
        flag("is_soaked", "The specimen was soaked before the test."),
        text("method", "Preparation or method as reported."),
        integer("blows_per_layer", "Rammer blows on each layer of the specimen.", 1, 1000),
        _WATER,
        number("dry_density_g_cm3", "Dry density of the specimen, g/cm³.", 0.02, 4),
        numbers("penetration_mm", "Penetration of each reading, mm.", 0, 100),
        numbers("load_kn", "Load on the plunger at each reading, kN.", 0, 500),
        number("swell_mm", "Swell during soaking, mm.", -100, 100),
        number("height_mm", "Height of the specimen before soaking, mm.", 10, 500),
        number("reported_swell_pct", "Swell as stated, % of the height.", -50, 100),
        number(
            "reported_cbr_pct", "CBR as stated, %; of the top face when both are tested.", 0, 2000
        ),
        number("reported_base_cbr_pct", "CBR of the bottom face as stated, %.", 0, 2000),
        number(
            "reference_dry_density_g_cm3",
            "Maximum dry density that the modified CBR refers to, g/cm³.",
            0.02,
            4,
        ),
        number("reported_modified_cbr_pct", "Modified CBR of the series as stated, %.", 0, 2000),
        _SUMMARY,
        REMARKS,
        *fitted(
            number("cbr_pct", "CBR from the curve: the greater of those at 2.5 and 5 mm, %."),
            number("cbr_2_5mm_pct", "CBR at a corrected penetration of 2.5 mm, %."),
            number("cbr_5mm_pct", "CBR at a corrected penetration of 5 mm, %."),
            number("origin_correction_mm", "Shift of the origin of a curve that starts slack, mm."),
            _FIT_REASON,
        ),
    ),
    fitter="cbr",
    form=Form(
        "CBR",
        "a reading, or the result of a test",
        f"{ON_SAMPLE} specimen penetration_mm load_kn cbr_pct is_field is_soaked blows_per_layer"
        " water_content_pct dry_density_g_cm3 swell_pct",
        results=("cbr_pct", "base_cbr_pct", "modified_cbr_pct"),
        axes={"penetration_mm": "penetration_mm", "load_kn": "load_kn"},
        by=("blows_per_layer", "is_soaked", "test_water_content_pct", "water_content_pct"),
    ),
)

BALL_DROP_TEST = Table(
    "ball_drop_test",
    "A ball drop test (Ueshita 1958).",
    "either",
    (
        SPECIMEN_NAME,
        _TOP,
        required(number("ball_drop_d_cm", "Diameter of the dent, cm.", 0.1, 30)),
        _WATER,
    ),
    form=Form(
        "Ball drop",
        "a ball drop test",
        f"{ON_SAMPLE} ball_drop_d_cm water_content_pct",
        results=("ball_drop_d_cm",),
    ),
)

PLATE_LOAD_TEST = Table(
    "plate_load_test",
    "A plate load test.",
    "either",
    (
        SPECIMEN_NAME,
        _TOP,
        required(number("plate_diameter_cm", "Diameter of the plate, cm.", 5, 300)),
        numbers("pressure_kpa", "Pressure under the plate at each stage, kPa.", 0, 1e5),
        numbers("settlement_mm", "Settlement at each stage, mm.", -10, 1000),
        number("reported_k_mn_m3", "Modulus of subgrade reaction of this plate, MN/m³.", 0, 1e5),
        number(
            "natural_pressure_kpa",
            "Pressure on an oedometer specimen as found, kPa; by default the plate's at 1.25 mm.",
            0.01,
            1e5,
        ),
        number(
            "soaked_pressure_kpa",
            "Pressure that compresses a soaked twin of that specimen as much, kPa.",
            0.01,
            1e5,
        ),
        _WATER,
        REMARKS,
        *fitted(
            number("k_mn_m3", "Pressure over settlement at 1.25 mm, from the curve, MN/m³."),
            _FIT_REASON,
        ),
    ),
    fitter="plate",
    form=Form(
        "Plate load",
        "a load stage, or the result of a test",
        f"{ON_SAMPLE} plate_diameter_cm pressure_kpa settlement_mm k_mn_m3",
        results=("k_mn_m3",),
        axes={"pressure_kpa": "pressure_kpa", "settlement_mm": "settlement_mm"},
        by=("plate_diameter_cm",),
    ),
)

SUCTION_TEST = Table(
    "suction_test",
    "A curve of suction against water content.",
    "sample",
    (
        SPECIMEN_NAME,
        required(numbers("pf", "Suction of each point as pF, the log of cm of water.", -2, 8)),
        required(numbers("water_content_pct", "Water content of each point, %.", 0, 3000)),
    ),
    form=Form(
        "Suction",
        "a point of a suction curve",
        f"{ON_SAMPLE} pf water_content_pct",
        axes={"water_content_pct": "water_content_pct", "pf": "pf"},
    ),
)
