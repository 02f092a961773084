"""Find the points of a batch's records, and take them out of object coordinate systems."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...arrays import Flags, Floats, Ints
from .group_codes import KINDS, OCS, ROLES, SPARE, WORLD_POSITION
from .records import DxfRecords, firsts

_LEVEL = 1e-9  # a normal this near the vertical is vertical
_POLYLINE_3D = 8 | 16 | 64
_FACE, _MESH_VERTEX = 128, 64
ARC_EDGE, _ELLIPSE_EDGE = 2, 3


class Points:
    """The points of the `wanted` records, in the order of their tags.

    `x`, `y` and `z` are as stored, from the tags `x_tag`, `y_tag` and `z_tag`. Where a whole
    entity has one elevation, that is in `level_tag`. A tag that is absent is -1. The points
    `turned` are in the object coordinate systems `axes`.
    """

    def __init__(self, records: DxfRecords, wanted: Flags) -> None:
        self.records, tags = records, records.tags
        code = tags.code
        is_x = (code >= 10) & (code <= 17) | (code == 110) | (code == WORLD_POSITION)
        (x_tag,) = np.nonzero(is_x & np.repeat(wanted, np.diff(records.head)))
        record = records.of_tag[x_tag]
        role = ROLES[records.kind[record], code[x_tag]]
        self._read_vertices(record, role)
        self._read_hatches(record, x_tag, role)
        if not role.all():
            x_tag, role = x_tag[role != 0], role[role != 0]
        y_tag, z_tag = self._partners(x_tag, 1), self._partners(x_tag, 2)
        if (matrix := self._leader_blocks(wanted)).size:
            order = np.argsort(np.append(x_tag, matrix))
            x_tag, y_tag, z_tag = (
                np.append(tag, matrix + 4 * row)[order]
                for row, tag in enumerate((x_tag, y_tag, z_tag))
            )
            role = np.append(role, np.full(matrix.size, SPARE, np.uint8))[order]
        self.x_tag, self.y_tag, self.z_tag = x_tag, y_tag, z_tag
        self.record = records.of_tag[x_tag]
        self.entity = records.entity[self.record]
        self.x, self.y = tags.numbers(x_tag), tags.numbers(y_tag, np.nan)
        self.spare: Flags = role & SPARE != 0
        self._in_ocs = role & OCS != 0
        self.turned: Ints = np.empty(0, np.intp)
        self.axes: Floats = np.empty((0, 3, 3))
        if (candidates := np.nonzero(self._in_ocs & is_turned(records)[self.entity])[0]).size:
            entities, which = np.unique(self.entity[candidates], return_inverse=True)
            self.turned, self.axes = candidates, axes_of(records, entities)[which]

    @cached_property
    def level_tag(self) -> Ints:
        records = self.records
        level = records.field(38).copy()
        flat = records.are("POLYLINE", "HATCH", "MPOLYGON")
        level[flat] = records.field(30)[flat]
        lacking = records.are("POLYLINE")[self.entity] & ~self._in_ocs
        return np.where(lacking | (self.code == WORLD_POSITION), -1, level[self.entity])

    @cached_property
    def code(self) -> Ints:
        return self.records.tags.code[self.x_tag]

    @property
    def tilted(self) -> Ints:
        return self.turned[np.abs(self.axes[:, 2, :2]).any(axis=1)]

    @property
    def placeholder(self) -> Flags:
        """Spare points that are zeros or a unit vector."""
        return self.spare & (np.abs(self.x) < 1.001) & (np.abs(self.y) < 1.001)

    def z(self, points: Ints) -> Floats:
        """As stored: the entity's elevation or, where that is 0, the point's own Z."""
        numbers = self.records.tags.numbers
        level = numbers(self.level_tag[points])
        return np.where(level != 0, level, numbers(self.z_tag[points]))

    def placed(self, x: Floats, y: Floats, z: Floats | None = None) -> Floats:
        """Three rows: x, y and z of points like these in their space's or block's coordinates."""
        placed = np.array([x, y, np.zeros(x.size) if z is None else z])
        if self.turned.size:
            placed[2, self.turned] = self.z(self.turned)
            placed[:, self.turned] = np.einsum("in,nij->jn", placed[:, self.turned], self.axes)
        return placed

    def stored(self, vectors: Floats) -> Floats:
        """The inverse of `placed`, in place."""
        vectors[:, self.turned] = np.einsum("jn,nij->in", vectors[:, self.turned], self.axes)
        return vectors

    def _read_vertices(self, record: Ints, role: Ints) -> None:
        records = self.records
        if not (polylines := records.where("POLYLINE")).size:
            return
        style: Ints = np.zeros(records.kind.size, np.intp)
        style[polylines] = records.flags(70, polylines)
        style = style[records.entity[record]]
        role[style & _POLYLINE_3D != 0] &= 255 - OCS
        (meshed,) = np.nonzero((style & 64 != 0) & records.are("VERTEX")[record])
        # A polyface's faces are vertices too, with zeros for a position.
        role[meshed[records.flags(70, record[meshed]) & (_FACE | _MESH_VERTEX) == _FACE]] = 0

    def _read_hatches(self, record: Ints, x_tag: Ints, role: Ints) -> None:
        records = self.records
        (points,) = np.nonzero(records.are("HATCH", "MPOLYGON")[record] & (role & OCS != 0))
        if not points.size:
            return
        tag = x_tag[points]
        role[points[records.preceding(98, tag) >= 0]] |= SPARE  # seed points
        role[points[records.preceding(91, tag) < 0]] = 0  # the elevation's
        # An ellipse's 11 follows its centre at once, and is relative to it.
        (seconds,) = np.nonzero(records.tags.code[tag] == 11)
        edge = records.preceding(72, tag[seconds])
        is_axis = (records.tags.numbers(edge) == _ELLIPSE_EDGE) & (tag[seconds] - edge <= 4)
        role[points[seconds[is_axis]]] = 0

    def _leader_blocks(self, wanted: Flags) -> Ints:
        """The tags of the x translation in each multileader's 4 × 4 matrix."""
        records = self.records
        leaders = wanted & records.are("MULTILEADER", "MLEADER", "CONTEXT")
        first = records.field(47)[leaders] if leaders.any() else np.empty(0, np.intp)
        return first[(first >= 0) & (records.tags.code.take(first + 15, mode="clip") == 47)] + 3

    def _partners(self, x_tag: Ints, axis: int) -> Ints:
        """The y or z tag of each point. It mostly follows at once, but need not."""
        code, of_tag = self.records.tags.code, self.records.of_tag
        wanted, found = code[x_tag] + 10 * axis, x_tag + axis
        lacking = np.append(code, np.zeros(axis, code.dtype))[found] != wanted
        found[lacking] = -1
        if axis == 2:
            lacking &= ~self._is_flat()[of_tag[x_tag]]  # a hatch's 30 is its elevation
        (lonely,) = np.nonzero(lacking)
        if not lonely.size:
            return found
        # The nth x of a code in a record goes with its nth y.
        is_free = np.isin(code, np.unique(wanted[lonely]))
        is_free[found[found >= 0]] = False
        (free,) = np.nonzero(is_free)
        if free.size:
            offered = _ranked(of_tag[free], code[free])
            sought = _ranked(of_tag[x_tag[lonely]], wanted[lonely])
            order = np.argsort(offered)
            match = order.take(np.searchsorted(offered[order], sought), mode="clip")
            found[lonely] = np.where(offered[match] == sought, free[match], -1)
        return found

    def _is_flat(self) -> Flags:
        return self.records.are("HATCH", "MPOLYGON", "LWPOLYLINE")


