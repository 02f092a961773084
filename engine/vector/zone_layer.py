"""The zone as polygons."""

from __future__ import annotations

from qgis.core import QgsGeometry, QgsLineString, QgsPolygon, QgsWkbTypes

from ...core import zone
from ...core.reporting.messages import tr
from ...core.systems import System
from ...core.transformer import Transformer
from ..host.qgis_crs import crs_of
from ..host.qgis_features import make_feature, make_fields
from ..outputs.loading.styles import ZONE_LABELS, style_zone
from ..outputs.output_set import LayerDestination
from ..outputs.sinks import LayerSchema

# Degrees, 5 mm: a polygon layer cannot hold the meridian as a line.
_HAIR = 6.5e-8


def draw_zone(system: System, output: LayerDestination) -> None:
    fields = make_fields([("part", str), ("name", str), ("west_deg", float), ("east_deg", float)])
    shape = LayerSchema(fields, QgsWkbTypes.Type.Polygon, crs_of(system), style=style_zone)
    sink = output.open(shape)
    transformer = Transformer(system.degrees, system)
    inner, outer = zone.NOMINAL_HALF_WIDTH, zone.HALF_WIDTH
    for part, *offsets in (
        ("zone", -inner, inner),
        ("extension", -outer, -inner),
        ("extension", inner, outer),
        ("meridian", -_HAIR, _HAIR),
    ):
        west, east = (zone.MERIDIAN + float(offset) for offset in offsets)
        x, y = transformer.transform(*zone.outline(west, east))
        polygon = QgsPolygon()
        polygon.setExteriorRing(QgsLineString(x.tolist(), y.tolist()))
        values = [part, tr(ZONE_LABELS[part]), round(west, 6), round(east, 6)]
        sink.add([make_feature(values, QgsGeometry(polygon))])
