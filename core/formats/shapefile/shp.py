"""The records of a .shp and its .shx, as in ESRI's Shapefile Technical Description (1998)."""

from __future__ import annotations

import os
import struct
from collections.abc import Iterator
from math import isnan
from typing import Any, BinaryIO

import numpy as np

from ...arrays import Flags, Floats, Ints, ranges
from ...conversion.feature_batches import BATCH_BYTES
from ...errors import FileError
from ...geometry.vertices import Extent, Vertices, at_each_byte
from ...reporting.messages import tr
from ...storage.files import cannot_read, cannot_write

_HEADER, _MAGIC = 100, (9994).to_bytes(4, "big")
_LARGEST = 2 * 0xFFFFFFFF  # lengths are 32-bit counts of 16-bit words
# The ways in which a record is laid out. From _MULTIPOINT on it has a box, and from _PARTS, parts.
_NULL, _POINT, _MULTIPOINT, _PARTS, _PATCH, _UNKNOWN = range(6)
_LAYOUTS = np.full(33, _UNKNOWN)  # by shape type
_LAYOUTS[0], _LAYOUTS[[1, 11, 21]], _LAYOUTS[[8, 18, 28]] = _NULL, _POINT, _MULTIPOINT
_LAYOUTS[[3, 5, 13, 15, 23, 25]], _LAYOUTS[31] = _PARTS, _PATCH
_WITH_Z = np.isin(range(33), (11, 13, 15, 18, 31))
_BOX = np.array([[12], [28], [20], [36]])  # where a record has its least and greatest x, and y
_NO_DATA = -1e38  # any smaller height stands for none
_NULL_RECORD = struct.pack(">III", 0, 2, 0)


class ShapeRecords(Vertices):
    """The vertices of whole records that lie one after another; of the `wanted`, if given."""

    def __init__(self, buffer: Any, sizes: Ints, wanted: Flags | None = None) -> None:
        super().__init__(buffer)
        self.sizes, self.offsets = sizes, sizes.cumsum() - sizes
        at, words = self.offsets + 8, self.view("<u4")

        def word(offset: Ints | int) -> Ints:
            """The 32-bit number at this offset in each record's content."""
            found: Ints = words[np.minimum(at + offset, words.size - 1)].astype(np.int64)
            return found

        types = word(0)
        layout, has_z = _LAYOUTS.take(types, mode="clip"), _WITH_Z.take(types, mode="clip")
        start, count, has_box = at + 4, (layout == _POINT).astype(np.int64), layout > _POINT
        if has_box.any():
            # After the box: the count of points, or those of parts and points and the parts.
            has_parts, first = layout >= _PARTS, word(36)
            count = np.where(has_box, np.where(has_parts, word(40), first), count)
            start = start + 36 * has_box + has_parts * (4 + 4 * first * (1 + (layout == _PATCH)))
        z_start = start + 16 * count + 16 * has_box
        # Some writers leave Z out, though the type has it.
        has_z &= z_start + 8 * count <= self.offsets + sizes
        self.damaged = (layout == _UNKNOWN) | (start + 16 * count > self.offsets + sizes)
        count[self.damaged if wanted is None else self.damaged | ~wanted] = 0
        (points,) = ((count > 0) & ~has_box).nonzero()
        if points.size:
            xy = self.view("V16")[start[points]].view("<f8")
            count[points[np.isnan(xy[::2]) & np.isnan(xy[1::2])]] = 0  # an empty point
        (item,) = count.nonzero()
        self._locate(sizes.size, item, start[item], count[item], np.full(item.size, 16))
        self._has_box, self._has_z, self._z_start = has_box[item], has_z[item], z_start[item]

    def read_z(self) -> Floats:
        z = np.full(self.size, np.nan)
        z[np.repeat(self._has_z, self.count)] = self.view("<f8")[self._z_places()]
        z[z < _NO_DATA] = np.nan
        return z

    def write_z(self, z: Floats) -> None:
        z = z[np.repeat(self._has_z, self.count)]
        known = ~np.isnan(z)
        self.view("<f8")[self._z_places()[known]] = z[known]

    def write_boxes(self, spans: Floats) -> None:
        """Write each record's bounding box, and its range of heights if `spans` has that."""
        values, items = self.view("<f8"), self.item[self._has_box]
        values[self.offsets[items] + _BOX] = spans[:4].take(items, axis=1)
        if len(spans) > 4:
            ranged = self._has_box & self._has_z & ~np.isnan(spans[4, self.item])
            for place, row in ((-16, 4), (-8, 5)):
                values[self._z_start[ranged] + place] = spans[row, self.item[ranged]]

    def _z_places(self) -> Ints:
        return ranges(self._z_start[self._has_z], self.count[self._has_z], 8)


