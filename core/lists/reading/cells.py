"""Split a record into cells that know their place, so that one can change and the rest stay."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from ...angles import DEGREE_SIGNS
from ...errors import ListError
from ...parsing.numerals import SPACES
from ...reporting.messages import tr

MAX_COLUMNS = 4096
WHITESPACE = " "  # the separator that stands for runs of spaces and tabs
LINE_END = "\r\n\x1a"  # with the mark that ends a DOS file
# A start and an end in a record, and the text that replaces what is between them.
Edit = tuple[int, int, str]
Span = tuple[int, int]

_QUOTED = '"([^"]*(?:""[^"]*)*)"'
_DECIMALS = "(?:[.,][0-9]+)"
_TWO = "[0-9]{1,2}"
_DEGREES = rf"-?[0-9]{{1,3}} ?(?:[{DEGREE_SIGNS}do]|deg) *"
_MINUTE, _SECOND = "['′’´m]", "(?:''|[\"″”˝s])"
_LETTER = "[NSEWVZJ]"
# Angles with signs for their units, in 3 or 2 parts; then what follows degrees without a sign.
_SIGNED_3 = rf"{_DEGREES}{_TWO}(?: ?{_MINUTE} *| +){_TWO}{_DECIMALS}?(?: ?{_SECOND})?"
_SIGNED_2 = rf"{_DEGREES}{_TWO}{_DECIMALS}?(?: ?{_MINUTE})?(?! +{_TWO}{_DECIMALS}? ?{_SECOND})"
_SIGNED = rf"(?:{_SIGNED_3}(?<![0-9])|{_SIGNED_2})"
_REST_3, _REST_2 = rf" +{_TWO} +{_TWO}{_DECIMALS}?", rf" +{_TWO}{_DECIMALS}"
_DECIMAL = rf"[0-9]{{1,7}}{_DECIMALS}[{DEGREE_SIGNS}]?"
_LETTERED = (
    rf"(?:{_SIGNED_3}|[0-9]{{1,3}}{_REST_3})",
    rf"(?:{_SIGNED_2}|[0-9]{{1,3}}{_REST_2}?{_MINUTE}?)",
    _SIGNED,
    _DECIMAL,
)
_LONGITUDE, _LATITUDE = "0?1[3-6]", "0?4[56]"
# Among spaces, a coordinate with spaces inside is recognised only beside another of its form.
# These are such pairs, by whether the system is geographic.
_SPACED = {
    True: (
        *((each, each) for one in _LETTERED for each in (f"{one} *{_LETTER}", f"{_LETTER} *{one}")),
        *((one, one) for one in (_SIGNED_3, _SIGNED_2, _SIGNED)),
        *((_LATITUDE + rest, _LONGITUDE + rest) for rest in (_REST_3, _REST_2)),
        *((_LONGITUDE + rest, _LATITUDE + rest) for rest in (_REST_3, _REST_2)),
    ),
    False: tuple(
        (one, one)
        for one in (
            rf"[56] [0-9]{{3}} [0-9]{{3}}{_DECIMALS}",
            rf"[0-9]{{2,3}} [0-9]{{3}}{_DECIMALS}",
        )
    ),
}
_TO_ZEROS = str.maketrans("123456789,", "000000000.", "NSEWVZJ ")
_ALL_WHOLE = re.compile("[0-9 ]+")
_NUMBER = re.compile("[-0-9.,]+")
# Among spaces, a point in brackets is one cell, and a comma after a coordinate is no part of it.
_BRACKETED = r"(?i:(?:SRID=[0-9]+;)?(?:MULTI)?POINT ?Z?M? ?)?\(+ ?-?[0-9][-0-9.,; ]*\)+"
_LISTED = (
    rf"(?:[0-9]{{5,7}}{_DECIMALS}?|{_DECIMAL}"
    rf"|[^ \t]*[0-9](?:{_MINUTE}|{_SECOND}))(?:(?<=[0-9{DEGREE_SIGNS}'′\"″]){_LETTER})?"
)


class Cell(NamedTuple):
    """A cell's text, and where it stands in the record: inside its quotes and padding."""

    text: str
    start: int
    end: int

    def replaced_by(self, text: str) -> Edit:
        return self.start, self.end, text


