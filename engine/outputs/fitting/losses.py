"""The ways in which a format changes values, although it has their type of field."""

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
from ...host.qgis_features import NUMBERS_AND_TEXT, FieldKind

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_CLASSES = {
    FieldKind.TEXT: str,
    FieldKind.DATE: QDate,
    FieldKind.TIME: QTime,
    FieldKind.DATETIME: QDateTime,
}


class Loss(NamedTuple):
    """One way in which a format changes values."""

    kinds: tuple[FieldKind, ...]  # of the fields that it can affect
    affects: Callable[[list[Any], QgsField], bool]  # whether it changes any of a field's values
    message: str
    repair: Callable[[str], str] | None = None  # gives the text that we write instead


def _loss_where(test: Callable[[Any], object], message: str, *kinds: FieldKind) -> Loss:
    """A loss of each value that passes `test`."""
    classes = tuple(_CLASSES[kind] for kind in kinds)

    def affects(values: list[Any], _: QgsField) -> bool:
        return any(map(test, [value for value in values if isinstance(value, classes)]))

    return Loss(kinds, affects, message)


def _text_loss(test: Callable[[str], object], message: str, repair: Any = None) -> Loss:
    return _loss_where(test, message, FieldKind.TEXT)._replace(repair=repair)


def _are_rounded(values: list[Any], decimals: int) -> bool:
    numbers = np.array([value for value in values if isinstance(value, float)])
    numbers = numbers[np.abs(numbers) < 10.0 ** (16 - decimals)]  # larger ones keep 17 digits
    # numpy's rounding is quick, but inexact.
    doubtful = numbers[numbers.round(decimals) != numbers].tolist()
    return any(round(number, decimals) != number for number in doubtful)


def _have_17_digits(values: list[Any], _: QgsField) -> bool:
    return any(abs(float(f"{each:.16g}") - each) > 0 for each in values if isinstance(each, float))


def _is_before_march_1900(value: QDate | QDateTime) -> bool:
    date = value if isinstance(value, QDate) else value.date()
    return not date.isNull() and date < QDate(1900, 3, 1)


def encoding(codec: str) -> Loss:
    """The loss of the characters that `codec` lacks."""

    def repair(text: str) -> str:
        return text if text.isascii() else text.encode(codec, "replace").decode(codec)

    message = translatable("characters that its encoding lacks become question marks.")
    return _text_loss(lambda text: repair(text) != text, message, repair)


NO_NULL = Loss(
    (FieldKind.BOOL, *NUMBERS_AND_TEXT),
    lambda values, _: not set(map(type, values)) <= {bool, int, float, str},
    translatable("NULL becomes 0 or an empty text."),
)
DECIMALS = Loss(
    (FieldKind.REAL,),
    lambda values, field: _are_rounded(values, field.precision() if field.length() > 0 else 15),
    translatable("numbers lose decimals."),
)
TINY_NUMBERS = DECIMALS._replace(affects=lambda values, _: _are_rounded(values, 16))
DIGITS = DECIMALS._replace(affects=_have_17_digits)
ZONES = _loss_where(
    lambda value: value.timeSpec() != Qt.TimeSpec.LocalTime,
    translatable("times lose their time zone."),
    FieldKind.DATETIME,
)
MILLISECONDS = _loss_where(
    lambda time: time.msec() > 0, translatable("times lose their milliseconds."), FieldKind.TIME
)
OLD_DATES = _loss_where(
    _is_before_march_1900,
    translatable("spreadsheets misread dates before March 1900."),
    FieldKind.DATE,
    FieldKind.DATETIME,
)
EMPTY = _text_loss(operator.not_, translatable("an empty text becomes NULL."))
SPACES = _text_loss(lambda t: t != t.strip(), translatable("spaces around a text are lost."))
LINE_BREAKS = _text_loss(lambda t: "\n" in t, translatable("line breaks are written as \\n."))
LONG_TEXT = _text_loss(
    lambda t: len(t) > 254, translatable("texts are cut at 254 characters."), lambda t: t[:254]
)
CONTROLS = _text_loss(
    _CONTROL.search, translatable("control characters become spaces."), partial(_CONTROL.sub, " ")
)
# GDAL writes such a text as a formula, and evaluates it on reading even if it was stored as text.
FORMULAS = _text_loss(
    lambda text: text.startswith("of:="),
    translatable("a text that would become a formula gets an apostrophe in front."),
    lambda text: f"'{text}" if text.startswith("of:=") else text,
)
