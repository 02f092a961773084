"""What the `gktm` command says, on standard error."""

from __future__ import annotations

import sys

from .reporter import CappedReporter

# The shared messages name the algorithms' parameters.
_FLAGS = {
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


class Terminal(CappedReporter):
    """Prints the messages to standard error, and the progress too if that is a terminal."""

    def __init__(self, quiet: bool) -> None:
        super().__init__()
        self._quiet = quiet
        self._shows_progress = sys.stderr.isatty() and not quiet
        self._progress_is_shown = False

    def info(self, message: str) -> None:
        if not self._quiet:
            self.say(message)

    def warn(self, message: str) -> None:
        self.say(f"warning: {_with_flags(message)}")

    def error(self, message: str) -> None:
        self.say(f"error: {_with_flags(message)}")

    def progress(self, share: float | None) -> None:
        if self._shows_progress:
            print(
                "\r..." if share is None else f"\r{share:4.0%}", end="", file=sys.stderr, flush=True
            )
            self._progress_is_shown = True

    def say(self, message: str) -> None:
        """Print a line, also in quiet mode."""
        erase_progress = "\r    \r" if self._progress_is_shown else ""
        print(f"{erase_progress}gktm: {message}", file=sys.stderr)
        self._progress_is_shown = False


def _with_flags(message: str) -> str:
    """Replace the parameters' names by the command's flags, but not in the user's quoted text."""
    head, mark, advice = message.rpartition("”")
    for parameter, flag in _FLAGS.items():
        advice = advice.replace(parameter, flag)
    return head + mark + advice
