"""Workbooks and lone dBASE tables. They are not converted, but are searched for coordinates."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..lists.reading import sniffing
from ..lists.reading.sniffing import PositionShare
from ..reporting.messages import translatable
from .coordinate_list import by_share
from .declaration import NO_GEODATA, Candidate, Content, Format
from .shapefile.dbf import DbfHeader
from .unsupported import NOT_EXAMINED
from .zip_file import ZIP_ERRORS

_WITH_COORDINATES = Format(
    translatable("Table with coordinates"),
    Content.UNSUPPORTED,
    translatable(
        "A workbook or table is not rewritten. Use gktm:pointsfromfile, or save it as CSV."
    ),
)


def _examine_workbook(file: Candidate) -> Format:
    try:
        with zipfile.ZipFile(file.path) as book:
            share = max(map(sniffing.position_share, _sheets(book)), default=PositionShare.NONE)
    except ZIP_ERRORS:
        return NOT_EXAMINED
    return by_share(share, _WITH_COORDINATES)


def _sheets(book: zipfile.ZipFile) -> Iterator[Iterator[str]]:
    """Yield each sheet's first rows, as the numbers in them."""
    for name in book.namelist():
        if name == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            with book.open(name) as stream:
                text = sniffing.roughly_decoded(stream.read(2 << 20))
            rows = re.split(r"</(?:row|table:table-row)>", text)
            yield (" ".join(re.findall(r'(?:<v>|office:value=")([\d.]+)', row)) for row in rows)


def _examine_table(file: Candidate) -> Format:
    stream = io.BytesIO(file.read())
    header = DbfHeader.read(stream)
    rows = iter(partial(stream.read, header.row_size), b"")
    lines = (b" ".join(row[each.place] for each in header.fields).decode("latin-1") for row in rows)
    return by_share(sniffing.position_share(lines), _WITH_COORDINATES)


WORKBOOK = replace(NO_GEODATA, shared_endings=(".xlsx", ".xlsm", ".ods"), examine=_examine_workbook)
FORMATS = (WORKBOOK, replace(NO_GEODATA, shared_endings=(".dbf",), examine=_examine_table))
