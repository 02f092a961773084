"""Which fields hold the positions of hand-placed labels, callouts and diagrams."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from qgis.core import QgsExpression, QgsFields, QgsVectorLayer

from ...core.conversion.label_styles import auxiliary_pairs, position_sources

_COORDINATE = re.compile(r"\d{5}|\b[14]\d\.\d\d")


class LabelPosition(NamedTuple):
    """The indices of an east and a north field; the same twice for a field that holds a point.

    One that is not `certain` feeds an expression, and may hold offsets instead.
    """

    east: int
    north: int
    certain: bool = True


class Placed(NamedTuple):
    positions: list[LabelPosition]
    # Expressions and values with coordinates written into them.
    literals: list[str]


def styles_of(layer: QgsVectorLayer) -> list[str] | None:
    """A layer's styles as QML; None if it was opened without any. For the main thread."""
    manager = layer.styleManager()
    if manager and (layer.labeling() or layer.diagramRenderer() or len(manager.styles()) > 1):
        return [manager.style(name).xmlData() for name in manager.styles()]
    return [] if layer.project() else None


def find(styles: Iterable[str | bytes], fields: QgsFields) -> Placed:
    """`styles` are XML: QML documents, or a project's <maplayer> elements."""
    index = fields.lookupField
    found = [LabelPosition(index(x), index(y)) for x, y in auxiliary_pairs(fields.names())]
    literals = []
    for style in styles:
        for sources in position_sources(style):
            literals += [text for text, is_field in sources if not is_field and _is_literal(text)]
            found += _positions(sources, fields)
    positions, taken = [], {-1}
    for position in sorted(found, key=lambda position: not position.certain):
        if not taken & {position.east, position.north}:  # a field must not move twice
            positions.append(position)
            taken |= {position.east, position.north}
    return Placed(positions, list(dict.fromkeys(literals)))


def _positions(sources: list[tuple[str, bool]], fields: QgsFields) -> list[LabelPosition]:
    columns = [_columns(text, is_field, fields) for text, is_field in sources]
    certain = all(is_field or QgsExpression(text).isField() for text, is_field in sources)
    if len(columns) == 1:  # a point: geom_from_wkt("p"), or make_point("x", "y")
        numbers = [index for index in columns[0] if fields.at(index).isNumeric()]
        points = [LabelPosition(i, i, certain) for i in columns[0] if i not in numbers]
        return points + [LabelPosition(*pair, False) for pair in zip(numbers[::2], numbers[1::2])]
    east, north = ([i for i in own if i not in other] for own, other in (columns, columns[::-1]))
    return [LabelPosition(*pair, certain) for pair in zip(east, north)]


def _columns(text: str, is_field: bool, fields: QgsFields) -> list[int]:
    """The fields that a source reads, in its order."""
    if is_field:
        return [fields.lookupField(text)] if fields.lookupField(text) >= 0 else []
    expression = QgsExpression(text)
    names, spelled = expression.referencedColumns(), expression.dump()

    def place(name: str) -> int:
        match = re.search(rf"(?<!\w){re.escape(name)}(?!\w)", spelled)
        return match.start() if match else 0

    indices = (fields.lookupField(name) for name in sorted(sorted(names), key=place))
    return [index for index in indices if index >= 0]


def _is_literal(text: str) -> bool:
    return bool(_COORDINATE.search(re.sub(r'"[^"]*"|[^\W\d]\w*', "", text)))
