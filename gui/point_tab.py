"""The Point tab: one position in every system."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np
from qgis.core import QgsApplication, QgsCoordinateTransform, QgsGeometry, QgsPointXY
from qgis.gui import QgsFilterLineEdit, QgsMapCanvas, QgsMapToolEmitPoint
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QLocale
from qgis.PyQt.QtGui import QKeySequence
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QFormLayout,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..core.angles import format_dms
from ..core.conversion.flagging import worst_findings
from ..core.datum import DatumMethod
from ..core.errors import GktmError
from ..core.heights.step import HeightStep
from ..core.heights.systems import HEIGHTS
from ..core.methods import TRIANGLES
from ..core.parsing.position import Position, parse_position
from ..core.reporting.messages import tr
from ..core.systems import D48, SYSTEMS, System
from ..core.transformer import Transformer
from ..engine.host import compat, qgis_crs
from ..engine.models import height_grids, triangle_models
from .widgets import ChoiceBox, Message, Note, d48geo_warning, position_text

# Each geographic system has a second row, in degrees, minutes and seconds.
ROWS = [(s, dms) for s in SYSTEMS.values() for dms in ((False, True) if s.geographic else (False,))]
_GPS = SYSTEMS["wgs84"]
_TITLE, _VALUE, _COPY = range(3)  # the table's columns


class _Table(QTableWidget):
    """A table in which the keys for copying do what the current row's button does."""

    def keyPressEvent(self, event: Any) -> None:
        if event.matches(QKeySequence.StandardKey.Copy) and self.currentRow() >= 0:
            self.cellWidget(self.currentRow(), _COPY).click()
        else:
            super().keyPressEvent(event)


