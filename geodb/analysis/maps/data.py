"""Everything that one map shows, gathered from the database."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely

from geodb.analysis.groups import Group, select_holes
from geodb.analysis.maps import extent
from geodb.analysis.maps.background import Background
from geodb.analysis.maps.cells import cell_size_for, cell_values, make_cells
from geodb.analysis.maps.estimates import with_estimates
from geodb.analysis.maps.query import QueryLayer, query_layer
from geodb.analysis.maps.spec import VARIANTS, MapSpec
from geodb.analysis.maps.values import (
    VALUE_COLUMNS,
    Selection,
    aligned,
    cluster_layer,
    hole_values,
    select,
)
from geodb.analysis.names import LOAD_SOME, find_name, stored_names, usual_name
from geodb.analysis.regions import Region
from geodb.catalog.layers import LAYERS, Layer
from geodb.catalog.model_layers import MODEL_LAYERS
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError

if TYPE_CHECKING:
    from geodb.analysis.maps.model import MappedModel, Modelled
    from geodb.analysis.maps.surface import Surface

# Above this many holes a map gathers them in cells, and leaves their profiles out.
MANY_HOLES = 20_000


@dataclass(frozen=True)
class Panel:
    """One frame of a map. ``bounds`` holds its holes, bar the strays."""

    region: Region | None
    bounds: extent.Bounds

    def holding(self, shapes: Iterable[shapely.Geometry]) -> "Panel":
        """The panel, widened if need be to hold these shapes too."""
        west, south, east, north = shapely.total_bounds(
            [shapely.box(*self.bounds), *shapes]
        ).tolist()
        return Panel(self.region, (west, south, east, north))


@dataclass
class LayerData:
    """A layer's values, with a row for each hole and for each cell of the map.

    ``variant`` names its scenario or clustering, and ``settings`` are the scenario's.
    ``outlines`` has the columns geom, shade, panel and label. ``surfaces`` has one per panel.
    """

    layer: Layer
    values: pd.DataFrame
    variant: str | None = None
    settings: dict[str, object] = field(default_factory=dict)
    outlines: pd.DataFrame | None = None
    cells: pd.DataFrame | None = None
    surfaces: "list[Surface | None]" = field(default_factory=list)
    #: What a ground model says of the layer, between the holes.
    modelled: "Modelled | None" = None

    @property
    def is_estimated(self) -> pd.Series:
        """Which holes show an estimate from their log."""
        return self.values.reindex(columns=["is_estimated"])["is_estimated"].eq(True)


@dataclass
class MapData:
    """``holes`` has a row for each panel and hole with a position; ``unplaced`` counts the rest.

    ``credits`` are by project. ``stale`` counts holes whose edited curves are not yet refitted.
    """

    spec: MapSpec
    panels: list[Panel]
    holes: pd.DataFrame
    unplaced: int
    layers: list[LayerData] = field(default_factory=list)
    credits: dict[str, str] = field(default_factory=dict)
    stale: int = 0
    cells: pd.DataFrame | None = None
    cell_size_m: float = 0
    #: The rows of ground_profile that the layers' estimates come from, if any do.
    intervals: pd.DataFrame | None = None
    model: "MappedModel | None" = None
    #: The layers of the model that were not asked for, and have no value.
    left_out: list[LayerData] = field(default_factory=list)
    background: Background | None = None

    @property
    def has_profiles(self) -> bool:
        """Whether a web map of this carries the holes' depth profiles."""
        return len(self.holes) <= MANY_HOLES if self.spec.profiles is None else self.spec.profiles


