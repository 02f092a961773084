"""A list as a delimited-text layer reads it. The project states its layout, so none is guessed.

Only the named cells change. The header stays, since styles, joins and the source name its columns.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from ..errors import ListError
from ..lists.reading.text_records import TextStream
from ..reporting.messages import quoted, tr
from ..storage.files import cannot_read

# From line numbers and the chosen cells of those rows to their new texts.
Change = Callable[[list[int], list[list[str]]], list[list[str]]]
Span = tuple[int, int]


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
    mark: str
    dms: bool
    # The WKT column; or east, north and perhaps height. Empty for a table.
    columns: tuple[str, ...]

    @classmethod
    def of(cls, query: str) -> Dialect:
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
            items.get("encoding", ""),
            items.get("decimalPoint") or ".",
            flag("xyDms", "no"),
            () if items.get("geomType") == "none" else tuple(filter(None, map(items.get, keys))),
        )

    def splitter(self) -> Callable[[str], list[Span]]:
        """Finds a record's cells, inside their quotes and padding."""
        find = self._pattern_cells() if self.kind in ("regexp", "whitespace") else self._csv_cells()

        def split(record: str) -> list[Span]:
            spans = []
            for start, end in find(record.rstrip("\r\n")):
                text = record[start:end]
                first = start + len(text) - len(text.lstrip())
                if text or not self.skip_empty:
                    spans.append((first, first + len(text.strip())))
            return spans

        return split

    def _csv_cells(self) -> Callable[[str], list[Span]]:
        marks = re.escape(self.delimiter.replace("\\t", "\t"))
        escapes = re.escape("".join(c for c in self.escape if c not in self.quote))
        escaped = f"[{escapes}].|" if escapes else ""
        blanks = rf"[^\S{marks}]*"
        forms = [
            f"{blanks}{q}((?:{escaped}{q}{q}|[^{q}{escapes}])*){q}{blanks}(?![^{marks}])"
            for q in map(re.escape, self.quote)
        ]
        forms.append(f"((?:{escaped}[^{marks}])*)")
        cell = re.compile(f"(?<![^{marks}])(?:{'|'.join(forms)})", re.DOTALL)
        return lambda body: [match.span(match.lastindex or 0) for match in cell.finditer(body)]

    def _pattern_cells(self) -> Callable[[str], list[Span]]:
        pattern = re.compile(self.delimiter)

        def find(body: str) -> list[Span]:
            if self.delimiter.startswith("^"):
                match = pattern.match(body)
                return [match.span(n + 1) for n in range(pattern.groups)] if match else []
            ends = [0, *(at for m in pattern.finditer(body) if m[0] for at in m.span()), len(body)]
            return list(zip(ends[::2], ends[1::2]))

        return find


def rewrite(
    source: Path,
    destination: Path,
    dialect: Dialect,
    columns: Sequence[str],
    change: Change,
) -> None:
    with destination.open("wb") as output:
        for text, records, lines, spans in _batches(source, dialect, columns):
            rows = [index for index, cells in enumerate(spans) if cells]
            old = [[records[row][start:end] for start, end in spans[row]] for row in rows]
            for row, cells in zip(rows, change([lines[row] for row in rows], old) if rows else ()):
                for (start, end), cell in sorted(zip(spans[row], cells), reverse=True):
                    records[row] = records[row][:start] + cell + records[row][end:]
            if not output.tell():
                output.write(text.encoding.mark)
            output.write("".join(records).encode(text.encoding.codec, text.encoding.errors))


def cells(
    source: Path, dialect: Dialect, columns: Sequence[str]
) -> Iterator[tuple[int, list[str]]]:
    """Each row's line and the cells of these columns."""
    for _, records, lines, spans in _batches(source, dialect, columns):
        for record, line, row in zip(records, lines, spans):
            if row:
                yield line, [record[start:end] for start, end in row]


def places(source: Path, dialect: Dialect) -> list[int]:
    """The indices of the coordinate columns."""
    split = dialect.splitter()
    for _, records, lines, _ in _batches(source, dialect, ()):
        for record, line in zip(records, lines):
            if line > dialect.skip_lines and record.strip():
                return _places([record[a:b] for a, b in split(record)], dialect.columns)
    return []


def _batches(
    source: Path, dialect: Dialect, columns: Sequence[str]
) -> Iterator[tuple[TextStream, list[str], Sequence[int], list[list[Span]]]]:
    """Records, with the spans of the columns in each; none in a title, header or blank line."""
    indices = None if dialect.has_header else _places([], columns)
    try:
        split = dialect.splitter()
        with source.open("rb") as stream:
            text = TextStream(stream, "" if dialect.encoding == "System" else dialect.encoding)
            for records, lines in text:
                chosen: list[list[Span]] = []
                for record, line in zip(records, lines):
                    spans = split(record) if line > dialect.skip_lines and record.strip() else []
                    if spans and indices is None:
                        indices = _places([record[start:end] for start, end in spans], columns)
                        spans = []
                    wanted = indices if spans and indices else ()
                    chosen.append([spans[at] if at < len(spans) else (0, 0) for at in wanted])
                yield text, list(records), lines, chosen
    except (OSError, re.error) as error:
        raise cannot_read(source, error) from error


def _places(header: list[str], columns: Sequence[str]) -> list[int]:
    """As QGIS names columns: field_3 is the third, and a repeated name gets a number."""
    names: list[str] = []
    for name in (name.lower() for name in header):
        names.append(
            next(n for i in range(9999) if (n := f"{name}_{i}" if i else name) not in names)
        )
    found = []
    for column in columns:
        numbered = re.fullmatch(r"(?i)field_([1-9][0-9]*)", column)
        if not numbered and column.lower() not in names:
            raise ListError(tr("The list has no column {name}.", name=quoted(column)))
        found.append(int(numbered[1]) - 1 if numbered else names.index(column.lower()))
    return found