class Row(NamedTuple):
    """A record with its cells, and the number of its first line."""

    line: int
    cells: list[Cell]
    comment: bool
    record: str

    @classmethod
    def of(cls, record: str, line: int, splitter: Splitter) -> Row:
        """Split `record`. A comment is split too, as it may be the header."""
        comment = splitter.is_comment(record)
        cells = splitter.split(splitter.uncommented(record) if comment else record, line)
        return cls(line, cells, comment, record)

    def text(self, column: int) -> str:
        return self.cells[column].text if 0 <= column < len(self.cells) else ""


class Alignment(NamedTuple):
    """The place of each column in a list that is lined up with spaces, from `first_line` on."""

    spans: list[Span]
    first_line: int

    def placed(self, cells: list[Cell], record: str) -> list[Cell]:
        """`cells`, with an empty one for each blank column and the words of a column as one.

        A row that is out of line keeps its cells.
        """
        placed: list[Cell] = []
        last = -1
        for cell in cells:
            beyond = cell.start >= self.spans[-1][0]
            columns = [len(self.spans) - 1] if beyond else columns_under(cell, self.spans)
            if len(columns) != 1:
                return cells
            placed += [Cell("", start, start) for start, _ in self.spans[last + 1 : columns[0]]]
            if columns[0] == last and _continues(placed[-1], cell, record):
                placed[-1] = merged([placed[-1], cell])
            else:
                placed.append(cell)
            last = columns[0]
        return placed


def columns_under(cell: Cell, spans: list[Span]) -> list[int]:
    """The indices of the `spans` that `cell` reaches into."""
    return [at for at, (start, end) in enumerate(spans) if cell.start < end and start < cell.end]


def _continues(text: Cell, word: Cell, record: str) -> bool:
    """Whether `word` goes on with a `text` that a wider gap sets off, as in `  pole 12`."""
    return (
        record[: text.start].endswith("  ")
        and record[text.end : word.start] == " "
        and not _NUMBER.fullmatch(text.text)
        and (word.text.isdigit() or not _NUMBER.fullmatch(word.text))
    )


class Splitter:
    """Splits records at `separator`.

    With spaces as the separator, a coordinate may have spaces inside it, and a row may allow two
    ways of splitting. `usual_column`, the column in which the list's angles begin, then decides.
    """

    def __init__(
        self,
        separator: str,
        geographic: bool,
        usual_column: int | None = None,
        alignment: Alignment | None = None,
    ) -> None:
        self.separator, self._usual_column, self.alignment = separator, usual_column, alignment
        self.by_spaces = separator == WHITESPACE
        self.comments = ("#", "//") if separator == ";" else ("#", "//", ";")
        if self.by_spaces:
            self._cell = re.compile(
                rf"{_QUOTED}(?![^ \t])"
                rf"|({_LISTED}(?=[,;](?![^ \t]))|{_BRACKETED}(?![^ \t])|[^ \t]+)[,;]?"
            )
            pairs = "|".join(rf"({one})[,;]?[ \t]+({two})" for one, two in _SPACED[geographic])
            self._pair = re.compile(rf"(?<![^ \t])(?=[-0-9NSEWVZJ])(?:{pairs}),?(?![^ \t])")
        else:
            self._cell = cell_pattern(separator)

    def is_comment(self, record: str) -> bool:
        return record.lstrip(" \t").startswith(self.comments)

    def uncommented(self, record: str) -> str:
        """A comment with its mark blanked, so that spans still hold.

        A `#` that fills the first cell stays: it is the name of the rows' numbers.
        """
        body = record.lstrip(" " if self.separator == "\t" else " \t")
        if self.by_spaces or body[1:].lstrip(" ")[:1] != self.separator:
            body = body.lstrip(" #/" + self.comments[-1])
        return body.rjust(len(record))

    def split(self, record: str, line: int) -> list[Cell]:
        body = record.rstrip(LINE_END)
        cells: list[Cell] = []
        done = 0
        while self.by_spaces and (pair := self._next_pair(body, done)):
            cells += self._cells(body, done, pair.start()) + _coordinates(pair)
            done = pair.end()
        cells += self._cells(body, done, len(body))
        if len(cells) > MAX_COLUMNS:
            raise ListError(
                tr(
                    "Line {line} has more than the limit of {limit} columns.",
                    line=line,
                    limit=MAX_COLUMNS,
                )
            )
        if self.alignment and line >= self.alignment.first_line and "\t" not in body:
            return self.alignment.placed(cells, body)
        return cells

    def padded(self, record: str, count: int) -> str:
        """`record` with `count` more cells, all empty."""
        body = record.rstrip(LINE_END)
        return body + self.separator * count + record[len(body) :]

    def has_spaced_pair(self, record: str) -> bool:
        """Whether a record that spaces separate may have coordinates with spaces inside them."""
        return bool(self._pair.search(record.rstrip(LINE_END)))

    def _next_pair(self, body: str, start: int) -> re.Match[str] | None:
        """The next two coordinates with spaces inside them."""
        pair = self._pair.search(body, start)
        if not pair or body.count('"', start, pair.start()) % 2:
            return None
        first = _coordinates(pair)[0].text
        whole, unsigned = _ALL_WHOLE.fullmatch(first), first[-1].isalnum()
        if not (whole or (unsigned and not _are_written_alike(pair))):
            return pair
        rival = self._pair.search(body, pair.start() + 1)
        if not rival or rival.start() >= pair.end():
            return pair
        if not whole:
            # In `14.9 N 46.0514 E 14.5060`, the first number belongs to neither.
            later = self._next_pair(body, rival.start())
            return later if later and _are_written_alike(later) else pair
        # In `14 46 14 46 14 46 21`, the first number may be a name or degrees.
        places = {len(self._cells(body, 0, each.start())): each for each in (pair, rival)}
        return None if self._usual_column is None else places.get(self._usual_column)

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


