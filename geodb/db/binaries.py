"""Finding an installed PostgreSQL that has PostGIS."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from geodb.errors import GeodbError

OLDEST_VERSION = 15
#: Where ``scripts/setup`` installs conda-forge's PostgreSQL, in a folder per major version.
CONDA_FOLDER = Path(platformdirs.user_data_dir("geodb"), "postgresql")

_PLACES = (
    (CONDA_FOLDER, "*/bin"),
    (sys.prefix, "bin"),
    ("/usr/lib/postgresql", "*/bin"),
    ("/usr", "pgsql-*/bin"),
    ("/opt/homebrew/opt", "postgresql*/bin"),
    ("/usr/local/opt", "postgresql*/bin"),
    ("/Applications/Postgres.app/Contents/Versions", "*/bin"),
    ("C:/Program Files/PostgreSQL", "*/bin"),
)


@dataclass(frozen=True)
class Installation:
    """One PostgreSQL's programs."""

    folder: Path
    version: int
    has_postgis: bool

    def program(self, name: str) -> str:
        """The path of one of its programs."""
        return str(self.folder / name)


def installations() -> list[Installation]:
    """Every PostgreSQL found, newest first. ``GEODB_PG_BIN`` names the only one to consider."""
    if chosen := os.environ.get("GEODB_PG_BIN"):
        folders = [Path(chosen)]
    else:
        folders = [folder for root, pattern in _PLACES for folder in Path(root).glob(pattern)]
        if on_path := shutil.which("initdb"):
            folders.append(Path(on_path).resolve().parent)
    found = filter(None, map(installation_in, dict.fromkeys(folders)))
    return sorted(found, key=lambda installation: -installation.version)


def find_postgis(version: int | None = None) -> Installation:
    """The newest PostgreSQL with PostGIS, or the one of an existing data folder's ``version``."""
    usable = [
        found
        for found in installations()
        if found.version >= OLDEST_VERSION and version in (None, found.version)
    ]
    for found in usable:
        if found.has_postgis:
            return found
    version = version or (usable[0].version if usable else None)
    packages = f"postgresql-{version}-postgis-3" if version else "postgresql postgresql-postgis"
    raise GeodbError(
        f"PostgreSQL {version or f'{OLDEST_VERSION} or later'} with PostGIS is not installed. "
        "Install it:\n"
        f"  Debian, Ubuntu:  sudo apt-get install {packages}\n"
        f"  without root:    {conda_command(version or 18)}\n"
        "  macOS:           brew install postgis postgresql@17\n"
        "  Windows:         the PostgreSQL installer, then PostGIS from its Stack Builder\n"
        "Or set GEODB_PG_BIN to its bin folder, or use a server with --db URL."
    )


def conda_command(version: int) -> str:
    """The command that installs a major version where geodb finds it, without root."""
    folder = CONDA_FOLDER / str(version)
    return f'conda create --prefix "{folder}" -c conda-forge postgresql={version} postgis'


def installation_in(folder: Path) -> Installation | None:
    """The PostgreSQL whose programs are in a folder, if any."""
    if not shutil.which("initdb", path=folder):
        return None
    version = re.search(r"\) (\d+)", _output(folder / "initdb", "--version"))
    if not version:
        return None
    shares = [folder.parent / "share", folder.parent / "share/postgresql"]
    if configured := _output(folder / "pg_config", "--sharedir"):
        shares.append(Path(configured))
    has_postgis = any((share / "extension/postgis.control").exists() for share in shares)
    return Installation(folder, int(version[1]), has_postgis)


def _output(program: Path, argument: str) -> str:
    try:
        return subprocess.run([program, argument], capture_output=True, text=True).stdout.strip()
    except OSError:
        return ""
