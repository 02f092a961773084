"""What is wrong with one feature, and the counts of a whole run."""

from __future__ import annotations

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..zone import Status
from .messages import tr


class Finding(NamedTuple):
    """A flagged feature or row. What could not be worked out is NaN."""

    item: int  # its index in the batch
    status: Status
    cause: str
    # The feature's worst vertex, in the target system.
    east: float = math.nan
    north: float = math.nan
    # The coordinates as the input has them.
    source_x: float = math.nan
    source_y: float = math.nan
    # From the central meridian, beyond the zone's edge, and the scale's difference from 1.
    offset_deg: float = math.nan
    outside_m: float = math.nan
    scale_ppm: float = math.nan
    id: int = 0  # the feature's id, or the row's line


class Tally:
    """The counts that every run reports."""

    def __init__(self) -> None:
        self.read = 0
        self.written = 0
        self.reasons: Counter[Status] = Counter()
        self.first_failure = ""
        # The least and the greatest move of a vertex in metres, where that was measured.
        self.shift: tuple[float, float] | None = None

    def count(self, findings: list[Finding]) -> None:
        """Add findings to the counts, and remember the first failure's cause."""
        self.reasons.update(finding.status for finding in findings)
        failures = (finding.cause for finding in findings if finding.status == Status.FAILED)
        self.first_failure = self.first_failure or next(failures, "")

    def measure(self, dx: Floats, dy: Floats) -> None:
        """Widen `shift` to include these moves. NaN stands for a vertex that failed."""
        squares = dx * dx + dy * dy
        if squares.size and not math.isnan(least := np.fmin.reduce(squares)):
            low, high = math.sqrt(least), math.sqrt(np.fmax.reduce(squares))
            before = self.shift or (low, high)
            self.shift = min(low, before[0]), max(high, before[1])

    @property
    def warnings(self) -> int:
        return sum(self.reasons.values())

    @property
    def failed(self) -> int:
        return self.reasons[Status.FAILED]

    def summary(self) -> str:
        return tr(
            "Read: {read}. Written: {written}. Warnings: {warnings} (outside the zone: {zone}, "
            "outside the area: {area}, failed: {failed}).",
            read=self.read,
            written=self.written,
            warnings=self.warnings,
            zone=self.reasons[Status.OUTSIDE_ZONE],
            area=self.reasons[Status.OUTSIDE_AREA],
            failed=self.failed,
        )
