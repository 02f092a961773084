"""Look for geodata in files that are not text: georeferenced PDFs, and coordinates as numbers."""

from __future__ import annotations

import re
import zlib
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..lists.reading import sniffing
from ..reporting.messages import translatable
from . import zip_file
from .coordinate_list import SOME_COORDINATES
from .declaration import NO_GEODATA, Candidate, Content, Format

_GEO_PDF = Format(
    translatable("Georeferenced PDF"),
    Content.UNSUPPORTED,
    translatable(
        "It holds the old position of a map. Export it anew, or convert it to .tif with "
        "gktm:reprojectraster."
    ),
)
# The georeference of ISO 32000 and that of the OGC. Either may be in a packed stream of objects.
_PDF_PLACE = re.compile(rb"/(?:GPTS|LGIDict)[\s\[<]")
_PDF_OBJECTS = re.compile(rb"/ObjStm.{0,500}?stream\r?\n", re.DOTALL)
_BLOCK, _OVERLAP = 16 << 20, 1 << 20
_LEAST_PAIRS = 3  # random bytes give that many in one file of 100 000


def examine(file: Candidate) -> Format:
    """Decide whether a binary file of no known format holds a position."""
    if file.head.startswith(b"%PDF-"):
        return _examine_pdf(file)
    if file.head.startswith(b"PK\3\4"):
        return zip_file.examine_renamed(file)
    holds_pairs = not sniffing.is_text(file.head) and _holds_pairs(file.head)
    return SOME_COORDINATES if holds_pairs else NO_GEODATA


def _examine_pdf(file: Candidate) -> Format:
    with file.path.open("rb") as stream:
        for start in range(0, file.path.stat().st_size, _BLOCK):
            stream.seek(start)
            if _places_a_map(stream.read(_BLOCK + _OVERLAP)):
                return _GEO_PDF
    return NO_GEODATA


def _places_a_map(pdf: bytes) -> bool:
    for objects in _PDF_OBJECTS.finditer(pdf):
        with suppress(zlib.error):
            packed = pdf[objects.end() : objects.end() + _OVERLAP]
            if _PDF_PLACE.search(zlib.decompressobj().decompress(packed, _BLOCK)):
                return True
    return bool(_PDF_PLACE.search(pdf))


def _holds_pairs(data: bytes) -> bool:
    """Whether neighbouring doubles, at any offset and in either byte order, lie in Slovenia."""
    pairs = set()
    for kind in ("<f8", ">f8"):
        for offset in range(min(8, len(data) - 15)):
            values = np.frombuffer(data, kind, (len(data) - offset) // 8, offset)
            with np.errstate(invalid="ignore"):
                is_metres = (values > 1e4) & (values < 6e6)
            for at in np.flatnonzero(is_metres[:-1] & is_metres[1:])[:100]:
                pairs.add((float(values[at]), float(values[at + 1])))
    return sum(sniffing.in_slovenia(sniffing.GRIDS, *pair) for pair in pairs) >= _LEAST_PAIRS


FORMATS = (replace(NO_GEODATA, shared_endings=(".pdf",), examine=_examine_pdf),)
