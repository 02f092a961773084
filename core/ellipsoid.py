"""The two reference ellipsoids, with the figures of Berk (2008)."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Values, horner


class Ellipsoid:
    """An ellipsoid of revolution with semi-axes `a` and `b` in metres.

    Latitudes are in radians throughout. `gm` (m³/s²), `j2` and `omega` (rad/s)
    are the physical constants, where the reference system defines them.
    """

    def __init__(
        self,
        name: str,
        a: float,
        b: float,
        *,
        gm: float | None = None,
        j2: float | None = None,
        omega: float | None = None,
    ) -> None:
        self.name, self.a, self.b = name, a, b
        self.gm, self.j2, self.omega = gm, j2, omega
        self.flattening = (a - b) / a
        self.e2 = (a - b) * (a + b) / a**2
        self.second_e2 = (a - b) * (a + b) / b**2
        self.eccentricity = math.sqrt(self.e2)
        self.second_eccentricity = math.sqrt(self.second_e2)
        self.arc_constants = _arc_constants(self.e2)

        radius = a * (1 - self.e2)
        self.rectifying_radius = radius * self.arc_constants[0]
        # Meridian arc = rectifying_radius·φ + sin φ·cos φ·arc_polynomial(sin² φ).
        self.arc_polynomial = _in_sine_squared(
            [radius * (-1) ** k * c / (2 * k) for k, c in enumerate(self.arc_constants) if k]
        )
        n = (a - b) / (a + b)
        self.footpoint_polynomial = _in_sine_squared(
            [
                3 / 2 * n - 27 / 32 * n**3 + 269 / 512 * n**5,
                21 / 16 * n**2 - 55 / 32 * n**4,
                151 / 96 * n**3 - 417 / 128 * n**5,
                1097 / 512 * n**4,
                8011 / 2560 * n**5,
            ]
        )

    def __repr__(self) -> str:
        return f"Ellipsoid({self.name!r}, {self.a!r}, {self.b!r})"

    def eta(self, latitude: ArrayLike) -> Values:
        """Return the paper's η: the second eccentricity times the cosine of `latitude`."""
        return self.second_eccentricity * np.cos(latitude)

    def prime_vertical_radius(self, latitude: ArrayLike) -> Values:
        """Return N, the radius of curvature across the meridian, in metres."""
        return self.a / np.sqrt(1 - self.e2 * np.sin(latitude) ** 2)

    def meridian_radius(self, latitude: ArrayLike) -> Values:
        """Return M, the radius of curvature along the meridian, in metres."""
        return self.prime_vertical_radius(latitude) / (1 + self.eta(latitude) ** 2)

    def meridian_arc(self, latitude: ArrayLike) -> Values:
        """Return the metres along the meridian from the equator to `latitude`, to 10 nm."""
        phi = np.asarray(latitude, dtype=np.float64)
        sine = np.sin(phi)
        periodic = sine * np.cos(phi) * horner(self.arc_polynomial, sine * sine)
        return self.rectifying_radius * phi + periodic

    def footpoint_latitude(self, arc: ArrayLike) -> Values:
        """Return the latitude whose meridian arc is `arc` metres, pole to pole, to 10 nm.

        The paper iterates; this is the limit of that iteration, as Helmert's
        series in the third flattening.
        """
        return self.footpoint(np.asarray(arc, dtype=np.float64))[0]

    def footpoint(self, arc: Floats) -> tuple[Floats, Floats]:
        """Return the footpoint latitude and its sine."""
        mu = arc * (1 / self.rectifying_radius)
        sine = np.sin(mu)
        square = sine * sine
        cosine = np.sqrt(1 - square)
        delta = horner(self.footpoint_polynomial, square)
        delta *= sine
        delta *= cosine
        mu += delta
        # sin(μ + δ) by the addition theorem, as δ is under 0.003. Not calling `sin` again saves
        # about a tenth of an inverse projection.
        square = delta * delta
        sine *= horner((1, -1 / 2, 1 / 24), square)
        cosine *= delta
        cosine *= horner((1, -1 / 6, 1 / 120), square)
        sine += cosine
        return mu, sine


def _arc_constants(e2: float) -> tuple[float, ...]:
    """Return the paper's A to F. The paper stops at e¹⁰, which costs 0.5 µm; these go to e¹⁴."""

    def term(k: int, j: int) -> float:
        return (2 * j + 1) * math.comb(2 * j, j) * math.comb(2 * j, j - k) * (e2 / 16) ** j

    return tuple((2 if k else 1) * sum(term(k, j) for j in range(k, 8)) for k in range(6))


def _in_sine_squared(amplitudes: Sequence[float]) -> list[float]:
    """Return p such that Σ amplitudes[k-1]·sin 2kφ = sin φ·cos φ·p(sin² φ), to need one sine."""
    result = [0.0] * len(amplitudes)
    for k, amplitude in enumerate(amplitudes, 1):
        for j in range(k):
            result[j] += amplitude * 2 * (-4) ** j * math.comb(k + j, 2 * j + 1)
    return result


BESSEL = Ellipsoid("Bessel 1841", 6_377_397.155, 6_356_078.96325)
GRS80 = Ellipsoid(
    "GRS80", 6_378_137.0, 6_356_752.31414, gm=3_986_005e8, j2=108_263e-8, omega=7_292_115e-11
)
