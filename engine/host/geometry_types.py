"""Geometry types as ISO WKB codes: a flat type, plus 1000 for Z and 2000 for M."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from qgis.core import QgsWkbTypes

ANY, POINT, LINE, POLYGON, MULTIPOINT, MULTILINE, MULTIPOLYGON, COLLECTION = range(8)
ARCS, CURVE, CURVE_POLYGON, MULTICURVE, MULTISURFACE = range(8, 13)
POLYHEDRON, TIN, TRIANGLE, NONE = 15, 16, 17, 100

MULTI = (MULTIPOINT, MULTILINE, MULTIPOLYGON, MULTICURVE, MULTISURFACE, POLYHEDRON, TIN)
# What each curved type, and each 3D surface, becomes in a format that lacks it.
STRAIGHTENED = {ARCS: LINE, CURVE: LINE, MULTICURVE: MULTILINE}
STRAIGHTENED |= {CURVE_POLYGON: POLYGON, MULTISURFACE: MULTIPOLYGON}
AS_POLYGONS = {POLYHEDRON: MULTIPOLYGON, TIN: MULTIPOLYGON, TRIANGLE: POLYGON}
# A family begins with its single, multi, curved, and curved multi type.
_POINTS = (POINT, MULTIPOINT, POINT, MULTIPOINT)
_LINES = (LINE, MULTILINE, CURVE, MULTICURVE, ARCS)
_POLYGONS = (POLYGON, MULTIPOLYGON, CURVE_POLYGON, MULTISURFACE, *AS_POLYGONS)


def code_of(wkb_type: Any) -> int:
    """The ISO code of QGIS's type, or of a code with the old flags for Z and M in its top bits."""
    code = int(wkb_type) & 0xFFFFFFFF
    return (code & 0xFFFF) + 1000 * (code >> 31) + 2000 * (code >> 30 & 1)


def wkb_type_of(code: int) -> Any:
    return QgsWkbTypes.Type(code)


def name_of(code: int) -> str:
    return QgsWkbTypes.displayString(wkb_type_of(code))


def flat(code: int) -> int:
    """The type without Z and M."""
    return code % 1000


def dimensions(codes: Collection[int]) -> tuple[bool, bool]:
    """Whether any of these types has Z, and whether any has M."""
    return any(code // 1000 in (1, 3) for code in codes), any(code >= 2000 for code in codes)


def join(flat_type: int, z: bool, m: bool) -> int:
    return flat_type + 1000 * z + 2000 * m


def is_polygonal(code: int) -> bool:
    return flat(code) in _POLYGONS


def is_linear(code: int) -> bool:
    return flat(code) in _LINES


def single(code: int) -> int:
    """The type of the parts of a multipoint, multiline or multipolygon; else the type itself."""
    return code - 3 if flat(code) in (MULTIPOINT, MULTILINE, MULTIPOLYGON) else code


def common(codes: Collection[int]) -> int:
    """The narrowest type that takes all of these; ANY if they mix points, lines and polygons."""
    flats = set(map(flat, codes))
    if len(flats) == 1:
        return join(flats.pop(), *dimensions(codes))
    for family in (_POINTS, _LINES, _POLYGONS):
        if flats.issubset(family):
            one, many = family[:2] if flats.isdisjoint(STRAIGHTENED) else family[2:4]
            return join(one if flats.isdisjoint(MULTI) else many, *dimensions(codes))
    return ANY
