"""Read the two coordinates of a position from a row: from two cells, from several, or from one."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from ...angles import PACKED, read_angle
from ...crs.definitions import epsg_code
from ...parsing.numerals import read_number
from ...systems import System
from ..options import DECIMAL
from .cells import Cell, Row

Columns = tuple[int, int]

LETTERS = frozenset("NSEWVZJnsewvzj")
MISSING = re.compile(r"(?i)[-?/.x*]*|#?n[/.]?a\.?|nan|null|none|ni|inf|failed:.*")
_NUMBER = r"[-+]?[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?"
WKT_POINT = re.compile(
    rf"(?i)(?:SRID=[0-9]+;)?(?:MULTI)?POINT ?(?P<kind>Z?M?) ?\(+ *"
    rf"(?P<x>{_NUMBER}) +(?P<y>{_NUMBER})(?: +(?P<z>{_NUMBER}))?(?: +{_NUMBER})? *\)+"
)
SRID = re.compile("(?i)(?<=SRID=)[0-9]+(?=;[^;]*$)")
# WKT of anything but one point: its start, and all of it.
WKT_SHAPE_START = re.compile(
    r"(?i)\b(?:MULTI(?!POINT ?Z?M? ?\(+[^,()]*\))[A-Z]+|LINESTRING|POLYGON|CIRCULARSTRING"
    r"|COMPOUNDCURVE|CURVEPOLYGON|GEOMETRYCOLLECTION) ?Z?M? ?\("
)
WKT_SHAPE = re.compile(WKT_SHAPE_START.pattern + r"[-0-9\s.,()A-Z]*\)")
_GAP = re.compile(r"\s*[;/|]\s*|,\s*|\s+|(?<=[0-9\"″'′][NSEWVZJ])(?=[0-9])")
_TWO_NUMBERS = re.compile("[0-9]{2}.*[^0-9.].*[0-9]{2}")
_WORDS = re.compile("(?i)[a-cfhiklp-rtuxy]")  # letters that no angle or number has
_ZEROS = re.compile("[.,]0+$")
_THIRD = re.compile(r"(?:[,;]\s*|\s+)-?[0-9]{1,4}(?:\.[0-9]+)?$")
_LAST_NUMBER = re.compile(r"[0-9](?:[.,]([0-9]*))?[^0-9]*$")


class Pair(NamedTuple):
    """The first columns of a position's two coordinates; the same column if one cell holds both."""

    left: int
    right: int
    # The cells that each takes: 2 for degrees and minutes, 3 with seconds.
    span: int = 1
    form: str = DECIMAL
    # How far from its first cell a coordinate's compass letter stands, if in a cell of its own.
    letters: int = 0

    @property
    def columns(self) -> Columns:
        return self.left, self.right

    @property
    def in_one_cell(self) -> bool:
        return self.left == self.right

    @property
    def covered(self) -> set[int]:
        """Every column that holds a part of the coordinates."""
        return {first + step for first in self.columns for step in range(self.span)}

    @property
    def following(self) -> int:
        """The first column after the coordinates and their compass letters."""
        return self.right + self.span + (self.letters > 0)

    def without_letters(self) -> Pair:
        return self._replace(letters=0)

    def shifted(self, by: int) -> Pair:
        return Pair(self.left + by, self.right + by, self.span, self.form, self.letters)

    def is_empty(self, row: Row) -> bool:
        return all(is_missing(row.text(column)) for column in self.covered)

    def cells(self, row: Row) -> tuple[Cell, Cell]:
        """The two coordinates of a row that is long enough, each as one cell."""
        if self.in_one_cell:
            cell = row.cells[self.left]
            return split_position(cell, row.record) or (cell, Cell("", cell.end, cell.end))
        if self.span == 1:
            return row.cells[self.left], row.cells[self.right]
        left, right = (row.cells[first : first + self.span] for first in self.columns)
        return _angle_of(left), _angle_of(right)

    def texts(self, row: Row) -> list[str]:
        """The two coordinates with their compass letters; "" where the row ends before."""
        if self.span == 1 and not self.in_one_cell:
            texts = [row.text(self.left), row.text(self.right)]
        elif len(row.cells) < self.right + self.span:
            return [row.text(self.left), ""]
        else:
            texts = [cell.text for cell in self.cells(row)]
            if not all(map(row.text, self.covered)):
                return [texts[0], ""]
        if self.letters:
            letters = (row.text(first + self.letters) for first in self.columns)
            return [t + each if t and each in LETTERS else t for t, each in zip(texts, letters)]
        return texts


