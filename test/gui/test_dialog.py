"""The dialog, by real clicks. pytest-qgis's interface has no message bar, so it gets a real one."""

import oracles
import pytest
from gktm.gui.dialog import Dialog
from gktm.gui.point_tab import ROWS
from helpers import BEYOND_ZONE, HERE, column, make_layer
from qgis.core import (
    Qgis,
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
)
from qgis.gui import QgsMapCanvas, QgsMapToolPan, QgsMessageBar
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QApplication,
    QDialogButtonBox,
    QFileDialog,
    QLineEdit,
    QMainWindow,
    QPushButton,
)

LEFT = Qt.MouseButton.LeftButton
PROJECT = QgsProject.instance


class Window(QMainWindow):
    """The part of QGIS's main window that the dialog uses. test_desktop.py has the real one."""

    def __init__(self):
        super().__init__()
        self.canvas, self.bar = QgsMapCanvas(), QgsMessageBar(self)
        self.setCentralWidget(self.canvas)
        self.mainWindow, self.activeLayer = lambda: self, lambda: None
        self.mapCanvas, self.messageBar = lambda: self.canvas, lambda: self.bar


@pytest.fixture
def window(plugin, qtbot):
    window = Window()
    qtbot.addWidget(window)
    window.resize(600, 400)
    window.show()
    window.canvas.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:3794"))
    window.canvas.setExtent(QgsRectangle(450000, 90000, 470000, 110000))
    return window


@pytest.fixture
def dialog(window):
    dialog = Dialog(window)
    dialog.show()
    yield dialog
    dialog.shut_down()


@pytest.fixture
def click(qtbot):
    def click(widget):
        assert widget.isEnabled()
        qtbot.mouseClick(widget, LEFT)

    return click


def add(tab, *arguments):
    layer = PROJECT().addMapLayer(make_layer(*arguments))
    tab.layers.setLayer(layer)
    return layer


def finish(qtbot, tab):
    qtbot.waitUntil(lambda: tab.runner is None, timeout=60000)
    return {layer.name(): layer for layer in PROJECT().mapLayers().values()}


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
    assert "is labelled" in tab.warning.text()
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


@pytest.fixture
def point_tab(dialog):
    dialog.tabs.setCurrentIndex(1)
    return dialog.point_tab


def shown(tab):
    return {
        (system.key, dms): tab.table.item(row, 1).text() for row, (system, dms) in enumerate(ROWS)
    }


def test_a_typed_point_in_every_system(point_tab, qtbot, click):
    qtbot.keyClicks(point_tab.entry, "101000,25 462000,125")
    assert "Choose the system" in point_tab.warning.text()
    point_tab.system.choose("d48gk")
    qtbot.keyClick(point_tab.entry, Qt.Key.Key_Return)
    assert point_tab.isVisible()
    for key, (_, _, grid) in oracles.SYSTEMS.items():
        numbers = [float(word) for word in shown(point_tab)[key, False].split()[1::2]]
        assert (
            oracles.gap(
                key,
                numbers if grid else numbers[::-1],
                oracles.convert("d48gk", key, 462000.125, 101000.25),
            )
            < 1e-3
        )
    click(point_tab.table.cellWidget(0, 2))
    assert QApplication.clipboard().text() == "y 462000.125  x 101000.250"


def test_a_pasted_point_with_slovene_letters(point_tab):
    point_tab.system.choose("d96geo")
    QApplication.clipboard().setText("46°03'00,0\" S 14°30'00\" V")
    point_tab.entry.paste()
    assert shown(point_tab)["d96tm", False] == "e 461307.139  n 101254.902"
    assert shown(point_tab)["wgs84", True] == "46°03'00.00000\" N  14°30'00.00000\" E"
    assert all(text in point_tab.facts.text() for text in ("0.999918", "-0.359977°", "Inside"))
    assert "sever" in point_tab.warning.text()
    point_tab.entry.setText("46.05 S 14.5")
    assert "ambiguous" in point_tab.warning.text()
    assert set(shown(point_tab).values()) == {""}


@pytest.mark.parametrize("crs", ["EPSG:3794", "EPSG:3857"])
def test_picking_and_flashing(point_tab, window, click, crs):
    canvas, label = window.canvas, QgsCoordinateReferenceSystem(crs)
    pan = QgsMapToolPan(canvas)
    canvas.setMapTool(pan)
    canvas.setDestinationCrs(label)
    place = QgsCoordinateTransform(
        QgsCoordinateReferenceSystem("EPSG:4326"), label, PROJECT()
    ).transform(14.5, 46.05)
    canvas.setExtent(QgsRectangle(place.x() - 50, place.y() - 50, place.x() + 50, place.y() + 50))
    click(point_tab.pick)
    click(canvas.viewport())
    numbers = [float(word) for word in shown(point_tab)["d96tm", False].split()[1::2]]
    assert numbers == pytest.approx([461307.139, 101254.902], abs=0.6)
    click(point_tab.pick)
    assert canvas.mapTool() is pan

    canvas.setCenter(QgsPointXY(place.x() + 9000, place.y()))
    items = len(canvas.scene().items())
    click(point_tab.flash)
    assert canvas.center().distance(place) < 1
    assert len(canvas.scene().items()) == items + 1
