"""Backing up a database in pg_dump's custom format."""

import re
import shutil
import subprocess
from pathlib import Path

from psycopg.conninfo import make_conninfo

from geodb.db import address
from geodb.db.binaries import installations
from geodb.db.connection import Target, explained_errors
from geodb.db.session import protect_loaded
from geodb.errors import GeodbError
from geodb.output import atomic_output


def backup(target: Target, path: Path) -> None:
    """Write one consistent snapshot of the whole database. It is not upgraded first."""
    with explained_errors(), target.connect() as connection:
        version = connection.info.server_version // 10000
        if not connection.execute("SELECT FROM pg_namespace WHERE nspname = 'geodb'").rowcount:
            raise GeodbError(
                f"the database {connection.info.dbname} holds no geodb data, so nothing was "
                "backed up. Check --db or GEODB_URL."
            )
    protect_loaded(target)
    dump(target, path, version)


def dump(target: Target, path: Path, server_version: int) -> None:
    """Run pg_dump, handing it any password outside its arguments."""
    command = [client_program("pg_dump", server_version), "--format=custom", "--no-blobs"]
    command += ["--no-password", "--dbname", make_conninfo("", **address.public_parameters(target))]
    with atomic_output(path) as scratch:
        # Not through stdout, where pg_dump 18 appends its table of contents a second time.
        command += ["--file", str(scratch.absolute())]
        done = subprocess.run(command, capture_output=True, env=address.client_environment(target))
        if done.returncode:
            reason = done.stderr.decode(errors="replace").strip()
            raise GeodbError(f"the backup failed, and {path} was not written: {reason}")


def client_program(name: str, oldest: int, *, newest: bool = False) -> str:
    """A PostgreSQL program of at least a version: the closest to it, or the ``newest``."""
    found = {item.version: item.program(name) for item in installations()}
    if on_path := shutil.which(name):
        printed = subprocess.run([on_path, "--version"], capture_output=True, text=True).stdout
        if version := re.search(r"\) (\d+)", printed):
            found.setdefault(int(version[1]), on_path)
    if usable := sorted(version for version in found if version >= oldest):
        return found[usable[-1 if newest else 0]]
    raise GeodbError(
        f"{name} {oldest} or later is not installed. Install it; on Debian or Ubuntu: "
        f"sudo apt-get install postgresql-client-{oldest}"
    )
