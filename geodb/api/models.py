"""Regional ground models: building them, checking them, and asking them about any place."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geodb.analysis.names import chosen_scenario, find_name, match_name, plain_name
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError
from geodb.output import PathLike, protect
from geodb.text import in_language

if TYPE_CHECKING:
    import pandas as pd
    import shapely
    from matplotlib.figure import Figure

_ROW = "SELECT * FROM models WHERE model = %s"
_LISTING = """
    SELECT model, region, hole_count, cell_count, cell_size_m, depth_m, reach_m, is_synthetic,
           is_stale, built_at FROM models ORDER BY model"""


class Models(Session):
    """Regional ground models."""

    def build_model(
        self,
        name: str,
        *,
        region: str | None = None,
        cell_size_m: float | None = None,
        mesh: bool | None = None,
        to_depth_m: int | None = None,
        dem: PathLike | None = None,
        zones: PathLike | None = None,
        zone_column: str | None = None,
        synthetic: bool | None = None,
        seed: int = 0,
        progress: Callable[[str, int, int], None] | None = None,
    ) -> dict[str, Any]:
        """Fit, check and store a ground model, and return its row of the view ``models``.

        It replaces any of that name. What is not given is chosen from the holes. ``mesh`` asks for
        Japan's standard mesh, or refuses it. ``to_depth_m`` is the model's base.
        ``dem`` is a terrain raster, and ``zones`` a file of
        landform or geology polygons, named in ``zone_column``. ``synthetic=True`` uses the
        synthetic holes where there are real ones too. ``progress`` is called with each step's
        name, and how much of it is done out of how much.
        """
        from geodb.analysis.outlines import file_zones
        from geodb.analysis.regions import find_region
        from geodb.model.build import Settings, build

        name = plain_name("model", name)
        name = match_name(self, "model", name) or name
        within = None if region is None else find_region(self, region)
        if within and within.is_narrowed:
            raise UsageError(
                f"the region {within.name!r} is narrowed to {within.narrowing}, and a model needs "
                "whole logs. Copy its outline with: geodb region add NAME --within REGION"
            )
        if zone_column and not zones:
            raise UsageError("--zone-column goes with --zones.")
        outlines: dict[str, shapely.MultiPolygon] = {}
        zones_file = None
        if zones:
            zone_column, outlines = file_zones(Path(zones).expanduser(), zone_column)
            zones_file = f"{Path(zones).name} ({zone_column})"
        settings = Settings(
            region=within.name if within else None,
            outline=within.geom if within else None,
            is_synthetic=synthetic,
            cell_size_m=cell_size_m,
            is_mesh=mesh,
            depth_m=to_depth_m,
            dem=Path(dem).expanduser() if dem else None,
            zones=outlines,
            zones_file=zones_file,
            seed=seed,
        )
        build(self, name, settings, progress or _silent)
        return self.rows(_ROW, [name])[0]

    def models(self) -> "pd.DataFrame":
        """The models, and whether each is stale."""
        return self.query(_LISTING)

    def update_model(
        self, name: str, *, progress: Callable[[str, int, int], None] | None = None
    ) -> list[str]:
        """Map P_L for the scenarios that are newer than a model, and return their names."""
        from geodb.model.build import add_scenarios

        name = find_name(self, "model", name)
        if self.rows("SELECT FROM models WHERE model = %s AND is_stale", [name]):
            raise GeodbError(
                f"the holes of the model {name!r} have changed. Build it again with: "
                "geodb model build"
            )
        return add_scenarios(self, name, progress or _silent)

    def remove_model(self, name: str) -> str:
        """Delete a model, and return the name it was stored under."""
        name = find_name(self, "model", name)
        self.execute("DELETE FROM regional_model WHERE name = %s", [name])
        return name

    def check_model(self, name: str) -> "pd.DataFrame":
        """How well a model foretold blocks of holes hidden from it: its rows of ``model_check``."""
        query = "SELECT * FROM model_check WHERE model = %s ORDER BY score_id"
        return self.query(query, [find_name(self, "model", name)])

    def model_check_figure(
        self,
        name: str,
        *,
        scenario: str | None = None,
        lang: str = "en",
        output: PathLike | None = None,
    ) -> "Figure":
        """The sheet that goes with `check_model`: errors against distance, and calibration."""
        from geodb.render.model_check import check_figure
        from geodb.render.style import saved

        (model,) = self.rows(_ROW, [find_name(self, "model", name)])
        scores, scenario = self.check_model(name), chosen_scenario(self, scenario)
        scores = scores[scores["scenario"].isna() | (scores["scenario"] == scenario)]
        with in_language(lang):
            figure = check_figure(model, scores, scenario)
        return saved(figure, output)

    def predict(
        self, name: str, points: "pd.DataFrame | PathLike", *, output: PathLike | None = None
    ) -> "pd.DataFrame":
        """The ground at points: the same rows in order, with the model's columns added.

        ``points`` is a frame or a CSV file with ``lon``, ``lat``, ``depth_m`` and, if known, the
        level of the ground as ``elevation_m``. A row with no answer has a ``reason``. ``output``
        saves the result as CSV.
        """
        import pandas as pd

        from geodb.analysis.predictions import at_points
        from geodb.export.spreadsheets import write_frame
        from geodb.formats.points import point_numbers, read_points

        name, source = find_name(self, "model", name), "the frame"
        if not isinstance(points, pd.DataFrame):
            source = str(Path(points).expanduser())
            protect(lambda: [source])
            points = read_points(Path(source))
        found = at_points(self, name, point_numbers(points, source))
        given = points.rename(columns={it: f"given_{it}" for it in found if it in points})
        found = pd.concat([given, found], axis=1)
        if output is not None:
            write_frame(found, output)
        return found

    def virtual_borehole(
        self, name: str, lon: float, lat: float, *, elevation_m: float | None = None
    ) -> "pd.DataFrame":
        """The ground under a place, a row per metre, with the columns of `predict`.

        ``elevation_m`` is the level of the ground there, which makes the answer better.
        """
        from geodb.analysis.predictions import under_places

        place = {"lon": [lon], "lat": [lat], "elevation_m": [elevation_m]}
        return under_places(self, find_name(self, "model", name), place)

    def ground_along(
        self,
        name: str,
        line: "Sequence[tuple[float, float]] | shapely.LineString",
        *,
        crs: str | int | None = None,
        stations: int = 200,
    ) -> "pd.DataFrame":
        """Virtual boreholes at even steps along a line, with their ``chainage_m``."""
        from geodb.analysis.predictions import places_along, under_places

        return under_places(self, find_name(self, "model", name), places_along(line, crs, stations))


def _silent(step: str, done: int, total: int) -> None:
    """Report no progress."""
