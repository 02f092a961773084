"""Read and remove AutoCAD's geographic location (GEODATA), which declares a drawing's CRS."""

from __future__ import annotations

import re

import numpy as np

from ...crs.declared import DeclaredCrs
from ...crs.wkt import crs_from_wkt
from ...systems import system_with_code
from .edits import TagEdits
from .group_codes import Code
from .records import DxfRecords
from .shift_field import MARGIN
from .units import is_national

# The CRS is WKT, a code or AutoCAD's XML. It comes in pieces, and the last has another group code.
_PIECE_CODES = (303, 301)
_XML_EPSG = re.compile(r'<Alias\s+id="(\d+)"\s+type="CoordinateSystem"')
_XML_NAME = re.compile(r'CoordinateSystem\s+id="([^"]*)"')
_LOCAL_REACH = 100e3  # metres from the origin


def read_crs(records: DxfRecords) -> DeclaredCrs:
    """The CRS of the batch's first GEODATA object that names one."""
    tags, data = records.tags, records.tags.content.data
    for record in records.of_type("GEODATA"):
        pieces = [tag for code in _PIECE_CODES for tag in records.all_tags(code, record)]
        text = b"".join(data[tags.start[tag] : tags.end[tag]] for tag in pieces).decode("latin-1")
        text = text.replace("^J", "\n").strip()
        if "[" in text and not text.startswith("<"):
            return crs_from_wkt(text)
        if text:
            code = next((f"EPSG:{number}" for number in _XML_EPSG.findall(text)), text.upper())
            system = system_with_code(code)
            name = next(iter(_XML_NAME.findall(text)), text[:60])
            return DeclaredCrs(code if system else name, system)
    return DeclaredCrs()


def has_local_marker(records: DxfRecords) -> bool:
    """Whether a GEODATA object of the batch ties a point of local coordinates to the map."""
    found = records.of_type("GEODATA")
    x, y, east, north = (records.numbers(code, found, lenient=True) for code in (10, 20, 11, 21))
    is_on_map = (np.hypot(east - x, north - y) < 1) & (np.hypot(x, y) > _LOCAL_REACH)
    return bool((~is_on_map & ~is_national(np.column_stack([x, y]), MARGIN)).any())


def remove(records: DxfRecords, edits: TagEdits) -> bool:
    """Drop the GEODATA objects and their dictionary entries. Returns whether there was one."""
    tags, found = records.tags, records.of_type("GEODATA")
    for record in found:
        edits.drop(*records.first_tag[record : record + 2])
    (entries,) = np.nonzero(tags.code == Code.ENTRY_NAME)
    for entry in entries[records.are("DICTIONARY")[records.of_tag[entries]]]:
        if tags.text(entry) == b"ACAD_GEOGRAPHICDATA":
            edits.drop(entry, entry + 2)
    return bool(found.size)
