"""Runs inside the QGIS desktop (`qgis --code`): uses the installed plugin as an analyst would.

Writes screenshots and report.json into the folder $GKTM_TOUR, then ends QGIS.
"""

from __future__ import annotations

import json
import os
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import processing
import qgis.core
import qgis.utils
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.modeler.ModelerDialog import ModelerDialog
from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QComboBox, QDockWidget, QLineEdit, QPushButton

FOLDER = Path(os.environ["GKTM_TOUR"])
core: Any = qgis.core
iface: Any = qgis.utils.iface
project = core.QgsProject.instance()
registry = core.QgsApplication.processingRegistry()
report: dict[str, Any] = {}


def shoot(widget: Any, name: str) -> None:
    QTest.qWait(700)
    widget.grab().save(str(FOLDER / f"{name}.png"))


def click(widget: Any) -> None:
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton)


def wait_until(condition: Callable[[], object]) -> None:
    for _ in range(1200):
        if condition():
            return
        QTest.qWait(50)
    raise TimeoutError


def example(name: str) -> str:
    return str(Path(qgis.utils.pluginDirectory("gktm"), "examples", name))


def choices(widget: Any) -> list[str]:
    return [box.currentText() for box in widget.findChildren(QComboBox) if box.isVisible()]


def add_points() -> Any:
    """Invented points in and around the zone, under an old label."""
    layer = core.QgsVectorLayer("Point?crs=EPSG:3787", "survey", "memory")
    places = [(462, 101), (550, 157), (401, 45), (513, 73), (428, 137), (588, 168), (521, 121)]
    for east, north in [*places, (645, 140), (355, 90), (480, 212), (560, 15)]:
        feature = core.QgsFeature()
        feature.setGeometry(core.QgsGeometry.fromWkt(f"POINT({east}204.315 {north}388.742)"))
        layer.dataProvider().addFeature(feature)
    layer.renderer().setSymbol(core.QgsMarkerSymbol.createSimple({"color": "#009e73"}))
    return project.addMapLayer(layer)


def dialog() -> None:
    add_points()
    QTest.qWait(300)
    project.setCrs(core.QgsCoordinateReferenceSystem("EPSG:3794"))
    desktop = qgis.utils.plugins["gktm"].desktop
    report["in_menu"] = any(
        desktop.action in a.menu().actions() for a in iface.vectorMenu().actions() if a.menu()
    )
    click(iface.pluginToolBar().widgetForAction(desktop.action))
    window, tab = desktop.dialog, desktop.dialog.layer_tab
    click(tab.presets[3])
    shoot(window, "dialog-not-gps")
    click(tab.presets[0])
    tab.add_zone.setChecked(True)
    shoot(window, "dialog")
    report["title"] = window.windowTitle()
    click(tab.run_button)
    wait_until(lambda: tab.runner is None)
    report["dialog_layers"] = sorted(layer.name() for layer in project.mapLayers().values())
    window.tabs.setCurrentIndex(1)
    window.point_tab.system.choose("wgs84")
    window.point_tab.entry.setText("46°03'05,2\" S 14°30'21\" V")
    shoot(window, "point")
    window.close()
    project.removeMapLayer(project.mapLayersByName("survey")[0])
    click(iface.messageBar().currentItem().findChild(QPushButton))
    shoot(iface.mainWindow(), "zone")


