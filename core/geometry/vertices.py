"""The vertices of many features, read and overwritten where they lie in a buffer."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Flags, Floats, Ints, Pair, ranges

# From this mean length on, runs are copied whole and not indexed vertex by vertex. For lines of
# 1000 vertices that halves the time.
_LONG_RUN = 200


class Vertices:
    """The vertices of a batch of items, which are geometries or shapefile records.

    Vertices lie in runs, such as a line or a ring. For each run, `item` is the item that holds
    it, `start` its first byte, `count` its number of vertices and `stride` the bytes of each.
    For each item, `counts` is its number of vertices, and `ends` the running total.
    """

    def __init__(self, buffer: Any) -> None:
        self.buffer = memoryview(buffer).cast("B")

    def _locate(self, items: int, item: Ints, start: Ints, count: Ints, stride: Ints) -> None:
        """Take the runs that a subclass found in its `items` items. No run may be empty."""
        self.item, self.start, self.count, self.stride = item, start, count, stride
        self.run_ends: Ints = count.cumsum()
        self.counts: Ints = np.bincount(item, count, items).astype(np.intp)
        self.ends: Ints = self.counts.cumsum()
        self.size = int(self.run_ends[-1]) if count.size else 0
        self._has_long_runs = self.size > _LONG_RUN * count.size

    def read(self) -> Pair:
        """Return x and y of every vertex, in the order of the buffer."""
        x, y = self._axes()
        if self._has_long_runs:
            runs = self._run_slices()
            return np.concatenate([x[r] for r in runs]), np.concatenate([y[r] for r in runs])
        return x[self._positions], y[self._positions]

    def write(self, x: Floats, y: Floats) -> None:
        """Overwrite x and y of every vertex; Z and M stay as they are."""
        old_x, old_y = self._axes()
        if self._has_long_runs:
            ends = self.run_ends.tolist()
            for run, first, end in zip(self._run_slices(), [0, *ends], ends):
                old_x[run], old_y[run] = x[first:end], y[first:end]
        else:
            old_x[self._positions], old_y[self._positions] = x, y

    def read_z(self) -> Floats:
        """Return Z of every vertex; NaN where a vertex has none."""
        raise NotImplementedError

    def write_z(self, z: Floats) -> None:
        """Overwrite Z of every vertex that has one."""
        raise NotImplementedError

    def spans(self, *axes: Floats) -> Floats:
        """Return two rows for each axis: each item's least and greatest value, or NaN."""
        counts = self.counts
        (items,) = counts.nonzero()
        firsts = (self.ends - counts)[items]
        spans = np.full((2 * len(axes), counts.size), np.nan)
        places = slice(None) if items.size == counts.size else items
        for row, values in zip(range(0, len(spans), 2), axes if items.size else ()):
            if items.size == self.size:  # single points, for which this is four times as quick
                spans[row, places] = spans[row + 1, places] = values
            else:
                spans[row, places] = np.fmin.reduceat(values, firsts)
                spans[row + 1, places] = np.fmax.reduceat(values, firsts)
        return spans

    def view(self, dtype: str) -> Any:
        """Return the buffer as `at_each_byte` does."""
        return at_each_byte(self.buffer, dtype)

    def _axes(self) -> Pair:
        """Return two views that give x and y when indexed by a vertex's first byte."""
        numbers = self.view("<f8")
        return numbers, numbers[8:]

    def _run_slices(self) -> list[slice]:
        stops = self.start + self.count * self.stride
        return list(map(slice, self.start.tolist(), stops.tolist(), self.stride.tolist()))

    @cached_property
    def _positions(self) -> Ints:
        """The first byte of each vertex."""
        # The two usual cases save an eighth of the time to read and write a batch of points.
        if self.size == self.count.size:
            return self.start
        if (self.stride == self.stride[0]).all():
            return ranges(self.start, self.count, int(self.stride[0]))
        within = ranges(np.zeros_like(self.start), self.count)
        return np.repeat(self.start, self.count) + within * np.repeat(self.stride, self.count)


def at_each_byte(buffer: bytearray | memoryview, dtype: str) -> Any:
    """Return a writable view whose element i is the `dtype` that begins at byte i."""
    size = len(buffer) - np.dtype(dtype).itemsize + 1
    return np.ndarray((size,), dtype, buffer, strides=(1,)) if size > 0 else np.empty(0, dtype)


def is_backward(start: Floats, end: Floats) -> Flags:
    """Return which segments run west or due south. The rows begin with x and y.

    Neighbours run along a shared border in opposite directions, yet must get the same added
    vertices, bit for bit. So these segments are turned round before the vertices are computed.
    """
    (x1, y1), (x2, y2) = start[:, :2].T, end[:, :2].T
    return (x1 > x2) | ((x1 == x2) & (y1 > y2))


class Extent:
    """A bounding box that grows. `spans` is the least and greatest x, then y, then z."""

    def __init__(self) -> None:
        self.spans = np.full(6, np.nan)

    def widen(self, spans: Floats) -> None:
        """Take in the result of `Vertices.spans`."""
        for side, extreme in enumerate((np.fmin, np.fmax)):
            known = self.spans[side : len(spans) : 2]
            extreme(known, extreme.reduce(spans[side::2], axis=1, initial=np.nan), out=known)
