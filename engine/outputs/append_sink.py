"""The output of Processing's “Append to Layer”."""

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
# These formats take a batch whole or not at all.
_ROLLING_BACK = ("GPKG", "SQLite", "PostgreSQL")
# In other formats a new feature's id may also be an old one's, so `undo` deletes nothing.
_WITH_STABLE_IDS = (*_ROLLING_BACK, "ESRI Shapefile")


class AppendSink(SpooledSink, DatabaseLayer):
    """Adds all of a run's features to an existing layer, or none."""

    def __init__(
        self,
        location: Location,
        remapping: QgsRemappingSinkDefinition,
        context: QgsProcessingContext,
        reporter: Reporter,
        schema: LayerSchema,
    ) -> None:
        self._location, self._context, self._reporter = location, context, reporter
        self._added: list[int] = []
        self._layer = layer = _open(location)
        can_add = QgsVectorDataProvider.Capability.AddFeatures
        if not (layer.isValid() and layer.dataProvider().capabilities() & can_add):
            raise cannot_write(
                location.name, tr("it is not a layer that features can be added to.")
            )
        super().__init__(schema)
        self.id = layer.source()
        self._remapping = QgsRemappingSinkDefinition(remapping)
        self._remapping.setDestinationFields(layer.fields())
        self._remapping.setDestinationWkbType(layer.wkbType())
        self._remapping.setDestinationCrs(layer.crs())
        if layer.crs().isValid() and schema.crs.isValid() and layer.crs() != schema.crs:
            reporter.warn(
                tr(
                    "The features are in {ours}, but {layer}, which they are added to, has the "
                    "CRS {theirs}.",
                    ours=schema.crs.userFriendlyIdentifier(),
                    layer=quoted(location.name),
                    theirs=layer.crs().userFriendlyIdentifier(),
                )
            )

    def publish(self, protected: Sequence[str]) -> None:
        provider, unused = self._layer.dataProvider(), QgsFeatureStore()
        remapper = QgsRemappingProxyFeatureSink(self._remapping, unused)
        expressions = QgsExpressionContext(self._context.expressionContext())
        expressions.setFields(self.layer_schema.fields)
        remapper.setExpressionContext(expressions)
        remapper.setTransformContext(self._context.transformContext())
        for batch in self.batches():
            features = [new for feature in batch for new in remapper.remapFeature(feature)]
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
                provider.storageType().startswith(_WITH_STABLE_IDS)
                and provider.deleteFeatures(added)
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


def _open(location: Location) -> Any:
    """The layer to append to: the table named, else the one named like the file, else the first."""
    options = QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True
    if not location.is_file:
        return QgsVectorLayer(location.uri, "", location.provider, options)
    # OGR even for SpatiaLite: QGIS's own provider stays in its transaction after a rejection.
    with listening():
        named = f"{location.path}|layername={location.table or Path(location.path).stem}"
        layer: Any = QgsVectorLayer(named, "", "ogr", options)
        if not location.table and not (
            layer.isValid() and layer.dataProvider().subLayerCount() > 1
        ):
            layer = QgsVectorLayer(location.path, "", "ogr", options)
    return layer
