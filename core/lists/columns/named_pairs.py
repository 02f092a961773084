"""The pairs of columns that a header names as coordinates, and how their cells are to be read."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from ...angles import PACKED, shown_form
from ...parsing.axes import datum_of_axes
from ..options import DECIMAL, DETECT
from ..reading.cells import Row
from ..reading.pairs import LETTERS, Columns, Pair
from . import column_evidence, column_names
from .survey import Survey, angle_across

_DMS = re.compile(r"(?i)(?<![a-z])dms(?![a-z])")


class Named(NamedTuple):
    """Of two pairs, the one with the greater `rank` has the better claim."""

    pair: Pair
    matching: bool
    rank: tuple[bool, ...]


def named_pairs(survey: Survey, header: Row | None) -> list[Named]:
    """From left to right: pairs with matching names, and other named ones that lie in Slovenia."""
    if header is None:
        return []
    meanings = {
        column: meaning
        for column, cell in enumerate(header.cells)
        if (meaning := column_names.understand(cell.text)).axis and not meaning.other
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
    # Between blanks, a header that is out of line may stand over any two numbers.
    in_line = not survey.splitter.blanks or len(header.cells) == survey.usual_width(header)
    voted = {
        pair.columns
        for pair in survey.votes
        if not pair.joined and (in_line or column_evidence.believable(survey, pair, None))
    }
    loose = [columns for columns in voted if set(columns) <= meanings.keys()]
    found: list[Named] = []
    for columns in sorted({*matching, *loose}):
        # The minutes and seconds of a pair further left are no pair themselves.
        if all(column_names.is_part(header.text(column)) for column in columns) and any(
            each.pair.span > 1 or not any(column_evidence.weigh(survey, each.pair).digits)
            for each in found
        ):
            continue
        pair, match = shaped(survey, header, columns), columns in matching
        if any(meanings[column].equivocal for column in columns):
            fine = column_evidence.is_fine(survey, survey.rows_below(header), pair)
            if not (fine and survey.system.geographic):
                continue
        if columns in voted or fits_rows(survey, header, pair):
            found.append(Named(pair, match, _rank(survey, header, pair, match)))
    return found or [
        Named(pair, True, (bool(survey.fitting(pair)),)) for pair in _in_one_cell(survey, header)
    ]


def _in_one_cell(survey: Survey, header: Row) -> list[Pair]:
    """Columns such as `WKT` or `lat, lon`, if they do hold two numbers."""
    called = [c for c, cell in enumerate(header.cells) if column_names.is_position(cell.text)]
    pairs = [shaped(survey, header, (column, column)) for column in called]
    return [pair for pair in pairs if survey.numeric_rows(pair)]


def fits_rows(survey: Survey, header: Row, pair: Pair) -> bool:
    """Whether the names stand over these columns, though they hold nothing in Slovenia.

    A title may mention Y and X too, and between blanks a header may be out of line.
    """
    if len(header.cells) == survey.usual_width(header) or not survey.rows_below(header):
        return True
    if column_evidence.strong_pairs(survey):
        return False
    rows = survey.numeric_rows(pair)[:60]
    fine = column_evidence.is_fine(survey, rows, pair)
    doubtful = survey.splitter.blanks and survey.system.geographic and rows and survey.votes
    return fine or not doubtful


def meanings_of(header: Row, pair: Pair) -> list[column_names.Name]:
    return [column_names.understand(header.text(column)) for column in pair.columns]


def _rank(survey: Survey, header: Row, pair: Pair, matching: bool) -> tuple[bool, ...]:
    system, meanings = survey.system, meanings_of(header, pair)
    suits = all(meaning.angular == system.geographic for meaning in meanings)
    in_slovenia = bool(survey.fitting(pair))
    abroad = suits and matching and system.geographic and bool(survey.numeric_rows(pair))
    datum = datum_named(survey, header, pair)
    return (
        datum_tagged(survey, header, pair) in ("", system.datum) and (suits or in_slovenia),
        in_slovenia or abroad,
        suits,
        matching,
        not any(meaning.equivocal for meaning in meanings),
        datum in ("", system.datum),
        all(meaning.clear for meaning in meanings),
        in_slovenia,
    )


def datum_tagged(survey: Survey, header: Row, pair: Pair) -> str:
    """The datum that a pair's names spell out, as `Y_GK` does, or a caption above them."""
    texts = [*map(header.text, pair.columns), caption(survey, header, pair.left)]
    return next(filter(None, (column_names.understand(text).datum for text in texts)), "")


