"""Which group codes of which record hold positions."""

from __future__ import annotations

import numpy as np

# A point's role, as bits. OCS: it is in the entity's object coordinate system. SPARE: writers
# leave zeros there when it is unused, or the same code also holds a direction.
POSITION, OCS, SPARE = 1, 2, 4
_W, _O = POSITION, POSITION | OCS
_W_, _O_ = _W | SPARE, _O | SPARE
# The one point of extended data that CAD programs move with its entity.
WORLD_POSITION = 1011

_TEXT = {10: _O_, 11: _O_}
_DIMENSION = {10: _W_, 11: _O_, 12: _O_, 13: _W_, 14: _W_, 15: _W_, 16: _O_}
_ANY = dict.fromkeys((10, 11, 12, 13, 14, 15, 16, 110), _W_)

_ENTITIES = {
    "POINT ELLIPSE RAY XLINE LEADER TOLERANCE MESH IMAGE WIPEOUT ACAD_TABLE": {10: _W},
    "LINE 3DLINE SPLINE HELIX MLINE": {10: _W, 11: _W},
    "3DFACE": {10: _W, 11: _W, 12: _W, 13: _W},
    "CIRCLE ARC LWPOLYLINE VERTEX INSERT SHAPE RTEXT ARCALIGNEDTEXT": {10: _O},
    "PDFUNDERLAY DWFUNDERLAY DGNUNDERLAY": {10: _O},
    "SOLID TRACE": {10: _O, 11: _O, 12: _O, 13: _O},
    "HATCH": {10: _O, 11: _O},
    # A multipolygon's vertices may be relative to its offset, 11.
    "TEXT ATTRIB ATTDEF MPOLYGON": _TEXT,
    "MTEXT GEOPOSITIONMARKER": {10: _W},
    "LIGHT EMBEDDED": {10: _W_, 11: _W_},
    "SECTIONOBJECT": {11: _W, 12: _W},
    "DIMENSION LARGE_RADIAL_DIMENSION": _DIMENSION,
    "ARC_DIMENSION": {**_DIMENSION, 16: _W_, 17: _W_},
    "MULTILEADER MLEADER": _ANY,
    "POLYLINE SEQEND": {},
}
# Not drawn. Their points move if they lie in Slovenia. CONTEXT stands for the objects that
# hold an annotation's position at each scale.
_SETTINGS = {
    "SECTION": {10: _W_},
    "UCS": {10: _W_},
    "VPORT": {13: _W_, 110: _W_},
    "VIEW VIEWPORT": {110: _W_},
    "LAYOUT CONTEXT DIMASSOC": _ANY,
    "BLOCK ENDBLK ENDSEC EOF DICTIONARY GEODATA SPATIAL_FILTER": {},
}

_TABLE = {
    name: roles for names, roles in {**_ENTITIES, **_SETTINGS}.items() for name in names.split()
}
UNKNOWN = 0
KINDS = {name: kind for kind, name in enumerate(_TABLE, 1)}
FIRST_SETTING = KINDS["SECTION"]
ROLES = np.zeros((len(KINDS) + 1, WORLD_POSITION + 1), np.uint8)
for _name, _roles in _TABLE.items():
    ROLES[KINDS[_name], list(_roles)] = list(_roles.values())
ROLES[1:FIRST_SETTING, WORLD_POSITION] = _W_


def kind_of(name: bytes) -> int:
    text = name.decode("latin-1").upper().rstrip("\x1a")
    if text == "EMBEDDED OBJECT":
        return KINDS["EMBEDDED"]
    return KINDS.get("CONTEXT" if "OBJECTCONTEXTDATA" in text else text, UNKNOWN)
