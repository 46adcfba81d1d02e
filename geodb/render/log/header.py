"""The title block of a log sheet, and its small print."""

from geodb.analysis.log import BoreholeLog
from geodb.catalog import Row
from geodb.render.log.panels import Panel
from geodb.render.palette import ACCENT, INK, MUTED
from geodb.render.sheet import SHADE, Sheet, line_height
from geodb.render.sheet_words import Words, pl_figure, position, signed
from geodb.render.typeset import wrap

HEIGHT = 34.5
_ROW = HEIGHT / 3
_STAGES = {
    "start": "at the start of work",
    "during": "during the work",
    "end": "at the end of work",
    "after": "after the work",
    "strike": "water strike",
    "rise": "rise after a strike",
}


def draw_header(
    sheet: Sheet, log: BoreholeLog, left: float, top: float, page: list[str], words: Words
) -> None:
    """Draw the block across the sheet. ``page`` is the sheet's number and its scale."""
    hole = log.hole
    rows = (
        (
            (56, "Borehole", [hole["borehole"]]),
            (110, "Project", [" – ".join(dict.fromkeys(_present(hole, "project", "title")))]),
            (28, "Sheet", page),
        ),
        (
            (56, "Position", _position(hole, words)),
            (32, "Elevation", [_metres(hole["elevation_m"], words)]),
            (46, "Depth drilled", _depth(hole, words)),
            (60, "Field work", _field_work(hole, words)),
        ),
        (
            (56, "Design water level", _water(log, words)),
            (56, "Liquefaction scenario", _scenario(log.assessment, words)),
            (82, "Liquefaction potential P_L", _potential(log.assessment, words)),
        ),
    )
    for number, cells in enumerate(rows):
        x, y = left, top + number * _ROW
        for width, caption, lines in cells:
            sheet.box(x, y, width, _ROW, **({} if number else {"fc": SHADE}))
            sheet.text(x + 1.5, y + 2.1, words(caption), 5.5, colour=MUTED, symbols=True)
            _fill_cell(sheet, (x + 1.5, y + 3.4, width - 3), lines, caption)
            x += width


def notes(log: BoreholeLog, empty: list[Panel], words: Words) -> list[str]:
    """What a reader must know before relying on the sheet."""
    said = [] if log.strata else [words("No strata are logged.")]
    if any(sample["dc_mm"] for sample in log.samples):
        said.append(
            words(
                "d_c, k and φ′ are estimated from the grading after Fukuda (1998): k to one order "
                "of magnitude, φ′ to 5°. The screen looks at grain size alone."
            )
        )
        if any(row["is_k_out_of_range"] or row["is_phi_out_of_range"] for row in log.samples):
            said.append(words("Some samples lie outside the range of these formulas."))
    if empty:
        said.append(words("No data for: {}.", words.listing(*(panel.title for panel in empty))))
    if unplaced := sum(sample["depth_m"] is None for sample in log.samples):
        said.append(words("Samples without a depth, not shown: {}.", unplaced))
    if any(row["is_stale"] for row in (*log.samples, *log.oedometers)):
        said.append(words("A test curve was edited after it was fitted: run geodb refresh."))
    source = words.listing(*_present(log.hole, "file", "credit"))
    return [" ".join(said), words("Source: {}", source) if source else ""]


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


def _metres(value: float | None, words: Words) -> str:
    return words("not given") if value is None else f"{signed(value)} m"


def _position(hole: Row, words: Words) -> list[str]:
    lines = [words("not given")]
    if hole["lon"] is not None:
        lines = [f"{position(hole['lon'], hole['lat'])} (WGS 84)"]
    x, y = hole["original_x"], hole["original_y"]
    if hole["is_approximate"]:
        lines.append(words("nominal, not surveyed"))
    elif x is not None and y is not None and max(abs(x), abs(y)) > 360:
        crs = f" ({hole['original_crs']})" if hole["original_crs"] else ""
        lines.append(f"E {signed(x, 1)} N {signed(y, 1)}{crs}")
    return lines


def _depth(hole: Row, words: Words) -> list[str]:
    lines = [_metres(hole["depth_m"], words)]
    if hole["depth_basis"] == "derived":
        lines[0] += words(" (deepest record)")
    if hole["inclination_deg"]:
        lines.append(words("{:g}° from vertical; depths along the hole", hole["inclination_deg"]))
    return lines


def _field_work(hole: Row, words: Words) -> list[str]:
    dates = " – ".join(dict.fromkeys(_present(hole, "start_date", "end_date")))
    return [dates, *_present(hole, "hole_type")] if dates or hole["hole_type"] else ["–"]


def _water(log: BoreholeLog, words: Words) -> list[str]:
    reading = log.design_reading
    if reading is None:
        return [words("dry hole" if log.hole["is_dry"] else "no reading")]
    depth = reading["depth_m"]
    level = words("{:.2f} m above the ground" if depth < 0 else "{:.2f} m deep", abs(depth))
    depths = [row["depth_m"] for row in log.water if row["depth_m"] is not None]
    if len(depths) == 1:
        basis = words("the only reading")
    elif depth == min(depths):
        basis = words("shallowest of {} readings", len(depths))
    else:
        basis = words("one of {} readings; those during the work are set aside", len(depths))
    stage = words(_STAGES.get(reading["stage"], ""))
    return [words.listing(level, reading["measured_on"]), words.listing(stage, basis)]


def _scenario(result: Row | None, words: Words) -> list[str]:
    if result is None:
        return ["–"]
    shaking = words.shaking(result | {"ground_class": None})
    if result["zone"] and result["ground_class"]:
        is_assumed = result["ground_class_basis"] == "assumed"
        ground = "ground class {} assumed" if is_assumed else "ground class {}"
        shaking = words.listing(shaking, words(ground, result["ground_class"]))
    return [result["scenario"], shaking]


def _potential(result: Row | None, words: Words) -> list[str]:
    if result is None:
        return ["–"]
    status = words(result["status"])
    if result["reason"]:
        status = words("{}: {}", status, words(result["reason"]))
    if result["pl"] is None:
        return [status]
    value = f"{pl_figure(result['pl'])} ({words(result['pl_class'])})"
    share, safe = result["assumed_share_pct"], result["assumed_safe_thickness_m"]
    first = words.listing(
        words("at least {}", value) if result["reason"] else value,
        share and words("{:.0f}% of it from assumed soil values", share),
    )
    second = words.listing(
        result["reason"] and status,
        safe and words("{:.1f} m safe on assumed soil values", safe),
    )
    return [first, second]
