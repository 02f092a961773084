"""Small helpers for building fields and features."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from qgis.core import QgsFeature, QgsField, QgsFields, QgsGeometry, QgsPointXY
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, QMetaType, Qt, QTime

from ...core.parsing.numerals import read_number
from . import compat

SHAPEFILE_NAME = 10  # bytes
_KINDS = {
    "Bool": "bool", "Int": "int", "LongLong": "long", "UInt": "long", "ULongLong": "long",
    "Double": "real", "QString": "text", "QChar": "text", "QDate": "date", "QTime": "time",
    "QDateTime": "datetime", "QByteArray": "binary", "QStringList": "list", "QVariantList": "list",
    "QVariantMap": "json",
}  # fmt: skip
_KIND_OF_TYPE = {int(getattr(QMetaType.Type, name)): kind for name, kind in _KINDS.items()}


class Rules(NamedTuple):
    """What a table lays down for one field, besides its type."""

    not_null: bool = False
    unique: bool = False
    default: str = ""  # in SQL
    domain: Any = None  # GDAL's
    foreign: bool = False  # it has a default that only its own database understands


def kind_of(field: QgsField) -> str:
    """A field's type as one of `_KINDS`' words, "shape" for a geometry, or "other"."""
    other = "shape" if field.typeName().lower() == "geometry" else "other"
    return _KIND_OF_TYPE.get(int(field.type()), other)


def retyped(field: QgsField, kind: str) -> QgsField:
    """`field` as one of `_KINDS`' words, of any length."""
    number = next(number for number, word in _KIND_OF_TYPE.items() if word == kind)
    new = QgsField(field.name(), compat.FieldType(number))
    new.setAlias(field.alias())
    new.setComment(field.comment())
    return new


def fields_of(fields: Iterable[QgsField]) -> QgsFields:
    result = QgsFields()
    for field in fields:
        result.append(field)
    return result


def make_fields(columns: Iterable[tuple[str, type]], after: QgsFields | None = None) -> QgsFields:
    fields = QgsFields(after) if after else QgsFields()
    for name, kind in columns:
        fields.append(compat.field(name, kind))
    return fields


def cut(text: str, size: int) -> str:
    """To that many bytes, and no half of a character."""
    return text.encode()[: max(size, 0)].decode(errors="ignore")


def added_fields(existing: QgsFields, columns: Mapping[str, type], prefix: str = "") -> QgsFields:
    """`existing`, then `columns` under names that are free and fit a shapefile.

    If one name is taken, all get the same number, so that they still belong together.
    """
    taken = {cut(name.lower(), SHAPEFILE_NAME) for name in existing.names()}
    number = 1
    while True:
        suffix = f"_{number}" if number > 1 else ""
        stems = [cut(name, SHAPEFILE_NAME - len(suffix)) + suffix for name in columns]
        names = [cut(prefix, SHAPEFILE_NAME - len(stem)) + stem for stem in stems]
        if not taken & {name.lower() for name in names}:
            return make_fields(zip(names, columns.values()), existing)
        number += 1


def make_feature(values: list[Any], geometry: QgsGeometry | None, source_id: int = 0) -> QgsFeature:
    feature = QgsFeature(source_id)
    feature.setAttributes(values)
    if geometry is not None:
        feature.setGeometry(geometry)
    return feature


def point(east: float, north: float) -> QgsGeometry | None:
    return None if math.isnan(east) else QgsGeometry.fromPointXY(QgsPointXY(east, north))


def or_null(values: Iterable[float]) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values]


def as_float(value: object) -> float:
    """An attribute's number, also if it is kept as text; else NaN."""
    if isinstance(value, str):
        numeral = read_number(value)
        return numeral.value if numeral else math.nan
    return float(value) if isinstance(value, (int, float)) else math.nan


def as_text(value: Any) -> str | None:
    """Times in ISO 8601, bytes in hexadecimal, geometries as WKT, anything else as JSON."""
    if compat.is_null(value):
        return None
    if isinstance(value, str):
        return value
    if isinstance(value, QDate):
        return value.toString(Qt.DateFormat.ISODate) or None
    if isinstance(value, (QTime, QDateTime)):
        return value.toString(Qt.DateFormat.ISODateWithMs) or None
    if isinstance(value, QByteArray):
        return None if value.isNull() else value.data().hex().upper()
    if isinstance(value, QgsGeometry):
        return value.asWkt()
    if isinstance(value, (dict, list, int, float)):
        return json.dumps(value, ensure_ascii=False, default=as_text)
    return str(value)
