"""Read a TIFF's tags, and change them where they lie, so that the pixels need not move."""

from __future__ import annotations

import os
import struct
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, BinaryIO, NamedTuple, Union

# How a classic TIFF and a BigTIFF begin, in either byte order.
MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")

# The tags of TIFF, of GeoTIFF and of GDAL.
SUBFILE_TYPE, WIDTH, HEIGHT, BITS, COMPRESSION, COLOURS = 254, 256, 257, 258, 259, 262
STRIP_STARTS, BANDS, STRIP_ROWS, STRIP_SIZES, PREDICTOR = 273, 277, 278, 279, 317
TILE_WIDTH, TILE_HEIGHT, TILE_STARTS, TILE_SIZES, SAMPLE_FORMAT = 322, 323, 324, 325, 339
PIXEL_SCALE, INTERGRAPH_MATRIX, TIE_POINTS, MATRIX = 33550, 33920, 33922, 34264
GEO_KEYS, GEO_DOUBLES, GEO_TEXTS, GDAL_METADATA, RPC = 34735, 34736, 34737, 42112, 50844

# The types of values, and how `struct` spells them.
_TEXT, _SHORT, _DOUBLE = 2, 3, 12
_FORMATS = {1: "B", _TEXT: "B", _SHORT: "H", 4: "I", _DOUBLE: "d", 16: "Q"}
_MAX_VALUE_BYTES, _MAX_ENTRIES = 1 << 24, 4096

# A tag's value: text, doubles, or 16-bit integers.
Value = Union[bytes, Sequence[float], Sequence[int]]


class _TagEntry(NamedTuple):
    kind: int
    length: int
    # The values themselves if they fit here, else their offset.
    field: bytes


class Directory(NamedTuple):
    """The tags of one image of the file. They lie at `offset`, and that is stored at `link`."""

    link: int
    offset: int
    entries: dict[int, _TagEntry]


class Tiff:
    """A classic TIFF or BigTIFF in a stream. A malformed one raises ValueError or struct.error."""

    def __init__(self, stream: BinaryIO, most_directories: int = 10_000) -> None:
        self._stream, self._size = stream, stream.seek(0, os.SEEK_END)
        mark = self._read(0, 4)
        self.byte_order = "<" if mark.startswith(b"I") else ">"
        big = b"+" in mark
        self._word, self._count = (self._struct(code) for code in ("QQ" if big else "IH"))
        self._entry = self._struct("HHQ8s" if big else "HHI4s")
        self.directories: list[Directory] = []
        link, seen = self._word.size, {0}
        while len(self.directories) < most_directories:
            (offset,) = self._word.unpack(self._read(link, self._word.size))
            if offset in seen:
                break
            seen.add(offset)
            (count,) = self._count.unpack(self._read(offset, self._count.size))
            start, size = offset + self._count.size, min(count, _MAX_ENTRIES) * self._entry.size
            rows = self._entry.iter_unpack(self._read(start, size))
            entries = {tag: _TagEntry(*entry) for tag, *entry in rows}
            self.directories.append(Directory(link, offset, entries))
            link = start + size
        if not self.directories:
            raise ValueError

    def values(self, tag: int, directory: int = 0) -> tuple[Any, ...]:
        """The numbers of a tag; none if the tag is absent."""
        entry = self.directories[directory].entries.get(tag)
        if entry is None or entry.kind not in _FORMATS:
            return ()
        offset, size = self._span(entry)
        data = self._read(offset, size) if offset else entry.field[:size]
        return self._struct(f"{entry.length}{_FORMATS[entry.kind]}").unpack(data)

    def number(self, tag: int, default: int = 1) -> int:
        """The first number of a tag of the first image."""
        return int(next(iter(self.values(tag)), default))

    def text(self, tag: int) -> bytes:
        """The text of a tag of the first image."""
        return bytes(self.values(tag)).rstrip(b"\0")

    def blocks(self) -> Iterator[bytes]:
        """The first image's tiles or strips, as they are stored."""
        starts = self.values(TILE_STARTS) or self.values(STRIP_STARTS)
        for start, size in zip(starts, self.values(TILE_SIZES) or self.values(STRIP_SIZES)):
            yield self._read(start, min(size, max(self._size - start, 0)))

    def check_length(self) -> None:
        """Raise ValueError if a strip or tile begins beyond the file's end.

        Where they end is not checked, since some scanners overstate the last one's size.
        """
        if max((0, *self.values(STRIP_STARTS), *self.values(TILE_STARTS))) >= self._size:
            raise ValueError

    def replace(self, index: int, removed: Sequence[int], values: Mapping[int, Value]) -> None:
        """Remove and set tags of one directory. Change later directories before earlier ones.

        What fits stays in its old place, which keeps a cloud-optimised layout.
        """
        link, offset, old = self.directories[index]
        end = offset + self._count.size + len(old) * self._entry.size
        following = self._read(end, self._word.size)
        entries = {tag: entry for tag, entry in old.items() if tag not in removed}
        for tag, value in values.items():
            if isinstance(value, bytes):
                kind, length, data = _TEXT, len(value) + 1, value + b"\0"
            else:
                kind, length = _DOUBLE if isinstance(value[0], float) else _SHORT, len(value)
                data = self._struct(f"{length}{_FORMATS[kind]}").pack(*value)
            place, room = self._span(old[tag]) if tag in old and old[tag].kind == kind else (0, 0)
            place = self._write(place, data) if place and room >= len(data) else self._append(data)
            entries[tag] = _TagEntry(kind, length, self._word.pack(place))
        rows = b"".join(self._entry.pack(tag, *entries[tag]) for tag in sorted(entries))
        table = self._count.pack(len(entries)) + rows + following
        place = self._write(offset, table) if len(entries) <= len(old) else self._append(table)
        self._write(link, self._word.pack(place))

    def _struct(self, codes: str) -> struct.Struct:
        return struct.Struct(self.byte_order + codes)

    def _span(self, entry: _TagEntry) -> tuple[int, int]:
        """The offset and size of an entry's values. The offset is 0 if they lie in the entry."""
        size = entry.length * self._struct(_FORMATS[entry.kind]).size
        offset = self._word.unpack(entry.field)[0] if size > len(entry.field) else 0
        if size > _MAX_VALUE_BYTES or offset + size > self._size:
            raise ValueError
        return offset, size

    def _read(self, offset: int, size: int) -> bytes:
        if offset + size > self._size:
            raise ValueError
        self._stream.seek(offset)
        return self._stream.read(size)

    def _write(self, offset: int, data: bytes) -> int:
        self._stream.seek(offset)
        self._stream.write(data)
        return offset

    def _append(self, data: bytes) -> int:
        """Write at the file's end, from a multiple of 8 bytes on, and return that offset."""
        offset = self._size + -self._size % 8
        self._size = offset + len(data)
        return self._write(offset, data)
