"""The ways in which a format changes a value of a type that it does have."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from qgis.core import QgsField
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ....core.text import later

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Loss(NamedTuple):
    """It befalls the values of these `kinds` that it `hits`; `repair` gives what to write."""

    kinds: tuple[str, ...]
    hits: Callable[[Any, QgsField], bool]
    message: str
    repair: Callable[[Any], Any] | None = None


def _in_text(test: Callable[[str], object], message: str, repair: Any = None) -> Loss:
    return Loss(("text",), lambda v, _: isinstance(v, str) and bool(test(v)), message, repair)


def _is_rounded(value: object, decimals: int) -> bool:
    if not isinstance(value, float) or (decimals >= 15 and not -1e-5 < value < 1e-5):
        return False
    return abs(round(value, decimals) - value) > 1e-10 * abs(value)


def encoding(codec: str) -> Loss:
    return _in_text(
        lambda text: text.encode(codec, "replace").decode(codec) != text,
        later("characters that its encoding lacks become question marks."),
        lambda text: text.encode(codec, "replace").decode(codec),
    )


NO_NULL = Loss(
    ("bool", "int", "long", "real", "text"),
    lambda value, _: not isinstance(value, (int, float, str)),
    later("NULL becomes 0 or an empty text."),
)
DECIMALS = Loss(
    ("real",),
    lambda value, field: _is_rounded(value, field.precision() if field.length() > 0 else 15),
    later("numbers lose decimals."),
)
TINY = DECIMALS._replace(hits=lambda value, _: _is_rounded(value, 16))
ZONES = Loss(
    ("datetime",),
    lambda value, _: isinstance(value, QDateTime) and value.timeSpec() != Qt.TimeSpec.LocalTime,
    later("times lose their time zone."),
)
MILLISECONDS = Loss(
    ("time",),
    lambda value, _: isinstance(value, QTime) and value.msec() > 0,
    later("times lose their milliseconds."),
)
OLD_DATES = Loss(
    ("date", "datetime"),
    lambda value, _: (
        isinstance(value, (QDate, QDateTime))
        and not value.isNull()
        and (value if isinstance(value, QDate) else value.date()) < QDate(1900, 3, 1)
    ),
    later("spreadsheets misread dates before March 1900."),
)
EMPTY = _in_text(lambda text: not text, later("an empty text becomes NULL."))
SPACES = _in_text(lambda text: text != text.strip(), later("spaces around a text are lost."))
LONG_TEXT = _in_text(
    lambda text: len(text) > 254, later("texts are cut at 254 characters."), lambda t: t[:254]
)
LINE_BREAKS = _in_text(lambda text: "\n" in text, later("line breaks are written as \\n."))
CONTROLS = _in_text(
    _CONTROL.search, later("control characters become spaces."), lambda t: _CONTROL.sub(" ", t)
)
# GDAL writes such a text as a formula, and evaluates it on reading even if it was stored as text.
FORMULAS = _in_text(
    lambda text: text.startswith("of:="),
    later("a text that would become a formula gets an apostrophe in front."),
    lambda text: f"'{text}",
)
