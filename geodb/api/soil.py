"""Figures of laboratory tests."""

import os
from typing import TYPE_CHECKING

from geodb.db.session import Session

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Output = str | os.PathLike[str] | None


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
        output: Output = None,
    ) -> "Figure":
        """Draw grading curves. Up to eight are named in a table; more are shown by soil group."""
        from geodb.analysis.soil_samples import Choice, grading_curves, subject
        from geodb.render.soil_charts import grading_figure

        _check_name(output)
        curves = grading_curves(self, Choice(borehole, project, sample))
        return _saved(grading_figure(curves, title or f"Grading: {subject(curves)}"), output)

    def plot_plasticity(
        self,
        borehole: str | int | None = None,
        *,
        project: str | None = None,
        sample: str | None = None,
        title: str | None = None,
        output: Output = None,
    ) -> "Figure":
        """Draw the plasticity chart of the samples that have both limits."""
        from geodb.analysis.soil_samples import Choice, plastic_samples, subject
        from geodb.render.soil_charts import plasticity_figure

        _check_name(output)
        samples = plastic_samples(self, Choice(borehole, project, sample))
        title = title or f"Plasticity: {subject(samples)}"
        return _saved(plasticity_figure(samples, title), output)

    def plot_compression(
        self,
        borehole: str | int | None = None,
        *,
        project: str | None = None,
        sample: str | None = None,
        test: int | None = None,
        title: str | None = None,
        output: Output = None,
    ) -> "Figure":
        """Draw one oedometer curve on e and on log f, with its construction lines.

        ``test`` is an ``oedometer_test_id``, for when the names fit more than one test.
        """
        from geodb.analysis.soil_samples import Choice, oedometer_test
        from geodb.render.soil_charts import compression_figure, sample_label

        _check_name(output)
        result, steps = oedometer_test(self, Choice(borehole, project, sample), test)
        title = title or f"Compression: {sample_label(result, 55)}"
        return _saved(compression_figure(result, steps, title), output)


def _check_name(output: Output) -> None:
    from geodb.render.style import figure_format

    if output is not None:
        figure_format(output)


def _saved(figure: "Figure", output: Output) -> "Figure":
    from geodb.render.style import save_figure

    if output is not None:
        save_figure(figure, output)
    return figure
