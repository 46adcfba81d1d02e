"""Raw bench readings, reduced to the columns that a table of results would have."""

from collections import defaultdict
from itertools import accumulate

from geodb.formats.batch import Batch, Records
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.samples import Owners
from geodb.lab import reduction

#: Rounded shares may add up to a little more than the whole.
_MOST_RETAINED_PCT = 102
_READING = ("elapsed_min", "hydrometer_reading")
_NEEDED = ("temperature_c", "effective_depth_mm", "dry_mass_g", "particle_density_g_cm3")
_OPTIONAL = (
    *("meniscus_correction", "temperature_correction", "calibration_c", "volume_cm3"),
    "subsample_passing_pct",
)


def reduce_readings(owners: Owners) -> None:
    """Fill ``size_mm``, ``passing_pct`` and ``liquid_limit_pct`` from the readings."""
    frame = owners.frame
    if frame.has("size_mm") and frame.has("retained_g"):
        for rows in owners.groups(frame.filled("retained_g")):
            _sieve(owners, rows)
    if frame.has("size_mm") and frame.has("retained_pct") and not frame.has("passing_pct"):
        for rows in owners.groups(frame.filled("retained_pct")):
            _accumulate(frame, rows)
    if frame.has("size_mm") and frame.has("cumulative_retained_pct"):
        for row, retained in enumerate(frame.take("cumulative_retained_pct")):
            if retained is not None:
                frame.fill("passing_pct", row, round(100 - retained, 9))
    for rows in owners.groups(frame.filled("hydrometer_reading")):
        _hydrometer(owners, rows)
    for rows in owners.groups(frame.filled("liquid_limit_blows")):
        _flow_curve(owners, rows)


def _refuse(frame: Frame, row: int, what: str, reason: object) -> None:
    frame.report(row, "error", "unreducible_readings", f"{what} left out: {reason}.")


def _accumulate(frame: Frame, rows: list[int]) -> None:
    """Shares retained on each sieve add up to no more than 100; cumulative ones never fall."""
    sizes, shares = frame.take("size_mm"), frame.take("retained_pct")
    rows = sorted((row for row in rows if sizes[row] is not None), key=lambda row: -sizes[row])
    given = [shares[row] for row in rows]
    is_rising, is_within = given == sorted(given), sum(given) <= _MOST_RETAINED_PCT
    if rows and is_rising == is_within:
        reason = "they may or may not be cumulative; give cumulative_retained_pct or passing_pct"
        _refuse(frame, rows[0], "The shares retained are", reason)
        return
    for row, share in zip(rows, given if is_rising else accumulate(given), strict=True):
        frame.fill("cumulative_retained_pct", row, min(share, 100))


def _sieve(owners: Owners, rows: list[int]) -> None:
    frame = owners.frame
    sizes, masses = frame.take("size_mm"), frame.take("retained_g")
    totals = {"total_mass_g": "total"}
    if not frame.has("total_mass_g", "hydrometer_reading"):
        totals = {"dry_mass_g": "total"}
    total = owners.constants(totals, rows).get("total")
    try:
        if any(sizes[row] is None for row in rows):
            raise ValueError("a retained mass has no sieve size; write 0 for the pan")
        curve = reduction.sieve_passing([sizes[r] for r in rows], [masses[r] for r in rows], total)
    except ValueError as error:
        if not frame.has("passing_pct") or frame.values["passing_pct"][rows[0]] is None:
            _refuse(frame, rows[0], "The sieve masses are", error)
        return
    passing = dict(zip(*curve, strict=True))
    for row in rows:
        frame.fill("passing_pct", row, passing.get(sizes[row]))


def _hydrometer(owners: Owners, rows: list[int]) -> None:
    frame = owners.frame
    names = {name: name for name in (*_READING, *_NEEDED, *_OPTIONAL)}
    held: dict[str, float] = {}
    for row, own in zip(rows, frame.records(names, rows), strict=True):
        # What holds for the whole test may be written on its first reading only.
        held = {k: v for k, v in held.items() if k not in (*_READING, "effective_depth_mm")} | own
        try:
            if missing := [name for name in (*_READING, *_NEEDED) if name not in held]:
                raise ValueError(f"fill in {' and '.join(missing)}")
            size, passing = reduction.hydrometer_point(
                *(held[name] for name in (*_READING, *_NEEDED)),
                **{name: held[name] for name in _OPTIONAL if name in held},
            )
        except ValueError as error:
            _refuse(frame, row, "The hydrometer reading is", error)
            continue
        frame.fill("size_mm", row, size)
        frame.fill("passing_pct", row, passing)
        frame.fill("is_hydrometer", row, True)


def _flow_curve(owners: Owners, rows: list[int]) -> None:
    frame = owners.frame
    own = "liquid_limit_water_content_pct"
    water = own if frame.has(own) else "water_content_pct"
    curve = owners.curve({"liquid_limit_blows": "blows", water: "water"}, rows)
    try:
        limit = reduction.liquid_limit(curve.get("blows", []), curve.get("water", []))
    except ValueError as error:
        _refuse(frame, rows[0], "The liquid limit is", error)
        return
    for row in rows:
        frame.fill("liquid_limit_pct", row, round(limit, 2))


def join_curves(batch: Batch) -> None:
    """Put each hydrometer analysis on its sample's sieve curve from another table of the file."""
    gradings = batch.records.get("grading", ())
    settled = [r for r in gradings if all(r.values.get("is_hydrometer", [False]))]
    sieved = defaultdict(list)
    for record in gradings if settled else ():
        if "is_hydrometer" not in record.values:
            sieved[record.sample, record.values.get("specimen")].append(record.values)
    joined = set()
    for record in settled:
        curves = sieved[record.sample, record.values.get("specimen")]
        if len(curves) == 1:
            curves[0].setdefault("is_hydrometer", [False] * len(curves[0]["size_mm"]))
            for axis in ("size_mm", "passing_pct", "is_hydrometer"):
                curves[0][axis] += record.values[axis]
            joined.add(id(record))
    if joined:
        batch.records["grading"] = Records(r for r in gradings if id(r) not in joined)
