"""Read a byte stream as batches of text records, each with its own line end."""

from __future__ import annotations

import codecs
import itertools
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ...errors import ListError
from ...parsing import encoding
from ...reporting.messages import tr
from ...storage.files import cannot_read
from . import sniffing
from .cells import Row, Splitter
from .pairs import WKT_SHAPE_START

MAX_LINE = 1_000_000  # characters
_CHUNK = 1 << 18
_MAX_QUOTED_LINES = 200

_LINE = re.compile("[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
# Characters at which str.splitlines would break a line too.
_OTHER_BREAKS = "\x0b\x0c\x1c\x1d\x1e\x85\u2028\u2029"
_INSIDE = '[^"]*(?:""[^"]*)*'
_CLOSED_CELL = re.compile(rf'(?<![^;,\t|]) *"{_INSIDE}" *(?![^;,\t|\r\n])')
_OPEN_CELL = re.compile(rf'(?<![^;,\t|]) *"{_INSIDE}\Z')
# Splits a line that begins inside quotes into: that text, the quote that closes it, and the rest.
_CLOSING = re.compile(rf'\A({_INSIDE})(" *(?![^;,\t|\r\n]))?')
_ROW_LIKE = re.compile(r"[;,\t|][ 0-9.,]{0,12}?(?:[0-9]{3}[ .,]?[0-9]{2}|[0-9]{2}[.,°][ 0-9]{2})")


class TextRecords(NamedTuple):
    """Records, and the number of the line on which each begins."""

    texts: list[str]
    lines: Sequence[int]

    def row(self, index: int, splitter: Splitter) -> Row:
        return Row.of(self.texts[index], self.lines[index], splitter)

    def picked(self, indices: Iterable[int]) -> TextRecords:
        chosen = list(indices)
        return TextRecords([self.texts[at] for at in chosen], [self.lines[at] for at in chosen])


def open_list(path: str | Path) -> BinaryIO:
    """Open a file for reading, or raise a `FileError`."""
    try:
        return open(path, "rb")
    except OSError as error:
        raise cannot_read(path, error) from error


class TextStream:
    """Iterates over the records of `stream`, in batches."""

    def __init__(self, stream: BinaryIO, given_encoding: str = "") -> None:
        self._stream = stream
        self._size = self._done = 0  # bytes
        with suppress(OSError):
            self._size = os.fstat(stream.fileno()).st_size if stream.seekable() else 0
        self._head = b"".join(itertools.islice(self._chunks(), 1))
        rewind = stream.tell() if stream.seekable() else None
        # The first č may stand on the last line, so a file is searched to its end.
        rest = () if rewind is None else self._chunks()
        self.encoding = encoding.detect(self._head, rest, given_encoding)
        if rewind is not None:
            stream.seek(rewind)
        self._done = len(self._head)

    @property
    def share(self) -> float | None:
        """The share of the bytes read so far; None if their number is unknown, as in a pipe."""
        return self._done / self._size if self._size else None

    def __iter__(self) -> Iterator[TextRecords]:
        decoder = codecs.getincrementaldecoder(self.encoding.codec)(self.encoding.errors)
        chunks = itertools.chain([self._head[len(self.encoding.mark) :]], self._chunks(), [None])
        carry, line = "", 1
        for chunk in chunks:
            final = chunk is None
            try:
                text = carry + decoder.decode(chunk or b"", final)
            except UnicodeError as error:
                raise ListError(
                    tr("The file is cut short or is not valid {name}.", name=self.encoding.codec)
                ) from error
            if "\0" in text or (line == 1 and encoding.looks_binary(text[:4096])):
                raise ListError(
                    tr(
                        "This is a binary file, not a text list. Save it as CSV; "
                        "gktm:pointsfromfile also reads XLSX and ODS."
                    )
                )
            odd = any(mark in text for mark in _OTHER_BREAKS)
            lines = _LINE.findall(text) if odd else text.splitlines(keepends=True)
            _check_length(lines, line, len(text))
            # The last line may go on in the next chunk, if only with the \n of its \r\n.
            carry = "" if final or not lines else lines.pop()
            records, used = TextRecords(lines, range(line, line + len(lines))), len(lines)
            if '"' in text:
                records, used = _join_quoted(lines, line, final or len(text) > 2 * MAX_LINE)
            carry = "".join(lines[used:]) + carry
            line += used
            if records.texts:
                yield records

    def _chunks(self) -> Iterator[bytes]:
        try:
            while chunk := self._stream.read(_CHUNK):
                self._done += len(chunk)
                yield chunk
        except OSError as error:
            raise cannot_read(getattr(self._stream, "name", ""), error) from error


def _check_length(lines: list[str], first: int, total: int) -> None:
    if total > MAX_LINE:
        for number, line in enumerate(lines, first):
            if len(line) > MAX_LINE:
                raise ListError(
                    tr(
                        "Line {line} is longer than the limit of {limit} characters.",
                        line=number,
                        limit=MAX_LINE,
                    )
                )


def _join_quoted(lines: list[str], first: int, final: bool) -> tuple[TextRecords, int]:
    """Join lines that a quoted cell spans; also returns how many lines were used."""
    texts, numbers, at = [], [], 0
    while at < len(lines):
        end = _record_end(lines, at) if _is_open(lines[at]) else at + 1
        if end is None and not final:
            break
        end = end or at + 1
        texts.append("".join(lines[at:end]))
        numbers.append(first + at)
        at = end
    return TextRecords(texts, numbers), at


def _is_open(text: str) -> bool:
    """Whether `text` ends inside a quoted cell."""
    return '"' in text and bool(_OPEN_CELL.search(_CLOSED_CELL.sub("", text)))


def _is_row(inside: str, line: str, opening: str) -> bool:
    """Whether `line` is a row itself, and not the rest of a cell that the line `opening` began.

    `inside` is the part of `line` that would belong to that cell.
    """
    if WKT_SHAPE_START.search(opening):
        return False
    if len(_ROW_LIKE.findall(";" + inside)) > 1:
        return True
    before, _, opened = opening.rpartition('"')
    if sniffing.has_position(opened) and sniffing.has_position(line):
        return True
    # A row without a position still has as many cells, and a number or nothing in some.
    separator = before.rstrip(" ")[-1:]
    cells = inside.split(separator) if separator and separator in ";,\t|" else []
    return (
        len(cells) > 2
        and line.count(separator) == opening.count(separator)
        and any(not cell.strip(" 0123456789.,-") for cell in cells[1:-1])
    )


def _record_end(lines: list[str], start: int) -> int | None:
    """The index after the record's last line; None if more lines are needed to tell."""
    for at in range(start + 1, start + _MAX_QUOTED_LINES):
        if at == len(lines):
            return None
        _, inside, closing, rest = _CLOSING.split(lines[at], maxsplit=1)
        # A stray quote, such as a ditto mark, must not swallow the rows after it.
        if _is_row(inside + (closing or ""), lines[at], lines[start]):
            break
        if closing and not _is_open(rest):
            return at + 1
        if rest and not closing:
            break
    return start + 1
