"""Find a list's height column, and read it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from statistics import median, median_low
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...conversion.height_choice import NO_HEIGHTS, ZERO_HEIGHTS
from ...errors import ListError
from ...heights.step import HeightStep
from ...heights.systems import ELLIPSOIDAL, SVS2000, SVS2010
from ...parsing.height_names import HeightName, read_height_name
from ...parsing.numerals import read_number
from ...reporting.messages import listed, quoted, tr, translatable
from ..columns.column_choice import given_column
from ..columns.diagnosis import describe_column
from ..columns.layout import ListLayout
from . import row_patterns
from .cells import Cell, Row, Span, columns_under
from .list_reader import LINES_KEPT, PairRows
from .pairs import MISSING, WKT_POINT, read_value

_NO_DATA = -999  # this or less stands for "no height"
_LOWEST_INLAND, _HIGHEST = 100, 3000  # metres; of the ground east of 14°, and of any
_GUESSED = translatable(
    "Column {column} was taken for the heights, as it follows the coordinates. If it "
    "is something else, choose the height column (HEIGHT_FIELD)."
)
_TOO_LOW = translatable(
    "Column {column} was taken for the heights, but they are lower than the ground there. If they "
    "are those of an antenna or an object, the new ones are wrong."
)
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
    return HeightColumn(layout, pair.left) if in_wkt else _found(layout)


def _found(layout: ListLayout) -> HeightColumn | None:
    """The only column whose name and numbers suit the height of a point."""
    header, following, called = _named(layout), layout.pair.following, _called_heights(layout)
    columns = set(range(max(len(row.cells) for row in layout.examples))) - layout.pair.covered
    sizes = {column: _size(layout, column) for column in columns}
    filled = {column: size for column, size in sizes.items() if size is not None}
    lowest = _LOWEST_INLAND if _is_inland(layout) else -math.inf
    low = {column for column, size in filled.items() if size and size < lowest}
    own = {c for c in filled if read_height_name(header.text(c)) is not HeightName.OF_ANOTHER}
    measured = {c for c in own - low if filled[c] < _HIGHEST and _decimal_share(layout, c) > 0.5}
    # Columns that could be heights by their numbers alone. Zeros and accuracies could not.
    rivals = {column for column in measured if column >= following and filled[column] > 0.5}
    choices, plain = [*called], {c for c, kind in called.items() if kind is HeightName.OF_POINT}
    # An empty column gives way to a plainly named one, and a low one to one that is not.
    if plain & filled.keys():
        choices = [column for column in choices if column in filled]
    if called.keys() & filled.keys() - low:
        choices = [column for column in choices if column not in low - plain]
    if len(choices) == 1:
        (column,) = choices
        if column not in low and called[column] is not HeightName.UNCLEAR:
            return HeightColumn(layout, column)
        if column in plain and not rivals:
            return HeightColumn(layout, column, _TOO_LOW)
        choices = sorted({column, *rivals})
    elif not choices:
        choices = sorted(rivals | own & {following}) if following in filled else []
        if choices == [following] and following in measured and not header.text(following):
            return HeightColumn(layout, following, _GUESSED)
    if not choices:
        return None
    raise ListError(
        tr(
            "It is not clear which column holds the heights; perhaps {columns}. Choose the height "
            "column (HEIGHT_FIELD).",
            columns=listed(describe_column(column, header) for column in choices),
        )
    )


def _size(layout: ListLayout, column: int) -> float | None:
    """The median of a column's first heights, without zeros; None if it has no numbers."""
    values = [n.value for row in layout.examples if (n := read_number(row.text(column)))]
    return median([v for v in values if v and v > _NO_DATA] or [0]) if values else None


def _decimal_share(layout: ListLayout, column: int) -> float:
    """The share of a column's first numbers that have decimals."""
    marks = [n.mark for row in layout.examples if (n := read_number(row.text(column)))]
    return sum(map(bool, marks)) / max(len(marks), 1)


