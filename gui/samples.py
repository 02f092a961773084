"""An input's label and first positions, for the preview."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsRasterLayer, QgsVectorLayer

from ..core.arrays import Floats
from ..core.crs.declared import DeclaredCrs
from ..core.errors import GktmError
from ..core.formats.kinds import Way
from ..core.lists.options import DETECT, ListOptions
from ..core.reporting.messages import tr, translatable
from ..core.reporting.reporter import Reporter
from ..core.systems import System
from ..engine.host import locations, qgis_crs, stored_crs
from ..engine.host.gdal_calls import listening
from ..engine.inputs.layer_input import LayerInput
from ..engine.inputs.list_input import open_source

# Other formats are parsed whole when they are opened, which must not freeze the window.
_QUICK_WAYS, _QUICK_BYTES = (Way.SHAPEFILE, Way.GEOPACKAGE), 4 << 20


class Sample(NamedTuple):
    declared_crs: DeclaredCrs = DeclaredCrs()
    x: Floats = np.empty(0)
    y: Floats = np.empty(0)
    # What each position is called in a message.
    names: Sequence[str] = ()
    title: str = translatable("First vertex")
    problem: str = ""
    # What was found of a list's columns.
    layout: str = ""
    # False if the input has other layers, or was not opened.
    is_whole: bool = True

    def as_layer(self) -> QgsVectorLayer:
        layer: Any = QgsVectorLayer("Point", "sample", "memory")
        for x, y in zip(self.x, self.y):
            feature = QgsFeature()
            feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(x, y)))
            layer.dataProvider().addFeature(feature)
        return layer


def of_vector(layer: QgsVectorLayer, selected_only: bool) -> Sample:
    label = _label(layer)
    try:
        x, y, ids = LayerInput(layer, selected_only).sample(Reporter())
    except GktmError as error:
        return Sample(label, problem=str(error))
    return Sample(label, x, y, [tr("Feature {id}", id=each) for each in ids])


def of_raster(layer: QgsRasterLayer) -> Sample:
    centre, names = layer.extent().center(), [tr("The raster's centre")]
    return Sample(
        _label(layer), np.array([centre.x()]), np.array([centre.y()]), names, translatable("Centre")
    )


def of_file(path: Path, way: Way) -> Sample:
    is_raster = way == Way.RASTER
    is_quick = is_raster or way in _QUICK_WAYS or path.stat().st_size <= _QUICK_BYTES
    # GDAL would leave a .gfs file beside a GML file.
    if not is_quick or path.suffix.lower() == ".gml":
        return Sample(is_whole=way == Way.DRAWING and not path.with_suffix(".prj").exists())
    kind: Any = QgsRasterLayer if is_raster else QgsVectorLayer
    options = kind.LayerOptions()
    options.loadDefaultStyle, options.skipCrsValidation = False, True
    with listening():
        layer = kind(str(path), path.stem, "gdal" if is_raster else "ogr", options)
    if not layer.isValid():
        return Sample(is_whole=False)
    if is_raster:
        return of_raster(layer)
    is_whole = way != Way.GEOPACKAGE or (
        layer.isSpatial() and len(layer.dataProvider().subLayers()) == 1
    )
    return of_vector(layer, False) if is_whole else Sample(is_whole=False)


def of_list(path: str, table: LayerInput | None, system: System, values: dict[str, Any]) -> Sample:
    options = ListOptions(
        values["EAST_FIELD"],
        values["NORTH_FIELD"],
        angles=values.get("ANGLES", DETECT),
        all_pairs=values.get("ALL_PAIRS", False),
    )
    encoding, sheet = values.get("ENCODING", ""), values.get("SHEET", "")
    title = translatable("First point")
    try:
        reader = open_source(path, table, system, options, encoding, sheet).reader(system, options)
        rows = next(iter(reader))
    except GktmError as error:
        return Sample(title=title, problem=str(error))
    items = np.nonzero(np.isfinite(rows.left))[0][:500]
    left, right = rows.left[items], rows.right[items]
    swapped = np.array([way.swapped for way in reader.readings])[rows.reading[items]]
    x, y = np.where(swapped, right, left), np.where(swapped, left, right)
    names = [tr("Line {line}:", line=rows.records.lines[item]).rstrip(":") for item in items]
    return Sample(DeclaredCrs(), x, y, names, title, layout=reader.layout.describe())


def _label(layer: Any) -> DeclaredCrs:
    location = locations.of_source(layer.providerType(), layer.source())
    return qgis_crs.declared_crs(layer.crs())._replace(
        height=stored_crs.of_layer(layer.crs(), location)
    )