def toolbox() -> None:
    project.clear()
    iface.messageBar().clearWidgets()
    dock = iface.mainWindow().findChild(QDockWidget, "ProcessingToolbox")
    dock.show()
    dock.searchBox.setText("d48")
    tree = dock.algorithmTree.model()
    report["toolbox"] = max(tree.rowCount(tree.index(row, 0)) for row in range(tree.rowCount()))
    shoot(dock, "toolbox")
    layer = iface.addVectorLayer(example("parcels_d48gk.geojson"), "parcels", "ogr")
    warnings = core.QgsProcessingOutputLayerDefinition(str(FOLDER / "warnings.gpkg"), project)
    window = processing.createAlgorithmDialog(
        "gktm:reproject", {"INPUT": layer, "TARGET": "d48geo", "WARNINGS": warnings}
    )
    window.show()
    shoot(window, "algorithm")
    report["choices"] = choices(window)
    click(window.runButton())
    wait_until(lambda: project.count() == 3)
    QTest.qWait(300)
    shoot(window, "algorithm-log")
    window.close()
    report["loaded"] = sorted(
        (each.crs().authid(), each.renderer().type()) for each in project.mapLayers().values()
    )
    for algorithm in registry.providerById("gktm").algorithms():
        window = processing.createAlgorithmDialog(algorithm.id())
        window.show()
        shoot(window, f"algorithm-{algorithm.name()}")
        report[f"choices_{algorithm.name()}"] = choices(window)
        window.close()


def batch() -> None:
    window = BatchAlgorithmDialog(
        registry.createAlgorithmById("gktm:reproject"), iface.mainWindow()
    )
    window.show()
    panel, context = window.mainWidget(), core.QgsProcessingContext()
    panel.addRow()
    for row, wrappers in enumerate(panel.wrappers):
        values = {"INPUT": example("parcels_d48gk.geojson"), "TARGET": ("d96tm", "wgs84")[row]}
        for wrapper in filter(None, wrappers):
            if wrapper.parameterDefinition().name() in values:
                wrapper.setParameterValue(values[wrapper.parameterDefinition().name()], context)
        cell = panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["OUTPUT"])
        cell.findChild(QLineEdit).setText(str(FOLDER / f"batch{row}.gpkg"))
    shoot(window, "batch")
    click(window.runButton())
    wait_until((FOLDER / "batch1.gpkg").exists)
    window.close()


def designer() -> None:
    model = core.QgsProcessingModelAlgorithm()
    model.fromFile(example("reproject_and_buffer.model3"))
    window = ModelerDialog.create(model)
    window.show()
    shoot(window, "designer")
    step = ModelerParametersDialog(registry.algorithmById("gktm:reproject"), model, "reproject")
    step.show()
    shoot(step, "designer-step")
    report["model_target"] = step.createAlgorithm().parameterSources()["TARGET"][0].staticValue()
    report["model_issues"] = model.validate()[1]
    step.close()
    window.close()


def colleagues_project() -> None:
    project.clear()
    processing.run("gktm:useinproject", {})
    path = FOLDER / "project.qgs"
    project.write(str(path))
    project.clear()
    iface.messageBar().clearWidgets()
    text = path.read_text(encoding="utf-8").replace("/profiles/default/", "/profiles/ana/")
    path.write_text(text, encoding="utf-8")
    project.read(str(path))
    ends = map(core.QgsCoordinateReferenceSystem, ("EPSG:3787", "EPSG:3794"))
    report["reopened"] = list(core.QgsCoordinateTransform(*ends, project).transform(400000, 150000))
    shoot(iface.mainWindow(), "reopened")


def unload() -> None:
    before = len(iface.pluginToolBar().actions())
    qgis.utils.unloadPlugin("gktm")
    QTest.qWait(200)
    report["unloaded"] = {
        "buttons": before - len(iface.pluginToolBar().actions()),
        "menus": [a.text() for a in iface.vectorMenu().actions() if "gktm" in a.text()],
        "provider": registry.providerById("gktm") is not None,
    }


def tour() -> None:
    errors = report["errors"] = []
    sys.excepthook = lambda *info: errors.append("".join(traceback.format_exception(*info)))
    iface.mainWindow().showNormal()
    iface.mainWindow().resize(1420, 800)
    for dock in iface.mainWindow().findChildren(QDockWidget):
        dock.setVisible(dock.objectName() == "Layers")
    for step in (dialog, toolbox, batch, designer, colleagues_project, unload):
        try:
            step()
        except Exception:
            errors.append(traceback.format_exc())
    (FOLDER / "report.json").write_text(json.dumps(report, indent=1), encoding="utf-8")
    os._exit(0)


QTimer.singleShot(1000, tour)
