"""Read and rewrite a list as QGIS's delimited-text layer reads it.

The project states the layout, so none is guessed. Only the named cells change. The header stays,
since styles, joins and the layer's source name its columns.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from ..errors import ListError
from ..lists.reading.cells import cell_pattern, edited
from ..lists.reading.text_records import TextRecords, TextStream, open_list
from ..reporting.messages import quoted, tr
from ..storage.files import cannot_read

# Takes the line numbers of some rows and their chosen cells, and returns the cells' new texts.
Change = Callable[[list[int], list[list[str]]], list[list[str]]]
Span = tuple[int, int]  # a start and an end in a record


class Dialect(NamedTuple):
    """The options of the layer's source that decide where its cells and coordinates are."""

    kind: str
    delimiter: str
    quote: str
    escape: str
    skip_lines: int
    has_header: bool
    skip_empty: bool
    encoding: str
    mark: str  # the decimal mark
    dms: bool  # whether coordinates may be in degrees, minutes and seconds
    # The WKT column; or east, north and perhaps height. Empty for a table.
    columns: tuple[str, ...]

    @classmethod
    def of(cls, query: str) -> Dialect:
        """The dialect that the query of a layer's source states."""
        items = {
            key: unquote(text) for key, _, text in (i.partition("=") for i in query.split("&"))
        }

        def flag(name: str, default: str) -> bool:
            return not items.get(name, default).upper().startswith("N")

        kind = items.get("type") or items.get("delimiterType") or "csv"
        quote, escape = ("'\"", "") if kind == "plain" else ('"', '"')
        keys = ("wktField",) if items.get("wktField") else ("xField", "yField", "zField")
        skip = items.get("skipLines", "")
        return cls(
            kind,
            r"\s+" if kind == "whitespace" else items.get("delimiter", ","),
            items.get("quote", quote),
            items.get("escape", escape),
            int(skip) if skip.isdecimal() else 0,
            flag("useHeader", "yes"),
            kind == "whitespace" or flag("skipEmptyFields", "no"),
            "" if items.get("encoding") == "System" else items.get("encoding", ""),
            items.get("decimalPoint") or ".",
            flag("xyDms", "no"),
            () if items.get("geomType") == "none" else tuple(filter(None, map(items.get, keys))),
        )


class _CellFinder:
    """Finds the cells of some columns in a file's records, which must come in order."""

    def __init__(self, source: Path, dialect: Dialect, columns: Sequence[str]) -> None:
        self._dialect, self._columns = dialect, columns
        # The columns' indices; None until the header has been read.
        self.indices = None if dialect.has_header else _indices([], columns)
        self._is_csv = dialect.kind not in ("regexp", "whitespace")
        separators = dialect.delimiter.replace("\\t", "\t")
        escapes = "".join(c for c in dialect.escape if c not in dialect.quote)
        padding = rf"[^\S{re.escape(separators)}]*"
        try:
            self._pattern = (
                cell_pattern(separators, dialect.quote, escapes, padding)
                if self._is_csv
                else re.compile(dialect.delimiter)
            )
        except re.error as error:
            raise cannot_read(source, error) from error

    def find(self, records: TextRecords) -> dict[int, list[Span]]:
        """The spans of the cells in each data row, by the row's index in the batch."""
        rows = {}
        for index, (record, line) in enumerate(zip(*records)):
            spans = self._spans(record) if line > self._dialect.skip_lines else []
            if spans and self.indices is None:
                self.indices = _indices([record[a:b].strip() for a, b in spans], self._columns)
            elif spans and self.indices:
                rows[index] = [
                    _trimmed(record, *spans[at]) if at < len(spans) else (0, 0)
                    for at in self.indices
                ]
        return rows

    def _spans(self, record: str) -> list[Span]:
        body, pattern = record.rstrip("\r\n"), self._pattern
        if not body.strip():
            return []
        if self._is_csv:
            spans = [match.span(match.lastindex or 0) for match in pattern.finditer(body)]
        elif pattern.pattern.startswith("^"):  # QGIS then takes the groups for the cells
            match = pattern.match(body)
            spans = [match.span(n + 1) for n in range(pattern.groups)] if match else []
        else:
            ends = [0, *(at for m in pattern.finditer(body) if m[0] for at in m.span()), len(body)]
            spans = list(zip(ends[::2], ends[1::2]))
        return [(a, b) for a, b in spans if a < b] if self._dialect.skip_empty else spans


def rewrite(
    source: Path, destination: Path, dialect: Dialect, columns: Sequence[str], change: Change
) -> None:
    """Copy a list, with the cells of `columns` as `change` returns them."""
    finder = _CellFinder(source, dialect, columns)
    with open_list(source) as stream, destination.open("wb") as output:
        text = TextStream(stream, dialect.encoding)
        output.write(text.encoding.mark)
        for records in text:
            rows, texts = finder.find(records), records.texts
            old = [[texts[index][a:b] for a, b in row] for index, row in rows.items()]
            new = change([records.lines[index] for index in rows], old) if rows else []
            for (index, row), cells in zip(rows.items(), new):
                edits = [(a, b, cell) for (a, b), cell in zip(row, cells)]
                texts[index] = edited(texts[index], edits)
            output.write(text.encoding.encode("".join(texts)))


def read_coordinates(source: Path, dialect: Dialect) -> Iterator[tuple[int, list[str]]]:
    """Each data row's line number, and the cells of its coordinate columns."""
    finder = _CellFinder(source, dialect, dialect.columns)
    with open_list(source) as stream:
        for records in TextStream(stream, dialect.encoding):
            for index, row in finder.find(records).items():
                yield records.lines[index], [records.texts[index][a:b] for a, b in row]


def coordinate_indices(source: Path, dialect: Dialect) -> list[int]:
    """The indices of the coordinate columns."""
    finder = _CellFinder(source, dialect, dialect.columns)
    with open_list(source) as stream:
        any(map(finder.find, TextStream(stream, dialect.encoding)))  # reads past the header
    return finder.indices or []


def _trimmed(record: str, start: int, end: int) -> Span:
    """A cell's span without its padding."""
    text = record[start:end].lstrip()
    return end - len(text), end - len(text) + len(text.rstrip())


def _indices(header: list[str], columns: Sequence[str]) -> list[int]:
    """Find columns as QGIS names them: field_3 is the third, and a repeated name gets a number."""
    names: list[str] = []
    for name in map(str.lower, header):
        numbered = (f"{name}_{number}" if number else name for number in range(len(names) + 1))
        names.append(next(each for each in numbered if each not in names))
    found = []
    for column in columns:
        field = re.fullmatch(r"(?i)field_([1-9][0-9]*)", column)
        if not field and column.lower() not in names:
            raise ListError(tr("The list has no column {name}.", name=quoted(column)))
        found.append(int(field[1]) - 1 if field else names.index(column.lower()))
    return found
