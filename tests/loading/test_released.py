"""Edits made in a database of format 0001, which kept no record of them."""

import lzma
import subprocess
from pathlib import Path

import pytest

import geodb
from geodb.db.backup import client_program, dump
from tests.loading.conftest import Desk

RELEASES = Path(__file__).parent.parent / "db" / "releases"
EDITS = """
    UPDATE spt SET blows = 7 WHERE top_m = 2;
    DELETE FROM spt WHERE top_m = 4;
    UPDATE borehole SET name = 'F1';
    UPDATE project SET name = 'Mine';
    INSERT INTO water_level (borehole_id, depth_m) VALUES (1, 2.5)"""
SPTS = "SELECT top_m, blows FROM spt ORDER BY 1"


@pytest.fixture
def desk(db, tmp_path, request):
    """The released dump with `EDITS`, upgraded in place or through a backup."""
    old = tmp_path / "old.dump"
    old.write_bytes(lzma.decompress((RELEASES / "0001.dump.xz").read_bytes()))
    (tmp_path / "site.csv").write_bytes((RELEASES / "site.csv").read_bytes())
    db.execute("DROP SCHEMA geodb CASCADE")
    restore = client_program("pg_restore", 15, newest=True)
    subprocess.run([restore, "--no-owner", "--no-acl", "-1", "-d", db.url, old], check=True)
    db.execute("UPDATE source_file SET path = %s", [str(tmp_path / "site.csv")])
    db.execute(EDITS)
    if request.param == "backup":
        dump(db.target, old, db.connection.info.server_version // 10000)
        db.restore(old, replace=True)
    with geodb.connect(db.url) as upgraded:
        yield Desk(upgraded, tmp_path)


def assert_kept(desk):
    assert desk.ask("SELECT project, borehole FROM borehole_header") == [("Mine", "F1")]
    assert desk.ask("SELECT d10_mm FROM sample") == [0.12]
    assert 2.5 in desk.ask("SELECT depth_m FROM water_level")


@pytest.mark.parametrize("desk", ["in place"], indirect=True)
def test_edits_survive_a_correction_of_another_row(desk):
    desk.load(desk.edit("site.csv", "50,120", "50,130"))
    assert desk.ask(SPTS) == [(2, 7), (6, 50)]
    assert desk.ask("SELECT penetration_mm FROM spt WHERE top_m = 6") == [130]
    desk.load(desk.write("lab.csv", "borehole,top_m,water_content_pct\nF1,2,30\n"), project="Mine")
    assert_kept(desk)


@pytest.mark.parametrize("desk", ["backup"], indirect=True)
def test_an_unchanged_file_is_read_again_and_its_edits_become_known(desk):
    summary = desk.load("site.csv")
    assert (summary.loaded, len(summary.changes.edits)) == (1, 2)
    assert desk.load("site.csv").unchanged == 1
    assert desk.load(desk.edit("site.csv", "50,120", "49,120")).changes.edits == []
    assert desk.ask(SPTS) == [(2, 7), (6, 49)]
    assert_kept(desk)
