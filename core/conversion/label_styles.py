"""What a QGIS style says about the positions of hand-placed labels, callouts and diagrams."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Union
from xml.etree.ElementTree import Element

from ..parsing.safe_xml import parse_xml
from ..reporting.messages import translatable
from ..reporting.reporter import FieldWarning, Reporter

Style = Union[str, bytes, Element]  # a QML document, or a project's <maplayer>
Source = tuple[str, bool]  # a text, and whether that is a field's name
_PAIRS = ("position", "origin", "destination")  # the properties positionX, positionY, and so on
_AUXILIARY = re.compile(rf"(auxiliary_storage_\w+?_(?:{'|'.join(_PAIRS)}))x(.*)", re.IGNORECASE)
_NOT_MOVED = translatable(
    "Labels are placed by the fields {names}, which are not converted. "
    "gktm:reproject and gktm:convertproject move hand-placed labels."
)


def auxiliary_pairs(names: Iterable[str]) -> list[tuple[str, str]]:
    """Find the east and north fields that an export of QGIS's auxiliary storage has left."""
    matches = filter(None, map(_AUXILIARY.fullmatch, names))
    return [(match[0], f"{match[1]}y{match[2]}") for match in matches]


def position_sources(style: Style, fields: Sequence[str] = ()) -> Iterator[list[Source]]:
    """Yield each position's one or two sources.

    `fields` are the names of the layer's fields, which old styles refer to by their number.
    """
    try:
        root = style if isinstance(style, Element) else parse_xml(style)
    except ValueError:
        return
    for sources in (*_properties(root), *_properties_of_qgis_2(root, fields)):
        for names in (*((f"{stem}x", f"{stem}y") for stem in _PAIRS), ("positionpoint",)):
            if all(name in sources and sources[name][0] for name in names):
                yield [sources[name] for name in names]


def _properties(root: Element) -> Iterator[dict[str, Source]]:
    """Each group of data-defined properties, by their names in lower case."""
    for group in root.iterfind(".//Option[@name='properties']"):
        sources = {}
        for option in group:
            parts = {part.get("name"): part.get("value", "") for part in option}
            text = parts.get("field") or parts.get("expression") or parts.get("val") or ""
            sources[option.get("name", "").lower()] = text, "field" in parts
        yield sources


def _properties_of_qgis_2(root: Element, fields: Sequence[str]) -> Iterator[dict[str, Source]]:
    """Like `_properties`, for the forms in which QGIS 2 stored labels and diagrams."""
    by_number = {str(number): name for number, name in enumerate(fields)}

    def numbered(x: str | None, y: str | None) -> dict[str, Source]:
        east, north = by_number.get(x or "", ""), by_number.get(y or "", "")
        return {"positionx": (east, True), "positiony": (north, True)}

    for group in root.iter("customproperties"):  # simple labels
        values = {each.get("key", ""): each.get("value", "") for each in group}
        sources = {}
        for name in ("PositionX", "PositionY"):
            # Either "active~~uses the expression~~expression~~field", or just the field.
            parts = values.get(f"labeling/dataDefined/{name}", "").split("~~")
            is_expression = len(parts) > 3 and parts[1] == "1"
            sources[name.lower()] = (parts[2], False) if is_expression else (parts[-1], True)
        yield sources
        yield numbered(*(values.get(f"labeling/dataDefinedProperty{n}") for n in (9, 10)))
    for group in root.iter("data-defined"):  # rule-based labels
        yield {
            each.tag.lower(): (each.get("expr", ""), False)
            if each.get("useExpr") == "true"
            else (each.get("field", ""), True)
            for each in group
        }
    for diagram in root.iter("DiagramLayerSettings"):
        yield numbered(diagram.get("xPosColumn"), diagram.get("yPosColumn"))


def warn_of_labels(
    names: Sequence[str], styles: Iterable[str | bytes], reporter: Reporter
) -> set[str]:
    """Warn of the fields that place labels, in a table that is only copied. Returns them."""
    texts = [name for pair in auxiliary_pairs(names) for name in pair]
    texts += [text for style in styles for found in position_sources(style) for text, _ in found]
    text = " ".join(texts)
    used = [
        n for n in names if text and re.search(rf"(?i)(?<![\w$@]){re.escape(n)}(?![\w(])", text)
    ]
    if used:
        reporter.field_warning(FieldWarning(_NOT_MOVED, tuple(used)))
    return set(used)
