"""Find the separator under which a list's first rows make the most sense."""

from __future__ import annotations

from ...errors import ListError
from ...systems import System
from ..options import ListOptions
from ..reading.cells import BLANKS, Row, Splitter
from ..reading.pairs import Pair, has_decimals
from ..reading.text_records import TextRecords
from . import column_evidence, named_pairs
from . import header as headers
from .survey import Survey

# Of two that read equally many positions, the earlier wins.
_SEPARATORS = ("\t", ";", "|", ",", BLANKS)
_PROBE = 30  # rows


def find_header(survey: Survey, options: ListOptions) -> Row | None:
    if options.table:
        return survey.rows[0] if survey.rows else None
    fields = (options.east_field.strip(), options.north_field.strip())
    return headers.find_named(survey, [f for f in fields if f and not f.isdecimal()])


def surveys_of(sample: TextRecords, system: System, options: ListOptions) -> list[Survey]:
    """The best survey that finds Slovenia, or else every one, for names to decide."""
    text, separator = "".join(sample.texts), options.separator
    present = [separator] if separator else [s for s in _SEPARATORS if s == BLANKS or s in text]
    splitters = [Splitter(each, system.geographic) for each in present]
    splitters = _likely(splitters, sample, system, options)
    plain: list[Survey] = []
    for group in ("",) if system.geographic else ("", ".", ","):
        surveys: list[Survey] = []
        for splitter in splitters:
            try:
                surveys.append(Survey(sample, splitter, system, group, options.angles))
            except ListError:
                # A long remark has many words; that is no reason to refuse a CSV file.
                if not any(survey.voters for survey in surveys):
                    raise
        if any(survey.voters for survey in surveys):
            return [max(surveys, key=lambda survey: _merit(survey, options))]
        plain = plain or surveys
    return plain


def _likely(
    splitters: list[Splitter], sample: TextRecords, system: System, options: ListOptions
) -> list[Splitter]:
    """Just one, if the first rows leave no doubt; a wrong one would go through every row."""
    if len(splitters) < 2 or len(sample.texts) < 2 * _PROBE:
        return splitters
    start = TextRecords(sample.texts[:_PROBE], sample.lines[:_PROBE])
    try:
        probes = [Survey(start, each, system, "", options.angles) for each in splitters]
    except ListError:
        return splitters
    best = max(probes, key=lambda survey: _merit(survey, options))
    return [best.splitter] if len(best.voters) > _PROBE - 5 else splitters


def _merit(survey: Survey, options: ListOptions) -> tuple[int, ...]:
    """Greater for the separator that the list is more likely to have."""
    header = None if survey.splitter.blanks else find_header(survey, options)
    headed = header and len(header.cells) == survey.usual_width(header) > 1
    if headed and any(claim.matching for claim in named_pairs.named_pairs(survey, header)):
        return 1, len(survey.voters)
    if not survey.voters:
        return 0, 0
    strong = column_evidence.strong_pairs(survey)
    apart = any(not pair.joined and _is_parted(survey, pair) for pair in strong or survey.votes)
    # The degrees and minutes of a bad row, as in `46 14 5.5`, are no position.
    voters = {
        index
        for pair, votes in survey.votes.items()
        for index in votes
        if not survey.system.geographic or any(map(has_decimals, pair.texts(survey.rows[index])))
    }
    return 0, len(voters), bool(strong), apart, -survey.rows[survey.voters[-1]].line


def _is_parted(survey: Survey, pair: Pair) -> bool:
    """Whether nothing but the separator parts the two coordinates."""
    row = survey.rows[next(iter(survey.votes[pair]))]
    return not survey.splitter.blanks or row.record[pair.cells(row)[0].end] in " \t"
