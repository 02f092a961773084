"""Work out a list's layout from its first records."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ...angles import PACKED
from ...crs import notation
from ...errors import ListError
from ...parsing.numerals import read_number
from ...reporting.messages import listed, quoted, tr
from ...systems import System
from ..options import ANGLE_FORMS, DECIMAL, DETECT, ListOptions
from ..reading.cells import BLANKS, Row, Splitter
from ..reading.pairs import Pair, has_decimals
from ..reading.sniffing import METRES_AND_DEGREES
from ..reading.text_records import TextRecords
from . import column_choice, column_evidence, diagnosis, doubts, named_pairs
from . import header as headers
from .separators import find_header, surveys_of
from .survey import Survey

_DECLARED = re.compile(r'(?i)"?sep=(.)"?[;,\t]*[\r\n]*')


class Style(NamedTuple):
    """One pair of columns, and how most rows write it."""

    pair: Pair
    reading: notation.Reading
    decimals: bool  # whether usual coordinates have any
    digits: int  # the most that the coarser of the two has
    mark: str
    group: str

    @property
    def east(self) -> int:
        return self.pair.columns[self.reading.swapped]

    @property
    def north(self) -> int:
        return self.pair.columns[not self.reading.swapped]


class Layout(NamedTuple):
    splitter: Splitter
    # The list's own pair, further ones that are converted too, and those that are not.
    style: Style
    more: list[Style]
    left_out: list[Pair]
    header: Row | None
    names: list[str]
    titles: frozenset[int]  # line numbers
    width: int  # cells in a usual row
    least_lead: int  # the fewest cells that a row with a name has before its coordinates
    # The first rows that have a position.
    examples: list[Row]
    # Whether the user has said how to read the numbers, so that whole degrees are meant.
    stated: bool
    warnings: list[str]

    @property
    def pair(self) -> Pair:
        return self.style.pair

    @property
    def styles(self) -> list[Style]:
        """The style of every pair that is converted, the main pair first."""
        return [self.style, *self.more]

    @property
    def all_pairs(self) -> list[Pair]:
        """Every pair that holds positions, converted or not."""
        return [style.pair for style in self.styles] + self.left_out

    def describe(self) -> str:
        sentences = [s for style in self.styles for s in self._sentences(style)]
        separator = tr("spaces") if self.splitter.blanks else quoted(self.splitter.separator)
        sentences.append(tr("Separator: {separator}.", separator=separator))
        if self.titles:
            sentences.append(
                tr("Lines taken as titles: {lines}.", lines=listed(sorted(self.titles)))
            )
        return " ".join(sentences)

    def _sentences(self, style: Style) -> Iterator[str]:
        east, north = (diagnosis.describe(c, self.header) for c in (style.east, style.north))
        if style.pair.joined:
            yield tr("Column {column} holds both coordinates.", column=east)
        else:
            yield tr("Column {east} is east, column {north} is north.", east=east, north=north)
        if style.pair.span > 1:
            yield tr("Each angle takes {count} columns.", count=style.pair.span)
        if style.pair.form in PACKED:
            yield tr("Angles are read as {form}.", form=tr(ANGLE_FORMS[style.pair.form]))


def find_layout(sample: TextRecords, system: System, options: ListOptions) -> Layout:
    """The one way to read `sample` as positions in `system`, or a `ListError`."""
    _check(options, system)
    if not options.table:
        diagnosis.refuse_other_files(sample)
    declared = _DECLARED.fullmatch(sample.texts[0]) if sample.texts else None
    titles = set()
    if declared:
        titles.add(sample.lines[0])
        sample = TextRecords(sample.texts[1:], sample.lines[1:])
        options = options._replace(separator=declared[1])

    problem = None
    surveys = surveys_of(sample, system, options)
    for survey in surveys:
        header = find_header(survey, options)
        try:
            chosen = column_choice.choose(survey, header, options)
        except ListError as error:
            problem = problem or error
            continue
        if chosen:
            return _complete(survey, header, chosen, titles, options)
    if problem:
        raise problem
    plain = ListOptions(separator=options.separator)
    others = [
        s for each in METRES_AND_DEGREES for s in surveys_of(sample, each, plain) if not s.group
    ]
    raise diagnosis.nothing_found(surveys[0], others)


def _check(options: ListOptions, system: System) -> None:
    if options.angles not in ANGLE_FORMS:
        raise ListError(
            tr(
                "{name} is {value}, but must be one of: {options}.",
                name="ANGLES",
                value=quoted(options.angles),
                options=", ".join(ANGLE_FORMS),
            )
        )
    if options.angles not in (DETECT, DECIMAL) and not system.geographic:
        raise ListError(
            tr(
                "“{system}” is in metres, so it has no form of angles (ANGLES).",
                system=system.label,
            )
        )


def _complete(
    survey: Survey,
    header: Row | None,
    chosen: column_choice.Choice,
    titles: set[int],
    options: ListOptions,
) -> Layout:
    pair, splitter, style = chosen.pair, survey.splitter, _style(survey, chosen)
    good = survey.good_rows(pair.without_letters())
    known, header = header, header or headers.find_unnamed(survey, pair, good[0])
    width = Counter(len(row.cells) for row in good).most_common(1)[0][0]
    for row in _above_data(survey, known, good[0]):
        is_header = header and row.line == header.line
        if not (is_header or row.comment) and headers.is_title(row, survey, pair, header, width):
            titles.add(row.line)
    if header and pair.span > 1 and len(header.cells) < pair.right + pair.span:
        titles.add(header.line)  # it has one name for each angle, so it fits no column
        header = None

    # Without known column names, a first row with no coordinates looks just like a title.
    skipped = {header.line} if header else titles
    unsure = [r.line for r in survey.rows if r.line in skipped and len(r.cells) <= width]
    warnings = [doubts.of_titles(unsure)] if unsure and not known else []
    more, left_out = [], []
    for other in column_choice.other_pairs(survey, header, chosen):
        foreign = header and _is_of_other_datum(survey, header, other.pair, pair)
        if options.all_pairs and not foreign:
            more.append(_style(survey, other, like=style))
        elif survey.good_rows(other.pair):
            left_out.append(other.pair)
            warnings.append(
                doubts.of_other_datum(other.pair, header, survey.system)
                if foreign
                else doubts.of_second_pair(other.pair, header)
            )
    warnings += doubts.of_layout(survey, header, pair, titles)
    if splitter.blanks:
        splitter = Splitter(BLANKS, survey.system.geographic, usual=pair.left)
    stated = options.angles != DETECT or bool(options.east_field and options.north_field)
    return Layout(
        splitter, style, more, left_out, header, headers.field_names(survey, header),
        frozenset(titles), width, _least_lead(survey, pair, good), good, stated, warnings,
    )  # fmt: skip


def _above_data(survey: Survey, header: Row | None, good: Row) -> Iterator[Row]:
    """The rows before the first one, below the header, that has a position in any columns."""
    below = {row.line for row in survey.rows_below(header)}
    placed = {good.line, *(survey.rows[index].line for index in survey.voters)} & below
    return itertools.takewhile(lambda row: row.line not in (placed or {good.line}), survey.rows)


def _is_of_other_datum(survey: Survey, header: Row, pair: Pair, own: Pair) -> bool:
    ours = ("", survey.system.datum, named_pairs.datum_named(survey, header, own))
    return named_pairs.datum_named(survey, header, pair) not in ours


def _least_lead(survey: Survey, pair: Pair, good: list[Row]) -> int:
    lines = {row.line for row in good}
    moved = (
        other.left
        for other, votes in survey.votes.items()
        if other.left and all(survey.rows[index].line not in lines for index in votes)
    )
    return min(moved, default=pair.left)


def _style(survey: Survey, chosen: column_choice.Choice, like: Style | None = None) -> Style:
    """`like` stands in for a pair that is empty so far."""
    pair = chosen.pair.without_letters()
    good = survey.good_rows(pair)
    if like and not good:
        return like._replace(pair=chosen.pair, reading=chosen.reading)
    texts = [text for row in good for text in pair.texts(row)]
    numerals = [n for text in texts if (n := read_number(text, survey.group))]
    groups = {numeral.group for numeral in numerals} & {".", ","}
    group = groups.pop() if len(groups) == 1 else survey.group
    decimals = 2 * sum(map(has_decimals, texts)) > len(texts)
    digits = min(column_evidence.weigh(survey, pair).digits)
    return Style(*chosen, decimals, digits, _decimal_mark(survey, good, pair, group), group)


def _decimal_mark(survey: Survey, rows: list[Row], pair: Pair, group: str) -> str:
    """The coordinates' mark, else the other numbers', else what goes with the separator."""
    if group:
        return "," if group == "." else "."
    own = (text.split()[-1] for row in rows for text in pair.texts(row))
    others = (cell.text for row in rows for cell in row.cells[pair.left :])
    # A comma in a coordinate that had none could part it from its cell or its partner.
    parts = pair.joined or survey.splitter.separator == ","
    for texts in (own,) if parts else (own, others):
        marks = Counter(n.mark for text in texts if (n := read_number(text)) and n.mark)
        if marks:
            return marks.most_common(1)[0][0]
    return "," if survey.splitter.separator == ";" and not parts else "."
