"""The base classes of outputs and output layers, and the description of a layer to write."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFields,
    QgsLayerMetadata,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...core.errors import FileError
from ...core.parsing.column_names import unique_name
from ..host.qgis_features import FieldRules
from ..inputs.layer_input import LayerInput


class UnfitFeature(FileError):
    """A feature does not suit the output as it was opened. A `careful` schema may take it."""


class LayerSchema(NamedTuple):
    """Describes a layer that is to be written."""

    fields: QgsFields
    wkb_type: Any
    crs: QgsCoordinateReferenceSystem
    # The layer whose features go into this one, one for one, and so keep their ids.
    copy_of: LayerInput | None = None
    style: Callable[[QgsVectorLayer], None] | None = None
    history: str = ""  # a line about the conversion, for the metadata
    expected_count: int = 0  # of features, roughly
    height: str = ""  # the height system, for a QGIS whose `crs` cannot hold it
    types: frozenset[int] = frozenset()  # the features' `geometry_types`, if not all `wkb_type`
    straightened: bool = False  # the job replaces arcs by segments, and warns of that itself
    retries: bool = False  # the job starts again after `UnfitFeature`, so a quick way may be tried
    careful: bool = False  # this is that second try, which is slower and limits no field's length
    rules: Mapping[str, FieldRules] | None = None  # by field name

    @property
    def is_spatial(self) -> bool:
        return self.wkb_type != QgsWkbTypes.Type.NoGeometry

    def unused_name(self, name: str) -> str:
        """`name` for a further column, with a number added if a field has that name."""
        return unique_name(name, {taken.lower() for taken in self.fields.names()})

    def metadata(self) -> QgsLayerMetadata | None:
        """The source's metadata with `history` added; None if there is no history."""
        if not self.history:
            return None
        metadata = QgsLayerMetadata(self.copy_of.metadata) if self.copy_of else QgsLayerMetadata()
        metadata.addHistoryItem(self.history)
        metadata.setAbstract("\n\n".join(filter(None, (metadata.abstract(), self.history))))
        metadata.setCrs(self.crs)
        metadata.setExtent(QgsLayerMetadata.Extent())
        return metadata


class Output:
    """One result of a run. `Outputs` calls `finish`, `publish`, `commit`, and always `discard`."""

    id = ""  # what Processing returns for it: a path, or a layer's id
    # The provider and its text, for a result that Processing cannot open by `id` alone.
    database_layer: tuple[str, str] | None = None

    def finish(self) -> None:
        """Close the result and check it."""

    def publish(self) -> None:
        """Put the result in its place; in a database, do all of that which can fail."""

    def commit(self) -> None:
        """Take a database's last step, which cannot be undone, once all outputs are published."""

    def undo(self) -> None:
        """Take `publish` back, as far as possible."""

    def discard(self) -> None:
        """Remove whatever was not published."""


class Sink(Output):
    """An output layer, which takes features in batches."""

    def __init__(self, schema: LayerSchema) -> None:
        self.layer_schema = schema
        self.written = 0

    def add(self, features: list[QgsFeature]) -> None:
        raise NotImplementedError
