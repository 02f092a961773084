"""The window “Check against a layer”, which tells the grid that a layer's numbers are in."""

from __future__ import annotations

from typing import Any

from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QVBoxLayout, QWidget

from ..core.reporting.messages import tr
from ..core.systems import SYSTEMS
from ..engine.host import compat
from .task import Task
from .widgets import Message, Note, row


class CheckWindow(QDialog):
    """Runs gktm:identifygrid. `system` is the answer, which counts if the window is accepted."""

    def __init__(self, parent: QWidget, checked: Any) -> None:
        """`checked` is a layer, or a file's path."""
        super().__init__(parent)
        self.setWindowTitle(tr("Check against a layer"))
        self._checked, self.system = checked, ""
        self.task: Task | None = None
        about, self.answer = Note(), Message(lines=8)
        about.say(
            tr(
                "Choose a layer whose CRS you trust, and that shows some of the same things. Your "
                "data is read as D48/GK and as D96/TM, to see which lies nearer to it."
            )
        )
        self.reference: Any = QgsMapLayerComboBox()
        self.reference.setFilters(compat.LAYERS_WITH_GEOMETRY)
        self.reference.setExceptedLayerList([] if isinstance(checked, str) else [checked])
        self.check, self.use = QPushButton(tr("Check")), QPushButton()
        buttons = QDialogButtonBox()
        buttons.addButton(self.use, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton(tr("Close"), QDialogButtonBox.ButtonRole.RejectRole)
        layout = QVBoxLayout(self)
        for widget in (about, row(self.reference, self.check, wide=[self.reference]), self.answer):
            layout.addWidget(widget)
        layout.addStretch()
        layout.addWidget(buttons)
        self.check.setDefault(True)
        self.resize(560, 260)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self._stop)
        self.reference.layerChanged.connect(self._clear)
        self.check.clicked.connect(self._start)
        self._clear()

    def _clear(self, *_: object) -> None:
        self._stop()
        self.system, has_reference = "", self.reference.currentLayer() is not None
        self.use.hide()
        self.check.setEnabled(has_reference)
        self.answer.say("" if has_reference else tr("First add such a layer to the project."))

    def _start(self) -> None:
        self._clear()
        parameters = {"INPUT": self._checked, "REFERENCE": self.reference.currentLayer()}
        self.task = Task("identifygrid", parameters)
        self.task.done.connect(self._show)
        self.task.start()
        self.check.setEnabled(False)
        self.answer.say(tr("Comparing…"))

    def _stop(self, *_: object) -> None:
        if self.task:
            self.task.abandon()
        self.task = None

    def _show(self, results: dict[str, Any]) -> None:
        task, self.task = self.task, None
        self.check.setEnabled(True)
        if task and not results:
            self.answer.say(task.log.failure())
            return
        distances = [
            tr("Distance as {system}: {metres} m.", system=SYSTEMS[key].label, metres=f"{gap:.2f}")
            for key, gap in (("d48gk", results["D48_DISTANCE"]), ("d96tm", results["D96_DISTANCE"]))
            if not compat.is_null(gap)
        ]
        self.answer.say(results["REASON"], *distances)
        if system := SYSTEMS.get(results["SYSTEM"]):
            self.system = system.key
            self.use.setText(tr("Set From to {system}", system=system.label))
            self.use.show()
