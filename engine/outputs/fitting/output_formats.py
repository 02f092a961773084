"""What each vector format can hold, and how to ask for it."""

from __future__ import annotations

from typing import Any, NamedTuple

from osgeo import gdal
from qgis.core import QgsVectorFileWriter

from ....core.lists.columns.column_names import unique
from ....core.reporting.messages import tr
from ....core.storage.files import cannot_write
from ....core.systems import D48
from ...host import compat, qgis_crs
from ..sinks import LayerSchema
from . import losses
from .losses import Loss

TEMPORARY, POSTGRES, SHAPEFILE, MAPINFO = "memory", "postgres", "ESRI Shapefile", "MapInfo File"
# These hold only WGS 84, and would get there by GDAL's own reprojection.
_WGS84_ONLY = ("KML", "LIBKML", "GPX", "GeoJSONSeq", "GeoRSS")
_MAPINFO_CODEC = "CP1250"


class Format(NamedTuple):
    """`words` are the kinds of field that it has (see `features.kind_of`), and of these:

    geometry, z, m, curves (or curves-2d), surfaces (TINs), polygon-z, null and empty (geometries);
    multipoints, multi, collections: else a feature is split into its parts;
    mixed: a layer may be of any type; untyped: it always is; typed: even a bare table has one;
    even: all features have Z, or none; table: if it lacks null, such a feature is an error;
    rules (defaults and constraints), domains, styles (each feature's own), ids (likewise);
    crs: it always has one; wkt: also one without a code;
    quick: QGIS's writer, which takes half the time, can be trusted with plain layers.
    """

    words: str
    losses: tuple[Loss, ...] = ()
    # The most digits of a whole number, where that is less than 64 bits have.
    digits: int = 0
    # The only fields that it has, if they are not ours to choose.
    fields: tuple[str, ...] | None = None
    step: str = ""  # of its coordinates, if it rounds them
    known: bool = True

    def has(self, word: str) -> bool:
        return word in self.words.split()


_NUMBERS = "bool int long real text"
_TIMES = "date time datetime"
_SIMPLE = "geometry null multipoints multi"
_3D = f"{_SIMPLE} z polygon-z"
_ALL = f"{_3D} m curves collections mixed"
_XML = (losses.CONTROLS, losses.EMPTY)
_MAPINFO = (losses.NO_NULL, losses.ZONES, losses.LONG_TEXT, losses.encoding(_MAPINFO_CODEC))
_TAB = f"bool int real text {_TIMES} geometry null multi mixed untyped styles"
_GEOJSON = Format(f"{_NUMBERS} {_TIMES} list json {_3D} collections mixed untyped ids quick")
_KML = Format(f"bool int real text {_3D} collections mixed untyped styles", (*_XML, losses.SPACES))
_FGB = f"{_NUMBERS} datetime binary {_ALL} even crs wkt quick"
if not compat.gdal_writes_null_to_flatgeobuf():
    _FGB = _FGB.replace(" null", " table")
_SHEET = (*_XML, losses.ZONES)

# fmt: off
_FORMATS = {
    TEMPORARY: Format(f"{_NUMBERS} {_TIMES} binary list shape {_ALL} empty surfaces wkt quick"),
    # QGIS cuts bytes at a zero there, and cannot create a column for any geometry.
    POSTGRES: Format(f"{_NUMBERS} {_TIMES} list {_3D} m curves collections empty wkt",
                     (losses.ZONES,)),
    # A layer that is appended to, or that only QGIS can write.
    "": Format(f"{_NUMBERS} {_TIMES} binary list shape {_ALL} empty surfaces untyped wkt"),
    "GPKG": Format(f"{_NUMBERS} date datetime binary json {_ALL} empty "
                   "rules domains crs wkt quick"),
    "SQLite": Format(f"{_NUMBERS} {_TIMES} binary list {_ALL} rules crs wkt quick"),
    SHAPEFILE: Format(f"{_NUMBERS} date {_3D} m typed crs wkt quick",
                      (losses.DECIMALS, losses.EMPTY, losses.SPACES)),
    "FlatGeobuf": Format(_FGB),
    "OpenFileGDB": Format(f"bool int real text binary {_3D} m curves-2d rules domains crs wkt"),
    "GeoJSON": _GEOJSON,
    "GeoJSONSeq": _GEOJSON,
    "GML": Format(f"{_NUMBERS} {_TIMES} list {_3D} curves collections mixed untyped quick",
                  (*_XML, losses.SPACES)),
    "CSV": Format(f"{_NUMBERS} {_TIMES} {_ALL} empty untyped quick"),
    "KML": _KML,
    "LIBKML": _KML,
    "GPX": Format("bool int real text geometry z multi", _XML),
    MAPINFO: Format(_TAB, _MAPINFO, step="1 mm"),
    "MIF": Format(_TAB, (*_MAPINFO, losses.LINE_BREAKS)),
    "DXF": Format("text geometry z mixed untyped styles", fields=("Layer", "Linetype", "Text")),
    "DGN": Format("geometry mixed untyped styles", fields=(), step="1 m", known=False),
    "Geoconcept": Format("int real text geometry z", known=False),
    "ODS": Format(f"{_NUMBERS} {_TIMES}",
                  (*_SHEET, losses.FORMULAS, losses.TINY, losses.MILLISECONDS), digits=15),
    "XLSX": Format(f"{_NUMBERS} {_TIMES}", (*_SHEET, losses.OLD_DATES), digits=15),
}
# fmt: on
_UNKNOWN = Format(f"{_NUMBERS} {_TIMES} {_ALL}", known=False)


