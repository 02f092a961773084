"""The Point tab, by real keys and clicks."""

import height_grids
import oracles
import pytest
from gktm.gui.point_tab import ROWS, PointTab
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
)
from qgis.gui import QgsMapCanvas, QgsMapToolPan
from qgis.PyQt.QtCore import QLocale, Qt
from qgis.PyQt.QtWidgets import QApplication

grids = height_grids.grids


@pytest.fixture
def canvas(plugin, qtbot):
    canvas = QgsMapCanvas()
    qtbot.addWidget(canvas)
    canvas.resize(600, 400)
    canvas.show()
    canvas.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:3794"))
    return canvas


@pytest.fixture
def tab(canvas, qtbot):
    tab, locale = PointTab(canvas), QLocale()
    qtbot.addWidget(tab)
    tab.show()
    QLocale.setDefault(QLocale("en_GB"))
    yield tab
    tab.stop_picking()
    QLocale.setDefault(locale)


@pytest.fixture
def click(qtbot):
    def click(widget):
        assert widget.isEnabled()
        qtbot.mouseClick(widget, Qt.MouseButton.LeftButton)

    return click


def shown(tab):
    return {
        (system.key, dms): tab.table.item(row, 1).text() for row, (system, dms) in enumerate(ROWS)
    }


def heights(tab):
    rows = range(len(ROWS), tab.table.rowCount())
    return [tab.table.item(row, 1).text() for row in rows if not tab.table.isRowHidden(row)]


def paste(tab, system, text):
    tab.system.choose(system)
    tab.entry.clear()
    QApplication.clipboard().setText(text)
    tab.entry.paste()


def test_a_typed_point_in_every_system(tab, qtbot):
    qtbot.keyClicks(tab.entry, "101000,25 462000,125")
    assert "Choose the system" in tab.warning.text()
    tab.system.choose("d48gk")
    qtbot.keyClick(tab.entry, Qt.Key.Key_Return)
    assert tab.isVisible()
    for key, (_, _, grid) in oracles.SYSTEMS.items():
        numbers = [float(word) for word in shown(tab)[key, False].split()[1::2]]
        expected = oracles.convert("d48gk", key, 462000.125, 101000.25)
        assert oracles.gap(key, numbers if grid else numbers[::-1], expected) < 1e-3
    assert (tab.warning.text(), heights(tab)) == ("", [])


def test_a_pasted_point_with_slovene_letters(tab):
    paste(tab, "d96geo", "46°03'00,0\" S 14°30'00\" V")
    assert shown(tab)["d96tm", False] == "e 461307.139  n 101254.902"
    assert shown(tab)["wgs84", True] == "46°03'00.00000\" N  14°30'00.00000\" E"
    assert all(text in tab.facts.text() for text in ("0.999918", "-0.359977°", "Inside"))
    assert "sever" in tab.warning.text()
    tab.entry.setText("46.05 S 14.5")
    assert "ambiguous" in tab.warning.text()
    assert set(shown(tab).values()) == {""}


def test_a_line_of_the_other_grid_is_not_read_in_silence(tab):
    paste(tab, "d48gk", "T1 462000.125 101000.250")
    paste(tab, "d48gk", shown(tab)["d96tm", False])
    assert all(text in tab.warning.text() for text in ("e, n", "“D96/TM”", "610 m"))
    tab.system.choose("d96tm")
    assert (tab.warning.text(), shown(tab)["d48gk", False]) == ("", "y 462000.125  x 101000.250")


def test_copies_are_cells_for_a_spreadsheet(tab, click, qtbot):
    def copied(key, dms=False):
        row = [(system.key, each) for system, each in ROWS].index((key, dms))
        click(tab.table.cellWidget(row, 2))
        return QApplication.clipboard().text()

    paste(tab, "wgs84", "46.05 14.5")
    assert copied("d96tm") == "461307.139\t101254.902"
    assert copied("wgs84") == "46.050000000\t14.500000000"
    assert copied("wgs84", dms=True) == "46°03'00.00000\" N\t14°30'00.00000\" E"
    QLocale.setDefault(QLocale("sl_SI"))
    tab.table.setCurrentCell([system.key for system, _ in ROWS].index("d96tm"), 1)
    qtbot.keyClick(tab.table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "461307,139\t101254,902"
    paste(tab, "d96tm", QApplication.clipboard().text())
    assert shown(tab)["d96tm", False] == "e 461307.139  n 101254.902"


def test_a_height_in_every_system(tab, grids, click):
    paste(tab, "d48gk", "T1 462000.125 101000.25 301.5")
    assert ("choose its system" in tab.warning.text(), heights(tab)) == (True, [])
    tab.height_system.choose("svs2000")
    above, new = (
        grids.expected("svs2000", key, "d48gk", 462000.125, 101000.25, 301.5)
        for key in ("ellipsoidal", "svs2010")
    )
    assert heights(tab) == [f"{above:.3f} m", "301.500 m", f"{new:.3f} m"]
    assert (tab.warning.text(), "SLO-VTP2024" in tab.facts.text()) == ("", True)
    click(tab.table.cellWidget(len(ROWS) + 2, 2))
    assert QApplication.clipboard().text() == f"{new:.3f}"
    paste(tab, "wgs84", "45.81 15.98 120")
    assert "outside Slovenia" in tab.warning.text()
    paste(tab, "wgs84", "48.21 16.37 170")
    assert ("outside the height grids" in tab.warning.text(), heights(tab)) == (True, ["170.000 m"])


def test_a_missing_height_model_says_how_to_get_it(tab):
    tab.height_system.choose("svs2000")
    paste(tab, "d48gk", "462000.125 101000.25 301.5")
    assert "not installed" in tab.warning.text()
    assert heights(tab) == ["301.500 m"]
    assert shown(tab)["d96tm", False]


@pytest.mark.parametrize("crs", ["EPSG:3794", "EPSG:3857"])
def test_picking_and_flashing(tab, canvas, click, crs):
    map_crs, pan = QgsCoordinateReferenceSystem(crs), QgsMapToolPan(canvas)
    canvas.setMapTool(pan)
    canvas.setDestinationCrs(map_crs)
    place = QgsCoordinateTransform(
        QgsCoordinateReferenceSystem("EPSG:4326"), map_crs, QgsProject.instance()
    ).transform(14.5, 46.05)
    canvas.setExtent(QgsRectangle(place.x() - 50, place.y() - 50, place.x() + 50, place.y() + 50))
    click(tab.pick)
    click(canvas.viewport())
    numbers = [float(word) for word in shown(tab)["d96tm", False].split()[1::2]]
    assert numbers == pytest.approx([461307.139, 101254.902], abs=0.6)
    click(tab.pick)
    assert canvas.mapTool() is pan

    canvas.setCenter(QgsPointXY(place.x() + 9000, place.y()))
    items = len(canvas.scene().items())
    click(tab.flash)
    assert canvas.center().distance(place) < 1
    assert len(canvas.scene().items()) == items + 1
