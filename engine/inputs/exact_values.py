"""Put right the values that QGIS changes in reading them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from qgis.core import QgsFeature, QgsFeatureRequest, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ..host import compat
from ..host.qgis_features import fields_of, kind_of, retyped
from . import long_numbers
from .stored_table import StoredTable

_Reader = Callable[[Any, int], Any]  # from GDAL's feature and a field's index there
_UTC = 100  # GDAL counts time zones from here, in quarters of an hour


class ExactValues:
    """Made in the main thread. `fields` are the layer's, with the types of the true values."""

    def __init__(self, layer: QgsVectorLayer, stored: StoredTable) -> None:
        self._stored = stored
        self._defaults = _pending_defaults(layer)
        edits = layer.editBuffer()
        self._changed = edits.changedAttributeValues() if edits else {}
        fields = layer.fields().toList()
        # The rows of a query have other ids than the table's.
        is_table = stored.driver and not layer.subsetString().lstrip().upper().startswith("SELECT")
        wide = _wide_ids(layer) if stored.driver == "ESRI Shapefile" else []
        whole = stored.whole_number_fields() if wide and is_table else []
        # The ids that not even GDAL can read.
        self.rounded = [name for name in wide if name not in whole]
        moments = [field.name() for field in fields if kind_of(field) == "datetime"]
        self.zoneless = moments if stored.driver and not (is_table or compat.KEEPS_TIMES) else []
        # QGIS sorts a JSON value's keys, and drops a value that is no JSON.
        misread = ("json", "text") if stored.is_unicode_drawing() else ("json",)
        self._readers: dict[int, _Reader] = {}
        for index, field in enumerate(fields if is_table else ()):
            if field.name() in wide and field.name() in whole:
                fields[index], self._readers[index] = retyped(field, "long"), _as_stored
            elif kind_of(field) in misread:
                self._readers[index] = _as_stored
            elif kind_of(field) in ("time", "datetime") and not compat.KEEPS_TIMES:
                self._readers[index] = _time if kind_of(field) == "time" else _moment
        self.fields = fields_of(fields) if wide else layer.fields()

    def of(self, features: Iterable[QgsFeature], request: QgsFeatureRequest) -> Any:
        """`features`, as they come for `request`, with their true values."""
        readers = self._readers
        if request.flags() & QgsFeatureRequest.Flag.SubsetOfAttributes:
            readers = {i: read for i, read in readers.items() if i in request.subsetOfAttributes()}
        features = map(self._with_defaults, features) if self._defaults else features
        return self._read_again(features, readers) if readers else features

    def _with_defaults(self, feature: QgsFeature) -> QgsFeature:
        for index, value in self._defaults.get(feature.id(), ()):
            feature.setAttribute(index, value)
        return feature

    def _read_again(
        self, features: Iterable[QgsFeature], readers: dict[int, _Reader]
    ) -> Iterator[QgsFeature]:
        names = {index: self.fields.at(index).name() for index in readers}
        original, places = self._stored.originals(names.values()), None
        for feature in features:
            fid = feature.id()
            stored = original(fid)
            if stored is not None:
                places = places or [(i, stored.GetFieldIndex(name)) for i, name in names.items()]
                for index, own in places:
                    if own >= 0 and index not in self._changed.get(fid, ()):
                        feature.setAttribute(index, readers[index](stored, own))
            yield feature


def _as_stored(stored: Any, index: int) -> Any:
    return stored.GetField(index)


def _time(stored: Any, index: int) -> QTime | None:
    return (
        _clock(*stored.GetFieldAsDateTime(index)[3:6])
        if stored.IsFieldSetAndNotNull(index)
        else None
    )


def _moment(stored: Any, index: int) -> QDateTime | None:
    if not stored.IsFieldSetAndNotNull(index):
        return None
    year, month, day, hour, minute, seconds, zone = stored.GetFieldAsDateTime(index)
    date, time = QDate(year, month, day), _clock(hour, minute, seconds)
    if zone <= 1:  # unknown, or local
        return QDateTime(date, time)
    return QDateTime(date, time, Qt.TimeSpec.OffsetFromUTC, (zone - _UTC) * 900)


def _clock(hour: int, minute: int, seconds: float) -> QTime:
    return QTime(hour, minute, *divmod(min(round(seconds * 1000), 59_999), 1000))


def _wide_ids(layer: QgsVectorLayer) -> list[str]:
    """A shapefile's columns of whole numbers that hold more digits than a real one has."""
    provider: Any = layer.dataProvider()
    fields = provider.fields().toList()
    wide = [
        index
        for index, field in enumerate(fields)
        if kind_of(field) == "real" and field.length() > 18 and not field.precision()
    ]
    return [fields[index].name() for index in long_numbers.columns_with(provider, wide)]


def _pending_defaults(layer: QgsVectorLayer) -> dict[int, list[tuple[int, Any]]]:
    """For unsaved features, what to put where the database is yet to fill in a value.

    Until then QGIS keeps the default's own text there, such as "Autogenerate".
    """
    provider: Any = layer.dataProvider()
    edits, fields, pending = layer.editBuffer(), layer.fields(), defaultdict(list)
    added = edits.addedFeatures() if edits else {}
    for own, name in enumerate(provider.fields().names() if added else ()):
        index, clause = fields.indexOf(name), provider.defaultValueClause(own)
        default = None if own in provider.pkAttributeIndexes() else provider.defaultValue(own)
        for fid, feature in added.items() if index >= 0 else ():
            value = feature.attribute(index)
            unset = type(value).__name__ == "QgsUnsetAttributeValue"
            if unset or (clause and isinstance(value, str) and value == clause):
                pending[fid].append((index, default))
    return pending
