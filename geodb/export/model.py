"""A ground model as a raster, as a 3-D file, or as the points of its layers' contacts."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyproj
import shapely
from scipy.io import netcdf_file

from geodb.catalog.quantities import Quantity
from geodb.errors import GeodbError, UsageError
from geodb.export import ExportSummary
from geodb.export.cells import OF_PLAN, OF_VOXELS, CellReader, Cells, chosen_columns
from geodb.formats.crs import Crs, resolve_crs
from geodb.formats.projection import Projection
from geodb.model.holes import CLASSES
from geodb.model.model import SHARE_COLUMNS
from geodb.output import atomic_output

_LEVELS = {"water": "water_depth_m", "bearing": "bearing_depth_m"}
SURFACES = ("ground", *_LEVELS, *CLASSES)
#: The options that each format takes.
_OPTIONS = {
    ".tif": ("--column", "--at-depth", "--scenario"),
    ".tiff": ("--column", "--at-depth", "--scenario"),
    ".nc": ("--column", "--scenario"),
    ".vtu": ("--column", "--crs", "--scenario"),
    ".xyz": ("--surface", "--crs"),
    ".csv": ("--surface", "--crs"),
}
_TILE = 256
_MOST_PIXELS, _MOST_BYTES = 4e9, 1e9
_SMALLER = "Give --region or --polygon for a part"


def check_options(path: Path, given: dict[str, Any]) -> None:
    """Refuse an unknown format, or an option that it would ignore."""
    taken = _OPTIONS.get(path.suffix.lower())
    if taken is None:
        raise UsageError(
            f"the output's extension must be one of {', '.join(_OPTIONS)}. For a GeoPackage or a "
            "table, export the views: geodb export model_cells -o FILE"
        )
    for flag, value in given.items():
        if value is not None and flag not in taken:
            raise UsageError(f"a {path.suffix} file takes no {flag}, but {', '.join(taken)}.")


def export_model(
    reader: CellReader, path: Path, columns: Sequence[str], surface: str | None, crs: str | None
) -> ExportSummary:
    """Write the format of the path's extension. Nothing is left behind if it fails."""
    suffix, cells = path.suffix.lower(), reader.cells
    with atomic_output(path) as scratch:
        if suffix == ".nc":
            _write_netcdf(reader, scratch, chosen_columns(columns, (*OF_PLAN, *OF_VOXELS)))
        elif suffix == ".vtu":
            _write_vtu(reader, scratch, chosen_columns(columns, OF_VOXELS), _grid(cells, crs))
        elif suffix in (".xyz", ".csv"):
            _write_contacts(reader, scratch, surface, _grid(cells, crs))
        else:
            _write_geotiff(reader, scratch, columns)
    return ExportSummary(path, len(cells.row), cells.notes + cells.warnings)


