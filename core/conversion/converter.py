"""Convert the vertices of batch after batch of features, and report what is flagged."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..errors import CoordinateError
from ..reporting.findings import Finding, Tally
from ..reporting.messages import feature_name, tr
from ..reporting.reporter import Reporter
from ..transformer import Converted, Converted3D, Transformer
from .flagging import worst_findings
from .height_choice import NO_HEIGHTS, ZERO_HEIGHTS, is_no_data


class Moved(NamedTuple):
    """The vertices in the target, NaN where they failed, and a finding for each flagged item."""

    east: Floats
    north: Floats
    findings: list[Finding]
    # None unless heights were given and are converted.
    z: Floats | None = None


class Converter:
    """Converts one layer's vertices. Every format uses it, so all warn, count and fail alike.

    `policy` is the parameter OUTSIDE_ZONE: with "fail", the first flagged feature is an error.
    `swapped` says that the coordinates arrive in the other order than they are stored in.
    `measure` fills the tally's `shift`. Replace `name_of` to call the items something other than
    features. Set `zero_is_no_height` for a layer that comes from a drawing.
    """

    def __init__(
        self,
        transformer: Transformer,
        reporter: Reporter,
        policy: str = "warn",
        swapped: bool = False,
        measure: bool = False,
    ) -> None:
        self.transformer, self.tally = transformer, Tally()
        self._reporter, self._policy, self._swapped = reporter, policy, swapped
        self._features_with_vertices = 0
        self._measure = measure and transformer.shifts_metres
        self.name_of: Callable[[int], str] = feature_name
        self.zero_is_no_height = False
        self._any_height = self._any_height_but_zero = False

    def convert(
        self, x: Floats, y: Floats, ends: Ints, id_of: Callable[[int], int], z: Floats | None = None
    ) -> Moved:
        """Convert and report a batch. Item i ends at vertex `ends[i]`, and has the id `id_of(i)`.

        `z` is NaN where a vertex has no height. It is ignored unless heights are converted.
        """
        result = self.move(x, y, z)
        findings = worst_findings(self.transformer, x, y, result, ends)
        if self._measure:
            self.tally.measure(result.east - x, result.north - y)
        heights = result.height if isinstance(result, Converted3D) else None
        return Moved(result.east, result.north, self.report(findings, ends, id_of), heights)

    def move(self, x: Floats, y: Floats, z: Floats | None = None) -> Converted | Converted3D:
        """Convert the vertices, but neither count nor report them."""
        if z is None or not self.transformer.heights:
            return self.transformer.convert(x, y)
        stays = is_no_data(z) | (z == 0) if self.zero_is_no_height else is_no_data(z)
        heights = np.where(stays, np.nan, z) if stays.any() else z
        if not self._any_height_but_zero:
            given = heights[np.isfinite(heights)]
            self._any_height |= bool(given.size)
            self._any_height_but_zero = bool(given.any())
        result = self.transformer.convert_3d(x, y, heights)
        return result if heights is z else result._replace(height=np.where(stays, z, result.height))

    def report(
        self, findings: list[Finding], ends: Ints, id_of: Callable[[int], int]
    ) -> list[Finding]:
        """Count a batch, and report its findings under their features' ids."""
        if self._swapped:
            findings = [f._replace(source_x=f.source_y, source_y=f.source_x) for f in findings]
        findings = [self._named(finding, id_of(finding.item)) for finding in findings]
        if findings and self._policy == "fail":
            stopped = tr("Stopped, because OUTSIDE_ZONE is fail.")
            raise CoordinateError(f"{findings[0].cause} {stopped}")
        self.tally.count(findings)
        self.tally.read += len(ends)
        self._features_with_vertices += int(np.count_nonzero(np.diff(ends, prepend=0)))
        self._reporter.findings(findings)
        return findings

    def finish(self, written: int) -> Tally:
        """Return the tally. It is an error if every feature that has vertices has failed."""
        features = self._features_with_vertices
        if features and self.tally.failed >= features:
            raise CoordinateError(
                f"{tr('No feature could be converted.')} {self.tally.first_failure}"
            )
        if features and self.transformer.heights and not self._any_height_but_zero:
            self._reporter.warn(tr(ZERO_HEIGHTS if self._any_height else NO_HEIGHTS))
        self.tally.written = written
        return self.tally

    def _named(self, finding: Finding, fid: int) -> Finding:
        return finding._replace(id=fid, cause=f"{self.name_of(fid)}: {finding.cause}")
