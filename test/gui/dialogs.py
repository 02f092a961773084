"""The dialog in a small window. pytest-qgis's interface has no message bar; this has a real one."""

import gc

import pytest
from gktm.gui.dialog import Dialog
from helpers import make_layer
from qgis.core import QgsCoordinateReferenceSystem, QgsProject, QgsRectangle
from qgis.gui import QgsMapCanvas, QgsMessageBar
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QApplication, QMainWindow, QMessageBox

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
    # Earlier tests' Qt objects must die in this thread, and not when a worker collects garbage.
    gc.collect()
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


def answer(button, verb):
    """Click `button`, and then `verb` in the question that it must ask. Returns the question."""
    asked = []

    def reply():
        box = QApplication.activeModalWidget()
        if isinstance(box, QMessageBox):
            asked.append(box.text())
            next(each for each in box.buttons() if each.text() == verb).click()

    QTimer.singleShot(0, reply)
    button.click()
    QApplication.processEvents()
    assert asked
    return asked[0]
