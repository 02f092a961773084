"""How a run ends: a line in the message bar, with a way to the warnings."""

from __future__ import annotations

import html
from typing import Any

from qgis.core import Qgis, QgsMessageLog, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QPushButton

from ..algorithms import compat
from ..core.text import tr

_LEVEL = Qgis.MessageLevel


def add_with_legend(layer: QgsVectorLayer) -> None:
    project: Any = compat.project()
    project.addMapLayer(layer)
    node = project.layerTreeRoot().findLayer(layer.id())
    if node is not None:
        # The node says that it is expanded even where the panel does not show it so.
        node.setExpanded(False)
        node.setExpanded(True)


def show_failure(iface: Any, text: str, cancelled: bool) -> None:
    level = _LEVEL.Info if cancelled else _LEVEL.Critical
    iface.messageBar().pushMessage("gktm", html.escape(text), level, 5 if cancelled else 0)


def show(
    iface: Any, results: dict[str, Any], log: list[str], warnings: QgsVectorLayer, add: bool
) -> str:
    """Push the summary, add the `warnings` layer if there are any and `add` says so."""
    count = results["WARNING_COUNT"]
    text = tr(
        "Written: {written}. Warnings: {warnings}, of which failed: {failed}.",
        written=results["FEATURE_COUNT"],
        warnings=count,
        failed=results["FAILED_COUNT"],
    )
    text += " " + tr("Datum model: {name}.", name=results["MODEL"])
    for line in log:
        QgsMessageLog.logMessage(line, "gktm", _LEVEL.Warning, False)
    if log:
        text += " " + (tr("See the log messages.") if count else " ".join(log))
    bar = iface.messageBar()
    message = bar.createMessage("gktm", html.escape(text))
    if count:
        if add:
            add_with_legend(warnings)
        placed = count > results["FAILED_COUNT"]
        button = QPushButton(tr("Zoom to the warnings") if placed else tr("List the warnings"))
        button.clicked.connect(lambda: _go_to(iface, warnings, placed))
        message.layout().addWidget(button)
    bar.pushWidget(message, _LEVEL.Warning if log else _LEVEL.Success, 0 if log else 10)
    return text


def _go_to(iface: Any, warnings: QgsVectorLayer, placed: bool) -> None:
    if sip.isdeleted(warnings):
        return
    project, canvas = compat.project(), iface.mapCanvas()
    if project.mapLayer(warnings.id()) is None:
        add_with_legend(warnings)
    if not placed:
        iface.showAttributeTable(warnings)
        return
    extent = warnings.extent()
    least = 0.005 if warnings.crs().isGeographic() else 500
    extent.grow(max(least, 0.1 * max(extent.width(), extent.height())))
    canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(warnings, extent))
    canvas.refresh()
