"""The dialog, by real clicks."""

import dialogs
import numpy as np
import oracles
import pytest
from dialogs import PROJECT, add, finish
from geometries import BEYOND_ZONE, HERE, points
from gktm.gui.check_window import CheckWindow
from gktm.gui.dialog import Dialog
from helpers import column, make_layer
from qgis.core import Qgis, QgsApplication, QgsCoordinateReferenceSystem
from qgis.PyQt.QtCore import QPoint, Qt, QTimer
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QApplication, QDialogButtonBox, QFileDialog, QLineEdit, QPushButton

window, dialog, click = dialogs.window, dialogs.dialog, dialogs.click


def test_recognition_presets_and_preview(dialog, click):
    tab = dialog.layer_tab
    add(tab, [None, HERE], "EPSG:3787")
    assert "EPSG:3787" in tab.recognised.text()
    assert (tab.source.key, tab.run_button.isEnabled()) == ("d48gk", False)
    click(tab.presets[0])
    assert tab.before.text() == "y 462000.000  x 101000.000"
    assert tab.after.text() == "e {:.3f}  n {:.3f}".format(
        *oracles.convert("d48gk", "d96tm", 462000, 101000)
    )
    assert ("3.0" in tab.model.text(), tab.warning.isVisible()) == (True, False)
    click(tab.swap)
    assert (tab.source.key, tab.target.key) == ("d96tm", "d48gk")
    assert "layer's CRS is" in tab.warning.text()
    click(tab.presets[3])
    assert (tab.source.key, tab.target.key) == ("d48gk", "d48geo")
    assert "not GPS" in tab.warning.text()
    add(tab, ["POINT(14.5 46)"], "EPSG:4326")
    click(tab.presets[1])
    assert (tab.source.key, tab.target.key) == ("wgs84", "d96tm")


def test_doubt_blocks_the_run(dialog, click):
    tab = dialog.layer_tab
    add(tab, [HERE])
    click(tab.presets[0])
    add(tab, [HERE], "")
    assert (tab.source.key, tab.run_button.isEnabled()) == ("", False)
    assert "no CRS" in tab.recognised.text()
    add(tab, ["POINT(101000 462000)"])
    assert ("swapped" in tab.warning.text(), tab.run_button.isEnabled()) == (True, False)


def test_a_run_with_every_option(dialog, window, click, qtbot, tmp_path):
    tab = dialog.layer_tab
    layer = add(tab, [HERE, BEYOND_ZONE, HERE])
    layer.renderer().symbol().setColor(QColor("#123456"))
    layer.selectByIds([1, 2])
    click(tab.presets[0])
    for box in (tab.selected_only, tab.add_zone):
        qtbot.keyClick(box, Qt.Key.Key_Space)
    qtbot.keyClicks(tab.output.lineEdit(), str(tmp_path / "out.gpkg"))
    click(tab.run_button)
    layers = finish(qtbot, tab)
    assert set(layers) == {"layer", "layer – D96/TM", "Zone", "Zone warnings"}
    output = layers["layer – D96/TM"]
    assert (output.source(), output.crs().authid()) == (str(tmp_path / "out.gpkg"), "EPSG:3794")
    assert (column(output, "n"), output.renderer().symbol().color().name()) == ([1, 2], "#123456")
    assert "3.0" in output.metadata().abstract()
    message = window.bar.currentItem()
    assert "Written: 2. Warnings: 1" in message.text()
    click(message.findChild(QPushButton))
    centre = window.canvas.extent().center()
    assert tuple(centre) == pytest.approx(oracles.convert("d48gk", "d96tm", 640000, 120000), abs=1)

    again = Dialog(window)
    assert (again.layer_tab.target.key, again.layer_tab.add_zone.isChecked()) == ("d96tm", True)
    again.shut_down()


