"""Tables as input: CSV files, workbooks and GIS layers. The columns tell what a table holds.

1. A file becomes sheets: `delimited` with `packed`, `workbook` with `cell_formats`, or `gis`.
2. A sheet becomes blocks of header and data: `layouts`, `blocks`, `titles`, `data_rows`.
3. A block becomes named columns: `headings` with `vocabulary`, `columns`, `column_units`.
4. Those become a `frame` of values: `values`, `increments`, `context`.
5. Its rows find their owners: `sites`, `holes` with `positions`, `samples`.
6. They are stored: `logs`, `spts`, `laboratory` with `raw_readings`.

`ags_sheets`, `korea` and `own_exports` know one kind of file each, and `projects` joins files.
"""

from pathlib import PurePath

from geodb.errors import RefusedError
from geodb.formats.batch import Batch
from geodb.formats.options import ReadOptions
from geodb.formats.sources import Content
from geodb.formats.tables import (
    ags_sheets,
    column_units,
    context,
    gis,
    increments,
    korea,
    laboratory,
    logs,
    raw_readings,
    sites,
    spts,
)
from geodb.formats.tables.blocks import TITLE_ROWS, find_blocks
from geodb.formats.tables.columns import (
    adopt_names,
    apply_companions,
    choose_columns,
    read_columns,
    report_unread,
)
from geodb.formats.tables.delimited import decode_table, read_delimited
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.headings import Headers, check_settings
from geodb.formats.tables.holes import Holes
from geodb.formats.tables.layouts import as_lists
from geodb.formats.tables.own_exports import keep_stated
from geodb.formats.tables.positions import settle_directions
from geodb.formats.tables.samples import Samples
from geodb.formats.tables.sheet import Block, Sheet, TableError, as_text
from geodb.formats.tables.values import read_cells
from geodb.formats.tables.workbook import is_workbook, read_workbook


def read(name: str, data: Content, options: ReadOptions) -> Batch:
    """Read a delimited text, a workbook or a GIS file, or raise `RefusedError`.

    >>> batch = read("spt.csv", "孔番;深度 (m);N値\\nB-1;1,15;50/12".encode(), ReadOptions())
    >>> batch.records["spt"][0].values["penetration_mm"]
    120.0
    """
    check_settings(options)
    headers = Headers(options.columns)
    if isinstance(data, bytes) and gis.is_gis(name, data):
        batch = Batch("GIS file")
        if not (sheets := gis.read_layers(name, data, headers, options, batch)):
            return Batch("GIS file without points", is_read=False)
    elif isinstance(data, bytes) and is_workbook(data):
        batch = Batch("workbook")
        sheets = read_workbook(data, batch)
    else:
        batch = Batch("table")
        sheets = [read_delimited(decode_table(data, options.encoding, batch), headers.score, batch)]
    if ags_sheets.is_ags(sheets) and not options.columns:
        return ags_sheets.read_ags(name, sheets, options, batch)
    frames, faults = _frames(PurePath(name).stem, sheets, headers, options, batch)
    del sheets  # Their cells would double the memory while the rows are made.
    for frame in frames:
        context.settle_names(frame)
    sites.part_sites(frames)
    holes, samples = Holes(batch, options.crs), Samples(batch)
    # Tables that say most of a hole go first, so that a bare name finds it.
    for frame in sorted(frames, key=lambda f: (not f.has("project"), not f.has_position)):
        try:
            _store(frame, holes, samples)
        except TableError as error:
            faults.append((frame.place, error))
    raw_readings.join_curves(batch)
    column_units.doubt_metres(frames, batch)
    if faults and not batch.holes:
        raise RefusedError("{}: {}".format(*faults[0]))
    for place, fault in faults:
        batch.finding("error", "table_refused", place, f"This table is left out: {fault}")
    return batch


def is_delimited(name: str, head: bytes) -> bool:
    """Whether a table's file begins as a text does, and so can be read in pieces."""
    return not gis.is_gis(name, head) and not is_workbook(head)


