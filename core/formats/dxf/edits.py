"""Collect the changes to one batch of tags, and write the changed batch."""

from __future__ import annotations

from typing import BinaryIO

import numpy as np

from ...arrays import Flags, Floats, Ints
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
        self._exact: list[Ints] = [np.empty(0, np.intp)]
        self._dropped: list[int] = []

    def shift(self, tags: Ints, old: Floats, shifts: Floats, exact: Flags | bool = False) -> None:
        """Add `shifts` to the `old` values of these tags. A shift of 0 or NaN changes no byte.

        The sum is rounded to seven decimals, except where `exact` is true.
        """
        new = old + shifts
        usable = (np.abs(new) < _LARGEST_VALUE) & (tags >= 0)
        changed = usable & (np.abs(shifts) > _LEAST_SHIFT)
        if np.any(exact):
            unrounded = exact & usable & (new != old)
            self._exact.append(tags[unrounded])
            changed |= unrounded
        if not changed.all():
            tags, new = tags[changed], new[changed]
        self._tags.append(tags)
        self._values.append(new)

    def unchanged(self, tags: Ints) -> Ints:
        """Those of these tags that have got no new number."""
        return tags[~np.isin(tags, np.concatenate(self._tags))] if tags.size else tags

    def drop(self, first: int, end: int) -> None:
        """Leave out the tags from `first` up to, but without, `end`."""
        self._dropped += range(first, min(end, self._batch.code.size))

    def write(self, stream: BinaryIO) -> int:
        tags, values = np.concatenate(self._tags), np.concatenate(self._values)
        exact, dropped = np.concatenate(self._exact), np.array(self._dropped, np.intp)
        return stream.write(self._batch.rewritten(tags, values, exact, dropped))