def test_the_run_is_in_the_history(dialog, click, qtbot):
    layer = add(dialog.layer_tab, [HERE])
    click(dialog.layer_tab.presets[2])
    click(dialog.layer_tab.run_button)
    finish(qtbot, dialog.layer_tab)
    if Qgis.versionInt() >= 32400:
        from qgis.gui import QgsGui

        command = QgsGui.historyProviderRegistry().queryEntries()[-1].entry["python_command"]
    else:
        from processing.core.ProcessingLog import ProcessingLog

        command = ProcessingLog.getLogEntries()[-1].text
    assert all(part in command for part in ("gktm:reproject", "'TARGET':'wgs84'"))
    assert layer.isValid()


def test_the_layer_and_the_dialog_may_go_meanwhile(dialog, click, qtbot):
    tab = dialog.layer_tab
    add(tab, [HERE] * 30000)
    click(tab.presets[0])
    click(tab.run_button)
    PROJECT().removeAllMapLayers()
    dialog.close()
    assert finish(qtbot, tab)["layer – D96/TM"].featureCount() == 30000


@pytest.mark.parametrize("how", ["cancel", "unload"])
def test_stopping_leaves_nothing(window, click, qtbot, tmp_path, how):
    dialog = Dialog(window)
    dialog.show()
    tab = dialog.layer_tab
    add(tab, [HERE] * 60000)
    click(tab.presets[0])
    tab.output.setFilePath(str(tmp_path / "out.gpkg"))
    click(tab.run_button)
    if how == "cancel":
        click(tab.cancel_button)
        finish(qtbot, tab)
        assert "Cancelled" in tab.status.text()
    dialog.shut_down()
    qtbot.waitUntil(lambda: not QgsApplication.taskManager().countActiveTasks())
    assert (list(tmp_path.iterdir()), PROJECT().count()) == ([], 1)


def test_an_error_is_shown_as_text(dialog, window, click, qtbot, tmp_path):
    tab = dialog.layer_tab
    add(tab, [HERE])
    click(tab.presets[0])
    (tmp_path / "<b>.gpkg").mkdir()
    tab.output.setFilePath(str(tmp_path / "<b>.gpkg"))
    click(tab.run_button)
    assert list(finish(qtbot, tab)) == ["layer"]
    assert "&lt;b&gt;.gpkg”: it is a folder" in window.bar.currentItem().text()


def test_the_install_button(dialog, click, v4_file):
    def choose():
        chooser = QApplication.activeModalWidget()
        assert isinstance(chooser, QFileDialog)
        chooser.findChild(QLineEdit, "fileNameEdit").setText(str(v4_file))
        click(chooser.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Open))

    tab = dialog.layer_tab
    add(tab, ["POINT(400000 150000)"])
    click(tab.presets[0])
    QTimer.singleShot(200, choose)
    click(tab.install)
    assert ("4.0" in tab.model.text(), tab.after.text()) == (True, "e 399628.860  n 150488.592")


@pytest.mark.parametrize("removed", range(3))
@pytest.mark.parametrize("closed", [False, True])
def test_a_removed_layer_gives_way_to_the_next(dialog, click, qtbot, removed, closed):
    tab = dialog.layer_tab
    layers = [add(tab, [f"POINT(46{n}000 101000)"]) for n in range(3)]
    tab.layers.setLayer(layers[removed])
    click(tab.presets[0])
    click(tab.run_button)
    finish(qtbot, tab)
    dialog.setVisible(not closed)
    PROJECT().removeMapLayer(layers.pop(removed))
    dialog.show()
    east = next(tab.layers.currentLayer().getFeatures()).geometry().asPoint().x()
    assert f"{east:.3f}" in tab.before.text()
    PROJECT().clear()
    assert (tab.run_button.isEnabled(), "no layer" in tab.recognised.text()) == (False, True)


