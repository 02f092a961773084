"""Find the points of a batch's records, and take them out of object coordinate systems (OCS)."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...arrays import Flags, Floats, Ints
from .group_codes import IN_OCS, OPTIONAL, Code
from .point_roles import roles
from .records import DxfRecords, group_start

_VERTICAL = 1e-9  # a normal this near the vertical is vertical


class EntityPoints:
    """The points of the `wanted` records, in the order of their tags, each known by its index.

    `x`, `y` and `z` are as stored, in the tags `x_tag`, `y_tag` and `z_tag`. The points `turned`
    are in an OCS that differs from the world's, and `axes` has the OCS of each.
    """

    def __init__(self, records: DxfRecords, wanted: Flags) -> None:
        self.records, self.wanted, tags = records, wanted, records.tags
        code = tags.code
        is_x = (code >= 10) & (code <= 17) | (code == Code.UCS_ORIGIN)
        is_x |= (code == Code.XDATA_POINT) | (code == Code.XDATA_POSITION)
        (x_tag,) = np.nonzero(is_x & np.repeat(wanted, np.diff(records.first_tag)))
        role = roles(records, x_tag)
        if not role.all():
            x_tag, role = x_tag[role != 0], role[role != 0]
        y_tag, z_tag = self._axis_tags(x_tag, axis=1), self._axis_tags(x_tag, axis=2)
        if (translation := self._leader_translations(wanted)).size:
            order = np.argsort(np.append(x_tag, translation))
            x_tag, y_tag, z_tag = (
                np.append(tag, translation + 4 * row)[order]
                for row, tag in enumerate((x_tag, y_tag, z_tag))
            )
            role = np.append(role, np.full(translation.size, OPTIONAL, np.uint8))[order]
        self.x_tag, self.y_tag, self.z_tag = x_tag, y_tag, z_tag
        self.record = records.of_tag[x_tag]
        self.entity = records.entity[self.record]
        self.is_optional: Flags = role & OPTIONAL != 0
        self.x = tags.numbers(x_tag, lenient=self.is_optional)
        self.y = tags.numbers(y_tag, np.nan, lenient=self.is_optional)
        self._in_ocs = role & IN_OCS != 0
        self.turned: Ints = np.nonzero(self._in_ocs & _has_own_ocs(records)[self.entity])[0]
        entities, which = np.unique(self.entity[self.turned], return_inverse=True)
        self.axes: Floats = ocs_axes(records, entities)[which]

    @cached_property
    def elevation_tag(self) -> Ints:
        """For each point, the tag with the one elevation of its whole entity, or -1."""
        records = self.records
        elevation = records.tag(Code.ELEVATION).copy()
        in_z = records.are("POLYLINE", "HATCH", "MPOLYGON")
        elevation[in_z] = records.tag(Code.Z)[in_z]
        is_3d = records.are("POLYLINE")[self.entity] & ~self._in_ocs
        return np.where(is_3d | (self.code >= Code.XDATA_POINT), -1, elevation[self.entity])

    @cached_property
    def code(self) -> Ints:
        """The group code of each point's x."""
        return self.records.tags.code[self.x_tag]

    @property
    def tilted(self) -> Ints:
        """The points whose OCS is not horizontal."""
        return self.turned[np.abs(self.axes[:, 2, :2]).any(axis=1)]

    @property
    def is_unused(self) -> Flags:
        """Whether each point is an optional one that holds zeros."""
        return self.is_optional & (self.x == 0) & (self.y == 0)

    def of_type(self, *types: str, code: int = Code.X) -> Ints:
        """The points with this group code in the records of these types."""
        chosen = self.wanted & self.records.are(*types)
        found = np.nonzero(chosen[self.record])[0] if chosen.any() else np.empty(0, np.intp)
        return found[self.records.tags.code[self.x_tag[found]] == code]

    def z(self, points: Ints) -> Floats:
        """The Z of these points as stored: the entity's elevation or, if that is 0, their own."""
        numbers = self.records.tags.numbers
        elevation = numbers(self.elevation_tag[points])
        own = numbers(self.z_tag[points], lenient=self.is_optional[points])
        return np.where(elevation != 0, elevation, own)

    def from_ocs(self, x: Floats, y: Floats, z: Floats | None = None) -> Floats:
        """Take one position for each point from its OCS to its owner's coordinates, as 3 rows."""
        result = np.array([x, y, np.zeros(x.size) if z is None else z])
        if self.turned.size:
            result[2, self.turned] = self.z(self.turned)
            result[:, self.turned] = np.einsum("in,nij->jn", result[:, self.turned], self.axes)
        return result

    def to_ocs(self, vectors: Floats) -> None:
        """The inverse of `from_ocs`, in place."""
        vectors[:, self.turned] = np.einsum("jn,nij->in", vectors[:, self.turned], self.axes)

    def _leader_translations(self, wanted: Flags) -> Ints:
        """The tags of the x translation in the 4 × 4 matrix of each multileader's block."""
        records = self.records
        leaders = wanted & records.are("MULTILEADER", "MLEADER", "CONTEXT")
        first = records.tag(Code.BLOCK_MATRIX)[leaders] if leaders.any() else np.empty(0, np.intp)
        is_whole = records.tags.code.take(first + 15, mode="clip") == Code.BLOCK_MATRIX
        return first[(first >= 0) & is_whole] + 3

    def _axis_tags(self, x_tag: Ints, axis: int) -> Ints:
        """The y (`axis` 1) or z (2) tag of each point. It mostly follows at once, but need not."""
        code, record_of = self.records.tags.code, self.records.of_tag
        wanted, found = code[x_tag] + 10 * axis, x_tag + axis
        lacking = np.append(code, np.zeros(axis, code.dtype))[found] != wanted
        found[lacking] = -1
        if axis == 2:  # the 30 of these is their elevation
            lacking &= ~self.records.are("HATCH", "MPOLYGON", "LWPOLYLINE")[record_of[x_tag]]
        (unpaired,) = np.nonzero(lacking)
        if not unpaired.size:
            return found
        # The nth x of a code in a record goes with its nth y.
        is_free = np.isin(code, np.unique(wanted[unpaired]))
        is_free[found[found >= 0]] = False
        (free,) = np.nonzero(is_free)
        if free.size:
            offered = _occurrence_keys(record_of[free], code[free])
            sought = _occurrence_keys(record_of[x_tag[unpaired]], wanted[unpaired])
            order = np.argsort(offered)
            match = order.take(np.searchsorted(offered[order], sought), mode="clip")
            found[unpaired] = np.where(offered[match] == sought, free[match], -1)
        return found