def is_turned(records: DxfRecords) -> Flags:
    """The records whose extrusion is not straight up."""
    (given,) = np.nonzero((records.field(230) >= 0) & (records.kind != KINDS["EMBEDDED"]))
    turned = np.zeros(records.kind.size, bool)
    if given.size:
        turned[given] = (normals(records, given) != (0, 0, 1)).any(axis=1)
    return turned


def normals(records: DxfRecords, which: Ints) -> Floats:
    normal = np.column_stack([records.values(210 + 10 * i, which, float(i == 2)) for i in range(3)])
    return unit_normals(normal)


def unit_normals(normal: Floats) -> Floats:
    normal = normal / np.linalg.norm(normal, axis=1, keepdims=True)
    level = ~(np.abs(normal[:, :2]) > _LEVEL).any(axis=1)
    normal[level] = np.where(normal[level, 2:] < 0, (0, 0, -1), (0, 0, 1))
    return normal


def axes_of(records: DxfRecords, which: Ints) -> Floats:
    """For each record, its x, y and z axes as rows, by DXF's arbitrary axis algorithm."""
    normal = normals(records, which)
    steep = (np.abs(normal[:, :2]) < 1 / 64).all(axis=1, keepdims=True)
    x_axis = np.cross(np.where(steep, (0, 1, 0), (0, 0, 1)), normal)
    x_axis /= np.linalg.norm(x_axis, axis=1, keepdims=True)
    return np.stack([x_axis, np.cross(normal, x_axis), normal], axis=1)


def _ranked(record: Ints, code: Ints) -> Ints:
    """A key for each tag, from its record, its code, and how many such came before it."""
    key = record.astype(np.int64) * 2048 + code
    order = np.argsort(key, kind="stable")
    key[order] = (key[order] << 26) + np.arange(key.size) - firsts(key[order])
    return key
