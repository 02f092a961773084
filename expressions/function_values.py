"""Compute the expression functions. `functions.DEFINITIONS` describes each, by the same name.

They are called once for each feature, so a small geometry in Slovenia never meets an array:
numpy's price for each call is that of many vertices.
"""

from __future__ import annotations

import math
import struct
from typing import Any

import numpy as np
from qgis.core import QgsGeometry

from ..core import single_point, zone
from ..core.arrays import Floats
from ..core.conversion.flagging import worst_findings
from ..core.conversion.height_choice import is_no_data
from ..core.crs import notation
from ..core.errors import CoordinateError
from ..core.geometry.wkb import runs_of
from ..core.reporting.messages import quoted, tr
from ..core.systems import System
from ..core.transformer import Transformer
from . import arguments

_XY, _XYZ = struct.Struct("<2d"), struct.Struct("<3d")
# The first five bytes of a little-endian point: plain, Z, M, ZM and 2.5D.
_POINT_HEADS = {struct.pack("<BI", 1, code) for code in (1, 1001, 2001, 3001, 0x80000001)}
# From this many vertices on, arrays are the quicker.
_MANY = 50


class _SingleWkb:
    """One geometry's WKB, with its runs of vertices. It is quicker to set up than a `WkbBatch`."""

    def __init__(self, blob: bytes) -> None:
        self.data = bytearray(blob)
        self.runs, self.size = [], 0
        for _, start, count, stride, _, has_z, _ in runs_of(self.data) if self.data else ():
            # WKB writes an empty point as NaN, NaN.
            if count > 1 or (count and not all(map(math.isnan, _XY.unpack_from(self.data, start)))):
                self.runs.append((start, count, stride, has_z))
                self.size += count

    def points(self) -> list[tuple[float, float]]:
        return [
            _XY.unpack_from(self.data, at)
            for start, count, stride, _ in self.runs
            for at in range(start, start + count * stride, stride)
        ]

    def first_with_z(self) -> tuple[float, ...] | None:
        """Return x, y and z of the first vertex that has a Z, if any."""
        for start, _, _, has_z in self.runs:
            if has_z:
                return _XYZ.unpack_from(self.data, start)
        return None

    def arrays(self) -> Floats:
        """Return rows of x, y and z, which is NaN where there is none."""
        values, done = np.full((3, self.size), np.nan), 0
        for view in self._views():
            values[: len(view), done : done + view.shape[1]] = view
            done += view.shape[1]
        return values

    def move_each(self, transformer: Transformer) -> bool:
        """Convert vertex by vertex. Return False, changing nothing, if one is far from Slovenia."""
        data, move = self.data.copy(), transformer.point
        read, write = _XY.unpack_from, _XY.pack_into
        for start, count, stride, _ in self.runs:
            for at in range(start, start + count * stride, stride):
                x, y = read(data, at)
                moved = move(x, y)
                if moved is None:
                    return False
                write(data, at, moved[0], moved[1])
        self.data = data
        return True

    def move_all(self, transformer: Transformer) -> None:
        """Convert all vertices as arrays."""
        values, done = _convert(transformer, *self.arrays()), 0
        for view in self._views():
            view[:] = values[: len(view), done : done + view.shape[1]]
            done += view.shape[1]

    def _views(self) -> list[Floats]:
        return [
            np.ndarray((2 + has_z, count), "<f8", self.data, start, (8, stride))
            for start, count, stride, has_z in self.runs
        ]


def transform(context: Any, geometry: Any, source: Any, target: Any, method: Any) -> Any:
    blob = _wkb(geometry)
    if not blob:
        return None
    transformer = arguments.transformer(arguments.system(context, source), str(target), str(method))
    if (place := _lone_point(blob)) and (new := transformer.point(*place)):
        blob = blob[:5] + _XY.pack(*new) + blob[21:]
    else:
        vertices = _SingleWkb(blob)
        if not (vertices.size < _MANY and vertices.move_each(transformer)):
            vertices.move_all(transformer)
        blob = bytes(vertices.data)
    converted = QgsGeometry()
    converted.fromWkb(blob)
    return converted


def height(
    context: Any, geometry: Any, source: Any, target: Any, system: Any, value: Any
) -> float | None:
    if value == "z":
        vertices = _SingleWkb(_wkb(geometry))
        if vertices.size > 1:
            raise CoordinateError(tr("It has more than one vertex, so it has no single height."))
        point = vertices.first_with_z()
    else:
        centre = _centre(geometry)
        point = centre and (*centre, _number(value))
    if not point or math.isnan(point[2]) or is_no_data(point[2]):
        return None
    old = arguments.system(context, system)
    transformer = arguments.transformer(
        old, old.key, pair=arguments.height_pair(context, source, target)
    )
    _, _, z = transformer.point_3d(*point) or _convert(transformer, *_as_arrays(point))[:, 0]
    return float(z)


