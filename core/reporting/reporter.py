"""How a long run talks to whoever started it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from .messages import quoted, tr

if TYPE_CHECKING:
    from .findings import Finding


class Reporter:
    """Says nothing; override what you want to hear. Raising from a method stops the run."""

    def info(self, message: str) -> None:
        """What was found or chosen."""

    def debug(self, message: str) -> None:
        """Which way the work went. Not translated."""

    def warn(self, message: str) -> None:
        """Something the user should check."""

    def format_warning(self, message: str) -> None:
        """A warning from GDAL, of which there may be one for every feature."""
        self.warn(tr("The output format warns: {message}", message=quoted(message)))

    def finding(self, finding: Finding) -> None:
        """One flagged row or feature."""
        self.warn(finding.cause)

    def findings(self, findings: Sequence[Finding]) -> None:
        """The flagged features of one batch."""
        for finding in findings:
            self.finding(finding)

    def progress(self, share: float | None) -> None:
        """The share done, from 0 to 1; None if the total is unknown."""


class Relay(Reporter):
    """Passes everything on to another reporter; override what is to differ."""

    def __init__(self, to: Reporter) -> None:
        self.to = to

    def info(self, message: str) -> None:
        self.to.info(message)

    def debug(self, message: str) -> None:
        self.to.debug(message)

    def warn(self, message: str) -> None:
        self.to.warn(message)

    def format_warning(self, message: str) -> None:
        self.to.format_warning(message)

    def finding(self, finding: Finding) -> None:
        self.to.finding(finding)

    def findings(self, findings: Sequence[Finding]) -> None:
        self.to.findings(findings)

    def progress(self, share: float | None) -> None:
        self.to.progress(share)
