"""Convert the positions of a list's rows, and keep count."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats
from ..checks import notation
from ..checks.findings import Finding, Tally
from ..checks.flagging import find
from ..errors import ListError
from ..systems import System
from ..text import listed, tr
from ..transformer import Transformer
from ..zone import Status
from .reader import ListReader, Rows


class Positions(NamedTuple):
    """One entry per record: NaN where it failed or is no data. `swapped` is north first."""

    east: Floats
    north: Floats
    swapped: Flags
    findings: list[Finding]


class RowConverter:
    """Applies `transformer` to rows, each in its own axis order and notation."""

    def __init__(self, reader: ListReader, transformer: Transformer) -> None:
        self.tally = Tally()
        self._reader, self._transformer = reader, transformer
        self._notations: Counter[System] = Counter()
        self._other_order = 0

    def convert(self, rows: Rows) -> Positions:
        reader, usual = self._reader, self._transformer
        east, north = np.full((2, rows.left.size), np.nan)
        swapped = np.array([way.swapped for way in reader.readings])[rows.reading]
        findings = [Finding(item, Status.FAILED, cause) for item, cause in rows.problems.items()]
        for index, way in enumerate(reader.readings):
            (items,) = np.nonzero((rows.reading == index) & ~np.isnan(rows.left))
            if not items.size:
                continue
            x, y = (rows.right, rows.left) if way.swapped else (rows.left, rows.right)
            x, y = x[items], y[items]
            transformer = Transformer(way.system, usual.target, usual.step or "triangles")
            result = transformer.convert(x, y)
            east[items], north[items] = result.east, result.north
            for finding in find(transformer, x, y, result, np.arange(1, items.size + 1)):
                findings.append(finding._replace(item=int(items[finding.item])))
            self._notations[way.system] += items.size
            self._other_order += items.size * (way.swapped != reader.layout.reading.swapped)
        findings.sort(key=lambda finding: finding.item)
        findings = [
            f._replace(cause=f"{tr('Line {line}:', line=rows.records.lines[f.item])} {f.cause}")
            for f in findings
        ]
        self.tally.read = self.tally.written = self.tally.read + int(rows.is_data.sum())
        self.tally.count(findings)
        return Positions(east, north, swapped, findings)

    def finish(self) -> list[str]:
        """Warnings about the list as a whole; an error if no row converted."""
        if self.tally.failed == self.tally.read:
            raise ListError(f"{tr('No row could be converted.')} {self.tally.first_failure}")
        source, warnings = self._transformer.source, list(self._reader.layout.warnings)
        for system, count in self._notations.items():
            if system != source:
                rows = tr("Rows: {count}.", count=count)
                warnings.append(f"{notation.restated(source, system)} {rows}")
        if self._other_order:
            warnings.append(
                tr(
                    "Rows with east and north in the other order, read as such: {count}.",
                    count=self._other_order,
                )
            )
        if self._reader.hidden_lines:
            warnings.append(
                tr(
                    "These comment lines hold positions, which were not converted: {lines}.",
                    lines=listed(self._reader.hidden_lines),
                )
            )
        return warnings
