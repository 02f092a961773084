"""Turn a list's cells into a table with named, typed columns."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple, Union

import numpy as np

from ...errors import ListError
from ...parsing.column_names import parse_name, unique_name
from ...parsing.numerals import read_number
from ...reporting.messages import tr
from ..columns.column_evidence import is_measure
from ..columns.layout import ListLayout
from .list_reader import ListReader, PairRows

Value = Union[int, float, str, None]
# Codes, not quantities: leading zeros or plus, too many digits, an ordinal, 5e2 or a unit.
_CODE = re.compile(r"-?0[0-9]|\+|-?[0-9]{16}|.*[.,m]$|[^.,]*[eE]")
_CODE_NAME = re.compile(
    r"(?i)parc|[sš]ifr|ozna[kč]|kod[ae]|code|verz|version|odsek|profil|to[cč]k|point|[sš]tevilk"
    r"|(?<![^\W_])(?:[sš]t|id|no|nr|ime|name)(?![^\W_])"
)
_THOUSANDS = re.compile("-?[1-9][0-9]{0,2}[.,][0-9]{3}")
_UNDECODED = re.compile("[\ud800-\udfff]")


class TableColumn(NamedTuple):
    name: str
    kind: type  # int, float or str


def cell_rows(reader: ListReader, rows: PairRows) -> Iterator[tuple[int, list[str]]]:
    """Each data row's index and cells, with east and north in their usual columns."""
    layout = reader.layout
    pair, lead, tail = layout.pair, _leading_fields(layout), _fields_with_remark(layout)
    for index in np.nonzero(rows.is_data)[0].tolist():
        record, line = rows.records.texts[index], rows.records.lines[index]
        if _UNDECODED.search(record):
            raise ListError(
                tr(
                    "Line {line} does not fit the file's encoding. Choose one with ENCODING.",
                    line=line,
                )
            )
        cells = [cell.text for cell in layout.splitter.split(record, line)]
        left, right = rows.irregular.get(index, pair).columns
        if reader.readings[rows.reading[index]].swapped != layout.style.reading.swapped:
            for step in range(pair.span):
                cells[left + step], cells[right + step] = cells[right + step], cells[left + step]
        if left and not lead:
            # Most rows have no name, so this row's goes to the end.
            cells = cells[left:] + [""] * (layout.width + left - len(cells)) + cells[:left]
        elif left != lead:
            cells = _fitted(cells[:left], lead) + cells[left:]
        if tail and len(cells) > tail and read_number(cells[tail - 1]) is None:
            cells[tail - 1 :] = [" ".join(cells[tail - 1 :])]
        yield index, cells


def _is_word(text: str) -> bool:
    return not any(map(str.isdigit, text))


def _leading_fields(layout: ListLayout) -> int:
    """The number of fields before the coordinates. The words of a name with spaces make one."""
    left = layout.pair.left
    if not layout.splitter.by_spaces or left < 2:
        return left
    if not layout.names and layout.fewest_leading >= left:
        return left
    words = [all(_is_word(row.text(c)) for row in layout.examples) for c in range(left)]
    joined = sum(one and two for one, two in zip(words, words[1:]))
    named = sum(map(bool, layout.names[:left]))
    # Under one name, all from the first word on belongs together: `Stara vas 2`.
    return max(words.index(True) + 1 if named and any(words) else left - joined, named)


def _fields_with_remark(layout: ListLayout) -> int:
    """The number of fields if the last one is named and takes all remaining words; else 0."""
    count, pair = len(layout.names), layout.pair
    has_remark = layout.splitter.by_spaces and layout.pair.left and count > pair.right + pair.span
    return count - (pair.left - _leading_fields(layout)) if has_remark else 0


def _fitted(words: list[str], count: int) -> list[str]:
    """The cells before the coordinates as `count` cells: a number stays apart from a name."""
    surplus = len(words) - count
    if surplus <= 0:
        return words + [""] * -surplus
    at = next((at for at, word in enumerate(words[:count]) if _is_word(word)), count - 1)
    return [*words[:at], " ".join(words[at : at + surplus + 1]), *words[at + surplus + 1 :]]


