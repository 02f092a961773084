"""The styles and legends of the zone and warning layers."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFillSymbol,
    QgsMarkerSymbol,
    QgsRendererCategory,
    QgsVectorLayer,
)

from ....core.reporting.messages import tr, translatable

ZONE_LABELS = {
    "zone": translatable("3° zone"),
    "extension": translatable("Extension to 3°15′"),
    "meridian": translatable("Central meridian, 15° E"),
}


def style_zone(layer: QgsVectorLayer) -> None:
    looks = {
        "zone": ("0,114,178,25", "0,114,178,255"),
        "extension": ("230,159,0,70", "200,130,0,255"),
        "meridian": ("0,0,0,0", "40,40,40,255"),
    }
    categories = []
    for part, (fill, line) in looks.items():
        properties = {"color": fill, "outline_color": line, "outline_width": "0.35"}
        symbol = QgsFillSymbol.createSimple(properties)
        categories.append((part, symbol, tr(ZONE_LABELS[part])))
    _categorise(layer, "part", categories)
    # Simplifying for the screen would collapse the meridian's strip.
    method = layer.simplifyMethod()
    method.setMaximumScale(1e12)
    layer.setSimplifyMethod(method)


def style_warnings(layer: QgsVectorLayer) -> None:
    # The shapes differ too, for print and for colour-blind readers.
    looks = (
        ("outside_zone", "triangle", "213,94,0", tr("Outside the zone")),
        ("outside_area", "circle", "240,228,66", tr("North or south of Slovenia")),
        ("failed", "square", "0,0,0", tr("Failed (see the attribute table)")),
    )
    categories = []
    for reason, shape, colour, label in looks:
        properties = {"name": shape, "color": colour, "outline_color": "40,40,40", "size": "3.6"}
        categories.append((reason, QgsMarkerSymbol.createSimple(properties), label))
    _categorise(layer, "reason", categories)
    layer.setDisplayExpression('"message"')


def _categorise(layer: QgsVectorLayer, field: str, categories: list[tuple[str, Any, str]]) -> None:
    classes = [QgsRendererCategory(*category) for category in categories]
    layer.setRenderer(QgsCategorizedSymbolRenderer(field, classes))
    layer.triggerRepaint()
