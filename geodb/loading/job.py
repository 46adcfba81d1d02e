"""Job files: a load written down in TOML, so that it can be repeated."""

import glob
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from geodb.errors import GeodbError, RefusedError
from geodb.formats.options import ReadOptions
from geodb.formats.tables.headings import check_settings
from geodb.formats.text import codec_name, decode
from geodb.text import did_you_mean

_WORDS = ("project", "crs", "encoding", "decimal", "credit")
_MAPPINGS = ("columns", "units", "constants")
_KEYS = ("paths", *_WORDS, *_MAPPINGS)


class _MistakeError(Exception):
    """Something wrong inside a job file; `read_job` adds the file's name."""


def read_job(path: Path) -> list[tuple[list[Path], ReadOptions]]:
    """Return the files and the options of each source in a job file.

    Settings at the top hold for every ``[[source]]`` block unless it gives its own. Paths are
    relative to the job file and may be globs.
    """
    try:
        job = tomllib.loads(decode(path.read_bytes()))
        blocks = job.pop("source", [])
        if not isinstance(blocks, list) or not all(isinstance(block, dict) for block in blocks):
            raise _MistakeError("write each source as a [[source]] block, in double brackets.")
        shared = _settings(job, "")
        sources = [(job["paths"], shared)] if "paths" in job else []
        for number, block in enumerate(blocks, 1):
            own = _settings(block, f"source {number}: ")
            if "paths" not in block:
                raise _MistakeError(f'source {number} has no paths. Add paths = ["logs.csv"].')
            merged = {key: shared.get(key, {}) | own.get(key, {}) for key in _MAPPINGS}
            sources.append((block["paths"], shared | own | merged))
        if not sources:
            raise _MistakeError('it names no files. Add paths = ["logs.csv"].')
        for _, settings in sources:
            check_settings(ReadOptions(**settings))
        return [(_files(path, paths), ReadOptions(**settings)) for paths, settings in sources]
    except OSError as error:
        raise GeodbError(f"cannot read the job file {path}: {error.strerror or error}.") from None
    except tomllib.TOMLDecodeError as error:
        raise GeodbError(
            f"{path} is not valid TOML: {error}. Put text and headers in quotes, "
            "and write paths with forward slashes."
        ) from None
    except (_MistakeError, RefusedError) as error:
        raise GeodbError(f"{path}: {error}") from None


def _settings(block: Mapping[str, Any], where: str) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for key, value in block.items():
        if key not in _KEYS:
            cure = did_you_mean(key, (*_KEYS, "source"), f"Use {', '.join(_KEYS)} or source.")
            raise _MistakeError(f"{where}{key!r} is not a setting. {cure}")
        if key in _MAPPINGS:
            settings[key] = _mapping(key, value, where)
        elif key in _WORDS:
            settings[key] = _word(key, value, where)
    return settings


def _word(key: str, value: Any, where: str) -> str:
    if key == "crs" and type(value) is int:
        return f"EPSG:{value}"
    if not isinstance(value, str) or not value.strip():
        raise _MistakeError(f"{where}{key} must be text in quotes, not {value!r}.")
    if key == "decimal" and value not in (".", ","):
        raise _MistakeError(f'{where}decimal must be "." or ",", not {value!r}.')
    if key == "encoding":
        codec_name(value)
    return value


def _mapping(key: str, value: Any, where: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise _MistakeError(f'{where}{key} must be a table: [{key}], then lines of name = "…".')
    for name, item in value.items():
        if isinstance(item, dict):
            raise _MistakeError(f"{where}in {key}, put the header that begins {name!r} in quotes.")
        if isinstance(item, list) or (key != "constants" and not isinstance(item, str)):
            kind = "one value" if key == "constants" else "text in quotes"
            raise _MistakeError(f"{where}{name!r} in {key} must be {kind}, not {item!r}.")
    return value


def _files(job: Path, patterns: Any) -> list[Path]:
    patterns = [patterns] if isinstance(patterns, str) else patterns
    if not (isinstance(patterns, list) and patterns and all(isinstance(p, str) for p in patterns)):
        raise _MistakeError('paths must be a list of names in quotes, as in ["logs/*.csv"].')
    files: list[Path] = []
    for pattern in patterns:
        plain = job.parent / Path(pattern).expanduser()
        if plain.exists():
            files.append(plain)
            continue
        # Path.glob takes no absolute pattern.
        names = glob.glob(str(Path(pattern).expanduser()), root_dir=job.parent, recursive=True)  # noqa: PTH207
        found = [job.parent / name for name in sorted(names) if not name.endswith(".toml")]
        if not found:
            raise _MistakeError(
                f"nothing matches {pattern!r}. Paths are relative to {job.parent.resolve()}."
            )
        files += found
    return list(dict.fromkeys(files))
