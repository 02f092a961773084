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
from ..reading.cells import WHITESPACE, Row, Splitter
from ..reading.pairs import Pair, has_decimals
from ..reading.sniffing import METRES_AND_DEGREES
from ..reading.text_records import TextRecords
from . import column_evidence, diagnosis, layout_warnings, named_pairs
from . import header as headers
from .column_choice import ChosenPair, choose, other_pairs
from .list_sample import ListSample
from .separators import samples_of

_DECLARED = re.compile(r'(?i)"?sep=(.)"?[;,\t]*[\r\n]*')


class PairStyle(NamedTuple):
    """One pair of columns, and how most rows write it."""

    pair: Pair
    reading: notation.Reading
    has_decimals: bool
    digits: int  # of the coarser coordinate
    mark: str  # the decimal mark
    thousands: str  # the thousands mark, if any

    @property
    def east(self) -> int:
        return self.pair.columns[self.reading.swapped]

    @property
    def north(self) -> int:
        return self.pair.columns[not self.reading.swapped]


class ListLayout(NamedTuple):
    """How a list is built: its separator, header, titles and coordinate columns."""

    splitter: Splitter
    # The main pair, further pairs that are converted too, and pairs that are not.
    style: PairStyle
    other_styles: list[PairStyle]
    left_out: list[Pair]
    header: Row | None
    names: list[str]
    titles: frozenset[int]  # line numbers
    width: int  # cells in a usual row
    fewest_leading: int  # the fewest cells that a row with a name has before its coordinates
    examples: list[Row]  # the first rows that have a position
    whole_degrees_meant: bool  # as the user has said how to read the numbers
    warnings: list[str]

    @property
    def pair(self) -> Pair:
        return self.style.pair

    @property
    def styles(self) -> list[PairStyle]:
        """The style of every pair that is converted, the main pair first."""
        return [self.style, *self.other_styles]

    @property
    def all_pairs(self) -> list[Pair]:
        """Every pair that holds positions, converted or not."""
        return [style.pair for style in self.styles] + self.left_out

    def describe(self) -> str:
        """The layout in words, for the log."""
        sentences = [s for style in self.styles for s in self._sentences(style)]
        separator = tr("spaces") if self.splitter.by_spaces else quoted(self.splitter.separator)
        sentences.append(tr("Separator: {separator}.", separator=separator))
        if self.titles:
            lines = listed(sorted(self.titles))
            sentences.append(tr("Lines taken as titles: {lines}.", lines=lines))
        return " ".join(sentences)

    def _sentences(self, style: PairStyle) -> Iterator[str]:
        east, north = (diagnosis.describe_column(c, self.header) for c in (style.east, style.north))
        if style.pair.in_one_cell:
            yield tr("Column {column} holds both coordinates.", column=east)
        else:
            yield tr("Column {east} is east, column {north} is north.", east=east, north=north)
        if style.pair.span > 1:
            yield tr("Each angle takes {count} columns.", count=style.pair.span)
        if style.pair.form in PACKED:
            yield tr("Angles are read as {form}.", form=tr(ANGLE_FORMS[style.pair.form]))


