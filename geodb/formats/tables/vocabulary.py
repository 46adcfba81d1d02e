"""The columns that a table can have, and the units that they can come in."""

import re
import unicodedata
from collections import defaultdict

from geodb.catalog import BOREHOLE, TABLES, Table
from geodb.catalog.samples import IDENTITY, VALUES
from geodb.formats.tables.synonyms import SYNONYMS
from geodb.formats.units import unit_factor

#: Fields that are filled from other columns.
_INTERNAL = {"name", "is_summary", "original_x", "original_y", "original_crs"}
_KINDS = {"integer": "number", "numbers": "number", "flags": "flag"}
#: The columns that are not simply a field of a stored table.
_OWN = {
    "text": "project borehole label sample sample_description crs geodetic_datum "
    "grid_reference geom",
    "date": "date",
    "flag": "",
    "number": "dip_deg easting northing x y lon_minutes lon_seconds lat_minutes lat_seconds "
    "borehole_depth_m stratum_top_m stratum_base_m thickness_m spt_top_m sample_top_m "
    "sample_base_m specimen_depth_m water_depth_m water_elevation_m test_water_content_pct "
    "compaction_water_content_pct compaction_dry_density_g_cm3 cumulative_retained_pct "
    "retained_g total_mass_g elapsed_min hydrometer_reading temperature_c effective_depth_mm "
    "dry_mass_g meniscus_correction temperature_correction calibration_c volume_cm3 "
    "suction_kpa subsample_passing_pct liquid_limit_blows liquid_limit_water_content_pct "
    "retained_pct",
}

DEPTHS = frozenset(
    {"depth_m", "top_m", "base_m", "borehole_depth_m", "water_depth_m", "specimen_depth_m"}
    | {f"{part}_{end}_m" for part in ("stratum", "spt", "sample") for end in ("top", "base")}
)
#: Columns that say what or where a row is. Without one of them the rest would be misread.
STRUCTURAL = (DEPTHS - {"borehole_depth_m", "water_depth_m"}) | {
    *("borehole", "sample", "lon", "lat", "easting", "northing", "x", "y", "size_mm"),
    *("pressure_kpa", "load_kn", "penetration_mm", "settlement_mm", "pf", "liquid_limit_blows"),
}

# The columns that show what a table holds.
LAYER = (
    *("soil_name", "soil_symbol", "soil_group", "description", "colour", "formation"),
    *("geological_age", "unit_weight_kn_m3"),
)
SPT_RESULTS = ("blows", "n_value", "is_refusal")
INDEX_VALUES = frozenset(item.name.removeprefix("reported_") for item in VALUES)
_FORMS = [(table.owner, table.form) for table in TABLES.values() if table.form]
#: A row that has one of these is a point of a curve.
POINTS = (
    *("size_mm", "pressure_kpa", "elapsed_min", "liquid_limit_blows"),
    *(name for _, form in _FORMS for name in list(form.axes)[-1:] if name != "settlement_mm"),
)
SAMPLED = (
    *sorted(INDEX_VALUES),
    *POINTS,
    *("sample", "sample_top_m", "sample_type", "initial_void_ratio"),
    *(name for owner, form in _FORMS if owner == "sample" for name in form.results),
)
#: Results of tests that need no sample.
TESTED = (
    "settlement_mm",
    *(name for owner, form in _FORMS if owner != "sample" for name in form.results),
)
#: A row with one of these is something in a hole, and not the hole itself.
WITHIN_HOLE = (*LAYER, *SAMPLED, *SPT_RESULTS, *TESTED)
NAMES = ("borehole", "sample", "specimen", "label")

_ENDING = re.compile(r"_(m2_kn|m2_s|m_s|g_cm3|[km]n_m3|kpa|kn|[mc]?m|pct|deg|g|min|c|cm3)$")
_DATUM = re.compile(r"(?<=[mt]) ?(?:ahd|a?msl|navd ?88|ngvd ?29|nap|(?:ü\.? ?)?nh?n)$")
_BELOW_GROUND = re.compile(r"(?<=[mt]) ?(?:bgs|u(?:\.|nter)? ?gok)$")
_GRAMS = {"g": 1.0, "kg": 1000.0}
_CELSIUS = dict.fromkeys(("c", "°c", "degc", "deg/c"), 1.0)
_RATIO = {"%": 1.0, "-": 1.0}
_COUNTS = dict.fromkeys(
    ("bpf", "blows/0.3m", "ft", "/ft", "회/cm", "回/cm", "blows/cm", "blow/30cm", "타", "击", "擊"),
    1.0,
)
_MEASURED_AS = {"lon": "_deg", "lat": "_deg"} | dict.fromkeys(
    ("easting", "northing", "x", "y"), "_m"
)
#: Quantities that are in everyday use in several units, so a header must state one.
_NO_CUSTOM = ("_m_s", "_m2_s", "_m2_kn", "_kpa", "_kn", "_mn_m3", "_cm", "swell_mm", "swell_pct")


