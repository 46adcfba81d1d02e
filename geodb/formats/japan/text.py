"""Tidying the format's free text."""

import unicodedata


def project_name(survey: str | None) -> str | None:
    """A survey's name in one spelling, as its files differ in character width and spacing."""
    return " ".join(unicodedata.normalize("NFKC", survey).split()) if survey else None


def class_symbol(symbol: str | None) -> str | None:
    """A classification symbol without its brackets: ``（ＳＦ）`` is ``SF``."""
    return unicodedata.normalize("NFKC", symbol).strip("()[]{} ") if symbol else None


def prose(text: str | None) -> str:
    r"""A note on one line. The format writes a line break as the two characters ``\n``."""
    return " ".join((text or "").replace("\\n", " ").replace("¥n", " ").split())
