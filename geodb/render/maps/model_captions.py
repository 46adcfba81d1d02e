"""What the map of a ground model says of itself."""

import numpy as np
import pandas as pd

from geodb.analysis.maps.data import LayerData, MapData
from geodb.analysis.maps.model import LEAST_SURE_PCT, MappedModel, Modelled
from geodb.render.maps.captions import Captions, LegendRow
from geodb.render.scenario import shaking
from geodb.text import figures, length, phrase, sentences, shortened, tr, tr_stored

#: What each end of a band is called.
END_NAMES = {
    "low": phrase("Low end of the 80% range"),
    "value": phrase("band|Median"),
    "high": phrase("High end of the 80% range"),
}
_SCORES = {
    "mean error": phrase("its mean error was {model}, against {constant}"),
    "mean error, orders": phrase("its mean error was {model} orders of ten, against {constant}"),
    "wrong class, %": phrase("{model}% of its classes were wrong, against {constant}%"),
    "Brier score": phrase("its Brier score (lower is better) was {model}, against {constant}"),
}


def captions_for(data: MapData) -> Captions:
    """The texts of a map of holes, or of a model."""
    return ModelCaptions(data, data.model) if data.model else Captions(data)


class ModelCaptions(Captions):
    """The texts of a map whose every layer is `Modelled`."""

    def __init__(self, data: MapData, model: MappedModel) -> None:
        super().__init__(data)
        self.model = model

    def title(self) -> str:
        """The title given, or else the only layer's name."""
        first, *others = self.data.layers
        return self.spec.title or (tr("map|Ground model") if others else first.layer.heading())

    def subtitle(self) -> str:
        """The model and its cells, and then what any map says."""
        name, size = shortened(self.model.name, 60), length(self.model.row["cell_size_m"])
        model = tr("Model {name}, {size} cells", name=name, size=size)
        return f"{model}  ·  {super().subtitle()}"

    def layer_title(self, shown: LayerData) -> str:
        """A layer's name with its unit and, if the subtitle does not give it, its slice."""
        title = super().layer_title(shown)
        is_named = shown.layer.depth and not self._slice()
        return f"{title}: {self._slice(self.model.depth_m)}" if is_named else title

    def legend(self, shown: LayerData, end: str = "value") -> list[LegendRow]:
        """The classes with their cells and holes, and last the cells without a value."""
        modelled, holes = _modelled(shown), {row.label: row for row in super().legend(shown)}
        layer, is_first = modelled.layer, ~self.model.cells["cell_id"].duplicated()
        missing, *counts = np.bincount(
            modelled.shades(end)[is_first] + 1, minlength=len(layer.colours) + 1
        ).tolist()
        rows = [
            holes.get(label, LegendRow(colour, label, 0, 0))._replace(modelled=count)
            for colour, label, count in zip(
                layer.colours, layer.class_labels(), counts, strict=True
            )
        ]
        rows = rows if layer.statistic == "commonest" else rows[::-1]
        return rows + [LegendRow(None, tr(layer.missing), 0, 0, missing)] * bool(missing)

    def synthetic_notice(self) -> str:
        """Nothing: `warnings` has it."""
        return ""

    def warnings(self, shown: LayerData) -> list[str]:
        """What stands on the face of the map."""
        row, reach = self.model.row, _modelled(shown).skill_reach_m
        found = [
            tr(
                "SCREENING ONLY: estimated between boreholes. Not for design, nor for judging a "
                "single site."
            )
        ]
        if row["is_synthetic"]:
            found.append(tr("SYNTHETIC DATA: this model is of invented holes."))
        if row["is_stale"]:
            found.append(tr("OUT OF DATE: the holes have changed since the model was built."))
        if reach == 0:
            found.append(
                tr(
                    "NO BETTER THAN A CONSTANT: on hidden holes, one value for the whole region "
                    "did about as well. Do not rely on the pattern."
                )
            )
        elif reach and (self.model.cells["nearest_m"] >= reach).any():
            found.append(
                tr(
                    "Beyond about {distance} from a hole, it did no better than one value for the "
                    "whole region.",
                    distance=length(reach),
                )
            )
        return found

    def symbols(self, shown: LayerData) -> dict[str, str]:
        """The label of each pattern and mark."""
        modelled, key = _modelled(shown), {}
        if modelled.is_uncertain.any():
            key["uncertain"] = tr("Uncertain: {}", self._doubts(modelled))
        key["blank"] = tr(
            "Not mapped: water, outside the area, or over {reach} from a hole",
            reach=length(self.model.row["reach_m"]),
        )
        has_value = shown.values["shade"] >= 0
        if has_value.any():
            key["hole"] = tr("Borehole, with its own value")
        if not has_value.all():
            is_plain = shown.layer is modelled.layer
            key["plain"] = tr("key|Borehole" if is_plain else "Borehole without a value")
        if self.model.row["is_synthetic"]:
            key["hatched"] = tr("Hatched: from synthetic holes")
        return key | super().symbols(shown)

    def method(self, shown: LayerData) -> str:
        """What a cell shows, how the model did on hidden holes, and what a hole shows."""
        modelled, row = _modelled(shown), self.model.row
        settings = shaking(shown.settings) if shown.settings else ""
        parts = [tr(sentence, settings=settings) for sentence in modelled.layer.method]
        if shown.layer.depth and self.spec.elevation_m and not row["dem_file"]:
            parts.append(tr("Ground levels are guessed from the holes, as no terrain was given."))
        parts.append(
            tr(
                "The model was built on {date} from {count:,} holes, down to {depth} m.",
                date=f"{row['built_at']:%Y-%m-%d}",
                count=row["hole_count"],
                depth=row["depth_m"],
            )
        )
        if check := modelled.check:
            unit = shown.layer.unit * (check["measure"] == "mean error")
            model, constant = (
                f"{figures(check[f'{rival}_error'])} {unit}".strip()
                for rival in ("model", "constant")
            )
            parts.append(
                tr(
                    "On {count:,} holes hidden in {size} blocks, {score} for one regional value.",
                    count=check["hole_count"],
                    size=length(row["block_m"]),
                    score=tr(_SCORES[check["measure"]], model=model, constant=constant),
                )
            )
            if modelled.layer.has_band:
                parts.append(tr("Its 80% range held {:.0f}% of them.", check["observed_pct"]))
        if shown.layer is not modelled.layer and not shown.settings:
            parts.append(super().method(shown))
        return sentences(*parts)

    def notices(self, strays: pd.DataFrame | None = None) -> list[str]:
        """What the map leaves out."""
        empty = [it for it in self.data.layers if _modelled(it).is_empty] + self.data.left_out
        notes = []
        for shown in empty:
            if reason := _modelled(shown).reason:
                notes.append(tr("No map of P_L for {}: {}.", shown.variant, tr_stored(reason)))
            else:
                notes.append(
                    tr("The model has no value for {layer}.", layer=self.layer_title(shown))
                )
        return [*dict.fromkeys(notes), *super().notices(strays)]

    def _slice(self, depth_m: tuple[float, float] | None = None) -> str:
        is_common = all(shown.layer.depth for shown in self.data.layers)
        return super()._slice(self.model.depth_m if is_common else depth_m)

    def _doubts(self, modelled: Modelled) -> str:
        if modelled.skill_reach_m == 0:
            return tr("no better than a constant")
        doubts = []
        if modelled.layer.has_band:
            doubts.append(tr("the 80% range spans {} or more classes", modelled.wide_classes))
        if "probability_pct" in modelled.values:
            doubts.append(tr("under {}% likely", LEAST_SURE_PCT))
        if modelled.skill_reach_m:
            doubts.append(tr("over {} from a hole", length(modelled.skill_reach_m)))
        return tr("doubts|, or ").join(doubts)


def _modelled(shown: LayerData) -> Modelled:
    assert shown.modelled
    return shown.modelled
