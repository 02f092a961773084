"""Judge whether two columns look like a position, beyond lying in Slovenia's range."""

from __future__ import annotations

import math

from ...angles import read_angle, shown_form
from ...conversion.height_choice import looks_like_height
from ...parsing.column_names import parse_name
from ..reading.cells import Row
from ..reading.pairs import LETTERS, Pair, digits, read_value, split_position, without_zeros
from .list_sample import ListSample

_ROWS = 60
_PRECISE = 3  # decimals of a degree, about 100 m


class ColumnEvidence:
    """How `pair` is written in its first good `rows`, and what follows from that.

    `digits` has the greatest of each coordinate. `neighbours` is that no other data stands between
    the two, `alike` that both are written in one way, and `coarse` that they have too few decimals
    for a position.
    """

    def __init__(self, sample: ListSample, pair: Pair) -> None:
        self._sample, self._pair = sample, pair
        self.rows = sample.good_rows(pair)[:_ROWS]
        texts = [pair.texts(row) for row in self.rows]
        left, right = (max((digits(t[at], pair.form) for t in texts), default=0) for at in (0, 1))
        self.digits = left, right
        between = range(pair.left + pair.span, pair.right)
        # Axis names, as in `Y= 462000.1 X= 101000.2`, and compass letters may stand between.
        self.neighbours = len(between) < 3 and not any(
            text and text not in LETTERS and not parse_name(text).is_plain
            for row in self.rows
            for text in map(row.text, between)
        )
        if sample.system.geographic:
            self.coarse = min(left, right) < _PRECISE
            self.alike = (abs(left - right) < 2 or not self.coarse) and not _is_mixed(texts)
        else:
            self.coarse, self.alike = False, bool(left) == bool(right)
        self.strong = self.neighbours and self.alike and not self.coarse

    def is_plausible(self) -> bool:
        """Whether the pair, which lies in Slovenia, may be taken without names that say so."""
        pair, above = self._pair, self._names_above()
        meanings = [parse_name(text) for text in above]
        if any(meaning.is_unrelated for meaning in meanings):
            return False
        if not (self.alike or (len(self.rows) < 5 and not self._has_better_partner())):
            return False
        if not self._sample.system.geographic:
            return self.neighbours or any(self.digits) or any(m.axis for m in meanings)
        if pair.span > 1:
            return self._parts_are_plain()
        if _is_mixed([pair.texts(row) for row in self.rows]):
            return False
        if min(self.digits) >= _PRECISE + 1:
            return True
        if not self.neighbours or self._has_rival():
            return False
        # Temperatures and humidities have one or two decimals, and names of their own.
        named_otherwise = any(above) and not pair.in_one_cell and not any(m.axis for m in meanings)
        return max(self.digits) >= (_PRECISE if named_otherwise else 2)

    def has_loose_parts(self) -> bool:
        """Whether an angle is whole degrees, or minutes, and its rest may be in the next column."""
        sample, pair, rows = self._sample, self._pair, self.rows
        for first in pair.columns if rows and pair.span < 3 and not pair.in_one_cell else ():
            last = [without_zeros(row.text(first + pair.span - 1)) for row in rows]
            following = first + pair.span
            if following == pair.right or any(digits(text, pair.form) for text in last):
                continue
            if is_measure(sample.name(following)):
                continue
            # After the second coordinate a height may follow.
            limit = math.inf if first == pair.left else 60
            values = (read_value(r.text(following).rstrip("'′\"″"), sample.system) for r in rows)
            if all(value is not None and 0 <= value < limit for value in values):
                return True
        return False

    def _parts_are_plain(self) -> bool:
        """Whether four or six cells really are two angles: `46,05,14,50` may be two decimals."""
        sample, pair = self._sample, self._pair
        if any(not without_zeros(row.text(pair.left)).isdigit() for row in self.rows):
            return True
        filled = [row for row in sample.rows if not row.comment and sample.value(row, pair.left)]
        return min(self.digits) > 2 and 2 * len(sample.votes[pair]) > len(filled)

    def _names_above(self) -> list[str]:
        """The names of the two columns, also from a header that was not recognised as one."""
        sample = self._sample
        first = next(iter(sample.votes[self._pair]))
        for row in [sample.header] if sample.header else reversed(sample.rows[:first][:50]):
            if len(row.cells) == len(sample.rows[first].cells) and sample.has_no_numbers(row):
                return [row.text(column) for column in self._pair.columns]
        return []

    def _has_better_partner(self) -> bool:
        """Whether another column is written as precisely as the more precise coordinate."""
        for row in self.rows:
            for column in set(range(len(row.cells))) - self._pair.covered:
                value = abs(self._sample.value(row, column) or 0)
                sized = 0 < value <= 180 if self._sample.system.geographic else value > 9999
                if sized and abs(digits(row.text(column)) - max(self.digits)) < 2:
                    return True
        return False

    def _has_rival(self) -> bool:
        """Whether other columns may be the position: finer degrees, metres or an angle's parts."""
        system, own = self._sample.system, max(*self.digits, _PRECISE - 1)
        for row in self.rows[:5]:
            others = [c for at, c in enumerate(row.cells) if at not in self._pair.covered]
            texts = [cell.text for cell in others if any(map(str.isdigit, cell.text))]
            if any(split_position(cell, row.record) for cell in others):
                return True
            if self.coarse and len(texts) > 3:
                return True
            values = [abs(read_value(text.strip("NSEWVZJ "), system) or 0) for text in texts]
            finer = [0 < value <= 180 and digits(text) > own for value, text in zip(values, texts)]
            large = [999 < value < 1e7 for value in values]
            if any(one and two for flags in (finer, large) for one, two in zip(flags, flags[1:])):
                return True
        return False


def _is_mixed(rows: list[list[str]]) -> bool:
    """Whether in every row only one angle has minutes: 14:30:21 is then a time of day."""
    forms = ({a.parts > 1 for text in texts if (a := read_angle(text))} for texts in rows)
    return all(len(each) > 1 for each in forms)


def strong_pairs(sample: ListSample) -> list[Pair]:
    return [pair for pair in sample.votes if ColumnEvidence(sample, pair).strong]


def is_ever_precise(sample: ListSample, rows: list[Row], pair: Pair) -> bool:
    """Whether in some row `pair` is written as a surveyed position is, wherever that lies."""
    if sample.system.geographic:
        return any(_are_precise_angles(pair.texts(row)) for row in rows)
    return any(all(abs(value or 0) > 9999 for value in sample.values(row, pair)) for row in rows)


def _are_precise_angles(texts: list[str]) -> bool:
    form = shown_form(*texts)
    angles = [read_angle(text, form) for text in texts]
    parts = [angle.parts for angle in angles if angle and abs(angle.value) <= 180]
    return (
        len(parts) == 2 and parts[0] == parts[1] and all(digits(t, form) >= _PRECISE for t in texts)
    )


def is_measure(name: str) -> bool:
    """Whether `name` is that of something measured at a point, such as a height."""
    meaning = parse_name(name)
    return not meaning.axis and (meaning.is_unrelated or looks_like_height(name))
