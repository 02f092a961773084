"""What is to change in one batch."""

from __future__ import annotations

from typing import BinaryIO

import numpy as np

from ...arrays import Floats, Ints
from .spans import DECIMALS
from .tags import Tags

# A smaller change would be lost in the decimals that are written.
_LEAST, _LIMIT = 0.5 * 10.0**-DECIMALS, 1e10


class Edits:
    def __init__(self, tags: Tags) -> None:
        self._of = tags
        self._tags: list[Ints] = [np.empty(0, np.intp)]
        self._values: list[Floats] = [np.empty(0)]
        self._dropped: list[int] = []

    def add(self, tags: Ints, old: Floats, shifts: Floats) -> None:
        """Shift the values `old` of these tags. A shift of 0 or NaN leaves the line as it is."""
        new = old + shifts
        changed = (np.abs(shifts) > _LEAST) & (np.abs(new) < _LIMIT) & (tags >= 0)
        if not changed.all():
            tags, new = tags[changed], new[changed]
        self._tags.append(tags)
        self._values.append(new)

    def shift(self, tags: Ints, shifts: Floats) -> None:
        self.add(tags, self._of.numbers(tags), shifts)

    def drop(self, first: int, end: int) -> None:
        self._dropped += range(first, min(end, self._of.code.size))

    def write(self, stream: BinaryIO) -> int:
        tags, values = np.concatenate(self._tags), np.concatenate(self._values)
        return stream.write(self._of.rewritten(tags, values, np.array(self._dropped, np.intp)))
