"""Quick looks at raw text for what may be a position, before or beside any columns."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...angles import DEGREE_SIGNS
from ...parsing.numerals import SPACES
from ...systems import SYSTEMS, System

_SHAPE = (
    r"(?i)\b(?:MULTI(?!POINT ?Z?M? ?\(+[^,()]*\))[A-Z]+|LINESTRING|POLYGON|CIRCULARSTRING"
    r"|COMPOUNDCURVE|CURVEPOLYGON|GEOMETRYCOLLECTION) ?Z?M? ?\("
)
# Well-known text of anything but one point.
GEOMETRY_START = re.compile(_SHAPE)
GEOMETRY = re.compile(_SHAPE + r"[-0-9\s.,()A-Z]*\)")

_METRES = re.compile(
    rf"(?<![\w.])(?:[1-9][0-9]{{4}}|[1-9](?:[0-9]{{1,2}}|[.,'’{SPACES}][0-9]{{3}})"
    rf"(?:['’{SPACES}][0-9]{{3}}|[.,][0-9]{{3}}[.,][0-9])|[0-9][.,][0-9]+[eE])"
)
_LATITUDE, _LONGITUDE = re.compile("(?<![0-9.])0?4[5-7]"), re.compile("(?<![0-9.])0?1[3-6]")
_PAIRS = {
    False: re.compile(
        r"(?<![0-9.])([0-9]{5,7})(?:[.,][0-9]+)?[^0-9\0]{1,12}(?=([0-9]{5,7})(?![0-9]))"
    ),
    True: re.compile(
        rf"(?<![0-9.])0?([0-9]{{2}})(?:[.,][0-9]{{3,}}[^0-9\0]{{1,12}}(?=0?([0-9]{{2}})[.,][0-9]{{3}})"
        rf"| ?[{DEGREE_SIGNS}] ?[0-9][^{DEGREE_SIGNS}\0]{{1,24}}?"
        rf"(?=(?<![0-9])0?([0-9]{{2}}) ?[{DEGREE_SIGNS}] ?[0-9]))"
    ),
}
# The same in text whose digits are all 0, where a search can run on a literal.
_ZEROS = bytes.maketrans(b"123456789,", b"000000000.")
_OUTLINES = {
    False: re.compile(rb"00000(?<!000000)0{0,2}(?:\.0+)?[^0\0]{1,12}0{5,7}(?!0)"),
    True: re.compile(rb"00(?:\.000+[^0\0]{1,12}0?00\.000| ?\? ?0[^\0]{1,24}00 ?\? ?0)"),
}


def may_hold_position(text: str, system: System) -> bool:
    """False only if no reading of `text`, in any columns, could lie in Slovenia."""
    if system.geographic:
        return bool(_LATITUDE.search(text) and _LONGITUDE.search(text))
    first = _METRES.search(text)
    return bool(first and _METRES.search(text, first.end()))


def positions(text: str, system: System) -> Iterator[tuple[int, int]]:
    """Where each of two neighbouring numbers begins that together lie in Slovenia."""
    for match in _PAIRS[system.geographic].finditer(text):
        last = match.lastindex or 2
        a, b = float(match[1]), float(match[last])
        if system.geographic:
            a, b = a + 0.5, b + 0.5  # only the whole degrees were read
        alike = (each for each in SYSTEMS.values() if each.geographic == system.geographic)
        if any(each.fits(a, b) or each.fits(b, a) for each in alike):
            yield match.start(1), match.start(last)


def has_position(text: str) -> bool:
    """Whether `text` plainly holds one, in metres or in degrees."""
    return any(any(positions(text, SYSTEMS[key])) for key in ("d48gk", "wgs84"))


def worth_a_look(texts: list[str], system: System, most: int) -> Iterator[int]:
    """The indices of the first `texts` with numbers shaped like a position; quick if none has."""
    outline = "\0".join(texts).encode("ascii", "replace").translate(_ZEROS)
    index = at = 0
    for _ in range(most):
        match = _OUTLINES[system.geographic].search(outline, at)
        if not match:
            return
        index += outline.count(0, at, match.start())
        yield index
        at = outline.find(0, match.start())
        if at < 0:
            return
