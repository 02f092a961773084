"""Compare a folder's files with what was written, so that the report names each that is missing."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from ..reporting.entries import Entry
from ..reporting.messages import quoted, tr
from ..reporting.reporter import Reporter
from ..storage.long_paths import reachable_tree
from ..storage.sidecars import Listing
from .inventory import Item
from .remaining_sidecars import every_name, remarks


def account_for_parts(
    done: Sequence[tuple[Item, Entry]], tree: Path, reporter: Reporter
) -> Iterator[Entry]:
    """Yield the entries with remarks on the parts that are not in `tree`, and log those."""
    listing = cache(lambda folder: Listing(os.listdir(reachable_tree(tree / folder))))
    for item, entry in done:
        notes, warnings = _remarks(item, entry, listing(item.name.parent))
        for say, messages in ((reporter.info, notes), (reporter.warn, warnings)):
            for message in messages:
                say(f"{quoted(entry.name)}: {message}")
        yield entry._replace(notes=[*entry.notes, *notes], warnings=[*entry.warnings, *warnings])


def _remarks(item: Item, entry: Entry, written: Listing) -> tuple[list[str], list[str]]:
    """The notes and the warnings on an item's missing parts."""
    missing = [part for part in item.parts if part not in written.spellings(part)]
    if not missing:
        return [], []
    if entry.problem or not item.listing:
        return [tr("Left out with it: {files}.", files=every_name(missing))], []
    respelt = {
        part: name
        for part in missing
        for name in written.spellings(part)
        if name not in item.listing.spellings(part)
    }
    notes, warnings = remarks([part for part in missing if part not in respelt])
    for part, name in respelt.items():
        notes.append(tr("{old} is written as {new}.", old=quoted(part), new=quoted(name)))
    return notes, warnings
