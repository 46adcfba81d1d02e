"""What a load did."""

from collections import Counter
from dataclasses import dataclass, field

from geodb.loading.writer import Changes

_LISTED = 12
_PLURALS = {"stratum": "strata", "spt": "SPTs"}


@dataclass
class LoadSummary:
    """Counts of a load. ``str()`` gives the text that ``geodb load`` prints.

    ``replaced`` counts the loaded files that took the place of an earlier version. ``findings``
    counts, by severity and code, those of every file named, whether or not it had changed.
    """

    loaded: int = 0
    replaced: int = 0
    unchanged: int = 0
    #: The reason for each refused file, by its name.
    refused: dict[str, str] = field(default_factory=dict)
    #: Files of kinds that hold nothing geodb stores, by kind.
    not_read: Counter[str] = field(default_factory=Counter)
    #: Rows written, by table.
    rows: Counter[str] = field(default_factory=Counter)
    #: Groups, columns and elements of loaded files that are not stored, with their row counts.
    not_stored: Counter[str] = field(default_factory=Counter)
    findings: Counter[tuple[str, str]] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    is_dry_run: bool = False
    is_strict: bool = False
    #: The holes that were added, changed and removed, and what became of edits made in SQL.
    changes: Changes = field(default_factory=Changes)

    @property
    def read(self) -> int:
        """How many files were read: loaded, unchanged or refused."""
        return self.loaded + self.unchanged + len(self.refused)

    @property
    def failure(self) -> str | None:
        """Why the load counts as failed, in one line, or None."""
        for name, reason in self.refused.items():
            others = f" ({len(self.refused) - 1:,} more refused)" if len(self.refused) > 1 else ""
            return f"{name} was refused: {reason}{others}"
        if not self.read:
            return "nothing to load: no log, laboratory result, AGS file or table was found."
        if self.is_strict and any(severity != "info" for severity, _ in self.findings):
            return "the load is strict, and its files have errors or warnings. See: geodb check"
        return None

    @property
    def is_success(self) -> bool:
        """Whether something was read and nothing refused; if strict, with no error or warning."""
        return self.failure is None

    def __str__(self) -> str:
        replaced = f" ({self.replaced:,} replacing an earlier version)" if self.replaced else ""
        lines = [
            f"Files: {self.read:,} read, {self.loaded:,} loaded{replaced}, "
            f"{self.unchanged:,} unchanged, {len(self.refused):,} refused"
        ]
        if rows := [
            f"{count:,} {_noun(table, count)}" for table, count in self.rows.items() if count
        ]:
            lines.append(f"Rows: {', '.join(rows)}")
        lines += self.changes.lines()
        if self.not_read:
            lines.append(f"Not read: {self.not_read.total():,} files: {_tally(self.not_read)}")
        if self.not_stored:
            lines.append(f"Not stored (rows): {_tally(self.not_stored)}")
        lines += self._finding_lines()
        lines += [
            f"Refused {name}: {reason}" for name, reason in list(self.refused.items())[:_LISTED]
        ]
        if len(self.refused) > _LISTED:
            lines.append(
                f"Refused {len(self.refused) - _LISTED:,} more: geodb check --code file_refused"
            )
        lines += self.notes
        if self.is_dry_run:
            lines.append("Dry run: nothing was written.")
        return "\n".join(lines)

    def _finding_lines(self) -> list[str]:
        if not self.findings:
            return ["Findings: none"]
        hint = "" if self.is_dry_run else " (geodb check lists them)"
        lines = [f"Findings: {self.findings.total():,}{hint}"]
        for severity in ("error", "warning", "info"):
            codes = Counter({c: n for (s, c), n in self.findings.items() if s == severity})
            if codes:
                lines.append(f"  {severity} {codes.total():,}: {_tally(codes)}")
        return lines


def _tally(counts: Counter[str]) -> str:
    return ", ".join(f"{name} ({count:,})" for name, count in counts.most_common())


def _noun(table: str, count: int) -> str:
    words = "SPT" if table == "spt" else table.replace("_", " ").replace("cbr", "CBR")
    return words if count == 1 else _PLURALS.get(table, f"{words}s")