def scale(context: Any, geometry: Any, system: Any) -> float | None:
    factor, _ = _factors(context, geometry, system)
    return factor


def convergence(context: Any, geometry: Any, system: Any) -> float | None:
    _, angle = _factors(context, geometry, system)
    return angle


def bearing(context: Any, point_a: Any, point_b: Any, system: Any) -> float | None:
    starts, ends = _vertices_of(point_a), _vertices_of(point_b)
    if not (starts and ends):
        return None
    if len(pair := starts + ends) != 2:
        raise CoordinateError(
            tr("It has more than one vertex, so it has no single pair of coordinates.")
        )
    # On a grid a bearing needs no datum; only degrees must be projected first.
    small = all(abs(x) <= 180 for x, _ in pair)
    if small or not arguments.is_auto(system) or any(arguments.layer_crs(context)):
        source = arguments.system(context, system)
        pair = [_convert_point(source, source.plane, point) for point in pair]
    (x1, y1), (x2, y2) = pair
    if not 0 < math.hypot(x2 - x1, y2 - y1) < math.inf:
        return None
    # As `grid_bearing`: twice, because a tiny negative angle rounds to 360 the first time.
    return math.degrees(math.atan2(x2 - x1, y2 - y1)) % 360 % 360


def in_zone(context: Any, geometry: Any, system: Any) -> bool | None:
    vertices = _SingleWkb(_wkb(geometry))
    if not vertices.size:
        return None
    source = arguments.system(context, system)
    if vertices.size < _MANY and zone.well_inside(source, vertices.points()):
        return True
    return not zone.classify(source, *vertices.arrays()[:2]).any()


def _wkb(value: Any) -> bytes:
    if not isinstance(value, QgsGeometry):
        raise CoordinateError(tr("{value} is not a geometry.", value=quoted(value, 60)))
    return value.asWkb().data()


def _lone_point(blob: bytes) -> tuple[float, float] | None:
    """Return a point's x and y; None for an empty point, and for any other geometry."""
    if blob[:5] not in _POINT_HEADS:
        return None
    x, y = _XY.unpack_from(blob, 5)
    return None if math.isnan(x) and math.isnan(y) else (x, y)


def _vertices_of(geometry: Any) -> list[tuple[float, float]]:
    blob = _wkb(geometry)
    return [place] if (place := _lone_point(blob)) else _SingleWkb(blob).points()


def _number(value: Any) -> float:
    try:
        return float(value.replace(",", ".") if isinstance(value, str) else value)
    except (TypeError, ValueError):
        raise CoordinateError(tr("{text} is not a number.", text=quoted(value, 60))) from None


def _centre(geometry: Any) -> tuple[float, float] | None:
    """Return the point itself or the centroid; None for an empty geometry."""
    return _lone_point(_wkb(geometry)) or _lone_point(_wkb(geometry.centroid()))


def _factors(context: Any, geometry: Any, name: Any) -> tuple[float | None, float | None]:
    """Return the scale factor and the convergence at the centre; None for an empty geometry."""
    centre = _centre(geometry)
    if centre is None:
        return None, None
    system = arguments.system(context, name)
    return single_point.factors(system.projection)(*_convert_point(system, system.degrees, centre))


def _convert_point(old: System, new: System, point: tuple[float, float]) -> tuple[float, float]:
    transformer = arguments.transformer(old, new.key)
    if moved := transformer.point(*point):
        return moved
    x, y, _ = _convert(transformer, *_as_arrays((*point, math.nan)))[:, 0].tolist()
    return x, y


def _as_arrays(point: tuple[float, ...]) -> Floats:
    return np.array(point).reshape(3, 1)


def _convert(transformer: Transformer, x: Floats, y: Floats, z: Floats) -> Floats:
    """Return the converted rows of x, y and z.

    An expression has no log, so what an algorithm would mend with a warning is an error. So is
    a height abroad, where the models' values are filler.
    """
    result = transformer.convert_3d(x, y, z)
    if result.status.any():
        (finding,) = worst_findings(transformer, x, y, result, np.array([x.size]))
        of_height = transformer.heights and np.isfinite(z[result.status > 0]).any()
        misread = any(notation.hints(transformer.source, x, y))
        if finding.status == zone.Status.FAILED or of_height or misread:
            raise CoordinateError(finding.cause)
    return np.array(result[:3])
