"""An output layer in a file, staged so that it appears whole or not at all."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from qgis.core import QgsFeature

from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from ...core.storage.staging import Staging
from ..host.gdal_calls import listening
from ..host.locations import Location, driver_of
from . import metadata, verification
from .fitting import output_formats
from .sinks import LayerSchema, Sink, Unfit
from .writers import open_writer


class FileSink(Sink):
    """`create_options` are those of Processing's output definition."""

    def __init__(
        self,
        shape: LayerSchema,
        location: Location,
        create_options: dict[str, Any],
        reporter: Reporter,
    ) -> None:
        super().__init__(shape)
        self.id, self.driver, self.reporter = location.path, driver_of(location), reporter
        self.options = output_formats.writer_options(
            self.driver, location.path, shape, create_options
        )
        self.prepare(location)
        self._writer: Any = None
        self.staging = Staging(location.path)

    def prepare(self, location: Location) -> None:
        """What a format must settle before anything is staged."""

    def open(self) -> None:
        """Start the staged file, anew if it was started before."""
        self.written, form = 0, output_formats.format_of(self.driver, self.id)
        with self.writing():
            self._writer = open_writer(self.staging.path, self.shape, form, self.options)

    def add(self, features: list[QgsFeature]) -> None:
        with self.writing() as messages:
            if rejected := self._writer.add(features):
                fid, cause = rejected[0], messages.failure or rejected[1]
                error = self.staging.explain(
                    tr("feature {id} was rejected: {cause}", id=fid, cause=cause)
                )
                # QGIS holds values to their field's length, and GDAL does not.
                raise error if messages.failure else Unfit(str(error))
        self.written += len(features)

    def close(self) -> None:
        writer, self._writer = self._writer, None
        with self.writing():
            if writer:
                writer.close()

    def finish(self, protected: Sequence[str]) -> None:
        self.close()
        path = self.staging.path
        files = [] if path.exists() else list(path.parent.iterdir())
        if len(files) == 1:
            files[0].rename(path)  # QGIS 3.22 adds an extension of its own to .geojsonl
        elif path.suffix.isupper():  # GDAL has written the endings in lower case
            for file in files:
                file.rename(file.with_suffix(file.suffix.upper()))
        self.verify()
        metadata.save(self.shape, self.staging, self.reporter, protected)
        self.staging.secure(protected)

    def publish(self, protected: Sequence[str]) -> None:
        self.staging.publish(protected)

    def undo(self) -> None:
        self.staging.undo()

    def discard(self) -> None:
        with listening():
            self._writer = None
        self.staging.discard()

    @contextmanager
    def writing(self) -> Iterator[Any]:
        """GDAL's errors stop the run; its warnings, such as of a shortened value, are logged."""
        with listening(self.staging.explain) as messages:
            yield messages
        for warning in messages.warnings:
            # QGIS asks a shapefile for 255 characters; a value that is cut has its own warning.
            if "of width 255 truncated to 254" not in warning:
                self.reporter.format_warning(warning)

    def verify(self) -> None:
        verification.verify(self, self.staging, self.driver, self.reporter)
