"""What a QGIS style says about the positions of hand-placed labels, callouts and diagrams."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from ..parsing.safe_xml import parse_xml
from ..reporting.messages import translatable
from ..reporting.reporter import FieldWarning, Reporter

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


def position_sources(style: str | bytes) -> Iterator[list[tuple[str, bool]]]:
    """Yield each position's one or two sources: a text, and whether that is a field's name."""
    try:
        root = parse_xml(style)
    except ValueError:
        return
    for group in root.iterfind(".//Option[@name='properties']"):
        sources = {}
        for option in group:
            parts = {part.get("name"): part.get("value", "") for part in option}
            text = parts.get("field") or parts.get("expression") or parts.get("val") or ""
            sources[option.get("name", "").lower()] = text, "field" in parts
        for names in (*((f"{stem}x", f"{stem}y") for stem in _PAIRS), ("positionpoint",)):
            if all(name in sources for name in names):
                yield [sources[name] for name in names]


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
