"""Report flagged features: in the log, in the counts and in the WARNINGS layer."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsFeature, QgsWkbTypes

from ...core.errors import CoordinateError
from ...core.findings import Finding, Tally
from ...core.systems import System
from ...core.text import tr
from ...core.wkb import WkbBatch
from ..crs import crs_of
from .features import make_feature, make_fields, or_null, point
from .run import Run
from .sinks import Shape
from .styles import style_warnings

_NUMBERS = ("offset_deg", "outside_m", "scale_ppm", "source_x", "source_y")
_COLUMNS = [("source_fid", int), ("reason", str), *((n, float) for n in _NUMBERS), ("message", str)]


class WarningLayer:
    """Its points are in `system`. Without a WARNINGS output it only logs and counts."""

    def __init__(self, run: Run, system: System) -> None:
        self.tally = Tally()
        self._run = run
        self._with_vertices = 0
        fields, points = make_fields(_COLUMNS), QgsWkbTypes.Type.Point
        shape = Shape(fields, points, crs_of(system), style=style_warnings)
        self._sink = run.outputs.optional_layer(run.algorithm.WARNINGS, shape)

    def report(self, features: list[QgsFeature], wkb: WkbBatch, findings: list[Finding]) -> None:
        """Count a batch of features, and report its findings."""
        ids = [features[finding.item].id() for finding in findings]
        findings = [named(finding, fid) for finding, fid in zip(findings, ids)]
        self.tally.count(findings)
        self.tally.read += len(features)
        self._with_vertices += wkb.with_vertices
        self.write(findings, ids)

    def write(self, findings: list[Finding], ids: Sequence[int]) -> None:
        for finding in findings:
            self._run.finding(finding)
        if self._sink and findings:
            self._sink.add(
                [
                    make_feature(
                        [fid, f.status.reason, *or_null(getattr(f, n) for n in _NUMBERS), f.cause],
                        point(f.east, f.north),
                        fid,
                    )
                    for f, fid in zip(findings, ids)
                ]
            )

    def require_success(self) -> None:
        """An error if every feature that has vertices failed."""
        if self._with_vertices and self.tally.failed >= self._with_vertices:
            raise CoordinateError(
                f"{tr('No feature could be converted.')} {self.tally.first_failure}"
            )


def named(finding: Finding, fid: int) -> Finding:
    return finding._replace(cause=f"{tr('Feature {id}', id=fid)}: {finding.cause}")
