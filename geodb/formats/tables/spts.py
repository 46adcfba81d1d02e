"""Standard penetration tests, and what would pass for one: other samplers, probes and CPTs."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from statistics import median

from geodb.catalog import site
from geodb.formats.batch import Hole
from geodb.formats.numbers import parse_number
from geodb.formats.spt import STANDARD_TEST, is_other_test
from geodb.formats.tables.columns import Column
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.sheet import Cell, TableError, as_text
from geodb.formats.tables.vocabulary import INDEX_VALUES, SPT_RESULTS, inputs, tidy

_MIDDLE = re.compile("mid|中心")
#: The counts at which a test is stopped.
_REFUSAL_BLOWS = (50, 60, 100)

_CONE = re.compile(
    r"(?:q_?(?:c|tn?|net)|cone(?= ?\(mpa|$)"
    r"|(?:measured |corrected )?(?:cone|tip) (?:tip )?(?:res(?:istance)?|stress|pressure|bearing)"
    r"|tip(?= ?\((?:tsf|[mk]pa|bar|psi))|scpt_res|比[贯貫]入阻力(?:ps)?|résistance de pointe"
    r"|先端抵抗|선단저항력?|[锥錐]尖阻[力抗]|spitzen(?:druck|widerstand)|conusweerstand)(?![a-z])"
)
_SLEEVE = re.compile(
    r"(?:f_?s|u_?2|r_?f|f_?r|b_?q|sleeve|friction ratio|sbtn?"
    r"|周面摩擦|[侧側]壁|mantelreib)(?![a-z])"
)
CONE_TEST = (
    "it is a CPT table (cone penetration test), which geodb does not store. If it also holds "
    'measured results of other tests, map its cone resistance to "" in a job file.'
)
_NAMES_TEST = re.compile(
    r"sampler|(?:test|spt) ?(?:type|method|kind|name)|type of test"
    r"|試験[種方名]|시험|[试試][验驗][类類方名]"
)
_MAY_NAME_TEST = re.compile(
    r"type|test|method|tool|equipment|kind|種[類別]|종류|試験[方名]|시험[명방]|[类類]型"
)
#: A solid cone on the SPT's rods gives an N-value, and British logs call it a CPT.
_STANDARD_CODES = re.compile(
    r"(?:ss?|c|cpt|sp|n|p|d|std|standard|regular|(?:solid )?cone|2(?:\.0)? ?(?:\"|in)\D*)[- \d]*"
    r"|(?:bs|en|iso|astm|jis|ks|is|as|din|gb)\b.*|.*(?:hammer|auto|トンビ|自動|プーリ).*|[-?]|n/a"
)
#: Samplers whose codes mean other things elsewhere, and tubes that are driven or pushed.
_OTHER_SAMPLERS = re.compile(r"(?:mcs?|cal|ca|ring|dm|ut? ?(?:100|76)|u4)(?:[- ]?\d+)?")
_TUBES = re.compile(r"(?:u[dt]?s?|st|shelby.*)(?:[- ]?\d+)?")
#: The drives of two SPTs cannot overlap, so closer counts are a probe's or single increments.
_CLOSEST_M = 0.25


def add_spts(frame: Frame) -> None:
    """Add a test for each row that has a result."""
    if not frame.has(*SPT_RESULTS):
        return
    rows = frame.filled("blows", "n_value", *(() if frame.has("load_kn") else ("penetration_mm",)))
    if frame.has("is_refusal"):
        stopped = (row for row, flag in enumerate(frame.take("is_refusal")) if flag)
        rows = sorted({*rows, *stopped})
    frame.used.update(SPT_RESULTS if rows else ())
    rows = _standard_rows(frame, rows)
    if not rows:
        return
    fields = inputs(site.SPT) | {"spt_remarks": "remarks"}
    if frame.has("spt_top_m"):
        fields["spt_top_m"] = fields.pop("top_m")
    elif not frame.has("top_m"):
        fields["sample_top_m"] = "top_m"
    if frame.has("load_kn"):
        del fields["penetration_mm"]
    if frame.has("remarks") and frame.has("spt_remarks"):
        texts = zip(frame.take("spt_remarks"), frame.take("remarks"), strict=True)
        frame.values["spt_remarks"] = ["; ".join(filter(None, pair)) or None for pair in texts]
    is_uncounted = "penetration_mm" in frame.headers and "blows" not in frame.headers
    is_middle = "top_m" in fields and _MIDDLE.match(tidy(frame.headers.get("top_m", "")))
    columns = {fields[name]: list(frame.take(name)) for name in fields if frame.has(name)}
    drives = columns.get("penetration_mm") or frame.peek()
    if is_uncounted and (counts := columns.get("reported_n_value")):
        blows, stops = (columns.setdefault(name, frame.peek()) for name in ("blows", "is_refusal"))
        for row in rows:
            # "N 50, penetration 12 cm" is a count, not an N-value scaled to 300 mm.
            if counts[row] in _REFUSAL_BLOWS and drives[row] is not None and drives[row] < 300:
                blows[row], stops[row], counts[row] = counts[row], True, None
    if is_middle and (tops := columns.get("top_m")):
        seatings = columns.get("seating_mm") or frame.peek()
        for row in (row for row in rows if tops[row] is not None):
            above_mm = (seatings[row] or 0) + (300 if drives[row] is None else drives[row]) / 2
            tops[row] = round(max(tops[row] - above_mm / 1000, 0), 6)
    frame.store("spt", columns, rows)


def is_cone_test(headers: Iterable[str], has_laboratory: bool = False) -> bool:
    """Whether these are a CPT's columns. A laboratory's cone index is also called qc."""
    titles = [tidy(header[:200]) for header in headers]
    has_cone = any(map(_CONE.match, titles))
    return has_cone and (not has_laboratory or any(map(_SLEEVE.match, titles)))


def mark_other_tests(columns: list[Column], title: list[str], frame: Frame) -> None:
    """Refuse a CPT, and note each row that a column or the title gives to another test."""
    names = {column.name for column in columns}
    headers = (c.header for c in columns if not c.is_mapped and c.is_filled)
    if is_cone_test(headers, bool(names & {"sample", "cbr_pct", *INDEX_VALUES})):
        raise TableError(CONE_TEST)
    counts = [column for column in columns if column.name in ("blows", "n_value")]
    frame.is_spt_stated = any(
        column.is_mapped or column.header == "n_value" or STANDARD_TEST.search(tidy(column.header))
        for column in counts
    )
    about = " ".join([frame.sheet or frame.stem, *title])
    kinds = (c.distinct for c in columns if _MAY_NAME_TEST.search(tidy(c.header)))
    is_listed = any(STANDARD_TEST.search(tidy(as_text(kind))) for own in kinds for kind in own)
    if not frame.is_spt_stated and is_other_test(about) and not is_listed:
        frame.other_tests = dict.fromkeys(range(len(frame)), about[:80])
    for column in columns:
        if others := _others(column, "n_value" in names, frame.is_spt_stated):
            found = ((row, cell) for row, cell in enumerate(column.cells) if cell in others)
            frame.other_tests |= {row: f"{column.header} {as_text(cell)}" for row, cell in found}


def _others(column: Column, has_n: bool, is_spt_stated: bool) -> set[Cell]:
    """The cells of a column that name another test."""
    header, name = tidy(column.header), column.name
    is_kind = name in ("method", "sample_type") or (not name and _MAY_NAME_TEST.search(header))
    is_sampler = "sampler" in header or name in ("sample_type", "sample")
    is_hint = name in ("remarks", "hole_type", "borehole") and not is_spt_stated
    if not (is_kind or is_sampler or is_hint) or (column.is_mapped and not name):
        return set()
    if is_sampler and re.search(r"\b(?:od|o\.d|dia|size)", header):
        sizes = {cell: parse_number(as_text(cell).strip('"in ')).value for cell in column.distinct}
        # The standard one is 2 in or 51 mm across.
        return {cell for cell, d in sizes.items() if d and (2.3 < d < 4.5 or 58 < d < 115)}
    words = {cell: tidy(cell) for cell in column.distinct if isinstance(cell, str) and cell}
    standard = {c for c, w in words.items() if STANDARD_TEST.search(w)}
    # Where some rows say SPT, what the others say is something else.
    if standard and _NAMES_TEST.search(header):
        return {c for c in words.keys() - standard if not _STANDARD_CODES.fullmatch(words[c])}
    return {
        cell
        for cell, word in words.items()
        if (is_other_test(word) and (not is_hint or len(word.split()) < 4))
        or ((is_sampler or (is_kind and standard)) and _OTHER_SAMPLERS.fullmatch(word))
        or (is_sampler and not has_n and _TUBES.fullmatch(word))
    }


def _standard_rows(frame: Frame, rows: list[int]) -> list[int]:
    """Those of the rows with a count that are SPTs. The others are counted and reported."""
    others = frame.other_tests
    if not frame.is_spt_stated:
        others = _too_close(frame, [row for row in rows if row not in others]) | others
    left_out = defaultdict(list)
    for row in filter(others.__contains__, rows):
        left_out[frame.holes[row], others[row]].append(row)
    for (_, reason), own in left_out.items():
        frame.batch.not_stored["blow counts that are not SPTs"] += len(own)
        message = (
            f"{len(own):,} blow count(s) of this hole are not of an SPT ({reason}), and are left "
            "out. To use them, give their equivalent N as n_value in a table of its own."
        )
        frame.report(own[0], "warning", "not_an_spt", message, reason)
    return [row for row in rows if row not in others]


def _too_close(frame: Frame, rows: list[int]) -> dict[int, str]:
    depths = frame.peek("spt_top_m", "top_m")
    logs: dict[Hole, list[int]] = defaultdict(list)
    for row in rows:
        if depths[row] is not None:
            logs[frame.holes[row]].append(row)
    close: dict[int, str] = {}
    for own in logs.values():
        gaps = [b - a for a, b in pairwise(sorted({depths[row] for row in own}))]
        if len(gaps) > 1 and (gap := median(gaps)) < _CLOSEST_M:
            close |= dict.fromkeys(own, f"only {gap:.2f} m apart, as a probe's or increments are")
    return close
