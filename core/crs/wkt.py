"""Read a label from a CRS in well-known text (ESRI's, version 1 or 2), or from a .prj file."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ..heights.foreign import Foreign
from ..parsing import encoding
from ..storage.files import cannot_read
from ..storage.sidecars import prj_of
from ..systems import D96, System
from .declared import DeclaredCrs
from .recognition import recognise

_TOKEN = re.compile(r'"(?:[^"]|"")*"|[\[\]()]|[^\s,"\[\]()]+')
_PROJECTED = ("PROJCS", "PROJCRS", "PROJECTEDCRS")
_GEOGRAPHIC = ("GEOGCS", "GEOGCRS", "GEODCRS", "GEOGRAPHICCRS", "GEODETICCRS")
_VERTICAL = ("VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS")
_WRAPPERS = ("", "COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS", "COORDINATEMETADATA")
_UNITS = ("UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT")
_DATUMS = ("DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE")
_METHODS = ("transversemercator", "gausskruger", "gausskrueger", "gaussboaga")
_PARAMETERS = {
    "lat_0": ("latitudeoforigin", "latitudeofnaturalorigin"),
    "lon_0": ("centralmeridian", "longitudeofnaturalorigin", "longitudeoforigin"),
    "k": ("scalefactor", "scalefactoratnaturalorigin"),
    "x_0": ("falseeasting",),
    "y_0": ("falsenorthing",),
}
# Degrees have no parameter that tells Slovenia's datums from Germany's or Japan's on the same
# ellipsoid. Without an area of use, the datum must be one that is used here, or be left open.
_USED_HERE = re.compile(
    "^d?(mgi|militargeogra|hermannskogel|d?48|d?96|sloveni|etr[sf]|europeanterrestrial|euref"
    "|itr[sf]|internationalterrestrial|ig[sb][0-9]|wgs(19)?84|worldgeodeticsystem1984"
    "|croatianterrestrial|retedinamica|unknown|unnamed|notspecified|bessel|grs(19)?80|$)"
)
# A vertical datum has no parameters at all: only a code, or a name.
_HEIGHTS = {
    "svs2000": (("5779", "5177"), re.compile("svs2000|slovenianverticalsystem2000")),
    "svs2010": (("8690", "1215"), re.compile("svs2010|slovenianverticalsystem2010")),
    "ellipsoidal": ((), re.compile("^ellipsoid$|^grs(19)?80ellipsoid")),
}
# What programs write for "no CRS". The last is ArcGIS's.
_NONE = re.compile("(undefined|unknown|unnamed|nonearth|notspecified).*|b286c06b0879.*|")


class _Node(NamedTuple):
    keyword: str
    values: list[str]
    children: list[_Node]

    @property
    def name(self) -> str:
        return self.values[0] if self.values else ""

    @property
    def code(self) -> str:
        """Such as "EPSG:3794"."""
        return ":".join(self.first("AUTHORITY", "ID").values[:2])

    def all(self, *keywords: str) -> list[_Node]:
        return [child for child in self.children if child.keyword in keywords]

    def first(self, *keywords: str) -> _Node:
        return next(iter(self.all(*keywords)), _ABSENT)

    def unit_node(self) -> _Node:
        """Its own unit, or that of its first axis."""
        return (self if self.all(*_UNITS) else self.first("AXIS")).first(*_UNITS)

    def unit(self, default: float) -> float:
        """In metres or radians."""
        values = self.unit_node().values
        return float(values[1]) if values else default

    def parts(self) -> Iterator[_Node]:
        """The single CRSs in it."""
        if self.keyword not in _WRAPPERS:
            yield self
        for child in self.children if self.keyword in _WRAPPERS else self.all(*_VERTICAL):
            yield from child.parts()


_ABSENT = _Node("", [], [])


def crs_from_wkt(text: str) -> DeclaredCrs:
    """Text that cannot be read is a foreign label, since it may say anything."""
    root = _parse(text)
    parts = list(root.parts())
    plane = next((part for part in parts if part.keyword in _PROJECTED + _GEOGRAPHIC), None)
    top = next(iter(root.children), _ABSENT)
    if plane is None:
        name = top.name or " ".join(text.split())[:60]
        system = _arcinfo_system(text)
        return DeclaredCrs("" if _NONE.fullmatch(_plain(name)) and not system else name, system)
    top = top if top.name else plane
    if re.match("(gcs)?undefined", _plain(top.name)):  # GDAL's stand-in, on WGS 84's ellipsoid
        return DeclaredCrs()
    name = " ".join(filter(None, (top.code, top.name))) or "?"
    try:
        system = _system(plane)
        return DeclaredCrs(name, system, _height(plane, parts) if system else "")
    except (IndexError, ValueError):
        return DeclaredCrs(name)


def read_prj(path: Path) -> DeclaredCrs:
    """The label in the .prj beside any file."""
    file = prj_of(path)
    return read_prj_file(file) if file else DeclaredCrs()


def read_prj_file(prj: str | Path) -> DeclaredCrs:
    try:
        with open(prj, "rb", 0) as stream:
            return _label_of_bytes(stream.read(1 << 16))
    except OSError as error:
        raise cannot_read(prj, error) from error


@lru_cache(maxsize=32)  # the files of a folder have few labels between them
def _label_of_bytes(data: bytes) -> DeclaredCrs:
    found = encoding.detect(data)
    return crs_from_wkt(data[len(found.mark) :].decode(found.codec, "replace").strip("\0\x1a"))


def _plain(name: str) -> str:
    return re.sub("[^a-z0-9]", "", name.lower().replace("ü", "u").replace("ä", "a"))


def _parse(text: str) -> _Node:
    """A nameless node that holds the text's nodes; none if its brackets do not match."""
    stack = [_Node("", [], [])]
    for token in _TOKEN.findall(text):
        node = stack[-1]
        if token in "[(" and node.values and len(stack) < 30:
            stack.append(_Node(node.values.pop().upper(), [], []))
            node.children.append(stack[-1])
        elif token in "])" and len(stack) > 1:
            stack.pop()
        elif token in "[]()":
            return _ABSENT
        else:
            node.values.append(token[1:-1].replace('""', '"') if token[0] == '"' else token)
    return stack[0] if len(stack) == 1 else _ABSENT


