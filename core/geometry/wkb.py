"""Read and overwrite the vertices of many WKB geometries at once.

ISO WKB and the 2.5D flags are understood, in either byte order.
"""

from __future__ import annotations

import struct
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..arrays import Flags, Floats, Ints, Pair, ranges
from ..errors import WkbError
from ..reporting.messages import tr
from .vertices import Vertices

POINT, LINE, POLYGON, ARCS, TRIANGLE = 1, 2, 3, 8, 17
_CONTAINERS = (4, 5, 6, 7, 9, 10, 11, 12, 15, 16)
# What is added to a type's code → (bytes per vertex, whether the third number is Z).
_VARIANTS = {
    0: (16, False), 1000: (24, True), 2000: (24, False), 3000: (32, True),  # ISO: XY, Z, M, ZM
    0x80000000: (24, True), 0x40000000: (24, False), 0xC0000000: (32, True),  # 2.5D: Z, M, ZM
}  # fmt: skip
# Type code → (base type, bytes per vertex, whether the third number is Z).
_TYPES = {
    base + variant: (base, *layout)
    for base in (POINT, LINE, POLYGON, ARCS, TRIANGLE, *_CONTAINERS)
    for variant, layout in _VARIANTS.items()
}
# The same as an array, for the ISO codes of points, lines, polygons and their multiples.
_SIMPLE = np.zeros((3, 3008), dtype=np.intp)
for _code in (base + variant for base in range(1, 7) for variant in (0, 1000, 2000, 3000)):
    _SIMPLE[:, _code] = _TYPES[_code]
# By base type, the bytes before the first vertex: the byte order, the code and up to two counts.
_HEADER_BYTES = np.array([0, 5, 9, 13])
_WORDS = struct.Struct(">I"), struct.Struct("<I")  # by the byte order's mark


