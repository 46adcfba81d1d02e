"""The private server outlives its socket and its version of PostgreSQL.

With one major version installed the move is to that same version. `scripts/test-conda` has two.
"""

import os
import shutil
import subprocess
import sys

import psycopg
import pytest

import geodb
from geodb.db import binaries
from geodb.db.server import PrivateServer
from geodb.db.server_upgrade import move_server, upgrade_server
from tests.conftest import ROOT

POINT = "SELECT ST_AsText(geom) FROM mine"


def ask(server, query):
    with psycopg.connect(**server.start(), dbname="postgres", autocommit=True) as connection:
        cursor = connection.execute(query)
        return cursor.fetchone()[0] if cursor.description else None


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    """A server of the oldest version installed, with a role and a table of a user's."""
    oldest = [item for item in binaries.installations() if item.has_postgis][-1]
    server = PrivateServer(tmp_path_factory.mktemp("own"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GEODB_PG_BIN", str(oldest.folder))
        server.start()
    ask(server, "ALTER SYSTEM SET fsync = off")
    ask(server, "SELECT pg_reload_conf()")
    ask(server, "CREATE EXTENSION postgis; CREATE ROLE colleague")
    ask(server, "CREATE TABLE mine AS SELECT ST_Point(135, 34) AS geom")
    yield server
    server.stop()


def test_it_keeps_to_the_programs_that_made_it(own, monkeypatch):
    made = own.installation()
    monkeypatch.setattr(binaries, "installations", list)
    own.stop()
    assert ask(own, "SHOW server_version").startswith(f"{made.version}.")


def test_it_restarts_when_its_socket_was_cleaned_away(own):
    shutil.rmtree(own.start()["host"])
    assert ask(own, POINT) == "POINT(135 34)"


def test_data_of_a_removed_version_is_explained(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "PG_VERSION").write_text("14\n")
    for action in (PrivateServer.start, upgrade_server):
        with pytest.raises(geodb.GeodbError, match=r"(?s)made by PostgreSQL 14.*upgrade-server"):
            action(PrivateServer(tmp_path))
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["PG_VERSION"]


def test_a_move_that_fails_leaves_the_old_data_in_use(own):
    version = own.version()
    check = "CREATE OR REPLACE FUNCTION is_fine() RETURNS boolean RETURN "
    ask(own, check + "true; CREATE TABLE odd (a int CHECK (is_fine())); INSERT INTO odd VALUES (1)")
    ask(own, check + "false")
    with pytest.raises(geodb.GeodbError, match=r'(?s)data is as it was.*"odd"'):
        move_server(own, binaries.find_postgis())
    assert (own.version(), ask(own, "SELECT a FROM odd")) == (version, 1)
    ask(own, "DROP TABLE odd")


def test_a_killed_move_leaves_the_old_data_in_use(own):
    script = (
        "import os; from geodb.db.server import PrivateServer as Server; s = Server()\n"
        "with s.successor(s.installation()): os._exit(9)"
    )
    environment = os.environ | {"GEODB_HOME": str(own.home), "PYTHONPATH": str(ROOT)}
    assert subprocess.run([sys.executable, "-c", script], env=environment).returncode == 9
    assert ask(own, POINT) == "POINT(135 34)"
    assert own.start()["port"] == "5432"
    assert not (own.home / "next").exists()


def test_a_move_brings_every_database_and_keeps_the_old_folder(own, monkeypatch):
    monkeypatch.setenv("GEODB_HOME", str(own.home))
    old, newest = own.version(), binaries.find_postgis()
    query = "SELECT borehole, pl FROM liquefaction_summary"
    with geodb.connect("site") as db:
        db.load(ROOT / "tests/db/releases/site.csv")
        before = db.rows(query)
    move_server(own, newest)

    assert ask(own, "SHOW server_version").startswith(f"{newest.version}.")
    assert ask(own, POINT) == "POINT(135 34)"
    assert ask(own, "SELECT count(*) FROM pg_roles WHERE rolname = 'colleague'") == 1
    with geodb.connect("site") as db:
        assert db.rows(query) == before != []
        db.execute("UPDATE spt SET blows = 50")
        assert db.rows(query) != before
    assert (own.retired(old) / "PG_VERSION").read_text() == f"{old}\n"
    assert upgrade_server(own) is None
