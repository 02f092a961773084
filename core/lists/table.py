"""A list's cells as a table with named, typed columns."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple, Union

import numpy as np

from ..errors import ListError
from ..numerals import read_number
from ..text import tr
from . import names
from .reader import ListReader, Rows

Value = Union[int, float, str, None]
# Codes, not quantities: leading zeros or plus, too many digits, an ordinal, 5e2 or a unit.
_CODE = re.compile(r"-?0[0-9]|\+|-?[0-9]{16}|.*[.,m]$|[^.,]*[eE]")
_THOUSANDS = re.compile("-?[1-9][0-9]{0,2}[.,][0-9]{3}")
_UNDECODED = re.compile("[\ud800-\udfff]")


class Column(NamedTuple):
    name: str
    kind: type  # int, float or str


def cell_rows(reader: ListReader, rows: Rows) -> Iterator[tuple[int, list[str]]]:
    """Each data row's index and cells, with east and north in their usual columns."""
    layout = reader.layout
    left, right = layout.columns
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
        moved = rows.irregular.get(index, layout.columns)[0] - left
        if moved < 0:
            cells = [""] * -moved + cells
        elif moved and left:
            cells = [" ".join(cells[: moved + 1]), *cells[moved + 1 :]]
        elif moved:
            # Most rows have no name, so this row's goes to the end.
            cells = cells[moved:] + [""] * (layout.width + moved - len(cells)) + cells[:moved]
        if reader.readings[rows.reading[index]].swapped != layout.reading.swapped:
            cells[left], cells[right] = cells[right], cells[left]
        yield index, cells


class Schema:
    """Sees every row once, and gives each column the narrowest type that loses nothing."""

    def __init__(self, reader: ListReader) -> None:
        self._reader, self._layout = reader, reader.layout
        self._kinds: list[type | None] = []

    def see(self, cells: list[str]) -> None:
        kinds = self._kinds
        kinds += [None] * (len(cells) - len(kinds))
        for column, text in enumerate(cells):
            if text and kinds[column] is not str:
                kind = self._kind(text, column)
                kinds[column] = float if (kinds[column], kind) == (float, int) else kind

    def columns(self) -> list[Column]:
        layout, header = self._layout, self._layout.header
        count = max(len(self._kinds), len(header.cells) if header else 0)
        kinds = [*self._kinds, *[None] * count][:count]
        defaults = dict(zip((layout.east, layout.north), self._reader.system.axes))
        if layout.columns[0] > 0:
            defaults[0], kinds[0] = "name", str
        height = layout.columns[1] + 1
        if height < count and kinds[height] in (int, float):
            defaults[height] = "height"
        taken: set[str] = set()
        columns = []
        for column, kind in enumerate(kinds):
            name = " ".join(header.text(column).split()) if header else ""
            name = _UNDECODED.sub("?", name) or defaults.get(column, f"field_{column + 1}")
            measured = column in layout.columns and kind is int
            columns.append(Column(names.unique(name, taken), float if measured else kind or str))
        return columns

    def values(self, cells: list[str], columns: list[Column]) -> list[Value]:
        values: list[Value] = [None] * len(columns)
        for index, (text, column) in enumerate(zip(cells, columns)):
            numeral = None if column.kind is str else read_number(text, self._group(index))
            values[index] = column.kind(numeral.value) if numeral else text or None
        return values

    def _kind(self, text: str, column: int) -> type:
        numeral = None if _CODE.match(text) else read_number(text, self._group(column))
        if numeral is None:
            return str
        if column not in self._layout.columns:
            # In a list with decimal commas, 1.234 may be over a thousand: keep it as written.
            foreign_mark = numeral.mark != self._layout.mark and _THOUSANDS.fullmatch(text)
            if foreign_mark or (numeral.group and not numeral.mark):
                return str
        return float if numeral.mark else int

    def _group(self, column: int) -> str:
        return self._layout.group if column in self._layout.columns else ""
