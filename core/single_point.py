"""The projection and the triangle model for one point, in plain floats.

A numpy call costs as much as 30 operations on floats, so an array of one point takes 50 times as
long. Each function here repeats its array kernel's operations in their order, and so gives the
same bits; `test_scalars.py` holds them to that.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np

from .mesh import EDGE, Mesh
from .projection import FAR, NEAR, RADIAN, TransverseMercator, expansion
from .series import Series

Point = tuple[float, float]
PointStep = Callable[[float, float], Point]
# West, south, east, north.
Window = tuple[float, float, float, float]
_Rows = Sequence[Sequence[float]]
_NOWHERE = (math.nan, math.nan)


def chain(
    start: Window, steps: Sequence[PointStep], end: Window, after: Sequence[PointStep] = ()
) -> Callable[[Any, Any], Point | None]:
    """Return a function that takes a point through `steps` and then through `after`.

    It returns None unless the point begins in `start`, and `steps` bring it into `end`.
    """
    west, south, east, north = start
    left, bottom, right, top = end

    def move(x: Any, y: Any) -> Point | None:
        if not (west <= x <= east and south <= y <= north):
            return None
        x, y = float(x), float(y)
        for step in steps:
            x, y = step(x, y)
        if not (left <= x <= right and bottom <= y <= top):
            return None
        for step in after:
            x, y = step(x, y)
        return x, y

    return move


@cache
def projecting(projection: TransverseMercator) -> PointStep:
    """Return `forward_block` for one point, which must lie well within the domain."""
    ellipsoid, meridian, scale = projection.ellipsoid, projection.meridian, projection.scale
    x0, y0, (c0, c1) = projection.false_easting, projection.false_northing, projection.curvature
    near, far = (
        (_rows(series.east), _rows(series.north))
        for series in (expansion(ellipsoid, NEAR), expansion(ellipsoid, FAR))
    )
    arc, radius = ellipsoid.arc_polynomial[::-1], ellipsoid.rectifying_radius
    sin = np.sin  # `math.sin` may differ from it in the last bit

    def project(longitude: float, latitude: float) -> Point:
        ell, phi = (longitude - meridian) * RADIAN, latitude * RADIAN
        sine = float(sin(phi))
        v, z = sine * sine, ell * ell
        cosine = math.sqrt(1 - v)
        r = cosine / math.sqrt(v * c1 + c0)
        odd, even = near if -NEAR <= ell <= NEAR else far
        periodic = 0.0
        for coefficient in arc:
            periodic = periodic * v + coefficient
        east = (_sum(odd, v, z) * z + 1) * ell * r
        north = (_sum(even, v, z) * z * r + cosine * periodic) * sine + phi * radius
        return east * scale + x0, north * scale + y0

    return project


@cache
def unprojecting(projection: TransverseMercator) -> PointStep:
    """Return `inverse_block` for one point, which must lie well within the domain."""
    ellipsoid, meridian, shrink = projection.ellipsoid, projection.meridian, 1 / projection.scale
    x0, y0, (c0, c1) = projection.false_easting, projection.false_northing, projection.curvature
    near, far = (
        (_rows(series.longitude), _rows(series.latitude))
        for series in (expansion(ellipsoid, NEAR), expansion(ellipsoid, FAR))
    )
    foot, per_metre = ellipsoid.footpoint_polynomial[::-1], 1 / ellipsoid.rectifying_radius
    degree, sin = 1 / RADIAN, np.sin

    def unproject(east: float, north: float) -> Point:
        mu = (north - y0) * shrink * per_metre
        sine = float(sin(mu))
        v = sine * sine
        cosine, delta = math.sqrt(1 - v), 0.0
        for coefficient in foot:
            delta = delta * v + coefficient
        delta = delta * sine * cosine
        d2 = delta * delta
        sine = sine * ((d2 * (1 / 24) - 1 / 2) * d2 + 1) + cosine * delta * (
            (d2 * (1 / 120) - 1 / 6) * d2 + 1
        )
        v = sine * sine
        cosine = math.sqrt(1 - v)
        w = (east - x0) * shrink / (cosine / math.sqrt(v * c1 + c0))
        z = w * w
        odd, even = near if -NEAR <= w <= NEAR else far
        longitude = (_sum(odd, v, z) * z + 1) * w * degree + meridian
        return longitude, (_sum(even, v, z) * z * sine * cosine + (mu + delta)) * degree

    return unproject


@cache
def factors(projection: TransverseMercator) -> PointStep:
    """Return a function from longitude and latitude to the scale factor and the convergence.

    Well within the domain, it agrees with the projection's own to the last digit or so.
    """
    series = expansion(projection.ellipsoid, FAR)
    along_rows, across_rows = _rows(series.along), _rows(series.across)

    def both(longitude: float, latitude: float) -> Point:
        ell, sine = (longitude - projection.meridian) * RADIAN, math.sin(latitude * RADIAN)
        along = _sum(along_rows, sine * sine, ell * ell)
        across = _sum(across_rows, sine * sine, ell * ell) * sine * ell
        return projection.scale * math.hypot(along, across), math.atan2(across, along) / RADIAN

    return both


@lru_cache(maxsize=4)
def shifting(mesh: Mesh) -> PointStep:
    """Return `Mesh.shift` for one finite point, which gives NaN outside the triangles."""
    (west, south), (columns, rows) = mesh.low.tolist(), mesh.shape.tolist()
    per_metre = 1 / mesh.cell
    table = np.vstack([mesh.frames, mesh.shifts]).T.tolist()
    starts, members = mesh.starts.data, mesh.members.data
    least, most = -EDGE, 1 + EDGE

    def shift(x: float, y: float) -> Point:
        column, row = int((x - west) * per_metre), int((y - south) * per_metre)
        if not (0 <= column < columns and 0 <= row < rows):
            column, row = min(max(column, 0), columns - 1), min(max(row, 0), rows - 1)
        cell = row * columns + column
        for triangle in members[starts[cell] : starts[cell + 1]]:
            x0, y0, ux, uy, vx, vy, east, north, east_u, north_u, east_v, north_v = table[triangle]
            dx, dy = x - x0, y - y0
            u, v = ux * dx + uy * dy, vx * dx + vy * dy
            if u >= least and v >= least and u + v <= most:
                return east + east_u * u + east_v * v + x, north + north_u * u + north_v * v + y
        return _NOWHERE

    return shift


def _rows(series: Series) -> _Rows:
    """Return the coefficients with the highest powers first, as `_sum` takes them."""
    return [row[::-1] for row in series.rows[::-1]]


def _sum(rows: _Rows, v: float, z: float) -> float:
    total = 0.0
    for row in rows:
        term = 0.0
        for coefficient in row:
            term = term * v + coefficient
        total = total * z + term
    return total
