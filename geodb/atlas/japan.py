"""Where Japan is, and its standard mesh."""

import numpy as np
import shapely

from geodb.errors import UsageError

#: JIS X 0410: nominal side in metres, and how many such cells span a square of 40′ by 1°.
MESHES = {125: 640, 250: 320, 500: 160, 1000: 80, 2000: 40, 5000: 16, 10_000: 8, 80_000: 1}
# A rough ring that parts Japan's islands from Korea, Taiwan and Russia, within the JIS mesh.
_JAPAN = shapely.from_wkt(
    "POLYGON((122.6 23.5, 122.6 26, 127.5 32.5, 128.9 34.2, 129.6 34.95, 132.6 36.9, 139 43.5,"
    " 140.8 45.7, 142.5 45.7, 145.4 44.5, 145.3 43.7, 146 43.4, 154 24, 154 20, 135 20,"
    " 122.6 23.5))"
)


def is_in_japan(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Which points are in Japan or its waters."""
    return np.asarray(shapely.contains_xy(_JAPAN, lon, lat))


def check_mesh_size(size_m: float) -> None:
    """Refuse a size of cell that the mesh does not have."""
    if size_m not in MESHES:
        sizes = ", ".join(map(str, MESHES))
        raise UsageError(f"the JIS X 0410 mesh has no {size_m:g} m cell. Use one of: {sizes}.")


def mesh_code(row: int, column: int, size_m: float) -> str:
    """The JIS X 0410 code of a cell counted north from the equator and east from 100°E."""
    parts = MESHES[int(size_m)]
    y, x = row * 640 // parts, column * 640 // parts  # in eighth-size cells
    code = f"{y // 640:02d}{x // 640:02d}"
    if size_m == 80_000:
        return code
    code += f"{y // 80 % 8}{x // 80 % 8}"
    if size_m == 10_000:
        return code
    if size_m == 5000:
        return code + str(1 + 2 * (y // 40 % 2) + x // 40 % 2)
    code += f"{y // 8 % 10}{x // 8 % 10}"
    if size_m == 2000:
        return code + "5"
    halves = [step for step in (4, 2, 1) if step * 125 >= size_m]
    return code + "".join(str(1 + 2 * (y // step % 2) + x // step % 2) for step in halves)
