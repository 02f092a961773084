"""Convert a shapefile by rewriting its vertices and boxes; every other byte stays."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO, cast

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...conversion import feature_batches, qgis_metadata
from ...conversion.converter import Converter
from ...conversion.route import LayerResult, Route
from ...crs.declared import DeclaredCrs
from ...crs.definitions import esri_wkt_of
from ...crs.wkt import read_prj_file
from ...errors import FileError, is_disk_full
from ...reporting.findings import Tally
from ...reporting.messages import quoted, tr
from ...reporting.reporter import Reporter
from ...storage.files import cannot_read, cannot_write
from ...storage.sidecars import Listing, sidecars
from ...transformer import Transformer
from ..descriptions import OLD_CRS
from .dbf import DbfTable
from .shp import ShapeRecords, ShpReader, ShpWriter

SPATIAL_INDEXES = (".qix", ".sbn", ".sbx", ".fbn", ".fbx")
TABLE_SIDECARS = (".cpg", ".cst", ".dbt", ".fpt")  # the encoding, and long texts
_ARCGIS_FILES = (".lyr", ".lyrx", ".shp.xml")  # these hold the CRS and the extent too
_STYLES = (".qml", ".sld", ".avl", *_ARCGIS_FILES)
_PARTS = (".shx", ".dbf", ".prj", ".qpj", ".qmd", *TABLE_SIDECARS, *SPATIAL_INDEXES)
_PREVIEWED = 50  # batches at most, should they hold only null shapes
_TABLE_BYTES = 4 << 20  # of the .dbf in one batch


def convert(source: Path, destination: Path, route: Route, reporter: Reporter) -> list[LayerResult]:
    """Convert a shapefile with its sidecars. Spatial indexes and QGIS 2's .qpj would be stale."""
    with _opened(source, destination, route.listing) as job:
        own = read_prj_file(job.sidecars[".prj"]) if ".prj" in job.sidecars else DeclaredCrs()
        crs, transformer = feature_batches.choose_transformer(
            route, own, "", job.preview(), reporter
        )
        if transformer is None:
            shutil.copyfile(source, destination)
            job.copy((*_PARTS, *_STYLES))
            return [LayerResult("", crs)]
        converter = route.converter(transformer, reporter)
        tally = job.rewrite(converter, reporter, skip=False, as_layer=False)
        job.copy(_STYLES)
        old = Path(job.sidecars[".qmd"]).read_bytes() if ".qmd" in job.sidecars else b""
        if old or route.adds_metadata or transformer.heights:
            # QGIS looks for this ending in lower case only.
            job.create(".qmd", exact=True).write(qgis_metadata.updated(old, transformer).encode())
    for ending in _ARCGIS_FILES:
        if ending in job.sidecars:
            reporter.warn(f"{quoted(os.path.basename(job.sidecars[ending]))}: {tr(OLD_CRS)}")
    return [LayerResult("", crs, transformer, tally)]


def convert_layer(
    source: Path, destination: Path, converter: Converter, reporter: Reporter, skip: bool
) -> Tally:
    """Convert only what a layer shows, so no styles or deleted rows. The caller checks fields."""
    with _opened(source, destination) as job:
        return job.rewrite(converter, reporter, skip, as_layer=True)


def is_regular(source: Path) -> bool:
    """Whether it has an index and a table, and those agree on the number of features."""
    with suppress(FileError), _opened(source, source) as job:
        return job.table is not None and job.reader.count == job.table.header.row_count
    return False


