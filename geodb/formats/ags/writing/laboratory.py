"""Samples and their tests, with the tests that may be made either on a sample or in the hole."""

from collections import defaultdict

from geodb.catalog import Row, samples
from geodb.formats.ags.dictionary import LAYOUTS
from geodb.formats.ags.writing import strength
from geodb.formats.ags.writing.cells import number
from geodb.formats.ags.writing.file import mapped
from geodb.formats.ags.writing.part import Part
from geodb.formats.units import GRAVITY

_GRADING_METHODS = {True: ("HY", "Sedimentation"), False: ("SV", "Sieving")}


def write(part: Part) -> None:
    """Add the part's rows."""
    _write_samples(part)
    _write_oedometer_tests(part)
    _write_permeability_tests(part)
    strength.write(part)
    _write_cbr_tests(part)
    _write_compaction_tests(part)
    _write_suction_tests(part)
    for group, layout in LAYOUTS.items():
        for test in part.rows(layout.table.name) if layout.parent else ():
            key = part.owner_key(test)
            if layout.parent == "SAMP":
                key = part.specimen_key(test, layout.table.depth)
            part.file.add(group, key | mapped(group, test))


def _by_sample(rows: list[Row]) -> dict[int, list[Row]]:
    found = defaultdict(list)
    for row in rows:
        found[row["sample_id"]].append(row)
    return found


def _write_samples(part: Part) -> None:
    specimens, gradings = _by_sample(part.rows("specimen")), _by_sample(part.rows("grading"))
    for sample in part.samples:
        owner = {"sample_id": sample["id"]}
        part.file.add("SAMP", part.owner_key(owner) | mapped("SAMP", sample))
        stated = _stated(part, sample, specimens[sample["id"]], gradings[sample["id"]])
        groups = _index_groups(stated)
        summary = groups.pop("GRAG")
        for group, values in groups.items():
            if values:
                part.file.add(group, part.specimen_key(owner) | values)
        # Of two equal curves a load prefers that of the later file, and in one file the first.
        curves = sorted(gradings[sample["id"]], key=lambda g: -g.get("source_file_id", 0))
        for position, curve in enumerate(curves):
            _write_grading(part, curve, {} if position else summary)
        if summary and not curves:
            part.file.add("GRAG", part.specimen_key(owner) | summary)


def _stated(part: Part, sample: Row, specimens: list[Row], gradings: list[Row]) -> Row:
    """The values that files gave or analysts corrected, without those read from a curve."""
    if not gradings:
        return sample
    stated, loaded = part.store.merged(specimens, []), part.store.merged(specimens, gradings)
    names = (item.name for item in samples.VALUES)
    return stated | {
        name: sample.get(name) for name in names if sample.get(name) != loaded.get(name)
    }


def _index_groups(stated: Row) -> dict[str, Row]:
    groups = {name: mapped(name, stated) for name in ("LNMC", "LLPL", "LDEN", "LPDN", "GRAG")}
    groups["LDEN"].pop("LDEN_MC", None)
    if groups["LLPL"].keys() == {"LLPL_425"}:
        groups["LLPL"] = {}
    if stated.get("is_non_plastic"):
        groups["LLPL"].setdefault("LLPL_PL", "NP")
    if groups["LPDN"] and stated.get("is_particle_density_assumed"):
        groups["LPDN"]["LPDN_PDEN"] = f"#{number(groups['LPDN']['LPDN_PDEN'])}"
    return groups


def _write_grading(part: Part, curve: Row, summary: Row) -> None:
    key = part.unique("GRAG", part.specimen_key(curve), "SPEC_REF")
    part.file.add("GRAG", key | summary)
    flags = curve.get("is_hydrometer") or [None] * len(curve["size_mm"])
    for size, share, flag in zip(curve["size_mm"], curve["passing_pct"], flags, strict=True):
        method = None if flag is None else part.file.explain("GRAT_TYPE", *_GRADING_METHODS[flag])
        part.file.add("GRAT", key, GRAT_SIZE=size, GRAT_PERP=share, GRAT_TYPE=method)


def _write_oedometer_tests(part: Part) -> None:
    tests = part.rows("oedometer_test")
    ids = [test["id"] for test in tests]
    steps = part.store.fetch("oedometer_step", "oedometer_test_id", ids)
    for test in tests:
        key = part.unique("CONG", part.specimen_key(test), "SPEC_REF")
        part.file.add("CONG", key | mapped("CONG", test))
        for step in sorted(steps[test["id"]], key=lambda step: step["step"]):
            part.file.add("CONS", key | mapped("CONS", step), CONS_INCN=str(step["step"]))


def _write_permeability_tests(part: Part) -> None:
    for position, test in _positions(part.rows("permeability_test")):
        if "sample_id" in test:
            key = part.specimen_key(test, "top_m")
            part.file.add("PTST", key | mapped("PTST", test), PTST_TESN=position)
        else:
            part.file.add("FGHG", part.hole_key(test) | mapped("FGHG", test))


def _write_cbr_tests(part: Part) -> None:
    """Tests of one specimen share a CBRG row, as long as they share its method."""
    keys: dict[tuple[object, ...], Row] = {}
    for position, test in _positions(part.rows("cbr_test")):
        if "sample_id" not in test:
            part.file.add("ICBR", part.hole_key(test) | mapped("ICBR", test))
            continue
        series = tuple(map(test.get, ("sample_id", "specimen", "top_m", "method")))
        if series not in keys:
            keys[series] = part.unique("CBRG", part.specimen_key(test, "top_m"), "SPEC_REF")
            part.file.add("CBRG", keys[series], CBRG_METH=test.get("method"))
        part.file.add("CBRT", keys[series] | mapped("CBRT", test), CBRT_TESN=position)


def _write_compaction_tests(part: Part) -> None:
    for position, test in _positions(part.rows("compaction_test")):
        key = part.specimen_key(test) | {"CMPG_TESN": position}
        part.file.add("CMPG", key | mapped("CMPG", test))
        axes = (test.get("water_content_pct", ()), test.get("dry_density_g_cm3", ()))
        for point, (water, density) in enumerate(zip(*axes, strict=False), 1):
            part.file.add("CMPT", key, CMPT_TESN=str(point), CMPT_MC=water, CMPT_DDEN=density)


def _write_suction_tests(part: Part) -> None:
    """AGS has one suction a specimen, so each point is a specimen of its own."""
    for position, test in _positions(part.rows("suction_test")):
        curve = part.owner_key(test) | {"SUCT_CURV": test.get("specimen")}
        key = part.unique("SUCT", curve, "SUCT_CURV")
        points = zip(test["pf"], test["water_content_pct"], strict=True)
        for point, (pf, water) in enumerate(points, 1):
            kpa = 10**pf * GRAVITY / 100
            part.file.add("SUCT", key, SPEC_REF=f"{position}.{point}", SUCT_MC=water, SUCT_VAL=kpa)


def _positions(tests: list[Row]) -> list[tuple[str, Row]]:
    """Each test with its number among those of its sample."""
    counts: dict[int | None, int] = defaultdict(int)
    found = []
    for test in tests:
        counts[test.get("sample_id")] += 1
        found.append((str(counts[test.get("sample_id")]), test))
    return found
