"""Write features with GDAL itself, keeping what QGIS's writer would drop."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr, osr
from qgis.core import QgsFeature, QgsField

from ..host import geometry_types as types
from ..host import qgis_crs
from ..host.gdal_calls import required
from ..host.qgis_features import FieldRules
from .fitting.output_formats import MAPINFO, SHAPEFILE, OutputFormat, Trait, declared_fields
from .gdal_fields import definition_of, setters_for
from .sinks import LayerSchema

# The drivers whose features have styles of their own, such as a text's size and angle.
_STYLED = ("DXF", "DGN", MAPINFO, "LIBKML", "KML")


class GdalWriter:
    """Writes one layer to a new file. `options` are QGIS's `SaveVectorOptions`.

    With the `dataset` of an earlier writer, it adds a layer to that one's file.
    """

    def __init__(
        self,
        path: Path,
        schema: LayerSchema,
        output_format: OutputFormat,
        options: Any,
        dataset: Any = None,
    ) -> None:
        self._driver, code = options.driverName, types.code_of(schema.wkb_type)
        self._has_geometry, self._is_multi = schema.is_spatial, types.flat(code) in types.MULTI
        codes = {code, *schema.types} if output_format.has(Trait.UNIFORM_Z_AND_M) else {code}
        self._type = ogr.GT_SetModifier(types.flat(code), *types.dimensions(codes))
        # QGIS's default options that begin with OGR_ are for reading, not for creating a layer.
        settings = [option for option in options.layerOptions if not option.startswith("OGR_")]
        if self._driver == SHAPEFILE:
            settings.append(f"ENCODING={options.fileEncoding.replace('windows-', 'CP')}")
        if dataset is None:
            create = gdal.GetDriverByName(self._driver).Create
            dataset = required(create(str(path), 0, 0, 0, 0, options.datasourceOptions))
        self.dataset = dataset
        name, reference = options.layerName or path.stem, self._spatial_reference(schema)
        self._layer = required(dataset.CreateLayer(name, reference, self._type, settings))
        rules, source = schema.rules or {}, schema.copy_of
        self._declared = declared_fields(self._driver, schema)
        self._is_text = output_format.has(Trait.TEXT)
        self._columns = [
            (self._add_field(field, rules.get(field.name(), FieldRules())), *setters_for(field))
            for field in schema.fields.toList()
        ]
        if self._driver == MAPINFO and not self._columns:  # MapInfo needs at least one field
            self._layer.CreateField(ogr.FieldDefn("FID", ogr.OFTInteger))
        self._keeps_ids = bool(output_format.has(Trait.IDS) and source and source.has_own_ids)
        self._is_styled = output_format.has(Trait.STYLES)
        self._source_feature: Callable[[int], Any] | None = None
        if source and self._is_styled and source.driver in _STYLED:
            self._source_feature = source.stored.gdal_features()
        self._layer.StartTransaction()

    def add(self, features: list[QgsFeature]) -> tuple[int, str] | None:
        """Write the features. If one is rejected, stop and return its id and the cause."""
        new = ogr.Feature(self._layer.GetLayerDefn())
        for feature in features:
            try:
                for (index, usual, set_usual, set_other), value in zip(
                    self._columns, feature.attributes()
                ):
                    if index >= 0:
                        (set_usual if type(value) is usual else set_other)(new, index, value)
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
        layer, self._layer, self._source_feature = self._layer, None, None
        layer.CommitTransaction()
        self.dataset = None

    def _spatial_reference(self, schema: LayerSchema) -> Any:
        if not (self._has_geometry and schema.crs.isValid()):
            return None
        reference, code = osr.SpatialReference(), schema.crs.authid()
        reference.SetFromUserInput(
            code if code.startswith("EPSG:") else qgis_crs.definition(schema.crs)
        )
        reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        return reference

    def _add_field(self, field: QgsField, rules: FieldRules) -> int:
        """Create the field unless the format has it built in. Returns its index, or -1."""
        before = self._layer.GetLayerDefn()
        count, own = before.GetFieldCount(), before.GetFieldIndex(field.name())
        if self._driver in ("DXF", "GPX") and own >= 0:
            return own
        if rules.domain and not self.dataset.GetFieldDomain(rules.domain.GetName()):
            self.dataset.AddFieldDomain(rules.domain)
        definition, declared = definition_of(field, rules), self._declared.get(field.name())
        if declared is not None and declared.GetType() == definition.GetType():
            definition.SetWidth(declared.GetWidth())
            definition.SetPrecision(declared.GetPrecision())
            # As text, a number of 32 bits would get only 8 digits.
            if not (self._is_text and declared.GetSubType() == ogr.OFSTFloat32):
                definition.SetSubType(declared.GetSubType())
        if self._layer.CreateField(definition):
            raise RuntimeError(field.name())
        return count if self._layer.GetLayerDefn().GetFieldCount() > count else own

    def _geometry(self, feature: QgsFeature) -> Any:
        geometry = feature.geometry()
        if geometry.isNull():
            return None
        new = required(ogr.CreateGeometryFromWkb(geometry.asWkb().data()))
        if self._is_multi and not geometry.isMultipart():
            return ogr.ForceTo(new, self._type)
        return new

    def _style(self, new: Any, fid: int) -> str | None:
        """The source feature's style; or, for a DXF point with a text, one that shows the text."""
        original = self._source_feature and self._source_feature(fid)
        style = (original.GetStyleString() if original is not None else None) or ""
        text = new.GetFieldAsString("Text") if self._driver == "DXF" else ""
        if text and not style and new.GetGeometryRef().GetDimension() == 0:
            escaped = text.replace("\\", "\\\\").replace('"', '\\"')
            return f'LABEL(t:"{escaped}",s:1g)'
        if self._driver == MAPINFO and style.startswith("LABEL"):
            return None  # GDAL would make a text object of it, in another place
        return style or None


def _with_elevation(feature: Any) -> Any:
    """Copy a waypoint's Z to the field `ele`, since GDAL writes a GPX height only from there."""
    geometry = feature.GetGeometryRef()
    if geometry.GetGeometryType() == ogr.wkbPoint25D and not feature.IsFieldSetAndNotNull("ele"):
        feature = feature.Clone()
        feature.SetField("ele", geometry.GetZ())
    return feature
