"""Anchor each block reference: a symbol at its insertion point, and a map block at its pivot."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints
from .anchors import Anchors
from .blocks import Blocks, insert_matrices, rotation_and_scale
from .entity_points import EntityPoints


class References:
    """The insertion `points` of a batch's block references, and the `block` that each shows.

    Each must move by `inner_shift` less than its anchor, since its block's contents have moved
    by that much. `radius` is how far its block extends from the anchor. Making this completes
    the `anchors` of the references, and of tables, which are drawn by a block too.
    """

    def __init__(self, points: EntityPoints, anchors: Anchors, blocks: Blocks) -> None:
        records, self.points = points.records, points.of_type("INSERT")
        self.block: Ints = np.empty(0, np.intp)
        self.radius: Floats = np.empty(0)
        self.inner_shift = np.zeros((2, self.points.size))
        for table in points.of_type("ACAD_TABLE"):
            # The first reading may have skipped a table whose block is missing.
            if (own := records.named_block(points.record[[table]])[0]) < blocks.reach.size:
                anchors.reach[table] = max(anchors.reach[table], blocks.reach[own])
        if not self.points.size:
            return
        inserts = points.record[self.points]
        self.block = block = records.named_block(inserts)
        scaling = rotation_and_scale(records, inserts)
        scale = np.linalg.norm(scaling, axis=1).max(axis=1, initial=0)
        self.radius = blocks.reach[block] * scale

        (maps,) = np.nonzero(blocks.is_map[block] & ~blocks.is_xref[block])
        block, scaling, inserts = block[maps], scaling[maps], inserts[maps]
        pivot = blocks.pivot[block]
        offset = np.einsum("nij,nj->in", scaling, pivot - blocks.base_point[block])
        anchors.x[self.points[maps]] += offset[0]
        anchors.y[self.points[maps]] += offset[1]
        inner_shift = blocks.shifts_within(block, pivot)
        self.inner_shift[:, maps] = np.einsum("nij,nj->in", scaling, inner_shift)
        radius = np.linalg.norm(blocks.outline[block] - pivot[:, None], axis=2).max(axis=1)
        self.radius[maps] = radius * scale[maps]
        # The reference that placed the block is exact. Any other is only as good as a symbol.
        matrix = blocks.world_matrix[records.owner[inserts]] @ insert_matrices(records, inserts)
        matrix[:, :2, 2] -= np.einsum("nij,nj->ni", matrix[:, :2, :2], blocks.base_point[block])
        exact = np.isclose(matrix, blocks.world_matrix[block], rtol=0, atol=1e-6).all(axis=(1, 2))
        reach = self.radius.copy()
        reach[maps[exact]] = 0
        anchors.reach[self.points] += reach
