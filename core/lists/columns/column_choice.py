"""Choose the coordinate columns: clear names decide, else the numbers; doubt is an error."""

from __future__ import annotations

from collections import Counter
from functools import partial
from typing import NamedTuple

from ...angles import PACKED
from ...crs.notation import Reading
from ...errors import ListError
from ...reporting.messages import listed, quoted, tr
from ..options import DETECT, ListOptions
from ..reading.cells import Row
from ..reading.pairs import LETTERS, WKT_POINT, Pair, is_missing
from . import column_evidence, column_names, named_pairs
from .diagnosis import NoPositions, check_form, check_numbers, describe, describe_pair, name_others
from .survey import Survey


class Choice(NamedTuple):
    pair: Pair
    # The notation and axis order of most rows.
    reading: Reading


def look_up(field: str, header: Row | None) -> int | None:
    """The column that the user means by a name, or by a number from 1."""
    field = field.strip()
    if not field:
        return None
    texts = [cell.text for cell in header.cells] if header else []
    matches = [c for c, text in enumerate(texts) if text == field] or [
        c for c, text in enumerate(texts) if text.casefold() == field.casefold()
    ]
    if len(matches) == 1:
        return matches[0]
    if not matches and field.isdecimal() and len(field) < 6 and int(field) > 0:
        return int(field) - 1
    raise ListError(
        tr(
            "There is not exactly one column {name}. Give a column's number, or one of: {names}.",
            name=quoted(field),
            names=listed((quoted(text, 40) for text in texts), 30) or "–",
        )
    )


def choose(survey: Survey, header: Row | None, options: ListOptions) -> Choice | None:
    """The list's own pair; None if nothing in these rows could be one."""
    east, north = (look_up(field, header) for field in (options.east_field, options.north_field))
    given = {column for column in (east, north) if column is not None}
    if east is not None and north is not None:
        pair: Pair | None = named_pairs.shaped(survey, header, (min(east, north), max(east, north)))
        if east == north and not (pair and survey.good_rows(pair)):
            raise ListError(tr("East and north cannot be the same column."))
    else:
        claims = [
            c for c in named_pairs.named_pairs(survey, header) if given <= set(c.pair.columns)
        ]
        best = [claim.pair for claim in claims if claim.rank == max(c.rank for c in claims)]
        pair = _only(best or _unnamed(survey, header, given), header, options.all_pairs)
        pair = pair or _far_away(survey, header, east, north)
    if pair is None:
        return None
    if pair.form in PACKED:
        check_form(survey, header, pair)
    if not survey.fitting(pair):
        check_numbers(survey, header, pair)
    stated = len(given) == 2 or survey.angles != DETECT
    _refuse_split_numbers(survey, header, pair, stated)
    reading = _reading(survey, header, pair, east, north)
    return Choice(named_pairs.lettered(survey, pair), reading) if reading else None


def other_pairs(survey: Survey, header: Row | None, own: Choice) -> list[Choice]:
    """Pairs beside `own` that hold positions too, or are named so and still empty."""
    claims = sorted(named_pairs.named_pairs(survey, header), key=lambda claim: not claim.matching)
    candidates = [claim.pair for claim in claims if _may_be_second(survey, claim.pair, header)]
    voted = sorted(survey.votes, key=lambda pair: (pair.right - pair.left - pair.span > 0, pair))
    rows = survey.fitting(own.pair.without_letters()).keys()
    for pair in voted:
        # Between blanks, a name with a blank in it moves a row's columns; that is no second pair.
        beside = not survey.splitter.blanks or rows & survey.votes[pair].keys()
        if beside and not pair.covered & own.pair.covered and _is_strong(survey, pair, header):
            candidates.append(named_pairs.dressed(survey, header, pair))
    taken, found = own.pair.covered, []
    for pair in candidates:
        if not pair.covered & taken:
            taken |= pair.covered
            reading = _reading(survey, header, pair, None, None) or own.reading
            found.append(Choice(named_pairs.lettered(survey, pair), reading))
    return found


