"""One position as a person types or pastes it."""

from __future__ import annotations

import re
from typing import NamedTuple

from .angles import read_angle, signed_pair
from .checks import notation
from .errors import CoordinateError
from .numerals import read_number
from .systems import System
from .text import quoted, tr

_NAME = r"(?i)(?<![^\W\d])(?:{})\s*[=:]|(?<![^\W\d])(?:{})(?![^\W\d])"
_DEGREE_NAMES = re.compile(_NAME.format("[xyen]|lat|lon|lng|fi|la|φ|λ", "lat|lon|lng|fi|la|φ|λ"))
_METRE_NAMES = re.compile(_NAME.format("[xyen]", "(?<![0-9])[xyen]"))
# Two coordinates part at a separator, or where a compass letter or seconds mark ends.
_BREAK = re.compile(r"\s*[;/|]\s*|,\s*|\s+|(?<=[NSEWVZJ\"″])(?=[0-9])|(?<=[0-9\"″])(?=[EWVZ])")


class Position(NamedTuple):
    """East and north in `system`, with remarks on how the text was read."""

    east: float
    north: float
    system: System
    notes: tuple[str, ...] = ()


def parse_position(text: str, system: System) -> Position:
    """Two coordinates in either order, in `system` or another notation of its datum."""
    names = _DEGREE_NAMES if system.geographic else _METRE_NAMES
    bare = names.sub(" ", text[:200]).strip().strip("()[]").strip() if len(text) <= 200 else ""
    # Rank: in Slovenia first, then parted by more than a bare comma, which may be decimal.
    found: dict[tuple[bool, bool], set[Position]] = {}
    problem = None
    for gap in _BREAK.finditer(bare):
        try:
            position = _read(bare[: gap.start()], bare[gap.end() :], system)
        except CoordinateError as error:
            problem = error
            continue
        if position:
            fits = position.system.fits(position.east, position.north)
            found.setdefault((fits, gap[0] != ","), set()).add(position)
    best = max(found, default=(False, False))
    if problem and not best[0]:
        raise problem
    if not found or (best == (False, False) and "." not in bare):
        example = "46°03'05.2\" N 14°30'21\" E" if system.geographic else "462000.125 101000.250"
        raise CoordinateError(
            tr(
                "{text} is not a position in “{system}”. Give two coordinates, such as {example}",
                text=quoted(text, 80),
                system=system.label,
                example=example,
            )
        )
    if len(found[best]) > 1:
        raise CoordinateError(
            tr("The text can be read in several ways. Put a semicolon between the coordinates.")
        )
    return found[best].pop()


def _read(first: str, second: str, system: System) -> Position | None:
    notes, north_first = [], None
    if system.geographic:
        one, two = read_angle(first), read_angle(second)
        if not one or not two:
            return None
        a, b, north_first = signed_pair(one, two)
        if "S" in (one.letter, two.letter):
            notes.append(
                tr("S was read as Slovene sever (north), because the other letter is Slovene.")
                if (a if north_first else b) >= 0
                else tr("S was read as south, because the other letter is English. North is N.")
            )
    else:
        left, right = read_number(first), read_number(second)
        if not left or not right:
            return None
        a, b = left.value, right.value
    if north_first is None:
        reading = next((r for r in notation.readings(system) if r.fits(a, b)), None)
        if reading is None:
            north_first = system.geographic
            notes.append(
                tr("Far from Slovenia in either order: the first number was taken as latitude.")
                if north_first
                else tr("Far from Slovenia in either order: the first number was taken as east.")
            )
        else:
            north_first = reading.swapped
            if reading.system != system:
                notes.append(notation.restated(system, reading.system))
                system = reading.system
    return Position(*((b, a) if north_first else (a, b)), system, tuple(notes))
