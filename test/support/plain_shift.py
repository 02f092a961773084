"""A third datum method, which defines only what it must, and its result by PROJ alone."""

import oracles
import pyproj
from gktm.core.datum import DatumMethod
from gktm.core.pipeline import ProjStep

# About 20 m from both real methods, so that neither can pass for it.
EAST, NORTH = -350.0, 500.0


class PlainShift(DatumMethod):
    name = "plain shift"

    def forward_block(self, east, north):
        return east + EAST, north + NORTH

    def inverse_block(self, east, north):
        return east - EAST, north - NORTH

    def covers(self, datum, east, north):
        return east < (550_000 if datum == "D48" else 550_000 + EAST)

    def proj_step(self, store):
        return ProjStep(f"+proj=affine +xoff={EAST} +yoff={NORTH}")


def by_proj(source, target, x, y):
    """Between a system of one datum and a system of the other."""
    shift = pyproj.Transformer.from_pipeline("+proj=helmert +x=-350 +y=500")
    forward = oracles.SYSTEMS[source][0] == "D48"
    old, new = ("d48gk", "d96tm") if forward else ("d96tm", "d48gk")
    start = oracles.convert(source, old, x, y)
    moved = shift.transform(*start, direction="FORWARD" if forward else "INVERSE")
    return oracles.convert(new, target, *moved)
