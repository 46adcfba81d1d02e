"""Building a model, from choosing its holes to storing its last cell."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyproj
import shapely
from psycopg import sql
from psycopg.pq import TransactionStatus
from threadpoolctl import threadpool_limits

from geodb.atlas.japan import MESHES, check_mesh_size, is_in_japan
from geodb.db.bulk import copy_values
from geodb.db.connection import Connection
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError
from geodb.model import store
from geodb.model.features import Ground
from geodb.model.fitting import Blocks, Fold, fit, make_blocks, make_folds, site_features
from geodb.model.grid import Grid, cell_size_m, positions
from geodb.model.holes import list_holes, read_holes, read_liquefaction
from geodb.model.model import Model
from geodb.model.quantities import (
    MIN_HOLES,
    PL_LIMITS,
    band_columns,
    chance_over,
    log_quantities,
    pl_quantity,
    site_quantities,
)
from geodb.model.terrain import Terrain, survey

MAX_DEPTH_M = 100
#: Called with a step's name, and how much of it is done out of how much.
Progress = Callable[[str, int, int], None]

_SCENARIOS = """
    SELECT s.id, s.name, scenario_digest(s) AS digest FROM scenario s
    WHERE NOT EXISTS (SELECT FROM model_hazard h WHERE h.regional_model_id = %s
                      AND h.scenario_id = s.id AND h.scenario_digest = scenario_digest(s))
    ORDER BY id"""
_CELLS = "SELECT grid_row, grid_column FROM model_cell WHERE regional_model_id = %s ORDER BY number"


@dataclass(frozen=True)
class Settings:
    """What a build was asked for. None leaves the choice to the data."""

    region: str | None = None
    outline: shapely.Geometry | None = None
    is_synthetic: bool | None = None
    cell_size_m: float | None = None
    is_mesh: bool | None = None
    depth_m: int | None = None
    dem: Path | None = None
    zones: Mapping[str, shapely.Geometry] = field(default_factory=dict)
    zones_file: str | None = None
    seed: int = 0


@dataclass(frozen=True)
class _Hazard:
    """A scenario, and the holes' P_L in it."""

    scenario: dict[str, Any]
    values: np.ndarray


def build(session: Session, name: str, settings: Settings, progress: Progress) -> None:
    """Fit, check and store a model. One of the same name stays until the new one is whole."""
    _check(settings)
    outline = settings.outline and shapely.set_srid(settings.outline, 4326)
    outline_hex = outline and shapely.to_wkb(outline, hex=True, include_srid=True)
    is_outermost = session.connection.info.transaction_status is TransactionStatus.IDLE
    with session.transaction() as connection:
        if is_outermost:  # A load that runs meanwhile must not show in only some of the queries.
            connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        listed, is_synthetic = _choose_holes(session, outline_hex, settings)
        lon, lat = listed["lon"].to_numpy(), listed["lat"].to_numpy()
        blocks = make_blocks(lon, lat, positions(lon, lat), settings.seed)
        if blocks is None:
            raise GeodbError(
                f"the {len(listed):,} holes stand at too few separate places for a model to be "
                "checked. Check their positions, or load holes from a wider area."
            )
        size_m, is_mesh = _choose_cells(lon, lat, blocks.reach_m, settings)
        grid = Grid.of(size_m, lat, is_mesh)
        terrain = _survey(grid, listed, blocks.reach_m, settings, progress)
        progress("Reading the holes", 0, 1)
        deep = 10 * math.ceil(listed["end_m"].quantile(0.75) / 10)
        depth_m = int(settings.depth_m or min(max(deep, 30), 60))
        ground = Ground(read_holes(session, listed, depth_m), terrain, depth_m, blocks.size_m)
        hazards = _hazards(session, ground, None)
        (row,) = session.rows(
            "SELECT model_digest(%s::geometry, %s) AS digest", [outline_hex, is_synthetic]
        )

    # The matrices are small: more threads only wait for each other, and change the last digits.
    with threadpool_limits(1):
        progress("Finding the neighbours of each hole", 0, 1)
        folds = make_folds(ground, blocks, settings.seed)
        model, scores = _fit(ground, folds, blocks, settings, progress)
        keys = model.cells(grid)
        row |= {
            "name": name,
            "region": settings.region,
            "outline": outline_hex,
            "is_synthetic": is_synthetic,
            "hole_count": len(listed),
            "cell_count": len(keys),
            "cell_size_m": size_m,
            "is_mesh": is_mesh,
            "step_lon_deg": grid.step_lon_deg,
            "step_lat_deg": grid.step_lat_deg,
            "depth_m": depth_m,
            "reach_m": blocks.reach_m,
            "block_m": blocks.size_m,
            "dem_file": settings.dem and settings.dem.name,
            "zones_file": settings.zones_file,
            "seed": settings.seed,
            "format": store.FORMAT,
            "arrays": store.pack(model),
        }
        with session.transaction(write=True) as connection:
            _lock(connection, name)
            connection.execute("DELETE FROM regional_model WHERE name = %s", [name])
            model_id = _insert(connection, "regional_model", row)
            store.write_scores(connection, {"regional_model_id": model_id}, scores)
            store.write_cells(
                connection,
                model_id,
                model,
                grid,
                keys,
                size_m if is_mesh else None,
                lambda done: progress("Computing the cells", done, len(keys)),
            )
            where = grid.centres(keys)
            _map(
                connection, model_id, model, where, hazards, folds, blocks, settings.seed, progress
            )
            connection.execute("SELECT analyze_tables('{model_cell, model_hazard_cell}')")


