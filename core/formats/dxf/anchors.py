"""Choose the place whose shift each point takes, and measure what moves in one piece with it."""

from __future__ import annotations

import numpy as np

from ...arrays import Ints
from .curves import Curves
from .entity_points import EntityPoints
from .group_codes import Code
from .sizes import reaches


class Anchors:
    """For each point, the anchor `x`, `y` whose shift it takes. Mostly that is the point itself.

    `reach` is how far the entity extends from the anchor. The points `relative` count from the
    points `origin`. All is in coordinates as stored.
    """

    def __init__(self, points: EntityPoints) -> None:
        self.x, self.y = points.x.copy(), points.y.copy()
        self.reach = reaches(points.records, points.wanted)[points.record]
        self.curves = curves = Curves(points)
        self.x[curves.centre] += curves.to_anchor[0]
        self.y[curves.centre] += curves.to_anchor[1]
        self.reach[curves.centre] = curves.reach
        self.relative, self.origin = _multipolygon_offsets(points)
        self.x[self.relative] += points.x[self.origin]
        self.y[self.relative] += points.y[self.origin]


def _multipolygon_offsets(points: EntityPoints) -> tuple[Ints, Ints]:
    """The vertices of the multipolygons that have an offset, and for each that offset."""
    vertices, offsets = (points.of_type("MPOLYGON", code=code) for code in (10, 11))
    # The end of a line has the same code, but follows the y of its start.
    offsets = offsets[points.records.tags.code[points.x_tag[offsets] - 1] != Code.Y]
    if not offsets.size:
        return offsets, offsets
    offset_of = np.full(points.records.type.size, -1)
    offset_of[points.record[offsets]] = offsets
    origin = offset_of[points.record[vertices]]
    return vertices[origin >= 0], origin[origin >= 0]
