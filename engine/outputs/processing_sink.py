"""The outputs that Processing writes itself."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from qgis.core import QgsFeature, QgsFeatureSink, QgsProcessingContext, QgsVectorLayer

from ...core.reporting.messages import tr
from ...core.storage.files import cannot_write
from ..host import compat
from .sinks import LayerSchema, Sink
from .spooled_sink import SpooledSink
from .tables.transactions import Transaction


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
        self.written += len(features)

    def finish(self, protected: Sequence[str]) -> None:
        self._check(self._sink.flushBuffer())
        self._sink = None
        layer, metadata = self._context.getMapLayer(self.id), self.layer_schema.metadata()
        if self._temporary and isinstance(layer, QgsVectorLayer):
            if metadata:
                layer.setMetadata(metadata)
            if self.layer_schema.style:
                self.layer_schema.style(layer)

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
    """A table that only QGIS can write. It is opened last, because QGIS empties it on opening."""

    def __init__(self, open_sink: Callable[[LayerSchema], Sink], schema: LayerSchema) -> None:
        super().__init__(schema)
        self._open = open_sink

    def commit(self) -> None:
        sink = self._open(self.layer_schema)
        try:
            for features in self.batches():
                sink.add(features)
            sink.finish(())
            sink.publish(())
            self.id = sink.id
        finally:
            sink.discard()
