"""What became of one file, or of one layer of a project."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ..conversion.route import LayerResult, changes_nothing
from ..errors import Cancelled, GktmError
from .findings import Finding
from .messages import quoted, tr
from .reporter import Reporter

_KEPT_FINDINGS, _KEPT_WARNINGS = 10, 50


class Entry(NamedTuple):
    """With a `problem` it was left out. Else it was converted if a part was, or else copied."""

    name: str
    taken_for: str = ""
    parts: Sequence[LayerResult] = ()
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    problem: str = ""
    # In place of the usual word for what became of it.
    outcome: str = ""

    @property
    def converted(self) -> bool:
        transformers = (part.transformer for part in self.parts if part.transformer)
        return not self.problem and not all(map(changes_nothing, transformers))

    @property
    def copied(self) -> bool:
        return not (self.problem or self.converted)

    @property
    def problems(self) -> list[str]:
        """Why it, or a part of it, was not converted."""
        found = [self.problem] if self.problem else []
        for part in self.parts:
            table = f"{quoted(part.name)}: " if part.name else ""
            if part.problem:
                found.append(table + part.problem)
            elif part.tally and part.tally.failed:
                failed = tr("Features without a result: {count}.", count=part.tally.failed)
                found.append(table + failed)
        return found


class Counts(NamedTuple):
    """A file that is converted only in part counts as a problem too."""

    converted: int
    copied: int
    problems: int

    @classmethod
    def of(cls, entries: Sequence[Entry]) -> Counts:
        return cls(
            sum(entry.converted for entry in entries),
            sum(entry.copied for entry in entries),
            sum(bool(entry.problems) for entry in entries),
        )

    def summary(self) -> str:
        return tr(
            "Converted: {converted}. Copied: {copied}. Problems: {problems}.", **self._asdict()
        )


class Notes(Reporter):
    """Keeps what is said about one file, whose work is `start` to `end` of the whole."""

    def __init__(self, whole: Reporter, start: float = 0, end: float = 1) -> None:
        self._whole, self._start, self._end = whole, start, end
        self._findings = 0
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def info(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def warn(self, message: str) -> None:
        if len(self.warnings) < _KEPT_WARNINGS and message not in self.warnings:
            self.warnings.append(message)
        elif len(self.warnings) == _KEPT_WARNINGS:
            self.warnings.append(tr("Further warnings are not listed."))

    def finding(self, finding: Finding) -> None:
        self._findings += 1
        if self._findings <= _KEPT_FINDINGS:
            self.warn(finding.cause)
        elif self._findings == _KEPT_FINDINGS + 1:
            self.warn(tr("Further flagged features are counted, but not listed."))

    def findings(self, findings: Sequence[Finding]) -> None:
        # A list words a finding only when it is asked for.
        super().findings(findings[: max(_KEPT_FINDINGS + 1 - self._findings, 0)])

    def progress(self, share: float | None) -> None:
        done = None if share is None else self._start + min(share, 1) * (self._end - self._start)
        self._whole.progress(done)

    def attempt(
        self, name: str, taken_for: str, work: Callable[[], Iterable[LayerResult]]
    ) -> Entry:
        """The entry for `work`, whose failure stops nothing else; only a cancel does."""
        try:
            return Entry(name, taken_for, list(work()), self.notes, self.warnings)
        except Cancelled:
            raise
        except GktmError as error:
            problem = str(error)
        except OSError as error:
            problem = error.strerror or str(error)
        except Exception as error:
            # A fault of ours on one odd file must not cost the rest of an archive.
            problem = tr("Unexpected error: {cause}", cause=quoted(repr(error)))
        return Entry(name, taken_for, (), self.notes, self.warnings, problem)


def log(entry: Entry, reporter: Reporter) -> None:
    """Pass on an entry's problems and warnings under its name."""
    problems = entry.problems
    if entry.problem:
        problems[0] = f"{entry.outcome or tr('Left out')}. {entry.problem}"
    for message in (*problems, *entry.warnings):
        reporter.warn(f"{quoted(entry.name)}: {message}")
