"""Draw the zone, its extensions and its central meridian as a styled polygon layer."""

from __future__ import annotations

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFillSymbol,
    QgsGeometry,
    QgsLineString,
    QgsPolygon,
    QgsRendererCategory,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...core import zone
from ...core.reporting.messages import tr, translatable
from ...core.systems import System
from ...core.transformer import Transformer
from ..host.qgis_crs import crs_of
from ..host.qgis_features import make_feature, make_fields
from ..outputs.output_set import LayerDestination
from ..outputs.sinks import LayerSchema

# A polygon layer cannot hold a line, so the meridian is a strip of 5 mm to each side, in degrees.
_MERIDIAN_HALF_WIDTH = 6.5e-8
_CAPTIONS = {
    "zone": translatable("3° zone"),
    "extension": translatable("Extension to 3°15′"),
    "meridian": translatable("Central meridian, 15° E"),
}


def draw_zone(system: System, output: LayerDestination) -> None:
    fields = make_fields([("part", str), ("name", str), ("west_deg", float), ("east_deg", float)])
    sink = output.open(LayerSchema(fields, QgsWkbTypes.Type.Polygon, crs_of(system), style=_style))
    transformer = Transformer(system.degrees, system)
    inner, outer = zone.NOMINAL_HALF_WIDTH, zone.HALF_WIDTH
    for part, *offsets in (
        ("zone", -inner, inner),
        ("extension", -outer, -inner),
        ("extension", inner, outer),
        ("meridian", -_MERIDIAN_HALF_WIDTH, _MERIDIAN_HALF_WIDTH),
    ):
        west, east = (zone.MERIDIAN + float(offset) for offset in offsets)
        x, y = transformer.transform(*zone.outline(west, east))
        polygon = QgsPolygon()
        polygon.setExteriorRing(QgsLineString(x.tolist(), y.tolist()))
        values = [part, tr(_CAPTIONS[part]), round(west, 6), round(east, 6)]
        sink.add([make_feature(values, QgsGeometry(polygon))])


def _style(layer: QgsVectorLayer) -> None:
    categories = []
    for part, fill, line in (
        ("zone", "0,114,178,25", "0,114,178,255"),
        ("extension", "230,159,0,70", "200,130,0,255"),
        ("meridian", "0,0,0,0", "40,40,40,255"),
    ):
        properties = {"color": fill, "outline_color": line, "outline_width": "0.35"}
        symbol = QgsFillSymbol.createSimple(properties)
        categories.append(QgsRendererCategory(part, symbol, tr(_CAPTIONS[part])))
    layer.setRenderer(QgsCategorizedSymbolRenderer("part", categories))
    # Simplifying for the screen would collapse the meridian's strip.
    method = layer.simplifyMethod()
    method.setMaximumScale(1e12)
    layer.setSimplifyMethod(method)
    layer.triggerRepaint()