def unit_normals(normal: Floats) -> Floats:
    """These rows scaled to length 1. One that is nearly vertical, or zero, becomes vertical."""
    normal = normal / np.linalg.norm(normal, axis=1, keepdims=True)
    vertical = ~(np.abs(normal[:, :2]) > _VERTICAL).any(axis=1)
    normal[vertical] = np.where(normal[vertical, 2:] < 0, (0, 0, -1), (0, 0, 1))
    return normal


def ocs_axes(records: DxfRecords, which: Ints) -> Floats:
    """The x, y and z axes of these records' OCS as rows."""
    return axes_around(_normals(records, which))


def axes_around(normal: Floats) -> Floats:
    """The axes of the OCS with each of these unit normals, by DXF's arbitrary axis algorithm."""
    steep = (np.abs(normal[:, :2]) < 1 / 64).all(axis=1, keepdims=True)
    x_axis = np.cross(np.where(steep, (0, 1, 0), (0, 0, 1)), normal)
    x_axis /= np.linalg.norm(x_axis, axis=1, keepdims=True)
    return np.stack([x_axis, np.cross(normal, x_axis), normal], axis=1)


def _has_own_ocs(records: DxfRecords) -> Flags:
    """Whether each record has a normal (extrusion direction) that is not straight up."""
    found = (records.tag(Code.NORMAL_Z) >= 0) & ~records.are("EMBEDDED")
    found[found] = (_normals(records, np.nonzero(found)[0]) != (0, 0, 1)).any(axis=1)
    return found


def _normals(records: DxfRecords, which: Ints) -> Floats:
    x, y = records.numbers(Code.NORMAL_X, which), records.numbers(Code.NORMAL_Y, which)
    return unit_normals(np.column_stack([x, y, records.numbers(Code.NORMAL_Z, which, 1.0)]))


def _occurrence_keys(record: Ints, code: Ints) -> Ints:
    """One integer for each tag, made of its record, its code, and how many such came before it."""
    key = record.astype(np.int64) * 2048 + code
    order = np.argsort(key, kind="stable")
    key[order] = (key[order] << 26) + np.arange(key.size) - group_start(key[order])
    return key
