"""Outputs that are written into a hidden folder, and moved into place when they are whole."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ...core.reporting.reporter import Reporter
from ...core.storage.staging import Staging
from . import metadata
from .sinks import LayerSchema, Output, Sink
from .tables.table_publisher import TablePublisher


class StagedFiles(Output):
    """A dataset whose files are written at `staging.path`."""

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
    """A layer that a job writes whole at `staging.path`. In a GeoPackage it is named `table`."""

    def __init__(
        self, schema: LayerSchema, path: str, publisher: TablePublisher | None, reporter: Reporter
    ) -> None:
        Sink.__init__(self, schema)
        super().__init__(path)
        self._publisher, self._reporter = publisher, reporter
        self.table = publisher.table if publisher else Path(path).stem

    def finish(self, protected: Sequence[str]) -> None:
        table = self.table if self._publisher else ""
        metadata.save(self.layer_schema, self.staging, self._reporter, protected, table)
        super().finish(() if self._publisher and self._publisher.is_shared else protected)

    def publish(self, protected: Sequence[str]) -> None:
        if self._publisher:
            self._publisher.publish(self.staging, protected)
            self.id = self._publisher.id
        else:
            super().publish(protected)
