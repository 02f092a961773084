"""Convert a vector file that takes QGIS or GDAL: any but a shapefile, a GeoPackage or a drawing."""

from __future__ import annotations

import shutil
import tempfile
import traceback
from functools import partial
from pathlib import Path
from typing import NamedTuple

from osgeo import gdal
from qgis.core import QgsWkbTypes

from ...core.archive.single_file import copy_dataset
from ...core.conversion.route import LayerResult, Route, is_in_place
from ...core.crs import wkt
from ...core.crs.declared import DeclaredCrs
from ...core.errors import FileError, GktmError
from ...core.formats import registry, unsupported
from ...core.formats.declaration import Format
from ...core.formats.geopackage import geopackage_rewriter
from ...core.formats.qgis_vectors import KML_AND_GPX, SQLITE
from ...core.reporting.messages import feature_name, tr
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_read
from ...core.storage.sidecars import sidecar
from ...core.storage.workspace import shown_as
from ...core.systems import SYSTEMS
from ...core.transformer import Transformer
from ..host import qgis_crs, stored_crs
from ..host.gdal_calls import configured, listening
from ..host.locations import Location
from ..host.qgis_features import open_layer
from ..inputs.label_positions import LabelPlacement
from ..inputs.layer_input import LayerInput
from ..outputs.output_set import LayerDestination, Outputs
from .reprojection import ReprojectOptions, reproject
from .sqlite_table import SqliteTable

# Without a schema, GDAL 3.10 would read the corners of each feature's box as two fields.
_WITHOUT_SCHEMA = ["XSISCHEMA=OFF", "WRITE_FEATURE_BOUNDED_BY=NO"]


class _Plan(NamedTuple):
    """What is to happen to one layer. Without a `transformer` it needs no change."""

    name: str
    layer: LayerInput
    declared_crs: DeclaredCrs
    transformer: Transformer | None


def convert(
    file_format: Format, source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[LayerResult]:
    """Convert every layer of the file."""
    if file_format is SQLITE:
        return geopackage_rewriter.convert(source, destination, route, reporter, SqliteTable)
    # GDAL writes beside a GML file that it opens, and the input is never touched.
    scratch = tempfile.mkdtemp(prefix="gktm")
    try:
        copy_dataset(file_format, source, Path(scratch, source.name))
        with shown_as(Path(scratch), source.parent, reporter) as renaming:
            results = _convert(
                file_format, Path(scratch, source.name), destination, route, renaming
            )
    except GktmError as error:
        # The frames hold the copy open, which Windows then could not remove.
        traceback.clear_frames(error.__traceback__)
        raise
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    if not any(result.transformer for result in results):
        copy_dataset(file_format, source, destination)
    return results


def _convert(
    file_format: Format, source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[LayerResult]:
    # Where a GML file has no schema, GDAL guesses one, saves it as a .gfs, and may make 7 of 007.
    # Read as texts, and written without a schema again, the values stay as they are.
    had_gfs = sidecar(source, ".gfs")
    with configured(GML_FIELDTYPES="ALWAYS_STRING"):
        driver, names = _layers(source)
    has_schema = had_gfs or not sidecar(source, ".gfs")
    plans = [_plan(source, driver, name, route, reporter) for name in names]
    several = len(plans) > 1
    if not any(plan.transformer for plan in plans):
        return [LayerResult(plan.name if several else "", plan.declared_crs) for plan in plans]
    if driver in KML_AND_GPX.drivers:
        raise FileError(tr("Its format holds only WGS 84. Use gktm:reproject to make another."))
    if driver == "ESRIJSON":
        raise FileError(tr(unsupported.DATABASE.remark))

    if not driver.startswith("GeoJSON"):
        reporter.info(
            tr("QGIS writes it anew, so only its features and their attributes are kept.")
        )
    results, options = [], ReprojectOptions(measure=True)
    same = Transformer(route.target, route.target)
    settings = {} if has_schema else {"datasourceOptions": _WITHOUT_SCHEMA}
    with Outputs(reporter) as outputs:
        for name, layer, crs, transformer in plans:
            if several:  # only GML, which cannot start a layer again for a type that comes late
                layer.scan(reporter)
            location = Location(str(destination), name)
            output = LayerDestination(outputs, "OUTPUT", location, settings)
            tally = reproject(layer, transformer or same, output, reporter, None, options)
            results.append(LayerResult(name if several else "", crs, transformer, tally))
        outputs.commit()
    return results


def _layers(source: Path) -> tuple[str, list[str]]:
    """The name of the file's GDAL driver, and the names of its layers."""
    formats = (each for each in registry.formats() if each.is_written_by_qgis)
    drivers = [driver for each in formats for driver in each.drivers]
    with listening(partial(cannot_read, source)):
        dataset = gdal.OpenEx(str(source), gdal.OF_VECTOR, drivers)
        count = dataset.GetLayerCount() if dataset else 0
        names = [dataset.GetLayer(index).GetName() for index in range(count)]
    if not names:
        raise cannot_read(source, tr("it is not a vector layer."))
    return dataset.GetDriver().ShortName, names


def _plan(source: Path, driver: str, name: str, route: Route, reporter: Reporter) -> _Plan:
    with listening(partial(cannot_read, source)):
        opened = open_layer(f"{source}|layername={name}", name=name)
    if not opened.isValid():
        raise cannot_read(source, tr("it is not a vector layer."))
    layer = LayerInput(opened)
    if not route.moves_labels:
        layer.label_placement = LabelPlacement([], [])
    if layer.wkb_type == QgsWkbTypes.Type.NoGeometry:
        return _Plan(name, layer, DeclaredCrs(), None)
    x, y, ids = layer.sample(reporter)
    own = _declared_crs(layer)
    # A GeoJSON file that names no CRS is shown as WGS 84, whatever its numbers.
    if driver.startswith("GeoJSON") and own.system is SYSTEMS["wgs84"] and (abs(x) > 360).any():
        own = DeclaredCrs()
    crs = route.crs_for(own, name)
    transformer = route.transformer(crs, x, y, lambda i: feature_name(ids[i]), reporter)
    stays = is_in_place(crs, transformer) and crs.system == own.system
    return _Plan(name, layer, crs, None if stays else transformer)


def _declared_crs(layer: LayerInput) -> DeclaredCrs:
    """The layer's CRS. MapInfo's NonEarth, which most of its D48 data has, counts as none."""
    if not wkt.crs_from_wkt(qgis_crs.definition(layer.crs)).name:
        return DeclaredCrs()
    return stored_crs.of_layer(layer.crs, layer.location)
