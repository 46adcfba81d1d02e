import pytest

from geodb.analysis.lookup import find_borehole
from geodb.errors import GeodbError


@pytest.fixture(scope="module")
def holes(new_database):
    with new_database() as db:
        db.execute("""
            INSERT INTO project (name) VALUES ('north'), ('south');
            INSERT INTO borehole (project_id, name) VALUES
                (1, 'No.1'), (2, 'No.1'), (1, 'Ｂ－７'), (2, 'TP'), (2, 'TP'), (2, 'tp'), (1, '2')
        """)
        yield db


@pytest.mark.parametrize(
    ("name", "project", "expected"),
    [
        ("No.1", "south", 2),
        (" b-7", None, 3),
        ("B – 7", None, 3),
        ("tp", None, 6),
        ("id:5", None, 5),
        (2, None, 2),
        ("2", None, 7),
    ],
)
def test_a_hole_is_found(holes, name, project, expected):
    assert find_borehole(holes, name, project) == expected


@pytest.mark.parametrize(
    ("name", "project", "message"),
    [
        ("No.1", None, r"(?s)id:1 .*north.*id:2 .*south.*--project"),
        ("TP", "south", r"(?s)id:4 .*id:5 .*such as id:4\.$"),
        ("No.11", None, r"(?s)no borehole is named 'No.11'.*id:1  No.1"),
        ("TP", "north", r"(?s)in the project 'north'.*id:4  TP .*south"),
        ("%'; --", None, "These exist"),
        ("No.1", "nroth", "'north'"),
        ("id:4", "north", "has the id 4"),
        (10**30, None, "has the id"),
    ],
)
def test_an_unclear_name_lists_the_candidates(holes, name, project, message):
    with pytest.raises(GeodbError, match=message):
        find_borehole(holes, name, project)


def test_an_empty_database_says_so(db):
    with pytest.raises(GeodbError, match="geodb load"):
        find_borehole(db, "B-1")
