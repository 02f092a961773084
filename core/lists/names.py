"""What a column's name says: its axis, its unit and its datum."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from ..systems import D48, D96, System

EAST, NORTH, EITHER = "east", "north", "either"

_NEUTRAL = {
    **dict.fromkeys(("east", "easting", "vzhod", "vzhodno", "rechtswert"), EAST),
    **dict.fromkeys(("north", "northing", "sever", "severno", "hochwert"), NORTH),
}
_ANGULAR = {
    **dict.fromkeys(("lon", "long", "lng", "longitude", "la", "lam", "lambda", "λ"), EAST),
    **dict.fromkeys(("lat", "latitude", "fi", "phi", "φ", "sirina"), NORTH),
    "dolzina": EAST,
}
_LETTERS = {"e": EAST, "n": NORTH, "x": EITHER, "y": EITHER}
_DATUMS = {
    **dict.fromkeys(("gk", "d48", "bessel", "3912"), D48),
    **dict.fromkeys(("tm", "d96", "etrs", "etrs89", "wgs", "wgs84", "gps", "3794", "4326"), D96),
}
_TAGS = "|".join(sorted(_DATUMS, key=len, reverse=True))
_RUN_TOGETHER = re.compile(
    rf"({_TAGS}|koord|coord|koor)|([^\W\d_]+?)(?=(?:{_TAGS}|koor|coord)|[\W\d_]|$)"
)


class Name(NamedTuple):
    """`axis` is "" for a name that is no coordinate's."""

    axis: str = ""
    word: str = ""
    datum: str = ""
    metres: bool = False

    @property
    def angular(self) -> bool:
        return self.word in _ANGULAR


def understand(name: str) -> Name:
    """Read names such as `Y [m]`, `GKX`, `CEN_E` or `Geografska širina`."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", name[:80])
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c)
    )
    words = [match[0] for match in _RUN_TOGETHER.finditer(plain.lower())]
    axes = {**_LETTERS, **_ANGULAR, **_NEUTRAL}
    word = next((word for word in words if word in axes), "")
    datum = next((_DATUMS[word] for word in words if word in _DATUMS), "")
    return Name(axes.get(word, ""), word, datum, "m" in words)


def after_conversion(name: str, axis: str, source: System, target: System) -> str:
    """`name` if it is still true of the converted column, else the target's name for `axis`."""
    meaning = understand(name)
    wanted = target.axes[axis == NORTH]
    if meaning.word in _NEUTRAL:
        fits = meaning.axis == axis
    elif meaning.angular:
        fits = meaning.axis == axis and target.geographic
    else:
        # Y and X are D48's names, e and n are D96's.
        fits = meaning.word in ("", wanted) or source.axes == target.axes
    units_change = source.geographic != target.geographic
    has_unit = meaning.metres or bool(re.search("[°\\[(]|deg", name))
    if fits and meaning.datum in ("", target.datum) and not (units_change and has_unit):
        return name
    if name[:1].isupper():
        wanted = wanted.upper()
    unit = re.search(r" ?[\[(]m[\])]$", name)
    return wanted + (unit[0] if unit and not units_change else "")


def unique(name: str, taken: set[str], limit: int = 200) -> str:
    """`name`, numbered if need be to differ from `taken` (lower case), which it joins."""
    candidate, count = name[:limit], 1
    while candidate.lower() in taken:
        count += 1
        candidate = f"{name[: limit - len(str(count)) - 1]}_{count}"
    taken.add(candidate.lower())
    return candidate
