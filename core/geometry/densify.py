"""Add a vertex wherever a straight segment crosses an edge of the datum method's triangles."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats, Ints, Pair
from ..mesh import Mesh
from ..transformer import Transformer
from .vertices import is_backward
from .wkb import WkbBatch

_APART = 1e-3  # metres: no vertex is added this close to another
_PAIRS = 200_000  # segments × edges compared at once


def densify(batch: WkbBatch, transformer: Transformer) -> WkbBatch:
    """Return `batch` with the added vertices, Z and M interpolated. Arcs are left alone."""
    mesh = transformer.step.mesh(transformer.source.datum) if transformer.step else None
    if mesh is None:
        return batch
    x, y = transformer.on_source_grid(*batch.read())
    with np.errstate(invalid="ignore"):
        triangle, _, _ = mesh.locate(x, y)
    starts = batch.segment_starts()
    before, after = triangle[starts], triangle[starts + 1]
    starts = starts[(before != after) & (before >= 0) & (after >= 0)]
    points = np.column_stack([x, y])
    backward = is_backward(points[starts], points[starts + 1])
    a, b = _ends(points, starts, backward)
    segment, share = _crossings(mesh, a, b)
    return _insert(batch, starts[segment], backward[segment], share) if share.size else batch


def _ends(points: Floats, starts: Ints, backward: Flags) -> Pair:
    """Return both ends of the segments that begin at `starts`, exchanged where `backward`."""
    first, second = np.where(backward, starts + 1, starts), np.where(backward, starts, starts + 1)
    return points[first], points[second]


def _crossings(mesh: Mesh, a: Floats, b: Floats) -> tuple[Ints, Floats]:
    """Return which segments a→b cross an edge, and at what share of their length, sorted."""
    p, q = mesh.nodes[mesh.edges].transpose(1, 0, 2)
    (left, bottom), (right, top) = np.minimum(p, q).T, np.maximum(p, q).T
    low, high = np.minimum(a, b), np.maximum(a, b)
    pairs, step = [np.empty((0, 2), dtype=np.intp)], max(_PAIRS // len(p), 1)
    for at in range(0, len(a), step):
        (x0, y0), (x1, y1) = low[at : at + step].T[..., None], high[at : at + step].T[..., None]
        near = np.argwhere((x0 <= right) & (x1 >= left) & (y0 <= top) & (y1 >= bottom))
        pairs.append(near + np.array([at, 0]))
    segment, edge = np.vstack(pairs).T

    (dx, dy), (ex, ey), (gx, gy) = (b - a)[segment].T, (q - p)[edge].T, (p[edge] - a[segment]).T
    length = np.hypot(dx, dy)
    with np.errstate(all="ignore"):
        share = (gx * ey - gy * ex) / (dx * ey - dy * ex)
        on_edge = (gx * dy - gy * dx) / (dx * ey - dy * ex)
    crosses = (np.abs(on_edge - 0.5) <= 0.5 + 1e-9) & (np.abs(share - 0.5) < 0.5 - _APART / length)
    order = np.nonzero(crosses)[0][np.lexsort((share[crosses], segment[crosses]))]
    segment, share, length = segment[order], share[order], length[order]
    # Several edges meet at a node.
    new = (np.diff(segment, prepend=-1) != 0) | (np.diff(share, prepend=0) * length > _APART)
    return segment[new], share[new]


def _insert(batch: WkbBatch, vertex: Ints, backward: Flags, share: Floats) -> WkbBatch:
    """Return `batch` with a new vertex at each `share` of the segment that begins at `vertex`."""
    order = np.lexsort((np.where(backward, -share, share), vertex))
    vertex, backward, share = vertex[order], backward[order], share[order]
    runs, firsts = np.unique(np.searchsorted(batch.run_ends, vertex, "right"), return_index=True)
    lines = {}
    for run, first, last in zip(runs.tolist(), firsts, [*firsts[1:], vertex.size]):
        old = batch.run_vertices(run)
        starts = vertex[first:last] - (batch.run_ends[run] - len(old))
        a, b = _ends(old, starts, backward[first:last])
        lines[run] = np.insert(old, starts + 1, a + (b - a) * share[first:last, None], axis=0)
    return batch.with_lines(lines)
