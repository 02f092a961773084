"""Whether lines of text hold positions in Slovenia, before any reader is tried on them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from itertools import islice

from ...systems import SYSTEMS
from ..columns import column_names

_LINES = 5000
# A coordinate's whole part, also with thousands marks; then its decimals.
_METRES = re.compile(r"(?<![\d.])(\d{5,7})(?!\d)|(?<![\d.])((?:\d[., ])?\d{2,3}[., ]\d{3})[.,]\d")
_ANGLE = r"(?<![\d.])0?{}(?:[.,]\d{{4}}|\s*[°º]\s*\d|\d\d[.,]\d{{3}})"
_LATITUDE, _LONGITUDE = (re.compile(_ANGLE.format(degrees)) for degrees in ("4[56]", "1[3-6]"))
_WINDOWS = {system.window for system in SYSTEMS.values() if not system.geographic}


class Share(IntEnum):
    """How many of the lines with numbers hold a position."""

    NONE = 0
    SOME = 1
    MOST = 2


def is_text(head: bytes) -> bool:
    return "\0" not in decoded(head)


def decoded(data: bytes) -> str:
    """Good enough for digits and degree signs."""
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", "replace")
    return data.decode("latin-1").replace("Â", "")


def share(lines: Iterable[str], degrees: bool = True) -> Share:
    total = found = 0
    for line in islice(lines, _LINES):
        if re.search(r"\d\D+\d", line):
            total += 1
            found += _in_metres(line[:2000]) or bool(
                degrees and _LATITUDE.search(line) and _LONGITUDE.search(line)
            )
    # Half, as a register may lack the position of many of its rows.
    return Share.MOST if found and 2 * found >= total else Share(bool(found))


def names_coordinates(lines: Sequence[str]) -> bool | None:
    """Whether a table's first line names a position; None if it is no plain row of names."""
    first, second = (*lines[:2], "", "")[:2]
    mark = max(";\t,", key=first.count)
    cells = [cell.strip(' "') for cell in first.removeprefix("\xef\xbb\xbf").split(mark)]
    if len(cells) < 2 or len(cells) != len(second.split(mark)) or re.search(r"\d{3}|\d°", first):
        return None
    meanings = list(map(column_names.understand, cells))
    if any(one.clear and one.matches(other) for one in meanings for other in meanings):
        return True
    hinted = any(m.axis for m in meanings) or re.search("(?i)[kc]oord|gk|wkt|geom", first)
    return None if hinted or any(map(column_names.is_position, cells)) else False


def _in_metres(line: str) -> bool:
    numbers = [int(plain or re.sub(r"\D", "", marked)) for plain, marked in _METRES.findall(line)]
    return any(
        any(west <= number <= east for number in numbers)
        and any(south <= number <= north for number in numbers)
        and len(numbers) > 1
        for west, south, east, north in _WINDOWS
    )
