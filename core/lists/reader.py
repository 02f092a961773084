"""Read the coordinates out of a list's records. Every algorithm and the command use this."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ..angles import read_angle, signed_pair
from ..arrays import Flags, Floats, Ints
from ..checks.notation import readings
from ..errors import CoordinateError
from ..numerals import read_number
from ..systems import System
from ..text import quoted, tr
from . import header as headers
from .cells import Cell, is_filler
from .layout import Layout, find_layout
from .options import Options
from .records import Records
from .survey import Columns, Row, has_decimals

_SAMPLE = 200_000  # characters
_NOT_PLAIN = ("", "nan", "", "nan", "")


@dataclass
class Rows:
    """A batch of records. Every list and array has one entry per record."""

    records: Records
    # Five lists: the text before the left coordinate, it, between, the right one, after.
    pieces: list[list[str]]
    left: Floats
    right: Floats
    # An index into `readings(system)`.
    reading: Ints
    is_data: Flags
    # The records that were not plain, with the columns that their coordinates are in.
    irregular: dict[int, Columns] = field(default_factory=dict)
    problems: dict[int, str] = field(default_factory=dict)
    headers: dict[int, Row] = field(default_factory=dict)


class ListReader:
    """Finds the layout of `batches` at once, then iterates over them as `Rows`."""

    def __init__(self, batches: Iterable[Records], system: System, options: Options) -> None:
        self.system, self.readings, self._table = system, readings(system), options.table
        self.hidden_lines: list[int] = []  # the first comments that hold a position
        batches, ahead, size = iter(batches), [], 0
        for batch in batches:
            ahead.append(batch)
            size += sum(map(len, batch.texts))
            if size >= _SAMPLE:
                break
        self._batches = itertools.chain(ahead, batches)
        sample = Records([t for b in ahead for t in b.texts], [n for b in ahead for n in b.lines])
        self.layout = find_layout(sample, system, options)
        self._plain = _plain_row(self.layout, system)

    def __iter__(self) -> Iterator[Rows]:
        return map(self._read, self._batches)

    def _read(self, records: Records) -> Rows:
        # Most rows are plain: one regular expression for the batch, and numpy for the rest.
        flat = self._plain.split("\0".join(records.texts) + "\0")
        pieces = [flat[group::6] for group in range(1, 6)]
        if None in pieces[0]:
            pieces = [[p or blank for p in each] for each, blank in zip(pieces, _NOT_PLAIN)]
        left, right = _floats(pieces[1]), _floats(pieces[3])
        reading = np.full(left.size, -1)
        for index, way in enumerate(self.readings):
            reading[way.fits(left, right)] = index
        rows = Rows(records, pieces, left, right, reading, np.ones(left.size, dtype=bool))
        for index in np.nonzero(reading < 0)[0].tolist():
            self._read_carefully(rows, index)
        return rows

    def _read_carefully(self, rows: Rows, index: int) -> None:
        layout, record = self.layout, rows.records.texts[index]
        row = Row.of(record, rows.records.lines[index], layout.splitter)
        rows.left[index] = rows.right[index] = math.nan
        rows.reading[index] = self.readings.index(layout.reading)
        header = self._as_header(row)
        if header or not (self._table or self._is_data(row)):
            rows.is_data[index] = False
            if header:
                rows.headers[index] = header
            return
        columns = layout.columns
        try:
            columns = self._columns(row)
            rows.left[index], rows.right[index], rows.reading[index] = self._position(row, columns)
        except CoordinateError as error:
            rows.problems[index] = str(error)
        rows.irregular[index] = columns
        for pieces, piece in zip(rows.pieces, self._cut(record, row.cells, columns)):
            pieces[index] = piece

    def _as_header(self, row: Row) -> Row | None:
        """The header, also where it is repeated further down, as in joined files."""
        header = self.layout.header
        if header is None or row.line == header.line:
            return header
        if self._table or not row.cells:
            return None
        cells = headers.with_units(row, self.layout.splitter).cells
        same = [cell.text for cell in cells] == [cell.text for cell in header.cells]
        return row._replace(cells=cells) if same else None

    def _is_data(self, row: Row) -> bool:
        if row.comment and len(self.hidden_lines) <= 10 and self._fits(row, self.layout.columns):
            self.hidden_lines.append(row.line)
        return not (row.comment or row.line in self.layout.titles or is_filler(row.cells))

    def _columns(self, row: Row) -> Columns:
        """The usual columns, unless blanks in a name, or a missing name, have moved them."""
        layout, (left, right) = self.layout, self.layout.columns
        fits, usual = self._fits(row, layout.columns), len(row.cells) == layout.width
        if layout.splitter.blanks and not (fits and usual):
            shifts = range(-left, min(len(row.cells) - right, 20))
            found = [c for s in shifts if self._fits(row, c := (left + s, right + s))]
            if len(found) > 1:
                found = [c for c in found if all(has_decimals(row.text(each)) for each in c)]
                fits = False
            if len(found) == 1:
                return found[0]
        if usual or not (row.text(left) and row.text(right)):
            return layout.columns
        split_decimals = (
            layout.splitter.separator == ","
            and layout.decimals
            and len(row.cells) > layout.width
            and row.text(right).isdigit()
            and row.text(right + 1).isdigit()
        )
        if split_decimals or (not fits and self._parses(row)):
            raise CoordinateError(
                tr(
                    "The row has {count} cells instead of {usual}, so its coordinates are unclear.",
                    count=len(row.cells),
                    usual=layout.width,
                )
            )
        return layout.columns

    def _parses(self, row: Row) -> bool:
        try:
            self._position(row, self.layout.columns)
        except CoordinateError:
            return False
        return True

    def _fits(self, row: Row, columns: Columns) -> bool:
        try:
            left, right, reading = self._position(row, columns)
        except CoordinateError:
            return False
        return bool(self.readings[reading].fits(left, right))

    def _position(self, row: Row, columns: Columns) -> tuple[float, float, int]:
        """The left and right value, and the index of their reading."""
        texts = [row.text(column) for column in columns]
        if not all(text.strip() for text in texts):
            raise CoordinateError(tr("A coordinate is empty."))
        angles = [read_angle(text) if self.system.geographic else None for text in texts]
        found = [a or read_number(text, self.layout.group) for a, text in zip(angles, texts)]
        values = [each.value for each in found if each]
        if len(values) < 2:
            text = quoted(texts[found.index(None)], 60)
            raise CoordinateError(tr("{text} is not a coordinate.", text=text))
        if 0 in values:
            raise CoordinateError(tr("A coordinate is zero."))
        left, right = values
        if angles[0] and angles[1]:
            left, right, north_first = signed_pair(angles[0], angles[1])
            if north_first is not None:
                return left, right, int(north_first)
        fitting = (way for way in self.readings if way.fits(left, right))
        return left, right, self.readings.index(next(fitting, self.layout.reading))

    def _cut(self, record: str, cells: list[Cell], columns: Columns) -> list[str]:
        """The five pieces. A row that is too short gets empty cells, to be marked in."""
        body = len(record.rstrip("\r\n\x1a"))
        cells = cells or [Cell("", body, body)]
        missing = max(columns[1] + 1 - len(cells), 0)
        record = record[:body] + self.layout.splitter.separator * missing + record[body:]
        cells = cells + [Cell("", body + n, body + n) for n in range(1, missing + 1)]
        cuts = [0, *cells[columns[0]][1:], *cells[columns[1]][1:], len(record)]
        return [record[start:end] for start, end in zip(cuts, cuts[1:])]


def _plain_row(layout: Layout, system: System) -> re.Pattern[str]:
    """A pattern that cuts a row with two plain numbers into its five pieces.

    It matches any record up to the NUL after it, which no text holds; the groups of
    a record that is not plain are None.
    """
    splitter, (left, right) = layout.splitter, layout.columns
    marks = "." if splitter.separator == "," else ".,"
    # Where decimals are usual, a whole number may be a name or half a number.
    optional = "" if layout.decimals or system.geographic else "?"
    number = f"([0-9]{{2,7}}(?:[{marks}][0-9]+){optional})"
    if splitter.blanks:
        lead, gap, pad = "[ \t]*", "[ \t]+", ""
        cell, end = r'[^ \t"\0]+[ \t]+', r"(?![^ \t\r\n\0])"
    else:
        separator = re.escape(splitter.separator)
        lead, gap, pad = "", f" *{separator}", " *"
        cell = rf'(?:[^{separator}"\0]*|"[^"\0]*"){separator}'
        end = rf"(?= *(?![^{separator}\r\n\0]))"
    comment = "|".join(map(re.escape, splitter.comments))
    return re.compile(
        f"(?![ \t]*(?:{comment}))({lead}(?:{cell}){{{left}}}{pad}){number}"
        rf"({gap}(?:{cell}){{{right - left - 1}}}{pad}){number}{end}([^\0]*)\0|[^\0]*\0"
    )


def _floats(texts: list[str]) -> Floats:
    joined = " ".join(texts)
    if "," in joined:
        texts = joined.replace(",", ".").split(" ")
    return np.fromiter(map(float, texts), np.float64, len(texts))
