"""Read one position as a person types or pastes it."""

from __future__ import annotations

import re
from itertools import combinations
from typing import NamedTuple

from ..angles import read_angle, shown_form, signed_pair
from ..crs import notation
from ..errors import CoordinateError
from ..reporting.messages import quoted, tr
from ..systems import System
from .axes import Axes, without_axes
from .numerals import read_number

# Two coordinates are split at a separator, or where a compass letter or seconds mark ends.
_BREAK = re.compile(r"\s*[;/|]\s*|,\s*|\s+|(?<=[NSEWVZJ\"″])(?=[0-9])|(?<=[0-9\"″'′])(?=[EWVZ])")
# The cells of a pasted row. A bare comma separates them only if it is no decimal mark.
_CELLS = (re.compile(r"[\s;|]+|,\s+|,$"), re.compile(r"[\s;|,]+"))
_MOST_CELLS, _CELLS_OF_ONE = 24, 5


class Position(NamedTuple):
    """East and north in `system`, with remarks on how the text was read."""

    east: float
    north: float
    system: System
    notes: tuple[str, ...] = ()
    height: float | None = None


class _Found(NamedTuple):
    """One way to read the text."""

    position: Position
    fits: bool
    # Whether both coordinates are written in one way, and not in whole degrees.
    alike: bool
    parts: int
    north_first: bool


def parse_position(text: str, system: System) -> Position:
    """Read two coordinates in either order, in `system` or another notation of its datum.

    A name may stand before them, a height and a remark after them; WKT is read too.
    """
    bare, axes = without_axes(text if len(text) <= 200 else "", system)
    problem = whole = None
    try:
        whole = _alone(bare, system, axes)
    except CoordinateError as error:
        problem = error
    found = whole
    if not (whole and whole.alike and (whole.fits or whole.parts > 1)):
        among = _among_cells(bare, system, axes)
        if among and whole and whole.fits and among.parts > 1 and among != whole:
            raise _several_ways()
        if among and (not whole or (among.fits and (among.alike or not whole.fits))):
            found = among
    if problem and not found:
        raise problem
    if not found:
        example = "46°03'05.2\" N 14°30'21\" E" if system.geographic else "462000.125 101000.250"
        raise CoordinateError(
            tr(
                "{text} is not a position in “{system}”. Give two coordinates, such as {example}",
                text=quoted(text, 80),
                system=system.label,
                example=example,
            )
        )
    position = found.position
    return position if axes.height is None else position._replace(height=axes.height)


def _alone(text: str, system: System, axes: Axes) -> _Found | None:
    """The position, if the text is nothing but its two coordinates."""
    # Rank: in Slovenia first, then separated by more than a bare comma, which may be decimal.
    found: dict[tuple[bool, bool, bool], set[_Found]] = {}
    problem = None
    for gap in _BREAK.finditer(text):
        try:
            each = _read(text[: gap.start()], text[gap.end() :], system, axes)
        except CoordinateError as error:
            problem = error
            continue
        if each:
            found.setdefault((each.fits, gap[0] != ",", each.alike), set()).add(each)
    best = max(found, default=(False, False, False))
    fits, well_separated, _ = best
    if problem and not fits:
        raise problem
    if not found or not (fits or well_separated or "." in text):
        return None
    return _only(found[best])


def _among_cells(text: str, system: System, axes: Axes) -> _Found | None:
    """The position in a row such as `T1 462000.1 101000.2 301.5 mejnik`."""
    for parting in _CELLS:
        cells = [cell.strip("()[]") for cell in parting.split(text) if cell.strip("()[]")]
        found: dict[tuple[int, ...], set[_Found]] = {}
        # Try every two neighbouring runs of cells as the two coordinates.
        for start, middle, end in combinations(range(min(len(cells), _MOST_CELLS) + 1), 3):
            if max(middle - start, end - middle) > _CELLS_OF_ONE:
                continue
            try:
                first, second = " ".join(cells[start:middle]), " ".join(cells[middle:end])
                each = _read(first, second, system, axes)
            except CoordinateError:
                continue
            if each and _stands_out(each, cells[:start], cells[end:], parting is _CELLS[0]):
                height = read_number("".join(cells[end : end + 1]))
                position = each.position._replace(height=height and height.value)
                rank = each.fits, each.alike, end - start
                found.setdefault(rank, set()).add(each._replace(position=position))
        if found:
            return _only(found[max(found)])
    return None


def _stands_out(found: _Found, before: list[str], after: list[str], spaced: bool) -> bool:
    """Whether the cells around a position are its name and its height, and no part of it."""
    if any(cell in list("NSEWVZJ") for cell in before[-1:] + after[:1]):
        return False
    if not found.fits:
        # Far from Slovenia the numbers cannot show which are the coordinates.
        named = all(re.search(r"[^\W\d]", cell) for cell in before)
        return found.alike and named and len(after) < 2 and spaced
    if len(before) > 1 and any(map(_has_mark, before)):
        return False
    # A point's number may look like a north.
    numbered = not before and found.position.north.is_integer() and found.north_first
    return found.alike or not (found.position.system.geographic or numbered)


def _only(found: set[_Found]) -> _Found:
    if len({(each.position.east, each.position.north, each.position.system) for each in found}) > 1:
        raise _several_ways()
    return found.pop()


def _several_ways() -> CoordinateError:
    return CoordinateError(
        tr("The text can be read in several ways. Put a semicolon between the coordinates.")
    )


def _read(first: str, second: str, system: System, axes: Axes) -> _Found | None:
    """The position that two texts give, with notes on what was assumed; None if they give none."""
    notes, north_first, parts = [], None, 1
    if system.geographic:
        form = shown_form(first.strip(), second.strip())
        one, two = read_angle(first, form), read_angle(second, form)
        if not one or not two:
            return None
        a, b, north_first = signed_pair(one, two)
        parts = max(one.parts, two.parts)
        alike = one.parts == two.parts and (parts > 1 or all(map(_has_mark, (first, second))))
        if form:
            notes.append(tr("The angles were read as packed, {form}.", form=form.upper()))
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
        alike = bool(left.mark) == bool(right.mark) and min(abs(a), abs(b)) > 999
    read_as = system
    if north_first is None:
        reading = next((r for r in notation.readings(system) if r.fits(a, b)), None)
        north_first = reading.swapped if reading else axes.north_first
        if reading and reading.system != system:
            notes.append(notation.other_notation_warning(system, reading.system))
            read_as = reading.system
    if north_first is None:
        north_first = system.geographic
        notes.append(
            tr("Far from Slovenia in either order: the first number was taken as latitude.")
            if north_first
            else tr("Far from Slovenia in either order: the first number was taken as east.")
        )
    east, north = (b, a) if north_first else (a, b)
    position = Position(east, north, read_as, (*notes, *axes.doubts(north_first, system)))
    return _Found(position, bool(read_as.fits(east, north)), alike, parts, north_first)


def _has_mark(text: str) -> bool:
    return bool(re.search("[0-9][.,][0-9]", text))
