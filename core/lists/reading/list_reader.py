"""Read the coordinates out of a list's records. Every algorithm and the command use this."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...crs.notation import readings
from ...systems import System
from ..columns import header as headers
from ..columns.layout import Layout, Style
from ..columns.sampling import read_ahead
from ..options import ListOptions
from . import patterns, sniffing
from .careful_reader import CarefulReader, Place
from .cells import Row, is_filler
from .pairs import Pair, is_missing, read_value
from .text_records import TextRecords

LINES_KEPT = 11  # for a warning: one more than `listed` shows, so that it ends in an ellipsis
_NOT_PLAIN = ("", "nan", "", "nan", "")
_LABELLED = re.compile(r"(?i)(?<![^\W\d])[xyen] ?[=:]")


class Pieces(NamedTuple):
    """Each record of a batch, cut at the edges of its left and its right coordinate."""

    before: list[str]
    left: list[str]
    between: list[str]
    right: list[str]
    after: list[str]


@dataclass
class Rows:
    """One pair in a batch of records. Every list and array has one entry per record."""

    records: TextRecords
    pieces: Pieces
    # NaN where a record has no position.
    left: Floats
    right: Floats
    # An index into `readings(system)`.
    reading: Ints
    is_data: Flags
    # The records that were read one by one, with the columns that their coordinates are in.
    irregular: dict[int, Pair] = field(default_factory=dict)
    headers: dict[int, Row] = field(default_factory=dict)


class ListReader:
    """Finds the layout of `batches` at once, then iterates over them as `Rows` of its own pair.

    `pairs` has a reader for that pair, and then one for each other pair that is to be converted.
    """

    def __init__(
        self, batches: Iterable[TextRecords], system: System, options: ListOptions
    ) -> None:
        self.system, self.readings, self.options = system, readings(system), options
        self.layout, self._batches = read_ahead(batches, system, options)
        self.pairs = [PairReader(self.layout, s, system, options.table) for s in self.layout.styles]

    def __iter__(self) -> Iterator[Rows]:
        return map(self.pairs[0].read, self._batches)


class PairReader:
    """Plain rows take one regular expression for the batch, and so do plainly bad ones."""

    def __init__(self, layout: Layout, style: Style, system: System, table: bool) -> None:
        self.style, self._layout, self._system, self._table = style, layout, system, table
        self._readings = readings(system)
        self._careful = CarefulReader(layout, style, system)
        self._plain = patterns.plain_row(layout, style, system, bool(self._careful.first))
        # A further pair may be missing from a row, as the end of a point is.
        self._optional = style is not layout.style
        simple = style.pair == Pair(*style.pair.columns) and not (
            style.pair.joined or self._optional
        )
        moves = layout.splitter.blanks and (style.group or self._careful.first)
        self._any = patterns.any_row(layout, style) if simple and not moves else None

    def read(self, records: TextRecords) -> Rows:
        pieces = Pieces(*patterns.cut_all(self._plain, records.texts))
        if None in pieces.before:
            pieces = Pieces(*([p or gap for p in each] for each, gap in zip(pieces, _NOT_PLAIN)))
        left, right = patterns.floats(pieces.left), patterns.floats(pieces.right)
        reading = np.full(left.size, -1)
        for index, way in enumerate(self._readings):
            reading[way.fits(left, right)] = index
        rows = Rows(records, pieces, left, right, reading, np.ones(left.size, dtype=bool))
        (pending,) = np.nonzero(reading < 0)
        reading[pending] = self._careful.usual
        if self._any and pending.size:
            far = self._far_away(rows, pending)
            rest = self._without_hopeless(rows, pending[~far].tolist(), self._any)
        else:
            rest = pending.tolist()
        for index in rest:
            self._read_carefully(rows, index)
        return rows

    def problem(self, record: str, line: int) -> str:
        """Why a row has no position."""
        return str(self._careful.read(Row.of(record, line, self._layout.splitter))[1])

    def holds_position(self, row: Row) -> bool:
        return self._careful.fits(row, self.style.pair)

    def _far_away(self, rows: Rows, pending: Ints) -> Flags:
        """Which of these are usual rows with two plain numbers, only not in Slovenia."""
        splitter, width, texts = self._layout.splitter, self._layout.width, rows.records.texts
        far = np.nan_to_num(rows.left[pending] * rows.right[pending]) != 0
        if self.style.group:
            return np.zeros_like(far)
        indices = pending[far].tolist()
        if splitter.blanks:
            # Without its name, a row would have its first coordinate before the usual place.
            before = rows.pieces.before
            far[far] = [
                len(texts[at].split()) == width
                and self.style.decimals
                and not ("." in before[at] or "," in before[at])
                for at in indices
            ]
        else:
            separator = splitter.separator
            far[far] = [
                texts[at].count(separator) == width - 1 and '"' not in texts[at] for at in indices
            ]
        return far

    def _without_hopeless(self, rows: Rows, pending: list[int], cut: re.Pattern[str]) -> list[int]:
        """Settle the rows that plainly have no position; the others are returned."""
        if not pending:
            return []
        layout, system = self._layout, self._system
        texts = [self._padded(rows.records.texts[at]) for at in pending]
        pieces = Pieces(*patterns.cut_all(cut, texts))
        cells = {*pieces.left, *pieces.right} - {None}
        useless = {text for text in cells if not read_value(text, system, self.style.group)}
        settled, rest = [], []
        befores, lefts, betweens, rights, afters = rows.pieces
        for at, text, before, left, between, right, after in zip(pending, texts, *pieces):
            if (
                (left in useless or right in useless)
                and rows.records.lines[at] not in layout.titles
                and not (layout.splitter.blanks and self._may_have_moved(text))
            ):
                settled.append(at)
                befores[at], betweens[at], afters[at] = before, between, after
                lefts[at], rights[at] = left, right
            else:
                rest.append(at)
        rows.left[settled] = rows.right[settled] = math.nan
        return rest

    def _may_have_moved(self, record: str) -> bool:
        system, splitter = self._system, self._layout.splitter
        return sniffing.may_hold_position(record, system) or (
            system.geographic and splitter.has_spaced(record)
        )

    def _padded(self, record: str) -> str:
        """A row that is too short, with empty cells to be marked in."""
        splitter = self._layout.splitter
        count = len(record.split()) - 1 if splitter.blanks else record.count(splitter.separator)
        if count >= self.style.pair.right or '"' in record:
            return record
        return splitter.padded(record, self.style.pair.right - count)

    def _read_carefully(self, rows: Rows, index: int) -> None:
        row = Row.of(rows.records.texts[index], rows.records.lines[index], self._layout.splitter)
        rows.left[index] = rows.right[index] = math.nan
        header = self._as_header(row)
        if header or not (self._table or self._is_data(row)):
            rows.is_data[index] = False
            if header:
                rows.headers[index] = header
            return
        pair, place = self._careful.read(row)
        if isinstance(place, Place):
            rows.left[index], rows.right[index], rows.reading[index] = place
        elif self._is_remark(row) or (self._optional and _is_empty(row, pair)):
            rows.is_data[index] = False
            return
        rows.irregular[index] = pair
        for pieces, piece in zip(rows.pieces, self._careful.cut(row, pair)):
            pieces[index] = piece

    def _as_header(self, row: Row) -> Row | None:
        """The header, also where it is repeated further down, as in joined files."""
        header = self._layout.header
        if header is None or row.line == header.line:
            return header
        if self._table or not row.cells:
            return None
        if row.record.rstrip() == header.record.rstrip():
            return header
        cells = headers.with_units(row, self._layout.splitter).cells
        same = [cell.text for cell in cells] == [cell.text for cell in header.cells]
        return row._replace(cells=cells) if same else None

    def _is_data(self, row: Row) -> bool:
        return not (row.comment or row.line in self._layout.titles or is_filler(row.cells))

    def _is_remark(self, row: Row) -> bool:
        """A line such as `Station: S2 Y= 461990.0 X= 100990.0` between the points."""
        return (
            self._layout.splitter.blanks
            and len(_LABELLED.findall(row.record)) > 1
            and not _LABELLED.search(self._layout.examples[0].record)
            and any(sniffing.find_positions(row.record, self._system))
        )


def _is_empty(row: Row, pair: Pair) -> bool:
    return all(is_missing(row.text(column)) for column in pair.covered)
