"""Road subgrades."""

import os
from typing import TYPE_CHECKING

from geodb.db.session import Session

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from geodb.analysis.pavement import SubgradeDesign


class Subgrade(Session):
    """Methods of 1958 (Ueshita), for comparison and first estimates, and no current design code."""

    def subgrade(
        self,
        borehole: str | int,
        width_m: float,
        *,
        project: str | None = None,
        offset_m: float = 0,
        formation_depth_m: float = 0,
        water_depth_m: float | None = None,
        wet_suction_cm: float | None = None,
        dry_suction_cm: float | None = None,
        output: str | os.PathLike[str] | None = None,
    ) -> "SubgradeDesign":
        """Suction, water content, CBR and thickness for a pavement on a borehole.

        The design is made ``offset_m`` from the centre line, for a pavement whose underside is
        ``formation_depth_m`` below the top of the hole. ``water_depth_m`` overrides the hole's
        water table or perching layer. The suctions on open ground, in cm of water, are by default
        Kyoto's. ``output`` is a file for the drawn section. Print the result for every step.
        """
        from geodb.analysis.lookup import find_borehole
        from geodb.analysis.pavement import Road, design_subgrade
        from geodb.render.pavement_steps import WorkedDesign

        if output is not None:
            from geodb.render.style import figure_format

            figure_format(output)
        road = Road(
            width_m,
            offset_m,
            formation_depth_m,
            water_depth_m,
            Road.wet_suction_cm if wet_suction_cm is None else wet_suction_cm,
            Road.dry_suction_cm if dry_suction_cm is None else dry_suction_cm,
        )
        design = design_subgrade(self, find_borehole(self, borehole, project), road)
        if output is not None:
            self.subgrade_section(design, output=output)
        return WorkedDesign(**vars(design))

    def subgrade_section(
        self, design: "SubgradeDesign", *, output: str | os.PathLike[str] | None = None
    ) -> "Figure":
        """Draw the result of `subgrade`: the section at both limits, with the calculation."""
        from geodb.render.pavement_section import draw_subgrade
        from geodb.render.style import saved

        return saved(draw_subgrade(design), output)
