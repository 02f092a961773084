"""The lattice that both height models share, and bilinear interpolation on it."""

from __future__ import annotations

import hashlib
from functools import cached_property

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
