"""Exporting views and queries to a file whose extension names the format."""

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from geodb.analysis.names import find_name, listing, stored_names
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError
from geodb.export import ExportSummary, gis, shapefile, spreadsheets
from geodb.export.rows import stream
from geodb.export.selection import Filters, Selection, select
from geodb.export.spool import Spool, spool
from geodb.formats.crs import WGS84, Crs, resolve_crs
from geodb.output import atomic_output


@dataclass(frozen=True)
class Format:
    """A file format. Positions are in ``default_crs``, if it has one, unless another is asked."""

    write: Callable[[list[Spool], Path], None]
    is_spatial: bool = True
    has_layers: bool = False
    default_crs: Crs | None = None


FORMATS = {
    ".gpkg": Format(gis.write_geopackage, has_layers=True),
    ".parquet": Format(gis.write_geoparquet),
    ".geoparquet": Format(gis.write_geoparquet),
    ".geojson": Format(gis.write_geojson, default_crs=WGS84),
    ".json": Format(gis.write_geojson, default_crs=WGS84),
    ".shp": Format(shapefile.write_shapefile),
    ".kml": Format(gis.write_kml, default_crs=WGS84),
    ".csv": Format(spreadsheets.write_csv, is_spatial=False),
    ".xlsx": Format(spreadsheets.write_xlsx, is_spatial=False, has_layers=True),
}


def export(
    session: Session,
    sources: Sequence[str | Selection],
    path: Path,
    filters: Filters,
    crs: str | None,
) -> ExportSummary:
    """Write each source as a layer of ``path``. Nothing is left behind if it fails."""
    form = _format(path, len(sources))
    if form.write is shapefile.write_shapefile:
        path = path.with_suffix(".shp")  # GDAL writes no capitals.
    system = resolve_crs(crs) if crs else form.default_crs
    if form.write is gis.write_kml and system != WGS84:
        raise UsageError("KML is always on WGS 84. Leave out --crs.")
    if path.with_name(f"{path.name}-wal").exists():
        raise GeodbError(f"{path} is open in another program. Close it there, or use another name.")
    selections = [
        select(session, it, filters, wants_geometry=form.is_spatial) if isinstance(it, str) else it
        for it in sources
    ]
    layers: list[Spool] = []
    with (
        atomic_output(path) as scratch,
        tempfile.TemporaryDirectory(prefix=".geodb-", dir=path.parent) as folder,
    ):
        for selection in selections:
            name = selection.name or path.stem
            while name.lower() in (layer.name.lower() for layer in layers):
                name += f"_{len(layers) + 1}"
            with stream(session, selection.statement) as result:
                layer = spool(result, name, Path(folder, str(len(layers))), system)
            layer.comments = selection.comments
            layer.notes += selection.notes + _remarks(layer, form, crs)
            layers.append(layer)
        form.write(layers, scratch)
        if form.write is shapefile.write_shapefile:
            for suffix in shapefile.SIDECARS:
                path.with_suffix(suffix).unlink(missing_ok=True)
    notes = [
        f"{layer.name}: {note}" if len(layers) > 1 else note
        for layer in layers
        for note in layer.notes
    ]
    return ExportSummary(path, sum(layer.row_count for layer in layers), notes)


def export_ags(
    session: Session, project: str | None, path: Path, crs: str | None, is_unicode: bool
) -> ExportSummary:
    """Write a project, by default the only one, as AGS4."""
    from geodb.export.ags4 import write_ags4

    if project is None:
        known = stored_names(session, "project")
        if len(known) != 1:
            raise GeodbError(f"name a project. Known: {listing(known)}.")
        (project,) = known
    project = find_name(session, "project", project)
    notes = write_ags4(session, project, path, crs, is_unicode)
    (holes,) = session.rows("SELECT count(*) FROM borehole_header WHERE project = %s", [project])
    return ExportSummary(path, holes["count"], list(notes or []))


def _format(path: Path, source_count: int) -> Format:
    form = FORMATS.get(path.suffix.lower())
    if form is None:
        raise UsageError(
            f"the output's extension must be one of {', '.join(FORMATS)} or .ags. "
            "For a raster or a 3-D file, see: geodb model export --help"
        )
    if not source_count:
        raise UsageError("name a view or give a query, such as: borehole_summary")
    if source_count > 1 and not form.has_layers:
        raise UsageError("only .gpkg and .xlsx hold several views. Put a query in quotes.")
    return form


def _remarks(layer: Spool, form: Format, crs: str | None) -> list[str]:
    if not layer.row_count:
        return ["No rows were selected."]
    if layer.geometry_name is None:
        return ["There is no geometry, so --crs changed nothing."] if crs else []
    missing = layer.geometries[layer.geometry_name].missing_count
    if missing and form.is_spatial:
        return [f"{missing:,} of {layer.row_count:,} rows have no position, and are kept without."]
    return []
