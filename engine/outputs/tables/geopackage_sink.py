"""An output layer in a GeoPackage."""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence
from contextlib import nullcontext

from qgis.core import QgsFeature

from ....core.formats.geopackage import rtree
from ....core.formats.geopackage.source_file import LARGE_PAGE
from ....core.parsing.column_names import unique_name
from ...host import compat
from ...host.gdal_calls import configured
from ...host.locations import Location
from .. import metadata
from ..fitting import output_formats
from . import feature_ids
from .table_sink import TableSink

_LARGE_INPUT = 32 << 20  # bytes; large pages would swell a small file
_BULK_INDEX_FROM = 5000  # features; with fewer there is nothing to gain


class GeoPackageSink(TableSink):
    """Keeps the features' ids if it can, and builds the spatial index where GDAL is slow to."""

    def prepare(self, location: Location) -> None:
        super().prepare(location)
        fields = self.layer_schema.fields
        self._key = feature_ids.choose_key(self.layer_schema.copy_of, fields, self.reporter)
        geometry = unique_name("geom", {name.lower() for name in fields.names()})
        output_formats.set_layer_options(self.options, FID=self._key.name, GEOMETRY_NAME=geometry)
        # GDAL before 3.8 inserts the boxes one by one: two thirds of the time of writing points.
        self._indexes_itself = (
            self.layer_schema.expected_count >= _BULK_INDEX_FROM
            and not compat.gdal_indexes_in_bulk()
            and rtree.can_pack()
        )
        if self._indexes_itself:
            output_formats.set_layer_options(self.options, SPATIAL_INDEX="NO")

    def open(self) -> None:
        original = self.layer_schema.copy_of
        is_large = original and original.count * original.sampled_bytes > _LARGE_INPUT
        pragmas = f"synchronous=OFF,page_size={LARGE_PAGE}"  # the file is synced once, at the end
        with configured(OGR_SQLITE_PRAGMA=pragmas) if is_large else nullcontext():
            super().open()

    def add(self, features: list[QgsFeature]) -> None:
        self._key.fill(features)
        super().add(features)

    def finish(self, protected: Sequence[str]) -> None:
        self.close()
        if self._indexes_itself:
            try:
                rtree.add_to_file(self.staging.path, self.table, self._key.name)
            except sqlite3.Error as error:
                raise self.staging.explain(error) from error
        self.verify()
        metadata.save(self.layer_schema, self.staging, self.reporter, protected, self.table)
        self.staging.secure(() if self.publisher.is_shared else protected)
