"""Telling apart the holes of one name that a file has on different sites."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby, pairwise

from geodb.formats.columnar import Mapped
from geodb.formats.tables.columns import Column
from geodb.formats.tables.frame import KOREAN_HOLE_CODE, Frame, fill_down
from geodb.formats.tables.holes import TOPIC
from geodb.formats.tables.packed import variety
from geodb.formats.tables.sheet import Block, as_text
from geodb.formats.tables.titles import site_details, site_word
from geodb.formats.tables.vocabulary import LAYER, SAMPLED, SPT_RESULTS
from geodb.text import fold

#: Where a site is named: in so many words, then where it only may be.
_STATED = ("project", "site")
_LIKELY = ("place", "title", "sheet")
_CODE = re.compile(r"([^\W\d]{1,4}\.?)[-_]?\d{1,4}[a-z]?(?:[-/]\d{1,3})?")
_NUMBERED = re.compile(r"(?:site|project|現場|현장)(?:\d+|[a-z])")
#: Sheets of laboratory results are told by their names: of a place, or of one of several lots.
_PLACE = re.compile(
    r"(?i)\b(?:site|north|south|east|west|quay|yard|wharf|harbou?r|port|dock|road|street|lane"
    r"|bridge|farm|school|station|depot|dam|park|plot|area)\b"
    r"|地区|工区|現場|[港橋桥]|지구|공구|현장|[场場]地"
)
_LOT = re.compile(r"(?i)\b(?:batch|lot|round|re-?tests?|repeats?|additional)\b|追加|再試験")
_IN_SAMPLE = re.compile(r"top|bottom|base|mid(?:dle)?|cent(?:re|er)|upper|lower|[上中下]部?")
_DEPTHS = ("spt_top_m", "top_m", "depth_m", "sample_top_m", "stratum_top_m", "base_m")
_CURE = "Add a column project, or give the holes different names."


@dataclass
class _Log:
    """The rows that one hole has under one site's name."""

    frame: Frame
    row: int
    runs: int = 0
    #: Each row's depth with its result.
    tests: set[tuple[float, Hashable]] = field(default_factory=set)
    places: set[Hashable] = field(default_factory=set)

    def is_copy_of(self, other: "_Log") -> bool:
        return self.tests <= other.tests or other.tests <= self.tests

    def is_apart_from(self, other: "_Log", by_position: bool) -> bool:
        """Whether both cover some of the same depths, and neither is a copy of the other."""
        if by_position and self.places and other.places:
            return self.places.isdisjoint(other.places)
        if self.is_copy_of(other):
            return False
        ours, theirs = ([depth for depth, _ in log.tests] for log in (self, other))
        return max(min(ours), min(theirs)) <= min(max(ours), max(theirs))


def note_sites(block: Block, columns: list[Column], frame: Frame) -> None:
    """Keep what the titles, the sheet's name and the spare columns say of each row's site."""
    captions = sorted({-1: block.title, **block.captions}.items())
    for key in (*_STATED, "place", "title"):
        said = [(line, site_details(rows).get(key, "")) for line, rows in captions]
        if changes := [(line, site) for line, site in said if site][::-1]:
            frame.sites[key] = sites = []
            site = ""
            for index in block.body:
                while changes and changes[-1][0] < index:
                    site = changes.pop()[1]
                sites.append(site)
    frame.sites["sheet"] = Mapped([_sheet(frame)].__getitem__, bytes(len(frame)))
    spare = (c for c in columns[:100] if c.name in ("", "label") and not c.is_mapped)
    holes = {column.header for column in columns if column.name == "borehole"}
    for column in spare if holes else ():
        word = site_word(column.header) or site_word(column.header.removeprefix(column.group))
        has_words = any(as_text(cell)[:1].isalpha() for cell in variety(column.cells))
        if word is None and (holes == {KOREAN_HOLE_CODE} or not has_words):
            continue
        if not any(_IN_SAMPLE.fullmatch(as_text(cell).lower()) for cell in variety(column.cells)):
            sites = [site or "" for site in fill_down(list(map(as_text, column.cells)))]
            frame.sites[word or f"column {column.header!r}"] = sites


def part_sites(frames: Sequence[Frame]) -> None:
    """Make a project of each site if two have a hole of one name, or ask where that is in doubt."""
    frames = [frame for frame in frames if not frame.is_korean_national]
    _check_sheet_names(frames)
    others = sorted({key for frame in frames for key in frame.sites} - {*_STATED, *_LIKELY})
    doubted: set[str] = set()
    for key in (*_STATED, *_LIKELY, *others):
        own = [frame for frame in frames if key in frame.sites]
        if len({fold(site) for frame in own for site in set(frame.sites[key])} - {""}) > 1:
            doubted |= _part(key, own)
    _doubt_restarts(frames, doubted)


