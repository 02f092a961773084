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
from ..columns.header import with_units
from ..columns.layout import ListLayout, PairStyle
from ..columns.layout_search import read_ahead
from ..options import ListOptions
from . import row_patterns, sniffing
from .careful_reader import CarefulReader, RowPosition
from .cells import Row, is_blank_or_ruled
from .pairs import Pair, read_value
from .text_records import TextRecords

LINES_KEPT = 11  # for a warning: one more than `listed` shows, so that it ends in an ellipsis
_NOT_PLAIN = ("", "nan", "", "nan", "")  # the pieces of a record until it is read in another way
_NUMBERED = re.compile(r" *[A-Za-z]?[0-9]+[ \t,;|]")  # the commonest names of points
_NAMED_AXIS = re.compile(r"(?i)(?<![^\W\d])[xyen] ?[=:]")


class Pieces(NamedTuple):
    """Each record of a batch, cut at the edges of its left and its right coordinate."""

    before: list[str]
    left: list[str]
    between: list[str]
    right: list[str]
    after: list[str]


@dataclass
class PairRows:
    """One pair of columns in a batch of records. Each list and array has an entry per record."""

    records: TextRecords
    pieces: Pieces
    left: Floats  # NaN where a record has no position
    right: Floats
    reading: Ints  # an index into `readings(system)`
    is_data: Flags
    # The records that were read one by one, with the columns that their coordinates are in.
    irregular: dict[int, Pair] = field(default_factory=dict)
    headers: dict[int, Row] = field(default_factory=dict)
    # The records that are no points, apart from titles, comments and blank ones.
    others: list[int] = field(default_factory=list)


class ListReader:
    """Finds the layout of `batches` at once, and iterates over them as `PairRows` of the main pair.

    `pairs` has a reader for that pair, and then one for each other pair that is to be converted.
    """

    def __init__(
        self, batches: Iterable[TextRecords], system: System, options: ListOptions
    ) -> None:
        self.system, self.readings, self.options = system, readings(system), options
        self.layout, self._batches = read_ahead(batches, system, options)
        self.pairs = [PairReader(self.layout, style) for style in self.layout.styles]

    def __iter__(self) -> Iterator[PairRows]:
        return map(self.pairs[0].read, self._batches)


