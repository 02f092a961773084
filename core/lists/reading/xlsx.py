"""Read the cells of an XLSX sheet that are not shown as their number: dates, times and codes.

GDAL drops the time of most date formats, and counts from 1900 in workbooks that count from 1904.
"""

from __future__ import annotations

import datetime
import posixpath
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

from ...parsing.safe_xml import parse_xml

# The formats that a workbook refers to by number alone.
_BUILT_IN = {
    **dict.fromkeys((14, 15, 16, 17), "d"),
    **dict.fromkeys((18, 19, 20, 21, 45, 47), "h"),
    22: "d h",
    46: "[h]",
}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm')
_STYLED = re.compile(
    rb'<(?:\w+:)?c ([^>]*?\bs="(\d+)"[^>]*)(?<!/)>'
    rb"\s*(?:<(?:\w+:)?f\b[^>]*>(?:[^<]*</(?:\w+:)?f>)?\s*)?<(?:\w+:)?v>([-+.0-9eE]+)<"
)
_REFERENCE = re.compile(rb'\br="([A-Z]+)([0-9]+)"')
_NO_NUMBER = re.compile(rb'\bt="(?!n")')
_UNREADABLE = (OSError, LookupError, ValueError, OverflowError, BadZipFile, zlib.error)


def shown_cells(path: str, sheet: str) -> dict[int, dict[int, str]] | None:
    """The text of such cells, by row from 1 and column from 0; None for an unusual workbook."""
    cells: dict[int, dict[int, str]] = {}
    with suppress(*_UNREADABLE), ZipFile(path) as archive:
        book = parse_xml(archive.read("xl/workbook.xml"))
        settings = book.find("{*}workbookPr")
        from_1904 = settings is not None and settings.get("date1904") in ("1", "true")
        writers = _writers(archive, from_1904)
        if not writers:
            return cells
        with archive.open(_sheet_file(archive, book, sheet)) as stream:
            for attributes, style, value in _styled_cells(stream):
                write = writers.get(int(style))
                if write and not _NO_NUMBER.search(attributes):
                    row, column = _place(attributes)
                    cells.setdefault(row, {})[column] = write(float(value))
        return cells
    return None


def _writers(archive: ZipFile, from_1904: bool) -> dict[int, Callable[[float], str]]:
    """For each style whose format matters, the function from a number to its text."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = parse_xml(archive.read("xl/styles.xml"))
    codes = _BUILT_IN | {
        int(each.get("numFmtId", 0)): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    formats = (
        codes.get(int(xf.get("numFmtId", 0)), "") for xf in styles.iterfind("{*}cellXfs/{*}xf")
    )
    found = {at: _writer(code, from_1904) for at, code in enumerate(formats)}
    return {at: write for at, write in found.items() if write}


def _writer(code: str, from_1904: bool) -> Callable[[float], str] | None:
    if re.fullmatch("00+", code):
        return lambda value: f"{value:0{len(code)}.0f}" if value.is_integer() else repr(value)
    code = _LITERAL.sub("", code.lower()).partition(";")[0]
    has_time = bool(re.search("[hs]", code))
    if re.search("[dy]", code) or ("m" in code and not has_time):
        return lambda value: _date(value, from_1904, has_time)
    if has_time:
        return lambda value: _time(value if "[" in code else value % 1)
    return None


def _date(days: float, from_1904: bool, has_time: bool) -> str:
    # Excel takes 1900 for a leap year.
    start = (1904, 1, 1) if from_1904 else (1899, 12, 31 if days < 60 else 30)
    whole, rest = divmod(round(days * 86_400_000), 86_400_000)
    try:
        day = datetime.date(*start) + datetime.timedelta(whole)
    except OverflowError:
        return repr(days)
    text = day.isoformat().replace("-", "/")
    return f"{text} {_time(rest / 86_400_000)}" if rest or has_time else text


def _time(days: float) -> str:
    seconds, fraction = divmod(round(abs(days) * 86_400_000), 1000)
    sign = "-" if days < 0 else ""
    text = f"{sign}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{text}.{fraction:03}" if fraction else text


def _sheet_file(archive: ZipFile, book: ElementTree.Element, name: str) -> str:
    sheets = {each.get("name"): each for each in book.iterfind("{*}sheets/{*}sheet")}
    ids = [value for key, value in sheets[name].items() if key.endswith("}id")]
    links = parse_xml(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {each.get("Id"): each.get("Target", "") for each in links}
    return posixpath.normpath(posixpath.join("/xl", targets[ids[0]])).lstrip("/")


def _styled_cells(stream: IO[bytes]) -> Iterator[tuple[bytes, bytes, bytes]]:
    """Each styled cell's attributes, style and value. An XML parser takes several times as long."""
    rest = b""
    while chunk := stream.read(1 << 20):
        whole, end, rest = (rest + chunk).rpartition(b"row>")
        yield from _STYLED.findall(whole + end)


def _place(attributes: bytes) -> tuple[int, int]:
    """A cell's row from 1 and column from 0."""
    reference = _REFERENCE.search(attributes)
    if not reference:
        raise ValueError("a cell does not say where it stands")
    column = 0
    for letter in reference[1]:
        column = 26 * column + letter - ord("A") + 1
    return int(reference[2]), column - 1