def test_a_quick_choice_never_overrides_or_guesses_from(dialog, click):
    tab = dialog.layer_tab
    add(tab, [HERE], "EPSG:3794")
    tab.source.choose("d48gk")
    # Neither another layer nor a second look at the dialog is a reason to forget that.
    PROJECT().addMapLayer(make_layer([HERE]))
    dialog.hide()
    dialog.show()
    for preset, target in ((0, "d96tm"), (1, "d96tm"), (2, "wgs84"), (0, "d96tm")):
        click(tab.presets[preset])
        assert (tab.source.key, tab.target.key) == ("d48gk", target)
        assert ("is not for" in tab.warning.text()) == (preset == 1)
    add(tab, [HERE], "EPSG:3794")
    click(tab.presets[2])
    assert (tab.source.key, "is not for" in tab.warning.text()) == ("d96tm", True)
    layer = add(tab, [HERE], "")
    click(tab.presets[0])
    assert (tab.source.key, "First choose" in tab.warning.text()) == ("", True)
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:3912"))
    assert tab.source.key == "d48gk"


def test_swapped_axes_can_be_mended_here(dialog, click, qtbot):
    tab = dialog.layer_tab
    add(tab, ["POINT(101000 462000)"])
    click(tab.presets[0])
    tab.options.fields["SWAP_AXES"].setChecked(True)
    click(tab.run_button)
    point = next(finish(qtbot, tab)["layer – D96/TM"].getFeatures()).geometry().asPoint()
    assert tuple(point) == pytest.approx(
        oracles.convert("d48gk", "d96tm", 462000, 101000), abs=1e-5
    )
    add(tab, [HERE])
    assert not tab.options.fields["SWAP_AXES"].isChecked()


def test_a_long_message_moves_nothing(dialog, qtbot):
    tab = dialog.layer_tab
    add(tab, [HERE]).setName("long " * 200)

    def geometry():
        qtbot.wait(20)
        return dialog.size(), tab.target.geometry(), tab.run_button.mapTo(dialog, QPoint())

    size, target, button = geometry()
    for message in (tab.warning, tab.status, tab.recognised):
        message.say("C:/" + "x" * 900, "word " * 900)
    assert geometry()[::2] == (size, button)
    assert tab.target.height() == target.height()
    assert tab.warning.verticalScrollBar().maximum() > 0
    assert tab.warning.horizontalScrollBar().maximum() == 0


@pytest.fixture
def survey():
    """D48/GK numbers of scattered points, and a reference that shows the same in D96/TM."""
    x, y = np.random.default_rng(5).uniform((46e4, 10e4), (463e3, 103e3), (40, 2)).T
    reference = make_layer(points(*oracles.convert("d48gk", "d96tm", x, y)), "EPSG:3794")
    return x, y, PROJECT().addMapLayer(reference)


def check_against(tab, reference, qtbot):
    tab.input.check.click()
    (check,) = [each for each in tab.findChildren(CheckWindow) if each.isVisible()]
    check.reference.setLayer(reference)
    check.check.click()
    qtbot.waitUntil(lambda: check.task is None, timeout=60000)
    return check


def test_a_check_sets_from_only_when_it_is_accepted(dialog, click, qtbot, survey):
    tab, (x, y, reference) = dialog.layer_tab, survey
    add(tab, points(x, y), "EPSG:3794")
    check = check_against(tab, reference, qtbot)
    assert "Distance as D48/GK: 0.00 m" in check.answer.text()
    assert check.reference.count() == 1
    check.reject()
    assert tab.source.key == "d96tm"
    click(check_against(tab, reference, qtbot).use)
    click(tab.presets[0])
    assert (tab.source.key, tab.target.key) == ("d48gk", "d96tm")

    add(tab, points(x + 40000, y))
    assert not check_against(tab, reference, qtbot).use.isVisible()


def test_a_list_can_be_checked_too(dialog, click, qtbot, survey, tmp_path):
    tab, (x, y, reference) = dialog.layer_tab, survey
    (tmp_path / "a.txt").write_text("".join(f"T {b:.3f} {a:.3f}\n" for a, b in zip(x, y)))
    tab.input.kind_buttons["file"].click()
    tab.input.file.setFilePath(str(tmp_path / "a.txt"))
    click(check_against(tab, reference, qtbot).use)
    assert tab.source.key == "d48gk"
