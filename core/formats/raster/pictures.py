"""Read the header of a JPEG, PNG, GIF, BMP or JPEG 2000 picture."""

from __future__ import annotations

import os
import struct
from collections.abc import Iterator
from typing import BinaryIO

from .placement import RasterHeader

_PNG, _JP2 = b"\x89PNG\r\n\x1a\n", b"\0\0\0\x0cjP  "
MARKS = (b"\xff\xd8\xff", _PNG, b"GIF87a", b"GIF89a", b"BM", _JP2)
# The JPEG markers that start a frame, which holds the size.
_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
# How the boxes of GeoJP2, of MrSID's world file and of GMLJP2 begin.
_PLACING_BOXES = (
    b"uuid" + bytes.fromhex("b14bf8bd083d4b43"),
    b"uuid" + bytes.fromhex("96a9f1f1dc98402d"),
    b"asoc\0\0\0\x11lbl gml.",
    b"asoc\0\0\0\x10lbl gml.",
)


def header(stream: BinaryIO) -> RasterHeader:
    """The picture's size. One band of more than 8 bits is taken for a terrain model."""
    stream.seek(0)
    head = stream.read(32)
    if head.startswith(_PNG):
        width, height, bits, colours = struct.unpack_from(">IIBB", head, 16)
        return RasterHeader(width, height, is_terrain=(bits, colours) == (16, 0))
    if head.startswith(b"GIF"):
        width, height = struct.unpack_from("<HH", head, 6)
    elif head.startswith(b"BM"):
        width, height = struct.unpack_from("<HH" if head[14:15] == b"\x0c" else "<ii", head, 18)
    elif head.startswith(_JP2):
        box = next((box for _, box in _boxes(stream) if box.startswith(b"jp2h")), b"")
        height, width, bands, bits = struct.unpack_from(">IIHB", box, 12)
        # The depth is stored less one, below a bit for the sign.
        return RasterHeader(width, height, is_terrain=bands == 1 and bits & 127 > 7)
    else:
        height, width = _jpeg_size(stream)
    return RasterHeader(abs(width), abs(height))


def placing_boxes(stream: BinaryIO) -> list[range]:
    """The bytes, from the type on, of the boxes that hold a JPEG 2000 picture's georeference."""
    stream.seek(0)
    if stream.read(len(_JP2)) != _JP2:
        return []
    return [span for span, box in _boxes(stream) if box.startswith(_PLACING_BOXES)]


def blank_placing_boxes(stream: BinaryIO) -> None:
    """Erase the georeference inside a JPEG 2000 picture. Any other file stays as it is."""
    for span in placing_boxes(stream):
        stream.seek(span.start)
        stream.write(b"free".ljust(len(span), b"\0"))


def _boxes(stream: BinaryIO) -> Iterator[tuple[range, bytes]]:
    """Where each box of a JPEG 2000 picture lies, and its first bytes, both from its type on."""
    offset, end = 0, stream.seek(0, os.SEEK_END)
    while offset + 8 <= end:
        stream.seek(offset)
        head = stream.read(40)
        length = int.from_bytes(head[8:16] if head[:4] == b"\0\0\0\1" else head[:4], "big")
        following = min(offset + length, end) if length >= 8 else end
        yield range(offset + 4, following), head[4:]
        offset = following


def _jpeg_size(stream: BinaryIO) -> tuple[int, int]:
    """The height and width."""
    offset = 2
    while True:
        stream.seek(offset)
        mark, kind, length, _, height, width = struct.unpack(">BBHBHH", stream.read(9))
        if mark != 0xFF:
            raise ValueError
        if kind in _FRAMES:
            return height, width
        offset += 1 if kind == 0xFF else 2 + length
