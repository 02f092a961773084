"""Tell from coordinates whether their axes are swapped, and which notation they are in.

A notation is one of the grids of a datum, such as D48/GK with seven digits. The numbers never
tell the datum.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import CoordinateError
from ..reporting.messages import number, tr
from ..reporting.reporter import Reporter
from ..systems import SYSTEMS, System, notations


class Reading(NamedTuple):
    """One way to read a pair of numbers: in a system, with east first or swapped."""

    system: System
    swapped: bool = False

    def fits(self, east: Any, north: Any) -> Any:
        """Whether these numbers, scalars or arrays, lie in or beside Slovenia when so read."""
        return self.system.fits(north, east) if self.swapped else self.system.fits(east, north)


def readings(system: System) -> list[Reading]:
    """Every reading within the system's datum and units, the plain one first."""
    return [Reading(other, swapped) for swapped in (False, True) for other in notations(system)]


def settle(
    system: System, east: Floats, north: Floats, name: Callable[[int], str], reporter: Reporter
) -> System:
    """The notation that most of these points are in, with a warning if it is not `system`.

    Swapped axes, or numbers in other units or of the other datum, are an error.
    Points that are merely far away are left to the zone warnings. `name` gives the
    subject of the message for a point's index.
    """
    if 2 * np.count_nonzero(system.fits(east, north)) > east.size:
        return system  # the readings' windows do not overlap
    usable = np.isfinite(east) & np.isfinite(north) & ((east != 0) | (north != 0))
    for matches, reading, doubt in _suspicions(system, east, north):
        if 2 * (matches & usable).sum() <= usable.sum():
            continue
        if reading and not reading.swapped:
            reporter.warn(other_notation_warning(system, reading.system))
            return reading.system
        first = int((matches & usable).argmax())
        place = tr(
            "{thing} lies at east {east}, north {north}, far from Slovenia.",
            thing=name(first),
            east=number(east[first]),
            north=number(north[first]),
        )
        remedy = (
            tr("For a vector layer, use “Swap east and north” (SWAP_AXES) in gktm:reproject.")
            if reading
            else tr("Choose the system that the numbers are really in (SOURCE).")
        )
        raise CoordinateError(f"{place} {doubt} {remedy}")
    return system


def hints(system: System, east: Floats, north: Floats) -> list[str]:
    """For each stray point, a sentence on what its numbers look like, or ""."""
    found = np.full(east.size, "", dtype=object)
    for matches, _, doubt in reversed(list(_suspicions(system, east, north))):
        found[matches & ((east != 0) | (north != 0))] = doubt
    return list(found)


def other_notation_warning(declared: System, found: System) -> str:
    """The warning for numbers in another notation than their CRS declares."""
    warning = tr(
        "The numbers are not in “{declared}” but in “{found}”, and were read as that.",
        declared=declared.label,
        found=found.label,
    )
    return warning + _utm_note(found)


def _utm_note(system: System) -> str:
    """A further sentence if the numbers of `system` cannot be told from UTM's, else ""."""
    if system.key != "d48gk_equator":
        return ""
    return " " + tr(
        "UTM zone 33N has such numbers too, for places about 1 km away. gktm does not convert UTM."
    )


def _suspicions(
    system: System, east: Floats, north: Floats
) -> Iterator[tuple[Any, Reading | None, str]]:
    """Each possible mistake: the points that show it, any reading that mends it, and a sentence."""
    for reading in readings(system)[1:]:
        if not reading.swapped:
            doubt = tr("The numbers look like “{system}”.", system=reading.system.label)
        elif system.geographic:
            doubt = tr("Longitude and latitude look swapped.")
        else:
            doubt = tr("East and north look swapped.")
        yield reading.fits(east, north), reading, doubt
    small = (np.abs(east) <= 360) & (np.abs(north) <= 360)
    if system.geographic:
        doubt = tr(
            "The numbers look like metres, but “{system}” is in degrees.", system=system.label
        )
        yield ~small & np.isfinite(east) & np.isfinite(north), None, doubt
        return
    doubt = tr("The numbers look like degrees, but “{system}” is in metres.", system=system.label)
    yield small, None, doubt
    for other in SYSTEMS.values():
        if other.datum != system.datum and other.window != system.window and not other.geographic:
            doubt = tr(
                "The numbers do not fit “{system}”; they could be “{other}” or a foreign system.",
                system=system.label,
                other=other.label,
            )
            yield other.fits(east, north) | other.fits(north, east), None, doubt + _utm_note(other)
