"""Every kind of input goes through the dialog."""

import checkout
import dialogs
import ezdxf
import height_grids
import numpy as np
import oracles
import pytest
import windows
from dialogs import PROJECT, add, answer, finish
from folders import snapshot
from geometries import HERE
from gktm.gui.dialog import Dialog
from helpers import load, make_layer, save, vertices
from osgeo import gdal
from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QPushButton

window, dialog, grids = dialogs.window, dialogs.dialog, height_grids.grids
on_windows = windows.on_windows
CASES = checkout.ROOT / "test" / "cases" / "files"
THERE = pytest.approx(oracles.convert("d48gk", "d96tm", 462000, 101000), abs=1e-3)


@pytest.fixture
def tab(dialog):
    return dialog.layer_tab


@pytest.fixture
def browser():
    """Takes the place of the desktop's browser and file manager."""

    class Browser(QObject):
        @pyqtSlot(QUrl)
        def open(self, url):
            self.path = url.toLocalFile()

    QDesktopServices.setUrlHandler("file", browser := Browser(), "open")
    yield browser
    QDesktopServices.unsetUrlHandler("file")


def pick(tab, input_kind, path):
    tab.input.kind_buttons[input_kind].click()
    getattr(tab.input, input_kind).setFilePath(str(path))


def press(tab, title):
    [each for each in tab.offers.findChildren(QPushButton) if each.text() == title][-1].click()


def place(source):
    return tuple(vertices(source).ravel())


def raster(path):
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), 8, 8)
    dataset.SetGeoTransform((461996, 1, 0, 101004, 0, -1))
    dataset.SetProjection("EPSG:3912")
    del dataset
    return QgsRasterLayer(str(path), "plan")


def test_it_opens_on_the_active_layer(window, tmp_path):
    layers = PROJECT().addMapLayers([make_layer([HERE]), raster(tmp_path / "a.tif")])
    for layer in layers:
        window.activeLayer = lambda layer=layer: layer
        dialog = Dialog(window)
        assert dialog.layer_tab.layers.currentLayer() is layer
        dialog.shut_down()


def test_a_raster(tab, qtbot, tmp_path, on_windows):
    PROJECT().addMapLayer(raster(tmp_path / "plan.tif")).renderer().setOpacity(0.4)
    tab.presets[0].click()
    assert tab.before.text() == "y 462000.000  x 101000.000"
    tab.options.fields["MODE"].choose("georeference")
    tab.run_button.click()
    result = finish(qtbot, tab)["plan – D96/TM"]
    assert (tuple(result.extent().center()), result.renderer().opacity()) == (THERE, 0.4)
    PROJECT().removeMapLayer(result)

    tab.output.setFilePath(str(tmp_path / "out"))
    tab.run_button.click()
    result = finish(qtbot, tab)["plan – D96/TM"]
    tab.target.choose("wgs84")
    tab.options.fields["MODE"].choose("warp")
    assert "out.tif" in answer(tab.run_button, "Replace")
    assert finish(qtbot, tab)["plan – WGS 84 (GPS)"] is result
    assert (result.crs().authid(), round(result.extent().center().y())) == ("EPSG:4326", 46)


def test_a_list_as_a_list_and_as_points(tab, qtbot, tmp_path):
    (tmp_path / "survey.txt").write_text("T1 101000.000 462000.000\n")
    pick(tab, "file", tmp_path / "survey.txt")
    assert (tab.source.key, tab.run_button.isEnabled()) == ("", False)
    tab.source.choose("d48gk")
    tab.presets[0].click()
    assert tab.before.text() == "y 462000.000  x 101000.000"
    tab.run_button.click()
    assert finish(qtbot, tab) == {}
    _, north, east = (tmp_path / "survey_d96tm.txt").read_text().split()
    assert (float(east), float(north)) == THERE
    assert "survey_d96tm.txt" in answer(tab.run_button, "Cancel")
    tab.input.as_points.click()
    tab.run_button.click()
    assert place(finish(qtbot, tab)["survey – D96/TM"]) == THERE


