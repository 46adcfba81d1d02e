"""The written chapters of a report: results, ground, liquefaction, assumptions and findings."""

from collections.abc import Sequence

import pandas as pd

from geodb.analysis.report import Part, Survey
from geodb.catalog.layers import LAYERS
from geodb.render.palette import MUTED, SYNTHETIC
from geodb.render.report.flow import LEFT, WIDTH, Flow
from geodb.render.scenario import pl_figure, pl_range, shaking
from geodb.render.sheet import Footer, Key
from geodb.render.sheet_soil import draw_soil, soil_keys
from geodb.render.style import SYNTHETIC_NOTICE
from geodb.text import fixed, listing, phrase, tr, tr_finding, tr_stored

_RANKED = 10
_FEWEST_FOR_RANGE = 10
_GROUND = {
    "depth_m": phrase("Depth drilled (m)"),
    "water_depth_m": phrase("Design water level (m deep)"),
    "soft_clay_thickness_m": phrase("Soft clay thickness (m)"),
    "bearing_depth_m": phrase("Depth to bearing stratum, where reached (m)"),
    "min_bearing_depth_m": phrase("Bearing stratum not reached: deeper than (m)"),
    "bedrock_depth_m": phrase("Depth to bedrock, where reached (m)"),
}


def write_opening(flow: Flow, survey: Survey, title: str, compared: Sequence[str]) -> None:
    """The title, the main results and how much data they rest on."""
    flow.title(title, 20)
    flow.paragraph(_scope(survey), colour=MUTED)
    if survey.parts[-1].is_synthetic:
        flow.paragraph(tr(SYNTHETIC_NOTICE), colour=SYNTHETIC)
    flow.heading(tr("Main results"))
    sentences = [
        labelled(part, sentence) for part in survey.parts for sentence in _results(part, survey)
    ]
    flow.bullets([*sentences, *compared, _data_quality(survey)])
    flow.heading(tr("Data"), keep=36)
    figures = [_amounts(part) for part in survey.parts]
    flow.table(
        part_columns(survey),
        [[tr(name), *(f"{one[name]:,.0f}" for one in figures)] for name in figures[0]],
    )


def write_ground(flow: Flow, survey: Survey) -> None:
    """The soils, depths and liquefaction of each part."""
    flow.title(tr("Ground and liquefaction"))
    for part in survey.parts:
        if part.soils:
            flow.heading(labelled(part, tr("Soils, by share of the logged length")))
            _draw_soils(flow, part)
        if part.holes[list(_GROUND)].notna().any(axis=None):
            flow.heading(labelled(part, tr("Depths and thicknesses")), keep=30)
            _write_depths(flow, part.holes)
        if survey.scenario:
            flow.heading(labelled(part, tr("Liquefaction potential P_L")), keep=40)
            _write_classes(flow, part.holes)
        if (part.holes["pl"] > 0).any():
            flow.heading(labelled(part, tr("Boreholes with the highest P_L")), keep=40)
            _write_ranking(flow, part.holes, not survey.measured_only)


def part_columns(survey: Survey) -> list[tuple[str, float, str]]:
    """The columns of a table with a label, then a figure for each part."""
    titles = [tr("Synthetic" if part.is_synthetic else "Real") for part in survey.parts]
    if not survey.parts[-1].is_synthetic:
        titles = [""]
    return [("", 3, "left"), *((title, 1.2, "right") for title in titles)]


def labelled(part: Part, text: str) -> str:
    """Mark what is said of invented holes."""
    return tr("[Synthetic] {}", text) if part.is_synthetic else text


def _scope(survey: Survey) -> str:
    region = survey.group.region
    if region is None:
        return tr("The boreholes of the project {}.", survey.group.name)
    said = [tr("The boreholes inside the region {}.", region.name)]
    if region.is_approximate:
        said.append(tr("Its outline is approximate."))
    if region.is_narrowed:
        said.append(
            tr(
                "Tests and samples are limited to: {}. Soil shares, depths and P_L are those of "
                "the whole holes.",
                region.narrowing,
            )
        )
    return " ".join(said)


def _amounts(part: Part) -> dict[str, float]:
    return {
        phrase("Boreholes"): len(part.holes),
        phrase("Projects"): part.holes["project"].nunique(),
        phrase("Length drilled (m)"): part.holes["depth_m"].sum(),
        phrase("Standard penetration tests"): part.counts["spts"],
        phrase("Samples"): part.counts["samples"],
        phrase("Samples with a d_c"): part.counts["graded"],
        phrase("Oedometer tests"): part.counts["oedometers"],
    }


