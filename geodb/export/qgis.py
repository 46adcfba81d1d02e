"""QGIS styles with the classes and colours of the maps, stored in a GeoPackage."""

import sqlite3
import xml.etree.ElementTree as ET
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from geodb.catalog.layers import LAYERS, Layer
from geodb.catalog.model_layers import MODEL_LAYERS, ModelLayer
from geodb.catalog.quantities import CATEGORY_COLOURS
from geodb.export.spool import Spool
from geodb.model.quantities import band_columns
from geodb.render import palette

# The table in which QGIS looks for styles.
_TABLE = """
CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT, f_table_schema TEXT,
    f_table_name TEXT, f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT,
    useAsDefault BOOLEAN, description TEXT, owner TEXT, ui TEXT,
    update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now')));
INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id)
VALUES ('layer_styles', 'attributes', 'layer_styles', 0);
"""
_INSERT = """
INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column,
                          styleName, description, styleQML, styleSLD, useAsDefault, owner)
VALUES ('', '', ?, ?, ?, ?, ?, '', ?, '')
"""
#: A small dot of this colour, over the class's own, makes a mark hollow.
_HOLLOW = "#fffffe"


class Rule(NamedTuple):
    """A class: its label, a QGIS expression that selects its rows, and its colour.

    Where rows overlap, the higher ``level`` is drawn on top.
    """

    label: str
    condition: str
    colour: str
    level: int = 1
    #: How an area is filled, as QGIS names its brushes.
    brush: str = "solid"


def add_styles(path: Path, layers: list[Spool]) -> None:
    """Store every style that a layer has the column for. Its first is the default."""
    rows = []
    for layer in layers:
        if layer.geometry_name:
            geometry = layer.geometries[layer.geometry_name]
            styles = _styles if geometry.is_point else _area_styles
            if geometry.is_point or geometry.types <= {"Polygon", "MultiPolygon"}:
                rows += [
                    (layer.name, layer.geometry_name, name, title, _qml(rules, layer), index == 0)
                    for index, (name, title, rules) in enumerate(styles(layer))
                ]
    if rows:
        with closing(sqlite3.connect(path)) as package, package:
            package.executescript(_TABLE)
            package.executemany(_INSERT, rows)


def _styles(layer: Spool) -> Iterator[tuple[str, str, list[Rule]]]:
    columns = layer.schema.names
    mark = [Rule("Synthetic", '"is_synthetic"', "", 0)] if "is_synthetic" in columns else []
    if "estimate_method" in columns:
        mark.append(Rule("Estimated from the log", "\"dc_basis\" = 'estimated'", _HOLLOW))
    fitting = [
        theme
        for theme in LAYERS.values()
        if theme.colours and (theme.class_column or theme.column) in columns
    ]
    for theme in sorted(fitting, key=lambda theme: theme.view != layer.name):
        yield theme.name, theme.title(), _rules(theme) + mark
    if "soil_group" in columns:
        groups = [
            Rule(group, f"\"soil_group\" = '{group}'", colour)
            for group, colour in palette.SOIL_COLOURS.items()
        ]
        unknown = Rule("unknown", '"soil_group" IS NULL', palette.UNKNOWN_SOIL, 0)
        yield "soil_group", "Soil group", [*groups, unknown, *mark]
    yield "position", "Position", [Rule("Borehole", "TRUE", palette.ACCENT), *mark]


def _area_styles(layer: Spool) -> Iterator[tuple[str, str, list[Rule]]]:
    """The styles of a model's cells, and of the outlines and zones of clusters."""
    columns = layer.schema.names
    marks = [
        Rule(label, f'"{column}"', colour, brush=brush)
        for column, label, colour, brush in (
            ("is_synthetic", "Synthetic", palette.SYNTHETIC, "b_diagonal"),
            ("is_stale", "Out of date", palette.WARNING, "f_diagonal"),
        )
        if column in columns
    ]
    for theme in MODEL_LAYERS.values():
        if (theme.class_column or theme.column) in columns:
            # One level, so that a voxel hides those under it.
            rules = [rule._replace(level=1) for rule in _rules(theme)]
            if doubts := " OR ".join(_doubts(theme, columns)):
                rules.append(Rule("Uncertain", doubts, palette.INK, brush="dense7"))
            yield theme.name, theme.title(), rules + marks
    if "cluster" in columns:
        numbers = {it for batch in layer.batches() for it in batch["cluster"].to_pylist()}
        groups = [
            Rule(
                f"Cluster {it}",
                f'"cluster" = {it}',
                CATEGORY_COLOURS[(it - 1) % len(CATEGORY_COLOURS)],
            )
            for it in sorted(it for it in numbers if isinstance(it, int))
        ]
        yield "cluster", "Clusters", groups + marks
    yield "outline", "Outline", [Rule("Area", "TRUE", palette.ACCENT, brush="dense6"), *marks]


