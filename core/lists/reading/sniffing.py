"""Look for positions in Slovenia in raw text, without splitting it into columns.

The searches differ in what they may get wrong. `may_hold_position` never misses a position,
`find_positions` reports only evident ones, and `position_share` judges a whole file.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from itertools import islice, product

from ...angles import DEGREE_SIGNS
from ...parsing.column_names import is_position, parse_name
from ...parsing.numerals import SPACES
from ...systems import SYSTEMS, System

GRIDS = [system for system in SYSTEMS.values() if not system.geographic]
METRES_AND_DEGREES = (SYSTEMS["d48gk"], SYSTEMS["wgs84"])

_MAX_LINES = 5000
_START = "(?<![0-9.])"
# How a coordinate may begin, in any notation.
_METRES_START = re.compile(
    rf"(?<![\w.])(?:[1-9][0-9]{{4}}|[1-9](?:[0-9]{{1,2}}|[.,'’{SPACES}][0-9]{{3}})"
    rf"(?:['’{SPACES}][0-9]{{3}}|[.,][0-9]{{3}}[.,][0-9])|[0-9][.,][0-9]+[eE])"
)
_LATITUDE_START, _LONGITUDE_START = re.compile(f"{_START}0?4[5-7]"), re.compile(f"{_START}0?1[3-6]")
# One coordinate: whole metres, or metres with thousands marks and decimals; or a precise angle.
_METRES = re.compile(rf"{_START}(?:(\d{{5,7}})(?!\d)|((?:\d[., ])?\d{{2,3}}[., ]\d{{3}})[.,]\d)")
# Metres with an exponent; and fields of a fixed width, where a number touches the one before it.
_EXPONENT = re.compile(rf"{_START}\d\.\d{{5,}}[eE]\+?0*[4-7](?!\d)")
_TOUCHING = re.compile(r"(\d{5,7})\.(?=\d{2,12}?(\d{5,7})\.\d)|(\d{7})\.(?=\d+ +(\d{5,6})\.\d)")
_GEOCENTRIC = re.compile(rf"{_START}4[23]\d{{5}}\D.*\D1[0-2]\d{{5}}\D.*\D4[56]\d{{5}}(?!\d)")
# Metres as instruments write them: with decimals, or as millimetres after a plus sign.
_SURVEYED = re.compile(rf"{_START}(\d{{5,7}})\.\d\d|\+0{{0,11}}([1-9]\d{{4,6}})\d{{3}}(?![\d.])")
_PRECISE = r"(?:[.,]\d{4}|\s*[°º]\s*\d|\d\d[.,]\d{3})"
_LATITUDE = re.compile(f"{_START}0?4[56]{_PRECISE}")
_LONGITUDE = re.compile(_LONGITUDE_START.pattern + _PRECISE)
# Two coordinates side by side. The groups are their whole metres or degrees.
_GAP = r"[^0-9\0]{1,12}"
_METRE_PAIR = re.compile(rf"{_START}([0-9]{{5,7}})(?:[.,][0-9]+)?{_GAP}(?=([0-9]{{5,7}})(?![0-9]))")
_DEGREE_PAIR = re.compile(
    rf"{_START}0?([0-9]{{2}})(?:[.,][0-9]{{3,}}{_GAP}(?=0?([0-9]{{2}})[.,][0-9]{{3}})"
    rf"| ?[{DEGREE_SIGNS}] ?[0-9][^{DEGREE_SIGNS}\0]{{1,24}}?"
    rf"(?=(?<![0-9])0?([0-9]{{2}}) ?[{DEGREE_SIGNS}] ?[0-9]))"
)
# The same pairs in ASCII whose digits are all 0. These patterns begin with a literal, which makes
# a search two to five times as fast.
_TO_ZEROS = bytes.maketrans(b"123456789,", b"000000000.")
_METRE_ZEROS = re.compile(rb"00000(?<!000000)0{0,2}(?:\.0+)?[^0\0]{1,12}0{5,7}(?!0)")
_DEGREE_ZEROS = re.compile(rb"00(?:\.000+[^0\0]{1,12}0?00\.000| ?\? ?0[^\0]{1,24}00 ?\? ?0)")


class PositionShare(IntEnum):
    """How many of the lines with numbers hold a position."""

    NONE = 0
    SOME = 1
    MOST = 2


def is_text(head: bytes) -> bool:
    """Whether a file that begins with `head` is text, and not binary."""
    return "\0" not in roughly_decoded(head)


def roughly_decoded(data: bytes) -> str:
    """`data` as text whose digits and degree signs are right; its other letters may not be."""
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", "replace")
    return data.decode("latin-1").replace("Â", "")


def position_share(lines: Iterable[str], degrees: bool = True) -> PositionShare:
    """How many of the first `lines` hold a position: in metres or, if `degrees`, also in those."""
    total = found = 0
    for line in islice(lines, _MAX_LINES):
        if re.search(r"\d\D+\d", line):
            total += 1
            found += _has_east_and_north(line[:2000]) or bool(
                degrees and _LATITUDE.search(line) and _LONGITUDE.search(line)
            )
    if not found:
        return PositionShare.NONE
    # Half is enough, as a register may lack the position of many of its rows.
    return PositionShare.MOST if 2 * found >= total else PositionShare.SOME


def has_scattered_position(text: str) -> bool:
    """Whether a surveyed east and north follow each other, however much text lies between them."""
    numbers = [int(metres or millimetres) for metres, millimetres in _SURVEYED.findall(text)]
    return any(in_slovenia(GRIDS, *two) for two in zip(numbers, numbers[1:]))


def header_names_coordinates(lines: Sequence[str]) -> bool | None:
    """Whether the first of `lines` is a header that names coordinate columns.

    True if it plainly names both axes, and False if it is a header that names only other things.
    None if that cannot be told: the line is no header, or its names only hint at a position.
    """
    first, second = (*lines[:2], "", "")[:2]
    separator = max(";\t,", key=first.count)
    cells = [cell.strip(' "') for cell in first.removeprefix("\xef\xbb\xbf").split(separator)]
    if not 1 < len(cells) == len(second.split(separator)) or re.search(r"\d{3}|\d°", first):
        return None
    meanings = list(map(parse_name, cells))
    if any(one.is_plain and one.matches(other) for one in meanings for other in meanings):
        return True
    hinted = any(m.axis for m in meanings) or re.search("(?i)[kc]oord|gk|wkt|geom", first)
    return None if hinted or any(map(is_position, cells)) else False


def may_hold_position(text: str, system: System) -> bool:
    """False only if no reading of `text`, in any columns, could lie in Slovenia."""
    if system.geographic:
        return bool(_LATITUDE_START.search(text) and _LONGITUDE_START.search(text))
    first = _METRES_START.search(text)
    return bool(first and _METRES_START.search(text, first.end()))


def find_positions(text: str, system: System) -> Iterator[tuple[int, int]]:
    """The offsets of each two neighbouring numbers, in `system`'s unit, that lie in Slovenia."""
    for match in (_DEGREE_PAIR if system.geographic else _METRE_PAIR).finditer(text):
        last = match.lastindex or 2
        a, b = float(match[1]), float(match[last])
        if system.geographic:
            a, b = a + 0.5, b + 0.5  # only the whole degrees were read
        if in_slovenia([system] if system.geographic else GRIDS, a, b):
            yield match.start(1), match.start(last)


