"""Put converted coordinates back into their records, in the style they were written in."""

from __future__ import annotations

import math
import re

import numpy as np

from ...angles import PACKED, dms_parts, format_packed
from ...arrays import Floats
from ...parsing.numerals import read_number, write_number
from ...transformer import Transformer
from ..columns.layout import ListLayout, PairStyle
from ..reading.cells import Edit, as_cell, edited
from ..reading.list_reader import Pieces
from ..reading.pairs import SRID, with_srid
from .headings import HeadingWriter
from .row_converter import ConvertedPair

# Not translated: scripts look for it.
FAILED = "FAILED:"
_NUMBER = re.compile("([0-9]+(?:[.,][0-9]+)?)")
_NUMBER_BETWEEN_COMMAS = re.compile(r"([0-9]+(?:\.[0-9]+|,[0-9]+(?=[^,]*\"))?)")
_PACKED = re.compile("([A-Za-z]? ?)[-+]?([0-9]+)[0-9.,]*(.*)")


class RowWriter:
    """Turns converted batches into text.

    Unless the options say otherwise, it writes 3 decimals of metres, 9 of degrees or 5 of seconds.
    """

    def __init__(
        self, layout: ListLayout, transformer: Transformer, height_column: int | None
    ) -> None:
        self._layout, self._target = layout, transformer.target
        self._only_heights = bool(transformer.heights) and transformer.source == self._target
        self._given_decimals = decimals = layout.options.decimals
        self._decimals = (9 if self._target.geographic else 3) if decimals is None else decimals
        self.headings = HeadingWriter(layout, transformer, height_column)

    def write(self, pairs: list[ConvertedPair]) -> str:
        main = pairs[0]
        rows, new = main.rows, self._pieces(main, self._layout.style)
        pieces = [self._with_others(pairs, new)] if len(pairs) > 1 or main.old_heights else [*new]
        for index in np.nonzero(~rows.is_data)[0].tolist():
            record, line = rows.records.texts[index], rows.records.lines[index]
            for each in pieces:
                each[index] = ""
            pieces[0][index] = self.headings.rewritten(record, line, rows.headers.get(index))
        flat = [""] * (len(pieces) * len(pieces[0]))
        for place, each in enumerate(pieces):
            flat[place :: len(pieces)] = each
        return "".join(flat)

    def _pieces(self, converted: ConvertedPair, style: PairStyle) -> Pieces:
        """The pieces of every record, with the new coordinates of one pair."""
        rows, swapped = converted.rows, converted.swapped
        before, old_left, between, old_right, after = rows.pieces
        left = np.where(swapped, converted.north, converted.east)
        right = np.where(swapped, converted.east, converted.north)
        failed = np.nonzero(np.isnan(left) & rows.is_data)[0].tolist()
        new = []
        for values, read, old in ((left, rows.left, old_left), (right, rows.right, old_right)):
            texts = self._plain(values, old, style) if len(failed) < len(old) else [*old]
            for index in rows.irregular:
                if not math.isnan(value := float(values[index])):
                    texts[index] = self._styled(value, old[index], style)
            if style.pair.span > 1:
                for index in failed:
                    texts[index] = self._failed_parts(old[index])
            else:
                for index in failed:
                    texts[index] = FAILED + old[index].removeprefix(FAILED)
            for index in np.nonzero(values == read)[0].tolist() if self._only_heights else ():
                texts[index] = old[index]
            new.append(texts)
        new_left, new_right = new
        if style.pair.in_one_cell:
            before = [*before]
            for index in rows.irregular:
                if not between[index]:
                    new_right[index] = ""  # a cell that could not be parted is marked once
                elif not math.isnan(left[index]):
                    before[index] = with_srid(before[index], self._target)
        return Pieces(before, new_left, between, new_right, after)

    def _with_others(self, pairs: list[ConvertedPair], main: Pieces) -> list[str]:
        """Whole records, with the other pairs and the heights put in too."""
        first = pairs[0]
        edits: list[list[Edit]] = [[] for _ in main.before]
        for converted, style in zip(pairs, self._layout.styles):
            new = main if converted is first else self._pieces(converted, style)
            old = converted.rows.pieces
            for index in np.nonzero(converted.rows.is_data)[0].tolist():
                start = len(old.before[index])
                if new.before[index] != old.before[index]:
                    srid = SRID.search(old.before[index])
                    at = srid.start() if srid else 0
                    edits[index].append((at, start, new.before[index][at:]))
                end = start + len(old.left[index])
                edits[index].append((start, end, new.left[index]))
                start = end + len(old.between[index])
                edits[index].append((start, start + len(old.right[index]), new.right[index]))
        if first.old_heights:
            values, texts, starts = first.old_heights
            new_values, failed = first.heights.tolist(), np.isnan(first.east).tolist()
            for index in np.nonzero(~np.isnan(values))[0].tolist():
                text, start = texts[index], starts[index]
                height = FAILED + text if failed[index] else self._height(new_values[index], text)
                edits[index].append((start, start + len(text), height))
        # The pieces, unlike the records, have the cells that a short row was given.
        return list(map(edited, map("".join, zip(*first.rows.pieces)), edits))

    def _height(self, value: float, old: str) -> str:
        decimals = 3 if self._target.geographic else self._decimals
        text = f"{value:.{decimals}f}"
        if old[-1] == "m" or len(old) > 7:
            number = read_number(old)
            mark = (number and number.mark) or self._own_mark(old, self._layout.style)
            return text.replace(".", mark) + old[len(old.rstrip("m ")) :]
        return text if "." in old else text.replace(".", self._own_mark(old, self._layout.style))

    def _own_mark(self, old: str, style: PairStyle) -> str:
        """The decimal mark for a number whose `old` text has no point."""
        if "," in old:
            return ","
        # The cell may have no quotes.
        return "." if self._layout.splitter.separator == "," else style.mark

    def _plain(self, values: Floats, old: list[str], style: PairStyle) -> list[str]:
        """All `values` as plain numbers, each with the decimal mark of its `old` text."""
        if style.pair.letters and self._target.geographic:
            values = np.abs(values)
        # One formatting call for the batch takes 30 % less time than one for each number.
        text = f"%.{self._decimals}f " * len(old) % tuple(values.tolist())
        all_old = "".join(old)
        if style.mark == "," and self._layout.splitter.separator != ",":
            if "." not in all_old:
                return text.replace(".", ",").split()
            return [n if "." in o else n.replace(".", ",") for n, o in zip(text.split(), old)]
        if "," in all_old:
            return [n.replace(".", ",") if "," in o else n for n, o in zip(text.split(), old)]
        return text.split()

    def _styled(self, value: float, old: str, style: PairStyle) -> str:
        """`value` with the signs, letters and marks of its `old` text."""
        pair, geographic = style.pair, self._target.geographic
        if pair.letters and geographic:
            value = abs(value)
        between_commas = pair.span > 1 and self._layout.splitter.separator == ","
        parts = (_NUMBER_BETWEEN_COMMAS if between_commas else _NUMBER).split(old)
        numeral = read_number(old, style.thousands) if pair.span == 1 else None
        marks = numeral.mark if numeral else "".join(re.findall("[.,]", "".join(parts[1::2]))[:1])
        mark = marks or ("." if between_commas else self._own_mark("", style))
        count = len(parts) // 2
        if geographic and not numeral:
            # An angle keeps its signs and letters; only its digits change.
            unsigned = value > 0 and not re.search("[-WZJ]", old)
            if pair.span > 1 or (count == 3 and unsigned):
                new = dms_parts(abs(value), self._last_decimals(count), count)
                parts[1::2] = (part.replace(".", mark) for part in new)
                return "".join(parts)
        if geographic and pair.form in PACKED and count == 1 and (packed := _PACKED.fullmatch(old)):
            before, whole, after = packed.groups()
            has_letter = before.strip() or after.strip(" °")
            decimals = self._last_decimals(PACKED[pair.form].parts)
            text = format_packed(abs(value) if has_letter else value, pair.form, decimals)
            zero = "0" if whole.startswith("0") and value > 0 else ""
            return before + zero + text.replace(".", mark) + after
        thousands = numeral.thousands if numeral and numeral.thousands != mark else ""
        text = write_number(value, self._decimals, mark, thousands)
        return f'"{text}"' if between_commas and "," in text else text

    def _last_decimals(self, count: int) -> int:
        """The decimals of the last part of an angle that has `count` parts."""
        return (5 if count == 3 else 7) if self._given_decimals is None else self._given_decimals

    def _failed_parts(self, old: str) -> str:
        """Mark an angle over several cells as failed, in as many cells as good rows have now."""
        splitter = self._layout.splitter
        if self._target.geographic:
            return re.sub('^"?', lambda quote: quote[0] + FAILED, old)
        text = FAILED + " ".join(cell.text for cell in splitter.split(old, 0)).strip()
        return as_cell(text, splitter.separator)
