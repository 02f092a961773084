"""A dBASE table (.dbf), which holds a shapefile's attributes. Its rows are never decoded."""

from __future__ import annotations

import os
import shutil
import struct
from collections.abc import Iterable
from typing import BinaryIO, NamedTuple

import numpy as np

from ...arrays import Bytes, Flags, Floats, Ints
from ...reporting.messages import tr
from ...storage.files import cannot_read

_BLOCK = 32  # the size of the header's first part, and of each field's description
_DELETED = ord("*")  # in a row's first byte


class DbfField(NamedTuple):
    name: str
    is_numeric: bool
    place: slice  # in a row


class DbfHeader(NamedTuple):
    """The header of a table, as far as the file has one. `content` is its bytes."""

    content: bytes
    size: int
    row_count: int
    row_size: int
    # The code of the text's encoding.
    language_driver: int
    fields: list[DbfField]

    @classmethod
    def read(cls, stream: BinaryIO) -> DbfHeader:
        """Read the header, and leave the stream at the first row. Damage raises no error here."""
        content = stream.read(_BLOCK)
        count, size, row_size, driver = struct.unpack("<4xIHH17xB2x", content.ljust(_BLOCK, b"\0"))
        content += stream.read(max(size - _BLOCK, 0))
        fields, start = [], 1
        for place in range(_BLOCK, len(content) - _BLOCK + 1, _BLOCK):
            name, kind, width = struct.unpack_from("11sc4xB", content, place)
            if name.startswith(b"\r") or start + width > row_size:
                break
            text = name.partition(b"\0")[0].decode("cp1250", "replace")
            fields.append(DbfField(text, kind in b"NF", slice(start, start + width)))
            start += width
        return cls(content, size, count, row_size, driver, fields)


class DbfTable:
    """Reads a table's rows a batch at a time, and passes them on to a copy."""

    def __init__(self, source: BinaryIO) -> None:
        self._source, self._rows_read, self._rows_dropped = source, 0, 0
        self.header = header = DbfHeader.read(source)
        needed = header.size + header.row_count * header.row_size
        if header.size < _BLOCK or os.fstat(source.fileno()).st_size < needed:
            raise cannot_read(source.name, tr("it is damaged or cut short."))
        self.fields = {field.name: field for field in header.fields}
        # The bytes of the batch that was read last, a row for each feature.
        self.rows: Bytes = np.empty((0, header.row_size), np.uint8)

    def read(self, count: int) -> Flags:
        """Read the next `count` rows, or all that are left. Returns which of them are deleted."""
        row_size = self.header.row_size
        held = min(count, self.header.row_count - self._rows_read) if row_size else 0
        self._rows_read += held
        data = self._source.read(held * row_size)
        self.rows = np.frombuffer(data, np.uint8).reshape(held, row_size)
        marks = data[:: row_size or 1].ljust(count)
        deleted: Flags = np.frombuffer(marks, np.uint8) == _DELETED
        return deleted

    def numbers(self, names: Iterable[str], rows: Ints) -> dict[str, Floats]:
        """The values of these fields in these rows of the batch; NaN where there is no number."""
        data, columns = self.rows[rows].tobytes(), {}
        for name in names:
            cell, starts = self.fields[name].place, range(0, len(data), self.header.row_size)
            columns[name] = _numbers([data[at + cell.start : at + cell.stop] for at in starts])
        return columns

    def filled(self, name: str) -> Flags:
        """Which rows of the batch have a digit other than 0 in this field."""
        cells = self.rows[:, self.fields[name].place]
        return np.asarray(((cells >= ord("1")) & (cells <= ord("9"))).any(axis=1))

    def write(self, destination: BinaryIO, dropped: Flags) -> None:
        """Write the batch without the `dropped` rows."""
        rows = self.rows[~dropped[: len(self.rows)]] if dropped.any() else self.rows
        self._rows_dropped += len(self.rows) - len(rows)
        destination.write(rows.reshape(-1).data)

    def finish(self, destination: BinaryIO) -> None:
        """Copy what follows the rows, and correct the copy's count of rows."""
        shutil.copyfileobj(self._source, destination, 1 << 14)
        if self._rows_dropped:
            destination.seek(4)
            destination.write(struct.pack("<I", self.header.row_count - self._rows_dropped))


def _numbers(cells: list[bytes]) -> Floats:
    try:
        return np.array(list(map(float, cells)))
    except ValueError:
        return np.array(list(map(_number, cells)))


def _number(cell: bytes) -> float:
    try:
        return float(cell.replace(b",", b"."))
    except ValueError:
        return np.nan
