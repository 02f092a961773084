"""Read a CRS from well-known text (Esri's, version 1 or 2), or from a .prj file."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ..heights.foreign import ForeignHeightSystem
from ..heights.systems import ELLIPSOIDAL
from ..parsing import encoding
from ..storage.files import cannot_read
from ..storage.sidecars import prj_of
from ..systems import D96, System
from .declared import DeclaredCrs
from .definitions import ABOVE_ELLIPSOID, BESSEL_1841, GRS_1980, WGS_1984, Spheroid
from .recognition import GridParameters, datum_on, plain_name, recognise, recognise_height

_WORD = re.compile(r'"(?:[^"]|"")*"|[\[\]()]|[^\s,"\[\]()]+')
_PROJECTED = ("PROJCS", "PROJCRS", "PROJECTEDCRS")
_GEOGRAPHIC = ("GEOGCS", "GEOGCRS", "GEODCRS", "GEOGRAPHICCRS", "GEODETICCRS")
_BASES = ("GEOGCS", "BASEGEOGCRS", "BASEGEODCRS")
_VERTICAL = ("VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS")
_WRAPPERS = ("", "COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS", "COORDINATEMETADATA")
_UNITS = ("UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT")
_DATUMS = ("DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE")
_METHODS = ("transversemercator", "gausskruger", "gausskrueger", "gaussboaga")
# The fields of `GridParameters`, by the names that the dialects give them.
_PARAMETERS = {
    "latitudeoforigin": "origin_latitude",
    "latitudeofnaturalorigin": "origin_latitude",
    "centralmeridian": "meridian",
    "longitudeofnaturalorigin": "meridian",
    "longitudeoforigin": "meridian",
    "scalefactor": "scale",
    "scalefactoratnaturalorigin": "scale",
    "falseeasting": "false_easting",
    "falsenorthing": "false_northing",
}
# Degrees have no parameter that tells Slovenia's datums from Germany's or Japan's on the same
# ellipsoid. Without an area of use, the datum must be one that is used here, or be left open.
_USED_HERE = re.compile(
    "^d?(mgi|militargeogra|hermannskogel|d?48|d?96|sloveni|etr[sf]|europeanterrestrial|euref"
    "|itr[sf]|internationalterrestrial|ig[sb][0-9]|wgs(19)?84|worldgeodeticsystem1984"
    "|croatianterrestrial|retedinamica|unknown|unnamed|notspecified|bessel|grs(19)?80|$)"
)
# The ITRFs, and the frames of the IGS and the numbered ones of WGS 84, which follow them.
_ITRF = re.compile(
    "d?(itr[sf]|internationalterrestrial|ig[sb][0-9]|(wgs(19)?84|worldgeodeticsystem1984)g[0-9])"
)
# What programs write for "no CRS". The last is ArcGIS's.
_NONE = re.compile("(undefined|unknown|unnamed|nonearth|notspecified).*|b286c06b0879.*|")


class _Node(NamedTuple):
    """A keyword of WKT, with the values and the further keywords in its brackets."""

    keyword: str
    values: list[str]
    children: list[_Node]

    @property
    def name(self) -> str:
        return self.values[0] if self.values else ""

    @property
    def code(self) -> str:
        """The authority's code, such as "EPSG:3794"."""
        return ":".join(self.first("AUTHORITY", "ID").values[:2])

    def all(self, *keywords: str) -> list[_Node]:
        return [child for child in self.children if child.keyword in keywords]

    def first(self, *keywords: str) -> _Node:
        return next(iter(self.all(*keywords)), _ABSENT)

    def unit_node(self) -> _Node:
        """The node's own unit, or else that of its first axis."""
        return (self if self.all(*_UNITS) else self.first("AXIS")).first(*_UNITS)

    def unit(self, default: float) -> float:
        """The size of the node's unit, in metres or radians."""
        values = self.unit_node().values
        return float(values[1]) if values else default

    def parts(self) -> Iterator[_Node]:
        """The single CRSs that a compound or bound CRS consists of."""
        if self.keyword not in _WRAPPERS:
            yield self
        for child in self.children if self.keyword in _WRAPPERS else self.all(*_VERTICAL):
            yield from child.parts()


