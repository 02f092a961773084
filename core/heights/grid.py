"""The lattice that both height models share, where on it they hold, and bilinear interpolation."""

from __future__ import annotations

import hashlib
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Flags, Floats, Ints
from ..errors import ModelError
from ..reporting.messages import tr
from .systems import MODELS

# Nodes, not pixels, in D96 degrees; the north row comes first.
WEST, EAST, SOUTH, NORTH = 13.0, 17.0, 45.0, 47.0
COLUMNS, ROWS = 321, 241
PER_LONGITUDE, PER_LATITUDE = 80, 120
UNITS = 10_000  # to the metre: GURS publishes to 0.1 mm
_SLACK = 1e-7  # of a cell, 0.1 mm: a point on the edge is inside

# A freehand sketch of Slovenia with its sea, clockwise from the north-west. It is no border.
# fmt: off
_SKETCH = (
    (13.71, 46.52), (13.95, 46.51), (14.17, 46.44), (14.43, 46.44), (14.59, 46.43),
    (14.78, 46.51), (14.87, 46.61), (15.03, 46.65), (15.50, 46.66), (15.65, 46.71),
    (15.98, 46.71), (15.99, 46.83), (16.11, 46.87), (16.34, 46.86), (16.34, 46.76),
    (16.42, 46.66), (16.60, 46.47), (16.37, 46.52), (16.27, 46.48), (16.30, 46.38),
    (16.09, 46.37), (16.02, 46.30), (15.79, 46.21), (15.63, 46.17), (15.72, 46.05),
    (15.70, 45.84), (15.46, 45.80), (15.32, 45.74), (15.39, 45.64), (15.32, 45.57),
    (15.38, 45.48), (15.17, 45.42), (14.99, 45.49), (14.81, 45.46), (14.69, 45.53),
    (14.58, 45.62), (14.49, 45.54), (14.32, 45.47), (14.03, 45.48), (13.89, 45.43),
    (13.60, 45.46), (13.39, 45.56), (13.63, 45.63), (13.72, 45.59), (13.85, 45.58),
    (13.91, 45.63), (13.79, 45.74), (13.58, 45.81), (13.61, 45.96), (13.47, 46.00),
    (13.62, 46.17), (13.41, 46.21), (13.38, 46.30), (13.44, 46.36), (13.58, 46.44),
    (13.69, 46.45),
)
# fmt: on
_MARGIN = 3  # cells of about 0.95 km: more than the sketch strays inwards


class HeightGrid:
    """A height model's grid of 241 × 321 `values` in metres. Their range tells its `model`."""

    def __init__(self, values: ArrayLike) -> None:
        metres = np.asarray(values, dtype=np.float64)
        if metres.shape != (ROWS, COLUMNS):
            raise wrong_lattice()
        if not np.isfinite(metres).all():
            raise ModelError(tr("Some of its nodes have no value."))
        fitting = [m for m in MODELS if m.limits[0] <= metres.min() <= metres.max() <= m.limits[1]]
        if not fitting:
            raise ModelError(
                tr(
                    "Its values, from {low} to {high} m, fit neither height model.",
                    low=f"{metres.min():.6g}",
                    high=f"{metres.max():.6g}",
                )
            )
        self.model = fitting[0]
        self.units = np.rint(metres * UNITS).astype("<i4")

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of the values in 0.1 mm, as little-endian 32-bit integers."""
        return hashlib.sha256(self.units.tobytes()).hexdigest()

    @property
    def official(self) -> bool:
        """Whether the values are exactly as GURS published them."""
        return self.checksum == self.model.checksum

    @property
    def name(self) -> str:
        """The model's name, or words that say that this grid is not GURS's."""
        if self.official:
            return self.model.name
        return tr("a custom grid in place of {name}", name=self.model.name)


class Surface:
    """Values at the nodes, with each cell's bilinear coefficients worked out once."""

    def __init__(self, nodes: Floats) -> None:
        base, right, below = nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, :-1]
        terms = (base, right - base, below - base, nodes[1:, 1:] - right - below + base)
        self._terms = np.stack(terms, axis=-1).reshape(-1, 4)

    def at(self, cell: Ints, u: Floats, v: Floats) -> Floats:
        """The values at the places that `locate` gave; NaN outside the lattice."""
        base, along_u, along_v, twist = self._terms.take(cell, axis=0).T
        # Working in place, here and in `locate`, saves an eighth of a height step's time.
        total = twist * u
        total += along_v
        total *= v
        total += base
        total += along_u * u
        return total

    def at_point(self, cell: int, u: float, v: float) -> float:
        """`at` for one point, to the same bits."""
        base, along_u, along_v, twist = self._terms[cell].tolist()
        return (twist * u + along_v) * v + base + along_u * u


