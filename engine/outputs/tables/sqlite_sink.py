"""An output layer in a SpatiaLite or plain SQLite file."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsDataSourceUri, QgsWkbTypes

from ....core.parsing.column_names import unique_name
from ....core.storage.sqlite import Flavour
from ...host.locations import Location
from ..fitting import output_formats
from .table_sink import TableSink
from .transactions import DatabaseLayer


class SqliteSink(TableSink, DatabaseLayer):
    """Stages the table in the flavour of the file that it is to go into."""

    def prepare(self, location: Location) -> None:
        super().prepare(location)
        flavour, wants_spatialite = self.publisher.flavour, location.provider == "spatialite"
        self._uri: QgsDataSourceUri | None = None  # for QGIS's SpatiaLite provider, if it opens it
        if flavour == Flavour.SPATIALITE or (wants_spatialite and flavour == Flavour.NONE):
            # A file of its own needs every CRS, as other programs expect them there.
            every_crs = "NO" if self.publisher.is_shared else "YES"
            self.options.datasourceOptions = ["SPATIALITE=YES", f"INIT_WITH_EPSG={every_crs}"]
            output_formats.set_layer_options(self.options, FORMAT="SPATIALITE")
            if wants_spatialite:
                self._uri = QgsDataSourceUri(location.uri)
                self._name_columns(self._uri)

    def finish(self, protected: Sequence[str]) -> None:
        super().finish(() if self.publisher.is_shared else protected)

    def publish(self, protected: Sequence[str]) -> None:
        super().publish(protected)
        if self._uri:
            self.database_layer = "spatialite", self._uri.uri(False)

    def _name_columns(self, uri: QgsDataSourceUri) -> None:
        """Name the key and the geometry column as QGIS's SpatiaLite provider does."""
        taken = {name.lower() for name in self.layer_schema.fields.names()}
        key = uri.keyColumn() or unique_name("pk", taken)
        geometry = unique_name(uri.geometryColumn() or "geom", taken)
        output_formats.set_layer_options(self.options, FID=key, GEOMETRY_NAME=geometry)
        is_spatial = self.layer_schema.wkb_type != QgsWkbTypes.Type.NoGeometry
        uri.setGeometryColumn(geometry if is_spatial else "")
