"""Read a drawing twice: once to learn what it holds, and once to rewrite it."""

from __future__ import annotations

import shutil
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import numpy as np

from ...conversion.route import LayerResult, Route, is_in_place
from ...crs.declared import AUTO, DeclaredCrs
from ...crs.definitions import write_prj
from ...crs.wkt import read_prj
from ...errors import CoordinateError
from ...reporting.findings import Tally
from ...reporting.messages import quoted, tr
from ...reporting.reporter import Reporter
from ...storage.files import cannot_write
from ...storage.sidecars import prj_of, sidecar
from . import geodata, records, saved_views
from .blocks import Blocks
from .clips import Clips
from .edits import Edits
from .entities import Entities
from .entity_names import Names
from .ground import Ground
from .records import DxfRecords

_SURVEY_SHARE = 0.25
# Legends and title blocks lie this near the origin, and say nothing of the notation.
_NEAR_ORIGIN = 10e3


def files(source: Path) -> list[Path]:
    """The drawing, and its .prj if it has one."""
    return [source, *filter(None, [prj_of(source)])]


def convert(source: Path, destination: Path, route: Route, reporter: Reporter) -> list[LayerResult]:
    """Write the converted drawing, with a .prj beside it."""
    try:
        # A damaged number may overflow anywhere; what is not finite fails or stays.
        with np.errstate(all="ignore"):
            return [_Drawing(source, route, reporter).convert(destination)]
    except OSError as error:
        raise cannot_write(destination, error) from error


class _Drawing:
    def __init__(self, path: Path, route: Route, reporter: Reporter) -> None:
        self._path, self._route, self._reporter = path, route, reporter
        self._blocks, self._clips, self._names = Blocks(), Clips(), Names()
        self._located = DeclaredCrs()

    def convert(self, destination: Path) -> LayerResult:
        label = self._survey()
        sample = self._blocks.sample()
        far = np.abs(sample).max(axis=1, initial=0) > _NEAR_ORIGIN
        x, y = (sample[far] if far.any() else sample).T
        transformer = self._route.transformer(
            label, x, y, lambda _: tr("The drawing"), self._reporter
        )
        if is_in_place(label, transformer):
            for file in files(self._path):
                is_drawing = file == self._path
                shutil.copyfile(
                    file, destination if is_drawing else destination.with_suffix(".prj")
                )
            return LayerResult("", label)
        tally = self._rewrite(destination, Ground(transformer, sample))
        if not sidecar(self._path, ".shp"):  # whose .prj that would be
            write_prj(destination, transformer.target, transformer.height)
        return LayerResult("", label, transformer, tally)

    def _survey(self) -> DeclaredCrs:
        located = DeclaredCrs()
        with closing(self._read(0, _SURVEY_SHARE, skim=True)) as batches:
            for batch in batches:
                for listener in (self._blocks, self._clips, self._names):
                    listener.note(batch)
                located = located if located.name else geodata.label(batch)
        beside, self._located = read_prj(self._path), located
        own = beside if beside.name else located
        label = self._route.crs_for(own)
        chosen = self._route.source != AUTO or label is not own
        if located.system and own.system != located.system and not chosen:
            raise CoordinateError(
                tr(
                    "The .prj says {first}, but the drawing's own geographic location says "
                    "{second}. Choose the system that the numbers are really in (SOURCE).",
                    first=quoted(beside.name),
                    second=quoted(located.name),
                )
            )
        return label

    def _rewrite(self, destination: Path, ground: Ground) -> Tally:
        blocks, reporter = self._blocks, self._reporter
        blocks.settle(ground)
        converter = self._route.converter(ground.transformer, reporter)
        entities = Entities(blocks, ground, converter, reporter, self._names)
        transformer, removed = ground.transformer, False
        still_true = self._located.system == transformer.source == transformer.target
        batches = self._read(_SURVEY_SHARE, 1)
        # One batch is written while the next is worked out.
        with destination.open("wb") as stream, ThreadPoolExecutor(1) as writer, closing(batches):
            written = writer.submit(int)
            for batch in batches:
                edits = Edits(batch.tags)
                entities.move(batch, edits)
                saved_views.move(batch, ground, edits)
                self._clips.move(batch, blocks, edits)
                removed |= not still_true and geodata.remove(batch, edits)
                written.result()
                written = writer.submit(edits.write, stream)
            written.result()
        entities.finish()
        if removed:
            reporter.warn(
                tr(
                    "The drawing's geographic location (GEODATA) described the old coordinates, "
                    "and was removed. Set it again if you need it."
                )
            )
        return converter.finish(converter.tally.read)

    def _read(
        self, start: float, end: float, skim: bool = False
    ) -> Generator[DxfRecords, None, None]:
        """The batches, with the progress going from `start` to `end`."""
        share = 0.0
        with closing(records.read(self._path, self._blocks.owners, skim)) as batches:
            for batch in batches:
                yield batch
                share = max(share, batch.tags.reached / self._path.stat().st_size)
                self._reporter.progress(start + (end - start) * share)
