"""The title block of a log sheet, and its small print."""

from collections.abc import Iterable

from geodb.analysis.log import BoreholeLog
from geodb.catalog import Row
from geodb.render.log.panels import Panel
from geodb.render.palette import ACCENT, INK, MUTED
from geodb.render.scenario import pl_figure, pl_range, shaking
from geodb.render.sheet import SHADE, Sheet, line_height
from geodb.render.typeset import wrap
from geodb.text import fixed, known_date, listing, phrase, position, tr, tr_stored

HEIGHT = 34.5
_ROW = HEIGHT / 3
_STAGES = {
    "start": phrase("at the start of work"),
    "during": phrase("during the work"),
    "end": phrase("at the end of work"),
    "after": phrase("after the work"),
    "strike": phrase("water strike"),
    "rise": phrase("rise after a strike"),
}
#: A width, a caption and lines of text.
Cell = tuple[float, str, list[str]]


def draw_header(sheet: Sheet, log: BoreholeLog, left: float, top: float, page: list[str]) -> None:
    """Draw the block across the sheet. ``page`` is the sheet's number and its scale."""
    hole = log.hole
    rows = (
        (
            (56, phrase("Borehole"), [hole["borehole"]]),
            (
                110,
                phrase("Project"),
                [" – ".join(dict.fromkeys(_present(hole, "project", "title")))],
            ),
            (28, phrase("Sheet"), page),
        ),
        (
            (56, phrase("Position"), _position(hole)),
            (32, phrase("Elevation"), [_metres(hole["elevation_m"])]),
            (46, phrase("Depth drilled"), _depth(hole)),
            (60, phrase("Field work"), _field_work(hole)),
        ),
        (
            (56, phrase("Design water level"), _water(log)),
            (56, phrase("Liquefaction scenario"), _scenario(log.assessment)),
            (82, phrase("Liquefaction potential P_L"), _potential(log.assessment)),
        ),
    )
    draw_cells(sheet, rows, left, top)


def draw_cells(sheet: Sheet, rows: Iterable[Iterable[Cell]], left: float, top: float) -> None:
    """Draw the three rows of a title block."""
    for number, cells in enumerate(rows):
        x, y = left, top + number * _ROW
        for width, caption, lines in cells:
            sheet.box(x, y, width, _ROW, **({} if number else {"fc": SHADE}))
            sheet.text(x + 1.5, y + 2.1, tr(caption), 5.5, colour=MUTED, symbols=True)
            _fill_cell(sheet, (x + 1.5, y + 3.4, width - 3), lines, caption)
            x += width


def notes(log: BoreholeLog, empty: list[Panel]) -> list[str]:
    """What a reader must know before relying on the sheet."""
    said = [] if log.strata else [tr("No strata are logged.")]
    if any(sample["dc_mm"] for sample in log.samples):
        said.append(
            tr(
                "d_c, k and φ′ are estimated from the grading after Fukuda (1998): k to one or two "
                "orders of magnitude, φ′ to about 7°. The screen looks at grain size alone."
            )
        )
        if any(row["is_k_out_of_range"] or row["is_phi_out_of_range"] for row in log.samples):
            said.append(tr("Some samples lie outside the range of these formulas."))
    if log.estimates:
        said.append(tr("Values in blue bands are estimated from soil names or fines, not tested."))
    if empty:
        said.append(tr("No data for: {}.", listing(*(panel.title for panel in empty))))
    if unplaced := sum(sample["depth_m"] is None for sample in log.samples):
        said.append(tr("Samples without a depth, not shown: {}.", unplaced))
    if any(row["is_stale"] for row in (*log.samples, *log.oedometers)):
        said.append(tr("A test curve was edited after it was fitted: run geodb refresh."))
    source = listing(*_present(log.hole, "file", "credit"))
    return [" ".join(said), tr("Source: {}", source) if source else ""]


def _fill_cell(
    sheet: Sheet, place: tuple[float, float, float], lines: list[str], caption: str
) -> None:
    """Write a cell in the largest type in which it fits."""
    x, top, width = place
    is_title, room = caption == "Borehole", _ROW - 3.7
    for size in (14, 11, 8.5, 7, 5.8) if is_title else (7.2, 6.5, 5.8):
        wrapped = [part for line in lines for part in wrap(line, size, width, bold=is_title)]
        if len(wrapped) * line_height(size) <= room:
            break
    else:
        wrapped = wrap("; ".join(filter(None, lines)), size, width, bold=is_title, most_lines=3)
    is_ours = caption.startswith("Liquefaction")
    colour = ACCENT if is_title else INK
    sheet.lines(x, top, wrapped, size, bold=is_title, colour=colour, symbols=is_ours)


