"""The sink that QGIS itself provides."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsVectorLayer,
)

from ...core.reporting.messages import tr
from ...core.storage.files import cannot_write
from ..host import compat
from .sinks import LayerSchema, Sink
from .spooled_sink import SpooledSink
from .tables.transactions import Transaction


class ProcessingSink(Sink):
    """Written directly: a temporary layer, or what a `DeferredSink` has gathered."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        values: dict[str, Any],
        context: QgsProcessingContext,
        name: str,
        temporary: bool,
        shape: LayerSchema,
    ) -> None:
        super().__init__(shape)
        self._context, self._name, self._temporary = context, name, temporary
        self._published = False
        self._sink: Any = None
        try:
            self._sink, self.id = algorithm.parameterAsSink(
                values, name, context, shape.fields, shape.wkb_type, shape.crs
            )
        except compat.ProcessingException as error:
            raise cannot_write(name, error) from error
        if self._sink is None:
            raise cannot_write(name, tr("the destination cannot be opened."))

    def add(self, features: list[QgsFeature]) -> None:
        self._check(self._sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert))
        self.written += len(features)

    def finish(self, protected: Sequence[str]) -> None:
        self._check(self._sink.flushBuffer())
        self._sink = None
        layer, metadata = self._context.getMapLayer(self.id), self.shape.metadata()
        if self._temporary and isinstance(layer, QgsVectorLayer):
            if metadata:
                layer.setMetadata(metadata)
            if self.shape.style:
                self.shape.style(layer)

    def publish(self, protected: Sequence[str]) -> None:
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


class DeferredSink(SpooledSink, Transaction):
    """A table that only QGIS can write, and that it empties on opening: so it is opened last."""

    def __init__(self, open_sink: Callable[[LayerSchema], Sink], shape: LayerSchema) -> None:
        super().__init__(shape)
        self._open = open_sink

    def commit(self) -> None:
        sink = self._open(self.shape)
        try:
            for features in self.batches():
                sink.add(features)
            sink.finish(())
            sink.publish(())
            self.id = sink.id
        finally:
            sink.discard()
