"""Move what is not drawn but points at the drawing: extents, views, viewports and the like.

Each of these moves if it lies in or looks at Slovenia. Otherwise, or if one of its numbers cannot
be read, it stays without a warning.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Ints
from .edits import TagEdits
from .entity_points import EntityPoints, unit_normals
from .group_codes import Code
from .records import DxfRecords
from .shift_field import ShiftField

# The group codes of a view's target (x, y, z), direction (x, y, z), twist and centre (x, y).
_VIEWPORT = (17, 27, 37, 16, 26, 36, 51, 12, 22)
_VIEWS = {"VPORT": _VIEWPORT, "VIEWPORT": _VIEWPORT, "VIEW": (12, 22, 32, 11, 21, 31, 50, 10, 20)}
_TARGET, _DIRECTION, _TWIST, _CENTRE = slice(0, 3), slice(3, 6), 6, slice(7, 9)
# In R12 a viewport's view is extended data with these codes. The nine values are at these places.
_R12_CODES = [1000, 1002, 1070, 1010, 1020, 1030, 1010, 1020, 1030, 1040, 1040, 1040, 1040]
_R12_PLACES = np.array([3, 4, 5, 6, 7, 8, 9, 11, 12])
_PLOT_WINDOW_CORNERS = ((48, 49), (140, 141))
# A view from the side looks at the drawing if its centre is this near, in metres.
_IN_SIGHT = 50e3


def move(records: DxfRecords, field: ShiftField, edits: TagEdits) -> None:
    """Move the batch's header variables, model layout, coordinate systems and views."""
    tags, wanted = records.tags, records.are("SECTION", "UCS", "LAYOUT", "PLOTSETTINGS", *_VIEWS)
    if not wanted.any():
        return
    unit = field.unit
    for layout in records.of_type("LAYOUT", "PLOTSETTINGS"):
        names = [tags.text(tag).upper() for tag in records.all_tags(Code.TEXT, layout)]
        wanted[layout] = names[-1:] == [b"MODEL"] or records.are("PLOTSETTINGS")[layout]
        for corner_codes in _PLOT_WINDOW_CORNERS if wanted[layout] else ():
            corner_tags = _tags(records, layout, corner_codes)
            corner = tags.numbers(corner_tags, lenient=True)
            edits.shift(corner_tags, corner, field.shifts(corner * unit) / unit)
    points = EntityPoints(records, wanted)
    shifts = field.shifts(np.column_stack([points.x, points.y]) * unit) / unit
    for point in np.nonzero(records.are("SECTION")[points.record])[0]:
        if tags.text(points.x_tag[point] - 1).startswith(b"$P"):  # a variable of paper space
            shifts[point] = 0
    edits.shift(points.x_tag, points.x, shifts[:, 0])
    edits.shift(points.y_tag, points.y, shifts[:, 1])

    for name, codes in _VIEWS.items():
        for view in records.of_type(name):
            found = _tags(records, view, codes)
            for start in records.all_tags(Code.XDATA_TEXT, view):
                is_r12 = tags.code[start : start + len(_R12_CODES)].tolist() == _R12_CODES
                if is_r12 and tags.text(start) == b"MVIEW" and found[_CENTRE][0] < 0:
                    found = start + _R12_PLACES
            _move_view(records, found, field, edits)


def _tags(records: DxfRecords, record: int, codes: tuple[int, ...]) -> Ints:
    return np.array([records.tag(code)[record] for code in codes])


def _move_view(records: DxfRecords, tags: Ints, field: ShiftField, edits: TagEdits) -> None:
    """Shift a view's target if that lies in Slovenia, and else its centre on the screen."""
    values, unit = records.tags.numbers(tags, lenient=True), field.unit
    target, centre = values[_TARGET] * unit, values[_CENTRE] * unit
    twist = np.radians(values[_TWIST])
    towards = unit_normals(values[None, _DIRECTION])[0]
    right = np.cross((0, 0, 1) if towards[:2].any() else (0, 1, 0), towards)
    right /= np.linalg.norm(right)
    cos, sin = np.cos(twist), np.sin(twist)
    screen = np.array([(cos, -sin), (sin, cos)]) @ np.array([right, np.cross(towards, right)])

    # Where the line of sight meets the target's level.
    seen = target + centre @ screen
    seen -= towards * (seen[2] - target[2]) / towards[2]
    shift = field.shifts(seen[:2])
    aside = screen @ (np.append(field.centre, target[2]) - target) - centre
    if np.isnan(shift[0]) and np.hypot(*aside) < _IN_SIGHT:
        shift = field.shifts(field.centre)
    if field.near_slovenia(target[:2]) or (tags[_CENTRE] < 0).any():
        edits.shift(tags[_TARGET][:2], values[_TARGET][:2], shift / unit)
    else:
        edits.shift(tags[_CENTRE], values[_CENTRE], screen[:, :2] @ shift / unit)
