"""Run the benchmarks on a server of their own, and print the table of results."""

import argparse
import os
import platform
import re
import sys

import psutil

import geodb
from benchmarks import ags, fukui, maps, million, model, national, scale, scenario
from benchmarks.harness import Bench
from validation.context import ROOT, add_data_option, table, temporary_context

PAGE = ROOT / "docs" / "performance.md"
BENCHMARKS = {
    module.__name__.removeprefix("benchmarks."): module.run
    for module in (national, ags, fukui, scale, scenario, model, maps, million)
}


def machine() -> str:
    """What the benchmarks ran on."""
    with geodb.connect() as database:
        (row,) = database.rows(
            "SELECT split_part(current_setting('server_version'), ' ', 1) AS server,"
            " postgis_lib_version() AS postgis"
        )
    return (
        f"Measured on {os.cpu_count()} cores ({platform.machine()}, {platform.system()}) with "
        f"{psutil.virtual_memory().total / 2**30:.0f} GB, Python {platform.python_version()}, "
        f"PostgreSQL {row['server']} and PostGIS {row['postgis']}."
    )


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("name", nargs="*", help=f"only these of: {', '.join(BENCHMARKS)}")
    parser.add_argument("--holes", type=int, default=100_000, help="size of the large database")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each short measurement")
    parser.add_argument("--write", action="store_true", help=f"put the table in docs/{PAGE.name}")
    add_data_option(parser)
    options = parser.parse_args()
    if unknown := set(options.name) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {', '.join(sorted(unknown))}")
    if options.name and options.write:
        parser.error("--write replaces the whole table, so it takes no name")

    rows = []
    with temporary_context(options.data) as context:
        bench = Bench(options.data, context.scratch, options.holes, options.repeats)
        for name in options.name or BENCHMARKS:
            print(f"Measuring {name}", file=sys.stderr)
            for result in BENCHMARKS[name](bench):
                print("  " + "; ".join(result[:4]), file=sys.stderr)
                rows.append([*result[:5], "met" if result.is_met else "**missed**"])
        header = ["work", "geodb", "beside", "result", "target", ""]
        text = f"{table(header, rows)}\n\n{machine()}"
    print(text)
    if options.write:
        page = PAGE.read_text(encoding="utf-8")
        page = re.sub(r"(?s)(?<=<!-- results -->\n).*(?=\n<!-- end -->)", lambda _: text, page)
        PAGE.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
