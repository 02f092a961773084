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
from . import column_evidence
from .list_sample import ListSample, is_angle_in_cells

_DMS = re.compile(r"(?i)(?<![a-z])dms(?![a-z])")


class NamedPair(NamedTuple):
    """A pair that the header names. Of two, the one with the greater `rank` is preferred."""

    pair: Pair
    matching: bool  # as in `ColumnName.matches`
    rank: tuple[bool, ...]


def named_pairs(sample: ListSample, header: Row | None) -> list[NamedPair]:
    """The pairs with matching names, and other named ones that lie in Slovenia, left to right."""
    if header is None:
        return []
    meanings = {
        column: meaning
        for column, cell in enumerate(header.cells)
        if (meaning := parse_name(cell.text)).axis and not meaning.is_unrelated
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
    in_line = not sample.splitter.by_spaces or len(header.cells) == sample.usual_width(header)
    voted = {
        pair.columns
        for pair in sample.votes
        if not pair.in_one_cell and (in_line or column_evidence.is_plausible(sample, pair, None))
    }
    loose = [columns for columns in voted if set(columns) <= meanings.keys()]
    found: list[NamedPair] = []
    for columns in sorted({*matching, *loose}):
        # The minutes and seconds of a pair further left are no pair themselves.
        if all(is_angle_part(header.text(column)) for column in columns) and any(
            each.pair.span > 1 or not any(column_evidence.evidence_for(sample, each.pair).digits)
            for each in found
        ):
            continue
        pair, match = pair_at(sample, header, *columns), columns in matching
        if any(meanings[column].may_be_size for column in columns):
            precise = column_evidence.is_ever_precise(sample, sample.rows_below(header), pair)
            if not (precise and sample.system.geographic):
                continue
        if columns in voted or fits_rows(sample, header, pair):
            found.append(NamedPair(pair, match, _rank(sample, header, pair, match)))
    return found or [
        NamedPair(pair, True, (bool(sample.fitting(pair)),))
        for pair in _in_one_cell(sample, header)
    ]


def _in_one_cell(sample: ListSample, header: Row) -> list[Pair]:
    """The columns named like `WKT` or `lat, lon` that do hold two numbers."""
    called = [c for c, cell in enumerate(header.cells) if is_position(cell.text)]
    pairs = [pair_at(sample, header, column, column) for column in called]
    return [pair for pair in pairs if sample.numeric_rows(pair)]


def fits_rows(sample: ListSample, header: Row, pair: Pair) -> bool:
    """Whether the names stand over these columns, though they hold nothing in Slovenia.

    A title may mention Y and X too, and a header that spaces separate may be out of line.
    """
    if len(header.cells) == sample.usual_width(header) or not sample.rows_below(header):
        return True
    if column_evidence.strong_pairs(sample):
        return False
    rows = sample.numeric_rows(pair)[:60]
    precise = column_evidence.is_ever_precise(sample, rows, pair)
    doubtful = sample.splitter.by_spaces and sample.system.geographic and rows and sample.votes
    return precise or not doubtful


def meanings_of(header: Row, pair: Pair) -> list[ColumnName]:
    return [parse_name(header.text(column)) for column in pair.columns]


def _rank(sample: ListSample, header: Row, pair: Pair, matching: bool) -> tuple[bool, ...]:
    """What speaks for a named pair, the weightiest first."""
    system, meanings = sample.system, meanings_of(header, pair)
    suits = all(meaning.angular == system.geographic for meaning in meanings)
    in_slovenia = bool(sample.fitting(pair))
    abroad = suits and matching and system.geographic and bool(sample.numeric_rows(pair))
    datum = implied_datum(sample, header, pair)
    return (
        stated_datum(sample, header, pair) in ("", system.datum) and (suits or in_slovenia),
        in_slovenia or abroad,
        suits,
        matching,
        not any(meaning.may_be_size for meaning in meanings),
        datum in ("", system.datum),
        all(meaning.is_plain for meaning in meanings),
        in_slovenia,
    )


def stated_datum(sample: ListSample, header: Row, pair: Pair) -> str:
    """The datum that a pair's names spell out, as `Y_GK` does, or a caption above them."""
    texts = [*map(header.text, pair.columns), caption(sample, header, pair.left)]
    return next(filter(None, (parse_name(text).datum for text in texts)), "")


def implied_datum(sample: ListSample, header: Row, pair: Pair) -> str:
    """The `stated_datum`, or else the one whose grid has such axes; empty if there is none."""
    tagged = stated_datum(sample, header, pair)
    if tagged or sample.system.geographic:
        return tagged
    readings = sample.fitting(pair).values()
    swapped = 2 * sum(reading.swapped for reading in readings) > len(readings)
    left, right = (meaning.word for meaning in meanings_of(header, pair))
    return datum_of_axes(right, left) if swapped else datum_of_axes(left, right)


def upper_row(sample: ListSample, header: Row) -> Row | None:
    """The upper row of a header that has two, as merged cells give it."""
    at = next((at for at, row in enumerate(sample.rows) if row.line == header.line), 0)
    if sample.splitter.by_spaces or not at or at - 1 in sample.voters:
        return None
    upper = sample.rows[at - 1]
    touching = upper.line + max(upper.record.count("\n"), 1) == header.line
    texts = [cell.text for cell in upper.cells]
    # A title has one cell, and `Date: 2021` a number.
    has_names = any(texts[1:]) and all(sample.value(upper, c) is None for c in range(len(texts)))
    return upper if touching and has_names and not upper.comment else None


def caption(sample: ListSample, header: Row, column: int) -> str:
    """The text above a column's name, which may come from a merged cell further left."""
    upper = upper_row(sample, header)
    while upper and not upper.text(column) and column > 1 and header.text(column - 1):
        column -= 1
    return upper.text(column) if upper else ""


def pair_at(sample: ListSample, header: Row | None, one: int, other: int) -> Pair:
    """The pair that begins in these columns, with the span and the form of angles that it has."""
    columns = min(one, other), max(one, other)
    pair = Pair(*columns, form=DECIMAL if sample.angles == DETECT else sample.angles)
    if not sample.system.geographic:
        return pair
    rows = [row for row in sample.rows_below(header) if row.text(pair.left).strip("0")][:60]
    for span in (3, 2):
        across = sum(all(is_angle_in_cells(row, c, span) for c in columns) for row in rows)
        parts = Pair(*columns, span).covered - set(columns)
        if header and any(column_evidence.is_measure(header.text(column)) for column in parts):
            continue
        if pair.right - pair.left >= span and 3 * across >= len(rows) > 0:
            return Pair(*columns, span)
    voted = [each for each in sample.votes if (each.columns, each.span) == (columns, 1)]
    if not voted and sample.angles == DETECT:
        shown = Counter(shown_form(*pair.texts(row)) for row in rows).most_common(1)
        pair = pair._replace(form=shown[0][0] or DECIMAL) if shown else pair
    commonest = max(voted, key=lambda each: len(sample.votes[each]), default=pair)
    return with_stated_form(sample, header, commonest)


def with_stated_form(sample: ListSample, header: Row | None, pair: Pair) -> Pair:
    """`pair` in the packed form that its names, or the lines above the data, state."""
    if sample.angles != DETECT or pair.span > 1:
        return pair
    own = [header.text(c) + " " + caption(sample, header, c) for c in pair.columns if header]
    forms = Counter(filter(None, map(stated_form, own)))
    if not forms and any(map(_DMS.search, own)):
        forms["dd.mmss"] = 1
    if not forms and not (header and stated_form(header.record)):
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
    _, parts_before_mark = PACKED[stated]
    if (parts_before_mark > 1) != (large or pair.form in PACKED):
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
