"""Find a dataset's CRS in the sidecars that its own format does not read, such as a .qpj."""

from __future__ import annotations

import html
import re
from functools import cache
from pathlib import Path

from ..conversion.route import Route
from ..crs.declared import DeclaredCrs
from ..crs.wkt import crs_from_wkt, read_prj_file
from ..formats import registry
from ..formats.declaration import Content
from ..lists.reading.sniffing import roughly_decoded
from ..reporting.messages import quoted, tr
from ..reporting.reporter import Reporter
from ..storage.files import cannot_read
from ..storage.sidecars import AUX_XML, Listing
from ..systems import system_with_code

_OF_WKT = (".prj", ".qpj")
_ENDINGS = (*_OF_WKT, AUX_XML, ".qmd", ".xml")
# Where QGIS, GDAL, ArcGIS and ISO 19139 state the CRS. ArcGIS's lineage names earlier ones too.
_STATEMENT = re.compile(
    r"<(crs|SRS|SpatialReference|coordRef|(?:\w+:)?referenceSystemInfo|refSysInfo)[\s>].*?</\1>",
    re.DOTALL,
)
_WKT = re.compile(r"(?:COMPD_CS|(?:COMPOUND|BOUND)CRS|(?:PROJ|GEOG)CR?S)\[[^<]*")
_CODE = re.compile(r'(?:EPSG[:/]+(?:0/)?|identCode[^>]* code=")(\d{4,5})\b')


def with_sidecar_crs(route: Route, source: Path, reporter: Reporter) -> Route:
    """The route for `source`, by which a sidecar's CRS counts if the data has none."""

    @cache
    def complete(own: DeclaredCrs) -> DeclaredCrs:
        listing = route.listing or Listing.of(source.parent)
        plain_prj = f"{source.stem}.prj".lower()
        for name in listing.sidecar_names(source, _ENDINGS):
            if not (own.name and name.lower() == plain_prj):
                file = source.with_name(name)
                own = _weighed(own, file, _namesakes(source, file, listing), reporter)
        return own

    return route._replace(complete_crs=complete)


def _weighed(own: DeclaredCrs, file: Path, namesakes: set[str], reporter: Reporter) -> DeclaredCrs:
    """The CRS that counts, once the sidecar `file` is heard too."""
    crs = DeclaredCrs() if ".shp" in namesakes else _read(file)
    if not crs.name or (own.name and crs.system in (None, own.system)):
        return own
    names = {"file": quoted(file.name), "crs": quoted(crs.name)}
    if own.name:
        reporter.warn(tr("{file} names another CRS, {crs}, and is ignored.", **names))
    elif namesakes:
        reporter.warn(tr("{file} names {crs}, but is ignored: it may be another file's.", **names))
    else:
        reporter.warn(tr("It has no CRS of its own, so {crs} is taken from {file}.", **names))
    return own if own.name or namesakes else crs


def _namesakes(source: Path, file: Path, listing: Listing) -> set[str]:
    """The endings of the other geodata that the sidecar `file` may belong to."""
    stem = source.name if file.name.lower().startswith(f"{source.name.lower()}.") else source.stem
    if source.suffix.lower() == ".shp" and file.suffix.lower() in _OF_WKT:
        return set()
    formats = (each for each in registry.formats() if each.content is not Content.NO_GEODATA)
    found = {ending for each in formats for ending in each.endings if stem + ending in listing}
    # MapInfo's .dat is a sidecar, though it ends as a list does.
    own = registry.by_ending(source)
    return found - {source.suffix.lower(), *(own.sidecars if own else ())}


def _read(file: Path) -> DeclaredCrs:
    """The CRS in a file of WKT, or in a file of metadata."""
    if not file.is_file():
        return DeclaredCrs()
    if file.suffix.lower() in _OF_WKT:
        return read_prj_file(file)
    try:
        with file.open("rb") as stream:
            text = roughly_decoded(stream.read(2 << 20))
    except OSError as error:
        raise cannot_read(file, error) from error
    for statement in _STATEMENT.finditer(text):
        # ArcGIS stores XML as text within its XML.
        plain = html.unescape(html.unescape(statement[0]))
        if wkt := _WKT.search(plain):
            return crs_from_wkt(wkt[0])
        if code := _CODE.search(plain):
            return DeclaredCrs(f"EPSG:{code[1]}", system_with_code(f"EPSG:{code[1]}"))
    return DeclaredCrs()
