"""Choose the coordinate columns. Plain names decide, or else the numbers; doubt is an error."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from ...angles import PACKED
from ...crs.notation import Reading
from ...errors import ListError
from ...parsing.column_names import EAST, NORTH, parse_name
from ...reporting.messages import listed, quoted, tr
from ..options import DETECT
from ..reading.pairs import LETTERS, WKT_POINT, Pair, is_missing
from . import diagnosis, named_pairs
from .column_evidence import ColumnEvidence, is_ever_precise
from .diagnosis import NoPositions, describe_column, describe_pair
from .list_sample import ListSample


class ChosenPair(NamedTuple):
    """A pair of coordinate columns, with the notation and axis order of most of its rows."""

    pair: Pair
    reading: Reading


def given_column(field: str, names: list[str]) -> int | None:
    """The column that the user means by a name, or by a number from 1."""
    field = field.strip()
    if not field:
        return None
    matches = [c for c, name in enumerate(names) if name == field] or [
        c for c, name in enumerate(names) if name.casefold() == field.casefold()
    ]
    if len(matches) == 1:
        return matches[0]
    if not matches and field.isdecimal() and len(field) < 6 and int(field) > 0:
        return int(field) - 1
    raise ListError(
        tr(
            "There is not exactly one column {name}. Give a column's number, or one of: {names}.",
            name=quoted(field),
            names=listed((quoted(name, 40) for name in names), 30) or "–",
        )
    )


def choose(sample: ListSample) -> ChosenPair | None:
    """The list's main pair; None if nothing in these rows could be one."""
    east, north = (given_column(field, sample.names) for field in sample.options.fields)
    given = {column for column in (east, north) if column is not None}
    if east is not None and north is not None:
        pair: Pair | None = named_pairs.pair_at(sample, east, north)
        if east == north and not (pair and sample.good_rows(pair)):
            raise ListError(tr("East and north cannot be the same column."))
    else:
        named = [c for c in named_pairs.named_pairs(sample) if given <= set(c.pair.columns)]
        best = [each.pair for each in named if each.rank == max(c.rank for c in named)]
        pair = _only(sample, best or _best_by_numbers(sample, given))
        pair = pair or _pair_abroad(sample, east, north)
    if pair is None:
        return None
    if pair.form in PACKED:
        diagnosis.check_form(sample, pair)
    if not sample.fitting(pair):
        diagnosis.check_numbers(sample, pair)
    stated = len(given) == 2 or sample.angles != DETECT
    _refuse_split_numbers(sample, pair, stated)
    reading = _reading(sample, pair, east, north)
    return ChosenPair(named_pairs.with_compass_letters(sample, pair), reading) if reading else None


def other_pairs(sample: ListSample, main: ChosenPair) -> list[ChosenPair]:
    """The pairs beside `main` that hold positions too, or are named so and still empty."""
    named = sorted(named_pairs.named_pairs(sample), key=lambda each: not each.matching)
    candidates = [each.pair for each in named if _may_be_second(sample, each.pair)]
    voted = sorted(sample.votes, key=lambda pair: (pair.right - pair.left - pair.span > 0, pair))
    rows = sample.fitting(main.pair.without_letters()).keys()
    for pair in voted:
        # A name with a space in it moves a row's columns; that is no second pair.
        beside = not sample.splitter.by_spaces or rows & sample.votes[pair].keys()
        if beside and not pair.covered & main.pair.covered and _is_strong(sample, pair):
            candidates.append(named_pairs.with_stated_form(sample, pair))
    taken, found = main.pair.covered, []
    for pair in candidates:
        if not pair.covered & taken:
            taken |= pair.covered
            reading = _reading(sample, pair, None, None) or main.reading
            found.append(ChosenPair(named_pairs.with_compass_letters(sample, pair), reading))
    return found


