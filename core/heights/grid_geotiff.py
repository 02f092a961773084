"""Read a height grid from a GeoTIFF as PROJ-data writes it: one band, plain or deflated."""

from __future__ import annotations

import io
import struct
import zlib
from itertools import product
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import ModelError
from ..reporting.messages import tr
from ..storage import tiff
from .grid import COLUMNS, NORTH, PER_LATITUDE, PER_LONGITUDE, ROWS, WEST, damaged, wrong_lattice

# The values of the tags for compression, predictor and sample format.
_PLAIN, _DEFLATED, _FLOAT_PREDICTOR, _FLOAT = 1, (8, 32946), 3, 3


class OtherEncoding(ModelError):
    """A TIFF that GDAL may well read, but this module does not."""

    def __init__(self) -> None:
        super().__init__(
            tr("It is not encoded as PROJ's files are. Install it with gktm:installheights.")
        )


def read(data: bytes) -> Floats:
    """The grid's values at its nodes, in metres."""
    try:
        return _read(tiff.Tiff(io.BytesIO(data)))
    except (struct.error, zlib.error, LookupError, OverflowError, TypeError, ValueError) as error:
        raise damaged() from error


def check_place(west: float, north: float, width: float, height: float) -> None:
    """Refuse a raster that is off the lattice. Its corner may be the first node or its pixel's."""
    steps = abs(width * PER_LONGITUDE - 1) + abs(height * PER_LATITUDE - 1)
    if not (steps < 1e-4 and abs(west - WEST) < 0.6 * width and abs(north - NORTH) < 0.6 * height):
        raise wrong_lattice()


def _read(image: tiff.Tiff) -> Floats:
    tag = image.number
    if (tag(tiff.HEIGHT), tag(tiff.WIDTH)) != (ROWS, COLUMNS):
        raise wrong_lattice()
    compression, predictor = tag(tiff.COMPRESSION), tag(tiff.PREDICTOR)
    width = tag(tiff.TILE_WIDTH, COLUMNS)
    rows = tag(tiff.TILE_HEIGHT, min(tag(tiff.STRIP_ROWS, ROWS), ROWS))
    if (
        (tag(tiff.BITS), tag(tiff.SAMPLE_FORMAT), tag(tiff.BANDS)) != (32, _FLOAT, 1)
        or compression not in (_PLAIN, *_DEFLATED)
        or predictor not in (_PLAIN, _FLOAT_PREDICTOR)
        or not image.values(tiff.TIE_POINTS)
        or not (0 < width <= 1024 and 0 < rows <= 1024)
    ):
        raise OtherEncoding
    check_place(*image.values(tiff.TIE_POINTS)[3:5], *image.values(tiff.PIXEL_SCALE)[:2])
    values, blocks = np.empty((ROWS, COLUMNS)), image.blocks()
    for top, left in product(range(0, ROWS, rows), range(0, COLUMNS, width)):
        raw = next(blocks, b"")
        if compression != _PLAIN:
            raw = zlib.decompressobj().decompress(raw, 4 * width * rows)
        block: Any = np.frombuffer(raw, np.uint8).reshape(-1, 4 * width)
        if predictor == _FLOAT_PREDICTOR:
            # A row holds differences of bytes: all first bytes, then all second ones, and so on.
            planes = np.cumsum(block, axis=1, dtype=np.uint8).reshape(-1, 4, width)
            block = planes.transpose(0, 2, 1).copy().view(">f4")[..., 0]
        else:
            block = block.view(f"{image.byte_order}f4")
        window = values[top : top + rows, left : left + width]
        with np.errstate(invalid="ignore"):
            window[:] = block[: len(window), : window.shape[1]].reshape(window.shape)
    return values
