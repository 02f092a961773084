"""Take a layer's whole configuration, and give it to the layer's converted copy."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from qgis.core import QgsMapLayerStyle, QgsRasterLayer, QgsReadWriteContext, QgsVectorLayer
from qgis.PyQt.QtXml import QDomDocument

# A copy has metadata of its own, and would take the relations away from the original.
_NOT_COPIED = ("resourceMetadata", "referencedLayers", "referencingLayers")
# The parts of a style that may hold a field's name, and the parts that may hold an expression.
_NAMES = ("field", "attr", "fieldName")
_EXPRESSIONS = ("attr", "fieldName", "filter", "exp", "expression", "previewExpression")


class LayerConfiguration:
    """A layer's symbols, labels, forms, aliases, defaults, actions, variables and named styles."""

    def __init__(self, layer: Any, use_saved_style: bool) -> None:
        self._fields = _field_names(layer)
        if use_saved_style and layer.providerType() in ("ogr", "gdal"):
            layer = layer.clone()
            layer.loadDefaultStyle()
        self._bands = layer.bandCount() if isinstance(layer, QgsRasterLayer) else 0
        self._units = layer.crs().mapUnits()
        styles = layer.styleManager()
        self._current_style = styles.currentStyle()
        self._other_styles = {
            name: styles.style(name).xmlData()
            for name in styles.styles()
            if name != self._current_style
        }
        document = QDomDocument()
        layer.exportNamedStyle(document, QgsReadWriteContext())
        self._xml = document.toString()

    def give_to(self, layer: Any) -> None:
        """Replace the layer's styles with these. Its own metadata stays."""
        styles = layer.styleManager()
        for name in styles.styles():
            if name != styles.currentStyle():
                styles.removeStyle(name)
        styles.renameStyle(styles.currentStyle(), self._current_style)
        for name, xml in self._other_styles.items():
            styles.addStyle(name, QgsMapLayerStyle(self._fitted(xml, layer).toString()))
        metadata = type(layer.metadata())(layer.metadata())
        layer.importNamedStyle(self._fitted(self._xml, layer))
        layer.setMetadata(metadata)
        layer.triggerRepaint()

    def _fitted(self, xml: str, layer: Any) -> QDomDocument:
        """A style, adjusted to the copy's units, fields and bands."""
        document = QDomDocument()
        document.setContent(xml)
        root = document.documentElement()
        # A precision of 0.01 was meant in metres; in degrees it would ruin the first edit.
        in_old_units = () if layer.crs().mapUnits() == self._units else ("geometryOptions",)
        for tag in (*_NOT_COPIED, *in_old_units):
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
        if renamed := _shortened_names(self._fields, _field_names(layer)):
            _rename_fields(root, renamed)
        return document


def _field_names(layer: Any) -> list[str]:
    return layer.fields().names() if isinstance(layer, QgsVectorLayer) else []


def _shortened_names(old: list[str], new: list[str]) -> dict[str, str]:
    """New field names by old ones. A format keeps the fields' order, but may add a key first."""
    lost, gained = [n for n in old if n not in new], [n for n in new if n not in old]
    gained = gained[-len(lost) :]
    return dict(zip(lost, gained)) if len(lost) == len(gained) else {}


def _rename_fields(root: Any, names: dict[str, str]) -> None:
    """Rename fields throughout a style, in its expressions too."""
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
            node.setNodeValue(in_expression(value, bare=role in _EXPRESSIONS))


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
