"""Find a list's height column, and read it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...conversion.height_choice import NO_HEIGHTS, ZERO_HEIGHTS, looks_like_height
from ...errors import ListError
from ...heights.step import HeightStep
from ...heights.systems import ELLIPSOIDAL, SVS2000, SVS2010
from ...parsing.numerals import read_number
from ...reporting.messages import listed, quoted, tr
from ..columns.column_choice import given_column
from ..columns.diagnosis import describe_column
from ..columns.layout import ListLayout
from . import row_patterns
from .cells import Cell, Row
from .list_reader import LINES_KEPT, PairRows
from .pairs import MISSING, WKT_POINT

_NO_DATA = -999  # this or less stands for "no height"
_SYSTEM_WORDS = {
    ELLIPSOIDAL: re.compile(r"(?i)ell?ips|(?<![a-z])h?ell?(?![a-z])|hae"),
    SVS2000: re.compile(r"(?i)svs.?2000|trst|trieste"),
    SVS2010: re.compile(r"(?i)svs.?2010|koper"),
}
_ABOVE_THE_SEA = re.compile(r"(?i)nadm|nmv|ort[oh]?|msl|kota")


class HeightCells(NamedTuple):
    """For each record, its height or NaN, the height's text, and the offset of that text."""

    values: Floats
    texts: list[str]
    starts: list[int]


def height_column(layout: ListLayout, field: str) -> HeightColumn | None:
    """The column `field`; else the one that is named as a height; else the one after the pair.

    None if the list plainly has no heights. Doubt raises a `ListError`.
    """
    pair, header = layout.pair, _named(layout)
    given = given_column(field, layout.names)
    in_wkt = any(_wkt_z(row, pair.left) for row in layout.examples)
    if given is not None:
        taken = {column for style in layout.styles for column in style.pair.covered}
        if given in taken and not (in_wkt and given == pair.left):
            raise ListError(tr("The height cannot be in a coordinate's column (HEIGHT_FIELD)."))
        if given >= max(len(row.cells) for row in (header, *layout.examples)):
            raise ListError(
                tr("There is no column {number} for the heights (HEIGHT_FIELD).", number=given + 1)
            )
        return HeightColumn(layout, given)
    called = _called_heights(layout)
    if in_wkt or len(called) == 1:
        return HeightColumn(layout, pair.left if in_wkt else called[0])
    following = pair.following
    numbers = [n for row in layout.examples if (n := read_number(row.text(following)))]
    if not (called or numbers):
        return None
    measured = sum(bool(number.mark) and -50 < number.value < 3000 for number in numbers)
    if not (called or header.text(following)) and 2 * measured > len(numbers):
        return HeightColumn(layout, following, guessed=True)
    raise ListError(
        tr(
            "It is not clear which column holds the heights; perhaps {columns}. Choose the height "
            "column (HEIGHT_FIELD).",
            columns=listed(describe_column(column, header) for column in called or [following]),
        )
    )


class HeightColumn:
    """Reads the heights in `column`. If that column holds WKT points, the heights are their Z."""

    def __init__(self, layout: ListLayout, column: int, guessed: bool = False) -> None:
        self._layout, self.column, self._guessed = layout, column, guessed
        self.name = describe_column(column, _named(layout))
        self._cell = row_patterns.one_cell(layout, column)
        self._unreadable: list[int] = []
        self._zeros = self._count = 0

    def describe(self) -> str:
        return tr("Column {column} holds the heights.", column=self.name)

    def read(self, rows: PairRows) -> HeightCells:
        before, texts = row_patterns.cut_all(self._cell, rows.records.texts)
        starts = [len(each or "") for each in before]
        careful = {*rows.irregular, *(at for at, text in enumerate(texts) if text is None)}
        careful.update(np.nonzero(~rows.is_data)[0].tolist())
        numbers = [*texts]
        for at in careful:
            cell = self._find_in(rows, at)
            texts[at], starts[at], number = cell.text, cell.start, read_number(cell.text)
            numbers[at] = repr(number.value) if number else "nan"
            readable = number or MISSING.fullmatch(cell.text) or math.isnan(rows.left[at])
            if not readable and len(self._unreadable) < LINES_KEPT:
                self._unreadable.append(rows.records.lines[at])
        values = row_patterns.floats(numbers)
        values[values <= _NO_DATA] = math.nan
        placed = values[~np.isnan(rows.left)]
        self._count += int(np.isfinite(placed).sum())
        self._zeros += int((placed == 0).sum())
        return HeightCells(values, texts, starts)

    def warnings(self, step: HeightStep | None) -> Iterator[str]:
        """What to check about the heights that were read, and converted by `step` if any."""
        if self._guessed:
            yield tr(
                "Column {column} was taken for the heights, as it follows the coordinates. If it "
                "is something else, choose the height column (HEIGHT_FIELD).",
                column=self.name,
            )
        if self._unreadable:
            yield tr(
                "The height in these lines is not a number, and stays as it is: {lines}.",
                lines=listed(sorted(self._unreadable)),
            )
        if not step:
            return
        if not self._count:
            yield tr(NO_HEIGHTS)
        elif self._zeros == self._count:
            yield tr(ZERO_HEIGHTS)
        elif self._zeros:
            yield tr(
                "Rows whose height is 0: {count}. If that means “no height”, their new ones are "
                "wrong.",
                count=self._zeros,
            )
        if names_other_heights(_named(self._layout).text(self.column), step.source.key):
            yield tr(
                "The name of column {column} suggests other heights than those it was read as. "
                "Check the source heights.",
                column=self.name,
            )
        others = [self._layout.names[c] for c in _called_heights(self._layout) if c != self.column]
        if others:
            yield tr(
                "These columns look like heights too, and were not converted: {names}.",
                names=listed(quoted(name, 60) for name in others),
            )

    def _find_in(self, rows: PairRows, at: int) -> Cell:
        usual, absent = self._layout.pair, Cell("", 0, 0)
        if not rows.is_data[at]:
            return absent
        row = rows.records.row(at, self._layout.splitter)
        column = self.column + rows.irregular.get(at, usual).left - usual.left
        if self.column == usual.left:
            return _wkt_z(row, column) or absent
        return row.cells[column] if 0 <= column < len(row.cells) else absent


def _wkt_z(row: Row, column: int) -> Cell | None:
    point = WKT_POINT.fullmatch(row.text(column))
    if not point or not point["z"] or point["kind"].upper() == "M":
        return None
    start = row.cells[column].start
    return Cell(point["z"], start + point.start("z"), start + point.end("z"))


def _called_heights(layout: ListLayout) -> list[int]:
    called = [column for column, name in enumerate(layout.names) if looks_like_height(name)]
    return [column for column in called if column not in layout.pair.covered]


def names_other_heights(name: str, system: str) -> bool:
    """Whether a column's name says that its heights are in another system than this."""
    if system == ELLIPSOIDAL and _ABOVE_THE_SEA.search(name):
        return True
    return any(words.search(name) for key, words in _SYSTEM_WORDS.items() if key != system)


def _named(layout: ListLayout) -> Row:
    """The header as a row, with the names from both of its lines."""
    return Row(0, [Cell(name, 0, 0) for name in layout.names], False, "")
