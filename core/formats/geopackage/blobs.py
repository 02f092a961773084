"""A GeoPackage's geometries: a header with the CRS's id and an envelope, then WKB."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ...arrays import Floats, Ints
from ...geometry import spatialite
from ...geometry.arcs import straighten
from ...geometry.vertices import at_each_byte
from ...geometry.wkb import ARCS, POINT, DamagedGeometry, WkbBatch, joined

# A header with its envelope of x and y. A point has its WKB where the envelope would be.
HEAD_BYTES = 40
PLAIN_HEADER = b"GP\0\1\0\0\0\0"  # makes a geometry of WKB, without an envelope
_MAGIC = int.from_bytes(b"GP\0", "little")
_LITTLE, _ENVELOPE, _EMPTY, _EXTENDED = 0x01, 0x0E, 0x10, 0x20  # bits of the header's flags
_HEADER_BYTES = np.array([8, 40, 56, 56, 72, -1, -1, -1])  # by the envelope's code
_LARGE_BLOB = 1000  # bytes
_TYPE_CODES = {
    "POINT": 1, "LINESTRING": 2, "CURVE": 2, "POLYGON": 3, "SURFACE": 3, "MULTIPOINT": 4,
    "MULTILINESTRING": 5, "MULTIPOLYGON": 6, "GEOMETRYCOLLECTION": 7, "CIRCULARSTRING": 8,
    "COMPOUNDCURVE": 9, "CURVEPOLYGON": 10, "MULTICURVE": 11, "MULTISURFACE": 12,
}  # fmt: skip


class Blobs(WkbBatch):
    """A batch of stored geometries, where b"" stands for NULL. Raises `DamagedGeometry`."""

    def __init__(self, blobs: Sequence[bytes]) -> None:
        buffer, offsets = joined(blobs)
        sizes, words = np.diff(offsets), at_each_byte(buffer, "<u4")
        (self._present,) = np.nonzero(sizes)
        self._starts, sizes = offsets[self._present], sizes[self._present]
        if (sizes < 8).any():
            raise DamagedGeometry(self._present[(sizes < 8).argmax()])
        first = words[self._starts]
        flags = first >> 24
        self._is_little, self._envelope = flags & _LITTLE > 0, (flags & _ENVELOPE) >> 1
        lengths = _HEADER_BYTES[self._envelope]
        damaged = (first & 0xFFFFFF != _MAGIC) | (flags & _EXTENDED > 0)
        damaged |= (lengths < 0) | (lengths >= sizes)
        if damaged.any():
            raise DamagedGeometry(self._present[damaged.argmax()])
        self._header_bytes = np.zeros(len(blobs), dtype=np.intp)
        self._header_bytes[self._present] = lengths
        super().__init__(buffer, offsets, self._header_bytes)

    def write_headers(self, srs_id: int, spans: Floats) -> None:
        """Store the CRS's id, and each span that is not NaN and that the header has room for."""
        for order, chosen in (("<", self._is_little), (">", ~self._is_little)):
            at, items = self._starts[chosen], self._present[chosen]
            envelope = self._envelope[chosen]
            self.view(order + "i4")[at + 4] = srs_id
            for row, values in enumerate(spans.take(items, axis=1) if envelope.any() else ()):
                has_room = envelope > 0 if row < 4 else np.isin(envelope, (2, 4))  # 2 and 4 hold z
                held = has_room & ~np.isnan(values)
                self.view(order + "f8")[at[held] + (8 + 8 * row)] = values[held]

    def values(self) -> Sequence[bytes | memoryview]:
        """The blobs for SQLite. Large ones are not copied, which stores them a third sooner."""
        if len(self.buffer) < _LARGE_BLOB * self.ends.size:
            return self.blobs()
        offsets = self.offsets.tolist()
        return [self.buffer[start:end] for start, end in zip(offsets, offsets[1:])]

    def straightened(self, geographic: bool) -> Blobs:
        """A batch with straight segments in place of the arcs, or this one if it has none."""
        arcs = self.kind == ARCS
        if not arcs.any():
            return self
        for start, size in zip(self.start[arcs], (self.count * self.stride)[arcs]):
            # Make the arc little-endian. Its byte order, type and count precede its points.
            if not self.buffer[start - 9]:
                self.buffer[start - 9] = 1
                np.frombuffer(self.buffer, "u4", 2, start - 8).byteswap(inplace=True)
                np.frombuffer(self.buffer, "u8", size // 8, start).byteswap(inplace=True)
        old = list(zip(self.blobs(), self._header_bytes.tolist()))
        new = straighten(WkbBatch.of([blob[size:] for blob, size in old]), geographic).blobs()
        return Blobs([blob[:size] + wkb for (blob, size), wkb in zip(old, new)])

    def include_arcs(self, spans: Floats, x: Floats, y: Floats) -> None:
        """Widen `spans` by where arcs bulge beyond their three points."""
        first = self.arc_starts()
        items = np.searchsorted(self.ends, first, "right")
        for row, reach in enumerate(_arc_extremes(x, y, first) if first.size else ()):
            found = ~np.isnan(reach)
            with np.errstate(invalid="ignore"):
                (np.maximum if row % 2 else np.minimum).at(spans[row], items[found], reach[found])


def empty_blob(srs_id: int, geometry_type: str, *, z: bool, m: bool) -> bytes:
    """An empty geometry, for a column of this type that takes no NULL."""
    code = _TYPE_CODES.get(geometry_type, _TYPE_CODES["GEOMETRYCOLLECTION"])
    body = np.full(2 + z + m, np.nan, "<f8").tobytes() if code == POINT else bytes(4)
    wkb = struct.pack("<BI", 1, code + 1000 * z + 2000 * m) + body
    return struct.pack("<3sBi", b"GP", _LITTLE | _EMPTY, srs_id) + wkb


def spans_in_heads(heads: Sequence[bytes]) -> Floats:
    """The spans of geometries that GDAL wrote, from their first `HEAD_BYTES`; NaN if empty."""
    table = np.array(heads, dtype=f"S{HEAD_BYTES}").view(np.uint8).reshape(-1, HEAD_BYTES)
    flags = table[:, 3]
    envelopes = table[:, 8:40].copy().view("<f8")
    points = table[:, 13:29].copy().view("<f8")[:, [0, 0, 1, 1]]
    spans = np.where(flags & _ENVELOPE, envelopes.T, points.T)
    return np.where(flags & _EMPTY, np.nan, spans)


def _arc_extremes(x: Floats, y: Floats, first: Ints) -> list[Floats]:
    """The west, east, south and north of each arc's circle; NaN where the arc does not go."""
    # The middle point (m), the end (e) and the centre (c) are relative to the arc's start.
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


def in_standard_form(blob: bytes) -> bytes:
    """A geometry as the standard has it. Some programs store SpatiaLite's, which GDAL reads."""
    with suppress(ValueError):
        return PLAIN_HEADER + spatialite.to_wkb(blob)
    return blob