def _system(crs: _Node) -> System | None:
    projected = crs.keyword in _PROJECTED
    base = crs.first("GEOGCS", "BASEGEOGCRS", "BASEGEODCRS") if projected else crs
    degree = math.radians(1)
    angle = base.unit(degree)
    directions = {axis.values[1].lower() for axis in crs.all("AXIS")[:2]}
    if float(base.first("PRIMEM").values[1] if base.all("PRIMEM") else 0) != 0:
        return None
    if not directions <= {"east", "north"} or crs.all("DERIVINGCONVERSION"):
        return None
    ellipsoid = _ellipsoid(base)
    if not projected:
        plain = math.isclose(angle, degree, rel_tol=1e-6) and _is_used_here(crs)
        return recognise(f"+proj=longlat {ellipsoid}") if plain else None

    conversion = crs.first("CONVERSION") if crs.all("CONVERSION") else crs
    if _plain(conversion.first("PROJECTION", "METHOD").name) not in _METHODS:
        return None
    metre, terms = crs.unit(1), []
    for parameter in conversion.all("PARAMETER"):
        value, name = float(parameter.values[1]), _plain(parameter.name)
        term = next((term for term, names in _PARAMETERS.items() if name in names), "")
        if term in ("lat_0", "lon_0"):
            # Writers round the degree's size to few digits.
            value *= round(parameter.unit(angle) / degree, 6)
        elif term in ("x_0", "y_0"):
            value *= parameter.unit(metre)
        elif not term and value:
            return None
        terms.append(f"+{term}={value!r}")
    return recognise(f"+proj=tmerc {ellipsoid} +to_meter={metre!r} {' '.join(terms)}")


