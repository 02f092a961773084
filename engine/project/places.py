"""Move points, extents and WKT that a project holds itself, from any CRS to the target."""

from __future__ import annotations

import math
from collections.abc import Sequence
from xml.etree.ElementTree import Element

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsGeometry,
)

from ...core.arrays import Floats, Pair
from ...core.geometry.wkb import WkbBatch
from ...core.systems import System
from ...core.transformer import DatumStep, Transformer
from ..host import compat, qgis_crs

BOX = ("xmin", "ymin", "xmax", "ymax")


class Stuck(Exception):
    """A place that has no position in the target."""


class Mover:
    """From one CRS to the target. Each method either moves all it is given, or raises `Stuck`."""

    def __init__(
        self,
        source: QgsCoordinateReferenceSystem,
        target: System,
        step: DatumStep,
        context: QgsCoordinateTransformContext,
    ) -> None:
        self.system = system = qgis_crs.recognise(source)
        # A view may well reach beyond the triangles; Helmert is good enough there.
        self._ours = [Transformer(system, target, how) for how in (step, "helmert") if system]
        self._theirs = QgsCoordinateTransform(source, qgis_crs.crs_of(target), context)
        self.keeps_shape = not (source.isGeographic() or target.geographic)

    def points(self, x: Floats, y: Floats) -> Pair:
        east, north = np.full((2, x.size), np.nan)
        for transformer in self._ours:
            left = np.isnan(east)
            east[left], north[left] = transformer.transform(x[left], y[left])
        if not self.system and self._theirs.isValid():
            try:
                moved = [self._theirs.transform(a, b) for a, b in zip(x.tolist(), y.tolist())]
            except compat.TransformException:
                raise Stuck from None
            east[:], north[:] = [p.x() for p in moved], [p.y() for p in moved]
        if not np.isfinite(east + north).all():
            raise Stuck
        return east, north

    def frame(self, box: Sequence[float]) -> list[float]:
        """A view keeps its size, so that a map at 1:5000 stays at 1:5000."""
        if not self.keeps_shape:
            return self.bounds(box)
        x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
        east, north = self.points(np.array([x, x + 1]), np.array([y, y]))
        scale = math.hypot(east[1] - east[0], north[1] - north[0])
        scale = 1 if self.system or abs(scale - 1) < 0.002 else scale
        width, height = (box[2] - x) * scale, (box[3] - y) * scale
        return [east[0] - width, north[0] - height, east[0] + width, north[0] + height]

    def bounds(self, box: Sequence[float]) -> list[float]:
        x, y = np.meshgrid(np.linspace(box[0], box[2], 9), np.linspace(box[1], box[3], 9))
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


def numbers(element: Element, names: Sequence[str]) -> list[float]:
    """Its attributes or children of these names; none if one is missing, or all are 0."""
    try:
        values = [float(element.get(name) or element.findtext(name, "")) for name in names]
    except ValueError:
        return []
    return values if any(values) and all(abs(value) < 1e12 for value in values) else []


def put(element: Element, names: Sequence[str], values: Sequence[float]) -> None:
    for name, value in zip(names, values):
        part = element.find(name)
        if part is None:
            element.set(name, repr(float(value)))
        else:
            part.text = repr(float(value))