def _doubts(theme: ModelLayer, columns: list[str]) -> Iterator[str]:
    """The conditions of a band over more than half of the classes, an unsure class or no skill."""
    _, low, high = band_columns(theme.column)
    if theme.has_band and {low, high} <= set(columns):
        edges, under, over = (
            (theme.limits, "<=", ">") if theme.limits else (theme.breaks, "<", ">=")
        )
        for first, last in zip(edges, edges[len(theme.colours) // 2 - 1 :], strict=False):
            yield f'("{low}" {under} {first!r} AND "{high}" {over} {last!r})'
    if theme.name == "soil_class" and "probability_pct" in columns:
        yield '"probability_pct" < 50'
    if "has_skill" in columns and theme.per:
        yield 'NOT "has_skill"'
    if "warning" in columns:
        yield f"\"warning\" LIKE '%{theme.column}%'"


def _rules(theme: Layer) -> list[Rule]:
    """Rules, not ranges: a range in QGIS takes its upper edge, and ours take their lower."""
    column = f'"{theme.class_column or theme.column}"'
    if theme.categories:
        conditions = [f"{column} = '{word}'" for word in theme.categories]
    else:
        above = [[], *([f"{column} >= {edge!r}"] for edge in theme.breaks)]
        below = [*([f"{column} < {edge!r}"] for edge in theme.breaks), []]
        conditions = [" AND ".join(low + high) for low, high in zip(above, below, strict=True)]
    unit = f" {theme.unit}" if theme.unit else ""
    labels = [label + unit for label in theme.class_labels()]
    # The class that a hole or a cell of the maps would show is the one on top.
    way = {"worst": 1, "maximum": 1, "minimum": -1}.get(theme.statistic, 0)
    levels = [len(labels) + way * index for index in range(len(labels))]
    return [
        Rule("No value", f"{column} IS NULL", palette.UNASSESSED, 0),
        *map(Rule, labels, conditions, theme.colours, levels),
    ]


def _qml(rules: list[Rule], layer: Spool) -> str:
    is_point = layer.geometries[layer.geometry_name or ""].is_point
    kind = "marker" if is_point else "fill"
    root = ET.Element("qgis", version="3.28.0", styleCategories="Symbology")
    renderer = ET.SubElement(root, "renderer-v2", type="RuleRenderer", symbollevels="0")
    if not is_point and "depth_m" in layer.schema.names:
        renderer.set("enableorderby", "1")
        order = ET.SubElement(renderer, "orderby")
        ET.SubElement(order, "orderByClause", asc="0", nullsFirst="1").text = '"depth_m"'
    conditions = ET.SubElement(renderer, "rules", key="rules")
    symbols = ET.SubElement(renderer, "symbols")
    for index, rule in enumerate(rules):
        name = str(index)
        ET.SubElement(
            conditions, "rule", key=name, symbol=name, label=rule.label, filter=rule.condition
        )
        symbol = ET.SubElement(symbols, "symbol", type=kind, name=name, alpha="1")
        drawn = {"class": f"Simple{kind.title()}", "enabled": "1", "pass": str(rule.level)}
        marker = ET.SubElement(symbol, "layer", drawn)
        options = ET.SubElement(marker, "Option", type="Map")
        for key, value in (_marker(rule.colour) if is_point else _fill(rule)).items():
            ET.SubElement(options, "Option", type="QString", name=key, value=value)
    ET.SubElement(root, "layerGeometryType").text = "0" if is_point else "2"
    return ET.tostring(root, encoding="unicode")


def _marker(colour: str) -> dict[str, str]:
    """A filled circle, or with no colour the ring that marks a synthetic hole."""
    return {
        "name": "circle",
        "color": _rgba(colour) if colour else "0,0,0,0",
        "outline_color": _rgba(palette.INK if colour else palette.SYNTHETIC),
        "outline_width": "0.2" if colour else "0.4",
        "outline_width_unit": "MM",
        "size": {"": "3.8", _HOLLOW: "1.3"}.get(colour, "2.6"),
        "size_unit": "MM",
    }


def _fill(rule: Rule) -> dict[str, str]:
    """A hairline of a solid fill's own colour closes the seams between cells."""
    colour, edge = _rgba(rule.colour), "solid" if rule.brush == "solid" else "no"
    return {
        "color": colour,
        "style": rule.brush,
        "outline_color": colour,
        "outline_style": edge,
        "outline_width": "0",
    }


def _rgba(colour: str) -> str:
    return ",".join(map(str, [*bytes.fromhex(colour[1:]), 255]))
