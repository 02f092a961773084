"""How a long run talks to whoever started it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from .messages import listed, quoted, tr

if TYPE_CHECKING:
    from .findings import Finding


class FieldWarning(NamedTuple):
    """A warning that these `fields` still hold old coordinates. The `template` has {names}."""

    template: str
    fields: tuple[str, ...]
    prefix: str = ""  # names the table, in a file that has several

    def __str__(self) -> str:
        return self.prefix + tr(self.template, names=listed(map(quoted, self.fields), 20))


class Reporter:
    """Receives all that a run has to say, and by itself says nothing: override what you need.

    Raising an exception from any method stops the run.
    """

    def info(self, message: str) -> None:
        """Report what was found or chosen."""

    def debug(self, message: str) -> None:
        """Report which way the work went. The message is not translated."""

    def warn(self, message: str) -> None:
        """Report something that the user should check."""

    def format_warning(self, message: str) -> None:
        """Report a warning from GDAL, of which there may be one for every feature."""
        self.warn(tr("The output format warns: {message}", message=quoted(message)))

    def field_warning(self, warning: FieldWarning) -> None:
        """Report fields that are not converted, but that a later step may yet convert."""
        self.warn(str(warning))

    def finding(self, finding: Finding) -> None:
        """Report one flagged row or feature."""
        self.warn(finding.cause)

    def findings(self, findings: Sequence[Finding]) -> None:
        """Report the flagged features of one batch."""
        for finding in findings:
            self.finding(finding)

    def progress(self, share: float | None) -> None:
        """Report the share done, from 0 to 1; None if the total is unknown."""


class CappedReporter(Reporter):
    """A reporter that lists only the first `limit` findings, and then says that there are more."""

    def __init__(self, limit: int = 20) -> None:
        self._findings_left = limit + 1

    def finding(self, finding: Finding) -> None:
        self._findings_left -= 1
        if self._findings_left > 0:
            self.warn(finding.cause)
        elif self._findings_left == 0:
            self.warn(tr("Further warnings are counted, but not listed."))

    def findings(self, findings: Sequence[Finding]) -> None:
        # A coordinate list words each finding only when it is read, so read no more than needed.
        super().findings(findings[: max(self._findings_left, 0)])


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

    def field_warning(self, warning: FieldWarning) -> None:
        self.to.field_warning(warning)

    def finding(self, finding: Finding) -> None:
        self.to.finding(finding)

    def findings(self, findings: Sequence[Finding]) -> None:
        self.to.findings(findings)

    def progress(self, share: float | None) -> None:
        self.to.progress(share)
