"""Convert a delimited-text layer's file, and have QGIS prove that it reads the result."""

from __future__ import annotations

from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ...core.conversion.route import LayerResult, Route
from ...core.errors import ListError
from ...core.project import list_layer
from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from .project_layers import ProjectLayer

_BATCH = 5000


def convert(
    layer: ProjectLayer, destination: Path, route: Route, reporter: Reporter
) -> LayerResult:
    """Convert the layer's file, and compare what QGIS reads from the old and the new one."""
    if layer.path is None or layer.dialect is None:
        raise TypeError("not a delimited-text layer on a file")
    result = list_layer.convert(layer.path, destination, layer.dialect, route, reporter)
    if result.transformer is None:
        return result
    opened = [layer.open_list(layer.path), layer.open_list(destination, "xyDms=")]
    old, new = (iter(each.getFeatures()) for each in opened)
    tolerance = 1e-8 if route.target.geographic else 1e-3
    while (before := _ends(old)).size + (after := _ends(new)).size:
        reporter.progress(None)
        expected = np.column_stack(result.transformer.transform(*before.T))
        # A failed feature is NaN, and passes; one that kept old numbers does not.
        if after.shape != before.shape or (np.abs(after - expected) > tolerance).any():
            del opened, old, new
            raise ListError(
                tr("QGIS would not read the converted list alike. Use gktm:reproject on the layer.")
            )
    return result


def _ends(features: Any) -> Any:
    """The first and the last vertex of each of the next features; NaN where it has none."""
    points = []
    for feature in islice(features, _BATCH):
        geometry = feature.geometry()
        last = geometry.constGet().nCoordinates() - 1 if feature.hasGeometry() else 0
        points += [geometry.vertexAt(0), geometry.vertexAt(last)]
    return np.array([(point.x(), point.y()) for point in points]).reshape(-1, 2)
