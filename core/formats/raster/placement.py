"""Where a raster's pixels lie, and the new georeference that fits them best without resampling."""

from __future__ import annotations

import math
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Pair
from ...crs.declared import DeclaredCrs
from ...errors import CoordinateError
from ...reporting.messages import tr
from ...systems import System
from ...transformer import Transformer

# In radians. A datum turns less than this; another projection turns more, and that shows.
_SLIGHT_TURN = 5e-4
# Samples of a raster, as shares of its width and height.
_CORNERS_AND_CENTRE = np.array([[0, 1, 0, 1, 0.5], [0, 0, 1, 1, 0.5]])
_LATTICE = np.reshape(np.meshgrid(np.linspace(0, 1, 65), np.linspace(0, 1, 65)), (2, -1))


class FitKind(Enum):
    """How freely a new georeference may move the pixels."""

    SQUARE = auto()  # north up, with one scale
    NORTH_UP = auto()  # with a scale for each axis
    AFFINE = auto()  # with a turn and a shear as well

    @property
    def unturned(self) -> FitKind:
        """The freest kind within this one that keeps north up."""
        return FitKind.NORTH_UP if self == FitKind.AFFINE else self


class RasterHeader(NamedTuple):
    """What a raster's own file says of it, without its sidecars."""

    width: int
    height: int
    is_terrain: bool = False
    transform: tuple[float, ...] | None = None
    declared_crs: DeclaredCrs = DeclaredCrs()
    freest_fit: FitKind = FitKind.AFFINE


class Placement(NamedTuple):
    """A raster's size in pixels, and its geotransform in GDAL's order."""

    width: int
    height: int
    transform: tuple[float, ...]

    @property
    def rotated(self) -> bool:
        """Whether the rows or columns are turned against the axes."""
        _, _, xy, _, yx, _ = self.transform
        return bool(xy or yx)

    @property
    def pixel(self) -> tuple[float, float]:
        """A pixel's width and height, in the CRS's units."""
        _, xx, xy, _, yx, yy = self.transform
        return math.hypot(xx, yx), math.hypot(xy, yy)

    def at(self, column: Floats, row: Floats) -> Pair:
        """The coordinates at these columns and rows, counted from the first pixel's corner."""
        x0, xx, xy, y0, yx, yy = self.transform
        return x0 + xx * column + xy * row, y0 + yx * column + yy * row

    def pixel_at(self, x: Floats, y: Floats) -> Pair:
        """The columns and rows at these coordinates."""
        x0, xx, xy, y0, yx, yy = self.transform
        dx, dy, area = x - x0, y - y0, xx * yy - xy * yx
        return (dx * yy - dy * xy) / area, (dy * xx - dx * yx) / area

    def at_shares(self, shares: Floats = _LATTICE) -> Pair:
        """The coordinates at shares of the width and height; by default 65 × 65, edges included."""
        return self.at(shares[0] * self.width, shares[1] * self.height)

    @property
    def centre(self) -> Pair:
        """The centre's coordinates, as arrays of one element."""
        return self.at_shares(_CORNERS_AND_CENTRE[:, -1:])

    def unit_metres(self, system: System) -> tuple[float, float]:
        """How many metres a unit of `system` spans at the centre, eastwards and northwards."""
        _, (north,) = self.centre
        return metres_per_unit(system, float(north))

    def pixel_metres(self, system: System) -> tuple[float, float]:
        """The width and height in metres of a pixel at the centre."""
        (across, down), (x, y) = self.pixel, self.unit_metres(system)
        return across * x, down * y

    def pixels_from(self, transform: tuple[float, ...]) -> float:
        """How many pixels away another geotransform puts the raster, at most."""
        gaps = np.subtract(self._replace(transform=transform).at_shares(), self.at_shares())
        return float(np.abs(gaps).max()) / min(self.pixel)

    def checked(self) -> Placement:
        """This placement, or an error if it has no area or its numbers are absurd."""
        _, xx, xy, _, yx, yy = self.transform
        is_finite = all(abs(value) < 1e12 for value in self.transform)
        if not (is_finite and self.width and self.height and abs(xx * yy - xy * yx) > 1e-30):
            raise CoordinateError(
                tr("The raster's georeference gives its pixels no size. Georeference it again.")
            )
        return self


