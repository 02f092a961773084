"""Translate between SpatiaLite's geometries and WKB.

Such a geometry is a header with the CRS's id and a box, then nearly WKB, then an end mark. Its
members begin with a mark in place of a byte order, and its lines may be compressed.
"""

from __future__ import annotations

import struct
from io import BytesIO

import numpy as np

from .wkb import LINE, POINT, POLYGON

_HEADER_BYTES, _HEADER_END, _MEMBER, _END = 39, 0x7C, b"\x69", b"\xfe"
_TINY_POINT = 0x80  # added to the byte order of a point that has no box
_COMPRESSED = 1_000_000  # added to a type's code
_AXES = ("xy", "xyz", "xym", "xyzm")  # by the thousands of a type's code


def to_wkb(blob: bytes) -> bytes:
    """The geometry as ISO WKB in its own byte order. Raises ValueError if it is damaged."""
    try:
        order = blob[1] & 1
        if blob[0] or not blob.endswith(_END):
            raise ValueError
        if blob[1] & _TINY_POINT:
            return struct.pack("><"[order] + "BI", order, 1000 * blob[6] - 999) + blob[7:-1]
        mark = bytes([order])
        return mark + _recoded(blob[_HEADER_BYTES:-1], "><"[order], mark)
    except (struct.error, IndexError, RecursionError) as error:
        raise ValueError from error


def from_wkb(wkb: bytes, srid: int, span: list[float]) -> bytes:
    """The uncompressed geometry. `span` begins with the least and greatest x, then y."""
    order, (west, east, south, north) = "><"[wkb[0]], span[:4]
    header = struct.pack(order + "BBi4dB", 0, wkb[0], srid, west, south, east, north, _HEADER_END)
    return header + _recoded(wkb[1:], order, _MEMBER) + _END


def _recoded(body: bytes, order: str, mark: bytes) -> bytes:
    """A geometry from its type on, uncompressed, and with `mark` before each member."""
    stream, word, pieces = BytesIO(body), struct.Struct(order + "I"), list[bytes]()
    read = stream.read

    def count() -> int:
        pieces.append(read(4))
        return int(word.unpack(pieces[-1])[0])

    def geometry() -> None:
        is_compressed, code = divmod(word.unpack(read(4))[0], _COMPRESSED)
        axes, kind = _AXES[code // 1000], code % 1000
        size = 8 * len(axes)
        pieces.append(word.pack(code))
        if kind == POINT:
            pieces.append(read(size))
        elif kind in (LINE, POLYGON):
            for _ in range(count() if kind == POLYGON else 1):
                vertices = count()
                if is_compressed and vertices > 2:
                    pieces.append(_decompressed(stream, vertices, order, axes))
                else:
                    pieces.append(read(size * vertices))
        else:
            for _ in range(count()):
                read(1)
                pieces.append(mark)
                geometry()

    geometry()
    return b"".join(pieces) + read()


def _decompressed(stream: BytesIO, count: int, order: str, axes: str) -> bytes:
    """Read a line whose inner vertices are 32-bit steps from the one before, except for M."""
    first = np.frombuffer(stream.read(8 * len(axes)), order + "f8")
    step = np.dtype([(axis, order + ("f8" if axis == "m" else "f4")) for axis in axes])
    steps = np.frombuffer(stream.read((count - 2) * step.itemsize), step)
    columns = (np.append(start, steps[axis].astype(float)) for start, axis in zip(first, axes))
    vertices = [each if axis == "m" else each.cumsum() for each, axis in zip(columns, axes)]
    return np.column_stack(vertices).astype(order + "f8").tobytes() + stream.read(first.nbytes)
