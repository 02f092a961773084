"""Find the fields that hold the positions of hand-placed labels, callouts and diagrams."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from qgis.core import QgsExpression, QgsFields, QgsVectorLayer

from ...core.conversion.label_styles import Style, auxiliary_pairs, position_sources

_COORDINATE = re.compile(r"\d{5}|\b[14]\d\.\d\d")


class LabelPosition(NamedTuple):
    """The indices of an east and a north field; the same twice for a field that holds a point.

    A position that is not `certain` feeds an expression, so its fields may hold offsets instead.
    """

    east: int
    north: int
    certain: bool = True


class LabelPlacement(NamedTuple):
    """How a layer's styles place labels by hand."""

    positions: list[LabelPosition]
    literals: list[str]  # expressions and values that have coordinates written into them

    @property
    def field_indices(self) -> set[int]:
        return {index for each in self.positions for index in (each.east, each.north)}


def styles_of(layer: QgsVectorLayer) -> list[str] | None:
    """A layer's styles as QML; None if it was opened without any. Call it in the main thread."""
    manager = layer.styleManager()
    if manager and (layer.labeling() or layer.diagramRenderer() or len(manager.styles()) > 1):
        return [manager.style(name).xmlData() for name in manager.styles()]
    return [] if layer.project() else None


def find(
    styles: Iterable[Style], fields: QgsFields, all_names: Sequence[str] = ()
) -> LabelPlacement:
    """Find the positions among `fields`. If those are only some, give `all_names` in order."""
    index = fields.lookupField
    found = [LabelPosition(index(x), index(y)) for x, y in auxiliary_pairs(fields.names())]
    literals = []
    for style in styles:
        for sources in position_sources(style, all_names or fields.names()):
            literals += [
                text for text, is_field in sources if not is_field and _has_coordinates(text)
            ]
            found += _positions(sources, fields)
    positions, taken = [], {-1}  # -1 is a field that the layer lacks
    for position in sorted(found, key=lambda position: not position.certain):
        if not taken & {position.east, position.north}:  # a field must not move twice
            positions.append(position)
            taken |= {position.east, position.north}
    return LabelPlacement(positions, list(dict.fromkeys(literals)))


def _positions(sources: list[tuple[str, bool]], fields: QgsFields) -> list[LabelPosition]:
    """The positions that one of `position_sources`' results reads."""
    columns = [_fields_read(text, is_field, fields) for text, is_field in sources]
    certain = all(is_field or QgsExpression(text).isField() for text, is_field in sources)
    if len(columns) == 1:  # a point: geom_from_wkt("p"), or make_point("x", "y")
        numbers = [index for index in columns[0] if fields.at(index).isNumeric()]
        points = [LabelPosition(i, i, certain) for i in columns[0] if i not in numbers]
        return points + [LabelPosition(*pair, False) for pair in zip(numbers[::2], numbers[1::2])]
    for_x, for_y = columns  # a field that both read, such as a condition, is no coordinate
    east, north = [i for i in for_x if i not in for_y], [i for i in for_y if i not in for_x]
    return [LabelPosition(*pair, certain) for pair in zip(east, north)]


def _fields_read(text: str, is_field: bool, fields: QgsFields) -> list[int]:
    """The indices of the fields that a field's name or an expression reads, in its order."""
    if is_field:
        return [fields.lookupField(text)] if fields.lookupField(text) >= 0 else []
    expression = QgsExpression(text)
    names, spelled = expression.referencedColumns(), expression.dump()

    def offset(name: str) -> int:
        match = re.search(rf"(?<!\w){re.escape(name)}(?!\w)", spelled)
        return match.start() if match else 0

    indices = (fields.lookupField(name) for name in sorted(sorted(names), key=offset))
    return [index for index in indices if index >= 0]


def _has_coordinates(text: str) -> bool:
    """Whether an expression has a number that looks like a coordinate, outside any name."""
    return bool(_COORDINATE.search(re.sub(r'"[^"]*"|[^\W\d]\w*', "", text)))