_FOLDED = str.maketrans("μ′’ϕ【】〔〕{}[]−", "u''φ()()()()-")

#: The columns that a note such as "All depths in feet" holds for.
LENGTHS = DEPTHS | {"elevation_m", "water_elevation_m", "thickness_m"}


def inputs(table: Table) -> dict[str, str]:
    """A stored table's fields by their input names: a stated ``cc`` fills ``reported_cc``."""
    fields = [item.name for item in table.fields if not item.is_fitted]
    return {name.removeprefix("reported_"): name for name in fields if name not in _INTERNAL}


def _columns() -> dict[str, str]:
    tables = [BOREHOLE, *TABLES.values(), *(t.steps for t in TABLES.values() if t.steps)]
    kinds = {name: t.by_name[item].kind for t in tables for name, item in inputs(t).items()}
    kinds |= {item.name: item.kind for item in IDENTITY if item.name not in _INTERNAL}
    stored = {name: _KINDS.get(kind, kind) for name, kind in kinds.items()}
    return stored | {name: kind for kind, names in _OWN.items() for name in names.split()}


#: Every input column with its kind: text, number, flag or date.
COLUMNS = _columns()


def _hemispheres(positive: str, negative: str) -> dict[str, float]:
    signs = {positive: 1.0, negative: -1.0}
    return {start + letter: signs[letter] for letter in signs for start in ("", "°", "deg ")}


#: Units that no stored column has.
_OTHER_UNITS = {
    **dict.fromkeys(("retained_g", "total_mass_g", "dry_mass_g"), _GRAMS),
    **dict.fromkeys(("temperature_c", "calibration_c"), _CELSIUS),
    "elapsed_min": {"min": 1.0, "分": 1.0, "분": 1.0, "s": 1 / 60, "sec": 1 / 60, "h": 60.0},
    "volume_cm3": {"cm3": 1.0, "ml": 1.0, "l": 1000.0},
    "plasticity_index": _RATIO,
    **dict.fromkeys(("n_value", "blows"), _COUNTS),
    "lon": _hemispheres("e", "w"),
    "lat": _hemispheres("n", "s"),
    "particle_density_g_cm3": {"-": 1.0},
}


def own_unit(name: str) -> str:
    """The unit that a column's name ends in, or the empty string."""
    ending = _ENDING.search(name)
    return ending[1].replace("_", "/").replace("pct", "%") if ending else ""


def needs_unit(name: str) -> bool:
    """Whether a header without a unit leaves this quantity in doubt."""
    return name.endswith(_NO_CUSTOM)


def factor(unit: str, name: str) -> float | None:
    """What turns a value in ``unit`` into the unit of the column, or None."""
    if unit.strip("()[] ") == "1":
        return None  # "Blows 1" is the first of several columns.
    if name.endswith("elevation_m"):
        unit = _DATUM.sub("", tidy(unit))
    elif name in DEPTHS:
        unit = _BELOW_GROUND.sub("", tidy(unit))
    other = _OTHER_UNITS.get(name, {}).get(tidy(unit).strip("()[] "))
    if name in ("x", "y", "easting", "northing") and (
        unit_factor(unit, "_deg") == 1 or unit_factor(unit, "_m") in (1, 0.3048)
    ):
        return 1.0  # They are converted once their CRS is known.
    return other or unit_factor(unit, _MEASURED_AS.get(name, name))


def tidy(text: str) -> str:
    """Lower case, narrow characters and one spelling of micro and of a prime."""
    text = unicodedata.normalize("NFKC", re.sub("(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹])", "^", text))
    return text.lower().translate(_FOLDED).strip()


def squash(text: str) -> str:
    """What is left of a folded header when its spaces and punctuation are gone."""
    return re.sub(r"[^\w']|_", "", text)


def _words() -> dict[str, tuple[str, ...]]:
    words: dict[str, list[str]] = defaultdict(list)
    for name in COLUMNS:
        spellings = [name, _ENDING.sub("", name), *SYNONYMS.get(name, "").split("|")]
        for word in {squash(tidy(spelling)) for spelling in spellings} - {""}:
            words[word].append(name)
    return {word: tuple(names) for word, names in words.items()}


#: The columns that each squashed header can mean.
WORDS = _words()
