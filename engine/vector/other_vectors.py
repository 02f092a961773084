"""Vector files whose bytes we do not rewrite: each layer goes through QGIS to its own format."""

from __future__ import annotations

import shutil
import tempfile
import traceback
from functools import partial
from pathlib import Path
from typing import NamedTuple

from osgeo import gdal
from qgis.core import QgsCoordinateTransformContext, QgsVectorLayer

from ...core.archive.single_file import copy_dataset, shown_as
from ...core.conversion.route import LayerResult, Route, is_in_place
from ...core.crs import wkt
from ...core.crs.declared import DeclaredCrs
from ...core.errors import FileError, GktmError
from ...core.formats import kinds
from ...core.formats.kinds import Kind
from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_read, cannot_write
from ...core.systems import SYSTEMS
from ...core.transformer import Transformer
from ..host import qgis_crs, stored_crs
from ..host.gdal_calls import listening
from ..host.locations import Location
from ..inputs.layer_input import LayerInput
from ..outputs.output_set import LayerDestination, Outputs
from .reprojection import ReprojectOptions, reproject

_GPS_ONLY = ("LIBKML", "KML", "GPX")
# By name, so that a file cannot make GDAL follow it elsewhere.
_DRIVERS = [
    "GeoJSON", "GeoJSONSeq", "ESRIJSON", "FlatGeobuf", "GML", "MapInfo File", "SQLite", *_GPS_ONLY,
]  # fmt: skip


class _Plan(NamedTuple):
    """No `transformer`: the layer has no geometry, or is in the target already."""

    name: str
    layer: LayerInput
    declared_crs: DeclaredCrs
    transformer: Transformer | None


def convert(
    kind: Kind, source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[LayerResult]:
    # GDAL writes beside a GML file or a database that it opens, and the input is never touched.
    scratch = tempfile.mkdtemp(prefix="gktm")
    try:
        copy_dataset(kind, source, Path(scratch, source.name))
        with shown_as(Path(scratch), source.parent, reporter) as renaming:
            parts = _convert(kind, Path(scratch, source.name), destination, route, renaming)
    except GktmError as error:
        # The frames hold the copy open, which Windows then could not remove.
        traceback.clear_frames(error.__traceback__)
        raise
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    if not any(part.transformer for part in parts):
        copy_dataset(kind, source, destination)
    return parts


def _convert(
    kind: Kind, source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[LayerResult]:
    driver, names = _layers(source)
    plans = [_plan(source, driver, name, route, reporter) for name in names]
    several = len(plans) > 1
    if not any(plan.transformer for plan in plans):
        return [LayerResult(plan.name * several, plan.declared_crs) for plan in plans]
    if driver in _GPS_ONLY:
        raise FileError(tr("Its format holds only WGS 84. Use gktm:reproject to make another."))
    if driver == "ESRIJSON":
        raise FileError(tr(kinds.DATABASE.remark))

    # A database keeps its other tables. Any other file of several layers is put together last.
    in_tables = driver == "SQLite"
    gathered = source.with_name(f"{source.name}.gpkg") if several and not in_tables else None
    if in_tables:
        copy_dataset(kind, source, destination)
    reporter.info(tr("QGIS writes it anew, so only its features and their attributes are kept."))
    parts, options = [], ReprojectOptions(measure=True)
    for name, layer, label, transformer in plans:
        tally = None
        if transformer or gathered:
            location = Location(str(gathered or destination), name if in_tables or several else "")
            same = Transformer(route.target, route.target)
            with Outputs(reporter) as outputs:
                output = LayerDestination(outputs, "OUTPUT", location)
                tally = reproject(layer, transformer or same, output, reporter, None, options)
                outputs.commit()
        parts.append(LayerResult(name * several, label, transformer, tally))
    if gathered:
        with listening(partial(cannot_write, destination.name)):
            gdal.VectorTranslate(str(destination), str(gathered), format=driver)
    return parts


def _layers(source: Path) -> tuple[str, list[str]]:
    with listening(partial(cannot_read, source)):
        dataset = gdal.OpenEx(str(source), gdal.OF_VECTOR, _DRIVERS)
        count = dataset.GetLayerCount() if dataset else 0
        names = [dataset.GetLayer(index).GetName() for index in range(count)]
    if not names:
        raise cannot_read(source, tr("it is no vector layer."))
    return dataset.GetDriver().ShortName, names


def _plan(source: Path, driver: str, name: str, route: Route, reporter: Reporter) -> _Plan:
    options = QgsVectorLayer.LayerOptions(QgsCoordinateTransformContext(), False)
    options.skipCrsValidation = True
    with listening(partial(cannot_read, source)):
        opened = QgsVectorLayer(f"{source}|layername={name}", name, "ogr", options)
    if not opened.isValid():
        raise cannot_read(source, tr("it is no vector layer."))
    layer = LayerInput(opened)
    if not opened.isSpatial():
        return _Plan(name, layer, DeclaredCrs(), None)
    x, y, ids = layer.sample(reporter)
    own = _label(layer)
    # A GeoJSON file that names no CRS is shown as WGS 84, whatever its numbers.
    if driver.startswith("GeoJSON") and own.system is SYSTEMS["wgs84"] and (abs(x) > 360).any():
        own = DeclaredCrs()
    label = route.crs_for(own, name)
    transformer = route.transformer(label, x, y, lambda i: tr("Feature {id}", id=ids[i]), reporter)
    stays = is_in_place(label, transformer) and label.system == own.system
    return _Plan(name, layer, label, None if stays else transformer)


def _label(layer: LayerInput) -> DeclaredCrs:
    """MapInfo's NonEarth, which most of its D48 data has, is a way to say "no CRS"."""
    if not wkt.crs_from_wkt(qgis_crs.definition(layer.crs)).name:
        return DeclaredCrs()
    return qgis_crs.declared_crs(layer.crs)._replace(
        height=stored_crs.of_layer(layer.crs, layer.location)
    )
