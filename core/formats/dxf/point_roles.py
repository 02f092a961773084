"""Settle the roles that a group code leaves open, by each entity's flags and structure."""

from __future__ import annotations

import numpy as np

from ...arrays import Ints
from .group_codes import DIMENSION_KIND_BITS, ELLIPSE_EDGE, IN_OCS, OPTIONAL, ROLES, Code
from .records import DxfRecords

_REQUIRED = 255 - OPTIONAL  # a mask
_POLYLINE_3D, _POLYGON_MESH, _POLYFACE = 8, 16, 64  # a POLYLINE's flags
_MESH_VERTEX, _FACE = 64, 128  # a VERTEX's flags
_ALIGNED, _FITTED = 3, 5  # the justifications that stretch a text between its two points
_VERTICAL_JUSTIFICATIONS = (73, 74)  # group codes
_PLACED_TEXT = 128  # a DIMENSION's flag
# The kinds of dimension that use each point. 0 and 1 are linear, 2 and 5 angular, 3 is a
# diameter, 4 a radius and 6 an ordinate.
_DIMENSIONS_USING = {
    10: (0, 1, 2, 3, 4, 5),
    13: (0, 1, 2, 5, 6),
    14: (0, 1, 2, 5, 6),
    15: (2, 3, 4, 5),
    16: (2,),
}
# The group codes that open and close the parts of a multileader, and two of its flags.
_CONTEXT_START, _CONTEXT_END, _LEADER_START, _LINE_START, _LINE_END = 300, 301, 302, 304, 305
_HAS_TEXT, _HAS_BLOCK = 290, 296


def roles(records: DxfRecords, x_tag: Ints) -> Ints:
    """The role of the point that each of these tags may begin, or 0 if it is no position."""
    record = records.of_tag[x_tag]
    role = ROLES[records.type[record], records.tags.code[x_tag]]
    for types, settle in _RULES.items():
        if (of_type := records.are(*types.split())).any():
            (points,) = np.nonzero(of_type[record] & (role != 0))
            points = points[records.tags.code[x_tag[points]] != Code.XDATA_POSITION]
            role[points] = settle(records, x_tag[points], role[points])
    return role


def _vertices(records: DxfRecords, tag: Ints, role: Ints) -> Ints:
    """The vertices of 3D polylines and meshes are in world coordinates."""
    record, polylines = records.of_tag[tag], records.of_type("POLYLINE")
    flags: Ints = np.zeros(records.type.size, np.intp)
    flags[polylines] = records.flags(polylines)
    flags = flags[records.entity[record]]
    role[flags & (_POLYLINE_3D | _POLYGON_MESH | _POLYFACE) != 0] &= 255 - IN_OCS
    # A polyface's faces are vertices too, with zeros for a position.
    (vertices,) = np.nonzero(flags & _POLYFACE)
    role[vertices[records.flags(record[vertices]) & (_FACE | _MESH_VERTEX) == _FACE]] = 0
    return role


def _hatches(records: DxfRecords, tag: Ints, role: Ints) -> Ints:
    """A hatch uses the codes of its vertices for its elevation, seeds and axes too."""
    role[records.tag_before(Code.SEED_COUNT, tag) >= 0] |= OPTIONAL
    role[records.tag_before(Code.PATH_COUNT, tag) < 0] = 0  # the elevation
    # An ellipse's major axis, 11, follows its centre at once, and is relative to it.
    (seconds,) = np.nonzero(records.tags.code[tag] == 11)
    edge = records.tag_before(Code.EDGE_TYPE, tag[seconds])
    is_axis = (records.tags.numbers(edge) == ELLIPSE_EDGE) & (tag[seconds] - edge <= 4)
    role[seconds[is_axis]] = 0
    return role


def _texts(records: DxfRecords, tag: Ints, role: Ints) -> Ints:
    """A justified text stands on its second point, and any other on its first."""
    is_second = records.tags.code[tag] == 11
    if not is_second.any():
        return role
    record = records.of_tag[tag]
    across = records.flags(record, Code.JUSTIFICATION)
    of_texts, of_attributes = (records.flags(record, code) for code in _VERTICAL_JUSTIFICATIONS)
    upward = np.where(records.are("TEXT")[record], of_texts, of_attributes)
    is_justified = ((across != 0) | (upward != 0)) & (records.tag(11)[record] >= 0)
    is_stretched = np.isin(across, (_ALIGNED, _FITTED)) & (upward == 0)
    role[is_justified & is_second] &= _REQUIRED
    role[is_justified & ~is_second & ~is_stretched] |= OPTIONAL
    return role


def _embedded_texts(records: DxfRecords, tag: Ints, role: Ints) -> Ints:
    """One of the two points is a direction: in an MTEXT's columns the first, else the second."""
    in_columns = records.are("MTEXT")[records.entity[records.of_tag[tag]]]
    role[(records.tags.code[tag] == Code.X) == in_columns] = 0
    return role


def _dimensions(records: DxfRecords, tag: Ints, role: Ints) -> Ints:
    """Each kind of dimension uses other points. A jog's place is in the extended data."""
    code, flags = records.tags.code[tag], records.flags(records.of_tag[tag])
    for x_code, kinds in _DIMENSIONS_USING.items():
        role[(code == x_code) & np.isin(flags & DIMENSION_KIND_BITS, kinds)] &= _REQUIRED
    role[(code == 11) & (flags & _PLACED_TEXT != 0)] &= _REQUIRED
    (extended,) = np.nonzero(code == Code.XDATA_POINT)
    role[extended[~records.belong_to(b"ACAD_DSTYLE_DIMJAG_POSITION", tag[extended])]] = 0
    return role


def _multileaders(records: DxfRecords, tag: Ints, role: Ints) -> Ints:
    """The same codes hold positions in one part of a multileader, and directions in another."""
    code, record = records.tags.code[tag], records.of_tag[tag]
    leader, line, line_end = (
        records.tag_before(mark, tag) for mark in (_LEADER_START, _LINE_START, _LINE_END)
    )
    in_leader = leader >= 0
    in_line = in_leader & (line > np.maximum(leader, line_end))
    is_text = (code == 12) & ~in_leader & (records.flags(record, _HAS_TEXT) != 0)
    is_block = (code == 15) & (records.flags(record, _HAS_BLOCK) != 0)
    is_direction = np.isin(code, (14, 16)) | (code == 11) & ~in_line | (code == 13) & ~in_leader
    # Of the objects for annotation scales, only a multileader's has these parts.
    has_parts = ~records.are("CONTEXT")[record] | (records.tag(_CONTEXT_START)[record] >= 0)
    role[has_parts & (is_text | is_block | in_line & (code == Code.X))] &= _REQUIRED
    role[has_parts & (is_direction | (records.tag_before(_CONTEXT_END, tag) >= 0))] = 0
    return role


_RULES = {
    "VERTEX": _vertices,
    "HATCH MPOLYGON": _hatches,
    "TEXT ATTRIB ATTDEF": _texts,
    "EMBEDDED": _embedded_texts,
    "DIMENSION": _dimensions,
    "MULTILEADER MLEADER CONTEXT": _multileaders,
}