def find_layout(records: TextRecords, system: System, options: ListOptions) -> ListLayout:
    """The one way to read `records` as positions in `system`. Doubt raises a `ListError`."""
    _check(options, system)
    if not options.table:
        diagnosis.refuse_other_files(records)
    declared = _DECLARED.fullmatch(records.texts[0]) if records.texts else None
    titles = set()
    if declared:
        titles.add(records.lines[0])
        records = TextRecords(records.texts[1:], records.lines[1:])
        options = options._replace(separator=declared[1])

    problem = None
    samples = samples_of(records, system, options)
    for sample in samples:
        header = headers.find_header(sample, options)
        try:
            chosen = choose(sample, header, options)
        except ListError as error:
            problem = problem or error
            continue
        if chosen:
            return _complete(sample, header, chosen, titles, options)
    if problem:
        raise problem
    plain = ListOptions(separator=options.separator)
    others = [s for each in METRES_AND_DEGREES for s in samples_of(records, each, plain)]
    raise diagnosis.nothing_found(samples[0], [each for each in others if not each.thousands])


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
    sample: ListSample,
    header: Row | None,
    chosen: ChosenPair,
    titles: set[int],
    options: ListOptions,
) -> ListLayout:
    """The whole layout, once its main pair is chosen."""
    pair, splitter, style = chosen.pair, sample.splitter, _style(sample, chosen)
    good = sample.good_rows(pair.without_letters())
    known, header = header, header or headers.find_unknown_header(sample, pair, good[0])
    width = Counter(len(row.cells) for row in good).most_common(1)[0][0]
    for row in _above_data(sample, known, good[0]):
        is_header = header and row.line == header.line
        if not (is_header or row.comment) and headers.is_title(row, sample, pair, header, width):
            titles.add(row.line)
    if header and pair.span > 1 and len(header.cells) < pair.right + pair.span:
        titles.add(header.line)  # it has one name for each angle, so it fits no column
        header = None

    # Without known column names, a first row with no coordinates looks just like a title.
    skipped = {header.line} if header else titles
    unsure = [r.line for r in sample.rows if r.line in skipped and len(r.cells) <= width]
    warnings = [layout_warnings.of_titles(unsure)] if unsure and not known else []
    more, left_out = [], []
    for other in other_pairs(sample, header, chosen):
        foreign = header is not None and _is_of_other_datum(sample, header, other.pair, pair)
        if options.all_pairs and not foreign:
            more.append(_style(sample, other, like=style))
        elif sample.good_rows(other.pair):
            left_out.append(other.pair)
            warnings.append(layout_warnings.of_left_out(sample, header, other.pair, foreign))
    warnings += layout_warnings.of_layout(sample, header, pair, titles)
    if splitter.by_spaces:
        splitter = Splitter(WHITESPACE, sample.system.geographic, usual_column=pair.left)
    stated = options.angles != DETECT or bool(options.east_field and options.north_field)
    return ListLayout(
        splitter, style, more, left_out, header, headers.field_names(sample, header),
        frozenset(titles), width, _fewest_leading(sample, pair, good), good, stated, warnings,
    )  # fmt: skip


def _above_data(sample: ListSample, header: Row | None, good: Row) -> Iterator[Row]:
    """The rows before the first one, below the header, that has a position in any columns."""
    below = {row.line for row in sample.rows_below(header)}
    placed = {good.line, *(sample.rows[index].line for index in sample.voters)} & below
    return itertools.takewhile(lambda row: row.line not in (placed or {good.line}), sample.rows)


def _is_of_other_datum(sample: ListSample, header: Row, pair: Pair, own: Pair) -> bool:
    ours = ("", sample.system.datum, named_pairs.implied_datum(sample, header, own))
    return named_pairs.implied_datum(sample, header, pair) not in ours


def _fewest_leading(sample: ListSample, pair: Pair, good: list[Row]) -> int:
    lines = {row.line for row in good}
    moved = (
        other.left
        for other, votes in sample.votes.items()
        if other.left and all(sample.rows[index].line not in lines for index in votes)
    )
    return min(moved, default=pair.left)


def _style(sample: ListSample, chosen: ChosenPair, like: PairStyle | None = None) -> PairStyle:
    """How most rows write the chosen pair. One that is empty so far is written `like` another."""
    pair = chosen.pair.without_letters()
    good = sample.good_rows(pair)
    if like and not good:
        return like._replace(pair=chosen.pair, reading=chosen.reading)
    texts = [text for row in good for text in pair.texts(row)]
    numerals = [n for text in texts if (n := read_number(text, sample.thousands))]
    thousands_marks = {numeral.thousands for numeral in numerals} & {".", ","}
    thousands = thousands_marks.pop() if len(thousands_marks) == 1 else sample.thousands
    decimals = 2 * sum(map(has_decimals, texts)) > len(texts)
    digits = min(column_evidence.evidence_for(sample, pair).digits)
    mark = _decimal_mark(sample, good, pair, thousands)
    return PairStyle(chosen.pair, chosen.reading, decimals, digits, mark, thousands)


def _decimal_mark(sample: ListSample, rows: list[Row], pair: Pair, thousands: str) -> str:
    """The coordinates' decimal mark, else the other numbers', else the separator's usual one."""
    if thousands:
        return "," if thousands == "." else "."
    own = (text.split()[-1] for row in rows for text in pair.texts(row))
    others = (cell.text for row in rows for cell in row.cells[pair.left :])
    # A comma in a coordinate that had none could split its cell, or cut it from its partner.
    comma_splits = pair.in_one_cell or sample.splitter.separator == ","
    for texts in (own,) if comma_splits else (own, others):
        marks = Counter(n.mark for text in texts if (n := read_number(text)) and n.mark)
        if marks:
            return marks.most_common(1)[0][0]
    return "," if sample.splitter.separator == ";" and not comma_splits else "."
