"""Fit a layer's geometries to what a format holds, and warn of what changes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from osgeo import ogr
from qgis.core import QgsFeature, QgsGeometry

from ....core.geometry.arcs import straighten
from ....core.geometry.wkb import WkbBatch
from ....core.reporting.messages import listed, quoted, tr, translatable
from ....core.storage.files import cannot_write
from ...host import geometry_types as types
from ...host.gdal_calls import listening
from ..sinks import LayerSchema
from .output_formats import OutputFormat, Trait

_NO_GEOMETRY = translatable("The format of {path} holds no geometry.")
_NO_CURVES = translatable("The format of {path} turns curves into straight segments.")
_NO_SURFACES = translatable("In {path}, multipatches, TINs and triangles become polygons.")
_NO_Z = translatable("The format of {path} drops the heights (Z).")
_NO_POLYGON_Z = translatable("The format of {path} gives each polygon a single height (Z).")
_NO_M = translatable("The format of {path} drops the measures (M).")
_FILLED = translatable("In {path}, the features that have no Z or M get 0, since others have them.")
_NO_EMPTY = translatable("In {path}, an empty geometry becomes no geometry.")
_SPLIT = translatable("In {path}, each part of a multipart feature becomes a feature of its own.")
_WRAPPED = translatable("{path} cannot mix geometry types, so each feature becomes a collection.")
# These types may hold points, lines and polygons alike.
_GENERIC = (types.ANY, types.COLLECTION)
_NEEDED_TO_STAY_WHOLE = dict.fromkeys(types.MULTI, Trait.MULTI_PARTS)
_NEEDED_TO_STAY_WHOLE |= {types.MULTIPOINT: Trait.MULTIPOINTS, types.COLLECTION: Trait.COLLECTIONS}


class GeometryFitting:
    """Chooses the layer's type, `code`, and makes each batch's geometries suit it."""

    def __init__(
        self,
        output_format: OutputFormat,
        schema: LayerSchema,
        path: str,
        warn: Callable[[str], None],
    ) -> None:
        self._has, self._schema, self._path = output_format.has, schema, path
        self._warn, self._has_left_out = warn, False
        given = set(schema.types) or {types.code_of(schema.wkb_type)}
        is_2d = not any(types.dimensions(given))
        has_curves = self._has(Trait.CURVES) or (is_2d and self._has(Trait.CURVES_2D))
        self._keeps_curves = has_curves and not schema.straightened
        if not self._has(Trait.GEOMETRY) and given != {types.NONE}:
            self._say(_NO_GEOMETRY)
            given = {types.NONE}
        reduced = {self._reduced(each) for each in given}
        self.code = code = self._layer_type(reduced)
        self._splits = any(each == types.ANY or self._is_split(each) for each in given)
        # The writers make a multi-geometry of a single one themselves.
        accepted = reduced if code == types.ANY else {code, types.single(code)}
        may_hide_curves = any(types.flat(each) in _GENERIC for each in given)
        self._reshapes = (
            not given <= accepted
            or (may_hide_curves and not self._keeps_curves)
            or (len(given) > 1 and code != types.ANY and not self._has(Trait.QGIS_WRITER))
        )

    def fit(self, features: list[QgsFeature]) -> list[QgsFeature]:
        """Change the geometries in place, and return the features that can be written."""
        source = self._schema.copy_of
        if self.code == types.NONE:
            return features
        if source and source.has_empties and not self._has(Trait.EMPTY):
            for feature in [f for f in features if f.geometry().isEmpty() and f.hasGeometry()]:
                self._say(_NO_EMPTY)
                feature.clearGeometry()
        if self._reshapes:
            self._reshape([feature for feature in features if feature.hasGeometry()])
        if not self._has(Trait.NULL) and (ids := [f.id() for f in features if not f.hasGeometry()]):
            self._leave_out(ids)
            return [feature for feature in features if feature.hasGeometry()]
        return features

    def split(self, features: list[QgsFeature]) -> list[QgsFeature]:
        """One feature for each part, where the format cannot keep them together."""
        if self.code == types.NONE or not self._splits:
            return features
        singles = []
        for feature in features:
            parts = list(self._parts(feature.geometry()))
            if len(parts) > 1:
                self._say(_SPLIT)
            for part in parts:
                singles.append(QgsFeature(feature))
                singles[-1].setGeometry(part)
        return singles

    def _say(self, message: str) -> None:
        self._warn(tr(message, path=quoted(self._path)))

    def _leave_out(self, ids: list[int]) -> None:
        """Warn, once, that these features are left out."""
        if not self._has_left_out:
            self._has_left_out = True
            self._warn(
                tr(
                    "The format of {path} needs a geometry, so features without one are left "
                    "out. The first are {ids}.",
                    path=quoted(self._path),
                    ids=listed(map(str, ids)),
                )
            )

    def _parts(self, geometry: QgsGeometry) -> Iterator[QgsGeometry]:
        if self._is_split(types.code_of(geometry.wkbType())):
            for part in geometry.asGeometryCollection():
                yield from self._parts(part)
        else:
            yield geometry

    def _is_split(self, code: int) -> bool:
        return not self._has(_NEEDED_TO_STAY_WHOLE.get(types.flat(code), Trait.GEOMETRY))

    def _reduced(self, code: int) -> int:
        """The type that the format makes of `code`. Warns of each loss."""
        has, flat, (z, m) = self._has, types.flat(code), types.dimensions([code])
        if flat in types.STRAIGHTENED and not self._keeps_curves:
            flat = types.STRAIGHTENED[flat]
            if not self._schema.straightened:
                self._say(_NO_CURVES)
        if flat in types.AS_POLYGONS and (len(self._schema.types) > 1 or not has(Trait.SURFACES)):
            flat = types.AS_POLYGONS[flat]
            self._say(_NO_SURFACES)
        if z and not has(Trait.Z):
            self._say(_NO_Z)
        elif z and types.is_polygonal(flat) and not has(Trait.POLYGON_Z):
            self._say(_NO_POLYGON_Z)
        if m and not has(Trait.M):
            self._say(_NO_M)
        return types.join(flat, z and has(Trait.Z), m and has(Trait.M))

    def _layer_type(self, codes: set[int]) -> int:
        """The type to declare for features of these types; an error if the format has none."""
        has, code = self._has, types.common(codes)
        uneven = len({types.dimensions([each]) for each in codes}) > 1
        if uneven and (has(Trait.UNIFORM_Z_AND_M) or not has(Trait.MIXED_TYPES)):
            self._say(_FILLED)
        elif len(codes) > 1 and (uneven or has(Trait.UNTYPED)):
            return types.ANY
        if codes <= {types.ANY, types.NONE} and has(Trait.ALWAYS_TYPED):
            return types.POINT  # there is no geometry to tell the type by
        if code == types.ANY and has(Trait.COLLECTIONS) and not has(Trait.MIXED_TYPES):
            self._say(_WRAPPED)
            return types.join(types.COLLECTION, *types.dimensions(codes))
        if types.flat(code) in _GENERIC and not (has(Trait.MIXED_TYPES) or has(Trait.COLLECTIONS)):
            cause = tr(
                "this format holds only points, only lines or only polygons, and the layer has "
                "{types}. Write to a GeoPackage, or convert one geometry type at a time.",
                types=listed(map(types.name_of, sorted(codes))),
            )
            first_ids = self._schema.copy_of.first_ids if self._schema.copy_of else {}
            for each, fid in first_ids.items():
                if types.flat(types.common({each, next(iter(first_ids))})) in _GENERIC:
                    cause = tr("feature {id} was rejected: {cause}", id=fid, cause=cause)
                    break
            raise cannot_write(self._path, cause)
        if types.flat(code) == types.MULTIPOINT and not has(Trait.MULTIPOINTS):
            return types.single(code)
        return code

    def _reshape(self, features: list[QgsFeature]) -> None:
        """Convert the features' geometries to the layer's type."""
        batch = WkbBatch.of([feature.geometry().asWkb().data() for feature in features])
        if not self._keeps_curves:
            straight = straighten(batch, self._schema.crs.isGeographic())
            if straight is not batch:
                self._say(_NO_CURVES)
            batch = straight
        codes = [types.code_of(feature.geometry().wkbType()) for feature in features]
        with listening(partial(cannot_write, self._path)):
            for feature, blob, code in zip(features, batch.blobs(), codes):
                new = QgsGeometry()
                new.fromWkb(bytes(self._converted(blob, code).ExportToIsoWkb(ogr.wkbNDR)))
                feature.setGeometry(new)

    def _converted(self, blob: bytes, code: int) -> Any:
        """GDAL's geometry of the layer's type, from WKB of the type `code`."""
        wanted = self._reduced(code) if self.code == types.ANY else self.code
        old, new, (z, m) = types.flat(code), types.flat(wanted), types.dimensions([wanted])
        geometry = ogr.CreateGeometryFromWkb(blob)
        if geometry is None:
            raise RuntimeError(tr("A geometry is damaged or of an unknown type."))
        if not self._keeps_curves and geometry.HasCurveGeometry():
            geometry = geometry.GetLinearGeometry()
        if old in types.AS_POLYGONS:
            force = ogr.ForceToMultiPolygon if old in types.MULTI else ogr.ForceToPolygon
            geometry = force(geometry)
        if new == types.COLLECTION and old != types.COLLECTION:
            member, geometry = geometry, ogr.Geometry(ogr.wkbGeometryCollection)
            geometry.AddGeometry(member)
        elif new != ogr.GT_Flatten(geometry.GetGeometryType()):
            geometry = ogr.ForceTo(geometry, ogr.GT_SetModifier(new, *types.dimensions([code])))
        geometry.Set3D(z)
        geometry.SetMeasured(m)
        return geometry