def format_of(driver: str, path: str = "", encoding: str = "UTF-8") -> Format:
    """`driver` is GDAL's name, TEMPORARY, POSTGRES or ""."""
    found = _FORMATS.get("MIF" if _is_mif(driver, path) else driver, _UNKNOWN)
    if encoding != "UTF-8":
        try:
            "".encode(encoding)
        except LookupError:  # Qt knows some that Python does not
            return found
        return found._replace(losses=(*found.losses, losses.encoding(encoding)))
    return found


def encoding_of(driver: str, create_options: dict[str, Any] | None) -> str:
    """Only two formats leave it to the user. "System" would lose č on a Western Windows."""
    chosen = (create_options or {}).get("fileEncoding") or "System"
    return chosen if chosen != "System" and driver in (SHAPEFILE, "CSV") else "UTF-8"


def check(driver: str, path: str, shape: LayerSchema) -> None:
    """Refuse a format that would move the coordinates, and a part of a shapefile."""
    if driver == SHAPEFILE and path.lower().endswith(".dbf"):
        raise cannot_write(path, tr("a .dbf is only a shapefile's table. Write to .shp or .csv."))
    system = qgis_crs.recognise(shape.crs) if driver in _WGS84_ONLY else None
    if system and (system.datum == D48 or not system.geographic):
        raise cannot_write(path, tr("this format holds only WGS 84. Convert to wgs84."))


def writer_options(
    driver: str, path: str, shape: LayerSchema, create_options: dict[str, Any]
) -> Any:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = driver
    options.fileEncoding = encoding_of(driver, create_options)
    if driver == MAPINFO:
        options.datasourceOptions = ["FORMAT=MIF"] if _is_mif(driver, path) else []
        set_layer_options(options, ENCODING=_MAPINFO_CODEC, **_mapinfo_bounds(shape))
        return options
    options.datasourceOptions = QgsVectorFileWriter.defaultDatasetOptions(driver)
    # With QGIS 3.22's empty "SRID=", an SQLite table gets no CRS.
    defaults = QgsVectorFileWriter.defaultLayerOptions(driver)
    options.layerOptions = [option for option in defaults if not option.endswith("=")]
    offered = gdal.GetDriverByName(driver).GetMetadataItem("DS_LAYER_CREATIONOPTIONLIST") or ""
    if driver == "CSV":
        set_layer_options(options, GEOMETRY="AS_WKT")
    elif driver == "FlatGeobuf":
        # The index reorders features and drops null ones.
        set_layer_options(options, SPATIAL_INDEX="NO")
    elif driver == "SQLite":
        set_layer_options(options, LAUNDER="NO")
        taken = {name.lower() for name in shape.fields.names()}
        set_layer_options(options, GEOMETRY_NAME=unique("GEOMETRY", taken))
    elif driver == "GPX":
        options.datasourceOptions = ["GPX_USE_EXTENSIONS=YES"]
    elif "AUTODETECT_JSON_STRINGS" in offered:
        set_layer_options(options, AUTODETECT_JSON_STRINGS="NO")
    return options


def set_layer_options(options: Any, **changes: str) -> None:
    settings = {**dict(option.split("=", 1) for option in options.layerOptions), **changes}
    options.layerOptions = [f"{name}={value}" for name, value in settings.items()]


def _is_mif(driver: str, path: str) -> bool:
    return driver == MAPINFO and path.lower().endswith(".mif")


def _mapinfo_bounds(shape: LayerSchema) -> dict[str, str]:
    """MapInfo divides its bounds into 2e9 steps, and GDAL's own span half the globe."""
    system = qgis_crs.recognise(shape.crs)
    if not system:
        return {}
    west, south = map(round, system.window[:2])
    half = 10 if system.geographic else 1_000_000
    return {"BOUNDS": f"{west - half},{south - half},{west + half},{south + half}"}
