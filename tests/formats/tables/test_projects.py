"""Tables of one load, of which only some name their project."""

from geodb.formats import ReadOptions, dispatch
from geodb.formats.sources import Source
from geodb.formats.tables.projects import share_projects

HOLES = "project,borehole,lon,lat\nQuay,A,135,34\nRoad,B,136,35\nQuay,C,135,34.1\nRoad,C,136,35.1\n"
SPTS = "borehole,top_m,n_value\na,1,5\nB,1,6\nC,1,7\nD,1,8\n"


def source(path, text):
    return Source(path, path, text.encode, "site")


def projects(*sources):
    options = share_projects(sources, ReadOptions())
    batch = dispatch.read(sources[0], sources[0].read(), options)
    return [hole.project for hole in batch.holes.values()], options.digest


def test_holes_take_the_one_project_that_a_table_beside_them_gives():
    found, _ = projects(source("/site/a.csv", SPTS), source("/site/holes.csv", HOLES))
    assert found == ["Quay", "Road", None, None]


def test_a_table_in_another_folder_says_nothing():
    found = projects(source("/site/a.csv", SPTS), source("/site/old/holes.csv", HOLES))
    assert found == ([None] * 4, ReadOptions().digest)


def test_a_renamed_project_has_the_other_tables_read_again():
    spts, renamed = source("/site/a.csv", SPTS), HOLES.replace("Quay", "Pier")
    digests = {projects(spts, source("/site/holes.csv", text))[1] for text in (HOLES, renamed)}
    assert len(digests) == 2
