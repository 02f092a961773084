"""Keep features in a temporary file, for a destination that cannot be staged."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qgis.core import QgsFeature, QgsGeometry
from qgis.PyQt.QtCore import QDataStream, QDir, QTemporaryFile

from ...core.storage.files import cannot_write
from .sinks import LayerSchema, Sink


class SpooledSink(Sink):
    """Gathers every feature, so that a subclass touches the destination only at the end."""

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
        self.written += len(features)

    def finish(self, protected: Sequence[str]) -> None:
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
