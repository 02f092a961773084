"""Run one of our algorithms, at once or in the background."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..core.errors import GktmError
from ..core.reporting.messages import tr
from ..engine.host import compat


class TaskLog(QgsProcessingFeedback):
    """Keeps the errors and warnings, which may come from another thread."""

    def __init__(self) -> None:
        super().__init__()
        self.errors: list[str] = []
        self.warnings: list[str] = []

    def reportError(self, error: Any, fatalError: bool = False) -> None:
        self.errors.append(error)

    def pushWarning(self, warning: Any) -> None:
        self.warnings.append(warning)

    def failure(self) -> str:
        """Why the run gave no results."""
        return " ".join(self.errors) or tr("Cancelled. Nothing was written.")


class Task(QObject):
    """Runs an algorithm in the background, from `start` on. A failure gives empty results.

    It takes hold of its inputs as soon as it is made.
    """

    progressed = pyqtSignal(int)
    done = pyqtSignal(dict)

    def __init__(self, name: str, parameters: dict[str, Any]) -> None:
        super().__init__()
        self.context, self.log, chosen = _context(), TaskLog(), algorithm(name)
        compat.add_to_history(chosen, parameters, self.context)
        self._task = QgsProcessingAlgRunnerTask(chosen, parameters, self.context, self.log)
        self._task.progressChanged.connect(self._progress)
        self._task.executed.connect(self._executed)
        # The task owns neither of these, and may outlive us.
        self._task.kept = (self.context, self.log)  # type: ignore[attr-defined]

    def start(self) -> None:
        manager: Any = QgsApplication.taskManager()
        manager.addTask(self._task)

    def cancel(self) -> None:
        self._task.cancel()

    def abandon(self) -> None:
        """Stop, and wait until no thread runs the plugin's code."""
        if not sip.isdeleted(self._task):
            self._task.executed.disconnect(self._executed)
            self._task.cancel()
            self._task.waitForFinished()

    def _progress(self, percent: float) -> None:
        self.progressed.emit(int(percent))

    def _executed(self, _succeeded: bool, results: dict[str, Any]) -> None:
        # A cancel that came after the output was in place changes nothing.
        self.done.emit(results)


def run_now(name: str, parameters: dict[str, Any]) -> tuple[dict[str, Any], Any, TaskLog]:
    """Run a quick algorithm in this thread; returns its results, context and log."""
    context, log = _context(), TaskLog()
    results, succeeded = algorithm(name).run(parameters, context, log)
    if not succeeded:
        raise GktmError(log.failure())
    return results, context, log


def algorithm(name: str) -> Any:
    """A new instance of our algorithm of this name."""
    return compat.processing_registry().createAlgorithmById(f"gktm:{name}")


def _context() -> QgsProcessingContext:
    context = QgsProcessingContext()
    context.setProject(compat.project())
    # So that virtual fields and filters see the variables that they see on the map.
    context.setExpressionContext(compat.project().createExpressionContext())
    return context
