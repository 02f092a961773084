"""Choose what is to be converted."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsMapLayer
from qgis.gui import QgsFileWidget, QgsMapLayerComboBox
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QPushButton, QRadioButton

from ..core.reporting.messages import tr, translatable
from ..engine.host import compat
from . import subjects
from .widgets import Form, Message, remembered_check_box, row

_INPUT_KINDS = {
    "layer": translatable("A layer"),
    "file": translatable("A file or list"),
    "folder": translatable("A folder"),
    "project": translatable("This project"),
}


class InputBox(QObject):
    """The rows for choosing the `subject`. It holds only a layer's id, so that layer may go."""

    # Another subject, or the same under another CRS.
    changed = pyqtSignal()
    # The same subject, but other features of it.
    reselected = pyqtSignal()

    def __init__(self, form: Form) -> None:
        super().__init__(form)
        self._form, self._watched_id = form, ""
        self.kind_buttons = {key: QRadioButton(tr(title)) for key, title in _INPUT_KINDS.items()}
        self.kind_buttons["layer"].setChecked(True)
        self.layers: Any = QgsMapLayerComboBox()
        self.layers.setFilters(compat.VECTORS_AND_RASTERS)
        self.layers.setSizeAdjustPolicy(
            self.layers.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.file: Any = QgsFileWidget()
        entry: Any = self.file.lineEdit()
        entry.setPlaceholderText(tr("Coordinate list, shapefile, GeoPackage, DXF…"))
        self.folder: Any = QgsFileWidget()
        self.folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.selected_only = remembered_check_box(
            tr("Selected features only"), "selected_only", False
        )
        self.as_points = remembered_check_box(tr("Make a point layer"), "as_points", False)
        self.recognised = Message(lines=3)
        self.check = QPushButton(tr("Check against a layer…"))
        self._rows = {
            "layer": row(self.layers, self.selected_only, wide=[self.layers]),
            "file": row(self.file, self.as_points, wide=[self.file]),
            "folder": self.folder,
        }
        form.add(tr("Input"), row(*self.kind_buttons.values()))
        for title, field in zip((tr("Layer"), tr("File"), tr("Folder")), self._rows.values()):
            form.add(title, field)
        form.add("", row(self.recognised, self.check, wide=[self.recognised]))

        self.subject: subjects.Subject = subjects.Nothing("")
        for button in (*self.kind_buttons.values(), self.as_points):
            button.toggled.connect(self.update)
        for signal in (self.layers.layerChanged, self.file.fileChanged, self.folder.fileChanged):
            signal.connect(self.update)
        self.selected_only.toggled.connect(self._reselect)
        for signal in self._project_signals():
            signal.connect(self.update)

    def offer(self, layer: QgsMapLayer | None) -> None:
        """Choose `layer`, if it is of a kind that we convert."""
        listed = map(self.layers.layer, range(self.layers.count()))
        if layer is not None and any(each is layer for each in listed):
            self.layers.setLayer(layer)
            self.kind_buttons["layer"].setChecked(True)

    def update(self, *_: object) -> None:
        """Make the `subject` anew from the widgets, and say whether it is another."""
        kind = next((key for key, button in self.kind_buttons.items() if button.isChecked()), None)
        if kind is None:
            return
        layer = self.layers.currentLayer() if kind == "layer" else None
        self._watch(layer)
        if kind == "layer":
            subject = subjects.of_layer(layer, self.selected_only.isChecked())
        elif kind == "file":
            subject = subjects.of_file(self.file.filePath(), self.as_points.isChecked())
        elif kind == "folder":
            subject = subjects.of_folder(self.folder.filePath())
        else:
            subject = subjects.of_project()
        for key, field in self._rows.items():
            self._form.show_row(field, key == kind)
        self.selected_only.setVisible(isinstance(subject, (subjects.Vector, subjects.TableLayer)))
        self.as_points.setVisible(subject.may_be_points)
        previous, self.subject = self.subject, subject
        (self.reselected if subject.key == previous.key else self.changed).emit()

    def shut_down(self) -> None:
        """Disconnect from the project and its layers."""
        self.layers.layerChanged.disconnect(self.update)
        for signal in self._project_signals():
            signal.disconnect(self.update)
        self._watch(None)

    def _project_signals(self) -> tuple[Any, ...]:
        # The list of layers says nothing when the next one takes a removed one's place.
        project = compat.project()
        return project.layersRemoved, project.cleared, project.readProject, project.projectSaved

    def _reselect(self, *_: object) -> None:
        if self.selected_only.isChecked() or self.sender() is self.selected_only:
            self.update()

    def _watch(self, layer: Any) -> None:
        """Listen to `layer`, in place of the one before."""
        previous: Any = compat.project().mapLayer(self._watched_id)
        if previous is not layer:
            for signal, slot in self._layer_signals(previous):
                signal.disconnect(slot)
            for signal, slot in self._layer_signals(layer):
                signal.connect(slot)
        self._watched_id = "" if layer is None else layer.id()

    def _layer_signals(self, layer: Any) -> list[tuple[Any, Any]]:
        slots = {"crsChanged": self.update, "dataSourceChanged": self.update}
        slots["selectionChanged"] = self._reselect
        return [
            (getattr(layer, name), slot) for name, slot in slots.items() if hasattr(layer, name)
        ]
