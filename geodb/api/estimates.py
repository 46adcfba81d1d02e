"""Calibrating the estimates from logs."""

from typing import TYPE_CHECKING

from geodb.db.session import Session

if TYPE_CHECKING:
    from geodb.analysis.calibration import Calibration


class Estimates(Session):
    """Calibrating the estimates from logs."""

    def calibrate(self, region: str | None = None, *, dry_run: bool = False) -> "Calibration":
        """Refit the estimates of ``ground_profile`` to the real samples, and report their error.

        With ``region`` only its samples are used, and only its ground is affected. ``dry_run``
        reports and changes nothing. The table ``typical_grading`` itself is never changed.
        """
        from geodb.analysis.calibration import calibrate

        return calibrate(self, region, dry_run=dry_run)

    def reset_calibration(self, region: str | None = None) -> int:
        """Remove the calibration of a region, or every one, and return how many were removed."""
        from geodb.analysis.calibration import reset

        return reset(self, region)
