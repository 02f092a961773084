"""A temporary layer of several geometry types, which QGIS cannot keep in memory."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsProcessingUtils

from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from ..host.locations import Location
from .sinks import LayerSchema
from .tables.geopackage_sink import GeoPackageSink
from .tables.table_publisher import TablePublisher
from .tables.transactions import DatabaseLayer, SqliteTransactions


class TemporaryFileSink(GeoPackageSink, DatabaseLayer):
    """Writes a GeoPackage in Processing's temporary folder, which QGIS removes at its exit."""

    def __init__(
        self, schema: LayerSchema, name: str, transactions: SqliteTransactions, reporter: Reporter
    ) -> None:
        location = Location(QgsProcessingUtils.generateTempFilename(f"{name}.gpkg"))
        super().__init__(
            schema, location, {}, reporter, TablePublisher(location, transactions, reporter)
        )
        reporter.info(tr("The temporary layer mixes geometry types, so it is a GeoPackage."))

    def publish(self, protected: Sequence[str]) -> None:
        super().publish(protected)
        self.database_layer = "ogr", self.id
