"""Collect the changes to one batch of tags, and write the changed batch."""

from __future__ import annotations

from typing import BinaryIO

import numpy as np

from ...arrays import Floats, Ints
from .spans import DECIMALS
from .tags import Tags

# A smaller shift would be lost in the decimals that are written.
_LEAST_SHIFT, _LARGEST_VALUE = 0.5 * 10.0**-DECIMALS, 1e10


class TagEdits:
    """The tags of one batch that get a new number, or are dropped."""

    def __init__(self, batch: Tags) -> None:
        self._batch = batch
        self._tags: list[Ints] = [np.empty(0, np.intp)]
        self._values: list[Floats] = [np.empty(0)]
        self._dropped: list[int] = []

    def shift(self, tags: Ints, old: Floats, shifts: Floats) -> None:
        """Add `shifts` to the `old` values of these tags. A shift of 0 or NaN changes no byte."""
        new = old + shifts
        changed = (np.abs(shifts) > _LEAST_SHIFT) & (np.abs(new) < _LARGEST_VALUE) & (tags >= 0)
        if not changed.all():
            tags, new = tags[changed], new[changed]
        self._tags.append(tags)
        self._values.append(new)

    def drop(self, first: int, end: int) -> None:
        """Leave out the tags from `first` up to, but without, `end`."""
        self._dropped += range(first, min(end, self._batch.code.size))

    def write(self, stream: BinaryIO) -> int:
        tags, values = np.concatenate(self._tags), np.concatenate(self._values)
        return stream.write(self._batch.rewritten(tags, values, np.array(self._dropped, np.intp)))
