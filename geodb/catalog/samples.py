"""Samples and their index properties."""

from dataclasses import replace

from geodb.catalog.fields import BASES, Field, Table, depth, flag, number, percent, text
from geodb.catalog.site import SPECIMEN_NAME


def size(name: str, comment: str) -> Field:
    """A particle size in millimetres."""
    return number(name, f"{comment}, mm.", 1e-7, 5000)


IDENTITY = (
    text("name", "Name or reference of the sample."),
    depth("top_m", "Top of the sample"),
    depth("base_m", "Base of the sample"),
    text("sample_type", "Kind of sample as logged (AGS SAMP_TYPE)."),
    text("ags_id", "Unique sample identifier of an AGS file (SAMP_ID)."),
    text("description", "Description of the material."),
    text("formation", "Geological formation, when stated for the sample itself."),
)

D_VALUES = tuple(
    size(f"d{p}_mm", f"Size that {p}% of the mass passes") for p in (10, 20, 30, 50, 60)
)
D_BASES = tuple(
    text(f"d{p}_basis", f"Where d{p}_mm comes from.", *BASES) for p in (10, 20, 30, 50, 60)
)

FRACTIONS = (
    percent("cobbles_pct", "Coarser than 75 mm"),
    percent("gravel_pct", "From 2 to 75 mm"),
    percent("sand_pct", "From 0.075 to 2 mm"),
    percent("silt_pct", "From 0.005 to 0.075 mm"),
    percent("clay_pct", "Finer than 0.005 mm (the Japanese clay fraction)"),
    percent("fines_pct", "Finer than 0.075 mm"),
    percent("finer_2um_pct", "Finer than 0.002 mm (the British and ISO clay fraction)"),
    percent("finer_63um_pct", "Finer than 0.063 mm (the British and ISO fines)"),
    percent("finer_425um_pct", "Finer than 0.425 mm"),
    percent("finer_4750um_pct", "Finer than 4.75 mm"),
)

LIMITS = (
    number("liquid_limit_pct", "Liquid limit, %.", 1, 2000),
    number("plastic_limit_pct", "Plastic limit, %.", 1, 1500),
    number("reported_plasticity_index", "Plasticity index as stated.", 0, 1500),
    flag("is_non_plastic", "The laboratory reports NP."),
)

PARTICLE_DENSITY = (
    number("particle_density_g_cm3", "Density of the solids, g/cm³.", 1, 6),
    flag("is_particle_density_assumed", "The laboratory assumed the density of the solids."),
)

DENSITIES = (
    number("bulk_density_g_cm3", "Bulk density, g/cm³.", 0.3, 4),
    number("dry_density_g_cm3", "Dry density, g/cm³.", 0.02, 4),
    number("void_ratio", "Void ratio as stated.", 0.005, 40),
    number("saturation_pct", "Degree of saturation as stated, %.", 0, 200),
)

CLASS = (
    text("reported_class", "Classification symbol as stated."),
    text("reported_class_name", "Classification name as stated."),
)

SINGLES = (
    number("water_content_pct", "Natural water content, %.", 0, 3000),
    number("reported_uc", "Uniformity coefficient as stated.", 1, 1e7),
    size("reported_dc_mm", "Grain-size evaluation diameter as stated"),
    size("max_size_mm", "Largest particle"),
    percent("oversize_pct", "Part of the full material scalped off before the grading test"),
    percent("organic_content_pct", "Organic matter or loss on ignition"),
)

#: Values that belong together. A sample takes each group whole from one specimen or curve.
GROUPS = (D_VALUES, FRACTIONS, LIMITS, PARTICLE_DENSITY, DENSITIES, CLASS, *((s,) for s in SINGLES))
VALUES = tuple(item for group in GROUPS for item in group)

SPECIMEN = Table(
    "specimen",
    "What one file says of one specimen of a sample. It is a record: correct the table sample.",
    "sample",
    (
        SPECIMEN_NAME,
        depth("depth_m", "Depth of the specimen"),
        flag("is_summary", "The values come from a list of results, and yield to a test sheet's."),
        *VALUES,
    ),
)

SAMPLE = Table(
    "sample",
    "A sample with the index values in use, merged from its specimens and grading curves. "
    "Correct values here; the view sample_properties adds what is derived.",
    None,
    (
        *IDENTITY,
        *VALUES,
        *D_BASES,
        text("fines_basis", "Where the fractions come from.", *BASES),
        *(
            replace(d, name=f"reported_{d.name}", comment=f"{d.name} as the laboratory stated it.")
            for d in D_VALUES
        ),
    ),
)
