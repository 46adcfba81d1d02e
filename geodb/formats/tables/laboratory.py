"""Tests on samples or in the field. Most are read as their declared form says."""

from itertools import pairwise

from geodb.catalog import SPECIMEN, TABLES, Form, Row, Table, laboratory, site, strength
from geodb.formats.batch import Hole, Sample
from geodb.formats.strength import EFFECTIVE, kind_of
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.samples import Owners
from geodb.formats.tables.vocabulary import INDEX_VALUES, inputs

_SPECIMEN = {"specimen": "specimen", "specimen_depth_m": "depth_m"}
_INDEX = {name: stored for name, stored in inputs(SPECIMEN).items() if name in INDEX_VALUES}

STRENGTH_TABLES = ("strength_specimen", "strength_test", "total_strength_test")
_RESULTS = ("cc", "pc_kpa", "cv_m2_s")

#: These are the test's own, unless the table is a list of other index values too.
_STATE = ("water_content_pct", "dry_density_g_cm3")
#: These tables have readers of their own.
_READ_ELSEWHERE = ("oedometer_test", "permeability_test", *STRENGTH_TABLES)


def add_gradings(owners: Owners) -> None:
    """Add curves that have a row for each point, or a column for each sieve."""
    frame = owners.frame
    if frame.has("size_mm") and frame.has("passing_pct"):
        axes = {"size_mm": "size_mm", "passing_pct": "passing_pct"}
        # A size of 0 is the pan.
        rows = [row for row in frame.filled(*axes) if frame.values["size_mm"][row] != 0]
        flags = frame.take("is_hydrometer")
        if any(flags):
            axes["is_hydrometer"] = "is_hydrometer"
            frame.values["is_hydrometer"] = [bool(flag) for flag in flags]
        for group in owners.groups(rows):
            _add_grading(owners, group, owners.curve(axes, group))
    for row in range(len(frame) if frame.sieves else 0):
        points = [(size, values[row]) for size, values in frame.sieves if values[row] is not None]
        if points:
            sizes, passing = map(list, zip(*points, strict=True))
            _add_grading(owners, [row], {"size_mm": sizes, "passing_pct": passing})


def _add_grading(owners: Owners, rows: list[int], curve: Row) -> None:
    if curve:
        frame, values = owners.frame, owners.constants(_SPECIMEN, rows)
        place = frame.locations[rows[0]]
        frame.batch.add("grading", owners.sample(rows[0]), place, **values, **curve)


def add_oedometer_tests(owners: Owners) -> None:
    """Add tests that have a row for each step, and those that only state their results."""
    frame = owners.frame
    fields = inputs(laboratory.OEDOMETER_TEST) | _SPECIMEN
    del fields["depth_m"]
    stepped = frame.filled("pressure_kpa") if frame.has("void_ratio") else []
    groups = owners.groups(stepped)
    if not frame.has("step") and len(groups) == len(stepped):
        groups, stepped = [], []  # One stress beside each sample is not a test.
    step_fields, numbers = inputs(laboratory.OEDOMETER_STEP), frame.peek("step")
    for group in groups:
        for rows in _split_at_restarts(group, numbers):
            steps = [
                values | {"location": frame.locations[row]}
                for row, values in zip(rows, frame.records(step_fields, rows), strict=True)
            ]
            if not all("step" in step for step in steps):
                steps = [step | {"step": number} for number, step in enumerate(steps, 1)]
            own = {name: stored for name, stored in fields.items() if name not in step_fields}
            values = owners.constants(own, rows) | {"steps": steps}
            if steps[0].get("pressure_kpa") == 0 and "void_ratio" in steps[0]:
                values.setdefault("initial_void_ratio", steps[0]["void_ratio"])
            place = frame.locations[rows[0]]
            frame.batch.add("oedometer_test", owners.sample(rows[0]), place, **values)
    for name in ("void_ratio", "k_m_s"):
        owners.claimed[name].update(stepped)
    stated = sorted(set(frame.filled(*_RESULTS)) - set(stepped))
    _add_distinct(owners, "oedometer_test", fields, stated)
    if frame.has("initial_void_ratio") and not stepped and not frame.has("void_ratio"):
        frame.values["void_ratio"] = frame.take("initial_void_ratio")


def _split_at_restarts(rows: list[int], numbers: list[float | None]) -> list[list[int]]:
    """A step number that comes again begins another test."""
    starts = [0]
    seen: set[float | None] = set()
    for index, row in enumerate(rows):
        if numbers[row] in seen:
            starts.append(index)
            seen.clear()
        if numbers[row] is not None:
            seen.add(numbers[row])
    return [rows[start:end] for start, end in pairwise([*starts, len(rows)])]


def add_single_tests(owners: Owners) -> None:
    """Add the permeability and strength tests, which take a row each."""
    frame = owners.frame
    rows = [row for row in frame.filled("k_m_s") if row not in owners.claimed["k_m_s"]]
    fields = inputs(site.PERMEABILITY_TEST)
    if frame.has("sample_top_m"):
        fields = {name: stored for name, stored in fields.items() if not name.endswith("_m")}
    _add_distinct(owners, "permeability_test", fields, rows)
    _add_strengths(owners)


