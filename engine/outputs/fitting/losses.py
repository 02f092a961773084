"""The ways in which a format changes a value of a type that it does have."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsField
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ....core.reporting.messages import translatable

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Loss(NamedTuple):
    """It befalls fields of these `kinds`. `repair` gives the text to write in place of one."""

    kinds: tuple[str, ...]
    hits: Callable[[list[Any], QgsField], bool]  # any of a field's values
    message: str
    repair: Callable[[str], str] | None = None


def _of(kinds: str, cls: Any, test: Callable[[Any], object], message: str) -> Loss:
    def hits(values: list[Any], _: QgsField) -> bool:
        return any(map(test, [value for value in values if isinstance(value, cls)]))

    return Loss(tuple(kinds.split()), hits, message)


def _repaired(repair: Callable[[str], str], message: str, test: Any = None) -> Loss:
    loss = _of("text", str, test or (lambda text: repair(text) != text), message)
    return loss._replace(repair=repair)


def _are_rounded(values: list[Any], decimals: int) -> bool:
    numbers = np.array([value for value in values if isinstance(value, float)])
    numbers = numbers[np.abs(numbers) < 1e15]
    return bool((np.abs(numbers.round(decimals) - numbers) > 1e-10 * np.abs(numbers)).any())


def _is_old(value: QDate | QDateTime) -> bool:
    date = value if isinstance(value, QDate) else value.date()
    return not date.isNull() and date < QDate(1900, 3, 1)


def encoding(codec: str) -> Loss:
    def repair(text: str) -> str:
        return text if text.isascii() else text.encode(codec, "replace").decode(codec)

    return _repaired(
        repair, translatable("characters that its encoding lacks become question marks.")
    )


NO_NULL = Loss(
    ("bool", "int", "long", "real", "text"),
    lambda values, _: not set(map(type, values)) <= {bool, int, float, str},
    translatable("NULL becomes 0 or an empty text."),
)
DECIMALS = Loss(
    ("real",),
    lambda values, field: _are_rounded(values, field.precision() if field.length() > 0 else 15),
    translatable("numbers lose decimals."),
)
TINY = DECIMALS._replace(hits=lambda values, _: _are_rounded(values, 16))
ZONES = _of(
    "datetime",
    QDateTime,
    lambda value: value.timeSpec() != Qt.TimeSpec.LocalTime,
    translatable("times lose their time zone."),
)
MILLISECONDS = _of(
    "time", QTime, lambda t: t.msec() > 0, translatable("times lose their milliseconds.")
)
OLD_DATES = _of(
    "date datetime",
    (QDate, QDateTime),
    _is_old,
    translatable("spreadsheets misread dates before March 1900."),
)
EMPTY = _of("text", str, operator.not_, translatable("an empty text becomes NULL."))
SPACES = _of("text", str, lambda t: t != t.strip(), translatable("spaces around a text are lost."))
LINE_BREAKS = _of(
    "text", str, lambda text: "\n" in text, translatable("line breaks are written as \\n.")
)
LONG_TEXT = _repaired(lambda text: text[:254], translatable("texts are cut at 254 characters."))
CONTROLS = _repaired(
    partial(_CONTROL.sub, " "), translatable("control characters become spaces."), _CONTROL.search
)
# GDAL writes such a text as a formula, and evaluates it on reading even if it was stored as text.
FORMULAS = _repaired(
    lambda text: f"'{text}" if text.startswith("of:=") else text,
    translatable("a text that would become a formula gets an apostrophe in front."),
)
