"""Two ways to write features into a file: QGIS's is quicker, and GDAL's keeps more."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateTransformContext, QgsFeature, QgsFeatureSink, QgsVectorFileWriter

from .. import geometry_types as types
from ..features import KEEPS_TIMES, kind_of
from .formats import Format
from .gdal_writer import GdalWriter
from .sinks import Shape


def open_writer(path: Path, shape: Shape, form: Format, options: Any) -> QgisWriter | GdalWriter:
    """Call it, and the writer's methods, under `listening`: they raise RuntimeError."""
    kinds = {kind_of(field) for field in shape.fields.toList()}
    kind, source = types.code_of(shape.wkb_type) % 1000, shape.copy_of
    if (
        not form.has("quick")
        or shape.careful
        or shape.rules
        or kind in (types.ANY, types.COLLECTION)  # QGIS would drop Z, or refuse it
        or kinds & {"list", "json"}
        or (kinds & {"time", "datetime"} and not KEEPS_TIMES)
        or (form.has("ids") and source and source.has_own_ids)
        or (_misplaces_nulls(shape, options) and not shape.retries)
    ):
        return GdalWriter(path, shape, form, options)
    return QgisWriter(path, shape, options)


class QgisWriter:
    def __init__(self, path: Path, shape: Shape, options: Any) -> None:
        self._needs_geometry = _misplaces_nulls(shape, options)
        self._writer: Any = QgsVectorFileWriter.create(
            str(path),
            shape.fields,
            shape.wkb_type,
            shape.crs,
            QgsCoordinateTransformContext(),
            options,
        )
        if self._writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
            raise RuntimeError(self._writer.errorMessage())

    def add(self, features: list[QgsFeature]) -> tuple[int, str] | None:
        """The id of a feature that is rejected, and why."""
        for feature in features if self._needs_geometry else ():
            if not feature.hasGeometry():
                return feature.id(), "NULL"
        add, flag = self._writer.addFeature, QgsFeatureSink.Flag.FastInsert
        for feature in features:
            if not add(feature, flag):
                return feature.id(), self._writer.errorMessage()
        return None

    def close(self) -> None:
        self._writer = None


def _misplaces_nulls(shape: Shape, options: Any) -> bool:
    """QGIS writes an empty point for no geometry, and SQLite keeps that as (0, 0)."""
    return options.driverName == "SQLite" and types.code_of(shape.wkb_type) % 1000 == types.POINT
