"""The forward and inverse series of Berk (2008), arranged for speed.

The paper prints Taylor series in the distance from the central meridian, cut
at the eighth power and without the smaller η terms. Cut there, they are 0.6 µm
out at the zone's edge and a millimetre out at 6°. Here the same coefficients
come from the recurrence that defines them, as polynomials in s = sin φ, and are
cut where the next term is below TOLERANCE.

With q the isometric latitude and r = N·cos φ:
    ds/dq = (1 - s²)(1 + η²),   dr/dq = -r·s,   d(meridian arc)/dq = r.
"""

from __future__ import annotations

from math import comb, factorial

import numpy as np

from .arrays import Floats, horner
from .ellipsoid import Ellipsoid

ORDER = 14
TOLERANCE = 2e-8  # metres, for each power of the offset
_LENGTH = 4 * ORDER + 4
_S = np.array([0.0, 1.0])


class Series:
    """The sum Σ rows[k](v)·z^k, where v = sin² φ and z is the squared offset in radians."""

    def __init__(self, rows: list[Floats], reach: float, metres: float) -> None:
        """Keep what matters up to offset `reach`, where the sum is scaled by `metres`."""
        self.rows: list[list[float]] = []
        for k, row in enumerate(rows):
            allowed = TOLERANCE / (metres * reach ** (2 * k))
            (kept,) = np.nonzero(np.abs(row) >= allowed / 100)
            if np.abs(row).max() < allowed:
                break
            self.rows.append(_economise(row[: max(kept[-1] + 1, 2)].tolist(), allowed))

    def __call__(self, v: Floats, z: Floats) -> Floats:
        total = horner(self.rows[-1], v)
        for row in self.rows[-2::-1]:
            total *= z
            total += horner(row, v)
        return total


class Expansion:
    """All series of one ellipsoid, valid up to `reach` radians from the meridian.

    With l the longitude offset, w = east / r and z the square of l or w:
        east  = r·l·(1 + z·east)         north = arc + r·s·z·north
        l     = w·(1 + z·longitude)      φ     = φ₁ + s·cos φ₁·z·latitude
        d(north + i·east)/d(q + i·l) = r·(along - i·s·l·across)
    """

    def __init__(self, ellipsoid: Ellipsoid, reach: float) -> None:
        stretch = np.array([1 + ellipsoid.second_e2, 0, -ellipsoid.second_e2])  # 1 + η²
        ds_dq = _times(np.array([1.0, 0, -1]), stretch)

        def derive(p: Floats, factor: Floats) -> Floats:
            """Return dp/dq + factor·p."""
            return _times(ds_dq, p[1:] * np.arange(1, p.size)) + _times(factor, p)

        # n-th derivatives: of the arc by q (÷ r), of q by the arc (× rⁿ), of φ by q (÷ cos φ).
        one = _times(np.ones(1), np.ones(1))
        arc, iso, lat = {1: one}, {1: one}, {1: _times(stretch, one)}
        for n in range(1, ORDER):
            arc[n + 1] = derive(arc[n], -_S)
            iso[n + 1] = derive(iso[n], n * _S)
            lat[n + 1] = derive(lat[n], -_times(_S, stretch))

        def taylor(derivatives: dict[int, Floats], first: int, lag: int = 0) -> list[Floats]:
            return [
                (-1) ** ((n - lag) // 2) * derivatives[n] / factorial(n - lag)
                for n in range(first, ORDER + 1, 2)
            ]

        # The inverse gives Δq; the latitude is φ's own series in Δq.
        delta_q = taylor(iso, 2)
        delta_phi = [0 * one for _ in delta_q]
        power = delta_q
        for m in range(1, len(delta_q) + 1):
            for k, coefficient in enumerate(power):
                delta_phi[k] += _times(lat[m], coefficient) / factorial(m)
            power = [
                sum((_times(power[j], delta_q[k - 1 - j]) for j in range(k)), 0 * one)
                for k in range(len(delta_q))
            ]

        a = ellipsoid.a
        self.east = Series([p[::2] for p in taylor(arc, 3)], reach, a * reach**3)
        self.north = Series([p[1::2] for p in taylor(arc, 2)], reach, a * reach**2)
        self.longitude = Series([p[::2] for p in taylor(iso, 3)], reach, a * reach**3)
        self.latitude = Series([p[1::2] for p in delta_phi], reach, a * reach**2)
        self.along = Series([p[::2] for p in taylor(arc, 1, lag=1)], reach, a)
        self.across = Series([-p[1::2] for p in taylor(arc, 2, lag=1)], reach, a)


def _economise(row: list[float], allowed: float) -> list[float]:
    """Lower the degree by subtracting Chebyshev polynomials that stay small for v in 0 to 1."""
    while (n := len(row) - 1) > 1 and abs(amplitude := row[n] / 2 ** (2 * n - 1)) <= allowed:
        allowed -= abs(amplitude)
        row = [
            row[k] - amplitude * (-1) ** (n - k) * 4**k * comb(n + k, 2 * k) * n / (n + k)
            for k in range(n)
        ]
    return row


def _times(p: Floats, q: Floats) -> Floats:
    """Return the product of two polynomials in s, padded to a common length."""
    result = np.zeros(_LENGTH)
    product = np.convolve(p, q)[:_LENGTH]
    result[: product.size] = product
    return result
