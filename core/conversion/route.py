"""Where data is to go, decided before any file's label is known."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from ..arrays import Floats
from ..crs import notation
from ..crs.declared import AUTO, DeclaredCrs, source_system
from ..errors import CoordinateError
from ..reporting.findings import Tally
from ..reporting.messages import tr
from ..reporting.reporter import Reporter
from ..systems import System, get_system
from ..transformer import Transformer
from .converter import Converter


class LayerResult(NamedTuple):
    """What became of one layer of a file; `name` is "" where a file holds just one.

    With a `transformer` it was converted. With a `problem` it could not be, and stays as it
    was. With neither, it already was in the target.
    """

    name: str
    declared_crs: DeclaredCrs
    transformer: Transformer | None = None
    tally: Tally | None = None
    problem: str = ""


def _built_in(source: System, target: System, height: str) -> Transformer:
    return Transformer(source, target, heights=(height, height))


class Route(NamedTuple):
    """`make(source, target, the label's height system)` builds a transformer.

    `source` is `auto`, or the system to read everything as. `unlabelled` is None where the
    user has no such choice, "" to refuse data without a label, else the system that it is in.
    `labels` replace the files' own, by table name; the name "" stands for every table.
    """

    target: System
    source: str = AUTO
    make: Callable[[System, System, str], Transformer] = _built_in
    unlabelled: str | None = None
    crs_overrides: Mapping[str, DeclaredCrs] | None = None
    # Whether a file may be added just to name the model, as a shapefile's .qmd is.
    annotates: bool = True
    # The names in the file's folder in lower case, if known: a disk is slow to find nothing.
    neighbours: Collection[str] | None = None

    def crs_for(self, own: DeclaredCrs, table: str = "") -> DeclaredCrs:
        """The label that counts for a table whose file says `own`."""
        labels = self.crs_overrides or {}
        return labels.get(table, labels.get("", own))

    def system(self, label: DeclaredCrs, reporter: Reporter) -> System:
        """The system by the label and the user's choices; an error if that would be a guess."""
        if self.source != AUTO or self.unlabelled is None or label.system:
            return source_system(label, self.source, reporter)
        if label.name:
            raise CoordinateError(label.explain())
        if not self.unlabelled:
            raise CoordinateError(
                tr("It has no CRS. Say which system data without one is in (UNLABELLED).")
            )
        system = get_system(self.unlabelled)
        reporter.info(
            tr("It has no CRS, and is read as “{system}”, as you chose.", system=system.label)
        )
        return system

    def transformer(
        self,
        label: DeclaredCrs,
        x: Floats,
        y: Floats,
        name: Callable[[int], str],
        reporter: Reporter,
    ) -> Transformer:
        """For data with this label and these sample points, which `name` names in messages."""
        system = notation.settle(self.system(label, reporter), x, y, name, reporter)
        return self.make(system, self.target, label.height)

    def converter(self, transformer: Transformer, reporter: Reporter) -> Converter:
        return Converter(transformer, reporter, measure=True)


def changes_nothing(transformer: Transformer) -> bool:
    return transformer.source == transformer.target and not transformer.heights


def is_in_place(label: DeclaredCrs, transformer: Transformer) -> bool:
    """Whether data with this label needs no change at all, not even to the label."""
    labelled = (label.system, label.height) == (transformer.target, transformer.height)
    return labelled and changes_nothing(transformer)
