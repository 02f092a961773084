"""An output layer in a file, staged so that it appears whole or not at all."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from osgeo import gdal
from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureSink,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsWkbTypes,
)

from ...core.text import quoted, tr
from . import feature_ids, formats, geopackage, spatial_index
from .gdal_calls import configured, listening, open_dataset
from .locations import Location, driver_for
from .sinks import Shape, Sink
from .staging import Staging

if TYPE_CHECKING:
    from .run import Run

_LARGE = 32 << 20  # bytes; large pages would swell a small file


class FileSink(Sink):
    """`create_options` are those of Processing's output definition."""

    def __init__(
        self, run: Run, shape: Shape, location: Location, create_options: dict[str, Any]
    ) -> None:
        super().__init__(run, shape)
        self.driver = driver_for(location.path)
        formats.check(self.driver, location.path, shape, run)
        self.table = location.table or Path(location.path).stem
        # A GeoPackage's other layers stay: ours is copied in, in one transaction.
        tables = geopackage.tables(location.path) if self.driver == "GPKG" else []
        self._merge = geopackage.has_others(tables, self.table) and bool(
            location.table or len(tables) > 1
        )
        if self._merge and not location.table:
            run.info(tr("The other layers in {path} are kept.", path=quoted(location.path)))
        self.id = location.path
        if self._merge or location.table:
            self.id += f"|layername={self.table}"
        self.key = feature_ids.new_key(shape.fields)
        if self.driver == "GPKG" and shape.copy_of:
            self.key = feature_ids.key_for(shape.copy_of, shape.fields, run)
        self._options = formats.writer_options(
            self.driver, shape, self.table, self.key.name, create_options
        )
        self._writer: Any = None
        self._index: spatial_index.Recipe | None = None
        self.staging = Staging(location.path)

    def open(self) -> None:
        """Start the staged file, anew if it was started before."""
        self.written = 0
        self._create(self._options.layerOptions)
        large = self.run.expected_count >= spatial_index.WORTH_FROM
        if self.driver == "GPKG" and large and spatial_index.is_needed():
            # The empty file shows how GDAL defines the index; ours is filled at the end.
            self.close()
            self._index = spatial_index.Recipe.read(self.staging.path)
            self.staging.path.unlink()
            options = self._options.layerOptions
            if self._index:
                options = [o.replace("SPATIAL_INDEX=YES", "SPATIAL_INDEX=NO") for o in options]
            self._create(options)

    def _create(self, layer_options: list[str]) -> None:
        shape, self._options.layerOptions = self.shape, layer_options
        with self.writing(), self.tuned():
            self._writer = QgsVectorFileWriter.create(
                str(self.staging.path),
                shape.fields,
                shape.wkb_type,
                shape.crs,
                QgsCoordinateTransformContext(),
                self._options,
            )
        if self._writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
            raise self.staging.explain(self._writer.errorMessage())

    def add(self, features: list[QgsFeature]) -> None:
        self.key.fill(features)
        add, flag = self._writer.addFeature, QgsFeatureSink.Flag.FastInsert
        with self.writing() as messages:
            for feature in features:
                if not add(feature, flag):
                    cause = tr(
                        "feature {id} was rejected: {cause}",
                        id=feature.id(),
                        cause=messages.failure or self._writer.errorMessage(),
                    )
                    raise self.staging.explain(cause)
        self.written += len(features)

    def close(self) -> None:
        with self.writing():
            self._writer = None

    def finish(self, protected: Sequence[str]) -> None:
        self.close()
        path = self.staging.path
        if not path.exists() and len(files := list(path.parent.iterdir())) == 1:
            files[0].rename(path)  # QGIS 3.22 adds an extension of its own to .geojsonl
        if self._index:
            try:
                self._index.build(self.staging.path, self.key.name)
            except sqlite3.Error as error:
                raise self.staging.explain(error) from error
        self._verify()
        # A .qmd beside an input of the same name would become that input's metadata too.
        stem = self.staging.destination.with_suffix("")
        if self.driver == "GPKG" or all(
            Path(p).resolve().with_suffix("") != stem for p in protected
        ):
            self._save_metadata(str(self.staging.path))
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
            self._save_metadata(destination)
        else:
            self.staging.publish(protected)

    def undo(self) -> None:
        self.staging.undo()

    def discard(self) -> None:
        with listening():
            self._writer = None
        self.staging.discard()

    def tuned(self) -> Any:
        """SQLite's settings while a large GeoPackage is created. It is synced once, at the end."""
        source = self.shape.copy_of
        large = self.driver == "GPKG" and source and source.count * source.sampled_bytes > _LARGE
        return (
            configured(OGR_SQLITE_PRAGMA="synchronous=OFF,page_size=32768")
            if large
            else nullcontext()
        )

    @contextmanager
    def writing(self) -> Iterator[Any]:
        """GDAL's errors stop the run; its warnings, such as of a shortened value, are logged."""
        with listening(self.staging.explain) as messages:
            yield messages
        for warning in messages.warnings:
            self.run.format_warning(warning)

    def _verify(self) -> None:
        """The writer does not report a failure at closing, so count what arrived."""
        if not self.written or not gdal.GetDriverByName(self.driver).GetMetadataItem(
            gdal.DCAP_OPEN
        ):
            return
        dataset = open_dataset(str(self.staging.path))
        count = 0
        labelled = (
            self.driver in formats.NO_GEOMETRY or self.shape.wkb_type == QgsWkbTypes.Type.NoGeometry
        )
        with listening():
            for index in range(dataset.GetLayerCount() if dataset else 0):
                count += dataset.GetLayer(index).GetFeatureCount()
                labelled = labelled or dataset.GetLayer(index).GetSpatialRef() is not None
        del dataset
        if count and not labelled:
            self.run.warn(tr("The format of {path} does not record the CRS.", path=quoted(self.id)))
        if count < self.written:
            raise self.staging.explain(
                tr("only {count} of {total} features arrived.", count=count, total=self.written)
            )

    def _save_metadata(self, path: str) -> None:
        metadata, registry = self.metadata(), QgsProviderRegistry.instance()
        if metadata and registry:
            uri = f"{path}|layername={self.table}" if self.driver == "GPKG" else path
            with listening():
                saved = registry.saveLayerMetadata("ogr", uri, metadata)[0]
            if not saved:
                self.run.warn(
                    tr("The metadata of {path} could not be saved.", path=quoted(self.id))
                )
