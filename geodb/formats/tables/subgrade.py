"""The tests that are read as their declared form says, with no code of their own."""

from geodb.catalog import TABLES, Form, Table
from geodb.formats.batch import Hole, Sample
from geodb.formats.tables.laboratory import STRENGTH_TABLES, owner_of
from geodb.formats.tables.samples import Owners
from geodb.formats.tables.vocabulary import INDEX_VALUES, inputs

#: These are the test's own, unless the table is a list of other index values too.
_STATE = ("water_content_pct", "dry_density_g_cm3")
#: These tables have readers of their own.
_READ_ELSEWHERE = ("oedometer_test", "permeability_test", *STRENGTH_TABLES)


def add_tests(owners: Owners) -> None:
    """Add every such test that the table holds."""
    for table in TABLES.values():
        if table.form and table.name not in _READ_ELSEWHERE:
            _add(owners, table, table.form)


def _add(owners: Owners, table: Table, test: Form) -> None:
    frame = owners.frame
    has_curves = test.axes and all(map(frame.has, test.axes))
    if table.name == "plate_load_test" and frame.has("void_ratio") and not frame.has(*test.by):
        return  # The settlements are an oedometer's.
    points = frame.filled(list(test.axes)[-1]) if has_curves else []
    stated = sorted(set(frame.filled(*test.results)) - set(points))
    if not points and not stated:
        return
    fields = {n: s for n, s in inputs(table).items() if table.by_name[s].kind != "numbers"}
    if table.owner == "sample" and fields.pop("depth_m", None):
        fields["specimen_depth_m"] = "depth_m"
    if frame.has(*(INDEX_VALUES - set(_STATE))):
        fields = {name: stored for name, stored in fields.items() if name not in _STATE}
    if frame.has("test_water_content_pct") and table.owner == "either":
        fields.pop("water_content_pct", None)
        fields["test_water_content_pct"] = "water_content_pct"
    tests = [(rows, owners.curve(test.axes, rows)) for rows in owners.groups(points, *test.by)]
    # A sample's optimum is repeated beside each of its CBR specimens, as results are beside points.
    is_repeated = owners.is_long or table.name == "compaction_test"
    listed = owners.groups(stated, *test.results) if is_repeated else [[row] for row in stated]
    for rows, curve in tests + [(rows, {}) for rows in listed]:
        values = owners.constants(fields, rows) | curve
        for name in fields.keys() & _STATE:
            owners.claimed[name].update(rows)
        owner: Hole | Sample = frame.holes[rows[0]]
        if table.owner != "borehole":
            owner = owner_of(owners, rows[0]) if table.owner == "either" else owners.sample(rows[0])
        frame.batch.add(table.name, owner, frame.locations[rows[0]], **values)
