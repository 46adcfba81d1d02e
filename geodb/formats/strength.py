"""Telling the kind of a strength test from its name, and total stress from effective."""

import re
import unicodedata

from geodb.catalog import Row
from geodb.catalog.strength import CD, CU, CUB, SHEAR_BOX, UNCONFINED, UU
from geodb.formats.batch import Batch, Sample


def _code(letters: str) -> str:
    return f"(?<![a-z])(?:{letters})(?![a-z])"


#: The first that fits.
_KINDS = {
    SHEAR_BOX: r"shear ?box|sbox|direct shear|一面せん断|직접전단|rahmenscher",
    UNCONFINED: f"unconfined|一軸|일축|einaxial|{_code('unc|uc[st]?')}",
    UU: f"unconsolidated|quick|非圧密|비압밀|{_code('uu[msp]?')}",
    CD: f"consolidated[ -]drained|圧密排水|압밀배수|{_code('c[iak]?d[cms]{0,2}')}",
    CUB: rf"cu[ -]?bar|c̄u|cū|with (?:pwp|pore)|{_code('cub')}",
    CU: f"consolidated[ -]undrained|圧密非排水|압밀비배수|{_code('c[iak]?u[cms]{0,2}')}",
}
#: What marks a table's c or φ as effective.
EFFECTIVE = re.compile(r"['′’]|eff|有効|유효|^phi_deg$|(?<![a-z])[cφϕ]d(?![a-z])", re.IGNORECASE)
_REWORKED = re.compile(
    r"remou?ld|compact|reconst|(?<!un)disturbed|乱した|ほぐ|練り?返|締め?固め|突き?固め|再構成|配合",
    re.IGNORECASE,
)


def kind_of(name: str | None) -> str | None:
    """The kind of test that a name or code stands for.

    >>> kind_of("土の圧密非排水(CUb)三軸圧縮試験"), kind_of("UUM"), kind_of("BS 1377")
    ('triaxial CUb', 'triaxial UU', None)
    """
    text = unicodedata.normalize("NFKC", name or "").lower()
    return next((kind for kind, words in _KINDS.items() if re.search(words, text)), None)


def is_remoulded(condition: str | None) -> bool | None:
    """Whether a specimen's stated condition is other than that of the ground."""
    return bool(_REWORKED.search(condition)) if condition else None


def add_total(
    batch: Batch, sample: Sample, location: str, phi: float | None, c: float | None, test: Row
) -> None:
    """Add an envelope stated in total stress. That of a drained test is the effective one."""
    if phi and test.get("test_kind") == CD:
        batch.add("strength_test", sample, location, phi_deg=phi, cohesion_kpa=c, **test)
    elif phi or c:
        values = {"total_phi_deg": phi, "total_cohesion_kpa": c}
        batch.add("total_strength_test", sample, location, **values, **test)
