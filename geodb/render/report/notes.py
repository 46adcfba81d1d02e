"""The close of a report: what was assumed, and what the checks found in the data."""

from geodb.analysis.report import Part, Survey
from geodb.render.palette import MUTED
from geodb.render.report.flow import Flow
from geodb.render.report.summary import part_columns
from geodb.render.scenario import shaking
from geodb.text import listing, phrase, tr

_MOST_OF_A_KIND = 4
_RULES = (
    phrase(
        "The design water level of a hole is its shallowest reading; a reading after the work "
        "displaces those during it. Pore pressure is hydrostatic."
    ),
    phrase(
        "N is the blow count scaled to 300 mm, and F_L uses at most 50. Where no hammer energy "
        "is logged, the scenario's is taken, else the method's own, so that N is used as "
        "logged."
    ),
    phrase(
        "Each SPT takes its fines, D50 and Ip from a sample at its depth, else from one in the "
        "same stratum, else from the typical values below. Unit weights are typical unless "
        "stated or tested."
    ),
    phrase(
        "F_L is found for saturated soil down to 20 m. Rock and old deposits are left out where "
        "the log says so. The P_L of a partly assessed hole is a lower bound."
    ),
    phrase(
        "d_c, k and φ′ are estimated from the grading after Fukuda (1998): k to one order of "
        "magnitude, φ′ to 5°. The screen looks at grain size alone."
    ),
    phrase(
        "Soft clay is fine soil with an N of 4 or less. The bearing stratum starts at bedrock, "
        "or at three tests in a row with an N of 50 or more (25 in fine soil)."
    ),
    phrase("Elevations are on each file's own datum. A value holds at its borehole only."),
)
_TYPICAL = {
    "unit_weight_kn_m3": phrase("Unit weight (kN/m³)"),
    "fines_pct": phrase("Fines (%)"),
    "d50_mm": "D50 (mm)",
    "plasticity_index": "Ip",
}


def write_assumptions(flow: Flow, survey: Survey) -> None:
    """The rules, how much of the data each assumption touches, and the typical values."""
    flow.title(tr("Assumptions"))
    rules = [tr(rule) for rule in _RULES]
    if scenario := survey.scenario:
        rules.insert(0, tr("Liquefaction scenario: {} ({})", scenario["name"], shaking(scenario)))
    flow.bullets(rules)
    flow.heading(tr("How much rests on assumptions"), keep=55)
    shares = [_reliance(part) for part in survey.parts]
    flow.table(
        part_columns(survey),
        [[tr(name), *(_share(*one[name]) for one in shares)] for name in shares[0]],
    )
    flow.heading(tr("Typical values, used where nothing was tested"), keep=60)
    sources = list(dict.fromkeys(soil["source"] for soil in survey.typical_soils if soil["source"]))
    titles = (*_TYPICAL.values(), phrase("Source"))
    flow.table(
        [(tr("Soil"), 1.5, "left"), *((tr(title), 1, "right") for title in titles)],
        [
            [
                _soil_label(soil["soil_group"], soil["fines_class"]),
                *("–" if soil[column] is None else f"{soil[column]:g}" for column in _TYPICAL),
                f"[{sources.index(soil['source']) + 1}]" if soil["source"] else "",
            ]
            for soil in survey.typical_soils
        ],
    )
    notes = [f"[{number}] {tr(source)}" for number, source in enumerate(sources, 1)]
    if survey.credits:
        notes.append(tr("Source: {}", listing(*survey.credits)))
    for note in notes:
        flow.paragraph(note, 7, MUTED)


def _soil_label(group: str, fines_class: str) -> str:
    name = tr(group).capitalize()
    return name if fines_class == "any" else f"{name} ({tr(fines_class)})"


def write_findings(flow: Flow, survey: Survey) -> None:
    """A count of each kind of finding, then the gravest in full."""
    findings = survey.findings
    flow.title(tr("Findings in the data"))
    if survey.refused_files:
        text = phrase(
            "Files refused by this database: {:,}. Their holes, if any lie here, are missing."
        )
        flow.paragraph(tr(text, survey.refused_files))
    if findings.empty:
        flow.paragraph(tr("The checks found nothing wrong or doubtful in these holes."))
        return
    flow.paragraph(tr("Faults met in the files, and engineering checks that the data fails."))
    kinds = findings.groupby(["severity", "code"], sort=False).size()
    flow.table(
        [(tr("Severity"), 1, "left"), (tr("Kind"), 4, "left"), (tr("Count"), 1, "right")],
        [[tr(severity), code, f"{count:,}"] for (severity, code), count in kinds.items()],
    )
    grave = findings[findings["severity"] != "info"].fillna("")
    if grave.empty:
        return
    listed = grave.groupby(["severity", "code"]).head(_MOST_OF_A_KIND)
    flow.heading(tr("Errors and warnings"))
    if len(listed) < len(grave):
        text = phrase("{:,} of {:,} are shown; geodb check lists them all.")
        flow.paragraph(tr(text, len(listed), len(grave)))
    columns = (
        (phrase("Severity"), 1.1),
        (phrase("Borehole"), 1.4),
        (phrase("Finding"), 4.6),
        (phrase("File and place"), 4),
    )
    flow.table(
        [(tr(title), share, "left") for title, share in columns],
        [
            [tr(row.severity), row.borehole, row.message, listing(row.file, row.location)]
            for row in listed.itertuples()
        ],
        6.3,
    )


def _reliance(part: Part) -> dict[str, tuple[int, int]]:
    """For each assumption, how many it touches and out of how many."""
    holes, n = part.holes, part.counts
    return {
        phrase("Holes with no water level"): (holes["water_depth_m"].isna().sum(), len(holes)),
        phrase("Holes at a nominal position, or with none"): (
            (holes["is_approximate"] | holes["lon"].isna()).sum(),
            len(holes),
        ),
        phrase("Holes with ground taken as safe on typical soil values"): (
            (holes["assumed_safe_thickness_m"] > 0).sum(),
            holes["assumed_safe_thickness_m"].notna().sum(),
        ),
        phrase("SPTs with no measured hammer energy"): (n["spts_without_energy"], n["spts"]),
        phrase("F_L from typical fines, D50 or Ip"): (n["assumed_fls"], n["fls"]),
        phrase("F_L from typical unit weights"): (n["assumed_stresses"], n["fls"]),
        phrase("d_c from an extrapolated D10"): (n["extrapolated"], n["graded"]),
        phrase("k and φ′ from an assumed void ratio"): (n["assumed_voids"], n["estimated"]),
        phrase("k outside the range of its formula"): (n["out_of_range"], n["estimated"]),
    }


def _share(count: int, total: int) -> str:
    return tr("{:,} of {:,} ({:.0%})", count, total, count / total) if total else "–"
