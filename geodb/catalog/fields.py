"""The vocabulary in which the loaded tables are declared."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

Row = dict[str, Any]
Kind = Literal["text", "number", "integer", "flag", "date", "numbers", "flags"]
BASES = ("measured", "reported", "extrapolated", "derived", "assumed")


@dataclass(frozen=True)
class Field:
    """One column. Its bounds are those of the physically possible, not of the usual.

    A value outside them is a finding at load and breaks a CHECK constraint in SQL.
    ``is_fitted`` marks a column that `geodb.lab` computes and no reader fills.
    """

    name: str
    kind: Kind
    comment: str
    low: float = -1e12
    high: float = 1e12
    choices: tuple[str, ...] = ()
    is_required: bool = False
    is_fitted: bool = False


@dataclass(frozen=True)
class Form:
    """How a table stands in a spreadsheet: its sheet of the template, and how its rows are told.

    A spreadsheet's row holds the test if it has one of ``results``, or is a point on ``axes``
    (input names with their stored names; the last is found in no other kind of table). ``by``
    tells apart the curves of one specimen.
    """

    name: str
    row: str
    columns: str
    results: tuple[str, ...] = ()
    axes: dict[str, str] = field(default_factory=dict)
    by: tuple[str, ...] = ()


@dataclass(frozen=True)
class Table:
    """A table that readers fill.

    ``owner`` is what a row hangs on: a borehole, a sample, or either (a test that is done in the
    field or in the laboratory). ``steps`` is a child table whose rows travel in the parent row's
    ``"steps"`` list. ``fitter`` is the module of `geodb.lab` that computes the fitted columns,
    from the arrays, the steps and ``fit_inputs``. ``overlap`` replaces the rule of `repeat`.
    """

    name: str
    comment: str
    owner: Literal["borehole", "sample", "either"] | None
    fields: tuple[Field, ...]
    steps: "Table | None" = None
    fitter: str = ""
    fit_inputs: tuple[str, ...] = ()
    overlap: str = ""
    form: Form | None = None
    by_name: dict[str, Field] = field(init=False, repr=False, compare=False)
    required: tuple[str, ...] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "by_name", {item.name: item for item in self.fields})
        object.__setattr__(self, "required", tuple(f.name for f in self.fields if f.is_required))

    @property
    def is_fitted(self) -> bool:
        """Whether rows hold a curve that `geodb.lab` fits."""
        return bool(self.fitter)

    @property
    def depth(self) -> str:
        """The column that holds the depth of a test."""
        return "top_m" if "top_m" in self.by_name else "depth_m"

    @property
    def curve(self) -> list[str]:
        """The columns whose change makes the fitted ones stale."""
        arrays = [item.name for item in self.fields if item.kind in ("numbers", "flags")]
        return [*arrays, *self.fit_inputs] if self.fitter else []

    @property
    def repeat(self) -> str:
        """The SQL condition under which rows a and b, of one hole and two files, are one test."""
        names: list[str] = [n for n in ("specimen", "top_m", "is_summary") if n in self.by_name]
        names += [] if self.owner == "borehole" else ["sample_id"]
        return self.overlap or " AND ".join(f"a.{n} IS NOT DISTINCT FROM b.{n}" for n in names)


#: The first columns of a form whose rows belong to samples.
ON_SAMPLE = "borehole sample top_m"
#: The `Table.overlap` of depth intervals.
INTERVALS = (
    "least(a.base_m, b.base_m) - greatest(a.top_m, b.top_m) > 0.005"
    " OR (a.top_m, a.base_m) = (b.top_m, b.base_m)"
)


def text(name: str, comment: str, *choices: str) -> Field:
    """A text column, optionally limited to some words."""
    return Field(name, "text", comment, choices=choices)


def number(name: str, comment: str, low: float = -1e12, high: float = 1e12) -> Field:
    """A floating-point column with inclusive bounds."""
    return Field(name, "number", comment, low, high)


def integer(name: str, comment: str, low: int = 0, high: int = 1_000_000) -> Field:
    """A whole-number column with inclusive bounds."""
    return Field(name, "integer", comment, low, high)


def numbers(name: str, comment: str, low: float, high: float) -> Field:
    """One axis of a curve. The arrays of a row that are given have equal lengths."""
    return Field(name, "numbers", comment, low, high)


def flag(name: str, comment: str) -> Field:
    """A boolean column; NULL means that the file does not say."""
    return Field(name, "flag", comment)


def date(name: str, comment: str) -> Field:
    """A calendar date."""
    return Field(name, "date", comment)


def depth(name: str, comment: str) -> Field:
    """A depth below the top of the hole, in metres."""
    return number(name, f"{comment}, m below the top of the hole.", 0, 5000)


def percent(name: str, comment: str) -> Field:
    """A share of dry mass."""
    return number(name, f"{comment}, % of dry mass.", 0, 100)


def required(item: Field) -> Field:
    """The same column, without which the row means nothing."""
    return replace(item, is_required=True)


def fitted(*items: Field) -> tuple[Field, ...]:
    """The same columns, computed from the row's curve."""
    return tuple(replace(item, is_fitted=True) for item in items)