class _OpenShapefile:
    """An open shapefile, and where it is to go. `stack` closes every file."""

    def __init__(
        self, stack: ExitStack, source: Path, destination: Path, listing: Listing | None
    ) -> None:
        self._stack, self._source, self._destination = stack, source, destination
        # In a folder that is converted whole, styles are files of their own.
        self.sidecars = sidecars(source, _PARTS if listing else (*_PARTS, *_STYLES), listing)
        shp = self._open(str(source), "rb")
        shx, dbf = (
            self._open(self.sidecars[end], "rb") if end in self.sidecars else None
            for end in (".shx", ".dbf")
        )
        self.reader, self.table = ShpReader(shp, shx), DbfTable(dbf) if dbf else None
        width = max(self.table.header.row_size, 1) if self.table else 1
        self._batches = self.reader.batches(min(feature_batches.BATCH_ITEMS, _TABLE_BYTES // width))
        self._previewed: list[tuple[Ints, ShapeRecords]] = []
        self._empty_fields: list[str] = []  # the numeric columns that have had no value so far

    def preview(self) -> Iterator[tuple[Ints, ShapeRecords]]:
        """Yield the first batches, and keep them so that `rewrite` need not read them again."""
        for batch in islice(self._batches, _PREVIEWED):
            self._previewed.append(batch)
            yield batch

    def rewrite(
        self, converter: Converter, reporter: Reporter, skip: bool, as_layer: bool
    ) -> Tally:
        """Write the shapes, their index, table and CRS. `skip` leaves out flagged features."""
        table, transformer = self.table, converter.transformer
        writer = ShpWriter(self._open(str(self._destination), "wb"), self.create(".shx"))
        done = size = written = 0
        if table:
            dbf = self.create(".dbf")
            dbf.write(table.header.content)
        for ids, shapes in chain(self._previewed, self._batches):
            reporter.progress(size / self.reader.size)
            deleted = table.read(ids.size) if table else np.zeros(ids.size, dtype=bool)
            if table and not as_layer:
                self._check_fields(table, shapes, not done, transformer, reporter)
            lost, spans = _move(shapes, ids, deleted, converter, skip)
            dropped = np.where(deleted, as_layer, lost & skip)
            writer.add(shapes, spans, lost, dropped)
            if table:
                table.write(dbf, dropped)
            done, size = done + ids.size, size + len(shapes.buffer)
            written += ids.size - int(np.count_nonzero(deleted | dropped))
        if table:
            self._compare_counts(done, size, table.header.row_count, reporter)
            table.finish(dbf)
        writer.finish(self.reader.header)
        self.copy(TABLE_SIDECARS)
        self.create(".prj").write(esri_wkt_of(transformer.target, transformer.height).encode())
        return converter.finish(written)

    def create(self, ending: str, exact: bool = False) -> BinaryIO:
        """Open a new sidecar. Unless `exact`, its ending's letter case follows the input's."""
        stem, suffix = os.path.splitext(self._destination)
        if ending in self.sidecars and suffix == self._source.suffix:
            ending = self.sidecars[ending][-len(ending) :]
        elif suffix.isupper() and not exact:
            ending = ending.upper()
        return self._open(stem + ending, "wb")

    def copy(self, endings: tuple[str, ...]) -> None:
        for ending in endings:
            if ending in self.sidecars:
                shutil.copyfileobj(self._open(self.sidecars[ending], "rb"), self.create(ending))

    def _check_fields(
        self,
        table: DbfTable,
        shapes: ShapeRecords,
        first: bool,
        transformer: Transformer,
        reporter: Reporter,
    ) -> None:
        """Look for fields that repeat the coordinates, each in the first rows that fill it."""
        if first:
            is_numeric = {name: field.is_numeric for name, field in table.fields.items()}
            styles = [Path(self.sidecars[".qml"]).read_bytes()] if ".qml" in self.sidecars else []
            names = feature_batches.check_names(is_numeric, styles, transformer, reporter)
            rows: Ints = np.arange(
                min(feature_batches.SAMPLE_ROWS, shapes.sizes.size, table.header.row_count)
            )
            self._empty_fields = feature_batches.check_fields(
                table.numbers(names, rows), shapes, transformer, reporter
            )
        while len(self._empty_fields) > 1:
            filled = np.array([table.filled(name) for name in self._empty_fields])
            rows = np.flatnonzero(filled.any(axis=0))[: feature_batches.SAMPLE_ROWS]
            if not rows.size:
                break
            numbers = table.numbers(self._empty_fields, rows)
            feature_batches.check_fields(numbers, _subset(shapes, rows), transformer, reporter)
            self._empty_fields = [
                n for n, row in zip(self._empty_fields, filled) if not row[rows].any()
            ]

    def _open(self, path: str, mode: str) -> BinaryIO:
        return cast(BinaryIO, self._stack.enter_context(open(path, mode)))

    def _compare_counts(self, shapes: int, size: int, rows: int, reporter: Reporter) -> None:
        """Report a table of another length than the .shp. `size` is all the shapes' bytes."""
        if shapes == rows:
            return
        mismatch = tr(
            "it has {shapes} shapes, but {rows} rows of attributes.", shapes=shapes, rows=rows
        )
        if self.reader.count is None:
            remedy = tr("Without its .shx file, the shapes cannot be matched with their rows.")
            raise cannot_read(self._source, f"{mismatch} {remedy}")
        if shapes < rows and size + len(self.reader.header) < self.reader.size:
            raise self.reader.damaged_index()
        reporter.warn(f"{quoted(self._source.name)}: {mismatch}")


def _subset(shapes: ShapeRecords, items: Ints) -> ShapeRecords:
    starts, sizes = shapes.offsets[items], shapes.sizes[items]
    records = (shapes.buffer[start : start + size] for start, size in zip(starts, sizes))
    return ShapeRecords(bytearray().join(records), sizes)


def _move(
    shapes: ShapeRecords, ids: Ints, deleted: Flags, converter: Converter, skip: bool
) -> tuple[Flags, Floats]:
    """Convert a batch. Returns which records have no result, and the spans of the others."""
    hidden: Flags = np.zeros(deleted.size, dtype=bool)
    if deleted.any():
        # A deleted row can be brought back, so its shape moves too, but is not counted.
        silent = Converter(converter.transformer, Reporter())
        hidden = _move(
            ShapeRecords(shapes.buffer, shapes.sizes, deleted), ids, hidden, silent, False
        )[0]
        shapes = ShapeRecords(shapes.buffer, shapes.sizes, ~deleted)
        converter.tally.read -= int(deleted.sum())
    outcome = feature_batches.convert_batch(shapes, converter, ids.item, skip)
    shapes.write_boxes(outcome.spans)
    return outcome.lost | hidden, outcome.spans


@contextmanager
def _opened(
    source: Path, destination: Path, listing: Listing | None = None
) -> Iterator[_OpenShapefile]:
    """Open a shapefile, and turn an OSError into an error about the input or the output."""
    try:
        with ExitStack() as stack:
            yield _OpenShapefile(stack, source, destination, listing)
    except OSError as error:
        inputs = (str(source), *sidecars(source, (*_PARTS, *_STYLES)).values())
        if error.filename in inputs and not is_disk_full(error):
            raise cannot_read(error.filename, error) from error
        raise cannot_write(destination, error) from error
