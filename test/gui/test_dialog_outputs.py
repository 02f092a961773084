"""The dialog asks before it replaces anything, and then reloads what was loaded."""

import dialogs
import pytest
import windows
from dialogs import PROJECT, add, answer, finish
from folders import snapshot
from geometries import HERE
from gktm.engine.host import compat
from helpers import column, load, make_layer, save
from qgis.core import QgsCoordinateReferenceSystem, QgsProject, QgsVectorLayer
from qgis.PyQt.QtGui import QColor

window, dialog, on_windows = dialogs.window, dialogs.dialog, windows.on_windows
# The stricter rules; the working day in test_desktop.py has those of Linux.
pytestmark = pytest.mark.usefixtures("on_windows")


@pytest.fixture
def tab(dialog):
    add(dialog.layer_tab, [HERE])
    dialog.layer_tab.presets[0].click()
    return dialog.layer_tab


def test_another_input_does_not_inherit_the_output(tab, tmp_path):
    tab.output.setFilePath(str(tmp_path / "out.gpkg"))
    tab.destination.table.setText("roads")
    tab.target.choose("wgs84")
    assert tab.output.filePath()
    add(tab, [HERE])
    assert (tab.output.filePath(), tab.destination.table.text()) == ("", "")


@pytest.mark.parametrize("name", ["out.gpkg", "out.shp", "out.geojson", "out.sqlite", "out"])
def test_a_loaded_result_is_replaced_and_reloaded(tab, qtbot, tmp_path, name):
    tab.output.setFilePath(str(tmp_path / name))
    tab.run_button.click()
    result = finish(qtbot, tab)["layer – D96/TM"]
    result.renderer().symbol().setColor(QColor("#123456"))
    before = snapshot(tmp_path)
    question = answer(tab.run_button, "Cancel")
    assert all(part in question for part in (str(tmp_path / name), "“layer – D96/TM”"))
    assert (tab.runner, snapshot(tmp_path)) == (None, before)

    tab.layers.currentLayer().dataProvider().addFeatures(list(make_layer([HERE]).getFeatures()))
    answer(tab.run_button, "Replace")
    assert finish(qtbot, tab)["layer – D96/TM"] is result
    assert (PROJECT().count(), column(result, "n")) == (2, [1, 1])
    assert result.renderer().symbol().color().name() == "#123456"

    # Another input's result gets that input's name, look and fields.
    other = add(tab, ["LINESTRING(462000 101000, 462100 101000)"], "EPSG:3912", None, "field=m:int")
    other.setName("roads")
    other.renderer().symbol().setColor(QColor("#654321"))
    tab.presets[2].click()
    tab.output.setFilePath(str(tmp_path / name))
    answer(tab.run_button, "Replace")
    assert finish(qtbot, tab)["roads – WGS 84 (GPS)"] is result
    assert (PROJECT().count(), column(result, "m"), result.crs().authid()) == (3, [1], "EPSG:4326")
    assert result.renderer().symbol().color().name() == "#654321"
    assert 14 < result.extent().center().x() < 15


def test_a_named_table_replaces_only_itself(tab, qtbot, tmp_path):
    path = tmp_path / "all.gpkg"
    for table in ("wells", "roads"):
        save(make_layer([HERE] * 3), path, table)
    wells, roads = (
        PROJECT().addMapLayer(QgsVectorLayer(f"{path}|layername={name}", name))
        for name in ("wells", "roads")
    )
    assert not tab.destination.table.isVisible()
    tab.output.setFilePath(str(path))
    assert tab.destination.table.isVisible()
    tab.destination.table.setText("Ana's č")
    tab.run_button.click()
    assert finish(qtbot, tab)["layer – D96/TM"].source().endswith("|layername=Ana's č")

    tab.destination.table.setText("wells")
    question = answer(tab.run_button, "Replace")
    assert "table “wells”" in question
    assert "“roads”" in question.partition("stays")[2]
    assert (finish(qtbot, tab)["wells"], PROJECT().count()) == (wells, 4)
    assert (column(wells, "n"), wells.crs().authid()) == ([1], "EPSG:3794")
    assert (column(roads, "n"), roads.crs().authid()) == ([1, 2, 3], "EPSG:3912")


