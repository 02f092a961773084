"""Read and rewrite the header of Esri's ASCII grid, and the like one of its binary grids."""

from __future__ import annotations

import re
from codecs import BOM_UTF8
from pathlib import Path

from ...storage.sidecars import sidecar
from .other_positions import matches
from .placement import FitKind, Placement, RasterHeader

HEAD_BYTES = 2048
_LINE = re.compile(
    rb"(?i)\b(ncols|nrows|[xy]llcorner|[xy]llcenter|cellsize|dx|dy|ul[xy]map|[xy]dim)(\s+)(\S+)"
)
_BINARY_GRIDS = (".flt", ".bil", ".bip", ".bsq")


def is_grid(head: bytes) -> bool:
    """Whether a file that begins with `head` is an ASCII grid."""
    return bool(_LINE.match(head.removeprefix(BOM_UTF8).lstrip()))


def header_file(raster: Path) -> Path | None:
    """The .hdr of one of Esri's binary grids, if it states the size of the cells."""
    file = sidecar(raster, ".hdr") if raster.suffix.lower() in _BINARY_GRIDS else None
    return file if file and matches(file, rb"(?im).*^\s*(?:cellsize|xdim)\s") else None


def header(head: bytes) -> RasterHeader:
    """What the header says. A missing line raises KeyError."""
    lines = _LINE.findall(head)
    values = {key.lower(): float(text.replace(b",", b".")) for key, _, text in lines}
    dx, dy = (values.get(b"cellsize") or values[key] for key in (b"dx", b"dy"))
    west, south = (
        values[axis + b"llcorner"] if axis + b"llcorner" in values
        else values[axis + b"llcenter"] - side / 2
        for axis, side in ((b"x", dx), (b"y", dy))
    )  # fmt: skip
    width, height = int(values[b"ncols"]), int(values[b"nrows"])
    transform = west, dx, 0.0, south + height * dy, 0.0, -dy
    freest = FitKind.SQUARE if b"cellsize" in values else FitKind.NORTH_UP
    return RasterHeader(width, height, is_terrain=True, transform=transform, freest_fit=freest)


def rewritten(head: bytes, new: Placement) -> bytes:
    """`head` with the corner and cell size of `new`."""
    west, dx, _, north, _, dy = new.transform
    south = north + new.height * dy
    values = {b"xllcorner": west, b"xllcenter": west + dx / 2, b"cellsize": dx, b"dx": dx}
    values |= {b"yllcorner": south, b"yllcenter": south - dy / 2, b"dy": -dy}
    values |= {b"ulxmap": west + dx / 2, b"ulymap": north + dy / 2, b"xdim": dx, b"ydim": -dy}

    def line(match: re.Match[bytes]) -> bytes:
        value = values.get(match[1].lower())
        return match[0] if value is None else match[1] + match[2] + b"%.15g" % value

    # GDAL opens no grid that begins with a byte order mark.
    return _LINE.sub(line, head.removeprefix(BOM_UTF8))
