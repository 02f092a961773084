"""An output layer in a FlatGeobuf file, with features that have no geometry and in its own order.

GDAL before 3.7 drops a feature without a geometry, and QGIS's writer gives it one at 0, 0. GDAL's
spatial index reorders the features. So such a feature is written with a stand-in, and the file
without an index; then the finished file is mended.
"""

from __future__ import annotations

import math
import struct
from array import array
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from osgeo import ogr
from qgis.core import QgsFeature, QgsGeometry

from ...core.arrays import Floats, Ints
from ...core.storage.files import move
from ..host import geometry_types as types
from .file_sink import FileSink

_MAGIC_BYTES, _NODE_SIZE = 8, 16
_ENVELOPE, _INDEX_NODE_SIZE = 1, 9  # the places of fields in the header
_GEOMETRY = 0  # and in a feature
_NO_BOX = (math.inf, math.inf, -math.inf, -math.inf)  # west, south, east and north


class FlatGeobufSink(FileSink):
    """Gives the file a spatial index if it is the copy of a FlatGeobuf file that has one."""

    def add(self, features: list[QgsFeature]) -> None:
        for feature in features if self.layer_schema.is_spatial else ():
            if feature.hasGeometry():
                box = feature.geometry().boundingBox()
                self._boxes.extend((box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()))
            else:
                self._boxes.extend(_NO_BOX)
                feature.setGeometry(_stand_in(types.code_of(self.layer_schema.wkb_type)))
        super().add(features)

    def _create(self, options: Any) -> None:
        self._boxes = array("d")
        super()._create(options)

    def _complete(self) -> None:
        super()._complete()
        boxes, source = np.array(self._boxes).reshape(-1, 4), self.layer_schema.copy_of
        indexed = bool(source and source.driver == self.driver and source.stored.has_index())
        if boxes.size and (indexed or np.isinf(boxes).any()):
            _mend(self.staging.path, boxes, indexed)


def _stand_in(code: int) -> QgsGeometry:
    """Any geometry of this type."""
    if types.is_polygonal(code):
        wkt = "POLYGON ((0 0, 1 0, 0 1, 0 0))"
    elif types.flat(code) == types.ARCS:
        wkt = "CIRCULARSTRING (0 0, 1 1, 2 0)"
    else:
        wkt = "LINESTRING (0 0, 1 1)" if types.is_linear(code) else "MULTIPOINT ((0 0))"
    geometry = ogr.ForceTo(ogr.CreateGeometryFromWkt(wkt), types.flat(code))
    z, m = types.dimensions([code])
    geometry.Set3D(z)
    geometry.SetMeasured(m)
    new = QgsGeometry()
    new.fromWkb(bytes(geometry.ExportToIsoWkb(ogr.wkbNDR)))
    return new


def _mend(path: Path, boxes: Floats, indexed: bool) -> None:
    """Take the geometry from each feature without a box, set the extent, and add any index."""
    levels, new = _levels(boxes), path.with_name(".mended")
    with path.open("rb") as source, new.open("wb") as stream:
        magic, header = source.read(_MAGIC_BYTES), _record(source)
        if np.isinf(levels[0]).any():
            _remove_field(header, _ENVELOPE)
        elif at := _field(header, _ENVELOPE):
            struct.pack_into("<4d", header, at + _word(header, at) + 4, *levels[0][0])
        if indexed:
            _remove_field(header, _INDEX_NODE_SIZE)  # its default is `_NODE_SIZE`
        stream.write(magic + header)
        start, offsets = stream.tell(), np.zeros(len(boxes), np.int64)
        first = stream.seek(start + indexed * 40 * sum(map(len, levels)))
        for item, is_null in enumerate(np.isinf(boxes[:, 0]).tolist()):
            feature, offsets[item] = _record(source), stream.tell() - first
            if is_null:
                _remove_field(feature, _GEOMETRY)
            stream.write(feature)
        if indexed:
            stream.seek(start)
            _write_index(stream, levels, offsets)
    move(new, path)


def _levels(boxes: Floats) -> list[Floats]:
    """The boxes of a packed R-tree, level by level from its root down to the features."""
    levels = [boxes]
    while len(levels) == 1 or len(levels[0]) > 1:
        below, starts = levels[0], np.arange(0, len(levels[0]), _NODE_SIZE)
        least, most = np.minimum.reduceat(below, starts), np.maximum.reduceat(below, starts)
        levels.insert(0, np.hstack([least[:, :2], most[:, 2:]]))
    return levels


def _write_index(stream: BinaryIO, levels: list[Floats], offsets: Ints) -> None:
    """Write each box with the number of its first child, or a leaf with its feature's offset."""
    written = 0
    for boxes in levels:
        nodes = np.empty(len(boxes), [("box", "<f8", 4), ("link", "<u8")])
        written += len(boxes)
        nodes["box"] = boxes
        nodes["link"] = (
            offsets if boxes is levels[-1] else written + _NODE_SIZE * np.arange(len(boxes))
        )
        stream.write(nodes.tobytes())


def _record(stream: BinaryIO) -> bytearray:
    """Read the header or a feature: a FlatBuffers table with its size before it."""
    size = stream.read(4)
    return bytearray(size + stream.read(_word(size, 0)))


def _word(record: bytes | bytearray, at: int) -> int:
    return int(struct.unpack_from("<i", record, at)[0])


def _slot(record: bytearray, field: int) -> slice:
    """The bytes that say where in its table a field is; none if the table has no such field."""
    table = 4 + _word(record, 4)
    slots = table - _word(record, table)
    end, start = slots + struct.unpack_from("<H", record, slots)[0], slots + 4 + 2 * field
    return slice(start, min(start + 2, end))


def _field(record: bytearray, field: int) -> int:
    """Where a field's value is in the record; 0 if it has none."""
    offset = int.from_bytes(record[_slot(record, field)], "little")
    return offset and 4 + _word(record, 4) + offset


def _remove_field(record: bytearray, field: int) -> None:
    if _field(record, field):
        record[_slot(record, field)] = bytes(2)
