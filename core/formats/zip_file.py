"""ZIP files. They are not converted, but the names in them are searched for geodata."""

from __future__ import annotations

import zipfile
import zlib
from dataclasses import replace
from pathlib import Path

from ..reporting.messages import translatable
from . import registry
from .declaration import NO_GEODATA, Candidate, Content, Format
from .unsupported import NOT_EXAMINED

# What zipfile raises for a damaged or encrypted file.
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError)
_SIGNS_OF_GEODATA = (".tfw", ".jgw", ".pgw")
_DOCUMENTS = (".doc", ".docx", ".odt", ".rtf", ".ppt", ".pptx", ".odp")
_PACKED_GEODATA = Format(
    translatable("Packed geodata"),
    Content.UNSUPPORTED,
    translatable("Unpack it, and convert its content."),
)


def _examine(file: Candidate) -> Format:
    try:
        with zipfile.ZipFile(file.path) as archive:
            names = [Path(name) for name in archive.namelist() if not name.endswith("/")]
    except ZIP_ERRORS:
        return NOT_EXAMINED
    if any(map(_is_geodata, names)):
        return _PACKED_GEODATA
    return NO_GEODATA if all(name.suffix.lower() in _DOCUMENTS for name in names) else NOT_EXAMINED


def examine_renamed(file: Candidate) -> Format:
    """Look into a ZIP file under another ending. Most are documents, made of many odd parts."""
    return _PACKED_GEODATA if _examine(file) is _PACKED_GEODATA else NO_GEODATA


def _is_geodata(name: Path) -> bool:
    """Whether the name alone proves it. A list or a picture would have to be unpacked to tell."""
    found = registry.by_ending(name) or NO_GEODATA
    is_sure = found.content is not Content.NO_GEODATA and found.examine is None
    return is_sure or name.suffix.lower() in _SIGNS_OF_GEODATA


FORMATS = (replace(NO_GEODATA, shared_endings=(".zip", ".shz"), examine=_examine),)
