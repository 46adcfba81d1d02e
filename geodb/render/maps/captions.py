"""What a map says of itself, the same on screen and on paper: titles, methods and notices."""

import math
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from geodb.analysis.maps.data import LayerData, MapData
from geodb.catalog.constants import USUAL_LOAD_KPA
from geodb.catalog.layers import Layer
from geodb.render.scenario import shaking
from geodb.text import figures, length, phrase, sentences, shortened, tr

if TYPE_CHECKING:
    from geodb.analysis.maps.surface import Surface

_STATISTICS = {
    "median": phrase("the median"),
    "minimum": phrase("the lowest value"),
    "maximum": phrase("the highest value"),
    "worst": phrase("the worst class"),
    "commonest": phrase("the commonest value"),
}
#: The counts of a `LegendRow`, in the order of their columns.
COUNTED = ("modelled", "real", "synthetic")
_SOILS = {"coarse": phrase("coarse soil"), "fine": phrase("fine soil")}


class LegendRow(NamedTuple):
    """A class, and how many holes and cells of a model are in it. No colour means no value."""

    colour: str | None
    label: str
    real: int
    synthetic: int
    modelled: int = 0


class Captions:
    """The texts of one map, in the current language."""

    def __init__(self, data: MapData) -> None:
        self.data = data
        self.spec = data.spec
        self._load = f"{data.spec.load_kpa or USUAL_LOAD_KPA:g}"

    def title(self) -> str:
        """The title given, or else the only layer's name."""
        first, *others = self.data.layers
        return self.spec.title or (tr("map|Boreholes") if others else first.layer.heading())

    def subtitle(self) -> str:
        """Where, how many holes, and at what depth or in what scenario."""
        holes = self.data.holes.drop_duplicates("borehole_id")
        real, synthetic = int((~holes["is_synthetic"]).sum()), int(holes["is_synthetic"].sum())
        regions = [panel.region.name for panel in self.data.panels if panel.region]
        first, *others = self.data.layers
        counts = [self._holes(real)]
        if synthetic:
            counts = [tr("{count:,} real", count=real)] * bool(real)
            counts.append(tr("{count:,} synthetic holes", count=synthetic))
        parts = [
            tr("names| and " if len(regions) == 2 else "names|, ").join(regions),
            self._projects(holes) if self.spec.project else "",
            tr("names| and ").join(counts),
            self._soils(),
            self._slice(),
            tr("load {} kPa", self._load) if first.layer.loaded_sql and not others else "",
            tr("scenario {name}", name=first.variant) if first.settings and not others else "",
        ]
        return "  ·  ".join(filter(None, parts))

    def layer_title(self, shown: LayerData) -> str:
        """A layer's name with its unit and, if the subtitle does not give it, its scenario."""
        title = shown.layer.title()
        is_named = shown.settings and len(self.data.layers) > 1
        return f"{title}: {shown.variant}" if is_named else title

    def legend(self, shown: LayerData) -> list[LegendRow]:
        """The classes, highest first unless they are mere names, and last the holes without."""
        layer = shown.layer
        holes = self.data.holes[["borehole_id", "is_synthetic"]].assign(shade=shown.values["shade"])
        counts = holes.drop_duplicates().groupby(["shade", "is_synthetic"]).size().to_dict()

        def row(shade: int, colour: str | None, label: str) -> LegendRow:
            real, synthetic = (counts.get((shade, mark), 0) for mark in (False, True))
            return LegendRow(colour, label, real, synthetic)

        classes = zip(layer.colours, layer.class_labels(), strict=False)
        rows = [row(shade, *entry) for shade, entry in enumerate(classes)]
        if layer.statistic == "commonest":
            rows = [entry for entry in rows if entry.real or entry.synthetic]
        else:
            rows.reverse()
        missing = row(-1, None, tr(layer.missing))
        return [*rows, missing] if missing.real or missing.synthetic else rows

    def synthetic_notice(self) -> str:
        """The warning of a map that has invented holes."""
        if not self.data.holes["is_synthetic"].any():
            return ""
        has_areas = self.data.cells is not None or self.spec.surface
        return tr(
            "SYNTHETIC DATA: diamonds and hatched areas are invented, not for design"
            if has_areas
            else "SYNTHETIC DATA: the holes drawn as diamonds are invented, not for design"
        )

    def warnings(self, shown: LayerData) -> list[str]:
        """What stands on the face of the map."""
        return []

    def count_heading(self, kind: str) -> str:
        """What stands over the legend's counts of one of `COUNTED`."""
        if kind == "modelled":
            return tr("legend|cells")
        if not self.data.holes["is_synthetic"].any():
            return tr("legend|holes")
        return tr("legend|real" if kind == "real" else "legend|synthetic")

    def symbols(self, shown: LayerData) -> dict[str, str]:
        """The label of each kind of mark that the layer has."""
        holes, key = self.data.holes, {}
        if (shown.values["is_assumed"] & ~shown.is_estimated).any():
            key["assumed"] = tr(shown.layer.assumed)
        if shown.is_estimated.any():
            key["estimated"] = tr("Estimated from the log")
        if holes["is_approximate"].any():
            key["approximate"] = tr("Approximate position")
        if holes["is_synthetic"].any():
            key["synthetic"] = tr("Synthetic (invented) hole")
        if shown.cells is not None:
            key["count"] = tr("Holes with a value in the cell")
            if shown.cells["is_assumed"].any():
                key["assumed_count"] = (
                    tr("Mostly estimated or assumed") if "estimated" in key else key["assumed"]
                )
                key.setdefault("assumed", key["assumed_count"])
        has_cells = self.data.cells is not None and self.data.cells["is_synthetic"].any()
        if has_cells or any(surface and surface.is_synthetic for surface in shown.surfaces):
            key["hatched"] = tr("Hatched: from synthetic holes")
        if regions := [panel.region for panel in self.data.panels if panel.region]:
            is_rough = any(region.is_approximate for region in regions)
            key["outline"] = tr("Region outline, approximate" if is_rough else "Region outline")
        return key

    def method(self, shown: LayerData) -> str:
        """How each hole's many values became one."""
        layer = shown.layer
        narrowed = [p.region for p in self.data.panels if p.region and p.region.is_narrowed]
        is_limited = bool(narrowed or self.spec.is_sliced)
        method = layer.method
        if layer.summary and not is_limited:
            method = (layer.summary[1], *method[1:])
        settings = shaking(shown.settings) if shown.settings else ""
        values = {"settings": settings, "column": layer.column, "statistic": self._statistic(layer)}
        values["load"] = self._load
        parts = [tr(sentence, **values) for sentence in method]
        if count := self.data.holes["borehole_id"][shown.is_estimated].nunique():
            total = self.data.holes["borehole_id"][shown.values["shade"] >= 0].nunique()
            parts.append(tr(layer.estimate_method, count=count, total=total))
        if is_limited and not layer.depth:
            parts.append(tr("This layer covers the whole hole, whatever the slice or formation."))
        elif is_limited:
            parts += [tr("Only tests at {slice} count.", slice=self._slice())] * bool(self._slice())
            parts += [tr("Only {soils} counts.", soils=self._soils())] * bool(self.spec.soil)
            parts += [
                tr("{region}: only {narrowing}.", region=r.name, narrowing=r.narrowing)
                for r in narrowed
            ]
        return sentences(*parts)

    def cells(self, shown: LayerData) -> str:
        """What the cells are, if the map has any."""
        cells = self.data.cells
        if cells is None:
            return ""
        parts = []
        if len(cells):
            kinds = tr("names| and ").join(
                tr(
                    "the {size} JIS X 0410 mesh" if is_mesh else "hexagons {size} across",
                    size=length(self.data.cell_size_m),
                )
                for is_mesh in sorted(set(cells["is_mesh"]), reverse=True)
            )
            statistic = self._statistic(shown.layer)
            parts.append(
                tr(
                    "Cells are {kinds}. Each shows {statistic} of its holes, and how many have a "
                    "value.",
                    kinds=kinds,
                    statistic=statistic,
                )
            )
        parts += [tr("Real and synthetic holes are kept apart.")] * (
            cells["is_synthetic"].nunique() > 1
        )
        parts += [tr("Approximate positions are in no cell.")] * bool(
            self.data.holes["is_approximate"].any()
        )
        return sentences(*parts)

    def surfaces(self, shown: LayerData) -> list[str]:
        """For each panel, how its surface was made and how far it errs."""
        is_named = len(self.data.panels) > 1
        return [
            (f"{panel.region.name}. " if is_named and panel.region else "")
            + self._surface(shown.layer, surface)
            for panel, surface in zip(self.data.panels, shown.surfaces, strict=False)
        ]

    def notices(self, strays: pd.DataFrame | None = None) -> list[str]:
        """What the map leaves out. ``strays`` are the holes outside its frames."""
        holes, notes = self.data.holes, []
        for shown in self.data.layers:
            if shown.values["shade"].max() < 0 and not shown.modelled:
                notes.append(tr("No hole has a value for {layer}.", layer=self.layer_title(shown)))
        if self.data.unplaced:
            notes.append(
                tr(
                    "Not drawn, for want of a position: {holes}.",
                    holes=self._holes(self.data.unplaced),
                )
            )
        if self.data.stale:
            notes.append(
                tr(
                    "Edited grading curves await geodb refresh, so values may be out of date: "
                    "{holes}.",
                    holes=self._holes(self.data.stale),
                )
            )
        if self.spec.elevation_m and (count := int(holes["elevation_m"].isna().sum())):
            notes.append(
                tr(
                    "Left out of the slice, for want of a ground level: {holes}.",
                    holes=self._holes(count),
                )
            )
        strays = holes[holes["is_stray"]] if strays is None else strays
        if len(strays):
            points = tr("N NE E SE S SW W NW").split()
            names = [
                f"{shortened(row.borehole, 30)}, {length(row.distance_m)} "
                + points[round(row.azimuth_deg / 45) % 8]
                for row in strays.nlargest(3, "distance_m").itertuples()
            ]
            listed = "; ".join(names + ["…"] * (len(strays) > 3))
            notes.append(
                tr(
                    "Outside the frame, far from the rest: {holes} ({names}).",
                    holes=self._holes(len(strays)),
                    names=listed,
                )
            )
        return notes

    def credit(self) -> str:
        """Whose the boreholes, the coastline and the names of towns are."""
        holes, credits = self.data.holes, self.data.credits
        given = [text.strip() for text in dict.fromkeys(credits.values())]
        parts = [text if text.endswith((".", "。")) else f"{text}." for text in given]
        others = holes[~holes["project"].isin([*credits, ""]) & ~holes["is_synthetic"]]
        if len(others):
            parts.append(
                tr(
                    "Other boreholes: {projects}." if given else "Boreholes: {projects}.",
                    projects=self._projects(others),
                )
            )
        parts += [tr("Synthetic holes are invented.")] * bool(holes["is_synthetic"].any())
        if background := self.data.background:
            parts.append(tr("Background: {}.", ", ".join(it.name for it in background.paths)))
        return " ".join(
            [
                *parts,
                tr(
                    "Coastline: GSHHG (Wessel and Smith, LGPL), which may lack recent reclamation. "
                    "Towns: GeoNames (CC BY 4.0)."
                ),
            ]
        )

    def _surface(self, layer: Layer, surface: "Surface | None") -> str:
        from geodb.analysis.maps.surface import FEWEST_PLACES

        if surface is None:
            return tr(
                "No surface: fewer than {count} surveyed places have a value.", count=FEWEST_PLACES
            )
        kind = tr("places|synthetic ") * surface.is_synthetic
        reach = length(surface.reach_m)
        parts = [
            tr(
                "Surface: inverse-distance weighting of {places:,} {kind}places, drawn within "
                "{reach} of one.",
                places=surface.places,
                kind=kind,
                reach=reach,
            )
        ]
        if layer.cap:
            parts.append(tr("Values above {cap:g} count as {cap:g}.", cap=layer.cap))
        if math.isnan(surface.error):
            return sentences(*parts, tr("The places are too close together to cross-validate it."))
        error, spread = (
            f"×/÷ {figures(10**size, 2)}"
            if layer.is_log
            else f"± {figures(size, 2)} {layer.unit}".strip()
            for size in (surface.error, surface.spread)
        )
        parts.append(
            tr(
                "Cross-validated error {error} (RMS, {gap} or more from data); the mean alone "
                "errs by {spread}.",
                error=error,
                spread=spread,
                gap=length(surface.gap_m),
            )
        )
        parts += [
            tr("So the surface predicts little better than the mean: read it as a sketch.")
        ] * (surface.error > 0.9 * surface.spread)
        return sentences(*parts)

    def _statistic(self, layer: Layer) -> str:
        is_log = layer.is_log and layer.statistic == "median"
        return tr("the median on logarithms") if is_log else tr(_STATISTICS[layer.statistic])

    def _soils(self) -> str:
        return tr("names| or ").join(tr(_SOILS.get(name, name)) for name in self.spec.soil)

    def _slice(self, depth_m: tuple[float, float] | None = None) -> str:
        depth_m = depth_m or self.spec.depth_m
        if not (levels := depth_m or self.spec.elevation_m):
            return ""
        low, high = levels
        if depth_m:
            text = (
                phrase("depth from {low:g} m")
                if math.isinf(high)
                else phrase("depth {low:g} to {high:g} m")
            )
        elif math.isinf(high):
            text = phrase("elevation above {low:g} m")
        else:
            text = (
                phrase("elevation up to {high:g} m")
                if math.isinf(low)
                else phrase("elevation {low:g} to {high:g} m")
            )
        return tr(text, low=low, high=high).replace("-", "−")

    def _holes(self, count: int) -> str:
        if self.data.holes["borehole_id"].min() < 0:
            return tr("1 point" if count == 1 else "{count:,} points", count=count)
        return tr("1 hole" if count == 1 else "{count:,} holes", count=count)

    def _projects(self, holes: pd.DataFrame) -> str:
        names = sorted(set(holes["project"]))
        if len(names) > 3:
            return tr("{count:,} projects", count=len(names))
        return ", ".join(shortened(name, 60) for name in names)
