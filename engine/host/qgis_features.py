"""Fields, features and attribute values: their kinds, and how to make and convert them."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Mapping
from enum import Enum
from typing import Any, NamedTuple

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsPointXY,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, QMetaType, Qt, QTime

from ...core.parsing.numerals import read_number
from . import compat

SHAPEFILE_NAME_BYTES = 10


class FieldKind(str, Enum):
    """A field's type, coarse enough to be the same in every format and every QGIS."""

    BOOL = "bool"
    INT = "int"  # 32 bits
    LONG = "long"  # 64 bits
    REAL = "real"
    TEXT = "text"
    DATE = "date"
    TIME = "time"
    DATETIME = "datetime"
    BINARY = "binary"
    LIST = "list"
    JSON = "json"
    GEOMETRY = "geometry"
    OTHER = "other"


NUMBERS_AND_TEXT = frozenset({FieldKind.INT, FieldKind.LONG, FieldKind.REAL, FieldKind.TEXT})
# A kind's first type is the one that `retyped` gives.
_QT_TYPES = {
    FieldKind.BOOL: [QMetaType.Type.Bool],
    FieldKind.INT: [QMetaType.Type.Int],
    FieldKind.LONG: [QMetaType.Type.LongLong, QMetaType.Type.UInt, QMetaType.Type.ULongLong],
    FieldKind.REAL: [QMetaType.Type.Double],
    FieldKind.TEXT: [QMetaType.Type.QString, QMetaType.Type.QChar],
    FieldKind.DATE: [QMetaType.Type.QDate],
    FieldKind.TIME: [QMetaType.Type.QTime],
    FieldKind.DATETIME: [QMetaType.Type.QDateTime],
    FieldKind.BINARY: [QMetaType.Type.QByteArray],
    FieldKind.LIST: [QMetaType.Type.QStringList, QMetaType.Type.QVariantList],
    FieldKind.JSON: [QMetaType.Type.QVariantMap],
}
_KINDS = {int(qt_type): kind for kind, qt_types in _QT_TYPES.items() for qt_type in qt_types}


class FieldRules(NamedTuple):
    """A field's constraints, default and domain."""

    not_null: bool = False
    unique: bool = False
    default: str = ""  # in SQL
    domain: Any = None  # an ogr.FieldDomain
    has_native_default: bool = False  # one that only the field's own database understands


def open_layer(source: str, provider: str = "ogr", name: str = "") -> Any:
    """Open a vector layer without its style, and without asking the user for a missing CRS."""
    options = QgsVectorLayer.LayerOptions(QgsCoordinateTransformContext(), False)
    options.skipCrsValidation = True
    return QgsVectorLayer(source, name, provider, options)


def kind_of(field: QgsField) -> FieldKind:
    other = FieldKind.GEOMETRY if field.typeName().lower() == "geometry" else FieldKind.OTHER
    return _KINDS.get(int(field.type()), other)


def retyped(field: QgsField, kind: FieldKind) -> QgsField:
    """A field of the same name, alias and comment, but of another kind and of any length."""
    new = QgsField(field.name(), compat.FieldType(int(_QT_TYPES[kind][0])))
    new.setAlias(field.alias())
    new.setComment(field.comment())
    return new


def fields_of(fields: Iterable[QgsField]) -> QgsFields:
    result = QgsFields()
    for field in fields:
        result.append(field)
    return result


def make_fields(columns: Iterable[tuple[str, type]], after: QgsFields | None = None) -> QgsFields:
    """Fields from names and Python types, following the fields `after` if these are given."""
    fields = QgsFields(after) if after else QgsFields()
    for name, python_type in columns:
        fields.append(compat.field(name, python_type))
    return fields


def cut_to_bytes(text: str, size: int) -> str:
    """Shorten a text to `size` bytes of UTF-8, without splitting a character."""
    return text.encode()[: max(size, 0)].decode(errors="ignore")


def added_fields(existing: QgsFields, columns: Mapping[str, type], prefix: str = "") -> QgsFields:
    """`existing`, then `columns` under names that are free and fit a shapefile.

    If one name is taken, all get the same number, so that they still belong together.
    """
    taken = {cut_to_bytes(name.lower(), SHAPEFILE_NAME_BYTES) for name in existing.names()}
    number = 1
    while True:
        suffix = f"_{number}" if number > 1 else ""
        stems = [
            cut_to_bytes(name, SHAPEFILE_NAME_BYTES - len(suffix)) + suffix for name in columns
        ]
        names = [cut_to_bytes(prefix, SHAPEFILE_NAME_BYTES - len(stem)) + stem for stem in stems]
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
    """The values, with None in place of NaN and infinity."""
    return [value if math.isfinite(value) else None for value in values]


def as_float(value: object) -> float:
    """An attribute as a number, even if it is stored as text; NaN if it is no number."""
    if isinstance(value, str):
        numeral = read_number(value)
        return numeral.value if numeral else math.nan
    return float(value) if isinstance(value, (int, float)) else math.nan


def as_text(value: Any) -> str | None:
    """An attribute as text: times in ISO 8601, bytes in hex, geometries as WKT, others as JSON."""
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
