"""An output layer in a GeoPackage or SQLite file, which may hold much else."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ....core.reporting.reporter import Reporter
from ...host.locations import Location
from ..file_sink import FileSink
from ..sinks import LayerSchema
from .table_publisher import TablePublisher


class TableSink(FileSink):
    """Stages the table in a file of its own, and leaves publishing to a `TablePublisher`."""

    def __init__(
        self,
        layer_schema: LayerSchema,
        location: Location,
        create_options: dict[str, Any],
        reporter: Reporter,
        publisher: TablePublisher,
    ) -> None:
        self.publisher, self.table = publisher, publisher.table
        super().__init__(layer_schema, location, create_options, reporter)

    def prepare(self, location: Location) -> None:
        self.options.layerName = self.table

    def publish(self, protected: Sequence[str]) -> None:
        self.publisher.publish(self.staging, protected)
        self.id = self.publisher.id
