"""Geodata known by its bytes, for files whose ending says nothing: backups, for one."""

from __future__ import annotations

import re
import struct
from pathlib import Path

_BLOCK = 2 << 20
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
# ModelPixelScale, ModelTiepoint, ModelTransformation and RPC coefficients.
_GEO_TAGS = {33550, 33922, 34264, 50844}
_STARTS = re.compile(
    rb"\0\0\x27\x0a.{24}\xe8\x03\0\0"  # shapefile
    rb"|AC10\d\d\0|AutoCAD Binary DXF|(\s*999\r?\n[^\n]*\n)*\s*0\r?\nSECTION\r?\n"
    rb"|LASF|fgb\x03fgb|.{0,500}<(kml|gpx)[\s>]",
    re.DOTALL,
)


def is_geodata(path: Path, head: bytes) -> bool:
    if head.startswith(_TIFF):
        return has_geo_tags(path, head)
    return bool(_STARTS.match(head)) or is_spatial_database(path, head)


def is_spatial_database(path: Path, head: bytes) -> bool:
    """Read as bytes: opening a database could write beside it."""
    if not head.startswith(b"SQLite"):
        return False
    with path.open("rb") as stream:
        return any(b"geometry_columns" in part for part in iter(lambda: stream.read(_BLOCK), b""))


def has_geo_tags(path: Path, head: bytes) -> bool:
    """A TIFF whose tags cannot be read counts as placed, so that its damage is reported."""
    if head[:2] not in (b"II", b"MM"):
        return False
    order, big = "<" if head[:2] == b"II" else ">", b"+" in head[2:4]
    pointer, count, size = ("8xQ", "Q", 20) if big else ("4xI", "H", 12)
    try:
        with path.open("rb") as stream:
            stream.seek(struct.unpack_from(order + pointer, head)[0])
            (total,) = struct.unpack(order + count, stream.read(struct.calcsize(order + count)))
            table = stream.read(min(total, 1000) * size)
        tags = {struct.unpack_from(order + "H", table, size * index)[0] for index in range(total)}
    except (struct.error, ValueError, OverflowError):
        return True
    return bool(tags & _GEO_TAGS)


def is_world_file(head: bytes) -> bool:
    return bool(re.fullmatch(rb"(\s*[-+]?[\d.,]+([eE][-+]?\d+)?\s+){6}", head[:1000] + b"\n"))