def add_scenarios(session: Session, name: str, progress: Progress) -> list[str]:
    """Map P_L for the scenarios that are new or changed since a build, and list them."""
    with session.transaction(write=True) as connection, threadpool_limits(1):
        _lock(connection, name)
        model, row = store.load(session, name)
        ground, seed = model.ground, row["seed"]
        if hazards := _hazards(session, ground, row["id"]):
            blocks = make_blocks(ground.holes.lon, ground.holes.lat, ground.points, seed)
            assert blocks
            steps = session.query(_CELLS, [row["id"]]).to_numpy().T + 0.5
            where = steps[1] * row["step_lon_deg"], steps[0] * row["step_lat_deg"]
            folds = make_folds(ground, blocks, seed)
            _map(connection, row["id"], model, where, hazards, folds, blocks, seed, progress)
    return [hazard.scenario["name"] for hazard in hazards]


def _check(settings: Settings) -> None:
    if settings.depth_m is not None and settings.depth_m not in range(2, MAX_DEPTH_M + 1):
        raise UsageError(
            f"--to-depth is whole metres from 2 to {MAX_DEPTH_M}, not {settings.depth_m}."
        )
    if settings.seed not in range(2**31):
        raise UsageError(f"--seed is a whole number from 0 to {2**31 - 1}, not {settings.seed}.")


def _choose_holes(
    session: Session, outline: str | None, settings: Settings
) -> tuple[pd.DataFrame, bool]:
    """The real holes, or the synthetic ones if they were asked for or there are no others."""
    real, invented = (list_holes(session, outline, flag) for flag in (False, True))
    is_synthetic = settings.is_synthetic
    if is_synthetic is None:
        is_synthetic = real.empty and not invented.empty
    listed = invented if is_synthetic else real
    if len(listed) < MIN_HOLES:
        place = f"the region {settings.region!r}" if settings.region else "the database"
        cure = "Load more" + (", or choose a larger region." if settings.region else ".")
        if not is_synthetic and len(invented) >= MIN_HOLES:
            cure += " For a model of the synthetic holes, add --synthetic."
        raise GeodbError(
            f"too few holes: a model needs {MIN_HOLES} with a surveyed position and logged soil, "
            f"and {place} has {len(listed)}{' synthetic' if is_synthetic else ''}. {cure}"
        )
    return listed, is_synthetic


def _choose_cells(
    lon: np.ndarray, lat: np.ndarray, reach_m: float, settings: Settings
) -> tuple[float, bool]:
    most_m2 = math.inf
    if settings.outline:
        most_m2 = abs(
            pyproj.Geod(ellps="WGS84").geometry_area_perimeter(
                shapely.orient_polygons(settings.outline)
            )[0]
        )
    size_m = cell_size_m(lon, lat, reach_m, settings.cell_size_m, most_m2)
    is_japan = is_in_japan(lon, lat).mean() > 0.95
    if settings.is_mesh is None:
        return size_m, bool(is_japan and size_m in MESHES)
    if settings.is_mesh and settings.cell_size_m is None:
        size_m = max(size_m, min(MESHES))
    if settings.is_mesh and not is_japan:
        raise UsageError("--mesh is Japan's standard mesh, and the holes are not in Japan.")
    if settings.is_mesh:
        check_mesh_size(size_m)
    return size_m, settings.is_mesh


