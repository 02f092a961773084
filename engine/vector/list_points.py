"""Make a point layer from a coordinate list."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from qgis.core import QgsFields, QgsGeometry, QgsPoint, QgsWkbTypes

from ...core.errors import ListError
from ...core.lists.options import ListOptions
from ...core.lists.reading.list_reader import ListReader, PairRows
from ...core.lists.reading.list_table import TableSchema, cell_rows
from ...core.lists.writing.row_converter import RowConverter
from ...core.reporting.findings import Tally
from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from ...core.transformer import Transformer
from ..host.qgis_crs import crs_of
from ..host.qgis_features import make_feature, make_fields, point
from ..inputs import shapefile_text
from ..inputs.layer_input import LayerInput
from ..inputs.list_input import ListSource, LoadedTable
from ..outputs.output_set import LayerDestination
from ..outputs.sinks import LayerSchema
from .warning_layer import WarningLayer

# Yields each data row's index in the batch and its attribute values.
_Attributes = Callable[[ListReader, PairRows], Iterator[tuple[int, list[Any]]]]


def points_from_list(
    source: ListSource,
    transformer: Transformer,
    output: LayerDestination,
    reporter: Reporter,
    warnings: LayerDestination | None,
    options: ListOptions,
) -> Tally:
    """Write a feature for each data row of `source`, with all of the row's cells as fields."""
    system, target, history = transformer.source, transformer.target, transformer.history
    table = source.layer if isinstance(source, LoadedTable) else None
    reader = source.reader(system, options)
    reporter.info(f"{reader.layout.describe()} {source.note}")
    if source.warning:
        reporter.warn(source.warning)
    if table:
        shapefile_text.warn_if_garbled(table.location.path, table.encoding, reporter)
        fields, attributes, count = table.fields, _of_table(table), table.count
    else:
        fields, attributes, count = _of_cells(source, reader, reporter)
        reader = source.reader(system, options)
    converter = RowConverter(reader, transformer, with_heights=True)
    if heights := converter.height_column:
        reporter.info(heights.describe())
    if heights and transformer.heights:
        reporter.warn(
            tr(
                "Column {column} keeps the heights as they were; the converted ones are the "
                "points' Z.",
                column=heights.name,
            )
        )
    kind = QgsWkbTypes.Type.PointZ if heights else QgsWkbTypes.Type.Point
    height = transformer.height if heights else ""
    schema = LayerSchema(fields, kind, crs_of(target, height), table, None, history, count, height)
    sink = output.open(schema)
    reporter = WarningLayer(reporter, warnings, target, history)

    for rows in reader:
        batch, lines = converter.convert(rows), rows.records.lines
        reporter.findings(batch.findings)
        main = batch.pairs[0]
        columns = (main.east, main.north, main.heights) if heights else (main.east, main.north)
        points = list(map(_point_z if heights else point, *(each.tolist() for each in columns)))
        sink.add(
            [
                make_feature(values, points[index], lines[index])
                for index, values in attributes(reader, rows)
            ]
        )
        reporter.progress(sink.written / max(table.count, 1) if table else 0.3 + 0.7 * source.share)
    for warning in converter.finish():
        reporter.warn(warning)
    return converter.tally


def _point_z(east: float, north: float, height: float) -> QgsGeometry | None:
    """A point with Z; None for a failed row. A row without a height gets a Z that is NaN."""
    if math.isnan(east):
        return None
    return QgsGeometry(QgsPoint(east, north, height, wkbType=QgsWkbTypes.Type.PointZ))


def _of_cells(
    source: ListSource, reader: ListReader, reporter: Reporter
) -> tuple[QgsFields, _Attributes, int]:
    """The fields, the reader of their values and the number of rows, from a pass over the list."""
    schema, count = TableSchema(reader), 0
    for rows in reader:
        for _, cells in cell_rows(reader, rows):
            schema.see(cells)
            count += 1
        reporter.progress(0.3 * source.share)
    columns = schema.columns()

    def attributes(reader: ListReader, rows: PairRows) -> Iterator[tuple[int, list[Any]]]:
        return ((i, schema.values(cells, columns)) for i, cells in cell_rows(reader, rows))

    return make_fields(columns), attributes, count


def _of_table(table: LayerInput) -> _Attributes:
    """The reader of a table's own typed values, which goes through it in step with the rows."""
    features = table.features()

    def attributes(_: ListReader, rows: PairRows) -> Iterator[tuple[int, list[Any]]]:
        for index in np.nonzero(rows.is_data)[0].tolist():
            feature = next(features, None)
            if feature is None or feature.id() != rows.records.lines[index]:
                raise ListError(tr("The table changed while it was being read."))
            yield index, feature.attributes()

    return attributes