def _results(part: Part, survey: Survey) -> list[str]:
    holes, said = part.holes, []
    if shares := _soil_shares(part):
        said.append(tr("Commonest in the logs: {}.", listing(*shares[:3])))
    if len(water := holes["water_depth_m"].dropna()):
        text = phrase(
            "The median design water level is {} m deep (holes with a reading: {:,} of {:,})."
        )
        said.append(tr(text, fixed(water.median(), 1), len(water), len(holes)))
    if (soft := holes["soft_clay_thickness_m"].dropna()).max() > 0:
        text = phrase("Soft clay is up to {:.1f} m thick (holes with 5 m or more: {:,} of {:,}).")
        said.append(tr(text, soft.max(), (soft >= 5).sum(), len(soft)))
    if survey.scenario is None:
        return [*said, tr("Liquefaction is not assessed: there is no scenario.")]
    known = holes[holes["pl"].notna()]
    estimates = [] if survey.measured_only else _estimated_pl(holes[holes["pl"].isna()])
    if known.empty:
        warning = tr("No hole has a P_L. This does not mean that the ground is safe.")
        return [*said, warning, *estimates]
    text = phrase(
        "In the scenario {} ({}), holes with a high or very high P_L: {:,} of {:,} with a value."
    )
    high = known["pl_class"].isin(["high", "very high"]).sum()
    quake = shaking(survey.scenario)
    said.append(tr(text, survey.scenario["name"], quake, high, len(known)))
    if unknown := len(holes) - len(known):
        said.append(tr("Holes with no P_L: {:,}. They are unknown, not safe.", unknown))
    said += estimates
    if known["pl"].sum() > 0:
        assumed = (known["pl"] * known["assumed_share_pct"]).sum() / known["pl"].sum()
        text = phrase("{:.0f}% of the summed P_L rests on typical soil values, not on samples.")
        said.append(tr(text, assumed))
        gravel = (known["pl"] * known["unsampled_gravel_share_pct"]).sum() / known["pl"].sum()
        if gravel >= 1:
            text = phrase("{:.0f}% rests on unsampled gravel, which may be too coarse to liquefy.")
            said.append(tr(text, gravel))
    return said


def _estimated_pl(unknown: pd.DataFrame) -> list[str]:
    holes = unknown[unknown["estimated_pl"].notna()]
    text = phrase(
        "From typical water levels, N and fines, P_L is estimated to be over 5 in {:,} of {:,} "
        "such holes, and its 80% range reaches over 5 in {:,}."
    )
    likely, possible = ((holes[column] > 5).sum() for column in ("estimated_pl", "pl_high"))
    return [tr(text, likely, len(holes), possible)] if len(holes) else []


def _data_quality(survey: Survey) -> str:
    errors, warnings = ((survey.findings["severity"] == s).sum() for s in ("error", "warning"))
    return tr("Checks on the data: errors {:,}, warnings {:,}.", errors, warnings)


def _soil_shares(part: Part) -> list[str]:
    total = sum(soil["thickness_m"] for soil in part.soils)
    return [
        f"{tr(soil['soil_group'] or 'soil unknown')} {soil['thickness_m'] / total:.1%}"
        for soil in part.soils
    ]


def _draw_soils(flow: Flow, part: Part) -> None:
    total = sum(soil["thickness_m"] for soil in part.soils)
    x, keys = LEFT, []
    for soil, share in zip(part.soils, _soil_shares(part), strict=True):
        width = WIDTH * soil["thickness_m"] / total
        draw_soil(flow.sheet, [(soil["soil_group"], (x, flow.y + 1, width, 8))])
        keys.append(Key(share.capitalize(), soil_keys([soil["soil_group"]])[0].draw))
        x += width
    legend = Footer([keys], [], WIDTH)
    legend.draw(flow.sheet, LEFT, flow.y + 11)
    flow.y += 12 + legend.height


def _write_depths(flow: Flow, holes: pd.DataFrame) -> None:
    titles = (phrase("Holes"), phrase("Least"), "10%", phrase("Median"), "90%", phrase("Greatest"))
    rows = []
    for column, name in _GROUND.items():
        if len(values := holes[column].dropna()):
            figures = [fixed(value, 1) for value in values.quantile([0, 0.1, 0.5, 0.9, 1])]
            if len(values) < _FEWEST_FOR_RANGE:
                figures[1] = figures[3] = "–"
            rows.append([tr(name), f"{len(values):,}", *figures])
    flow.table([("", 4, "left"), *((tr(title), 1, "right") for title in titles)], rows)


