"""Refusing an option that is given twice, of which the parser would keep only the last."""

from collections import Counter
from typing import Any

from typer.core import TyperGroup

from geodb.errors import UsageError


class StrictGroup(TyperGroup):
    """The root command. It checks the options of whichever command is called."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Check the whole line before any of it is acted on."""
        _refuse_repeats(self, list(args))
        return super().parse_args(ctx, args)


def _refuse_repeats(command: Any, args: list[str]) -> None:
    context = command.context_class(command, resilient_parsing=True, **command.context_settings)
    _, rest, given = command.make_parser(context).parse_args(args)
    for option, count in Counter(given).items():
        if count > 1 and not (option.multiple or option.is_flag or option.count):
            raise UsageError(
                f"{max(option.opts, key=len)} is given {count} times, but takes one value. "
                "Give it once, and run the command again for another."
            )
    if rest and (inner := getattr(command, "commands", {}).get(rest[0])):
        _refuse_repeats(inner, rest[1:])