def _survey(
    grid: Grid, listed: pd.DataFrame, reach_m: float, settings: Settings, progress: Progress
) -> Terrain | None:
    if not settings.dem and not settings.zones:
        return None
    progress("Reading the terrain", 0, 1)
    lon, lat, stated = listed[["lon", "lat", "elevation_m"]].to_numpy(float).T
    terrain = survey(grid, grid.cover(lon, lat, reach_m), settings.dem, settings.zones)
    if settings.zones and (terrain.zones(lon, lat) < 0).all():
        raise GeodbError(f"no zone of {settings.zones_file} holds a hole. Check its area and CRS.")
    levels = terrain.levels(lon, lat)
    if settings.dem and np.isnan(levels).all():
        raise GeodbError(f"{settings.dem} has no level at any hole. Check its area and CRS.")
    gap = pd.Series(np.abs(levels - stated))
    if gap.median() > 10 + 0.2 * pd.Series(np.abs(stated)).median():
        raise GeodbError(
            f"{settings.dem} differs from the holes' own levels by {gap.median():,.0f} m at the "
            "median. It must hold heights in metres, on the datum of the holes."
        )
    return terrain


def _fit(
    ground: Ground, folds: list[Fold], blocks: Blocks, settings: Settings, progress: Progress
) -> tuple[Model, list[dict[str, Any]]]:
    progress("Fitting and checking the soil", 0, 1)
    classes, *others = log_quantities(ground.holes, ground.depth_m)
    quantities = [classes, *(item for item in others if item.is_learnable)]
    logs, scores = fit(quantities, ground.log_features, folds, blocks, settings.seed)
    sites, every = None, site_quantities(ground.holes)
    if quantities := [item for item in every if item.is_learnable]:
        progress("Fitting and checking water, bearing depth and soft clay", 0, 1)
        sites, more = fit(quantities, site_features(ground, every), folds, blocks, settings.seed)
        scores += more
    return Model(ground, logs, sites, blocks.reach_m, settings.outline), scores


def _hazards(session: Session, ground: Ground, model_id: int | None) -> list[_Hazard]:
    return [
        _Hazard(scenario, read_liquefaction(session, ground.holes, scenario["id"]))
        for scenario in session.rows(_SCENARIOS, [model_id])
    ]


def _map(
    connection: Connection,
    model_id: int,
    model: Model,
    cells: tuple[np.ndarray, np.ndarray],
    hazards: list[_Hazard],
    folds: list[Fold],
    blocks: Blocks,
    seed: int,
    progress: Progress,
) -> None:
    """Fit the distribution of the holes' own P_L in each scenario, and store it for each cell."""
    for hazard in hazards:
        progress(f"Mapping P_L for the scenario {hazard.scenario['name']}", 0, 1)
        quantity = pl_quantity(hazard.values)
        key = {"regional_model_id": model_id, "scenario_id": hazard.scenario["id"]}
        connection.execute(
            "DELETE FROM model_hazard WHERE (regional_model_id, scenario_id) = (%s, %s)",
            list(key.values()),
        )
        reason = None if quantity.is_learnable else "too few holes are fully assessed"
        row = key | {"scenario_digest": hazard.scenario["digest"], "reason": reason}
        hazard_id = _insert(connection, "model_hazard", row)
        if reason:
            continue
        features = site_features(model.ground, [quantity, *site_quantities(model.ground.holes)])
        predictor, scores = fit([quantity], features, folds, blocks, seed)
        owner = {"regional_model_id": model_id, "model_hazard_id": hazard_id}
        store.write_scores(connection, owner, scores)
        chances = np.concatenate(
            [predictor.chances(features(near))["pl"][:, 0] for _, near in model.chunks(*cells)]
        )
        values = dict(zip(band_columns("pl"), predictor.band("pl", chances), strict=True))
        for limit in PL_LIMITS:
            values[f"over_{limit}_pct"] = 100 * chance_over(chances, quantity.edges, limit)
        columns = store.plain_columns(pd.DataFrame(values))
        copy_values(
            connection,
            "model_hazard_cell",
            ["model_hazard_id", "number", *values],
            ((hazard_id, *cell) for cell in zip(range(1, len(chances) + 1), *columns, strict=True)),
        )


def _lock(connection: Connection, name: str) -> None:
    """Make the writers of one model take turns."""
    connection.execute(
        "SELECT pg_advisory_xact_lock('regional_model'::regclass::int, hashtext(%s))", [name]
    )


def _insert(connection: Connection, table: str, row: Mapping[str, Any]) -> int:
    statement = sql.SQL("INSERT INTO {} ({}) VALUES ({}) RETURNING id").format(
        sql.Identifier(table),
        sql.SQL(", ").join(map(sql.Identifier, row)),
        sql.SQL(", ").join(map(sql.Placeholder, row)),
    )
    return next(connection.execute(statement, row))[0]
