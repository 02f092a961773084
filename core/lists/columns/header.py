"""Tell a list's header and titles from its first rows of data, even if those rows are bad."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...parsing.column_names import is_angle_part, is_position, parse_name
from ...parsing.height_names import HeightName, read_height_name
from ..reading.cells import Cell, Row, Splitter, merged
from ..reading.pairs import MISSING, WKT_POINT, Pair, is_missing, split_position
from . import named_pairs
from .column_evidence import ColumnEvidence, is_ever_precise, strong_pairs
from .list_sample import ListSample

_UNIT = re.compile(
    r"(?i)[\[(].*[\])]|m|[°'′\"″ ]*|(?:deg|st|stop|min|se[ck])[a-z]*\.?|d+[.,]?m+s*[.,]?[ms]*"
)
_SPACED = re.compile("[A-Z] |[A-Z]?[0-9][^ ]* ")
_QUALIFIER = re.compile(r"(?i)geogr\w*\.?|geo\.|zemlj\w*\.?|koordinata|koord\.")
_LETTER_COLUMN = re.compile("(?i)n/?s|e/?w")


class _Score(NamedTuple):
    """What speaks for a row as the header, the weightiest first."""

    has_wanted: bool
    names_position: bool
    is_no_comment: bool


def find_header(sample: ListSample) -> Row | None:
    """The row above the data that names the user's columns, or else names coordinates."""
    if sample.options.table:
        return sample.rows[0] if sample.rows else None
    fields = map(str.strip, sample.options.fields)
    wanted = [field for field in fields if field and not field.isdecimal()]
    width = sample.usual_width
    usual = [row for row in sample.rows[:60] if len(row.cells) == width]
    joined = {
        c for row in usual for c, cell in enumerate(row.cells) if split_position(cell, row.record)
    }

    def score(row: Row) -> _Score:
        texts = [cell.text for cell in row.cells]
        lower = {text.casefold() for text in texts}
        has_wanted = bool(wanted) and all(name.casefold() in lower for name in wanted)
        # Point names such as X1 or N5 are no column names.
        if not has_wanted and sum(sample.value(row, c) is not None for c in range(len(texts))) > 1:
            return _Score(False, False, False)
        axes = sum(bool(parse_name(text).axis) for text in texts)
        both = len(texts) == width and any(is_position(row.text(c)) for c in joined)
        return _Score(has_wanted, axes > 1 or both, not row.comment)

    # A few lines about the station or the origin may hold positions, and precede the header.
    for voter in sample.voters[:4] or [50]:
        rows = [with_units(row, sample.splitter) for row in sample.rows[:voter]]
        # In a tie take the last, as a title may mention Y and X too; without data, the first.
        best = max(reversed(rows) if sample.voters else rows, key=score, default=None)
        if best and (score(best).has_wanted or score(best).names_position):
            plain = sum(parse_name(cell.text).is_plain for cell in best.cells) > 1
            if plain or voter == (sample.voters or [50])[0]:
                return _fitted(best, sample) or (best if score(best).has_wanted else None)
    return None


def _fitted(header: Row, sample: ListSample) -> Row | None:
    """`header` with its names over the columns that they mean; None if it is just a title."""
    if sample.splitter.by_spaces:
        return _aligned(header, sample)
    width = sample.with_header(header).usual_width
    if header.comment and len(header.cells) == width + 1 and not header.text(0).strip("#/;"):
        return header._replace(cells=header.cells[1:])  # the mark was no column's name
    return header


def find_unknown_header(sample: ListSample, pair: Pair, first: Row) -> Row | None:
    """A header with unknown names: a full row of words above `first`, the first good row."""
    if sample.splitter.by_spaces:
        return None  # split at spaces, such a header looks just like a title
    for row in sample.rows:
        if row.line >= first.line:
            break
        texts = [row.text(column) for column in pair.columns]
        if (
            not row.comment
            and (texts[0] != texts[1] or pair.in_one_cell or pair.span > 1)
            and not any(map(WKT_POINT.match, texts))
            and not any(MISSING.fullmatch(text) or text[0].isdigit() for text in texts)
            and (pair.left == 0 or not re.search("[0-9]", row.text(0)))
            and sample.has_no_numbers(row)
        ):
            return row
    return None


def with_units(row: Row, splitter: Splitter) -> Row:
    """`row` with names such as `Y [m]` and `Geografska širina` joined, if spaces split them."""
    if not splitter.by_spaces:
        return row
    cells: list[Cell] = []
    for cell in row.cells:
        is_unit = cell.text[:1] in ("[", "(")
        qualified = cells and _QUALIFIER.fullmatch(cells[-1].text)
        if cells and (is_unit or (qualified and parse_name(cell.text).axis)):
            cells[-1] = merged([cells[-1], cell])
        else:
            cells.append(cell)
    return row._replace(cells=cells)


