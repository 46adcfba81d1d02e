"""What is logged on site: the hole, its strata, SPTs, water and permeability tests."""

from geodb.catalog.fields import (
    INTERVALS,
    ON_SAMPLE,
    Field,
    Form,
    Table,
    date,
    depth,
    flag,
    integer,
    number,
    required,
    text,
)

REMARKS = text("remarks", "The file's own remarks.")
SPECIMEN_NAME = text("specimen", "Name or number of the specimen within its sample.")


def _precision(name: str) -> Field:
    comment = f"How much of {name} is known; NULL means the day. A month or year is held as its "
    return text(f"{name}_precision", f"{comment}first day.", "day", "month", "year")


REMOULDED = flag("is_remoulded", "The specimen was remoulded or compacted, and is not as found.")

BOREHOLE = Table(
    "borehole",
    "A borehole, trial pit or other place where ground was logged or sampled.",
    None,
    (
        required(text("name", "Name as logged. It need not be unique in its project.")),
        number("lon", "Longitude on WGS 84, degrees east.", -180, 180),
        number("lat", "Latitude on WGS 84, degrees north.", -90, 90),
        number("original_x", "Easting or longitude as the file gave it, in original_crs."),
        number("original_y", "Northing or latitude as the file gave it, in original_crs."),
        text("original_crs", "Coordinate reference system of original_x and original_y."),
        number(
            "elevation_m", "Level of the top of the hole, m above the file's datum.", -11e3, 9e3
        ),
        depth("depth_m", "Drilled length"),
        number("inclination_deg", "Angle of the hole from the vertical, degrees.", 0, 180),
        number("azimuth_deg", "Bearing of an inclined hole, degrees east of north.", 0, 360),
        text("hole_type", "Kind of hole or drilling method, as logged."),
        date("start_date", "First day of the field work."),
        date("end_date", "Last day of the field work."),
        _precision("start_date"),
        _precision("end_date"),
        flag("is_approximate", "The position is nominal, not surveyed."),
        flag("is_synthetic", "The hole is invented, and is never pooled with real ones."),
        REMARKS,
    ),
)

STRATUM = Table(
    "stratum",
    "A layer of a borehole log, as logged. The view strata adds what is derived.",
    "borehole",
    (
        required(depth("top_m", "Top of the layer")),
        required(depth("base_m", "Base of the layer")),
        text("soil_name", "Soil or rock name as logged; in AGS files, the whole description."),
        text("soil_symbol", "Symbol or legend code as logged."),
        text(
            "soil_group", "Soil group when a file or an analyst states it; it overrides the rules."
        ),
        text("description", "The logger's notes on the layer."),
        text("colour", "Colour as logged."),
        text("formation", "Geological formation or unit as logged."),
        text("geological_age", "Geological age as logged."),
        number("unit_weight_kn_m3", "Bulk unit weight when stated, kN/m³.", 5, 40),
    ),
    overlap=INTERVALS,
    form=Form(
        "Strata",
        "a layer",
        "borehole top_m base_m soil_name formation unit_weight_kn_m3 colour description",
    ),
)

SPT = Table(
    "spt",
    "A standard penetration test, as logged. The view spt_profile adds the N-value.",
    "borehole",
    (
        required(depth("top_m", "Start of the test as logged")),
        number("seating_mm", "Distance from top_m to the main drive, mm; NULL means 0.", 0, 5000),
        integer("blows", "Blows of the main drive.", 0, 1000),
        number("penetration_mm", "Penetration of the main drive, mm.", 0, 10_000),
        number("reported_n_value", "N-value as stated; used when blows is NULL.", 0, 100_000),
        flag("is_refusal", "The log says that the test was stopped by the ground."),
        number("energy_ratio_pct", "Measured hammer energy, % of free fall.", 20, 100),
        REMARKS,
    ),
    overlap="abs(a.top_m - b.top_m) < 0.005",
    form=Form(
        "SPT",
        "a standard penetration test",
        "borehole top_m n_value blows penetration_mm seating_mm energy_ratio_pct remarks",
    ),
)

WATER_LEVEL = Table(
    "water_level",
    "One reading of the water in a borehole.",
    "borehole",
    (
        number("depth_m", "Water surface, m below the top of the hole; negative above.", -500, 900),
        flag("is_dry", "No water was found; depth_m is then NULL."),
        date("measured_on", "Day of the reading."),
        _precision("measured_on"),
        text(
            "stage",
            "When it was read: at the start of, during or at the end of the work, after it, "
            "where water was struck, or where a strike rose to.",
            *("start", "during", "end", "after", "strike", "rise"),
        ),
        text(
            "kind",
            "What was read: groundwater, perched, confined or drilling fluid, in these or the "
            "log's own words. Where it is NULL, the remarks may say.",
        ),
        REMARKS,
    ),
    overlap="(a.measured_on, a.stage) IS NOT DISTINCT FROM (b.measured_on, b.stage)",
    form=Form(
        "Water",
        "a reading of the water level",
        "borehole water_depth_m is_dry measured_on stage remarks",
    ),
)

PERMEABILITY_TEST = Table(
    "permeability_test",
    "A measured permeability, in the hole or on a sample.",
    "either",
    (
        SPECIMEN_NAME,
        depth("top_m", "Top of the tested length"),
        depth("base_m", "Base of the tested length"),
        required(number("k_m_s", "Measured coefficient of permeability, m/s.", 1e-16, 10)),
        flag("is_field", "The test was made in the hole, not in a laboratory."),
        text("method", "Test method as reported."),
        number("void_ratio", "Void ratio of the specimen during the test.", 0.01, 40),
        REMOULDED,
    ),
    form=Form(
        "Permeability",
        "a permeability test",
        f"{ON_SAMPLE} base_m k_m_s is_field method",
        results=("k_m_s",),
    ),
)
