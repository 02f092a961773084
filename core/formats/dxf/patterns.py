"""Move the patterns of hatches, which are laid out from an origin of their own."""

from __future__ import annotations

import numpy as np

from ...arrays import Flags, Floats, Ints
from .edits import TagEdits
from .entity_points import EntityPoints
from .group_codes import Code


def move(
    points: EntityPoints, moved: Flags, shifts: Floats, edits: TagEdits
) -> tuple[Ints, Floats]:
    """Shift each pattern like the point of its boundary that is nearest to its origin.

    `shifts` are rows of stored coordinates. Returns the points of the patterns' boundaries, and
    how far the pattern has slid against each.
    """
    records, tags = points.records, points.records.tags
    boundary = np.append(*(points.of_type("HATCH", "MPOLYGON", code=code) for code in (10, 11)))
    boundary = boundary[moved[boundary] & ~points.is_optional[boundary]]
    if not boundary.size:
        return boundary, np.empty(0)
    hatch = points.record[boundary]
    base_x, base_y = (records.numbers(code, hatch, lenient=True) for code in Code.PATTERN_BASE)
    order = np.lexsort((np.hypot(points.x[boundary] - base_x, points.y[boundary] - base_y), hatch))
    nearest = boundary[order[np.diff(hatch[order], prepend=-1) != 0]]
    of_record = np.zeros((2, records.type.size))
    of_record[:, points.record[nearest]] = shifts[:2, nearest]
    has_pattern = records.tag(Code.PATTERN_BASE[0]) >= 0

    # AutoCAD lays the pattern out anew from the origin that it keeps in the extended data.
    (origins,) = np.nonzero(tags.code[:-1] == Code.XDATA_POINT)
    origins = origins[records.belong_to(b"ACAD", origins)]
    origins = origins[tags.code[origins + 1] == Code.XDATA_POINT + 10]
    is_set = tags.numbers(origins, lenient=True) != 0
    origins = origins[has_pattern[records.of_tag[origins]] | is_set]
    for axis, code in enumerate(Code.PATTERN_BASE):
        found = np.append(np.nonzero(tags.code == code)[0], origins + axis)
        found = found[of_record[axis, records.of_tag[found]] != 0]
        edits.shift(
            found, tags.numbers(found, lenient=True), of_record[axis, records.of_tag[found]]
        )
    boundary = boundary[has_pattern[hatch]]
    return boundary, np.hypot(*(shifts[:2, boundary] - of_record[:, points.record[boundary]]))
