"""An output layer in a file, staged so that it appears whole or not at all."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from qgis.core import QgsFeature

from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from ...core.storage.files import move
from ..host.gdal_calls import Messages, listening
from ..host.locations import Location, driver_of
from . import metadata, verification
from .fitting.output_formats import format_of, writer_options
from .replacement import WRITTEN_WHOLE
from .sinks import LayerSchema, Sink, UnfitFeature
from .staged import StagedFiles
from .writers import open_writer


class FileSink(StagedFiles, Sink):
    """Writes features to a file. `create_options` are those of Processing's output definition."""

    def __init__(
        self,
        schema: LayerSchema,
        location: Location,
        create_options: dict[str, Any],
        reporter: Reporter,
    ) -> None:
        Sink.__init__(self, schema)
        self.driver, self.reporter = driver_of(location), reporter
        self.options = writer_options(self.driver, location.path, schema, create_options)
        self._format = format_of(self.driver, location.path)
        self._writer: Any = None
        self.prepare(location)
        super().__init__(location.path)

    def prepare(self, location: Location) -> None:
        """Lets a subclass adjust `options`, or refuse, before anything is staged."""
        if location.table and self.driver in WRITTEN_WHOLE:
            self.options.layerName = location.table

    def open(self) -> None:
        """Create the staged file."""
        with self._writing():
            self._writer = open_writer(
                self.staging.path, self.layer_schema, self._format, self.options
            )

    def add(self, features: list[QgsFeature]) -> None:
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

    def close(self) -> None:
        writer, self._writer = self._writer, None
        with self._writing():
            if writer:
                writer.close()

    def finish(self, protected: Sequence[str]) -> None:
        self.close()
        path = self.staging.path
        files = [] if path.exists() else list(path.parent.iterdir())
        if len(files) == 1:
            move(files[0], path)  # QGIS 3.22 adds an extension of its own to .geojsonl
        elif path.suffix.isupper():  # GDAL has written the endings in lower case
            for file in files:
                move(file, file.with_suffix(file.suffix.upper()))
        self.verify()
        metadata.save(self.layer_schema, self.staging, self.reporter, protected)
        super().finish(protected)

    def verify(self) -> None:
        verification.verify(self, self.staging, self.driver, self.reporter)

    def discard(self) -> None:
        with listening():
            self._writer = None
        super().discard()

    @contextmanager
    def _writing(self) -> Iterator[Messages]:
        """Raise GDAL's errors, and log its warnings, such as that of a shortened value."""
        with listening(self.staging.explain) as messages:
            yield messages
        for warning in messages.warnings:
            # QGIS asks a shapefile for 255 characters; a value that is cut has its own warning.
            if "of width 255 truncated to 254" not in warning:
                self.reporter.format_warning(warning)
