"""Read and write degrees, minutes and seconds, with English or Slovene compass letters."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from .errors import CoordinateError
from .parsing.numerals import SPACES
from .reporting.messages import quoted, tr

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
_WORDED_DEGREES = re.compile("(?<=[0-9])(?: ?DEG|O(?= ?[0-9]))")
_BARE = re.compile(r"([NSEWVZJ]? ?[+-]?)([0-9]{1,7})(?:[.,]([0-9]*))? ?°?( ?[NSEWVZJ]?)")
_DDMM = re.compile(r"[NSEWVZJ]? ?0?[0-9]{4}[.,][0-9]+ ?[NSEWVZJ]?")
_DDMMSS = re.compile(r"([NSEWVZJ]?) ?(0?)[0-9]{6}(?:[.,][0-9]+)? ?([NSEWVZJ]?)")
_EASTWARD = {"E": 1, "V": 1, "W": -1, "Z": -1}
_NORTHWARD = {"N": 1, "J": -1}


class PackedForm(NamedTuple):
    """A way to write an angle as one number: its parts, and how many precede the decimal mark."""

    parts: int
    before_mark: int


PACKED = {
    "dd.mmss": PackedForm(3, 1),
    "dd.mmmm": PackedForm(2, 1),
    "ddmm.mmm": PackedForm(2, 2),
    "ddmmss.s": PackedForm(3, 3),
}


class Angle(NamedTuple):
    """Degrees as written, and the compass letter that came with them, if any."""

    value: float
    letter: str = ""
    # 1 for degrees alone, 2 with minutes, 3 with seconds too.
    parts: int = 1


def read_angle(text: str, form: str = "") -> Angle | None:
    """Return the angle in `text`, decimal or sexagesimal, or None if there is none.

    If `form` is one of `PACKED`, a bare number is read as that.
    """
    if len(text) > 80:
        return None
    text = " ".join(text.translate(_MARKS).upper().replace("''", '"').split())
    if form in PACKED and (bare := _BARE.fullmatch(text)):
        text = f"{bare[1]}{_unpacked(bare[2], bare[3] or '', form)}{bare[4]}"
    elif "D" in text or "O" in text:
        text = _WORDED_DEGREES.sub("D", text)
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
    if value > 360:
        return None
    return Angle(-value if sign == "-" else value, before or after, len(parts))


def shown_form(first: str, second: str) -> str:
    """Return the packed form that the digits of two angles give away, or ""."""
    if _DDMM.fullmatch(first) and _DDMM.fullmatch(second):
        return "ddmm.mmm"
    # Metres have six digits too, but neither a letter nor a zero before them.
    found = [_DDMMSS.fullmatch(text) for text in (first, second)]
    return "ddmmss.s" if all(found) and any(m and any(m.groups()) for m in found) else ""


def _unpacked(whole: str, fraction: str, form: str) -> str:
    """Return the parts of a packed number, with blanks between them."""
    count, before = PACKED[form]
    if len(fraction) > 12:
        # A workbook stores 46.03 as 46.029999999999998, which would be 99 seconds.
        whole, fraction = f"{float(f'{whole}.{fraction}'):.11f}".split(".")
    cut = len(whole) - 2 * (before - 1)
    if cut < 1:
        return ""
    rest = whole[cut:] + fraction.ljust(2 * (count - before), "0")
    parts = [whole[:cut], *(rest[at : at + 2] for at in range(0, 2 * count - 2, 2))]
    return f"{' '.join(parts)}.{rest[2 * count - 2 :] or 0}"


def _signed(angle: Angle, slovene: bool | None) -> float:
    """Return degrees, positive north and east. `slovene` says whether S is sever (north)."""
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
    """Return both angles with their signs, and whether the letters put the latitude first.

    Without letters, the third value is None.
    """
    letters = {first.letter, second.letter}
    slovene = True if letters & {"V", "Z"} else False if letters & {"E", "W"} else None
    latitude_first = {
        (angle.letter in _EASTWARD) == is_second
        for angle, is_second in ((first, False), (second, True))
        if angle.letter
    }
    if len(latitude_first) > 1:
        raise CoordinateError(tr("The two compass letters name the same axis."))
    return _signed(first, slovene), _signed(second, slovene), next(iter(latitude_first), None)


def parse_dms(text: str, slovene: bool | None = None) -> float:
    """Return the decimal degrees in text such as `46°03'05,2" N`, `46 03 05.2` or `14.5 V`.

    S needs `slovene`: True reads it as sever (north), False as south.
    """
    angle = read_angle(text)
    if angle is None:
        raise CoordinateError(tr("{text} is not an angle.", text=quoted(text)))
    return _signed(angle, slovene)


def dms_parts(degrees: float, decimals: int, count: int = 3) -> tuple[str, ...]:
    """Return signed degrees, minutes and, if `count` is 3, seconds as text. Rounding carries."""
    if not math.isfinite(degrees):
        raise CoordinateError(tr("{text} is not an angle.", text=quoted(degrees)))
    unit = 10**decimals
    total = round(abs(degrees) * 60 ** (count - 1) * unit)
    last, fraction = divmod(total, unit)
    return (
        f"{'-' if degrees < 0 and total else ''}{last // 60 ** (count - 1)}",
        *([f"{last // 60 % 60:02}"] if count == 3 else []),
        f"{last % 60:02}" + (f".{fraction:0{decimals}}" if decimals else ""),
    )


def format_packed(degrees: float, form: str, decimals: int) -> str:
    """Return the angle in one of the `PACKED` forms, with `decimals` in its last part."""
    count, before = PACKED[form]
    parts = dms_parts(degrees, decimals, count)
    if before == count:
        return "".join(parts)
    return f"{parts[0]}.{''.join(parts[1:]).replace('.', '')}"


def format_dms(degrees: float, decimals: int = 5, letters: str = "") -> str:
    """Return text such as `46°03'05.20000"`. Five decimals keep 0.3 mm.

    `letters`, such as "NS" or "EW", replace the sign: positive, then negative.
    """
    text = "{}°{}'{}\"".format(*dms_parts(degrees, decimals))
    return f"{text.lstrip('-')} {letters[text.startswith('-')]}" if letters else text