def _coordinates(pair: re.Match[str]) -> list[Cell]:
    last = pair.lastindex or 2
    return [Cell(pair[group], *pair.span(group)) for group in (last - 1, last)]


def _are_written_alike(pair: re.Match[str]) -> bool:
    """Whether two coordinates have the same signs, and about as many decimals."""
    one, two = (cell.text.translate(_TO_ZEROS) for cell in _coordinates(pair))
    decimals = [len(each.rpartition(".")[2]) if "." in each else 0 for each in (one, two)]
    return one.replace("0", "") == two.replace("0", "") and abs(decimals[0] - decimals[1]) < 2


def is_blank_or_ruled(cells: list[Cell]) -> bool:
    """Whether a row is blank, or just a ruled line."""
    return not any(cell.text.strip("-=_+|*\x0c" + SPACES) for cell in cells)


def cell_pattern(
    separators: str, quotes: str = '"', escapes: str = "", padding: str = " *"
) -> re.Pattern[str]:
    """A pattern for one cell of CSV. The last group that takes part in a match is its text.

    Each character of `separators`, `quotes` and `escapes` counts as one. `padding` matches what
    may stand around the quotes.
    """
    other, escapes = f"[^{re.escape(separators)}]", re.escape(escapes)
    escaped = f"[{escapes}].|" if escapes else ""
    forms = []
    for quote in map(re.escape, quotes):
        plain = f"[^{quote}{escapes}]*"
        inside = f"{plain}(?:(?:{escaped}{quote}{quote}){plain})*"
        forms.append(f"{padding}{quote}({inside}){quote}{padding}(?!{other})")
    forms.append(f"((?:{escaped}{other})*)" if escapes else f"({other}*)")
    return re.compile(f"(?<!{other})(?:{'|'.join(forms)})", re.DOTALL)


def merged(cells: list[Cell]) -> Cell:
    """Neighbouring cells as one."""
    return Cell(" ".join(cell.text for cell in cells).strip(), cells[0].start, cells[-1].end)


def with_quotes(cell: Cell, record: str) -> Cell:
    """A merged cell widened to its outer quotes, which an edit would otherwise leave unpaired."""
    opened, closed = record[cell.start - 1 : cell.start] == '"', record[cell.end :][:1] == '"'
    return Cell(cell.text, cell.start - opened, cell.end + closed)


def as_cell(text: str, separator: str) -> str:
    """`text` as it is written in a record: in quotes if it needs them."""
    return '"' + text.replace('"', '""') + '"' if set(text) & {separator, *'"\r\n'} else text


def edited(record: str, edits: Iterable[Edit]) -> str:
    """`record` with these edits made. They must not overlap."""
    for start, end, text in sorted(edits, reverse=True):
        record = record[:start] + text + record[end:]
    return record