_ABSENT = _Node("", [], [])


@lru_cache(maxsize=32)  # the layers of a project have few CRSs between them
def crs_from_wkt(text: str) -> DeclaredCrs:
    """The CRS that this text declares. Unreadable text is a foreign CRS: it may say anything."""
    root = _parse(text)
    parts = list(root.parts())
    horizontal = next((part for part in parts if part.keyword in _PROJECTED + _GEOGRAPHIC), None)
    top = next(iter(root.children), _ABSENT)
    if horizontal is None:
        name = top.name or " ".join(text.split())[:60]
        system = _arcinfo_system(text)
        return DeclaredCrs("" if _NONE.fullmatch(plain_name(name)) and not system else name, system)
    top = top if top.name else horizontal
    if re.match("(gcs)?undefined", plain_name(top.name)):  # GDAL's stand-in, on WGS 84's ellipsoid
        return DeclaredCrs()
    name = " ".join(filter(None, (top.code, top.name))) or "?"
    try:
        system = _system(horizontal)
        if system is None:
            return DeclaredCrs(name)
        datum = _base(horizontal).first(*_DATUMS)
        is_itrf = bool(_ITRF.match(plain_name(datum.name)))
        return DeclaredCrs(name, system, _height(horizontal, parts), is_itrf)
    except (IndexError, ValueError):
        return DeclaredCrs(name)


def read_prj(path: Path) -> DeclaredCrs:
    """The CRS in the .prj beside any file."""
    file = prj_of(path)
    return read_prj_file(file) if file else DeclaredCrs()


def read_prj_file(prj: str | Path) -> DeclaredCrs:
    """The CRS in this .prj, in any encoding."""
    try:
        with open(prj, "rb", 0) as stream:
            return _crs_from_bytes(stream.read(1 << 16))
    except OSError as error:
        raise cannot_read(prj, error) from error


@lru_cache(maxsize=32)  # the files of a folder have few CRSs between them
def _crs_from_bytes(data: bytes) -> DeclaredCrs:
    return crs_from_wkt(encoding.decoded(data).strip("\0\x1a"))


def _parse(text: str) -> _Node:
    """A nameless node that holds the text's nodes. It is empty if the brackets do not match."""
    stack = [_Node("", [], [])]
    for word in _WORD.findall(text):
        node = stack[-1]
        if word in "[(" and node.values and len(stack) < 30:
            stack.append(_Node(node.values.pop().upper(), [], []))
            node.children.append(stack[-1])
        elif word in "])" and len(stack) > 1:
            stack.pop()
        elif word in "[]()":
            return _ABSENT
        else:
            node.values.append(word[1:-1].replace('""', '"') if word[0] == '"' else word)
    return stack[0] if len(stack) == 1 else _ABSENT


def _system(crs: _Node) -> System | None:
    """The system of a projected or geographic CRS, or None if it is foreign."""
    projected = crs.keyword in _PROJECTED
    base = _base(crs)
    degree = math.radians(1)
    angle = base.unit(degree)
    directions = {axis.values[1].lower() for axis in crs.all("AXIS")[:2]}
    if base.all("PRIMEM") and float(base.first("PRIMEM").values[1]) != 0:
        return None
    if not directions <= {"east", "north"} or crs.all("DERIVINGCONVERSION"):
        return None
    if not projected:
        in_degrees = math.isclose(angle, degree, rel_tol=1e-6)
        return recognise(_spheroid(base)) if in_degrees and _is_used_here(crs) else None

    conversion = crs.first("CONVERSION") if crs.all("CONVERSION") else crs
    method = plain_name(conversion.first("PROJECTION", "METHOD").name)
    if method not in _METHODS or not math.isclose(crs.unit(1), 1, rel_tol=1e-12):
        return None
    fields = {}
    for parameter in conversion.all("PARAMETER"):
        value, field = float(parameter.values[1]), _PARAMETERS.get(plain_name(parameter.name))
        if field in ("origin_latitude", "meridian"):
            # Writers round the degree's size to few digits.
            value *= round(parameter.unit(angle) / degree, 6)
        elif field in ("false_easting", "false_northing"):
            value *= parameter.unit(1)
        if field:
            fields[field] = value
        elif value:
            return None
    return recognise(_spheroid(base), GridParameters(**fields))


