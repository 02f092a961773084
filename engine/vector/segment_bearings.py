"""Write one feature for each segment of a line, with its bearing and lengths."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsGeometry, QgsWkbTypes

from ...core import measures, zone
from ...core.arrays import Floats, Ints, ranges
from ...core.conversion.converter import Converter
from ...core.geometry.wkb import ARCS, POINT, WkbBatch
from ...core.reporting.findings import Tally
from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from ...core.systems import System
from ...core.transformer import Transformer
from ..host import geometry_types, stored_crs
from ..host.qgis_features import added_fields, make_feature, or_null
from ..inputs.layer_input import LayerInput
from ..outputs.output_set import LayerDestination
from ..outputs.sinks import LayerSchema

_COLUMNS = {
    "source_fid": int,
    "segment": int,
    "bearing": float,
    "grid_dist": float,
    "ell_dist": float,
}
_WRITE_EVERY = 5000


def add_bearings(
    layer: LayerInput, transformer: Transformer, output: LayerDestination, reporter: Reporter
) -> Tally:
    """Write the segments, measured on the transformer's target grid. They keep the layer's CRS."""
    plane = transformer.target
    reporter.info(tr("Bearings and grid distances are on “{system}”.", system=plane.label))
    has_z, has_m = geometry_types.dimensions(layer.types)
    line_type = QgsWkbTypes.zmType(QgsWkbTypes.Type.LineString, has_z, has_m)
    fields, crs = added_fields(layer.fields, _COLUMNS), layer.crs_for(transformer.source)
    height = stored_crs.height_of_layer(crs, layer.location)
    sink = output.open(
        LayerSchema(fields, line_type, crs, expected_count=layer.count, height=height)
    )
    converter = Converter(transformer, reporter)

    for batch in layer.batches(reporter):
        features, wkb = batch
        result = converter.convert(*wkb.read(), wkb.ends, batch.id_of)
        if (wkb.kind == ARCS).any():
            reporter.warn(tr("The layer has arcs. Each is written and measured as its chord."))
        segments = _segments(features, wkb, plane, (result.east, result.north), has_m)
        while pending := list(islice(segments, _WRITE_EVERY)):
            sink.add(pending)
            reporter.progress(None)
    return converter.finish(sink.written)


def _segments(
    features: list[QgsFeature],
    wkb: WkbBatch,
    plane: System,
    grid: tuple[Floats, Floats],
    has_m: bool,
) -> Iterator[QgsFeature]:
    """A feature for each segment. A feature without segments is kept once, with empty values."""
    step = np.where(wkb.kind == ARCS, 2, 1)  # an arc's chord skips its middle vertex
    counts = np.where(wkb.kind == POINT, 0, (wkb.count - 1) // step)
    run = np.repeat(np.arange(counts.size), counts)
    in_run = ranges(np.zeros_like(counts), counts) * step[run]
    first = (wkb.run_ends - wkb.count)[run] + in_run
    values = _measure(plane, *grid, first, first + step[run])
    stride = wkb.stride[run]
    starts = wkb.start[run] + in_run * stride
    bounds = np.searchsorted(wkb.item[run], np.arange(len(features) + 1)).tolist()
    # The WKB header of a line of two vertices, by a vertex's size in bytes.
    codes = {16: 2, 24: 2002 if has_m else 1002, 32: 3002}
    headers = {size: struct.pack("<BII", 1, code, 2) for size, code in codes.items()}
    byte_ranges = np.column_stack([starts, starts + step[run] * stride, stride])
    for feature, begin, end in zip(features, bounds, bounds[1:]):
        attributes: list[Any] = [*feature.attributes(), feature.id()]
        if begin == end:
            yield make_feature([*attributes, None, None, None, None], None, feature.id())
        for number, index in enumerate(range(begin, end), 1):
            a, b, size = byte_ranges[index].tolist()
            line = QgsGeometry()
            line.fromWkb(headers[size] + wkb.buffer[a : a + size] + wkb.buffer[b : b + size])
            row = [*attributes, number, *or_null(values[index].tolist())]
            yield make_feature(row, line, feature.id())


def _measure(plane: System, east: Floats, north: Floats, a: Ints, b: Ints) -> Floats:
    """For each segment from vertex `a` to `b`: bearing, grid distance and ellipsoid distance."""
    lon, lat = zone.to_degrees(plane, east, north)
    ends = (east[a], north[a], east[b], north[b])
    on_ellipsoid = measures.ellipsoid_distance(plane.ellipsoid, lon[a], lat[a], lon[b], lat[b])
    return np.column_stack(
        [measures.grid_bearing(*ends), measures.grid_distance(*ends), on_ellipsoid]
    )