def map_data(session: Session, spec: MapSpec, *, for_print: bool = False) -> MapData:
    """Select the holes and compute the layers: those asked for, or else all that have values."""
    _check(spec, for_print)
    projects = tuple(find_name(session, "project", name) for name in spec.project)
    spec = dataclasses.replace(spec, project=projects)
    groups = [select_holes(session, region=r, project=projects) for r in spec.region or [None]]
    data = (_of_model if spec.model else _of_holes)(session, spec, groups, for_print)
    if spec.background:
        is_painted = bool(data.model or spec.surface or data.cells is not None)
        frames = [panel.bounds for panel in data.panels]
        data.background = Background(spec.background, frames, is_grey=is_painted)
    credits = session.rows(
        "SELECT name, credit FROM project WHERE name = ANY (%s) AND credit <> '' ORDER BY credit",
        [data.holes["project"].unique().tolist()],
    )
    data.credits = {row["name"]: row["credit"] for row in credits}
    if any(shown.layer.needs_gradings for shown in data.layers):
        edited = session.rows("SELECT DISTINCT borehole_id FROM grading WHERE is_stale")
        data.stale = len({row["borehole_id"] for row in edited} & set(data.holes["borehole_id"]))
    return data


def _of_holes(session: Session, spec: MapSpec, groups: list[Group], for_print: bool) -> MapData:
    selections = [select(session, spec, group) for group in groups]
    query = query_layer(session, spec.sql, spec.column) if spec.sql else None
    data = _framed(spec, selections, query)
    if query:
        data.layers.append(_query_data(query, data.holes))
    if spec.layer or query:
        for name in spec.layer:
            data.layers += _layer_data(session, LAYERS[name], selections, data.holes)
    else:
        data.layers = _default_layers(session, selections, data.holes, for_print)
    data.intervals = _intervals(selections)
    if spec.cells or (spec.cells is None and len(data.holes) > MANY_HOLES and not spec.surface):
        _add_cells(data)
    if spec.surface:
        _add_surfaces(data)
    return data


def _of_model(session: Session, spec: MapSpec, groups: list[Group], for_print: bool) -> MapData:
    from geodb.analysis.maps.model import MappedModel

    model = MappedModel(session, spec)
    selections = [model.select(group) for group in groups]
    data = replace(_framed(spec, selections, None), model=model)
    boxes = model.cover(selections, data.holes)
    data.panels = [panel.holding([box]) for panel, box in zip(data.panels, boxes, strict=True)]
    blank = pd.DataFrame(columns=list(VALUE_COLUMNS)).astype(VALUE_COLUMNS)
    usual = _usual_layers(session, spec)
    for layer in (MODEL_LAYERS[name] for name in spec.layer or [it.name for it in usual]):
        if layer.name in LAYERS:
            found = _layer_data(session, LAYERS[layer.name], selections, data.holes)
        else:
            variants = _scenarios(session, spec).items() if layer.per else [(None, {})]
            found = [LayerData(layer, aligned(layer, blank, data.holes), *it) for it in variants]
        for shown in found:
            shown.modelled = model.values(layer, shown.variant)
            if (reason := shown.modelled.reason) and (spec.layer or spec.scenario):
                raise GeodbError(
                    f"the model {model.name!r} has no P_L for {shown.variant}: {reason}."
                )
            is_left_out = shown.modelled.is_empty and not spec.layer
            (data.left_out if is_left_out else data.layers).append(shown)
        if data.layers and for_print:
            break
    if not data.layers:
        raise GeodbError(f"the model {model.name!r} has no value in this slice. Choose another.")
    data.intervals = _intervals(selections)
    return data


def _intervals(selections: list[Selection]) -> pd.DataFrame | None:
    read = [it.intervals for it in selections if it.intervals is not None]
    return pd.concat(read).drop_duplicates(["borehole_id", "top_m"]) if read else None


