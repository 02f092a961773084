"""Degrees, minutes and seconds, in and out, with English or Slovene compass letters."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from .errors import CoordinateError
from .numerals import SPACES
from .text import quoted, tr

# \udcb0 is the degree sign in a stream whose code page is not known.
DEGREE_SIGNS = "°º˚\udcb0"
_MARKS = str.maketrans(
    {
        **dict.fromkeys(DEGREE_SIGNS, "°"),
        **dict.fromkeys("′’‘´`", "'"),
        **dict.fromkeys("″”“˝", '"'),
        **dict.fromkeys(SPACES, " "),
        "\u2212": "-",
    }
)
_PART = r"([0-9]{1,3}(?:[.,][0-9]+)?)"
_ANGLE = re.compile(
    rf"([NSEWVZJ]?) ?([+-]?){_PART}"
    rf"(?:(?: ?[°:D-] ?| ){_PART}(?:(?: ?[':-] ?| ){_PART}(?: ?\")?| ?')?| ?[°D])?"
    r" ?([NSEWVZJ]?)"
)
_LETTERED_UNITS = re.compile(r"(D ?[0-9.,]+ ?)M(?:( ?[0-9.,]+ ?)S)?")
_EASTWARD = {"E": 1, "V": 1, "W": -1, "Z": -1}
_NORTHWARD = {"N": 1, "J": -1}


class Angle(NamedTuple):
    """Degrees as written, and the compass letter that came with them, if any."""

    value: float
    letter: str = ""


def read_angle(text: str) -> Angle | None:
    """The angle in `text`, decimal or sexagesimal, or None."""
    if len(text) > 80:
        return None
    text = " ".join(text.translate(_MARKS).upper().replace("''", '"').split())
    text = _LETTERED_UNITS.sub(lambda m: m[1] + "'" + (m[2] + '"' if m[2] else ""), text)
    match = _ANGLE.fullmatch(text)
    if not match:
        return None
    before, sign, *written, after = match.groups()
    parts = [part.replace(",", ".") for part in written if part]
    if (before and after) or (sign == "-" and (before or after)) or "." in "".join(parts[:-1]):
        return None
    if any(float(part) >= 60 for part in parts[1:]):
        return None
    value = sum(float(part) / 60**place for place, part in enumerate(parts))
    return Angle(-value if sign == "-" else value, before or after) if value <= 360 else None


def signed(angle: Angle, slovene: bool | None) -> float:
    """Degrees, positive north and east. `slovene` says whether S is sever (north) or south."""
    if angle.letter != "S":
        return angle.value * {**_EASTWARD, **_NORTHWARD, "": 1}[angle.letter]
    if slovene is None:
        raise CoordinateError(
            tr(
                "The letter S is ambiguous: north (sever) in Slovene, south in English. "
                "Write N for north or J for south, or give both letters."
            )
        )
    return angle.value if slovene else -angle.value


def signed_pair(first: Angle, second: Angle) -> tuple[float, float, bool | None]:
    """Both angles with their signs, and whether the letters put the latitude first."""
    letters = {first.letter, second.letter}
    slovene = True if letters & {"V", "Z"} else False if letters & {"E", "W"} else None
    claims = {
        (angle.letter in _EASTWARD) == is_second
        for angle, is_second in ((first, False), (second, True))
        if angle.letter
    }
    if len(claims) > 1:
        raise CoordinateError(tr("The two compass letters name the same axis."))
    return signed(first, slovene), signed(second, slovene), claims.pop() if claims else None


def parse_dms(text: str, slovene: bool | None = None) -> float:
    """Decimal degrees from text such as `46°03'05,2" N`, `46 03 05.2` or `14.5 V`.

    S needs `slovene`: True reads it as sever (north), False as south.
    """
    angle = read_angle(text)
    if angle is None:
        raise CoordinateError(tr("{text} is not an angle.", text=quoted(text)))
    return signed(angle, slovene)


def dms_parts(degrees: float, decimals: int) -> tuple[str, str, str]:
    """Signed degrees, minutes and seconds as text; rounding carries, so never 60″."""
    if not math.isfinite(degrees):
        raise CoordinateError(tr("{text} is not an angle.", text=quoted(degrees)))
    unit = 10**decimals
    total = round(abs(degrees) * 3600 * unit)
    seconds, fraction = divmod(total, unit)
    return (
        f"{'-' if degrees < 0 and total else ''}{seconds // 3600}",
        f"{seconds // 60 % 60:02}",
        f"{seconds % 60:02}" + (f".{fraction:0{decimals}}" if decimals else ""),
    )


def format_dms(degrees: float, decimals: int = 5, letters: str = "") -> str:
    """Text such as `46°03'05.20000"`; five decimals keep 0.3 mm.

    `letters`, such as "NS" or "EW", replace the sign: positive, then negative.
    """
    text = "{}°{}'{}\"".format(*dms_parts(degrees, decimals))
    return f"{text.lstrip('-')} {letters[text.startswith('-')]}" if letters else text