def _present(row: Row, *columns: str) -> list[str]:
    return [str(row[column]) for column in columns if row[column]]


def _metres(value: float | None) -> str:
    return tr("not given") if value is None else f"{fixed(value)} m"


def _position(hole: Row) -> list[str]:
    lines = [tr("not given")]
    if hole["lon"] is not None:
        lines = [f"{position(hole['lon'], hole['lat'])} (WGS 84)"]
    x, y = hole["original_x"], hole["original_y"]
    if hole["is_approximate"]:
        lines.append(tr("nominal, not surveyed"))
    elif x is not None and y is not None and max(abs(x), abs(y)) > 360:
        crs = f" ({hole['original_crs']})" if hole["original_crs"] else ""
        lines.append(f"E {fixed(x, 1)} N {fixed(y, 1)}{crs}")
    return lines


def _depth(hole: Row) -> list[str]:
    lines = [_metres(hole["depth_m"])]
    if hole["depth_basis"] == "derived":
        lines[0] += tr(" (deepest record)")
    if hole["inclination_deg"]:
        lines.append(tr("{:g}° from vertical; depths along the hole", hole["inclination_deg"]))
    return lines


def _day(row: Row, column: str) -> str | None:
    return row[column] and known_date(row[column], row.get(f"{column}_precision"))


def _field_work(hole: Row) -> list[str]:
    dates = " – ".join(
        dict.fromkeys(filter(None, (_day(hole, "start_date"), _day(hole, "end_date"))))
    )
    return [dates, *_present(hole, "hole_type")] if dates or hole["hole_type"] else ["–"]


def _water(log: BoreholeLog) -> list[str]:
    reading = log.design_reading
    if reading is None:
        return [tr("dry hole" if log.hole["is_dry"] else "no reading")]
    depth = reading["depth_m"]
    level = tr("{:.2f} m above the ground" if depth < 0 else "{:.2f} m deep", abs(depth))
    depths = [row["depth_m"] for row in log.water if row["depth_m"] is not None]
    if len(depths) == 1:
        basis = tr("the only reading")
    elif depth == min(depths):
        basis = tr("shallowest of {} readings", len(depths))
    else:
        basis = tr("one of {} readings; shallower ones are set aside", len(depths))
    stage = tr(_STAGES.get(reading["stage"], ""))
    kind = reading["kind"] not in (None, "groundwater") and tr_stored(reading["kind"])
    return [listing(level, _day(reading, "measured_on")), listing(kind, stage, basis)]


def _scenario(result: Row | None) -> list[str]:
    if result is None:
        return ["–"]
    quake = shaking(result | {"ground_class": None})
    if result["zone"] and result["ground_class"]:
        is_assumed = result["ground_class_basis"] == "assumed"
        ground = phrase("ground class {} assumed") if is_assumed else phrase("ground class {}")
        quake = listing(quake, tr(ground, result["ground_class"]))
    return [result["scenario"], quake]


def _potential(result: Row | None) -> list[str]:
    if result is None:
        return ["–"]
    status = tr(result["status"])
    if result["reason"]:
        status = tr("{}: {}", status, tr_stored(result["reason"]))
    has_range = result["has_estimate"] and result["pl_high"] > result["pl_low"]
    if result["pl"] is None:
        if not result["has_estimate"]:
            return [status]
        estimate = pl_figure(result["estimated_pl"])
        return [status, tr("estimated {}, 80% range {}", estimate, pl_range(result))]
    value = f"{pl_figure(result['pl'])} ({tr(result['pl_class'])})"
    share, safe = result["assumed_share_pct"], result["assumed_safe_thickness_m"]
    gravel = result["unsampled_gravel_share_pct"]
    first = listing(
        tr("at least {}", value) if result["reason"] else value,
        share and tr("{:.0f}% of it from assumed soil values", share),
        gravel and tr("{:.0f}% from unsampled gravel", gravel),
    )
    second = listing(
        has_range and tr("80% range {}", pl_range(result)),
        result["reason"] and status,
        safe and tr("{:.1f} m safe on assumed soil values", safe),
    )
    return [first, second]
