"""Do two columns look like a position, beyond lying in its range?"""

from __future__ import annotations

import math
from typing import NamedTuple

from ...angles import read_angle, shown_form
from ...conversion.height_choice import looks_like_height
from ..reading.cells import Row
from ..reading.pairs import LETTERS, Pair, digits, halves, read_value, without_zeros
from . import column_names
from .survey import Survey

_ROWS = 60
_FINE = 3  # decimals of a degree, about 100 m


class ColumnEvidence(NamedTuple):
    # The most decimals that each coordinate has; see `digits`.
    digits: tuple[int, int]
    neighbours: bool
    alike: bool
    coarse: bool
    rows: list[Row]

    @property
    def strong(self) -> bool:
        return self.neighbours and self.alike and not self.coarse


def weigh(survey: Survey, pair: Pair) -> ColumnEvidence:
    rows = survey.good_rows(pair)[:_ROWS]
    texts = [pair.texts(row) for row in rows]
    left, right = (max((digits(t[side], pair.form) for t in texts), default=0) for side in (0, 1))
    between = range(pair.left + pair.span, pair.right)
    # Labels, as in `Y= 462000.1 X= 101000.2`, and compass letters part nothing.
    neighbours = len(between) < 3 and not any(
        text and text not in LETTERS and not column_names.understand(text).clear
        for row in rows
        for text in map(row.text, between)
    )
    if survey.system.geographic:
        alike = (abs(left - right) < 2 or min(left, right) >= _FINE) and not _is_mixed(texts)
        coarse = min(left, right) < _FINE
    else:
        alike, coarse = bool(left) == bool(right), False
    return ColumnEvidence((left, right), neighbours, alike, coarse, rows)


def _is_mixed(rows: list[list[str]]) -> bool:
    """Whether one always has minutes and the other never: 14:30:21 is then a time of day."""
    forms = ({a.parts > 1 for text in texts if (a := read_angle(text))} for texts in rows)
    return all(len(each) > 1 for each in forms)


def strong_pairs(survey: Survey) -> list[Pair]:
    return [pair for pair in survey.votes if weigh(survey, pair).strong]


def is_fine(survey: Survey, rows: list[Row], pair: Pair) -> bool:
    """Whether in some row `pair` is written as a surveyed position is, wherever that lies."""
    if survey.system.geographic:
        return any(_are_precise_angles(pair.texts(row)) for row in rows)
    return any(all(abs(value or 0) > 9999 for value in survey.values(row, pair)) for row in rows)


def _are_precise_angles(texts: list[str]) -> bool:
    form = shown_form(*texts)
    angles = [read_angle(text, form) for text in texts]
    fine = all(
        a and abs(a.value) <= 180 and digits(t, form) >= _FINE for a, t in zip(angles, texts)
    )
    return fine and len({angle.parts for angle in angles if angle}) == 1


def believable(survey: Survey, pair: Pair, header: Row | None) -> bool:
    """Whether a pair that lies in Slovenia may be taken without names that say so."""
    found = weigh(survey, pair)
    above = _names_above(survey, pair, header)
    meanings = [column_names.understand(text) for text in above]
    if any(meaning.other for meaning in meanings):
        return False
    if not (found.alike or (len(found.rows) < 5 and not _has_better_partner(survey, pair, found))):
        return False
    if not survey.system.geographic:
        return found.neighbours or any(found.digits) or any(m.axis for m in meanings)
    if pair.span > 1:
        return _parts_are_plain(survey, pair, found)
    if _is_mixed([pair.texts(row) for row in found.rows]):
        return False
    if min(found.digits) >= _FINE + 1:
        return True
    if not found.neighbours or _has_rival(survey, pair, found):
        return False
    # Temperatures and humidities have one or two decimals, and names of their own.
    named_otherwise = any(above) and not pair.joined and not any(m.axis for m in meanings)
    return max(found.digits) >= (_FINE if named_otherwise else 2)


def has_loose_parts(survey: Survey, pair: Pair, header: Row | None) -> bool:
    """Whether a coordinate is whole degrees, or minutes, and its rest may be in the next column."""
    rows = survey.good_rows(pair)[:_ROWS]
    for first in pair.columns if rows and pair.span < 3 and not pair.joined else ():
        last = [without_zeros(row.text(first + pair.span - 1)) for row in rows]
        following = first + pair.span
        if following == pair.right or any(digits(text, pair.form) for text in last):
            continue
        if header and is_measure(header.text(following)):
            continue
        # After the second coordinate a height may follow.
        limit = math.inf if first == pair.left else 60
        values = (read_value(row.text(following).rstrip("'′\"″"), survey.system) for row in rows)
        if all(value is not None and 0 <= value < limit for value in values):
            return True
    return False


def is_measure(name: str) -> bool:
    meaning = column_names.understand(name)
    return not meaning.axis and (meaning.other or looks_like_height(name))


def _parts_are_plain(survey: Survey, pair: Pair, found: ColumnEvidence) -> bool:
    """`46,05,14,50` may as well be two decimal numbers, and `46;3;14;30` anything."""
    if any(not without_zeros(row.text(pair.left)).isdigit() for row in found.rows):
        return True
    filled = [row for row in survey.rows if not row.comment and survey.value(row, pair.left)]
    return min(found.digits) > 2 and 2 * len(survey.votes[pair]) > len(filled)


def _names_above(survey: Survey, pair: Pair, header: Row | None) -> list[str]:
    """What the two columns are called, also in a header whose names are unknown to us."""
    first = next(iter(survey.votes[pair]))
    width = len(survey.rows[first].cells)
    for row in [header] if header else reversed(survey.rows[:first][:50]):
        if len(row.cells) == width and all(survey.value(row, c) is None for c in range(width)):
            return [row.text(column) for column in pair.columns]
    return []


def _has_better_partner(survey: Survey, pair: Pair, found: ColumnEvidence) -> bool:
    """Whether the finer coordinate has its like in another column."""
    for row in found.rows:
        for column in set(range(len(row.cells))) - pair.covered:
            value = abs(survey.value(row, column) or 0)
            sized = 0 < value <= 180 if survey.system.geographic else value > 9999
            if sized and abs(digits(row.text(column)) - max(found.digits)) < 2:
                return True
    return False


def _has_rival(survey: Survey, pair: Pair, found: ColumnEvidence) -> bool:
    """Whether other columns may be the position: finer degrees, metres, or an angle's parts."""
    for row in found.rows[:5]:
        others = [c for at, c in enumerate(row.cells) if at not in pair.covered]
        texts = [cell.text for cell in others if any(map(str.isdigit, cell.text))]
        if any(halves(cell, row.record) for cell in others) or (found.coarse and len(texts) > 3):
            return True
        values = [abs(read_value(text.strip("NSEWVZJ "), survey.system) or 0) for text in texts]
        own = max(*found.digits, _FINE - 1)
        finer = [0 < value <= 180 and digits(text) > own for value, text in zip(values, texts)]
        large = [999 < value < 1e7 for value in values]
        if any(one and two for flags in (finer, large) for one, two in zip(flags, flags[1:])):
            return True
    return False
