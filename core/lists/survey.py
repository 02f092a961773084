"""Look at a list's first rows through one separator: which columns hold positions?"""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from typing import NamedTuple

from ..angles import read_angle
from ..checks.notation import Reading
from ..numerals import read_number
from ..systems import System, notations
from .cells import Cell, Splitter, is_filler
from .records import Records

_ENOUGH = 300  # rows with a position
_MAX_PER_AXIS = 32

Columns = tuple[int, int]


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    comment: bool

    @classmethod
    def of(cls, record: str, line: int, splitter: Splitter) -> Row:
        """A comment is split too: it may be the header."""
        cells = splitter.split(splitter.uncommented(record), line)
        return cls(line, cells, splitter.is_comment(record))

    def text(self, column: int) -> str:
        return self.cells[column].text if column < len(self.cells) else ""


def read_value(text: str, system: System, group: str = "") -> float | None:
    """The cell's number, compass letters aside."""
    found = (system.geographic and read_angle(text)) or read_number(text, group)
    return found.value if found else None


def has_decimals(text: str) -> bool:
    return bool(re.search("[^0-9]", text))


class Survey:
    """`votes` maps two columns, left first, to the rows in which they lie in Slovenia.

    `group` is a mark to take as a thousands mark even where it could be decimal.
    """

    def __init__(
        self, sample: Records, splitter: Splitter, system: System, group: str = ""
    ) -> None:
        self.splitter, self.system, self.group = splitter, system, group
        self.rows: list[Row] = []
        self.votes: dict[Columns, dict[int, Reading]] = defaultdict(dict)
        self.voters: list[int] = []
        for record, line in zip(*sample):
            row = Row.of(record, line, splitter)
            if is_filler(row.cells):
                continue
            self.rows.append(row)
            if not row.comment and self._vote(len(self.rows) - 1):
                self.voters.append(len(self.rows) - 1)
                if len(self.voters) == _ENOUGH:
                    break

    def value(self, row: Row, column: int) -> float | None:
        return read_value(row.text(column), self.system, self.group)

    def numeric_rows(self, columns: Columns) -> list[Row]:
        """The rows with a number other than zero in both columns."""
        return [r for r in self.rows if not r.comment and all(self.value(r, c) for c in columns)]

    def _vote(self, index: int) -> bool:
        row = self.rows[index]
        values = [(c, v) for c in range(len(row.cells)) if (v := self.value(row, c))]
        voted = False
        for notation in notations(self.system):
            west, south, right, top = notation.window
            easts = [column for column, value in values if west <= value <= right]
            norths = [column for column, value in values if south <= value <= top]
            for east, north in itertools.product(easts[:_MAX_PER_AXIS], norths[:_MAX_PER_AXIS]):
                columns = (min(east, north), max(east, north))
                self.votes[columns][index] = Reading(notation, swapped=north < east)
                voted = True
        return voted
