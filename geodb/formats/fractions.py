"""Silt and clay, where a file gives all the fines as the silt."""

from typing import Literal

from geodb.catalog import Row

_COARSE = ("cobbles_pct", "gravel_pct", "sand_pct")


def settle_fines(values: Row) -> tuple[Literal["info", "warning"], str] | None:
    """Mend fractions that add up to 100 only without their clay, and say what was done.

    With no sedimentation test, laboratories wrote the fines in both boxes of a form.

    >>> values = {"sand_pct": 82, "silt_pct": 18, "clay_pct": 18}
    >>> settle_fines(values)[0], values
    ('info', {'sand_pct': 82, 'silt_pct': None, 'clay_pct': None, 'fines_pct': 18})
    """
    silt, clay, stated = map(values.get, ("silt_pct", "clay_pct", "fines_pct"))
    if not silt or not clay or clay > silt:
        return None
    if stated is not None and abs(stated - silt - clay) < 0.11:
        stated = None  # It is only their sum.
    rest = stated
    if rest is None and values.get("sand_pct") is not None:
        rest = 100 - sum(values.get(name) or 0 for name in _COARSE)
    if rest is None:
        is_total = silt == clay and silt > 51
    elif silt == clay:
        is_total = abs(rest - silt) <= min(1.5, silt / 3)
    else:
        is_total = abs(rest - silt) <= 0.2 and clay > 2
    if not is_total:
        return None
    values["fines_pct"] = stated or silt
    if silt == clay:
        values["silt_pct"] = values["clay_pct"] = None
        return "info", f"Silt and clay are both {silt:g}%. That is all the fines, and counts once."
    values["silt_pct"] = round(silt - clay, 6)
    return "warning", (
        f"The fractions add up only if the silt ({silt:g}%) includes the clay ({clay:g}%), so it "
        "is read as all the fines. Check them against the test sheet."
    )
