"""Sum up a run in QGIS's message bar, with buttons that lead to what it made."""

from __future__ import annotations

import html
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import Qgis, QgsMessageLog, QgsProviderRegistry, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QPushButton

from ..core.heights.systems import NO_HEIGHT_MODEL
from ..core.reporting.entries import COUNT_OUTPUTS, Counts
from ..core.reporting.messages import quoted, tr
from ..engine.host import compat
from .subjects import Writes

_LEVEL = Qgis.MessageLevel


class Offer(NamedTuple):
    """A next step after a run, which is shown as a button."""

    title: str
    action: Callable[[], object]

    def button(self) -> QPushButton:
        button = QPushButton(self.title)
        button.setAutoDefault(False)
        button.clicked.connect(lambda: self.action())  # noqa: PLW0108
        return button


def add_with_legend(layer: QgsVectorLayer) -> None:
    """Add a layer to the project, with its legend unfolded."""
    project: Any = compat.project()
    project.addMapLayer(layer)
    node = project.layerTreeRoot().findLayer(layer.id())
    if node is not None:
        # The node says that it is expanded even where the panel does not show it so.
        node.setExpanded(False)
        node.setExpanded(True)


def show_failure(iface: Any, text: str, cancelled: bool = False) -> None:
    """Show why a run ended without a result. An error stays until it is closed."""
    level = _LEVEL.Info if cancelled else _LEVEL.Critical
    iface.messageBar().pushMessage("gktm", html.escape(text), level, 5 if cancelled else 0)


def show(
    iface: Any, results: dict[str, Any], warnings: list[str], offers: list[Offer], lead: str = ""
) -> str:
    """Put the summary into the message bar. Returns it with all warnings, for the dialog."""
    facts = _facts(results)
    text = " ".join([lead, *facts]).strip()
    for line in warnings:
        QgsMessageLog.logMessage(line, "gktm", _LEVEL.Warning, False)
    further = [line for line in warnings if line not in facts]
    is_long = len(further) > (0 if results.get("WARNING_COUNT") else 2)
    remark = tr("See the log messages.") if is_long else " ".join(further)
    bar = iface.messageBar()
    message = bar.createMessage("gktm", html.escape(f"{text} {remark}".strip()))
    for offer in offers:
        message.layout().addWidget(offer.button())
    level = _LEVEL.Warning if warnings or results.get("PROBLEM_COUNT") else _LEVEL.Success
    bar.pushWidget(message, level, 0 if warnings or offers else 10)
    return "\n".join([text, *further])


def warning_offer(iface: Any, results: dict[str, Any], warnings: QgsVectorLayer) -> Offer:
    """The offer to zoom to the warnings, or to list them if none has a position."""
    have_positions = results["WARNING_COUNT"] > results["FAILED_COUNT"]
    title = tr("Zoom to the warnings") if have_positions else tr("List the warnings")
    return Offer(title, lambda: _show_warnings(iface, warnings, have_positions))


def file_offers(iface: Any, writes: Writes, results: dict[str, Any]) -> list[Offer]:
    """The offers for a result that is not loaded into the project."""
    path, report = results["OUTPUT"], results.get("REPORT")
    offers = [Offer(tr("Open the report"), lambda: _open(report))] if report else []
    if writes == Writes.PROJECT:
        return [
            *offers,
            Offer(tr("Open the converted project"), lambda: _open_project(iface, path)),
        ]
    if writes == Writes.DATASET:
        offers.append(Offer(tr("Add to the map"), lambda: _add_to_map(path)))
    folder = path if writes == Writes.FOLDER else str(Path(path).parent)
    return [*offers, Offer(tr("Open the folder"), lambda: _open(folder))]


def _facts(results: dict[str, Any]) -> list[str]:
    """The sentences that sum up an algorithm's results."""
    facts = []
    if "CONVERTED_COUNT" in results:
        facts.append(Counts(*(results[name] for name in COUNT_OUTPUTS)).summary())
    elif results.get("FEATURE_COUNT") is not None:
        facts.append(
            tr(
                "Written: {written}. Warnings: {warnings}, of which failed: {failed}.",
                written=results["FEATURE_COUNT"],
                warnings=results["WARNING_COUNT"],
                failed=results["FAILED_COUNT"],
            )
        )
    elif results.get("OUTPUT"):
        facts.append(tr("Written: {name}.", name=quoted(Path(results["OUTPUT"]).name)))
    if results.get("RESIDUAL"):
        facts.append(tr("Largest residual: {metres} m.", metres=f"{results['RESIDUAL']:.3f}"))
    if results.get("MODEL"):
        facts.append(tr("Datum model: {name}.", name=results["MODEL"]))
    if results.get("HEIGHT_MODEL") not in (None, "", tr(NO_HEIGHT_MODEL)):
        facts.append(tr("Height model: {name}.", name=results["HEIGHT_MODEL"]))
    return facts


def _open(path: Any) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(path))


def _open_project(iface: Any, path: str) -> None:
    # Unlike addProject, this first offers to save the open project.
    if iface.newProject(True):
        iface.addProject(path)


def _add_to_map(path: str) -> None:
    registry: Any = QgsProviderRegistry.instance()
    project = compat.project()
    flags: Any = Qgis.SublayerQueryFlag.ResolveGeometryType
    for found in registry.querySublayers(path, flags):
        if found.providerKey() in ("ogr", "gdal"):
            project.addMapLayer(found.toLayer(found.LayerOptions(project.transformContext())))


def _show_warnings(iface: Any, warnings: QgsVectorLayer, have_positions: bool) -> None:
    if sip.isdeleted(warnings):
        return
    project, canvas = compat.project(), iface.mapCanvas()
    if project.mapLayer(warnings.id()) is None:
        add_with_legend(warnings)
    if not have_positions:
        iface.showAttributeTable(warnings)
        return
    extent = warnings.extent()
    least = 0.005 if warnings.crs().isGeographic() else 500
    extent.grow(max(least, 0.1 * max(extent.width(), extent.height())))
    canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(warnings, extent))
    canvas.refresh()
