"""Samples and their laboratory tests: index values, gradings, oedometer, permeability."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import compress, groupby, pairwise
from typing import Any

from geodb.catalog import SPECIMEN, Row
from geodb.formats.ags.dictionary import LAYOUTS, Heading, Layout
from geodb.formats.ags.document import Columns, Document, Specimen
from geodb.formats.batch import Hole, Sample
from geodb.formats.columnar import as_columns
from geodb.formats.fractions import settle_fines
from geodb.formats.numbers import parse_number
from geodb.formats.strength import is_remoulded

_NATURAL_STATE = Layout(
    SPECIMEN,
    (
        Heading("CONG_MCI", "water_content_pct", "%"),
        Heading("CONG_BDEN", "bulk_density_g_cm3", "Mg/m3"),
        Heading("CONG_DDEN", "dry_density_g_cm3", "Mg/m3"),
        Heading("CONG_PDEN", "particle_density_g_cm3", "Mg/m3"),
    ),
)
#: Not in the standard, but laboratories add them under these names.
_D_VALUES = Layout(
    SPECIMEN, tuple(Heading(f"GRAG_D{p}", f"d{p}_mm", "mm") for p in (10, 30, 50, 60))
)
#: The kind of reading that sets a flag, by the column it is found in.
_MARKS = {
    "particle_density_g_cm3": ("assumed", "is_particle_density_assumed"),
    **dict.fromkeys(
        ("liquid_limit_pct", "plastic_limit_pct", "reported_plasticity_index"),
        ("non_plastic", "is_non_plastic"),
    ),
}
_GRADING_AXES = ("size_mm", "passing_pct", "is_hydrometer")
_SEDIMENTATION = {"HY": True, "PP": True, "WS": False, "DS": False, "SV": False}


def read_samples(document: Document) -> None:
    """SAMP, before the tests that refer to it."""
    for group in document.groups("SAMP"):
        document.list_samples(group, group.rows(LAYOUTS["SAMP"]))


def read_index_tests(document: Document) -> None:
    """Make one specimen of the rows that share its key, unless they contradict each other."""
    specimens: dict[Specimen, list[tuple[str, Row]]] = {}
    for group in document.groups("GRAG", "LLPL", "LNMC", "LDEN", "LPDN", "CLSS"):
        rows = _index_rows(group, LAYOUTS[group.name])
        if group.name == "GRAG" and not document.is_own:
            _add_british_fractions(group, rows)
        group.skip("no stored value", 0 if group.name == "GRAG" else rows.count({}))
        for key, location, values in zip(
            document.specimens(group), group.locations, rows, strict=True
        ):
            if not values:
                continue
            found = specimens.setdefault(key, [])
            for _, known in found:
                if known.keys().isdisjoint(values) or known | values == values | known:
                    known |= values
                    break
            else:
                found.append((location, values))
    listed = ((key, *item) for key, found in specimens.items() for item in found)
    _add_specimens(document, "specimen", listed)


def _add_specimens(
    document: Document, table: str, items: Iterable[tuple[Specimen, str, Row]]
) -> None:
    samples, locations, rows = [], [], []
    for (sample, name, depth), location, values in items:
        if name is not None:
            values["specimen"] = name
        if depth is not None:
            values["depth_m"] = depth
        samples.append(sample)
        locations.append(location)
        rows.append(values)
    document.batch.extend(table, samples, locations, as_columns(rows))


def _index_rows(group: Columns, layout: Layout) -> list[Row]:
    """The values that are given, with the flags that NP and a leading # stand for."""
    rows = group.rows(layout)
    for heading in layout.headings:
        if heading.column not in _MARKS:
            continue
        (kind, flag), texts = _MARKS[heading.column], group.texts(heading.name)
        unusual = (text for text in set(texts) if not text.replace(".", "").isdecimal())
        if marked := {text for text in unusual if parse_number(text).kind == kind}:
            for values, text in zip(rows, texts, strict=True):
                if text in marked:
                    values[flag] = True
    return rows


