"""An output layer in a GeoPackage: its ids, its index, and the file's other tables."""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from qgis.core import QgsFeature

from ....core.lists.names import unique
from ....core.text import quoted, tr
from ..gdal_calls import configured
from ..locations import Location
from . import feature_ids, formats, geopackage, spatial_index
from .file_sink import FileSink

_LARGE = 32 << 20  # bytes; large pages would swell a small file


class GeoPackageSink(FileSink):
    def prepare(self, location: Location) -> None:
        shape = self.shape
        self.table = location.table or Path(location.path).stem
        # The other layers stay: ours is copied in, in one transaction.
        tables = geopackage.tables(location.path)
        self._merge = geopackage.has_others(tables, self.table) and bool(
            location.table or len(tables) > 1
        )
        if self._merge and not location.table:
            self.reporter.info(
                tr("The other layers in {path} are kept.", path=quoted(location.path))
            )
        if self._merge or location.table:
            self.id += f"|layername={self.table}"
        self._key = feature_ids.new_key(shape.fields)
        if shape.copy_of:
            self._key = feature_ids.key_for(shape.copy_of, shape.fields, self.reporter)
        self._index: spatial_index.Recipe | None = None
        self.options.layerName = self.table
        geometry = unique("geom", {name.lower() for name in shape.fields.names()})
        formats.set_layer_options(self.options, FID=self._key.name, GEOMETRY_NAME=geometry)

    def open(self) -> None:
        with self.tuned():
            super().open()
            if self.shape.expected_count >= spatial_index.WORTH_FROM and spatial_index.is_needed():
                # The empty file shows how GDAL defines the index; ours is filled at the end.
                self.close()
                self._index = spatial_index.Recipe.read(self.staging.path)
                self.staging.path.unlink()
                if self._index:
                    formats.set_layer_options(self.options, SPATIAL_INDEX="NO")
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
        self.save_metadata(f"{self.staging.path}|layername={self.table}")
        self.staging.secure(() if self._merge else protected)

    def publish(self, protected: Sequence[str]) -> None:
        destination = str(self.staging.destination)
        # Another output of this run may have made the file in the meantime.
        if self._merge or (
            "|" in self.id and geopackage.has_others(geopackage.tables(destination), self.table)
        ):
            # GDAL builds the index after its transaction, when the old table is already gone.
            self.staging.require_room(copies=2)
            with self.writing():
                geopackage.copy_table(str(self.staging.path), destination, self.table)
            self.save_metadata(f"{destination}|layername={self.table}")
        else:
            super().publish(protected)

    def tuned(self) -> Any:
        """SQLite's settings while a large file is created. It is synced once, at the end."""
        source = self.shape.copy_of
        if source and source.count * source.sampled_bytes > _LARGE:
            return configured(OGR_SQLITE_PRAGMA="synchronous=OFF,page_size=32768")
        return nullcontext()
