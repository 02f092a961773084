"""Styles, metadata and CRS files. They describe geodata and are copied, but may be outdated."""

from __future__ import annotations

import re

from ..reporting.messages import translatable
from .declaration import NO_GEODATA, Candidate, Content, Format

OLD_CRS = translatable("It is copied as it is, so any CRS or position in it is still the old one.")
_DESCRIPTION = Format(translatable("Style, metadata or CRS"), Content.NO_GEODATA, OLD_CRS)
_OF_CRS = (".prj", ".qpj", ".qmd", ".shp.xml", ".gfs", ".aux")
_OF_ANY_KIND = (".qml", ".sld", ".avl", ".aux.xml")
# A CRS or an extent, as WKT, PROJ, QGIS, GDAL, MapInfo, ArcGIS, FGDC and ISO 19139 write them.
_CRS = re.compile(rb"(?:PROJ|GEOG)CR?S\[|\+proj=|CoordSys Earth")
_IN_METADATA = re.compile(
    rb"<(?:\w+:)?(?:GeoTransform|GCPList|GeodataXform|westBL|westbc|leftbc|identCode"
    rb"|westBoundLongitude|referenceSystemIdentifier)\b"
)


def examine(file: Candidate, otherwise: Format) -> Format:
    """Find a description among the files of no known format. `otherwise` is what else it is."""
    name, head = file.path.name.lower(), file.head.replace(b"\0", b"")  # so UTF-16 reads as ASCII
    if name.endswith(_OF_CRS) or _IN_METADATA.search(head):
        return _DESCRIPTION
    if otherwise is NO_GEODATA:
        return _DESCRIPTION if _CRS.search(head) else NO_GEODATA
    # A few coordinates are no reason to leave out a style.
    return _DESCRIPTION if name.endswith(_OF_ANY_KIND) else otherwise
