"""Read and write numbers as people do: with a decimal point or comma, and thousands marks."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

# \udca0 is a no-break space in a stream whose code page is not known.
SPACES = " \t\u00a0\u202f\u2009\udca0"

_PLAIN = re.compile(r"[+-]?[0-9]+(?:([.,])[0-9]*)?(?:[eE][+-]?[0-9]{1,3})?")
_GROUPED = re.compile(
    rf"[+-]?[1-9][0-9]{{0,2}}([.,'’{SPACES}])[0-9]{{3}}(?:\1[0-9]{{3}})*(?:(?!\1)([.,])[0-9]+)?"
)


class Numeral(NamedTuple):
    """A value, with the decimal and thousands marks it was written with, if any."""

    value: float
    mark: str = ""
    thousands: str = ""


def read_number(text: str, thousands: str = "") -> Numeral | None:
    """The finite number in `text`, or None.

    "462.000" is 462, unless `thousands` says that the point is a thousands mark.
    """
    text = text.strip(SPACES).replace("\u2212", "-")
    if text.endswith("m"):
        text = text[:-1].rstrip(SPACES)
    if len(text) > 64:
        return None
    plain = _PLAIN.fullmatch(text)
    if not plain or (thousands and plain[1] == thousands):
        grouped = _GROUPED.fullmatch(text)
        if grouped:
            digits = text.replace(grouped[1], "").replace(",", ".")
            return Numeral(float(digits), grouped[2] or "", grouped[1])
    if not plain:
        return None
    value = float(text.replace(",", "."))
    return Numeral(value, plain[1] or "") if math.isfinite(value) else None


def write_number(value: float, decimals: int, mark: str = ".", thousands: str = "") -> str:
    """`value` as text, with this decimal `mark` and thousands mark."""
    return f"{value:,.{decimals}f}".translate({ord(","): thousands, ord("."): mark})
