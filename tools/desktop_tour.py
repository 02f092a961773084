"""Runs inside the QGIS desktop: opens every window of the installed plugin, as an analyst would."""

from __future__ import annotations

import random
import shutil
from typing import Any

import processing
import qgis.utils
from desktop_steps import (
    FOLDER,
    add_points,
    answer,
    click,
    core,
    example,
    iface,
    open_dialog,
    perform,
    project,
    registry,
    report,
    run,
    shoot,
    wait_until,
)
from osgeo import gdal
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.modeler.ModelerDialog import ModelerDialog
from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QDockWidget, QLineEdit, QPushButton


def choices(widget: Any) -> list[str]:
    """The current text of each visible combo box."""
    return [box.currentText() for box in widget.findChildren(QComboBox) if box.isVisible()]


def dialog() -> None:
    # Invented points in and around the zone, in an old CRS.
    places = [(462, 101), (550, 157), (401, 45), (513, 73), (428, 137), (588, 168), (521, 121)]
    places += [(645, 140), (355, 90), (480, 212), (560, 15)]
    add_points("survey", [(f"{east}204.315", f"{north}388.742") for east, north in places])
    QTest.qWait(300)
    project.setCrs(core.QgsCoordinateReferenceSystem("EPSG:3794"))
    window = open_dialog()
    tab = window.layer_tab
    click(tab.presets[3])
    shoot(window, "dialog-not-gps")
    click(tab.presets[0])
    tab.add_zone.setChecked(True)
    shoot(window, "dialog")
    report["title"] = window.windowTitle()
    run(tab)
    tab.add_zone.setChecked(False)
    shoot(window, "dialog-done")
    report["dialog_layers"] = sorted(layer.name() for layer in project.mapLayers().values())
    window.tabs.setCurrentIndex(1)
    window.point_tab.system.choose("wgs84")
    window.point_tab.entry.setText("46°03'05,2\" S 14°30'21\" V")
    shoot(window, "point")
    window.close()
    project.removeMapLayer(project.mapLayersByName("survey")[0])
    click(iface.messageBar().currentItem().findChild(QPushButton))
    shoot(iface.mainWindow(), "zone")
    window.tabs.setCurrentIndex(0)


def menu() -> None:
    desktop = qgis.utils.plugins["gktm"].desktop
    menus = [action.menu() for action in iface.vectorMenu().actions() if action.menu()]
    (ours,) = [each for each in menus if desktop.action in each.actions()]
    report["menu_title"] = ours.title().replace("&", "")
    report["menu"] = [action.text() for action in ours.actions()]
    shoot(ours, "menu")
    ours.actions()[1].trigger()
    operations = project.transformContext().coordinateOperations().values()
    report["menu_sets_model"] = any("tinshift" in text for text in operations)
    shoot(iface.messageBar(), "menu-model")


def check() -> None:
    project.clear()
    draw = random.Random(1).uniform
    places = [(draw(460e3, 463e3), draw(100e3, 103e3)) for _ in range(40)]
    reference = add_points("buildings", [(e - 370.6, n + 486.6) for e, n in places], "EPSG:3794")
    iface.setActiveLayer(add_points("wells", places, "EPSG:3794"))
    window = open_dialog()
    click(window.layer_tab.input.check)
    asking = window.findChild(QDialog)
    asking.reference.setLayer(reference)
    click(asking.check)
    wait_until(lambda: asking.task is None)
    shoot(asking, "check")
    click(asking.use)
    click(window.layer_tab.presets[0])
    window.layer_tab.systems.target_height.choose("svs2010")
    shoot(window, "dialog-heights")
    window.layer_tab.systems.target_height.choose("same")
    window.layer_tab.output.setFilePath(str(FOLDER / "wells.gpkg"))
    run(window.layer_tab)
    answer(window.layer_tab.run_button, agree=False, picture="replace")


def other_inputs() -> None:
    project.clear()
    (archive := FOLDER / "archive").mkdir()
    for name in ("parcels_d48gk.geojson", "survey_d48gk.txt"):
        shutil.copy(example(name), archive)
    plan = gdal.GetDriverByName("GTiff").Create(str(archive / "plan.tif"), 8, 8)
    plan.SetGeoTransform((462000, 1, 0, 101000, 0, -1))
    plan.SetProjection("EPSG:3912")
    del plan
    iface.addRasterLayer(str(archive / "plan.tif"), "plan")
    window = open_dialog()
    tab = window.layer_tab
    tab.options.setCollapsed(False)
    shoot(window, "dialog-raster")
    tab.input.kind_buttons["file"].click()
    tab.input.file.setFilePath(str(archive / "survey_d48gk.txt"))
    tab.source.choose("d48gk")
    shoot(window, "dialog-list")
    tab.options.setCollapsed(True)
    tab.input.file.setFilePath(str(archive / "parcels_d48gk.geojson"))
    run(tab)
    shoot(window, "dialog-file")
    tab.input.kind_buttons["folder"].click()
    tab.input.folder.setFilePath(str(archive))
    run(tab)
    shoot(window, "dialog-folder")
    project.write(str(FOLDER / "town.qgz"))
    tab.input.kind_buttons["project"].click()
    run(tab)
    shoot(window, "dialog-project")
    window.close()
    # Or QGIS would ask about layers in the temporary folder.
    project.removeAllMapLayers()
    project.setDirty(False)
    click(iface.messageBar().currentItem().findChildren(QPushButton)[-1])
    report["opened"] = [project.baseName(), project.crs().authid()]


def toolbox() -> None:
    project.clear()
    iface.messageBar().clearWidgets()
    dock = iface.mainWindow().findChild(QDockWidget, "ProcessingToolbox")
    dock.show()
    dock.searchBox.setText("d48")
    tree = dock.algorithmTree.model()
    providers = (tree.index(row, 0) for row in range(tree.rowCount()))
    (ours,) = (provider for provider in providers if "gktm" in provider.data())
    groups = (tree.index(row, 0, ours) for row in range(tree.rowCount(ours)))
    report["toolbox"] = sum(map(tree.rowCount, groups))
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
    report["names"] = sorted(each.name() for each in project.mapLayers().values())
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
    panel.checkLoadLayersOnCompletion.setChecked(True)
    shoot(window, "batch")
    report["batch_choices"] = choices(window)
    project.removeAllMapLayers()
    click(window.runButton())
    wait_until(lambda: project.count() == 2)
    report["batch_names"] = sorted(each.name() for each in project.mapLayers().values())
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
    report["model_choices"] = choices(step)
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


perform(dialog, menu, check, other_inputs, toolbox, batch, designer, colleagues_project, unload)
