"""Recognise a CRS by its parameters, whether they were read from WKT, ArcInfo or GeoTIFF keys."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..heights.systems import ELLIPSOIDAL, ELLIPSOIDAL_CODES, HEIGHTS
from ..systems import D48, D96, SCALE, SYSTEMS, System
from .definitions import BESSEL_1841, GRS_1980, WGS_1984, Spheroid

_ELLIPSOID_AS_DATUM = re.compile("ellipsoid$|grs(19)?80ellipsoid")


class GridParameters(NamedTuple):
    """The parameters of a transverse Mercator projection, in degrees and metres."""

    scale: float = 1.0
    meridian: float = 0.0
    origin_latitude: float = 0.0
    false_easting: float = 0.0
    false_northing: float = 0.0


def recognise(spheroid: Spheroid, grid: GridParameters | None = None) -> System | None:
    """The system with this ellipsoid and projection, or None if it is none of Slovenia's.

    Without a `grid` the CRS is geographic. Neither its name nor its shift to WGS 84 counts.
    """
    datum = datum_on(spheroid)
    if datum is None:
        return None
    if grid is None:
        # GRS80 and WGS 84 differ by 0.1 mm, which only the flattening shows.
        if spheroid.a == WGS_1984.a and abs(spheroid.rf - WGS_1984.rf) < 7e-7:
            return SYSTEMS["wgs84"]
        return SYSTEMS["d48geo" if datum == D48 else "d96geo"]
    for system in SYSTEMS.values():
        if (
            system.datum == datum
            and system.meridian is not None
            and abs(grid.scale - SCALE) <= 1e-10
            and abs(grid.meridian - system.meridian) <= 1e-9
            and abs(grid.origin_latitude) <= 1e-9
            and abs(grid.false_easting - system.false_easting) <= 1e-4
            and abs(grid.false_northing - system.false_northing) <= 1e-4
        ):
            return system
    return None


def datum_on(spheroid: Spheroid) -> str | None:
    """D48 or D96, if both semi-axes are within a centimetre of that datum's; else None."""
    for datum, own in ((D48, BESSEL_1841), (D96, GRS_1980)):
        if abs(spheroid.a - own.a) < 0.01 and abs(spheroid.b - own.b) < 0.01:
            return datum
    return None


def recognise_height(*codes: str, datum_name: str = "") -> str:
    """The key of the height system with one of these codes or this vertical datum, or "".

    A vertical datum has no parameters, so here the name counts. A code is like "EPSG:8690".
    """
    name = plain_name(datum_name)
    for system in HEIGHTS.values():
        if system.code and (
            f"EPSG:{system.code}" in codes
            or f"EPSG:{system.datum_code}" in codes
            or plain_name(system.short_name) in name
            or plain_name(system.datum_name) in name
        ):
            return system.key
    is_3d = any(f"EPSG:{code}" in codes for code in ELLIPSOIDAL_CODES.values())
    return ELLIPSOIDAL if is_3d or _ELLIPSOID_AS_DATUM.match(name) else ""


def plain_name(name: str) -> str:
    """Only the letters and digits of a name, in lower case, so that all dialects spell it alike."""
    return re.sub("[^a-z0-9]", "", name.lower().replace("ü", "u").replace("ä", "a"))
