"""Where a layer lives, so that an output can be told from an input."""

from __future__ import annotations

import re
from typing import NamedTuple

from qgis.core import QgsDataSourceUri, QgsProviderRegistry, QgsVectorFileWriter

from ...core.files import same_file
from .gdal_calls import open_dataset


class Location(NamedTuple):
    """A file or database, and a table in it; without a table, all of it."""

    path: str
    table: str = ""
    is_file: bool = True

    def overlaps(self, other: Location) -> bool:
        if not (self.path and other.path) or self.is_file != other.is_file:
            return False
        same = same_file(self.path, other.path) if self.is_file else self.path == other.path
        tables = {self.table.lower(), other.table.lower()}
        return same and ("" in tables or len(tables) == 1)


def of_source(provider: str, source: str) -> Location:
    registry = QgsProviderRegistry.instance()
    parts = registry.decodeUri(provider, source) if registry else {}
    path = parts.get("path") or ""
    if not path:
        return _in_database(source)
    table = parts.get("layerName") or ""
    if not table and path.lower().endswith((".gpkg", ".sqlite")):
        dataset = open_dataset(path)
        layer = dataset and dataset.GetLayer(int(parts.get("layerId") or 0))
        table = "" if layer is None else layer.GetName()
    return Location(path, table)


def of_destination(text: str) -> Location:
    """Read a Processing destination as QGIS does."""
    prefix = re.match(r"(\w{3,}):(.*)", text, re.DOTALL)
    if prefix and prefix[1] not in ("ogr", "spatialite"):
        return _in_database(prefix[2])
    if prefix:
        uri = QgsDataSourceUri(prefix[2])
        if uri.database():
            return Location(uri.database(), uri.table())
        text = prefix[2]
    path, _, table = text.partition("|layername=")
    return Location(path if driver_for(path) else f"{path}.gpkg", table)


def driver_for(path: str) -> str:
    """The OGR driver for a file name; "" if its extension is unknown."""
    extension = re.search(r"\.(\w+)$", path)
    return QgsVectorFileWriter.driverForExtension(extension[1]) if extension else ""


def _in_database(source: str) -> Location:
    uri = QgsDataSourceUri(source)
    server = f"{uri.service()}/{uri.host()}/{uri.database()}" if uri.table() else ""
    return Location(server, f"{uri.schema() or 'public'}.{uri.table()}", is_file=False)
