"""DXF's group codes by name, and the codes that hold a position in each type of record."""

from __future__ import annotations

import numpy as np


class Code:
    """Group codes. A point has its x in 10 to 18, its y in that plus 10, its z in that plus 20."""

    TYPE, TEXT, NAME, ENTRY_NAME, HANDLE, LAYER = 0, 1, 2, 3, 5, 8
    X, Y, Z, ELEVATION, NORMAL_X, NORMAL_Y, NORMAL_Z = 10, 20, 30, 38, 210, 220, 230
    IN_PAPER_SPACE, FLAGS, EMBEDDED_OBJECT, OWNER, DICTIONARY = 67, 70, 101, 330, 360
    VARIABLE, SUBCLASS, UCS_ORIGIN, XDATA_TEXT, XDATA_PROGRAM = 9, 100, 110, 1000, 1001
    # Of these points of extended data, CAD programs move only the second with its entity.
    XDATA_POINT, XDATA_POSITION = 1010, 1011
    # Codes that mean this in some entities only:
    RADIUS, START_ANGLE, END_ANGLE = 40, 50, 51  # ARC, CIRCLE
    MAJOR_AXIS, START_PARAMETER, END_PARAMETER = (11, 21, 31), 41, 42  # ELLIPSE
    TEXT_HEIGHT, TEXT_WIDTH, JUSTIFICATION = 40, 41, 72  # TEXT, MTEXT
    X_SCALE, Y_SCALE, Z_SCALE, ROTATION = 41, 42, 43, 50  # INSERT
    COLUMNS, ROWS, COLUMN_SPACING, ROW_SPACING = 70, 71, 44, 45  # INSERT
    EDGE_TYPE, COUNTERCLOCKWISE, PATH_COUNT, EDGE_COUNT, SEED_COUNT = 72, 73, 91, 93, 98  # HATCH
    PATTERN_BASE = (43, 44)  # HATCH
    ROW_HEIGHT, COLUMN_WIDTH = 141, 142  # ACAD_TABLE
    UNDERLAY_FLAGS = 280
    BLOCK_OFFSET = 12  # DIMENSION
    BLOCK_MATRIX = 47  # MULTILEADER


ARC_EDGE, ELLIPSE_EDGE = 2, 3  # a HATCH's edge types
DIMENSION_KIND_BITS, ORDINATE = 7, 6  # in a DIMENSION's flags

# A point's role, as bits. IN_OCS: it is in the entity's object coordinate system (OCS), not in
# the world's (WCS). OPTIONAL: the entity is not drawn by it, so it may hold zeros or anything.
# point_roles.py settles what depends on an entity's flags.
_POSITION, IN_OCS, OPTIONAL = 1, 2, 4
_WCS, _OCS = _POSITION, _POSITION | IN_OCS
_MAYBE_WCS, _MAYBE_OCS = _WCS | OPTIONAL, _OCS | OPTIONAL

_ANY = dict.fromkeys((10, 11, 12, 13, 14, 15, 16, Code.UCS_ORIGIN), _MAYBE_WCS)
_DIMENSION = dict.fromkeys((10, 13, 14, 15), _MAYBE_WCS) | dict.fromkeys((11, 12, 16), _MAYBE_OCS)

# For each type, the role of each point by the group code of its x.
_ENTITIES = {
    "POINT ELLIPSE RAY XLINE LEADER TOLERANCE MESH IMAGE WIPEOUT ACAD_TABLE": {10: _WCS},
    "LINE 3DLINE SPLINE HELIX MLINE": {10: _WCS, 11: _WCS},
    "3DFACE": {10: _WCS, 11: _WCS, 12: _WCS, 13: _WCS},
    "CIRCLE ARC LWPOLYLINE VERTEX INSERT SHAPE RTEXT ARCALIGNEDTEXT": {10: _OCS},
    "PDFUNDERLAY DWFUNDERLAY DGNUNDERLAY": {10: _OCS},
    "SOLID TRACE": {10: _OCS, 11: _OCS, 12: _OCS, 13: _OCS},
    "HATCH": {10: _OCS, 11: _OCS},
    # A multipolygon's vertices are relative to its offset, 11.
    "TEXT ATTRIB ATTDEF MPOLYGON": {10: _OCS, 11: _MAYBE_OCS},
    "MTEXT GEOPOSITIONMARKER": {10: _WCS},
    "LIGHT EMBEDDED": {10: _MAYBE_WCS, 11: _MAYBE_WCS},
    "SECTIONOBJECT": {11: _WCS, 12: _WCS},
    "DIMENSION": {**_DIMENSION, Code.XDATA_POINT: _MAYBE_WCS},
    "LARGE_RADIAL_DIMENSION": _DIMENSION,
    "ARC_DIMENSION": {**_DIMENSION, 13: _WCS, 14: _WCS, 16: _MAYBE_WCS, 17: _MAYBE_WCS},
    "MULTILEADER MLEADER": _ANY,
    "POLYLINE SEQEND": {},
}
# Records that are not drawn. Their points move if they lie in Slovenia. CONTEXT stands for the
# objects that hold an annotation's position at each scale.
_UNDRAWN = {
    "SECTION UCS XRECORD": {10: _MAYBE_WCS},
    "VPORT": {13: _MAYBE_WCS, Code.UCS_ORIGIN: _MAYBE_WCS},
    "VIEW VIEWPORT": {Code.UCS_ORIGIN: _MAYBE_WCS},
    "LAYOUT CONTEXT DIMASSOC": _ANY,
    "BLOCK ENDBLK ENDSEC EOF DICTIONARY GEODATA SPATIAL_FILTER PLOTSETTINGS": {},
}
_TABLE = {name: roles for names, roles in (_ENTITIES | _UNDRAWN).items() for name in names.split()}

# Types are numbered: first the unknown one, then the entities, and then the undrawn records.
UNKNOWN_TYPE = 0
TYPES = {name: number for number, name in enumerate(_TABLE, 1)}
FIRST_UNDRAWN = TYPES["SECTION"]
# ROLES[type, group code] is 0 where that code is not the x of a position.
ROLES = np.zeros((len(TYPES) + 1, Code.XDATA_POSITION + 1), np.uint8)
for _name, _roles in _TABLE.items():
    ROLES[TYPES[_name], list(_roles)] = list(_roles.values())
ROLES[1:FIRST_UNDRAWN, Code.XDATA_POSITION] = _MAYBE_WCS


def type_number(name: bytes) -> int:
    """The number of the type that a record's first tag names."""
    text = name.decode("latin-1").upper().rstrip("\x1a")
    if text == "EMBEDDED OBJECT":
        return TYPES["EMBEDDED"]
    return TYPES.get("CONTEXT" if "OBJECTCONTEXTDATA" in text else text, UNKNOWN_TYPE)
