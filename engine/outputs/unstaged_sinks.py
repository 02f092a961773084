"""Outputs that cannot be staged: those that Processing writes, and a layer that is appended to."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsExpressionContext,
    QgsFeature,
    QgsFeatureSink,
    QgsFeatureStore,
    QgsGeometry,
    QgsProcessingContext,
    QgsRemappingProxyFeatureSink,
    QgsRemappingSinkDefinition,
    QgsVectorDataProvider,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDataStream, QDir, QTemporaryFile

from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_write
from ..host import compat
from ..host.gdal_calls import listening
from ..host.locations import Location
from ..host.qgis_features import open_layer
from .sinks import LayerSchema, Sink

_NO_ID = QgsFeature().id()
# These formats take a batch whole or not at all.
_ROLLING_BACK = ("GPKG", "SQLite", "PostgreSQL")
# In other formats a new feature's id may also be an old one's, so `undo` deletes nothing.
_WITH_STABLE_IDS = (*_ROLLING_BACK, "ESRI Shapefile")


class ProcessingSink(Sink):
    """Writes at once to Processing's sink: a temporary layer, or a `DeferredSink`'s table."""

    def __init__(
        self,
        parameter_as_sink: Callable[..., tuple[Any, str]],
        context: QgsProcessingContext,
        name: str,
        temporary: bool,
        schema: LayerSchema,
    ) -> None:
        super().__init__(schema)
        self._context, self._name, self._temporary = context, name, temporary
        self._published = False
        try:
            self._sink, self.id = parameter_as_sink(schema.fields, schema.wkb_type, schema.crs)
        except compat.ProcessingException as error:
            raise cannot_write(name, error) from error
        if self._sink is None:
            raise cannot_write(name, tr("the destination cannot be opened."))

    def add(self, features: list[QgsFeature]) -> None:
        self._check(self._sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert))

    def finish(self) -> None:
        self._check(self._sink.flushBuffer())
        self._sink = None
        layer, metadata = self._context.getMapLayer(self.id), self.layer_schema.metadata()
        if self._temporary and isinstance(layer, QgsVectorLayer):
            if metadata:
                layer.setMetadata(metadata)
            if self.layer_schema.style:
                self.layer_schema.style(layer)

    def publish(self) -> None:
        self._published = True

    def undo(self) -> None:
        self._published = False

    def discard(self) -> None:
        self._sink = None
        if not self._published:
            context = self._context
            loads = context.layersToLoadOnCompletion()
            context.setLayersToLoadOnCompletion({k: v for k, v in loads.items() if k != self.id})
            if self._temporary:
                context.takeResultLayer(self.id)

    def _check(self, succeeded: bool) -> None:
        if not succeeded:
            cause = tr("a feature was rejected: {cause}", cause=self._sink.lastError())
            raise cannot_write(self._name, cause)


class _SpooledSink(Sink):
    """Gathers the features in a temporary file, so that the destination is touched only last."""

    def __init__(self, schema: LayerSchema) -> None:
        super().__init__(schema)
        self._file, self._batch_sizes = QTemporaryFile(), list[int]()
        self._check(self._file.open())
        self._stream = QDataStream(self._file)

    def add(self, features: list[QgsFeature]) -> None:
        for feature in features:
            self._stream.writeQVariantList(feature.attributes())
            self._stream.writeBytes(feature.geometry().asWkb().data())
        self._check(self._stream.status() == QDataStream.Status.Ok)
        self._batch_sizes.append(len(features))

    def finish(self) -> None:
        self._check(self._file.flush())

    def batches(self) -> Iterator[list[QgsFeature]]:
        """Read the features back, in the batches in which they were added."""
        self._file.seek(0)
        for size in self._batch_sizes:
            yield [self._read() for _ in range(size)]

    def discard(self) -> None:
        self._file.remove()

    def _read(self) -> QgsFeature:
        feature, geometry = QgsFeature(self.layer_schema.fields), QgsGeometry()
        feature.setAttributes(self._stream.readQVariantList())
        if wkb := self._stream.readBytes():
            geometry.fromWkb(wkb)
            feature.setGeometry(geometry)
        self._check(self._stream.status() == QDataStream.Status.Ok)
        return feature

    def _check(self, succeeded: bool) -> None:
        if not succeeded:
            raise cannot_write(QDir.tempPath(), self._file.errorString())


class DeferredSink(_SpooledSink):
    """A table that only QGIS can write. It is opened last, because QGIS empties it on opening."""

    def __init__(self, open_sink: Callable[[LayerSchema], Sink], schema: LayerSchema) -> None:
        super().__init__(schema)
        self._open = open_sink

    def commit(self) -> None:
        sink = self._open(self.layer_schema)
        try:
            for features in self.batches():
                sink.add(features)
            sink.finish()
            sink.publish()
            self.id = sink.id
        finally:
            sink.discard()


class AppendSink(_SpooledSink):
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
        self._layer = layer = _layer_to_append_to(location)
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

    def publish(self) -> None:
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


def _layer_to_append_to(location: Location) -> Any:
    """Open the table that is named, else the one named like the file, else the first."""
    if not location.is_file:
        return open_layer(location.uri, location.provider)
    # OGR even for SpatiaLite: QGIS's own provider stays in its transaction after a rejection.
    with listening():
        named = f"{location.path}|layername={location.table or Path(location.path).stem}"
        layer = open_layer(named)
        if not location.table and not (
            layer.isValid() and layer.dataProvider().subLayerCount() > 1
        ):
            layer = open_layer(location.path)
    return layer
