"""Where a raster's pixels lie, and the new georeference that moves them best as they are."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Pair
from ...conversion.converter import Converter
from ...conversion.flagging import find
from ...conversion.route import Route
from ...crs import notation
from ...crs.declared import DeclaredCrs
from ...errors import CoordinateError
from ...heights.systems import SVS2010
from ...reporting.findings import Tally
from ...reporting.messages import tr
from ...reporting.reporter import Reporter
from ...systems import System
from ...transformer import Transformer
from ...zone import Status

# Kinds of fit: north up with one scale or with two, or with a turn and shear as well.
SQUARE, NORTH_UP, AFFINE = "square", "north up", "affine"
HALF_PIXEL = 0.5
# In radians. A datum turns less than this; another projection turns more, and that shows.
_SLIGHT_TURN = 5e-4
_FIVE = np.array([[0, 1, 0, 1, 0.5], [0, 0, 1, 1, 0.5]])
_LATTICE = np.reshape(np.meshgrid(np.linspace(0, 1, 65), np.linspace(0, 1, 65)), (2, -1))


class Placement(NamedTuple):
    """A raster's size in pixels, and its geotransform in GDAL's order."""

    width: int
    height: int
    transform: tuple[float, ...]

    @property
    def rotated(self) -> bool:
        return bool(self.transform[2] or self.transform[4])

    @property
    def pixel(self) -> tuple[float, float]:
        """A pixel's width and height."""
        _, xx, xy, _, yx, yy = self.transform
        return math.hypot(xx, yx), math.hypot(xy, yy)

    def at(self, column: Floats, row: Floats) -> Pair:
        x0, xx, xy, y0, yx, yy = self.transform
        return x0 + xx * column + xy * row, y0 + yx * column + yy * row

    def pixel_at(self, x: Floats, y: Floats) -> Pair:
        """The inverse of `at`."""
        x0, xx, xy, y0, yx, yy = self.transform
        dx, dy, area = x - x0, y - y0, xx * yy - xy * yx
        return (dx * yy - dy * xy) / area, (dy * xx - dx * yx) / area

    def at_shares(self, shares: Floats = _LATTICE) -> Pair:
        """At shares of the width and height; by default 65 × 65 of them, edges included."""
        return self.at(shares[0] * self.width, shares[1] * self.height)

    @property
    def centre(self) -> Pair:
        return self.at_shares(_FIVE[:, -1:])

    def pixel_metres(self, system: System) -> tuple[float, float]:
        (across, down), (x, y) = self.pixel, metres_per_unit(system, float(self.centre[1][0]))
        return across * x, down * y

    def checked(self) -> Placement:
        _, xx, xy, _, yx, yy = self.transform
        if not (max(map(abs, self.transform)) < 1e12 and abs(xx * yy - xy * yx) > 1e-30) or not (
            self.width and self.height and all(map(math.isfinite, self.transform))
        ):
            raise CoordinateError(
                tr("The raster's georeference gives its pixels no size. Georeference it again.")
            )
        return self


class Fit(NamedTuple):
    """A new georeference, and its largest error over the lattice."""

    placement: Placement
    metres: float
    pixels: float

    @property
    def holds(self) -> bool:
        return self.pixels <= HALF_PIXEL

    @property
    def sentence(self) -> str:
        return tr(
            "The largest residual is {metres} m, or {pixels} pixels.",
            metres=f"{self.metres:.3f}",
            pixels=f"{self.pixels:.2f}",
        )


def not_placed() -> CoordinateError:
    return CoordinateError(
        tr("The raster has no georeference, or only control points. Georeference it first.")
    )


def centre_name(_index: int) -> str:
    return tr("The raster's centre")


def transformer_for(
    old: Placement, label: DeclaredCrs, is_terrain: bool, route: Route, reporter: Reporter
) -> Transformer:
    """By a route that may ask for heights, which a picture among terrain models does not have."""
    if is_terrain:
        return route.transformer(label, *old.centre, centre_name, reporter)
    source = notation.settle(route.system(label, reporter), *old.centre, centre_name, reporter)
    try:
        transformer = route.make(source, route.target, label.height)
    except CoordinateError:
        # It wants to know the height system, and any will do.
        transformer = route.make(source, route.target, SVS2010)
    if not transformer.heights and (label.height or not transformer.height):
        return transformer
    reporter.info(tr("The raster is a picture, so it has no heights to convert."))
    return Transformer(source, route.target, transformer.step or "triangles")


def check_coverage(old: Placement, converter: Converter) -> Tally:
    """Count the raster as one feature. Pixels with no result would vanish without a word."""
    transformer, (x, y) = converter.transformer, old.at_shares()
    z, ends = np.ones(x.size), np.array([x.size])
    for finding in find(transformer, x, y, converter.move(x, y, z), ends):
        if finding.status == Status.FAILED:
            raise CoordinateError(
                f"{tr('Part of the raster has no result. Clip it first.')} {finding.cause}"
            )
    converter.name_of = lambda _: tr("Part of the raster")
    converter.convert(x, y, ends, lambda _: 1, z)
    return converter.finish(1)


def fit(old: Placement, transformer: Transformer, kind: str) -> Fit:
    """By least squares: an affine fit over the lattice, the others at the corners and centre."""
    if transformer.source == transformer.target:
        return Fit(old, 0.0, 0.0)
    shares = _LATTICE if kind == AFFINE else _FIVE
    column, row = shares[0] * old.width, shares[1] * old.height
    moved = np.array(transformer.transform(*old.at(column, row)))
    # The samples are symmetric, so each slope can be found by itself.
    pixels = np.array([column - old.width / 2, row - old.height / 2])
    middle, squares = moved.mean(axis=1), (pixels**2).sum(axis=1)
    slopes = (moved - middle[:, None]) @ pixels.T / squares
    if kind != AFFINE:
        sides = slopes.diagonal()
        side = np.average(np.abs(sides), weights=squares)
        slopes = np.diag(np.copysign(side, sides) if kind == SQUARE else sides)
    x0, y0 = (middle - slopes @ (old.width / 2, old.height / 2)).tolist()
    new = old._replace(transform=(x0, *slopes[0].tolist(), y0, *slopes[1].tolist()))

    # Over the lattice, since between five points the triangles may bend further.
    errors = np.subtract(new.at_shares(), transformer.transform(*old.at_shares()))
    scale = metres_per_unit(transformer.target, float(middle[1]))
    metres = float(np.hypot(errors[0] * scale[0], errors[1] * scale[1]).max())
    side = min(new.pixel_metres(transformer.target))
    return Fit(new, metres, metres / side if side else math.inf)


def plainest_fit(old: Placement, transformer: Transformer, most: str = AFFINE) -> Fit:
    """North up if that holds half a pixel; else slightly turned, if the format can say so.

    `most` is the freest kind of fit that the format can hold.
    """
    if old.rotated:
        return fit(old, transformer, AFFINE)
    plain = fit(old, transformer, NORTH_UP if most == AFFINE else most)
    if plain.holds or most != AFFINE:
        return plain
    turned = fit(old, transformer, AFFINE)
    _, xx, _, _, yx, _ = turned.placement.transform
    return turned if abs(yx) < _SLIGHT_TURN * abs(xx) else plain


def metres_per_unit(system: System, north: float) -> tuple[float, float]:
    if not system.geographic:
        return 1.0, 1.0
    phi, shape = math.radians(north), system.ellipsoid
    parallel = shape.prime_vertical_radius(phi) * math.cos(phi)
    return math.radians(parallel), math.radians(shape.meridian_radius(phi))
