"""Flagged features as the points of the WARNINGS layer."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsWkbTypes

from ...core.reporting.findings import Finding
from ...core.reporting.reporter import Relay, Reporter
from ...core.systems import System
from ..host.qgis_crs import crs_of
from ..host.qgis_features import make_feature, make_fields, or_null, point
from ..outputs.loading.styles import style_warnings
from ..outputs.output_set import LayerDestination
from ..outputs.sinks import LayerSchema

_NUMBERS = ("offset_deg", "outside_m", "scale_ppm", "source_x", "source_y")
_COLUMNS = [("source_fid", int), ("reason", str), *((n, float) for n in _NUMBERS), ("message", str)]


class WarningLayer(Relay):
    """A reporter that also writes each finding, if there is an `output`, as a point in `system`."""

    def __init__(
        self, reporter: Reporter, output: LayerDestination | None, system: System, history: str = ""
    ) -> None:
        super().__init__(reporter)
        fields, points = make_fields(_COLUMNS), QgsWkbTypes.Type.Point
        shape = LayerSchema(fields, points, crs_of(system), style=style_warnings, history=history)
        self._sink = output.open(shape) if output else None

    def findings(self, findings: Sequence[Finding]) -> None:
        super().findings(findings)
        if self._sink and findings:
            self._sink.add(
                [
                    make_feature(
                        [f.id, f.status.reason, *or_null(getattr(f, n) for n in _NUMBERS), f.cause],
                        point(f.east, f.north),
                        f.id,
                    )
                    for f in findings
                ]
            )
