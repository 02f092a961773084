"""The national transverse Mercator (Gauss-Krüger) projection, after Berk (2008)."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Pair, Values, blockwise, horner
from .ellipsoid import Ellipsoid
from .series import Expansion

MAX_OFFSET = 6.0  # degrees from the central meridian
MAX_LATITUDE = 84.0

RADIAN = math.pi / 180
_SLACK = 1e-10  # degrees: a point on the domain's edge survives rounding
# The reach of the two series. Points in the zone take the short one, which saves a fifth.
NEAR = 1.75 * RADIAN
FAR = 6.1 * RADIAN

expansion = cache(Expansion)


def in_domain(offset: Floats, latitude: Floats) -> Values:
    """Return whether there is a result `offset` degrees from the meridian. False for NaN."""
    return (np.abs(offset) <= MAX_OFFSET + _SLACK) & (np.abs(latitude) <= MAX_LATITUDE + _SLACK)


class TransverseMercator:
    """The projection of one grid. Angles are degrees, lengths metres, and east comes first.

    Methods take scalars or arrays. They are within 0.1 µm of the exact projection
    up to 6° from the meridian and 84° of latitude. Beyond that, and for a
    non-finite number, the result is NaN.
    """

    def __init__(
        self,
        ellipsoid: Ellipsoid,
        meridian: float = 15.0,
        scale: float = 0.9999,
        false_easting: float = 500_000.0,
        false_northing: float = -5_000_000.0,
    ) -> None:
        self.ellipsoid, self.meridian, self.scale = ellipsoid, meridian, scale
        self.false_easting, self.false_northing = false_easting, false_northing
        self._near = expansion(ellipsoid, NEAR)
        # r = N·cos φ = cos φ / sqrt(this polynomial of sin² φ)
        self.curvature = [1 / ellipsoid.a**2, -ellipsoid.e2 / ellipsoid.a**2]

    def forward(self, longitude: ArrayLike, latitude: ArrayLike) -> tuple[Values, ...]:
        """Return (east, north) on the grid."""
        return blockwise(self.forward_block, longitude, latitude)

    def inverse(self, east: ArrayLike, north: ArrayLike) -> tuple[Values, ...]:
        """Return (longitude, latitude) on the grid's ellipsoid."""
        return blockwise(self.inverse_block, east, north)

    def forward_unmodulated(self, longitude: ArrayLike, latitude: ArrayLike) -> tuple[Values, ...]:
        """Return (east, north) from the meridian and the equator, at scale 1."""
        return blockwise(self._project, longitude, latitude)

    def inverse_unmodulated(self, east: ArrayLike, north: ArrayLike) -> tuple[Values, ...]:
        """Return (longitude, latitude) of unmodulated coordinates."""
        return blockwise(self._unproject, east, north)

    def modulate(self, east: ArrayLike, north: ArrayLike) -> tuple[Values, ...]:
        """Apply the grid's scale and false origin to unmodulated coordinates."""
        return blockwise(self._modulate, east, north)

    def demodulate(self, east: ArrayLike, north: ArrayLike) -> tuple[Values, ...]:
        """Take the grid's scale and false origin out of grid coordinates."""
        return blockwise(self._demodulate, east, north)

    def scale_factor(self, longitude: ArrayLike, latitude: ArrayLike) -> Values:
        """Return the ratio of a length on the grid to that on the ellipsoid, at a point."""
        return blockwise(self._factors, longitude, latitude)[0]

    def convergence(self, longitude: ArrayLike, latitude: ArrayLike) -> Values:
        """Return degrees clockwise from true north to grid north; negative west of the meridian."""
        return blockwise(self._factors, longitude, latitude)[1]

    def forward_block(self, longitude: Floats, latitude: Floats) -> Pair:
        """Do as `forward`, as a kernel for `blockwise`."""
        return self._modulate(*self._project(longitude, latitude))

    def inverse_block(self, east: Floats, north: Floats) -> Pair:
        """Do as `inverse`, as a kernel for `blockwise`."""
        return self._unproject(*self._demodulate(east, north))

    def _modulate(self, east: Floats, north: Floats) -> Pair:
        east, north = east * self.scale, north * self.scale
        east += self.false_easting
        north += self.false_northing
        return east, north

    def _demodulate(self, east: Floats, north: Floats) -> Pair:
        # The paper adds the false northing here, a misprint: this undoes its modulation.
        east, north = east - self.false_easting, north - self.false_northing
        east *= 1 / self.scale
        north *= 1 / self.scale
        return east, north

    def _project(self, longitude: Floats, latitude: Floats) -> Pair:
        offset = longitude - self.meridian
        ell, phi = offset * RADIAN, latitude * RADIAN
        sine = np.sin(phi)
        v, cosine, r = self._parallel(sine)
        east, north = self._sum(_forward_terms, ell, v)
        east *= r
        north *= r
        cosine *= horner(self.ellipsoid.arc_polynomial, v)
        north += cosine
        north *= sine
        phi *= self.ellipsoid.rectifying_radius
        north += phi
        _blank_beyond_domain(offset, latitude, east, north)
        return east, north

    def _unproject(self, east: Floats, north: Floats) -> Pair:
        # Past the pole the footpoint would fold back into the domain.
        pole = self.ellipsoid.rectifying_radius * math.pi / 2
        arc = north if _within(north, pole) else np.clip(north, -pole, pole)
        footpoint, sine = self.ellipsoid.footpoint(arc)
        v, cosine, r = self._parallel(sine)
        offset, latitude = self._sum(_inverse_terms, east / r, v)
        latitude *= sine
        latitude *= cosine
        latitude += footpoint
        latitude *= 1 / RADIAN
        offset *= 1 / RADIAN
        _blank_beyond_domain(offset, latitude, offset, latitude)
        offset += self.meridian
        return offset, latitude

    def _factors(self, longitude: Floats, latitude: Floats) -> Pair:
        """Return the scale factor and the convergence."""
        offset = longitude - self.meridian
        ell, sine = offset * RADIAN, np.sin(latitude * RADIAN)
        series = expansion(self.ellipsoid, FAR)
        along = series.along(sine * sine, ell * ell)
        across = series.across(sine * sine, ell * ell) * sine * ell
        scale, gamma = self.scale * np.hypot(along, across), np.arctan2(across, along) / RADIAN
        _blank_beyond_domain(offset, latitude, scale, gamma)
        return scale, gamma

    def _parallel(self, sine: Floats) -> tuple[Floats, Floats, Floats]:
        """Return sin² φ, cos φ and the parallel's radius N·cos φ."""
        v = sine * sine
        cosine = np.sqrt(1 - v)
        return v, cosine, cosine / np.sqrt(horner(self.curvature, v))

    def _sum(
        self, terms: Callable[[Expansion, Floats, Floats], Pair], offset: Floats, v: Floats
    ) -> Pair:
        """Evaluate `terms` by the short series, and by the long one for points beyond its reach."""
        odd, even = terms(self._near, offset, v)
        if not _within(offset, NEAR):
            (far,) = np.nonzero(np.abs(offset) > NEAR)
            reached = np.where(np.abs(offset[far]) <= FAR, offset[far], np.nan)
            odd[far], even[far] = terms(expansion(self.ellipsoid, FAR), reached, v[far])
        return odd, even


def _forward_terms(series: Expansion, ell: Floats, v: Floats) -> Pair:
    z = ell * ell
    return _complete(series.east(v, z), series.north(v, z), ell, z)


def _inverse_terms(series: Expansion, w: Floats, v: Floats) -> Pair:
    z = w * w
    return _complete(series.longitude(v, z), series.latitude(v, z), w, z)


def _complete(odd: Floats, even: Floats, offset: Floats, z: Floats) -> Pair:
    """Return offset·(1 + z·odd) and z·even, computed in place."""
    odd *= z
    odd += 1
    odd *= offset
    even *= z
    return odd, even


def _blank_beyond_domain(offset: Floats, latitude: Floats, *results: Floats) -> None:
    """Write NaN into `results` wherever the point is beyond the domain."""
    if not (_within(offset, MAX_OFFSET) and _within(latitude, MAX_LATITUDE)):
        outside = ~in_domain(offset, latitude)
        for result in results:
            result[outside] = np.nan


def _within(values: Floats, limit: float) -> bool:
    """Return whether all `values` are between ±`limit`, and none is NaN."""
    return bool((np.abs(values) <= limit).all())
