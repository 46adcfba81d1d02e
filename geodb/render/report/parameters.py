"""The table of design values, for a terminal and for a report."""

import pandas as pd

from geodb.analysis.report import Survey
from geodb.render.palette import MUTED
from geodb.render.report.flow import Flow
from geodb.text import figures, fixed, listing, phrase, scientific, tr

_MOST_UNITS = 12
#: Each parameter's name, and its decimals unless it takes a power of ten.
_SHOWN = {
    "n_value": ("N", 1),
    "unit_weight_kn_m3": ("γ (kN/m³)", 1),
    "su_kpa": ("su (kPa)", 0),
    "phi_deg": ("φ′ (°)", 1),
    "cc": ("Cc", 2),
    "pc_kpa": ("pc (kPa)", 0),
    "cv_m2_s": ("cv (m²/s)", None),
    "k_m_s": ("k (m/s)", None),
}
_HEADER = (
    *("", phrase("Tests"), phrase("Holes"), phrase("Mean"), phrase("Scatter")),
    *(phrase("Cautious"), phrase("Local"), phrase("Basis")),
)
_BASES = {
    "measured": phrase("basis|measured"),
    "derived": phrase("basis|derived"),
    "reported": phrase("basis|reported"),
    "estimated": phrase("basis|estimated"),
    "assumed": phrase("basis|assumed"),
}
_WORDS = {"old": phrase("deposit|old"), "unknown": "soil unknown"}
METHOD = (
    phrase(
        "Cautious is the 95% confidence limit of the unit's mean, and Local its 5% fractile, for a "
        "failure that one weak spot governs (EN 1997-1, 2.4.5.2). They are high for Cc, low for N, "
        "su, φ′, pc and cv, and both for γ and k. Scatter is the standard deviation, or for cv and "
        "k the factor that it amounts to. N counts as at most 50."
    ),
    phrase(
        "* From one or two tests, with at least a typical scatter. Without tests, the mean is an "
        "estimate and the cautious value allows for its known error."
    ),
    phrase(
        "The values take no account of depth or place. Over a region the mean is well known and "
        "yet any one site may be worse: design for a site from its own holes."
    ),
)


def unit_tables(pooled: pd.DataFrame) -> list[tuple[str, list[list[str]]]]:
    """The title and the rows of each soil unit, rounded for reading."""
    tables = []
    for _, rows in pooled.groupby("unit_number"):
        unit = rows.iloc[0]
        soil = " ".join(tr(_WORDS.get(word, word)) for word in unit.soil.split())
        name = listing(unit.unit_name, soil) if pd.notna(unit.unit_name) else soil.capitalize()
        title = tr("{} ({} m logged)", name, figures(unit.thickness_m, commas=True))
        title = tr("[Synthetic] {}", title) if unit.is_synthetic else title
        tables.append((title, [_cells(row) for _, row in rows.iterrows()]))
    return tables


def header() -> list[str]:
    """The titles of the columns of `unit_tables`."""
    return [tr(title) for title in _HEADER]


def _cells(row: pd.Series) -> list[str]:
    name, digits = _SHOWN[row.quantity]

    def shown(*columns: str) -> str:
        values = [value for value in row[list(columns)] if pd.notna(value)]
        texts = (scientific(it, 2) if digits is None else fixed(it, digits) for it in values)
        return " – ".join(texts) or "–"

    return [
        name,
        f"{row['count']:,}" if row["count"] else "–",
        f"{row.borehole_count:,}",
        shown("mean"),
        f"×{figures(10**row.log_sd, 2)}" if pd.notna(row.log_sd) else shown("sd"),
        shown("cautious_low", "cautious_high") + "*" * (row["count"] in (1, 2)),
        shown("local_low", "local_high"),
        tr(_BASES[row.basis]),
    ]


def write_parameters(flow: Flow, survey: Survey) -> None:
    """A report's chapter, with the thickest units of the real holes and of the synthetic ones."""
    flow.title(tr("Design values"))
    for paragraph in METHOD:
        flow.paragraph(tr(paragraph), 7, MUTED)
    aligns = ["left", *["right"] * 6, "left"]
    columns = list(zip(header(), (11, 7, 7, 11, 9, 21, 21, 11), aligns, strict=True))
    for _, part in survey.parameters.groupby("is_synthetic"):
        tables = unit_tables(part)
        for title, rows in tables[:_MOST_UNITS]:
            flow.heading(title, keep=5 * len(rows) + 6)
            flow.table(columns, rows, 7)
        if len(tables) > _MOST_UNITS:
            text = phrase("The thickest {} of {:,} units are shown; geodb parameters lists all.")
            flow.paragraph(tr(text, _MOST_UNITS, len(tables)), 7, MUTED)