def _add_british_fractions(group: Columns, rows: list[Row]) -> None:
    """They are cut at 63 mm and 63 µm, so only gravel without cobbles is also ours."""
    columns = (
        group.numbers(f"GRAG_{n}", "part_pct", "%") for n in ("VCRE", "GRAV", "SAND", "SILT")
    )
    for row, (values, sizes, cobbles, gravel, sand, silt) in enumerate(
        zip(rows, _index_rows(group, _D_VALUES), *columns, strict=True)
    ):
        values |= sizes
        parts = {"cobbles_pct": cobbles, "gravel_pct": gravel, "sand_pct": sand, "silt_pct": silt}
        parts |= {
            "clay_pct": values.get("finer_2um_pct"),
            "fines_pct": values.get("finer_63um_pct"),
        }
        if mended := settle_fines(parts):
            group.report(mended[0], "fines_written_twice", row, mended[1])
            values["finer_63um_pct"] = parts["fines_pct"]
            if parts["clay_pct"] is None:
                del values["finer_2um_pct"]
        if cobbles == 0 and gravel is not None:
            values |= {"cobbles_pct": 0.0, "gravel_pct": gravel}
        if silt is not None and "finer_2um_pct" in values:
            values.setdefault("finer_63um_pct", round(silt + values["finer_2um_pct"], 9))


def read_gradings(document: Document) -> None:
    """GRAT, or GRAD in AGS3: one curve for each specimen."""
    curves: dict[Specimen, tuple[str, Row]] = {}
    for group in document.groups("GRAT"):
        keys, locations, axes = _grading_points(group)
        start = 0
        for key, run in groupby(keys):
            end = start + len(list(run))
            _, curve = curves.setdefault(key, (locations[start], {name: [] for name in axes}))
            for name, axis in axes.items():
                curve[name] += axis[start:end]
            start = end
    for _, curve in curves.values():
        if None in curve["is_hydrometer"]:
            del curve["is_hydrometer"]
    _add_specimens(document, "grading", ((key, *item) for key, item in curves.items()))


def _grading_points(group: Columns) -> tuple[list[Specimen], list[str], Row]:
    """The specimen, the location and the values on each axis of the complete points."""
    sizes = group.numbers(f"{group.name}_SIZE", "size_mm", "mm", skips_zero=True)
    shares = group.numbers(f"{group.name}_PERP", "passing_pct", "%")
    flags = list(map(_SEDIMENTATION.get, map(str.upper, group.texts(f"{group.name}_TYPE"))))
    columns: list[Any] = [group.document.specimens(group), group.locations, sizes, shares, flags]
    if None in sizes or None in shares:
        kept = [None not in point for point in zip(sizes, shares, strict=True)]
        group.skip("no size or no percentage", kept.count(False))
        columns = [list(compress(column, kept)) for column in columns]
    keys, locations, *axes = columns
    return keys, locations, dict(zip(_GRADING_AXES, axes, strict=True))


def read_oedometer_tests(document: Document) -> None:
    """CONG and CONS. An undisturbed specimen also gives its sample's natural state."""
    steps = _oedometer_steps(document)
    twins = set() if document.is_own else _drop_twins(document, steps)
    add = document.batch.add
    for group in document.groups("CONG"):
        keys, rows = document.specimens(group), group.rows(LAYOUTS["CONG"])
        states, conditions = _index_rows(group, _NATURAL_STATE), group.texts("CONG_COND")
        for row, (sample, name, depth) in enumerate(keys):
            if keys[row] in twins:
                continue
            location, values = group.locations[row], rows[row]
            first, own = steps.pop(keys[row], (None, []))
            values["initial_void_ratio"] = values.get("initial_void_ratio") or first
            add(
                "oedometer_test",
                sample,
                location,
                specimen=name,
                depth_m=depth,
                steps=own,
                **values,
            )
            if states[row] and not is_remoulded(document.meaning("CONG_COND", conditions[row])):
                state = states[row] | {"specimen": name, "depth_m": depth, "is_summary": True}
                add("specimen", sample, location, **state)
    for (sample, name, depth), (first, own) in steps.items():
        values = {"specimen": name, "depth_m": depth, "initial_void_ratio": first, "steps": own}
        add("oedometer_test", sample, own[0]["location"], **values)


