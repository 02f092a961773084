"""How a long run talks to whoever started it."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .findings import Finding


class Reporter:
    """Says nothing; override what you want to hear. Raising from a method stops the run."""

    def info(self, message: str) -> None:
        """What was found or chosen."""

    def warn(self, message: str) -> None:
        """Something the user should check."""

    def finding(self, finding: Finding) -> None:
        """One flagged row or feature."""
        self.warn(finding.cause)

    def progress(self, share: float | None) -> None:
        """The share done, from 0 to 1; None if the total is unknown."""
