"""Write flagged features as the points of the WARNINGS layer."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFeature,
    QgsMarkerSymbol,
    QgsRendererCategory,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...core.reporting.findings import Finding
from ...core.reporting.messages import tr
from ...core.reporting.reporter import Relay, Reporter
from ...core.systems import System
from ..host.qgis_crs import crs_of
from ..host.qgis_features import make_feature, make_fields, or_null, point
from ..outputs.output_set import LayerDestination
from ..outputs.sinks import LayerSchema

_NUMBERS = ("offset_deg", "outside_m", "scale_ppm", "source_x", "source_y")  # as in `Finding`
_COLUMNS = [("source_fid", int), ("reason", str), *((n, float) for n in _NUMBERS), ("message", str)]


class WarningLayer(Relay):
    """A reporter that also writes each finding to `output`, if any, as a point in `system`."""

    def __init__(
        self, reporter: Reporter, output: LayerDestination | None, system: System, history: str = ""
    ) -> None:
        super().__init__(reporter)
        fields, points = make_fields(_COLUMNS), QgsWkbTypes.Type.Point
        schema = LayerSchema(fields, points, crs_of(system), style=_style, history=history)
        self._sink = output.open(schema) if output else None

    def findings(self, findings: Sequence[Finding]) -> None:
        super().findings(findings)
        if self._sink and findings:
            self._sink.add([_feature_for(finding) for finding in findings])


def _feature_for(finding: Finding) -> QgsFeature:
    numbers = or_null(getattr(finding, name) for name in _NUMBERS)
    values = [finding.id, finding.status.reason, *numbers, finding.cause]
    return make_feature(values, point(finding.east, finding.north), finding.id)


def _style(layer: QgsVectorLayer) -> None:
    categories = []
    # The markers differ as well as the colours, for print and for colour-blind readers.
    for reason, marker, colour, caption in (
        ("outside_zone", "triangle", "213,94,0", tr("Outside the zone")),
        ("outside_area", "circle", "240,228,66", tr("North or south of Slovenia")),
        ("failed", "square", "0,0,0", tr("Failed (see the attribute table)")),
    ):
        properties = {"name": marker, "color": colour, "outline_color": "40,40,40", "size": "3.6"}
        symbol = QgsMarkerSymbol.createSimple(properties)
        categories.append(QgsRendererCategory(reason, symbol, caption))
    layer.setRenderer(QgsCategorizedSymbolRenderer("reason", categories))
    layer.setDisplayExpression('"message"')
    layer.triggerRepaint()
