"""The zone of the national grids, and where a point stands in relation to it."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Pair, Statuses, Values, blockwise
from .projection import in_domain
from .systems import System

MERIDIAN = 15.0
HALF_WIDTH = 1.625  # the 3°15′ zone
NOMINAL_HALF_WIDTH = 1.5  # the 3° zone
SOUTH, NORTH = 45.40, 46.90
_SLACK = 1e-9  # degrees, 0.1 mm: a point on the edge is inside


class Status(IntEnum):
    """What became of a point, from best to worst."""

    OK = 0
    OUTSIDE_AREA = 1
    OUTSIDE_ZONE = 2
    FAILED = 3

    @property
    def reason(self) -> str:
        """The value of the `reason` field."""
        return self.name.lower()


def in_zone(longitude: ArrayLike, half_width: float = HALF_WIDTH) -> Values:
    """Return whether `longitude`, in degrees, is in the 3°15′ zone, or one of another width."""
    return blockwise(lambda lon: (np.abs(lon - MERIDIAN) <= half_width + _SLACK,), longitude)[0]


def to_degrees(system: System, east: Floats, north: Floats) -> Pair:
    """Return (longitude, latitude) on the system's own datum; NaN beyond the domain."""
    if not system.geographic:
        longitude, latitude = system.projection.inverse(east, north)
        return longitude, latitude
    inside = in_domain(east - MERIDIAN, north)
    return np.where(inside, east, np.nan), np.where(inside, north, np.nan)


def classify(system: System, east: Floats, north: Floats) -> Statuses:
    """Return the `Status` of each point of flat arrays."""
    status = np.zeros(east.size, np.uint8)
    left, bottom, right, top = _inner_box(system)
    (doubtful,) = np.nonzero(~((east > left) & (east < right) & (north > bottom) & (north < top)))
    if doubtful.size:
        longitude, latitude = to_degrees(system, east[doubtful], north[doubtful])
        beyond_parallels = (latitude < SOUTH - _SLACK) | (latitude > NORTH + _SLACK)
        status[doubtful[beyond_parallels]] = Status.OUTSIDE_AREA
        status[doubtful[np.abs(longitude - MERIDIAN) > HALF_WIDTH + _SLACK]] = Status.OUTSIDE_ZONE
        status[doubtful[np.isnan(longitude)]] = Status.FAILED
    return status


def well_inside(system: System, points: Iterable[tuple[float, float]]) -> bool:
    """Return, without using arrays, whether all points are surely OK. False proves nothing."""
    left, bottom, right, top = _inner_box(system)
    return all(left < east < right and bottom < north < top for east, north in points)


def outside_metres(system: System, longitude: Floats, latitude: Floats) -> Floats:
    """Return the metres beyond the zone's meridians or, between them, beyond its parallels."""
    ellipsoid, phi = system.ellipsoid, np.radians(latitude)
    beyond = np.radians(np.abs(longitude - MERIDIAN) - HALF_WIDTH)
    sideways = beyond * ellipsoid.prime_vertical_radius(phi) * np.cos(phi)
    edge = np.radians(np.clip(latitude, SOUTH, NORTH))
    along = np.abs(ellipsoid.meridian_arc(phi) - ellipsoid.meridian_arc(edge))
    return np.where(beyond > np.radians(_SLACK), sideways, along)


def outline(west: float, east: float) -> Pair:
    """Return the closed ring of the zone between two meridians, in degrees, anticlockwise.

    Vertices are 0.005° apart, so that in any of the grids an edge strays under 4 mm.
    """
    corners = [(west, SOUTH), (east, SOUTH), (east, NORTH), (west, NORTH), (west, SOUTH)]
    sides = []
    for start, end in zip(corners, corners[1:]):
        length = abs(end[0] - start[0]) + abs(end[1] - start[1])
        sides.append(np.linspace(start, end, max(1, round(length / 0.005)), endpoint=False))
    ring = np.vstack([*sides, corners[:1]])
    return ring[:, 0], ring[:, 1]


@cache
def _inner_box(system: System) -> tuple[float, float, float, float]:
    """Return a rectangle wholly inside the zone, whose points need no inverse projection."""
    west, east = MERIDIAN - HALF_WIDTH, MERIDIAN + HALF_WIDTH
    if system.geographic:
        return west, SOUTH, east, NORTH
    x, y = system.projection.forward(
        *np.meshgrid(np.linspace(west, east, 27), np.linspace(SOUTH, NORTH, 2))
    )
    return x[:, 0].max() + 1, y[0].max() + 1, x[:, -1].min() - 1, y[-1].min() - 1
