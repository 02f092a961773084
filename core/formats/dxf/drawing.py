"""Convert a drawing in two passes: scan it for its CRS and blocks, and then rewrite it."""

from __future__ import annotations

import shutil
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import numpy as np

from ...arrays import Floats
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
from . import geodata, private_data, saved_views, units
from .attachments import Attachments
from .blocks import Blocks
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
        self._blocks, self._attachments, self._names = Blocks(), Attachments(), EntityNames()
        self._geodata_crs = DeclaredCrs()
        self._has_local_marker = False
        self._stated_unit: float | None = None

    def convert(self, destination: Path) -> LayerResult:
        self._scan()
        crs, sample = self._declared_crs(), self._blocks.measure()
        unit = units.choose(self._stated_unit, sample, self._reporter)
        sample = sample * unit
        x, y = self._telling_points(sample, crs).T
        transformer = self._route.transformer(
            crs, x, y, lambda _: tr("The drawing"), self._reporter
        )
        if is_in_place(crs, transformer):
            shutil.copyfile(self._path, destination)
            if prj := prj_of(self._path):
                shutil.copyfile(prj, destination.with_suffix(".prj"))
            return LayerResult("", crs)
        tally = self._rewrite(destination, ShiftField(transformer, sample, unit))
        if not sidecar(self._path, ".shp"):  # or the .prj would be that shapefile's
            write_prj(destination, transformer.target, transformer.height)
        return LayerResult("", crs, transformer, tally)

    def _scan(self) -> None:
        with closing(self._read(0, _SCAN_SHARE, skim=True)) as batches:
            for batch in batches:
                for scanner in (self._blocks, self._attachments, self._names):
                    scanner.scan(batch)
                if not self._geodata_crs.name:
                    self._geodata_crs = geodata.read_crs(batch)
                self._has_local_marker |= geodata.has_local_marker(batch)
                self._stated_unit = self._stated_unit or units.read_stated(batch)

    def _telling_points(self, sample: Floats, crs: DeclaredCrs) -> Floats:
        """The points that show the notation. A local drawing with GEODATA has none."""
        far = np.abs(sample).max(axis=1, initial=0) > _NEAR_ORIGIN
        points = sample[far] if far.any() else sample
        if not self._has_local_marker or 2 * units.is_national(points).sum() >= len(points):
            return points
        local = tr(
            "The drawing is in local coordinates, and only its geographic location (GEODATA) "
            "places it on the map."
        )
        if crs.system == self._route.target and self._route.source in (AUTO, crs.system.key):
            self._reporter.warn(local)
            return points[:0]
        remedy = tr(
            "Convert the coordinates of that location's marker and set it again in a CAD "
            "program, or move the drawing into national coordinates first."
        )
        raise CoordinateError(f"{local} {remedy}")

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
        entities = EntityMover(blocks, field, converter, reporter, self._names, self._attachments)
        keeps_geodata = self._geodata_crs.system == transformer.source == transformer.target
        batches, removed_geodata = self._read(_SCAN_SHARE, 1), False
        old_lines: list[int] = []
        # One batch is written while the next is worked out.
        with destination.open("wb") as stream, ThreadPoolExecutor(1) as writer, closing(batches):
            writing = writer.submit(lambda: 0)
            for batch in batches:
                edits = TagEdits(batch.tags)
                entities.move(batch, edits)
                saved_views.move(batch, field, edits)
                self._attachments.move(batch, blocks, edits)
                old_lines += map(batch.tags.line, private_data.old_points(batch, field, edits))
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
        if old_lines:
            reporter.warn(
                tr(
                    "Points that programs keep in their own data (XDATA, XRECORD) and that stay "
                    "in the old coordinates: {count}. The first is at line {line}.",
                    count=len(old_lines),
                    line=old_lines[0],
                )
            )
        tally = converter.tally
        if tally.read == entities.external_count:  # a sheet, whose views and clips have moved
            tally.written = tally.read
            return tally
        return converter.finish(tally.read)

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
