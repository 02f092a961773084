"""What became of one file, or of one layer of a project."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from ..conversion.route import LayerResult, changes_nothing
from ..errors import Cancelled, DiskFull, GktmError, cause_of, is_disk_full
from .messages import quoted, tr
from .reporter import CappedReporter, FieldWarning, Reporter

# The algorithms' outputs for the fields of `Counts`.
COUNT_OUTPUTS = ("CONVERTED_COUNT", "COPIED_COUNT", "PROBLEM_COUNT")
_MAX_FINDINGS, _MAX_WARNINGS = 10, 50  # for each file
_FILE_COST = 100_000  # opening a file takes about as long as converting this many bytes


class Entry(NamedTuple):
    """One row of the report.

    With a `problem` the file was left out. Otherwise it was converted if any of its layers was,
    and else copied.
    """

    name: str
    # The name of its format.
    taken_for: str = ""
    results: Sequence[LayerResult] = ()
    notes: Sequence[str] = ()
    warnings: Sequence[str | FieldWarning] = ()
    problem: str = ""
    # What the report says became of it, if not the usual word.
    outcome: str = ""

    @property
    def converted(self) -> bool:
        transformers = (result.transformer for result in self.results if result.transformer)
        return not self.problem and not all(map(changes_nothing, transformers))

    @property
    def copied(self) -> bool:
        return not (self.problem or self.converted)

    @property
    def problems(self) -> list[str]:
        """Why the file, or a part of it, was not converted."""
        found = [self.problem] if self.problem else []
        for result in self.results:
            if result.problem:
                found.append(result.about(result.problem))
            elif result.tally and result.tally.failed:
                failed = tr("Features without a result: {count}.", count=result.tally.failed)
                found.append(result.about(failed))
        return found

    def with_fields_converted(self, converted: Collection[str]) -> Entry:
        """The entry without its warnings about fields that a later step has converted."""
        kept: list[str | FieldWarning] = []
        for warning in self.warnings:
            if not isinstance(warning, FieldWarning):
                kept.append(warning)
            elif left := tuple(name for name in warning.fields if name not in converted):
                kept.append(warning._replace(fields=left))
        return self._replace(warnings=kept)

    def log(self, reporter: Reporter) -> None:
        """Report its problems and warnings under its name."""
        problems = self.problems
        if self.problem:
            problems[0] = f"{self.outcome or tr('Left out')}. {self.problem}"
        for message in (*problems, *self.warnings):
            reporter.warn(f"{quoted(self.name)}: {message}")


class Counts(NamedTuple):
    """The totals of a run. A file that is converted only in part counts as a problem too."""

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


class Notebook(CappedReporter):
    """Collects what is said about one file, whose work is `start` to `end` of the whole run."""

    def __init__(self, whole: Reporter, start: float = 0, end: float = 1) -> None:
        super().__init__(_MAX_FINDINGS)
        self._whole, self._start, self._end = whole, start, end
        self.notes: list[str] = []
        self.warnings: list[str | FieldWarning] = []

    def info(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def warn(self, message: str | FieldWarning) -> None:
        if len(self.warnings) < _MAX_WARNINGS and message not in self.warnings:
            self.warnings.append(message)
        elif len(self.warnings) == _MAX_WARNINGS:
            self.warnings.append(tr("Further warnings are not listed."))

    def field_warning(self, warning: FieldWarning) -> None:
        self.warn(warning)

    def progress(self, share: float | None) -> None:
        done = None if share is None else self._start + min(share, 1) * (self._end - self._start)
        self._whole.progress(done)

    def attempt(self, name: str, taken_for: str, work: Callable[[], list[LayerResult]]) -> Entry:
        """Run `work` and return its entry. A failure becomes its problem.

        Only a cancel and a full disk raise an error, since they would fail every other file too.
        """
        try:
            return Entry(name, taken_for, work(), self.notes, self.warnings)
        except Cancelled:
            raise
        except Exception as error:
            problem = cause_of(error)
            if is_disk_full(error):
                stop = tr(
                    "The disk has no room for {name}, so nothing was written.", name=quoted(name)
                )
                raise DiskFull(f"{stop} {problem}") from error
            if not isinstance(error, (GktmError, OSError)):
                # A fault of ours on one odd file must not cost the rest of an archive.
                problem = tr("Unexpected error: {cause}", cause=quoted(repr(error)))
        return Entry(name, taken_for, (), self.notes, self.warnings, problem)


def notebooks(sizes: Sequence[int], whole: Reporter, end: float = 1) -> Iterator[Notebook]:
    """A notebook for each file of these sizes. They share the progress up to `end` by size."""
    costs = [size + _FILE_COST for size in sizes]
    scale, done = end / max(sum(costs), 1), 0
    for cost in costs:
        whole.progress(done * scale)
        yield Notebook(whole, done * scale, (done + cost) * scale)
        done += cost
