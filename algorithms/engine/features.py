"""Small helpers for building fields and features."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

from qgis.core import QgsFeature, QgsFields, QgsGeometry, QgsPointXY

from .. import compat

_SHAPEFILE_NAME = 10  # bytes


def make_fields(columns: Iterable[tuple[str, type]], after: QgsFields | None = None) -> QgsFields:
    fields = QgsFields(after) if after else QgsFields()
    for name, kind in columns:
        fields.append(compat.field(name, kind))
    return fields


def added_fields(existing: QgsFields, columns: Mapping[str, type], prefix: str = "") -> QgsFields:
    """`existing`, then `columns` under names that are free and fit a shapefile.

    If one name is taken, all get the same number, so that they still belong together.
    """

    def cut(text: str, size: int) -> str:
        return text.encode()[: max(size, 0)].decode(errors="ignore")

    taken = {cut(name.lower(), _SHAPEFILE_NAME) for name in existing.names()}
    number = 1
    while True:
        suffix = f"_{number}" if number > 1 else ""
        stems = [cut(name, _SHAPEFILE_NAME - len(suffix)) + suffix for name in columns]
        names = [cut(prefix, _SHAPEFILE_NAME - len(stem)) + stem for stem in stems]
        if not taken & {name.lower() for name in names}:
            return make_fields(zip(names, columns.values()), existing)
        number += 1


def make_feature(values: list[Any], geometry: QgsGeometry | None, source_id: int = 0) -> QgsFeature:
    feature = QgsFeature(source_id)
    feature.setAttributes(values)
    if geometry is not None:
        feature.setGeometry(geometry)
    return feature


def point(east: float, north: float) -> QgsGeometry | None:
    return None if math.isnan(east) else QgsGeometry.fromPointXY(QgsPointXY(east, north))


def or_null(values: Iterable[float]) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values]