def _aligned(header: Row, sample: ListSample) -> Row | None:
    """A header such as `Point no. Y X`, split at spaces, lined up with the rows under it."""
    headed = sample.with_header(header)
    rows, width = headed.body[:60], headed.usual_width
    spaced = sample.system.geographic and any(_SPACED.match(c.text) for r in rows for c in r.cells)
    cells: list[Cell] = []
    for cell in header.cells[header.comment and not header.text(0) :]:  # the mark is no blank name
        # An angle's parts are one cell in the rows, so their names become one too.
        continues = is_angle_part(cell.text) or _LETTER_COLUMN.fullmatch(cell.text)
        if spaced and cells and continues:
            cells[-1] = Cell(cells[-1].text, cells[-1].start, cell.end)
        else:
            cells.append(cell)
    for at in reversed(range(len(cells) - 1)):
        if len(cells) > width and _name_one_height(*cells[at : at + 2]):
            cells[at : at + 2] = [merged(cells[at : at + 2])]
    axes = [c for c, cell in enumerate(cells) if parse_name(cell.text).axis]
    if spaced and len(axes) == 2 and axes[1] == axes[0] + 2 and len(cells) > axes[1] + 1:
        # So do the names of columns for compass letters, whatever they are.
        for at in reversed(axes):
            cells[at : at + 2] = [Cell(cells[at].text, cells[at].start, cells[at + 1].end)]
        axes[1] -= 1
    positions = [c for c, cell in enumerate(cells) if is_position(cell.text)]
    axes = axes[:2] or positions[:1] * 2
    numbered = header.record.split()[0] == "#" and len(cells) + 1 == width
    surplus = _surplus(sample, rows, axes, len(cells) - width, numbered) if axes[1:] else 0
    if surplus is None:
        return None
    if surplus < 0:
        cells = [Cell("#" if numbered and surplus == -1 else "", 0, 0)] * -surplus + cells
    elif surplus and surplus == axes[0]:
        cells = cells[surplus:]
    elif surplus:
        cells = [merged(cells[: surplus + 1]), *cells[surplus + 1 :]]
    return header._replace(cells=cells)


def _name_one_height(*words: Cell) -> bool:
    """Whether two words are one name, such as `Antenna Height` or `nadmorska višina`."""
    alone = [read_height_name(word.text) for word in words]
    together = read_height_name(merged([*words]).text)
    return (
        HeightName.LIKELY in alone
        and together in (HeightName.OF_POINT, HeightName.OF_ANOTHER)
        and not any(" " in word.text for word in words)
    )


def _surplus(
    sample: ListSample, rows: list[Row], axes: list[int], excess: int, numbered: bool
) -> int | None:
    """How many more words the header has before its coordinates than the rows have.

    `excess` is how many more it has in all, and `numbered` that its `#` would make up for that.
    None if the positions are plainly not where such names could stand.
    """
    named_pair = Pair(axes[0], axes[1])
    likely = dict.fromkeys((excess, 0, *range(-20, axes[0] + 1)))
    pairs = {by: named_pair.shifted(-by) for by in likely if by <= axes[0]}
    votes = {pair.columns: pair for pair in sample.votes}
    strong = {
        by: len(sample.votes[voted])
        for by, pair in pairs.items()
        if (voted := votes.get(pair.columns)) and ColumnEvidence(sample, voted).strong
    }
    if (excess == 0 or numbered) and excess in pairs:
        # Each name has its column. Trust that even abroad or if empty, unless it splits a pair.
        own = pairs[excess]
        halved = any(by != excess and own.covered & pairs[by].covered for by in strong)
        precise = is_ever_precise(sample, rows, own)
        blank = all(is_missing(t) for row in rows for t in own.texts(row))
        if excess in strong or blank or (precise and not halved):
            return excess
    if strong:
        return max(strong, key=strong.__getitem__)
    if strong_pairs(sample):
        return None
    for by, pair in pairs.items():
        if is_ever_precise(sample, rows, pair):
            return by
    coarse = votes.get(pairs[excess].columns) if excess in pairs else None
    return excess if coarse and ColumnEvidence(sample, coarse).is_plausible() else 0


def field_names(sample: ListSample) -> list[str]:
    """A name for each column, also from the upper row of a header with merged cells."""
    upper = named_pairs.upper_row(sample)
    if upper is None:
        return sample.names
    own = [sample.name(c) for c in range(max(len(sample.names), len(upper.cells)))]
    return [
        f"{named_pairs.caption(sample, column)} {name}".strip()
        if name and own.count(name) > 1
        else name or upper.text(column)
        for column, name in enumerate(own)
    ]


def is_title(row: Row, sample: ListSample, pair: Pair, width: int) -> bool:
    """Whether a row above the first good one is no data. In doubt it is data, and fails."""
    texts, values = [row.text(column) for column in pair.columns], sample.values(row, pair)
    if None not in values:
        return False
    if sample.header:
        units = all(_UNIT.fullmatch(cell.text) for cell in row.cells)
        return row.line < sample.header.line or units
    if any(value is not None and (value == 0 or value > 9999) for value in values):
        return False
    point_name = " " not in row.text(0) and re.search("[0-9]", row.text(0))
    if point_name and len(row.cells) <= width:
        return False
    if sample.splitter.by_spaces and pair.in_one_cell:
        return values[0] is not None or not re.search("[0-9]", texts[0])
    if sample.splitter.by_spaces:
        return not all(text and (MISSING.fullmatch(text) or text[0].isdigit()) for text in texts)
    one_phrase = " " in row.text(0) and not any(texts) and not any(c.text for c in row.cells[1:])
    return len(row.cells) <= pair.right or one_phrase
