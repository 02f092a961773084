"""Convert a shapefile by rewriting its vertices and boxes; every other byte stays."""

from __future__ import annotations

import errno
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..arrays import Flags, Ints
from ..checks.converter import Converter
from ..checks.definitions import write_prj
from ..checks.findings import Tally
from ..checks.reporter import Reporter
from ..checks.wkt import read_prj, sidecar
from ..errors import FileError
from ..files import cannot_read, cannot_write
from ..route import Part, Route
from ..text import listed, quoted, tr
from . import features, qgis_metadata
from .shapefile_records import Reader, Shapes, Writer
from .shapefile_table import Table

_TABLE = (".cpg", ".cst", ".dbt", ".fpt")  # the encoding, and long texts
_STYLES = (".qml", ".sld", ".lyr", ".lyrx", ".avl", ".shp.xml")
_INDEXES = (".qix", ".sbn", ".sbx", ".fbn", ".fbx")
_ENDINGS = (".shx", ".dbf", ".prj", ".qpj", ".qmd", *_TABLE, *_STYLES, *_INDEXES)
_TABLE_BYTES = 4 << 20


def files(source: Path) -> list[Path]:
    """The .shp, and the files beside it that belong to it."""
    return [source, *filter(None, (sidecar(source, ending) for ending in _ENDINGS))]


def convert(source: Path, destination: Path, route: Route, reporter: Reporter) -> list[Part]:
    """Spatial indexes, and the label of QGIS 2, are left out: they would be stale."""
    with _explained(source, destination):
        with ExitStack() as stack:
            sample = _open(stack, source)[0].batches(features.SAMPLE_FEATURES)
            label, transformer = features.choose(route, read_prj(source), "", sample, reporter)
        if transformer is None:
            shutil.copyfile(source, destination)
            _copy(source, destination, _ENDINGS)
            return [Part("", label)]
        converter = route.converter(transformer, reporter)
        tally = rewrite(source, destination, converter, reporter, route.policy == "skip")
        _copy(source, destination, _STYLES)
        old = sidecar(source, ".qmd")
        metadata = qgis_metadata.restated(old.read_bytes() if old else b"", transformer)
        destination.with_suffix(".qmd").write_bytes(metadata.encode())
    if stale := [file.name for ending in _INDEXES if (file := sidecar(source, ending))]:
        reporter.info(tr("The spatial index is left out: {files}.", files=listed(stale)))
    return [Part("", label, transformer, tally)]


def rewrite(
    source: Path,
    destination: Path,
    converter: Converter,
    reporter: Reporter,
    skip: bool = False,
    as_layer: bool = False,
) -> Tally:
    """Write the shapes, their index, table and label.

    `skip` leaves out flagged features. `as_layer` is for a caller who has checked the fields,
    and wants only what a layer shows: no deleted rows.
    """
    with _explained(source, destination), ExitStack() as stack:
        reader, table = _open(stack, source)

        def create(ending: str) -> BinaryIO:
            return stack.enter_context(_beside(destination, source, ending).open("wb"))

        writer = Writer(stack.enter_context(destination.open("wb")), create(".shx"))
        most, done, size, written = features.BATCH_ITEMS, 0, 0, 0
        if table:
            dbf = create(".dbf")
            dbf.write(table.header)
            most = min(most, _TABLE_BYTES // max(table.width, 1))
        for ids, shapes in reader.batches(most):
            reporter.progress(size / reader.size)
            deleted = table.take(ids.size) if table else np.zeros(ids.size, dtype=bool)
            if table and not done and not as_layer:
                rows = min(features.SAMPLE_FEATURES, ids.size, table.count)
                first = Shapes(shapes.buffer, shapes.sizes[:rows])
                features.check_fields(table.numbers(rows), first, converter.transformer, reporter)
            lost = _move(shapes, ids, deleted, converter, writer, skip)
            dropped = (lost & ~deleted & skip) | (deleted & as_layer)
            writer.add(shapes, lost, dropped)
            if table:
                table.put(dbf, dropped)
            done, size = done + ids.size, size + len(shapes.buffer)
            written += int(np.count_nonzero(~(deleted | dropped)))
        if table:
            _compare_counts(source, reader, done, table.count, reporter)
            table.finish(dbf)
        writer.finish(reader.header)
        _copy(source, destination, _TABLE)
        label = write_prj(destination, converter.transformer.target, converter.transformer.height)
        label.replace(_beside(destination, source, ".prj"))
    return converter.finish(written)


def is_regular(source: Path) -> bool:
    """Whether it has an index and a table, and those agree on the number of features."""
    with suppress(FileError, OSError), ExitStack() as stack:
        reader, table = _open(stack, source)
        return table is not None and reader.count == table.count
    return False


def _move(
    shapes: Shapes, ids: Ints, deleted: Flags, converter: Converter, writer: Writer, skip: bool
) -> Flags:
    """Returns which records have no place in the target."""
    groups = [(shapes, converter)]
    if deleted.any():
        # A deleted row can be brought back, so its shape moves too, but is not counted.
        groups = [
            (Shapes(shapes.buffer, shapes.sizes, ~deleted), converter),
            (
                Shapes(shapes.buffer, shapes.sizes, deleted),
                Converter(converter.transformer, Reporter()),
            ),
        ]
        converter.tally.read -= int(deleted.sum())
    lost = np.zeros(ids.size, dtype=bool)
    for group, its_converter in groups:
        outcome = features.move(group, its_converter, ids.item, skip and its_converter is converter)
        group.write_boxes(outcome.spans)
        if its_converter is converter:
            writer.extent.widen(outcome.spans)
        lost |= outcome.lost
    return lost


def _compare_counts(
    source: Path, reader: Reader, shapes: int, rows: int, reporter: Reporter
) -> None:
    if shapes == rows:
        return
    mismatch = tr(
        "it has {shapes} shapes, but {rows} rows of attributes.", shapes=shapes, rows=rows
    )
    if reader.count is None:
        remedy = tr("Without its .shx file, nothing tells which belong together.")
        raise cannot_read(source, f"{mismatch} {remedy}")
    reporter.warn(f"{quoted(source.name)}: {mismatch}")


def _open(stack: ExitStack, source: Path) -> tuple[Reader, Table | None]:
    shp = stack.enter_context(source.open("rb"))
    shx, dbf = (
        stack.enter_context(file.open("rb")) if (file := sidecar(source, ending)) else None
        for ending in (".shx", ".dbf")
    )
    return Reader(shp, shx), Table(dbf) if dbf else None


def _beside(destination: Path, source: Path, ending: str) -> Path:
    """A sidecar keeps the case of its ending as long as the .shp does."""
    old = sidecar(source, ending) if source.suffix == destination.suffix else None
    ending = ending.upper() if destination.suffix.isupper() else ending
    return destination.with_suffix(old.name[-len(ending) :] if old else ending)


def _copy(source: Path, destination: Path, endings: tuple[str, ...]) -> None:
    for ending in endings:
        if file := sidecar(source, ending):
            shutil.copyfile(file, _beside(destination, source, ending))


@contextmanager
def _explained(source: Path, destination: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.filename and Path(error.filename) in files(source) and error.errno != errno.ENOSPC:
            raise cannot_read(error.filename, error) from error
        raise cannot_write(destination, error) from error
