"""Figures of laboratory tests."""

from typing import TYPE_CHECKING

from geodb.db.session import Session
from geodb.output import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class SoilFigures(Session):
    """Grading curves, the plasticity chart and compression curves.

    ``borehole`` is a name, an id or ``"id:123"``; ``project`` and ``sample`` are names. Each
    narrows what is drawn. ``output`` saves the figure as .png, .svg or .pdf.
    """

    def plot_grading(
        self,
        borehole: str | int | None = None,
        *,
        project: str | None = None,
        sample: str | None = None,
        title: str | None = None,
        output: PathLike | None = None,
    ) -> "Figure":
        """Draw grading curves. Up to eight are named in a table; more are shown by soil group."""
        from geodb.analysis.soil_samples import Choice, grading_curves, subject
        from geodb.render.soil_charts import grading_figure
        from geodb.render.style import figure_format, saved

        figure_format(output)
        curves = grading_curves(self, Choice(borehole, project, sample))
        return saved(grading_figure(curves, title or f"Grading: {subject(curves)}"), output)

    def plot_plasticity(
        self,
        borehole: str | int | None = None,
        *,
        project: str | None = None,
        sample: str | None = None,
        title: str | None = None,
        output: PathLike | None = None,
    ) -> "Figure":
        """Draw the plasticity chart of the samples that have both limits."""
        from geodb.analysis.soil_samples import Choice, plastic_samples, subject
        from geodb.render.soil_charts import plasticity_figure
        from geodb.render.style import figure_format, saved

        figure_format(output)
        samples = plastic_samples(self, Choice(borehole, project, sample))
        title = title or f"Plasticity: {subject(samples)}"
        return saved(plasticity_figure(samples, title), output)

    def plot_compression(
        self,
        borehole: str | int | None = None,
        *,
        project: str | None = None,
        sample: str | None = None,
        test: int | None = None,
        title: str | None = None,
        output: PathLike | None = None,
    ) -> "Figure":
        """Draw one oedometer curve on e and on log f, with its construction lines.

        ``test`` is an ``oedometer_test_id``, for when the names fit more than one test.
        """
        from geodb.analysis.soil_samples import Choice, oedometer_test
        from geodb.render.soil_charts import compression_figure, sample_label
        from geodb.render.style import figure_format, saved

        figure_format(output)
        result, steps = oedometer_test(self, Choice(borehole, project, sample), test)
        title = title or f"Compression: {sample_label(result, 55)}"
        return saved(compression_figure(result, steps, title), output)
