"""What the scripts that run inside the QGIS desktop (`qgis --code`) share.

They write screenshots and report.json into the folder $GKTM_TOUR, and then end QGIS.
"""

from __future__ import annotations

import json
import os
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import qgis.core
import qgis.utils
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QDockWidget, QLabel

FOLDER = Path(os.environ["GKTM_TOUR"])
core: Any = qgis.core
iface: Any = qgis.utils.iface
project = core.QgsProject.instance()
registry = core.QgsApplication.processingRegistry()
report: dict[str, Any] = {}


def shoot(widget: Any, name: str) -> None:
    """Save a screenshot of `widget`."""
    QTest.qWait(250)
    iface.mapCanvas().waitWhileRendering()
    widget.grab().save(str(FOLDER / f"{name}.png"))


def click(widget: Any) -> None:
    assert widget.isEnabled(), widget.text()
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton)


def answer(button: Any, agree: bool, picture: str = "") -> None:
    """Click `button`, and reply to the question that it asks."""

    def reply() -> None:
        box: Any = QApplication.activeModalWidget()
        if picture:
            shoot(box, picture)
        click(next(each for each in box.buttons() if (each is not box.defaultButton()) == agree))

    QTimer.singleShot(0, reply)
    click(button)


def wait_until(condition: Callable[[], object]) -> None:
    for _ in range(3000):
        if condition():
            return
        QTest.qWait(20)
    raise TimeoutError


def run(tab: Any) -> None:
    """Press Run in the Convert tab, and wait for the end."""
    click(tab.run_button)
    wait_until(lambda: tab.runner is None)


def example(name: str) -> str:
    return str(Path(qgis.utils.pluginDirectory("gktm"), "examples", name))


def open_dialog() -> Any:
    desktop = qgis.utils.plugins["gktm"].desktop
    click(iface.pluginToolBar().widgetForAction(desktop.action))
    return desktop.dialog


def add_points(name: str, places: Any, crs: str = "EPSG:3787") -> Any:
    layer = core.QgsVectorLayer(f"Point?crs={crs}", name, "memory")
    for east, north in places:
        feature = core.QgsFeature()
        feature.setGeometry(core.QgsGeometry.fromWkt(f"POINT({east} {north})"))
        layer.dataProvider().addFeature(feature)
    layer.renderer().setSymbol(core.QgsMarkerSymbol.createSimple({"color": "#009e73"}))
    return project.addMapLayer(layer)


def _dismiss() -> None:
    """Close an unanswered question and report it, or it would hang the run."""
    window: Any = QApplication.activeModalWidget()
    if window:
        texts = [label.text() for label in window.findChildren(QLabel)]
        report["errors"].append(f"{window.windowTitle()}: {texts}")
        window.reject()


def perform(*steps: Callable[[], None]) -> None:
    """Run the steps once the desktop is up. Every exception goes into the report's "errors"."""

    def run_steps() -> None:
        errors = report["errors"] = []
        sys.excepthook = lambda *info: errors.append("".join(traceback.format_exception(*info)))
        iface.mainWindow().showNormal()
        iface.mainWindow().resize(1420, 800)
        for dock in iface.mainWindow().findChildren(QDockWidget):
            dock.setVisible(dock.objectName() == "Layers")
        watchdog = QTimer()
        watchdog.timeout.connect(_dismiss)
        for step in steps:
            watchdog.start(60_000)
            try:
                step()
            except Exception:
                errors.append(traceback.format_exc())
        (FOLDER / "report.json").write_text(json.dumps(report, indent=1), encoding="utf-8")
        os._exit(0)

    QTimer.singleShot(500, run_steps)
