"""Find the separator under which a list's first rows make the most sense."""

from __future__ import annotations

from ...errors import ListError
from ...systems import System
from ..options import ListOptions
from ..reading.cells import WHITESPACE, Splitter
from ..reading.pairs import Pair, has_decimals
from ..reading.text_records import TextRecords
from . import column_evidence, named_pairs
from . import header as headers
from .list_sample import ListSample

# Of two that read equally many positions, the earlier wins.
_SEPARATORS = ("\t", ";", "|", ",", WHITESPACE)
_PROBE = 30  # rows


def samples_of(records: TextRecords, system: System, options: ListOptions) -> list[ListSample]:
    """The best sample with positions in Slovenia; else one per separator, for names to decide."""
    text, separator = "".join(records.texts), options.separator
    present = [separator] if separator else [s for s in _SEPARATORS if s == WHITESPACE or s in text]
    splitters = [Splitter(each, system.geographic) for each in present]
    splitters = _likely(splitters, records, system, options)
    plain: list[ListSample] = []
    for thousands in ("",) if system.geographic else ("", ".", ","):
        samples: list[ListSample] = []
        for splitter in splitters:
            try:
                samples.append(ListSample(records, splitter, system, thousands, options.angles))
            except ListError:
                # A long remark has many words; that is no reason to refuse a CSV file.
                if not any(sample.voters for sample in samples):
                    raise
        if any(sample.voters for sample in samples):
            return [max(samples, key=lambda sample: _merit(sample, options))]
        plain = plain or samples
    return plain


def _likely(
    splitters: list[Splitter], records: TextRecords, system: System, options: ListOptions
) -> list[Splitter]:
    """The splitters worth trying: only one if the first rows leave no doubt, which saves time."""
    if len(splitters) < 2 or len(records.texts) < 2 * _PROBE:
        return splitters
    start = TextRecords(records.texts[:_PROBE], records.lines[:_PROBE])
    try:
        probes = [ListSample(start, each, system, "", options.angles) for each in splitters]
    except ListError:
        return splitters
    best = max(probes, key=lambda sample: _merit(sample, options))
    return [best.splitter] if len(best.voters) > _PROBE - 5 else splitters


def _merit(sample: ListSample, options: ListOptions) -> tuple[int, ...]:
    """A rank that is greater for the separator that the list is more likely to have."""
    header = None if sample.splitter.by_spaces else headers.find_header(sample, options)
    headed = header and len(header.cells) == sample.usual_width(header) > 1
    if headed and any(claim.matching for claim in named_pairs.named_pairs(sample, header)):
        return 1, len(sample.voters)
    if not sample.voters:
        return 0, 0
    strong = column_evidence.strong_pairs(sample)
    apart = any(_is_separated(sample, pair) for pair in strong or sample.votes)
    # The degrees and minutes of a bad row, as in `46 14 5.5`, are no position.
    voters = {
        index
        for pair, votes in sample.votes.items()
        for index in votes
        if not sample.system.geographic or any(map(has_decimals, pair.texts(sample.rows[index])))
    }
    return 0, len(voters), bool(strong), apart, -sample.rows[sample.voters[-1]].line


def _is_separated(sample: ListSample, pair: Pair) -> bool:
    """Whether nothing but the separator stands between the two coordinates."""
    if pair.in_one_cell:
        return False
    row = sample.rows[next(iter(sample.votes[pair]))]
    return not sample.splitter.by_spaces or row.record[pair.cells(row)[0].end] in " \t"
