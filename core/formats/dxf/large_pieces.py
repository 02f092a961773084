"""Name the entities that moved in one piece, and may be over a centimetre off for that."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ...arrays import Floats, Ints
from ...reporting.messages import listed, tr, translatable
from ...reporting.reporter import Reporter
from .entity_names import EntityNames
from .records import DxfRecords

_WARNED_METRES = 0.01
_MOST_DESCRIBED = 10  # for each cause; the others are only listed
_MOST_LISTED = 500
FAR_PARTS = translatable("It moved in one piece, so its far parts may be {metres} m off.")
PATTERN = translatable(
    "Its pattern moved in one piece, and may have slid by {metres} m within the boundary."
)
ONE_ELEVATION = translatable(
    "Its elevation changed in one piece, so its far parts may be {metres} m off."
)
_UNKNOWN_SIZE = translatable(
    "It moved in one piece, and the drawing does not tell its size. Parts that lie over 100 m "
    "from its insertion point may be over 1 cm off."
)


class LargePieces:
    """Warns of each such entity. Call `check` for each batch, and then `finish`."""

    def __init__(self, names: EntityNames, reporter: Reporter) -> None:
        self._names, self._reporter = names, reporter
        self._counts: Counter[str] = Counter()
        self._others: list[str] = []

    def check(self, records: DxfRecords, entities: Ints, errors: Floats, cause: str) -> None:
        """Warn of the entities whose error in metres is too large. Infinity means unknown."""
        (found,) = np.nonzero(errors > _WARNED_METRES)
        found = found[np.lexsort((-errors[found], entities[found]))]
        found = found[np.diff(entities[found], prepend=-1) != 0]
        for entity, error in zip(entities[found].tolist(), errors[found].tolist()):
            message = _UNKNOWN_SIZE if error == np.inf else cause
            self._counts[message] += 1
            if self._counts[message] <= _MOST_DESCRIBED:
                name = self._names.describe(records, entity)
                self._reporter.warn(f"{name}: {tr(message, metres=f'{error:.2f}')}")
            elif len(self._others) <= _MOST_LISTED:
                self._others.append(self._names.brief(records, entity))

    def finish(self) -> None:
        """List those that got no warning of their own."""
        if self._others:
            total = tr(
                "In all, {count} entities are too large to move exactly in one piece.",
                count=sum(self._counts.values()),
            )
            others = tr("The others are: {names}.", names=listed(self._others, _MOST_LISTED))
            self._reporter.warn(f"{total} {others}")
