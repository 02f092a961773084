"""Choose the two coordinate columns: names suggest, numbers decide, doubt is an error."""

from __future__ import annotations

from collections import Counter

from ..checks.notation import Reading
from ..errors import ListError
from ..text import listed, quoted, tr
from . import names
from .survey import Columns, Row, Survey, has_decimals


def describe(column: int, header: Row | None) -> str:
    """A column for a message: its number, and its name if it has one."""
    name = header.text(column) if header else ""
    return f"{column + 1} ({quoted(name, 40)})" if name else str(column + 1)


def look_up(field: str, header: Row | None) -> int | None:
    """The column that the user means by a name, or by a number from 1."""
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


def choose(
    survey: Survey, header: Row | None, east: int | None, north: int | None
) -> tuple[Columns, Reading] | None:
    """The columns, left first, and how most rows read; None if there are none."""
    given = {column for column in (east, north) if column is not None}
    if east is not None and east == north:
        raise ListError(tr("East and north cannot be the same column."))
    pairs = [pair for pair in survey.votes if given <= set(pair)]
    if not pairs:
        return _without_votes(survey, header, east, north)
    columns = _best(survey, header, pairs)
    reading = Counter(survey.votes[columns].values()).most_common(1)[0][0]
    if given:
        swapped = columns[1] == east or columns[0] == north
        if not any(vote.swapped == swapped for vote in survey.votes[columns].values()):
            raise ListError(
                tr(
                    "East and north look swapped: column {east} holds east and column {north} "
                    "north. Exchange EAST_FIELD and NORTH_FIELD.",
                    east=describe(columns[reading.swapped], header),
                    north=describe(columns[not reading.swapped], header),
                )
            )
        reading = reading._replace(swapped=swapped)
    if len(given) < 2:
        _refuse_split_numbers(survey, header, columns)
    return columns, reading


def _best(survey: Survey, header: Row | None, pairs: list[Columns]) -> Columns:
    votes = survey.votes
    named = {
        column
        for column, cell in enumerate(header.cells if header else ())
        # Beside metres, dolžina and širina are a length and a width.
        if (name := names.understand(cell.text)).axis
        and (survey.system.geographic or not name.angular)
    }

    def rank(pair: Columns) -> int:
        return len(named.intersection(pair))

    top = max(pairs, key=lambda pair: len(votes[pair]))
    rivals = [pair for pair in pairs if rank(pair) == 2]
    if not rivals:
        rivals = [pair for pair in pairs if 2 * len(votes[pair]) >= len(votes[top])]
        if survey.splitter.blanks:
            # A name with a blank in it moves a row's columns; that is no second pair.
            rivals = [pair for pair in rivals if votes[pair].keys() & votes[top].keys()]
        highest = max(map(rank, rivals))
        rivals = [pair for pair in rivals if rank(pair) == highest]
    if sorted(rivals) == [(0, 1), (1, 2)]:
        # A whole number before two measured ones is the point's name.
        rows = [survey.rows[index] for index in votes[0, 1]]
        decimals = [any(has_decimals(row.text(column)) for row in rows) for column in range(3)]
        if decimals == [False, True, True]:
            return 1, 2
    if len(rivals) > 1:
        # Neighbours first, and (Y, X) with (e, n) before the mixed (X, e).
        leftmost = min(rivals)[0]
        rivals.sort(key=lambda pair: (pair[1] - pair[0], (pair[0] - leftmost) % 2, pair))
        raise ListError(
            tr(
                "More than one pair of columns could be the coordinates: {pairs}. "
                "Choose with EAST_FIELD and NORTH_FIELD.",
                pairs=listed(" + ".join(describe(c, header) for c in pair) for pair in rivals),
            )
        )
    return rivals[0]


def _without_votes(
    survey: Survey, header: Row | None, east: int | None, north: int | None
) -> tuple[Columns, Reading] | None:
    """Far from Slovenia the numbers tell nothing, so only plain names will do; X and Y won't."""
    axes = [names.understand(cell.text).axis for cell in header.cells] if header else []
    if east is None and axes.count(names.EAST) == 1:
        east = axes.index(names.EAST)
    if north is None and axes.count(names.NORTH) == 1:
        north = axes.index(names.NORTH)
    if east is None or north is None or east == north or not survey.numeric_rows((east, north)):
        return None
    return (min(east, north), max(east, north)), Reading(survey.system, swapped=north < east)


def _refuse_split_numbers(survey: Survey, header: Row | None, columns: Columns) -> None:
    """Whole numbers followed by their decimals, or minutes, in the next column."""
    if columns[1] == columns[0] + 1:
        return
    rows = [survey.rows[index] for index in survey.votes[columns]]
    cells = [(row.text(column), row.text(column + 1)) for row in rows for column in columns]
    if not all(whole.isdigit() and rest[:1].isdigit() for whole, rest in cells):
        return
    described = [describe(column, header) for column in columns]
    if survey.system.geographic:
        problem = tr(
            "Columns {first} and {second} hold whole degrees; their minutes or decimals seem to "
            "stand in columns of their own. Put each angle into one cell.",
            first=described[0],
            second=described[1],
        )
    elif survey.splitter.separator == "," and not (
        header and len(header.cells) == len(rows[0].cells)
    ):
        problem = tr(
            "The comma seems to be both the separator and the decimal mark (columns {first} and "
            "{second}). Save the list with semicolons.",
            first=described[0],
            second=described[1],
        )
    else:
        return
    raise ListError(problem)
