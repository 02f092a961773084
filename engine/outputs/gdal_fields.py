"""QGIS's fields and values as GDAL's."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from osgeo import ogr
from qgis.core import QgsField
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, QMetaType, QTime

from ..host import compat
from ..host.qgis_features import Rules, as_text, kind_of

Setter = Callable[[Any, int, Any], None]  # of GDAL's feature, a field's index and a value

_LISTS = {
    int(QMetaType.Type.Int): ogr.OFTIntegerList,
    int(QMetaType.Type.LongLong): ogr.OFTInteger64List,
    int(QMetaType.Type.Double): ogr.OFTRealList,
}


def _set_real(feature: Any, index: int, value: float) -> None:
    feature.SetFieldString(index, repr(value))  # as exact as SetField, in a third of the time


def _set_as_text(feature: Any, index: int, value: Any) -> None:
    """GDAL parses the text into the field's own type."""
    text = as_text(value)
    if text is None:
        feature.SetFieldNull(index)
    elif isinstance(value, QByteArray):
        feature.SetFieldBinaryFromHexString(index, text)
    else:
        feature.SetFieldString(index, text)


def _set_list(feature: Any, index: int, values: list[Any]) -> None:
    feature.SetFieldStringList(index, [as_text(value) or "" for value in values])


# Each kind's type and subtype in GDAL, the class of its values, and how to set one.
_KINDS: dict[str, tuple[int, int, type, Setter]] = {
    "bool": (ogr.OFTInteger, ogr.OFSTBoolean, bool, ogr.Feature.SetFieldInteger64),
    "int": (ogr.OFTInteger, ogr.OFSTNone, int, ogr.Feature.SetFieldInteger64),
    "long": (ogr.OFTInteger64, ogr.OFSTNone, int, ogr.Feature.SetFieldInteger64),
    "real": (ogr.OFTReal, ogr.OFSTNone, float, _set_real),
    "text": (ogr.OFTString, ogr.OFSTNone, str, ogr.Feature.SetFieldString),
    "json": (ogr.OFTString, ogr.OFSTJSON, object, _set_as_text),
    "date": (ogr.OFTDate, ogr.OFSTNone, QDate, _set_as_text),
    "time": (ogr.OFTTime, ogr.OFSTNone, QTime, _set_as_text),
    "datetime": (ogr.OFTDateTime, ogr.OFSTNone, QDateTime, _set_as_text),
    "binary": (ogr.OFTBinary, ogr.OFSTNone, QByteArray, _set_as_text),
    "list": (ogr.OFTStringList, ogr.OFSTNone, list, _set_list),
}


def definition_of(field: QgsField, rules: Rules) -> Any:
    kind = kind_of(field)
    main, subtype = _KINDS[kind][:2]
    main = _LISTS.get(int(field.subType()), main) if kind == "list" else main
    definition = ogr.FieldDefn(field.name(), main)
    definition.SetSubType(subtype)
    if field.length() > 0 and kind in ("int", "long", "real", "text"):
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
    """The class of the field's values, how to set one, and how to set anything else."""
    usual, set_usual = _KINDS[kind_of(field)][2:]

    def set_other(feature: Any, index: int, value: Any) -> None:
        if compat.is_null(value):
            feature.SetFieldNull(index)
        else:
            # An unsaved edit may hold anything. GDAL would make 0 of it; this raises ValueError.
            fits = isinstance(value, usual)
            set_usual(feature, index, value if fits else field.convertCompatible(value))

    return usual, set_usual, set_other
