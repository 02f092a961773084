"""The base classes of outputs and output layers, and the description of a layer to write."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFields,
    QgsLayerMetadata,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...core.errors import FileError
from ..host.qgis_features import FieldRules


class UnfitFeature(FileError):
    """A feature does not suit the output as it was opened. A `careful` schema may take it."""


class SourceTable(Protocol):
    """The part of `StoredTable` that outputs use. They do not import the inputs."""

    driver: str
    wkt_field: str

    def rules(self) -> dict[str, FieldRules]: ...

    def table_rules(self) -> list[str]: ...

    def gdal_features(self) -> Callable[[int], Any]: ...


class SourceLayer(Protocol):
    """The part of `LayerInput` that an output uses if it is a copy of that layer."""

    fields: QgsFields
    metadata: QgsLayerMetadata
    key_field: str
    edited: bool
    is_plain: bool
    has_own_ids: bool
    has_empties: bool
    first_ids: dict[int, int]
    count: int
    sampled_bytes: int

    @property
    def stored(self) -> SourceTable: ...

    def values(self, index: int) -> Iterator[Any]: ...

    def reading(self) -> Any: ...


class LayerSchema(NamedTuple):
    """Describes a layer that is to be written."""

    fields: QgsFields
    wkb_type: Any
    crs: QgsCoordinateReferenceSystem
    # The layer whose features go into this one, one for one, and so keep their ids.
    copy_of: SourceLayer | None = None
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
    """One result of a run. `Outputs` calls `finish`, then `publish`, and always `discard` last.

    `protected` names the inputs' files, which must not be replaced.
    """

    id = ""  # what Processing returns for it: a path, or a layer's id

    def finish(self, protected: Sequence[str]) -> None:
        """Close the result and check it."""

    def publish(self, protected: Sequence[str]) -> None:
        """Put the result in its place."""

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