class PointTab(QWidget):
    """Shows a typed or picked position in every system, and its height in every height system."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__()
        self._canvas = canvas
        self._places: dict[System, tuple[float, float]] = {}
        self._heights: dict[str, float] = {}
        self._previous_tool: Any = None
        self._tool = QgsMapToolEmitPoint(canvas)
        self.system = ChoiceBox(SYSTEMS, "point_system")
        self.height_system = ChoiceBox(HEIGHTS, "point_height")
        self.height_system.setToolTip(tr("For a height that follows the two coordinates"))
        self.entry = QgsFilterLineEdit()
        self.entry.setPlaceholderText(
            tr("462000,125 101000,250   or   46°03'05,2\" N 14°30'21\" E")
        )
        self.pick = QPushButton(tr("Pick on the map"))
        self.flash = QPushButton(tr("Flash on the map"))
        self.pick.setCheckable(True)
        self.warning, self.facts = Message(warning=True), Note()
        self.table = self._make_table()

        buttons = QHBoxLayout()
        buttons.addWidget(self.pick)
        buttons.addWidget(self.flash)
        form = QFormLayout()
        form.addRow(tr("System"), self.system)
        form.addRow(tr("Height system"), self.height_system)
        form.addRow(tr("Position"), self.entry)
        form.addRow("", buttons)
        layout = QVBoxLayout(self)
        layout.addLayout(form)
        for widget in (self.warning, self.table, self.facts):
            layout.addWidget(widget)

        self.system.currentIndexChanged.connect(self._refresh)
        self.height_system.currentIndexChanged.connect(self._refresh)
        self.entry.textChanged.connect(self._refresh)
        self.pick.clicked.connect(self._toggle_picking)
        self.flash.clicked.connect(self._flash)
        self._tool.canvasClicked.connect(self._picked)
        self._tool.deactivated.connect(self._tool_deactivated)
        self._refresh()

    def showEvent(self, event: Any) -> None:
        self._refresh()  # another model may have been installed
        super().showEvent(event)

    def hideEvent(self, event: Any) -> None:
        self.stop_picking()
        super().hideEvent(event)

    def stop_picking(self) -> None:
        """Give the map its previous tool back."""
        if self.pick.isChecked() or self._canvas.mapTool() is self._tool:
            self._canvas.unsetMapTool(self._tool)
            if self._previous_tool is not None and not sip.isdeleted(self._previous_tool):
                self._canvas.setMapTool(self._previous_tool)

    def _make_table(self) -> Any:
        table: Any = _Table(len(ROWS) + len(HEIGHTS), 3)
        table.setHorizontalHeaderLabels([tr("System"), tr("Position"), ""])
        table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.verticalHeader().hide()
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.horizontalHeader().setSectionResizeMode(_VALUE, QHeaderView.ResizeMode.Stretch)
        titles = [system.label for system, _ in ROWS] + [each.label for each in HEIGHTS.values()]
        for row, title in enumerate(titles):
            table.setItem(row, _TITLE, QTableWidgetItem(title))
            table.setItem(row, _VALUE, QTableWidgetItem())
            copy = QToolButton()
            copy.setIcon(QgsApplication.getThemeIcon("/mActionEditCopy.svg"))
            copy.setToolTip(tr("Copy the numbers, for a spreadsheet"))
            copy.setAutoRaise(True)
            copy.clicked.connect(partial(self._copy, row))
            table.setCellWidget(row, _COPY, copy)
        # Heights come first, where they are seen without scrolling.
        for place in range(len(HEIGHTS)):
            table.verticalHeader().moveSection(len(ROWS) + place, place)
        return table

    def _refresh(self, *_: object) -> None:
        system, text = self.system.system, self.entry.text().strip()
        self._places, self._heights, facts, notes = {}, {}, [], [d48geo_warning(system)]
        if text and not system:
            notes.append(tr("Choose the system: the numbers cannot tell D48 from D96."))
        elif text and system:
            try:
                facts = self._convert(text, system, notes)
            except GktmError as error:
                notes.append(str(error))
        for row, (each, dms) in enumerate(ROWS):
            place = self._places.get(each)
            self.table.item(row, _VALUE).setText(_written(each, *place, dms) if place else "")
            self.table.cellWidget(row, _COPY).setEnabled(place is not None)
        for row, key in enumerate(HEIGHTS, len(ROWS)):
            height = self._heights.get(key)
            self.table.item(row, _VALUE).setText("" if height is None else f"{height:.3f} m")
            self.table.setRowHidden(row, height is None)
        self.flash.setEnabled(bool(self._places))
        self.warning.say(*dict.fromkeys(notes))
        self.facts.say(*facts)

    def _convert(self, text: str, system: System, notes: list[str]) -> list[str]:
        """Fill `_places` and add to `notes`. Returns the lines for under the table."""
        position = parse_position(text, system)
        east, north, system = position.east, position.north, position.system
        notes += position.notes
        step: DatumMethod | None = None
        try:
            step = triangle_models.default()
        except GktmError as error:
            notes.append(str(error))
        for target in SYSTEMS.values():
            if step or target.datum == system.datum:
                place = Transformer(system, target, step or TRIANGLES).transform(east, north)
                if math.isfinite(place[0]):
                    self._places[target] = place

        own, x, y = Transformer(system, system.grid), np.array([east]), np.array([north])
        findings = worst_findings(own, x, y, own.convert(x, y), np.array([1]))
        notes += [finding.cause for finding in findings]
        if system.grid not in self._places or system.degrees not in self._places:
            return []
        if step and all(place.datum == system.datum for place in self._places):
            notes.append(
                tr(
                    "{place} lies outside the datum model.",
                    place=position_text(system, east, north),
                )
            )
        height_models = self._convert_height(position, step, notes)
        lon, lat = self._places[system.degrees]
        projection = system.projection
        return [
            tr(
                "On “{system}”: scale factor {scale}, meridian convergence {angle}.",
                system=system.plane.label,
                scale=f"{projection.scale_factor(lon, lat):.8f}",
                angle=f"{projection.convergence(lon, lat):.6f}°",
            ),
            tr("Outside the zone or area.") if findings else tr("Inside the 3°15′ zone."),
            tr("Datum model: {name}.", name=step.name) if step else "",
            tr("Height model: {name}.", name=height_models) if height_models else "",
        ]

    def _convert_height(
        self, position: Position, step: DatumMethod | None, notes: list[str]
    ) -> str:
        """Fill `_heights` and add to `notes`. Returns the names of the models that were used."""
        source, system = self.height_system.key, position.system
        if position.height is None or (step is None and system.datum == D48):
            return ""
        if not source:
            notes.append(
                tr("To convert the height {height}, choose its system.", height=position.height)
            )
            return ""
        self._heights[source] = position.height
        x, y, z = (np.array([value]) for value in (position.east, position.north, position.height))
        names: dict[str, None] = {}
        for target in (key for key in HEIGHTS if key != source):
            try:
                heights = HeightStep(source, target, height_grids.find)
            except GktmError as error:
                notes.append(str(error))
                continue
            transformer = Transformer(system, system, step or TRIANGLES, heights)
            result = transformer.convert_3d(x, y, z)
            notes += [f.cause for f in worst_findings(transformer, x, y, result, np.array([1]))]
            if math.isfinite(result.height[0]):
                self._heights[target] = float(result.height[0])
                names |= dict.fromkeys(grid.name for grid in heights.grids)
        return " + ".join(names)

    def _copy(self, row: int, *_: object) -> None:
        """Copy a row as cells for a spreadsheet: no names, tabs, and the user's decimal mark."""
        cells = [
            cell if "°" in cell else cell.removesuffix(" m").split()[-1]
            for cell in self.table.item(row, _VALUE).text().split("  ")
        ]
        clipboard: Any = QApplication.clipboard()
        clipboard.setText("\t".join(cells).replace(".", QLocale().decimalPoint()))

    def _toggle_picking(self, on: bool) -> None:
        if on:
            self._previous_tool = self._canvas.mapTool()
            self._canvas.setMapTool(self._tool)
        else:
            self.stop_picking()

    def _tool_deactivated(self) -> None:
        self.pick.setChecked(False)

    def _picked(self, point: QgsPointXY, *_: object) -> None:
        # In one of our systems the click is taken as it is, with no shift by QGIS.
        system = qgis_crs.recognise(self._canvas.mapSettings().destinationCrs())
        place = point if system else self._by_qgis(point, to_map=False)
        if place is not None:
            self.system.choose((system or _GPS).key)
            self.entry.setText(position_text(system or _GPS, place.x(), place.y()))

    def _flash(self) -> None:
        system = qgis_crs.recognise(self._canvas.mapSettings().destinationCrs())
        place = self._places.get(system or _GPS)
        point = QgsPointXY(*place) if place else None
        if point is not None and not system:
            point = self._by_qgis(point, to_map=True)
        if point is None:
            self.warning.say(tr("The position has no place in the map's CRS."))
            return
        if not self._canvas.extent().contains(point):
            self._canvas.setCenter(point)
            self._canvas.refresh()
        self._canvas.flashGeometries([QgsGeometry.fromPointXY(point)])

    def _by_qgis(self, point: QgsPointXY, to_map: bool) -> QgsPointXY | None:
        """Transform between WGS 84 and the map's CRS. If that fails, warn and return None."""
        ends = [self._canvas.mapSettings().destinationCrs(), qgis_crs.crs_of(_GPS)]
        try:
            if ends[0].isValid():
                source, target = ends[::-1] if to_map else ends
                return QgsCoordinateTransform(source, target, compat.project()).transform(point)
        except compat.TransformException:
            pass
        self.warning.say(tr("The position has no place in the map's CRS."))
        return None


def _written(system: System, east: float, north: float, dms: bool) -> str:
    if dms:
        return f"{format_dms(north, letters='NS')}  {format_dms(east, letters='EW')}"
    return position_text(system, east, north)