def test_a_loaded_list_that_is_replaced_gets_the_new_system(tab, qtbot, tmp_path, on_windows):
    (tmp_path / "in.csv").write_text("a,b\n462000.000,101000.000\n")
    (tmp_path / "out.csv").write_text("a,b\n14.5,46.0\n")
    uri = f"{(tmp_path / 'out.csv').as_uri()}?xField=a&yField=b&crs=EPSG:4326"
    layer = PROJECT().addMapLayer(QgsVectorLayer(uri, "old", "delimitedtext"))
    pick(tab, "file", tmp_path / "in.csv")
    tab.source.choose("d48gk")
    tab.presets[0].click()
    tab.output.setFilePath(str(tmp_path / "out.csv"))
    answer(tab.run_button, "Replace")
    assert finish(qtbot, tab) == {"old": layer}
    assert (place(layer), layer.crs().authid()) == (THERE, "EPSG:3794"), tab.status.text()


def test_a_workbook_and_a_loaded_table(tab, qtbot, tmp_path):
    fields = "field=y:double&field=x:double"
    table = add(tab, [None], "", "None", fields, [(462000.0, 101000.0)])
    for name in ("layer", "book"):
        tab.source.choose("d48gk")
        tab.presets[0].click()
        tab.run_button.click()
        assert place(finish(qtbot, tab)[f"{name} – D96/TM"]) == THERE
        pick(tab, "file", save(table, tmp_path / f"{name.replace('layer', 'book')}.xlsx"))


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.geojson"])
def test_a_file_goes_to_its_own_format(tab, qtbot, tmp_path, name, on_windows):
    pick(tab, "file", save(make_layer([HERE]), tmp_path / name))
    tab.presets[0].click()
    assert (tab.source.key, tab.target.key) == ("auto", "d96tm")
    tab.run_button.click()
    finish(qtbot, tab)
    assert place(tmp_path / name.replace("a.", "a_d96tm.")) == THERE
    press(tab, "Add to the map")
    (layer,) = PROJECT().mapLayers().values()
    tab.target.choose("wgs84")
    tab.output.setFilePath(str(tmp_path / name.replace("a.", "a_d96tm.")))
    answer(tab.run_button, "Replace")
    assert list(finish(qtbot, tab).values()) == [layer]
    assert (layer.crs().authid(), round(place(layer)[1])) == ("EPSG:4326", 46)


@pytest.mark.parametrize(
    ("name", "cause"), [("none.txt", "no such file"), ("a.dwg", "Save it as DXF"), ("a.txt", "")]
)
def test_a_file_that_cannot_be_converted_says_why(tab, tmp_path, name, cause):
    (tmp_path / "a.dwg").write_bytes(b"AC1015\0\0")
    (tmp_path / "a.txt").write_text("Dear Ana,\n")
    pick(tab, "file", tmp_path / name)
    tab.source.choose("d48gk")
    tab.target.choose("d96tm")
    assert not tab.run_button.isEnabled()
    assert cause in tab.recognised.text() if cause else tab.warning.text()


def test_a_folder_and_its_report(tab, qtbot, window, browser, tmp_path):
    (folder := tmp_path / "archive").mkdir()
    save(make_layer([HERE]), folder / "wells.shp")
    save(make_layer([HERE], ""), folder / "bare.shp")
    before = snapshot(folder)
    pick(tab, "folder", folder)
    tab.run_button.click()
    finish(qtbot, tab)
    assert (place(tmp_path / "archive_d96tm" / "wells.shp"), snapshot(folder)) == (THERE, before)
    assert "Converted: 1. Copied: 0. Problems: 1." in window.bar.currentItem().text()
    assert tab.status.text().count("Problems: 1.") == 1
    press(tab, "Open the report")
    with open(browser.path, encoding="utf-8") as report:
        assert "bare.shp" in report.read()

    tab.systems.unlabelled.choose("d48gk")
    tab.output.setFilePath(str(tmp_path / "again"))
    tab.run_button.click()
    finish(qtbot, tab)
    assert place(tmp_path / "again" / "bare.shp") == THERE