class WkbBatch(Vertices):
    """The geometries `buffer[offsets[i]:offsets[i + 1]]`; an empty slice is a null one.

    A run is a point, a line, a ring or a string of arcs, as its `kind` says. `headers` are
    the numbers of bytes that come before each geometry in its slice.
    """

    def __init__(self, buffer: Any, offsets: Ints, headers: Ints | int = 0) -> None:
        super().__init__(buffer)
        self.offsets, self._begins = offsets, offsets[:-1] + headers
        (present,) = np.nonzero(np.diff(offsets))
        simple, runs = self._simple_runs(present)
        if not simple.all():
            rest = present[~simple]
            bounds = zip(rest.tolist(), self._begins[rest].tolist(), offsets[rest + 1].tolist())
            others = [run for i, at, end in bounds for run in runs_of(self.buffer[:end], at, i)]
            runs = np.hstack([runs, np.array(others, dtype=np.intp).reshape(-1, 7).T])
            _, start, *_ = runs
            runs = runs[:, np.argsort(start, kind="stable")]
        # WKB writes an empty point as NaN, NaN.
        _, start, count, _, kind, _, big_endian = runs
        (points,) = np.nonzero(kind == POINT)
        big = big_endian[points] > 0 if big_endian.any() else None
        x, y = (_swapped(axis[start[points]], big) for axis in self._axes())
        count[points[np.isnan(x) & np.isnan(y)]] = 0
        if not count.all():
            runs = runs[:, count > 0]
        item, start, count, stride, self.kind, self.has_z, big_endian = runs
        self._locate(offsets.size - 1, item, start, count, stride)
        self._big = np.repeat(big_endian > 0, count) if big_endian.any() else None

    @classmethod
    def of(cls, blobs: Sequence[bytes]) -> WkbBatch:
        """Return a batch over a copy of `blobs`."""
        return cls(*joined(blobs))

    def blobs(self) -> list[bytes]:
        """Return a copy of each geometry's bytes."""
        sizes = np.diff(self.offsets)
        if sizes.size and len(self.buffer) == sizes[0] * sizes.size and sizes.min() == sizes[0] > 0:
            # numpy cuts blobs of one size, which saves a quarter of the time for points.
            return list(np.frombuffer(self.buffer, f"V{sizes[0]}").tolist())
        data, offsets = self.buffer.tobytes(), self.offsets.tolist()
        return [data[start:end] for start, end in zip(offsets, offsets[1:])]

    def read(self) -> Pair:
        x, y = super().read()
        return _swapped(x, self._big), _swapped(y, self._big)

    def write(self, x: Floats, y: Floats) -> None:
        super().write(_swapped(x, self._big), _swapped(y, self._big))

    def read_z(self) -> Floats:
        z = np.full(self.size, np.nan)
        if self.has_z.any():
            vertices, positions, big = self._z_places()
            z[vertices] = _swapped(self.view("<f8")[positions], big)
        return z

    def write_z(self, z: Floats) -> None:
        if self.has_z.any():
            vertices, positions, big = self._z_places()
            self.view("<f8")[positions] = _swapped(z[vertices], big)

    def segment_starts(self, kinds: Sequence[int] = (LINE, POLYGON)) -> Ints:
        """Return the vertices at which a straight segment begins."""
        begins = np.repeat(np.isin(self.kind, kinds), self.count)
        begins[self.run_ends - 1] = False
        return np.nonzero(begins)[0]

    def arc_starts(self) -> Ints:
        """Return the first of each arc's three vertices."""
        arcs = self.kind == ARCS
        return ranges((self.run_ends - self.count)[arcs], (self.count[arcs] - 1) // 2, 2)

    def run_vertices(self, run: int) -> Floats:
        """Return a little-endian run as one row for each vertex: x, y, and any Z and M."""
        start, count, stride = int(self.start[run]), int(self.count[run]), int(self.stride[run])
        return np.frombuffer(self.buffer, "<f8", count * stride // 8, start).reshape(count, -1)

    def with_lines(self, lines: Mapping[int, Floats]) -> WkbBatch:
        """Return a copy in which runs have new vertices, joined by straight segments.

        `lines` maps little-endian runs, in rising order, to rows like those of `run_vertices`.
        """
        pieces: list[bytes | memoryview] = []
        growth, done = np.zeros_like(self.offsets), 0
        for run, vertices in lines.items():
            start, size = int(self.start[run]), int(self.count[run] * self.stride[run])
            header = struct.pack("<I", len(vertices))
            if self.kind[run] == ARCS:
                (code,) = struct.unpack_from("<I", self.buffer, start - 8)
                header = struct.pack("<I", code - ARCS + LINE) + header
            pieces += [self.buffer[done : start - len(header)], header, vertices.tobytes()]
            done = start + size
            growth[self.item[run] + 1] += vertices.nbytes - size
        buffer = bytearray().join([*pieces, self.buffer[done:]])
        return WkbBatch(buffer, self.offsets + np.cumsum(growth))

    def _z_places(self) -> tuple[Any, Ints, Flags | None]:
        """Return which vertices have a Z, at which bytes, and which of them are big-endian."""
        vertices = slice(None) if self.has_z.all() else np.repeat(self.has_z > 0, self.count)
        big = None if self._big is None else self._big[vertices]
        return vertices, self._positions[vertices] + 16, big

    def _simple_runs(self, items: Ints) -> tuple[Flags, Ints]:
        """Return which geometries are one little-endian run, as most are, and those runs.

        The runs have a row for each field of `runs_of`. Finding them without a Python loop makes
        a batch of parcels over three times as quick, and a batch of points eight times.
        """
        words = self.view("<u4")
        if not words.size:
            return np.zeros(items.size, dtype=bool), np.empty((7, 0), dtype=np.intp)

        def word(at: Ints) -> Any:
            return words[np.minimum(at, words.size - 1)].astype(np.int64)

        def type_at(at: Ints) -> Ints:
            little_endian = self.view("u1").take(at, mode="clip") == 1
            return _SIMPLE.take(np.where(little_endian, word(at + 1), 0), axis=1, mode="clip")

        at, end = self._begins[items].astype(np.intp), self.offsets[items + 1]
        kind, stride, has_z = type_at(at)
        if (kind > POLYGON).any():
            # Step into each multi-geometry that has just one member.
            at = np.where((kind > POLYGON) & (word(at + 5) == 1), at + 9, at)
            kind, stride, has_z = type_at(at)
        simple = (kind >= POINT) & (kind <= POLYGON) & ((kind != POLYGON) | (word(at + 5) == 1))
        start = at + _HEADER_BYTES.take(kind, mode="clip")
        count = np.where(kind == POINT, 1, word(np.maximum(start - 4, 0)))
        simple &= start + count * stride == end
        big_endian = np.zeros_like(kind)
        runs = np.array([items, start, count, stride, kind, has_z, big_endian], dtype=np.intp)
        return simple, runs if simple.all() else runs[:, simple]


def runs_of(data: Any, at: int = 0, item: int = 0) -> list[tuple[int, ...]]:
    """Return the runs of the geometry from byte `at` to the end of `data`.

    Each is (item, start, count, stride, kind, has Z, is big-endian). Members simply follow
    their header, so no stack is needed.
    """
    pending = 1
    runs: list[tuple[int, ...]] = []
    try:
        while pending:
            word, big = _WORDS[data[at]].unpack_from, not data[at]
            kind, stride, has_z = _TYPES[word(data, at + 1)[0]]
            pending -= 1
            at += 5
            if kind == POINT:
                runs.append((item, at, 1, stride, kind, has_z, big))
                at += stride
                continue
            members = 1
            if kind not in (LINE, ARCS):
                (members,) = word(data, at)
                at += 4
            if kind in _CONTAINERS:
                pending += members
                continue
            for _ in range(members):
                (count,) = word(data, at)
                runs.append((item, at + 4, count, stride, kind, has_z, big))
                at += 4 + count * stride
    except (struct.error, LookupError):
        at = -1
    if not 0 <= at <= len(data) or any(data[at:]):  # some programs pad a geometry with zeros
        raise DamagedGeometry(item)
    return runs


class DamagedGeometry(WkbError):
    """A geometry that cannot be read. `item` is its place in the batch."""

    def __init__(self, item: int) -> None:
        super().__init__(tr("A geometry is damaged or of an unknown type."))
        self.item = item


def joined(blobs: Sequence[bytes]) -> tuple[bytearray, Ints]:
    """Return a copy of `blobs` in one buffer, and where each begins and the last ends."""
    offsets = np.zeros(len(blobs) + 1, dtype=np.intp)
    np.cumsum(np.fromiter(map(len, blobs), np.intp, len(blobs)), out=offsets[1:])
    return bytearray().join(blobs), offsets


def _swapped(values: Floats, big: Flags | None) -> Floats:
    """Return `values` with the bytes of the `big` ones reversed; None means that none is."""
    return values if big is None else np.where(big, values.byteswap(), values)
