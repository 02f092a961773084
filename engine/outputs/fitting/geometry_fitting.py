"""Fit a layer's geometries to what a format holds, and name what changes."""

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
from .output_formats import Format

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
_UNSORTED = (types.ANY, types.COLLECTION)


class GeometryFitting:
    """`code` is the layer's type to create; `fit` then makes each batch's geometries suit it."""

    def __init__(
        self, form: Format, shape: LayerSchema, path: str, warn: Callable[[str], None]
    ) -> None:
        self._format, self._shape, self._path = form, shape, path
        self._warn, self._has_left_out = warn, False
        given = set(shape.types) or {types.code_of(shape.wkb_type)}
        has_curves = form.has("curves") or (form.has("curves-2d") and max(given) < 1000)
        self._keeps_curves = has_curves and not shape.straight
        if not form.has("geometry") and given != {types.NONE}:
            self._say(_NO_GEOMETRY)
            given = {types.NONE}
        self.code = code = self._layer_type({self._reduced(each) for each in given})
        self._splits = any(each == types.ANY or self._is_split(each) for each in given)
        # The writers make a multi-geometry of a single one themselves.
        kept = {code, types.single(code)} if code else set(map(self._reduced, given))
        may_hide_curves = any(each % 1000 in _UNSORTED for each in given)
        self._reshapes = not given <= kept or (may_hide_curves and not self._keeps_curves)
        self._reshapes |= len(given) > 1 and not form.has("quick") and bool(code)

    def fit(self, features: list[QgsFeature]) -> list[QgsFeature]:
        """The features that can be written; they are changed in place."""
        form, source = self._format, self._shape.copy_of
        if self.code == types.NONE:
            return features
        if source and source.has_empties and not form.has("empty"):
            for feature in [f for f in features if f.geometry().isEmpty() and f.hasGeometry()]:
                self._say(_NO_EMPTY)
                feature.clearGeometry()
        if self._reshapes:
            self._reshape([feature for feature in features if feature.hasGeometry()])
        if not form.has("null") and (ids := [f.id() for f in features if not f.hasGeometry()]):
            self._leave_out(ids)
            return [feature for feature in features if feature.hasGeometry()]
        return features

    def split(self, features: list[QgsFeature]) -> list[QgsFeature]:
        """One feature for each part, where the format cannot keep them together."""
        if self.code == types.NONE or not self._splits:
            return features
        singles = []
        for feature in features:
            pieces = list(self._pieces(feature.geometry()))
            if len(pieces) > 1:
                self._say(_SPLIT)
            for piece in pieces:
                singles.append(QgsFeature(feature))
                singles[-1].setGeometry(piece)
        return singles

    def _say(self, message: str) -> None:
        self._warn(tr(message, path=quoted(self._path)))

    def _leave_out(self, ids: list[int]) -> None:
        """A drawing can do without them, but a table would lose their attributes."""
        if self._format.has("table"):
            cause = tr(
                "feature {id} has no geometry, which this GDAL cannot write in this format. "
                "Write to a GeoPackage.",
                id=ids[0],
            )
            raise cannot_write(self._path, cause)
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

    def _pieces(self, geometry: QgsGeometry) -> Iterator[QgsGeometry]:
        if self._is_split(types.code_of(geometry.wkbType())):
            for part in geometry.asGeometryCollection():
                yield from self._pieces(part)
        else:
            yield geometry

    def _is_split(self, code: int) -> bool:
        words = {types.MULTIPOINT: "multipoints", types.COLLECTION: "collections"}
        word = words.get(code % 1000, "multi" if code % 1000 in types.MULTI else "geometry")
        return not self._format.has(word)

    def _reduced(self, code: int) -> int:
        """What the format makes of a type. It warns of each loss."""
        form, (kind, z, m) = self._format, types.parts(code)
        if kind in types.STRAIGHT and not self._keeps_curves:
            kind = types.STRAIGHT[kind]
            if not self._shape.straight:
                self._say(_NO_CURVES)
        mixed = len(self._shape.types) > 1
        if kind in types.AS_POLYGONS and (mixed or not form.has("surfaces")):
            kind = types.AS_POLYGONS[kind]
            self._say(_NO_SURFACES)
        if z and not form.has("z"):
            self._say(_NO_Z)
        elif z and types.is_polygonal(kind) and not form.has("polygon-z"):
            self._say(_NO_POLYGON_Z)
        if m and not form.has("m"):
            self._say(_NO_M)
        return types.join(kind, z and form.has("z"), m and form.has("m"))

    def _layer_type(self, codes: set[int]) -> int:
        form, code = self._format, types.common(codes)
        uneven = len({each // 1000 for each in codes}) > 1
        if uneven and (form.has("even") or not form.has("mixed")):
            self._say(_FILLED)
        elif len(codes) > 1 and (uneven or form.has("untyped")):
            return types.ANY
        if codes <= {types.ANY, types.NONE} and form.has("typed"):
            return types.POINT  # it has no geometry to tell by
        if code == types.ANY and form.has("collections") and not form.has("mixed"):
            self._say(_WRAPPED)
            return types.join(types.COLLECTION, *types.dimensions(codes))
        if code % 1000 in _UNSORTED and not (form.has("mixed") or form.has("collections")):
            cause = tr(
                "this format holds only points, only lines or only polygons, and the layer has "
                "{types}. Write to a GeoPackage, or convert one geometry type at a time.",
                types=listed(map(types.name_of, sorted(codes))),
            )
            met = self._shape.copy_of.first_ids if self._shape.copy_of else {}
            for each, fid in met.items():
                if types.common({each, next(iter(met))}) % 1000 in _UNSORTED:
                    cause = tr("feature {id} was rejected: {cause}", id=fid, cause=cause)
                    break
            raise cannot_write(self._path, cause)
        if code % 1000 == types.MULTIPOINT and not form.has("multipoints"):
            return types.single(code)
        return code

    def _reshape(self, features: list[QgsFeature]) -> None:
        batch = WkbBatch.of([feature.geometry().asWkb().data() for feature in features])
        if not self._keeps_curves:
            straight = straighten(batch, self._shape.crs.isGeographic())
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
        kind, z, m = types.parts(self.code or self._reduced(code))
        geometry = ogr.CreateGeometryFromWkb(blob)
        if geometry is None:
            raise RuntimeError(tr("A geometry is damaged or of an unknown type."))
        if not self._keeps_curves and geometry.HasCurveGeometry():
            geometry = geometry.GetLinearGeometry()
        if code % 1000 in types.AS_POLYGONS:
            is_multi = code % 1000 in types.MULTI
            geometry = (ogr.ForceToMultiPolygon if is_multi else ogr.ForceToPolygon)(geometry)
        if kind == types.COLLECTION != code % 1000:
            member, geometry = geometry, ogr.Geometry(ogr.wkbGeometryCollection)
            geometry.AddGeometry(member)
        elif kind != ogr.GT_Flatten(geometry.GetGeometryType()):
            geometry = ogr.ForceTo(geometry, ogr.GT_SetModifier(kind, *types.parts(code)[1:]))
        geometry.Set3D(z)
        geometry.SetMeasured(m)
        return geometry
