"""Two ways to write features into a file: QGIS's is quicker, and GDAL's keeps more."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr, osr
from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsVectorFileWriter,
)
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, QMetaType, Qt, QTime

from ... import compat, crs
from .. import geometry_types as types
from ..features import KEEPS_TIMES, UTC, Rules, kind_of
from .field_fitting import as_text
from .formats import MAPINFO, SHAPEFILE, Format
from .sinks import Shape

_TYPES = {
    "bool": (ogr.OFTInteger, ogr.OFSTBoolean), "int": (ogr.OFTInteger, 0),
    "long": (ogr.OFTInteger64, 0), "real": (ogr.OFTReal, 0), "text": (ogr.OFTString, 0),
    "date": (ogr.OFTDate, 0), "time": (ogr.OFTTime, 0), "datetime": (ogr.OFTDateTime, 0),
    "binary": (ogr.OFTBinary, 0), "json": (ogr.OFTString, ogr.OFSTJSON),
}  # fmt: skip
# An unsaved edit may hold a value of any type, of which GDAL would make 0.
_VALUES: dict[str, Any] = {
    "bool": int, "int": int, "long": int, "real": (int, float),
    "date": QDate, "time": QTime, "datetime": QDateTime,
}  # fmt: skip
_LISTS = {
    int(QMetaType.Type.Int): ogr.OFTIntegerList,
    int(QMetaType.Type.LongLong): ogr.OFTInteger64List,
    int(QMetaType.Type.Double): ogr.OFTRealList,
}
# The drivers whose features have styles of their own, such as a text's size and angle.
_STYLED = ("DXF", "DGN", MAPINFO, "LIBKML", "KML")
_POINT = 1


def open_writer(path: Path, shape: Shape, form: Format, options: Any) -> QgisWriter | GdalWriter:
    """Call it, and the writer's methods, under `listening`: they raise RuntimeError."""
    kinds = {kind_of(field) for field in shape.fields.toList()}
    code, source = types.code_of(shape.wkb_type), shape.copy_of
    needs_gdal = (
        not form.has("quick")
        or shape.careful
        or shape.rules
        or code % 1000 in (types.ANY, types.COLLECTION)  # QGIS would drop Z, or refuse it
        or kinds & {"list", "json"}
        or (kinds & {"time", "datetime"} and not KEEPS_TIMES)
        or (form.has("ids") and source and source.has_own_ids)
        # QGIS would put a feature without geometry at (0, 0).
        or (options.driverName == "SQLite" and code % 1000 == _POINT)
    )
    return (
        GdalWriter(path, shape, form, options) if needs_gdal else QgisWriter(path, shape, options)
    )


class QgisWriter:
    def __init__(self, path: Path, shape: Shape, options: Any) -> None:
        self._writer: Any = QgsVectorFileWriter.create(
            str(path),
            shape.fields,
            shape.wkb_type,
            shape.crs,
            QgsCoordinateTransformContext(),
            options,
        )
        if self._writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
            raise RuntimeError(self._writer.errorMessage())

    def add(self, features: list[QgsFeature]) -> tuple[int, str] | None:
        """The id of a feature that is rejected, and why."""
        add, flag = self._writer.addFeature, QgsFeatureSink.Flag.FastInsert
        for feature in features:
            if not add(feature, flag):
                return feature.id(), self._writer.errorMessage()
        return None

    def close(self) -> None:
        self._writer = None


