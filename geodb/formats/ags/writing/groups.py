"""The groups of an export, each with its headings in the order of the AGS 4.1.1 dictionary."""

from typing import NamedTuple

from geodb.catalog import Table
from geodb.formats.ags.dictionary import DAY, LAYOUTS, Heading, Layout


class Group(NamedTuple):
    """``keys`` tell its rows apart. ``table`` holds the columns that its headings name."""

    keys: tuple[str, ...]
    headings: tuple[Heading, ...]
    table: Table | None


def _plain(*names: str) -> tuple[Heading, ...]:
    """Headings written as ``NAME`` or ``NAME:unit``, with ``?`` before one that geodb defines."""
    parts = (name.partition(":") for name in names)
    return tuple(Heading(n.lstrip("?"), unit=unit, is_own=n[0] == "?") for n, _, unit in parts)


def _code(name: str) -> Heading:
    return Heading(name, is_code=True)


_HOLE = _plain("LOCA_ID")
_SAMPLE = (*_HOLE, *_plain("SAMP_TOP:m", "SAMP_REF"), _code("SAMP_TYPE"), *_plain("SAMP_ID"))
_SPECIMEN = (*_SAMPLE, *_plain("SPEC_REF", "SPEC_DPTH:m"))
#: The sample of a test that AGS knows only on site.
_SAMPLE_LINK = tuple(heading._replace(is_own=True) for heading in _SAMPLE[1:])
_PLATE = (*_HOLE, *_plain("PLTG_DPTH:m", "PLTG_TESN", "PLTG_CYC"))
_POINT = (*_HOLE, *_plain("MONG_ID", "MONG_DIS:m"))


def _stored(name: str, parent: tuple[Heading, ...], keys: int = 0, *more: Heading) -> Group:
    """A group that the reader declares; its first ``keys`` headings extend its parent's key."""
    table, headings = LAYOUTS[name][:2]
    return _group((*parent, *headings, *more), len(parent) + keys)._replace(table=table)


def _declared(name: str, layout: Layout) -> Group:
    """A group that its layout describes in full. In one of our own, every heading is ours."""
    parent = _HOLE if layout.parent == "LOCA" else _SPECIMEN
    if layout.description:
        parent = tuple(heading._replace(is_own=True) for heading in parent)
    is_linked = layout.parent == "LOCA" and layout.table.owner == "either"
    return _stored(name, parent, layout.keys, *(_SAMPLE_LINK if is_linked else ()))


def _group(headings: tuple[Heading, ...], keys: int) -> Group:
    return Group(tuple(heading.name for heading in headings[:keys]), headings, None)


