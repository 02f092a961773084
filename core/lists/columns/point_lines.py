"""Tell a point with bad coordinates, which fails, from a line that is no point, which stays."""

from __future__ import annotations

import re
from typing import Any

from ...parsing.numerals import read_number
from ..reading.cells import Row
from ..reading.pairs import Pair, has_decimals, is_missing, read_value
from .list_sample import ListSample

# A section's mark, the name of a CRS, a date or a label.
_NO_NAME = re.compile(r"(?i)[\[<*]|D48|D96|WGS|ETRS|EPSG|SVS|\d+[-./]\d+[-./]\d\d+$|\D*[:=]")
_NEAR = 5  # degrees


class PointLines:
    """Compares a line that has no position in Slovenia with the `examples`, which are points."""

    def __init__(self, sample: ListSample, pair: Pair, examples: list[Row], width: int) -> None:
        self._system, self._thousands = sample.system, sample.thousands
        self._pair, self._width, self._by_spaces = pair, width, sample.splitter.by_spaces
        self._usual = [abs(value or 0) for value in sample.values(examples[0], pair)]
        self._has_decimals = all(has_decimals(pair.texts(row)[0]) for row in examples)
        names = {row.text(0) for row in examples}
        # A word that begins every point is the mark of its kind of record, and no name.
        self._marks = names if len(names) == 1 < len(examples) else set()
        self._shapes = {(True, False, False), *map(_shape, names - self._marks)}

    def is_point(self, row: Row) -> bool:
        """Whether `row` has a coordinate, a placeholder for one, or a point's name and form."""
        pair, count = self._pair, len(row.cells)
        texts, numbers = pair.texts(row), self._numbers(row)
        sized, named = any(map(self.is_coordinate, numbers)), self.is_name(row.text(0))
        # Without names, a whole number is the id of the line or polygon whose vertices follow.
        if not pair.left and texts[0].lstrip("-").isdigit() and (self._has_decimals or not sized):
            return count > 1 and (sized or all(map(is_missing, texts)))
        if self._has_coordinate(row) or (any(texts) and all(map(is_missing, texts))):
            return True
        if numbers:
            return named and (sized or count <= self._width)  # observations are longer
        others = [c.text for at, c in enumerate(row.cells[1:], 1) if at not in pair.covered]
        filled = any(map(read_number, others) if any(texts) else others)
        return named or (count == self._width and filled and not self._by_spaces)

    def is_surely_point(self, row: Row) -> bool:
        """Whether a point stays one even in a section that has no positions."""
        if numbers := self._numbers(row):
            return any(map(self.is_coordinate, numbers)) or self._has_coordinate(row)
        count = len(row.cells)
        return count == self._width or count <= self._pair.right or self._has_coordinate(row)

    def is_name(self, text: str) -> bool:
        """Whether a line's first cell is one word with a digit, or is written as the names are."""
        if not text or text in self._marks:
            return True
        return _shape(text) in self._shapes and not _NO_NAME.match(text)

    def is_coordinate(self, value: Any) -> Any:
        """Whether a number, or each of an array, has the size of the list's coordinates."""
        if self._system.geographic:
            one, two = (abs(abs(value) - usual) < _NEAR for usual in self._usual)
            return one | two
        return abs(value) > min(*self._usual, 100_000) / 10

    def _numbers(self, row: Row) -> list[float]:
        """The numbers other than zero in the coordinates' cells."""
        texts, form = self._pair.texts(row), self._pair.form
        return [v for text in texts if (v := read_value(text, self._system, self._thousands, form))]

    def _has_coordinate(self, row: Row) -> bool:
        """Whether `row` has a coordinate in its usual place, or half a position anywhere."""
        if self._system.geographic:
            return any(map(self.is_coordinate, self._numbers(row)))
        numbers = enumerate(read_number(cell.text, self._thousands) for cell in row.cells)
        found = {
            column
            for column, n in numbers
            if n and self.is_coordinate(n.value) and (n.mark or not self._has_decimals)
        }
        return len(found) == 1 or bool(found & self._pair.covered)


def _shape(name: str) -> tuple[bool, bool, bool]:
    """Whether a name has a digit, has several words, and is a word in capitals."""
    has_digit = any(map(str.isdigit, name))
    return has_digit, len(name.split()) > 1, not has_digit and len(name) > 2 and name.isupper()
