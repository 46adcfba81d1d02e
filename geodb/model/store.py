"""A model in the database: its cells as rows, and what it needs to answer anywhere as arrays.

The arrays are plain numbers in NumPy's documented format, never pickles, so reading a model runs
no stored code and needs no particular version of any library.
"""

import io
import zipfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd
import shapely
from psycopg.types.json import Jsonb

from geodb.atlas.japan import mesh_code
from geodb.db.bulk import copy_values
from geodb.db.connection import Connection
from geodb.db.session import Session
from geodb.errors import GeodbError
from geodb.model.features import Ground
from geodb.model.fitting import FOLDS, Predictor
from geodb.model.grid import Grid
from geodb.model.holes import Holes
from geodb.model.model import LOG_COLUMNS, SHARE_COLUMNS, SITE_COLUMNS, Model
from geodb.model.terrain import Terrain

#: Raise it whenever the features or the arrays change their meaning.
FORMAT = 1

_ROW = """
    SELECT id, name, depth_m, reach_m, block_m, seed, format, step_lon_deg, step_lat_deg,
           arrays, ST_AsBinary(outline) AS outline
    FROM regional_model WHERE name = %s"""
_LIMIT = 15_000
_NUMERALS = np.array([*map(str, range(-_LIMIT, _LIMIT)), "NULL"], object)


def pack(model: Model) -> bytes:
    """The arrays of a model."""
    arrays: dict[str, Any] = {}
    for group, held in (("holes", model.ground.holes), ("terrain", model.ground.terrain)):
        if held:
            arrays |= {f"{group}.{item.name}": getattr(held, item.name) for item in fields(held)}
    for group, predictor in (("logs", model.logs), ("sites", model.sites)):
        if predictor:
            for kind in ("edges", "priors", "calibration"):
                arrays |= {f"{group}.{kind}.{k}": v for k, v in getattr(predictor, kind).items()}
            for number, network in enumerate(predictor.networks):
                arrays |= {f"{group}.{number}.{at}": part for at, part in enumerate(network)}
    file = io.BytesIO()
    np.savez_compressed(file, **arrays)
    return file.getvalue()


def load(session: Session, name: str) -> tuple[Model, dict[str, Any]]:
    """The model stored under exactly this name, and its row."""
    (row,) = session.rows(_ROW, [name])
    cure = "Build it again with: geodb model build"
    if row["format"] != FORMAT:
        raise GeodbError(f"the model {name!r} is from another version of geodb. {cure}")

    def under(prefix: str) -> dict[str, np.ndarray]:
        return {k.removeprefix(prefix): v for k, v in arrays.items() if k.startswith(prefix)}

    def predictor(group: str) -> Predictor:
        networks = [list(under(f"{group}.{number}.").values()) for number in range(FOLDS)]
        parts = (under(f"{group}.{kind}.") for kind in ("edges", "priors", "calibration"))
        return Predictor([network for network in networks if network], *parts)

    try:
        arrays = dict(np.load(io.BytesIO(row.pop("arrays")), allow_pickle=False))
        terrain = Terrain(**under("terrain.")) if under("terrain.") else None
        ground = Ground(Holes(**under("holes.")), terrain, row["depth_m"], row["block_m"])
    except (ValueError, TypeError, EOFError, zipfile.BadZipFile):
        raise GeodbError(f"the model {name!r} is damaged. {cure}") from None
    sites = predictor("sites") if under("sites.") else None
    return Model(
        ground, predictor("logs"), sites, row["reach_m"], shapely.from_wkb(row["outline"])
    ), row


def write_cells(
    connection: Connection,
    model_id: int,
    model: Model,
    grid: Grid,
    keys: np.ndarray,
    mesh_m: float | None,
    progress: Callable[[int], None],
) -> None:
    """Compute and store the cells. A profile is arrays of small integers; the view scales them."""
    (lon, lat), (row, column) = grid.centres(keys), grid.steps(keys)

    def rows() -> Iterator[tuple[Any, ...]]:
        for part, near in model.chunks(lon, lat):
            logs, y, x = model.log_values(near), row[part], column[part]
            sites = pd.DataFrame({"nearest_m": near.distance_m[:, 0], **model.site_values(near)})
            east, north = grid.step_lon_deg, grid.step_lat_deg
            boxes = shapely.box(x * east, y * north, (x + 1) * east, (y + 1) * north)
            depths = np.isfinite(logs[SHARE_COLUMNS[0]]).sum(1)
            yield from zip(
                [model_id] * len(y),
                range(part.start + 1, part.start + len(y) + 1),
                y.tolist(),
                x.tolist(),
                [_code(*cell, east, mesh_m) for cell in zip(y.tolist(), x.tolist(), strict=True)],
                shapely.to_wkb(shapely.set_srid(boxes, 4326), hex=True, include_srid=True),
                *plain_columns(sites),
                *(_arrays(name, logs[name], depths) for name in (*SHARE_COLUMNS, *LOG_COLUMNS)),
                strict=True,
            )
            progress(part.start + len(y))

    names = ["regional_model_id", "number", "grid_row", "grid_column", "mesh_code", "geom"]
    names += ["nearest_m", "elevation_m", *SITE_COLUMNS, *SHARE_COLUMNS, *LOG_COLUMNS]
    copy_values(connection, "model_cell", names, rows())


def write_scores(connection: Connection, owner: Mapping[str, int], scores: list[dict]) -> None:
    """Store the results of a check."""
    rows = [
        {**owner, **row, **{name: Jsonb(row[name]) for name in ("calibration", "by_distance")}}
        for row in scores
    ]
    if rows:
        copy_values(connection, "model_score", list(rows[0]), (list(row.values()) for row in rows))


def plain_columns(frame: pd.DataFrame) -> list[list[float | None]]:
    """The columns of a frame, to two decimals and with None for NaN."""
    return (
        frame.astype(float).round(2).astype(object).where(frame.notna(), None).to_numpy().T.tolist()
    )


def _arrays(name: str, values: np.ndarray, depths: np.ndarray) -> list[str]:
    scaled = 1000 * np.log10(values) if name.startswith(("dc_", "k_")) else 10 * values
    numerals = _NUMERALS[np.nan_to_num(np.rint(scaled), nan=_LIMIT).astype(int) + _LIMIT].tolist()
    return ["{" + ",".join(row[:end]) + "}" for row, end in zip(numerals, depths, strict=True)]


def _code(row: int, column: int, step_lon_deg: float, mesh_m: float | None) -> str | None:
    column -= round(100 / step_lon_deg)
    return mesh_code(row, column, mesh_m) if mesh_m and row >= 0 and column >= 0 else None