def _may_be_second(sample: ListSample, pair: Pair) -> bool:
    """Whether a named pair is in Slovenia, or has fitting names and is abroad or empty."""
    if sample.fitting(pair):
        return True
    rows = sample.body
    suits = parse_name(sample.name(pair.left)).angular == sample.system.geographic
    abroad = sample.system.geographic and is_ever_precise(sample, rows, pair)
    return suits and (abroad or all(is_missing(t) for row in rows for t in pair.texts(row)))


def _is_strong(sample: ListSample, pair: Pair) -> bool:
    """Whether a pair's numbers alone show it to be a position."""
    found = ColumnEvidence(sample, pair)
    measured = found.neighbours or any(found.digits)
    return measured and not found.coarse and found.is_plausible()


def _best_by_numbers(sample: ListSample, given: set[int]) -> list[Pair]:
    """The best of the pairs that have only their numbers, or half a name, to speak for them."""
    votes = {pair: rows for pair, rows in sample.votes.items() if given <= set(pair.columns)}
    if not votes:
        return []
    top = max(votes, key=lambda pair: (len(votes[pair]), pair.span))
    found = {pair: ColumnEvidence(sample, pair) for pair in votes}
    usual = [pair for pair in votes if 2 * len(votes[pair]) >= len(votes[top])]
    rivals = [pair for pair in usual if given or found[pair].is_plausible()]
    rivals = rivals or [pair for pair in votes if found[pair].strong and found[pair].is_plausible()]
    axes = {
        column: meaning
        for column, name in enumerate(sample.names)
        # Beside metres, dolžina and širina are a length and a width.
        if (meaning := parse_name(name)).axis and (sample.system.geographic or not meaning.angular)
    }
    # A column that is plainly called the latitude cannot be left out.
    plain = {c: name for c, name in axes.items() if name.is_plain and not name.may_be_size}
    needed = {c for c, name in plain.items() if len(name.word) > 2 or len(axes) > 1}
    if needed and not given:
        aligned = sample.is_aligned
        rivals = [p for p in rivals if needed & p.covered or (found[p].strong and not aligned)]
    if not rivals:
        _refuse_split_numbers(sample, top, stated=False)
        raise NoPositions(
            tr(
                "The numbers in columns {columns} are in Slovenia's range, but do not look like "
                "positions. If they are, name the columns with EAST_FIELD and NORTH_FIELD.",
                columns=describe_pair(sample, top),
            )
        )
    if sample.splitter.by_spaces:
        # A name with a space in it moves a row's columns; that is no second pair.
        most = max(rivals, key=lambda pair: len(votes[pair]))
        rivals = [pair for pair in rivals if votes[pair].keys() & votes[most].keys()]
    mixed = any(pair.in_one_cell for pair in rivals)

    def rank(pair: Pair) -> tuple[int, ...]:
        each = found[pair]
        called = len(axes.keys() & set(pair.columns))
        apart = any(each.digits) and not pair.in_one_cell
        return not each.coarse, called, each.alike, each.neighbours, apart and mixed, pair.span

    best = max(map(rank, rivals))
    return [named_pairs.with_stated_form(sample, p) for p in rivals if rank(p) == best]


def _only(sample: ListSample, rivals: list[Pair]) -> Pair | None:
    """The only one of `rivals`; of several, the first if all can be converted, or else an error."""
    if len(rivals) < 2:
        return next(iter(rivals), None)
    # Neighbours first, and (Y, X) with (e, n) before the mixed (X, e).
    apart: list[Pair] = []
    for pair in sorted(rivals, key=lambda pair: (pair.right - pair.left, pair)):
        if not any(pair.covered & other.covered for other in apart):
            apart.append(pair)
    whole = set().union(*(p.covered for p in rivals)) == set().union(*(p.covered for p in apart))
    if sample.options.all_pairs and whole:
        return min(apart)
    message = tr(
        "More than one pair of columns could be the coordinates: {pairs}. "
        "Choose with EAST_FIELD and NORTH_FIELD.",
        pairs=listed(describe_pair(sample, pair) for pair in (apart if whole else sorted(rivals))),
    )
    raise ListError(
        f"{message} {tr('ALL_PAIRS converts them all in a text list.')}" if whole else message
    )


