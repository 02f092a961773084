"""A run's log and progress, through Processing's feedback."""

from __future__ import annotations

from qgis.core import QgsProcessingFeedback

from ...core.errors import Cancelled
from ...core.reporting.messages import tr
from ...core.reporting.reporter import CappedReporter

# After this many warnings of any kind, GDAL's are no longer logged.
_MAX_FORMAT_WARNINGS = 60


class ProcessingLog(CappedReporter):
    """Writes to Processing's log, each warning only once."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        super().__init__()
        self._feedback = feedback
        self._said: set[str] = set()

    def info(self, message: str) -> None:
        self._feedback.pushInfo(message)

    def debug(self, message: str) -> None:
        self._feedback.pushDebugInfo(message)

    def warn(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self._feedback.pushWarning(message)

    def format_warning(self, message: str) -> None:
        if len(self._said) < _MAX_FORMAT_WARNINGS:
            super().format_warning(message)

    def progress(self, share: float | None) -> None:
        """Show the progress. A cancelled run stops here, by an error, so it leaves no output."""
        if share is not None:
            self._feedback.setProgress(100 * min(share, 1))
        if self._feedback.isCanceled():
            raise Cancelled(tr("Cancelled. Nothing was written."))