def _complete_intervals(frame: Frame) -> None:
    """Velocities may go by the table's layers, or by their bases alone, from the surface down."""
    if not frame.has("vs_m_s", "vp_m_s") or frame.has("top_m"):
        return
    bases = frame.values["base_m"] = frame.take("base_m", "stratum_base_m")
    frame.values["top_m"] = list(frame.peek("stratum_top_m"))
    last: dict[Hole, float] = {}
    for row, (hole, base) in enumerate(zip(frame.holes, bases, strict=True)):
        if base is not None:
            frame.fill("top_m", row, last.get(hole, 0.0))
            last[hole] = base


def _add_strengths(owners: Owners) -> None:
    """An envelope counts once, though it is repeated beside each of its specimens."""
    frame, seen = owners.frame, set()
    for table in map(TABLES.__getitem__, STRENGTH_TABLES):
        assert table.form
        fields = {n: stored for n, stored in inputs(table).items() if n not in INDEX_VALUES}
        del fields["depth_m"]
        rows = frame.filled(*table.form.results)
        if table is strength.STRENGTH_TEST:
            rows = frame.filled("phi_deg", *["cohesion_kpa"] * bool(rows or frame.has("method")))
        records = frame.records(fields | _SPECIMEN, rows) if rows else ()
        for row, values in zip(rows, records, strict=True):
            sample, name = owners.sample(row), table.name
            values.setdefault("test_kind", kind_of(values.get("method")))
            if "qu_kpa" in values and values["test_kind"] != strength.ROCK:
                if values["test_kind"] not in (None, strength.UNCONFINED):
                    values.pop("method", None)  # It is that of the row's other test.
                values["test_kind"] = strength.UNCONFINED
            if table is strength.STRENGTH_TEST and _is_total(owners, row, values):
                name = "total_strength_test"
                values |= {f"total_{n}": values.pop(n, None) for n in ("phi_deg", "cohesion_kpa")}
            result = (name, sample, *values.items())
            if result not in seen or (table is strength.STRENGTH_SPECIMEN and not owners.is_long):
                seen.add(result)
                frame.batch.add(name, sample, frame.locations[row], **values)


def _is_total(owners: Owners, row: int, values: Row) -> bool:
    """Whether a c and φ that their header does not call effective come from an undrained test."""
    frame, kind = owners.frame, values["test_kind"]
    header = frame.headers.get("phi_deg") or frame.headers.get("cohesion_kpa", "")
    is_named = EFFECTIVE.search(header) or frame.has("total_phi_deg", "total_cohesion_kpa")
    is_undrained = kind in (strength.UU, strength.UNCONFINED) or (
        kind == strength.CU and not is_named
    )
    if values.get("phi_deg") == 0 or is_undrained:
        message = (
            "This c and φ are undrained, and are kept as total stress. Head effective ones φ′."
        )
        frame.report(row, "info", "undrained_strength", message)
        return True
    return False


def _add_distinct(owners: Owners, table: str, fields: dict[str, str], rows: list[int]) -> None:
    """A result that is repeated beside each point of a curve counts once."""
    if not rows:
        return
    frame, seen = owners.frame, set()
    for row, values in zip(rows, frame.records(fields, rows), strict=True):
        owner = _owner_of(owners, row) if table == "permeability_test" else owners.sample(row)
        result = (owner, *values.items())
        if not (owners.is_long and result in seen):
            seen.add(result)
            frame.batch.add(table, owner, frame.locations[row], **values)


def _owner_of(owners: Owners, row: int) -> Hole | Sample:
    """A test that could be a field test is on a sample if its row names or describes one."""
    values = owners.frame.values
    is_field = values["is_field"][row] if "is_field" in values else None
    is_sampled = any(
        values[name][row] is not None and row not in owners.claimed[name]
        for name in values.keys() & {"sample", "sample_top_m", "size_mm", *INDEX_VALUES}
    )
    if is_field or (is_field is None and not is_sampled and not owners.frame.sieves):
        return owners.frame.holes[row]
    return owners.sample(row)


def add_specimens(owners: Owners) -> None:
    """Add the index values that no test has claimed, and the samples that are only listed."""
    frame = owners.frame
    for name in owners.claimed.keys() & _INDEX.keys() & frame.values.keys():
        claimed = owners.claimed[name]
        frame.values[name] = [None if r in claimed else v for r, v in enumerate(frame.peek(name))]
    for row in frame.filled("sample", "sample_top_m", "sample_type"):
        owners.sample(row)
    _add_distinct(owners, "specimen", _INDEX | _SPECIMEN, frame.filled(*_INDEX))


def add_declared_tests(owners: Owners) -> None:
    """Add every such test that the table holds."""
    _complete_intervals(owners.frame)
    for table in TABLES.values():
        if table.form and table.name not in _READ_ELSEWHERE:
            _add_declared(owners, table, table.form)


def _add_declared(owners: Owners, table: Table, test: Form) -> None:
    frame = owners.frame
    has_curves = test.axes and all(map(frame.has, test.axes))
    if table.name == "plate_load_test" and frame.has("void_ratio") and not frame.has(*test.by):
        return  # The settlements are an oedometer's.
    points = frame.filled(list(test.axes)[-1]) if has_curves else []
    stated = sorted(set(frame.filled(*test.results)) - set(points))
    if not points and not stated:
        return
    fields = {n: s for n, s in inputs(table).items() if table.by_name[s].kind != "numbers"}
    if table.owner == "sample" and "depth_m" in fields:
        fields["specimen_depth_m"] = fields.pop("depth_m")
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
            owner = (
                _owner_of(owners, rows[0]) if table.owner == "either" else owners.sample(rows[0])
            )
        frame.batch.add(table.name, owner, frame.locations[rows[0]], **values)
