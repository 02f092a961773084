"""Write features with GDAL itself, with all that QGIS's writer would drop."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr, osr
from qgis.core import QgsFeature, QgsField

from ..host import geometry_types as types
from ..host import qgis_crs
from ..host.qgis_features import Rules
from .fitting.output_formats import MAPINFO, SHAPEFILE, Format
from .gdal_fields import definition_of, setters_for
from .sinks import LayerSchema

# The drivers whose features have styles of their own, such as a text's size and angle.
_STYLED = ("DXF", "DGN", MAPINFO, "LIBKML", "KML")


class GdalWriter:
    """`options` are QGIS's SaveVectorOptions."""

    def __init__(self, path: Path, shape: LayerSchema, form: Format, options: Any) -> None:
        self._driver, code = options.driverName, types.code_of(shape.wkb_type)
        self._has_geometry = code != types.NONE
        kind, z, m = types.parts(code)
        if form.has("even"):
            z, m = types.dimensions({code, *shape.types})
        self._type, self._is_multi = ogr.GT_SetModifier(kind, z, m), kind in types.MULTI
        # Those that begin so are for reading.
        settings = [option for option in options.layerOptions if not option.startswith("OGR_")]
        if self._driver == SHAPEFILE:
            settings.append(f"ENCODING={options.fileEncoding.replace('windows-', 'CP')}")
        create = gdal.GetDriverByName(self._driver).Create
        self._dataset = _made(create(str(path), 0, 0, 0, 0, options.datasourceOptions))
        name, reference = options.layerName or path.stem, self._reference(shape)
        self._layer = _made(self._dataset.CreateLayer(name, reference, self._type, settings))
        rules, source = shape.rules or {}, shape.copy_of
        self._columns = [
            (self._place(field, rules.get(field.name(), Rules())), *setters_for(field))
            for field in shape.fields.toList()
        ]
        if self._driver == MAPINFO and not self._columns:  # it cannot do without a field
            self._layer.CreateField(ogr.FieldDefn("FID", ogr.OFTInteger))
        self._keeps_ids = bool(form.has("ids") and source and source.has_own_ids)
        self._is_styled = form.has("styles")
        self._original: Callable[[int], Any] | None = None
        if source and self._is_styled and source.stored.driver in _STYLED:
            self._original = source.stored.originals()
        self._layer.StartTransaction()

    def add(self, features: list[QgsFeature]) -> tuple[int, str] | None:
        """The id of a feature that is rejected, and why."""
        new = ogr.Feature(self._layer.GetLayerDefn())
        for feature in features:
            try:
                for (at, usual, set_usual, set_other), value in zip(
                    self._columns, feature.attributes()
                ):
                    if at >= 0:
                        (set_usual if type(value) is usual else set_other)(new, at, value)
            except ValueError as error:
                return feature.id(), str(error)
            if self._has_geometry:
                new.SetGeometryDirectly(self._geometry(feature))
            if self._is_styled:
                new.SetStyleString(self._style(new, feature.id()))
            new.SetFID(feature.id() if self._keeps_ids else ogr.NullFID)
            if self._layer.CreateFeature(_with_elevation(new) if self._driver == "GPX" else new):
                return feature.id(), "GDAL"
        return None

    def close(self) -> None:
        layer, self._layer, self._original = self._layer, None, None
        layer.CommitTransaction()
        self._dataset = None

    def _reference(self, shape: LayerSchema) -> Any:
        if not (self._has_geometry and shape.crs.isValid()):
            return None
        reference, code = osr.SpatialReference(), shape.crs.authid()
        reference.SetFromUserInput(
            code if code.startswith("EPSG:") else qgis_crs.definition(shape.crs)
        )
        reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        return reference

    def _place(self, field: QgsField, rules: Rules) -> int:
        """Create the field, unless the format has it already. Gives its index, or -1."""
        before = self._layer.GetLayerDefn()
        count, own = before.GetFieldCount(), before.GetFieldIndex(field.name())
        if self._driver in ("DXF", "GPX") and own >= 0:
            return own
        if rules.domain and not self._dataset.GetFieldDomain(rules.domain.GetName()):
            self._dataset.AddFieldDomain(rules.domain)
        if self._layer.CreateField(definition_of(field, rules)):
            raise RuntimeError(field.name())
        return count if self._layer.GetLayerDefn().GetFieldCount() > count else own

    def _geometry(self, feature: QgsFeature) -> Any:
        geometry = feature.geometry()
        if geometry.isNull():
            return None
        new = _made(ogr.CreateGeometryFromWkb(geometry.asWkb().data()))
        return (
            ogr.ForceTo(new, self._type) if self._is_multi and not geometry.isMultipart() else new
        )

    def _style(self, new: Any, fid: int) -> str | None:
        original = self._original and self._original(fid)
        style = (original.GetStyleString() if original is not None else None) or ""
        text = new.GetFieldAsString("Text") if self._driver == "DXF" else ""
        if text and not style and new.GetGeometryRef().GetDimension() == 0:
            escaped = text.replace("\\", "\\\\").replace('"', '\\"')
            return f'LABEL(t:"{escaped}",s:1g)'
        if self._driver == MAPINFO and style.startswith("LABEL"):
            return None  # GDAL would make a text object of it, in another place
        return style or None


def _with_elevation(feature: Any) -> Any:
    """GDAL takes a waypoint's height from its field, not from Z."""
    geometry = feature.GetGeometryRef()
    if geometry.GetGeometryType() == ogr.wkbPoint25D and not feature.IsFieldSetAndNotNull("ele"):
        feature = feature.Clone()
        feature.SetField("ele", geometry.GetZ())
    return feature


def _made(thing: Any) -> Any:
    """What GDAL returned; it gives None where it fails."""
    if thing is None:
        raise RuntimeError("GDAL")
    return thing
