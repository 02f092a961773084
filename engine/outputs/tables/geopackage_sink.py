"""An output layer in a GeoPackage: its ids and its index."""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any

from qgis.core import QgsFeature

from ....core.lists.columns.column_names import unique
from ...host.gdal_calls import configured
from ...host.locations import Location
from .. import metadata
from ..fitting import output_formats
from . import feature_ids, spatial_index
from .table_sink import TableSink

_LARGE = 32 << 20  # bytes; large pages would swell a small file


class GeoPackageSink(TableSink):
    def prepare(self, location: Location) -> None:
        super().prepare(location)
        shape = self.shape
        self._key = feature_ids.new_key(shape.fields)
        if shape.copy_of:
            self._key = feature_ids.key_for(shape.copy_of, shape.fields, self.reporter)
        self._index: spatial_index.Recipe | None = None
        geometry = unique("geom", {name.lower() for name in shape.fields.names()})
        output_formats.set_layer_options(self.options, FID=self._key.name, GEOMETRY_NAME=geometry)

    def open(self) -> None:
        with self.tuned():
            super().open()
            if self.shape.expected_count >= spatial_index.WORTH_FROM and spatial_index.is_needed():
                # The empty file shows how GDAL defines the index; ours is filled at the end.
                self.close()
                self._index = spatial_index.Recipe.read(self.staging.path)
                self.staging.path.unlink()
                if self._index:
                    output_formats.set_layer_options(self.options, SPATIAL_INDEX="NO")
                super().open()

    def add(self, features: list[QgsFeature]) -> None:
        self._key.fill(features)
        super().add(features)

    def finish(self, protected: Sequence[str]) -> None:
        self.close()
        if self._index:
            try:
                self._index.build(self.staging.path, self._key.name)
            except sqlite3.Error as error:
                raise self.staging.explain(error) from error
        self.verify()
        metadata.save(self.shape, self.staging, self.reporter, protected, self.table)
        self.staging.secure(() if self.publisher.is_shared else protected)

    def tuned(self) -> Any:
        """SQLite's settings while a large file is created. It is synced once, at the end."""
        source = self.shape.copy_of
        if source and source.count * source.sampled_bytes > _LARGE:
            return configured(OGR_SQLITE_PRAGMA="synchronous=OFF,page_size=32768")
        return nullcontext()
