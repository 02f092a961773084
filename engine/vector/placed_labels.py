"""Move the positions of hand-placed labels, callouts and diagrams with their features."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsFields, QgsGeometry

from ...core.reporting.messages import listed, quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.transformer import Transformer
from ..host.qgis_features import as_float, fields_of, kind_of, retyped
from ..inputs.label_positions import LabelPosition, Placed


class PlacedLabels:
    """`fields` are the layer's, but for those that could not hold a moved position."""

    def __init__(
        self, placed: Placed, fields: QgsFields, transformer: Transformer, swap: bool = False
    ) -> None:
        self._placed, self._transformer, self._swap = placed, transformer, swap
        self._moved: set[int] = set()
        self._stuck = 0
        used = {index for position in placed.positions for index in position[:2]}
        self._texts = {index for index in used if kind_of(fields.at(index)) == "text"}
        self.fields = (
            fields
            if not used
            else fields_of(
                retyped(field, "text" if index in self._texts else "real")
                if index in used and kind_of(field) != "shape"
                else field
                for index, field in enumerate(fields.toList())
            )
        )

    def move(self, features: list[QgsFeature]) -> None:
        for position in self._placed.positions:
            self._move(features, position)

    def report(self, reporter: Reporter) -> None:
        if self._moved:
            names = listed((quoted(self.fields.at(i).name()) for i in sorted(self._moved)), 20)
            reporter.info(tr("Hand-placed labels are moved, in the fields {names}.", names=names))
        if self._stuck:
            reporter.warn(
                tr(
                    "Hand-placed labels that cannot be converted keep their old position: {count}.",
                    count=self._stuck,
                )
            )

    def _move(self, features: list[QgsFeature], position: LabelPosition) -> None:
        east, north, certain = position
        is_point = east == north
        pairs = [
            _point(f.attribute(east)) if is_point else (f.attribute(east), f.attribute(north))
            for f in features
        ]
        x, y = np.array([(as_float(a), as_float(b)) for a, b in pairs]).reshape(-1, 2).T
        x, y = (y, x) if self._swap else (x, y)
        given = np.isfinite(x) & np.isfinite(y) & ((x != 0) | (y != 0))
        (items,) = np.nonzero(given if certain else self._transformer.source.fits(x, y))
        new_x, new_y = self._transformer.transform(x[items], y[items])
        for item, a, b in zip(items.tolist(), new_x.tolist(), new_y.tolist()):
            feature = features[item]
            if np.isnan(a):
                self._stuck += 1
                continue
            self._moved |= {east, north}
            if is_point:
                wkt = f"Point ({a!r} {b!r})"
                feature.setAttribute(east, wkt if east in self._texts else QgsGeometry.fromWkt(wkt))
            else:
                for index, value in ((east, a), (north, b)):
                    feature.setAttribute(index, repr(value) if index in self._texts else value)


def _point(value: Any) -> tuple[float | None, float | None]:
    geometry = QgsGeometry.fromWkt(value) if isinstance(value, str) else value
    if not isinstance(geometry, QgsGeometry) or geometry.isEmpty():
        return None, None
    shape: Any = geometry.constGet()
    point = geometry.vertexAt(0)
    return (point.x(), point.y()) if shape.nCoordinates() == 1 else (None, None)
