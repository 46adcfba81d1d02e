"""Tables exported from geodb's own views. What geodb derived must not come back as measured."""

from geodb.formats.batch import Batch
from geodb.formats.numbers import parse_number
from geodb.formats.tables.columns import Column
from geodb.formats.tables.headings import Heading
from geodb.formats.tables.sheet import TableError, as_text

_STATED = ("", "measured", "reported")
#: Only views of results have one of these columns.
_RESULTS = {
    *("interval_id", "result_id", "pair_id", "fit_id", "point_id", "subgrade_id", "finding_id"),
    *("scenario", "kh_m_s", "full_dc_mm", "casagrande_class", "dunham_phi_deg", "met_count"),
    *("cluster", "effort_count"),
}
#: Columns that are derived and have no basis beside them, by a column that shows their view.
_DERIVED = {
    "dc_basis": (
        *("depth_m", "soil_group", "unit_weight_kn_m3", "k_m_s", "phi_deg"),
        *("reported_d10_mm", "reported_d50_mm", "reported_d60_mm"),
    ),
    "n_basis": ("elevation_m",),
    "top_elevation_m": ("thickness_m",),
    "cc_star": ("cc", "pc_kpa", "depth_m", "liquid_limit_pct"),
    "mean_pressure_kpa": ("stage",),
    "point_count": ("optimum_water_content_pct", "max_dry_density_g_cm3"),
    "cbr_5mm_pct": ("swell_pct",),
}


def keep_stated(columns: list[Column], headers: set[str], batch: Batch) -> None:
    """Blank the values whose ``*_basis`` is not a measurement, and ignore a view's results.

    ``headers`` are all that the table has, of empty columns too.
    """
    by_header = {column.header: column for column in columns}
    is_view = {"borehole_id", "project", "borehole", "is_synthetic"} <= headers
    if is_view and headers & _RESULTS:
        raise TableError(
            "it holds results that geodb computed. To move data, export borehole_summary, strata, "
            "spt_profile and sample_properties, or use geodb db backup."
        )
    if is_view:
        files = by_header["file"].distinct if "file" in by_header else ()
        batch.exported_from = {*(batch.exported_from or ()), *map(as_text, files)}
    if "n_basis" in headers and {"top_m", "depth_m"} <= by_header.keys():
        _seating_from_middle(by_header)
    for basis in (column for column in columns if column.header.endswith("_basis")):
        basis.is_mapped, stem = True, basis.header.removesuffix("basis")
        for column in columns:
            if column.heading and f"{column.header}_".startswith(stem):
                pairs = zip(column.cells, basis.cells, strict=True)
                column.cells = [cell if as_text(kind) in _STATED else "" for cell, kind in pairs]
    if "dc_basis" in headers and {"uc", "d10_basis"} <= by_header.keys():
        pairs = zip(by_header["uc"].cells, by_header["d10_basis"].cells, strict=True)
        by_header["uc"].cells = [cell if kind in ("", "derived") else "" for cell, kind in pairs]
    derived = {name for mark, names in _DERIVED.items() if mark in headers for name in names}
    for column in columns:
        is_ours = column.heading is not None and column.heading.is_exact
        if not column.is_mapped and (column.header in derived or (is_view and not is_ours)):
            column.heading, column.is_mapped = None, True


def _seating_from_middle(by_header: dict[str, Column]) -> None:
    """``spt_profile`` gives the middle of the main drive, which holds the seating distance."""
    middle = by_header["depth_m"]
    seatings = []
    drives = list(by_header["penetration_mm"].cells) if "penetration_mm" in by_header else []
    for row, cells in enumerate(zip(by_header["top_m"].cells, middle.cells, strict=True)):
        top, depth, drive = (
            parse_number(as_text(cell)).value for cell in (*cells, drives[row] if drives else "")
        )
        half = 150 if drive is None else drive / 2
        seating = None if top is None or depth is None else round((depth - top) * 1000 - half, 3)
        seatings.append(seating or "")
    middle.heading, middle.cells = Heading("seating_mm", ("mm",), is_exact=True), seatings
