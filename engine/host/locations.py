"""Where a layer lives, so that an output can be told from an input."""

from __future__ import annotations

import os
import re
import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from qgis.core import (
    QgsDataSourceUri,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVirtualLayerDefinition,
)
from qgis.PyQt.QtCore import QUrl

from ...core.parsing.safe_xml import parse_xml
from ...core.storage import sqlite
from ...core.storage.files import same_file
from . import compat, postgres
from .gdal_calls import open_dataset

# The drivers of SQLite files, whose tables can be replaced one by one.
DATABASES = ("GPKG", "SQLite")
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
    # What a virtual layer or a VRT file is made of.
    sources: tuple[Location, ...] = ()

    @property
    def name(self) -> str:
        """What messages call this place."""
        return self.path if self.is_file else self.table

    def overlaps(self, output: Location) -> bool:
        """Whether writing `output` would replace this, or a table that this reads."""
        if any(source.overlaps(output) for source in self.sources):
            return True
        if not (self.path and output.path) or self.is_file != output.is_file:
            return False
        if self.provider == output.provider == "postgres":
            return postgres.reads_table(self.uri, output.uri)
        if not (same_file(self.path, output.path) if self.is_file else self.path == output.path):
            return False
        if not (self.table and output.table) or self.table.lower() == output.table.lower():
            return True
        return sqlite.fold(output.table) in self._tables_read()

    def _tables_read(self) -> set[str]:
        """The folded names of the tables in an SQLite file that this view or query reads."""
        if self.is_file and os.path.isfile(self.path):
            with suppress(sqlite3.Error), closing(sqlite.connect(Path(self.path))) as db:
                return sqlite.tables_behind(db, f"{sqlite.identifier(self.table)} {self.sql}")
        return set()


def of_source(provider: str, source: str) -> Location:
    """Where a QGIS layer with this provider and source reads its data."""
    if provider == "virtual":
        return Location("", is_file=False, sources=_of_virtual_layer(source))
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
    if not table and path.lower().endswith(sqlite.SUFFIXES):
        table = _layer_name(path, parts.get("layerId"))
    sources = _of_vrt(path) if path.lower().endswith(".vrt") else ()
    return Location(path, table, sql=sql, sources=sources)


def of_destination(text: str) -> Location:
    """Where a Processing destination points, read as QGIS reads it."""
    provider = ""
    if prefixed := re.match(r"(\w{3,}):(?://)?(.*)", text, re.DOTALL):
        provider, text = prefixed[1].lower().replace("postgis", "postgres"), prefixed[2]
        if provider not in ("ogr", "spatialite"):
            return _in_database(provider, text)
    uri = QgsDataSourceUri(text if provider else "")
    if uri.database() and not _GDAL_POSTGRES.match(text):
        path, table = uri.database(), uri.table()
    else:
        path, _, table = text.partition("|layername=")
    if _GDAL_POSTGRES.match(path):
        target = QgsDataSourceUri(postgres.from_gdal(path, table))
        target.setGeometryColumn(uri.geometryColumn() or "geom")
        target.setSchema(uri.schema() or target.schema())
        return _in_database("postgres", target.uri(False))
    if uri.database() and table:
        return Location(path, table, provider=provider, uri=text)
    return Location(path if driver_for_extension(path) else f"{path}.gpkg", table)


def driver_for_extension(path: str) -> str:
    """The OGR driver for a file name; "" if its extension is unknown."""
    extension = re.search(r"\.(\w+)$", path)
    return QgsVectorFileWriter.driverForExtension(extension[1]) if extension else ""


def driver_of(location: Location) -> str:
    """The OGR driver that writes a destination; "" if that is no file."""
    if not location.is_file:
        return ""
    path = location.path.lower()
    is_sqlite = location.provider == "spatialite" or path.endswith(sqlite.SUFFIXES)
    return (
        "SQLite"
        if is_sqlite and not path.endswith(".gpkg")
        else driver_for_extension(path) or "GPKG"
    )


def _of_virtual_layer(source: str) -> tuple[Location, ...]:
    """Where a virtual layer reads: its embedded layers, and the project's that it names."""
    definition = QgsVirtualLayerDefinition.fromUrl(QUrl.fromEncoded(source.encode()))
    listed = definition.sourceLayers()
    found = [(each.provider(), each.source()) for each in listed if not each.isReferenced()]
    ids = {each.reference() for each in listed}
    for key, layer in compat.project().mapLayers().items():
        names = [name for name in (key, layer.name()) if name]
        if key in ids or any(sqlite.mentions(definition.query(), name) for name in names):
            found.append((layer.providerType(), layer.source()))
    # Other virtual layers are skipped, since two may name each other.
    return tuple(of_source(provider, text) for provider, text in found if provider != "virtual")


def _of_vrt(path: str) -> tuple[Location, ...]:
    """Where the vector layers of a VRT file read their data."""
    found = []
    with suppress(OSError, ValueError):
        for layer in parse_xml(Path(path).read_bytes()).iter("OGRVRTLayer"):
            text = layer.findtext("SrcDataSource", "").strip()
            table = layer.findtext("SrcLayer") or layer.get("name", "")
            sql = layer.findtext("SrcSQL", "")
            if _GDAL_POSTGRES.match(text):
                found.append(_in_database("postgres", postgres.from_gdal(text, table, sql)))
            else:
                found.append(Location(os.path.join(os.path.dirname(path), text), table, sql=sql))
    return tuple(found)


def _layer_name(path: str, index: str | int | None) -> str:
    dataset = open_dataset(path)
    layer = dataset and dataset.GetLayer(int(index or 0))
    return "" if layer is None else layer.GetName()


def _in_database(provider: str, source: str) -> Location:
    uri = QgsDataSourceUri(source)
    server = f"{uri.service()}/{uri.host()}/{uri.database()}" if uri.table() else ""
    table = ".".join(filter(None, (uri.schema(), uri.table())))
    if provider != "postgres":  # PostgreSQL's default schema depends on the user
        table = uri.table() if uri.schema() in ("public", "dbo") else table
    return Location(server, table, False, provider, source)
