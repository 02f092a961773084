"""The one table of file kinds: from a name's ending to how such a file is converted."""
# ruff: noqa: E501

from __future__ import annotations

from enum import Enum
from pathlib import Path
from typing import NamedTuple

from ..reporting.messages import tr, translatable


class Way(Enum):
    """How a file is converted."""

    SHAPEFILE, GEOPACKAGE, DRAWING, LIST = "shapefile", "geopackage", "drawing", "list"
    RASTER = "raster"
    FEATURES = "features"  # read and written anew by QGIS
    REFUSE = "refuse"  # geodata that we cannot convert
    COPY = "copy"  # no geodata


class Kind(NamedTuple):
    title: str
    way: Way
    # Endings of the files beside it that make up the dataset or hold its position. They follow
    # the stem or the whole name, and are rewritten or left out together with it.
    companions: tuple[str, ...] = ()
    # Why it is refused, or why its copy deserves a look.
    remark: str = ""

    @property
    def label(self) -> str:
        return tr(self.title)


def _refused(title: str, remark: str, *companions: str) -> Kind:
    return Kind(title, Way.REFUSE, companions, remark)


def _features(*companions: str) -> Kind:
    return Kind(translatable("Vector layer"), Way.FEATURES, (*companions, ".prj", ".qmd"))


def world_endings(ending: str) -> tuple[str, ...]:
    """How the world file of an image with this ending may end."""
    return f"{ending[:2]}{ending[-1]}w", f"{ending}w", ".wld"


def _raster(ending: str, *companions: str) -> Kind:
    common = (".prj", ".aux.xml", ".aux", ".ovr", ".rrd", ".msk", ".msk.ovr", ".qmd")
    return Kind(translatable("Raster"), Way.RASTER, (*companions, *world_endings(ending), *common))


_SQLITE_LOGS = ("-wal", "-shm", "-journal")
_EXPORT = translatable(
    "Its format cannot be written. Save its layers as GeoPackage, and convert that."
)

LIST = Kind(translatable("Coordinate list"), Way.LIST, (".prj",))
GEOJSON = _features()
GML = _features(".gfs", ".xsd")
SPATIALITE = _features(*_SQLITE_LOGS)
ASCII_GRID = _raster(".asc")
OTHER = Kind(translatable("No geodata"), Way.COPY)
UNKNOWN_GEODATA = _refused(
    translatable("Text with coordinates"),
    translatable("It holds coordinates in a form that is not converted by its name. If it is a list, "
          "give it to gktm:convertfile."),
)  # fmt: skip
WORKBOOK = _refused(
    translatable("Table with coordinates"),
    translatable(
        "A workbook or table is not rewritten. Use gktm:pointsfromfile, or save it as CSV."
    ),
)
PACKED_GEODATA = _refused(
    translatable("Packed geodata"), translatable("Unpack it, and convert its content.")
)
DATABASE = _refused(translatable("Spatial database"), _EXPORT)
NAMED_OTHERWISE = _refused(
    translatable("Text with coordinates"),
    translatable("Its numbers look like coordinates, but its columns are not called so. If it is a "
          "list, give it to gktm:convertfile."),
)  # fmt: skip
OTHER_RASTER = _refused(
    translatable("Raster"),
    translatable("Convert it to .tif with gktm:reprojectraster."),
    ".hdr",
    ".aux.xml",
)
RASTER_TABLE = _refused(
    translatable("Part of a dataset"),
    translatable(
        "It holds the old position of an image. Register the converted one anew in MapInfo."
    ),
)
RENAMED = _refused(
    translatable("Geodata under another ending"),
    translatable("It may be a backup. To convert it, give it the usual ending of its format."),
)
WORLD_FILE = _refused(
    translatable("Part of a dataset"),
    translatable("It is a world file. Give its image as the input."),
)
STRAY = _refused(
    translatable("Part of a dataset"), translatable("The file that it belongs to is missing.")
)

KINDS: dict[str, Kind] = {
    ".shp": Kind(
        translatable("Shapefile"),
        Way.SHAPEFILE,
        (".shx", ".dbf", ".prj", ".qpj", ".cpg", ".qix", ".sbn", ".sbx", ".fbn", ".fbx", ".qmd"),
    ),
    ".gpkg": Kind(translatable("GeoPackage"), Way.GEOPACKAGE, (*_SQLITE_LOGS, ".aux.xml")),
    ".dxf": Kind(translatable("DXF drawing"), Way.DRAWING, (".prj",)),
    **dict.fromkeys((".txt", ".csv", ".tsv", ".xyz", ".asc", ".dat", ".koo", ".pts"), LIST),
    **dict.fromkeys((".geojson", ".geojsonl", ".geojsons"), GEOJSON),
    **dict.fromkeys((".fgb", ".kml", ".gpx"), _features()),
    ".gml": GML,
    ".tab": _features(".dat", ".map", ".id", ".ind"),
    ".mif": _features(".mid"),
    **dict.fromkeys((".sqlite", ".db"), SPATIALITE),
    **{
        ending: _raster(ending)
        for ending in (".tif", ".tiff", ".jpg", ".jpeg", ".png", ".gif", ".bmp", ".jp2", ".webp")
    },
    **{ending: _raster(ending) for ending in (".ecw", ".sid", ".grd", ".dem", ".nc", ".hgt")},
    ".img": _raster(".img", ".ige", ".hdr"),
    ".sdat": _raster(".sdat", ".sgrd", ".mgrd"),
    ".rst": _raster(".rst", ".rdc"),
    **{ending: _raster(ending, ".hdr", ".stx") for ending in (".bil", ".bip", ".bsq", ".flt")},
    **dict.fromkeys((".pix", ".bt", ".gtx", ".kea", ".ntf", ".dt1", ".dt2"), OTHER_RASTER),
    ".ers": OTHER_RASTER._replace(companions=("", ".aux.xml")),  # its pixels have no ending
    ".dwg": _refused(
        translatable("DWG drawing"), translatable("DWG is a closed format. Save it as DXF, and convert that."),
        ".prj",
    ),
    **dict.fromkeys(
        (".dgn", ".e00", ".kmz", ".mbtiles", ".osm", ".pbf", ".topojson", ".gpap", ".itf", ".xtf"),
        _refused(translatable("Other geodata"), _EXPORT),
    ),
    **dict.fromkeys(
        (".las", ".laz", ".zlas", ".e57"),
        _refused(translatable("Point cloud"), translatable("Point clouds are not converted."), ".prj", ".lax"),
    ),
    ".vrt": _refused(
        translatable("Virtual dataset"),
        translatable("It holds the old position of other files. Build it anew from the converted ones."),
        ".ovr", ".aux.xml",
    ),
    **dict.fromkeys(
        (".qgs", ".qgz", ".qlr"),
        _refused(
            translatable("QGIS project or layer file"),
            translatable("It would label the converted data with the old CRS. Use gktm:convertproject."),
            ".qgd",
        ),
    ),
    **dict.fromkeys(
        (".mxd", ".aprx", ".wor", ".lyr", ".lyrx"),
        Kind(
            translatable("Another program's project"), Way.COPY,
            remark=translatable("Its CRS and views are still the old ones."),
        ),
    ),
    **dict.fromkeys(
        (".7z", ".rar", ".tar", ".gz", ".tgz", ".bz2", ".xz", ".mdb", ".accdb", ".xls"),
        Kind(
            translatable("Not examined"), Way.COPY,
            remark=translatable("Its content cannot be read here. Any geodata in it is not converted."),
        ),
    ),
}  # fmt: skip


def by_ending(path: Path) -> Kind | None:
    return KINDS.get(path.suffix.lower())
