"""From the paths and settings a user gives to lists of paths, each with its options."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from geodb.errors import UsageError
from geodb.formats import ReadOptions, limits


def gather(
    paths: Sequence[Path], settings: Mapping[str, Any]
) -> list[tuple[list[Path], ReadOptions]]:
    """Expand job files, and lay the settings that are given over each one's own."""
    given = {name: value for name, value in settings.items() if value}
    inputs: list[tuple[list[Path], ReadOptions]] = []
    for is_job, group in groupby(paths, key=lambda path: path.suffix.lower() == ".toml"):
        if is_job:
            from geodb.loading.job import read_job

            inputs += [source for job in group for source in read_job(job)]
        else:
            inputs.append((list(group), ReadOptions()))
    return [(listed, _checked(replace(options, **given))) for listed, options in inputs]


def _checked(options: ReadOptions) -> ReadOptions:
    """Refuse a wrong setting once, rather than with every file."""
    if len(options.project or "") > limits.NAME_CHARACTERS:
        raise UsageError(f"a project's name has at most {limits.NAME_CHARACTERS} characters.")
    if options.encoding:
        try:
            codecs.lookup(options.encoding)
        except LookupError:
            raise UsageError(
                f"unknown encoding {options.encoding!r}. Try utf-8, cp932, cp949 or cp1252."
            ) from None
    if options.decimal not in (None, ".", ","):
        raise UsageError(f"the decimal mark is '.' or ',', not {options.decimal!r}.")
    if options.crs:
        from geodb.formats.crs import resolve_crs

        resolve_crs(options.crs)
    return options
