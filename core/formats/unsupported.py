"""The formats that gktm knows but does not convert, each with what the user can do instead."""

from __future__ import annotations

import re
from dataclasses import replace

from ..reporting.messages import translatable
from .declaration import Candidate, Content, Format

_EXPORT = translatable(
    "Its format cannot be written. Save its layers as GeoPackage, and convert that."
)


def _is_image_registration(file: Candidate) -> bool:
    is_table = file.text_start.startswith(b"!table")
    return is_table and bool(re.search(rb'(?i)type\s+"raster"', file.head))


DATABASE = Format(
    translatable("Spatial database"),
    Content.UNSUPPORTED,
    _EXPORT,
    endings=(".adf", ".gdbtable", ".gdbtablx", ".geodatabase"),
)
LEFTOVER = Format(
    translatable("Unfinished work"),
    Content.UNSUPPORTED,
    translatable("Another run of gktm is writing it, or was killed and left it behind."),
)
RENAMED = Format(
    translatable("Geodata under another ending"),
    Content.UNSUPPORTED,
    translatable("It may be a backup. To convert it, give it the usual ending of its format."),
)
WORLD_FILE = Format(
    translatable("Part of a dataset"),
    Content.UNSUPPORTED,
    translatable("It is a world file. Give its image as the input."),
)
STRAY_SIDECAR = replace(WORLD_FILE, remark=translatable("The file that it belongs to is missing."))
NOT_EXAMINED = Format(
    translatable("Not examined"),
    Content.NO_GEODATA,
    translatable("Its content cannot be read here. Any geodata in it is not converted."),
    endings=(
        ".7z", ".rar", ".tar", ".gz", ".tgz", ".bz2", ".xz", ".zst", ".arj", ".lzh", ".cab",
        ".mdb", ".accdb", ".xls", ".xlsb", ".parquet", ".feather", ".arrow", ".h5", ".hdf",
        ".dwf", ".dwfx", ".skp", ".rvt", ".pln", ".ifczip", ".job", ".sdf",
    ),
)  # fmt: skip
FORMATS = (
    DATABASE,
    NOT_EXAMINED,
    Format(
        translatable("Part of a dataset"),
        Content.UNSUPPORTED,
        translatable(
            "It holds the old position of an image. Register the converted one anew in MapInfo."
        ),
        shared_endings=(".tab",),
        recognise=_is_image_registration,
    ),
    Format(
        translatable("DWG drawing"),
        Content.UNSUPPORTED,
        translatable("DWG is a closed format. Save it as DXF, and convert that."),
        endings=(".dwg",),
        signature=lambda file: bool(re.match(rb"AC10\d\d\0", file.head)),
        sidecars=(".prj",),
    ),
    Format(
        translatable("Other geodata"),
        Content.UNSUPPORTED,
        _EXPORT,
        endings=(
            ".dgn", ".e00", ".kmz", ".mbtiles", ".osm", ".pbf", ".topojson", ".gpap", ".itf",
            ".xtf", ".geoparquet", ".pmtiles", ".ocd", ".dxb", ".tpk", ".tpkx", ".vtpk", ".lpk",
            ".lpkx", ".mpk", ".mpkx", ".mmpk", ".ppkx", ".slpk",
        ),
        shared_endings=(".xml",),
        recognise=lambda file: b"<LandXML" in file.head,
    ),
    Format(
        translatable("Point cloud"),
        Content.UNSUPPORTED,
        translatable("Point clouds are not converted."),
        endings=(".las", ".laz", ".zlas", ".e57", ".rcs", ".rcp"),
        signature=lambda file: file.head.startswith(b"LASF"),
        sidecars=(".prj", ".lax"),
    ),
    Format(
        translatable("Virtual dataset"),
        Content.UNSUPPORTED,
        translatable(
            "It holds the old position of other files. Build it anew from the converted ones."
        ),
        endings=(".vrt",),
        sidecars=(".ovr", ".aux.xml"),
    ),
    Format(
        translatable("QGIS project or layer file"),
        Content.UNSUPPORTED,
        translatable("It would give the converted data the old CRS. Use gktm:convertproject."),
        endings=(".qgs", ".qgz", ".qlr"),
        sidecars=(".qgd",),
    ),
    Format(
        translatable("Another program's project"),
        Content.NO_GEODATA,
        translatable("Its CRS and views are still the old ones."),
        endings=(".mxd", ".aprx", ".wor", ".lyr", ".lyrx", ".apr", ".mapx", ".pagx", ".sxd"),
    ),
)  # fmt: skip
