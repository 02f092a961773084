"""AutoCAD's geographic location: a label for the drawing, which a conversion makes wrong."""

from __future__ import annotations

import re

import numpy as np

from ...crs.declared import DeclaredCrs
from ...crs.wkt import crs_from_wkt
from ...systems import SYSTEMS
from .edits import Edits
from .records import DxfRecords

_ALIAS = re.compile(r'<Alias\s+id="(\d+)"\s+type="CoordinateSystem"')
_NAME = re.compile(r'CoordinateSystem\s+id="([^"]*)"')


def label(records: DxfRecords) -> DeclaredCrs:
    """That of the batch's first GEODATA object which names a coordinate system."""
    tags = records.tags
    for record in records.where("GEODATA"):
        pieces = np.append(records.all_of(303, record), records.all_of(301, record))
        data = tags.content.data
        text = b"".join(data[tags.start[tag] : tags.end[tag]] for tag in pieces).decode("latin-1")
        text = text.replace("^J", "\n").strip()
        if "[" in text and not text.startswith("<"):
            return crs_from_wkt(text)
        code = next((f"EPSG:{number}" for number in _ALIAS.findall(text)), text.upper())
        system = next((system for system in SYSTEMS.values() if code in system.codes), None)
        if text:
            return DeclaredCrs(code if system else (_NAME.findall(text) or [text[:60]])[0], system)
    return DeclaredCrs()


def remove(records: DxfRecords, edits: Edits) -> bool:
    """Drop the objects and their dictionary entries; whether there was such an object."""
    tags, found = records.tags, records.where("GEODATA")
    for record in found:
        edits.drop(*records.head[record : record + 2])
    (entries,) = np.nonzero(tags.code == 3)
    entries = entries[records.are("DICTIONARY")[records.of_tag[entries]]]
    names, which = tags.texts(entries)
    for entry in entries[np.array([n == b"ACAD_GEOGRAPHICDATA" for n in names], bool)[which]]:
        edits.drop(entry, entry + 2)
    return bool(found.size)