def _base(crs: _Node) -> _Node:
    """The geographic CRS that a projected one is based on, or else `crs` itself."""
    return crs.first(*_BASES) if crs.keyword in _PROJECTED else crs


def _spheroid(crs: _Node) -> Spheroid:
    node = crs.first(*_DATUMS).first("SPHEROID", "ELLIPSOID")
    return Spheroid(float(node.values[1]) * node.unit(1), float(node.values[2]), node.name)


def _is_used_here(crs: _Node) -> bool:
    """Whether a geographic CRS may be meant for Slovenia, by its area of use or else its datum."""
    boxes = [box.values for holder in (crs, *crs.all("USAGE")) for box in holder.all("BBOX")]
    if not boxes:
        return bool(_USED_HERE.match(plain_name(crs.first(*_DATUMS).name)))
    return any(
        south <= 46.9 and north >= 45.4 and west <= 16.6 and east >= 13.4
        for south, west, north, east in (map(float, box) for box in boxes)
    )


def _height(horizontal: _Node, parts: list[_Node]) -> str:
    """`DeclaredCrs.height` of a CRS with these `parts`, one of which is `horizontal`."""
    vertical = next((part for part in parts if part.keyword in _VERTICAL), None)
    base = _base(horizontal)
    if vertical is None:
        third = horizontal.all("AXIS")[2:] or horizontal.all("LINUNIT")
        if not third:
            return ""
        units = third[0].children or [third[0]._replace(keyword="UNIT")]
        return _above(base, _Node("", [], units))
    datum = vertical.first("VERT_DATUM", "VDATUM", "VERTICALDATUM", "VRF")
    if vertical.all("DATUM") or datum.values[1:] == [ABOVE_ELLIPSOID]:
        return _above(vertical if vertical.all("DATUM") else base, vertical)
    settings = {plain_name(p.name): float(p.values[1]) for p in vertical.all("PARAMETER")}
    up = all(axis.values[1].lower() == "up" for axis in vertical.all("AXIS"))
    up = up and settings.get("direction", 1) == 1
    if up and vertical.unit(1) == 1 and not settings.get("verticalshift"):
        key = recognise_height(vertical.code, datum.code, datum_name=datum.name)
        if key:
            return key
    unit = vertical.unit_node().name or "metre"
    return ForeignHeightSystem(
        vertical.name, datum.name or vertical.name, unit, vertical.unit(1), up, vertical.code
    ).wkt


def _above(crs: _Node, axis: _Node) -> str:
    """The height system for heights above the ellipsoid of `crs`, in the unit of `axis`."""
    spheroid = _spheroid(crs)
    if datum_on(spheroid) == D96 and axis.unit(1) == 1:
        return ELLIPSOIDAL
    unit = axis.unit_node().name or "metre"
    return ForeignHeightSystem("Ellipsoidal height", spheroid.name, unit, axis.unit(1)).wkt


def _arcinfo_system(text: str) -> System | None:
    """The system of an ArcInfo .prj, which predates WKT: keywords, then parameters in order."""
    head, _, tail = re.sub(r"/\*.*", "", text.upper()).partition("PARAMETERS")
    said = dict(words for line in head.splitlines() if len(words := line.split()) == 2)
    named = {"BESSEL": BESSEL_1841, "GRS80": GRS_1980, "GRS1980": GRS_1980, "WGS84": WGS_1984}
    spheroid = named.get(said.get("SPHEROID") or said.get("DATUM", ""))
    if said.get("PROJECTION") != "TRANSVERSE" or said.get("UNITS") != "METERS" or not spheroid:
        return None
    try:
        # An angle is in degrees, minutes and seconds.
        scale, meridian, latitude, east, north = (
            sum(float(word) / 60**place for place, word in enumerate(line.split()))
            for line in tail.strip().splitlines()
        )
        east, north = east + float(said.get("XSHIFT", 0)), north + float(said.get("YSHIFT", 0))
    except (OverflowError, ValueError):
        return None
    return recognise(spheroid, GridParameters(scale, meridian, latitude, east, north))