class PairReader:
    """Reads one pair of columns in each batch.

    One pattern reads all plain rows, and another all rows that plainly have no position. Only the
    others go to `CarefulReader`, one by one.
    """

    def __init__(self, layout: ListLayout, style: PairStyle) -> None:
        self.style, self._layout, self._system = style, layout, layout.system
        self._readings, self._table = readings(layout.system), layout.options.table
        self.careful = CarefulReader(layout, style)
        self._plain = row_patterns.plain_row(layout, style, exact=bool(self.careful.first_pair))
        # A further pair may be missing from a row, as a point among lines has no end.
        self._optional = style is not layout.style
        two_plain_cells = style.pair == Pair(*style.pair.columns) and not style.pair.in_one_cell
        moves = layout.splitter.by_spaces and (style.thousands or self.careful.first_pair)
        simple = two_plain_cells and not (moves or self._optional)
        self._any = row_patterns.any_row(layout, style) if simple else None
        # Every row of a table is a point, and the main pair decides for the others.
        self._sifts = not (self._table or self._optional)
        self._in_other_section = False

    def read(self, records: TextRecords) -> PairRows:
        pieces = Pieces(*row_patterns.cut_all(self._plain, records.texts))
        if None in pieces.before:
            pieces = Pieces(*([p or gap for p in each] for each, gap in zip(pieces, _NOT_PLAIN)))
        left, right = row_patterns.floats(pieces.left), row_patterns.floats(pieces.right)
        reading = np.full(left.size, -1)
        for index, each in enumerate(self._readings):
            reading[each.fits(left, right)] = index
        rows = PairRows(records, pieces, left, right, reading, np.ones(left.size, dtype=bool))
        (pending,) = np.nonzero(reading < 0)
        reading[pending] = self.careful.usual_reading
        rest = (pending[~self._far_away(rows, pending)] if self._any else pending).tolist()
        if self._any and rest:
            rest = self._cut_bad_rows(rows, rest, self._any)
        for index in rest:
            self._read_carefully(rows, index)
        if self._sifts and (self._in_other_section or not rows.is_data.all()):
            self._leave_other_sections(rows)
        return rows

    def problem(self, records: TextRecords, index: int) -> str:
        """Why a row has no position."""
        _, error = self.careful.read(records.row(index, self._layout.splitter))
        return str(error)

    def _far_away(self, rows: PairRows, pending: Ints) -> Flags:
        """Which `pending` rows are as usual, with two plain numbers, but lie outside Slovenia."""
        splitter, width, texts = self._layout.splitter, self._layout.width, rows.records.texts
        far = np.nan_to_num(rows.left[pending] * rows.right[pending]) != 0
        far &= self._layout.points.is_coordinate(rows.left[pending])
        if self.style.thousands:
            return np.zeros_like(far)
        indices = pending[far].tolist()
        if splitter.by_spaces:
            # Without its name, a row would have its first coordinate before the usual place.
            before = rows.pieces.before
            far[far] = [
                len(texts[at].split()) == width
                and self.style.has_decimals
                and not ("." in before[at] or "," in before[at])
                for at in indices
            ]
        else:
            separator = splitter.separator
            far[far] = [
                texts[at].count(separator) == width - 1 and '"' not in texts[at] for at in indices
            ]
        return far

    def _cut_bad_rows(self, rows: PairRows, pending: list[int], cut: re.Pattern[str]) -> list[int]:
        """Cut up the `pending` rows that plainly have no position, and return the others."""
        layout, system = self._layout, self._system
        texts = [self._padded(rows.records.texts[at]) for at in pending]
        pieces = Pieces(*row_patterns.cut_all(cut, texts))
        cells = {*pieces.left, *pieces.right} - {None}
        values = {text: read_value(text, system, self.style.thousands) for text in cells}
        useless = {text for text, value in values.items() if not value}
        # Beside a small number, the row may be an observation.
        small = {text for text, v in values.items() if v and not layout.points.is_coordinate(v)}
        settled, rest = [], []
        befores, lefts, betweens, rights, afters = rows.pieces
        for at, text, before, left, between, right, after in zip(pending, texts, *pieces):
            if (
                (left in useless or right in useless)
                and not (left in small or right in small)
                and (_NUMBERED.match(before) or self._is_named(before))
                and rows.records.lines[at] not in layout.titles
                and not (layout.splitter.by_spaces and self._may_have_moved(text))
            ):
                settled.append(at)
                befores[at], betweens[at], afters[at] = before, between, after
                lefts[at], rights[at] = left, right
            else:
                rest.append(at)
        rows.left[settled] = rows.right[settled] = math.nan
        return rest

    def _is_named(self, before: str) -> bool:
        """Whether the text `before` a row's coordinates begins with a point's name."""
        first = before.lstrip(" ").partition(self._layout.splitter.separator)[0]
        return bool(before.strip()) and self._layout.points.is_name(first.strip(' \t"'))

    def _leave_other_sections(self, rows: PairRows) -> None:
        """Take the rows of a section without positions, such as observations, for no points.

        Each line that is no data begins a section. The header begins one of points.
        """
        points, (breaks,) = self._layout.points, np.nonzero(~rows.is_data)
        placed = points.is_coordinate(rows.left) & points.is_coordinate(rows.right)
        for start, end in zip([-1, *breaks.tolist()], [*breaks.tolist(), placed.size]):
            may_be = self._in_other_section if start < 0 else start not in rows.headers
            self._in_other_section = may_be and not placed[start + 1 : end].any()
            for index in range(start + 1, end) if self._in_other_section else ():
                if not points.is_surely_point(rows.records.row(index, self._layout.splitter)):
                    _leave(rows, index)

    def _may_have_moved(self, record: str) -> bool:
        system, splitter = self._system, self._layout.splitter
        return sniffing.may_hold_position(record, system) or (
            system.geographic and splitter.has_spaced_pair(record)
        )

    def _padded(self, record: str) -> str:
        """`record` with the empty cells that it needs to reach the pair, to hold FAILED."""
        splitter = self._layout.splitter
        count = len(record.split()) - 1 if splitter.by_spaces else record.count(splitter.separator)
        if count >= self.style.pair.right or '"' in record:
            return record
        return splitter.padded(record, self.style.pair.right - count)

    def _read_carefully(self, rows: PairRows, index: int) -> None:
        row = rows.records.row(index, self._layout.splitter)
        rows.left[index] = rows.right[index] = math.nan
        header = self._as_header(row)
        if header or not (self._table or self._is_data(row)):
            rows.is_data[index] = False
            if header:
                rows.headers[index] = header
            return
        pair, position = self.careful.read(row)
        if isinstance(position, RowPosition):
            rows.left[index], rows.right[index], rows.reading[index] = position
        elif self._is_remark(row) or (self._optional and pair.is_empty(row)):
            rows.is_data[index] = False
            return
        judged = self._sifts and pair == self.style.pair and not self.careful.in_slovenia(position)
        if judged and not self._layout.points.is_point(row):
            _leave(rows, index)
            return
        rows.irregular[index] = pair
        for pieces, piece in zip(rows.pieces, self.careful.cut(row, pair)):
            pieces[index] = piece

    def _as_header(self, row: Row) -> Row | None:
        """The header, if `row` is it or repeats it further down, as in joined files."""
        header = self._layout.header
        if header is None or row.line == header.line:
            return header
        if self._table or not row.cells:
            return None
        if row.record.rstrip() == header.record.rstrip():
            return header
        cells = with_units(row, self._layout.splitter).cells
        same = [cell.text for cell in cells] == [cell.text for cell in header.cells]
        return row._replace(cells=cells) if same else None

    def _is_data(self, row: Row) -> bool:
        return not (row.comment or row.line in self._layout.titles or is_blank_or_ruled(row.cells))

    def _is_remark(self, row: Row) -> bool:
        """Whether `row` is a remark among the points, as `Station: Y= 461990.0 X= 100990.0` is."""
        return (
            self._layout.splitter.by_spaces
            and len(_NAMED_AXIS.findall(row.record)) > 1
            and not _NAMED_AXIS.search(self._layout.examples[0].record)
            and any(sniffing.find_positions(row.record, self._system))
        )


def _leave(rows: PairRows, index: int) -> None:
    """Have a record that is no point stay as it is."""
    rows.is_data[index] = False
    rows.left[index] = rows.right[index] = math.nan
    rows.irregular.pop(index, None)
    rows.others.append(index)
