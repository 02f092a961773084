"""A triangulation in one plane, with a grid index to find a point's triangle."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from .arrays import Flags, Floats, Ints, Pair, ranges

# In barycentric units: points on an edge, a node or the hull count as inside.
EDGE = 1e-10
_CELLS_PER_TRIANGLE = 64
_MAX_CELLS = 1_000_000


class Mesh:
    """Triangles over `nodes` (n × 2), with a `shifts` vector at each node.

    The index covers the dense middle of the nodes; its border cells reach outwards
    without end. Each cell lists the triangles that touch it, the likeliest first:
    those of cell i are `members[starts[i] : starts[i + 1]]`.

    Computing in place, and clipping indices only when needed, saves an eighth of `shift`'s time.
    """

    def __init__(self, nodes: Floats, triangles: Ints, shifts: Floats) -> None:
        self.nodes, self.triangles = nodes, triangles
        corners = nodes[triangles]
        (x0, y0), (bx, by), (cx, cy) = _origin_and_sides(corners)
        area = bx * cy - by * cx
        # For each triangle: its first corner, and the matrix from an offset to barycentric u, v.
        self.frames = np.array([x0, y0, cy / area, -cx / area, -by / area, bx / area])
        # For each triangle: the shift at its first corner, and the shift's change along u and v.
        self.shifts = np.vstack(_origin_and_sides(shifts[triangles]))

        trim = len(nodes) // 32
        ordered = np.sort(nodes, axis=0)
        self.low = ordered[trim]
        size = np.maximum(ordered[-1 - trim] - self.low, 1.0)
        cells = min(_CELLS_PER_TRIANGLE * len(triangles), _MAX_CELLS)
        self.cell = max(math.sqrt(size[0] * size[1] / cells), size.max() / 4096)
        self.shape = (size / self.cell).astype(int) + 1
        self._build_index(corners)

    @cached_property
    def edges(self) -> Ints:
        """Each edge once, as two indices of nodes."""
        sides = np.stack([self.triangles, np.roll(self.triangles, 1, axis=1)], axis=2)
        return np.unique(np.sort(sides.reshape(-1, 2), axis=1), axis=0)

    def shift(self, x: Floats, y: Floats) -> Pair:
        """Return the points moved by the interpolated shift; NaN outside the triangles."""
        found, u, v = self.locate(x, y)
        results = []
        for axis, values in enumerate((x, y)):
            base, along_u, along_v = (row[found] for row in self.shifts[axis::2])
            along_u *= u
            along_v *= v
            base += along_u
            base += along_v
            base += values
            results.append(base)
        return results[0], results[1]

    def locate(self, x: Floats, y: Floats) -> tuple[Ints, Floats, Floats]:
        """Return each point's triangle and barycentric u, v; outside, -1, NaN and NaN."""
        cell = self._cell_along(y, 1)
        cell *= self.shape[0]
        cell += self._cell_along(x, 0)
        found = self._likeliest[cell]
        u, v = self._barycentric(found, x, y)
        (missed,) = np.nonzero(~_inside(u, v))
        if missed.size:
            # Try all the cell's other triangles at once; the first hit wins.
            found[missed], u[missed], v[missed] = -1, np.nan, np.nan
            starts = self.starts[cell[missed]] + 1
            counts = np.maximum(self.starts[cell[missed] + 1] - starts, 0)
            points = np.repeat(missed, counts)
            others = self.members[ranges(starts, counts)]
            other_u, other_v = self._barycentric(others, x[points], y[points])
            (hits,) = np.nonzero(_inside(other_u, other_v))
            hits = hits[np.diff(points[hits], prepend=-1) != 0]
            points = points[hits]
            found[points], u[points], v[points] = others[hits], other_u[hits], other_v[hits]
        return found, u, v

    def _barycentric(self, triangle: Ints, x: Floats, y: Floats) -> Pair:
        dx, dy, u, uy, v, vy = (row[triangle] for row in self.frames)
        np.subtract(x, dx, out=dx)
        np.subtract(y, dy, out=dy)
        u *= dx
        uy *= dy
        u += uy
        v *= dx
        vy *= dy
        v += vy
        return u, v

    def _cell_along(self, values: Floats, axis: int) -> Ints:
        """Return the index's column (`axis` 0) or row (`axis` 1) of each coordinate."""
        scaled = values - self.low[axis]
        scaled *= 1 / self.cell
        index, last = scaled.astype(np.intp), self.shape[axis] - 1
        if index.size and (index.min() < 0 or index.max() > last):
            # Clipped as integers, so that NaN lands in some cell too.
            np.clip(index, 0, last, out=index)
        return index

    def _build_index(self, corners: Floats) -> None:
        """Find the rows that each triangle touches, and then its cells in each row."""
        columns, rows = self.shape
        margin = 1e-3  # metres; wider than EDGE on any triangle
        first = self._cell_along(corners[:, :, 1].min(axis=1) - margin, 1)
        counts = self._cell_along(corners[:, :, 1].max(axis=1) + margin, 1) - first + 1
        triangle, row = np.repeat(np.arange(len(corners)), counts), ranges(first, counts)
        bottom = np.where(row == 0, -np.inf, self.low[1] + row * self.cell - margin)
        top = np.where(row == rows - 1, np.inf, self.low[1] + (row + 1) * self.cell + margin)
        left, right = _span(corners[triangle], bottom, top)

        first = self._cell_along(left - margin, 0)
        counts = np.maximum(self._cell_along(right + margin, 0) - first + 1, 0)
        triangle, row = np.repeat(triangle, counts), np.repeat(row, counts)
        column = ranges(first, counts)
        u, v = self._barycentric(
            triangle,
            self.low[0] + (column + 0.5) * self.cell,
            self.low[1] + (row + 0.5) * self.cell,
        )
        cell = row * columns + column
        # Sort by cell, with the triangle that holds the cell's centre first. One key for both
        # builds the index a fifth quicker than `np.lexsort`.
        self.members = triangle[np.argsort(2 * cell + ~_inside(u, v), kind="stable")]
        self.starts = np.concatenate([[0], np.cumsum(np.bincount(cell, minlength=rows * columns))])
        # An empty cell gets a neighbour's triangle, which then fails the test.
        self._likeliest = self.members.take(self.starts[:-1], mode="clip")


def _origin_and_sides(corners: Floats) -> tuple[Floats, Floats, Floats]:
    origin = corners[:, 0]
    return origin.T, (corners[:, 1] - origin).T, (corners[:, 2] - origin).T


def _inside(u: Floats, v: Floats) -> Flags:
    """Return which barycentric coordinates lie in their triangle."""
    return (u >= -EDGE) & (v >= -EDGE) & (u + v <= 1 + EDGE)


def _span(corners: Floats, bottom: Floats, top: Floats) -> Pair:
    """Return the least and greatest x of each triangle between two values of y."""
    left, right = corners[:, :, 0].max(axis=1), corners[:, :, 0].min(axis=1)
    for side in range(3):
        (x1, y1), (x2, y2) = corners[:, side].T, corners[:, side - 1].T
        low, high = np.minimum(y1, y2), np.maximum(y1, y2)
        # A level side adds nothing: its ends belong to the other two.
        crosses = (high >= bottom) & (low <= top) & (low < high)
        slope = (x2 - x1) / np.where(crosses, y2 - y1, 1)
        for height in (bottom, top):
            x = x1 + (np.clip(height, low, high) - y1) * slope
            left = np.where(crosses, np.minimum(left, x), left)
            right = np.where(crosses, np.maximum(right, x), right)
    return left, right
