"""Correct the attribute values that QGIS changes in reading them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from osgeo import ogr
from qgis.core import QgsFeature, QgsFeatureRequest, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ...core.arrays import Bytes
from ...core.errors import FileError
from ...core.formats.shapefile.dbf import DbfTable
from ...core.storage.sidecars import sidecar
from ..host import compat
from ..host.qgis_features import FieldKind, as_float, fields_of, kind_of, retyped
from .stored_table import StoredTable

_Reader = Callable[[Any, int], Any]  # takes GDAL's feature, and a field's index in it
_UTC = 100  # GDAL counts time zones from here, in quarters of an hour
_DIGITS = 16  # a real number holds any that has fewer
_LONG = re.compile(rb" *-?0*[1-9]\d{%d,}[ \0]*" % (_DIGITS - 1))
_BATCH_BYTES = 4 << 20


class ExactValues:
    """Reads through GDAL the values that QGIS changes. Create it in the main thread.

    `fields` are the layer's, with the types of the exact values.
    """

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
        self.rounded_fields = [name for name in wide if name not in whole]  # even GDAL rounds them
        datetimes = [field.name() for field in fields if kind_of(field) == FieldKind.DATETIME]
        loses_zones = stored.driver and not (is_table or compat.KEEPS_TIMES)
        self.zoneless_fields = datetimes if loses_zones else []
        # QGIS sorts a JSON value's keys, and drops a value that is no JSON.
        by_kind: dict[FieldKind, _Reader] = {FieldKind.JSON: ogr.Feature.GetField}
        if stored.is_unicode_drawing():
            by_kind[FieldKind.TEXT] = ogr.Feature.GetField
        if not compat.KEEPS_TIMES:
            by_kind |= {FieldKind.TIME: _read_time, FieldKind.DATETIME: _read_datetime}
        self._readers: dict[int, _Reader] = {}
        for index, field in enumerate(fields if is_table else ()):
            if field.name() in wide and field.name() in whole:
                fields[index] = retyped(field, FieldKind.LONG)
                self._readers[index] = ogr.Feature.GetField
            elif kind_of(field) in by_kind:
                self._readers[index] = by_kind[kind_of(field)]
        self.fields = fields_of(fields) if wide else layer.fields()

    def corrected(self, features: Iterable[QgsFeature], request: QgsFeatureRequest) -> Any:
        """The features that QGIS gives for `request`, with their exact values."""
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
        look_up, indices = self._stored.gdal_features(names.values()), None
        for feature in features:
            fid = feature.id()
            stored = look_up(fid)
            if stored is not None:
                indices = indices or [(i, stored.GetFieldIndex(name)) for i, name in names.items()]
                for index, own in indices:
                    if own >= 0 and index not in self._changed.get(fid, ()):
                        feature.setAttribute(index, readers[index](stored, own))
            yield feature


def _read_time(stored: Any, index: int) -> QTime | None:
    if not stored.IsFieldSetAndNotNull(index):
        return None
    return _clock(*stored.GetFieldAsDateTime(index)[3:6])


def _read_datetime(stored: Any, index: int) -> QDateTime | None:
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
    """The names of a shapefile's whole-number fields that hold more digits than a float."""
    provider: Any = layer.dataProvider()
    fields = provider.fields().toList()
    wide = [
        index
        for index, field in enumerate(fields)
        if kind_of(field) == FieldKind.REAL and field.length() > 18 and not field.precision()
    ]
    return [fields[index].name() for index in _with_long_numbers(provider, wide)]


def _pending_defaults(layer: QgsVectorLayer) -> dict[int, list[tuple[int, Any]]]:
    """By unsaved feature, the fields that the database is yet to fill, and their defaults.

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
            if compat.is_unset(value) or (clause and isinstance(value, str) and value == clause):
                pending[fid].append((index, default))
    return pending


def _with_long_numbers(provider: Any, columns: list[int]) -> list[int]:
    """The indices among `columns` of the fields that hold a number too long for a float."""
    path = provider.dataSourceUri().partition("|")[0]
    dbf = sidecar(Path(path), ".dbf") if columns and path.lower().endswith(".shp") else None
    if dbf is None:  # in a ZIP only GDAL can look, which takes far longer
        largest = {index: as_float(provider.maximumValue(index)) for index in columns}
        return [index for index in columns if largest[index] >= 10 ** (_DIGITS - 1)]
    with suppress(OSError, FileError), dbf.open("rb") as stream:
        table, found = DbfTable(stream), set()
        header = table.header
        places = {i: field.place for i, field in enumerate(header.fields) if i in columns}
        for _ in range(0, header.row_count, step := _BATCH_BYTES // header.row_size):
            table.read(step)
            found |= {index for index in places if _any_is_long(table.rows[:, places[index]])}
            if len(found) == len(columns):
                break
        return sorted(found)
    return []  # GDAL would crash in looking through a damaged table; reading it gives an error


def _any_is_long(cells: Bytes) -> bool:
    if cells.shape[1] < _DIGITS:
        return False
    # Numbers are aligned on the right, and by some writers on the left.
    filled = (cells[:, -_DIGITS] > ord("*")) | (cells[:, 0] > ord("*"))
    return any(_LONG.fullmatch(cell.tobytes()) for cell in cells[filled])
