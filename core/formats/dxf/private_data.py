"""Find the old coordinates that are left in programs' own data, whose meaning we cannot know."""

from __future__ import annotations

import numpy as np

from ...arrays import Ints
from .edits import TagEdits
from .group_codes import UNKNOWN_TYPE, Code
from .records import NO_OWNER, DxfRecords
from .shift_field import ShiftField


def old_points(records: DxfRecords, field: ShiftField, edits: TagEdits) -> Ints:
    """The x tags of the points in Slovenia that stay, in extended data and unknown objects."""
    tags, source = records.tags, field.transformer.source
    if source == field.transformer.target:
        return np.empty(0, np.intp)
    code = tags.code[:-1]
    is_x = code == Code.XDATA_POINT
    unknown = (records.type == UNKNOWN_TYPE) & (records.owner == NO_OWNER) | records.are("XRECORD")
    if unknown.any():
        is_x |= unknown[records.of_tag[:-1]] & (code >= 10) & (code <= 18)
    (found,) = np.nonzero(is_x)
    found = found[tags.code[found + 1] == code[found] + 10]
    x, y = (tags.numbers(found + axis, lenient=True) * field.unit for axis in (0, 1))
    return edits.unchanged(found[source.fits(x, y)])
