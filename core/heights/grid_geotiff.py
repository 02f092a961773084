"""The values of a GeoTIFF as PROJ-data writes them: one band of floats, plain or deflated."""

from __future__ import annotations

import struct
import zlib
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import ModelError
from ..reporting.messages import tr
from .grid import COLUMNS, NORTH, PER_LATITUDE, PER_LONGITUDE, ROWS, WEST, wrong_lattice

MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")

_TYPES = {3: "u2", 4: "u4", 12: "f8"}
_WIDTH, _LENGTH, _BITS, _COMPRESSION, _BANDS, _PREDICTOR, _FORMAT = (
    256,
    257,
    258,
    259,
    277,
    317,
    339,
)
_STRIP_STARTS, _STRIP_ROWS, _STRIP_SIZES = 273, 278, 279
_TILE_WIDTH, _TILE_LENGTH, _TILE_STARTS, _TILE_SIZES = 322, 323, 324, 325
_PIXEL_SCALE, _TIE_POINT = 33550, 33922
_PLAIN, _DEFLATED, _FLOAT_PREDICTOR = 1, (8, 32946), 3


class OtherEncoding(ModelError):
    """A TIFF that GDAL may well read, but this module does not."""

    def __init__(self) -> None:
        super().__init__(
            tr("It is not encoded as PROJ's files are. Install it with gktm:installheights.")
        )


def read(data: bytes) -> Floats:
    """The values at the nodes."""
    if data[:4] not in MARKS[:2]:
        raise OtherEncoding
    try:
        return _read(data, "<" if data[:1] == b"I" else ">")
    except (struct.error, zlib.error, LookupError, ValueError) as error:
        raise damaged() from error


def check_place(west: float, north: float, width: float, height: float) -> None:
    """Refuse a raster elsewhere. Its corner is the first node, or half a pixel beyond it."""
    steps = abs(width * PER_LONGITUDE - 1) + abs(height * PER_LATITUDE - 1)
    if not (steps < 1e-4 and abs(west - WEST) < 0.6 * width and abs(north - NORTH) < 0.6 * height):
        raise wrong_lattice()


def damaged() -> ModelError:
    return ModelError(tr("It is cut short or damaged."))


def _read(data: bytes, order: str) -> Floats:
    tags = _tags(data, order)

    def tag(number: int, default: int = 1) -> int:
        return int(tags.get(number, [default])[0])

    if (tag(_LENGTH), tag(_WIDTH)) != (ROWS, COLUMNS):
        raise wrong_lattice()
    if (
        (tag(_BITS), tag(_FORMAT), tag(_BANDS)) != (32, 3, 1)
        or tag(_COMPRESSION) not in (_PLAIN, *_DEFLATED)
        or tag(_PREDICTOR) not in (1, _FLOAT_PREDICTOR)
        or _TIE_POINT not in tags
    ):
        raise OtherEncoding
    check_place(*tags[_TIE_POINT][3:5], *tags[_PIXEL_SCALE][:2])
    width, rows = tag(_TILE_WIDTH, COLUMNS), tag(_TILE_LENGTH, min(tag(_STRIP_ROWS, ROWS), ROWS))
    if not (0 < width <= 1024 and 0 < rows <= 1024):
        raise OtherEncoding
    tiled = _TILE_STARTS in tags
    starts = tags[_TILE_STARTS if tiled else _STRIP_STARTS]
    sizes = tags[_TILE_SIZES if tiled else _STRIP_SIZES]
    corners = [(top, left) for top in range(0, ROWS, rows) for left in range(0, COLUMNS, width)]
    values = np.empty((ROWS, COLUMNS))
    for index, (top, left) in enumerate(corners):
        raw = data[starts[index] : starts[index] + sizes[index]]
        if tag(_COMPRESSION) != _PLAIN:
            raw = zlib.decompressobj().decompress(raw, 4 * width * rows)
        block: Any = np.frombuffer(raw, np.uint8).reshape(-1, 4 * width)
        if tag(_PREDICTOR) == _FLOAT_PREDICTOR:
            # A row holds differences of bytes: all first bytes, then all second ones, and so on.
            planes = np.cumsum(block, axis=1, dtype=np.uint8).reshape(-1, 4, width)
            block = planes.transpose(0, 2, 1).copy().view(">f4")[..., 0]
        else:
            block = block.view(f"{order}f4")
        part = values[top : top + rows, left : left + width]
        with np.errstate(invalid="ignore"):
            part[:] = block[: len(part), : part.shape[1]].reshape(part.shape)
    return values


def _tags(data: bytes, order: str) -> dict[int, list[Any]]:
    (start,) = struct.unpack_from(f"{order}I", data, 4)
    (count,) = struct.unpack_from(f"{order}H", data, start)
    tags = {}
    for entry in range(start + 2, start + 2 + 12 * min(count, 100), 12):
        number, kind, length, place = struct.unpack_from(f"{order}HHII", data, entry)
        if kind in _TYPES:
            dtype = np.dtype(order + _TYPES[kind])
            place = entry + 8 if length * dtype.itemsize <= 4 else place
            tags[number] = np.frombuffer(data, dtype, min(length, 1000), place).tolist()
    return tags
