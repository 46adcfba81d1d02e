#!/usr/bin/python3
"""Open every spatial view and every exported style in QGIS, with no screen, and draw them.

    apt-get install python3-qgis
    scripts/check_qgis.py --db demo --polygon 135.2,34.5,135.6,34.8 pictures/

It runs under the system's Python, which has QGIS, and calls the `geodb` on the PATH.
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from qgis import core
from qgis.PyQt import QtCore, QtGui, QtXml

SIDE, LEGEND = 800, 300
VIEWS = """
SELECT f_table_name, f_geometry_column, attname
FROM geometry_columns
JOIN pg_class c ON c.oid = format('geodb.%I', f_table_name)::regclass AND relkind = 'v'
JOIN pg_attribute ON attrelid = c.oid AND CASE f_table_name
    WHEN 'sample_measurements' THEN attname = 'measurement_id'
    WHEN 'borehole_region' THEN attname = 'member_id' ELSE attnum = 1 END
WHERE f_table_schema = 'geodb' ORDER BY 1"""


def geodb(*arguments: str) -> str:
    """What a command prints."""
    return subprocess.run(
        ["geodb", *arguments], check=True, text=True, stdout=subprocess.PIPE
    ).stdout


def rows(query: str) -> list[list[str]]:
    """The rows of a query, as text."""
    return list(csv.reader(geodb("sql", "--format", "csv", query).splitlines()))[1:]


def draw(layer: core.QgsVectorLayer, path: Path) -> bool:
    """Save the layer beside its legend, and say whether the map shows anything."""
    settings = core.QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(core.QgsCoordinateReferenceSystem("EPSG:3857"))
    settings.setOutputSize(QtCore.QSize(SIDE, SIDE))
    extent = settings.layerExtentToOutputExtent(layer, layer.extent())
    settings.setExtent(extent.buffered(50 + 0.03 * max(extent.width(), extent.height())))
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    drawn = job.renderedImage()

    page = QtGui.QImage(SIDE + LEGEND, SIDE, drawn.format())
    page.fill(QtCore.Qt.white)
    is_blank = drawn == page.copy(0, 0, SIDE, SIDE)
    painter = QtGui.QPainter(page)
    painter.drawImage(0, 0, drawn)
    painter.drawText(SIDE, 24, path.stem)
    for line, item in enumerate(layer.renderer().legendSymbolItems(), 2):
        painter.drawImage(SIDE, 24 * line - 15, item.symbol().asImage(QtCore.QSize(20, 20)))
        painter.drawText(SIDE + 28, 24 * line, item.label())
    painter.end()
    page.save(str(path))
    return not is_blank and not job.errors()


def view_faults(view: str, geometry: str, key: str, folder: Path) -> Iterator[str]:
    """Open a view as the manual says to, with ``key`` as the feature id."""
    source = core.QgsDataSourceUri("service='geodb' checkPrimaryKeyUnicity='1'")
    source.setDataSource("geodb", view, geometry, "", key)
    layer = core.QgsVectorLayer(source.uri(), view, "postgres")
    ((count, placed),) = rows(f"SELECT count(*), count({geometry}) FROM {view}")
    if not layer.isValid():
        yield "QGIS refuses it"
    elif len(set(layer.allFeatureIds())) not in (int(count), int(placed)):
        yield f"QGIS does not find its {count} rows"
    elif int(placed) and not draw(layer, folder / f"{view}.png"):
        yield "nothing is drawn"


def style_faults(package: Path, view: str, folder: Path) -> Iterator[str]:
    """Draw each style of an exported view. Every feature must get a symbol."""
    layer = core.QgsVectorLayer(f"{package}|layername={view}", view, "ogr")
    count, ids, names, _, _ = layer.listStylesInDatabase()
    if count < 1 or layer.renderer().type() != "RuleRenderer":
        yield "its export opens with no style"
    for key, name in list(zip(ids, names, strict=True))[: count if layer.featureCount() else 0]:
        style = QtXml.QDomDocument()
        style.setContent(layer.getStyleFromDatabase(key)[0])
        if not (layer.importNamedStyle(style)[0] and draw(layer, folder / f"{view}-{name}.png")):
            yield f"the style {name} draws nothing"
        context, renderer = core.QgsRenderContext(), layer.renderer().clone()
        renderer.startRender(context, layer.fields())
        lost = sum(not renderer.willRenderFeature(item, context) for item in layer.getFeatures())
        renderer.stopRender(context)
        if lost:
            yield f"the style {name} leaves out {lost} rows"


def main() -> int:
    """Print each view's faults, and exit with 1 if there are any."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="where the pictures go")
    parser.add_argument("--db", default="demo")
    parser.add_argument("--polygon", help="the area to export, as for `geodb export`")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    os.environ["GEODB_URL"] = options.db
    area = ["--polygon", options.polygon] if options.polygon else []
    failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        service, package = Path(scratch, "services"), Path(scratch, "views.gpkg")
        service.write_text("[geodb]\n" + geodb("db", "url", "--service").split("\n", 1)[1])
        os.environ["PGSERVICEFILE"] = str(service)
        application = core.QgsApplication([], False, scratch)
        application.initQgis()
        application.messageLog().messageReceived.connect(lambda text, *_: print(f"  {text}"))
        views = rows(VIEWS)
        geodb("export", *(view for view, _, _ in views), "-o", str(package), *area)
        for view, geometry, key in views:
            faults = [
                *view_faults(view, geometry, key, options.folder),
                *style_faults(package, view, options.folder),
            ]
            print(f"{view}: {'; '.join(faults) or 'ok'}", flush=True)
            failed += bool(faults)
        application.exitQgis()
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
