"""Faults of the loader and its connection, and others using the database meanwhile."""

import random
import signal
import time

import pytest

import geodb


@pytest.mark.parametrize("seed", range(2))
def test_a_loader_killed_again_and_again(job, db, seed):
    chance = random.Random(seed)
    for files in sorted(chance.sample(range(1, 50), 3)):
        loader = job.start(db.url)
        job.wait_for(db, loader, files)
        time.sleep(chance.uniform(0, 0.2))
        loader.kill()
        loader.communicate()
        job.assert_whole(db)
    job.assert_resumes(db)


def test_ctrl_c(job, db):
    loader = job.start(db.url)
    job.wait_for(db, loader, 1)
    loader.send_signal(signal.SIGINT)
    _, messages = loader.communicate()
    assert loader.returncode == 130
    assert "run the same command" in messages
    assert "Traceback" not in messages
    job.assert_resumes(db)


def test_a_dropped_connection(job, db):
    loader = job.start(db.url)
    job.wait_for(db, loader, 1)
    db.execute(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database()"
        " AND backend_type = 'client backend' AND pid <> pg_backend_pid()"
    )
    _, messages = loader.communicate()
    assert loader.returncode == 1
    assert "What was committed is safe" in messages
    assert "Traceback" not in messages
    job.assert_resumes(db)


def test_a_full_disk(job, db, server):
    """Writing to /dev/full fails as a full disk does, so it stands in for one table's file."""
    (row,) = db.rows("SELECT pg_relation_filepath('spt') AS path")
    table = server.data / row["path"]
    # From 16, a server first allocates the space, which on a device is another error.
    is_allocating = db.connection.info.server_version >= 160000
    words = "FileFallocate.*\n.*free disk space" if is_allocating else "disk is full"
    db.close()
    kept = table.rename(table.with_suffix(".kept"))
    table.symlink_to("/dev/full")
    try:
        with geodb.connect(db.url) as full, pytest.raises(geodb.GeodbError, match=words):
            full.load(job.folder)
    finally:
        kept.replace(table)
    job.assert_resumes(db)


def test_two_loads_of_overlapping_files(job, db):
    loaders = [job.start(db.url), job.start(db.url)]
    for loader in loaders:
        output, messages = loader.communicate()
        assert loader.returncode == 0, messages
        assert f"{len(job.files)} read" in output
    job.assert_done(db)


def test_readers_never_see_half_a_borehole(job, db):
    loader = job.start(db.url)
    while loader.poll() is None:
        job.assert_whole(db)
    _, messages = loader.communicate()
    assert loader.returncode == 0, messages
    job.assert_done(db)
