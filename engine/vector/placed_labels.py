"""Move the positions of hand-placed labels, callouts and diagrams with their features."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsFields, QgsGeometry

from ...core.reporting.messages import listed, quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.transformer import Transformer
from ..host.qgis_features import FieldKind, as_float, fields_of, kind_of, retyped
from ..inputs.label_positions import LabelPlacement, LabelPosition


class LabelMover:
    """Converts the label positions in features' attributes.

    `fields` are the layer's, widened where they could not hold a converted position.
    """

    def __init__(
        self,
        placed: LabelPlacement,
        fields: QgsFields,
        transformer: Transformer,
        swap: bool = False,
    ) -> None:
        self._placed, self._transformer, self._swap = placed, transformer, swap
        self._moved_fields: set[int] = set()
        self._failed = 0
        self._text_fields = {
            i for i in placed.field_indices if kind_of(fields.at(i)) == FieldKind.TEXT
        }
        widened = fields.toList()
        for index in placed.field_indices:
            if kind_of(widened[index]) != FieldKind.GEOMETRY:
                kind = FieldKind.TEXT if index in self._text_fields else FieldKind.REAL
                widened[index] = retyped(widened[index], kind)
        self.fields = fields_of(widened) if placed.positions else fields

    def move(self, features: list[QgsFeature]) -> None:
        for position in self._placed.positions:
            self._move(features, position)

    def report(self, reporter: Reporter) -> None:
        if self._moved_fields:
            names = listed(
                (quoted(self.fields.at(i).name()) for i in sorted(self._moved_fields)), 20
            )
            reporter.info(tr("Hand-placed labels are moved, in the fields {names}.", names=names))
        if self._failed:
            reporter.warn(
                tr(
                    "Hand-placed labels that cannot be converted keep their old position: {count}.",
                    count=self._failed,
                )
            )

    def _move(self, features: list[QgsFeature], position: LabelPosition) -> None:
        east, north, certain = position
        is_point = east == north
        pairs = [
            _single_point(f.attribute(east))
            if is_point
            else (f.attribute(east), f.attribute(north))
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
                self._failed += 1
                continue
            self._moved_fields |= {east, north}
            if is_point:
                wkt = f"Point ({a!r} {b!r})"
                feature.setAttribute(
                    east, wkt if east in self._text_fields else QgsGeometry.fromWkt(wkt)
                )
            else:
                for index, value in ((east, a), (north, b)):
                    feature.setAttribute(
                        index, repr(value) if index in self._text_fields else value
                    )


def _single_point(value: Any) -> tuple[float | None, float | None]:
    """The x and y of a geometry or WKT of one vertex; else two Nones."""
    geometry = QgsGeometry.fromWkt(value) if isinstance(value, str) else value
    if not isinstance(geometry, QgsGeometry) or geometry.isEmpty():
        return None, None
    inner: Any = geometry.constGet()
    point = geometry.vertexAt(0)
    return (point.x(), point.y()) if inner.nCoordinates() == 1 else (None, None)
