"""Entities that move in one piece: by which of their points, and how far they reach from it."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints
from .blocks import Blocks, linear, placement
from .entity_points import ARC_EDGE, Points

# A flatter arc moves by its middle, since its centre is far from where it is drawn.
_FLAT_RADIUS = 200.0


class Rigid:
    """For each point: the place `x`, `y` whose shift it takes, and its entity's `reach` from there.

    `inserts` are the points of block references. Each is to move by `back` less, since the
    contents of its block have moved by that much. All is in the coordinates as stored.
    """

    def __init__(self, points: Points, blocks: Blocks) -> None:
        self._points, self._records = points, points.records
        self.x, self.y, self.reach = points.x.copy(), points.y.copy(), np.zeros(points.x.size)
        kinds = self._records.are("ARC", "HATCH", "CIRCLE", "ELLIPSE", "IMAGE", "WIPEOUT", "INSERT")
        (anchors,) = np.nonzero(kinds[points.record])
        self._anchors = anchors[self._records.tags.code[points.x_tag[anchors]] == 10]
        self._arcs()
        self._hatch_arcs()
        self._outlines()
        self._references(blocks)

    def _of(self, *kinds: str) -> tuple[Ints, Ints]:
        anchors = self._anchors[self._records.are(*kinds)[self._points.record[self._anchors]]]
        return anchors, self._points.record[anchors]

    def _arcs(self) -> None:
        anchors, arcs = self._of("ARC")
        radius = self._records.values(40, arcs)
        self.reach[anchors], flat = radius, radius > _FLAT_RADIUS
        start, end = (self._records.values(code, arcs[flat]) for code in (50, 51))
        self._by_middle(anchors[flat], radius[flat], start, end)

    def _hatch_arcs(self) -> None:
        anchors, _ = self._of("HATCH")
        if not anchors.size:
            return
        tags, tag = self._records.tags, self._points.x_tag[anchors]
        is_arc = np.ones(tag.size, bool)
        for step, code in ((-1, 72), (2, 40), (3, 50), (4, 51), (5, 73)):
            is_arc &= tags.code.take(tag + step, mode="clip") == code
        anchors, tag = anchors[is_arc], tag[is_arc]
        edge, radius, start, end, leftwards = (tags.numbers(tag + i) for i in (-1, 2, 3, 4, 5))
        flat = (edge == ARC_EDGE) & (radius > _FLAT_RADIUS)
        # A clockwise edge counts its angles clockwise.
        start, end = np.where(leftwards == 0, (-end, -start), (start, end))
        self._by_middle(anchors[flat], radius[flat], start[flat], end[flat])

    def _by_middle(self, anchors: Ints, radius: Floats, start: Floats, end: Floats) -> None:
        half = np.radians(360 - (start - end) % 360) / 2
        # The middle of the chord is nearest to all of an arc, up to a half circle.
        depth = np.maximum(np.cos(half), 0)
        middle = np.radians(start) + half
        self.x[anchors] += radius * depth * np.cos(middle)
        self.y[anchors] += radius * depth * np.sin(middle)
        self.reach[anchors] = radius * np.sqrt(1 - depth**2)

    def _outlines(self) -> None:
        values = self._records.values
        anchors, circles = self._of("CIRCLE")
        self.reach[anchors] = values(40, circles)
        anchors, ellipses = self._of("ELLIPSE")
        self.reach[anchors] = np.hypot(values(11, ellipses), values(21, ellipses))
        anchors, images = self._of("IMAGE", "WIPEOUT")
        sides = (
            np.hypot(values(code, images), values(code + 10, images)) * values(count, images)
            for code, count in ((11, 13), (12, 23))
        )
        self.reach[anchors] = np.hypot(*sides)

    def _references(self, blocks: Blocks) -> None:
        records = self._records
        self.inserts, inserts = self._of("INSERT")
        self.block, self.back = inserts, np.zeros((2, inserts.size))
        if not inserts.size:
            return
        self.block = block = blocks.owners.of(records.tags, records.field(2)[inserts])
        scaling = linear(records, inserts)
        array = [
            (records.values(count, inserts, 1.0) - 1).clip(0) * records.values(spacing, inserts)
            for count, spacing in ((70, 44), (71, 45))
        ]
        scale = np.linalg.norm(scaling, axis=1).max(axis=1, initial=0)
        reach = blocks.reach[block] * scale

        (maps,) = np.nonzero(blocks.framed[block])
        block, scaling, inserts = block[maps], scaling[maps], inserts[maps]
        pivot = blocks.pivot[block]
        offset = np.einsum("nij,nj->in", scaling, pivot - blocks.base[block])
        self.x[self.inserts[maps]] += offset[0]
        self.y[self.inserts[maps]] += offset[1]
        self.back[:, maps] = np.einsum("nij,nj->in", scaling, blocks.shift(block, pivot))
        # The reference that gave the frame is exact. Any other is as good as a symbol.
        frame = blocks.frame[records.owner[inserts]] @ placement(records, inserts)
        frame[:, :2, 2] -= np.einsum("nij,nj->ni", frame[:, :2, :2], blocks.base[block])
        exact = np.isclose(frame, blocks.frame[block], rtol=0, atol=1e-6).all(axis=(1, 2))
        radius = np.linalg.norm(blocks.outline[block] - pivot[:, None], axis=2).max(axis=1)
        reach[maps] = np.where(exact, 0, radius * scale[maps])
        self.reach[self.inserts] = reach + np.hypot(*array)
