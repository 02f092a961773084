"""Read what the words beside typed or listed numbers say about their axes and their system."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..reporting.messages import quoted, tr
from ..systems import D48, D96, SYSTEMS, System, system_with_code
from .numerals import read_number

DATUM_WORDS = {
    D48: re.compile(r"(?i)D48|(?<![a-z])GK(?![a-z])|Gau[sß]|EPSG\W{0,3}(?:3912|3787)"),
    D96: re.compile(r"(?i)D96|(?<![a-z])TM(?![a-z])|ETRS|WGS|EPSG\W{0,3}3794"),
}
_SYSTEM = re.compile(
    r"(?i)(?:SRID=|EPSG:)([0-9]+);?"
    r"|_?(?<![^\W_])(?:D48(?:/GK)?|D96(?:/TM)?|GK|TM|WGS ?84|ETRS ?89)(?![^\W_])(?::(?= ))?"
)
_WKT = re.compile(r"(?i)(?<!\w)(?:MULTI)?POINT ?(Z?M?) ?(?=\()")
_EASTWARD = ("e", "lon", "long", "lng", "longitude", "la", "λ", "east", "easting", "vzhod")
_NORTHWARD = ("n", "lat", "latitude", "fi", "φ", "north", "northing", "sever")
_WORDS = "|".join(w for w in sorted(_EASTWARD + _NORTHWARD, key=len, reverse=True) if w not in "en")
# By whether the system is geographic. Beside degrees, a bare E or N is a compass letter.
_AXIS = {
    True: re.compile(rf"(?i)(?<![^\W\d])(?:([xyen])\s*[=:]|({_WORDS})(?![^\W\d])\s*[=:]?)"),
    False: re.compile(
        r"(?i)(?<![^\W\d])(?:([xyen])|(east(?:ing)?|north(?:ing)?|vzhod|sever))"
        r"(?![^\W\d]|[-+]?[0-9]{1,4}(?![0-9]| [0-9]{3}\b|[.,][0-9]{3}[.,]))\s*[=:]?"
    ),
}
# Beside degrees, a bare Z is west.
_HEIGHT = {
    geographic: re.compile(
        rf"(?i)(?<![^\W\d])(?:{'h' if geographic else '[hz]'}\s|(?:h|z|alt|višina|kota)\s*[=:])\s*"
        r"(-?[0-9]{1,4}(?:[.,][0-9]+)?)(?: ?m\b)?(?=[,;)]?\s*(?:$|[^\W\d]))"
    )
    for geographic in (False, True)
}


class Axes(NamedTuple):
    """What stood beside typed numbers: the axes' names in lower case, systems, and a height."""

    names: tuple[str, ...] = ()
    systems: tuple[str, ...] = ()
    height: float | None = None
    wkt: bool = False

    @property
    def north_first(self) -> bool | None:
        """Whether the names put north first; None if they do not say, as x and y do not."""
        if set(self.names) & set(_NORTHWARD) and set(self.names) & set(_EASTWARD):
            return self.names[0] in _NORTHWARD
        return False if self.wkt else None

    def doubts(self, north_first: bool, system: System) -> Iterator[str]:
        """Warn of each word that contradicts reading the numbers in `system` and this order."""
        yield from (
            other_system(text, system) for text in self.systems if names_other_datum(text, system)
        )
        if len(self.names) == 2 and self.north_first not in (None, north_first):
            yield tr(
                "The names of the axes are the wrong way round, so the order was taken from "
                "the numbers."
            )
        if len(self.names) == 2 and not (system.geographic or self.systems):
            east, north = self.names[:: -1 if north_first else 1]
            if datum_of_axes(east, north) not in ("", system.datum):
                yield other_grid(", ".join(self.names), system)


def without_axes(text: str, system: System) -> tuple[str, Axes]:
    """The numbers of a typed position, and what stood beside them."""
    systems = tuple(dict.fromkeys(match[0].strip("_:;") for match in _SYSTEM.finditer(text)))
    text = _SYSTEM.sub("", text)
    if wkt := _WKT.search(text):
        text = text[wkt.end() :].partition(")")[0].strip("( ")
        text = " ".join(text.split()[: 2 if wkt[1].upper() == "M" else 3])
    named = _HEIGHT[system.geographic].search(text)
    height = read_number(named[1]) if named else None
    text = f"{text[: named.start()]} {text[named.end() :]}" if named else text
    pattern = _AXIS[system.geographic]
    names = tuple((match[1] or match[2]).lower() for match in pattern.finditer(text))[-2:]
    bare = pattern.sub(" ", text).strip().strip("()[]").strip()
    return bare, Axes(names, systems, height and height.value, bool(wkt))


def datum_of_axes(east: str, north: str) -> str:
    """The datum whose grid has these axes, or "": e and n are D96's, y to the east is D48's."""
    return D96 if {east, north} == {"e", "n"} else D48 if (east, north) == ("y", "x") else ""


def other_grid(axes: str, system: System) -> str:
    """The warning that the names `axes` belong to the other national grid than `system`."""
    return tr(
        "The names {axes} are those of “{other}”, but the numbers were read as “{system}”. "
        "The two grids lie about 610 m apart: check the source system.",
        axes=axes,
        other=SYSTEMS["d96tm" if system.datum == D48 else "d48gk"].label,
        system=system.label,
    )


def other_system(text: str, system: System) -> str:
    """The warning that `text` names another system than `system`."""
    return tr(
        "{text} names another system, but the numbers were read as “{system}”. Check the source "
        "system.",
        text=quoted(text, 80),
        system=system.label,
    )


def names_other_datum(text: str, system: System) -> bool:
    """Whether a name such as `D96/TM` or `EPSG:3794` is not of `system`'s datum."""
    code = re.search("[=:]([0-9]+)", text)
    if code:
        named = system_with_code(f"EPSG:{code[1]}")
        return named is None or named.datum != system.datum
    return not DATUM_WORDS[system.datum].search(text)
