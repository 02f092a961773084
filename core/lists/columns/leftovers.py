"""Find what a whole list holds beyond its first rows: positions that stay, and coarse numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ...reporting.messages import listed, quoted, tr
from ..options import DECIMAL, DETECT
from ..reading import glance
from ..reading.cells import Row
from ..reading.list_reader import ListReader, Rows
from . import column_names
from .diagnosis import describe
from .doubts import PackedLook

_LOOKS = 20  # rows of a batch
_LISTED = 11  # one more than a message lists
_EXPONENT = re.compile(r"[0-9](?:[.,]([0-9]*))?[eE]\+?([0-9]{1,3})")
_SEVERAL_PARTS = re.compile("[0-9][^0-9.,]+[0-9]")


class Watch:
    """Sees every batch of the list's own pair."""

    def __init__(self, reader: ListReader) -> None:
        self._reader, self._layout = reader, reader.layout
        pairs = [each.style.pair for each in reader.pairs] + reader.layout.left_out
        self._known = {column for pair in pairs for column in pair.covered}
        self._comments: list[int] = []
        self._titles: list[int] = []
        self._columns: dict[tuple[int, ...], int] = {}  # each with its first line
        self._rounded: list[tuple[int, str]] = []
        pair = self._layout.style.pair
        undecided = reader.options.angles == DETECT and (pair.form, pair.span) == (DECIMAL, 1)
        self._packed = PackedLook() if undecided and reader.system.geographic else None
        self._decimal_rows = 0

    def see(self, rows: Rows) -> None:
        for index in np.nonzero(~rows.is_data)[0].tolist():
            self._see_remark(rows.records.texts[index], rows.records.lines[index])
        left, right = self._layout.columns
        for pieces in rows.pieces[:: 2 if right > left + 1 else 4]:
            for index in glance.worth_a_look(pieces, self._reader.system, _LOOKS):
                self._see_row(rows, index)
        decimal = ~np.isnan(rows.left)
        for index in rows.irregular:
            texts = rows.pieces[1][index], rows.pieces[3][index]
            if decimal[index] and len(self._rounded) < _LISTED:
                rounded = next(filter(_is_rounded, texts), "")
                self._rounded += [(rows.records.lines[index], rounded)] if rounded else []
            if self._packed and _SEVERAL_PARTS.search(texts[0]):
                decimal[index] = False
        if self._packed:
            decimal &= (np.abs(rows.left) <= 360) & (np.abs(rows.right) <= 360)
            self._packed.see(np.concatenate([rows.left[decimal], rows.right[decimal]]))
            self._decimal_rows += int(decimal.sum())

    def warnings(self) -> Iterator[str]:
        if self._comments:
            yield tr(
                "These comment lines hold positions, which were not converted: {lines}.",
                lines=listed(self._comments),
            )
        if self._titles:
            yield tr(
                "These title lines hold positions, which were not converted: {lines}.",
                lines=listed(self._titles),
            )
        for columns, line in self._columns.items():
            yield tr(
                "Numbers that look like positions were not converted in columns {columns}, from "
                "line {line} on.",
                columns=" + ".join(describe(column, self._layout.header) for column in columns),
                line=line,
            )
        if self._rounded:
            yield tr(
                "A spreadsheet seems to have rounded coordinates, as in {text}, so that the points "
                "may be far from their places. Export the list again with all digits. Lines: "
                "{lines}.",
                text=quoted(self._rounded[0][1]),
                lines=listed(line for line, _ in self._rounded),
            )
        if self._packed and (warning := self._packed.warning(self._decimal_rows)):
            yield warning

    def _see_remark(self, record: str, line: int) -> None:
        splitter, system = self._layout.splitter, self._reader.system
        lines = self._comments if splitter.is_comment(record) else self._titles
        if len(lines) < _LISTED and glance.may_hold_position(record, system):
            own = self._reader.pairs[0].holds_position(Row.of(record, line, splitter))
            if own or any(glance.positions(record, system)):
                lines.append(line)

    def _see_row(self, rows: Rows, index: int) -> None:
        if len(self._columns) >= 5 or np.isnan(rows.left[index]):
            return
        layout = self._layout
        row = Row.of(rows.records.texts[index], rows.records.lines[index], layout.splitter)
        moved = rows.irregular.get(index, layout.style.pair).left - layout.columns[0]
        for starts in glance.positions(row.record, self._reader.system):
            columns = {sum(cell.end <= at for cell in row.cells) - moved for at in starts}
            called = (layout.header.text(c) for c in columns) if layout.header else ()
            if not (columns & self._known or any(column_names.understand(n).other for n in called)):
                self._known |= columns
                self._columns[tuple(sorted(max(column, 0) for column in columns))] = row.line


def _is_rounded(text: str) -> bool:
    """Whether a number such as 4,62E+05 has lost its last whole digits."""
    match = _EXPONENT.search(text)
    return bool(match and int(match[2]) > len(match[1] or ""))