def _sheet(frame: Frame) -> str:
    """The sheet's name without its topic or a copy's number: ``Quay SPT (2)`` is ``Quay``."""
    words = re.sub(r"\(\d+\)$|_| - ", " ", frame.sheet).split()
    own = " ".join(word for word in words if not TOPIC.fullmatch(fold(word)))
    return "" if own.isdecimal() and len(words) > 1 else own


def _names(frame: Frame) -> list[tuple[str | None, str]]:
    holes = (
        fill_down(frame.peek("borehole")) if frame.has("borehole") else [frame.sheet] * len(frame)
    )
    names = zip(fill_down(frame.peek("project")), holes, strict=True)
    return list(map(cache(lambda name: (name[0], fold(name[1] or ""))), names))


def _kind(frame: Frame) -> Hashable:
    if frame.drives or frame.has(*SPT_RESULTS):
        return "spt"
    return "layers" if frame.has(*LAYER) and not frame.has(*SAMPLED) else frozenset(frame.values)


def _logs(key: str, frames: list[Frame]) -> dict[tuple[Hashable, str], dict[str, _Log]]:
    logs: dict[tuple[Hashable, str], dict[str, _Log]] = defaultdict(dict)
    for frame in frames:
        kind = None if key == "site" else _kind(frame)
        depths = frame.peek(*_DEPTHS, "stratum_base_m")
        results = frame.peek("n_value", "blows", "soil_name", "description", *SAMPLED)
        xs, ys = frame.peek("lon", "easting", "x"), frame.peek("lat", "northing", "y")
        # A spare column parts no log in which it changes for one row alone.
        is_spare = key not in (*_STATED, *_LIKELY) and kind in ("spt", "layers")
        runs = _runs(key, frame) if is_spare and len(frames) == 1 else ()
        mixed = {name for name, _, rows in runs if len(rows) == 1}
        for (project, name), site, rows in _runs(key, frame):
            if (project, name) in mixed:
                continue
            log = logs[(kind, project), name].setdefault(fold(site), _Log(frame, rows[0]))
            log.runs += 1
            log.tests |= {(depths[r], results[r]) for r in rows if depths[r] is not None}
            log.places |= {(xs[r], ys[r]) for r in rows if None not in (xs[r], ys[r])}
    return logs


def _runs(key: str, frame: Frame) -> Iterator[tuple[tuple[str | None, str], str, range]]:
    """Each run of rows that have one hole and one site."""
    end = 0
    for (name, site), run in groupby(zip(_names(frame), frame.sites[key], strict=True)):
        start, end = end, end + len(list(run))
        if site and fold(site) != name[1]:
            yield name, site, range(start, end)


def _part(key: str, frames: list[Frame]) -> set[str]:
    """Part the sites that ``key`` names, and return the holes that got a warning instead."""
    logs = _logs(key, frames)
    clashes = {name: list(own.values()) for (_, name), own in logs.items() if len(own) > 1}
    apart = {name: own for name, own in clashes.items() if _are_apart(key, own)}
    sites = {site for own in logs.values() for site in own}
    # A remark on each hole's whereabouts is no site.
    is_common = len(clashes) * 2 >= len(logs) or len(sites) * 2 <= len(logs)
    is_stated = key in _STATED or (key in _LIKELY and all(map(_NUMBERED.fullmatch, sites)))
    if clashes and (is_stated or (key in _LIKELY and apart and is_common)):
        _make_projects(key, frames, next(iter((apart or clashes).values())), logs)
        return set()
    if key in _LIKELY:
        # Sheets such as "Page 1" and "Page 2" continue one another.
        apart = {
            name: own
            for name, own in clashes.items()
            if len({re.sub(r"\d", "", log.frame.sites[key][log.row]) for log in own}) > 1
            and all(log.tests for log in own)
            and not any(_LOT.search(log.frame.sites[key][log.row]) for log in own)
            and not any(a.is_copy_of(b) for a, b in pairwise(own))
        }
    for own in list(apart.values())[:1]:
        cure = f"map the {key} to project in a job file." if key[:7] == "column " else ""
        message = (
            f"{_clash(key, own)}. {len(apart):,} such hole(s) are taken by their name "
            f"alone. If these are different sites, {cure or 'add a column project.'}"
        )
        own[1].frame.report(own[1].row, "warning", "doubtful_site", message)
    return set(apart)


def _are_apart(key: str, logs: list[_Log]) -> bool:
    is_logged = _kind(logs[0].frame) in ("spt", "layers")
    is_list = not is_logged and not logs[0].frame.has(*SAMPLED) and key != "sheet"
    if key not in _LIKELY and not is_list:
        is_logged = is_logged and all(log.runs == 1 and len(log.tests) > 1 for log in logs)
    if key == "sheet" and all(_PLACE.search(log.frame.sites[key][log.row]) for log in logs):
        is_logged = True
    pairs = pairwise(logs) if is_logged or is_list or key in ("place", "title") else ()
    return any(a.is_apart_from(b, key != "sheet") and (a.places or not is_list) for a, b in pairs)


