"""What the algorithms for a folder and for a project share: the report and its counts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputNumber, QgsProcessingParameterFileDestination

from ...core.errors import GktmError
from ...core.reporting.messages import tr
from .base import Algorithm

if TYPE_CHECKING:
    from ...core.reporting.entries import Entry
    from .run import Run

_COUNTS = ("CONVERTED_COUNT", "COPIED_COUNT", "PROBLEM_COUNT")


class ArchiveAlgorithm(Algorithm):
    """The base of the algorithms that convert many files and write a report."""

    def add_report(self) -> None:
        """Declare the REPORT output and the three counts."""
        formats = f"{tr('HTML files')} (*.html)"
        self.add(
            QgsProcessingParameterFileDestination(self.REPORT, tr("Report"), formats, None, True)
        )
        for name, title in zip(_COUNTS, (tr("Converted"), tr("Copied"), tr("Problems"))):
            self.addOutput(QgsProcessingOutputNumber(name, title))

    def required_output(self, run: Run) -> str:
        path = run.file_output(self.OUTPUT)
        if not path:
            raise GktmError(tr("{name} is required.", name=self.OUTPUT))
        return path

    def outcome(self, run: Run, entries: Sequence[Entry], report: str) -> dict[str, Any]:
        """Log the counts, and return every result but OUTPUT."""
        from ...core.reporting.entries import Counts

        counts = Counts.of(entries)
        (run.log.warn if counts.problems else run.log.info)(counts.summary())
        results: dict[str, Any] = {**dict(zip(_COUNTS, counts)), **run.model_results()}
        return {**results, self.REPORT: report} if report else results
