"""A layer's whole configuration, taken from one layer and given to its converted copy."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsRasterLayer,
    QgsReadWriteContext,
    QgsVectorLayer,
)
from qgis.PyQt.QtXml import QDomDocument

# A copy has metadata of its own, and would take the relations away from the original.
_LEFT = ("resourceMetadata", "referencedLayers", "referencingLayers")
# What in a style may hold a field's name, and what an expression.
_NAMES = ("field", "attr", "fieldName")
_FORMULAS = ("attr", "fieldName", "filter", "exp", "expression", "previewExpression")


class Configuration:
    """Symbols, labels, forms, aliases, defaults, actions, map tips, variables and named styles."""

    def __init__(self, layer: Any, saved_style: bool = False) -> None:
        self._fields = _field_names(layer)
        if saved_style and layer.providerType() in ("ogr", "gdal"):
            layer = layer.clone()
            layer.loadDefaultStyle()
        self._bands = layer.bandCount() if isinstance(layer, QgsRasterLayer) else 0
        self._units = layer.crs().mapUnits()
        styles = layer.styleManager()
        self._current = styles.currentStyle()
        self._others = {
            name: styles.style(name).xmlData() for name in styles.styles() if name != self._current
        }
        document = QDomDocument()
        layer.exportNamedStyle(document, QgsReadWriteContext())
        self._xml = document.toString()

    def give_to(self, layer: Any) -> None:
        styles = layer.styleManager()
        for name in styles.styles():
            if name != styles.currentStyle():
                styles.removeStyle(name)
        styles.renameStyle(styles.currentStyle(), self._current)
        for name, xml in self._others.items():
            styles.addStyle(name, QgsMapLayerStyle(self._fitted(xml, layer).toString()))
        metadata = type(layer.metadata())(layer.metadata())
        layer.importNamedStyle(self._fitted(self._xml, layer))
        layer.setMetadata(metadata)
        layer.triggerRepaint()

    def _fitted(self, xml: str, layer: Any) -> QDomDocument:
        document = QDomDocument()
        document.setContent(xml)
        root = document.documentElement()
        # A precision of 0.01 was meant in metres; in degrees it would ruin the first edit.
        measured = () if layer.crs().mapUnits() == self._units else ("geometryOptions",)
        for tag in (*_LEFT, *measured):
            root.removeChild(root.firstChildElement(tag))
        # The virtual fields that were read with the layer are stored in its copy.
        virtual = root.firstChildElement("expressionfields")
        fields = virtual.childNodes()
        for field in [fields.item(index).toElement() for index in range(fields.count())]:
            if field.attribute("name") in self._fields:
                virtual.removeChild(field)
        if self._bands and layer.bandCount() > self._bands:
            # The band that resampling added hides the empty corners.
            renderer = root.firstChildElement("pipe").firstChildElement("rasterrenderer")
            renderer.setAttribute("alphaBand", str(layer.bandCount()))
        if renamed := _renamed(self._fields, _field_names(layer)):
            _rename(root, renamed)
        return document


def _field_names(layer: QgsMapLayer) -> list[str]:
    return layer.fields().names() if isinstance(layer, QgsVectorLayer) else []


def _renamed(old: list[str], new: list[str]) -> dict[str, str]:
    """The names that the format has cut short. It keeps their order, but may add a key."""
    lost, gained = [n for n in old if n not in new], [n for n in new if n not in old]
    gained = gained[-len(lost) :]
    return dict(zip(lost, gained)) if len(lost) == len(gained) else {}


def _rename(root: Any, names: dict[str, str]) -> None:
    either = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    # In an expression a name is quoted or bare; in single quotes it is only text.
    mention = re.compile(rf"'[^']*'|\"({either})\"|\"[^\"]*\"|(?<![\w@$])({either})(?![\w(])")

    def in_expression(text: str, bare: bool) -> str:
        def replace(found: re.Match[str]) -> str:
            name = found[1] or (bare and found[2])
            return f'"{names[name]}"' if name else found[0]

        return mention.sub(replace, text)

    for role, node in _nodes(root):
        value = node.nodeValue()
        if role in _NAMES and value in names:
            node.setNodeValue(names[value])
        elif role != "label":
            node.setNodeValue(in_expression(value, role in _FORMULAS))


def _nodes(element: Any) -> Iterator[tuple[str, Any]]:
    """Every attribute and text in and below `element`, with the name of what it holds."""
    attributes, children, tag = element.attributes(), element.childNodes(), element.tagName()
    for node in map(attributes.item, range(attributes.count())):
        role = node.nodeName()
        if role == "value" and tag == "Option":
            role = element.attribute("name")
        elif role == "name" and tag in ("field", "column", "attributeEditorField"):
            role = "field"
        yield role, node
    for child in map(children.item, range(children.count())):
        yield from [(tag, child)] if child.isText() else _nodes(child.toElement())
