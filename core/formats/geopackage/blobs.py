"""A GeoPackage's geometries: a header with the CRS's id and an envelope, then WKB."""

from __future__ import annotations

import struct
from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Ints
from ...geometry.arcs import straighten
from ...geometry.vertices import at_each_byte
from ...geometry.wkb import ARCS, POINT, DamagedGeometry, WkbBatch, joined

_MAGIC = int.from_bytes(b"GP\0", "little")
_LITTLE, _EMPTY, _EXTENDED = 0x01, 0x10, 0x20
_HEADERS = np.array([8, 40, 56, 56, 72, -1, -1, -1])  # bytes, by the envelope's code
_LARGE = 1000  # bytes
_TYPE_CODES = {
    "POINT": 1, "LINESTRING": 2, "CURVE": 2, "POLYGON": 3, "SURFACE": 3, "MULTIPOINT": 4,
    "MULTILINESTRING": 5, "MULTIPOLYGON": 6, "GEOMETRYCOLLECTION": 7, "CIRCULARSTRING": 8,
    "COMPOUNDCURVE": 9, "CURVEPOLYGON": 10, "MULTICURVE": 11, "MULTISURFACE": 12,
}  # fmt: skip


class Blobs(WkbBatch):
    def __init__(self, blobs: Sequence[bytes]) -> None:
        buffer, offsets = joined(blobs)
        sizes, words = np.diff(offsets), at_each_byte(buffer, "<u4")
        (self._present,) = np.nonzero(sizes)
        self._at, sizes = offsets[self._present], sizes[self._present]
        if (sizes < 8).any():
            raise DamagedGeometry(self._present[(sizes < 8).argmax()])
        first = words[self._at]
        flags = first >> 24
        self._little, self._envelope = flags & _LITTLE > 0, flags >> 1 & 7
        lengths = _HEADERS[self._envelope]
        damaged = (first & 0xFFFFFF != _MAGIC) | (flags & _EXTENDED > 0)
        damaged |= (lengths < 0) | (lengths >= sizes)
        if damaged.any():
            raise DamagedGeometry(self._present[damaged.argmax()])
        self._headers = np.zeros(len(blobs), dtype=np.intp)
        self._headers[self._present] = lengths
        super().__init__(buffer, offsets, self._headers)

    def write_headers(self, srs_id: int, spans: Floats) -> None:
        """Each header keeps its form; one whose `spans` are NaN keeps its envelope."""
        for order, chosen in (("<", self._little), (">", ~self._little)):
            at, items, envelope = self._at[chosen], self._present[chosen], self._envelope[chosen]
            self.view(order + "i4")[at + 4] = srs_id
            for row, values in enumerate(spans.take(items, axis=1) if envelope.any() else ()):
                held = (envelope > 0 if row < 4 else np.isin(envelope, (2, 4))) & ~np.isnan(values)
                self.view(order + "f8")[at[held] + (8 + 8 * row)] = values[held]

    def values(self) -> Sequence[bytes | memoryview]:
        """The blobs for SQLite; large ones without a copy."""
        if len(self.buffer) < _LARGE * self.ends.size:
            return self.blobs()
        offsets = self.offsets.tolist()
        return [self.buffer[start:end] for start, end in zip(offsets, offsets[1:])]

    def straightened(self, geographic: bool) -> Blobs:
        """With straight segments for its arcs; itself if it has none."""
        arcs = self.kind == ARCS
        if not arcs.any():
            return self
        for start, size in zip(self.start[arcs], (self.count * self.stride)[arcs]):
            if not self.buffer[start - 9]:  # each member has a byte order of its own
                self.buffer[start - 9] = 1
                np.frombuffer(self.buffer, "u4", 2, start - 8).byteswap(inplace=True)
                np.frombuffer(self.buffer, "u8", size // 8, start).byteswap(inplace=True)
        old = list(zip(self.blobs(), self._headers.tolist()))
        new = straighten(WkbBatch.of([blob[size:] for blob, size in old]), geographic).blobs()
        return Blobs([blob[:size] + wkb for (blob, size), wkb in zip(old, new)])

    def include_arcs(self, spans: Floats, x: Floats, y: Floats) -> None:
        """Widen `spans` by where arcs bulge beyond their three points."""
        first = self.arc_starts()
        items = np.searchsorted(self.ends, first, "right")
        for row, reach in enumerate(_reach(x, y, first) if first.size else ()):
            found = ~np.isnan(reach)
            with np.errstate(invalid="ignore"):
                (np.maximum if row % 2 else np.minimum).at(spans[row], items[found], reach[found])


def empty(srs_id: int, geometry_type: str, z: bool, m: bool) -> bytes:
    """An empty geometry, for a column of this type that takes no NULL."""
    code = _TYPE_CODES.get(geometry_type, _TYPE_CODES["GEOMETRYCOLLECTION"])
    body = np.full(2 + z + m, np.nan, "<f8").tobytes() if code == POINT else bytes(4)
    wkb = struct.pack("<BI", 1, code + 1000 * z + 2000 * m) + body
    return struct.pack("<3sBi", b"GP", _LITTLE | _EMPTY, srs_id) + wkb


def _reach(x: Floats, y: Floats, first: Ints) -> list[Floats]:
    """The west, east, south and north of each arc's circle; NaN where the arc does not go."""
    mx, my, ex, ey = (v[first + step] - v[first] for step in (1, 2) for v in (x, y))
    closed, side = (ex == 0) & (ey == 0), ex * my - ey * mx
    with np.errstate(all="ignore"):
        to_middle, to_end = mx * mx + my * my, ex * ex + ey * ey
        cx = np.where(closed, mx, (my * to_end - ey * to_middle) / side) / 2
        cy = np.where(closed, my, (ex * to_middle - mx * to_end) / side) / 2
        radius, found = np.hypot(cx, cy), []
        for dx, dy in ((-1, 0), (1, 0), (0, -1), (0, 1)):
            px, py = cx + dx * radius, cy + dy * radius
            # The arc is the part of its circle that lies on the middle point's side of the chord.
            reached = closed | ((ex * py - ey * px) * side > 0)
            found.append(np.where(reached, px + x[first] if dx else py + y[first], np.nan))
    return found