class ShpReader:
    """Reads the records in the order of the index or, without one, of the file."""

    def __init__(self, shp: BinaryIO, shx: BinaryIO | None) -> None:
        self._shp, self._shx = shp, shx
        self.header, self.size = shp.read(_HEADER), os.fstat(shp.fileno()).st_size
        if len(self.header) < _HEADER or not self.header.startswith(_MAGIC):
            raise cannot_read(shp.name, tr("it is not a shapefile."))
        self.count: int | None = None
        if shx:
            head = shx.read(_HEADER)
            held = (os.fstat(shx.fileno()).st_size - _HEADER) // 8
            self.count = (_length(head) - _HEADER) // 8
            if not (head.startswith(_MAGIC) and 0 <= self.count <= held):
                raise self.damaged_index()

    def batches(self, most: int) -> Iterator[tuple[Ints, ShapeRecords]]:
        """Yield feature ids and their records, at most `most` at a time."""
        done = 0
        for offsets, sizes in self._indexed(self._shx, most) if self._shx else self._walked(most):
            misplaced = (offsets < _HEADER) | (sizes < 8) | (offsets + sizes > self.size + 8)
            if misplaced.any():
                raise self._damaged(done + misplaced.argmax())
            ends = sizes.cumsum()
            cuts: Any = (
                [] if ends[-1] < BATCH_BYTES else np.flatnonzero(np.diff(ends // BATCH_BYTES)) + 1
            )
            for part in map(slice, [0, *cuts], [*cuts, sizes.size]):
                shapes = self._read(offsets[part], sizes[part], done)
                if shapes.damaged.any():
                    raise self._damaged(done + shapes.damaged.argmax())
                yield np.arange(done, done + shapes.sizes.size), shapes
                done += shapes.sizes.size

    def _read(self, offsets: Ints, sizes: Ints, done: int) -> ShapeRecords:
        """Read these records into one buffer. `done` is the id of the first."""
        ends = sizes.cumsum()
        buffer, starts = bytearray(ends.item(-1)), ends - sizes
        # Editing leaves gaps, and moves a record that has grown to the end of the file.
        shifts = offsets - starts
        firsts = [0, *((shifts[1:] != shifts[:-1]).nonzero()[0] + 1).tolist()]
        bounds = [*starts[firsts].tolist(), len(buffer)]
        for offset, start, end in zip(offsets[firsts].tolist(), bounds, bounds[1:]):
            self._shp.seek(offset)
            self._shp.readinto(memoryview(buffer)[start:end])  # type: ignore[attr-defined]
        stated = at_each_byte(buffer, ">u4")[starts + 4].astype(np.int64) * 2 + 8
        # Some writers count a record's header into its length in the index.
        if (counted := stated == sizes - 8).any() and self._shx and (stated >= 12)[counted].all():
            return self._read(offsets, sizes - 8 * counted, done)
        if (misplaced := (sizes < 12) | (offsets + sizes > self.size)).any():
            raise self._damaged(done + misplaced.argmax())
        return ShapeRecords(buffer, sizes)

    def _indexed(self, shx: BinaryIO, most: int) -> Iterator[tuple[Ints, Ints]]:
        """Yield the records' offsets and sizes from the .shx."""
        count = self.count or 0
        for first in range(0, count, most):
            entries = np.frombuffer(shx.read(8 * min(most, count - first)), ">u4").astype(np.int64)
            yield 2 * entries[::2], 2 * entries[1::2] + 8

    def _walked(self, most: int) -> Iterator[tuple[Ints, Ints]]:
        """Yield the records' offsets and sizes by stepping through the .shp itself."""
        at, word = _HEADER, struct.Struct(">I").unpack_from
        # A header that was not updated says less than there is; then the file's size counts.
        end = max(self.size, _length(self.header))
        while at < end:
            self._shp.seek(at)
            data, place, offsets = self._shp.read(BATCH_BYTES), 0, [at]
            if at >= _length(self.header) and not data.strip(b"\0\x1a"):
                return
            data = data.ljust(8, b"\xff")
            for _ in range(most):
                if place > len(data) - 8 or (place and at + place == _length(self.header)):
                    break
                place += 8 + 2 * word(data, place + 4)[0]
                offsets.append(at + place)
            at += place
            yield np.array(offsets[:-1], np.int64), np.diff(offsets).astype(np.int64)

    def damaged_index(self) -> FileError:
        cause = tr("it is damaged or cut short. Remove it, and it will be made anew.")
        return cannot_read(self._shx and self._shx.name, cause)

    def _damaged(self, fid: Any) -> FileError:
        cause = tr("feature {id} is damaged, or the file is cut short.", id=int(fid))
        return cannot_read(self._shp.name, cause)


class ShpWriter:
    """Writes records without gaps, numbered from 1, and their index."""

    def __init__(self, shp: BinaryIO, shx: BinaryIO) -> None:
        self._shp, self._shx = shp, shx
        self.count, self._size, self._extent = 0, _HEADER, Extent()
        for stream in (shp, shx):
            stream.write(bytes(_HEADER))

    def add(self, shapes: ShapeRecords, spans: Floats, emptied: Flags, dropped: Flags) -> None:
        """Write a batch. The `emptied` records become null shapes; the `dropped` are left out."""
        buffer, sizes = shapes.buffer, shapes.sizes
        self._extent.widen(spans)
        if (changed := emptied | dropped).any():
            pieces, done = [], 0
            for start, size, drop in np.array([shapes.offsets, sizes, dropped]).T[changed].tolist():
                pieces += [buffer[done:start], memoryview(b"" if drop else _NULL_RECORD)]
                done = start + size
            buffer = memoryview(bytearray().join([*pieces, buffer[done:]]))
            sizes = np.where(emptied, len(_NULL_RECORD), sizes)[~dropped]
        if self._size + len(buffer) > _LARGEST:
            raise cannot_write(self._shp.name, tr("a shapefile cannot exceed 8 GB."))
        offsets, words = sizes.cumsum() - sizes, at_each_byte(buffer, ">u4")
        words[offsets] = np.arange(self.count + 1, self.count + 1 + sizes.size)
        words[offsets + 4] = lengths = sizes // 2 - 4
        self._shp.write(buffer)
        self._shx.write(np.column_stack([(offsets + self._size) // 2, lengths]).astype(">u4").data)
        self.count += sizes.size
        self._size += len(buffer)

    def finish(self, original: bytes) -> None:
        """Write the headers: the original's, with the new lengths and box."""
        header, spans = bytearray(original), self._extent.spans
        west, east, south, north, low, high = spans.tolist()
        header[36:68] = bytes(32) if isnan(west) else struct.pack("<4d", west, south, east, north)
        if not isnan(low):
            header[68:84] = struct.pack("<2d", low, high)
        for stream, size in ((self._shp, self._size), (self._shx, _HEADER + 8 * self.count)):
            header[24:28] = (size // 2).to_bytes(4, "big")
            stream.seek(0)
            stream.write(header)


def _length(header: bytes) -> int:
    """The file's size in bytes, as its header states it."""
    return 2 * int.from_bytes(header[24:28], "big")
