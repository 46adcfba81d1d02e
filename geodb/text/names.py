"""Comparing names as people mean them, and suggesting the one that was meant."""

import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−"), "-")


@lru_cache(maxsize=65_536)
def fold(name: str, *, loose: bool = False) -> str:
    """A name without the differences of case, spacing, character width and kind of dash.

    ``loose`` also drops dashes and underscores. That suits regions and options, but not boreholes
    or samples, where B-1-1 is not B-11.

    >>> fold("Ｄ – 7"), fold("Osaka-Bay", loose=True)
    ('d-7', 'osakabay')
    """
    folded = "".join(unicodedata.normalize("NFKC", name).casefold().translate(_DASHES).split())
    return folded.replace("-", "").replace("_", "") if loose else folded


def close_names(name: str, known: Iterable[str], most: int = 1, cutoff: float = 0.6) -> list[str]:
    """The known names that most resemble this one, the closest first."""
    spellings: dict[str, list[str]] = {}
    for other in known:
        spellings.setdefault(fold(other), []).append(other)
    keys = get_close_matches(fold(name), spellings, most, cutoff)
    return [other for key in keys for other in spellings[key]]


def did_you_mean(name: str, known: Iterable[str], otherwise: str = "", most: int = 1) -> str:
    """A sentence that suggests the closest known names, or ``otherwise`` when none is close.

    >>> did_you_mean("Dpeth", ["depth", "width"])
    'Did you mean depth?'
    """
    close = close_names(name, known, most)
    return f"Did you mean {' or '.join(close)}?" if close else otherwise


def shortened(text: str, most: int) -> str:
    """A text on one line, cut with an ellipsis if it is too long."""
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"
