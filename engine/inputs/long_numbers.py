"""Find a shapefile's whole numbers that have more digits than a real number holds."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...core.arrays import Bytes
from ...core.errors import FileError
from ...core.formats.shapefile.dbf import DbfTable
from ...core.storage.sidecars import sidecar
from ..host.qgis_features import as_float

_DIGITS = 16  # a real number holds any that has fewer
_LONG = re.compile(rb" *-?0*[1-9]\d{%d,}[ \0]*" % (_DIGITS - 1))
_BATCH_BYTES = 4 << 20


def columns_with(provider: Any, columns: list[int]) -> list[int]:
    """The indexes among `columns` of the fields that hold such a number in any row."""
    path = provider.dataSourceUri().partition("|")[0]
    dbf = sidecar(Path(path), ".dbf") if columns and path.lower().endswith(".shp") else None
    if dbf is None:  # in a ZIP only GDAL can look, which takes far longer
        largest = {index: as_float(provider.maximumValue(index)) for index in columns}
        return [index for index in columns if largest[index] >= 10 ** (_DIGITS - 1)]
    with suppress(OSError, FileError), dbf.open("rb") as stream:
        table, found = DbfTable(stream), set()
        header = table.header
        places = {i: field.place for i, field in enumerate(header.fields) if i in columns}
        for _ in range(0, header.row_count, step := _BATCH_BYTES // header.row_size):
            table.read(step)
            found |= {index for index in places if _any_is_long(table.rows[:, places[index]])}
            if len(found) == len(columns):
                break
        return sorted(found)
    return []  # GDAL would crash in looking through a damaged table; reading it gives an error


def _any_is_long(cells: Bytes) -> bool:
    if cells.shape[1] < _DIGITS:
        return False
    # Numbers are aligned on the right, and by some writers on the left.
    filled = (cells[:, -_DIGITS] > ord("*")) | (cells[:, 0] > ord("*"))
    return any(_LONG.fullmatch(cell.tobytes()) for cell in cells[filled])