def locate_point(longitude: float, latitude: float) -> tuple[int, float, float] | None:
    """`locate` for one point; None outside, and on the last row and column."""
    u, v = (longitude - WEST) * PER_LONGITUDE, (NORTH - latitude) * PER_LATITUDE
    if not (0 <= u < COLUMNS - 1 and 0 <= v < ROWS - 1):
        return None
    column, row = int(u), int(v)
    return row * (COLUMNS - 1) + column, u - column, v - row


def locate(longitude: Floats, latitude: Floats) -> tuple[Ints, Floats, Floats]:
    """Each point's cell, and its place in it from 0 to 1, east and south; NaN outside."""
    u, v = longitude - WEST, NORTH - latitude
    u *= PER_LONGITUDE
    v *= PER_LATITUDE
    if u.size and 0 <= u.min() <= u.max() < COLUMNS - 1 and 0 <= v.min() <= v.max() < ROWS - 1:
        column, row = np.floor(u), np.floor(v)  # this shortcut saves a quarter of the time
    else:
        inside = _between(u, COLUMNS - 1) & _between(v, ROWS - 1)
        column = np.where(inside, np.clip(np.floor(u), 0, COLUMNS - 2), 0)
        row = np.where(inside, np.clip(np.floor(v), 0, ROWS - 2), 0)
        u[~inside] = np.nan
    u -= column
    v -= row
    row *= COLUMNS - 1
    row += column
    return row.astype(np.intp), u, v


@cache
def cells_abroad() -> Flags:
    """For each cell of the lattice, whether it is clearly outside Slovenia.

    Neither grid marks the area where it holds, and abroad both hold filler.
    """
    longitude = WEST + (np.arange(COLUMNS - 1) + 0.5) / PER_LONGITUDE
    latitude = NORTH - (np.arange(ROWS - 1)[:, None] + 0.5) / PER_LATITUDE
    inside = np.zeros((ROWS - 1, COLUMNS - 1), dtype=bool)
    for (x1, y1), (x2, y2) in zip(_SKETCH, (*_SKETCH[1:], _SKETCH[0])):
        if y1 != y2:
            crossing = x1 + (latitude - y1) * (x2 - x1) / (y2 - y1)
            inside ^= ((y1 > latitude) != (y2 > latitude)) & (longitude < crossing)
    near = np.zeros_like(inside)
    for down in range(-_MARGIN, _MARGIN + 1):
        for right in range(-_MARGIN, _MARGIN + 1):
            if down * down + right * right <= _MARGIN * _MARGIN + 1:
                near |= np.roll(inside, (down, right), axis=(0, 1))
    return ~near.ravel()


def wrong_lattice() -> ModelError:
    """The error for a grid of another size or place."""
    return ModelError(
        tr("It does not have 321 × 241 nodes over 13° to 17° east and 45° to 47° north.")
    )


def damaged() -> ModelError:
    """The error for a grid's file that cannot be read."""
    return ModelError(tr("It is cut short or damaged."))


def _between(values: Floats, last: int) -> Flags:
    return (values >= -_SLACK) & (values <= last + _SLACK)
