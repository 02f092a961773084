"""A run's log and progress, through Processing's feedback."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsProcessingFeedback

from ...core.errors import Cancelled
from ...core.reporting.findings import Finding
from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter

_LOGGED_FINDINGS = 20


class ProcessingLog(Reporter):
    """Says each warning once, and only the first of those that come for every feature."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self._feedback = feedback
        self._findings = 0
        self._said: set[str] = set()

    def info(self, message: str) -> None:
        self._feedback.pushInfo(message)

    def debug(self, message: str) -> None:
        self._feedback.pushDebugInfo(message)

    def warn(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self._feedback.pushWarning(message)

    def finding(self, finding: Finding) -> None:
        self._findings += 1
        if self._findings <= _LOGGED_FINDINGS:
            self.warn(finding.cause)
        elif self._findings == _LOGGED_FINDINGS + 1:
            self.warn(tr("Further warnings are counted, but not listed in the log."))

    def findings(self, findings: Sequence[Finding]) -> None:
        # A list words a finding only when it is asked for.
        super().findings(findings[: max(_LOGGED_FINDINGS + 1 - self._findings, 0)])

    def format_warning(self, message: str) -> None:
        if len(self._said) < 3 * _LOGGED_FINDINGS:
            super().format_warning(message)

    def progress(self, share: float | None) -> None:
        """Also where a cancelled run stops: as an error, so that it leaves no output."""
        if share is not None:
            self._feedback.setProgress(100 * min(share, 1))
        if self._feedback.isCanceled():
            raise Cancelled(tr("Cancelled. Nothing was written."))
