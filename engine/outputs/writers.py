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
from ..host.gdal_calls import required
from ..host.qgis_features import FieldKind, kind_of
from .fitting.output_formats import OutputFormat, Trait, declared_fields
from .gdal_writer import GdalWriter
from .sinks import LayerSchema

_SAFE_LENGTH = 15  # of a field of real numbers, which QGIS rounds to its decimals


def open_writer(
    path: Path, schema: LayerSchema, output_format: OutputFormat, options: Any
) -> QgisWriter | GdalWriter:
    """QGIS's writer if it would lose nothing, else GDAL's.

    Call this and the writer's methods under `listening`, because they raise RuntimeError.
    """
    kinds, source = set(map(kind_of, schema.fields.toList())), schema.copy_of
    lengths = [field.length() for field in schema.fields.toList() if field.precision() > 0]
    keys = {f"FID={name}" for name in schema.fields.names()}
    flat_type = types.flat(types.code_of(schema.wkb_type))
    # QGIS writes an empty point for no geometry, and SQLite keeps that as (0, 0).
    misplaces_nulls = options.driverName == "SQLite" and flat_type == types.POINT
    if (
        not output_format.has(Trait.QGIS_WRITER)
        or schema.careful
        or schema.rules
        or declared_fields(options.driverName, schema)
        # That rounding would change the last digit of a long number, or of `ExactReals`' stand-in.
        or (lengths and (output_format.has(Trait.TEXT) or max(lengths) > _SAFE_LENGTH))
        # QGIS would rename a field that is to be an SQLite table's key.
        or (options.driverName == "SQLite" and keys.intersection(options.layerOptions))
        or flat_type in (types.ANY, types.COLLECTION)  # QGIS would drop Z, or refuse it
        or kinds & {FieldKind.LIST, FieldKind.JSON}
        or (kinds & {FieldKind.TIME, FieldKind.DATETIME} and not compat.KEEPS_TIMES)
        or (output_format.has(Trait.IDS) and source and source.has_own_ids)
        or (misplaces_nulls and not schema.retries)
    ):
        return GdalWriter(path, schema, output_format, options)
    return QgisWriter(path, schema, options, needs_geometry=misplaces_nulls)


class QgisWriter:
    """Writes one layer to a new file. With `needs_geometry` it rejects a feature without one."""

    def __init__(self, path: Path, schema: LayerSchema, options: Any, needs_geometry: bool) -> None:
        self._needs_geometry = needs_geometry
        is_spatial_gpkg = options.driverName == "GPKG" and schema.is_spatial
        self._nulls = _NullGeometries(path, schema, options) if is_spatial_gpkg else None
        context = QgsCoordinateTransformContext()
        self._writer: Any = QgsVectorFileWriter.create(
            str(path), schema.fields, schema.wkb_type, schema.crs, context, options
        )
        if self._writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
            raise RuntimeError(self._writer.errorMessage())

    def add(self, features: list[QgsFeature]) -> tuple[int, str] | None:
        """Write the features. If one is rejected, stop and return its id and the cause."""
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


class _NullGeometries:
    """Sets a GeoPackage's missing geometries back to NULL, after QGIS wrote them as empty."""

    def __init__(self, path: Path, schema: LayerSchema, options: Any) -> None:
        self._path, self._table = path, options.layerName
        self._settings = dict(option.split("=", 1) for option in options.layerOptions)
        self._key = schema.fields.indexOf(self._settings["FID"])
        self._ids, self._count = array("q"), 0

    def note(self, features: list[QgsFeature]) -> None:
        if not all(map(QgsFeature.hasGeometry, features)):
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
        # Through GDAL, since the spatial index's triggers call its functions.
        dataset = required(gdal.OpenEx(str(self._path), gdal.OF_VECTOR | gdal.OF_UPDATE))
        ids = ",".join(map(str, self._ids))
        dataset.ExecuteSQL(f"UPDATE {table} SET {column} = NULL WHERE {key} IN ({ids})")