def _write_classes(flow: Flow, holes: pd.DataFrame) -> None:
    ranges = ("P_L = 0", "0 < P_L ≤ 5", "5 < P_L ≤ 15", "P_L > 15")
    rows = []
    for name, span in reversed(list(zip(LAYERS["pl"].categories, ranges, strict=True))):
        status = holes.loc[holes["pl_class"] == name, "status"]
        counts = ((status == kind).sum() for kind in ("assessed", "partly assessed"))
        rows.append([f"{tr(name).capitalize()} ({span})", *(f"{n:,}" for n in counts), ""])
    for reason, count in holes.loc[holes["pl"].isna(), "reason"].value_counts().items():
        rows.append([tr("No P_L: {}", tr_stored(str(reason))), "", "", f"{count:,}"])
    titles = (phrase("Assessed"), phrase("At least (partly assessed)"), phrase("Unknown"))
    columns = [("", 3, "left"), *((tr(title), 1, "right") for title in titles)]
    flow.table(columns, rows)


def _write_ranking(flow: Flow, holes: pd.DataFrame, has_range: bool) -> None:
    ranges = [phrase("80% range")] if has_range else []
    figures = ("P_L", *ranges, phrase("Least F_L"), phrase("Liquefies (m)"), phrase("Assumed (%)"))
    columns = [
        (tr("Borehole"), 1.5, "left"),
        (tr("Project"), 4.4, "left"),
        *((tr(title), 1.1, "right") for title in figures),
    ]
    rows = [
        [
            hole["borehole"],
            hole["project"],
            ("" if hole["status"] == "assessed" else "≥") + pl_figure(hole["pl"]),
            *(pl_range(hole) for _ in ranges),
            f"{hole['min_fl']:.2f}",
            f"{hole['liquefied_thickness_m']:.1f}",
            f"{hole['assumed_share_pct']:.0f}",
        ]
        for hole in holes[holes["pl"] > 0].nlargest(_RANKED, "pl").to_dict("records")
    ]
    flow.table(columns, rows, 7)
    if any(row[2].startswith("≥") for row in rows):
        flow.paragraph(
            tr("≥ The hole is only partly assessed, so its P_L may be higher."), 7, MUTED
        )


_MOST_OF_A_KIND = 4
_RULES = (
    phrase(
        "The design water level of a hole is its shallowest reading of groundwater. Drilling "
        "fluid, perched and confined water count only where nothing better was read. Pore "
        "pressure is hydrostatic."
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
        "the log says so. The P_L of a partly assessed hole is a lower bound, and a P_L "
        "of 0 must hold with every assumed value on the adverse side."
    ),
    phrase(
        "d_c, k and φ′ are estimated from the grading after Fukuda (1998): k to one or two orders "
        "of magnitude, φ′ to about 7°. The screen looks at grain size alone."
    ),
    phrase(
        "Soft clay is fine soil with an N of 4 or less. The bearing stratum starts at bedrock, "
        "or at three tests in a row with an N of 50 or more (25 in fine soil)."
    ),
    phrase("Elevations are on each file's own datum. A value holds at its borehole only."),
)
_ESTIMATES = phrase(
    "Away from gradings, d_c, k and φ′ are estimated from the logged soil names and drawn as "
    "squares or bands. Unless calibrated or edited, the estimates are those fitted in Fukui, "
    "Japan; other regions may differ."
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
    if any(part.counts.get("estimated_m") for part in survey.parts):
        rules.insert(-2, tr(_ESTIMATES))
    if survey.has_stale_calibration:
        rules.insert(-2, tr("The data has changed since geodb calibrate was run."))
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
        [[tr(severity), _kind(code), f"{count:,}"] for (severity, code), count in kinds.items()],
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
            [
                tr(row.severity),
                row.borehole,
                tr_finding(row.code, row.message),
                listing(row.file, tr_stored(row.location)),
            ]
            for row in listed.itertuples()
        ],
        6.3,
    )


def _kind(code: str) -> str:
    """A finding's code, after what it means where the language is not that of the code."""
    meaning = tr(f"finding|{code}")
    return code if meaning == code else tr("{} ({})", meaning, code)


def _reliance(part: Part) -> dict[str, tuple[int, int]]:
    """For each assumption, how many it touches and out of how many."""
    holes, n = part.holes, part.counts
    shares = {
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
        phrase("k or φ′ that no soil has"): (n["implausible"], n["estimated"]),
    }
    if "soil_m" in n:
        shares[phrase("Metres of soil estimated from the log")] = n["estimated_m"], n["soil_m"]
        shares[phrase("Of those, with a calibrated table")] = n["calibrated_m"], n["estimated_m"]
    return shares


def _share(count: int, total: int) -> str:
    return tr("{:,} of {:,} ({:.0%})", count, total, count / total) if total else "–"
