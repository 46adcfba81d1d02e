"""Storing a table: its columns tell what it holds, and one row may hold several things."""

from geodb.formats.tables import bench, korea, laboratory, logs, subgrade
from geodb.formats.tables.directions import settle_directions
from geodb.formats.tables.drives import add_drives
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.holes import Holes
from geodb.formats.tables.meanings import settle_depths, settle_levels, settle_soil
from geodb.formats.tables.samples import Samples
from geodb.formats.tables.scales import settle_scales


def store(frame: Frame, holes: Holes, samples: Samples) -> None:
    """Add a table's rows to its batch. `TableError` is raised before anything is added."""
    korea.settle_values(frame)
    settle_scales(frame)
    add_drives(frame)
    names = holes.names(frame)
    settle_directions(frame, names)
    settle_depths(frame, names)
    settle_soil(frame)
    settle_levels(frame, names)
    holes.add(frame, names)
    logs.add_strata(frame)
    logs.add_spts(frame)
    logs.add_water(frame)
    owners = samples.owners(frame)
    bench.reduce_readings(owners)
    laboratory.add_gradings(owners)
    subgrade.add_tests(owners)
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
