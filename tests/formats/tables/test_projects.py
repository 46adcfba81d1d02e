"""Tables of one load, of which only some name their project."""

HOLES = "project,borehole,lon,lat\nQuay,A,135,34\nRoad,B,136,35\nQuay,C,135,34.1\nRoad,C,136,35.1\n"
SPTS = "borehole,top_m,n_value\na,1,5\nB,1,6\nC,1,7\nD,1,8\n"


def projects(db, folder, holes, text=HOLES):
    for name, content in (("a.csv", SPTS), (holes, text)):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(content)
    db.load(folder)
    return [row["project"] for row in db.rows("SELECT project FROM spt_profile ORDER BY n_value")]


def test_holes_take_the_one_project_that_a_table_beside_them_gives(db, tmp_path):
    own = [tmp_path.name] * 2
    assert projects(db, tmp_path, "holes.csv") == ["Quay", "Road", *own]
    renamed = HOLES.replace("Quay", "Pier")
    assert projects(db, tmp_path, "holes.csv", renamed) == ["Pier", "Road", *own]


def test_a_table_in_another_folder_says_nothing(db, tmp_path):
    assert projects(db, tmp_path, "old/holes.csv") == [tmp_path.name] * 4