def _may_be_second(survey: Survey, pair: Pair, header: Row | None) -> bool:
    if survey.fitting(pair) or header is None:
        return True
    rows = survey.rows_below(header)
    suits = column_names.understand(header.text(pair.left)).angular == survey.system.geographic
    abroad = survey.system.geographic and column_evidence.is_fine(survey, rows, pair)
    return suits and (abroad or all(is_missing(t) for row in rows for t in pair.texts(row)))


def _is_strong(survey: Survey, pair: Pair, header: Row | None) -> bool:
    found = column_evidence.weigh(survey, pair)
    measured = found.neighbours or any(found.digits)
    return measured and not found.coarse and column_evidence.believable(survey, pair, header)


def _unnamed(survey: Survey, header: Row | None, given: set[int]) -> list[Pair]:
    """The best of the pairs that have only their numbers, or half a name, to speak for them."""
    votes = {pair: rows for pair, rows in survey.votes.items() if given <= set(pair.columns)}
    if not votes:
        return []
    top = max(votes, key=lambda pair: (len(votes[pair]), pair.span))
    found = {pair: column_evidence.weigh(survey, pair) for pair in votes}
    usual = [pair for pair in votes if 2 * len(votes[pair]) >= len(votes[top])]
    plausible = partial(column_evidence.believable, survey, header=header)
    rivals = [pair for pair in usual if given or plausible(pair)]
    rivals = rivals or [pair for pair in votes if found[pair].strong and plausible(pair)]
    axes = {
        column: meaning
        for column, cell in enumerate(header.cells if header else ())
        # Beside metres, dolžina and širina are a length and a width.
        if (meaning := column_names.understand(cell.text)).axis
        and (survey.system.geographic or not meaning.angular)
    }
    # A column that is plainly called the latitude cannot be left out.
    needed = {c for c, name in axes.items() if name.clear and (len(name.word) > 2 or len(axes) > 1)}
    needed -= {c for c, name in axes.items() if name.equivocal}
    if header and needed and not given:
        aligned = len(header.cells) == survey.usual_width(header)
        rivals = [p for p in rivals if needed & p.covered or (found[p].strong and not aligned)]
    if not rivals:
        _refuse_split_numbers(survey, header, top, stated=False)
        raise NoPositions(
            tr(
                "The numbers in columns {columns} are in Slovenia's range, but do not look like "
                "positions. If they are, name the columns with EAST_FIELD and NORTH_FIELD.",
                columns=describe_pair(top, header),
            )
        )
    if survey.splitter.blanks:
        # A name with a blank in it moves a row's columns; that is no second pair.
        most = max(rivals, key=lambda pair: len(votes[pair]))
        rivals = [pair for pair in rivals if votes[pair].keys() & votes[most].keys()]

    mixed = any(pair.joined for pair in rivals)

    def rank(pair: Pair) -> tuple[int, ...]:
        each = found[pair]
        called = len(axes.keys() & set(pair.columns))
        plain = any(each.digits) and not pair.joined
        return not each.coarse, called, each.alike, each.neighbours, plain and mixed, pair.span

    best = max(map(rank, rivals))
    return [named_pairs.dressed(survey, header, pair) for pair in rivals if rank(pair) == best]


def _only(rivals: list[Pair], header: Row | None, all_pairs: bool) -> Pair | None:
    """The one pair; of several, the first if all are to be converted and none is left over."""
    if len(rivals) < 2:
        return next(iter(rivals), None)
    # Neighbours first, and (Y, X) with (e, n) before the mixed (X, e).
    apart: list[Pair] = []
    for pair in sorted(rivals, key=lambda pair: (pair.right - pair.left, pair)):
        if not any(pair.covered & other.covered for other in apart):
            apart.append(pair)
    whole = set().union(*(p.covered for p in rivals)) == set().union(*(p.covered for p in apart))
    if all_pairs and whole:
        return min(apart)
    message = tr(
        "More than one pair of columns could be the coordinates: {pairs}. "
        "Choose with EAST_FIELD and NORTH_FIELD.",
        pairs=listed(describe_pair(pair, header) for pair in (apart if whole else sorted(rivals))),
    )
    raise ListError(
        f"{message} {tr('ALL_PAIRS converts them all in a text list.')}" if whole else message
    )


