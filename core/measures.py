"""Bearings and distances between two points."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Values, blockwise
from .ellipsoid import Ellipsoid


def grid_bearing(e1: ArrayLike, n1: ArrayLike, e2: ArrayLike, n2: ArrayLike) -> Values:
    """Return degrees clockwise from grid north, 0 ≤ bearing < 360; NaN between equal points."""

    def kernel(e1: Floats, n1: Floats, e2: Floats, n2: Floats) -> tuple[Floats]:
        east, north = e2 - e1, n2 - n1
        # Twice, because a tiny negative angle rounds to 360 the first time.
        bearing = np.degrees(np.arctan2(east, north)) % 360 % 360
        length = np.hypot(east, north)
        return (np.where((length > 0) & np.isfinite(length), bearing, np.nan),)

    return blockwise(kernel, e1, n1, e2, n2)[0]


def grid_distance(e1: ArrayLike, n1: ArrayLike, e2: ArrayLike, n2: ArrayLike) -> Values:
    """Return the distance in the plane of the grid, in metres."""
    return blockwise(lambda a, b, c, d: (np.hypot(c - a, d - b),), e1, n1, e2, n2)[0]


def ellipsoid_distance(
    ellipsoid: Ellipsoid, lon1: ArrayLike, lat1: ArrayLike, lon2: ArrayLike, lat2: ArrayLike
) -> Values:
    """Return metres along the geodesic between points in degrees, to 0.1 mm (Vincenty 1975).

    NaN for points over 90° of longitude apart, where the iteration may not settle.
    """
    f = ellipsoid.flattening

    def kernel(lon1: Floats, lat1: Floats, lon2: Floats, lat2: Floats) -> tuple[Floats]:
        u1, u2 = (np.arctan((1 - f) * np.tan(np.radians(lat))) for lat in (lat1, lat2))
        s1, c1, s2, c2 = np.sin(u1), np.cos(u1), np.sin(u2), np.cos(u2)
        span = np.radians(np.where(np.abs(lon2 - lon1) <= 90, lon2 - lon1, np.nan))
        omega = span
        for _ in range(6):  # each round gains a factor of 1/f
            sin_arc = np.hypot(c2 * np.sin(omega), c1 * s2 - s1 * c2 * np.cos(omega))
            cos_arc = s1 * s2 + c1 * c2 * np.cos(omega)
            arc = np.arctan2(sin_arc, cos_arc)
            sin_azimuth = np.where(sin_arc == 0, 0, c1 * c2 * np.sin(omega) / sin_arc)
            cos2 = 1 - sin_azimuth**2
            middle = np.where(cos2 <= 0, 0, cos_arc - 2 * s1 * s2 / cos2)
            c = f / 16 * cos2 * (4 + f * (4 - 3 * cos2))
            periodic = c * sin_arc * (middle + c * cos_arc * (2 * middle**2 - 1))
            omega = span + (1 - c) * f * sin_azimuth * (arc + periodic)
        k2 = cos2 * ellipsoid.second_e2
        a = 1 + k2 / 16384 * (4096 + k2 * (-768 + k2 * (320 - 175 * k2)))
        b = k2 / 1024 * (256 + k2 * (-128 + k2 * (74 - 47 * k2)))
        third = b / 6 * middle * (4 * sin_arc**2 - 3) * (4 * middle**2 - 3)
        excess = b * sin_arc * (middle + b / 4 * (cos_arc * (2 * middle**2 - 1) - third))
        return (ellipsoid.b * a * (arc - excess),)

    return blockwise(kernel, lon1, lat1, lon2, lat2)[0]
