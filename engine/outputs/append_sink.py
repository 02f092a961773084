"""A layer that is appended to: it gets all of a run's features or none."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsExpressionContext,
    QgsFeature,
    QgsFeatureStore,
    QgsProcessingContext,
    QgsRemappingProxyFeatureSink,
    QgsRemappingSinkDefinition,
    QgsVectorDataProvider,
    QgsVectorLayer,
)

from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_write
from ..host.gdal_calls import listening
from ..host.locations import Location
from .sinks import LayerSchema
from .spooled_sink import SpooledSink
from .tables.transactions import DatabaseLayer

_NO_ID = QgsFeature().id()
# These take a batch whole or not at all.
_ROLLING_BACK = ("GPKG", "SQLite", "PostgreSQL")
# Elsewhere a new feature's id may also be an old one's, so nothing is deleted by id.
_SURE_IDS = (*_ROLLING_BACK, "ESRI Shapefile")


class AppendSink(SpooledSink, DatabaseLayer):
    def __init__(
        self,
        location: Location,
        remapping: QgsRemappingSinkDefinition,
        context: QgsProcessingContext,
        reporter: Reporter,
        shape: LayerSchema,
    ) -> None:
        self._location, self._context, self._reporter = location, context, reporter
        self._added: list[int] = []
        self._layer: Any = _open(location)
        layer: Any = self._layer
        can_add = QgsVectorDataProvider.Capability.AddFeatures
        if not (layer.isValid() and layer.dataProvider().capabilities() & can_add):
            raise cannot_write(location.name, tr("it is no layer that features can be added to."))
        super().__init__(shape)
        self.id = layer.source()
        self._remapping = QgsRemappingSinkDefinition(remapping)
        self._remapping.setDestinationFields(layer.fields())
        self._remapping.setDestinationWkbType(layer.wkbType())
        self._remapping.setDestinationCrs(layer.crs())
        if layer.crs().isValid() and shape.crs.isValid() and layer.crs() != shape.crs:
            reporter.warn(
                tr(
                    "The features are in {ours}, but {layer}, which they are added to, is "
                    "labelled {theirs}.",
                    ours=shape.crs.userFriendlyIdentifier(),
                    layer=quoted(location.name),
                    theirs=layer.crs().userFriendlyIdentifier(),
                )
            )

    def publish(self, protected: Sequence[str]) -> None:
        provider, unused = self._layer.dataProvider(), QgsFeatureStore()
        remapper = QgsRemappingProxyFeatureSink(self._remapping, unused)
        expressions = QgsExpressionContext(self._context.expressionContext())
        expressions.setFields(self.shape.fields)
        remapper.setExpressionContext(expressions)
        remapper.setTransformContext(self._context.transformContext())
        for batch in self.batches():
            features = [part for feature in batch for part in remapper.remapFeature(feature)]
            for feature in features:
                feature.setId(_NO_ID)
            with listening():
                succeeded, added = provider.addFeatures(features)
            if succeeded or not provider.storageType().startswith(_ROLLING_BACK):
                self._added += [feature.id() for feature in added if feature.id() != _NO_ID]
            if not succeeded:
                cause = quoted(provider.lastError() or " ".join(provider.errors()))
                raise cannot_write(
                    self._location.name, tr("a feature was rejected: {cause}", cause=cause)
                )
        if self._location.provider not in ("", "ogr"):
            self.database_layer = self._location.provider, self._location.uri

    def undo(self) -> None:
        provider, added, self._added = self._layer.dataProvider(), self._added, []
        with listening():
            removed = not added or (
                provider.storageType().startswith(_SURE_IDS) and provider.deleteFeatures(added)
            )
        if not removed:
            self._reporter.warn(
                tr(
                    "{count} features of this failed run may be left at the end of {layer}.",
                    count=len(added),
                    layer=quoted(self._location.name),
                )
            )

    def discard(self) -> None:
        self._layer = None
        super().discard()


def _open(location: Location) -> QgsVectorLayer:
    options = QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True
    # Not QGIS's SpatiaLite provider, which stays in its transaction after a rejected feature.
    if not location.is_file:
        return QgsVectorLayer(location.uri, "", location.provider, options)
    with listening():
        named = f"{location.path}|layername={location.table or Path(location.path).stem}"
        layer: Any = QgsVectorLayer(named, "", "ogr", options)
        if not location.table and not (
            layer.isValid() and layer.dataProvider().subLayerCount() > 1
        ):
            layer = QgsVectorLayer(location.path, "", "ogr", options)
    return layer
