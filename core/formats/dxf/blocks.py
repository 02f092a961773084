"""Tell symbols from blocks that hold a piece of the map.

A symbol moves by its insertion point, and its definition stays. The contents of a piece of
map are converted like the model's own entities. For that it gets a *frame*: the placement of one
of its references in the world. Each reference then moves by what is left over, which for one at
the origin is nothing.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints
from .entity_points import Points, axes_of
from .ground import Ground
from .records import MODEL, NOBODY, DxfRecords, Owners

DIMENSIONS = ("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION")
_DEPTH = 16
_QUANTILES = np.linspace(0, 1, 5)
_OUTLINE = 2 * _QUANTILES.size + 1
# The middle of Slovenia, and by how much the notations of its coordinates differ.
_MIDDLE, _NOTATIONS = (500e3, 110e3), 5e6
_SAMPLED_TAGS = 3000  # of model space, in each batch
# Metres from the insertion point. Within the first, that point places a block to 1 mm.
_SMALL, _WIDE = 10.0, 1000.0
_EXTERNAL = 4 | 8


class Placements(NamedTuple):
    """References to blocks. `matrix` is 3 × 3, and leaves the block's base point to the caller."""

    owner: Ints
    block: Ints
    matrix: Floats
    is_dimension: Flags
    has_height: Flags

    def only(self, chosen: Flags) -> Placements:
        columns: list[Any] = list(self)
        return Placements(*(column[chosen] for column in columns))


