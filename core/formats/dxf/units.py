"""Tell the unit of a drawing's numbers. Its header counts only where the numbers bear it out."""

from __future__ import annotations

import numpy as np

from ...arrays import Flags, Floats
from ...errors import CoordinateError
from ...reporting.messages import number, tr
from ...reporting.reporter import Reporter
from ...systems import SYSTEMS
from .group_codes import Code
from .records import DxfRecords

_FOOT = 0.3048
# The metres in each unit of $INSUNITS that a map could be drawn in.
_METRES = {
    1: _FOOT / 12,
    2: _FOOT,
    3: _FOOT * 5280,
    4: 0.001,
    5: 0.01,
    7: 1000.0,
    10: _FOOT * 3,
    14: 0.1,
    15: 10.0,
    16: 100.0,
    21: 1200 / 3937,
}


def read_stated(records: DxfRecords) -> float | None:
    """The metres in the unit that the header states, if the batch has it and it is no metre."""
    tags = records.tags
    for section in records.of_type("SECTION"):
        for name in records.all_tags(Code.VARIABLE, section):
            if tags.text(name).upper() == b"$INSUNITS" and name + 1 < tags.code.size:
                return _METRES.get(tags.numbers(np.array([name + 1]), lenient=True)[0])
    return None


def choose(stated: float | None, sample: Floats, reporter: Reporter) -> float:
    """The metres in one unit of the drawing that has these sample points.

    Many drawings in metres state the millimetres or inches of their template.
    """
    as_metres = is_national(sample).sum()
    if stated and is_national(sample * stated).sum() > as_metres:
        reporter.info(
            tr(
                "The drawing's unit is {metres} m, as its header states ($INSUNITS). It is kept.",
                metres=number(stated),
            )
        )
        return stated
    for unit in () if as_metres else (0.001, 0.01):
        if 2 * is_national(sample * unit).sum() > len(sample):
            raise CoordinateError(
                tr(
                    "The numbers look like national coordinates in units of {metres} m, but the "
                    "drawing's header does not say so. Set its units ($INSUNITS) in a CAD program.",
                    metres=number(unit),
                )
            )
    return 1.0


def is_national(points: Floats, margin: float = 0.0) -> Flags:
    """Whether each point lies in or beside Slovenia in some grid, with either axis first."""
    windows = np.array([s.window for s in SYSTEMS.values() if not s.geographic]).reshape(-1, 2, 2)
    corners = np.vstack([windows, windows[..., ::-1]])[:, None]
    inside = (points >= corners[:, :, 0] - margin) & (points <= corners[:, :, 1] + margin)
    return inside.all(axis=2).any(axis=0)