class GdalWriter:
    def __init__(self, path: Path, shape: Shape, form: Format, options: Any) -> None:
        self._driver, code = options.driverName, types.code_of(shape.wkb_type)
        self._has_geometry = code != types.NONE
        kind, z, m = types.parts(code)
        if form.has("even"):
            z, m = (any(types.parts(each)[i] for each in (code, *shape.types)) for i in (1, 2))
        settings = list(options.layerOptions)
        if self._driver == SHAPEFILE:
            settings.append(f"ENCODING={options.fileEncoding.replace('windows-', 'CP')}")
        offered = gdal.GetDriverByName(self._driver)
        self._dataset = offered.Create(
            str(path), 0, 0, 0, gdal.GDT_Unknown, options.datasourceOptions
        )
        self._layer = _made(self._dataset).CreateLayer(
            options.layerName or path.stem,
            _reference(shape) if self._has_geometry else None,
            ogr.GT_SetModifier(kind, z, m),
            [option for option in settings if not option.startswith("OGR_")],
        )
        rules = shape.rules or {}
        self._places = [
            self._place(field, rules.get(field.name())) for field in shape.fields.toList()
        ]
        self._fields = [(f, _VALUES.get(kind_of(f), object)) for f in shape.fields.toList()]
        if self._driver == MAPINFO and not self._places:  # it cannot do without a field
            self._layer.CreateField(ogr.FieldDefn("FID", ogr.OFTInteger))
        self._definition = _made(self._layer).GetLayerDefn()
        source = shape.copy_of
        self._keeps_ids = bool(form.has("ids") and source and source.has_own_ids)
        self._original: Callable[[int], Any] | None = None
        if source and form.has("styles") and source.stored.driver in _STYLED:
            self._original = source.stored.originals()
        self._layer.StartTransaction()

    def add(self, features: list[QgsFeature]) -> tuple[int, str] | None:
        for feature in features:
            new = ogr.Feature(self._definition)
            try:
                for place, (field, usual), value in zip(
                    self._places, self._fields, feature.attributes()
                ):
                    fits = isinstance(value, usual) or compat.is_null(value)
                    _set(new, place, value if fits else field.convertCompatible(value))
            except ValueError as error:
                return feature.id(), str(error)
            if self._has_geometry and feature.hasGeometry():
                geometry = ogr.CreateGeometryFromWkb(feature.geometry().asWkb().data())
                new.SetGeometryDirectly(self._promoted(_made(geometry)))
            if self._driver == "GPX":
                _set_elevation(new)
            if self._keeps_ids:
                new.SetFID(feature.id())
            self._style(new, feature.id())
            if self._layer.CreateFeature(new):
                return feature.id(), "GDAL"
        return None

    def close(self) -> None:
        layer, self._layer, self._definition, self._original = self._layer, None, None, None
        layer.CommitTransaction()
        self._dataset = None

    def _place(self, field: QgsField, rules: Rules | None) -> int:
        """Create the field, unless the format has it already; gives its index."""
        layer = _made(self._layer)
        count, own = layer.GetLayerDefn().GetFieldCount(), layer.GetLayerDefn()
        if self._driver in ("DXF", "GPX") and own.GetFieldIndex(field.name()) >= 0:
            return own.GetFieldIndex(field.name())
        definition = _definition(field, rules or Rules())
        if rules and rules.domain:
            if not self._dataset.GetFieldDomain(rules.domain.GetName()):
                self._dataset.AddFieldDomain(rules.domain)
            definition.SetDomainName(rules.domain.GetName())
        if layer.CreateField(definition):
            raise RuntimeError(field.name())
        grown = layer.GetLayerDefn().GetFieldCount() > count
        return count if grown else layer.GetLayerDefn().GetFieldIndex(field.name())

    def _promoted(self, geometry: Any) -> Any:
        wanted = self._definition.GetGeomType()
        single = ogr.GT_GetCollection(geometry.GetGeometryType()) == wanted != ogr.wkbUnknown
        return ogr.ForceTo(geometry, wanted) if single else geometry

    def _style(self, new: Any, fid: int) -> None:
        original = self._original and self._original(fid)
        style = original.GetStyleString() if original is not None else ""
        text = new.GetFieldAsString("Text") if self._driver == "DXF" else ""
        if text and not style and new.GetGeometryRef().GetDimension() == 0:
            escaped = text.replace("\\", "\\\\").replace('"', '\\"')
            style = f'LABEL(t:"{escaped}",s:1g)'
        # GDAL would make a MapInfo text of it, in another place.
        if style and not (self._driver == MAPINFO and style.startswith("LABEL")):
            new.SetStyleString(style)


def _set_elevation(feature: Any) -> None:
    """GDAL takes a waypoint's height from its field, not from Z."""
    geometry = feature.GetGeometryRef()
    if geometry.GetGeometryType() == ogr.wkbPoint25D and not feature.IsFieldSetAndNotNull("ele"):
        feature.SetField("ele", geometry.GetZ())


def _made(thing: Any) -> Any:
    """What GDAL returned; it gives None where it fails."""
    if thing is None:
        raise RuntimeError("GDAL")
    return thing


def _reference(shape: Shape) -> Any:
    if not shape.crs.isValid():
        return None
    reference, code = osr.SpatialReference(), shape.crs.authid()
    reference.SetFromUserInput(code if code.startswith("EPSG:") else crs.definition(shape.crs))
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def _definition(field: QgsField, rules: Rules) -> Any:
    kind = kind_of(field)
    main, subtype = _TYPES.get(kind) or (_LISTS.get(int(field.subType()), ogr.OFTStringList), 0)
    definition = ogr.FieldDefn(field.name(), main)
    definition.SetSubType(subtype)
    if field.length() > 0 and kind in ("int", "long", "real", "text"):
        definition.SetWidth(field.length())
        definition.SetPrecision(max(field.precision(), 0))
    definition.SetNullable(not rules.not_null)
    definition.SetUnique(rules.unique)
    if rules.default:
        definition.SetDefault(rules.default)
    if hasattr(definition, "SetComment"):  # from here on, GDAL also stores aliases
        definition.SetComment(field.comment())
        definition.SetAlternativeName(field.alias())
    return definition


def _set(feature: Any, index: int, value: Any) -> None:
    if index < 0:
        return
    if isinstance(value, str):
        feature.SetFieldString(index, value)
    elif isinstance(value, int):
        feature.SetFieldInteger64(index, int(value))
    elif isinstance(value, float):
        feature.SetField(index, value)
    elif compat.is_null(value) or (hasattr(value, "isNull") and value.isNull()):
        feature.SetFieldNull(index)
    elif isinstance(value, (QDate, QTime, QDateTime)):
        feature.SetField(index, *_moment(value))
    elif isinstance(value, QByteArray):
        feature.SetFieldBinaryFromHexString(index, as_text(value))
    elif isinstance(value, list) and feature.GetFieldType(index) != ogr.OFTString:
        # GDAL parses each text into the list's own type.
        feature.SetFieldStringList(index, [as_text(item) or "" for item in value])
    else:
        feature.SetFieldString(index, as_text(value))


def _moment(value: QDate | QTime | QDateTime) -> tuple[float, ...]:
    """Year, month, day, hour, minute, seconds and GDAL's time zone."""
    date, time, zone = QDate(), QTime(0, 0), 0
    if isinstance(value, QDateTime):
        date, time = value.date(), value.time()
        if value.timeSpec() != Qt.TimeSpec.LocalTime:
            zone = UTC + round(value.offsetFromUtc() / 900)
    elif isinstance(value, QDate):
        date = value
    else:
        time = value
    seconds = time.second() + time.msec() / 1000
    return date.year(), date.month(), date.day(), time.hour(), time.minute(), seconds, zone
