"""Read a vector layer in batches of features with their WKB."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)

from ...core.arrays import Floats
from ...core.crs import notation
from ...core.crs.declared import source_system
from ...core.crs.wkt import read_prj
from ...core.formats.shapefile import shapefile_rewriter
from ...core.geometry.wkb import WkbBatch
from ...core.reporting.messages import feature_name, listed, quoted, tr, translatable
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_read
from ...core.systems import System
from ..host import compat, geometry_types, locations, qgis_crs
from ..host.gdal_calls import listening
from ..host.qgis_crs import layer_crs
from . import label_positions, shapefile_text
from .exact_values import ExactValues
from .stored_table import StoredTable

_BATCH_BYTES = 4 << 20
# What a feature weighs besides its geometry; it caps a batch of points at about 2000.
_FEATURE_BYTES = 2000
_SAMPLE_FEATURES, _SAMPLE_BYTES = 500, 2 << 20
_NO_CRS = ("undefined geographic", "undefined cartesian")  # a GeoPackage's names for it
_TABLE_OPTIONS = ("layername=", "layerid=")  # the parts of a source that only choose a table
# Models open layers in their own threads, and QGIS 3.22 can deadlock if two do so at once.
_OPENING = threading.RLock()
_ROUNDED = translatable(
    "The fields {names} hold numbers too long to read exactly, which are rounded."
)
_ZONELESS = translatable("From a query this QGIS reads the fields {names} without their time zone.")
_OTHER_GEOMETRIES = translatable(
    "Only the first column of geometries is read, and {names} are left out."
)


class FeatureBatch(NamedTuple):
    """Features, and their geometries in one buffer."""

    features: list[QgsFeature]
    wkb: WkbBatch

    def id_of(self, item: int) -> int:
        return self.features[item].id()

    def vertices(self, swap: bool) -> tuple[Floats, Floats]:
        x, y = self.wkb.read()
        return (y, x) if swap else (x, y)


class LayerInput:
    """A snapshot of a layer, taken in the main thread and readable in any.

    It outlives the layer, includes unsaved edits and, unlike Processing's own
    source, never skips or refuses an invalid geometry.
    """

    def __init__(
        self, layer: QgsVectorLayer, selected_only: bool = False, limit: int = -1, where: str = ""
    ) -> None:
        provider: Any = layer.dataProvider()
        self.name, self.crs, self.metadata = layer.name(), layer_crs(layer), layer.metadata()
        if self.crs.description().lower().startswith(_NO_CRS):
            self.crs = QgsCoordinateReferenceSystem()  # it would pass for WGS 84
        self._declared_type = geometry_types.code_of(layer.wkbType())
        self.first_ids: dict[int, int] = {}  # the first feature of each geometry type met so far
        self.location = locations.of_source(layer.providerType(), layer.source())
        self.encoding: str = provider.encoding()
        self.edited = layer.isModified()
        self.sampled_bytes = 0  # a geometry's mean size, once `sample` has run
        self._checked = False
        self._source = QgsVectorLayerFeatureSource(layer)
        self._selected = sorted(layer.selectedFeatureIds()) if selected_only else None
        # Other providers give a selection in the order of a hash, new for every run.
        self._selection_is_ordered = layer.providerType() == "ogr" and not self.edited
        self._limit, self._where = limit, where
        total = layer.featureCount() if self._selected is None else len(self._selected)
        self.count = min(total, limit) if limit >= 0 else total

        self.stored = StoredTable(layer, self.location)
        self._exact = ExactValues(layer, self.stored)
        self.driver, self.fields = self.stored.driver, self._exact.fields
        self.has_empties = False  # among the geometries read so far
        self.has_own_ids = False  # as a GeoJSON file's features may; known once `sample` has run
        has_key = self.driver in locations.DATABASES or layer.providerType() == "spatialite"
        keys = [self.fields.at(i) for i in provider.pkAttributeIndexes() if has_key and i >= 0]
        self.key_field: str = keys[0].name() if len(keys) == 1 and keys[0].isNumeric() else ""
        # Whether the layer is just the table in its file: no filter, edits, joins or options.
        self.is_plain = (
            bool(self.driver)
            and not (selected_only or limit >= 0 or where or self.edited or layer.subsetString())
            and self.fields.count() == provider.fields().count()
            and all(part.startswith(_TABLE_OPTIONS) for part in layer.source().split("|")[1:])
        )
        self._styles = label_positions.styles_of(layer)

    @property
    def types(self) -> frozenset[int]:
        """The `geometry_types` that the layer declares or has shown so far.

        A declared type counts only if a feature bears it out, because QGIS takes the type of a
        table of any geometry from its first feature.
        """
        declared, seen = self._declared_type, self.first_ids
        is_borne_out = any(
            code // 1000 == declared // 1000 and geometry_types.common({declared, code})
            for code in seen
        )
        return frozenset({declared, *seen} if is_borne_out or not seen else seen)

    @property
    def wkb_type(self) -> Any:
        return geometry_types.wkb_type_of(geometry_types.common(self.types))

    @cached_property
    def label_placement(self) -> label_positions.LabelPlacement:
        """How its labels are placed, by the layer's styles or else by those saved with its file."""
        styles = self.stored.styles() if self._styles is None else self._styles
        return label_positions.find(styles, self.fields)

    @classmethod
    def of_parameter(
        cls,
        algorithm: QgsProcessingAlgorithm,
        parameters: Any,
        name: str,
        context: QgsProcessingContext,
    ) -> LayerInput:
        """Open the layer of an algorithm's parameter, with its selection, limit and filter."""
        value, selected_only, limit, where = parameters[name], False, -1, ""
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            selected_only, limit = value.selectedFeaturesOnly, value.featureLimit
            where = (value.filterExpression or "") if compat.HAS_SOURCE_FILTERS else ""
            value = value.source
        given = {name: value}
        with _OPENING, listening() as messages:
            layer = algorithm.parameterAsVectorLayer(given, name, context)
        if layer is None or not layer.isValid():
            text = layer.source() if layer else algorithm.parameterAsString(given, name, context)
            if not os.path.exists(text.partition("|")[0]):
                raise cannot_read(text, tr("there is no such file or layer."))
            raise cannot_read(text, messages.failure or tr("it is not a vector layer."))
        return cls(layer, selected_only, limit, where)

    def features(self, request: QgsFeatureRequest | None = None) -> Iterator[QgsFeature]:
        """The chosen features, with their exact values. Call it and iterate under `reading`."""
        request = request or QgsFeatureRequest()
        if self._where:
            request.combineFilterExpression(self._where)
        elif self._selected is not None:
            request.setFilterFids(self._selected)
            if not self._selection_is_ordered:
                request.addOrderBy("$id")
        # A request takes one filter, so a selection on top of an expression is applied here.
        both = self._where and self._selected is not None
        if self._limit >= 0 and not both:
            request.setLimit(self._limit)
        iterator = self._exact.corrected(self._source.getFeatures(request), request)
        if both:
            chosen = set(self._selected or ())
            matching = (feature for feature in iterator if feature.id() in chosen)
            return islice(matching, self.count)
        return iter(iterator)

    def reading(self) -> Any:
        """A context in which GDAL's errors, such as those of a damaged file, are raised."""
        return listening(partial(cannot_read, self.location.path or self.name))

    def check(self, reporter: Reporter) -> None:
        """Warn, once, of what the layer's file holds and the layer does not show rightly."""
        if self._checked:
            return
        self._checked = True
        shapefile_text.warn_if_garbled(self.location.path, self.encoding, reporter)
        for message, names in (
            (_ROUNDED, self._exact.rounded_fields),
            (_ZONELESS, self._exact.zoneless_fields),
            (_OTHER_GEOMETRIES, self.stored.other_geometries()),
        ):
            if names:
                reporter.warn(tr(message, names=listed(map(quoted, names))))
        if others := self.stored.other_layers():
            reporter.warn(
                tr(
                    "Only the first layer of {path} is read, not {names}. Choose a layer as "
                    "PATH|layername=NAME, or convert the whole file with gktm:convertfile.",
                    path=quoted(self.location.path),
                    names=listed(map(quoted, others), 50),
                )
            )

    def batches(self, reporter: Reporter) -> Iterator[FeatureBatch]:
        """Read all features in order, with progress. Warns of any that could not be read."""
        if self._selected == []:
            reporter.warn(tr("“Selected features only” is on, but no feature is selected."))
        if self.edited:
            reporter.info(tr("The layer's unsaved edits are included."))
        self.check(reporter)
        done, unread = 0, []
        for batch in self._batches(QgsFeatureRequest(), _BATCH_BYTES):
            if name := self.stored.wkt_field:
                unread += [f.id() for f in batch.features if not f.hasGeometry() and f[name]]
            # qgis_process hears Ctrl+C only as the progress moves, so move it even without a count.
            reporter.progress(done / (self.count if self.count > 0 else done + 100_000))
            done += len(batch.features)
            yield batch
        if unread:
            reporter.warn(
                tr(
                    "The WKT of {count} features cannot be read, so they get no geometry: {ids}.",
                    count=len(unread),
                    ids=listed(unread),
                )
            )
        if done < self.count and not self._where and not self._shortfall_is_harmless():
            # A lost connection ends the reading without an error; but counts can be estimates.
            shortfall = tr(
                "the layer counts {count} features, but gave {done}.", count=self.count, done=done
            )
            if not done:
                raise cannot_read(self.name, shortfall)
            reporter.warn(f"{quoted(self.name)}: {shortfall}")

    def system(self, choice: str, reporter: Reporter, swap: bool = False) -> System:
        """The system of the coordinates, from the SOURCE `choice`, the CRS and a sample."""
        crs = qgis_crs.declared_crs(self.crs)
        if not crs.name and self.driver == "ESRI Shapefile":
            crs = read_prj(Path(self.location.path))  # GDAL misses one in another letter case
        declared = source_system(crs, choice, reporter)
        x, y, ids = self.sample(reporter)
        x, y = (y, x) if swap else (x, y)
        return notation.settle(declared, x, y, lambda i: feature_name(ids[i]), reporter)

    def crs_for(self, system: System) -> QgsCoordinateReferenceSystem:
        """The CRS for a copy of the geometries: the layer's own, unless that is not `system`."""
        return self.crs if qgis_crs.recognise(self.crs) == system else qgis_crs.crs_of(system)

    def sample(self, reporter: Reporter) -> tuple[Floats, Floats, list[int]]:
        """The x and y of the first vertex, and the id, of the first features that have vertices."""
        xs, ys, ids, size = [np.empty(0)], [np.empty(0)], [], 0
        request = QgsFeatureRequest().setNoAttributes()
        for features, wkb in self._batches(request, _BATCH_BYTES // 4):
            reporter.progress(None)
            counts = wkb.counts
            (items,) = np.nonzero(counts)
            x, y = wkb.read()
            firsts = (wkb.ends - counts)[items]
            xs.append(x[firsts])
            ys.append(y[firsts])
            ids += [features[item].id() for item in items]
            if not size and self.is_plain and self.driver.startswith("GeoJSON"):
                self.has_own_ids = any(f.id() != place for place, f in enumerate(features))
            size += len(wkb.buffer)
            if len(ids) >= _SAMPLE_FEATURES or size >= _SAMPLE_BYTES:
                break
        self.sampled_bytes = size // max(len(ids), 1)
        return np.concatenate(xs), np.concatenate(ys), ids

    def first_rows(self, count: int, where: str = "") -> FeatureBatch | None:
        """At most `count` features. They match `where`, unless the layer has a selection."""
        request = QgsFeatureRequest()
        if where and self._selected is None:
            request.setFilterExpression(where)
        return next(self._batches(request, count * _FEATURE_BYTES), None)

    def values(self, index: int) -> Iterator[Any]:
        """One field's values. Call it under `reading`."""
        request = QgsFeatureRequest().setSubsetOfAttributes([index])
        request.setFlags(request.flags() | QgsFeatureRequest.Flag.NoGeometry)
        return (feature.attribute(index) for feature in self.features(request))

    def scan(self, reporter: Reporter) -> None:
        """Read every geometry, so that `types` is complete."""
        for _ in self._batches(QgsFeatureRequest().setNoAttributes(), _BATCH_BYTES):
            reporter.progress(None)

    def _shortfall_is_harmless(self) -> bool:
        """Whether missing features can only be deleted rows or a stale count, and not damage."""
        if self.driver == "ESRI Shapefile":
            return shapefile_rewriter.is_regular(Path(self.location.path))
        return self.driver == "GPKG"

    def _note_types(self, features: list[QgsFeature], blobs: list[bytes]) -> None:
        headers = [blob[1:5] for blob in blobs]  # WKB's type follows its byte order mark
        for header in filter(None, dict.fromkeys(headers)):
            code = geometry_types.code_of(int.from_bytes(header, "little"))
            self.first_ids.setdefault(code, features[headers.index(header)].id())

    def _batches(self, request: QgsFeatureRequest, limit: int) -> Iterator[FeatureBatch]:
        """Read batches of about `limit` bytes, and note their types and empty geometries."""
        with self.reading():
            iterator = self.features(request)
        size = limit
        while size >= limit:
            features, blobs, size = [], [], 0
            with self.reading():
                for feature in iterator:
                    blob = feature.geometry().asWkb().data()
                    features.append(feature)
                    blobs.append(blob)
                    size += len(blob) + _FEATURE_BYTES
                    if size >= limit:
                        break
            if features:
                self._note_types(features, blobs)
                wkb = WkbBatch.of(blobs)
                self.has_empties |= bool(np.diff(wkb.offsets)[wkb.counts == 0].any())
                yield FeatureBatch(features, wkb)
