"""Read an input's CRS and its first positions, for the dialog's preview."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsRasterLayer, QgsVectorLayer

from ..core.arrays import Floats
from ..core.crs.declared import DeclaredCrs
from ..core.errors import GktmError
from ..core.formats.declaration import Content, Format, Sampling
from ..core.lists.options import DETECT, ListOptions
from ..core.reporting.messages import feature_name, tr, translatable
from ..core.reporting.reporter import Reporter
from ..core.storage.sidecars import sidecar
from ..core.systems import System
from ..engine.host import locations, stored_crs
from ..engine.host.gdal_calls import listening
from ..engine.host.qgis_crs import layer_crs
from ..engine.inputs.layer_input import LayerInput
from ..engine.inputs.list_input import open_source

# A larger file that GDAL parses whole would freeze the window.
_SMALL_BYTES = 4 << 20


class Sample(NamedTuple):
    """An input's CRS and some of its positions."""

    declared_crs: DeclaredCrs = DeclaredCrs()
    x: Floats = np.empty(0)
    y: Floats = np.empty(0)
    # What each position is called in a message.
    names: Sequence[str] = ()
    title: str = translatable("First vertex")
    problem: str = ""
    # What was found of a list's columns.
    layout: str = ""
    # Whether the sample speaks for the whole input: not if that has other layers or was not read.
    is_whole: bool = True

    def as_layer(self) -> QgsVectorLayer:
        """The positions as a temporary layer without a CRS."""
        layer: Any = QgsVectorLayer("Point", "sample", "memory")
        for x, y in zip(self.x, self.y):
            feature = QgsFeature()
            feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(x, y)))
            layer.dataProvider().addFeature(feature)
        return layer


def of_vector(layer: QgsVectorLayer, selected_only: bool) -> Sample:
    crs = _declared_crs(layer)
    try:
        x, y, ids = LayerInput(layer, selected_only).sample(Reporter())
    except GktmError as error:
        return Sample(crs, problem=str(error))
    return Sample(crs, x, y, list(map(feature_name, ids)))


def of_raster(layer: QgsRasterLayer) -> Sample:
    centre, names = layer.extent().center(), [tr("The raster's centre")]
    return Sample(
        _declared_crs(layer),
        np.array([centre.x()]),
        np.array([centre.y()]),
        names,
        translatable("Centre"),
    )


def of_file(path: Path, file_format: Format) -> Sample:
    """Sample a file as far as its format allows that quickly and without a trace."""
    is_raster, sampling = file_format.content is Content.RASTER, file_format.sampling
    is_slow = sampling is Sampling.IF_SMALL and path.stat().st_size > _SMALL_BYTES
    if is_slow or sampling is Sampling.NEVER:
        # A large drawing without a .prj is taken to have no CRS, so that the user can choose one.
        has_no_crs = not (file_format.is_written_by_qgis or sidecar(path, ".prj"))
        return Sample(is_whole=has_no_crs)
    layer_class: Any = QgsRasterLayer if is_raster else QgsVectorLayer
    options = layer_class.LayerOptions()
    options.loadDefaultStyle, options.skipCrsValidation = False, True
    with listening():
        layer = layer_class(str(path), path.stem, "gdal" if is_raster else "ogr", options)
    if not layer.isValid():
        return Sample(is_whole=False)
    if is_raster:
        return of_raster(layer)
    is_whole = not file_format.has_tables or (
        layer.isSpatial() and len(layer.dataProvider().subLayers()) == 1
    )
    return of_vector(layer, False) if is_whole else Sample(is_whole=False)


def of_list(path: str, table: LayerInput | None, system: System, values: dict[str, Any]) -> Sample:
    """Sample a list as it would be read in `system` with the options in `values`."""
    options = ListOptions(
        values["EAST_FIELD"],
        values["NORTH_FIELD"],
        angles=values.get("ANGLES", DETECT),
        all_pairs=values.get("ALL_PAIRS", False),
        encoding=values.get("ENCODING", ""),
    )
    sheet, title = values.get("SHEET", ""), translatable("First point")
    try:
        reader = open_source(path, table, system, options, sheet).reader(system, options)
        rows = next(iter(reader))
    except GktmError as error:
        return Sample(title=title, problem=str(error))
    items = np.nonzero(np.isfinite(rows.left))[0][:500]
    left, right = rows.left[items], rows.right[items]
    swapped = np.array([reading.swapped for reading in reader.readings])[rows.reading[items]]
    x, y = np.where(swapped, right, left), np.where(swapped, left, right)
    names = [tr("Line {line}:", line=rows.records.lines[item]).rstrip(":") for item in items]
    return Sample(DeclaredCrs(), x, y, names, title, layout=reader.layout.describe())


def _declared_crs(layer: Any) -> DeclaredCrs:
    location = locations.of_source(layer.providerType(), layer.source())
    return stored_crs.of_layer(layer_crs(layer), location)
