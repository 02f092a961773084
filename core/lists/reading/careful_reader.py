"""Read a row that the batch patterns do not match: find its coordinates, or say why it has none."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...angles import PACKED, read_angle, signed_pair
from ...crs.notation import readings
from ...errors import CoordinateError
from ...parsing.numerals import read_number
from ...reporting.messages import quoted, tr
from ..columns.diagnosis import not_in_form
from ..columns.layout import ListLayout, PairStyle
from .cells import LINE_END, Cell, Row, with_quotes
from .pairs import MISSING, Pair, digits, has_decimals, is_missing, read_value

_MINUTES = re.compile("[0-5]?[0-9](?:[.,][0-9]+)?['′]?")


class RowPosition(NamedTuple):
    """A row's left and right coordinate, and the index of their reading in `readings(system)`."""

    left: float
    right: float
    reading: int


class CarefulReader:
    """Reads one pair of a list's columns, a row at a time."""

    def __init__(self, layout: ListLayout, style: PairStyle) -> None:
        self._layout, self._style, self._system = layout, style, layout.system
        self._readings = readings(layout.system)
        self.usual_reading = self._readings.index(style.reading)
        # With several pairs, a row's columns are counted from its first coordinate.
        self.first_pair = min(layout.all_pairs) if len(layout.all_pairs) > 1 else None

    def read(self, row: Row) -> tuple[Pair, RowPosition | CoordinateError]:
        """The columns that the row's coordinates are in, and their values or their error."""
        layout, pair = self._layout, self._style.pair
        position = self._position_or_error(row, pair)
        usual, fits = len(row.cells) == layout.width, self.in_slovenia(position)
        if usual and fits:
            return pair, position
        if layout.splitter.by_spaces:
            found = self._moved_pairs(row, usual)
            if len(found) == 1:
                return found[0], self._position_or_error(row, found[0])
        unclear = not usual and (layout.splitter.by_spaces or not fits or self._lost_decimals(row))
        if unclear and isinstance(position, RowPosition):
            position = CoordinateError(
                tr(
                    "The row has {count} cells instead of {usual}, so its coordinates are unclear.",
                    count=len(row.cells),
                    usual=layout.width,
                )
            )
        return pair, position

    def fits(self, row: Row, pair: Pair) -> bool:
        """Whether `pair` lies in Slovenia in this row."""
        return self.in_slovenia(self._position_or_error(row, pair))

    def cut(self, row: Row, pair: Pair) -> list[str]:
        """The row's entry in each of `Pieces`. A short row gets empty cells, to hold FAILED."""
        record, cells = row.record, row.cells
        if len(cells) < pair.right + pair.span:
            body = len(record.rstrip(LINE_END))
            cells = cells or [Cell("", body, body)]
            missing = pair.right + pair.span - len(cells)
            record = self._layout.splitter.padded(record, missing)
            cells = cells + [Cell("", body + n, body + n) for n in range(1, missing + 1)]
            row = row._replace(cells=cells, record=record)
        left, right = (with_quotes(c, record) if pair.span > 1 else c for c in pair.cells(row))
        edges = (0, left.start, left.end, right.start, right.end, len(record))
        return [record[start:end] for start, end in zip(edges, edges[1:])]

    def in_slovenia(self, position: RowPosition | CoordinateError) -> bool:
        if not isinstance(position, RowPosition):
            return False
        return bool(self._readings[position.reading].fits(position.left, position.right))

    def _lost_decimals(self, row: Row) -> bool:
        """Whether a comma has cut the decimals off the last coordinate."""
        right = self._style.pair.right + self._style.pair.span - 1
        return (
            self._layout.splitter.separator == ","
            and self._style.has_decimals
            and len(row.cells) > self._layout.width
            and row.text(right).isdigit()
            and row.text(right + 1).isdigit()
        )

    def _moved_pairs(self, row: Row, usual: bool) -> list[Pair]:
        """The columns to which a name with spaces, or a missing name, may have moved the pair."""
        pair, first = self._style.pair, self.first_pair
        if first:
            moves = range(-first.left, min(len(row.cells), 20))
            move = next((by for by in moves if self._begins(row, first.shifted(by))), None)
            return [] if move is None else [pair.shifted(move)]
        if usual and _are_placeholders(pair.texts(row)):
            return []
        # If the usual columns hold a far place, the numbers after it are no position.
        filled = usual and all(self._stands_for_number(text) for text in pair.texts(row))
        moves = range(-pair.left, 1 if filled else min(len(row.cells) - pair.right, 20))
        found = [pair.shifted(by) for by in moves if self._could_move(row, by)]
        if len(found) > 1:
            found = [each for each in found if all(map(has_decimals, each.texts(row)))]
        return found

    def _begins(self, row: Row, pair: Pair) -> bool:
        """Whether the row's coordinates, or the zeros that stand for them, begin here."""
        texts = pair.texts(row)
        if _are_placeholders(texts):
            return True
        like = has_decimals(texts[0]) or not has_decimals(texts[1]) or pair.left > 0
        return like and self.fits(row, pair)

    def _stands_for_number(self, text: str) -> bool:
        return bool(MISSING.fullmatch(text)) or read_value(text, self._system) is not None

    def _could_move(self, row: Row, moved: int) -> bool:
        """Whether the pair, `moved` by some columns, lies in Slovenia and is written as usual."""
        pair = self._style.pair.shifted(moved)
        position, texts = self._position_or_error(row, pair), pair.texts(row)
        if not isinstance(position, RowPosition) or not self.in_slovenia(position):
            return False
        if self._system.geographic and (moved or len(row.cells) < self._layout.width):
            # Where the position is missing or far away, a temperature may take its place.
            least, most = sorted(digits(text, pair.form) for text in texts)
            if (most <= 2 and self._style.digits >= 4) or (moved and least < 3 <= most - 1):
                return False
        # A point's number may look like a coordinate, beside one whose partner is missing.
        turned = self._readings[position.reading].swapped != self._style.reading.swapped
        numbered = not has_decimals(texts[0]) and (
            turned or self._style.has_decimals or has_decimals(texts[1])
        )
        return not (moved < 0 and numbered)

    def _position_or_error(self, row: Row, pair: Pair) -> RowPosition | CoordinateError:
        try:
            return self._position(row, pair)
        except CoordinateError as error:
            return error.with_traceback(None)

    def _position(self, row: Row, pair: Pair) -> RowPosition:
        texts, geographic = pair.texts(row), self._system.geographic
        if pair.in_one_cell and texts[0] and not texts[1]:
            raise CoordinateError(tr("{text} is not two coordinates.", text=quoted(texts[0], 60)))
        if not (texts[0].strip() and texts[1].strip()):
            raise CoordinateError(tr("A coordinate is empty."))
        angles = [read_angle(text, pair.form) if geographic else None for text in texts]
        values = []
        for angle, text in zip(angles, texts):
            found = angle or read_number(text, self._style.thousands)
            if found is None:
                raise CoordinateError(tr("{text} is not a coordinate.", text=quoted(text, 60)))
            if found.value and pair.form in PACKED and not angle:
                raise CoordinateError(not_in_form(text, pair.form))
            values.append(found.value)
        if 0 in values:
            raise CoordinateError(tr("A coordinate is zero."))
        left, right = values
        if angles[0] and angles[1]:
            if left.is_integer() or right.is_integer():
                self._refuse_whole_degrees(row, pair, texts)
            left, right, north_first = signed_pair(angles[0], angles[1])
            if north_first is not None:
                return RowPosition(left, right, int(north_first))
        fitting = (at for at, reading in enumerate(self._readings) if reading.fits(left, right))
        return RowPosition(left, right, next(fitting, self.usual_reading))

    def _refuse_whole_degrees(self, row: Row, pair: Pair, texts: list[str]) -> None:
        """Refuse degrees whose minutes were cut off, or two whole ones unless these are meant."""
        whole = [not digits(text, pair.form) for text in texts]
        cut_off = len(row.cells) != self._layout.width and any(
            is_whole and _MINUTES.fullmatch(row.text(column + 1)) and column + 1 != pair.right
            for is_whole, column in zip(whole, pair.columns)
        )
        if cut_off or (all(whole) and not self._layout.whole_degrees_meant):
            raise CoordinateError(
                tr(
                    "{text} is in whole degrees, which is too coarse for a surveyed position.",
                    text=quoted(" ".join(texts), 60),
                )
            )


def _are_placeholders(texts: list[str]) -> bool:
    """Whether both cells hold a placeholder, such as 0 or a dash."""
    return all(text and is_missing(text) for text in texts)