GROUPS = {
    "PROJ": _group(_plain("PROJ_ID", "PROJ_NAME", "PROJ_MEMO"), 1),
    "TRAN": _group(
        (
            *_plain("TRAN_ISNO", f"TRAN_DATE:{DAY}", "TRAN_PROD", "TRAN_STAT", "TRAN_DESC"),
            *_plain("TRAN_AGS", "TRAN_RECV", "TRAN_DLIM", "TRAN_RCON"),
        ),
        1,
    ),
    "DICT": _group(
        (
            *(_code("DICT_TYPE"), *_plain("DICT_GRP", "DICT_HDNG"), _code("DICT_STAT")),
            *_plain("DICT_DTYP", "DICT_DESC", "DICT_UNIT", "DICT_PGRP"),
        ),
        3,
    ),
    "ABBR": _group(_plain("ABBR_HDNG", "ABBR_CODE", "ABBR_DESC"), 2),
    "UNIT": _group(_plain("UNIT_UNIT", "UNIT_DESC"), 1),
    "TYPE": _group(_plain("TYPE_TYPE", "TYPE_DESC"), 1),
    "LOCA": _stored("LOCA", _HOLE),
    "HORN": _group(
        _plain("LOCA_ID", "HORN_TOP:m", "HORN_BASE:m", "HORN_ORNT:deg", "HORN_INCL:deg"), 3
    ),
    "GEOL": _stored("GEOL", _HOLE, 2),
    "ISPT": _stored("ISPT", _HOLE, 1),
    "WSTG": _group(_plain("LOCA_ID", "WSTG_DPTH:m", f"WSTG_DTIM:{DAY}", "WSTG_REM"), 2),
    "MONG": _group((*_POINT, *_plain("MONG_REM")), 3),
    "MOND": _group(
        (
            *(*_POINT, *_plain(f"MOND_DTIM:{DAY}"), _code("MOND_TYPE")),
            *_plain("MOND_REF", "MOND_RDNG", "MOND_UNIT", "MOND_REM", "?MOND_STAG", "?MOND_KIND"),
        ),
        6,
    ),
    "FGHG": _stored("FGHG", _HOLE, 3),
    "ICBR": _stored("ICBR", _HOLE, 2),
    "PLTG": _stored("PLTG", _HOLE, 3, *_SAMPLE_LINK),
    "PLTT": _group(
        (*_PLATE, *_plain("PLTT_STG", "PLTT_TIME:min", "PLTT_LOAD:kN", "PLTT_SET1:mm")), 6
    ),
    "SAMP": _stored("SAMP", _SAMPLE),
    **{name: _stored(name, _SPECIMEN) for name in ("LNMC", "LLPL", "LDEN", "LPDN", "GRAG")},
    "GRAT": _stored("GRAT", _SPECIMEN, 1),
    "CONG": _stored("CONG", _SPECIMEN),
    "CONS": _stored("CONS", _SPECIMEN, 1),
    "PTST": _stored("PTST", _SPECIMEN, 1),
    **{name: _stored(name, _SPECIMEN) for name in ("TREG", "TRIG", "SHBG", "RUCS")},
    **{name: _stored(name, _SPECIMEN, 1) for name in ("TRET", "TRIT", "SHBT")},
    "CBRG": _group((*_SPECIMEN, *_plain("CBRG_METH")), len(_SPECIMEN)),
    "CBRT": _stored("CBRT", _SPECIMEN, 1),
    "CMPG": _stored("CMPG", _SPECIMEN, 1),
    "CMPT": _stored("CMPT", _SPECIMEN, 2),
    "SUCT": _group((*_SPECIMEN, *_plain("SUCT_MC:%", "SUCT_VAL:kPa", "?SUCT_CURV")), 7),
    **{name: _declared(name, layout) for name, layout in LAYOUTS.items() if layout.parent},
}

#: Groups that the standard lacks, with their parents and descriptions.
OWN_GROUPS = {name: (g.parent, g.description) for name, g in LAYOUTS.items() if g.description}

#: Headings whose type is not that of their values.
TYPES = {
    **dict.fromkeys(("PROJ_ID", "LOCA_ID", "SAMP_ID"), "ID"),
    **dict.fromkeys(("LOCA_LAT", "LOCA_LON"), "DMS"),
    **dict.fromkeys(("LLPL_PL", "LPDN_PDEN", "MOND_RDNG"), "XN"),
    **dict.fromkeys(("MOND_UNIT", "DICT_UNIT"), "PU"),
    "DICT_DTYP": "PT",
}

#: Descriptions of our headings that hold no stored column.
DESCRIPTIONS = {
    "LOCA_ID": "Location identifier",
    "LOCA_NAME": "Name as logged, where several holes share it",
    "MOND_KIND": "What was read: groundwater, perched or confined water, or drilling fluid",
    "MOND_STAG": "When the water was read: start, during, end or after the work, or as a rise",
    "SUCT_CURV": "Name of the suction curve that the point belongs to",
    "SPEC_REF": "Reference of the specimen",
    "SPEC_DPTH": "Depth of the specimen",
    "SAMP_TOP": "Depth to the top of the tested sample",
    "SAMP_REF": "Reference of the tested sample",
    "SAMP_TYPE": "Type of the tested sample",
    "SAMP_ID": "Unique identifier of the tested sample",
}
