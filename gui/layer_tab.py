"""The Layer tab: choose, preview, run."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsApplication, QgsVectorFileWriter, QgsVectorLayer
from qgis.gui import QgsFileWidget, QgsMapLayerComboBox
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QFontDatabase
from qgis.PyQt.QtWidgets import (
    QFileDialog,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..algorithms import compat, crs, settings
from ..core.errors import GktmError
from ..core.systems import METHODS, SYSTEMS
from ..core.text import later, tr
from .preview import Preview, Sample
from .runner import Request, Runner, run_now
from .widgets import ChoiceBox, Note, not_gps, remembered_box

_PRESETS = (
    ("d48gk", "d96tm", later("D48/GK ↔ D96/TM")),
    ("d96tm", "d96geo", later("D96/TM ↔ D96 geographic")),
    ("d48gk", "wgs84", later("D48/GK ↔ WGS 84 (GPS)")),
    ("d48gk", "d48geo", later("D48/GK ↔ D48 geographic (not GPS)")),
)


class LayerTab(QWidget):
    def __init__(self, iface: Any) -> None:
        super().__init__()
        self._iface = iface
        self._layer: QgsVectorLayer | None = None
        self._sample: Sample | None = None
        self.runner: Runner | None = None
        self._make_widgets()
        self._lay_out()
        self.layers.layerChanged.connect(self._layer_changed)
        self.selected_only.toggled.connect(self._resample)
        for box in (self.source, self.target, self.method):
            box.currentIndexChanged.connect(self._refresh)
        self.swap.clicked.connect(lambda: self._choose(self.target.key, self.source.key))
        self.install.clicked.connect(self._install)
        self.run_button.clicked.connect(self._run)
        self.cancel_button.clicked.connect(self._cancel)
        if isinstance(iface.activeLayer(), QgsVectorLayer):
            self.layers.setLayer(iface.activeLayer())
        self._layer_changed()

    def showEvent(self, event: Any) -> None:
        # The layer or the installed model may have changed while the tab was hidden.
        self._resample()
        super().showEvent(event)

    def shut_down(self) -> None:
        self.layers.layerChanged.disconnect(self._layer_changed)
        self._watch(None)
        if self.runner:
            self.runner.abandon()

    def _make_widgets(self) -> None:
        self.layers = QgsMapLayerComboBox()
        self.layers.setFilters(compat.LAYERS_WITH_GEOMETRY)
        self.recognised, self.before, self.after, self.model = Note(), Note(), Note(), Note()
        for note in (self.before, self.after):
            note.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.warning, self.status = Note(warning=True), Note()
        # From is never remembered: that would guess the next layer's datum.
        self.source, self.target = ChoiceBox(SYSTEMS), ChoiceBox(SYSTEMS, "target")
        self.method = ChoiceBox(METHODS, "method", METHODS[0])
        self.swap = QToolButton()
        self.swap.setText("⇄")
        self.swap.setToolTip(tr("Swap From and To"))
        self.presets = [QPushButton(tr(title)) for *_, title in _PRESETS]
        for button, (one, other, _) in zip(self.presets, _PRESETS):
            button.clicked.connect(partial(self._preset, one, other))
        self.install = QPushButton(
            QgsApplication.getThemeIcon("/mActionFileOpen.svg"), tr("Install 4.0…")
        )
        self.install.setToolTip(f"{tr('Choose the tie-point file from GURS:')} {settings.GURS_URL}")
        self.selected_only = remembered_box(tr("Selected features only"), "selected_only", False)
        self.add_zone = remembered_box(tr("Add the zone layer"), "add_zone", False)
        self.add_warnings = remembered_box(tr("Add the warning layer"), "add_warnings", True)
        self.output: Any = QgsFileWidget()
        self.output.setStorageMode(QgsFileWidget.StorageMode.SaveFile)
        self.output.setFilter(QgsVectorFileWriter.fileFilterString())
        entry: Any = self.output.lineEdit()
        entry.setPlaceholderText(tr("Temporary layer"))
        self.progress = QProgressBar()
        self.progress.setValue(0)
        self.run_button, self.cancel_button = QPushButton(tr("Run")), QPushButton(tr("Cancel"))

    def _lay_out(self) -> None:
        presets = QGridLayout()
        for place, button in enumerate(self.presets):
            presets.addWidget(button, *divmod(place, 2))
        form = QFormLayout()
        form.addRow(tr("Layer"), self.layers)
        form.addRow(self.recognised)
        form.addRow(tr("Quick choice"), presets)
        form.addRow(tr("From"), _row(self.source, self.swap, QLabel(tr("To")), self.target))
        form.addRow(tr("Method"), self.method)
        form.addRow(tr("Datum model"), _row(self.model, self.install))
        form.addRow(tr("First vertex"), self.before)
        form.addRow(tr("becomes"), self.after)
        form.addRow(tr("Output"), self.output)
        for box in (self.selected_only, self.add_zone, self.add_warnings):
            form.addRow("", box)
        layout = QVBoxLayout(self)
        layout.addLayout(form)
        layout.addWidget(self.warning)
        layout.addStretch()
        layout.addWidget(self.status)
        layout.addLayout(_row(self.progress, self.cancel_button, self.run_button))

    def _watch(self, layer: QgsVectorLayer | None) -> None:
        if self._layer is not None and not sip.isdeleted(self._layer):
            self._layer.crsChanged.disconnect(self._layer_changed)
            self._layer.selectionChanged.disconnect(self._selection_changed)
        self._layer = layer
        if layer is not None:
            layer.crsChanged.connect(self._layer_changed)
            layer.selectionChanged.connect(self._selection_changed)

    def _layer_changed(self, *_: object) -> None:
        layer = self.layers.currentLayer()
        self._watch(layer if isinstance(layer, QgsVectorLayer) else None)
        found = None if self._layer is None else crs.recognise(self._layer.crs())
        self._sample = None
        self.source.choose(found.key if found else "")
        self._resample()

    def _selection_changed(self, *_: object) -> None:
        if self.selected_only.isChecked():
            self._resample()

    def _resample(self, *_: object) -> None:
        # Reading features can be slow, so not for a dialog that nobody sees.
        layer = self._layer if self.isVisible() else None
        self._sample = None if layer is None else Sample(layer, self.selected_only.isChecked())
        self.recognised.say(self._sample.explanation() if self._sample else "")
        self._refresh()

    def _preset(self, one: str, other: str, *_: object) -> None:
        """From whichever of the two the layer is in; other notations count as their grid."""
        found = self._sample.system if self._sample else None
        for source, target in ((one, other), (other, one)):
            like = SYSTEMS[source]
            if found and (found.datum, found.geographic) == (like.datum, like.geographic):
                self._choose(found.key, target)
                return
        self._choose(*((other, one) if self.source.key == other else (one, other)))

    def _choose(self, source: str, target: str) -> None:
        self.source.choose(source)
        self.target.choose(target)

    def _refresh(self, *_: object) -> None:
        source, target = self.source.system, self.target.system
        preview = Preview(self._sample, source, target, self.method.key)
        self.before.say(preview.before or "–")
        self.after.say(preview.after or "–")
        self.model.say(preview.model or "–")
        self.warning.say(not_gps(source, target), *preview.warnings)
        self.method.setEnabled(not (source and target and source.datum == target.datum))
        self.run_button.setEnabled(not preview.blocked and self.runner is None)
        self.cancel_button.setEnabled(self.runner is not None)

    def _install(self) -> None:
        path = QFileDialog.getOpenFileName(
            self, tr("Tie points (GURS's text file or tinshift JSON)")
        )[0]
        if path:
            try:
                results, _ = run_now("installmodel", {"TIE_POINTS": path})
                self.status.say(tr("Installed: {name}.", name=results["MODEL"]))
            except GktmError as error:
                self.status.say(str(error))
            self._refresh()

    def _run(self) -> None:
        if self._layer is None:
            return
        request = Request(
            self._layer,
            self.source.key,
            self.target.key,
            self.method.key,
            self.output.filePath(),
            self.selected_only.isChecked(),
            self.add_zone.isChecked(),
            self.add_warnings.isChecked(),
        )
        self.runner = Runner(self._iface, request)
        self.runner.progressed.connect(self.progress.setValue)
        self.runner.finished.connect(self._finished)
        self.status.say()
        self._refresh()

    def _cancel(self) -> None:
        if self.runner:
            self.runner.cancel()

    def _finished(self, summary: str) -> None:
        self.runner = None
        self.progress.setValue(0)
        self.status.say(summary)
        self._refresh()


def _row(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget, int(isinstance(widget, (ChoiceBox, Note, QProgressBar))))
    return row
