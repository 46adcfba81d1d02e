"""Rewrite docs/validation.md, or check that it is current."""

import argparse
import difflib
import pkgutil
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

from geodb.errors import GeodbError
from validation.context import ROOT, add_data_option, temporary_context

PAGE = ROOT / "docs" / "validation.md"
HEADING = """# Validation

How geodb's results compare with published tables, laboratories and measurements, and where the
methods are weak. `python -m validation` loads the reference files into a temporary database and
rewrites this page; `--check` fails if the page is out of date. The files are not part of the
project: `--data` or `GEODB_TEST_DATA` names their folder."""


def topics() -> dict[str, ModuleType]:
    """The modules that write a section, in the order of the page."""
    names = (m.name for m in pkgutil.iter_modules([str(Path(__file__).parent)]))
    modules = {name: import_module(f"validation.{name}") for name in names if name[0] != "_"}
    found = [(m.ORDER, name) for name, m in modules.items() if hasattr(m, "section")]
    return {name: modules[name] for _, name in sorted(found)}


def compute(modules: list[ModuleType], data: Path) -> str:
    """The sections of these topics."""
    sections = []
    with temporary_context(data) as context:
        for module in modules:
            print(f"Computing {module.__name__}", file=sys.stderr)
            sections.append(module.section(context).strip())
    return "\n\n".join(sections) + "\n"


def main() -> int:
    """Run the command and return its exit status."""
    known = topics()
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    parser.add_argument("topic", nargs="*", help=f"only print these of: {', '.join(known)}")
    parser.add_argument("--check", action="store_true", help="compare, and write nothing")
    add_data_option(parser)
    options = parser.parse_args()
    if unknown := set(options.topic) - set(known):
        parser.error(f"no topic {', '.join(sorted(unknown))}; choose from {', '.join(known)}")
    if options.topic and options.check:
        parser.error("--check compares the whole page, so it takes no topic")

    text = compute([known[name] for name in options.topic or known], options.data)
    if options.topic:
        print(text, end="")
        return 0
    text = f"{HEADING}\n\n{text}"
    if not options.check:
        PAGE.parent.mkdir(exist_ok=True)
        PAGE.write_text(text, encoding="utf-8")
        print(f"Wrote {PAGE}", file=sys.stderr)
        return 0
    current = PAGE.read_text(encoding="utf-8") if PAGE.exists() else ""
    sys.stdout.writelines(
        difflib.unified_diff(current.splitlines(True), text.splitlines(True), "page", "computed")
    )
    return int(current != text)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except GeodbError as error:
        sys.exit(str(error))
