"""Search for a list's layout: read ahead as far as it takes, and try each separator."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from ...errors import ListError
from ...reporting.messages import quoted, tr
from ...systems import System
from ..options import ANGLE_FORMS, DECIMAL, DETECT, ListOptions
from ..reading.cells import WHITESPACE, Splitter
from ..reading.pairs import Pair, has_decimals
from ..reading.sniffing import METRES_AND_DEGREES, find_positions, may_hold_position
from ..reading.text_records import TextRecords
from .alignment import find_alignment
from .column_choice import choose
from .column_evidence import strong_pairs
from .diagnosis import NoPositions, refuse_other_files, why_no_positions
from .header import find_header
from .layout import ListLayout
from .list_sample import ListSample
from .named_pairs import named_pairs

_SAMPLE, _FARTHEST = 200_000, 50_000_000  # characters read at first, and at most
_HEAD, _MOST, _LATER = 1000, 3000, 300  # records tried: from the start, in all, from a later batch
_TRIES = 12
_DECLARED = re.compile(r'(?i)"?sep=(.)"?[;,\t]*[\r\n]*')
# Of two that read equally many positions, the earlier wins.
_SEPARATORS = ("\t", ";", "|", ",", WHITESPACE)
_PROBE = 30  # rows


def read_ahead(
    batches: Iterable[TextRecords], system: System, options: ListOptions
) -> tuple[ListLayout, Iterator[TextRecords]]:
    """The list's layout, and an iterator over all of `batches`, from the first."""
    batches, ahead, size = iter(batches), [], 0
    for batch in batches:
        ahead.append(batch)
        size += sum(map(len, batch.texts))
        if size >= _SAMPLE:
            break
    first = TextRecords([t for b in ahead for t in b.texts], [n for b in ahead for n in b.lines])
    indices = range(len(first.texts))
    later = (at for at in indices[_HEAD:] if may_hold_position(first.texts[at], system))
    tried = itertools.islice(itertools.chain(indices[:_HEAD], later), _MOST)
    try:
        layout = _find_layout(first.picked(tried), system, options)
    except NoPositions as nothing:
        # Loggers write zeros for hours before their first fix.
        start, rest, tries = first.picked(indices[:60]), first.picked(indices[60:]), 0
        while True:
            found = rest.picked(_promising(rest.texts, system, nothing.wanted))
            tries += bool(found.texts)
            records = TextRecords(start.texts + found.texts, [*start.lines, *found.lines])
            if found.texts:
                with suppress(NoPositions):
                    layout = _find_layout(records, system, options)
                    break
            following = next(batches, None) if size < _FARTHEST and tries < _TRIES else None
            if following is None:
                raise
            ahead.append(rest := following)
            size += sum(map(len, rest.texts))
    return layout, itertools.chain(_released(ahead), batches)


def _promising(texts: list[str], system: System, wanted: Callable[[str], bool] | None) -> list[int]:
    """The indices of the later records that are most likely to hold a position."""
    maybe = [at for at, text in enumerate(texts) if may_hold_position(text, system)]
    if wanted:
        return list(itertools.islice((at for at in maybe if wanted(texts[at])), _LATER))
    plain = (at for at in maybe if any(find_positions(texts[at], system)))
    return list(itertools.islice(plain, _LATER)) or maybe[-20:]


def _released(batches: list[TextRecords]) -> Iterator[TextRecords]:
    """Iterate over `batches`, and empty the list on the way to free their memory."""
    while batches:
        yield batches.pop(0)


def _find_layout(records: TextRecords, system: System, options: ListOptions) -> ListLayout:
    """The one way to read `records` as positions in `system`. Doubt raises a `ListError`."""
    _check(options, system)
    if not options.table:
        refuse_other_files(records)
    declared = _DECLARED.fullmatch(records.texts[0]) if records.texts else None
    titles = set()
    if declared:
        titles.add(records.lines[0])
        records = records.picked(range(1, len(records.texts)))
        options = options._replace(separator=declared[1])

    problem = None
    samples = _samples_of(records, system, options)
    for sample in samples:
        headed = sample.with_header(find_header(sample))
        try:
            chosen = choose(headed)
        except ListError as error:
            problem = problem or error
            continue
        if chosen:
            return ListLayout(headed, chosen, titles)
    if problem:
        raise problem
    plain = ListOptions(separator=options.separator)
    others = [s for each in METRES_AND_DEGREES for s in _samples_of(records, each, plain)]
    raise NoPositions(why_no_positions(samples[0], [each for each in others if not each.thousands]))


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


def _samples_of(records: TextRecords, system: System, options: ListOptions) -> list[ListSample]:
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
                samples.append(ListSample(records, splitter, system, options, thousands))
            except ListError:
                # A long remark has many words; that is no reason to refuse a CSV file.
                if not any(sample.voters for sample in samples):
                    raise
        if any(sample.voters for sample in samples):
            best = max(samples, key=_merit)
            if alignment := find_alignment(best):
                splitter = Splitter(WHITESPACE, system.geographic, alignment=alignment)
                best = ListSample(records, splitter, system, options, thousands)
            return [best]
        plain = plain or samples
    return plain


def _likely(
    splitters: list[Splitter], records: TextRecords, system: System, options: ListOptions
) -> list[Splitter]:
    """The splitters worth trying: only one if the first rows leave no doubt, which saves time."""
    if len(splitters) < 2 or len(records.texts) < 2 * _PROBE:
        return splitters
    start = records.picked(range(_PROBE))
    try:
        probes = [ListSample(start, each, system, options) for each in splitters]
    except ListError:
        return splitters
    best = max(probes, key=_merit)
    return [best.splitter] if len(best.voters) > _PROBE - 5 else splitters


def _merit(sample: ListSample) -> tuple[int, ...]:
    """A rank that is greater for the separator that the list is more likely to have."""
    headed = sample.with_header(None if sample.splitter.by_spaces else find_header(sample))
    if len(headed.names) > 1 and headed.is_aligned and any(p.matching for p in named_pairs(headed)):
        return 1, len(sample.voters)
    if not sample.voters:
        return 0, 0
    strong = strong_pairs(sample)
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
