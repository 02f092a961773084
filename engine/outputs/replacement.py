"""Find out what an output would replace, and refuse it if other data would be lost."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from osgeo import gdal
from qgis.core import QgsDataSourceUri

from ...core.reporting.messages import listed, quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.storage import replaced_files, sqlite
from ...core.storage.files import cannot_write, check_replaceable, real_path
from ...core.storage.long_paths import reachable
from ...core.storage.sqlite import Contents, Flavour, TableKind
from ...core.storage.staging import holds_more
from ..host import locations, postgres
from ..host.gdal_calls import listening, open_dataset
from ..host.locations import Location

NOTHING, FILE, TABLE = "nothing", "file", "table"
# Formats that may hold several layers, but can only be written whole.
WRITTEN_WHOLE = ("XLSX", "ODS", "KML", "LIBKML", "GML", "GPX", "JSONFG", "netCDF", "PDF", "MBTiles")
# A GPX file shows its lines a second time, as points.
_GPX_REPEATS = ("route_points", "track_points")


class Replaced(NamedTuple):
    """What writing to a destination would replace."""

    kind: str  # NOTHING, FILE or TABLE
    path: str  # "" if the destination is no file
    table: str = ""  # the table that is written, if the format has tables
    kept: tuple[str, ...] = ()  # the file's other tables, which stay
    layers: tuple[str, ...] = ()  # the layers that are lost


def what_is_replaced(destination: str) -> Replaced:
    """What a run would replace. Changes nothing, but raises a `GktmError` if a run would refuse."""
    location = locations.of_destination(destination)
    if location.provider == "postgres":
        server, table = postgres.Server(location.uri), QgsDataSourceUri(location.uri).table()
        if server.has(postgres.qualified(server.schema_for(location.uri), table)):
            return Replaced(TABLE, "", location.table, layers=(location.table,))
    if not location.is_file or destination in ("", "TEMPORARY_OUTPUT"):
        return Replaced(NOTHING, "", location.table if location.path else "")
    return in_file(location)


def table_destination(path: str, table: str) -> str:
    """The text that names a table of a GeoPackage or SQLite file as an output."""
    uri = QgsDataSourceUri()
    uri.setDatabase(path)
    uri.setDataSource("", table, "geom")
    return f"ogr:{uri.uri(False)}"


def in_file(location: Location) -> Replaced:
    """What writing to a file replaces. Raises if the file holds other layers that would be lost."""
    path, driver = reachable(real_path(location.path)), locations.driver_of(location)
    check_replaceable(path)
    if driver in locations.DATABASES:
        return in_database(location, sqlite.inspect(path))
    if not any(file.exists() for file in replaced_files.twins(path)):
        return Replaced(NOTHING, location.path, location.table)
    layers = _filled_layers(path, driver) if driver in WRITTEN_WHOLE else [path.stem]
    holds_another = (
        driver in WRITTEN_WHOLE and location.table and layers not in ([], [location.table])
    )
    if len(layers) > 1 or holds_another:
        raise holds_more(path, layers)
    return Replaced(FILE, location.path, location.table, layers=tuple(layers))


def in_database(location: Location, contents: Contents | None) -> Replaced:
    """What writing to a GeoPackage or SQLite file replaces. Raises if the name cannot be used.

    A named table replaces only itself. A plain path replaces a file that holds just one layer.
    """
    path, table = location.path, location.table or Path(location.path).stem
    is_geopackage = locations.driver_of(location) == "GPKG"
    if "|" in table:  # QGIS could not open it
        raise cannot_write(path, tr("a table's name cannot hold the sign |."))
    if contents is None:
        contents = Contents(Flavour.NONE, {}, frozenset())
    elif contents.is_one_layer and not location.table and not sqlite.is_reserved(table):
        return Replaced(FILE, path, table, layers=tuple(contents.entries))
    is_old_spatialite = contents.flavour == Flavour.OLD_SPATIALITE
    is_other_flavour = is_geopackage != (contents.flavour == Flavour.GEOPACKAGE)
    if contents.names and (is_other_flavour or (is_old_spatialite and not location.table)):
        raise cannot_write(
            path, tr("no table can be added to this kind of database. Choose another file.")
        )
    old = contents.find(table)
    replaceable = (TableKind.LAYER, TableKind.TABLE) if location.table else (TableKind.LAYER,)
    is_taken = sqlite.fold(table) in contents.names or sqlite.is_reserved(table)
    if is_taken and contents.entries.get(old) not in replaceable:
        raise cannot_write(
            path,
            tr(
                "the name {table} belongs to something in it that is not a layer, or to the "
                "format itself. Choose another name for the table.",
                table=quoted(table),
            ),
        )
    kept = tuple(name for name in contents.entries if name != old)
    return Replaced(TABLE if old else NOTHING, path, table, kept, (old,) if old else ())


def warn_of_lost(table: str, names: list[str], reporter: Reporter) -> None:
    """Warn of the constraints, indexes and triggers that a replaced table took with it."""
    if names:
        reporter.warn(
            tr(
                "These constraints, indexes or triggers went with the old table {table}: {names}.",
                table=quoted(table),
                names=listed(map(quoted, names)),
            )
        )


def _filled_layers(path: Path, driver: str) -> list[str]:
    """The names of the file's layers that have features, and of its rasters."""
    if not path.stat().st_size:
        return []
    options = ["WRITE_GFS=NO"] if driver == "GML" else []
    dataset = open_dataset(str(path), gdal.OF_VECTOR | gdal.OF_RASTER, open_options=options)
    if dataset is None:
        raise sqlite.unreadable(path, driver)
    with listening(lambda cause: sqlite.unreadable(path, cause)):
        layers = [dataset.GetLayer(index) for index in range(dataset.GetLayerCount())]
        names = [layer.GetName() for layer in layers if layer.GetNextFeature() is not None]
        names += [name.rpartition(":")[2] for name, _ in dataset.GetSubDatasets()]
    return [name for name in names if driver != "GPX" or name not in _GPX_REPEATS]
