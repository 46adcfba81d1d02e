"""The demo: loading its data and drawing the pictures of its page."""

import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from geodb.analysis.compare import compare
from geodb.api import Database
from geodb.bundled import bundled
from geodb.demo.meaning import meaning
from geodb.demo.page import Picture, Section, Table, save_picture, write_index
from geodb.demo.synthetic import generate
from geodb.errors import GeodbError
from geodb.render.compare import compare_figure
from geodb.render.compare_words import findings, number

HOLE_COUNT = 450
#: Not the generator's own prefix, so that the demo can share a database with a generated set.
_PREFIX = "DEMO-"
_OSAKA = "Synthetic Osaka Bay"
_MODEL = "synthetic-osaka"
_LINE = [(135.49, 34.56), (135.495, 34.68), (135.46, 34.73)]
_SITE = (135.485, 34.66)
_JOBS = ("kunijiban.toml", "korea-national.toml")
_TELLING_LOG = """
SELECT b.borehole FROM borehole_summary b JOIN liquefaction_summary l USING (borehole_id)
WHERE b.project = %s AND starts_with(b.borehole, %s)
ORDER BY (b.depth_m BETWEEN 27 AND 30 AND b.water_depth_m > 1.55) DESC,
         l.pl DESC NULLS LAST, b.borehole
LIMIT 1
"""
_QUESTION = """SELECT borehole, sample, dc_mm, k_m_s, phi_deg, k_basis, liquefaction_screen
  FROM sample_properties WHERE project = 'Fukuda (1998)' AND d50_mm > 0.075 ORDER BY 1, 2"""


def build_demo(database: Database, folder: Path, say: Callable[[str], None]) -> Path:
    """Load the demo's data, write its maps and figures into ``folder``, and return the index."""
    say(f"Loading the published samples and {HOLE_COUNT} synthetic boreholes")
    files = generate(folder / "data", HOLE_COUNT, prefix=_PREFIX, rich=True)
    summary = database.load(bundled("etl") / "fukuda-1998.toml", *files)
    if not summary.is_success:
        raise GeodbError(f"the demo's data did not load.\n{summary}")
    sections = []
    for topic, draw in (
        ("the published samples", meaning),
        ("a ground model", _model),
        ("Osaka Bay against Busan", _osaka_busan),
        ("the Atsuta sand", _atsuta_sand),
        ("liquefaction and a log", _liquefaction),
        ("clusters of like ground", _clusters),
    ):
        say(f"Drawing {topic}")
        sections.append(draw(database, folder))
    for job in _JOBS:
        if not (folder / job).exists():  # A user may have edited it.
            shutil.copyfile(bundled("etl") / job, folder / job)
    (published,) = database.rows(
        "SELECT count(*) FROM sample_properties WHERE project = 'Fukuda (1998)'"
    )
    return write_index(
        folder,
        [*sections, _question(database)],
        database=database_argument(database),
        synthetic_count=HOLE_COUNT,
        published_count=published["count"],
    )


def database_argument(database: Database) -> str:
    """What to write after ``--db``. A URL is not repeated, as it may hold a password."""
    return str(database.target.parameters["dbname"]) if database.target.server else "URL"


def _model(database: Database, folder: Path) -> Section:
    database.build_model(_MODEL, region="Osaka Bay", synthetic=True, cell_size_m=500)
    section, log = database.section(line=_LINE, model=_MODEL), database.log(at=_SITE, model=_MODEL)
    line = ",".join(f"{lon},{lat}" for lon, lat in _LINE)
    return Section(
        "The ground between the holes",
        "One command turns logs into a 3-D model, checked on holes that it hid from itself. It "
        "gives a hazard map, a section along any line and a virtual borehole at any point, each "
        "with its uncertainty. This model is of synthetic holes, and is not the real Osaka Bay.",
        columns=[
            [
                _map(database, folder, "hazard", "Open it and click anywhere.", model=_MODEL),
                save_picture(section, folder, "section", "Along the shore."),
            ],
            [save_picture(log, folder, "virtual", "A virtual borehole, where none was drilled.")],
        ],
        commands=[
            f"model build {_MODEL} --region osaka-bay --synthetic --cell-size 500",
            f"map --model {_MODEL} -o hazard.html",
            f"section --model {_MODEL} --line {line} -o section.pdf",
            f"log --model {_MODEL} --at {_SITE[0]},{_SITE[1]} -o virtual.pdf",
        ],
    )


