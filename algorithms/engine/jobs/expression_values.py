"""The values of the expression functions, by their names without the prefix."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry

from ....core import zone
from ....core.arrays import Floats
from ....core.checks import notation
from ....core.checks.flagging import find
from ....core.checks.reporter import Reporter
from ....core.errors import CoordinateError
from ....core.formats.wkb import WkbBatch
from ....core.measures import grid_bearing
from ....core.systems import System, get_system
from ....core.text import quoted, tr
from ....core.transformer import Converted, Transformer
from ... import choices, crs
from .. import models


def transform(context: Any, geometry: Any, source: Any, target: Any, method: Any) -> Any:
    if _geometry(geometry).isNull():
        return None
    old, new = _system(context, source), get_system(str(target))
    wkb = WkbBatch.of([geometry.asWkb().data()])
    result = _convert(models.transformer(old, new, str(method)), *wkb.read())
    wkb.write(result.east, result.north)
    converted = QgsGeometry()
    converted.fromWkb(wkb.blobs()[0])
    return converted


def scale(context: Any, geometry: Any, system: Any) -> float | None:
    place = _centre(context, geometry, system)
    return place and float(place[0].projection.scale_factor(*place[1:]))


def convergence(context: Any, geometry: Any, system: Any) -> float | None:
    place = _centre(context, geometry, system)
    return place and float(place[0].projection.convergence(*place[1:]))


def bearing(context: Any, point_a: Any, point_b: Any, system: Any) -> float | None:
    wkb = WkbBatch.of([_geometry(point).asWkb().data() for point in (point_a, point_b)])
    if wkb.with_vertices < 2:
        return None
    if wkb.size != 2:
        raise CoordinateError(tr("It has more than one vertex, so no single pair of coordinates."))
    x, y = wkb.read()
    # On a grid a bearing needs no datum; only degrees must be projected first.
    if system != choices.AUTO or _layer_label(context) or (np.abs(x) <= 180).all():
        source = _system(context, system)
        x, y, _ = _convert(Transformer(source, source.plane), x, y)
    value = float(grid_bearing(x[0], y[0], x[1], y[1]))
    return None if math.isnan(value) else value


def in_zone(context: Any, geometry: Any, system: Any) -> bool | None:
    x, y = WkbBatch.of([_geometry(geometry).asWkb().data()]).read()
    return not zone.classify(_system(context, system), x, y).any() if x.size else None


def _geometry(value: Any) -> QgsGeometry:
    if not isinstance(value, QgsGeometry):
        raise CoordinateError(tr("{value} is not a geometry.", value=quoted(value, 60)))
    return value


def _centre(context: Any, geometry: Any, name: Any) -> tuple[System, float, float] | None:
    x, y = WkbBatch.of([_geometry(geometry).centroid().asWkb().data()]).read()
    if not x.size:
        return None
    system = _system(context, name)
    result = _convert(Transformer(system, system.degrees), x, y)
    return system, result.east[0], result.north[0]


def _convert(transformer: Transformer, x: Floats, y: Floats) -> Converted:
    """An expression has no log, so what an algorithm would mend with a warning is an error."""
    result = transformer.convert(x, y)
    for finding in find(transformer, x, y, result, np.array([x.size])):
        if finding.status == zone.Status.FAILED or any(notation.hints(transformer.source, x, y)):
            raise CoordinateError(finding.cause)
    return result


def _layer_label(context: Any) -> str:
    if context is None:
        return ""
    # A custom CRS has no code, only a definition.
    code, definition = (context.variable(name) for name in ("layer_crs", "layer_crs_definition"))
    return str(code or (definition and f"PROJ:{definition}") or "")


def _system(context: Any, name: Any) -> System:
    return _recognised(_layer_label(context)) if name == choices.AUTO else get_system(str(name))


@lru_cache(maxsize=64)
def _recognised(label: str) -> System:
    if not label:
        raise CoordinateError(
            tr("There is no layer with a CRS here. Name the system, such as 'd96tm'.")
        )
    return crs.source_system(QgsCoordinateReferenceSystem(label), choices.AUTO, Reporter())
