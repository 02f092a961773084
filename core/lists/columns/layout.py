"""Complete a list's layout once its main pair is chosen, and warn of what may be misread."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ...angles import PACKED
from ...crs import notation
from ...parsing.axes import DATUM_WORDS, names_other_datum, other_grid, other_system
from ...parsing.column_names import parse_name
from ...parsing.numerals import read_number
from ...reporting.messages import listed, quoted, tr
from ...systems import D48, D96
from ..options import ANGLE_FORMS, DETECT
from ..reading.cells import WHITESPACE, Row, Splitter
from ..reading.pairs import SRID, Pair, has_decimals
from .column_choice import ChosenPair, other_pairs
from .column_evidence import ColumnEvidence
from .diagnosis import describe_column, describe_pair
from .header import field_names, find_unknown_header, is_title
from .list_sample import ListSample
from .named_pairs import implied_datum
from .point_lines import PointLines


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


class ListLayout:
    """How a list is built: its separator, header, titles and coordinate columns.

    `titles` has line numbers, and `width` is the number of cells in a usual row. `examples` are the
    first rows that have a position. `pair` and `style` are of the main pair. `styles` has every
    pair that is converted, the main one first, and `all_pairs` those that are left out too.
    """

    def __init__(self, sample: ListSample, chosen: ChosenPair, titles: set[int]) -> None:
        self.system, self.options, self.splitter = sample.system, sample.options, sample.splitter
        self.pair, self.style, self.titles = chosen.pair, _style(sample, chosen), titles
        if self.splitter.by_spaces:
            alignment = self.splitter.alignment
            self.splitter = Splitter(WHITESPACE, self.system.geographic, self.pair.left, alignment)
        self.examples = sample.good_rows(self.pair.without_letters())
        self.width = Counter(len(row.cells) for row in self.examples).most_common(1)[0][0]
        self.points = PointLines(sample, self.pair, self.examples, self.width)
        # The fewest cells that a row with a name has before its coordinates.
        self.fewest_leading = _fewest_leading(sample, self.pair, self.examples)
        # Whole degrees are taken only if the user has said how to read the numbers.
        self.whole_degrees_meant = self.options.angles != DETECT or all(self.options.fields)
        self.styles, self.all_pairs = [self.style], [self.pair]
        self.warnings: list[str] = []
        self.header = self._settle_header(sample)
        sample = sample.with_header(self.header)
        self.names = field_names(sample)
        for other in other_pairs(sample, chosen):
            self._add_pair(sample, other)
        self.warnings += _doubts(sample, self)

    def describe(self) -> str:
        """The layout in words, for the log."""
        return " ".join(self._sentences())

    def _sentences(self) -> Iterator[str]:
        for style in self.styles:
            east, north = (describe_column(c, self.header) for c in (style.east, style.north))
            if style.pair.in_one_cell:
                yield tr("Column {column} holds both coordinates.", column=east)
            else:
                yield tr("Column {east} is east, column {north} is north.", east=east, north=north)
            if style.pair.span > 1:
                yield tr("Each angle takes {count} columns.", count=style.pair.span)
            if style.pair.form in PACKED:
                yield tr("Angles are read as {form}.", form=tr(ANGLE_FORMS[style.pair.form]))
        separator = tr("spaces") if self.splitter.by_spaces else quoted(self.splitter.separator)
        yield tr("Separator: {separator}.", separator=separator)
        if self.titles:
            yield tr("Lines taken as titles: {lines}.", lines=listed(sorted(self.titles)))

    def _settle_header(self, sample: ListSample) -> Row | None:
        """Add the titles above the data to `titles`, and return the header that is left."""
        pair, titles, width = self.pair, self.titles, self.width
        header = sample.header or find_unknown_header(sample, pair, self.examples[0])
        for row in _above_data(sample, self.examples[0]):
            kept = row.comment or (header and row.line == header.line)
            if not kept and is_title(row, sample.with_header(header), pair, width):
                titles.add(row.line)
        if header and pair.span > 1 and len(header.cells) < pair.right + pair.span:
            titles.add(header.line)  # it has one name for each angle, so it fits no column
            header = None

        # Without known column names, a first row with no coordinates looks just like a title.
        skipped = {header.line} if header else titles
        unsure = [r.line for r in sample.rows if r.line in skipped and len(r.cells) <= width]
        if unsure and not sample.header:
            self.warnings.append(
                tr(
                    "These lines were taken as a title or header, not as points: {lines}.",
                    lines=listed(unsure),
                )
            )
        return header

    def _add_pair(self, sample: ListSample, other: ChosenPair) -> None:
        """Have a further pair converted, or else warn that its positions are not."""
        ours = ("", self.system.datum, implied_datum(sample, self.pair))
        foreign = implied_datum(sample, other.pair) not in ours
        if self.options.all_pairs and not foreign:
            self.styles.append(_style(sample, other, like=self.style))
        elif sample.good_rows(other.pair):
            self.warnings.append(_left_out_warning(sample, other.pair, foreign))
        else:
            return
        self.all_pairs.append(other.pair)


def _above_data(sample: ListSample, good: Row) -> Iterator[Row]:
    """The rows before the first one, below the header, that has a position in any columns."""
    below = {row.line for row in sample.body}
    placed = {good.line, *(sample.rows[index].line for index in sample.voters)} & below
    return itertools.takewhile(lambda row: row.line not in (placed or {good.line}), sample.rows)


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
    digits = min(ColumnEvidence(sample, pair).digits)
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


def _doubts(sample: ListSample, layout: ListLayout) -> Iterator[str]:
    """Warn of a guessed thousands mark, of coarse angles, and of words that name another datum."""
    system, pair = sample.system, layout.pair
    found = ColumnEvidence(sample, pair.without_letters())
    first, header = found.rows[0], sample.header
    if sample.thousands:
        yield tr(
            "{text} was read with a thousands mark, because only then does it lie in Slovenia. "
            "If these are local coordinates, the result is wrong.",
            text=quoted(pair.texts(first)[0]),
        )
    if system.geographic and max(found.digits) < 3:
        yield tr(
            "The angles are written so coarsely, as {text}, that a point may be 500 m or more "
            "from its place.",
            text=quoted(pair.texts(first)[0]),
        )
    datum = implied_datum(sample, pair)
    if datum not in ("", system.datum):
        tagged = [c for c in set(pair.columns) if parse_name(sample.name(c)).datum == datum]
        for column in sorted(tagged):
            yield tr(
                "The name of column {column} suggests another datum than “{system}”.",
                column=describe_column(column, header),
                system=system.label,
            )
        if not tagged:
            yield other_grid(describe_pair(sample, pair), system)
    code = pair.in_one_cell and SRID.search(first.record[: pair.cells(first)[0].start])
    if code and names_other_datum(f"SRID={code[0]}", system):
        yield other_system(f"SRID={code[0]}", system)
    own, other = DATUM_WORDS[system.datum], DATUM_WORDS[D48 if system.datum == D96 else D96]
    above = sample.rows[: sample.voters[0] if sample.voters else 50]
    titled = layout.titles | {r.line for r in above if r.comment or not layout.points.is_point(r)}
    remarks = [row for row in above if row.line in titled - {header.line if header else None}]
    if not datum and not any(own.search(row.record) for row in remarks):
        for row in [row for row in remarks if other.search(row.record)][:1]:
            yield other_system(row.record.strip(), system)


def _left_out_warning(sample: ListSample, pair: Pair, other_datum: bool) -> str:
    """The warning that a further pair with positions is not converted."""
    if other_datum:
        return tr(
            "Positions in columns {columns} were not converted: their names belong to another "
            "datum than “{system}”.",
            columns=describe_pair(sample, pair),
            system=sample.system.label,
        )
    return tr(
        "Positions in columns {columns} were not converted. ALL_PAIRS converts every pair of a "
        "text list.",
        columns=describe_pair(sample, pair),
    )
