"""No output is written over a file that was loaded."""

import inspect
import zipfile

import pytest
from typer.testing import CliRunner

import geodb
from geodb.cli import app
from geodb.output import atomic_output, guarded, protect
from tests.commands import all_commands

ONE = "borehole,lon,lat,top_m,n_value\nBH1,135.4,34.6,1,2\nBH2,135.401,34.6,1,3\n"


@pytest.fixture
def source(db, tmp_path):
    (tmp_path / "one.csv").write_text(ONE)
    db.load(tmp_path / "one.csv")
    return tmp_path / "one.csv"


def test_a_loaded_file_is_kept_by_any_spelling_unless_forced(db, source, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "soft.csv").symlink_to(source)
    (tmp_path / "hard.csv").hardlink_to(source)
    (tmp_path / "here").symlink_to(tmp_path)
    for spelling in (source, "one.csv", "new/../one.csv", "soft.csv", "hard.csv", "here/one.csv"):
        with pytest.raises(geodb.GeodbError, match="--force"):
            db.export("spt_profile", spelling)
    assert source.read_text() == ONE
    for _ in range(2):
        db.export("spt_profile", "other.csv")
    db.export("spt_profile", source, force=True)
    assert source.read_text() != ONE


def test_commands_keep_loaded_files_and_zips(db, source, tmp_path):
    def run(*words):
        return CliRunner().invoke(app, [*map(str, words), "--db", db.url])

    with zipfile.ZipFile(tmp_path / "site.ZIP", "w") as archive:
        archive.writestr("two.csv", ONE.replace("BH", "TP"))
    db.load(tmp_path / "site.ZIP", db.template(tmp_path / "form.xlsx"))
    assert "--force" in str(run("export", "spt_profile", "-o", source).exception)
    assert "--force" in str(run("db", "backup", tmp_path / "site.ZIP").exception)
    assert "--force" in str(run("template", tmp_path / "form.xlsx", "--replace").exception)
    assert run("export", "spt_profile", "-o", source, "--force").exit_code == 0


def test_a_sidecar_is_not_written_over_a_loaded_file(tmp_path):
    (tmp_path / "a.csv").write_text(ONE)

    @guarded
    def write(output):
        protect(lambda: [str(tmp_path / "a.csv")])
        with atomic_output(output) as scratch:
            scratch.write_text("shapes")
            scratch.with_suffix(".csv").write_text("names")

    with pytest.raises(geodb.GeodbError, match=r"a\.csv was loaded"):
        write(tmp_path / "a.shp")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.csv", ONE)]


def test_whatever_has_an_output_can_be_forced():
    methods = inspect.getmembers(geodb.Database, inspect.isfunction)
    names = [set(inspect.signature(method).parameters) for _, method in methods]
    names += [
        {flag.lstrip("-") for item in command.params for flag in item.opts}
        for command in all_commands().values()
    ]
    assert {"force" in found for found in names if "output" in found} == {True}
