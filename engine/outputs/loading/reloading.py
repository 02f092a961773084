"""Loaded layers whose data is replaced: they let go of it, and then read it anew."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsDataProvider, QgsMapLayerStyle, QgsVectorLayer
from qgis.PyQt import sip


class Released:
    """Closes the layers' files, which Windows could not replace otherwise.

    The layers keep their ids, and so their places in layouts, themes and joins.
    """

    def __init__(self, layers: Iterable[Any]) -> None:
        self._held: list[tuple[Any, str, QgsMapLayerStyle, Any]] = []
        for layer in layers:
            style = QgsMapLayerStyle()
            style.readFromLayer(layer)
            layer.reload()  # or QGIS's pool of connections keeps the file open
            if layer.providerType() in ("ogr", "gdal", "spatialite", "delimitedtext"):
                self._held.append((layer, layer.source(), style, layer.crs()))
                _point(layer, "")

    def undo(self) -> None:
        """The data is as it was, so a CRS that the user set on a layer still holds."""
        for layer, source, style, crs in self._alive():
            _point(layer, source)
            style.writeToLayer(layer)
            layer.setCrs(crs)

    def restore(self, result: str = "", crs: Any = None) -> list[Any]:
        """Returns the layers. One whose table is gone reads `result` instead.

        `crs` is for data that has no label of its own.
        """
        for layer, source, style, old_crs in self._alive():
            kind = _kind(layer)
            _point(layer, source)
            if result and not layer.isValid():
                _point(layer, result)
            if _kind(layer) == kind:
                style.writeToLayer(layer)
            if layer.isValid():
                own = layer.dataProvider().crs()
                is_labelled = own.isValid() and layer.providerType() != "delimitedtext"
                layer.setCrs(own if is_labelled else crs or old_crs)
                layer.loadDefaultMetadata()
            if kind is not None and layer.crs().mapUnits() != old_crs.mapUnits():
                # A centimetre's precision would now snap every edit to a hundredth of a degree.
                layer.geometryOptions().setGeometryPrecision(0)
            layer.triggerRepaint()
        return [layer for layer, *_ in self._alive()]

    def mend(self, layer: Any, element: Any, document: Any) -> None:
        """For `QgsProject.writeMapLayer`: a project saved meanwhile must name the real source."""
        for held, source, *_ in self._alive():
            if held is layer:
                node = document.createElement("datasource")
                node.appendChild(document.createTextNode(source))
                element.replaceChild(node, element.firstChildElement("datasource"))

    def _alive(self) -> list[tuple[Any, str, QgsMapLayerStyle, Any]]:
        return [held for held in self._held if not sip.isdeleted(held[0])]


def show_new_tables(outputs: Iterable[str], context: Any) -> None:
    """A layer opened by its bare path pins its file's list of tables, which hides a new one."""
    files = {text.partition("|")[0] for text in outputs if "|layername=" in text}
    for store in (context.project(), context.temporaryLayerStore()):
        for layer in store.mapLayers().values() if files and store is not None else ():
            if layer.source().partition("|")[0] in files and "|layername=" not in layer.source():
                layer.reload()


def _point(layer: Any, source: str) -> None:
    options = QgsDataProvider.ProviderOptions()
    options.transformContext = layer.transformContext()
    layer.setDataSource(source, layer.name(), layer.providerType(), options)


def _kind(layer: Any) -> Any:
    return layer.geometryType() if isinstance(layer, QgsVectorLayer) else None