def _frames(
    stem: str, sheets: list[Sheet], headers: Headers, options: ReadOptions, batch: Batch
) -> tuple[list[Frame], list[tuple[str, TableError]]]:
    """The values of each table, and the place and fault of each that cannot be read."""
    sheets = [part for sheet in sheets for part in as_lists(sheet, headers, stem)]
    blocks = _blocks(sheets, headers, batch)
    is_in_feet = column_units.states_feet(sheets, blocks)
    is_imperial = is_in_feet or column_units.has_imperial_headers(blocks)
    faults: list[tuple[str, TableError]] = []
    frames = []
    for block in blocks:
        locations = block.sheet.locations(block.body)
        frame = Frame(batch, stem, block.sheet.name, block.place, locations)
        frame.is_in_feet, frame.is_imperial = is_in_feet, is_imperial
        try:
            _fill(frame, block, headers, options)
            frames.append(frame)
        except TableError as error:
            faults.append((block.place, error))
    return frames, faults


def _blocks(sheets: list[Sheet], headers: Headers, batch: Batch) -> list[Block]:
    """The tables that have rows. A workbook may be a blank form, but a text must have data."""
    blocks: list[Block] = []
    for sheet in sheets:
        found = list(find_blocks(sheet, headers, batch))
        if not found and any(
            spts.is_cone_test(map(as_text, row)) for row in sheet.rows[:TITLE_ROWS]
        ):
            if len(sheets) == 1:
                raise RefusedError(spts.CONE_TEST)
            batch.not_stored[f"CPT sheet {sheet.name}"] += sum(map(any, sheet.rows))
            message = f"This table is left out: {spts.CONE_TEST}"
            batch.finding("warning", "table_refused", f"sheet {sheet.name}", message)
        elif not found:
            batch.not_stored[f"sheet {sheet.name}"] += sum(map(any, sheet.rows))
            message = "No row of the sheet has column names that geodb knows, so it is not read."
            batch.finding("info", "unknown_sheet", f"sheet {sheet.name}", message)
        blocks += found
    if not blocks:
        first = next((row for sheet in sheets for row in sheet.rows if any(row)), [])
        begins = ", ".join(as_text(cell)[:30] for cell in first[:6])
        raise RefusedError(
            f"no row has column names that geodb knows (it begins {begins!r}). Add a header such "
            "as borehole, top_m, n_value (see geodb template), or map the names in a job file."
        )
    filled = [block for block in blocks if block.body]
    if not filled and not sheets[0].name:
        reason = next((f"{f.location}: {f.message}" for f in batch.findings), "Export it again.")
        raise RefusedError(f"it has a header and no usable rows. {reason}")
    return filled


def _fill(frame: Frame, block: Block, headers: Headers, options: ReadOptions) -> None:
    columns = read_columns(block, headers, options)
    korea.name_layers(columns)
    apply_companions(columns)
    frame.is_imperial = frame.is_imperial or any(map(column_units.is_column_in_feet, columns))
    lines = [" ".join(as_text(c) for c in row if c != "") for row in (*block.notes, *block.title)]
    column_units.apply_stated_units(columns, lines, frame)
    spts.mark_other_tests(columns, lines[len(block.notes) :], frame)
    increments.take_increments(columns, frame)
    columns = [column for column in columns if column.is_filled]
    keep_stated(columns, set(map(as_text, block.sheet.rows[block.main])), frame.batch)
    adopt_names(columns, frame)
    sites.note_sites(block, columns, frame)
    chosen = column_units.settle_units(choose_columns(columns, frame), options, frame)
    frame.unread = report_unread(columns, chosen, frame.batch, block.place)
    read_cells(chosen, frame, options.decimal)


def _store(frame: Frame, holes: Holes, samples: Samples) -> None:
    """Add a table's rows to its batch. `TableError` is raised before anything is added."""
    korea.settle_values(frame)
    context.settle_scales(frame)
    increments.add_drives(frame)
    names = holes.names(frame)
    settle_directions(frame, names)
    context.settle_depths(frame, names)
    context.settle_soil(frame)
    context.settle_levels(frame, names)
    holes.add(frame, names)
    logs.add_strata(frame)
    spts.add_spts(frame)
    logs.add_water(frame)
    owners = samples.owners(frame)
    raw_readings.reduce_readings(owners)
    laboratory.add_gradings(owners)
    laboratory.add_declared_tests(owners)
    laboratory.add_oedometer_tests(owners)
    laboratory.add_single_tests(owners)
    laboratory.add_specimens(owners)
    _report_unused(frame)


def _report_unused(frame: Frame) -> None:
    for name, header in frame.headers.items():
        if name in frame.values and name not in frame.used:
            frame.batch.not_stored[f"column {header}"] += len(frame.filled(name))
            message = (
                f"The column {header!r} is not stored, as the table has nothing that it belongs "
                "to. The sheets of geodb template show which columns go together."
            )
            frame.note("info", "unused_column", message)
