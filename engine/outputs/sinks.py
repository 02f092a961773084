"""What every output and every output layer has in common."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFields,
    QgsLayerMetadata,
    QgsVectorLayer,
)

from ...core.errors import FileError
from ..host.qgis_features import Rules


class Unfit(FileError):
    """A feature does not suit the output as that was opened. A `careful` one may take it."""


class Stored(Protocol):
    """What an output needs to know of the table behind a layer."""

    driver: str
    wkt_field: str

    def rules(self) -> dict[str, Rules]: ...

    def table_rules(self) -> list[str]: ...

    def originals(self) -> Callable[[int], Any]: ...


class Original(Protocol):
    """What an output needs to know of the layer that it is a copy of."""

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
    def stored(self) -> Stored: ...

    def values(self, index: int) -> Iterator[Any]: ...

    def reading(self) -> Any: ...


class LayerSchema(NamedTuple):
    """What an output layer is like."""

    fields: QgsFields
    wkb_type: Any
    crs: QgsCoordinateReferenceSystem
    # The layer whose features go into this one, one for one, and so keep their ids.
    copy_of: Original | None = None
    style: Callable[[QgsVectorLayer], None] | None = None
    # A line on the conversion, for the metadata.
    history: str = ""
    # Of features, roughly.
    expected_count: int = 0
    # The height system, for a QGIS whose `crs` cannot hold it.
    height: str = ""
    # The `geometry_types` of its features, where they may differ from `wkb_type`.
    types: frozenset[int] = frozenset()
    # Its arcs have been replaced by segments, and that has been said.
    straight: bool = False
    # Its job starts again after `Unfit`, so a way that may fail can be tried.
    retries: bool = False
    # That second try after `Unfit`: slower, and with no limit on lengths.
    careful: bool = False
    rules: Mapping[str, Rules] | None = None

    def metadata(self) -> QgsLayerMetadata | None:
        """The original's metadata, with the line on the conversion."""
        if not self.history:
            return None
        metadata = QgsLayerMetadata(self.copy_of.metadata) if self.copy_of else QgsLayerMetadata()
        metadata.addHistoryItem(self.history)
        metadata.setAbstract("\n\n".join(filter(None, (metadata.abstract(), self.history))))
        metadata.setCrs(self.crs)
        metadata.setExtent(QgsLayerMetadata.Extent())
        return metadata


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

    def __init__(self, shape: LayerSchema) -> None:
        self.shape = shape
        self.written = 0

    def add(self, features: list[QgsFeature]) -> None:
        raise NotImplementedError
