"""Read ahead as far as it takes to find a list's layout."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator

from ...systems import System
from ..options import ListOptions
from ..reading.sniffing import find_positions, may_hold_position
from ..reading.text_records import TextRecords
from .diagnosis import NoPositions
from .layout import Layout, find_layout

_SAMPLE, _FARTHEST = 200_000, 50_000_000  # characters
_HEAD, _MOST, _LATER = 1000, 3000, 300  # records
_TRIES = 12


def read_ahead(
    batches: Iterable[TextRecords], system: System, options: ListOptions
) -> tuple[Layout, Iterator[TextRecords]]:
    """The layout, and all the batches again."""
    batches, ahead, size = iter(batches), [], 0
    for batch in batches:
        ahead.append(batch)
        size += sum(map(len, batch.texts))
        if size >= _SAMPLE:
            break
    first = TextRecords([t for b in ahead for t in b.texts], [n for b in ahead for n in b.lines])
    later = (
        at for at in range(_HEAD, len(first.texts)) if may_hold_position(first.texts[at], system)
    )
    head = range(min(_HEAD, len(first.texts)))
    try:
        layout = find_layout(_picked(first, head, later), system, options)
    except NoPositions as nothing:
        # Loggers write zeros for hours before their first fix.
        start, tries = _picked(first, head[:60]), 0
        rest = TextRecords(first.texts[len(start.texts) :], first.lines[len(start.texts) :])
        while True:
            found = _picked(rest, _promising(rest.texts, system, nothing.wanted))
            tries += bool(found.texts)
            sample = TextRecords(start.texts + found.texts, [*start.lines, *found.lines])
            if found.texts and (late := _try(sample, system, options)):
                layout = late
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
    maybe = [at for at, text in enumerate(texts) if may_hold_position(text, system)]
    if wanted:
        return list(itertools.islice((at for at in maybe if wanted(texts[at])), _LATER))
    plain = (at for at in maybe if any(find_positions(texts[at], system)))
    return list(itertools.islice(plain, _LATER)) or maybe[-20:]


def _try(sample: TextRecords, system: System, options: ListOptions) -> Layout | None:
    try:
        return find_layout(sample, system, options)
    except NoPositions:
        return None


def _released(batches: list[TextRecords]) -> Iterator[TextRecords]:
    batches.reverse()
    while batches:
        yield batches.pop()
