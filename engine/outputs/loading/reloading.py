"""Make loaded layers let go of data that is being replaced, and then read it anew."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from qgis.core import QgsDataProvider, QgsMapLayerStyle, QgsVectorLayer
from qgis.PyQt import sip


class _Before(NamedTuple):
    """A layer, and what it had before it was released."""

    layer: Any
    source: str
    style: QgsMapLayerStyle
    crs: Any


class ReleasedLayers:
    """Layers whose files are closed for a while, because Windows cannot replace an open file.

    The layers keep their ids, and so their places in layouts, themes and joins.
    """

    def __init__(self, layers: Iterable[Any]) -> None:
        self._released: list[_Before] = []
        for layer in layers:
            style = QgsMapLayerStyle()
            style.readFromLayer(layer)
            layer.reload()  # or QGIS's pool of connections keeps the file open
            if layer.providerType() in ("ogr", "gdal", "spatialite", "delimitedtext"):
                self._released.append(_Before(layer, layer.source(), style, layer.crs()))
                _set_source(layer, "")

    def undo(self) -> None:
        """Reopen the layers on their unchanged data, with any CRS that the user had set."""
        for layer, source, style, crs in self._alive():
            _set_source(layer, source)
            style.writeToLayer(layer)
            layer.setCrs(crs)

    def restore(self, result: str = "", crs: Any = None) -> list[Any]:
        """Reopen the layers on their new data, and return them.

        A layer whose table is gone reads `result` instead. `crs` is for data that declares none.
        """
        for layer, source, style, old_crs in self._alive():
            old_type = _geometry_type(layer)
            _set_source(layer, source)
            if result and not layer.isValid():
                _set_source(layer, result)
            if _geometry_type(layer) == old_type:
                style.writeToLayer(layer)
            if layer.isValid():
                own = layer.dataProvider().crs()
                declares_crs = own.isValid() and layer.providerType() != "delimitedtext"
                layer.setCrs(own if declares_crs else crs or old_crs)
                layer.loadDefaultMetadata()
            if old_type is not None and layer.crs().mapUnits() != old_crs.mapUnits():
                # A centimetre's precision would now snap every edit to a hundredth of a degree.
                layer.geometryOptions().setGeometryPrecision(0)
            layer.triggerRepaint()
        return [before.layer for before in self._alive()]

    def save_real_source(self, layer: Any, element: Any, document: Any) -> None:
        """Put the real source into a project that is saved meanwhile; for `writeMapLayer`."""
        for before in self._alive():
            if before.layer is layer:
                node = document.createElement("datasource")
                node.appendChild(document.createTextNode(before.source))
                element.replaceChild(node, element.firstChildElement("datasource"))

    def _alive(self) -> list[_Before]:
        return [before for before in self._released if not sip.isdeleted(before.layer)]


def show_new_tables(outputs: Iterable[str], context: Any) -> None:
    """Reload layers that were opened by a bare path: they would hide their file's new tables."""
    files = {text.partition("|")[0] for text in outputs if "|layername=" in text}
    for store in (context.project(), context.temporaryLayerStore()):
        for layer in store.mapLayers().values() if files and store is not None else ():
            if layer.source().partition("|")[0] in files and "|layername=" not in layer.source():
                layer.reload()


def _set_source(layer: Any, source: str) -> None:
    options = QgsDataProvider.ProviderOptions()
    options.transformContext = layer.transformContext()
    layer.setDataSource(source, layer.name(), layer.providerType(), options)


def _geometry_type(layer: Any) -> Any:
    return layer.geometryType() if isinstance(layer, QgsVectorLayer) else None
