"""GeoPackage to GeoPackage through GDAL's Arrow batches, with no Python call per feature.

It needs GDAL 3.8, and takes only the plain case. At the first flagged feature, or
anything else unusual, it gives up, and the ordinary path starts from the beginning.
"""

from __future__ import annotations

import ctypes
from typing import Any, ClassVar

import numpy as np
from osgeo import gdal, ogr

from ....core.checks.reporter import Reporter
from ....core.errors import Cancelled, WkbError
from ....core.formats.wkb import WkbBatch
from ....core.transformer import Transformer
from ..gdal_calls import listening, open_dataset
from ..inputs.layer import LayerInput
from ..outputs.geopackage_sink import GeoPackageSink
from ..outputs.sinks import Sink

# Types that QGIS and Arrow hand over alike. Times and JSON are reworded by QGIS.
_PLAIN_TYPES = {
    (ogr.OFTInteger, ogr.OFSTNone),
    (ogr.OFTInteger, ogr.OFSTBoolean),
    (ogr.OFTInteger64, ogr.OFSTNone),
    (ogr.OFTReal, ogr.OFSTNone),
    (ogr.OFTString, ogr.OFSTNone),
    (ogr.OFTDate, ogr.OFSTNone),
}
_BATCH_BYTES = 4 << 20


class _Array(ctypes.Structure):
    """The start of the Arrow C data interface's ArrowArray."""

    _fields_: ClassVar[Any] = [
        *(
            (name, ctypes.c_int64)
            for name in ("length", "nulls", "offset", "n_buffers", "n_children")
        ),
        ("buffers", ctypes.POINTER(ctypes.c_void_p)),
        ("children", ctypes.POINTER(ctypes.c_void_p)),
    ]


class _Schema(ctypes.Structure):
    """The start of its ArrowSchema."""

    _fields_: ClassVar[Any] = [
        ("format", ctypes.c_char_p),
        ("name", ctypes.c_char_p),
        ("metadata", ctypes.c_void_p),
        ("flags", ctypes.c_int64),
        ("n_children", ctypes.c_int64),
        ("children", ctypes.POINTER(ctypes.c_void_p)),
    ]


def available() -> bool:
    return hasattr(ogr.Layer, "WriteArrowBatch")


def copy_converted(
    layer: LayerInput, transformer: Transformer, sink: Sink, reporter: Reporter
) -> bool:
    """Fill `sink` with the whole converted layer, or leave it empty and return False."""
    if not (available() and layer.is_plain_geopackage and isinstance(sink, GeoPackageSink)):
        return False
    done = None
    with listening() as messages:
        dataset = open_dataset(layer.location.path)
        table = dataset and dataset.GetLayerByName(layer.location.table)
        if table is None or not _is_plain(table):
            return False
        sink.close()
        done = _copy(layer, transformer, table, sink, reporter)
    reporter.progress(None)
    if done is None or messages.failure or messages.warnings:
        sink.staging.path.unlink(missing_ok=True)
        sink.open()
        return False
    sink.written = done
    reporter.debug("GDAL Arrow")
    return True


def _is_plain(table: Any) -> bool:
    # QGIS makes single parts multi where the layer's type says so; see also _convert.
    typed = ogr.GT_Flatten(table.GetGeomType()) not in (ogr.wkbUnknown, ogr.wkbNone)
    return typed and all((f.GetType(), f.GetSubType()) in _PLAIN_TYPES for f in table.schema)


def _copy(
    layer: LayerInput,
    transformer: Transformer,
    table: Any,
    sink: GeoPackageSink,
    reporter: Reporter,
) -> int | None:
    dataset, output = _recreate(sink)
    if output is None:
        return None
    try:
        dataset.StartTransaction()
        same = [f.GetName() for f in output.schema] == [f.GetName() for f in table.schema]
        done = _pour(layer, transformer, table, output, reporter) if same else None
        whole = done == layer.count and dataset.CommitTransaction() == ogr.OGRERR_NONE
    finally:
        closed = dataset.Close() == gdal.CE_None
    return done if whole and closed else None


def _pour(
    layer: LayerInput, transformer: Transformer, table: Any, output: Any, reporter: Reporter
) -> int | None:
    rows = int(np.clip(_BATCH_BYTES // max(layer.sampled_bytes, 1), 1, 10_000))
    stream = table.GetArrowStream([f"MAX_FEATURES_IN_BATCH={rows}"])
    if stream is None:
        return None
    schema, done = stream.GetSchema(), 0
    geometry = table.GetGeometryColumn()
    options = [f"FID={table.GetFIDColumn()}", f"GEOMETRY_NAME={geometry}"]
    while (batch := stream.GetNextRecordBatch()) is not None:
        try:
            reporter.progress(done / max(layer.count, 1))
        except Cancelled:
            # Not from here: its traceback would keep the stream beyond its dataset's life.
            return None
        wkb = _geometries(schema, batch, geometry)
        if wkb is None or not _convert(wkb, transformer, int(layer.wkb_type)):
            return None
        if output.WriteArrowBatch(schema, batch, options) != ogr.OGRERR_NONE:
            return None
        done += batch.GetLength()
    return done


def _recreate(sink: GeoPackageSink) -> tuple[Any, Any]:
    """The empty table that QGIS made, made anew: only a new table gets its index in bulk."""
    path = str(sink.staging.path)
    dataset = open_dataset(path)
    made = dataset.GetLayer(0)
    definition, reference = made.GetLayerDefn(), made.GetSpatialRef().Clone()
    fields = [ogr.FieldDefn(field.GetName(), field.GetType()) for field in made.schema]
    for copy, field in zip(fields, made.schema):
        copy.SetSubType(field.GetSubType())
        copy.SetWidth(field.GetWidth())
        copy.SetAlternativeName(field.GetAlternativeName())
        copy.SetComment(field.GetComment())
    options = [f"FID={made.GetFIDColumn()}", f"GEOMETRY_NAME={made.GetGeometryColumn()}"]
    geometry_type = definition.GetGeomType()
    dataset.Close()
    sink.staging.path.unlink()
    with sink.tuned():
        dataset = gdal.GetDriverByName("GPKG").Create(path, 0, 0, 0, gdal.GDT_Unknown)
    output = dataset and dataset.CreateLayer(sink.table, reference, geometry_type, options)
    for field in fields if output is not None else ():
        output.CreateField(field)
    return dataset, output


def _geometries(schema: Any, batch: Any, name: str) -> WkbBatch | None:
    """The batch's own WKB buffer, to be overwritten in place."""
    columns, arrays = _Schema.from_address(schema._getPtr()), _Array.from_address(batch._getPtr())
    for index in range(columns.n_children):
        column = _Schema.from_address(columns.children[index])
        array = _Array.from_address(arrays.children[index])
        if (
            column.name == name.encode()
            and column.format == b"z"
            and not (array.offset or arrays.offset)
        ):
            offsets = np.array(
                (ctypes.c_int32 * (array.length + 1)).from_address(array.buffers[1]), np.intp
            )
            size = int(offsets[-1])
            data = (ctypes.c_ubyte * size).from_address(array.buffers[2]) if size else bytearray()
            try:
                return WkbBatch(data, offsets)
            except WkbError:
                return None
    return None


def _convert(wkb: WkbBatch, transformer: Transformer, layer_type: int) -> bool:
    if (wkb.type_codes() != layer_type).any():
        return False
    result = transformer.convert(*wkb.read())
    wkb.write(result.east, result.north)
    return not result.status.any()
