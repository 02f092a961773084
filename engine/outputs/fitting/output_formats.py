"""What each vector format can hold, and the options that it is written with."""

from __future__ import annotations

from collections.abc import Set
from contextlib import suppress
from enum import Flag, auto
from typing import Any, NamedTuple

from osgeo import gdal
from qgis.core import QgsVectorFileWriter

from ....core.reporting.messages import tr
from ....core.storage.files import cannot_write
from ....core.systems import D48
from ...host import qgis_crs
from ...host.qgis_features import NUMBERS_AND_TEXT, FieldKind, kind_of
from ..sinks import LayerSchema
from . import losses
from .losses import Loss

SHAPEFILE, MAPINFO = "ESRI Shapefile", "MapInfo File"
# These stand in for a driver's name where GDAL is not the writer.
TEMPORARY, POSTGRES = "memory", "postgres"
UNSTAGED = ""  # a layer that is appended to, or that only QGIS can write
# These hold only WGS 84, and would get there by GDAL's own reprojection.
_WGS84_ONLY = ("KML", "LIBKML", "GPX", "GeoJSONSeq", "GeoRSS")
_MAPINFO_CODEC = "CP1250"


class Trait(Flag):
    """What a format holds or demands, apart from its kinds of field."""

    NONE = 0
    GEOMETRY = auto()
    Z = auto()
    POLYGON_Z = auto()  # without it, a polygon has a single height
    M = auto()
    UNIFORM_Z_AND_M = auto()  # if one feature has Z or M, all must
    CURVES = auto()
    CURVES_2D = auto()  # curves, but only without Z and M
    SURFACES = auto()  # TINs, triangles and polyhedral surfaces
    EMPTY = auto()  # an empty geometry, as distinct from none
    NULL = auto()  # a feature without a geometry; if it lacks this, such a feature is left out
    # If a format lacks one of the next three, such a feature is split into its parts.
    MULTIPOINTS = auto()
    MULTI_PARTS = auto()  # multilines and multipolygons
    COLLECTIONS = auto()
    MIXED_TYPES = auto()  # a layer may mix points, lines and polygons
    UNTYPED = auto()  # a layer declares no geometry type
    ALWAYS_TYPED = auto()  # even a layer without geometries must declare a type
    RULES = auto()  # the fields' defaults and constraints
    DOMAINS = auto()
    STYLES = auto()  # each feature's own style
    IDS = auto()  # each feature's own id
    CRS = auto()  # it always records the CRS, so a missing one is an error
    CRS_WITHOUT_CODE = auto()  # also a CRS that has no EPSG code
    TEXT = auto()  # it spells its numbers out, and GDAL would write only 15 digits
    DECLARED_FIELDS = auto()  # it stores types and widths that QGIS's fields do not carry
    QGIS_WRITER = auto()  # QGIS's writer, which takes half the time, is safe for plain layers


class OutputFormat(NamedTuple):
    """What one vector format can hold."""

    kinds: Set[FieldKind]
    traits: Trait
    losses: tuple[Loss, ...] = ()
    max_digits: int = 0  # of a whole number, if that is less than 64 bits give
    fixed_fields: tuple[str, ...] | None = None  # its only fields, if none can be added
    rounds_to: str = ""  # the step of its coordinates, if it rounds them
    is_checked: bool = True  # whether the tests show that this description is right

    def has(self, trait: Trait) -> bool:
        return trait in self.traits


_BASIC = NUMBERS_AND_TEXT | {FieldKind.BOOL}
_BASIC_32_BIT = _BASIC - {FieldKind.LONG}
_TIMES = {FieldKind.DATE, FieldKind.TIME, FieldKind.DATETIME}
_IN_QGIS = _BASIC | _TIMES | {FieldKind.BINARY, FieldKind.LIST, FieldKind.GEOMETRY}

_FLAT = Trait.GEOMETRY | Trait.NULL | Trait.MULTIPOINTS | Trait.MULTI_PARTS
_3D = _FLAT | Trait.Z | Trait.POLYGON_Z
_ISO_TYPES = _3D | Trait.M | Trait.CURVES | Trait.COLLECTIONS | Trait.MIXED_TYPES
_FREE_MIX = Trait.MIXED_TYPES | Trait.UNTYPED
_DRAWING = Trait.GEOMETRY | _FREE_MIX | Trait.STYLES
_ANY_CRS = Trait.CRS | Trait.CRS_WITHOUT_CODE
_XML_LOSSES = (losses.CONTROLS, losses.EMPTY)
_TYPED_TEXT = Trait.TEXT | Trait.DECLARED_FIELDS | Trait.QGIS_WRITER