def _pair_abroad(sample: ListSample, east: int | None, north: int | None) -> Pair | None:
    """The pair that plain names or WKT point to. Far from Slovenia, the numbers tell nothing."""
    axes = [parse_name(name).axis for name in sample.names]
    if east is None and axes.count(EAST) == 1:
        east = axes.index(EAST)
    if north is None and axes.count(NORTH) == 1:
        north = axes.index(NORTH)
    if east is not None and north is not None and east != north:
        pair = named_pairs.pair_at(sample, east, north)
        usable = sample.numeric_rows(pair) and named_pairs.fits_rows(sample, pair)
        return pair if usable else None
    rows = sample.body[:60]
    points = {c for row in rows for c, cell in enumerate(row.cells) if WKT_POINT.match(cell.text)}
    return named_pairs.pair_at(sample, min(points), min(points)) if len(points) == 1 else None


def _reading(sample: ListSample, pair: Pair, east: int | None, north: int | None) -> Reading | None:
    """The notation and axis order of most rows; None if the order cannot be told.

    Far from Slovenia only names or compass letters tell it, and X and Y do not.
    """
    votes = sample.fitting(pair).values()
    reading = Counter(votes).most_common(1)[0][0] if votes else None
    if (east is not None or north is not None) and not pair.in_one_cell:
        swapped = pair.right == east or pair.left == north
        if reading and not any(vote.swapped == swapped for vote in votes):
            raise ListError(
                tr(
                    "East and north look swapped: column {east} holds east and column {north} "
                    "north. Exchange EAST_FIELD and NORTH_FIELD.",
                    east=describe_column(pair.columns[reading.swapped], sample.header),
                    north=describe_column(pair.columns[not reading.swapped], sample.header),
                )
            )
        return Reading(reading.system if reading else sample.system, swapped)
    if reading:
        return reading
    axes = [each.axis for each in named_pairs.meanings_of(sample, pair)]
    if set(axes) == {EAST, NORTH}:
        return Reading(sample.system, swapped=axes[0] == NORTH)
    rows = sample.numeric_rows(pair)[:1]
    if rows and WKT_POINT.match(rows[0].text(pair.left)):
        return Reading(sample.system)
    left = named_pairs.with_compass_letters(sample, pair).texts(rows[0])[0] if rows else ""
    letters = LETTERS.intersection(left)
    return Reading(sample.system, swapped=bool(letters & set("NSJ"))) if letters else None


def _refuse_split_numbers(sample: ListSample, pair: Pair, stated: bool) -> None:
    """Refuse whole numbers that are only a part of a coordinate, or are no surveyed position."""
    found = ColumnEvidence(sample, pair)
    first, second = (describe_column(column, sample.header) for column in pair.columns)
    followed = pair.right > pair.left + 1 and all(
        row.text(column).isdigit() and row.text(column + 1)[:1].isdigit()
        for row in found.rows
        for column in pair.columns
    )
    fully_named = found.rows and len(sample.names) == len(found.rows[0].cells)
    geographic, one_cell = sample.system.geographic, pair.span == 1
    if geographic and found.has_loose_parts() and (followed or not stated):
        problem = tr(
            "Columns {first} and {second} hold whole degrees; their minutes or decimals seem to "
            "stand in columns of their own, in a way that is not clear. Put each angle into one "
            "cell.",
            first=first,
            second=second,
        )
        raise ListError(problem)
    if stated or not found.rows:
        return
    if followed and one_cell and sample.splitter.separator == "," and not fully_named:
        problem = tr(
            "The comma seems to be both the separator and the decimal mark (columns {first} and "
            "{second}). Save the list with semicolons.",
            first=first,
            second=second,
        )
        raise ListError(problem)
    if geographic and not any(found.digits):
        whole = tr(
            "Columns {first} and {second} hold whole degrees, which is too coarse for a surveyed "
            "position. If they are meant so, set ANGLES to decimal.",
            first=first,
            second=second,
        )
        raise NoPositions(f"{whole} {tr(diagnosis.OTHER_COLUMNS)}")
