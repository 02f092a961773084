"""Keep a layer's ids as a GeoPackage's key, or keep them as a field if they cannot be one."""

from __future__ import annotations

import itertools
from array import array
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from qgis.core import QgsFeature, QgsFields

from ....core.parsing.column_names import unique_name
from ....core.reporting.messages import quoted, tr
from ....core.reporting.reporter import Reporter
from ...host import compat
from ..sinks import SourceLayer


class KeyColumn(NamedTuple):
    """A GeoPackage's primary key. If some features lack an id, it has their field and new ids."""

    name: str
    field_index: int = -1
    new_ids: Iterator[int] | None = None

    def fill(self, features: list[QgsFeature]) -> None:
        """Give a new id to each feature that has none."""
        if self.new_ids:
            for feature in features:
                if not isinstance(feature.attribute(self.field_index), int):
                    feature.setAttribute(self.field_index, next(self.new_ids))


def choose_key(layer: SourceLayer | None, fields: QgsFields, reporter: Reporter) -> KeyColumn:
    """The key for an output with these fields, which may copy `layer` feature for feature."""
    key = KeyColumn(unique_name("fid", {name.lower() for name in fields.names()}))
    if not layer:
        return key
    if layer.key_field and not layer.edited:
        return KeyColumn(layer.key_field)
    name = layer.key_field or "fid"
    index = next((i for i, n in enumerate(layer.fields.names()) if n.lower() == name.lower()), -1)
    if index < 0:
        return key
    ids, missing, usable = array("q"), False, layer.fields.at(index).isNumeric()
    with layer.reading():
        for value in layer.values(index) if usable else ():
            if isinstance(value, int) and value != -1:  # -1 is GDAL's "no id"
                ids.append(value)
            elif compat.is_null(value):
                missing = True  # a new feature
            else:
                usable = False
                break
    if usable and np.unique(ids).size == len(ids) and (ids or layer.key_field):
        new_ids = itertools.count(max(ids, default=0) + 1) if missing else None
        return KeyColumn(layer.fields.at(index).name(), index, new_ids)
    reporter.warn(
        tr(
            "The field {field} does not hold unique whole numbers. It is kept as an ordinary "
            "field, and the GeoPackage's own ids are in {key}.",
            field=quoted(layer.fields.at(index).name()),
            key=quoted(key.name),
        )
    )
    return key
