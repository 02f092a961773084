"""The vertices of many features, read and overwritten where they lie in a buffer."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Floats, Ints, Pair, ranges

# From this mean length on, copying run by run beats indexing vertex by vertex.
_LONG_RUN = 100


class Vertices:
    """They lie in runs, which `item`, `start` (in bytes), `count` and `stride` describe, in order.

    `counts[i]` is the number of vertices in item i, and `ends[i]` that up to and including it.
    """

    def __init__(self, buffer: Any) -> None:
        self.buffer = memoryview(buffer).cast("B")

    def _locate(self, items: int, item: Ints, start: Ints, count: Ints, stride: Ints) -> None:
        """No run may be empty."""
        self.item, self.start, self.count, self.stride = item, start, count, stride
        self.run_ends: Ints = count.cumsum()
        self.counts: Ints = np.bincount(item, count, items).astype(np.intp)
        self.ends: Ints = self.counts.cumsum()
        self.size = int(self.run_ends[-1]) if count.size else 0
        self._positions = self._index() if self.size <= _LONG_RUN * count.size else None

    def read(self) -> Pair:
        """x and y of every vertex, in the order of the buffer."""
        if self._positions is None:
            pairs = np.concatenate(self._run_views())
        else:
            pairs = self.view("V16")[self._positions]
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
            self.view("V16")[self._positions] = pairs

    def read_z(self) -> Floats:
        """Z of every vertex; NaN where a vertex has none."""
        raise NotImplementedError

    def write_z(self, z: Floats) -> None:
        """Overwrite Z of every vertex that has one."""
        raise NotImplementedError

    def spans(self, *axes: Floats) -> Floats:
        """For each item, the least and the greatest value on each axis; NaN if it has none."""
        counts = self.counts
        (items,) = counts.nonzero()
        firsts = (self.ends - counts)[items]
        spans = np.full((2 * len(axes), counts.size), np.nan)
        places = slice(None) if items.size == counts.size else items
        for row, values in zip(range(0, len(spans), 2), axes if items.size else ()):
            if items.size == self.size:
                spans[row, places] = spans[row + 1, places] = values
            else:
                spans[row, places] = np.fmin.reduceat(values, firsts)
                spans[row + 1, places] = np.fmax.reduceat(values, firsts)
        return spans

    def view(self, dtype: str) -> Any:
        return at_each_byte(self.buffer, dtype)

    def _run_views(self) -> list[Any]:
        every = self.view("V16")
        stops = self.start + self.count * self.stride
        bounds = zip(self.start.tolist(), stops.tolist(), self.stride.tolist())
        return [every[start:stop:stride] for start, stop, stride in bounds]

    def _index(self) -> Ints:
        if self.size == self.count.size:
            return self.start
        if (self.stride == self.stride[0]).all():
            return ranges(self.start, self.count, int(self.stride[0]))
        within = ranges(np.zeros_like(self.start), self.count)
        return np.repeat(self.start, self.count) + within * np.repeat(self.stride, self.count)


def at_each_byte(buffer: bytearray | memoryview, dtype: str) -> Any:
    """The value of `dtype` that begins at each byte of `buffer`."""
    size = len(buffer) - np.dtype(dtype).itemsize + 1
    return np.ndarray((size,), dtype, buffer, strides=(1,)) if size > 0 else np.empty(0, dtype)


class Extent:
    """The spans of all that it was widened by: least x, greatest x, the same of y and of z."""

    def __init__(self) -> None:
        self.spans = np.full(6, np.nan)

    def widen(self, spans: Floats) -> None:
        for side, extreme in enumerate((np.fmin, np.fmax)):
            known = self.spans[side : len(spans) : 2]
            extreme(known, extreme.reduce(spans[side::2], axis=1, initial=np.nan), out=known)
