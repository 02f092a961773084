"""Replace circular arcs by straight segments that stay within a centimetre of them."""

from __future__ import annotations

import struct

import numpy as np

from ..arrays import Floats, ranges
from ..reporting.messages import translatable
from .wkb import ARCS, LINE, WkbBatch

STRAIGHTENED = translatable(
    "An arc on a grid is no arc in degrees, so the curves are turned into straight segments, true "
    "to 1 cm."
)
_SAGITTA = 0.005  # metres between a segment and its arc
# Metres. A straight line of this length bends by under 2 mm between a grid and degrees.
_LONGEST = 200.0
_MOST_STEPS = 50_000  # enough for any arc that fits into the zone
_DEGREE = 111_700.0  # metres, at most


def straighten(batch: WkbBatch, geographic: bool) -> WkbBatch:
    """`batch` with a LineString for each CircularString; whatever contains it keeps its type.

    The three points of each arc stay vertices, and Z and M are interpolated between them.
    """
    (runs,) = np.nonzero(batch.kind == ARCS)
    if not runs.size:
        return batch
    pieces: list[bytes | memoryview] = []
    growth, done = np.zeros_like(batch.offsets), 0
    for run in runs.tolist():
        start, count, stride = int(batch.start[run]), int(batch.count[run]), int(batch.stride[run])
        old = np.frombuffer(batch.buffer, "<f8", count * stride // 8, start).reshape(count, -1)
        with np.errstate(all="ignore"):
            new = _along(old, _DEGREE if geographic else 1.0) if count % 2 else old
        (code,) = struct.unpack_from("<I", batch.buffer, start - 8)
        header = struct.pack("<II", code - ARCS + LINE, len(new))
        pieces += [batch.buffer[done : start - 8], header, new.tobytes()]
        done = start + count * stride
        growth[batch.item[run] + 1] += (len(new) - count) * stride
    buffer = bytearray().join([*pieces, batch.buffer[done:]])
    return WkbBatch(buffer, batch.offsets + np.cumsum(growth))


def _along(points: Floats, metres: float) -> Floats:
    """Vertices along a string of arcs, in a system whose unit is that many metres."""
    # Each half of an arc runs from p to q, and turns by twice the angle at the third point.
    p, q, half = points[:-1], points[1:], np.arange(len(points) - 1)
    third = points[np.where(half % 2, half - 1, half + 2)]
    # Neighbours run along a shared border in opposite directions, yet must get equal bits.
    backward = (p[:, 0] > q[:, 0]) | ((p[:, 0] == q[:, 0]) & (p[:, 1] > q[:, 1]))
    p, q = np.where(backward[:, None], q, p), np.where(backward[:, None], p, q)
    (ux, uy), (vx, vy) = (p - third)[:, :2].T, (q - third)[:, :2].T
    turn = 2 * np.arctan2(ux * vy - uy * vx, ux * vx + uy * vy)
    circle = np.repeat((points[:-1:2, :2] == points[2::2, :2]).all(axis=1), 2)
    turn[circle] = np.where(backward, -np.pi, np.pi)[circle]
    turn[~(np.abs(turn) < 2 * np.pi - 1e-6)] = 0  # three points in a line, out of order

    dx, dy = (q - p)[:, :2].T
    length = metres * np.hypot(dx, dy) / np.sinc(turn / (2 * np.pi))
    needed = np.maximum(np.sqrt(length * np.abs(turn) / (8 * _SAGITTA)), length / _LONGEST)
    steps = np.ceil(np.clip(np.nan_to_num(needed, posinf=1), 1, _MOST_STEPS)).astype(np.intp)

    of, step = np.repeat(half, steps), ranges(np.zeros_like(steps), steps)
    share = np.where(backward[of], steps[of] - step, step) / steps[of]
    new = p[of] + (q - p)[of] * share[:, None]
    # From the chord, not from the centre, which lies at infinity for a flat arc.
    scale = share * np.sinc(turn[of] * share / (2 * np.pi)) / np.sinc(turn[of] / (2 * np.pi))
    angle = turn[of] * (share - 1) / 2
    cos, sin = scale * np.cos(angle), scale * np.sin(angle)
    new[:, 0] = p[of, 0] + dx[of] * cos - dy[of] * sin
    new[:, 1] = p[of, 1] + dx[of] * sin + dy[of] * cos
    new[step == 0] = points[:-1]
    return np.vstack([new, points[-1:]])
