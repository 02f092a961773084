"""Move what is not drawn but points at the drawing: extents, views, viewports and the like.

Each of these moves if it lies in or looks at Slovenia, and otherwise stays without a word.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints
from .edits import Edits
from .entity_points import Points, unit_normals
from .ground import Ground
from .group_codes import FIRST_SETTING
from .records import DxfRecords

# The codes of a view's centre, target, direction and twist.
_VIEWS = {"VPORT": (12, 17, 16, 51), "VIEWPORT": (12, 17, 16, 51), "VIEW": (10, 12, 11, 50)}
# In R12 a viewport's view is extended data: these codes, in this order.
_R12_VIEW = [1000, 1002, 1070, 1010, 1020, 1030, 1010, 1020, 1030, 1040, 1040, 1040, 1040]
_PLOT_WINDOW = ((48, 49), (140, 141))
# A view from the side looks at the drawing if its centre is this near, in metres.
_IN_SIGHT = 50e3


def move(records: DxfRecords, ground: Ground, edits: Edits) -> None:
    tags, wanted = records.tags, records.kind >= FIRST_SETTING
    if not wanted.any():
        return
    for layout in records.where("LAYOUT"):
        names = [tags.text(tag).upper() for tag in records.all_of(1, layout)]
        wanted[layout] = names[-1:] == [b"MODEL"]
        for codes in _PLOT_WINDOW if wanted[layout] else ():
            corner = _tags(records, layout, *codes)
            edits.shift(corner, ground.shifts(tags.numbers(corner)))
    points = Points(records, wanted)
    shifts = ground.shifts(np.column_stack([points.x, points.y]))
    for point in np.nonzero(records.are("SECTION")[points.record])[0]:
        if tags.text(points.x_tag[point] - 1).startswith(b"$P"):  # paper space's
            shifts[point] = 0
    edits.add(points.x_tag, points.x, shifts[:, 0])
    edits.add(points.y_tag, points.y, shifts[:, 1])

    for kind, (centre, target, direction, twist) in _VIEWS.items():
        for view in records.where(kind):
            vectors = (code + step for code in (target, direction) for step in (0, 10, 20))
            found = _tags(records, view, *vectors, twist, centre, centre + 10)
            for start in records.all_of(1000, view):
                extended = tags.code[start : start + len(_R12_VIEW)].tolist()
                if tags.text(start) == b"MVIEW" and extended == _R12_VIEW and found[7] < 0:
                    found = start + np.array([3, 4, 5, 6, 7, 8, 9, 11, 12])
            _move_view(found, tags.numbers(found), ground, edits)


def _tags(records: DxfRecords, record: int, *codes: int) -> Ints:
    return np.array([records.field(code)[record] for code in codes])


def _move_view(tags: Ints, values: Floats, ground: Ground, edits: Edits) -> None:
    """The nine tags are the target, the direction, the twist, and the centre on the screen."""
    target, twist, centre = values[:3], np.radians(values[6]), values[7:]
    towards = unit_normals(values[None, 3:6])[0]
    right = np.cross((0, 0, 1) if towards[:2].any() else (0, 1, 0), towards)
    right /= np.linalg.norm(right)
    cos, sin = np.cos(twist), np.sin(twist)
    screen = np.array([(cos, -sin), (sin, cos)]) @ np.array([right, np.cross(towards, right)])

    # Where the line of sight meets the target's level.
    seen = target + centre @ screen
    seen -= towards * (seen[2] - target[2]) / towards[2]
    shift = ground.shifts(seen[:2])
    aside = screen @ (np.append(ground.centre, target[2]) - target) - centre
    if np.isnan(shift[0]) and np.hypot(*aside) < _IN_SIGHT:
        shift = ground.shifts(ground.centre)
    if ground.near(target[:2]) or (tags[7:] < 0).any():
        edits.shift(tags[:2], shift)
    else:
        edits.shift(tags[7:], screen[:, :2] @ shift)
