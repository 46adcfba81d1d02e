"""The top of the demo's page: what the published samples mean for an engineer."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from geodb.analysis.compare import compare
from geodb.api import Database
from geodb.catalog.constants import USUAL_LOAD_KPA
from geodb.demo.page import Section, save_picture
from geodb.render import palette
from geodb.render.log.panels import SCREEN_BANDS
from geodb.render.style import figure_style, new_figure
from geodb.text import figures, scientific

OSAKA, BUSAN, ATSUTA, FILL = "Osaka Bay clay", "Busan clay", "Atsuta sand", "Ashiyahama fill"
_GROUNDS = {"Osaka Bay": OSAKA, "Yangsan": BUSAN, "Central Nagoya": ATSUTA, "Minami": FILL}
# The thesis gives the clays no void ratio, so their k takes that of the settlement's correlation.
_SAMPLES = """
SELECT sample_id, borehole, dc_mm, phi_deg, plasticity_index, liquefaction_screen,
       coalesce(k_m_s, k_m_s(h_mm(dc_mm, clay_void_ratio(
           clay_water_content_pct(NULL, NULL, liquid_limit_pct)), 2.65))) AS k_m_s
FROM sample_properties WHERE project = 'Fukuda (1998)'
"""
_SETTLED = ["layer_settlement_m", "layer_t90_years"]
_PANELS = {
    "dc_mm": ("Grading and liquefaction", "Evaluation diameter d_c (mm)", "log"),
    "k_m_s": ("Drainage", "Estimated permeability k (m/s)", "log"),
    "layer_settlement_m": (
        f"10 m of it under {USUAL_LOAD_KPA:g} kPa",
        "Estimated settlement (m)",
        "linear",
    ),
}


def meaning(database: Database, folder: Path) -> Section:
    """A few sentences and one picture, every number of which comes from the database."""
    (published,) = compare(database, ["Fukuda (1998)"]).series
    samples = database.query(_SAMPLES).merge(published.data.samples[["sample_id", *_SETTLED]])
    samples["ground"] = samples.borehole.str.extract(f"({'|'.join(_GROUNDS)})")[0].map(_GROUNDS)
    medians = samples.groupby("ground").median(numeric_only=True)
    osaka, busan, atsuta = (medians.loc[name] for name in (OSAKA, BUSAN, ATSUTA))
    screens = samples.groupby("ground").liquefaction_screen.agg(lambda s: s.mode()[0])
    points = [
        f"Grading. Busan's clay is {busan.dc_mm / osaka.dc_mm:.0f} times as coarse as Osaka Bay's "
        f"in d_c, and far less plastic (Ip {busan.plasticity_index:.0f} against "
        f"{osaka.plasticity_index:.0f}). Experience from one does not carry over to the other.",
        f"Settlement. Under {USUAL_LOAD_KPA:g} kPa, about 5 m of fill, 10 m of Osaka Bay's clay "
        f"settles some {figures(osaka.layer_settlement_m, 2)} m, and nine tenths of that takes "
        f"{figures(osaka.layer_t90_years, 1)} years. Busan's settles "
        f"{figures(busan.layer_settlement_m, 1)} m, in {12 * busan.layer_t90_years:.0f} months.",
        f"Drainage. The Atsuta sand under Nagoya is strong (φ′ about {atsuta.phi_deg:.0f}°) but "
        f"open: with k near {scientific(atsuta.k_m_s, 1)} m/s, against "
        f"{scientific(osaka.k_m_s, 1)} for Osaka Bay's clay, a dig below its water must be pumped.",
        f"Liquefaction. By grading alone the screen is “{screens[OSAKA]}” for the clays and "
        f"“{screens[ATSUTA]}” for the Atsuta sand, as it is for most of the fill that liquefied "
        "at Ashiyahama in 1995. The sand's age and density must be shown to protect it.",
    ]
    caption = (
        "Each dot is a sample of Fukuda (1998). The clays' k and settlement are estimated from "
        "their liquid limits, for normally consolidated clay that drains both ways."
    )
    return Section(
        "What it means on site",
        f"From {len(samples)} published samples: enough to show the method, too few for design.",
        points=points,
        columns=[[save_picture(_figure(samples), folder, "meaning", caption)]],
        commands=[],
    )


@figure_style()
def _figure(samples: pd.DataFrame) -> Figure:
    figure = new_figure((11, 2.5), layout="constrained")
    panels = dict(zip(_PANELS, figure.subplots(1, len(_PANELS), sharey=True), strict=True))
    for column, (title, label, scale) in _PANELS.items():
        axes = panels[column]
        for row, ground in enumerate(_GROUNDS.values()):
            values = samples.loc[samples.ground == ground, column].dropna()
            axes.plot(values, [row] * len(values), "o", color=palette.SERIES[row], ms=7, mec="w")
            if values.empty:
                place = {"transform": axes.get_yaxis_transform(), "va": "center"}
                axes.text(0.02, row, "not a clay", color=palette.MUTED, **place)
        axes.set(title=title, xlabel=label, xscale=scale, ylim=(len(_GROUNDS) - 0.5, -0.9))
    grading = panels["dc_mm"]
    grading.set_yticks(range(len(_GROUNDS)), list(_GROUNDS.values()))
    for screen, (low, high) in SCREEN_BANDS.items():
        grading.axvspan(low, high, color=palette.SCREEN_COLOURS[screen], alpha=0.2, lw=0)
        grading.text(low * 1.08, -0.45, screen, fontsize=7, color=palette.MUTED)
    panels["layer_settlement_m"].set_xlim(0, 1.15 * samples.layer_settlement_m.max())
    return figure