def _write_geotiff(reader: CellReader, path: Path, columns: Sequence[str]) -> None:
    """A band for each column, and a pixel for each cell. Empty tiles take no room."""
    try:
        import rasterio
    except ImportError:
        raise GeodbError("a GeoTIFF needs rasterio. Run: pip install 'geodb[raster]'") from None
    cells, is_slice = reader.cells, len(reader.cells.tops_m) == 1
    names = chosen_columns(columns, OF_VOXELS if is_slice else OF_PLAN)
    if not is_slice and (deep := [name for name in names if name in OF_VOXELS]):
        raise UsageError(f"{deep[0]} changes with depth. Give --at-depth, or write a .nc file.")
    y, x = cells.row.max() - cells.row, cells.column - cells.column.min()
    height, width = int(y.max()) + 1, int(x.max()) + 1
    if height * width > _MOST_PIXELS:
        raise UsageError(f"the cells span {width:,} by {height:,} pixels. {_SMALLER}.")
    values = reader.read(names).plan | {name: it[:, 0] for name, it in cells.voxels.items()}
    east, north = cells.model["step_lon_deg"], cells.model["step_lat_deg"]
    place = rasterio.Affine(
        east, 0, cells.column.min() * east, 0, -north, (cells.row.max() + 1) * north
    )
    layout = {"tiled": True, "compress": "deflate", "sparse_ok": True, "interleave": "band"}
    facts = cells.facts | (
        {"depth_m": f"{cells.tops_m[0]} to {cells.tops_m[0] + 1}"} if is_slice else {}
    )
    with rasterio.open(
        path.resolve(),
        "w",
        "GTiff",
        width,
        height,
        len(names),
        "EPSG:4326",
        place,
        "float32",
        np.nan,
        **layout,
    ) as raster:
        raster.update_tags(**facts)
        for band, name in enumerate(names, 1):
            raster.set_band_description(band, name)
            raster.update_tags(band, comment=cells.comments.get(name, ""))
        for (down, across), at in pd.Series(y).groupby([y // _TILE, x // _TILE]).indices.items():
            top, left = int(down) * _TILE, int(across) * _TILE
            bottom, right = min(top + _TILE, height), min(left + _TILE, width)
            tile = np.full((len(names), bottom - top, right - left), np.nan, "f4")
            tile[:, y[at] - top, x[at] - left] = [values[name][at] for name in names]
            raster.write(tile, window=((top, bottom), (left, right)))


def _write_netcdf(reader: CellReader, path: Path, names: list[str]) -> None:
    """Classic NetCDF by the CF conventions, on depth, latitude and longitude."""
    cells = reader.cells
    y, x = cells.row - cells.row.min(), cells.column - cells.column.min()
    axes = {
        "depth": ("m", cells.tops_m + 0.5),
        "lat": (
            "degrees_north",
            (np.arange(y.max() + 1) + cells.row.min() + 0.5) * cells.model["step_lat_deg"],
        ),
        "lon": (
            "degrees_east",
            (np.arange(x.max() + 1) + cells.column.min() + 0.5) * cells.model["step_lon_deg"],
        ),
    }
    layers = sum(len(cells.tops_m) if name in OF_VOXELS else 1 for name in names)
    if (size := 4.0 * layers * (y.max() + 1) * (x.max() + 1)) > _MOST_BYTES:
        raise UsageError(
            f"the box round the cells would take {size / 1e9:,.1f} GB, and the limit is "
            f"{_MOST_BYTES / 1e9:g} GB. {_SMALLER}, or --column, or write a .vtu file."
        )
    reader.read(names)
    with netcdf_file(path, "w", version=2) as file:

        def describe(target: Any, **attributes: Any) -> None:
            for key, value in attributes.items():
                setattr(target, key, value.encode() if isinstance(value, str) else value)

        describe(file, Conventions="CF-1.8", **cells.facts)
        for name, (units, values) in axes.items():
            file.createDimension(name, len(values))
            axis = file.createVariable(name, "f8", [name])
            axis[:] = values
            describe(
                axis,
                units=units,
                standard_name={"lat": "latitude", "lon": "longitude"}.get(name, name),
            )
        describe(file.variables["depth"], positive="down", long_name="Depth below the ground")
        system = file.createVariable("crs", "i4", [])
        system.data[...] = 0
        describe(system, grid_mapping_name="latitude_longitude", crs_wkt=pyproj.CRS(4326).to_wkt())
        for name, values in (cells.plan | cells.voxels).items():
            variable = file.createVariable(name, "f4", list(axes)[name in cells.plan :])
            variable.data[:] = np.nan
            variable.data[..., y, x] = values.T
            describe(variable, _FillValue=np.float32("nan"), grid_mapping="crs")
            describe(
                variable,
                long_name=cells.comments.get(name, name),
                units=Quantity(name, "").unit or "1",
            )


def _write_vtu(reader: CellReader, path: Path, names: list[str], crs: Crs) -> None:
    """VTK's unstructured grid: a box for each voxel that has values, under its cell's ground."""
    if crs.is_geographic or crs.unit_m != 1:
        raise UsageError("a .vtu file needs a grid in metres. Give another --crs, or none.")
    cells = reader.read(["elevation_m", "probability_pct", *names])
    count = len(cells.tops_m) + 1
    corners = np.stack([_projected(cells, crs, *at) for at in ((0, 0), (1, 0), (1, 1), (0, 1))], 1)
    points = np.empty((len(corners), count, 4, 3))
    points[..., :2] = corners[:, None]
    points[..., 2] = (cells.ground_m()[:, None] - np.arange(count))[..., None]
    cell, metre = np.nonzero(np.isfinite(cells.voxels["probability_pct"]))
    first = 4 * (cell * count + metre).astype("i4")
    values = {"depth_m": metre.astype("f4") + 0.5}
    values |= {
        it: cells.voxels[it][cell, metre] if it in OF_VOXELS else cells.plan[it][cell]
        for it in names
    }
    blocks: list[np.ndarray] = []

    def array(name: str, data: np.ndarray, more: str = "") -> str:
        kind = {"f": "Float", "i": "Int", "u": "UInt"}[data.dtype.kind] + str(8 * data.itemsize)
        offset = sum(8 + block.nbytes for block in blocks)
        blocks.append(data.astype(data.dtype.newbyteorder("<"), copy=False))
        return (
            f'<DataArray Name="{name}" type="{kind}" {more} format="appended" offset="{offset}"/>'
        )

    facts = "".join(
        f'<Array Name="{key}" type="String" NumberOfTuples="1" format="ascii">'
        f"{' '.join(map(str, text.encode('ascii', 'backslashreplace')))} 0</Array>"
        for key, text in (cells.facts | {"crs": crs.code}).items()
    )
    head = [
        '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian"',
        'header_type="UInt64">',
        f"<UnstructuredGrid><FieldData>{facts}</FieldData>",
        f'<Piece NumberOfPoints="{points.size // 3}" NumberOfCells="{len(cell)}"><Points>',
        array("points", points, 'NumberOfComponents="3"'),
        "</Points><Cells>",
        array("connectivity", first[:, None] + np.array([4, 5, 6, 7, 0, 1, 2, 3], "i4")),
        array("offsets", 8 * np.arange(1, len(cell) + 1, dtype="i4")),
        array("types", np.full(len(cell), 12, "u1")),  # hexahedra
        f'</Cells><CellData Scalars="{names[0]}">',
        *(array(name, data) for name, data in values.items()),
        '</CellData></Piece></UnstructuredGrid><AppendedData encoding="raw">_',
    ]
    with path.open("wb") as file:
        file.write("\n".join(head).encode())
        for block in blocks:
            file.write(block.nbytes.to_bytes(8, "little"))
            block.tofile(file)
        file.write(b"\n</AppendedData></VTKFile>\n")


def contacts(cells: Cells) -> pd.DataFrame:
    """Each cell's surface, water table, bearing layer and the top of each of its layers.

    A layer starts where its class becomes the likeliest, between the middles of two metres.
    ``number`` counts the layers of one class from the top.
    """
    everywhere = np.arange(len(cells.row))
    depths = {"ground": np.zeros(len(everywhere))} | {
        k: cells.plan[v] for k, v in _LEVELS.items() if v in cells.plan
    }
    parts = [
        pd.DataFrame({"cell": everywhere, "surface": k, "depth_m": v}).dropna()
        for k, v in depths.items()
    ]
    shares = np.stack([cells.voxels[name] for name in SHARE_COLUMNS], -1)
    likeliest = np.where(np.isnan(shares[..., 0]), -1, shares.argmax(-1))
    cell, metre = np.nonzero((np.diff(likeliest, prepend=-1) != 0) & (likeliest >= 0))
    above = np.maximum(metre - 1, 0)
    new, old = likeliest[cell, metre], likeliest[cell, above]
    before, after = (shares[cell, at, new] - shares[cell, at, old] for at in (above, metre))
    depth = np.where(metre > 0, metre - 0.5 - before / np.maximum(after - before, 1e-6), 0)
    parts.append(pd.DataFrame({"cell": cell, "surface": np.take(CLASSES, new), "depth_m": depth}))
    found = pd.concat(parts, ignore_index=True)
    return found.assign(number=found.groupby(["cell", "surface"]).cumcount() + 1)


def _write_contacts(reader: CellReader, path: Path, surface: str | None, crs: Crs) -> None:
    if surface is not None and surface not in SURFACES:
        raise UsageError(f"unknown surface {surface!r}: choose from {', '.join(SURFACES)}.")
    depths = [column for name, column in _LEVELS.items() if surface in (None, name)]
    cells = reader.read(["elevation_m", "nearest_m", "soil_class", *depths, *SHARE_COLUMNS])
    found = contacts(cells)
    if surface:
        found = found[found["surface"] == surface]
    at = found.pop("cell").to_numpy()
    x, y = _projected(cells, crs, 0.5, 0.5)[at].T.round(7 if crs.is_geographic else 2)
    z = (cells.ground_m()[at] - found["depth_m"]).round(2)
    table = pd.DataFrame({"x": x, "y": y, "z": z}).join(found.round(2))
    if table.empty:
        cells.notes.append(f"The model has no {surface} surface there.")
    if path.suffix.lower() == ".csv":
        marks = {name: cells.model[name] for name in ("is_synthetic", "is_stale")}
        table = table.assign(nearest_m=cells.plan["nearest_m"][at].round(), crs=crs.code, **marks)
        table.to_csv(path, index=False)
        return
    if surface:
        table = table[table["number"] == 1]
    with path.open("w", newline="") as file:
        if cells.model["is_synthetic"]:
            file.write(f"# {cells.warnings[0]}\n")
        shown = ["x", "y", "z", *["surface"] * (not surface)]
        table[shown].to_csv(file, sep=" ", header=False, index=False)


def _grid(cells: Cells, crs: str | None) -> Crs:
    """The system asked for, or else the UTM zone of the middle cell."""
    lon, lat = np.median(shapely.get_coordinates(cells.points()), axis=0)
    system = resolve_crs(
        crs or f"EPSG:{(32601 if lat >= 0 else 32701) + int((lon + 180) // 6) % 60}"
    )
    cells.notes.append(f"x is east and y north on {system.name} ({system.code}).")
    return system


def _projected(cells: Cells, crs: Crs, east: float, north: float) -> np.ndarray:
    projection = Projection("cells", crs)
    points = shapely.get_coordinates(projection.apply(cells.points(east, north)))
    projection.finish(cells.notes if east == north > 0 else [])
    return points
