"""A real PostGIS for the whole run, and a fresh database for each test that asks."""

import itertools
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode

import hypothesis
import psycopg
import pytest

import geodb
from geodb.db.server import PrivateServer

ROOT = Path(__file__).parent.parent
SHARED = Path(os.environ.get("GEODB_TEST_DATA") or ROOT.parent / "shared" / "data")

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=100,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real reference files."""
    if not SHARED.is_dir():
        reason = f"the reference files are not in {SHARED}; set GEODB_TEST_DATA"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
    return SHARED


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The private server of this run, with the schema in its database ``blank``."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GEODB_HOME", str(tmp_path_factory.mktemp("home")))
        patch.delenv("GEODB_URL", raising=False)
        private = PrivateServer()
        try:
            with geodb.connect("blank") as blank:
                blank.connection.execute("ALTER SYSTEM SET fsync = off")
                blank.connection.execute("SELECT pg_reload_conf()")
            yield private
        finally:
            private.stop()


@pytest.fixture(scope="session")
def new_database(server):
    """``with new_database() as db`` gives an empty database; ``db.url`` reaches it."""
    numbers = itertools.count()

    @contextmanager
    def make():
        name = f"test_{next(numbers)}"
        parameters = server.start()
        with psycopg.connect(**parameters, dbname="postgres", autocommit=True) as admin:
            admin.execute(f"CREATE DATABASE {name} TEMPLATE blank STRATEGY file_copy")
            admin.execute(f"ALTER DATABASE {name} SET search_path = geodb, public")
            with geodb.connect(name) as database:
                database.url = f"postgresql:///{name}?{urlencode(parameters)}"
                yield database
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")

    return make


@pytest.fixture
def db(new_database):
    """An empty database of this test's own."""
    with new_database() as database:
        yield database


@pytest.fixture(scope="session")
def value(new_database):
    """``value("SELECT f(%s)", 1)`` returns one value, for testing SQL functions."""
    with new_database() as database:
        yield lambda query, *values: database.connection.execute(query, values or None).fetchone()[
            0
        ]


@pytest.fixture(scope="session")
def fukui(new_database, shared):
    """The Fukui archive, loaded once. Tests must not change it."""
    with new_database() as database:
        database.summary = database.load(shared / "japan" / "fukui.zip")
        yield database


@pytest.fixture(scope="session")
def valley(new_database, tmp_path_factory):
    """The holes of `tests.valley`, with the model ``valley``. Tests must not change it."""
    from tests.valley import write_valley

    with new_database() as database:
        database.load(write_valley(tmp_path_factory.mktemp("valley")), project="Valley")
        database.build_model("valley", cell_size_m=250)
        yield database


@pytest.fixture
def cli(db):
    """``cli("sql", "select 1")`` runs the real command on ``db`` and returns the process."""

    def run(*arguments, **options):
        return subprocess.run(
            [sys.executable, "-m", "geodb", *map(str, arguments)],
            env=os.environ | {"GEODB_URL": db.url, "PYTHONPATH": str(ROOT)},
            capture_output=True,
            text=True,
            **options,
        )

    return run
