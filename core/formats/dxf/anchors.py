"""Choose the anchor of each entity that moves in one piece: arcs, images, block references."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints
from .blocks import Blocks, insert_matrices, rotation_and_scale
from .entity_points import ARC_EDGE, EntityPoints
from .group_codes import Code

# A flatter arc moves by its chord, since its centre is far from where it is drawn.
_FLAT_RADIUS = 200.0
# The tags of a hatch's arc edge, by their distance from the x of its centre.
_ARC_EDGE_TAGS = {
    -1: Code.EDGE_TYPE,
    2: Code.RADIUS,
    3: Code.START_ANGLE,
    4: Code.END_ANGLE,
    5: Code.COUNTERCLOCKWISE,
}


class Anchors:
    """For each point, the anchor `x`, `y` whose shift it takes. Mostly that is the point itself.

    `reach` is how far the entity extends from the anchor. `inserts` are the insertion points of
    block references, and `block` their blocks. Each must move by `inner_shift` less than its
    anchor, since its block's contents have moved by that much. All is in coordinates as stored.
    """

    def __init__(self, points: EntityPoints, blocks: Blocks) -> None:
        self._points, self._records = points, points.records
        self.x, self.y, self.reach = points.x.copy(), points.y.copy(), np.zeros(points.x.size)
        rigid = self._records.are("ARC", "HATCH", "CIRCLE", "ELLIPSE", "IMAGE", "WIPEOUT", "INSERT")
        (found,) = np.nonzero(rigid[points.record])
        self._main_points = found[self._records.tags.code[points.x_tag[found]] == Code.X]
        self._anchor_arcs()
        self._anchor_hatch_arcs()
        self._measure_outlines()
        self._anchor_references(blocks)

    def _of_type(self, *types: str) -> tuple[Ints, Ints]:
        """The centres or insertion points of the entities of these types, and their records."""
        points = self._main_points
        points = points[self._records.are(*types)[self._points.record[points]]]
        return points, self._points.record[points]

    def _anchor_arcs(self) -> None:
        centres, arcs = self._of_type("ARC")
        numbers = self._records.numbers
        radius = numbers(Code.RADIUS, arcs)
        self.reach[centres], flat = radius, radius > _FLAT_RADIUS
        start, end = numbers(Code.START_ANGLE, arcs[flat]), numbers(Code.END_ANGLE, arcs[flat])
        self._anchor_at_chord(centres[flat], radius[flat], start, end)

    def _anchor_hatch_arcs(self) -> None:
        centres, _ = self._of_type("HATCH")
        if not centres.size:
            return
        tags, tag = self._records.tags, self._points.x_tag[centres]
        is_arc = np.ones(tag.size, bool)
        for step, code in _ARC_EDGE_TAGS.items():
            is_arc &= tags.code.take(tag + step, mode="clip") == code
        centres, tag = centres[is_arc], tag[is_arc]
        edge, radius, start, end, leftwards = (tags.numbers(tag + step) for step in _ARC_EDGE_TAGS)
        flat = (edge == ARC_EDGE) & (radius > _FLAT_RADIUS)
        # A clockwise edge counts its angles clockwise.
        start, end = np.where(leftwards == 0, (-end, -start), (start, end))
        self._anchor_at_chord(centres[flat], radius[flat], start[flat], end[flat])

    def _anchor_at_chord(self, centres: Ints, radius: Floats, start: Floats, end: Floats) -> None:
        half = np.radians(360 - (start - end) % 360) / 2
        # The middle of the chord is nearest to all of an arc, up to a half circle.
        depth = np.maximum(np.cos(half), 0)
        middle = np.radians(start) + half
        self.x[centres] += radius * depth * np.cos(middle)
        self.y[centres] += radius * depth * np.sin(middle)
        self.reach[centres] = radius * np.sqrt(1 - depth**2)

    def _measure_outlines(self) -> None:
        numbers = self._records.numbers
        centres, circles = self._of_type("CIRCLE")
        self.reach[centres] = numbers(Code.RADIUS, circles)
        centres, ellipses = self._of_type("ELLIPSE")
        self.reach[centres] = np.hypot(numbers(11, ellipses), numbers(21, ellipses))  # major axis
        corners, images = self._of_type("IMAGE", "WIPEOUT")
        sides = (
            np.hypot(numbers(pixel_x, images), numbers(pixel_y, images)) * numbers(pixels, images)
            for pixel_x, pixel_y, pixels in ((11, 21, 13), (12, 22, 23))
        )
        self.reach[corners] = np.hypot(*sides)

    def _anchor_references(self, blocks: Blocks) -> None:
        """A symbol is anchored at its insertion point, and a map block at its pivot."""
        records = self._records
        self.inserts, inserts = self._of_type("INSERT")
        self.block: Ints = np.empty(0, np.intp)
        self.inner_shift = np.zeros((2, inserts.size))
        if not inserts.size:
            return
        self.block = block = records.named_block(inserts)
        scaling = rotation_and_scale(records, inserts)
        array_size = [
            (records.numbers(count, inserts, 1.0) - 1).clip(0) * records.numbers(spacing, inserts)
            for count, spacing in (
                (Code.COLUMNS, Code.COLUMN_SPACING),
                (Code.ROWS, Code.ROW_SPACING),
            )
        ]
        scale = np.linalg.norm(scaling, axis=1).max(axis=1, initial=0)
        reach = blocks.reach[block] * scale

        (maps,) = np.nonzero(blocks.is_map[block])
        block, scaling, inserts = block[maps], scaling[maps], inserts[maps]
        pivot = blocks.pivot[block]
        offset = np.einsum("nij,nj->in", scaling, pivot - blocks.base_point[block])
        self.x[self.inserts[maps]] += offset[0]
        self.y[self.inserts[maps]] += offset[1]
        inner_shift = blocks.shifts_within(block, pivot)
        self.inner_shift[:, maps] = np.einsum("nij,nj->in", scaling, inner_shift)
        # The reference that placed the block is exact. Any other is only as good as a symbol.
        matrix = blocks.world_matrix[records.owner[inserts]] @ insert_matrices(records, inserts)
        matrix[:, :2, 2] -= np.einsum("nij,nj->ni", matrix[:, :2, :2], blocks.base_point[block])
        exact = np.isclose(matrix, blocks.world_matrix[block], rtol=0, atol=1e-6).all(axis=(1, 2))
        radius = np.linalg.norm(blocks.outline[block] - pivot[:, None], axis=2).max(axis=1)
        reach[maps] = np.where(exact, 0, radius * scale[maps])
        self.reach[self.inserts] = reach + np.hypot(*array_size)
