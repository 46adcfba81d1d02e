"""Folders, zips, limits, and the commands."""

import io
import zipfile

import pytest

from geodb.formats import limits

GOOD = "borehole,lon,lat\nB1,135.5,34.5\n"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def test_one_bad_file_does_not_stop_the_others(cli, db, tmp_path):
    files = {"a.xml": b"<?xml version='1.0'?><SOILTESTLIST><", "b.csv": b"", "c.zip": b"PK\3\4"}
    for name, data in (files | {"d.csv": bytes(range(256)), "e.csv": GOOD.encode()}).items():
        (tmp_path / name).write_bytes(data)
    done = cli("load", tmp_path, tmp_path / "missing.csv")
    assert done.returncode == 1
    assert "6 read, 1 loaded, 0 unchanged, 5 refused" in done.stdout
    assert "Traceback" not in done.stderr
    listed = cli("check", "--code", "file_refused").stdout.splitlines()
    assert len(listed) == 5
    assert "a.xml" in listed[0] or "a.xml" in listed[1]


def test_a_load_that_finds_nothing_fails(cli, tmp_path):
    (tmp_path / "report.pdf").write_text("%PDF")
    done = cli("load", tmp_path)
    assert (done.returncode, "nothing to load" in done.stderr) == (1, True)


def test_remove_asks_first(cli, db, tmp_path):
    (tmp_path / "a.csv").write_text(GOOD)
    db.load(tmp_path)
    for answer, code, left in (("", 2, 1), ("n\n", 1, 1), ("y\n", 0, 0)):
        assert cli("remove", tmp_path / "a.csv", input=answer).returncode == code
        assert len(db.rows("SELECT id FROM project")) == left


def test_zips_nest_to_the_limit(db, tmp_path):
    data = zipped({"a.csv": GOOD, "__MACOSX/._a.csv": b"\0"})
    for depth in range(1, limits.ZIP_NESTING + 2):
        (tmp_path / "a.zip").write_bytes(data)
        summary = db.load(tmp_path / "a.zip")
        assert summary.is_success == (depth <= limits.ZIP_NESTING)
        data = zipped({"inner.zip": data})
    assert "nested" in summary.failure


def test_a_name_in_shift_jis_is_read(db, tmp_path):
    data = zipped({"XXXXXX.csv": GOOD}).replace(b"XXXXXX", "柱状図".encode("cp932"))
    (tmp_path / "a.zip").write_bytes(data)
    db.load(tmp_path / "a.zip")
    assert db.rows("SELECT name FROM source_file") == [{"name": "a.zip/柱状図.csv"}]


def test_a_damaged_member_is_refused_alone(db, tmp_path):
    data = bytearray(zipped({"a.csv": GOOD * 9, "b.csv": GOOD}))
    data[40] ^= 0xFF
    (tmp_path / "a.zip").write_bytes(data)
    summary = db.load(tmp_path / "a.zip")
    assert (summary.loaded, list(summary.refused)) == (1, ["a.zip/a.csv"])


@pytest.mark.parametrize("limit", ["ZIP_UNPACKED_BYTES", "ZIP_MEMBERS"])
def test_a_zip_past_its_limits_is_refused_whole(db, tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    (tmp_path / "a.zip").write_bytes(zipped({"a.csv": GOOD, "b.csv": GOOD}))
    assert list(db.load(tmp_path / "a.zip").refused) == ["a.zip"]


def test_a_file_that_has_left_its_folder_is_mentioned(db, tmp_path):
    (tmp_path / "a.csv").write_text(GOOD)
    db.load(tmp_path)
    (tmp_path / "a.csv").unlink()
    assert "1 file(s) loaded earlier" in str(db.load(tmp_path))
