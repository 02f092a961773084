"""Check all rows of a list for what its first rows may not show."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ...arrays import Floats
from ...parsing.column_names import parse_name
from ...reporting.messages import listed, quoted, tr
from ..columns.diagnosis import describe_column
from ..options import DECIMAL, DETECT
from . import sniffing
from .cells import Row
from .list_reader import LINES_KEPT, ListReader, PairRows

_LOOKS = 20  # rows of a batch
_EXPONENT = re.compile(r"[0-9](?:[.,]([0-9]*))?[eE]\+?([0-9]{1,3})")
_SEVERAL_PARTS = re.compile("[0-9][^0-9.,]+[0-9]")


class RowChecks:
    """Looks for positions that stay unconverted, rounded coordinates and packed angles."""

    def __init__(self, reader: ListReader) -> None:
        self._reader, self._layout = reader, reader.layout
        self._known = {column for pair in reader.layout.all_pairs for column in pair.covered}
        self._comments: list[int] = []
        self._titles: list[int] = []
        self._others: list[int] = []
        self._columns: dict[tuple[int, ...], int] = {}  # each with its first line
        self._rounded: list[tuple[int, str]] = []
        pair = self._layout.pair
        undecided = reader.options.angles == DETECT and (pair.form, pair.span) == (DECIMAL, 1)
        self._packed = PackedAngleCheck() if undecided and reader.system.geographic else None

    def see(self, rows: PairRows) -> None:
        """Check one batch of the main pair."""
        for index in np.nonzero(~rows.is_data)[0].tolist():
            self._see_remark(rows.records.texts[index], rows.records.lines[index])
        self._others += [rows.records.lines[at] for at in sorted(rows.others)]
        del self._others[LINES_KEPT:]
        pair, pieces = self._layout.pair, rows.pieces
        between = pieces.between if pair.right > pair.left + 1 else []
        for around in (pieces.before, between, pieces.after):
            for index in islice(sniffing.texts_with_pairs(around, self._reader.system), _LOOKS):
                self._see_row(rows, index)
        decimal = ~np.isnan(rows.left)
        for index in rows.irregular:
            texts = pieces.left[index], pieces.right[index]
            if decimal[index] and len(self._rounded) < LINES_KEPT:
                line = rows.records.lines[index]
                self._rounded += [(line, text) for text in texts if _is_rounded(text)][:1]
            if self._packed and _SEVERAL_PARTS.search(texts[0]):
                decimal[index] = False
        if self._packed:
            decimal &= (np.abs(rows.left) <= 360) & (np.abs(rows.right) <= 360)
            self._packed.see(np.concatenate([rows.left[decimal], rows.right[decimal]]))

    def warnings(self) -> Iterator[str]:
        if self._others:
            yield tr(
                "These lines do not look like points, and were not converted: {lines}.",
                lines=listed(self._others),
            )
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
                columns=" + ".join(describe_column(c, self._layout.header) for c in columns),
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
        if self._packed and (warning := self._packed.warning()):
            yield warning

    def _see_remark(self, record: str, line: int) -> None:
        """Note a comment or title that holds a position."""
        splitter, system = self._layout.splitter, self._reader.system
        lines = self._comments if splitter.is_comment(record) else self._titles
        if len(lines) < LINES_KEPT and sniffing.may_hold_position(record, system):
            row, careful = Row.of(record, line, splitter), self._reader.pairs[0].careful
            found = sniffing.find_positions(" ".join(record.split()), system)
            if careful.fits(row, self._layout.pair) or any(found):
                lines.append(line)

    def _see_row(self, rows: PairRows, index: int) -> None:
        """Note the columns in which a row has a position that no known pair covers."""
        if len(self._columns) >= 5 or np.isnan(rows.left[index]):
            return
        layout = self._layout
        row = rows.records.row(index, layout.splitter)
        moved = rows.irregular.get(index, layout.pair).left - layout.pair.left
        for starts in sniffing.find_positions(row.record, self._reader.system):
            columns = {sum(cell.end <= at for cell in row.cells) - moved for at in starts}
            called = (layout.header.text(c) for c in columns) if layout.header else ()
            if not (columns & self._known or any(parse_name(n).is_unrelated for n in called)):
                self._known |= columns
                self._columns[tuple(sorted(max(column, 0) for column in columns))] = row.line


def _is_rounded(text: str) -> bool:
    """Whether a number such as 4,62E+05 has lost its last whole digits."""
    match = _EXPONENT.search(text)
    return bool(match and int(match[2]) > len(match[1] or ""))


class PackedAngleCheck:
    """Notices decimal degrees that may be packed angles: no minutes or seconds are above 59."""

    def __init__(self) -> None:
        self._minutes = self._seconds = True
        self._places: set[int] = set()  # as DDMMSS
        self._count = 0  # of angles

    def see(self, degrees: Floats) -> None:
        self._count += degrees.size
        if self._minutes:
            packed = np.floor(np.abs(degrees) * 1e4 + 1e-7).astype(np.int64)
            self._minutes = bool((packed // 100 % 100 < 60).all())
            self._seconds &= bool((packed % 100 < 60).all())
            self._places.update(packed[:1000].tolist() if len(self._places) < 1000 else ())

    def warning(self) -> str:
        """The warning, or "". It takes many angles: by chance, 60 % of minutes are below 60."""
        minutes = len({place // 100 for place in self._places})
        seconds = len({place for place in self._places if place % 100})
        varied = minutes + seconds >= 12 or (self._count >= 16 and seconds >= 4)
        if not (self._minutes and ((self._seconds and varied and seconds) or minutes >= 16)):
            return ""
        return tr(
            "The angles were read as decimal degrees, but look packed as {form}: no minutes or "
            "seconds are above 59. If they are, the points are kilometres off. State their form "
            "with ANGLES.",
            form="DD.MMSS" if self._seconds else "DD.MMmm",
        )
