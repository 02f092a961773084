"""A coordinate list as a point layer."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from qgis.core import QgsFields, QgsWkbTypes

from ...core.errors import ListError
from ...core.findings import Tally
from ...core.lists.layout import Options
from ...core.lists.positions import RowConverter
from ...core.lists.reader import ListReader, Rows
from ...core.lists.table import Schema, cell_rows
from ...core.text import tr
from ...core.transformer import Transformer
from ..crs import crs_of
from . import shapefile_text
from .features import make_feature, make_fields, point
from .layer_input import LayerInput
from .list_sources import ListSource, LoadedTable, Sheet, TextFile
from .run import Run
from .sinks import Shape
from .warning_layer import WarningLayer

# Yields each data row's index in the batch and its attribute values.
_Attributes = Callable[[ListReader, Rows], Iterator[tuple[int, list[Any]]]]


def points_from_list(
    run: Run, transformer: Transformer, path: str, options: Options, encoding: str, sheet: str
) -> Tally:
    table, system = run.given_layer, transformer.source
    if bool(path) == bool(table):
        raise ListError(tr("Give either a file (INPUT) or a loaded table (TABLE)."))
    source: ListSource
    if table:
        source = LoadedTable(table)
    elif path.lower().endswith((".xlsx", ".xlsm", ".ods")):
        source = Sheet.find(path, sheet, system, options)
    else:
        source = TextFile(path, encoding)

    reader = source.reader(system, options)
    run.info(f"{reader.layout.describe()} {source.note}")
    if source.warning:
        run.warn(source.warning)
    if table:
        shapefile_text.warn_if_garbled(table.location.path, table.encoding, run)
        fields, attributes = table.fields, _of_table(table)
    else:
        fields, attributes = _of_cells(run, source, reader)
        reader = source.reader(system, options)
    shape = Shape(fields, QgsWkbTypes.Type.Point, crs_of(transformer.target), copy_of=table)
    sink = run.outputs.layer(run.algorithm.OUTPUT, shape)
    warnings = WarningLayer(run, transformer.target)

    converter = RowConverter(reader, transformer)
    for rows in reader:
        positions, lines = converter.convert(rows), rows.records.lines
        warnings.write(positions.findings, [lines[finding.item] for finding in positions.findings])
        east, north = positions.east.tolist(), positions.north.tolist()
        sink.add(
            [
                make_feature(values, point(east[index], north[index]), lines[index])
                for index, values in attributes(reader, rows)
            ]
        )
        run.progress(sink.written / max(table.count, 1) if table else 0.3 + 0.7 * source.share)
    for warning in converter.finish():
        run.warn(warning)
    return converter.tally


def _of_cells(run: Run, source: ListSource, reader: ListReader) -> tuple[QgsFields, _Attributes]:
    """A first pass over all rows finds the columns' number and types."""
    schema = Schema(reader)
    for rows in reader:
        for _, cells in cell_rows(reader, rows):
            schema.see(cells)
            run.expected_count += 1
        run.progress(0.3 * source.share)
    columns = schema.columns()

    def attributes(reader: ListReader, rows: Rows) -> Iterator[tuple[int, list[Any]]]:
        return ((i, schema.values(cells, columns)) for i, cells in cell_rows(reader, rows))

    return make_fields(columns), attributes


def _of_table(table: LayerInput) -> _Attributes:
    """A table's own values, with their types, read again in step with its rows."""
    features = table.features()

    def attributes(_: ListReader, rows: Rows) -> Iterator[tuple[int, list[Any]]]:
        for index in np.nonzero(rows.is_data)[0].tolist():
            feature = next(features, None)
            if feature is None or feature.id() != rows.records.lines[index]:
                raise ListError(tr("The table changed while it was being read."))
            yield index, feature.attributes()

    return attributes
