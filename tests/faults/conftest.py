"""A load of many small transactions, to interrupt, and what it gives when left alone."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from geodb.catalog import TABLES
from geodb.demo.synthetic import generate

ROOT = Path(__file__).parents[2]
#: The command, with small chunks. A shell's background job would hand on an ignored Ctrl-C.
COMMAND = (
    "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    "from geodb import cli; from geodb.loading import chunks; "
    "chunks.FULL_ROWS, chunks.MOST_ROWS = 200, 400; cli.main()"
)
VIEWS = (
    "borehole_summary",
    "strata",
    "spt_profile",
    "sample_properties",
    "consolidation_results",
    "liquefaction_summary",
    "findings",
)


class Job:
    """Forty holes in ten parts, each part a file per table."""

    def __init__(self, folder, new_database):
        self.folder = folder
        self.files = generate(folder, 40, seed=3, rich=True, part_size=4)
        with new_database() as db:
            assert db.load(folder).is_success
            self.contents = contents(db)
            self.rows_by_file = rows_by_file(db)
            self.rows_by_hole = rows_by_hole(db)

    def start(self, url, *paths):
        return subprocess.Popen(
            [sys.executable, "-c", COMMAND, "load", *(paths or [self.folder]), "--db", url],
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def wait_for(self, db, loader, files):
        """Return when the loader has committed this many files."""
        while db.rows("SELECT count(*) FROM source_file")[0]["count"] < files:
            assert loader.poll() is None, loader.communicate()
            time.sleep(0.01)

    def assert_whole(self, db):
        """Every file and every hole is there in full, or not at all."""
        assert rows_by_file(db).items() <= self.rows_by_file.items()
        assert rows_by_hole(db).items() <= self.rows_by_hole.items()

    def assert_done(self, db):
        assert contents(db) == self.contents

    def assert_resumes(self, db):
        self.assert_whole(db)
        assert db.load(self.folder).is_success
        self.assert_done(db)


def contents(db):
    """The rows of the main views, without the ids, which an interrupted load skips."""
    return {
        view: sorted(
            repr({name: _rounded(v) for name, v in row.items() if not _is_id(name)})
            for row in db.rows(f"SELECT * FROM {view}")
        )
        for view in VIEWS
    }


def _is_id(name):
    return name == "id" or name.endswith("_id")


def _rounded(value):
    return f"{value:.10g}" if isinstance(value, float) else value


def _counts(db, owner, key, tables):
    counts = ", ".join(f"(SELECT count(*) FROM {t} WHERE {key} = o.id)" for t in tables)
    return dict(db.connection.execute(f"SELECT name, ARRAY[{counts}] FROM {owner} o").fetchall())


def rows_by_file(db):
    return _counts(db, "source_file", "source_file_id", [*TABLES, "borehole_record"])


def rows_by_hole(db):
    views = ("liquefaction_profile", "liquefaction_summary")
    return _counts(db, "borehole", "borehole_id", [*TABLES, "sample", *views])


@pytest.fixture(scope="session")
def job(tmp_path_factory, new_database):
    return Job(tmp_path_factory.mktemp("job") / "site", new_database)
