"""Work out a list's layout from its first records."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..checks import notation
from ..errors import ListError
from ..numerals import read_number
from ..systems import SYSTEMS, System
from ..text import listed, quoted, tr
from . import columns as choice
from . import header as headers
from . import names
from .cells import BLANKS, Splitter
from .options import Options
from .records import Records
from .survey import Columns, Row, Survey, has_decimals

# Of two that read equally many positions, the earlier wins.
_SEPARATORS = ("\t", ";", "|", ",", BLANKS)
_DECLARED = re.compile(r'(?i)"?sep=(.)"?[;,\t]*[\r\n]*')


class Layout(NamedTuple):
    splitter: Splitter
    columns: Columns
    # The notation and axis order of most rows.
    reading: notation.Reading
    header: Row | None
    titles: frozenset[int]  # line numbers
    width: int  # cells in a usual row
    decimals: bool  # whether usual coordinates have any
    mark: str
    group: str
    warnings: list[str]

    @property
    def east(self) -> int:
        return self.columns[self.reading.swapped]

    @property
    def north(self) -> int:
        return self.columns[not self.reading.swapped]

    def describe(self) -> str:
        text = tr(
            "Column {east} is east, column {north} is north. Separator: {separator}.",
            east=choice.describe(self.east, self.header),
            north=choice.describe(self.north, self.header),
            separator=tr("spaces") if self.splitter.blanks else quoted(self.splitter.separator),
        )
        if self.titles:
            text += " " + tr("Lines taken as titles: {lines}.", lines=listed(sorted(self.titles)))
        return text


def find_layout(sample: Records, system: System, options: Options) -> Layout:
    """The one way to read `sample` as positions in `system`, or a `ListError`."""
    if sample.texts and re.match(r"(?i)\s*ncols\s+[0-9]", sample.texts[0]):
        raise ListError(tr("This is an ASCII grid, not a list. Use gktm:reprojectraster."))
    declared = _DECLARED.fullmatch(sample.texts[0]) if sample.texts else None
    titles = set()
    if declared:
        titles.add(sample.lines[0])
        sample = Records(sample.texts[1:], sample.lines[1:])
        options = options._replace(separator=declared[1])
    fields = [options.east_field.strip(), options.north_field.strip()]

    problem = None
    for survey in _surveys(sample, system, options.separator):
        if options.table:
            header: Row | None = survey.rows[0] if survey.rows else None
        else:
            header = headers.find_named(survey, [f for f in fields if f and not f.isdecimal()])
            header = header and headers.aligned(header, survey)
        try:
            chosen = choice.choose(survey, header, *(choice.look_up(f, header) for f in fields))
        except ListError as error:
            if survey.votes:
                raise
            problem = problem or error
            continue
        if chosen:
            return _complete(survey, header, *chosen, titles)
    raise problem or _nothing_found(sample, system, options.separator)


def _surveys(sample: Records, system: System, separator: str) -> Iterator[Survey]:
    """The best survey that finds Slovenia, or else every one, for names to decide."""
    text = "".join(sample.texts)
    present = [separator] if separator else [s for s in _SEPARATORS if s == BLANKS or s in text]
    splitters = [Splitter(each, system.geographic) for each in present]
    plain: list[Survey] = []
    for group in ("",) if system.geographic else ("", ".", ","):
        surveys: list[Survey] = []
        for splitter in splitters:
            try:
                surveys.append(Survey(sample, splitter, system, group))
            except ListError:
                # A long remark has many words; that is no reason to refuse a CSV file.
                if not any(survey.voters for survey in surveys):
                    raise
        best = max(surveys, key=lambda survey: (len(survey.voters), -_last_vote(survey)))
        if best.voters:
            yield best
            return
        plain = plain or surveys
    yield from plain


def _last_vote(survey: Survey) -> int:
    return survey.rows[survey.voters[-1]].line if survey.voters else 0


def _complete(
    survey: Survey,
    header: Row | None,
    columns: Columns,
    reading: notation.Reading,
    titles: set[int],
) -> Layout:
    system = survey.system
    good = [survey.rows[i] for i in survey.votes.get(columns, ())] or survey.numeric_rows(columns)
    named, header = header, header or headers.find_unnamed(survey, columns, good[0])
    width = Counter(len(row.cells) for row in good).most_common(1)[0][0]
    first = survey.rows[survey.voters[0]] if survey.voters else good[0]
    for row in survey.rows:
        if row.line >= first.line:
            break
        is_header = header and row.line == header.line
        if not (is_header or row.comment) and headers.is_title(row, survey, columns, header, width):
            titles.add(row.line)

    texts = [row.text(column) for row in good for column in columns]
    numerals = [n for text in texts if (n := read_number(text, survey.group))]
    groups = {numeral.group for numeral in numerals} & {".", ","}
    group = groups.pop() if len(groups) == 1 else survey.group
    warnings = []
    # Without known column names, a first row with no coordinates looks just like a title.
    skipped = {header.line} if header else titles
    unsure = [r.line for r in survey.rows if r.line in skipped and len(r.cells) <= width]
    if unsure and not named:
        warnings.append(
            tr(
                "These lines were taken as a title or header, not as points: {lines}.",
                lines=listed(unsure),
            )
        )
    if survey.group:
        warnings.append(
            tr(
                "{text} was read with a thousands mark, because only then does it lie in Slovenia. "
                "If these are local coordinates, the result is wrong.",
                text=quoted(texts[0]),
            )
        )
    for column in columns if header else ():
        if header and names.understand(header.text(column)).datum not in ("", system.datum):
            warnings.append(
                tr(
                    "The name of column {column} suggests another datum than “{system}”.",
                    column=choice.describe(column, header),
                    system=system.label,
                )
            )
    decimals = 2 * sum(map(has_decimals, texts)) > len(texts)
    mark = _decimal_mark(survey, good, columns, group)
    return Layout(
        survey.splitter, columns, reading, header, frozenset(titles), width, decimals, mark, group,
        warnings,
    )  # fmt: skip


def _decimal_mark(survey: Survey, rows: list[Row], columns: Columns, group: str) -> str:
    """The coordinates' mark, else the other numbers', else what goes with the separator."""
    if group:
        return "," if group == "." else "."
    for texts in (
        (row.text(column) for row in rows for column in columns),
        (cell.text for row in rows for cell in row.cells[columns[0] :]),
    ):
        marks = Counter(n.mark for text in texts if (n := read_number(text)) and n.mark)
        if marks:
            return marks.most_common(1)[0][0]
    return "," if survey.splitter.separator == ";" else "."


def _nothing_found(sample: Records, system: System, separator: str) -> ListError:
    if not "".join(sample.texts).strip():
        return ListError(tr("The list is empty."))
    for other in (SYSTEMS["d48gk"], SYSTEMS["wgs84"]):
        survey = next(_surveys(sample, other, separator))
        for columns, votes in survey.votes.items():
            row = survey.rows[next(iter(votes))]
            east, north = (np.array([survey.value(row, column)]) for column in columns)
            doubt = notation.hints(system, east, north)[0]
            if doubt and not survey.group:
                remedy = tr("Choose the system that the numbers are really in (SOURCE).")
                return ListError(f"{tr('Line {line}:', line=row.line)} {doubt} {remedy}")
    return ListError(
        tr(
            "No two columns hold positions in Slovenia in “{system}”. If the points lie "
            "elsewhere, name the columns with EAST_FIELD and NORTH_FIELD.",
            system=system.label,
        )
    )
