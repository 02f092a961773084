"""What the `gktm` command says, on standard error."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .reporter import Reporter

if TYPE_CHECKING:
    from .findings import Finding

_LISTED_FINDINGS = 20
# The shared messages name the algorithms' parameters.
_OPTIONS = {
    "EAST_FIELD": "--east-field",
    "NORTH_FIELD": "--north-field",
    "HEIGHT_FIELD": "--height-field",
    "ALL_PAIRS": "--all-pairs",
    "ANGLES": "--angles",
    "SOURCE_HEIGHT": "--source-height",
    "TARGET_HEIGHT": "--target-height",
    "(UNLABELLED)": "(--unlabelled)",
    "(SOURCE)": "(--from)",
}


class Terminal(Reporter):
    """Everything goes to standard error; progress only if that is a terminal."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._live = sys.stderr.isatty() and not quiet
        self._shown = False
        self._findings = 0

    def info(self, message: str) -> None:
        if not self._quiet:
            self.say(message)

    def warn(self, message: str) -> None:
        self.say(f"warning: {_reworded(message)}")

    def error(self, message: str) -> None:
        self.say(f"error: {_reworded(message)}")

    def finding(self, finding: Finding) -> None:
        self._findings += 1
        if self._findings <= _LISTED_FINDINGS:
            self.warn(finding.cause)
        elif self._findings == _LISTED_FINDINGS + 1:
            self.warn("Further warnings are counted, but not listed.")

    def findings(self, findings: Sequence[Finding]) -> None:
        # A list words a finding only when it is asked for.
        super().findings(findings[: max(_LISTED_FINDINGS + 1 - self._findings, 0)])

    def progress(self, share: float | None) -> None:
        if self._live:
            print(
                "\r..." if share is None else f"\r{share:4.0%}", end="", file=sys.stderr, flush=True
            )
            self._shown = True

    def say(self, message: str) -> None:
        print("\r    \r" * self._shown + f"gktm: {message}", file=sys.stderr)
        self._shown = False


def _reworded(message: str) -> str:
    """With our flags for the parameters' names, but only after the last of the user's text."""
    head, mark, advice = message.rpartition("”")
    for parameter, option in _OPTIONS.items():
        advice = advice.replace(parameter, option)
    return head + mark + advice