def test_this_project(tab, qtbot, browser, tmp_path):
    layer = PROJECT().addMapLayer(load(save(make_layer([HERE]), tmp_path / "wells.gpkg")))
    tab.input.kind_buttons["project"].click()
    assert ("Save the project" in tab.recognised.text(), tab.run_button.isEnabled()) == (
        True,
        False,
    )
    PROJECT().write(str(tmp_path / "town.qgz"))
    tab.run_button.click()
    finish(qtbot, tab)
    copy = QgsProject()
    assert copy.read(str(tmp_path / "town_d96tm.qgz")), tab.status.text()
    assert place(copy.mapLayer(layer.id())) == THERE
    press(tab, "Open the report")
    assert browser.path.endswith(".html")
    assert "data folder" in answer(tab.run_button, "Cancel")


def test_a_project_that_is_stored_in_a_geopackage(tab, qtbot, tmp_path):
    package = save(make_layer([HERE]), tmp_path / "town.gpkg")
    layer = PROJECT().addMapLayer(load(package))
    assert PROJECT().write(f"geopackage:{package}?projectName=plan")
    tab.input.kind_buttons["project"].click()
    tab.run_button.click()
    finish(qtbot, tab)
    copy = QgsProject()
    assert copy.read(str(tmp_path / "town_d96tm.qgz")), tab.status.text()
    assert place(copy.mapLayer(layer.id())) == THERE


def test_a_layer_of_collections_is_no_table(tab):
    PROJECT().addMapLayer(load(CASES / "collection.gpkg"))
    assert (tab.source.key, tab.input.subject.algorithm) == ("d48gk", "reproject")


def test_an_xyz_grid_as_points(tab, qtbot):
    pick(tab, "file", CASES / "terrain.xyz")
    tab.input.as_points.click()
    tab.source.choose("d48gk")
    tab.presets[0].click()
    tab.run_button.click()
    (layer,) = finish(qtbot, tab).values()
    old = np.loadtxt(CASES / "terrain.xyz")[:, :2].T
    assert np.abs(vertices(layer) - oracles.convert("d48gk", "d96tm", *old)).max() < 1e-6


def test_heights(tab, qtbot, grids):
    add(tab, ["POINT Z(462000 101000 300)"])
    tab.presets[0].click()
    tab.systems.target_height.choose("svs2010")
    assert ("height system" in tab.warning.text(), tab.run_button.isEnabled()) == (True, False)
    tab.systems.source_height.choose("svs2000")
    tab.run_button.click()
    geometry = next(finish(qtbot, tab)["layer – D96/TM"].getFeatures()).geometry()
    expected = grids.expected("svs2000", "svs2010", "d48gk", 462000, 101000, 300)
    assert geometry.constGet().z() == pytest.approx(expected, abs=1e-5)
    assert "Height model" in tab.status.text()
    add(tab, [HERE])
    assert tab.systems.target_height.key == "same"


def test_a_drawing_needs_its_system_and_a_geopackage_has_several(tab, qtbot, tmp_path):
    drawing = ezdxf.new()
    drawing.modelspace().add_point((462000, 101000))
    drawing.saveas(tmp_path / "plan.dxf")
    pick(tab, "file", tmp_path / "plan.dxf")
    tab.target.choose("d96tm")
    assert (tab.source.key, tab.run_button.isEnabled()) == ("", False)
    tab.source.choose("d48gk")
    tab.run_button.click()
    finish(qtbot, tab)
    assert place(tmp_path / "plan_d96tm.dxf") == THERE

    save(make_layer([HERE]), tmp_path / "two.gpkg", "old")
    save(make_layer([HERE], "EPSG:3794"), tmp_path / "two.gpkg", "new")
    pick(tab, "file", tmp_path / "two.gpkg")
    tab.run_button.click()
    finish(qtbot, tab)
    press(tab, "Add to the map")
    places = {name: place(layer) for name, layer in finish(qtbot, tab).items()}
    assert places == {"old": THERE, "new": (462000, 101000)}
