"""EPSG:8689, the countrywide seven-parameter transformation from D48 to D96."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from . import single_point
from .arrays import Floats, Pair
from .projection import RADIAN
from .reporting.messages import tr
from .systems import SYSTEMS, System

TRANSLATION = (476.08, 125.947, 417.81)  # metres
ROTATION = (-4.610862, -2.388137, 11.942335)  # arc seconds, coordinate frame
SCALE_PPM = 9.896638

_ANGLES = {way: [way * math.radians(seconds / 3600) for seconds in ROTATION] for way in (1, -1)}
_Vector = tuple[Floats, Floats, Floats]


class Helmert:
    """A datum step that reproduces QGIS's default, within 1 mm of PROJ.

    Like PROJ it takes the height as 0 in both directions and inverts the small-angle
    rotation by transposing it, so a round trip closes only to about a centimetre.
    Its kernels also take two floats.
    """

    @property
    def name(self) -> str:
        return tr("Helmert transformation EPSG:8689")

    def forward_block(self, east: Floats, north: Floats) -> Pair:
        """D48/GK to D96/TM."""
        scale = 1 + SCALE_PPM * 1e-6
        rotated = _rotate(_to_space(SYSTEMS["d48gk"], east, north), 1)
        x, y, z = (axis * scale + shift for axis, shift in zip(rotated, TRANSLATION))
        return _to_grid(SYSTEMS["d96tm"], (x, y, z))

    def inverse_block(self, east: Floats, north: Floats) -> Pair:
        """D96/TM to D48/GK."""
        scale = 1 + SCALE_PPM * 1e-6
        point = _to_space(SYSTEMS["d96tm"], east, north)
        x, y, z = ((axis - shift) / scale for axis, shift in zip(point, TRANSLATION))
        return _to_grid(SYSTEMS["d48gk"], _rotate((x, y, z), -1))


def _rotate(point: _Vector, sign: int) -> _Vector:
    rx, ry, rz = _ANGLES[sign]
    x, y, z = point
    return x + rz * y - ry * z, y - rz * x + rx * z, z + ry * x - rx * y


def _to_space(grid: System, east: Floats, north: Floats) -> _Vector:
    plain, projection = isinstance(east, float), grid.projection
    inverse: Any = single_point.unprojecting(projection) if plain else projection.inverse_block
    longitude, latitude = inverse(east, north)
    lam, phi = longitude * RADIAN, latitude * RADIAN
    radius = grid.ellipsoid.prime_vertical_radius(phi)
    ring = radius * np.cos(phi)
    return ring * np.cos(lam), ring * np.sin(lam), radius * (1 - grid.ellipsoid.e2) * np.sin(phi)


def _to_grid(grid: System, point: _Vector) -> Pair:
    # Bowring's formula: exact to nanometres this close to the ellipsoid.
    x, y, z = point
    shape, ring = grid.ellipsoid, np.hypot(x, y)
    norm = np.hypot(z * shape.a, ring * shape.b)
    sine, cosine = z * shape.a / norm, ring * shape.b / norm
    phi = np.arctan2(
        z + shape.second_e2 * shape.b * sine * sine * sine,
        ring - shape.e2 * shape.a * cosine * cosine * cosine,
    )
    longitude, latitude = np.degrees(np.arctan2(y, x)), np.degrees(phi)
    if isinstance(longitude, float):
        place: Any = single_point.projecting(grid.projection)(float(longitude), float(latitude))
        return place
    return grid.projection.forward_block(longitude, latitude)
