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

from ....core.archive.rewriting import copy_dataset, shown_as
from ....core.checks import wkt
from ....core.checks.labels import Label
from ....core.checks.reporter import Reporter
from ....core.errors import FileError, GktmError
from ....core.files import cannot_read, cannot_write
from ....core.formats import kinds
from ....core.formats.kinds import Kind
from ....core.route import Part, Route, is_in_place
from ....core.systems import SYSTEMS
from ....core.text import tr
from ....core.transformer import Transformer
from ... import crs
from .. import height_labels
from ..gdal_calls import listening
from ..inputs.layer import LayerInput
from ..locations import Location
from ..outputs.collection import LayerDestination, Outputs
from .reprojection import Options, reproject

_GPS_ONLY = ("LIBKML", "KML", "GPX")
# By name, so that a file cannot make GDAL follow it elsewhere.
_DRIVERS = [
    "GeoJSON", "GeoJSONSeq", "ESRIJSON", "FlatGeobuf", "GML", "MapInfo File", "SQLite", *_GPS_ONLY,
]  # fmt: skip


class _Plan(NamedTuple):
    """No `transformer`: the layer has no geometry, or is in the target already."""

    name: str
    layer: LayerInput
    label: Label
    transformer: Transformer | None


def convert(
    kind: Kind, source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[Part]:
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
) -> list[Part]:
    driver, names = _layers(source)
    plans = [_plan(source, driver, name, route, reporter) for name in names]
    several = len(plans) > 1
    if not any(plan.transformer for plan in plans):
        return [Part(plan.name * several, plan.label) for plan in plans]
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
    parts, options = [], Options(route.policy, measure=True)
    for name, layer, label, transformer in plans:
        tally = None
        if transformer or gathered:
            location = Location(str(gathered or destination), name if in_tables or several else "")
            same = Transformer(route.target, route.target)
            with Outputs(reporter) as outputs:
                output = LayerDestination(outputs, "OUTPUT", location)
                tally = reproject(layer, transformer or same, output, reporter, None, options)
                outputs.commit()
        parts.append(Part(name * several, label, transformer, tally))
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
        return _Plan(name, layer, Label(), None)
    x, y, ids = layer.sample(reporter)
    own = _label(layer)
    # A GeoJSON file that names no CRS is shown as WGS 84, whatever its numbers.
    if driver.startswith("GeoJSON") and own.system is SYSTEMS["wgs84"] and (abs(x) > 360).any():
        own = Label()
    label = route.label(own, name)
    transformer = route.transformer(label, x, y, lambda i: tr("Feature {id}", id=ids[i]), reporter)
    stays = is_in_place(label, transformer) and label.system == own.system
    return _Plan(name, layer, label, None if stays else transformer)


def _label(layer: LayerInput) -> Label:
    """MapInfo's NonEarth, which most of its D48 data has, is a way to say "no CRS"."""
    if not wkt.label_of_wkt(crs.definition(layer.crs)).name:
        return Label()
    return crs.label_of(layer.crs)._replace(
        height=height_labels.of_layer(layer.crs, layer.location)
    )
