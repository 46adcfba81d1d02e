"""The maps, comparison and logs of a report."""

from collections.abc import Sequence

from geodb.analysis.compare import compare
from geodb.analysis.log import borehole_log
from geodb.analysis.maps.data import map_data
from geodb.analysis.maps.model import covering_model, unmapped_reason
from geodb.analysis.maps.spec import map_spec
from geodb.analysis.names import find_name
from geodb.analysis.report import Survey, find_member
from geodb.catalog.layers import LAYERS
from geodb.catalog.model_layers import HAZARD_LAYERS
from geodb.db.session import Session
from geodb.render.compare import compare_figure
from geodb.render.compare_words import findings
from geodb.render.log import LogSheet
from geodb.render.maps.sheet import print_map
from geodb.render.report import Chapter
from geodb.text import listing, tr, tr_stored

USUAL_LAYERS = ("pl", "screen", "n", "soft_clay", "bearing_depth", "dc", "k", "phi")
_MOST_COMPARED = 4


class Gallery:
    """Draws chapters, gathering the comparison's results and what could not be drawn."""

    def __init__(self, session: Session, survey: Survey) -> None:
        self._session, self._survey = session, survey
        self._kind = "region" if survey.group.region else "project"
        self._scenario = survey.scenario["name"] if survey.scenario else None
        self.compared: list[str] = []
        self.omissions: list[str] = []

    def maps(self, layers: Sequence[str] | None) -> list[Chapter]:
        """A page for each layer. Of the usual ones, those with no value are only mentioned."""
        options = {self._kind: self._survey.group.name, "measured_only": self._survey.measured_only}
        usual = [name for name in USUAL_LAYERS if self._scenario or not LAYERS[name].per]
        names = usual if layers is None else layers
        if names and all(part.holes["lon"].isna().all() for part in self._survey.parts):
            self.omissions.append(tr("There are no maps, as no hole has a position."))
            return []
        chapters, empty = [], []
        for name in names:
            scenario = self._scenario if LAYERS[name].per == "scenario" else None
            spec = map_spec(None, layer=name, scenario=scenario, **options)
            data = map_data(self._session, spec, for_print=True)
            label = LAYERS[name].heading()
            if layers is None and data.layers[0].values["shade"].max() < 0:
                empty.append(label)
            else:
                chapters.append(Chapter(tr("Map: {}", label), [print_map(data)]))
        if empty:
            self.omissions.append(tr("Not mapped, for want of values: {}.", listing(*empty)))
        return chapters

    def hazard_maps(self, model: str | None, layers: Sequence[str] | None) -> list[Chapter]:
        """P_L between the holes: from the named model, or from any that goes with a map of P_L."""
        survey, region = self._survey, self._survey.group.region
        model = model and find_name(self._session, "model", model)
        is_wanted = model or (not survey.measured_only and (layers is None or "pl" in layers))
        if not (is_wanted and self._scenario):
            return []
        if not model and not (region and region.is_narrowed):
            model = covering_model(self._session, survey.parts[0].holes["borehole_id"].tolist())
        if not model:
            return []
        if reason := unmapped_reason(self._session, model, self._scenario):
            gap = tr("No map of P_L for {}: {}.", self._scenario, tr_stored(reason))
            self.omissions.append(tr("Ground model {}: {}", model, gap))
            return []
        options = {self._kind: survey.group.name, "model": model, "scenario": self._scenario}
        maps = (
            map_data(self._session, map_spec(None, layer=layer, **options), for_print=True)
            for layer in HAZARD_LAYERS
        )
        return [
            Chapter(tr("Hazard map: {}", data.layers[0].layer.heading()), [print_map(data)])
            for data in maps
        ]

    def comparison(self, others: Sequence[str]) -> list[Chapter]:
        """The sheet of soil properties, alone or beside those of other regions or projects."""
        parts = self._survey.parts
        amounts = (part.counts.get(it) for part in parts for it in ("spts", "graded", "soil_m"))
        if not others and not any(amounts):
            self.omissions.append(tr("Soil properties are left out: there is no SPT or grading."))
            return []
        comparison = compare(
            self._session,
            [f"{self._kind}:{self._survey.group.name}", *others],
            measured_only=self._survey.measured_only,
        )
        self.compared = findings(comparison)[:_MOST_COMPARED]
        names = listing(*(group.name for group in comparison.groups))
        title = tr("Comparison: {}" if others else "Soil properties: {}", names)
        return [Chapter(title, [compare_figure(comparison, title=title)])]

    def logs(self, boreholes: Sequence[str | int] | None) -> list[Chapter]:
        """The logs of the named holes, or else of the telling ones."""
        if boreholes is None:
            chosen = self._survey.telling_holes()
        else:
            names = [boreholes] if isinstance(boreholes, str) else boreholes
            chosen = {find_member(self._session, self._survey, name): "" for name in names}
        chapters = []
        for hole, reason in chosen.items():
            log = borehole_log(self._session, hole, self._scenario, self._survey.measured_only)
            title = tr("Log: {}", log.hole["borehole"])
            if reason:
                title = tr("{} ({})", title, tr(reason))
            chapters.append(Chapter(title, list(LogSheet(log).pages())))
        return chapters