def _angle_of(cells: list[Cell]) -> Cell:
    """The degrees, minutes and seconds in these cells, as one cell."""
    text = " ".join([*(without_zeros(cell.text) for cell in cells[:-1]), cells[-1].text])
    return Cell(text.strip(), cells[0].start, cells[-1].end)


def without_zeros(text: str) -> str:
    """`text` without decimals that are all zero: a column of real numbers writes 46 as 46.0."""
    return _ZEROS.sub("", text)


def split_position(cell: Cell, record: str) -> tuple[Cell, Cell] | None:
    """The two coordinates in one cell, if the cell can be split in exactly one way."""
    if not 8 < len(cell.text) < 120:
        return None
    raw = record[cell.start : cell.end]
    found = _position_spans(raw)
    if not found:
        return None
    one, two = (Cell(raw[a:b].replace('""', '"'), cell.start + a, cell.start + b) for a, b in found)
    return one, two


@lru_cache(maxsize=1024)
def _position_spans(raw: str) -> tuple[Columns, Columns] | None:
    if point := WKT_POINT.fullmatch(raw):
        return point.span("x"), point.span("y")
    if _WORDS.search(raw) or not _TWO_NUMBERS.search(raw):
        return None
    start, end = len(raw) - len(raw.lstrip("([ ")), len(raw.rstrip(")] "))
    # A height may follow the two.
    third = _THIRD.search(raw, start, end) if raw.count(".") > 1 else None
    return _split_at_gap(raw, start, end) or (third and _split_at_gap(raw, start, third.start()))


def _split_at_gap(raw: str, start: int, end: int) -> tuple[Columns, Columns] | None:
    """The spans of the two coordinates between two offsets, if only one gap separates such two."""
    found = []
    for gap in _GAP.finditer(raw, start, end):
        sides = [
            side.replace('""', '"') for side in (raw[start : gap.start()], raw[gap.end() : end])
        ]
        # A bare comma may be a decimal mark.
        if gap[0] == "," and any("," in side for side in sides):
            continue
        if _are_like_coordinates(*sides):
            found.append(((start, gap.start()), (gap.end(), end)))
    return found[0] if len(found) == 1 else None


def _are_like_coordinates(*texts: str) -> bool:
    """Whether all are angles in as many parts, and not whole degrees; or all are large numbers."""
    angles = [read_angle(text) for text in texts]
    if any(angles):
        return len({angle and angle.parts for angle in angles}) == 1 and all(map(digits, texts))
    numbers = (read_number(text.strip("NSEWVZJ")) for text in texts)
    return all(number and abs(number.value) > 999 for number in numbers)


def with_srid(text: str, system: System) -> str:
    """`text` with the code of `system` in the `SRID=…;` of its extended WKT."""
    return SRID.sub(str(epsg_code(system)), text)


def read_value(text: str, system: System, thousands: str = "", form: str = DECIMAL) -> float | None:
    """The value of a coordinate, without regard to its compass letter; None if it has none."""
    found = read_angle(text, form) if system.geographic else None
    if found is None and form not in PACKED:
        return number.value if (number := read_number(text, thousands)) else None
    return found and found.value


def digits(text: str, form: str = DECIMAL) -> int:
    """How precisely a coordinate is written, in decimals of its unit; a minute counts as two."""
    last = _LAST_NUMBER.search(text.lower().partition("e+")[0])
    count = len(last[1] or "") if last else 0
    if count > 12 and (number := read_number(text)):
        count = len(repr(number.value).partition(".")[2])  # a workbook's 46.100000000000001
    if form in PACKED and len(re.findall("[0-9]+(?:[.,][0-9]+)?", text)) == 1:
        return count + 2 * (PACKED[form].before_mark - 1)
    angle = None if text.replace(".", "").isdigit() else read_angle(text)
    return count + 2 * (angle.parts - 1) if angle else count


def is_missing(text: str) -> bool:
    """Whether a cell is empty, zero, or a word for "none"."""
    return bool(MISSING.fullmatch(text.strip("0.,")))


def has_decimals(text: str) -> bool:
    """Whether a coordinate is written as more than a whole number."""
    return bool(re.search("[^0-9]", text))
