"""Geometry types as ISO WKB codes: the kind, plus 1000 for Z and 2000 for M."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from qgis.core import QgsWkbTypes

ANY, POINT, MULTIPOINT, COLLECTION, NONE = 0, 1, 4, 7, 100
# Each family's kinds: single, multi, curved, and both.
_FAMILIES = ((1, 4, 1, 4), (2, 5, 9, 11), (3, 6, 10, 12))
_FAMILY_OF = {kind: family for family in _FAMILIES for kind in family}
_FAMILY_OF |= {8: _FAMILIES[1], **dict.fromkeys((15, 16, 17), _FAMILIES[2])}
MULTI = (4, 5, 6, 11, 12, 15, 16)
STRAIGHT = {8: 2, 9: 2, 10: 3, 11: 5, 12: 6}
# Polyhedral surfaces, TINs and triangles.
AS_POLYGONS = {15: 6, 16: 6, 17: 3}


def code_of(wkb_type: Any) -> int:
    """Of QGIS's type, or of a code with the old 2.5D flags."""
    code = int(wkb_type) & 0xFFFFFFFF
    return (code & 0xFFFF) + 1000 * (code >> 31) + 2000 * (code >> 30 & 1)


def wkb_type_of(code: int) -> Any:
    return QgsWkbTypes.Type(code)


def name_of(code: int) -> str:
    return QgsWkbTypes.displayString(wkb_type_of(code))


def parts(code: int) -> tuple[int, bool, bool]:
    """The kind, and whether it has Z and M."""
    return code % 1000, bool(code // 1000 & 1), code >= 2000


def dimensions(codes: Collection[int]) -> tuple[bool, bool]:
    """Whether any of these has Z, and any M."""
    return any(parts(code)[1] for code in codes), any(parts(code)[2] for code in codes)


def join(kind: int, z: bool, m: bool) -> int:
    return kind + 1000 * z + 2000 * m


def is_polygonal(code: int) -> bool:
    return _FAMILY_OF.get(code % 1000) == _FAMILIES[2]


def single(code: int) -> int:
    """The type of a multi-geometry's members."""
    return code - 3 if code % 1000 in (4, 5, 6) else code


def common(codes: Collection[int]) -> int:
    """The narrowest type that takes all of these; ANY if they mix points, lines and polygons."""
    kinds = [code % 1000 for code in codes]
    kind, family = kinds[0], _FAMILY_OF.get(kinds[0])
    if len(set(kinds)) > 1:
        if family is None or any(_FAMILY_OF.get(other) != family for other in kinds):
            return ANY
        kind = family[any(k in MULTI for k in kinds) + 2 * any(k in STRAIGHT for k in kinds)]
    return join(kind, *dimensions(codes))
