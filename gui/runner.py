"""Run gktm:reproject in the background, and bring its results into the project."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import (
    QgsApplication,
    QgsMapLayer,
    QgsProcessing,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsReadWriteContext,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtXml import QDomDocument

from ..algorithms import compat
from ..core.errors import GktmError
from ..core.systems import SYSTEMS
from ..core.text import tr
from . import summary

_Category: Any = QgsMapLayer.StyleCategory
# Not the fields: virtual ones are real in the result, and would be there twice.
_LOOKS = _Category.Symbology | _Category.Labeling | _Category.Diagrams | _Category.Rendering


class Request(NamedTuple):
    layer: QgsVectorLayer
    source: str
    target: str
    method: str
    output: str
    selected_only: bool
    add_zone: bool
    add_warnings: bool


class Log(QgsProcessingFeedback):
    """Keeps the errors and warnings, which may come from another thread."""

    def __init__(self) -> None:
        super().__init__()
        self.errors: list[str] = []
        self.warnings: list[str] = []

    def reportError(self, error: Any, fatalError: bool = False) -> None:
        self.errors.append(error)

    def pushWarning(self, warning: Any) -> None:
        self.warnings.append(warning)


def run_now(name: str, parameters: dict[str, Any]) -> tuple[dict[str, Any], QgsProcessingContext]:
    """Run one of our quick algorithms in this thread."""
    context, log = _context(), Log()
    results, succeeded = _algorithm(name).run(parameters, context, log)
    if not succeeded:
        raise GktmError(" ".join(log.errors))
    return results, context


class Runner(QObject):
    """Starts at once. From then on it leaves the input layer alone, which may go at any time."""

    progressed = pyqtSignal(int)
    finished = pyqtSignal(str)

    def __init__(self, iface: Any, request: Request) -> None:
        super().__init__()
        self._iface, self._request = iface, request
        layer = request.layer
        self._name = f"{layer.name()} – {SYSTEMS[request.target].label}"
        self._style = QDomDocument()
        layer.exportNamedStyle(self._style, QgsReadWriteContext(), _LOOKS)
        parameters = {
            "INPUT": QgsProcessingFeatureSourceDefinition(layer.id(), request.selected_only),
            "SOURCE": request.source,
            "TARGET": request.target,
            "METHOD": request.method,
            "OUTPUT": _absolute(request.output) or QgsProcessing.TEMPORARY_OUTPUT,
            "WARNINGS": QgsProcessing.TEMPORARY_OUTPUT,
        }
        # The task owns neither of these.
        self._context, self._log = _context(), Log()
        algorithm = _algorithm("reproject")
        compat.add_to_history(algorithm, parameters, self._context)
        self._task = QgsProcessingAlgRunnerTask(algorithm, parameters, self._context, self._log)
        self._task.progressChanged.connect(self._progress)
        self._task.executed.connect(self._done)
        # If the task outlives us, it keeps its context and log alive.
        self._task.kept = (self._context, self._log)  # type: ignore[attr-defined]
        manager: Any = QgsApplication.taskManager()
        manager.addTask(self._task)

    def cancel(self) -> None:
        self._task.cancel()

    def abandon(self) -> None:
        """Stop, and wait until no thread runs the plugin's code."""
        if not sip.isdeleted(self._task):
            self._task.executed.disconnect(self._done)
            self._task.cancel()
            self._task.waitForFinished()

    def _progress(self, percent: float) -> None:
        self.progressed.emit(int(percent))

    def _done(self, _succeeded: bool, results: dict[str, Any]) -> None:
        # A cancel that came after the output was in place changes nothing.
        if "OUTPUT" not in results:
            text = " ".join(self._log.errors) or tr("Cancelled. Nothing was written.")
            summary.show_failure(self._iface, text, self._log.isCanceled())
            self.finished.emit(text)
            return
        project = compat.project()
        if self._request.add_zone:
            zone, context = run_now(
                "zoneextent", {"SYSTEM": self._request.target, "OUTPUT": "memory:"}
            )
            summary.add_with_legend(_take(context, zone["OUTPUT"], tr("Zone")))
        output = _take(self._context, results["OUTPUT"], self._name)
        if output.providerType() == "ogr":
            output.loadDefaultMetadata()
        output.importNamedStyle(self._style, _LOOKS)
        project.addMapLayer(output)
        warnings = _take(self._context, results["WARNINGS"], tr("Zone warnings"))
        self.finished.emit(
            summary.show(
                self._iface, results, self._log.warnings, warnings, self._request.add_warnings
            )
        )


def _algorithm(name: str) -> Any:
    return compat.processing_registry().createAlgorithmById(f"gktm:{name}")


def _context() -> QgsProcessingContext:
    context = QgsProcessingContext()
    context.setProject(compat.project())
    return context


def _absolute(path: str) -> str:
    """A bare file name goes beside the project, not wherever QGIS was started."""
    home = Path(compat.project().homePath() or Path.home())
    return str(home / Path(path).expanduser()) if path.strip() else ""


def _take(context: QgsProcessingContext, result: str, name: str) -> Any:
    layer = context.takeResultLayer(result)
    if layer is None:
        layer = QgsVectorLayer(result, name, "ogr")
    layer.setName(name)
    return layer
