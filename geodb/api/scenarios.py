"""Liquefaction scenarios: an earthquake and a method, assessed for every borehole."""

import re
from typing import TYPE_CHECKING, Any

from geodb.analysis.names import find_name, plain_name
from geodb.api.models import Models
from geodb.catalog.scenario import GROUND_CLASSES, LEVELS, METHODS, SCENARIO, ZONES
from geodb.errors import GeodbError, UsageError
from geodb.text import fold

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ", ".join(item.name for item in SCENARIO)
_VALUES = ", ".join(f"%({item.name})s" for item in SCENARIO)
_UPSERT = f"""
    INSERT INTO scenario (name, {_COLUMNS}) VALUES (%(name)s, {_VALUES})
    ON CONFLICT (name) DO UPDATE SET ({_COLUMNS}) = ({_VALUES}) WHERE %(replace)s"""
_SAME = f"""
    SELECT FROM scenario WHERE name = %(name)s AND ({_COLUMNS}) IS NOT DISTINCT FROM ({_VALUES})"""
_STATUSES = "SELECT status, count(*) FROM liquefaction_summary WHERE scenario = %(name)s GROUP BY 1"
LISTING = f"SELECT name, {_COLUMNS} FROM scenario ORDER BY id"

_LEVEL_SPELLINGS = {
    "1": ("1",),
    "2-I": ("2I", "21", "2TYPEI", "2TYPE1", "TYPEI", "TYPE1"),
    "2-II": ("2II", "22", "2TYPEII", "2TYPE2", "TYPEII", "TYPE2"),
}
_OPTIONS = {"pga_g": "--pga", "energy_ratio_pct": "--energy-ratio"}


class Scenarios(Models):
    """Adding, listing and removing liquefaction scenarios."""

    def add_scenario(
        self,
        name: str,
        method: str = "jra2017",
        *,
        kh: float | None = None,
        level: str | int | None = None,
        zone: str | None = None,
        ground_class: str | None = None,
        pga_g: float | None = None,
        magnitude: float | None = None,
        energy_ratio_pct: float | None = None,
        replace: bool = False,
    ) -> dict[str, int]:
        """Add a scenario, assess every borehole, and return how many have each status.

        The JRA methods take ``kh``, or ``level`` ("1", "2-I", "2-II") and ``zone``; ``level``
        beside ``kh`` only selects c_w. The other methods take ``pga_g`` and
        ``magnitude``. ``energy_ratio_pct`` is the hammer energy assumed where none is logged.
        Adding the same scenario again changes nothing; other settings need ``replace``.
        Every regional model that is not stale maps it too.
        """
        values = {
            "name": plain_name("scenario", name),
            "method": _choice("--method", method, tuple(METHODS)),
            "kh": kh,
            "level": _level(level),
            "zone": _choice("--zone", zone, ZONES),
            "ground_class": _choice("--ground-class", ground_class, GROUND_CLASSES),
            "pga_g": pga_g,
            "magnitude": magnitude,
            "energy_ratio_pct": energy_ratio_pct,
        }
        _check_shaking(values)
        _check_ranges(values)
        with self.transaction(write=True) as connection:
            is_changed = connection.execute(_UPSERT, values | {"replace": replace}).rowcount
            if not is_changed and not connection.execute(_SAME, values).rowcount:
                raise GeodbError(
                    f"the scenario {values['name']!r} exists with other settings. "
                    "Choose another name, or add --replace."
                )
            counts = connection.execute(_STATUSES, values).fetchall()
        for row in self.rows("SELECT model FROM models WHERE NOT is_stale"):
            self.update_model(row["model"])
        return dict.fromkeys(("assessed", "partly assessed", "unassessed"), 0) | dict(counts)

    def scenarios(self) -> "pd.DataFrame":
        """The scenarios and their settings."""
        return self.query(LISTING)

    def remove_scenario(self, name: str) -> str:
        """Remove a scenario and its results, and return the name it was stored under."""
        name = find_name(self, "scenario", name)
        self.execute("DELETE FROM scenario WHERE name = %s", [name])
        return name


def _choice(option: str, given: str | None, choices: tuple[str, ...]) -> str | None:
    if given is None:
        return None
    for choice in choices:
        if fold(str(given)) == fold(choice):
            return choice
    raise UsageError(f"{option} is one of {', '.join(choices)}, not {given!r}.")


def _level(given: str | int | None) -> str | None:
    if given is None:
        return None
    folded = re.sub(r"^L(EVEL)?|[.,]", "", fold(str(given), loose=True).upper())
    for level, spellings in _LEVEL_SPELLINGS.items():
        if folded in spellings:
            return level
    raise UsageError(
        f"--level is one of {', '.join(LEVELS)}, not {given!r}. Level 2 has two types: "
        "2-I for a plate-boundary earthquake and 2-II for an inland one."
    )


def _check_shaking(values: dict[str, Any]) -> None:
    """Refuse settings that the method lacks or would ignore."""
    method = values["method"]
    if method is None:
        raise UsageError(f"a scenario needs a method: one of {', '.join(METHODS)}.")
    given = {key for key, value in values.items() if value is not None}
    if METHODS[method].shaking == "pga":
        wanted, unused = "--pga (in g) and --magnitude", {"kh", "level", "zone", "ground_class"}
        is_complete = {"pga_g", "magnitude"} <= given
    else:
        wanted, unused = "--kh, or --level and --zone", {"pga_g", "magnitude"}
        is_complete = "kh" in given or {"level", "zone"} <= given
    if extra := sorted(given & unused):
        raise UsageError(f"{method} takes {wanted}; it has no use for {_option(extra[0])}.")
    if not is_complete:
        raise UsageError(f"{method} needs {wanted}.")
    if "kh" in given and (extra := sorted(given & {"zone", "ground_class"})):
        raise UsageError(f"give --kh or {_option(extra[0])}, not both: --kh is used as it stands.")
    if values["level"] not in (None, *METHODS[method].levels):
        others = " or ".join(name for name in METHODS if values["level"] in METHODS[name].levels)
        levels = ", ".join(METHODS[method].levels)
        raise UsageError(f"{method} has only level {levels}. Use --kh, or {others}.")


def _check_ranges(values: dict[str, Any]) -> None:
    hints = {"pga_g": " It is in g: 200 gal is 0.204.", "energy_ratio_pct": " It is in percent."}
    for item in SCENARIO:
        value = values[item.name]
        if item.kind != "number" or value is None:
            continue
        try:
            values[item.name] = float(value)
        except (TypeError, ValueError):
            raise UsageError(f"{_option(item.name)} is a number, not {value!r}.") from None
        if not item.low <= values[item.name] <= item.high:
            raise UsageError(
                f"{_option(item.name)} lies from {item.low:g} to {item.high:g}, not at {value}."
                + hints.get(item.name, "")
            )


def _option(column: str) -> str:
    return _OPTIONS.get(column, "--" + column.replace("_", "-"))
