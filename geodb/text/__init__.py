"""Words and numbers as people read them: translation, rounding and the matching of names."""

from geodb.text.names import close_names, did_you_mean, fold, shortened
from geodb.text.numbers import (
    classed,
    figures,
    fixed,
    known_date,
    length,
    position,
    scientific,
    to_figures,
)
from geodb.text.translation import (
    LANGUAGES,
    current_language,
    in_language,
    language,
    listing,
    phrase,
    sentences,
    tr,
    tr_finding,
    tr_stored,
)

__all__ = [
    "LANGUAGES",
    "classed",
    "close_names",
    "current_language",
    "did_you_mean",
    "figures",
    "fixed",
    "fold",
    "in_language",
    "known_date",
    "language",
    "length",
    "listing",
    "phrase",
    "position",
    "scientific",
    "sentences",
    "shortened",
    "to_figures",
    "tr",
    "tr_finding",
    "tr_stored",
]
