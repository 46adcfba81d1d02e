"""One database for the tests of loading again, emptied for each, and files to load into it."""

import shutil
from pathlib import Path

import pytest

CASES = Path(__file__).parent.parent / "cases" / "reload"


def empty(db):
    with db.transaction(write=True) as connection:
        connection.execute("SET LOCAL geodb.loading = on")
        holes = [i for (i,) in connection.execute("SELECT id FROM borehole")]
        for table in ("source_file", "project", "edited_row", "displaced_edit"):
            connection.execute(f"DELETE FROM {table}")
        connection.execute("SELECT refresh_boreholes(%s::bigint[])", [holes])


class Desk:
    """A folder of files, and the database that they are loaded into."""

    def __init__(self, db, folder):
        self.db, self.folder = db, folder
        self.sql = db.execute

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    def case(self, name, to=None):
        if (CASES / name).is_dir():
            return shutil.copytree(CASES / name, self.folder / (to or Path(name).name))
        return self.write(to or name, (CASES / name).read_bytes())

    def edit(self, name, old, new, encoding="utf-8"):
        data = (self.folder / name).read_bytes()
        assert old.encode(encoding) in data
        return self.write(name, data.replace(old.encode(encoding), new.encode(encoding)))

    def load(self, *names, **options):
        summary = self.db.load(*(self.folder / name for name in names or ["."]), **options)
        assert "Please report" not in str(summary)
        return summary

    def ask(self, query):
        rows = self.db.connection.execute(query).fetchall()
        return [row[0] if len(row) == 1 else row for row in rows]

    def codes(self):
        return self.ask("SELECT DISTINCT code FROM findings WHERE severity <> 'info' ORDER BY 1")


@pytest.fixture(scope="session")
def reused(new_database):
    with new_database() as database:
        yield database


@pytest.fixture
def desk(reused, tmp_path):
    empty(reused)
    return Desk(reused, tmp_path)
