"""Moving geometries into the coordinate system of an export."""

from functools import cache

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from geodb.errors import GeodbError
from geodb.formats.crs import AREA_MARGIN_DEG, WGS84, Crs, resolve_crs

Shapes = NDArray[np.object_]


class Projection:
    """Brings chunks of one column into ``crs``, which is by default that of its first geometry.

    It takes the loader's way to WGS 84 backwards, so a file's own coordinates come out again.
    """

    def __init__(self, column: str, crs: Crs | None) -> None:
        self.crs = crs
        self._column = column
        self._is_unknown = False
        self._is_moved = False
        self._outside_count = 0

    def apply(self, shapes: Shapes) -> Shapes:
        """The shapes in the export's system."""
        srids = shapely.get_srid(shapes)
        for srid in dict.fromkeys(srids[srids >= 0].tolist()):
            if srid == 0 and self.crs is None:
                self._is_unknown = True
                continue
            if srid == 0 or self._is_unknown:
                raise GeodbError(
                    f"the column {self._column} has geometries with no coordinate system. "
                    "Give them one in the query with ST_SetSRID."
                )
            source = resolve_crs(f"EPSG:{srid}")
            self.crs = self.crs or source
            if source.code != self.crs.code:
                shapes[srids == srid] = self._move(shapes[srids == srid], source, self.crs)
        return shapes

    def finish(self, notes: list[str]) -> Crs | None:
        """Say what the user should know, and return the system, or None if it is unknown."""
        if self._is_unknown:
            notes.append(f"The column {self._column} has no coordinate system.")
            return None
        crs = self.crs or WGS84
        if self._outside_count:
            notes.append(
                f"{self._outside_count:,} positions lie outside the area of {crs.code} "
                f"({crs.name}), where it distorts. Check --crs."
            )
        if self._is_moved and not crs.has_datum_shift:
            notes.append(
                f"No datum shift from WGS 84 to {crs.name} is known, so positions may be off by "
                "hundreds of metres."
            )
        return crs

    def _move(self, shapes: Shapes, source: Crs, target: Crs) -> Shapes:
        def move(points: NDArray[np.float64]) -> NDArray[np.float64]:
            lon, lat = _to_wgs84(source).transform(points[:, 0], points[:, 1])
            self._outside_count += sum(
                not target.covers(x, y, AREA_MARGIN_DEG) for x, y in zip(lon, lat, strict=True)
            )
            moved = np.column_stack(_to_wgs84(target).transform(lon, lat, direction="INVERSE"))
            if not np.isfinite(moved).all():
                raise GeodbError(
                    f"some positions cannot be given in {target.code} ({target.name}). "
                    "Choose another --crs, or leave them out with --region or --polygon."
                )
            return np.column_stack([moved, points[:, 2:]])

        self._is_moved = True
        return shapely.transform(shapes, move, include_z=bool(shapely.has_z(shapes).any()))


@cache
def _to_wgs84(crs: Crs) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(
        crs.code, 4326, always_xy=True, allow_ballpark=not crs.has_datum_shift
    )
