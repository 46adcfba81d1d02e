"""Random histories of loading, correcting, copying, editing in SQL and removing."""

import itertools
import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from tests.loading.conftest import Desk, empty

HEADERS = {
    "holes": "project,borehole,lon,lat,elevation_m",
    "spt": "borehole,top_m,n_value",
    "lab": "borehole,top_m,water_content_pct",
}
CONTENT = """
    SELECT project, borehole, 'hole', ST_X(geom), elevation_m FROM borehole_header
    UNION ALL SELECT project, borehole, 'spt', top_m, n_value FROM spt_profile
    UNION ALL SELECT project, borehole, 'lab', top_m, water_content_pct FROM sample_properties
    ORDER BY 1, 2, 3, 4, 5"""
ROWS = " UNION ALL ".join(
    f"SELECT to_jsonb(t)::text FROM {table} t"
    for table in ("source_file", "borehole", "spt", "sample", "water_level", "finding")
)
#: Each writes a number that no file gives, on the hole at some offset.
EDITS = (
    "UPDATE spt SET reported_n_value = {mark} WHERE borehole_id = ({hole})",
    "UPDATE spt SET energy_ratio_pct = {mark} WHERE borehole_id = ({hole})",
    "UPDATE sample SET water_content_pct = {mark} WHERE borehole_id = ({hole})",
    "UPDATE borehole SET elevation_m = {mark} WHERE id = ({hole})",
    "INSERT INTO water_level (borehole_id, depth_m) SELECT id, {mark} FROM ({hole}) h",
)
holes, choices = st.integers(1, 3), st.integers(0, 11)


class History(RuleBasedStateMachine):
    """Files are rows by hole and depth. ``marks`` are the numbers written in SQL."""

    def __init__(self, db, root, has_edits):
        super().__init__()
        empty(db)
        self.desk, self.has_edits = Desk(db, Path(tempfile.mkdtemp(dir=root))), has_edits
        self.files, self.marks, self.deleted, self.said = {}, set(), set(), ""
        self.numbers, self.project = itertools.count(), "Quay"

    @initialize()
    def start(self):
        for kind in HEADERS:
            self.files[f"{kind}-0.csv"] = {(1, 1): 1, (2, 1): 2}
        self.load_all()

    def pick(self, choice):
        return sorted(self.files)[choice % len(self.files)]

    def load(self, *names):
        for name, rows in self.files.items():
            kind = name.partition("-")[0]
            line = "{p},B{h},135.00{h},35,{v}" if kind == "holes" else "B{h},{z},{v}"
            lines = [line.format(p=self.project, h=h, z=z, v=v) for (h, z), v in rows.items()]
            self.desk.write(name, "\n".join([HEADERS[kind], *lines]))
        summary = self.desk.load(*names, replace=True)
        assert summary.is_success
        self.said += "\n".join(summary.changes.edits)
        return summary

    @rule()
    def load_all(self):
        self.load()

    @rule(choice=choices)
    def load_one(self, choice):
        self.load(self.pick(choice))

    @rule(choice=choices, hole=holes, depth=st.integers(1, 2), value=st.integers(0, 4))
    def correct(self, choice, hole, depth, value):
        name = self.pick(choice)
        rows, key = self.files[name], (hole, 1 if name.startswith("holes") else depth)
        if value:
            rows[key] = value
        elif len(rows) > 1:
            rows.pop(key, None)
        if name.startswith("spt"):
            self.deleted.discard((f"B{hole}", depth))

    @rule(choice=choices, is_moved=st.booleans())
    def copy(self, choice, is_moved):
        name = self.pick(choice)
        self.files[f"{name.partition('-')[0]}-{1 + next(self.numbers)}.csv"] = dict(
            self.files[name]
        )
        if is_moved:
            self.remove(choice=sorted(self.files).index(name))

    @rule(choice=choices)
    def remove(self, choice):
        name = self.pick(choice)
        if len(self.files) > 1:
            del self.files[name]
            (path := self.desk.folder / name).unlink(missing_ok=True)
            if self.desk.db.rows("SELECT FROM source_file WHERE path = %s", [str(path)]):
                self.said += "\n".join(self.desk.db.remove(path).notes)
                self.deleted.clear()

    @rule(edit=st.sampled_from([*EDITS, "delete"]), hole=holes)
    def edit_in_sql(self, edit, hole):
        target = f"SELECT id FROM borehole WHERE name = 'B{hole}' ORDER BY id LIMIT 1"
        if not self.has_edits:
            self.project = "Pier" if edit == "delete" else self.project
            return
        before = self.present()
        mark = 50.125 + next(self.numbers)
        if edit == "delete":
            query = f"DELETE FROM spt WHERE borehole_id = ({target}) RETURNING top_m"
            self.deleted |= {(f"B{hole}", depth) for depth in self.desk.ask(query)}
        elif self.desk.sql(edit.format(mark=mark, hole=target)):
            self.marks.add(mark)
        # A person may overwrite an edit of their own.
        self.marks -= before - self.present()

    def present(self):
        text = "".join(self.desk.ask(ROWS.replace("finding", "spt")))
        return {mark for mark in self.marks if f": {mark}" in text}

    def teardown(self):
        self.load()
        rows = sorted(self.desk.ask(ROWS))
        assert (self.load().loaded, sorted(self.desk.ask(ROWS))) == (0, rows)
        kept = "".join(self.desk.ask("SELECT data::text FROM displaced_edit"))
        for mark in self.marks - self.present():
            assert str(mark) in self.said
            assert str(mark) in kept
        content = self.desk.ask(CONTENT)
        for _, hole, kind, depth, _ in content:
            is_back = kind == "spt" and (hole, depth) in self.deleted
            assert not is_back or f"{hole}: the row of spt at {depth:g} m was deleted" in self.said
        if not self.has_edits:
            order = self.desk.ask("SELECT path FROM source_file ORDER BY status DESC, id")
            empty(self.desk.db)
            self.desk.load(*order)
            assert self.desk.ask(CONTENT) == content


@pytest.mark.parametrize("has_edits", [False, True])
def test_any_history_ends_as_the_files_and_edits_say(reused, tmp_path, has_edits):
    examples = int(os.environ.get("GEODB_HISTORIES", "4"))
    run_state_machine_as_test(
        lambda: History(reused, tmp_path, has_edits),
        settings=settings(max_examples=examples, stateful_step_count=20, phases=["generate"]),
    )
