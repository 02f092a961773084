"""Notice a shapefile or text file whose č, š and ž are being read in the wrong encoding."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from ...core.formats.shapefile.dbf import DbfHeader
from ...core.parsing import encoding
from ...core.reporting.messages import quoted, tr, translatable
from ...core.reporting.reporter import Reporter
from ...core.storage.sidecars import sidecar

_TEXTS = (".csv", ".tsv", ".txt", ".geojson", ".geojsonl", ".json")
# These language drivers name a Central European code page, which GDAL then obeys.
_DRIVERS = (0xC8, 0x64, 0x1F, 0x22, 0x23, 0x40, 0x87)
_NO_CPG = translatable(
    "The shapefile has no .cpg file. It is read as {used}, but its text looks like "
    "{found}, so č, š and ž may be wrong in the output. Set Layer Properties → Source → "
    "Data source encoding, or save the encoding's name in a .cpg file beside it, and "
    "run again."
)
_MISREAD = translatable(
    "The file is read as {used}, but its text looks like {found}, so č, š and ž may be wrong in "
    "the output. Set Layer Properties → Source → Data source encoding, or save the file as "
    "UTF-8, and run again."
)


def warn_if_garbled(path: str, layer_encoding: str, reporter: Reporter) -> None:
    """Warn if the file's text seems to be in another encoding than the layer reads it in."""
    found, message, is_unicode = "utf-8", _MISREAD, layer_encoding.upper() == "UTF-8"
    with suppress(OSError):
        if path.lower().endswith(_TEXTS) and is_unicode:
            with open(path, "rb") as stream:
                found = _detect(stream)
        elif path.lower().endswith((".shp", ".dbf")):
            table, cpg = (sidecar(Path(path), ending) for ending in (".dbf", ".cpg"))
            # GDAL falls back on UTF-8 for a name that it does not know, such as "ANSI 1250".
            if cpg and (not is_unicode or re.search(rb"(?i)utf|65001", cpg.read_bytes())):
                return
            with open(table or path, "rb") as stream:
                header = DbfHeader.read(stream)
                if table and (cpg or header.language_driver not in _DRIVERS):
                    found, message = _detect(stream), _MISREAD if cpg else _NO_CPG
    if not found.startswith("utf") and not _spells_alike(found, layer_encoding):
        reporter.warn(tr(message, used=quoted(layer_encoding), found=found.upper()))


def _detect(stream: BinaryIO) -> str:
    return encoding.detect(b"", iter(lambda: stream.read(1 << 18), b"")).codec


def _spells_alike(written: str, read: str) -> bool:
    with suppress(LookupError, UnicodeError):
        return "čšž".encode(written).decode(read) == "čšž"
    return False