class TableSchema:
    """Finds each column's name, and the narrowest type that loses nothing."""

    def __init__(self, reader: ListReader) -> None:
        self._reader, self._layout = reader, reader.layout
        layout, self._lead = reader.layout, _leading_fields(reader.layout)
        left = layout.pair.left
        self._pair = layout.pair.shifted(self._lead - left)
        self._covered = self._pair.covered
        self._names = layout.names
        if self._lead != left and layout.names:
            given = [name for name in layout.names[:left] if name]
            padded = [""] * (self._lead - len(given)) + given
            self._names = _fitted(padded, self._lead) + layout.names[left:]
        self._kinds: list[type | None] = []
        # For each column, its numbers of decimals; and the columns in which decimals end in a zero.
        self._decimals: dict[int, set[int]] = {}
        self._padded: set[int] = set()

    def see(self, cells: list[str]) -> None:
        """Take one row into account. Every row must be seen before `columns` is called."""
        kinds = self._kinds
        kinds += [None] * (len(cells) - len(kinds))
        for column, text in enumerate(cells):
            if text and kinds[column] is not str:
                kind = self._kind(text, column)
                kinds[column] = float if (kinds[column], kind) == (float, int) else kind

    def columns(self) -> list[TableColumn]:
        pair, count = self._pair, max(len(self._kinds), len(self._names))
        kinds = [*self._kinds, *[None] * count][:count]
        defaults = self._coordinate_names()
        if pair.left > 0:
            defaults[0], kinds[0] = "name", str
        if pair.following < count and kinds[pair.following] in (int, float):
            defaults[pair.following] = "height"
        taken: set[str] = set()
        columns = []
        for column in range(count):
            kind = kinds[column]
            name = " ".join(self._names[column].split()) if column < len(self._names) else ""
            name = _UNDECODED.sub("?", name) or defaults.get(column, f"field_{column + 1}")
            if column in pair.columns and kind is int and pair.span == 1:
                kind = float
            elif kind is float and self._is_code(column, name):
                kind = str
            columns.append(TableColumn(unique_name(name, taken), kind or str))
        return columns

    def values(self, cells: list[str], columns: list[TableColumn]) -> list[Value]:
        """A row's cells as values of the types of `columns`."""
        values: list[Value] = [None] * len(columns)
        for index, (text, column) in enumerate(zip(cells, columns)):
            numeral = None if column.kind is str else read_number(text, self._thousands(index))
            values[index] = column.kind(numeral.value) if numeral else text or None
        return values

    def _coordinate_names(self) -> dict[int, str]:
        """The names for coordinate columns that the header leaves unnamed."""
        pair, swapped = self._pair, self._layout.style.reading.swapped
        if pair.in_one_cell:
            return {pair.left: "position"}
        found: dict[int, str] = {}
        for first, axis in zip(pair.columns[:: -1 if swapped else 1], self._reader.system.axes):
            name = self._names[first] if first < len(self._names) else ""
            endings = ("", "_min", "_sec")[: pair.span]
            found |= {first + step: (name or axis) + end for step, end in enumerate(endings)}
        return found

    def _is_code(self, column: int, name: str) -> bool:
        """Whether 12.10 is a parcel, and not 12.1: by its name, or by 12.1 or 7.3 beside it."""
        if column not in self._padded:
            return False
        if parse_name(name).axis or is_measure(name):
            return False
        return len(self._decimals[column]) > 1 or bool(_CODE_NAME.search(name))

    def _kind(self, text: str, column: int) -> type:
        numeral = None if _CODE.match(text) else read_number(text, self._thousands(column))
        if numeral is None:
            return str
        if numeral.mark and column not in self._covered:
            # In a list with decimal commas, 1.234 may be over a thousand: keep it as written.
            if numeral.mark != self._layout.style.mark and _THOUSANDS.fullmatch(text):
                return str
            decimals = text.rpartition(numeral.mark)[2]
            self._decimals.setdefault(column, set()).add(len(decimals))
            if decimals[-1] == "0" and decimals.isdigit() and decimals.strip("0"):
                self._padded.add(column)
        elif numeral.thousands and column not in self._covered:
            return str
        return float if numeral.mark else int

    def _thousands(self, column: int) -> str:
        return self._layout.style.thousands if column in self._covered else ""
