"""Measure how far each entity that moves in one piece reaches from its point."""

from __future__ import annotations

import re

import numpy as np

from ...arrays import Flags, Floats, Ints
from .group_codes import Code
from .records import DxfRecords

# A paragraph of an MTEXT ends with \P. Its other codes set a font, a colour and the like.
_FORMATTING = re.compile(rb"\\[ACFHQTWacfp][^;]*;|[{}]")
_LINE_SPACING = 5 / 3
_MORE_TEXT = 3  # a group code
_SHORT_TEXT = 20  # bytes; a longer MTEXT is worth a closer look
_CLIPPED, _CLIP_INVERTED = 1, 16  # an underlay's flags


def reaches(records: DxfRecords, wanted: Flags) -> Floats:
    """Each wanted record's reach in its own units, or infinity if the drawing does not tell it.

    That of a block reference leaves out its block. Arcs and ellipses are measured by `Curves`.
    """
    reach = np.zeros(wanted.size)
    for types, measure in _MEASURES.items():
        if (found := np.nonzero(wanted & records.are(*types.split()))[0]).size:
            reach[found] = measure(records, found)
    return np.where(np.isnan(reach), np.inf, np.abs(reach))


def _size(records: DxfRecords, code: int, which: Ints, default: float = 0.0) -> Floats:
    return np.abs(records.numbers(code, which, default, lenient=True))


def _radius(records: DxfRecords, which: Ints) -> Floats:
    return _size(records, Code.RADIUS, which)


def _image(records: DxfRecords, which: Ints) -> Floats:
    sides = (
        np.hypot(_size(records, x, which), _size(records, y, which)) * _size(records, pixels, which)
        for x, y, pixels in ((11, 21, 13), (12, 22, 23))
    )
    return np.hypot(*sides)


def _array(records: DxfRecords, which: Ints) -> Floats:
    sides = (
        (_size(records, count, which, 1.0) - 1).clip(0) * _size(records, spacing, which)
        for count, spacing in ((Code.COLUMNS, Code.COLUMN_SPACING), (Code.ROWS, Code.ROW_SPACING))
    )
    return np.hypot(*sides)


def _letters(records: DxfRecords, which: Ints) -> Ints:
    tags, text = records.tags, records.tag(Code.TEXT)[which]
    return np.where(text < 0, 0, tags.end[text] - tags.start[text])


def _text(records: DxfRecords, which: Ints) -> Floats:
    """A letter is taken to be as wide as it is high, times the width factor."""
    width = _letters(records, which) * _size(records, Code.TEXT_WIDTH, which, 1.0)
    return _size(records, Code.TEXT_HEIGHT, which) * np.hypot(width, 1)


def _paragraphs(records: DxfRecords, which: Ints) -> Floats:
    width, lines = _letters(records, which), np.ones(which.size)
    for index in np.nonzero(width > _SHORT_TEXT)[0]:
        parts = _FORMATTING.sub(b"", records.text(Code.TEXT, which[index])).split(rb"\P")
        width[index], lines[index] = max(map(len, parts)), len(parts)
    height, frame = _size(records, Code.TEXT_HEIGHT, which), _size(records, Code.TEXT_WIDTH, which)
    # Only the end of a long text is in this tag, so that is taken to fill its frame.
    fills = (frame > 0) & ((frame < width * height) | (records.tag(_MORE_TEXT)[which] >= 0))
    return np.hypot(np.where(fills, frame, width * height), lines * height * _LINE_SPACING)


def _every(records: DxfRecords, code: int, record: int) -> Floats:
    return records.tags.numbers(records.all_tags(code, record), lenient=True)


def _table(records: DxfRecords, which: Ints) -> Floats:
    sides = (
        np.array([_every(records, code, table).sum() for table in which])
        for code in (Code.COLUMN_WIDTH, Code.ROW_HEIGHT)
    )
    return np.hypot(*sides)


def _underlay(records: DxfRecords, which: Ints) -> Floats:
    """Only a clipping boundary tells the size of the file that an underlay shows."""
    sides = (
        _size(records, scale, which, 1.0)
        * [max(np.abs(_every(records, code, underlay)), default=np.inf) for underlay in which]
        for code, scale in ((11, Code.X_SCALE), (21, Code.Y_SCALE))
    )
    flags = records.flags(which, Code.UNDERLAY_FLAGS)
    return np.where(flags & (_CLIPPED | _CLIP_INVERTED) == _CLIPPED, np.hypot(*sides), np.inf)


_MEASURES = {
    "CIRCLE SHAPE ARCALIGNEDTEXT": _radius,
    "IMAGE WIPEOUT": _image,
    "INSERT": _array,
    "TEXT ATTRIB": _text,
    "MTEXT": _paragraphs,
    "ACAD_TABLE": _table,
    "PDFUNDERLAY DWFUNDERLAY DGNUNDERLAY": _underlay,
}