def _is_inland(layout: ListLayout) -> bool:
    """Whether the first point lies east of the coast, which is in the window's first quarter."""
    style = layout.style
    text = style.pair.texts(layout.examples[0])[style.reading.swapped]
    east = read_value(text, layout.system, style.thousands, style.pair.form) or 0
    west, _, right, _ = style.reading.system.window
    return west + (right - west) / 4 < east < right


def _span(layout: ListLayout, column: int) -> list[Span]:
    """The place of a column that is lined up with spaces, as a list of one; else none."""
    spans = layout.splitter.alignment.spans if layout.splitter.alignment else []
    starts = [row.cells[column].start for row in layout.examples if column < len(row.cells)]
    usual = median_low(starts or [-1])
    return [(start, end) for start, end in spans if start <= usual < end]


class HeightColumn:
    """Reads the heights in `column`. If that column holds WKT points, the heights are their Z.

    `doubt` is a warning about the choice of the column.
    """

    def __init__(self, layout: ListLayout, column: int, doubt: str = "") -> None:
        self._layout, self.column, self._doubt = layout, column, doubt
        self.name = describe_column(column, _named(layout))
        self._cell = row_patterns.one_cell(layout, column)
        self._span = _span(layout, column)
        # Among spaces, a whole number may be a code that slid into the place of a missing height.
        self._may_slide = layout.splitter.by_spaces and _decimal_share(layout, column) > 0
        self._unreadable: list[int] = []
        self._zeros = self._count = 0

    def describe(self) -> str:
        return tr("Column {column} holds the heights.", column=self.name)

    def read(self, rows: PairRows) -> HeightCells:
        before, texts = row_patterns.cut_all(self._cell, rows.records.texts)
        starts = [len(each or "") for each in before]
        careful = {*rows.irregular, *(at for at, text in enumerate(texts) if text is None)}
        careful.update(np.nonzero(~rows.is_data)[0].tolist())
        if self._span:
            (first, last), places = self._span[0], enumerate(zip(starts, texts))
            careful.update(at for at, (s, t) in places if t and not first - len(t) < s < last)
        elif self._may_slide:
            careful.update(at for at, text in enumerate(texts) if text and text.isdigit())
        numbers = [*texts]
        for at in careful:
            cell = self._find_in(rows, at)
            texts[at], starts[at], number = cell.text, cell.start, read_number(cell.text)
            if number and not number.mark and self._has_slid(rows, at, cell):
                number = None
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
        if self._doubt:
            yield tr(self._doubt, column=self.name)
        if self._unreadable:
            yield tr(
                "The height in these lines is missing or not a number, and stays as it is: "
                "{lines}.",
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

    def _has_slid(self, rows: PairRows, at: int, cell: Cell) -> bool:
        """Whether a whole number in a short row may belong to the column after the heights."""
        if not self._may_slide or columns_under(cell, self._span):
            return False
        layout = self._layout
        return len(rows.records.row(at, layout.splitter).cells) < layout.width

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


def _called_heights(layout: ListLayout) -> dict[int, HeightName]:
    """The columns whose names could be that of the point's height."""
    kinds = enumerate(map(read_height_name, layout.names))
    never = (HeightName.NONE, HeightName.OF_ANOTHER)
    return {c: kind for c, kind in kinds if kind not in never and c not in layout.pair.covered}


def names_other_heights(name: str, system: str) -> bool:
    """Whether a column's name says that its heights are in another system than this."""
    if system == ELLIPSOIDAL and _ABOVE_THE_SEA.search(name):
        return True
    return any(words.search(name) for key, words in _SYSTEM_WORDS.items() if key != system)


def _named(layout: ListLayout) -> Row:
    """The header as a row, with the names from both of its lines."""
    return Row(0, [Cell(name, 0, 0) for name in layout.names], False, "")
