"""Move points, extents and WKT that a project holds itself, from any CRS to the target."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from xml.etree.ElementTree import Element

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsGeometry,
)

from ...core.arrays import Floats, Pair
from ...core.datum import DatumMethod
from ...core.geometry.wkb import WkbBatch
from ...core.systems import System
from ...core.transformer import Transformer
from ..host import compat, qgis_crs

BOX, CORNERS = ("xmin", "ymin", "xmax", "ymax"), ("xMin", "yMin", "xMax", "yMax")


class CannotMove(Exception):
    """Raised for a place that has no position in the target."""


class PlaceMover:
    """Moves from one CRS to the target. A method moves all it is given, or raises."""

    def __init__(
        self,
        source: QgsCoordinateReferenceSystem,
        target: System,
        step: DatumMethod,
        context: QgsCoordinateTransformContext,
    ) -> None:
        self.system = system = qgis_crs.recognise(source)
        # A view may well reach beyond the triangles; Helmert is good enough there.
        self._transformers = [
            Transformer(system, target, how) for how in (step, "helmert") if system
        ]
        self._by_qgis = QgsCoordinateTransform(source, qgis_crs.crs_of(target), context)
        self.keeps_shape = not (source.isGeographic() or target.geographic)

    def points(self, x: Floats, y: Floats) -> Pair:
        east, north = np.full((2, x.size), np.nan)
        for transformer in self._transformers:
            left = np.isnan(east)
            east[left], north[left] = transformer.transform(x[left], y[left])
        if not self.system and self._by_qgis.isValid():
            try:
                moved = [self._by_qgis.transform(a, b) for a, b in zip(x.tolist(), y.tolist())]
            except compat.TransformException:
                raise CannotMove from None
            east[:], north[:] = [p.x() for p in moved], [p.y() for p in moved]
        if not np.isfinite(east + north).all():
            raise CannotMove
        return east, north

    def view(self, box: Sequence[float]) -> list[float]:
        """Move a view's extent and keep its size, so that a map at 1:5000 stays at 1:5000."""
        if not self.keeps_shape:
            return self.bounds(box)
        x_min, y_min, x_max, y_max = box
        x, y = (x_min + x_max) / 2, (y_min + y_max) / 2
        east, north = self.points(np.array([x, x + 1]), np.array([y, y]))
        scale = math.hypot(east[1] - east[0], north[1] - north[0])
        scale = 1 if self.system or abs(scale - 1) < 0.002 else scale
        dx, dy = (x_max - x) * scale, (y_max - y) * scale
        return [east[0] - dx, north[0] - dy, east[0] + dx, north[0] + dy]

    def framed(self, box: Sequence[float]) -> list[float]:
        """Like `view`, but between metres and degrees it keeps the ratio of the sides."""
        west, south, east, north = self.view(box)
        half = (east - west) / ((box[2] - box[0]) or 1) * (box[3] - box[1]) / 2
        return [west, (south + north) / 2 - half, east, (south + north) / 2 + half]

    def bounds(self, box: Sequence[float]) -> list[float]:
        """The smallest extent in the target that holds all of `box`."""
        x_min, y_min, x_max, y_max = box
        x, y = np.meshgrid(np.linspace(x_min, x_max, 9), np.linspace(y_min, y_max, 9))
        east, north = self.points(x.ravel(), y.ravel())
        return [east.min(), north.min(), east.max(), north.max()]

    def point(self, values: Sequence[float]) -> list[float]:
        east, north = self.points(np.array(values[:1]), np.array(values[1:]))
        return [east[0], north[0]]

    def wkt(self, text: str) -> str:
        geometry = QgsGeometry.fromWkt(text)
        if geometry.isEmpty():
            return text
        wkb = WkbBatch.of([geometry.asWkb().data()])
        wkb.write(*self.points(*wkb.read()))
        geometry.fromWkb(wkb.blobs()[0])
        return geometry.asWkt(9)


def read_numbers(element: Element, names: Sequence[str]) -> list[float]:
    """The element's attributes or children of these names.

    There are none if one is missing or absurdly large, or if all are 0.
    """
    try:
        values = [float(element.get(name) or element.findtext(name, "")) for name in names]
    except ValueError:
        return []
    return values if any(values) and all(abs(value) < 1e12 for value in values) else []


def move_numbers(
    element: Element, names: Sequence[str], move: Callable[[list[float]], list[float]]
) -> None:
    """Pass the numbers that `read_numbers` finds through `move`, and store them."""
    if values := read_numbers(element, names):
        for name, value in zip(names, move(values)):
            if (child := element.find(name)) is None:
                element.set(name, repr(float(value)))
            else:
                child.text = repr(float(value))