def _osaka_busan(database: Database, folder: Path) -> Section:
    names = ["Osaka Bay", "Busan"]
    published = compare(database, names, soil="fine", synthetic=False)
    clays, everything = compare_figure(published, is_page=False), database.compare_figure(*names)
    return Section(
        "Osaka Bay against Busan",
        "Fukuda (1998) found Busan's alluvial clay coarser in the grain-size evaluation diameter "
        "d_c, and far less plastic, than Osaka Bay's. From the published samples alone:",
        points=findings(published),
        columns=[
            [
                _map(database, folder, "osaka-busan", "Both regions on one colour scale."),
                save_picture(clays, folder, "clays", "The published clays alone."),
            ],
            [save_picture(everything, folder, "comparison", "With the synthetic holes too.")],
        ],
        commands=[
            "map osaka-busan -o osaka-busan.html",
            "compare osaka-bay busan --soil fine --real -o clays.pdf",
            "compare osaka-bay busan -o comparison.pdf",
        ],
    )


def _atsuta_sand(database: Database, folder: Path) -> Section:
    figure = database.compare_figure("Atsuta sand")
    return Section(
        "The Atsuta sand",
        "A region can be a unit of ground and not just an outline. This one is the sand of the "
        "Atsuta formation under Nagoya, whose friction angle Fukuda estimates from its grading.",
        columns=[
            [_map(database, folder, "atsuta-sand", "Only samples inside the unit count.")],
            [save_picture(figure, folder, "atsuta-properties", "The unit's properties.")],
        ],
        commands=[
            "map atsuta-sand -o atsuta-sand.html",
            "compare atsuta-sand -o atsuta-properties.pdf",
        ],
    )


def _liquefaction(database: Database, folder: Path) -> Section:
    (row,) = database.rows(_TELLING_LOG, [_OSAKA, _PREFIX])
    hole = row["borehole"]
    return Section(
        "Liquefaction, and a log",
        "Each SPT gets a factor of safety F_L, and each hole the index P_L. A hole that cannot be "
        "assessed is drawn as such, and never as safe. Any hole prints as a log.",
        columns=[
            [_map(database, folder, "liquefaction", "Open it and click a hole for its profile.")],
            [
                save_picture(
                    database.log(hole, project=_OSAKA), folder, "log", f"The log of {hole}."
                )
            ],
        ],
        commands=["map liquefaction -o liquefaction.html", f"log {hole} -o log.pdf"],
    )


def _clusters(database: Database, folder: Path) -> Section:
    groups = database.cluster(name="osaka", project=_OSAKA, clusters=4)
    title = "Like ground in Osaka Bay"
    options = {"clustering": "osaka", "layer": "cluster", "project": _OSAKA, "title": title}
    return Section(
        "Clusters of like ground",
        "Holes with like depth profiles are grouped, stored and described. These are the "
        "synthetic holes of Osaka Bay.",
        columns=[[_map(database, folder, "clusters", "The groups, outlined.", **options)]],
        table=Table(
            ["Cluster", "Holes", "Typical profile"],
            groups[["cluster", "borehole_count", "description"]].astype(str).to_numpy().tolist(),
        ),
        commands=[
            f'cluster --name osaka --project "{_OSAKA}" --clusters 4',
            f'map --layer cluster --project "{_OSAKA}" -o clusters.html',
        ],
    )


def _question(database: Database) -> Section:
    rows = database.rows(_QUESTION)
    cells = [[number(v) if isinstance(v, float) else v for v in row.values()] for row in rows]
    return Section(
        "Ask in SQL",
        "Derived values are columns, and follow an UPDATE. These are the published sands and "
        "gravels; the Minami-Ashiyahama fill liquefied in the Kobe earthquake of 1995.",
        table=Table(list(rows[0]), cells),
        commands=[f'sql "{_QUESTION}"'],
    )


def _map(database: Database, folder: Path, name: str, caption: str, **options: Any) -> Picture:
    """A map for the browser and for print: from ``options``, or else the bundled one so named."""
    spec = None if options else bundled("maps") / f"{name}.toml"
    database.map(spec, output=folder / f"{name}.html", **options)
    figure = database.print_map(spec, **options)
    return save_picture(figure, folder, name, caption, {"Interactive map": f"{name}.html"})
