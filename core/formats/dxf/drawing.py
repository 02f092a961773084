"""Convert a drawing in two passes: scan it for its CRS and blocks, and then rewrite it."""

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
from ...storage.files import write_errors
from ...storage.sidecars import prj_of, sidecar
from . import geodata, saved_views
from .blocks import Blocks
from .clips import ClipBoundaries
from .edits import TagEdits
from .entities import EntityMover
from .entity_names import EntityNames
from .records import DxfRecords, read_records
from .shift_field import ShiftField

_SCAN_SHARE = 0.25  # of the progress bar
# Legends and title blocks lie this near the origin, and say nothing of the notation.
_NEAR_ORIGIN = 10e3


def convert(source: Path, destination: Path, route: Route, reporter: Reporter) -> list[LayerResult]:
    """Write the converted drawing, with a .prj beside it."""
    # A damaged number may overflow anywhere; what is not finite fails or stays.
    with write_errors(destination), np.errstate(all="ignore"):
        return [_Drawing(source, route, reporter).convert(destination)]


class _Drawing:
    """One conversion, with what its first pass learns for the second."""

    def __init__(self, path: Path, route: Route, reporter: Reporter) -> None:
        self._path, self._route, self._reporter = path, route, reporter
        self._blocks, self._clips, self._names = Blocks(), ClipBoundaries(), EntityNames()
        self._geodata_crs = DeclaredCrs()

    def convert(self, destination: Path) -> LayerResult:
        self._scan()
        crs, sample = self._declared_crs(), self._blocks.measure()
        far = np.abs(sample).max(axis=1, initial=0) > _NEAR_ORIGIN
        x, y = (sample[far] if far.any() else sample).T
        transformer = self._route.transformer(
            crs, x, y, lambda _: tr("The drawing"), self._reporter
        )
        if is_in_place(crs, transformer):
            shutil.copyfile(self._path, destination)
            if prj := prj_of(self._path):
                shutil.copyfile(prj, destination.with_suffix(".prj"))
            return LayerResult("", crs)
        tally = self._rewrite(destination, ShiftField(transformer, sample))
        if not sidecar(self._path, ".shp"):  # or the .prj would be that shapefile's
            write_prj(destination, transformer.target, transformer.height)
        return LayerResult("", crs, transformer, tally)

    def _scan(self) -> None:
        with closing(self._read(0, _SCAN_SHARE, skim=True)) as batches:
            for batch in batches:
                for scanner in (self._blocks, self._clips, self._names):
                    scanner.scan(batch)
                if not self._geodata_crs.name:
                    self._geodata_crs = geodata.read_crs(batch)

    def _declared_crs(self) -> DeclaredCrs:
        """The CRS by the .prj, or else by GEODATA. If they disagree, the user must have chosen."""
        in_prj, in_geodata = read_prj(self._path), self._geodata_crs
        own = in_prj if in_prj.name else in_geodata
        crs = self._route.crs_for(own)
        is_chosen = self._route.source != AUTO or crs is not own
        if in_geodata.system and own.system != in_geodata.system and not is_chosen:
            raise CoordinateError(
                tr(
                    "The .prj says {first}, but the drawing's own geographic location says "
                    "{second}. Choose the system that the numbers are really in (SOURCE).",
                    first=quoted(in_prj.name),
                    second=quoted(in_geodata.name),
                )
            )
        return crs

    def _rewrite(self, destination: Path, field: ShiftField) -> Tally:
        blocks, reporter, transformer = self._blocks, self._reporter, field.transformer
        blocks.find_maps(field)
        converter = self._route.converter(transformer, reporter)
        entities = EntityMover(blocks, field, converter, reporter, self._names)
        keeps_geodata = self._geodata_crs.system == transformer.source == transformer.target
        batches, removed_geodata = self._read(_SCAN_SHARE, 1), False
        # One batch is written while the next is worked out.
        with destination.open("wb") as stream, ThreadPoolExecutor(1) as writer, closing(batches):
            writing = writer.submit(lambda: 0)
            for batch in batches:
                edits = TagEdits(batch.tags)
                entities.move(batch, edits)
                saved_views.move(batch, field, edits)
                self._clips.move(batch, blocks, edits)
                if not keeps_geodata:
                    removed_geodata |= geodata.remove(batch, edits)
                writing.result()
                writing = writer.submit(edits.write, stream)
            writing.result()
        entities.finish()
        if removed_geodata:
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
        with closing(read_records(self._path, self._blocks.numbers, skim)) as batches:
            for batch in batches:
                yield batch
                share = max(share, batch.tags.bytes_read / self._path.stat().st_size)
                self._reporter.progress(start + (end - start) * share)