def _far_away(
    survey: Survey, header: Row | None, east: int | None, north: int | None
) -> Pair | None:
    """Far from Slovenia the numbers tell nothing, so only plain names, or WKT, will do."""
    axes = [column_names.understand(cell.text).axis for cell in header.cells] if header else []
    if east is None and axes.count(column_names.EAST) == 1:
        east = axes.index(column_names.EAST)
    if north is None and axes.count(column_names.NORTH) == 1:
        north = axes.index(column_names.NORTH)
    if header and east is not None and north is not None and east != north:
        pair = named_pairs.shaped(survey, header, (min(east, north), max(east, north)))
        usable = survey.numeric_rows(pair) and named_pairs.fits_rows(survey, header, pair)
        return pair if usable else None
    rows = survey.rows_below(header)[:60]
    points = {c for row in rows for c, cell in enumerate(row.cells) if WKT_POINT.match(cell.text)}
    return named_pairs.shaped(survey, header, (min(points),) * 2) if len(points) == 1 else None


def _reading(
    survey: Survey, header: Row | None, pair: Pair, east: int | None, north: int | None
) -> Reading | None:
    """How most rows read. Far from Slovenia the order needs names or letters; X and Y won't do."""
    votes = survey.fitting(pair).values()
    reading = Counter(votes).most_common(1)[0][0] if votes else None
    if (east is not None or north is not None) and not pair.joined:
        swapped = pair.right == east or pair.left == north
        if reading and not any(vote.swapped == swapped for vote in votes):
            raise ListError(
                tr(
                    "East and north look swapped: column {east} holds east and column {north} "
                    "north. Exchange EAST_FIELD and NORTH_FIELD.",
                    east=describe(pair.columns[reading.swapped], header),
                    north=describe(pair.columns[not reading.swapped], header),
                )
            )
        return Reading(reading.system if reading else survey.system, swapped)
    if reading:
        return reading
    axes = [each.axis for each in named_pairs.meanings_of(header, pair)] if header else []
    if set(axes) == {column_names.EAST, column_names.NORTH}:
        return Reading(survey.system, swapped=axes[0] == column_names.NORTH)
    rows = survey.numeric_rows(pair)[:1]
    if rows and WKT_POINT.match(rows[0].text(pair.left)):
        return Reading(survey.system)
    left = named_pairs.lettered(survey, pair).texts(rows[0])[0] if rows else ""
    letters = LETTERS.intersection(left)
    return Reading(survey.system, swapped=bool(letters & set("NSJ"))) if letters else None


def _refuse_split_numbers(survey: Survey, header: Row | None, pair: Pair, stated: bool) -> None:
    """Whole numbers that are only a part of a coordinate, or are no surveyed position."""
    found = column_evidence.weigh(survey, pair)
    first, second = (describe(column, header) for column in pair.columns)
    followed = pair.right > pair.left + 1 and all(
        row.text(column).isdigit() and row.text(column + 1)[:1].isdigit()
        for row in found.rows
        for column in pair.columns
    )
    fully_named = header and found.rows and len(header.cells) == len(found.rows[0].cells)
    geographic, one_cell = survey.system.geographic, pair.span == 1
    loose_parts = geographic and column_evidence.has_loose_parts(survey, pair, header)
    if loose_parts and (followed or not stated):
        problem = tr(
            "Columns {first} and {second} hold whole degrees; their minutes or decimals seem to "
            "stand in columns of their own, in a way that is not clear. Put each angle into one "
            "cell.",
            first=first,
            second=second,
        )
    elif stated or not found.rows:
        return
    elif followed and one_cell and survey.splitter.separator == "," and not fully_named:
        problem = tr(
            "The comma seems to be both the separator and the decimal mark (columns {first} and "
            "{second}). Save the list with semicolons.",
            first=first,
            second=second,
        )
    elif geographic and not any(found.digits):
        whole = tr(
            "Columns {first} and {second} hold whole degrees, which is no surveyed position. If "
            "they are meant so, set ANGLES to decimal.",
            first=first,
            second=second,
        )
        raise NoPositions(f"{whole} {name_others()}")
    else:
        return
    raise ListError(problem)