class Fit(NamedTuple):
    """A new georeference, and its largest residual in metres and in pixels."""

    placement: Placement
    metres: float = 0.0
    pixels: float = 0.0

    @property
    def holds(self) -> bool:
        """Whether no pixel is off by more than half a pixel."""
        return self.pixels <= 0.5

    @property
    def sentence(self) -> str:
        """The residual in words."""
        return tr(
            "The largest residual is {metres} m, or {pixels} pixels.",
            metres=f"{self.metres:.3f}",
            pixels=f"{self.pixels:.2f}",
        )


def not_placed() -> CoordinateError:
    """The error for a raster without a georeference."""
    return CoordinateError(
        tr("The raster has no georeference, or only control points. Georeference it first.")
    )


def fit(old: Placement, transformer: Transformer, kind: FitKind) -> Fit:
    """Fit a new georeference by least squares.

    An affine one is fitted over the lattice, and the others at the corners and the centre.
    """
    if transformer.source == transformer.target:
        return Fit(old)
    shares = _LATTICE if kind == FitKind.AFFINE else _CORNERS_AND_CENTRE
    column, row = shares[0] * old.width, shares[1] * old.height
    moved = np.array(transformer.transform(*old.at(column, row)))
    # The samples are symmetric, so each slope can be found by itself.
    pixels = np.array([column - old.width / 2, row - old.height / 2])
    middle, squares = moved.mean(axis=1), (pixels**2).sum(axis=1)
    slopes = (moved - middle[:, None]) @ pixels.T / squares
    if kind != FitKind.AFFINE:
        sides = slopes.diagonal()
        side = np.average(np.abs(sides), weights=squares)
        slopes = np.diag(np.copysign(side, sides) if kind == FitKind.SQUARE else sides)
    x0, y0 = (middle - slopes @ (old.width / 2, old.height / 2)).tolist()
    new = old._replace(transform=(x0, *slopes[0].tolist(), y0, *slopes[1].tolist()))

    # Measure over the lattice, since between five points the triangles may bend further.
    off_east, off_north = np.subtract(new.at_shares(), transformer.transform(*old.at_shares()))
    across, down = new.unit_metres(transformer.target)
    metres = float(np.hypot(off_east * across, off_north * down).max())
    side = min(new.pixel_metres(transformer.target))
    return Fit(new, metres, metres / side if side else math.inf)


def plainest_fit(old: Placement, transformer: Transformer, freest: FitKind) -> Fit:
    """A north-up fit if that holds half a pixel, else a slightly turned one.

    `freest` is the freest kind of fit that the format can store.
    """
    if old.rotated:
        return fit(old, transformer, freest)
    plain = fit(old, transformer, freest.unturned)
    if plain.holds or freest != FitKind.AFFINE:
        return plain
    turned = fit(old, transformer, FitKind.AFFINE)
    _, xx, _, _, yx, _ = turned.placement.transform
    return turned if abs(yx) < _SLIGHT_TURN * abs(xx) else plain


def target_grid(old: Placement, transformer: Transformer, square: bool) -> Placement:
    """A north-up grid that holds the whole raster at its own pixel size."""
    source, target = transformer.source, transformer.target
    east, north = transformer.transform(*old.at_shares())
    size = list(old.pixel)
    if source.geographic != target.geographic:
        after = metres_per_unit(target, float(north.mean()))
        size = [side / unit for side, unit in zip(old.pixel_metres(source), after)]
    if square or (source.geographic and not target.geographic):
        size = [min(size)] * 2
    # Whole pixels around the raster's middle, so that a mere shift keeps every pixel.
    width, height = (
        max(math.ceil(np.ptp(values) / side - 0.5), 1) for values, side in zip((east, north), size)
    )
    left = float(east.min() + east.max() - width * size[0]) / 2
    top = float(north.min() + north.max() + height * size[1]) / 2
    return Placement(width, height, (left, size[0], 0.0, top, 0.0, -size[1]))


def metres_per_unit(system: System, north: float) -> tuple[float, float]:
    """How many metres a unit of `system` spans at this latitude, eastwards and northwards."""
    if not system.geographic:
        return 1.0, 1.0
    phi, ellipsoid = math.radians(north), system.ellipsoid
    parallel = ellipsoid.prime_vertical_radius(phi) * math.cos(phi)
    return math.radians(parallel), math.radians(ellipsoid.meridian_radius(phi))
