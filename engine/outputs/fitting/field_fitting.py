"""Fit a layer's fields and values to what a format holds, and name what changes."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import repeat

from qgis.core import QgsFeature, QgsField

from ....core.reporting.messages import listed, quoted, tr
from ...host.geometry_types import NONE, code_of
from ...host.qgis_features import as_text, fields_of, kind_of, retyped
from ..sinks import LayerSchema
from . import losses
from .field_names import names_for
from .output_formats import MAPINFO, POSTGRES, SHAPEFILE, TEMPORARY, Format

# GDAL reads a wider column of a shapefile as a real number.
_SHAPEFILE_DIGITS = 18
# What the DXF reader adds, and the writer makes anew.
_DXF_OWN = ("SubClasses", "EntityHandle", "PaperSpace")
# These formats have elements for some times, though no type for others.
_OWN_TIMES = {"LIBKML": ("timestamp", "begin", "end"), "GPX": ("time",)}
# To look at every text would slow a shapefile down by a fifth.
_SAMPLED, _SAMPLE = (losses.EMPTY, losses.SPACES), 200


class FieldFitting:
    """`fields` are what to create; `fit` then makes each batch's attributes suit them."""

    def __init__(
        self, driver: str, form: Format, shape: LayerSchema, path: str, warn: Callable[[str], None]
    ) -> None:
        self._driver, self._format, self._shape = driver, form, shape
        self._path, self._warn = path, warn
        given = shape.fields.toList()
        self._kept: list[int] | None = None
        if form.fields is not None:
            given = self._choose(given, [name.lower() for name in form.fields])
        elif driver == "CSV" and shape.copy_of and shape.copy_of.stored.wkt_field:
            old = shape.copy_of.stored.wkt_field  # the geometry itself, which is written anew
            self._kept = [index for index, field in enumerate(given) if field.name() != old]
            given = [given[index] for index in self._kept]
        fitted = [QgsField(self._fitted(field)) for field in given]
        self._rename(fitted)
        self.fields = fields_of(fitted)
        changed = [i for i, field in enumerate(fitted) if kind_of(field) != kind_of(given[i])]
        self._as_text = [i for i in changed if kind_of(fitted[i]) in ("text", "json")]
        if names := [quoted(given[i].name()) for i in changed if kind_of(fitted[i]) == "text"]:
            warn(
                tr(
                    "The format of {path} lacks the type of the fields {names}. Their values are "
                    "written as text.",
                    path=path,
                    names=listed(names, 50),
                )
            )
        self._watched = {
            loss: [index for index, field in enumerate(fitted) if self._may_suffer(field, loss)]
            for loss in form.losses
        }
        self._said: set[tuple[losses.Loss, int]] = set()

    def fit(self, features: list[QgsFeature]) -> None:
        for feature in features if self._kept is not None else ():
            values = feature.attributes()
            feature.setAttributes([values[index] for index in self._kept or ()])
        for index in self._as_text:
            for feature in features:
                feature.setAttribute(index, as_text(feature.attribute(index)))
        column = cache(lambda i, n: list(map(QgsFeature.attribute, features[:n], repeat(i))))
        for loss, indices in list(self._watched.items()):
            size = _SAMPLE if self._driver == SHAPEFILE and loss in _SAMPLED else None
            hit = [i for i in indices if loss.hits(column(i, size), self.fields.at(i))]
            self._tell(loss, hit)
            if loss.repair:
                for index in hit:
                    _repair(features, index, loss.repair)
            elif size:
                del self._watched[loss]
            else:
                self._watched[loss] = [index for index in indices if index not in hit]

    def _may_suffer(self, field: QgsField, loss: losses.Loss) -> bool:
        source = self._shape.copy_of
        if source and source.stored.driver == self._driver == SHAPEFILE and source.is_plain:
            # What came out of a shapefile fits into one, if the encoding can spell it.
            return kind_of(field) in loss.kinds and bool(loss.repair)
        return kind_of(field) in loss.kinds

    def _tell(self, loss: losses.Loss, indices: list[int]) -> None:
        names = [quoted(self.fields.at(i).name()) for i in indices if (loss, i) not in self._said]
        self._said.update((loss, index) for index in indices)
        if names:
            self._warn(
                tr(
                    "The format of {path} changes values of the fields {names}: {how}",
                    path=self._path,
                    names=listed(names, 50),
                    how=tr(loss.message),
                )
            )

    def _choose(self, fields: list[QgsField], offered: list[str]) -> list[QgsField]:
        self._kept = [i for i, field in enumerate(fields) if field.name().lower() in offered]
        names = [field.name() for field in fields]
        if lost := [quoted(n) for n in names if n.lower() not in offered and n not in _DXF_OWN]:
            self._warn(lacks_fields(self._path, lost))
        return [fields[index] for index in self._kept]

    def _rename(self, fields: list[QgsField]) -> None:
        renamed, names = [], [field.name() for field in fields]
        has_wkt = self._driver == "CSV" and code_of(self._shape.wkb_type) != NONE
        taken = ["wkt"] if has_wkt else []
        for field, new in zip(fields, names_for(self._driver, names, taken)):
            if new != field.name():
                renamed.append(f"{quoted(field.name())} → {quoted(new)}")
                field.setName(new)
        if renamed:
            self._warn(lacks_fields(self._path, renamed))

    def _fitted(self, field: QgsField) -> QgsField:
        form, kind = self._format, kind_of(field)
        if kind == "long" and (form.digits or not form.has(kind)):
            largest = self._largest(field)
            if form.has(kind):
                return field if (largest or 0) < 10**form.digits else retyped(field, "text")
            fits = largest is not None and largest < 2**31
            return retyped(field, "int" if fits else "text")
        if kind == "list" and not form.has(kind) and form.has("json"):
            return retyped(field, "json")
        is_own_time = kind == "datetime" and field.name() in _OWN_TIMES.get(self._driver, ())
        if not (form.has(kind) or is_own_time):
            return retyped(field, "text")
        if self._shape.careful and kind == "int" and self._driver == TEMPORARY:
            return retyped(field, "long")  # QGIS refuses the lowest 32-bit number
        length = self._length(field, kind)
        if length != field.length():
            field = QgsField(field)
            field.setLength(length)
            field.setPrecision(0)
        return field

    def _length(self, field: QgsField, kind: str) -> int:
        """One that the format takes and that changes no value; 0 leaves it to the format."""
        length, driver, source = field.length(), self._driver, self._shape.copy_of
        if kind == "text":
            # Not every source holds its values to their declared length.
            return 0 if self._shape.careful or (driver == MAPINFO and length > 254) else length
        if driver in (TEMPORARY, POSTGRES, ""):
            return length
        if kind == "long" and driver == SHAPEFILE:
            return length if 0 < length < _SHAPEFILE_DIGITS else _SHAPEFILE_DIGITS
        if kind == "real" and not (source and source.stored.driver == driver):
            return length if field.precision() > 0 and driver != MAPINFO else 0
        return 0 if kind in ("int", "long") and length > 20 else length

    def _largest(self, field: QgsField) -> int | None:
        """The largest magnitude in a whole-number field; None if that cannot be known yet."""
        source = self._shape.copy_of
        index = source.fields.indexOf(field.name()) if source else -1
        if source is None or index < 0:
            return None
        with source.reading():
            values = (abs(value) for value in source.values(index) if isinstance(value, int))
            return max(values, default=0)
        return None


def _repair(features: list[QgsFeature], index: int, repair: Callable[[str], str]) -> None:
    for feature in features:
        if isinstance(text := feature.attribute(index), str):
            feature.setAttribute(index, repair(text))


def lacks_fields(path: str, names: list[str]) -> str:
    return tr(
        "The format of {path} drops or renames the fields {names}.",
        path=path,
        names=listed(names, 50),
    )