def test_a_layer_whose_table_goes_shows_the_new_one(tab, qtbot, tmp_path):
    path = save(make_layer([HERE] * 3), tmp_path / "out.gpkg", "wells")
    wells = PROJECT().addMapLayer(QgsVectorLayer(f"{path}|layername=wells", "wells"))
    tab.output.setFilePath(str(path))
    assert "lost: “wells”" in answer(tab.run_button, "Replace")
    finish(qtbot, tab)
    assert (PROJECT().count(), column(wells, "n")) == (2, [1])


def test_after_a_failure_the_loaded_layer_is_as_it_was(tab, qtbot, tmp_path):
    path = save(make_layer([HERE] * 3), tmp_path / "out.shp")
    old = PROJECT().addMapLayer(load(path))
    old.setCrs(QgsCoordinateReferenceSystem("EPSG:3787"))
    old.setSubsetString("n > 1")
    old.setFieldAlias(0, "Number")
    add(tab, [HERE, HERE, "POINT(640000 120000)"])
    tab.options.fields["OUTSIDE_ZONE"].choose("fail")
    tab.output.setFilePath(str(path))
    answer(tab.run_button, "Replace")
    finish(qtbot, tab)
    assert "Stopped" in tab.status.text()
    assert (column(old, "n"), old.crs().authid()) == ([2, 3], "EPSG:3787")
    assert old.attributeAlias(0) == "Number"


def test_a_project_saved_during_the_run_keeps_the_layer(tab, qtbot, tmp_path):
    old = PROJECT().addMapLayer(load(save(make_layer([HERE] * 3), tmp_path / "out.shp")))
    old.renderer().symbol().setColor(QColor("#123456"))
    tab.output.setFilePath(old.source())
    tab.status.textChanged.connect(
        lambda: old.isValid() or PROJECT().write(str(tmp_path / "a.qgs"))
    )
    answer(tab.run_button, "Replace")
    finish(qtbot, tab)
    saved = QgsProject()
    assert saved.read(str(tmp_path / "a.qgs"))
    layer = saved.mapLayer(old.id())
    assert (column(layer, "n"), layer.renderer().symbol().color().name()) == ([1], "#123456")


def test_neither_the_input_nor_a_layer_being_edited_is_replaced(tab, tmp_path):
    layer = PROJECT().addMapLayer(load(save(make_layer([HERE]), tmp_path / "a.shp")))
    before = snapshot(tmp_path)
    layer.startEditing()
    tab.output.setFilePath(layer.source())
    tab.run_button.click()
    assert ("being edited" in tab.status.text(), tab.runner) == (True, None)
    layer.rollBack()
    tab.layers.setLayer(layer)
    tab.output.setFilePath(layer.source())
    tab.run_button.click()
    assert ("is the input" in tab.status.text(), tab.runner) == (True, None)
    assert snapshot(tmp_path) == before


def test_the_users_changes_survive_another_target(tab, qtbot, tmp_path):
    tab.output.setFilePath(str(tmp_path / "out.gpkg"))
    tab.run_button.click()
    result = finish(qtbot, tab)["layer – D96/TM"]
    result.addExpressionField("n * 2", compat.field("twice", int))
    result.geometryOptions().setGeometryPrecision(0.01)
    tab.target.choose("wgs84")
    answer(tab.run_button, "Replace")
    assert finish(qtbot, tab)["layer – WGS 84 (GPS)"] is result
    assert (column(result, "twice"), result.geometryOptions().geometryPrecision()) == ([2], 0)
    result.setName("mine")
    tab.target.choose("d96tm")
    answer(tab.run_button, "Replace")
    assert finish(qtbot, tab)["mine"].crs().authid() == "EPSG:3794"
