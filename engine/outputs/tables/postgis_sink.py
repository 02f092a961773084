"""An output table in PostGIS: written under a temporary name, and swapped in when whole."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataSourceUri,
    QgsFeature,
    QgsFeatureSink,
    QgsVectorLayerExporter,
)

from ....core.reporting.messages import quoted, tr
from ....core.reporting.reporter import Reporter
from ....core.storage.files import cannot_write
from ...host import qgis_crs, stored_crs
from ...host.locations import Location
from ...host.postgres import Server, ServerError, literal, qualified, without_password
from ..replacement import warn_of_lost
from ..sinks import LayerSchema, Sink
from .postgis_swap import PostgisSwap


class PostgisSink(Sink):
    """Fills a temporary table, which `commit` puts in the destination's place."""

    def __init__(self, schema: LayerSchema, location: Location, reporter: Reporter) -> None:
        super().__init__(schema)
        self._name, self._reporter = location.table, reporter
        self._uri = uri = QgsDataSourceUri(location.uri)
        if not uri.table():
            raise cannot_write("PostgreSQL", tr("the destination names no table."))
        geometry = uri.geometryColumn() or schema.unused_name("geom")
        uri.setGeometryColumn(geometry if schema.is_spatial else "")
        self._temporary = f"gktm_partial_{os.urandom(6).hex()}"
        self._server = Server(location.uri)
        self._exporter: Any = None
        with self._explained():
            uri.setSchema(self._server.schema_for(location.uri))
        self._swap = PostgisSwap(self._server, uri.schema(), self._temporary, uri.table())
        self._srid_update: list[str] = []  # the SQL that the filled table still needs, if any

    def open(self, create_options: Any) -> None:
        """Create the temporary table, with the options of Processing's output definition."""
        uri, schema = QgsDataSourceUri(self._uri), self.layer_schema
        uri.setDataSource(uri.schema(), self._temporary, uri.geometryColumn(), "", uri.keyColumn())
        crs, srid = schema.crs, self._srid()
        if srid and srid != crs.postgisSrid():
            # QGIS would write none for a compound CRS, and a number of its own for newer ones.
            names = ", ".join(map(literal, (uri.schema(), uri.table(), uri.geometryColumn())))
            self._srid_update = [f"SELECT UpdateGeometrySRID({names}, {srid})"]
            crs = QgsCoordinateReferenceSystem()
        self._exporter = QgsVectorLayerExporter(
            uri.uri(False), "postgres", schema.fields, schema.wkb_type, crs, False, create_options
        )
        self._check(not self._exporter.errorMessage())
        self._rehearse()  # so that what cannot be replaced is refused before converting

    def add(self, features: list[QgsFeature]) -> None:
        self._check(self._exporter.addFeatures(features, QgsFeatureSink.Flag.FastInsert))
        self.written += len(features)

    def finish(self) -> None:
        self._check(self._exporter.flushBuffer())
        self._exporter = None
        with self._explained():
            table = qualified(self._uri.schema(), self._temporary)
            ((count,),) = self._server.execute(*self._srid_update, f"SELECT count(*) FROM {table}")
            self._srid_update = []
        if int(count) != self.written:
            cause = tr("only {count} of {total} features arrived.", count=count, total=self.written)
            raise cannot_write(self._name, cause)

    def publish(self) -> None:
        self._rehearse()

    def commit(self) -> None:
        with self._explained():
            before = self._swap.extras()
            self._server.execute(*self._swap.statements())
            self.database_layer = "postgres", self._uri.uri(False)
            lost = sorted(set(before) - set(self._swap.extras()))
        warn_of_lost(self._name, lost, self._reporter)

    def discard(self) -> None:
        self._exporter = None
        if not self.database_layer:  # it was not swapped in
            table = qualified(self._uri.schema(), self._temporary)
            try:
                self._server.execute(f"DROP TABLE IF EXISTS {table}")
            except ServerError:
                self._reporter.warn(
                    tr("The unfinished table {table} could not be removed.", table=quoted(table))
                )

    def _srid(self) -> int:
        """The CRS's own EPSG code if the database knows it, else its horizontal system's."""
        crs, system = self.layer_schema.crs, qgis_crs.recognise(self.layer_schema.crs)
        if not (system and self._uri.geometryColumn()):
            return 0
        query = "SELECT srid FROM spatial_ref_sys WHERE auth_name || ':' || auth_srid = "
        for code in (crs.authid(), system.codes[0]):
            with self._explained():
                rows = self._server.execute(query + literal(code))
            if rows:
                if code != crs.authid() and (height := qgis_crs.height_of(crs)):
                    stored_crs.warn_heights_not_in_crs(height, self._reporter)
                return int(rows[0][0])
        cause = tr("the database's table spatial_ref_sys lacks {code}.", code=system.codes[0])
        raise cannot_write(self._name, cause)

    def _rehearse(self) -> None:
        """Run the swap and roll it back, to raise now if the server would refuse it."""
        with self._explained():
            statements = self._swap.statements()
            try:
                self._server.execute(*self._srid_update, *statements, "ROLLBACK")
            except ServerError as error:
                cause = str(error).replace(f"{self._temporary}_old", self._uri.table())
                advice = tr(
                    "the old table cannot be replaced, and is kept: {cause}. Choose another name "
                    "for the table.",
                    cause=quoted(cause),
                )
                raise cannot_write(self._name, advice) from error

    def _check(self, succeeded: bool) -> None:
        """Raise the exporter's error if its last step failed."""
        if not succeeded:
            cause = self._exporter.errorMessage().replace(self._temporary, self._uri.table())
            raise cannot_write(self._name, quoted(without_password(cause)))

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except ServerError as error:
            raise cannot_write(self._name, quoted(error)) from error
