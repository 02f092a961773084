"""Find the pairs of columns that a header names as coordinates, and the form of their cells."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from ...angles import PACKED, shown_form
from ...parsing.axes import datum_of_axes
from ...parsing.column_names import ColumnName, is_angle_part, is_position, parse_name, stated_form
from ..options import DECIMAL, DETECT
from ..reading.cells import Row
from ..reading.pairs import LETTERS, Columns, Pair
from .column_evidence import ColumnEvidence, is_ever_precise, is_measure, strong_pairs
from .list_sample import ListSample, is_angle_in_cells

_DMS = re.compile(r"(?i)(?<![a-z])dms(?![a-z])")


class NamedPair(NamedTuple):
    """A pair that the header names. Of two, the one with the greater `rank` is preferred."""

    pair: Pair
    matching: bool  # as in `ColumnName.matches`
    rank: tuple[bool, ...]


def named_pairs(sample: ListSample) -> list[NamedPair]:
    """The pairs with matching names, and other named ones that lie in Slovenia, left to right."""
    if sample.header is None:
        return []
    meanings = {
        column: meaning
        for column, name in enumerate(sample.names)
        if (meaning := parse_name(name)).axis and not meaning.is_unrelated
    }
    matching: list[Columns] = []
    waiting: list[int] = []
    for column, meaning in meanings.items():
        partner = next((c for c in waiting if meanings[c].matches(meaning)), None)
        if partner is None:
            waiting.append(column)
        else:
            waiting.remove(partner)
            matching.append((partner, column))
    # Split at spaces, a header that is out of line may stand over any two numbers.
    in_line = not sample.splitter.by_spaces or sample.is_aligned
    unnamed = sample.with_header(None)
    voted = {
        pair.columns
        for pair in sample.votes
        if not pair.in_one_cell and (in_line or ColumnEvidence(unnamed, pair).is_plausible())
    }
    loose = [columns for columns in voted if set(columns) <= meanings.keys()]
    found: list[NamedPair] = []
    for columns in sorted({*matching, *loose}):
        # The minutes and seconds of a pair further left are no pair themselves.
        if all(is_angle_part(sample.name(column)) for column in columns) and any(
            each.pair.span > 1 or not any(ColumnEvidence(sample, each.pair).digits)
            for each in found
        ):
            continue
        pair, match = pair_at(sample, *columns), columns in matching
        if any(meanings[column].may_be_size for column in columns):
            precise = is_ever_precise(sample, sample.body, pair)
            if not (precise and sample.system.geographic):
                continue
        if columns in voted or fits_rows(sample, pair):
            found.append(NamedPair(pair, match, _rank(sample, pair, match)))
    return found or _in_one_cell(sample)


def _in_one_cell(sample: ListSample) -> list[NamedPair]:
    """The columns named like `WKT` or `lat, lon` that do hold two numbers."""
    called = [c for c, name in enumerate(sample.names) if is_position(name)]
    pairs = [pair_at(sample, column, column) for column in called]
    return [NamedPair(p, True, (bool(sample.fitting(p)),)) for p in pairs if sample.numeric_rows(p)]


def fits_rows(sample: ListSample, pair: Pair) -> bool:
    """Whether the names stand over these columns, though they hold nothing in Slovenia.

    A title may mention Y and X too, and a header that spaces separate may be out of line.
    """
    if sample.is_aligned or not sample.body:
        return True
    if strong_pairs(sample):
        return False
    rows = sample.numeric_rows(pair)[:60]
    precise = is_ever_precise(sample, rows, pair)
    doubtful = sample.splitter.by_spaces and sample.system.geographic and rows and sample.votes
    return precise or not doubtful


def meanings_of(sample: ListSample, pair: Pair) -> list[ColumnName]:
    return [parse_name(sample.name(column)) for column in pair.columns]


def _rank(sample: ListSample, pair: Pair, matching: bool) -> tuple[bool, ...]:
    """What speaks for a named pair, the weightiest first."""
    system, meanings = sample.system, meanings_of(sample, pair)
    suits = all(meaning.angular == system.geographic for meaning in meanings)
    in_slovenia = bool(sample.fitting(pair))
    abroad = suits and matching and system.geographic and bool(sample.numeric_rows(pair))
    datum = implied_datum(sample, pair)
    return (
        stated_datum(sample, pair) in ("", system.datum) and (suits or in_slovenia),
        in_slovenia or abroad,
        suits,
        matching,
        not any(meaning.may_be_size for meaning in meanings),
        datum in ("", system.datum),
        all(meaning.is_plain for meaning in meanings),
        in_slovenia,
    )


def stated_datum(sample: ListSample, pair: Pair) -> str:
    """The datum that a pair's names spell out, as `Y_GK` does, or a caption above them."""
    texts = [*map(sample.name, pair.columns), caption(sample, pair.left)]
    return next(filter(None, (parse_name(text).datum for text in texts)), "")


