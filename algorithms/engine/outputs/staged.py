"""Outputs whose files are written by someone else, such as GDAL, and staged by us."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from qgis.core import QgsProviderRegistry

from ....core.checks.reporter import Reporter
from ....core.staging import Staging
from ....core.text import quoted, tr
from ..gdal_calls import listening
from .sinks import Output, Shape, Sink
from .table_publisher import TablePublisher


class StagedFiles(Output):
    def __init__(self, path: str) -> None:
        self.id, self.staging = path, Staging(path)

    def finish(self, protected: Sequence[str]) -> None:
        self.staging.secure(protected)

    def publish(self, protected: Sequence[str]) -> None:
        self.staging.publish(protected)

    def undo(self) -> None:
        self.staging.undo()

    def discard(self) -> None:
        self.staging.discard()


class StagedLayer(StagedFiles, Sink):
    """A layer that a job writes whole at `staging.path`; in a GeoPackage, as the one `table`."""

    def __init__(
        self, shape: Shape, path: str, publisher: TablePublisher | None, reporter: Reporter
    ) -> None:
        Sink.__init__(self, shape)
        super().__init__(path)
        self._publisher, self._reporter = publisher, reporter
        self.table = publisher.table if publisher else Path(path).stem

    def finish(self, protected: Sequence[str]) -> None:
        # A .qmd beside an input of the same name would become that input's metadata too.
        stem = self.staging.destination.with_suffix("")
        if self._publisher:
            self._save_metadata(f"{self.staging.path}|layername={self.table}")
        elif all(Path(p).resolve().with_suffix("") != stem for p in protected):
            self._save_metadata(str(self.staging.path))
        super().finish(() if self._publisher and self._publisher.is_shared else protected)

    def publish(self, protected: Sequence[str]) -> None:
        if self._publisher:
            self._publisher.publish(self.staging, protected)
            self.id = self._publisher.id
        else:
            super().publish(protected)

    def _save_metadata(self, uri: str) -> None:
        metadata, registry = self.shape.metadata(), QgsProviderRegistry.instance()
        if metadata and registry:
            with listening():
                saved = registry.saveLayerMetadata("ogr", uri, metadata)[0]
            if not saved:
                self._reporter.warn(
                    tr("The metadata of {path} could not be saved.", path=quoted(self.id))
                )