_GEOJSON = OutputFormat(
    _BASIC | _TIMES | {FieldKind.LIST, FieldKind.JSON},
    _3D | Trait.COLLECTIONS | _FREE_MIX | Trait.IDS | Trait.TEXT | Trait.QGIS_WRITER,
)
_KML = OutputFormat(
    _BASIC_32_BIT, _3D | Trait.COLLECTIONS | _DRAWING | Trait.TEXT, (*_XML_LOSSES, losses.SPACES)
)
_TAB = OutputFormat(
    _BASIC_32_BIT | _TIMES,
    _DRAWING | Trait.NULL | Trait.MULTI_PARTS | Trait.DECLARED_FIELDS,
    (losses.NO_NULL, losses.ZONES, losses.LONG_TEXT, losses.encoding(_MAPINFO_CODEC)),
    rounds_to="1 mm",
)
_MIF = _TAB._replace(
    traits=_TAB.traits | Trait.TEXT, losses=(*_TAB.losses, losses.LINE_BREAKS), rounds_to=""
)
_SHEET = OutputFormat(_BASIC | _TIMES, Trait.NONE, (*_XML_LOSSES, losses.ZONES), max_digits=15)
_UNKNOWN = OutputFormat(_BASIC | _TIMES, _ISO_TYPES, is_checked=False)

# By the name of GDAL's driver.
_FORMATS = {
    TEMPORARY: OutputFormat(
        _IN_QGIS,
        _ISO_TYPES | Trait.EMPTY | Trait.SURFACES | Trait.CRS_WITHOUT_CODE | Trait.QGIS_WRITER,
    ),
    UNSTAGED: OutputFormat(
        _IN_QGIS, _ISO_TYPES | Trait.EMPTY | Trait.SURFACES | Trait.CRS_WITHOUT_CODE | Trait.UNTYPED
    ),
    # QGIS cuts binary values at a zero byte there, and cannot create a column of mixed types.
    POSTGRES: OutputFormat(
        _BASIC | _TIMES | {FieldKind.LIST},
        _3D | Trait.M | Trait.CURVES | Trait.COLLECTIONS | Trait.EMPTY | Trait.CRS_WITHOUT_CODE,
        (losses.ZONES,),
    ),
    "GPKG": OutputFormat(
        _BASIC | {FieldKind.DATE, FieldKind.DATETIME, FieldKind.BINARY, FieldKind.JSON},
        _ISO_TYPES | Trait.EMPTY | Trait.RULES | Trait.DOMAINS | _ANY_CRS | Trait.QGIS_WRITER,
    ),
    "SQLite": OutputFormat(
        _BASIC | _TIMES | {FieldKind.BINARY, FieldKind.LIST},
        _ISO_TYPES | Trait.RULES | _ANY_CRS | Trait.DECLARED_FIELDS | Trait.QGIS_WRITER,
    ),
    SHAPEFILE: OutputFormat(
        _BASIC | {FieldKind.DATE},
        _3D | Trait.M | Trait.ALWAYS_TYPED | _ANY_CRS | Trait.QGIS_WRITER,
        (losses.DECIMALS, losses.EMPTY, losses.SPACES),
    ),
    "FlatGeobuf": OutputFormat(
        _BASIC | {FieldKind.DATETIME, FieldKind.BINARY},
        _ISO_TYPES | Trait.UNIFORM_Z_AND_M | _ANY_CRS | Trait.DECLARED_FIELDS | Trait.QGIS_WRITER,
    ),
    "OpenFileGDB": OutputFormat(
        _BASIC_32_BIT | {FieldKind.BINARY},
        _3D | Trait.M | Trait.CURVES_2D | Trait.RULES | Trait.DOMAINS | _ANY_CRS,
    ),
    "GeoJSON": _GEOJSON,
    "GeoJSONSeq": _GEOJSON,
    "GML": OutputFormat(
        _BASIC | _TIMES | {FieldKind.LIST},
        _3D | Trait.CURVES | Trait.COLLECTIONS | _FREE_MIX | _TYPED_TEXT,
        (*_XML_LOSSES, losses.SPACES),
    ),
    "CSV": OutputFormat(_BASIC | _TIMES, _ISO_TYPES | Trait.EMPTY | _FREE_MIX | _TYPED_TEXT),
    "KML": _KML,
    "LIBKML": _KML,
    "GPX": OutputFormat(
        _BASIC_32_BIT, Trait.GEOMETRY | Trait.Z | Trait.MULTI_PARTS | Trait.TEXT, _XML_LOSSES
    ),
    MAPINFO: _TAB,
    "DXF": OutputFormat(
        {FieldKind.TEXT}, _DRAWING | Trait.Z, fixed_fields=("Layer", "Linetype", "Text")
    ),
    "DGN": OutputFormat(set(), _DRAWING, fixed_fields=(), rounds_to="1 m", is_checked=False),
    "Geoconcept": OutputFormat(
        {FieldKind.INT, FieldKind.REAL, FieldKind.TEXT}, Trait.GEOMETRY | Trait.Z, is_checked=False
    ),
    "ODS": _SHEET._replace(
        losses=(*_SHEET.losses, losses.FORMULAS, losses.TINY_NUMBERS, losses.MILLISECONDS)
    ),
    "XLSX": _SHEET._replace(losses=(*_SHEET.losses, losses.OLD_DATES, losses.DIGITS)),
}


