"""Read and overwrite the vertices of many WKB geometries at once.

Takes little-endian ISO WKB and its 2.5D flags: what QGIS and GDAL produce.
"""

from __future__ import annotations

import struct
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Flags, Floats, Ints, Pair, ranges
from ..errors import WkbError
from ..text import tr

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
_HEADER, _COUNT = struct.Struct("<BI"), struct.Struct("<I")
# From this mean length on, copying run by run beats indexing vertex by vertex.
_LONG_RUN = 100


class WkbBatch:
    """The geometries `buffer[offsets[i]:offsets[i + 1]]`; an empty slice is a null one.

    Their vertices lie in runs: a point, a line, a ring or a string of arcs. `item`,
    `start` (in bytes), `count`, `stride`, `kind` and `has_z` describe the runs, in order.
    `ends[i]` is the number of vertices up to and including geometry i.
    """

    def __init__(self, buffer: Any, offsets: Ints) -> None:
        self.buffer, self.offsets = memoryview(buffer).cast("B"), offsets
        (present,) = np.nonzero(np.diff(offsets))
        simple, runs = self._simple_runs(present)
        if not simple.all():
            others = [run for item in present[~simple].tolist() for run in self._walk(item)]
            runs = np.hstack([runs, np.array(others, dtype=np.intp).reshape(-1, 6).T])
            runs = runs[:, np.argsort(runs[1], kind="stable")]
        # WKB writes an empty point as NaN, NaN.
        (points,) = np.nonzero(runs[4] == POINT)
        xy = self._view("V16")[runs[1, points]].view("<f8")
        runs[2, points[np.isnan(xy[::2]) & np.isnan(xy[1::2])]] = 0
        runs = runs[:, runs[2] > 0]
        self.item, self.start, self.count, self.stride, self.kind, self.has_z = runs
        self.run_ends: Ints = np.cumsum(self.count)
        last_runs = np.searchsorted(self.item, np.arange(offsets.size - 1), side="right")
        self.ends: Ints = np.concatenate([[0], self.run_ends])[last_runs]
        self.size = int(self.count.sum())
        self._positions = self._index() if self.size <= _LONG_RUN * self.count.size else None

    @classmethod
    def of(cls, blobs: Sequence[bytes]) -> WkbBatch:
        """A batch over a copy of `blobs`."""
        offsets = np.zeros(len(blobs) + 1, dtype=np.intp)
        np.cumsum(np.fromiter(map(len, blobs), np.intp, len(blobs)), out=offsets[1:])
        return cls(bytearray().join(blobs), offsets)

    @property
    def counts(self) -> Ints:
        """Each geometry's number of vertices."""
        return np.diff(self.ends, prepend=0)

    @property
    def with_vertices(self) -> int:
        """How many of the geometries are neither null nor empty."""
        return int(np.count_nonzero(self.counts))

    def type_codes(self) -> Ints:
        """The WKB type of each geometry that is not null."""
        codes: Ints = self._view("<u4")[self.offsets[:-1][np.diff(self.offsets) > 0] + 1]
        return codes

    def blobs(self) -> list[bytes]:
        data, offsets = self.buffer.tobytes(), self.offsets.tolist()
        return [data[start:end] for start, end in zip(offsets, offsets[1:])]

    def read(self) -> Pair:
        """x and y of every vertex, in the order of the WKB."""
        if self._positions is None:
            pairs = np.concatenate(self._run_views())
        else:
            pairs = self._view("V16")[self._positions]
        xy = pairs.view("<f8")
        return xy[::2], xy[1::2]

    def write(self, x: Floats, y: Floats) -> None:
        """Overwrite x and y of every vertex; Z and M stay as they are."""
        xy = np.empty(2 * self.size, dtype="<f8")
        xy[::2], xy[1::2] = x, y
        pairs = xy.view("V16")
        if self._positions is None:
            for view, end in zip(self._run_views(), self.run_ends.tolist()):
                view[:] = pairs[end - view.size : end]
        else:
            self._view("V16")[self._positions] = pairs

    def read_z(self) -> Floats:
        """Z of every vertex; NaN where a vertex has none."""
        z = np.full(self.size, np.nan)
        if self.has_z.any():
            vertices, positions = self._z_places()
            z[vertices] = self._view("<f8")[positions]
        return z

    def write_z(self, z: Floats) -> None:
        """Overwrite Z of every vertex that has one."""
        if self.has_z.any():
            vertices, positions = self._z_places()
            self._view("<f8")[positions] = z[vertices]

    def segment_starts(self, kinds: Sequence[int] = (LINE, POLYGON)) -> Ints:
        """The vertices at which a straight segment begins."""
        begins = np.repeat(np.isin(self.kind, kinds), self.count)
        begins[self.run_ends - 1] = False
        return np.nonzero(begins)[0]

    def _view(self, dtype: str) -> Any:
        """The value of `dtype` that begins at each byte of the buffer."""
        size = max(len(self.buffer) - np.dtype(dtype).itemsize + 1, 0)
        return np.ndarray((size,), dtype, self.buffer, strides=(1,)) if size else np.empty(0, dtype)

    def _run_views(self) -> list[Any]:
        every = self._view("V16")
        stops = self.start + self.count * self.stride
        bounds = zip(self.start.tolist(), stops.tolist(), self.stride.tolist())
        return [every[start:stop:stride] for start, stop, stride in bounds]

    def _z_places(self) -> tuple[Any, Ints]:
        """Which vertices have a Z, and at which bytes."""
        vertices = slice(None) if self.has_z.all() else np.repeat(self.has_z > 0, self.count)
        positions = self._index() if self._positions is None else self._positions
        return vertices, positions[vertices] + 16

    def _index(self) -> Ints:
        if self.stride.size and (self.stride == self.stride[0]).all():
            return ranges(self.start, self.count, int(self.stride[0]))
        within = ranges(np.zeros_like(self.start), self.count)
        return np.repeat(self.start, self.count) + within * np.repeat(self.stride, self.count)

    def _simple_runs(self, items: Ints) -> tuple[Flags, Ints]:
        """Find, without a Python loop, the geometries that are one run, as most are."""
        words, octets = self._view("<u4"), self._view("u1")
        if not words.size:
            return np.zeros(items.size, dtype=bool), np.empty((6, 0), dtype=np.intp)

        def word(at: Ints) -> Any:
            return words[np.minimum(at, words.size - 1)].astype(np.int64)

        at, end = self.offsets[items].astype(np.intp), self.offsets[items + 1]
        simple, code = octets[at] == 1, word(at + 1)
        at += 9 * ((code < 4000) & (code % 1000 > 3) & (code % 1000 < 7) & (word(at + 5) == 1))
        variant, kind = np.divmod(word(at + 1), 1000)
        simple &= (word(at) & 0xFF == 1) & (variant < 4) & (kind >= POINT) & (kind <= POLYGON)
        simple &= (kind != POLYGON) | (word(at + 5) == 1)
        start = at + 1 + 4 * kind  # past the header and 0, 1 or 2 counts
        count = np.where(kind == POINT, 1, word(start - 4))
        stride = 16 + 8 * ((variant + 1) // 2)
        simple &= start + count * stride == end
        runs = np.array([items, start, count, stride, kind, variant & 1], dtype=np.intp)
        return simple, runs[:, simple]

    def _walk(self, item: int) -> list[tuple[int, ...]]:
        """The runs of any geometry. Members simply follow their header, so no stack is needed."""
        at, end = int(self.offsets[item]), int(self.offsets[item + 1])
        data, pending = self.buffer[:end], 1
        runs: list[tuple[int, ...]] = []
        try:
            while pending:
                order, code = _HEADER.unpack_from(data, at)
                kind, stride, has_z = _TYPES[code if order == 1 else -1]
                pending -= 1
                at += 5
                if kind == POINT:
                    runs.append((item, at, 1, stride, kind, has_z))
                    at += stride
                    continue
                members = 1
                if kind not in (LINE, ARCS):
                    (members,) = _COUNT.unpack_from(data, at)
                    at += 4
                if kind in _CONTAINERS:
                    pending += members
                    continue
                for _ in range(members):
                    (count,) = _COUNT.unpack_from(data, at)
                    runs.append((item, at + 4, count, stride, kind, has_z))
                    at += 4 + count * stride
        except (struct.error, KeyError):
            at = -1
        if at != end:
            raise WkbError(tr("A geometry is damaged or of an unknown type."))
        return runs
