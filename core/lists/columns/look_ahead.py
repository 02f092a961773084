"""Read ahead as far as it takes to find a list's layout."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from ...systems import System
from ..options import ListOptions
from ..reading.sniffing import find_positions, may_hold_position
from ..reading.text_records import TextRecords
from .diagnosis import NoPositions
from .layout import ListLayout, find_layout

_SAMPLE, _FARTHEST = 200_000, 50_000_000  # characters read at first, and at most
_HEAD, _MOST, _LATER = 1000, 3000, 300  # records tried: from the start, in all, from a later batch
_TRIES = 12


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
    try:
        layout = find_layout(_picked(first, indices[:_HEAD], later), system, options)
    except NoPositions as nothing:
        # Loggers write zeros for hours before their first fix.
        start, tries = _picked(first, indices[:60]), 0
        rest = TextRecords(first.texts[len(start.texts) :], first.lines[len(start.texts) :])
        while True:
            found = _picked(rest, _promising(rest.texts, system, nothing.wanted))
            tries += bool(found.texts)
            records = TextRecords(start.texts + found.texts, [*start.lines, *found.lines])
            if found.texts:
                with suppress(NoPositions):
                    layout = find_layout(records, system, options)
                    break
            following = next(batches, None) if size < _FARTHEST and tries < _TRIES else None
            if following is None:
                raise
            ahead.append(rest := following)
            size += sum(map(len, rest.texts))
    return layout, itertools.chain(_released(ahead), batches)


def _picked(records: TextRecords, *indices: Iterable[int]) -> TextRecords:
    chosen = list(itertools.islice(itertools.chain(*indices), _MOST))
    return TextRecords([records.texts[at] for at in chosen], [records.lines[at] for at in chosen])


def _promising(texts: list[str], system: System, wanted: Callable[[str], bool] | None) -> list[int]:
    """The indices of the later records that are most likely to hold a position."""
    maybe = [at for at, text in enumerate(texts) if may_hold_position(text, system)]
    if wanted:
        return list(itertools.islice((at for at in maybe if wanted(texts[at])), _LATER))
    plain = (at for at in maybe if any(find_positions(texts[at], system)))
    return list(itertools.islice(plain, _LATER)) or maybe[-20:]


def _released(batches: list[TextRecords]) -> Iterator[TextRecords]:
    """Iterate over `batches`, and empty the list on the way to free their memory."""
    batches.reverse()
    while batches:
        yield batches.pop()