def format_of(driver: str, path: str = "", encoding: str = "UTF-8") -> OutputFormat:
    """What a file holds if `driver` writes it to `path` in `encoding`."""
    found = _MIF if _is_mif(driver, path) else _FORMATS.get(driver, _UNKNOWN)
    if encoding != "UTF-8":
        with suppress(LookupError):  # Qt knows some encodings that Python does not
            "".encode(encoding)
            return found._replace(losses=(*found.losses, losses.encoding(encoding)))
    return found


def declared_fields(driver: str, schema: LayerSchema) -> dict[str, Any]:
    """GDAL's definitions of the source's fields by name, if they hold for the output too."""
    source = schema.copy_of
    if source and source.driver == driver and format_of(driver).has(Trait.DECLARED_FIELDS):
        return source.stored.definitions()
    return {}


def encoding_of(driver: str, create_options: dict[str, Any] | None) -> str:
    """The encoding to write. Only a shapefile and a CSV leave it to the user."""
    # "System" would lose č on a Western Windows.
    chosen = (create_options or {}).get("fileEncoding") or "System"
    return chosen if chosen != "System" and driver in (SHAPEFILE, "CSV") else "UTF-8"


def refuse_unsuitable(driver: str, path: str, schema: LayerSchema) -> None:
    """Refuse a format that would move the coordinates, and a shapefile's table on its own."""
    if driver == SHAPEFILE and path.lower().endswith(".dbf"):
        raise cannot_write(path, tr("a .dbf is only a shapefile's table. Write to .shp or .csv."))
    system = qgis_crs.recognise(schema.crs) if driver in _WGS84_ONLY else None
    if system and (system.datum == D48 or not system.geographic):
        raise cannot_write(path, tr("this format holds only WGS 84. Convert to wgs84."))


def writer_options(
    driver: str, path: str, schema: LayerSchema, create_options: dict[str, Any]
) -> Any:
    """QGIS's `SaveVectorOptions` for a file, with the settings that lose the least."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = driver
    options.fileEncoding = encoding_of(driver, create_options)
    if driver == MAPINFO:
        options.datasourceOptions = ["FORMAT=MIF"] if _is_mif(driver, path) else []
        set_layer_options(options, ENCODING=_MAPINFO_CODEC, **_mapinfo_bounds(schema))
        return options
    options.datasourceOptions = QgsVectorFileWriter.defaultDatasetOptions(driver)
    # With QGIS 3.22's empty "SRID=", an SQLite table gets no CRS.
    defaults = QgsVectorFileWriter.defaultLayerOptions(driver)
    options.layerOptions = [option for option in defaults if not option.endswith("=")]
    offered = gdal.GetDriverByName(driver).GetMetadataItem("DS_LAYER_CREATIONOPTIONLIST") or ""
    source = schema.copy_of
    is_copy = source and source.driver == driver
    if driver == "CSV":
        set_layer_options(options, GEOMETRY="AS_WKT")
        if (
            source
            and is_copy
            and any(kind_of(field) != FieldKind.TEXT for field in source.fields.toList())
        ):
            set_layer_options(options, CREATE_CSVT="YES")  # the source has its types from one
    elif driver == "FlatGeobuf":
        set_layer_options(options, SPATIAL_INDEX="NO")  # see `FlatGeobufSink`
    elif driver == "SQLite":
        own = source.stored.geometry_columns() if source and is_copy else []
        name = schema.unused_name(own[0] if own else "GEOMETRY")
        set_layer_options(options, LAUNDER="NO", GEOMETRY_NAME=name)
    elif driver == "GPX":
        options.datasourceOptions = ["GPX_USE_EXTENSIONS=YES"]
    elif "AUTODETECT_JSON_STRINGS" in offered:
        set_layer_options(options, AUTODETECT_JSON_STRINGS="NO")
    return options


def set_layer_options(options: Any, **changes: str) -> None:
    """Add layer creation options to `SaveVectorOptions`, replacing any of the same name."""
    settings = {**dict(option.split("=", 1) for option in options.layerOptions), **changes}
    options.layerOptions = [f"{name}={value}" for name, value in settings.items()]


def _is_mif(driver: str, path: str) -> bool:
    return driver == MAPINFO and path.lower().endswith(".mif")


def _mapinfo_bounds(schema: LayerSchema) -> dict[str, str]:
    """Narrow bounds: MapInfo divides them into 2e9 steps, and GDAL's own span half the globe."""
    system = qgis_crs.recognise(schema.crs)
    if not system:
        return {}
    west, south = map(round, system.window[:2])
    half = 10 if system.geographic else 1_000_000
    return {"BOUNDS": f"{west - half},{south - half},{west + half},{south + half}"}