def _check(spec: MapSpec, for_print: bool) -> None:
    layers, known = [spec.known_layers[name] for name in spec.layer], spec.known_layers.values()
    if spec.is_sliced and (layers or spec.sql) and not any(layer.depth for layer in layers):
        name = layers[0].name if layers else "a query"
        *sliced, last = (layer.name for layer in known if layer.depth and layer.is_usual)
        raise UsageError(
            f"a {'soil' if spec.soil else 'slice'} cannot apply to {name}, which gives one value "
            f"for a whole {'cell' if spec.model else 'hole'}. "
            f"Slice {', '.join(sliced)} or {last}, or put the depths in a query."
        )
    for option in VARIANTS:
        if getattr(spec, option) and (layers or spec.sql) and all(x.per != option for x in layers):
            names = [layer.name for layer in known if layer.per == option]
            raise UsageError(
                f"{option} applies to the layer {' or '.join(names)} only. Add --layer {names[0]}."
            )
    count = len(layers) + bool(spec.sql) + max(len(spec.scenario) - 1, 0)
    if for_print and count > 1:
        raise UsageError("a printed map shows one layer. Choose it with --layer, or write .html.")
    if for_print and spec.cells and spec.surface:
        raise UsageError("a printed map shows cells or a surface, not both.")


def _framed(spec: MapSpec, selections: list[Selection], query: QueryLayer | None) -> MapData:
    panels, frames, unplaced = [], [], 0
    for number, selection in enumerate(selections):
        region = selection.region
        holes = query.holes(selection) if query else selection.holes
        unplaced += int(holes["lon"].isna().sum())
        holes = holes.dropna(subset="lon")
        if holes.empty and region and spec.model:
            panels.append(Panel(region, region.geom.bounds))
            frames.append(holes.assign(panel=number, is_stray=False))
            continue
        if holes.empty:
            raise GeodbError(_nothing_to_map(selection, unplaced))
        lon, lat = extent.unwrapped(holes["lon"].to_numpy()), holes["lat"].to_numpy()
        is_stray = extent.strays(lon, lat)
        azimuth, distance = extent.bearings(lon, lat)
        bounds = extent.bounds_of(lon[~is_stray], lat[~is_stray])
        is_nominal = holes["is_approximate"].all()
        if region and (is_nominal or _fills(bounds, region)):
            bounds, is_stray = region.geom.bounds, np.zeros_like(is_stray)
        panels.append(Panel(region, extent.at_least(bounds, 20_000 if is_nominal else 150)))
        frames.append(
            holes.assign(
                lon=lon, panel=number, is_stray=is_stray, azimuth_deg=azimuth, distance_m=distance
            )
        )
    return MapData(spec, panels, pd.concat(frames, ignore_index=True), unplaced)


def _fills(bounds: extent.Bounds, region: Region) -> bool:
    """Whether the holes spread over enough of a region to be framed by its outline."""
    return max(extent.size_m(bounds)) > 0.45 * max(extent.size_m(region.geom.bounds))


def _nothing_to_map(selection: Selection, unplaced: int) -> str:
    if unplaced:
        return (
            f"none of the {unplaced:,} selected holes has a position. "
            "Load them with lon and lat, or see why with: geodb check"
        )
    if selection.region:
        return f"no selected hole lies in the region {selection.region.name}."
    return f"there are no holes to map. {LOAD_SOME}"


def _usual_layers(session: Session, spec: MapSpec) -> list[Layer]:
    """The layers of a map that names none, led by those whose scenario or clustering it names."""
    usual = [
        layer
        for layer in spec.known_layers.values()
        if layer.is_usual
        and (layer.depth or not spec.is_sliced)
        and (not layer.per or getattr(spec, layer.per) or stored_names(session, layer.per))
    ]
    return sorted(usual, key=lambda layer: not (layer.per and getattr(spec, layer.per)))


def _default_layers(
    session: Session, selections: list[Selection], holes: pd.DataFrame, for_print: bool
) -> list[LayerData]:
    found, filled = [], []
    for layer in _usual_layers(session, selections[0].spec):
        found += _layer_data(session, layer, selections, holes)
        filled = [shown for shown in found if shown.values["shade"].max() >= 0]
        if filled and for_print:
            return filled[:1]
    return filled or found[:1]


