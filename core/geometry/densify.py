"""Add a vertex wherever a straight segment crosses an edge of the triangle model."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..mesh import Mesh
from ..systems import D48
from ..transformer import Transformer
from ..triangles import TriangleModel
from .wkb import WkbBatch

_APART = 1e-3  # metres: no vertex is added this close to another
_PAIRS = 200_000  # segments × edges compared at once


def densify(batch: WkbBatch, transformer: Transformer) -> WkbBatch:
    """`batch` with the added vertices, Z and M interpolated. Arcs are left alone."""
    model = transformer.step
    if not isinstance(model, TriangleModel):
        return batch
    mesh = model.d48_mesh if transformer.source.datum == D48 else model.d96_mesh
    x, y = transformer.on_source_grid(*batch.read())
    with np.errstate(invalid="ignore"):
        triangle = mesh.locate(x, y)[0]
    starts = batch.segment_starts()
    before, after = triangle[starts], triangle[starts + 1]
    starts = starts[(before != after) & (before >= 0) & (after >= 0)]
    # Neighbours run along a shared border in opposite directions, yet must get equal bits.
    backward = (x[starts] > x[starts + 1]) | (
        (x[starts] == x[starts + 1]) & (y[starts] > y[starts + 1])
    )
    points = np.column_stack([x, y])
    segment, share = _crossings(mesh, points[starts + backward], points[starts + ~backward])
    return _insert(batch, starts[segment], backward[segment], share) if share.size else batch


def _crossings(mesh: Mesh, a: Floats, b: Floats) -> tuple[Ints, Floats]:
    """Which segments a→b cross an edge, and at what share of their length, sorted."""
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
    order = np.lexsort((np.where(backward, -share, share), vertex))
    vertex, backward, share = vertex[order], backward[order], share[order]
    runs, firsts = np.unique(np.searchsorted(batch.run_ends, vertex, "right"), return_index=True)
    pieces: list[bytes | memoryview] = []
    growth, done = np.zeros_like(batch.offsets), 0
    for run, first, last in zip(runs, firsts, [*firsts[1:], vertex.size]):
        start, count, stride = batch.start[run], batch.count[run], batch.stride[run]
        old = np.frombuffer(batch.buffer, "<f8", count * stride // 8, start).reshape(count, -1)
        index, back = vertex[first:last] - (batch.run_ends[run] - count), backward[first:last]
        a, b = old[index + back], old[index + ~back]
        new = np.insert(old, index + 1, a + (b - a) * share[first:last, None], axis=0)
        pieces += [batch.buffer[done : start - 4], len(new).to_bytes(4, "little"), new.tobytes()]
        done = start + count * stride
        growth[batch.item[run] + 1] += (last - first) * stride
    buffer = bytearray().join([*pieces, batch.buffer[done:]])
    return WkbBatch(buffer, batch.offsets + np.cumsum(growth))
