"""The Convert tab: choose, preview, run."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtGui import QFontDatabase
from qgis.PyQt.QtWidgets import QFrame, QProgressBar, QPushButton, QScrollArea, QVBoxLayout, QWidget

from ..core.errors import Cancelled, GktmError
from ..core.formats.declaration import Content
from ..core.reporting.messages import tr
from ..core.systems import SYSTEMS
from . import subjects
from .check_window import CheckWindow
from .input_box import InputBox
from .models_box import ModelsBox
from .options_box import OptionsBox
from .output_box import OutputBox
from .preview import Preview
from .runner import ConversionRequest, ConversionTask
from .samples import Sample
from .summary import Offer, show_failure
from .systems_box import SystemsBox
from .task import Task
from .widgets import Form, Message, Note, d48geo_warning, row


class LayerTab(QWidget):
    """The tab's widgets and their flow. `runner` is the conversion or download under way."""

    def __init__(self, iface: Any) -> None:
        super().__init__()
        self._iface, self._sample, self._is_sampled = iface, Sample(), False
        self._is_new, self._is_changing = True, False
        self.runner: Task | None = None
        self._make_widgets()
        self._lay_out()
        self.input.changed.connect(self._start_anew)
        self.input.reselected.connect(self._resample)
        self.input.check.clicked.connect(self._check)
        for signal in (self.systems.changed, self.options.changed, self.models.changed):
            signal.connect(self._refresh)
        self.systems.refused.connect(self.warning.say)
        self.models.said.connect(self.status.say)
        self.models.started.connect(self._follow)
        self.run_button.clicked.connect(self._run)
        self.cancel_button.clicked.connect(self._cancel)
        self.input.offer(iface.activeLayer())

    def showEvent(self, event: Any) -> None:
        # The input or the installed models may have changed while the tab was hidden.
        self.models.refresh()
        self.input.update()
        super().showEvent(event)

    def shut_down(self) -> None:
        """Let go of the project, close the check's window and abandon a running task."""
        self.input.shut_down()
        for window in self.findChildren(CheckWindow):
            window.reject()
        if self.runner:
            self.runner.abandon()

    def _make_widgets(self) -> None:
        self._body = QWidget()
        self._form = form = Form(self._body)
        self.input, self.systems = InputBox(form), SystemsBox(form)
        self.before, self.after, self.model = Note(), Note(), Note()
        for note in (self.before, self.after):
            note.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        form.add(tr("First vertex"), self.before)
        form.add(tr("becomes"), self.after)
        form.add(tr("Model"), self.model)
        self.destination, self.options, self.models = OutputBox(form), OptionsBox(), ModelsBox()
        self.warning, self.status = Message(warning=True, lines=4), Message(lines=4)
        self.offers, self.progress = row(), QProgressBar()
        self.run_button, self.cancel_button = QPushButton(tr("Run")), QPushButton(tr("Cancel"))
        # The controls that scripts reach for.
        self.layers, self.recognised = self.input.layers, self.input.recognised
        self.source, self.target = self.systems.source, self.systems.target
        self.presets, self.swap = self.systems.presets, self.systems.swap
        self.selected_only, self.method = self.input.selected_only, self.options.method
        self.add_zone, self.add_warnings = self.options.add_zone, self.options.add_warnings
        self.output, self.install = self.destination.path, self.models.install

    def _lay_out(self) -> None:
        form = self._form
        form.addWidget(self.options, form.rowCount(), 0, 1, 2)
        form.setRowStretch(form.rowCount(), 1)
        form.setContentsMargins(0, 0, 2, 0)
        # Messages and buttons keep their place; the form gives way, and then scrolls.
        area = QScrollArea()
        area.setWidgetResizable(True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(self._body)
        for widget in (self._body, area.viewport()):
            widget.setAutoFillBackground(False)
        either = (self.offers, self.progress)
        running = row(*either, self.cancel_button, self.run_button, wide=either)
        layout = QVBoxLayout(self)
        for widget in (area, self.models, self.warning, self.status, running):
            layout.addWidget(widget, int(widget is area))

    def _start_anew(self) -> None:
        """Forget the choices and the outcome, because another input was chosen."""
        self._is_new = True
        self.destination.clear()
        self._show_outcome("", [])
        self._resample()

    def _resample(self) -> None:
        self._is_sampled = False
        self._refresh()

    def _refresh(self, *_: object) -> None:
        # Reading an input can be slow, so not for a dialog that nobody sees.
        if self._is_changing or not self.isVisible():
            return
        self._is_changing = True
        try:
            self._read(self.input.subject)
        finally:
            self._is_changing = False
        self._show(self.input.subject)

    def _read(self, subject: subjects.Subject) -> None:
        """Sample the input if that is due, and for a new one preset the systems."""
        if self._is_new:
            self.options.clear()
        if not self._is_sampled:
            self.options.show_for(subject)
        if subject.is_list or not self._is_sampled:
            system = None if self._is_new else self.systems.source_system
            self._sample = subject.sample(system, self.options.values())
        if self._is_new:
            self.systems.start(subject, self._sample)
        self._is_new, self._is_sampled = False, True

    def _show(self, subject: subjects.Subject) -> None:
        """Show the preview and the warnings, and enable what can be used now."""
        source, target = self.systems.source_system, self.target.system
        preview = Preview(self._sample, source, self._values())
        self.before.say(preview.before or "–")
        self.after.say(preview.after or "–")
        # The method is remembered, and its box may be folded away.
        self.model.say(preview.model or self.method.currentText())
        self._form.show_row(self.after, not subject.has_many)
        self._form.show_row(self.before, not subject.has_many, tr(self._sample.title))
        self.recognised.say(subject.explanation(self._sample))
        self.input.check.setVisible(self._layer_to_check(subject) is not None)
        self.destination.show_for(subject, self.target.key)
        self.warning.say(d48geo_warning(source, target), *preview.warnings)
        is_idle = self.runner is None
        self.run_button.setEnabled(is_idle and bool(subject.algorithm) and not preview.blocked)
        self.cancel_button.setEnabled(not is_idle)
        self.models.setEnabled(is_idle)
        self.offers.setVisible(is_idle)
        self.progress.setVisible(not is_idle)

    def _values(self) -> dict[str, Any]:
        return {**self.systems.values(), **self.options.values()}

    def _layer_to_check(self, subject: subjects.Subject) -> Any:
        """A function that gives the layer for “Check against a layer”; None if there is none."""
        if isinstance(subject, subjects.Vector):
            return lambda: subject.layer
        if isinstance(subject, subjects.Dataset) and subject.format.content is Content.VECTOR:
            return (lambda: subject.path) if self._sample.is_whole else None
        if subject.is_list:
            # Both grids' lists read alike.
            grid = SYSTEMS["d48gk"]
            return lambda: subject.sample(grid, self.options.values()).as_layer()
        return None

    def _check(self) -> None:
        window = CheckWindow(self, self._layer_to_check(self.input.subject)())
        window.accepted.connect(lambda: self.systems.pick(window.system))
        # The answer is for this input only.
        self.input.changed.connect(window.reject)
        window.finished.connect(window.deleteLater)
        window.open()

    def _run(self) -> None:
        subject = self.input.subject
        try:
            output, replaced = self.destination.confirmed_output(subject)
        except GktmError as error:
            self._show_outcome(str(error), [])
            show_failure(self._iface, str(error), isinstance(error, Cancelled))
            return
        extras = self.add_zone.isChecked(), self.add_warnings.isChecked()
        request = ConversionRequest(subject, self._values(), output, replaced, *extras)
        self._follow(ConversionTask(self._iface, request))

    def _follow(self, task: Task) -> None:
        """Start a background task, and show its progress."""
        self.runner = task
        task.progressed.connect(self.progress.setValue)
        task.done.connect(self._finished)
        self.progress.setValue(0)
        self._show_outcome("", [])
        self._refresh()
        task.start()

    def _cancel(self) -> None:
        if self.runner:
            self.runner.cancel()

    def _finished(self, _results: dict[str, Any]) -> None:
        runner, self.runner = self.runner, None
        self.input.update()
        if isinstance(runner, ConversionTask):
            self._show_outcome(runner.summary, runner.offers)

    def _show_outcome(self, outcome: str, offers: list[Offer]) -> None:
        self.status.say(outcome)
        layout: Any = self.offers.layout()
        for button in self.offers.findChildren(QPushButton):
            # Later, since its own click may have led here.
            button.hide()
            button.deleteLater()
        for place, offer in enumerate(offers):
            layout.insertWidget(place, offer.button())