def _oedometer_steps(document: Document) -> dict[Specimen, tuple[float | None, list[Row]]]:
    """Each test's first void ratio, and its steps in the order of their numbers."""
    found: dict[Specimen, list[tuple[float | None, float | None, Row]]] = defaultdict(list)
    for group in document.groups("CONS"):
        numbers = [parse_number(text).value for text in group.texts("CONS_INCN")]
        starts = group.numbers("CONS_IVR", "void_ratio", skips_zero=True)
        rows = group.rows(LAYOUTS["CONS"])
        for key, location, number, start, values in zip(
            document.specimens(group), group.locations, numbers, starts, rows, strict=True
        ):
            values["location"] = location
            if document.is_own and number is not None:
                values["step"] = number
            found[key].append((number, start, values))
    tests = {}
    for key, steps in found.items():
        if all(number is not None for number, _, _ in steps):
            if len({number for number, _, _ in steps}) < len(steps):
                message = (
                    "This oedometer test numbers two steps alike, so it may be two tests. Its "
                    "steps are kept in the file's order. Give each test its own SPEC_REF."
                )
                place = steps[0][2]["location"]
                document.batch.finding("warning", "repeated_step", place, message, hole=key[0].hole)
            else:
                steps.sort(key=lambda step: step[0] or 0)
        for (number, _, values), (following, start, _) in pairwise(steps):
            if start is not None and number is not None and following == number + 1:
                values["void_ratio"] = _finer(values.get("void_ratio"), start, steps[0][1])
        tests[key] = steps[0][1], [values for _, _, values in steps]
    return tests


def _drop_twins(document: Document, tests: dict[Specimen, tuple[Any, list[Row]]]) -> set[Specimen]:
    """Of a sample's tests with the very same curve, keep the last. Return the others."""
    last: dict[tuple[Any, ...], Specimen] = {}
    twins = set()
    for key, (_, steps) in reversed(tests.items()):
        points = [(step.get("pressure_kpa"), step.get("void_ratio")) for step in steps]
        kept = last.setdefault((key[0], *points), key)
        if kept != key and sum(None not in point for point in points) > 1:
            twins.add(key)
            message = (
                f"This CONG test has the same curve as that at {tests[kept][1][0]['location']}, "
                "on the same sample, and is left out. Remove the one that is wrong."
            )
            place = steps[0]["location"]
            document.batch.finding("warning", "duplicate_test", place, message, hole=key[0].hole)
    for key in twins:
        del tests[key]
    return twins


def _finer(end: float | None, next_start: float, first: float | None) -> float | None:
    """A step ends where the next starts, and laboratories often give that to one more place."""
    if end is None:
        return None if next_start == first else next_start
    is_same = round(end, 2) == end and abs(next_start - end) <= 0.005001
    return next_start if is_same and next_start != first else end


def read_permeability_tests(document: Document) -> None:
    """PTST."""
    for group in document.groups("PTST"):
        rows = group.rows(LAYOUTS["PTST"])
        for values, state in zip(rows, group.texts("PTST_COND"), strict=True):
            if not document.is_own:
                values["is_field"] = False
                values["is_remoulded"] = is_remoulded(document.meaning("PTST_COND", state))
        add_tests(group, LAYOUTS["PTST"], rows)


def read_plain_tests(document: Document) -> None:
    """The groups that their layout describes in full."""
    for name, layout in LAYOUTS.items():
        for group in document.groups(name) if layout.parent else ():
            if layout.description and not document.is_own:
                group.skip("not defined by geodb", len(group))
            else:
                add_tests(group, layout, group.rows(layout))


def add_tests(group: Columns, layout: Layout, rows: list[Row]) -> None:
    """Add the group's rows that hold a result, each on its hole or its specimen."""
    document, table = group.document, layout.table
    named = table.form.results if table.form else ()
    results = [name for name in table.by_name if name.removeprefix("reported_") in named]
    owners: Sequence[Hole | Sample]
    if layout.parent == "LOCA":
        owners = document.owners(group)
    else:
        keys = document.specimens(group)
        owners = [key[0] for key in keys]
        for values, (_, name, depth) in zip(rows, keys, strict=True):
            values |= {"specimen": name, table.depth: depth}
    for owner, location, values in zip(owners, group.locations, rows, strict=True):
        if any(values.get(name) is not None for name in results):
            document.batch.add(table.name, owner, location, **values)
        else:
            group.skip("no result")
