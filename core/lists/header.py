"""Tell a list's header and titles from its first rows, even from bad ones."""

from __future__ import annotations

import re

from . import names
from .cells import Cell, Splitter
from .survey import Columns, Row, Survey

_MISSING = re.compile(r"(?i)[-?/.x*]*|#?n[/.]?a\.?|nan|null|none|ni|inf|failed:.*")
_UNIT = re.compile(r"[\[(].*[\])]|m|°|deg|")


def find_named(survey: Survey, wanted: list[str]) -> Row | None:
    """The row above the data that names the `wanted` columns, or else the most coordinates."""

    def score(row: Row) -> tuple[bool, bool, int]:
        texts = [cell.text for cell in row.cells]
        lower = {text.casefold() for text in texts}
        has_wanted = bool(wanted) and all(name.casefold() in lower for name in wanted)
        # Point names such as X1 or N5 are no column names.
        if not has_wanted and sum(survey.value(row, c) is not None for c in range(len(texts))) > 1:
            return False, False, 0
        named = sum(bool(names.understand(text).axis) for text in texts)
        return has_wanted, named > 1, not row.comment

    above = survey.rows[: survey.voters[0] if survey.voters else 50]
    rows = [with_units(row, survey.splitter) for row in above]
    # Of equals, the last: a title may mention Y and X too. Without data, the first.
    best = max(reversed(rows) if survey.voters else rows, key=score, default=None)
    return best if best and any(score(best)[:2]) else None


def find_unnamed(survey: Survey, columns: Columns, first: Row) -> Row | None:
    """A header with names that we do not know: a full row of words above the data."""
    if survey.splitter.blanks:
        return None  # there, it cannot be told from a title
    for row in survey.rows:
        if row.line >= first.line:
            break
        texts = [row.text(column) for column in columns]
        if (
            not row.comment
            and texts[0] != texts[1]
            and not any(_MISSING.fullmatch(text) or text[0].isdigit() for text in texts)
            and (columns[0] == 0 or not re.search("[0-9]", row.text(0)))
            and all(survey.value(row, column) is None for column in range(len(row.cells)))
        ):
            return row
    return None


def with_units(row: Row, splitter: Splitter) -> Row:
    """Between blanks, `Y [m]` is one name."""
    if not splitter.blanks:
        return row
    cells: list[Cell] = []
    for cell in row.cells:
        if cells and cell.text[:1] in ("[", "("):
            cells[-1] = _merged([cells[-1], cell])
        else:
            cells.append(cell)
    return row._replace(cells=cells)


def aligned(header: Row, survey: Survey) -> Row:
    """Between blanks, line up a header such as `Point no. Y X` with the rows under it."""
    if not survey.splitter.blanks or not survey.votes:
        return header
    columns = max(survey.votes, key=lambda pair: len(survey.votes[pair]))
    row, cells = survey.rows[next(iter(survey.votes[columns]))], header.cells
    named = [c for c, cell in enumerate(cells) if names.understand(cell.text).axis]
    if len(cells) == len(row.cells) or len(named) != 2:
        return header
    surplus = named[0] - columns[0]
    if surplus < 0:
        cells = [Cell("", 0, 0)] * -surplus + cells
    elif columns[0] == 0:
        cells = cells[surplus:]
    else:
        cells = [_merged(cells[: surplus + 1]), *cells[surplus + 1 :]]
    return header._replace(cells=cells)


def is_title(row: Row, survey: Survey, columns: Columns, header: Row | None, width: int) -> bool:
    """Whether a row above the first good one is no data. In doubt it is data, and fails."""
    texts = [row.text(column) for column in columns]
    values = [survey.value(row, column) for column in columns]
    if None not in values:
        return False
    if header:
        units = all(_UNIT.fullmatch(cell.text) for cell in row.cells)
        return row.line < header.line or units
    if any(value is not None and (value == 0 or value > 9999) for value in values):
        return False
    point_name = " " not in row.text(0) and re.search("[0-9]", row.text(0))
    if point_name and len(row.cells) <= width:
        return False
    if survey.splitter.blanks:
        return not all(text and (_MISSING.fullmatch(text) or text[0].isdigit()) for text in texts)
    return len(row.cells) <= columns[1] or (" " in row.text(0) and not any(texts) and _alone(row))


def _alone(row: Row) -> bool:
    return not any(cell.text for cell in row.cells[1:])


def _merged(cells: list[Cell]) -> Cell:
    return Cell(" ".join(cell.text for cell in cells), cells[0].start, cells[-1].end)