def _clash(key: str, logs: list[_Log]) -> str:
    first, second = (log.frame.sites[key][log.row] for log in logs[:2])
    name = fill_down(logs[0].frame.peek("borehole"))[logs[0].row] or "One hole"
    where = {"sheet": "on the sheets", "title": "under the titles"}.get(key, "under")
    return f"{name} stands {where} {first!r} and {second!r}"


def _make_projects(
    key: str,
    frames: list[Frame],
    example: list[_Log],
    logs: dict[tuple[Hashable, str], dict[str, _Log]],
) -> None:
    message = f"{_clash(key, example)}, so each of these is loaded as a project of its own."
    if key in ("sheet", "title"):
        message += " If they are one hole, put its rows in one table."
    example[1].frame.note("warning" if key in _LIKELY[1:] else "info", "sites_parted", message)
    clashing = {site for own in logs.values() if len(own) > 1 for site in own}
    spellings: dict[str, str] = {}
    for frame in frames:
        sites = [" ".join(site.split()) for site in frame.sites[key]]
        is_alike = _kind(frame) == _kind(example[0].frame)
        if (
            key in ("sheet", "title")
            and not is_alike
            and clashing.isdisjoint(map(fold, set(sites)))
        ):
            continue
        projects = fill_down(frame.take("project"))
        frame.values["project"] = [
            ", ".join(filter(None, (project, spellings.setdefault(fold(site), site)))) or None
            for project, site in zip(projects, sites, strict=True)
        ]
        frame.used.add("label")
        for header in (header for header in frame.unread if site_word(header) == key):
            frame.batch.not_stored.pop(f"column {header}", None)
            frame.batch.findings[:] = [f for f in frame.batch.findings if f.original != header]


def _check_sheet_names(frames: Sequence[Frame]) -> None:
    """A sheet or file that is copied for the next hole often keeps the name of the last."""
    named = [(f, set(f.peek("borehole")) - {None}) for f in frames]
    single = [(frame, names.pop()) for frame, names in named if len(names) == 1]
    own = {(fold(name), _kind(f)) for f, name in single if fold(_sheet(f)) == fold(name)}
    for frame, name in single:
        is_sheet = bool(_CODE.fullmatch(fold(_sheet(frame))))
        title = _sheet(frame) if is_sheet else frame.stem
        outer, inner = _CODE.fullmatch(fold(title)), _CODE.fullmatch(fold(name))
        numbers = [[int(n) for n in re.findall(r"\d+", fold(text))] for text in (title, name)]
        if not outer or TOPIC.fullmatch(fold(title)) or TOPIC.fullmatch(outer[1]):
            continue
        is_alike = inner and inner[1] == outer[1]
        is_copy = (fold(name), _kind(frame)) in own and is_sheet
        if (numbers[0] == numbers[1] and is_alike) or not (is_alike or is_copy):
            continue
        if is_copy:
            frame.values["borehole"] = [title] * len(frame)
        message = (
            f"The {'sheet' if is_sheet else 'file'} is called {title!r} but names the "
            f"hole {name!r}, as a copy would. Its rows are put in {title if is_copy else name!r}. "
            "Make the two names agree, and check what else was copied."
        )
        frame.note("warning", "copied_sheet", message)


def _descents(frame: Frame) -> Iterator[tuple[Hashable, str, list[int], list[float]]]:
    """Each run of SPTs that goes down one hole."""
    depths, names = frame.peek(*_DEPTHS), _names(frame)
    counted = sorted({*frame.filled(*SPT_RESULTS), *frame.drives} - frame.other_tests.keys())
    rows: list[int] = []
    for row in [*(row for row in counted if depths[row] is not None), -1]:
        if rows and (row < 0 or names[row] != names[rows[0]] or depths[row] < depths[rows[-1]]):
            yield (*names[rows[0]], rows, [depths[rows[0]], depths[rows[-1]]])
            rows = []
        rows.append(row)


def _doubt_restarts(frames: Sequence[Frame], doubted: set[str]) -> None:
    """Warn of a hole whose SPTs go down it twice."""
    runs = defaultdict(list)
    for frame in (frame for frame in frames if _kind(frame) == "spt" and not frame.has_position):
        for project, name, rows, span in _descents(frame):
            runs[project, name].append((frame, rows, span))
    for (_, name), own in runs.items():
        if len(own) < 2 or name in doubted or any(len(rows) < 2 for _, rows, _ in own):
            continue
        (_, _, first), (frame, rows, second) = own[:2]
        if max(first[0], second[0]) < min(first[1], second[1]):
            message = (
                "The SPTs of this hole start again from the top, and all are put in one hole. "
                f"They may be of two. {_CURE}"
            )
            frame.report(rows[0], "warning", "doubtful_site", message)
