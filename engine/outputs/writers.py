"""Two ways to write features into a file: QGIS's is quicker, and GDAL's keeps more."""

from __future__ import annotations

from array import array
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import QgsCoordinateTransformContext, QgsFeature, QgsFeatureSink, QgsVectorFileWriter

from ...core.storage.sqlite import identifier
from ..host import compat
from ..host import geometry_types as types
from ..host.qgis_features import kind_of
from .fitting.output_formats import Format
from .gdal_writer import GdalWriter
from .sinks import LayerSchema


def open_writer(
    path: Path, shape: LayerSchema, form: Format, options: Any
) -> QgisWriter | GdalWriter:
    """Call it, and the writer's methods, under `listening`: they raise RuntimeError."""
    kinds = {kind_of(field) for field in shape.fields.toList()}
    kind, source = types.code_of(shape.wkb_type) % 1000, shape.copy_of
    if (
        not form.has("quick")
        or shape.careful
        or shape.rules
        or kind in (types.ANY, types.COLLECTION)  # QGIS would drop Z, or refuse it
        or kinds & {"list", "json"}
        or (kinds & {"time", "datetime"} and not compat.KEEPS_TIMES)
        or (form.has("ids") and source and source.has_own_ids)
        or (_misplaces_nulls(shape, options) and not shape.retries)
    ):
        return GdalWriter(path, shape, form, options)
    return QgisWriter(path, shape, options)


class QgisWriter:
    def __init__(self, path: Path, shape: LayerSchema, options: Any) -> None:
        self._needs_geometry = _misplaces_nulls(shape, options)
        self._nulls = _Nulls(path, shape, options) if options.driverName == "GPKG" else None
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
        if self._nulls:
            self._nulls.note(features)
        add, flag = self._writer.addFeature, QgsFeatureSink.Flag.FastInsert
        for feature in features:
            if not add(feature, flag):
                return feature.id(), self._writer.errorMessage()
        return None

    def close(self) -> None:
        self._writer = None
        if self._nulls:
            self._nulls.restore()


class _Nulls:
    """QGIS writes an empty geometry for none. In a GeoPackage that can be put right afterwards."""

    def __init__(self, path: Path, shape: LayerSchema, options: Any) -> None:
        self._path, self._table = path, options.layerName
        self._settings = dict(option.split("=", 1) for option in options.layerOptions)
        self._key = shape.fields.indexOf(self._settings["FID"])
        self._is_spatial = types.code_of(shape.wkb_type) != types.NONE
        self._ids, self._count = array("q"), 0

    def note(self, features: list[QgsFeature]) -> None:
        if self._is_spatial and not all(map(QgsFeature.hasGeometry, features)):
            self._ids.extend(
                feature.attribute(self._key) if self._key >= 0 else row
                for row, feature in enumerate(features, self._count + 1)
                if not feature.hasGeometry()
            )
        self._count += len(features)

    def restore(self) -> None:
        if not self._ids:
            return
        names = self._table, self._settings["GEOMETRY_NAME"], self._settings["FID"]
        table, column, key = map(identifier, names)
        # By GDAL, since the spatial index's triggers call its functions.
        dataset = gdal.OpenEx(str(self._path), gdal.OF_VECTOR | gdal.OF_UPDATE)
        if dataset is None:
            raise RuntimeError("GDAL")
        ids = ",".join(map(str, self._ids))
        dataset.ExecuteSQL(f"UPDATE {table} SET {column} = NULL WHERE {key} IN ({ids})")


def _misplaces_nulls(shape: LayerSchema, options: Any) -> bool:
    """QGIS writes an empty point for no geometry, and SQLite keeps that as (0, 0)."""
    return options.driverName == "SQLite" and types.code_of(shape.wkb_type) % 1000 == types.POINT
