"""Put converted coordinates back into their records, in the style they were written in."""

from __future__ import annotations

import math
import re

import numpy as np

from ..angles import dms_parts
from ..arrays import Floats
from ..numerals import read_number, write_number
from ..systems import D48, D96, System
from . import names
from .layout import Layout
from .positions import Positions
from .reader import Rows
from .survey import Row

# Not translated: scripts look for it.
FAILED = "FAILED:"
_DATUM = {D48: re.compile(r"(?i)D48|\bGK\b|Gau[sß]"), D96: re.compile(r"(?i)D96|\bTM\b|ETRS|WGS")}
_NUMBER = re.compile("([0-9]+(?:[.,][0-9]+)?)")


class RowWriter:
    """`decimals` of None keeps a millimetre: 3 for metres, 9 for degrees, 5 for seconds."""

    def __init__(
        self, layout: Layout, source: System, target: System, decimals: int | None
    ) -> None:
        self._layout, self._source, self._target = layout, source, target
        self._decimals = (9 if target.geographic else 3) if decimals is None else decimals
        self.outdated_lines: list[int] = []  # the first remarks that name the old datum
        self._second_decimals = 5 if decimals is None else decimals

    def write(self, rows: Rows, positions: Positions) -> str:
        east, north, swapped, _ = positions
        before, old_left, between, old_right, after = rows.pieces
        left, right = np.where(swapped, north, east), np.where(swapped, east, north)
        new_left, new_right = self._plain(left, old_left), self._plain(right, old_right)
        for index in {*rows.irregular, *np.nonzero(np.isnan(left))[0].tolist()}:
            if rows.is_data[index]:
                new_left[index] = self._styled(left[index], old_left[index])
                new_right[index] = self._styled(right[index], old_right[index])
            else:
                self._note_remark(rows, index)
                before[index] = self._renamed(rows.records.texts[index], rows.headers.get(index))
                new_left[index] = new_right[index] = between[index] = after[index] = ""
        flat = [""] * (5 * len(before))
        for place, pieces in enumerate((before, new_left, between, new_right, after)):
            flat[place::5] = pieces
        return "".join(flat)

    def _plain(self, values: Floats, old: list[str]) -> list[str]:
        # One formatting call for the batch is twice as fast as one for each number.
        new = (f"%.{self._decimals}f " * len(old) % tuple(values.tolist())).split()
        if self._layout.mark == ",":
            return [n if "." in o else n.replace(".", ",") for n, o in zip(new, old)]
        if "," in "".join(old):
            return [n.replace(".", ",") if "," in o else n for n, o in zip(new, old)]
        return new

    def _styled(self, value: float, old: str) -> str:
        if math.isnan(value):
            return old if old.startswith(FAILED) else FAILED + old
        numeral = read_number(old, self._layout.group)
        marks = numeral.mark if numeral else "".join(re.findall("[.,]", old)[:1])
        mark = marks or self._layout.mark
        if self._layout.splitter.separator == "," and "," not in old:
            mark = "."  # the cell may have no quotes
        if not numeral and self._target.geographic and value > 0 and not re.search("[-WZJ]", old):
            # An angle keeps its signs and letters; only its digits change.
            parts = _NUMBER.split(old)
            if len(parts) == 7:
                parts[1::2] = (
                    p.replace(".", mark) for p in dms_parts(value, self._second_decimals)
                )
                return "".join(parts)
        group = numeral.group if numeral and numeral.group != mark else ""
        return write_number(value, self._decimals, mark, group)

    def _note_remark(self, rows: Rows, index: int) -> None:
        if self._source.datum == self._target.datum or index in rows.headers:
            return
        if len(self.outdated_lines) <= 10 and _DATUM[self._source.datum].search(
            rows.records.texts[index]
        ):
            self.outdated_lines.append(rows.records.lines[index])

    def _renamed(self, record: str, header: Row | None) -> str:
        """A record that is no data: unchanged, but for a header's misleading names."""
        layout = self._layout
        if header is None or self._source == self._target:
            return record
        axes = {layout.east: names.EAST, layout.north: names.NORTH}
        taken = {cell.text.lower() for c, cell in enumerate(header.cells) if c not in axes}
        for column in sorted((c for c in axes if header.text(c)), reverse=True):
            old, start, end = header.cells[column]
            new = names.after_conversion(old, axes[column], self._source, self._target)
            if new != old:
                record = record[:start] + names.unique(new, taken) + record[end:]
        return record
