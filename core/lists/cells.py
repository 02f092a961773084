"""Find the cells of a record, as spans, so that all around them can stay untouched."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..angles import DEGREE_SIGNS
from ..errors import ListError
from ..numerals import SPACES
from ..text import tr

MAX_COLUMNS = 4096
BLANKS = " "  # the separator that stands for runs of spaces and tabs

_QUOTED = '"([^"]*(?:""[^"]*)*)"'
_DECIMALS = "(?:[.,][0-9]+)"
_SIGNED = (
    rf"[0-9]{{1,3}} ?[{DEGREE_SIGNS}] ?[0-9]{{1,2}}{_DECIMALS}? ?['′’]"
    rf"(?: ?[0-9]{{1,2}}{_DECIMALS}?(?: ?(?:''|[\"″”]))?)?"
)
_BARE = rf"(?:1[3-6]|4[56]) +[0-9]{{1,2}} +[0-9]{{1,2}}{_DECIMALS}?"
_DMS = f"(?:{_SIGNED}|{_BARE})"
_ANY = rf"(?:{_SIGNED}|{_BARE}|[0-9]{{1,3}}{_DECIMALS}[{DEGREE_SIGNS}]?)"
_LETTER = "[NSEWVZJ]"
# Between blanks, a coordinate with blanks inside is only recognised beside its like.
_SPACED = {
    True: (f"{_ANY} ?{_LETTER}", f"{_LETTER} ?{_ANY}", _DMS),
    False: (rf"[56] [0-9]{{3}} [0-9]{{3}}{_DECIMALS}", rf"[0-9]{{2,3}} [0-9]{{3}}{_DECIMALS}"),
}


class Cell(NamedTuple):
    """A cell's text, and where it stands in the record: inside its quotes and padding."""

    text: str
    start: int
    end: int


class Splitter:
    """Splits records at `separator`."""

    def __init__(self, separator: str, geographic: bool) -> None:
        self.separator = separator
        self.blanks = separator == BLANKS
        self.comments = ("#", "//") if separator == ";" else ("#", "//", ";")
        if self.blanks:
            self._cell = re.compile(rf"{_QUOTED}(?![^ \t])|([^ \t]+)")
            pairs = "|".join(rf"({one})[ \t]+({one})" for one in _SPACED[geographic])
            self._pair = re.compile(rf"(?<![^ \t])(?:{pairs})(?![^ \t])")
        else:
            other = f"[^{re.escape(separator)}]"
            self._cell = re.compile(rf"(?<!{other})(?: *{_QUOTED} *(?!{other})|({other}*))")

    def is_comment(self, record: str) -> bool:
        return record.lstrip(" \t").startswith(self.comments)

    def uncommented(self, record: str) -> str:
        """`record` with its comment mark blanked, so that spans still hold."""
        body = record.lstrip(" \t#/" + self.comments[-1]) if self.is_comment(record) else record
        return body.rjust(len(record))

    def split(self, record: str, line: int) -> list[Cell]:
        body = record.rstrip("\r\n\x1a")
        pair = self._pair.search(body) if self.blanks else None
        if pair and body.count('"', 0, pair.start()) % 2 == 0:
            last = pair.lastindex or 2
            middle = [Cell(pair[group], *pair.span(group)) for group in (last - 1, last)]
            cells = self._cells(body, 0, pair.start()) + middle
            cells += self._cells(body, pair.end(), len(body))
        else:
            cells = self._cells(body, 0, len(body))
        if len(cells) > MAX_COLUMNS:
            raise ListError(
                tr(
                    "Line {line} has more than the limit of {limit} columns.",
                    line=line,
                    limit=MAX_COLUMNS,
                )
            )
        return cells

    def _cells(self, body: str, start: int, end: int) -> list[Cell]:
        cells = []
        for match in self._cell.finditer(body, start, end):
            if match[1] is not None:
                cells.append(Cell(match[1].replace('""', '"'), *match.span(1)))
            else:
                text = match[2].strip(SPACES)
                first = match.start() + match[2].find(text)
                cells.append(Cell(text, first, first + len(text)))
            if len(cells) > MAX_COLUMNS:
                break
        return cells


def is_filler(cells: list[Cell]) -> bool:
    """Whether a row is blank, or just a ruled line."""
    return not any(cell.text.strip("-=_+|*\x0c" + SPACES) for cell in cells)
