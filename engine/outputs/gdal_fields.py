"""Translate QGIS's fields and attribute values into GDAL's."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from osgeo import ogr
from qgis.core import QgsField
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, QMetaType, QTime

from ..host import compat
from ..host.qgis_features import NUMBERS_AND_TEXT, FieldKind, FieldRules, as_text, kind_of

Setter = Callable[[Any, int, Any], None]  # takes GDAL's feature, a field's index and a value

_LIST_TYPES = {
    int(QMetaType.Type.Int): ogr.OFTIntegerList,
    int(QMetaType.Type.LongLong): ogr.OFTInteger64List,
    int(QMetaType.Type.Double): ogr.OFTRealList,
}
_SUBTYPES = {FieldKind.BOOL: ogr.OFSTBoolean, FieldKind.JSON: ogr.OFSTJSON}


def _set_real(feature: Any, index: int, value: float) -> None:
    """Hand the number over as text, so that a built-in text field, as in GPX, gets its digits."""
    feature.SetFieldString(index, repr(value))


def _set_as_text(feature: Any, index: int, value: Any) -> None:
    """Hand the value over as text, which GDAL parses into the field's own type."""
    text = as_text(value)
    if text is None:
        feature.SetFieldNull(index)
    elif isinstance(value, QByteArray):
        feature.SetFieldBinaryFromHexString(index, text)
    else:
        feature.SetFieldString(index, text)


def _set_list(feature: Any, index: int, values: list[Any]) -> None:
    feature.SetFieldStringList(index, [as_text(value) or "" for value in values])


# For each kind of field: GDAL's type, the class of QGIS's values, and how to set such a value.
_KINDS: dict[FieldKind, tuple[int, type, Setter]] = {
    FieldKind.BOOL: (ogr.OFTInteger, bool, ogr.Feature.SetFieldInteger64),
    FieldKind.INT: (ogr.OFTInteger, int, ogr.Feature.SetFieldInteger64),
    FieldKind.LONG: (ogr.OFTInteger64, int, ogr.Feature.SetFieldInteger64),
    FieldKind.REAL: (ogr.OFTReal, float, _set_real),
    FieldKind.TEXT: (ogr.OFTString, str, ogr.Feature.SetFieldString),
    FieldKind.JSON: (ogr.OFTString, object, _set_as_text),
    FieldKind.DATE: (ogr.OFTDate, QDate, _set_as_text),
    FieldKind.TIME: (ogr.OFTTime, QTime, _set_as_text),
    FieldKind.DATETIME: (ogr.OFTDateTime, QDateTime, _set_as_text),
    FieldKind.BINARY: (ogr.OFTBinary, QByteArray, _set_as_text),
    FieldKind.LIST: (ogr.OFTStringList, list, _set_list),
}


def definition_of(field: QgsField, rules: FieldRules) -> Any:
    """GDAL's `FieldDefn` for a field with these rules."""
    kind = kind_of(field)
    ogr_type, _, _ = _KINDS[kind]
    if kind == FieldKind.LIST:
        ogr_type = _LIST_TYPES.get(int(field.subType()), ogr_type)
    definition = ogr.FieldDefn(field.name(), ogr_type)
    definition.SetSubType(_SUBTYPES.get(kind, ogr.OFSTNone))
    if field.length() > 0 and kind in NUMBERS_AND_TEXT:
        definition.SetWidth(field.length())
        definition.SetPrecision(max(field.precision(), 0))
    definition.SetNullable(not rules.not_null)
    definition.SetUnique(rules.unique)
    if rules.default:
        definition.SetDefault(rules.default)
    if rules.domain:
        definition.SetDomainName(rules.domain.GetName())
    if compat.gdal_stores_field_comments():
        definition.SetComment(field.comment())
        definition.SetAlternativeName(field.alias())
    return definition


def setters_for(field: QgsField) -> tuple[type, Setter, Setter]:
    """The usual class of the field's values, a setter for those, and a setter for any other."""
    _, usual, set_usual = _KINDS[kind_of(field)]

    def set_other(feature: Any, index: int, value: Any) -> None:
        if compat.is_null(value):
            feature.SetFieldNull(index)
        else:
            # An unsaved edit may hold anything. GDAL would write 0; QGIS raises ValueError.
            fits = isinstance(value, usual)
            set_usual(feature, index, value if fits else field.convertCompatible(value))

    return usual, set_usual, set_other
