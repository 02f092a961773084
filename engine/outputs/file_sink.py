"""Outputs that are written into a hidden folder, and moved into place when they are whole."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from qgis.core import QgsFeature, QgsProviderRegistry

from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.storage.files import move
from ...core.storage.staging import Staging
from ..host.gdal_calls import Messages, listening
from ..host.locations import Location, driver_of
from .exact_reals import ExactReals
from .fitting.output_formats import Trait, format_of, writer_options
from .replacement import WRITTEN_WHOLE
from .sinks import LayerSchema, Output, Sink, UnfitFeature
from .tables.table_publisher import TablePublisher
from .verification import verify
from .writers import open_writer

_NAMED = ("FlatGeobuf", "GeoJSON")  # these hold one layer, which has a name of its own


class StagedFiles(Output):
    """A dataset whose files are written at `staging.path`. It replaces no `protected` file."""

    def __init__(self, path: str, protected: Sequence[str]) -> None:
        self.id, self.staging, self._protected = path, Staging(path), protected

    def finish(self) -> None:
        self.staging.secure(self._protected)

    def publish(self) -> None:
        self.staging.publish(self._protected)

    def undo(self) -> None:
        self.staging.undo()

    def discard(self) -> None:
        self.staging.discard()


class StagedLayer(StagedFiles, Sink):
    """A layer that is written at `staging.path`, and gets its metadata there.

    A table of a GeoPackage or SQLite file is staged in a file of its own, and has a `publisher`.
    """

    def __init__(
        self,
        schema: LayerSchema,
        location: Location,
        reporter: Reporter,
        protected: Sequence[str],
        publisher: TablePublisher | None,
    ) -> None:
        Sink.__init__(self, schema)
        self.location, self.reporter, self.publisher = location, reporter, publisher
        self.driver = driver_of(location)
        self.table = publisher.table if publisher else location.table
        super().__init__(location.path, protected)

    @property
    def is_shared(self) -> bool:
        """Whether the table goes into a file that holds more, such as the input."""
        return self.publisher is not None and self.publisher.is_shared

    def finish(self) -> None:
        protected = () if self.is_shared else self._protected
        self._save_metadata(protected)
        self.staging.secure(protected)

    def publish(self) -> None:
        if self.publisher:
            self.publisher.publish(self.staging, self._protected)
            self.id = self.publisher.id
        else:
            super().publish()

    def _save_metadata(self, protected: Sequence[str]) -> None:
        """Save the metadata in a GeoPackage's table, or else in a .qmd beside the file."""
        metadata, registry = self.layer_schema.metadata(), QgsProviderRegistry.instance()
        uri, destination = str(self.staging.path), self.staging.destination
        if self.driver == "GPKG":
            uri += f"|layername={self.table}"
        elif destination.with_suffix("") in (Path(p).resolve().with_suffix("") for p in protected):
            return  # a .qmd beside an input of the same name would become its metadata too
        if metadata and registry:
            with listening():
                saved = registry.saveLayerMetadata("ogr", uri, metadata)[0]
            if not saved:
                self.reporter.warn(
                    tr("The metadata of {path} could not be saved.", path=quoted(destination))
                )


class FileSink(StagedLayer):
    """Writes features to the staged file, and reads it back to check it."""

    _writer: Any = None

    def open(self, create_options: dict[str, Any]) -> None:
        """Create the staged file. `create_options` are those of Processing's output definition."""
        options = writer_options(self.driver, self.location.path, self.layer_schema, create_options)
        if self.publisher or (self.table and self.driver in (*WRITTEN_WHOLE, *_NAMED)):
            options.layerName = self.table
        is_text = format_of(self.driver, self.location.path).has(Trait.TEXT)
        self._reals = ExactReals() if is_text else None
        self._create(options)

    def add(self, features: list[QgsFeature]) -> None:
        if self._reals:
            self._reals.shorten(features, self.layer_schema.fields)
        with self._writing() as messages:
            if rejected := self._writer.add(features):
                fid, cause = rejected
                error = self.staging.explain(
                    tr(
                        "feature {id} was rejected: {cause}",
                        id=fid,
                        cause=messages.failure or cause,
                    )
                )
                # QGIS refuses a value that is longer than its field, where GDAL would take it.
                raise error if messages.failure else UnfitFeature(str(error))
        self.written += len(features)

    def finish(self) -> None:
        with self._writing():
            self._writer.close()
        self._writer = None
        try:
            self._complete()
            if self._reals and not self._reals.restore(list(self.staging.path.parent.iterdir())):
                raise self.staging.explain(tr("its numbers did not arrive with all their digits."))
        except (OSError, struct.error) as error:
            raise self.staging.explain(error) from error
        verify(self, self.staging, self.driver, self.table, self.reporter)
        super().finish()

    def discard(self) -> None:
        with listening():
            self._writer = None
        super().discard()

    def _create(self, options: Any) -> None:
        """Open the writer with QGIS's `SaveVectorOptions`, which a subclass may first adjust."""
        output_format = format_of(self.driver, self.location.path)
        with self._writing():
            self._writer = open_writer(self.staging.path, self.layer_schema, output_format, options)

    def _complete(self) -> None:
        """Do what the closed file still needs. Here that is to give it the name asked for."""
        path = self.staging.path
        files = [] if path.exists() else list(path.parent.iterdir())
        if len(files) == 1:
            move(files[0], path)  # QGIS 3.22 adds an extension of its own to .geojsonl
        elif path.suffix.isupper():  # GDAL has written the endings in lower case
            for file in files:
                move(file, file.with_suffix(file.suffix.upper()))

    @contextmanager
    def _writing(self) -> Iterator[Messages]:
        """Raise GDAL's errors, and log its warnings, such as that of a shortened value."""
        with listening(self.staging.explain) as messages:
            yield messages
        for warning in messages.warnings:
            # QGIS asks a shapefile for 255 characters; a value that is cut has its own warning.
            if "of width 255 truncated to 254" not in warning:
                self.reporter.format_warning(warning)