def _layer_data(
    session: Session, layer: Layer, selections: list[Selection], holes: pd.DataFrame
) -> list[LayerData]:
    def values(
        layer: Layer, variant: str | None = None, shades: pd.Series | None = None
    ) -> LayerData:
        frames, read = [], layer
        if layer.estimate_note_sql and not spec.measured_only:
            notes = f"concat_ws('; ', nullif({layer.note_sql}, ''), {layer.estimate_note_sql})"
            read = replace(layer, note_sql=notes)
        for number, selection in enumerate(selections):
            found = hole_values(session, read, selection, variant)
            if layer.estimate_sql and not spec.measured_only:
                found = with_estimates(session, layer, selection, variant, found)
            if shades is not None:
                found["value"] = found["value"].map(shades)
            frames.append(aligned(layer, found, holes[holes["panel"] == number]))
        return LayerData(layer, pd.concat(frames), variant)

    spec = selections[0].spec
    if layer.per == "scenario":
        return [
            dataclasses.replace(values(layer, name), settings=settings)
            for name, settings in _scenarios(session, spec).items()
        ]
    if not layer.per:
        return [values(layer)]
    name = find_name(session, "clustering", spec.clustering or usual_name(session, "clustering"))
    layer, groups = cluster_layer(session, layer, name)
    shown = values(layer, name, pd.Series(groups.index, index=groups["cluster"].astype(float)))
    present = shown.values.assign(panel=holes["panel"])[["shade", "panel"]].drop_duplicates()
    is_numbered = len(set(layer.colours)) < len(layer.colours)
    labels = groups["cluster"].astype(str) if is_numbered else ""
    groups = groups.assign(shade=groups.index, label=labels)
    shown.outlines = groups.dropna(subset="geom").merge(present)
    return [shown]


def _scenarios(session: Session, spec: MapSpec) -> dict[str, dict[str, object]]:
    """The scenarios asked for, or else the usual one, with their settings."""
    rows = {row.pop("name"): row for row in session.rows("SELECT * FROM scenario")}
    asked = spec.scenario or [usual_name(session, "scenario")]
    names = [find_name(session, "scenario", name) for name in asked]
    return {name: rows[name] for name in names}


def _query_data(query: QueryLayer, holes: pd.DataFrame) -> LayerData:
    values = aligned(query.layer, query.values, holes)
    shades = holes[["borehole_id", "panel"]].assign(shade=values["shade"], label="")
    return LayerData(query.layer, values, outlines=query.shapes.merge(shades))


def _add_cells(data: MapData) -> None:
    span = max(max(extent.size_m(panel.bounds)) for panel in data.panels)
    is_meshed = bool(
        extent.is_in_japan(data.holes["lon"].to_numpy(), data.holes["lat"].to_numpy()).any()
    )
    count = len(data.holes) // len(data.panels)
    size = data.spec.cell_size_m or cell_size_for(span, count, is_meshed)
    data.cells, cell_of = make_cells(data.holes, size)
    data.cell_size_m = size
    framed = data.cells.loc[cell_of[(cell_of >= 0) & ~data.holes["is_stray"]].unique()]
    for number, cells in framed.groupby("panel"):
        data.panels[number] = data.panels[number].holding(cells["geom"])
    for shown in data.layers:
        shown.cells = cell_values(shown.layer, shown.values, cell_of)


def _add_surfaces(data: MapData) -> None:
    from geodb.analysis.maps.surface import make_surface

    numeric = [shown for shown in data.layers if shown.layer.breaks or shown.layer.limits]
    if not numeric:
        raise UsageError("a surface needs a layer of numbers that vary. Use --cells for classes.")
    for shown in numeric:
        # A value beyond its method's range counts as the highest, and not as missing.
        values = shown.values["value"]
        ceiling = shown.layer.cap or max([*values[np.isfinite(values)], *shown.layer.breaks, 0])
        holes = data.holes.assign(value=values.clip(upper=ceiling))[~data.holes["is_stray"]]
        shown.surfaces = [
            make_surface(
                shown.layer,
                holes[holes["panel"] == number],
                data.spec.reach_m,
                shapely.make_valid(panel.region.geom) if panel.region else None,
            )
            for number, panel in enumerate(data.panels)
        ]
        for number, surface in enumerate(shown.surfaces):
            if surface:
                data.panels[number] = data.panels[number].holding(surface.bands.values())
