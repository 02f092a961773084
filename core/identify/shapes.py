"""Hold geometries as straight segments, and find the nearest one to any point.

A point is a complex number, east + i·north, in metres.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..geometry.wkb import LINE, POINT, POLYGON, TRIANGLE, WkbBatch

Points = Any  # an array of complex numbers
_FAN = 8  # children of a node in the tree
_MOST_PAIRS = 500_000  # points × boxes compared at once


class Segments(NamedTuple):
    """Straight segments, each with its feature's number. A point is a segment of no length."""

    start: Points
    end: Points
    feature: Ints
    is_ring: Flags  # whether it bounds an area

    @classmethod
    def of(cls, wkb: WkbBatch, x: Floats, y: Floats, first: int = 0) -> Segments:
        """The segments of `wkb`, which has no arcs. Its features are numbered from `first`."""
        kind = np.repeat(wkb.kind, wkb.count)
        points = np.column_stack([x, y]).astype(float).view(complex).ravel()
        starts = np.append(wkb.segment_starts((LINE, POLYGON, TRIANGLE)), np.nonzero(kind == POINT))
        starts.sort()
        kind = kind[starts]
        feature = first + np.repeat(wkb.item, wkb.count)[starts]
        shapes = cls(points[starts], points[starts + (kind != POINT)], feature, kind > LINE)
        return shapes.only(np.isfinite(shapes.start) & np.isfinite(shapes.end))

    @classmethod
    def joined(cls, batches: Sequence[Segments]) -> Segments:
        empty = (np.empty(0, kind) for kind in (complex, complex, np.intp, bool))
        return cls(*(np.concatenate(columns) for columns in zip(empty, *batches)))

    def only(self, chosen: Any) -> Segments:
        return Segments(*(column[chosen] for column in self))

    def boxes(self) -> Floats:
        """The segments' bounding boxes, as four rows: west, south, east and north."""
        ends = np.array([self.start, self.end])
        x, y = ends.real, ends.imag
        return np.array([x.min(axis=0), y.min(axis=0), x.max(axis=0), y.max(axis=0)])


class SegmentIndex:
    """A packed R-tree over at least one segment, searched for many points at once."""

    def __init__(self, shapes: Segments) -> None:
        self.shapes = shapes.only(np.argsort(_z_order((shapes.start + shapes.end) / 2)))
        self._levels = [self.shapes.boxes()]
        while self._levels[0].shape[1] > _FAN:
            boxes = self._levels[0]
            firsts = np.arange(0, boxes.shape[1], _FAN)
            low = np.minimum.reduceat(boxes[:2], firsts, axis=1)
            self._levels.insert(0, np.vstack([low, np.maximum.reduceat(boxes[2:], firsts, axis=1)]))

    def to_nearest(self, points: Points) -> Points:
        """The step from each point to the nearest point, line or outline."""
        flat = points.ravel()
        steps, bound = np.full(flat.size, np.inf, dtype=complex), np.full(flat.size, np.inf)

        def may_hold(point: Ints, boxes: Floats, first: Ints) -> Flags:
            at = flat[point]
            _lower(bound, point, np.abs(self.shapes.start[first] - at))
            east = np.maximum(np.maximum(boxes[0] - at.real, at.real - boxes[2]), 0)
            north = np.maximum(np.maximum(boxes[1] - at.imag, at.imag - boxes[3]), 0)
            return east * east + north * north <= (bound[point] + 1e-6) ** 2

        for point, segment in self._search(flat.size, may_hold):
            start = self.shapes.start[segment] - flat[point]
            along = self.shapes.end[segment] - self.shapes.start[segment]
            share = -(start * along.conj()).real / np.maximum(np.abs(along) ** 2, 1e-18)
            step = start + share.clip(0, 1) * along
            length, shortest = np.abs(step), np.abs(steps)
            _lower(shortest, point, length)
            best = length == shortest[point]
            steps[point[best]] = step[best]
        return steps.reshape(points.shape)

    def area_at(self, points: Points) -> Ints:
        """The number of a feature whose area holds each point, or −1."""
        flat, shapes = points.ravel(), self.shapes

        def on_ray(point: Ints, boxes: Floats, _: Ints) -> Flags:
            at = flat[point]
            return (boxes[1] <= at.imag) & (at.imag < boxes[3]) & (at.real <= boxes[2])

        features = int(shapes.feature.max()) + 1
        crossings = [np.empty(0, dtype=np.int64)]
        for point, segment in self._search(flat.size, on_ray):
            start, end = shapes.start[segment] - flat[point], shapes.end[segment] - flat[point]
            crossed = ((start.conj() * end).imag > 0) == (end.imag > start.imag)
            keys = point.astype(np.int64) * features + shapes.feature[segment]
            crossings.append(keys[crossed & shapes.is_ring[segment]])
        keys, counts = np.unique(np.concatenate(crossings), return_counts=True)
        point, feature = np.divmod(keys[counts % 2 == 1], features)
        found = np.full(flat.size, -1, dtype=np.intp)
        found[point] = feature
        return found.reshape(points.shape)

    def _search(
        self, count: int, wanted: Callable[[Ints, Floats, Ints], Flags]
    ) -> Iterator[tuple[Ints, Ints]]:
        """Batches of pairs of a point and a segment, from the nodes that `wanted` accepts.

        `wanted` gets points, the boxes of their nodes, and each node's first segment.
        """
        pending: list[tuple[int, Ints, Ints]]
        pending = [(0, np.arange(count), np.zeros(count, dtype=np.intp))]
        while pending:
            depth, point, box = pending.pop()
            if not point.size:
                continue
            if depth == len(self._levels):
                yield point, box
            elif point.size * _FAN > _MOST_PAIRS:
                half = point.size // 2
                pending += [(depth, point[:half], box[:half]), (depth, point[half:], box[half:])]
            else:
                boxes = self._levels[depth]
                box = (box[:, None] * _FAN + np.arange(_FAN)).ravel()
                exists = box < boxes.shape[1]
                point, box = np.repeat(point, _FAN)[exists], box[exists]
                kept = wanted(point, boxes[:, box], box * _FAN ** (len(self._levels) - depth - 1))
                pending.append((depth + 1, point[kept], box[kept]))


def _lower(least: Floats, point: Ints, values: Floats) -> None:
    """Lower `least[point]` to `values`, where `point` is sorted."""
    firsts = np.nonzero(np.diff(point, prepend=-1))[0]
    least[point[firsts]] = np.minimum(least[point[firsts]], np.minimum.reduceat(values, firsts))


def _z_order(points: Points) -> Any:
    """Sort keys that keep neighbours together: the bits of east and north, interleaved."""
    key = np.zeros(points.size, dtype=np.int64)
    for place, values in enumerate((points.real, points.imag)):
        bits = (values - values.min()).clip(0, 2**20 - 1).astype(np.int64)
        for bit in range(20):
            key |= ((bits >> bit) & 1) << (2 * bit + place)
    return key
