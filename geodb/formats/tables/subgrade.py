"""Tests on road subgrades: compaction, CBR, ball drop, plate load and suction."""

from dataclasses import dataclass, field

from geodb.catalog import TABLES
from geodb.formats.tables.laboratory import owner_of
from geodb.formats.tables.samples import Owners
from geodb.formats.tables.vocabulary import INDEX_VALUES, inputs

#: These are the test's own, unless the table is a list of other index values too.
_STATE = ("water_content_pct", "dry_density_g_cm3")


@dataclass(frozen=True)
class _Test:
    """A row has the test if it has one of ``results``, or is a point on ``axes``."""

    table: str
    results: tuple[str, ...] = ()
    #: Column names and stored names. The last is found in no other kind of table.
    axes: dict[str, str] = field(default_factory=dict)
    #: What tells the curves of one sample apart, besides the specimen.
    by: tuple[str, ...] = ()


_TESTS = (
    _Test(
        "compaction_test",
        ("optimum_water_content_pct", "max_dry_density_g_cm3"),
        {f"compaction_{name}": name for name in _STATE},
        ("method",),
    ),
    _Test("suction_test", axes={"water_content_pct": "water_content_pct", "pf": "pf"}),
    _Test(
        "cbr_test",
        ("cbr_pct", "base_cbr_pct", "modified_cbr_pct"),
        {"penetration_mm": "penetration_mm", "load_kn": "load_kn"},
        ("blows_per_layer", "is_soaked", "test_water_content_pct", "water_content_pct"),
    ),
    _Test("ball_drop_test", ("ball_drop_d_cm",)),
    _Test(
        "plate_load_test",
        ("k_mn_m3",),
        {"pressure_kpa": "pressure_kpa", "settlement_mm": "settlement_mm"},
        ("plate_diameter_cm",),
    ),
)


def add_tests(owners: Owners) -> None:
    """Add every subgrade test that the table holds."""
    for test in _TESTS:
        _add(owners, test)


def _add(owners: Owners, test: _Test) -> None:
    frame, table = owners.frame, TABLES[test.table]
    has_curves = test.axes and all(map(frame.has, test.axes))
    if test.table == "plate_load_test" and frame.has("void_ratio") and not frame.has(*test.by):
        return  # The settlements are an oedometer's.
    points = frame.filled(list(test.axes)[-1]) if has_curves else []
    stated = sorted(set(frame.filled(*test.results)) - set(points))
    if not points and not stated:
        return
    fields = {n: s for n, s in inputs(table).items() if table.by_name[s].kind != "numbers"}
    if frame.has(*(INDEX_VALUES - set(_STATE))):
        fields = {name: stored for name, stored in fields.items() if name not in _STATE}
    if frame.has("test_water_content_pct") and table.owner == "either":
        fields.pop("water_content_pct", None)
        fields["test_water_content_pct"] = "water_content_pct"
    tests = [(rows, owners.curve(test.axes, rows)) for rows in owners.groups(points, *test.by)]
    # A sample's optimum is repeated beside each of its CBR specimens, as results are beside points.
    is_repeated = owners.is_long or test.table == "compaction_test"
    listed = owners.groups(stated, *test.results) if is_repeated else [[row] for row in stated]
    for rows, curve in tests + [(rows, {}) for rows in listed]:
        values = owners.constants(fields, rows) | curve
        for name in fields.keys() & _STATE:
            owners.claimed[name].update(rows)
        owner = owner_of(owners, rows[0]) if table.owner == "either" else owners.sample(rows[0])
        frame.batch.add(test.table, owner, frame.locations[rows[0]], **values)
