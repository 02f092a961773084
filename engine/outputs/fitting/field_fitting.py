"""Fit a layer's fields and values to what a format holds, and warn of what changes."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from functools import cache
from itertools import count, repeat
from typing import Any

from qgis.core import QgsFeature, QgsField

from ....core.reporting.messages import listed, quoted, tr
from ...host.qgis_features import (
    SHAPEFILE_NAME_BYTES,
    FieldKind,
    as_text,
    cut_to_bytes,
    fields_of,
    kind_of,
    retyped,
)
from ..sinks import LayerSchema
from . import losses
from .output_formats import (
    MAPINFO,
    POSTGRES,
    SHAPEFILE,
    TEMPORARY,
    UNSTAGED,
    OutputFormat,
    declared_fields,
)

_NOT_FILES = (TEMPORARY, POSTGRES, UNSTAGED)
_TAKE_ANY_NAME = (*_NOT_FILES, "GeoJSON", "GeoJSONSeq", "FlatGeobuf")
_WITHOUT_DECIMALS = ("GPKG", "GeoJSON", "GeoJSONSeq")  # their fields declare none
# GDAL reads a wider column of a shapefile as a real number.
_SHAPEFILE_DIGITS = 18
# The DXF reader adds these fields and the writer makes them anew, so they are no loss.
_DXF_OWN = ("SubClasses", "EntityHandle", "PaperSpace")
# These formats hold times only in the fields of these names.
_OWN_TIMES = {"LIBKML": ("timestamp", "begin", "end"), "GPX": ("time",)}
# In a shapefile we look for these losses only in the first rows: all would cost a fifth more time.
_SAMPLED_LOSSES, _SAMPLE_ROWS = (losses.EMPTY, losses.SPACES), 200


class FieldFitting:
    """Chooses the `fields` to create, and makes each batch's attributes suit them."""

    def __init__(
        self,
        driver: str,
        output_format: OutputFormat,
        schema: LayerSchema,
        path: str,
        warn: Callable[[str], None],
    ) -> None:
        self._driver, self._format, self._schema = driver, output_format, schema
        self._path, self._warn = path, warn
        self._declared = declared_fields(driver, schema)
        self._kept = self._kept_indices()
        self._drops_fields = len(self._kept) < schema.fields.count()
        given = [schema.fields.at(index) for index in self._kept]
        fitted = [QgsField(self._fitted(field)) for field in given]
        self._rename(fitted)
        self.fields = fields_of(fitted)
        changed = {i: kind_of(f) for i, f in enumerate(fitted) if kind_of(f) != kind_of(given[i])}
        self._as_text = [i for i in changed if changed[i] in (FieldKind.TEXT, FieldKind.JSON)]
        if names := [quoted(given[i].name()) for i in changed if changed[i] == FieldKind.TEXT]:
            warn(
                tr(
                    "The format of {path} lacks the type of the fields {names}. Their values are "
                    "written as text.",
                    path=path,
                    names=listed(names, 50),
                )
            )
        self._watched = {
            loss: [index for index in range(len(fitted)) if self._may_suffer(index, loss)]
            for loss in output_format.losses
        }
        self._warned: set[tuple[losses.Loss, int]] = set()

    def fit(self, features: list[QgsFeature]) -> None:
        """Change the features' attributes in place, and warn of values that will not survive."""
        if self._drops_fields:
            for feature in features:
                values = feature.attributes()
                feature.setAttributes([values[index] for index in self._kept])
        for index in self._as_text:
            for feature in features:
                feature.setAttribute(index, as_text(feature.attribute(index)))

        @cache
        def column(index: int, rows: int | None) -> list[Any]:
            # `map` takes a third less time than a comprehension.
            return list(map(QgsFeature.attribute, features[:rows], repeat(index)))

        for loss, indices in self._watched.items():
            rows = _SAMPLE_ROWS if self._driver == SHAPEFILE and loss in _SAMPLED_LOSSES else None
            affected = [i for i in indices if loss.affects(column(i, rows), self.fields.at(i))]
            self._warn_of_loss(loss, affected)
            if loss.repair:
                for index in affected:
                    _repair(features, index, loss.repair)
            else:
                self._watched[loss] = [] if rows else [i for i in indices if i not in affected]

    def _may_suffer(self, index: int, loss: losses.Loss) -> bool:
        source, field = self._schema.copy_of, self.fields.at(index)
        if source and loss.kinds == (FieldKind.REAL,) and index >= source.fields.count():
            return False  # the last digits of what the job computed mean nothing
        if source and source.driver == self._driver == SHAPEFILE and source.is_plain:
            # What came out of a shapefile fits into one, if the encoding can spell it.
            return kind_of(field) in loss.kinds and bool(loss.repair)
        return kind_of(field) in loss.kinds

    def _warn_of_loss(self, loss: losses.Loss, indices: list[int]) -> None:
        names = [quoted(self.fields.at(i).name()) for i in indices if (loss, i) not in self._warned]
        self._warned.update((loss, index) for index in indices)
        if names:
            self._warn(
                tr(
                    "The format of {path} changes values of the fields {names}: {how}",
                    path=self._path,
                    names=listed(names, 50),
                    how=tr(loss.message),
                )
            )

    def _kept_indices(self) -> list[int]:
        """The indices of the fields that are written. Warns of the others."""
        names, source = self._schema.fields.names(), self._schema.copy_of
        dropped = []
        if self._format.fixed_fields is not None:
            offered = [name.lower() for name in self._format.fixed_fields]
            dropped = [name for name in names if name.lower() not in offered]
            if lost := [quoted(name) for name in dropped if name not in _DXF_OWN]:
                self._warn(lost_fields_message(self._path, lost))
        elif self._driver == "CSV" and source and source.stored.wkt_field:
            dropped = [source.stored.wkt_field]  # the geometry itself, which is written anew
        if source:
            dropped = [*dropped, *source.stored.box_fields(names)]  # they hold the old position
        return [index for index, name in enumerate(names) if name not in dropped]

    def _rename(self, fields: list[QgsField]) -> None:
        """Shorten and number the names as GDAL would. GDAL itself cuts a č in half, and fails."""
        if self._driver in _TAKE_ANY_NAME:
            return
        size = {SHAPEFILE: SHAPEFILE_NAME_BYTES, MAPINFO: 31}.get(self._driver, 1000)
        has_wkt = self._driver == "CSV" and self._schema.is_spatial
        taken, renamed = {"wkt"} if has_wkt else set(), []
        for field in fields:
            name = _in_ascii(field.name()) if self._driver == MAPINFO else field.name()
            new, numbers = cut_to_bytes(name, size), count(1)
            while new.lower() in taken:
                new = cut_to_bytes(name, size - 2) + str(next(numbers)).rjust(2, "_")
            taken.add(new.lower())
            if new != field.name():
                renamed.append(f"{quoted(field.name())} → {quoted(new)}")
                field.setName(new)
        if renamed:
            self._warn(lost_fields_message(self._path, renamed))

    def _fitted(self, field: QgsField) -> QgsField:
        """The field with a kind and a length that the format has."""
        kind, kinds, digits = kind_of(field), self._format.kinds, self._format.max_digits
        if field.name() in self._declared:
            kinds = {*kinds, kind}  # such as MapInfo's large whole numbers, in a newer GDAL
        if kind == FieldKind.LONG and kind not in kinds:
            largest = self._largest(field)
            fits = largest is not None and largest < 2**31
            return retyped(field, FieldKind.INT if fits else FieldKind.TEXT)
        if kind == FieldKind.LONG and digits:
            fits = (self._largest(field) or 0) < 10**digits
            return field if fits else retyped(field, FieldKind.TEXT)
        if kind == FieldKind.LIST and kind not in kinds and FieldKind.JSON in kinds:
            return retyped(field, FieldKind.JSON)
        own_times = _OWN_TIMES.get(self._driver, ())
        if kind not in kinds and not (kind == FieldKind.DATETIME and field.name() in own_times):
            return retyped(field, FieldKind.TEXT)
        if self._schema.careful and kind == FieldKind.INT and self._driver == TEMPORARY:
            return retyped(field, FieldKind.LONG)  # QGIS refuses the lowest 32-bit number
        length = self._length(field, kind)
        if length != field.length():
            field = QgsField(field)
            field.setLength(length)
            field.setPrecision(0)
        return field

    def _length(self, field: QgsField, kind: FieldKind) -> int:
        """A length that the format takes and that changes no value; 0 leaves it to the format."""
        length, driver, source = field.length(), self._driver, self._schema.copy_of
        if kind == FieldKind.TEXT:
            # Not every source holds its values to their declared length.
            return 0 if self._schema.careful or (driver == MAPINFO and length > 254) else length
        if driver in _NOT_FILES:
            return length
        if kind == FieldKind.LONG and driver == SHAPEFILE:
            return length if 0 < length < _SHAPEFILE_DIGITS else _SHAPEFILE_DIGITS
        if kind == FieldKind.REAL and driver in _WITHOUT_DECIMALS:
            return 0  # or QGIS's writer would round to them
        if kind == FieldKind.REAL and not (source and source.driver == driver):
            return length if field.precision() > 0 and driver != MAPINFO else 0
        return 0 if kind in (FieldKind.INT, FieldKind.LONG) and length > 20 else length

    def _largest(self, field: QgsField) -> int | None:
        """The largest magnitude in a whole-number field; None if that cannot be known yet."""
        source = self._schema.copy_of
        index = source.fields.indexOf(field.name()) if source else -1
        if source is None or index < 0:
            return None
        with source.reading():
            values = (abs(value) for value in source.values(index) if isinstance(value, int))
            return max(values, default=0)


def _in_ascii(name: str) -> str:
    """The name as MapInfo allows it: ASCII letters, digits and underscores, and no digit first."""
    bare = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"\W|^(?=\d|$)", "_", bare)


def _repair(features: list[QgsFeature], index: int, repair: Callable[[str], str]) -> None:
    for feature in features:
        if isinstance(text := feature.attribute(index), str):
            feature.setAttribute(index, repair(text))


def lost_fields_message(path: str, names: list[str]) -> str:
    return tr(
        "The format of {path} drops or renames the fields {names}.",
        path=path,
        names=listed(names, 50),
    )
