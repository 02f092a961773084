"""Tell symbols from map blocks, which hold a piece of the map, and place those in the world.

A symbol moves by its insertion point, and its definition stays. A map block's contents are
converted like the entities of model space, at the place where one of its references shows them.
Each reference then moves by what is left over, which for one at the origin is nothing.

An external reference at a national point is a symbol. One that lies elsewhere shows a map, whose
contents move when its own file is converted.
"""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints
from .anchors import Anchors
from .entity_points import EntityPoints, ocs_axes
from .group_codes import Code
from .records import MODEL_SPACE, NO_OWNER, BlockNumbers, DxfRecords
from .shift_field import ShiftField

_DIMENSIONS = ("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION")
_MAX_NESTING = 16
_QUANTILES = np.linspace(0, 1, 5)
_OUTLINE_POINTS = 2 * _QUANTILES.size + 1
# The middle of Slovenia, and by how much the notations of its coordinates differ.
_MIDDLE, _NOTATION_STEP = (500e3, 110e3), 5e6
_SAMPLED_TAGS = 3000  # of model space, in each batch
# Metres from the insertion point. Within the first, that point places a block to 1 mm.
_SMALL, _WIDE = 10.0, 1000.0
_XREF_FLAGS = 4 | 8


class BlockReferences(NamedTuple):
    """INSERTs and dimensions, each of which shows a `block` in its `owner` by a 3 × 3 `matrix`."""

    owner: Ints
    block: Ints
    matrix: Floats
    is_dimension: Flags
    has_height: Flags
    z_scale: Floats

    def only(self, chosen: Flags) -> BlockReferences:
        columns: list[Any] = list(self)
        return BlockReferences(*(column[chosen] for column in columns))


