"""An output layer in a GeoPackage, or in a SpatiaLite or plain SQLite file."""

from __future__ import annotations

import itertools
import sqlite3
from array import array
from collections.abc import Iterator
from contextlib import nullcontext
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsDataSourceUri, QgsFeature, QgsWkbTypes

from ....core.formats.geopackage import rtree
from ....core.formats.geopackage.source_file import LARGE_PAGE
from ....core.parsing.column_names import unique_name
from ....core.reporting.messages import quoted, tr
from ....core.storage.sqlite import Flavour
from ...host import compat
from ...host.gdal_calls import configured
from ..file_sink import FileSink
from ..fitting.output_formats import set_layer_options
from ..sinks import LayerSchema

_LARGE_INPUT = 32 << 20  # bytes; large pages would swell a small file
_BULK_INDEX_FROM = 5000  # features; with fewer there is nothing to gain


class _KeyedSink(FileSink):
    """Keeps the features' ids, if `_key` says that they are in a field."""

    _key: _KeyColumn

    def add(self, features: list[QgsFeature]) -> None:
        if new_ids := self._key.new_ids:
            for feature in features:
                if not isinstance(feature.attribute(self._key.field_index), int):
                    feature.setAttribute(self._key.field_index, next(new_ids))
        super().add(features)


class SqliteSink(_KeyedSink):
    """Stages the table in the flavour of the file that it is to go into, or else its source's."""

    def _create(self, options: Any) -> None:
        flavour, source = self.publisher and self.publisher.flavour, self.layer_schema.copy_of
        for_provider = self.location.provider == "spatialite"
        asked = QgsDataSourceUri(self.location.uri).keyColumn()
        self._key = _choose_key(self.layer_schema, "pk" if for_provider else "OGC_FID")
        self._key = _KeyColumn(asked) if for_provider and asked else self._key
        set_layer_options(options, FID=self._key.name)
        # GDAL cannot write mixed types with Z to SpatiaLite.
        is_typed = self.layer_schema.wkb_type != QgsWkbTypes.Type.Unknown
        wants_spatialite = for_provider or (is_typed and source and source.stored.is_spatialite())
        if flavour == Flavour.SPATIALITE or (wants_spatialite and flavour == Flavour.NONE):
            # A file of its own needs every CRS, as other programs expect them there.
            every_crs = "NO" if self.is_shared else "YES"
            options.datasourceOptions = ["SPATIALITE=YES", f"INIT_WITH_EPSG={every_crs}"]
            set_layer_options(options, FORMAT="SPATIALITE")
            if source and source.driver == self.driver and source.stored.has_index():
                set_layer_options(options, SPATIAL_INDEX="YES")
            if for_provider:
                self._suit_provider(options)
        super()._create(options)

    def _suit_provider(self, options: Any) -> None:
        """Have QGIS's SpatiaLite provider open the result, and name the geometries as it does."""
        uri = QgsDataSourceUri(self.location.uri)
        taken = {name.lower() for name in self.layer_schema.fields.names()}
        geometry = unique_name(uri.geometryColumn() or "geom", taken)
        set_layer_options(options, GEOMETRY_NAME=geometry)
        uri.setGeometryColumn(geometry if self.layer_schema.is_spatial else "")
        self.database_layer = "spatialite", uri.uri(False)


class GeoPackageSink(_KeyedSink):
    """Builds the spatial index where GDAL is slow to."""

    def _create(self, options: Any) -> None:
        schema, original = self.layer_schema, self.layer_schema.copy_of
        self._key = _choose_key(schema, "fid")
        if self._key.passed_over:
            self.reporter.warn(
                tr(
                    "The field {field} does not hold unique whole numbers. It is kept as an "
                    "ordinary field, and the GeoPackage's own ids are in {key}.",
                    field=quoted(self._key.passed_over),
                    key=quoted(self._key.name),
                )
            )
        set_layer_options(options, FID=self._key.name, GEOMETRY_NAME=schema.unused_name("geom"))
        # GDAL before 3.8 inserts the boxes one by one: two thirds of the time of writing points.
        self._indexes_itself = (
            schema.expected_count >= _BULK_INDEX_FROM
            and not compat.gdal_indexes_in_bulk()
            and rtree.can_pack()
        )
        if self._indexes_itself:
            set_layer_options(options, SPATIAL_INDEX="NO")
        is_large = original and original.count * original.sampled_bytes > _LARGE_INPUT
        pragmas = f"synchronous=OFF,page_size={LARGE_PAGE}"  # the file is synced once, at the end
        with configured(OGR_SQLITE_PRAGMA=pragmas) if is_large else nullcontext():
            super()._create(options)

    def _complete(self) -> None:
        if self._indexes_itself:
            try:
                rtree.add_to_file(self.staging.path, self.table, self._key.name)
            except sqlite3.Error as error:
                raise self.staging.explain(error) from error


class _KeyColumn(NamedTuple):
    """A table's primary key. If some features lack an id, it has their field and new ids."""

    name: str
    field_index: int = -1
    new_ids: Iterator[int] | None = None
    passed_over: str = ""  # the field that would be the key, if its values allowed


def _choose_key(schema: LayerSchema, usual: str) -> _KeyColumn:
    """The key for an output: the copied layer's ids if they can be one, else a new column.

    `usual` is the format's name for that column.
    """
    key, layer = _KeyColumn(schema.unused_name(usual)), schema.copy_of
    if not layer:
        return key
    if layer.key_field and layer.driver == "GPKG" and not layer.edited:
        return _KeyColumn(layer.key_field)
    name = layer.key_field or usual
    index = next((i for i, n in enumerate(layer.fields.names()) if n.lower() == name.lower()), -1)
    if index < 0:
        return key
    ids, missing, usable = array("q"), False, layer.fields.at(index).isNumeric()
    with layer.reading():
        for value in layer.values(index) if usable else ():
            if isinstance(value, int) and value != -1:  # -1 is GDAL's "no id"
                ids.append(value)
            elif compat.is_null(value):
                missing = True  # a new feature
            else:
                usable = False
                break
    if usable and np.unique(ids).size == len(ids) and (ids or layer.key_field):
        new_ids = itertools.count(max(ids, default=0) + 1) if missing else None
        return _KeyColumn(layer.fields.at(index).name(), index, new_ids)
    return key._replace(passed_over=layer.fields.at(index).name())
