"""Read and change a TIFF's tags where they lie, so that the pixels need not move."""

from __future__ import annotations

import os
import struct
from collections.abc import Mapping, Sequence
from typing import Any, BinaryIO, NamedTuple, Union

MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_TEXT, _SHORT, _DOUBLE = 2, 3, 12
_STRIPS, _TILES = 273, 324
_FORMATS = {1: "B", _TEXT: "B", _SHORT: "H", 4: "I", _DOUBLE: "d", 16: "Q"}
_MAX_VALUE_BYTES, _MAX_ENTRIES, _MAX_DIRECTORIES = 1 << 24, 4096, 10_000

# Text, doubles, or 16-bit integers.
Value = Union[bytes, Sequence[float], Sequence[int]]


class Directory(NamedTuple):
    """One image of the file, at `offset`, which is stored at `link`.

    `entries` gives each tag's type, count, and its value or the value's offset as stored.
    """

    link: int
    offset: int
    entries: dict[int, tuple[int, int, bytes]]
    following: int


class Tiff:
    """Classic or BigTIFF. What is malformed raises ValueError or struct.error."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self._size = stream, stream.seek(0, os.SEEK_END)
        mark = self._read(0, 4)
        self._order = "<" if mark[:1] == b"I" else ">"
        big = b"+" in mark
        self._word, self._count = (self._struct(code) for code in ("QQ" if big else "IH"))
        self._entry = self._struct("HHQ8s" if big else "HHI4s")
        self.directories: list[Directory] = []
        link = self._word.size
        (offset,) = self._word.unpack(self._read(link, self._word.size))
        seen = {0}
        while offset not in seen and len(seen) < _MAX_DIRECTORIES:
            seen.add(offset)
            (count,) = self._count.unpack(self._read(offset, self._count.size))
            start, size = offset + self._count.size, min(count, _MAX_ENTRIES) * self._entry.size
            rows = self._entry.iter_unpack(self._read(start, size))
            (following,) = self._word.unpack(self._read(start + size, self._word.size))
            entries = {tag: (kind, length, field) for tag, kind, length, field in rows}
            self.directories.append(Directory(link, offset, entries, following))
            link, offset = start + size, following
        if not self.directories:
            raise ValueError

    def values(self, tag: int, directory: int = 0) -> tuple[Any, ...]:
        """Empty if the tag is absent."""
        kind, count, field = self.directories[directory].entries.get(tag, (0, 0, b""))
        if kind not in _FORMATS:
            return ()
        offset, size = self._span(kind, count, field)
        data = self._read(offset, size) if offset else field[:size]
        return self._struct(f"{count}{_FORMATS[kind]}").unpack(data)

    def check_length(self) -> None:
        """By where its strips or tiles begin, since some scanners overstate the last one's size."""
        if max((0, *self.values(_STRIPS), *self.values(_TILES))) >= self._size:
            raise ValueError

    def text(self, tag: int) -> bytes:
        return bytes(self.values(tag)).rstrip(b"\0")

    def replace(self, index: int, gone: Sequence[int], values: Mapping[int, Value]) -> None:
        """Remove and set tags of one directory. Change later directories before earlier ones.

        What fits stays in its old place, which keeps a cloud-optimised layout.
        """
        link, offset, old, _ = self.directories[index]
        end = offset + self._count.size + len(old) * self._entry.size
        following = self._read(end, self._word.size)
        entries = {tag: entry for tag, entry in old.items() if tag not in gone}
        for tag, value in values.items():
            if isinstance(value, bytes):
                kind, count, data = _TEXT, len(value) + 1, value + b"\0"
            else:
                kind, count = _DOUBLE if isinstance(value[0], float) else _SHORT, len(value)
                data = self._struct(f"{count}{_FORMATS[kind]}").pack(*value)
            place, room = self._span(*old[tag]) if old.get(tag, (0,))[0] == kind else (0, 0)
            place = self._write(place if room >= len(data) else 0, data)
            entries[tag] = kind, count, self._word.pack(place)
        rows = b"".join(self._entry.pack(tag, *entries[tag]) for tag in sorted(entries))
        table = self._count.pack(len(entries)) + rows + following
        self._write(link, self._word.pack(self._write(offset * (len(entries) <= len(old)), table)))

    def _struct(self, codes: str) -> struct.Struct:
        return struct.Struct(self._order + codes)

    def _span(self, kind: int, count: int, field: bytes) -> tuple[int, int]:
        """A value's offset, 0 if it is within the entry, and its size."""
        size = count * struct.calcsize(self._order + _FORMATS[kind])
        offset = self._word.unpack(field)[0] if size > len(field) else 0
        if size > _MAX_VALUE_BYTES or offset + size > self._size:
            raise ValueError
        return offset, size

    def _read(self, offset: int, size: int) -> bytes:
        if offset + size > self._size:
            raise ValueError
        self._stream.seek(offset)
        return self._stream.read(size)

    def _write(self, offset: int, data: bytes) -> int:
        """At `offset`, or for 0 at the file's end; returns where."""
        if not offset:
            offset = self._size + -self._size % 8
            self._size = offset + len(data)
        self._stream.seek(offset)
        self._stream.write(data)
        return offset
