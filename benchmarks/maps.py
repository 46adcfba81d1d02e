"""A web map of many holes, beside a folium marker and popup for each."""

import html
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

import folium
from playwright.sync_api import Browser, Route, sync_playwright
from xstatic.pkg import leaflet

import geodb
from benchmarks.harness import Bench, Result, duration, timed
from geodb.api import Database

#: When the holes have been drawn, in ms since the page was opened.
DRAWN = """async () => {
    const frame = () => new Promise(requestAnimationFrame);
    while (!document.querySelector("[data-ready], path.leaflet-interactive")) await frame();
    await frame();
    await frame();
    return performance.now();
}"""


def run(bench: Bench) -> Iterator[Result]:
    """Time building and opening both maps."""
    holes = bench.holes // 10
    ours, theirs = bench.scratch / "ours.html", bench.scratch / "markers.html"
    with geodb.connect(bench.synthetic_database(holes)[0]) as database:
        measured, built, peer_built = bench.side_by_side(
            lambda: timed(lambda: database.map(layer="dc", measured_only=True, output=ours)),
            lambda: timed(lambda: database.map(layer="dc", output=ours)),
            lambda: timed(marker_map, database, theirs),
        )
    size, peer_size = ours.stat().st_size / 1e6, theirs.stat().st_size / 1e6
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        drawn, peer_drawn = bench.side_by_side(
            lambda: first_draw(bench, browser, ours), lambda: first_draw(bench, browser, theirs)
        )
    for work, seconds in (
        (f"Build a d_c map of {holes:,} holes with their profiles, measured only", measured),
        ("The same with an estimate for every metre", built),
    ):
        yield Result(
            work,
            duration(seconds),
            f"a folium marker and popup each, with no profile: {duration(peer_built)}",
            f"{peer_built / seconds:.1f} times faster",
            "at least 10",
            peer_built >= 10 * seconds,
        )
    yield Result(
        "Its size",
        f"{size:.1f} MB",
        f"{peer_size:.1f} MB",
        f"{size / peer_size:.2f} of it",
        "at most a third",
        size <= peer_size / 3,
    )
    yield Result(
        "Its first draw in Chromium",
        duration(drawn),
        duration(peer_drawn),
        f"{peer_drawn / drawn:.1f} times faster",
        "quicker",
        drawn < peer_drawn,
    )
    for count, limit_mb in ((holes, 6), (bench.holes, 15)):
        with geodb.connect(bench.synthetic_database(count)[0]) as database:
            seconds = timed(lambda: database.map(output=ours))
        size = ours.stat().st_size / 1e6
        yield Result(
            f"A map of {count:,} holes with every layer",
            duration(seconds),
            "",
            f"{size:.1f} MB",
            f"at most {limit_mb} MB",
            size <= limit_mb,
        )


def marker_map(database: Database, output: Path) -> None:
    """The map that a folium user would write."""
    holes = database.rows(
        "SELECT project, borehole, ST_X(geom) AS lon, ST_Y(geom) AS lat, avg(dc_mm) AS dc_mm"
        " FROM sample_properties GROUP BY 1, 2, 3, 4"
    )
    page = folium.Map(location=(35, 133), zoom_start=6, tiles=None)
    for hole in holes:
        text = f"{hole['project']}, {hole['borehole']}: d_c {hole['dc_mm'] or 0:.3g} mm"
        folium.CircleMarker((hole["lat"], hole["lon"]), 4, popup=html.escape(text)).add_to(page)
    page.save(output)


def first_draw(bench: Bench, browser: Browser, file: Path) -> float:
    """Seconds from opening a page to its first drawn frame. No request leaves this machine."""
    scripts = {
        "leaflet.js": Path(leaflet.BASE_DIR, "leaflet.js"),
        "jquery": next(bench.peers.rglob("jquery.min.js")),
    }

    def serve(route: Route) -> None:
        local = next((path for name, path in scripts.items() if name in route.request.url), None)
        route.fulfill(path=local) if local else route.abort()

    with browser.new_page(offline=True) as page:
        page.route(re.compile("^http"), serve)
        page.goto(file.as_uri())
        return float(page.wait_for_function(DRAWN, timeout=120_000).json_value()) / 1000
