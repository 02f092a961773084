"""Replace circular arcs by straight segments that stay within a centimetre of them."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, ranges
from ..reporting.messages import translatable
from .vertices import is_backward
from .wkb import ARCS, WkbBatch

STRAIGHTENED = translatable(
    "An arc on a grid is not an arc in degrees, so the curves are turned into straight segments, "
    "true to 1 cm."
)
_SAGITTA = 0.005  # metres between a segment and its arc
# Metres. A straight line of this length bends by under 2 mm between a grid and degrees.
_LONGEST = 200.0
_MOST_STEPS = 50_000  # enough for any arc that fits into the zone
_DEGREE = 111_700.0  # metres, at most


def straighten(batch: WkbBatch, geographic: bool) -> WkbBatch:
    """Return `batch` with a LineString for each CircularString. Containers keep their types.

    The three points of each arc stay vertices, and Z and M are interpolated between them.
    """
    lines, unit = {}, _DEGREE if geographic else 1.0
    with np.errstate(all="ignore"):
        for run in np.flatnonzero(batch.kind == ARCS).tolist():
            points = batch.run_vertices(run)
            # An even number of points is no string of arcs, so those are joined as they are.
            lines[run] = _along(points, unit) if len(points) % 2 else points
    return batch.with_lines(lines) if lines else batch


def _along(points: Floats, metres: float) -> Floats:
    """Return vertices along a string of arcs, in a system whose unit is that many `metres`."""
    # Each half of an arc runs from p to q, and turns by twice the angle at the third point.
    p, q, half = points[:-1], points[1:], np.arange(len(points) - 1)
    third = points[np.where(half % 2, half - 1, half + 2)]
    backward = is_backward(p, q)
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

    half_of, step = np.repeat(half, steps), ranges(np.zeros_like(steps), steps)
    share = np.where(backward[half_of], steps[half_of] - step, step) / steps[half_of]
    new = p[half_of] + (q - p)[half_of] * share[:, None]
    # From the chord, not from the centre, which lies at infinity for a flat arc.
    turn = turn[half_of]
    scale = share * np.sinc(turn * share / (2 * np.pi)) / np.sinc(turn / (2 * np.pi))
    angle = turn * (share - 1) / 2
    cos, sin = scale * np.cos(angle), scale * np.sin(angle)
    new[:, 0] = p[half_of, 0] + dx[half_of] * cos - dy[half_of] * sin
    new[:, 1] = p[half_of, 1] + dx[half_of] * sin + dy[half_of] * cos
    new[step == 0] = points[:-1]
    return np.vstack([new, points[-1:]])
