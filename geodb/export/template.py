"""A blank workbook with a sheet for each kind of table that can be loaded."""

import os
from pathlib import Path
from typing import Any

from geodb.catalog import BOREHOLE, SPECIMEN, TABLES, Field, Form, Table
from geodb.catalog.fields import ON_SAMPLE
from geodb.errors import GeodbError, UsageError
from geodb.formats.tables.vocabulary import COLUMNS, inputs
from geodb.output import atomic_output

#: Each sheet, with the table whose fields describe its columns. Those written here have no table
#: of their own: their rows are merged or reduced.
# fmt: off
FORMS = (
    (BOREHOLE, Form("Boreholes", "a hole",
        "borehole lon lat easting northing crs elevation_m depth_m water_depth_m start_date "
        "hole_type project remarks")),
    *((table, table.form) for table in TABLES.values() if table.form and table.owner == "borehole"),
    (SPECIMEN, Form("Samples", "a sample with its index values",
        f"{ON_SAMPLE} base_m description d10_mm d30_mm d50_mm d60_mm gravel_pct sand_pct fines_pct "
        "clay_pct finer_2um_pct water_content_pct void_ratio particle_density_g_cm3 "
        "bulk_density_g_cm3 liquid_limit_pct plastic_limit_pct")),
    (SPECIMEN, Form("Sieving and hydrometer", "a sieve or a hydrometer reading",
        f"{ON_SAMPLE} size_mm retained_g total_mass_g elapsed_min hydrometer_reading temperature_c "
        "effective_depth_mm dry_mass_g particle_density_g_cm3 meniscus_correction "
        "temperature_correction subsample_passing_pct")),
    (SPECIMEN, Form("Liquid limit", "a point of a flow curve",
        f"{ON_SAMPLE} liquid_limit_blows liquid_limit_water_content_pct plastic_limit_pct")),
    *((table, table.form) for table in TABLES.values() if table.form and table.owner != "borehole"),
)
# fmt: on

_NOTES = {
    "borehole": "Name of the hole, the same on every sheet.",
    "project": "Project of the hole. Without it, --project or the folder's name is used.",
    "easting": "Easting in the grid named under crs. Give lon and lat, or easting and northing.",
    "northing": "Northing in the grid named under crs.",
    "crs": "Grid of easting and northing, such as EPSG:27700 or JGD2011 zone 9.",
    "water_depth_m": "Water surface, m below the top of the hole; negative above.",
    "n_value": "N-value, or a result such as 50/120mm. Or fill in blows and penetration_mm.",
    "sample": "Name of the sample, the same on every sheet.",
    "top_m": "Top of the sample, m below the top of the hole.",
    "base_m": "Base of the sample, m below the top of the hole.",
    "description": "Description of the material.",
    "size_mm": "Sieve or particle size, mm; 0 for the pan.",
    "retained_g": "Dry mass on this sieve alone, g.",
    "total_mass_g": "Dry mass before washing and sieving, g. Without it, give the pan.",
    "elapsed_min": "Time since sedimentation began, minutes.",
    "hydrometer_reading": "Density of the suspension as read, such as 1.0215.",
    "temperature_c": "Temperature of the suspension, °C.",
    "effective_depth_mm": "Effective depth of the hydrometer at this reading, mm.",
    "dry_mass_g": "Dry mass of the soil in the cylinder, g.",
    "meniscus_correction": "Added to the reading, such as 0.0005.",
    "temperature_correction": "Added to the reading for temperature and dispersant.",
    "subsample_passing_pct": "Share of the sample that passed the sieve before sedimentation, %.",
    "liquid_limit_blows": "Blows that closed the groove.",
    "liquid_limit_water_content_pct": "Water content at that count, %.",
}
_INSTRUCTIONS = (
    "Fill in the sheets and columns that you have data for, and leave the rest blank.",
    "A column's name ends in its unit. For another unit, rename it: pc (kgf/cm2), k (cm/s).",
    "Select a cell to see what its column holds.",
    "Check with: geodb load THIS-FILE --dry-run. Then load with: geodb load THIS-FILE",
)
_LAST_ROW = 1_048_575
#: Cells of these columns may hold words, such as NP or 50/12.
_FREE = ("n_value", "lon", "lat", "liquid_limit_pct", "plastic_limit_pct", "water_depth_m")


def write_template(path: str | os.PathLike[str], *, replace: bool = False) -> Path:
    """Write the workbook. An existing file may have been filled in, so it is kept by default."""
    import xlsxwriter

    target = Path(path).expanduser()
    if target.suffix.lower() != ".xlsx":
        raise UsageError(f"the template is a workbook: end {target.name!r} in .xlsx.")
    if target.exists() and not replace:
        raise GeodbError(f"{target} exists. Choose another name, or add --replace.")
    with atomic_output(target) as scratch, xlsxwriter.Workbook(scratch) as book:
        _write_instructions(book)
        for table, form in FORMS:
            _write_form(book, table, form)
    return target


def _write_instructions(book: Any) -> None:
    sheet = book.add_worksheet("Read me")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 26)
    sheet.set_column(1, 1, 60)
    sheet.write(0, 0, "Borehole data for geodb", book.add_format({"bold": True, "font_size": 14}))
    sheet.write_column(2, 0, _INSTRUCTIONS)
    first = len(_INSTRUCTIONS) + 3
    sheet.write_row(first, 0, ("Sheet", "Each row is"), book.add_format({"bold": True}))
    for row, (_, form) in enumerate(FORMS, first + 1):
        sheet.write_url(row, 0, f"internal:'{form.name}'!A2", string=form.name)
        sheet.write(row, 1, form.row)


def _write_form(book: Any, table: Table, form: Form) -> None:
    sheet = book.add_worksheet(form.name)
    sheet.freeze_panes(1, 1)
    header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#eef1f4"})
    # As text, the hole 1-2 and the result 50/12 do not turn into dates.
    formats = {"text": book.add_format({"num_format": "@"})}
    formats["date"] = book.add_format({"num_format": "yyyy-mm-dd"})
    for index, name in enumerate(form.columns.split()):
        field = _field(table, name)
        kind = "text" if name == "n_value" else COLUMNS[name]
        sheet.set_column(index, index, max(len(name) + 3, 12), formats.get(kind))
        sheet.write(0, index, name, header)
        note = field.comment if field and name != "n_value" else _NOTES[name]
        rule = {"input_title": name, "input_message": note[:255], **_rule(name, field)}
        sheet.data_validation(1, index, _LAST_ROW, index, rule)


def _field(table: Table, name: str) -> Field | None:
    for part in filter(None, (table.steps, table)):
        if stored := inputs(part).get(name):
            return part.by_name[stored]
    return None


def _rule(name: str, field: Field | None) -> dict[str, Any]:
    """What the spreadsheet checks as a value is typed."""
    if field and (field.choices or field.kind == "flag"):
        return {"validate": "list", "source": list(field.choices or ("yes", "no"))}
    if field is None or COLUMNS[name] != "number" or name in _FREE:
        return {"validate": "any"}
    return {
        "validate": "decimal",
        "criteria": "between",
        "minimum": field.low,
        "maximum": field.high,
        "error_type": "warning",
        "error_message": f"{name} is a number from {field.low:g} to {field.high:g}.",
    }
