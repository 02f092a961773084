"""A shapefile's .dbf: copied row by row beside the shapes, and never decoded."""

from __future__ import annotations

import os
import shutil
import struct
from collections.abc import Iterable
from functools import cached_property
from typing import BinaryIO

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...reporting.messages import tr
from ...storage.files import cannot_read

_DELETED = ord("*")


class DbfTable:
    """`take` and `put` pass the rows through, a batch at a time."""

    def __init__(self, source: BinaryIO) -> None:
        self._source, self._taken, self._dropped = source, 0, 0
        head = source.read(32)
        self.count, start, self.width = struct.unpack_from("<IHH", head.ljust(32, b"\0"), 4)
        if start < 32 or os.fstat(source.fileno()).st_size < start + self.count * self.width:
            raise cannot_read(source.name, tr("it is damaged or cut short."))
        self.header = head + source.read(start - 32)
        self._rows = np.empty((0, self.width), np.uint8)

    def take(self, count: int) -> Flags:
        """Read the next rows; returns which of them are deleted. The table may have fewer."""
        held = min(count, self.count - self._taken) if self.width else 0
        self._taken += held
        data = self._source.read(held * self.width)
        self._rows = np.frombuffer(data, np.uint8).reshape(held, self.width)
        marks = data[:: self.width or 1].ljust(count)
        deleted: Flags = np.frombuffer(marks, np.uint8) == _DELETED
        return deleted

    @cached_property
    def columns(self) -> dict[str, tuple[bytes, slice]]:
        """Each one's type, and its place in a row."""
        columns, at = {}, 1
        for place in range(32, len(self.header) - 31, 32):
            name, kind, width = struct.unpack_from("11sc4xB", self.header, place)
            if name.startswith(b"\r") or at + width > self.width:
                break
            columns[name.partition(b"\0")[0].decode("cp1250", "replace")] = (
                kind,
                slice(at, at + width),
            )
            at += width
        return columns

    def numbers(self, names: Iterable[str], rows: Ints) -> dict[str, Floats]:
        """Of these `rows` among those taken; NaN where there is no number."""
        data, columns = self._rows[rows].tobytes(), {}
        for name in names:
            cell = self.columns[name][1]
            starts = range(0, len(data), self.width)
            columns[name] = _numbers([data[at + cell.start : at + cell.stop] for at in starts])
        return columns

    def filled(self, name: str) -> Flags:
        """Which of the rows taken have a digit other than 0 in this column."""
        digits = self._rows[:, self.columns[name][1]] - np.uint8(ord("1")) < 9
        return np.asarray(digits.any(axis=1))

    def put(self, destination: BinaryIO, dropped: Flags) -> None:
        """Write the rows taken last."""
        rows = self._rows[~dropped[: len(self._rows)]] if dropped.any() else self._rows
        self._dropped += len(self._rows) - len(rows)
        destination.write(rows.reshape(-1).data)

    def finish(self, destination: BinaryIO) -> None:
        shutil.copyfileobj(self._source, destination, 1 << 14)
        if self._dropped:
            destination.seek(4)
            destination.write(struct.pack("<I", self.count - self._dropped))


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
