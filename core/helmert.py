"""Seven-parameter transformations from D48 to D96, and the countrywide set EPSG:8689."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from . import single_point
from .arrays import Flags, Floats, Pair
from .datum import DatumMethod
from .ellipsoid import BESSEL, GRS80, Ellipsoid
from .pipeline import ProjStep, StoreFile
from .projection import RADIAN
from .reporting.messages import tr, translatable
from .systems import D48, SYSTEMS

# X, Y and Z, as three arrays or three floats.
_Vector = tuple[Any, Any, Any]
_D48_GRID, _D96_GRID = SYSTEMS["d48gk"], SYSTEMS["d96tm"]


class Helmert(DatumMethod):
    """A spatial similarity, within 1 mm of PROJ's.

    `translation` is in metres, and `rotation` in arc seconds by the coordinate frame convention.
    Like PROJ it takes the height as 0 in both directions and inverts the small-angle
    rotation by transposing it, so a round trip closes only to about a centimetre.
    """

    def __init__(
        self, title: str, translation: _Vector, rotation: _Vector, scale_ppm: float
    ) -> None:
        self.title = title
        self.translation, self.rotation, self.scale_ppm = translation, rotation, scale_ppm
        self._scale = 1 + scale_ppm * 1e-6
        self._angles = [math.radians(seconds / 3600) for seconds in rotation]

    @property
    def name(self) -> str:
        return tr(self.title)

    def forward_block(self, east: Floats, north: Floats) -> Pair:
        degrees = self._to_d96(*_D48_GRID.projection.inverse_block(east, north))
        return _D96_GRID.projection.forward_block(*degrees)

    def inverse_block(self, east: Floats, north: Floats) -> Pair:
        degrees = self._to_d48(*_D96_GRID.projection.inverse_block(east, north))
        return _D48_GRID.projection.forward_block(*degrees)

    def covers(self, datum: str, east: Floats, north: Floats) -> Flags:
        return np.ones(np.shape(east), dtype=bool)

    def proj_step(self, store: StoreFile) -> ProjStep:
        names = ("x", "y", "z", "rx", "ry", "rz", "s")
        values = (*self.translation, *self.rotation, self.scale_ppm)
        seven = " ".join(f"+{name}={value}" for name, value in zip(names, values))
        return ProjStep(f"+proj=helmert {seven} +convention=coordinate_frame", geocentric=True)

    def point_step(self, datum: str) -> single_point.PointStep:
        old, new = (_D48_GRID, _D96_GRID) if datum == D48 else (_D96_GRID, _D48_GRID)
        shift = self._to_d96 if datum == D48 else self._to_d48
        unproject = single_point.unprojecting(old.projection)
        project = single_point.projecting(new.projection)
        return lambda east, north: project(*map(float, shift(*unproject(east, north))))

    def _to_d96(self, longitude: Any, latitude: Any) -> Pair:
        rotated = _rotate(_geocentric(BESSEL, longitude, latitude), *self._angles)
        x, y, z = (axis * self._scale + shift for axis, shift in zip(rotated, self.translation))
        return _geographic(GRS80, (x, y, z))

    def _to_d48(self, longitude: Any, latitude: Any) -> Pair:
        point = _geocentric(GRS80, longitude, latitude)
        x, y, z = ((axis - shift) / self._scale for axis, shift in zip(point, self.translation))
        rx, ry, rz = self._angles
        return _geographic(BESSEL, _rotate((x, y, z), -rx, -ry, -rz))


def countrywide() -> Helmert:
    """Return EPSG:8689, which is QGIS's default."""
    title = translatable("Helmert transformation EPSG:8689")
    return Helmert(title, (476.08, 125.947, 417.81), (-4.610862, -2.388137, 11.942335), 9.896638)


def _rotate(point: _Vector, rx: float, ry: float, rz: float) -> _Vector:
    x, y, z = point
    return x + rz * y - ry * z, y - rz * x + rx * z, z + ry * x - rx * y


def _geocentric(ellipsoid: Ellipsoid, longitude: Any, latitude: Any) -> _Vector:
    """Return X, Y and Z of a point on the ellipsoid, given in degrees."""
    lam, phi = longitude * RADIAN, latitude * RADIAN
    radius = ellipsoid.prime_vertical_radius(phi)
    ring = radius * np.cos(phi)
    return ring * np.cos(lam), ring * np.sin(lam), radius * (1 - ellipsoid.e2) * np.sin(phi)


def _geographic(ellipsoid: Ellipsoid, point: _Vector) -> Pair:
    """Return longitude and latitude by Bowring's formula: exact to nanometres at these heights."""
    x, y, z = point
    a, b, ring = ellipsoid.a, ellipsoid.b, np.hypot(x, y)
    norm = np.hypot(z * a, ring * b)
    sine, cosine = z * a / norm, ring * b / norm
    phi = np.arctan2(
        z + ellipsoid.second_e2 * b * sine * sine * sine,
        ring - ellipsoid.e2 * a * cosine * cosine * cosine,
    )
    return np.degrees(np.arctan2(y, x)), np.degrees(phi)