class Blocks:
    """`note` every batch of the file, call `sample`, and then `settle`."""

    def __init__(self) -> None:
        self.owners = Owners()
        self._points: list[tuple[Ints, Floats]] = []
        self._placements: list[Placements] = []
        self._definitions: list[tuple[Ints, Floats, Ints]] = []
        self._raised: set[int] = set()

    def note(self, records: DxfRecords) -> None:
        wanted = records.drawn & (records.owner > NOBODY)
        (modelled,) = np.nonzero(records.drawn & (records.owner == MODEL))
        wanted[modelled[:: int(np.diff(records.head)[modelled].sum()) // _SAMPLED_TAGS + 1]] = True
        points = Points(records, wanted)
        (real,) = np.nonzero(~points.placeholder)
        owner = records.owner[points.record[real]]
        self._points.append(_summary(owner, points.placed(points.x, points.y)[:2, real].T))
        self._raised.update(np.unique(owner[points.z(real) != 0]).tolist())

        blocks = records.where("BLOCK")
        base = np.column_stack([records.values(code, blocks) for code in (10, 20)])
        self._definitions.append((records.owner[blocks], base, records.flags(70, blocks)))
        self._note_references(records)

    def sample(self) -> Floats:
        """Points spread over model space, with those inside its blocks, as rows."""
        count = len(self.owners.names)
        defined, base, flags = map(np.concatenate, zip(*self._definitions))
        self.base, self.external = np.zeros((count, 2)), np.zeros(count, bool)
        self.base[defined], self.external[defined] = base, flags & _EXTERNAL != 0
        self.raised = np.isin(np.arange(count), list(self._raised))
        self._all = Placements(*map(np.concatenate, zip(*self._placements)))
        owner, block, matrix = self._all[:3]
        matrix[:, :2, 2] = _apply(matrix, -self.base[block, None])[:, 0]

        own_owner, own = map(np.concatenate, zip(*self._points))
        self.outline = np.repeat(self.base[:, None], _OUTLINE, axis=1)
        for _ in range(_DEPTH):
            every_owner = np.append(own_owner, np.repeat(owner, self.outline.shape[1]))
            every = np.vstack([own, _apply(matrix, self.outline[block]).reshape(-1, 2)])
            which, points = _summary(every_owner, every)
            before = self.outline.copy()
            self.outline[which[:: before.shape[1]]] = points.reshape(-1, *before.shape[1:])
            if np.array_equal(before[NOBODY + 1 :], self.outline[NOBODY + 1 :]):
                break
        self.reach = np.linalg.norm(self.outline - self.base[:, None], axis=2).max(axis=1)
        return every[every_owner == MODEL]

    def settle(self, ground: Ground) -> None:
        """Give a frame to each block whose contents are to be converted."""
        count, placements = len(self.base), self._all
        self._ground = ground
        self.frame = np.tile(np.eye(3), (count, 1, 1))
        # The part of the world's shift that a block's reference makes, so its contents need not.
        self.carried = np.zeros((count, 2))
        # The point of the block by which its references move.
        self.pivot = self.base.copy()
        # Whether that reference has a height, so that the contents' Z is relative to it.
        self.lifted = np.zeros(count, bool)
        self.framed = ground.transformer.source.fits(*self.outline.T).all(axis=0)
        self.framed[placements.block] = self.framed[: NOBODY + 1] = False
        self.pivot[self.framed] = self.outline[self.framed, _QUANTILES.size // 2]
        self.framed[MODEL] = True
        for _ in range(_DEPTH):
            waiting = self.framed[placements.owner] & ~self.framed[placements.block]
            if not self._frame(placements.only(waiting)):
                break

    def to_world(self, owner: Ints, points: Floats) -> Floats:
        """Rows of points in their owners' coordinates, as rows in the world's."""
        return _apply(self.frame[owner], points[:, None])[:, 0]

    def from_world(self, owner: Ints, shifts: Floats) -> Floats:
        """What moves in the world are in their owners' coordinates."""
        inverse = np.linalg.inv(self.frame[owner, :2, :2])
        return np.einsum("nij,nj->ni", inverse, shifts - self.carried[owner])

    def shift(self, owner: Ints, points: Floats) -> Floats:
        """How far these points of blocks are moved within them."""
        shifts = self.from_world(owner, self._ground.shifts(self.to_world(owner, points)))
        return np.where(self.framed[owner, None], np.nan_to_num(shifts), 0)

    def _note_references(self, records: DxfRecords) -> None:
        (references,) = np.nonzero(records.drawn & records.are("INSERT", *DIMENSIONS))
        if self._placements and not references.size:
            return
        block = self.owners.of(records.tags, records.field(2)[references])
        references, block = references[block > NOBODY], block[block > NOBODY]
        is_dimension = ~records.are("INSERT")[references]
        # One reference stands for an owner's many to a block: the nearest to the origin.
        far = np.abs(records.values(10, references))
        pair = records.owner[references] * len(self.owners.names) + block
        order = np.lexsort((far, pair))
        order = order[np.diff(pair[order], prepend=-1) != 0]
        references, block, is_dimension = references[order], block[order], is_dimension[order]

        matrix = np.tile(np.eye(3), (references.size, 1, 1))
        matrix[~is_dimension] = placement(records, references[~is_dimension])
        has_height = ~is_dimension & (records.values(30, references) != 0)
        found = Placements(records.owner[references], block, matrix, is_dimension, has_height)
        # A dimension's block may be drawn at an offset, which some writers fill in but do not mean.
        offset = is_dimension & (records.field(12)[references] >= 0)
        shifted, references = found.only(offset), references[offset]
        shifted.matrix[:, :2, 2] = _position(records, references, 12, axes_of(records, references))
        self._placements += [found, shifted]

    def _frame(self, placements: Placements) -> bool:
        """Frame what these references, from framed owners, show to be pieces of map."""
        owner, block, matrix, is_dimension, has_height = placements
        ground, outline = self._ground, self.outline[block]
        frame = self.frame[owner] @ matrix
        world, anchor = _apply(frame, outline), _apply(frame, self.base[block, None])[:, 0]
        near = np.isfinite(ground.shifts(world)[..., 0])
        reach = np.where(near, np.linalg.norm(world - anchor[:, None], axis=2), 0).max(axis=1)
        from_middle = np.linalg.norm(outline - np.median(outline, axis=1, keepdims=True), axis=2)
        pivot = outline[np.arange(block.size), np.where(near, from_middle, np.inf).argmin(axis=1)]
        national = ground.transformer.source.fits(*pivot.T)
        has_heights = self.raised[block] & ground.has_heights
        is_map = is_dimension | (reach > _WIDE) | (national & ((reach > _SMALL) | has_heights))
        usable = np.isfinite(frame).all(axis=(1, 2)) & (np.abs(_determinant(frame)) > 1e-12)
        (chosen,) = np.nonzero(is_map & usable & near.any(axis=1) & ~self.external[block])
        chosen = chosen[np.argsort(np.abs(anchor[chosen, 0]), kind="stable")]
        chosen = chosen[np.unique(block[chosen], return_index=True)[1]]

        block, carried = block[chosen], ground.shifts(anchor[chosen])
        stays = np.isnan(carried[:, 0]) | (is_dimension & ~matrix[:, :2, 2].any(axis=1))[chosen]
        self.carried[block] = np.where(stays[:, None], self.carried[owner[chosen]], carried)
        self.frame[block], self.pivot[block] = frame[chosen], pivot[chosen]
        self.framed[block], self.lifted[block] = True, (has_height | self.lifted[owner])[chosen]
        return bool(chosen.size)


def linear(records: DxfRecords, inserts: Ints) -> Floats:
    """Each INSERT's turn and scale within its object coordinate system, 2 × 2."""
    angle = np.radians(records.values(50, inserts))
    cos, sin = np.cos(angle), np.sin(angle)
    x, y = records.values(41, inserts, 1.0), records.values(42, inserts, 1.0)
    return np.stack([x * cos, -y * sin, x * sin, y * cos], axis=1).reshape(-1, 2, 2)


def placement(records: DxfRecords, inserts: Ints) -> Floats:
    """3 × 3, from a block's plane around its base point to the owner's. NaN if it is tilted."""
    axes = axes_of(records, inserts)
    matrix = np.tile(np.eye(3), (inserts.size, 1, 1))
    matrix[:, :2, :2] = axes[:, :2, :2].transpose(0, 2, 1) @ linear(records, inserts)
    matrix[:, :2, 2] = _position(records, inserts, 10, axes)
    matrix[axes[:, 2, :2].any(axis=1), 2] = np.nan
    return matrix


def _position(records: DxfRecords, which: Ints, code: int, axes: Floats) -> Floats:
    stored = np.column_stack([records.values(code + step, which) for step in (0, 10, 20)])
    return np.einsum("ni,nij->nj", stored, axes)[:, :2]


def _apply(matrices: Floats, points: Floats) -> Floats:
    """n matrices on n × m × 2 points."""
    return np.einsum("nij,nmj->nmi", matrices[:, :2, :2], points) + matrices[:, None, :2, 2]


def _determinant(matrices: Floats) -> Floats:
    return matrices[:, 0, 0] * matrices[:, 1, 1] - matrices[:, 0, 1] * matrices[:, 1, 0]


def _summary(owner: Ints, points: Floats) -> tuple[Ints, Floats]:
    """For each owner, the points at the extremes and quartiles of x and of y.

    Also the one nearest to Slovenia, as a legend and a stray point may be all of those.
    """
    finite = np.isfinite(points).all(axis=1)
    owner, points = owner[finite], points[finite]
    owners, counts = np.unique(owner, return_counts=True)
    ranks = np.rint(np.outer(counts - 1, _QUANTILES)).astype(np.intp)
    ranks += (np.cumsum(counts) - counts)[:, None]
    away = np.abs(points % _NOTATIONS - _MIDDLE).max(axis=1, initial=0)
    keys = zip((*points.T, away), (ranks, ranks, ranks[:, :1]))
    chosen = np.hstack([np.lexsort((values, owner))[places] for values, places in keys])
    return np.repeat(owners, chosen.shape[1]), points[chosen.ravel()]