class Blocks:
    """What is known of a drawing's blocks, in arrays by block number. Points are rows of x, y.

    Call `scan` for every batch of the file, then `measure`, and then `find_maps`.
    """

    def __init__(self) -> None:
        self.numbers = BlockNumbers()
        self._outlines: list[tuple[Ints, Floats]] = []
        self._scanned: list[BlockReferences] = []
        self._definitions: list[tuple[Ints, Floats, Ints]] = []
        self._with_z: set[int] = set()
        self._pieces: list[tuple[Ints, Floats]] = []
        self._uses: Counter[int] = Counter()

    def scan(self, records: DxfRecords) -> None:
        """Note the batch's block definitions and references, and a sample of model space."""
        wanted = records.is_drawn & (records.owner > NO_OWNER)
        (in_model,) = np.nonzero(records.is_drawn & (records.owner == MODEL_SPACE))
        step = int(np.diff(records.first_tag)[in_model].sum()) // _SAMPLED_TAGS + 1
        wanted[in_model[::step]] = True
        points = EntityPoints(records, wanted)
        anchors, (used,) = Anchors(points), np.nonzero(~points.is_optional)
        owner = records.owner[points.record[used]]
        self._outlines.append(_outlines(owner, points.from_ocs(anchors.x, anchors.y)[:2, used].T))
        is_piece = (anchors.reach[used] > 0) & (owner != MODEL_SPACE)
        self._pieces.append((owner[is_piece], anchors.reach[used[is_piece]]))
        self._with_z.update(np.unique(owner[points.z(used) != 0]).tolist())

        blocks = records.of_type("BLOCK")
        base = np.column_stack([records.numbers(code, blocks) for code in (Code.X, Code.Y)])
        self._definitions.append((records.owner[blocks], base, records.flags(blocks)))
        self._scan_references(records)

    def measure(self) -> Floats:
        """Find each block's `outline` and `reach`, nested blocks included.

        Returns a sample of model space, with points inside the blocks that it shows.
        """
        count = len(self.numbers.names)
        defined, base, flags = map(np.concatenate, zip(*self._definitions))
        self.base_point, self.is_xref = np.zeros((count, 2)), np.zeros(count, bool)
        self.base_point[defined], self.is_xref[defined] = base, flags & _XREF_FLAGS != 0
        self.has_z = np.isin(np.arange(count), list(self._with_z))
        self._references = BlockReferences(*map(np.concatenate, zip(*self._scanned)))
        owner, block, matrix, *_ = self._references
        # The base points are known only now, so the matrices have left them out.
        matrix[:, :2, 2] = _apply(matrix, -self.base_point[block, None])[:, 0]

        own_owner, own_points = map(np.concatenate, zip(*self._outlines))
        every_owner = np.append(own_owner, np.repeat(owner, _OUTLINE_POINTS))
        self.outline = np.repeat(self.base_point[:, None], _OUTLINE_POINTS, axis=1)
        for _ in range(_MAX_NESTING):
            every = np.vstack([own_points, _apply(matrix, self.outline[block]).reshape(-1, 2)])
            which, points = _outlines(every_owner, every)
            before = self.outline.copy()
            self.outline[which[::_OUTLINE_POINTS]] = points.reshape(-1, _OUTLINE_POINTS, 2)
            if np.array_equal(before[NO_OWNER + 1 :], self.outline[NO_OWNER + 1 :]):
                break

        # How far circles, texts and the like may extend beyond the outline.
        margin, scale = np.where(self.is_xref, np.inf, 0), _scales(matrix)
        np.fmax.at(margin, *map(np.concatenate, zip(*self._pieces)))
        for _ in range(_MAX_NESTING):
            np.fmax.at(margin, owner, margin[block] * scale)
            self.has_z[owner[self.has_z[block]]] = True
        corner = np.abs(self.outline - self.base_point[:, None]).max(axis=1)
        self.reach = np.hypot(*corner.T) + margin
        return every[every_owner == MODEL_SPACE]

    def find_maps(self, field: ShiftField) -> None:
        """Set `is_map` for model space and the map blocks, and give each its `world_matrix`."""
        count, references = len(self.base_point), self._references
        self._field = field
        # Both lead to metres.
        self.world_matrix = np.tile(np.diag([field.unit, field.unit, 1]), (count, 1, 1))
        self.z_scale = np.full(count, field.unit)
        # The part of the world's shift that a block's reference makes, so its contents need not.
        self._outer_shift = np.zeros((count, 2))
        # The point of the block by which its references move.
        self.pivot = self.base_point.copy()
        # Whether the reference that places it has a height, from which the contents' Z counts.
        self.z_is_relative = np.zeros(count, bool)
        # A block that nothing refers to is a map if all of it is in national coordinates.
        self.is_map = field.transformer.source.fits(*self.outline.T * field.unit).all(axis=0)
        self.is_map[references.block] = self.is_map[: NO_OWNER + 1] = False
        self.pivot[self.is_map] = self.outline[self.is_map, _QUANTILES.size // 2]
        self.is_map[MODEL_SPACE] = True
        for _ in range(_MAX_NESTING):
            undecided = self.is_map[references.owner] & ~self.is_map[references.block]
            if not self._place_maps(references.only(undecided)):
                break
        # The most metres that one unit of each block measures.
        self.scale = _scales(self.world_matrix)

    def to_world(self, block: Ints, points: Floats) -> Floats:
        """Where these points of map blocks lie in the world."""
        return _apply(self.world_matrix[block], points[:, None])[:, 0]

    def shifts_from_world(self, block: Ints, shifts: Floats) -> Floats:
        """The shifts within map blocks that give these shifts in the world."""
        inverse = np.linalg.inv(self.world_matrix[block, :2, :2])
        return np.einsum("nij,nj->ni", inverse, shifts - self._outer_shift[block])

    def shifts_within(self, block: Ints, points: Floats) -> Floats:
        """How far the conversion moves these points within their blocks: in a symbol, by 0."""
        shifts = self.shifts_from_world(block, self._field.shifts(self.to_world(block, points)))
        return np.where(self.is_map[block, None], np.nan_to_num(shifts), 0)

    def _scan_references(self, records: DxfRecords) -> None:
        (found,) = np.nonzero(records.is_drawn & records.are("INSERT", *_DIMENSIONS))
        if self._scanned and not found.size:
            return
        block = records.named_block(found)
        found, block = found[block > NO_OWNER], block[block > NO_OWNER]
        self._uses.update(dict(zip(*np.unique(block, return_counts=True))))
        # One reference stands for an owner's many to a block: the nearest to the origin.
        pair = records.owner[found] * len(self.numbers.names) + block
        order = np.lexsort((np.abs(records.numbers(Code.X, found)), pair))
        order = order[np.diff(pair[order], prepend=-1) != 0]
        found, block = found[order], block[order]

        is_insert = records.are("INSERT")[found]
        matrix = np.tile(np.eye(3), (found.size, 1, 1))
        matrix[is_insert] = insert_matrices(records, found[is_insert])
        has_height = is_insert & (records.numbers(Code.Z, found) != 0)
        z_scale, inserts = np.ones(found.size), found[is_insert]
        upward = ocs_axes(records, inserts)[:, 2, 2]
        z_scale[is_insert] = records.numbers(Code.Z_SCALE, inserts, 1.0, lenient=True) * upward
        references = BlockReferences(
            records.owner[found], block, matrix, ~is_insert, has_height, z_scale
        )
        # A dimension's block may be drawn at an offset, which some writers fill in but do not mean.
        has_offset = ~is_insert & (records.tag(Code.BLOCK_OFFSET)[found] >= 0)
        shifted, found = references.only(has_offset), found[has_offset]
        axes = ocs_axes(records, found)
        shifted.matrix[:, :2, 2] = _point_from_ocs(records, found, Code.BLOCK_OFFSET, axes)
        self._scanned += [references, shifted]

    def _place_maps(self, references: BlockReferences) -> bool:
        """Place the blocks that these references show to be maps. Returns whether any is."""
        owner, block, matrix, is_dimension, has_height, z_scale = references
        field, outline = self._field, self.outline[block]
        to_world = self.world_matrix[owner] @ matrix
        world = _apply(to_world, outline)
        insertion = _apply(to_world, self.base_point[block, None])[:, 0]
        movable = np.isfinite(field.shifts(world)[..., 0])
        reach = np.where(movable, np.linalg.norm(world - insertion[:, None], axis=2), 0).max(axis=1)
        off_middle = np.linalg.norm(outline - np.median(outline, axis=1, keepdims=True), axis=2)
        pivot = outline[np.arange(block.size), np.where(movable, off_middle, np.inf).argmin(axis=1)]
        national = field.transformer.source.fits(*pivot.T * field.unit)
        has_heights = self.has_z[block] & field.has_heights
        is_map = is_dimension | (reach > _WIDE) | (national & ((reach > _SMALL) | has_heights))
        # Heights within a block can be converted only for one place.
        is_single = np.array([self._uses[number] == 1 for number in block.tolist()], bool)
        is_map |= (
            has_heights & is_single & (reach > _SMALL) & ~has_height & ~self.z_is_relative[owner]
        )
        is_placed = np.isfinite(field.shifts(insertion)[:, 0])
        is_map = np.where(self.is_xref[block], ~is_placed, is_map & movable.any(axis=1))
        usable = np.isfinite(to_world).all(axis=(1, 2)) & (np.abs(_determinant(to_world)) > 1e-18)
        (chosen,) = np.nonzero(is_map & usable)
        # Of a block's references, the nearest to the origin places it.
        chosen = chosen[np.argsort(np.abs(insertion[chosen, 0]), kind="stable")]
        chosen = chosen[np.unique(block[chosen], return_index=True)[1]]

        block, shift = block[chosen], field.shifts(insertion[chosen])
        stays = np.isnan(shift[:, 0]) | (is_dimension & ~matrix[:, :2, 2].any(axis=1))[chosen]
        self._outer_shift[block] = np.where(stays[:, None], self._outer_shift[owner[chosen]], shift)
        self.world_matrix[block], self.pivot[block] = to_world[chosen], pivot[chosen]
        self.is_map[block], self.z_scale[block] = True, (self.z_scale[owner] * z_scale)[chosen]
        self.z_is_relative[block] = (has_height | self.z_is_relative[owner])[chosen]
        return bool(chosen.size)


def rotation_and_scale(records: DxfRecords, inserts: Ints) -> Floats:
    """Each INSERT's rotation and scale within its OCS, as a 2 × 2 matrix."""
    angle = np.radians(records.numbers(Code.ROTATION, inserts))
    cos, sin = np.cos(angle), np.sin(angle)
    x, y = records.numbers(Code.X_SCALE, inserts, 1.0), records.numbers(Code.Y_SCALE, inserts, 1.0)
    return np.stack([x * cos, -y * sin, x * sin, y * cos], axis=1).reshape(-1, 2, 2)


def insert_matrices(records: DxfRecords, inserts: Ints) -> Floats:
    """Each INSERT's 3 × 3 matrix, from around its block's base point to its owner's coordinates.

    The matrix of a tilted one holds NaN.
    """
    axes = ocs_axes(records, inserts)
    matrix = np.tile(np.eye(3), (inserts.size, 1, 1))
    matrix[:, :2, :2] = axes[:, :2, :2].transpose(0, 2, 1) @ rotation_and_scale(records, inserts)
    matrix[:, :2, 2] = _point_from_ocs(records, inserts, Code.X, axes)
    matrix[axes[:, 2, :2].any(axis=1), 2] = np.nan
    return matrix


def _point_from_ocs(records: DxfRecords, which: Ints, x_code: int, axes: Floats) -> Floats:
    stored = np.column_stack([records.numbers(x_code + step, which) for step in (0, 10, 20)])
    return np.einsum("ni,nij->nj", stored, axes)[:, :2]


def _apply(matrices: Floats, points: Floats) -> Floats:
    """Transform n × m × 2 points by n matrices."""
    return np.einsum("nij,nmj->nmi", matrices[:, :2, :2], points) + matrices[:, None, :2, 2]


def _scales(matrices: Floats) -> Floats:
    return np.linalg.norm(matrices[:, :2, :2], axis=1).max(axis=1, initial=0)


def _determinant(matrices: Floats) -> Floats:
    return matrices[:, 0, 0] * matrices[:, 1, 1] - matrices[:, 0, 1] * matrices[:, 1, 0]


def _outlines(owner: Ints, points: Floats) -> tuple[Ints, Floats]:
    """Thin each owner's points to those at the extremes and quartiles of x and of y.

    The nearest to Slovenia is kept too, since a legend and a stray point may be all the others.
    """
    finite = np.isfinite(points).all(axis=1)
    owner, points = owner[finite], points[finite]
    owners, counts = np.unique(owner, return_counts=True)
    ranks = np.rint(np.outer(counts - 1, _QUANTILES)).astype(np.intp)
    ranks += (np.cumsum(counts) - counts)[:, None]
    away = np.abs(points % _NOTATION_STEP - _MIDDLE).max(axis=1, initial=0)
    keys = zip((*points.T, away), (ranks, ranks, ranks[:, :1]))
    chosen = np.hstack([np.lexsort((values, owner))[places] for values, places in keys])
    return np.repeat(owners, chosen.shape[1]), points[chosen.ravel()]