def _ellipsoid(crs: _Node) -> str:
    ellipsoid = crs.first(*_DATUMS).first("SPHEROID", "ELLIPSOID")
    a, rf = float(ellipsoid.values[1]) * ellipsoid.unit(1), float(ellipsoid.values[2])
    is_wgs84 = a == 6378137 and abs(rf - 298.257223563) < 7e-7
    return "+ellps=WGS84" if is_wgs84 else f"+a={a!r} +rf={rf!r}"


def _is_used_here(crs: _Node) -> bool:
    boxes = [box.values for holder in (crs, *crs.all("USAGE")) for box in holder.all("BBOX")]
    if not boxes:
        return bool(_USED_HERE.match(_plain(crs.first(*_DATUMS).name)))
    return any(
        south <= 46.9 and north >= 45.4 and west <= 16.6 and east >= 13.4
        for south, west, north, east in (map(float, box) for box in boxes)
    )


def _height(plane: _Node, parts: list[_Node]) -> str:
    vertical = next((part for part in parts if part.keyword in _VERTICAL), None)
    base = plane.first("GEOGCS", "BASEGEOGCRS", "BASEGEODCRS")
    base = base if base.children else plane
    if vertical is None:
        third = plane.all("AXIS")[2:] or plane.all("LINUNIT")
        if not third:
            return ""
        units = third[0].children or [third[0]._replace(keyword="UNIT")]
        return _above(base, _Node("", [], units))
    datum = vertical.first("VERT_DATUM", "VDATUM", "VERTICALDATUM", "VRF")
    if vertical.all("DATUM") or datum.values[1:] == ["2002"]:
        return _above(vertical if vertical.all("DATUM") else base, vertical)
    settings = {_plain(p.name): float(p.values[1]) for p in vertical.all("PARAMETER")}
    up = all(axis.values[1].lower() == "up" for axis in vertical.all("AXIS"))
    up = up and settings.get("direction", 1) == 1
    if up and vertical.unit(1) == 1 and not settings.get("verticalshift"):
        for key, (codes, name) in _HEIGHTS.items():
            coded = {vertical.code, datum.code} & {f"EPSG:{code}" for code in codes}
            if coded or name.search(_plain(datum.name)):
                return key
    unit = vertical.unit_node().name or "metre"
    return Foreign(
        vertical.name, datum.name or vertical.name, unit, vertical.unit(1), up, vertical.code
    ).wkt


def _above(crs: _Node, axis: _Node) -> str:
    """Heights above the ellipsoid of `crs`, in the unit of `axis`."""
    system = recognise(f"+proj=longlat {_ellipsoid(crs)}")
    if system and system.datum == D96 and axis.unit(1) == 1:
        return "ellipsoidal"
    name = crs.first(*_DATUMS).first("SPHEROID", "ELLIPSOID").name
    return Foreign("Ellipsoidal height", name, axis.unit_node().name or "metre", axis.unit(1)).wkt


def _arcinfo_system(text: str) -> System | None:
    """From ArcInfo's .prj, which is older than WKT: keywords, then parameters in a fixed order."""
    head, _, tail = re.sub(r"/\*.*", "", text.upper()).partition("PARAMETERS")
    said = dict(words for line in head.splitlines() if len(words := line.split()) == 2)
    named = {"BESSEL": "bessel", "GRS80": "GRS80", "GRS1980": "GRS80", "WGS84": "WGS84"}
    ellipsoid = named.get(said.get("SPHEROID") or said.get("DATUM", ""))
    if said.get("PROJECTION") != "TRANSVERSE" or said.get("UNITS") != "METERS" or not ellipsoid:
        return None
    try:
        k, lon, lat, x, y = (
            sum(float(word) / 60**place for place, word in enumerate(line.split()))
            for line in tail.strip().splitlines()
        )
        x, y = x + float(said.get("XSHIFT", 0)), y + float(said.get("YSHIFT", 0))
    except (OverflowError, ValueError):
        return None
    return recognise(
        f"+proj=tmerc +ellps={ellipsoid} +k={k} +lon_0={lon} +lat_0={lat} +x_0={x} +y_0={y}"
    )
