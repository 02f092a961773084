"""Read and overwrite the vertices of many WKB geometries at once.

Takes ISO WKB and its 2.5D flags, in either byte order.
"""

from __future__ import annotations

import struct
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Flags, Floats, Ints, Pair, ranges
from ..errors import WkbError
from ..reporting.messages import tr
from .vertices import Vertices

POINT, LINE, POLYGON, ARCS, TRIANGLE = 1, 2, 3, 8, 17
_CONTAINERS = (4, 5, 6, 7, 9, 10, 11, 12, 15, 16)
# Type code → (base type, bytes per vertex, whether the third number is Z).
_TYPES = {
    base + variant: (base, 8 * dimensions, variant in (1000, 3000) or variant >= 0x80000000)
    for base in (POINT, LINE, POLYGON, ARCS, TRIANGLE, *_CONTAINERS)
    for variant, dimensions in (
        (0, 2), (1000, 3), (2000, 3), (3000, 4), (0x80000000, 3), (0x40000000, 3), (0xC0000000, 4),
    )
}  # fmt: skip
# The same as an array, for the ISO codes of points, lines, polygons and their multiples.
_SIMPLE = np.zeros((3, 3008), dtype=np.intp)
for _code, _type in _TYPES.items():
    if _code < 3007 and _type[0] < 7:
        _SIMPLE[:, _code] = _type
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
            runs = runs[:, np.argsort(runs[1], kind="stable")]
        # WKB writes an empty point as NaN, NaN.
        (points,) = np.nonzero(runs[4] == POINT)
        xy = self.view("V16")[runs[1, points]].view("<f8")
        if runs[6].any():
            xy = _swapped(xy, np.repeat(runs[6, points] > 0, 2))
        runs[2, points[np.isnan(xy[::2]) & np.isnan(xy[1::2])]] = 0
        if not runs[2].all():
            runs = runs[:, runs[2] > 0]
        self._locate(offsets.size - 1, *runs[:4])
        self.kind, self.has_z = runs[4:6]
        self._big = np.repeat(runs[6] > 0, self.count) if runs[6].any() else None

    @classmethod
    def of(cls, blobs: Sequence[bytes]) -> WkbBatch:
        """A batch over a copy of `blobs`."""
        return cls(*joined(blobs))

    @property
    def with_vertices(self) -> int:
        """How many of the geometries are neither null nor empty."""
        return int(np.count_nonzero(self.counts))

    def blobs(self) -> list[bytes]:
        sizes = np.diff(self.offsets)
        if sizes.size and len(self.buffer) == sizes[0] * sizes.size and sizes.min() == sizes[0] > 0:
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
        """The vertices at which a straight segment begins."""
        begins = np.repeat(np.isin(self.kind, kinds), self.count)
        begins[self.run_ends - 1] = False
        return np.nonzero(begins)[0]

    def arc_starts(self) -> Ints:
        """The first of each arc's three vertices."""
        arcs = self.kind == ARCS
        return ranges((self.run_ends - self.count)[arcs], (self.count[arcs] - 1) // 2, 2)

    def _z_places(self) -> tuple[Any, Ints, Flags | None]:
        """Which vertices have a Z, at which bytes, and which of them are big-endian."""
        vertices = slice(None) if self.has_z.all() else np.repeat(self.has_z > 0, self.count)
        positions = self._index() if self._positions is None else self._positions
        return (
            vertices,
            positions[vertices] + 16,
            None if self._big is None else self._big[vertices],
        )

    def _simple_runs(self, items: Ints) -> tuple[Flags, Ints]:
        """Find, without a Python loop, the geometries that are one run, as most are."""
        words = self.view("<u4")
        if not words.size:
            return np.zeros(items.size, dtype=bool), np.empty((7, 0), dtype=np.intp)

        def word(at: Ints) -> Any:
            return words[np.minimum(at, words.size - 1)].astype(np.int64)

        def type_at(at: Ints) -> Ints:
            little = word(at) & 0xFF == 1
            return _SIMPLE.take(word(at + 1) * little, axis=1, mode="clip")

        at, end = self._begins[items].astype(np.intp), self.offsets[items + 1]
        kind, stride, has_z = type_at(at)
        if (kind > POLYGON).any():
            at += 9 * ((kind > POLYGON) & (word(at + 5) == 1))
            kind, stride, has_z = type_at(at)
        simple = (kind >= POINT) & (kind <= POLYGON) & ((kind != POLYGON) | (word(at + 5) == 1))
        start = at + 1 + 4 * kind  # past the header and 0, 1 or 2 counts
        count = np.where(kind == POINT, 1, word(np.maximum(start - 4, 0)))
        simple &= start + count * stride == end
        runs = np.array([items, start, count, stride, kind, has_z, 0 * kind], dtype=np.intp)
        return simple, runs if simple.all() else runs[:, simple]


def runs_of(data: Any, at: int = 0, item: int = 0) -> list[tuple[int, ...]]:
    """The runs of the geometry from byte `at` to the end of `data`.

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
    if at != len(data):
        raise DamagedGeometry(item)
    return runs


class DamagedGeometry(WkbError):
    """`item` is its place in the batch."""

    def __init__(self, item: int) -> None:
        super().__init__(tr("A geometry is damaged or of an unknown type."))
        self.item = item


def joined(blobs: Sequence[bytes]) -> tuple[bytearray, Ints]:
    """A copy of `blobs` in one buffer, and where each begins and the last ends."""
    offsets = np.zeros(len(blobs) + 1, dtype=np.intp)
    np.cumsum(np.fromiter(map(len, blobs), np.intp, len(blobs)), out=offsets[1:])
    return bytearray().join(blobs), offsets


def _swapped(values: Floats, big: Flags | None) -> Floats:
    return values if big is None else np.where(big, values.byteswap(), values)
