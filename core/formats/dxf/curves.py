"""Refit arcs and ellipses through their converted ends, so that ends which met still meet.

A curve takes the shift of its start, and is then turned and scaled about it until its end fits
too. It keeps its shape. Places in its plane are complex numbers in the entity's
object coordinate system (OCS), so that one multiplication turns and scales.
"""

from __future__ import annotations

from math import tau
from typing import Any

import numpy as np

from ...arrays import Flags, Floats, Ints
from .edits import TagEdits
from .entity_points import EntityPoints, axes_around, ocs_axes
from .group_codes import ARC_EDGE, ELLIPSE_EDGE, Code
from .shift_field import CHECKED_REACH, ShiftField

_EDGE_TAGS = 10  # the most that an edge of a hatch has
_NORMAL = (Code.NORMAL_X, Code.NORMAL_Y, Code.NORMAL_Z)
_ROUNDING = 1e-8  # metres by which the shifts of two points differ for no other reason
_SHARES = np.linspace(0, 1, 49, dtype=float)  # where along a curve its error is measured


class Curves:
    """The arcs and ellipses among `points`, loose or in hatches, each known by its `centre`.

    A curve's anchor is its start, or its centre if it has no ends. `to_anchor` leads there from
    the centre, as two rows of stored coordinates. `reach` is how far the curve extends from it.
    """

    def __init__(self, points: EntityPoints) -> None:
        self._points, records = points, points.records
        tags = records.tags
        edges = points.of_type("HATCH", "MPOLYGON")
        edges = edges[tags.code[points.x_tag[edges] - 1] == Code.EDGE_TYPE]
        kind = tags.numbers(points.x_tag[edges] - 1)
        arcs, ellipses = edges[kind == ARC_EDGE], edges[kind == ELLIPSE_EDGE]
        groups = points.of_type("ARC"), points.of_type("ELLIPSE"), arcs, ellipses
        self.centre: Ints = np.concatenate(groups)
        self.to_anchor: Floats = np.empty((2, 0))
        self.reach: Floats = np.empty(0)
        if not self.centre.size:
            return
        group = np.repeat(np.arange(4), [found.size for found in groups])
        # A loose ellipse is the only one that is stored in world coordinates and in radians.
        self._is_arc, self._in_world, self._is_edge = group % 2 == 0, group == 1, group > 1
        self._axes = ocs_axes(records, points.entity[self.centre])
        self._read_shapes()
        self._read_angles()

        # A closed edge has ends only if its path has other edges.
        count = records.tag_before(Code.EDGE_COUNT, points.x_tag[self.centre])
        has_ends = (np.abs(self._sweep) < tau) | (self._is_edge & (tags.numbers(count) > 1))
        self._anchor = np.where(has_ends, self._at(np.zeros(1))[:, 0], 0)
        self.to_anchor = self._stored(self._anchor, self._axes)[:2]
        radius = np.abs(self._major) * np.maximum(self._ratio, 1)
        self.reach = radius * np.where(has_ends, np.minimum(np.abs(self._sweep), 2), 1)

    def refit(
        self, anchors: Floats, shifts: Floats, to_world: Floats, field: ShiftField, edits: TagEdits
    ) -> tuple[Floats, Floats]:
        """Turn and scale the curves, whose `anchors` are rows of x, y in the world.

        An anchor is NaN if its curve stays. `shifts` are the anchors' own, as three rows of
        stored coordinates, and `to_world` has the 2 × 2 matrix of each one's block. Returns the
        shifts of the centres, and by how many metres each curve is off at worst.
        """
        at_anchor = field.shifts(anchors)

        def drift(offsets: Floats, which: Any = slice(None)) -> Floats:
            """How the shift at these offsets in the world differs from that at the anchors."""
            return field.shifts(anchors[which, None] + offsets) - at_anchor[which, None]

        chord = self._at(np.ones(1)) - self._anchor[:, None]
        gap = drift(_in_world(chord, self._axes, to_world))[:, 0]
        turns = self._can_turn & (np.abs(self._sweep) < tau) & (np.hypot(*gap.T) > _ROUNDING)
        new_chord = _in_space(chord[:, 0], self._axes)
        new_chord[:2] += np.einsum("nij,nj->in", np.linalg.inv(to_world), gap)
        axes = self._turn_planes(turns, new_chord, edits)
        x, y, _ = np.einsum("nij,jn->in", axes, new_chord)
        factor = np.where(turns, (x + 1j * y) / chord[:, 0], 1)
        self._write(factor, axes, edits)

        errors = np.zeros(factor.size)
        (wide,) = np.nonzero(self.reach * np.linalg.norm(to_world, axis=(1, 2)) > CHECKED_REACH)
        offsets = self._at(_SHARES, wide) - self._anchor[wide, None]
        old = _in_world(offsets, self._axes[wide], to_world[wide])
        new = _in_world(offsets * factor[wide, None], axes[wide], to_world[wide])
        errors[wide] = np.fmax.reduce(np.linalg.norm(old + drift(old, wide) - new, axis=2), axis=1)
        return self._centre_shifts(shifts, factor, axes), errors

    def _turn_planes(self, turns: Flags, chord: Floats, edits: TagEdits) -> Floats:
        """Turn each loose curve's tilted plane to hold its new chord. Returns all the new axes."""
        records, record = self._points.records, self._points.record[self.centre]
        normal, axes = self._axes[:, 2].T, self._axes.copy()
        across = (normal * chord).sum(axis=0)
        (tilted,) = np.nonzero(turns & ~self._is_edge & (np.abs(across) > _ROUNDING))
        if tilted.size:
            tags = np.array([records.tag(code)[record[tilted]] for code in _NORMAL])
            new = (normal - chord * across / (chord**2).sum(axis=0))[:, tilted]
            new /= np.linalg.norm(new, axis=0)
            is_written = (tags >= 0).all(axis=0)
            axes[tilted[is_written]] = axes_around(new.T[is_written])
            for row, values in zip(tags[:, is_written], new[:, is_written]):
                old = records.tags.numbers(row)
                edits.shift(row, old, values - old, exact=True)
        return axes

    def _centre_shifts(self, shifts: Floats, factor: Any, axes: Floats) -> Floats:
        points, to_anchor = self._points, self._stored(self._anchor, self._axes)
        # An arc whose plane has turned is stored in another OCS.
        (turned,) = np.nonzero(self._is_arc & (axes != self._axes).any(axis=(1, 2)))
        centre = self.centre[turned]
        old = np.array([points.x[centre], points.y[centre], points.z(centre)])
        anchor = old + (to_anchor + shifts)[:, turned]
        new = np.einsum("nij,nkj,kn->in", axes[turned], self._axes[turned], anchor)
        shifts[:, turned] += new - anchor
        return shifts + (to_anchor - self._stored(self._anchor * factor, axes))

    def _tag(self, code: int) -> Ints:
        """Each curve's tag with this group code, or -1."""
        records, x_tag = self._points.records, self._points.x_tag[self.centre]
        found = records.tag(code)[self._points.record[self.centre]]
        if (x_tag := x_tag[self._is_edge]).size:
            following = records.tag_after(code, x_tag)
            next_edge = records.tag_after(Code.EDGE_TYPE, x_tag)
            is_own = (following < x_tag + _EDGE_TAGS) & ((next_edge < 0) | (following < next_edge))
            found[self._is_edge] = np.where(is_own, following, -1)
        return found

    def _read_shapes(self) -> None:
        """Describe every curve as an ellipse, by its major axis and the ratio of its minor one."""
        numbers, is_arc = self._points.records.tags.numbers, self._is_arc
        self._size_tag = self._tag(Code.RADIUS)
        self._axis_tags = np.where(is_arc, -1, [self._tag(code) for code in Code.MAJOR_AXIS])
        self._size = numbers(self._size_tag, 1.0, lenient=True)
        self._axis = np.array([numbers(row, lenient=True) for row in self._axis_tags])
        in_ocs = np.einsum("nij,jn->in", self._axes, self._axis)
        x, y, _ = np.where(self._in_world, in_ocs, self._axis)
        self._major = np.where(is_arc, self._size, x + 1j * y)
        self._ratio = np.where(is_arc, 1, self._size)

    def _read_angles(self) -> None:
        """Find the parameter at which each curve starts, and its sweep, in radians to the left."""
        numbers, in_world = self._points.records.tags.numbers, self._in_world
        self._angle_tags = np.where(
            in_world,
            [self._tag(Code.START_PARAMETER), self._tag(Code.END_PARAMETER)],
            [self._tag(Code.START_ANGLE), self._tag(Code.END_ANGLE)],
        )
        self._angles = np.array([numbers(row, lenient=True) for row in self._angle_tags])
        start, end = ends = np.where(in_world, self._angles, np.radians(self._angles))
        # Writers round a full turn.
        is_closed = (np.abs(end - start - tau - 1e-4) < 1.1e-4) | ((end - start) % tau == 0)
        # An edge has true angles in place of parameters, and a clockwise one counts clockwise.
        parameters = np.arctan2(np.sin(ends), self._ratio * np.cos(ends))
        start, end = np.where(in_world, ends, parameters)
        leftwards = numbers(np.where(self._is_edge, self._tag(Code.COUNTERCLOCKWISE), -1), 1.0)
        self._sense = np.where(leftwards == 0, -1, 1)
        self._start = self._sense * start
        self._sweep = self._sense * np.where(is_closed, tau, (end - start) % tau)
        needed = np.where(self._is_arc, self._angle_tags, self._axis_tags[:2])
        self._can_turn = (needed >= 0).all(axis=0)

    def _at(self, shares: Floats, which: Any = slice(None)) -> Any:
        """For each curve, its places at these shares of its sweep, from its centre."""
        parameter = self._start[which, None] + self._sweep[which, None] * shares
        ratio, major = self._ratio[which, None], self._major[which, None]
        return major * (np.cos(parameter) + 1j * ratio * np.sin(parameter))

    def _stored(self, vectors: Any, axes: Floats) -> Floats:
        """One vector in each curve's plane, as three rows of stored coordinates."""
        rows = np.array([vectors.real, vectors.imag, np.zeros(vectors.size)])
        return np.where(self._in_world, _in_space(vectors, axes), rows)

    def _write(self, factor: Any, axes: Floats, edits: TagEdits) -> None:
        """Change an arc's radius and angles, and an ellipse's major axis."""
        of_arcs = np.where(self._is_arc, factor, 1)
        edits.shift(self._size_tag, self._size, self._size * (np.abs(of_arcs) - 1), exact=True)
        for tags, angles in zip(self._angle_tags, self._angles):
            edits.shift(tags, angles, self._sense * np.angle(of_arcs, deg=True), exact=True)
        change = self._stored(self._major * factor, axes) - self._stored(self._major, self._axes)
        for tags, old, shifts in zip(self._axis_tags, self._axis, change):
            edits.shift(tags, old, shifts, exact=True)


def _in_space(vectors: Any, axes: Floats) -> Floats:
    """Take one vector in each of these planes out of its OCS, as three rows."""
    return vectors.real * axes[:, 0].T + vectors.imag * axes[:, 1].T


def _in_world(offsets: Any, axes: Floats, to_world: Floats) -> Floats:
    """Take n × m offsets in n planes to the world, as n × m × 2 numbers."""
    rows = np.stack([offsets.real, offsets.imag], axis=2)
    return rows @ axes[:, :2, :2] @ to_world.transpose(0, 2, 1)
