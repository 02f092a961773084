"""Where features go: the interface, and the sink that QGIS itself provides."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsFields,
    QgsLayerMetadata,
    QgsVectorLayer,
)

from ...core.files import cannot_write
from ...core.text import tr
from .. import compat
from .layer_input import LayerInput

if TYPE_CHECKING:
    from .run import Run


class Shape(NamedTuple):
    """What an output layer is like."""

    fields: QgsFields
    wkb_type: Any
    crs: QgsCoordinateReferenceSystem
    # The layer whose features go into this one, one for one, and so keep their ids.
    copy_of: LayerInput | None = None
    style: Callable[[QgsVectorLayer], None] | None = None


class Output:
    """One result. `finish` may fail; `publish` shows it; `discard` always follows."""

    id = ""

    def finish(self, protected: Sequence[str]) -> None:
        """Close and check."""

    def publish(self, protected: Sequence[str]) -> None:
        """Put it in its place."""

    def undo(self) -> None:
        """Take `publish` back, as far as possible."""

    def discard(self) -> None:
        """Remove what is unpublished."""


class Sink(Output):
    """An output layer."""

    def __init__(self, run: Run, shape: Shape) -> None:
        self.run, self.shape = run, shape
        self.written = 0

    def add(self, features: list[QgsFeature]) -> None:
        raise NotImplementedError

    def metadata(self) -> QgsLayerMetadata | None:
        """The input's metadata, with a line on the conversion."""
        if not self.run.history:
            return None
        source = self.shape.copy_of
        metadata = QgsLayerMetadata(source.metadata) if source else QgsLayerMetadata()
        metadata.addHistoryItem(self.run.history)
        metadata.setAbstract("\n\n".join(filter(None, (metadata.abstract(), self.run.history))))
        metadata.setCrs(self.shape.crs)
        metadata.setExtent(QgsLayerMetadata.Extent())
        return metadata


class ProcessingSink(Sink):
    """A temporary layer, a database table or a layer appended to: QGIS writes these."""

    def __init__(self, run: Run, shape: Shape, name: str, destination: str) -> None:
        super().__init__(run, shape)
        self._published = False
        self._sink: Any = None
        try:
            self._sink, self.id = run.algorithm.parameterAsSink(
                run.parameters, name, run.context, shape.fields, shape.wkb_type, shape.crs
            )
        except compat.ProcessingException as error:
            raise cannot_write(name, error) from error
        self._name, self._temporary = name, destination.startswith("memory:")
        if self._sink is None:
            raise cannot_write(name, tr("the destination cannot be opened."))

    def add(self, features: list[QgsFeature]) -> None:
        self._check(self._sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert))
        self.written += len(features)

    def finish(self, protected: Sequence[str]) -> None:
        self._check(self._sink.flushBuffer())
        self._sink = None
        layer, metadata = self.run.context.getMapLayer(self.id), self.metadata()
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
            context = self.run.context
            loads = context.layersToLoadOnCompletion()
            context.setLayersToLoadOnCompletion({k: v for k, v in loads.items() if k != self.id})
            if self._temporary:
                context.takeResultLayer(self.id)

    def _check(self, succeeded: bool) -> None:
        if not succeeded:
            cause = tr("a feature was rejected: {cause}", cause=self._sink.lastError())
            raise cannot_write(self._name, cause)
