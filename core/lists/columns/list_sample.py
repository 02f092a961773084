"""Split a list's first rows by one separator, and find the columns that lie in Slovenia."""

from __future__ import annotations

import copy
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from ...angles import read_angle, shown_form
from ...crs.notation import Reading, readings
from ...systems import System, notations
from ..options import DECIMAL, DETECT, ListOptions
from ..reading.cells import Cell, Row, Splitter, is_blank_or_ruled
from ..reading.pairs import (
    LETTERS,
    WKT_SHAPE,
    Columns,
    Pair,
    read_value,
    split_position,
    without_zeros,
)
from ..reading.text_records import TextRecords

_ENOUGH = 300  # rows with a position
_MAX_PER_AXIS = 32
_WHOLE_DEGREES = re.compile(r"[NSEWVZJ]? ?-?[0-9]{1,3} ?[^\w\s.,]?(?: ?[0-9]{1,2} ?['′])?")
_PART = re.compile(r"[0-9]{1,2}(?:[.,][0-9]+)? ?[^\w\s.,]{0,2} ?[NSEWVZJ]?")
_MANY_DIGITS = re.compile("[A-Z ]{0,2}[0-9]{4}")


class ListSample:
    """A list's first rows, split in one way. Each votes for the pairs that lie in Slovenia in it.

    `votes` maps a pair to the indices of its rows, with the reading of each. `voters` has the
    indices of all rows that voted. `thousands` is a mark to take as a thousands mark even where it
    could be decimal. `angles` is the form of angles, if the user has stated it. A new sample has
    no `header`; `with_header` gives it one.
    """

    def __init__(
        self,
        records: TextRecords,
        splitter: Splitter,
        system: System,
        options: ListOptions,
        thousands: str = "",
    ) -> None:
        self.splitter, self.system, self.thousands = splitter, system, thousands
        self.options, self.angles = options, options.angles if system.geographic else DECIMAL
        self.header: Row | None = None
        self._notations, self._readings = notations(system), readings(system)
        self.rows: list[Row] = []
        self.votes: dict[Pair, dict[int, Reading]] = {}
        self.voters: list[int] = []
        for record, line in zip(*records):
            row = Row.of(record, line, splitter)
            if is_blank_or_ruled(row.cells):
                continue
            self.rows.append(row)
            votes = [] if row.comment else list(self._votes(row))
            for pair, reading in votes:
                self.votes.setdefault(pair, {})[len(self.rows) - 1] = reading
            if votes:
                self.voters.append(len(self.rows) - 1)
                if len(self.voters) == _ENOUGH:
                    break

    def with_header(self, header: Row | None) -> ListSample:
        """The same rows and votes, with `header` taken as the names of their columns."""
        other = copy.copy(self)
        other.header = header
        return other

    @property
    def names(self) -> list[str]:
        return [cell.text for cell in self.header.cells] if self.header else []

    def name(self, column: int) -> str:
        return self.header.text(column) if self.header else ""

    @property
    def body(self) -> list[Row]:
        """The rows after the header that are no comments."""
        line = self.header.line if self.header else None
        start = next((at + 1 for at, row in enumerate(self.rows) if row.line == line), 0)
        return [row for row in self.rows[start:] if not row.comment]

    @property
    def usual_width(self) -> int:
        """The commonest number of cells in the `body`."""
        widths = Counter(len(row.cells) for row in self.body)
        return widths.most_common(1)[0][0] if widths else 0

    @property
    def is_aligned(self) -> bool:
        """Whether the header has a name for each cell of a usual row."""
        return len(self.names) == self.usual_width

    def value(self, row: Row, column: int) -> float | None:
        return read_value(row.text(column), self.system, self.thousands)

    def values(self, row: Row, pair: Pair) -> list[float | None]:
        return [
            read_value(text, self.system, self.thousands, pair.form) for text in pair.texts(row)
        ]

    def has_no_numbers(self, row: Row) -> bool:
        return all(self.value(row, column) is None for column in range(len(row.cells)))

    def numeric_rows(self, pair: Pair) -> list[Row]:
        """The rows with a number other than zero for both coordinates."""
        return [row for row in self.rows if not row.comment and all(self.values(row, pair))]

    def fitting(self, pair: Pair) -> dict[int, Reading]:
        """The reading of each row in which `pair` lies in Slovenia, by the row's index."""
        if pair in self.votes:
            return self.votes[pair]
        found = {}
        for index, row in enumerate(self.rows):
            if not row.comment and (reading := self._reading(self.values(row, pair))):
                found[index] = reading
        return found

    def good_rows(self, pair: Pair) -> list[Row]:
        """The rows in which `pair` lies in Slovenia; if there are none, its `numeric_rows`."""
        return [self.rows[index] for index in self.fitting(pair)] or self.numeric_rows(pair)

    def _reading(self, values: list[float | None]) -> Reading | None:
        if None in values:
            return None
        return next((reading for reading in self._readings if reading.fits(*values)), None)

    def _votes(self, row: Row) -> Iterator[tuple[Pair, Reading]]:
        # The vertices of a line are not the row's position.
        shape = WKT_SHAPE.search(row.record) if "(" in row.record else None
        cells = [
            (column, cell)
            for column, cell in enumerate(row.cells)
            if cell.text and not (shape and cell.start < shape.end() and cell.end > shape.start())
        ]
        yield from self._in_form(row, cells, DECIMAL if self.angles == DETECT else self.angles)
        if self.angles == DETECT:
            long = [(column, cell) for column, cell in cells if _MANY_DIGITS.match(cell.text)]
            for form in ("ddmm.mmm", "ddmmss.s") if long else ():
                votes = self._in_form(row, long, form)
                yield from ((p, r) for p, r in votes if shown_form(*p.texts(row)) == form)
        if self.system.geographic and len(cells) > 3:
            yield from self._across_cells(row)

    def _in_form(
        self, row: Row, cells: list[tuple[int, Cell]], form: str
    ) -> Iterator[tuple[Pair, Reading]]:
        values = []
        for column, cell in cells:
            value = read_value(cell.text, self.system, self.thousands, form)
            if value is not None:
                values.append((column, value))
            elif split_position(cell, row.record):
                yield from self._if_fitting(row, Pair(column, column, form=form))
        for columns, reading in self._crossed(values):
            yield Pair(*columns, form=form), reading

    def _if_fitting(self, row: Row, pair: Pair) -> Iterator[tuple[Pair, Reading]]:
        if reading := self._reading(self.values(row, pair)):
            yield pair, reading

    def _crossed(self, values: list[tuple[int, float]]) -> Iterator[tuple[Columns, Reading]]:
        """Each number that could be an east with each that could be a north."""
        for notation in self._notations if len(values) > 1 else ():
            west, south, right, top = notation.window
            easts = [column for column, value in values if west <= value <= right]
            norths = [column for column, value in values if south <= value <= top]
            for east, north in itertools.product(easts[:_MAX_PER_AXIS], norths[:_MAX_PER_AXIS]):
                yield (min(east, north), max(east, north)), Reading(notation, north < east)

    def _across_cells(self, row: Row) -> Iterator[tuple[Pair, Reading]]:
        """Votes for two angles in two or three cells each, with at most a letter between them."""
        for left in range(len(row.cells) - 3):
            for span in (3, 2):
                if not is_angle_in_cells(row, left, span):
                    continue
                right = left + span
                right += row.text(right) in LETTERS or not row.text(right)
                pair = Pair(left, right, span)
                # Without names, 46.0 is whole degrees only before whole minutes.
                wholes = all(row.text(c) == without_zeros(row.text(c)) for c in pair.columns)
                if (wholes or span == 3) and is_angle_in_cells(row, right, span):
                    yield from self._if_fitting(row, pair)


def is_angle_in_cells(row: Row, first: int, span: int) -> bool:
    """Whether `span` cells, from `first` on, are the parts of one angle."""
    if not _WHOLE_DEGREES.fullmatch(without_zeros(row.text(first))):
        return False
    texts = [without_zeros(row.text(first + step)) for step in range(span)]
    return all(map(_PART.fullmatch, texts[1:])) and read_angle(" ".join(texts)) is not None
