"""Convert the positions of a list's rows, and count the results."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, Statuses
from ...conversion.flagging import worst_findings
from ...conversion.height_choice import NO_HEIGHTS
from ...crs import notation
from ...errors import ListError
from ...reporting.findings import Finding, Tally
from ...reporting.messages import tr
from ...systems import System
from ...transformer import Converted, Converted3D, Transformer
from ...zone import Status
from ..columns.diagnosis import on_line
from ..reading.height_column import HeightCells, height_column
from ..reading.list_reader import ListReader, PairRows
from ..reading.row_checks import RowChecks


class ConvertedPair(NamedTuple):
    """One converted pair, with an entry per record: NaN where it failed or is no data."""

    rows: PairRows
    east: Floats
    north: Floats
    swapped: Flags  # north first
    status: Statuses
    # If the list has a height column: as it was read, and in the target.
    old_heights: HeightCells | None
    heights: Floats


class RowBatch(NamedTuple):
    """A converted batch: the main pair, then the others, and a finding for each flagged row."""

    pairs: list[ConvertedPair]
    findings: Sequence[Finding]


class _LazyFindings(Sequence[Finding]):
    """Makes each finding only when it is asked for, as a log lists only a few of many."""

    def __init__(self, items: Ints, make: Callable[[Ints], list[Finding]]) -> None:
        self._items, self._make = items, make

    def __len__(self) -> int:
        return self._items.size

    def __iter__(self) -> Iterator[Finding]:
        return iter(self._make(self._items))

    def __getitem__(self, index: Any) -> Any:
        found = self._make(np.atleast_1d(self._items[index]))
        return found if isinstance(index, slice) else found[0]


class RowConverter:
    """Applies `transformer` to rows, each in its own axis order and notation.

    Heights are read if they are converted, or else if `with_heights` and the user names a column.
    """

    def __init__(
        self, reader: ListReader, transformer: Transformer, with_heights: bool = False
    ) -> None:
        self.tally = Tally()
        self._reader, self._transformer = reader, transformer
        self._by_notation = {transformer.source: transformer}
        self._notations: Counter[System] = Counter()
        self._other_order = 0
        self._checks = RowChecks(reader)
        field = reader.options.height_field
        wanted = transformer.heights or (with_heights and field.strip())
        self.height_column = height_column(reader.layout, field) if wanted else None

    def convert(self, rows: PairRows) -> RowBatch:
        self._checks.see(rows)
        heights = self.height_column.read(rows) if self.height_column else None
        pairs = [self._convert(rows, self._reader.layout.style.reading, heights)]
        for other in self._reader.pairs[1:]:
            more = other.read(rows.records)
            more.is_data &= rows.is_data
            pairs.append(self._convert(more, other.style.reading, None))
        statuses = np.array([each.status for each in pairs])
        worst = statuses.max(axis=0)
        (flagged,) = np.nonzero(worst)
        findings = _LazyFindings(flagged, lambda items: self._findings(pairs, statuses, items))
        self.tally.read = self.tally.written = self.tally.read + int(rows.is_data.sum())
        for status, count in zip(*np.unique(worst[flagged], return_counts=True)):
            self.tally.reasons[Status(status)] += int(count)
        if self.tally.failed and not self.tally.first_failure:
            self.tally.first_failure = findings[int(worst[flagged].argmax())].cause
        return RowBatch(pairs, findings)

    def finish(self) -> list[str]:
        """The warnings about the list as a whole. Raises a `ListError` if no row converted."""
        if self.tally.failed == self.tally.read:
            raise ListError(f"{tr('No row could be converted.')} {self.tally.first_failure}")
        source, warnings = self._transformer.source, list(self._reader.layout.warnings)
        for system, count in self._notations.items():
            if system != source:
                rows = tr("Rows: {count}.", count=count)
                warnings.append(f"{notation.other_notation_warning(source, system)} {rows}")
        if self._other_order:
            warnings.append(
                tr(
                    "Rows with east and north in the other order, read as such: {count}.",
                    count=self._other_order,
                )
            )
        step = self._transformer.heights
        if step and not self.height_column:
            warnings.append(tr(NO_HEIGHTS))
        elif self.height_column:
            warnings += self.height_column.warnings(step)
        return [*warnings, *self._checks.warnings()]

    def _convert(
        self, rows: PairRows, usual: notation.Reading, heights: HeightCells | None
    ) -> ConvertedPair:
        east, north, z = np.full((3, rows.left.size), np.nan)
        status = np.where(rows.is_data, Status.FAILED, 0).astype(np.uint8)
        swapped = np.array([reading.swapped for reading in self._reader.readings])[rows.reading]
        (placed,) = np.nonzero(rows.is_data & ~np.isnan(rows.left))
        for reading, items, x, y, result in self._by_reading(rows, placed, heights):
            east[items], north[items], status[items] = result.east, result.north, result.status
            if isinstance(result, Converted3D):
                z[items] = result.height
            if self._transformer_of(reading.system).shifts_metres:
                self.tally.measure(result.east - x, result.north - y)
            self._notations[reading.system] += items.size
            if reading.swapped != usual.swapped:
                self._other_order += items.size
        return ConvertedPair(rows, east, north, swapped, status, heights, z)

    def _by_reading(
        self, rows: PairRows, among: Ints, heights: HeightCells | None
    ) -> Iterator[tuple[notation.Reading, Ints, Floats, Floats, Converted | Converted3D]]:
        """Convert the records `among`, grouped by their reading.

        Yields the reading, the records' indices, their old east and north, and the result.
        """
        for index, reading in enumerate(self._reader.readings):
            items = among[rows.reading[among] == index]
            if not items.size:
                continue
            x, y = (rows.right, rows.left) if reading.swapped else (rows.left, rows.right)
            x, y, transformer = x[items], y[items], self._transformer_of(reading.system)
            if heights:
                yield reading, items, x, y, transformer.convert_3d(x, y, heights.values[items])
            else:
                yield reading, items, x, y, transformer.convert(x, y)

    def _transformer_of(self, system: System) -> Transformer:
        if system not in self._by_notation:
            self._by_notation[system] = self._transformer.with_source(system)
        return self._by_notation[system]

    def _findings(
        self, pairs: list[ConvertedPair], statuses: Statuses, items: Ints
    ) -> list[Finding]:
        """The findings of the records `items`, each for the record's worst pair."""
        findings, lines = [], pairs[0].rows.records.lines
        for number, (reader, each) in enumerate(zip(self._reader.pairs, pairs)):
            own, rows = items[statuses[:, items].argmax(axis=0) == number], each.rows
            unread = np.isnan(rows.left[own])
            for item in own[unread].tolist():
                cause = reader.problem(rows.records, item)
                findings.append(Finding(item, Status.FAILED, cause))
            groups = self._by_reading(rows, own[~unread], each.old_heights)
            for reading, found, x, y, result in groups:
                transformer = self._transformer_of(reading.system)
                for finding in worst_findings(transformer, x, y, result, np.arange(1, x.size + 1)):
                    findings.append(finding._replace(item=int(found[finding.item])))
        findings.sort(key=lambda finding: finding.item)
        numbered = (finding._replace(id=lines[finding.item]) for finding in findings)
        return [each._replace(cause=on_line(each.id, each.cause)) for each in numbered]