def datum_named(survey: Survey, header: Row, pair: Pair) -> str:
    """As `datum_tagged`, or else the datum whose grid has such axes."""
    tagged = datum_tagged(survey, header, pair)
    if tagged or survey.system.geographic:
        return tagged
    readings = survey.fitting(pair).values()
    swapped = 2 * sum(reading.swapped for reading in readings) > len(readings)
    left, right = (meaning.word for meaning in meanings_of(header, pair))
    return datum_of_axes(right, left) if swapped else datum_of_axes(left, right)


def upper_row(survey: Survey, header: Row) -> Row | None:
    """The first row of a header that has two, as merged cells give it."""
    at = next((at for at, row in enumerate(survey.rows) if row.line == header.line), 0)
    if survey.splitter.blanks or not at or at - 1 in survey.voters:
        return None
    upper = survey.rows[at - 1]
    touching = upper.line + max(upper.record.count("\n"), 1) == header.line
    texts = [cell.text for cell in upper.cells]
    # A title has one cell, and `Date: 2021` a number.
    has_names = any(texts[1:]) and all(survey.value(upper, c) is None for c in range(len(texts)))
    return upper if touching and has_names and not upper.comment else None


def caption(survey: Survey, header: Row, column: int) -> str:
    """What stands over a column's name, maybe from a merged cell further left."""
    upper = upper_row(survey, header)
    while upper and not upper.text(column) and column > 1 and header.text(column - 1):
        column -= 1
    return upper.text(column) if upper else ""


def shaped(survey: Survey, header: Row | None, columns: Columns) -> Pair:
    """The pair that begins in these columns: over as many cells, and in the form, that it has."""
    pair = Pair(*columns, form=DECIMAL if survey.angles == DETECT else survey.angles)
    if not survey.system.geographic:
        return pair
    rows = [row for row in survey.rows_below(header) if row.text(pair.left).strip("0")][:60]
    for span in (3, 2):
        across = sum(all(angle_across(row, c, span) for c in columns) for row in rows)
        parts = Pair(*columns, span).covered - set(columns)
        if header and any(column_evidence.is_measure(header.text(column)) for column in parts):
            continue
        if pair.right - pair.left >= span and 3 * across >= len(rows) > 0:
            return Pair(*columns, span)
    voted = [each for each in survey.votes if (each.columns, each.span) == (columns, 1)]
    if not voted and survey.angles == DETECT:
        shown = Counter(shown_form(*pair.texts(row)) for row in rows).most_common(1)
        pair = pair._replace(form=shown[0][0] or DECIMAL) if shown else pair
    return dressed(survey, header, max(voted, key=lambda p: len(survey.votes[p]), default=pair))


def dressed(survey: Survey, header: Row | None, pair: Pair) -> Pair:
    """`pair` in the packed form that its names, or the lines above the data, state."""
    if survey.angles != DETECT or pair.span > 1:
        return pair
    own = [header.text(c) + " " + caption(survey, header, c) for c in pair.columns if header]
    forms = Counter(filter(None, map(column_names.stated_form, own)))
    if not forms and any(map(_DMS.search, own)):
        forms["dd.mmss"] = 1
    if not forms and not (header and column_names.stated_form(header.record)):
        numeric = {row.line for row in survey.numeric_rows(pair)[:1]}
        for row in survey.rows[:50]:
            if row.line in numeric:
                break
            # A title may speak of dates as DD.MM.
            forms.update({column_names.stated_form(row.record)} & PACKED.keys() - {"dd.mmmm"})
    if len(forms) != 1:
        return pair
    stated = next(iter(forms))
    # Lists headed DDMMSS hold 46.03052 as often as 460305.2.
    twins = {"ddmmss.s": "dd.mmss", "dd.mmss": "ddmmss.s", "ddmm.mmm": "dd.mmmm"}
    large = any((survey.value(row, pair.left) or 0) > 999 for row in survey.rows)
    _, parts_before_mark = PACKED[stated]
    if (parts_before_mark > 1) != (large or pair.form in PACKED):
        stated = twins.get(stated, stated)
    return pair._replace(form=stated)


def lettered(survey: Survey, pair: Pair) -> Pair:
    """`pair` with the place of its compass letters, if they have cells of their own."""
    rows = survey.good_rows(pair)[:60] if survey.system.geographic and not pair.joined else []
    for offset in (pair.span, -1):
        count = sum(all(row.text(c + offset) in LETTERS for c in pair.columns) for row in rows)
        if 2 * count > len(rows):
            return pair._replace(letters=offset)
    return pair
