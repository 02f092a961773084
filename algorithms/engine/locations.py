"""Where a layer lives, so that an output can be told from an input."""

from __future__ import annotations

import os
import re
import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from qgis.core import QgsDataSourceUri, QgsProviderRegistry, QgsVectorFileWriter

from ...core import database
from ...core.files import same_file
from . import postgres
from .gdal_calls import open_dataset

_GDAL_POSTGRES = re.compile("PG:|postgresql://", re.IGNORECASE)


class Location(NamedTuple):
    """A file or database, and a table in it; without a table, all of it."""

    path: str
    table: str = ""
    is_file: bool = True
    # QGIS's provider and its text, for a database. The text may hold a password.
    provider: str = ""
    uri: str = ""
    # The filter or query of a layer in a file, which may read other tables.
    sql: str = ""

    @property
    def name(self) -> str:
        """For messages."""
        return self.path if self.is_file else self.table

    def overlaps(self, output: Location) -> bool:
        """Whether writing `output` would replace this, or a table that this reads."""
        if not (self.path and output.path) or self.is_file != output.is_file:
            return False
        if self.provider == output.provider == "postgres":
            return postgres.reads(self.uri, output.uri)
        if not (same_file(self.path, output.path) if self.is_file else self.path == output.path):
            return False
        tables = {self.table.lower(), output.table.lower()}
        return "" in tables or len(tables) == 1 or database.fold(output.table) in self._behind()

    def _behind(self) -> set[str]:
        if self.is_file and os.path.isfile(self.path):
            with suppress(sqlite3.Error), closing(database.connect(Path(self.path))) as db:
                return database.tables_behind(db, f"{self.table} {self.sql}")
        return set()


def of_source(provider: str, source: str) -> Location:
    registry = QgsProviderRegistry.instance()
    parts = registry.decodeUri(provider, source) if registry else {}
    path, table, sql = (parts.get(key) or "" for key in ("path", "layerName", "subset"))
    if provider == "ogr" and _GDAL_POSTGRES.match(source):
        connection = source.partition("|")[0]
        table = table or _layer_name(connection, parts.get("layerId"))
        return _in_database("postgres", postgres.from_gdal(connection, table, sql))
    if not path:
        return _in_database(provider, source)
    if provider == "spatialite":
        sql = QgsDataSourceUri(source).sql()
    if not table and path.lower().endswith(database.SUFFIXES):
        table = _layer_name(path, parts.get("layerId"))
    return Location(path, table, sql=sql)


def of_destination(text: str) -> Location:
    """Read a Processing destination as QGIS does."""
    prefix = re.match(r"(\w{3,}):(?://)?(.*)", text, re.DOTALL)
    provider = prefix[1].lower().replace("postgis", "postgres") if prefix else ""
    if prefix and provider not in ("ogr", "spatialite"):
        return _in_database(provider, prefix[2])
    uri = QgsDataSourceUri(prefix[2] if prefix else "")
    if prefix and (_GDAL_POSTGRES.match(prefix[2]) or not uri.database()):
        path, _, table = prefix[2].partition("|layername=")
    elif prefix:
        path, table = uri.database(), uri.table()
    else:
        path, _, table = text.partition("|layername=")
    if _GDAL_POSTGRES.match(path):
        target = QgsDataSourceUri(postgres.from_gdal(path, table))
        target.setGeometryColumn(uri.geometryColumn() or "geom")
        target.setSchema(uri.schema() or target.schema())
        return _in_database("postgres", target.uri(False))
    if prefix and uri.database() and table:
        return Location(path, table, provider=provider, uri=prefix[2])
    return Location(path if driver_for(path) else f"{path}.gpkg", table)


def driver_for(path: str) -> str:
    """The OGR driver for a file name; "" if its extension is unknown."""
    extension = re.search(r"\.(\w+)$", path)
    return QgsVectorFileWriter.driverForExtension(extension[1]) if extension else ""


def driver_of(location: Location) -> str:
    """The OGR driver that writes a destination in a file."""
    driver = driver_for(location.path) if location.is_file else ""
    is_sqlite = location.provider == "spatialite" or (
        location.is_file and location.path.lower().endswith(database.SUFFIXES)
    )
    return "SQLite" if is_sqlite and driver != "GPKG" else driver


def _layer_name(path: str, index: str | int | None) -> str:
    dataset = open_dataset(path)
    layer = dataset and dataset.GetLayer(int(index or 0))
    return "" if layer is None else layer.GetName()


def _in_database(provider: str, source: str) -> Location:
    uri = QgsDataSourceUri(source)
    server = f"{uri.service()}/{uri.host()}/{uri.database()}" if uri.table() else ""
    table = ".".join(filter(None, (uri.schema(), uri.table())))
    if provider != "postgres":  # whose default schema we do not know
        table = uri.table() if uri.schema() in ("public", "dbo") else table
    return Location(server, table, False, provider, source)
