"""Runs inside the QGIS desktop: a working day with the installed plugin, in a few seconds.

The thread pools retire their workers at once, so that a short pause stands for a long one.
"""

from __future__ import annotations

import gc
from collections.abc import Callable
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
    report,
    run,
    wait_until,
)
from qgis.PyQt.QtCore import QThreadPool
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QComboBox

_EXPIRY = 30  # ms; QGIS's is 30 s
_CODES = ("EPSG:3794", "EPSG:3912", "EPSG:4326", "EPSG:4765", "EPSG:3906", "EPSG:8677")
_ROUNDS = (
    ("d96tm", ""),
    ("d96tm", "a.shp"),
    ("wgs84", "a.shp"),
    ("d96geo", "b.gpkg"),
    ("d96tm", "b.gpkg"),
    ("d48geo", "c.gpkg"),
)


def morning() -> None:
    """Let idle worker threads end at once."""
    manager = core.QgsApplication.taskManager()
    for pool in (QThreadPool.globalInstance(), *manager.findChildren(QThreadPool)):
        pool.setExpiryTimeout(_EXPIRY)
    report.update(conversions=[], lost=[], layers=[])


def pause() -> None:
    """Wait until the workers have ended, and report each CRS that they took with them."""
    iface.mapCanvas().waitWhileRendering()
    QTest.qWait(5 * _EXPIRY)
    crss = {layer.name(): layer.crs() for layer in project.mapLayers().values()}
    crss.update({code: core.QgsCoordinateReferenceSystem(code) for code in _CODES})
    report["lost"] += [name for name, crs in crss.items() if not crs.toWkt()]


def record(layer: Any, east: float, target: str) -> None:
    point = next(layer.getFeatures()).geometry().asPoint()
    report["conversions"].append([east, target, layer.crs().authid(), point.x(), point.y()])


def conversions() -> None:
    """Convert new layers and remove them. Files are replaced while they are loaded."""
    for target, name in _ROUNDS:
        east = 462000 + 100 * len(report["conversions"])
        layer = add_points(f"survey {east}", [(east, 101000)])
        iface.setActiveLayer(layer)
        window = open_dialog()
        tab = window.layer_tab
        tab.target.choose(target)
        tab.output.setFilePath(name and str(FOLDER / name))
        if name and (FOLDER / name).exists():
            answer(tab.run_button, agree=True)
        else:
            click(tab.run_button)
        wait_until(lambda tab=tab: tab.runner is None)  # type: ignore[misc]
        window.close()
        project.removeMapLayer(layer)
        pause()
        (result,) = [each for each in project.mapLayers().values() if str(east) in each.name()]
        record(result, east, target)
    report["layers"].append(project.count())


def second_table() -> None:
    """Convert into a GeoPackage that is on the map."""
    iface.setActiveLayer(add_points("beside", [(465000, 101000)]))
    tab = open_dialog().layer_tab
    tab.target.choose("d96tm")
    tab.output.setFilePath(str(FOLDER / "b.gpkg"))
    tab.destination.table.setText("beside")
    run(tab)
    record(project.mapLayersByName("beside – D96/TM")[0], 465000, "d96tm")


def folder() -> None:
    """Convert a folder, so that a worker is the first to meet its files' CRSs."""
    (FOLDER / "old").mkdir()
    (FOLDER / "old" / "swiss.geojson").write_text(_geojson(2056, 2600000, 1200000))
    (FOLDER / "old" / "zone5.geojson").write_text(_geojson(31275, 5462000, 5101000))
    tab = open_dialog().layer_tab
    tab.input.kind_buttons["folder"].click()
    tab.input.folder.setFilePath(str(FOLDER / "old"))
    tab.target.choose("d96tm")
    run(tab)
    paths = ("old/swiss", "old/zone5", "old_d96tm/zone5")
    layers = [iface.addVectorLayer(f"{FOLDER / path}.geojson", path, "ogr") for path in paths]
    pause()
    record(layers[-1], 462000, "d96tm")
    project.removeMapLayers([layer.id() for layer in layers])


def _geojson(code: int, east: int, north: int) -> str:
    crs = f'{{"type": "name", "properties": {{"name": "urn:ogc:def:crs:EPSG::{code}"}}}}'
    point = f'{{"type": "Point", "coordinates": [{east}, {north}]}}'
    feature = f'{{"type": "Feature", "properties": {{}}, "geometry": {point}}}'
    return f'{{"type": "FeatureCollection", "crs": {crs}, "features": [{feature}]}}'


def toolbox(meanwhile: Callable[[], None] = pause) -> None:
    layer, count = add_points("toolbox", [(470000, 101000)]), project.count()
    window = processing.createAlgorithmDialog("gktm:reproject", {"INPUT": layer, "TARGET": "d96tm"})
    window.show()
    gc.collect()
    meanwhile()
    QTest.qWait(_EXPIRY)
    assert "D96/TM  [d96tm]" in [box.currentText() for box in window.findChildren(QComboBox)]
    click(window.runButton())
    wait_until(lambda: project.count() > count)
    window.close()
    pause()
    (result,) = project.mapLayersByName("toolbox – D96/TM")
    record(result, 470000, "d96tm")
    project.removeMapLayers([layer.id(), result.id()])


def reload_plugin() -> None:
    """Reload with our functions in a virtual field, during a redraw and a conversion."""
    layer = iface.addVectorLayer(example("parcels_d48gk.geojson"), "parcels", "ogr")
    field = core.QgsField(layer.fields().at(0))
    field.setName("scale")
    layer.addExpressionField("gktm_scale(centroid($geometry), 'd48gk')", field)
    next(layer.getFeatures())
    tab = open_dialog().layer_tab
    tab.target.choose("d96tm")
    known = set(project.mapLayers()) - {layer.id()}
    iface.mapCanvas().refresh()
    click(tab.run_button)
    qgis.utils.unloadPlugin("gktm")
    iface.showAttributeTable(layer).close()
    pause()
    assert qgis.utils.loadPlugin("gktm")
    assert qgis.utils.startPlugin("gktm")
    project.removeMapLayers(list(set(project.mapLayers()) - known))


def toolbox_left_open() -> None:
    toolbox(meanwhile=lambda: qgis.utils.reloadPlugin("gktm"))


def evening() -> None:
    """Check that QGIS's own tools still work."""
    parameters = {"INPUT": example("parcels_d48gk.geojson"), "TARGET_CRS": "EPSG:3794"}
    processing.run("native:reprojectlayer", {**parameters, "OUTPUT": str(FOLDER / "native.shp")})


forenoon = (morning, conversions, folder, toolbox, reload_plugin)
perform(*forenoon, conversions, second_table, toolbox_left_open, evening)
