"""Read and change a TIFF's tags, without decoding its pixels."""

from __future__ import annotations

import os
import struct
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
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
_TEXT, _SHORT, _LONG, _DOUBLE = 2, 3, 4, 12
_FORMATS = {1: "B", _TEXT: "B", _SHORT: "H", _LONG: "I", _DOUBLE: "d", 16: "Q"}
# The bytes of one value, for each type that is no offset.
_SIZES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 6: 1, 7: 1, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 16: 8, 17: 8}
# Tags that point elsewhere in the file: to strips, further directories or old JPEG tables.
_POINTERS = {STRIP_STARTS, 288, 330, 400, 513, 519, 520, 521, 34665, 34853, 40965}
# In a cloud-optimised file, these bytes before each tile hold its size.
_TILE_LEADER = 4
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
        numbers = self._struct(f"{entry.length}{_FORMATS[entry.kind]}")
        return numbers.unpack(self._stored(entry).field)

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

    @property
    def is_cloud_optimised(self) -> bool:
        """Whether all directories lie before all tiles, and point to nothing but tiles."""
        return all(
            TILE_STARTS in entries
            and _POINTERS.isdisjoint(entries)
            and all(entry.kind in _SIZES for entry in entries.values())
            for _, _, entries in self.directories
        ) and self._tiles_start() >= max(each.offset for each in self.directories)

    def new_front(self, removed: Sequence[int], values: Mapping[int, Value]) -> tuple[int, bytes]:
        """Change the tags as `replace` does, but so that a cloud-optimised file stays one.

        Returns where the tiles begin, and the bytes to put in place of all that is before them.
        """
        images = [
            {tag: self._stored(entry) for tag, entry in entries.items() if tag not in removed}
            for _, _, entries in self.directories
        ]
        images[0] |= {tag: self._packed(value) for tag, value in values.items()}
        start = self._tiles_start()

        def front(shift: int) -> bytes:
            for index, tags in enumerate(images):
                kind = max(tags[TILE_STARTS].kind, _LONG)
                # A tile that is not stored begins at 0.
                moved = [old and old + shift for old in self.values(TILE_STARTS, index)]
                tags[TILE_STARTS] = self._packed(moved, kind)
            return self._laid_out(images)

        shift = len(front(0)) - start
        shift += -shift % 8
        return start, front(shift).ljust(start + shift, b"\0")

    def replace(self, removed: Sequence[int], values: Mapping[int, Value]) -> None:
        """Remove tags from every image, and set tags of the first. The pixels stay in place."""
        # Backwards, since a directory that moves is linked from the one before it.
        for index in reversed(range(len(self.directories))):
            if not index or not self.directories[index].entries.keys().isdisjoint(removed):
                self._replace(index, removed, {} if index else values)

    def _replace(self, index: int, removed: Sequence[int], values: Mapping[int, Value]) -> None:
        """Change one directory. What does not fit in its old place goes to the file's end."""
        link, offset, old = self.directories[index]
        end = offset + self._count.size + len(old) * self._entry.size
        following = self._read(end, self._word.size)
        entries = {tag: entry for tag, entry in old.items() if tag not in removed}
        for tag, value in values.items():
            kind, length, data = self._packed(value)
            place, room = self._span(old[tag]) if tag in old and old[tag].kind == kind else (0, 0)
            place = self._write(place, data) if place and room >= len(data) else self._append(data)
            entries[tag] = _TagEntry(kind, length, self._word.pack(place))
        table = self._table(entries) + following
        place = self._write(offset, table) if len(entries) <= len(old) else self._append(table)
        self._write(link, self._word.pack(place))

    def _tiles_start(self) -> int:
        starts = (self.values(TILE_STARTS, index) for index in range(len(self.directories)))
        return int(min(filter(None, chain(*starts)), default=self._size)) - _TILE_LEADER

    def _laid_out(self, images: Sequence[Mapping[int, _TagEntry]]) -> bytes:
        """The file's header, then every image's directory, and then their values."""
        word, link = self._word, self._word.size
        front = bytearray(self._read(0, min(each.offset for each in self.directories)))
        end = len(front) + sum(len(self._table(tags)) + word.size for tags in images)
        data = bytearray()
        entries = [dict(tags) for tags in images]
        # The long lists of tiles go last, so that a reader's first request brings all else.
        places = ((tag in (TILE_STARTS, TILE_SIZES), tags, tag) for tags in entries for tag in tags)
        for _, tags, tag in sorted(places, key=lambda place: place[0]):
            if len(field := tags[tag].field) > word.size:
                tags[tag] = tags[tag]._replace(field=word.pack(end + len(data)))
                data += field + bytes(len(field) % 2)
        for tags in entries:
            word.pack_into(front, link, len(front))
            front += self._table(tags) + bytes(word.size)
            link = len(front) - word.size
        return bytes(front + data)

    def _table(self, entries: Mapping[int, _TagEntry]) -> bytes:
        rows = b"".join(self._entry.pack(tag, *entries[tag]) for tag in sorted(entries))
        return self._count.pack(len(entries)) + rows

    def _packed(self, value: Value, kind: int = _SHORT) -> _TagEntry:
        """An entry whose field holds all of `value`. Whole numbers are of the type `kind`."""
        if isinstance(value, bytes):
            return _TagEntry(_TEXT, len(value) + 1, value + b"\0")
        kind = _DOUBLE if isinstance(value[0], float) else kind
        data = self._struct(f"{len(value)}{_FORMATS[kind]}").pack(*value)
        return _TagEntry(kind, len(value), data)

    def _stored(self, entry: _TagEntry) -> _TagEntry:
        """The entry with all its values in its field."""
        offset, size = self._span(entry)
        return entry._replace(field=self._read(offset, size) if offset else entry.field[:size])

    def _struct(self, codes: str) -> struct.Struct:
        return struct.Struct(self.byte_order + codes)

    def _span(self, entry: _TagEntry) -> tuple[int, int]:
        """The offset and size of an entry's values. The offset is 0 if they lie in the entry."""
        size = entry.length * _SIZES[entry.kind]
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
