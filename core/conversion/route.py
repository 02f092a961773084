"""The user's choices for a run, from which each layer's own CRS makes a transformer."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ..arrays import Floats
from ..crs import notation
from ..crs.declared import AUTO, DeclaredCrs, source_system
from ..errors import CoordinateError
from ..reporting.findings import Tally
from ..reporting.messages import quoted, tr
from ..reporting.reporter import Reporter
from ..storage.sidecars import Listing
from ..systems import System
from ..transformer import Transformer
from .converter import Converter


class LayerResult(NamedTuple):
    """What became of one layer of a file. Its `name` is "" if the file holds just one.

    With a `transformer` it was converted. With a `problem` it could not be, and stays as it
    was. With neither, it already was in the target system.
    """

    name: str
    declared_crs: DeclaredCrs
    transformer: Transformer | None = None
    tally: Tally | None = None
    problem: str = ""

    def about(self, message: str) -> str:
        """The message with the layer's name before it, if it has one."""
        return f"{quoted(self.name)}: {message}" if self.name else message


def _by_built_in_model(source: System, target: System, height: str) -> Transformer:
    return Transformer(source, target, heights=(height, height))


class Route(NamedTuple):
    """Where data is to go and how, decided before any file's CRS is known."""

    target: System
    # The key of the system to read everything as, or `auto` to go by each file's CRS.
    source: str = AUTO
    # Builds a transformer from the source, the target, and the height system that the CRS names.
    make_transformer: Callable[[System, System, str], Transformer] = _by_built_in_model
    # The system of data without a CRS. If there is none, such data is refused.
    unlabelled: System | None = None
    # Whether the run is over a folder or a project, whose files the user has not seen one by one.
    many_files: bool = False
    # CRSs that replace the file's own, by table name. The name "" stands for every table.
    crs_overrides: Mapping[str, DeclaredCrs] | None = None
    # Whether a file may be added just to name the model, as a shapefile's .qmd is.
    adds_metadata: bool = True
    # Whether a file's hand-placed labels may move with it. A project moves them by its own styles.
    moves_labels: bool = True
    # The files of the input's folder, if that whole folder is being converted.
    listing: Listing | None = None
    # Turns the CRS that a file declares into the one that it has with all of its sidecars.
    complete_crs: Callable[[DeclaredCrs], DeclaredCrs] | None = None

    @property
    def needs_source(self) -> bool:
        """Whether the remedy for a missing CRS is to choose SOURCE, and the user has not."""
        return self.source == AUTO and not (self.many_files or self.unlabelled)

    def crs_for(self, own: DeclaredCrs, table: str = "") -> DeclaredCrs:
        """The CRS that counts for a table whose file declares `own`."""
        overrides = self.crs_overrides or {}
        chosen = overrides.get(table, overrides.get(""))
        return chosen or (self.complete_crs(own) if self.complete_crs else own)

    def system(self, crs: DeclaredCrs, reporter: Reporter) -> System:
        """The system that data with this CRS is in. It is an error if that would be a guess."""
        if crs.system or self.source != AUTO or self.needs_source:
            return source_system(crs, self.source, reporter)
        if crs.name:
            raise CoordinateError(crs.explain())
        if not self.unlabelled:
            raise CoordinateError(
                tr("It has no CRS. Say which system data without one is in (UNLABELLED).")
            )
        reporter.info(
            tr(
                "It has no CRS, and is read as “{system}”, as you chose.",
                system=self.unlabelled.label,
            )
        )
        return self.unlabelled

    def transformer(
        self, crs: DeclaredCrs, x: Floats, y: Floats, name: Callable[[int], str], reporter: Reporter
    ) -> Transformer:
        """The transformer for data with this CRS and these sample points.

        `name(i)` is what a message calls point i.
        """
        system = notation.settle(self.system(crs, reporter), x, y, name, reporter)
        return self.make_transformer(system, self.target, crs.height)

    def converter(self, transformer: Transformer, reporter: Reporter) -> Converter:
        """A converter for a whole file: it keeps flagged features, and measures the shift."""
        return Converter(transformer, reporter, measure=True)


def changes_nothing(transformer: Transformer) -> bool:
    """Whether every coordinate and height stays as it is."""
    return transformer.source == transformer.target and not transformer.heights


def is_in_place(crs: DeclaredCrs, transformer: Transformer) -> bool:
    """Whether data with this CRS needs no change at all, not even to the CRS."""
    has_target_crs = (crs.system, crs.height) == (transformer.target, transformer.height)
    return has_target_crs and changes_nothing(transformer)