def implied_datum(sample: ListSample, pair: Pair) -> str:
    """The `stated_datum`, or else the one whose grid has such axes; empty if there is none."""
    tagged = stated_datum(sample, pair)
    if tagged or sample.system.geographic:
        return tagged
    readings = sample.fitting(pair).values()
    swapped = 2 * sum(reading.swapped for reading in readings) > len(readings)
    left, right = (meaning.word for meaning in meanings_of(sample, pair))
    return datum_of_axes(right, left) if swapped else datum_of_axes(left, right)


def upper_row(sample: ListSample) -> Row | None:
    """The upper row of a header that has two, as merged cells give it."""
    line = sample.header.line if sample.header else None
    at = next((at for at, row in enumerate(sample.rows) if row.line == line), 0)
    if sample.splitter.by_spaces or not at or at - 1 in sample.voters:
        return None
    upper = sample.rows[at - 1]
    touching = upper.line + max(upper.record.count("\n"), 1) == line
    # A title has one cell, and `Date: 2021` a number.
    has_names = any(cell.text for cell in upper.cells[1:]) and sample.has_no_numbers(upper)
    return upper if touching and has_names and not upper.comment else None


def caption(sample: ListSample, column: int) -> str:
    """The text above a column's name, which may come from a merged cell further left."""
    upper = upper_row(sample)
    while upper and not upper.text(column) and column > 1 and sample.name(column - 1):
        column -= 1
    return upper.text(column) if upper else ""


def pair_at(sample: ListSample, one: int, other: int) -> Pair:
    """The pair that begins in these columns, with the span and the form of angles that it has."""
    columns = min(one, other), max(one, other)
    pair = Pair(*columns, form=DECIMAL if sample.angles == DETECT else sample.angles)
    if not sample.system.geographic:
        return pair
    rows = [row for row in sample.body if row.text(pair.left).strip("0")][:60]
    for span in (3, 2):
        across = sum(all(is_angle_in_cells(row, c, span) for c in columns) for row in rows)
        parts = Pair(*columns, span).covered - set(columns)
        measured = any(is_measure(sample.name(column)) for column in parts)
        if not measured and pair.right - pair.left >= span and 3 * across >= len(rows) > 0:
            return Pair(*columns, span)
    voted = [each for each in sample.votes if (each.columns, each.span) == (columns, 1)]
    if not voted and sample.angles == DETECT:
        shown = Counter(shown_form(*pair.texts(row)) for row in rows).most_common(1)
        pair = pair._replace(form=shown[0][0] or DECIMAL) if shown else pair
    commonest = max(voted, key=lambda each: len(sample.votes[each]), default=pair)
    return with_stated_form(sample, commonest)


def with_stated_form(sample: ListSample, pair: Pair) -> Pair:
    """`pair` in the packed form that its names, or the lines above the data, state."""
    if sample.angles != DETECT or pair.span > 1:
        return pair
    own = [sample.name(c) + " " + caption(sample, c) for c in pair.columns]
    forms = Counter(filter(None, map(stated_form, own)))
    if not forms and any(map(_DMS.search, own)):
        forms["dd.mmss"] = 1
    if not forms and not (sample.header and stated_form(sample.header.record)):
        numeric = {row.line for row in sample.numeric_rows(pair)[:1]}
        for row in sample.rows[:50]:
            if row.line in numeric:
                break
            # A title may speak of dates as DD.MM.
            forms.update({stated_form(row.record)} & PACKED.keys() - {"dd.mmmm"})
    if len(forms) != 1:
        return pair
    stated = next(iter(forms))
    # Lists headed DDMMSS hold 46.03052 as often as 460305.2.
    twins = {"ddmmss.s": "dd.mmss", "dd.mmss": "ddmmss.s", "ddmm.mmm": "dd.mmmm"}
    large = any((sample.value(row, pair.left) or 0) > 999 for row in sample.rows)
    if (PACKED[stated].before_mark > 1) != (large or pair.form in PACKED):
        stated = twins.get(stated, stated)
    return pair._replace(form=stated)


def with_compass_letters(sample: ListSample, pair: Pair) -> Pair:
    """`pair` with the place of its compass letters, if they have cells of their own."""
    rows = sample.good_rows(pair)[:60] if sample.system.geographic and not pair.in_one_cell else []
    for offset in (pair.span, -1):
        count = sum(all(row.text(c + offset) in LETTERS for c in pair.columns) for row in rows)
        if 2 * count > len(rows):
            return pair._replace(letters=offset)
    return pair