def has_position(text: str) -> bool:
    """Whether `text` evidently holds a position, in metres or in degrees."""
    return any(any(find_positions(text, system)) for system in METRES_AND_DEGREES)


def texts_with_pairs(texts: list[str], system: System) -> Iterator[int]:
    """The indices of the `texts` in which `find_positions` may find one; quick if none has any."""
    zeros = "\0".join(texts).encode("ascii", "replace").translate(_TO_ZEROS)
    pattern = _DEGREE_ZEROS if system.geographic else _METRE_ZEROS
    index = at = 0
    while at >= 0 and (match := pattern.search(zeros, at)):
        index += zeros.count(0, at, match.start())
        yield index
        at = zeros.find(0, match.start())


def in_slovenia(systems: Iterable[System], a: float, b: float) -> bool:
    """Whether two numbers, in either order, lie in Slovenia in one of `systems`."""
    return any(system.fits(a, b) or system.fits(b, a) for system in systems)


def _has_east_and_north(line: str) -> bool:
    """Whether some number in `line` could be an east in metres, and another its north.

    Geocentric coordinates count too, so that the list reader names them.
    """
    numbers = [int(plain or re.sub(r"\D", "", marked)) for plain, marked in _METRES.findall(line)]
    numbers += (int(float(number)) for number in _EXPONENT.findall(line))
    for groups in _TOUCHING.findall(line):
        ends = [{int(digits[-count:]) for count in (5, 6, 7)} for digits in groups if digits]
        if any(in_slovenia(GRIDS, *pair) for pair in product(*ends)):
            return True
    if _GEOCENTRIC.search(line):
        return True
    return len(numbers) > 1 and any(
        any(west <= number <= east for number in numbers)
        and any(south <= number <= north for number in numbers)
        for west, south, east, north in {grid.window for grid in GRIDS}
    )
