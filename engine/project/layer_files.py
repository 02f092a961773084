"""Convert each file of a project once, however many layers use it."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from ...core.archive.single_file import copy_dataset
from ...core.conversion.route import LayerResult, Route, changes_nothing
from ...core.crs.declared import DeclaredCrs
from ...core.errors import FileError, ListError
from ...core.formats import examination, registry
from ...core.formats.coordinate_list import LIST
from ...core.formats.declaration import Content, Format
from ...core.formats.qgis_vectors import SQLITE
from ...core.project import list_layer
from ...core.project.data_folder import DataFolder
from ...core.project.delimited import Dialect
from ...core.reporting.entries import Entry, notebooks
from ...core.reporting.messages import listed, quoted, tr, translatable
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_read, same_file
from ...core.storage.sqlite import mentions
from ...core.storage.workspace import shown_as
from ...core.systems import D96
from ...core.transformer import Transformer
from .. import dataset
from ..host import stored_crs
from ..host.gdal_calls import listening
from .project_layers import BUILDS, KEPT, ProjectLayer

_TABLE = Format(translatable("Table"), Content.NO_GEODATA, sidecars=(".cpg", ".csvt"))
_BATCH = 5000  # features compared at once


class ProjectFile:
    """A file, and the layers that read it with the same CRS and the same columns."""

    def __init__(self, path: Path) -> None:
        self.path, self.layers = path, list[ProjectLayer]()
        self.crs_by_table: dict[str, DeclaredCrs] = {}
        self.size = path.stat().st_size if os.path.isfile(path) else 0

    @property
    def is_spatial(self) -> bool:
        return any(layer.is_spatial for layer in self.layers)

    @property
    def stays_in_wgs84(self) -> bool:
        """Whether it is a GPX or KML file that QGIS draws rightly as it is."""
        systems = [layer.declared_crs.system for layer in self.layers]
        in_degrees = all(each and each.geographic and each.datum == D96 for each in systems)
        return in_degrees and self.layers[0].holds_only_wgs84

    def suits(self, layer: ProjectLayer, crs: DeclaredCrs) -> bool:
        """Whether a layer with this CRS can share the file's copy with its other layers."""
        first, known = self.layers[0], self.crs_by_table.get(layer.table, crs)
        return (
            (first.provider == "gdal", first.dialect) == (layer.provider == "gdal", layer.dialect)
            and (known.system or known.name) == (crs.system or crs.name)
            and known.height == crs.height
        )


def convert_files(
    layers: Sequence[ProjectLayer], route: Route, folder: DataFolder, reporter: Reporter
) -> list[Entry]:
    """Convert the layers' files into `folder`, and point each layer at its copy if it has one."""
    warnings: dict[str, str] = {}
    files, entries = _gathered(layers, warnings), []
    for file, notebook in zip(files, notebooks([file.size for file in files], reporter, end=0.9)):
        for warning in filter(None, (warnings.get(layer.id) for layer in file.layers)):
            notebook.warn(warning)
        names = listed(map(quoted, (layer.name for layer in file.layers)), 100)
        notebook.info(tr("Layers: {names}.", names=names))
        file_format, cause = _format_of(file), ""
        spatial = (layer for layer in file.layers if layer.is_spatial)
        is_in_target = all(layer.declared_crs.system == route.target for layer in spatial)
        # A file that cannot be converted is no problem if it does not need to be.
        if not (is_in_target and _refusal(file, file_format) and os.path.exists(file.path)):
            work = partial(_convert, file, file_format, route, folder, notebook)
            entry = notebook.attempt(file.layers[0].file_name, file_format.name, work)
            cause = entry.problem
            entries.append(entry._replace(outcome=tr(KEPT)) if cause else entry)
        for layer in (layer for layer in file.layers if layer.copy is None):
            layer.keep(layer.remark or cause)
    return entries


def _gathered(layers: Sequence[ProjectLayer], warnings: dict[str, str]) -> list[ProjectFile]:
    """Group the layers by their file. Adds to `warnings`, by layer id, what is odd about one."""
    files: list[ProjectFile] = []
    for layer in layers:
        if layer.path is None:
            continue
        layer.table, own = _table_and_crs(layer, layer.path)
        crs = layer.declared_crs if layer.declared_crs.name else own
        if own.name and crs.system != own.system:
            warnings[layer.id] = tr(
                "The layer {name} is read by the CRS that the project gives it, {crs}, though "
                "its file says {own}.",
                name=quoted(layer.name),
                crs=quoted(crs.name),
                own=quoted(own.name),
            )
        elif own.height and not crs.height:
            crs = own  # QGIS 3.22 drops the vertical part
        twins = [file for file in files if _is_same_dataset(file.path, layer.path)]
        file = next((file for file in twins if file.suits(layer, crs)), None)
        if file is None:
            if any(layer.is_spatial and twin.is_spatial for twin in twins):
                warnings[layer.id] = tr(
                    "The layer {name} reads this file with another CRS or other columns than an "
                    "earlier layer, so it gets a copy of its own.",
                    name=quoted(layer.name),
                )
            files.append(file := ProjectFile(layer.path))
        file.layers.append(layer)
        if crs.name:
            file.crs_by_table[layer.table] = crs
    return files


def _is_same_dataset(first: Path, second: Path) -> bool:
    could_be = first.suffix.lower() == second.suffix.lower() and os.path.exists(first)
    return first == second or (could_be and same_file(first, second))


def _table_and_crs(layer: ProjectLayer, path: Path) -> tuple[str, DeclaredCrs]:
    """The name under which a route knows the layer's table, and the CRS that its file declares."""
    known = registry.by_ending(path) if os.path.isfile(path) and not layer.dialect else None
    if known is None or known.content not in (Content.VECTOR, Content.RASTER):
        return layer.table, DeclaredCrs()
    if known.read_crs:
        return "", known.read_crs(path)
    with listening():
        if known.content is Content.RASTER and (raster := gdal.OpenEx(str(path), gdal.OF_RASTER)):
            return "", stored_crs.from_spatial_reference(raster.GetSpatialRef())
        if known.has_tables:
            # Without locks, so that nothing appears beside the original.
            options = [] if os.path.exists(f"{path}-wal") else ["IMMUTABLE=YES"]
            package = gdal.OpenEx(str(path), gdal.OF_VECTOR, list(known.drivers), options)
            table = package and package.GetLayer(layer.table or layer.number)
            if table is not None:
                return table.GetName(), stored_crs.from_spatial_reference(table.GetSpatialRef())
    # Opening any other format could write beside it.
    return layer.table if known.has_tables or known.is_written_by_qgis else "", DeclaredCrs()


def _format_of(file: ProjectFile) -> Format:
    if any(layer.provider == "spatialite" for layer in file.layers):
        return SQLITE  # whatever its ending
    found = LIST if file.layers[0].dialect else examination.of_chosen_file(file.path)
    return _TABLE if found is LIST and not file.is_spatial else found


def _refusal(file: ProjectFile, file_format: Format) -> str:
    """Why a file of this format is neither converted nor copied; "" if it is."""
    first = file.layers[0]
    expected = Content.RASTER if first.provider == "gdal" else Content.VECTOR
    if file.stays_in_wgs84:
        return ""
    if file_format.content is Content.UNSUPPORTED:
        return tr(file_format.remark)
    if first.dialect or file_format.content is expected or not file.is_spatial:
        return ""
    return tr("Its format is not converted. Use gktm:reproject or gktm:reprojectraster.")


def _convert(
    file: ProjectFile, file_format: Format, route: Route, folder: DataFolder, reporter: Reporter
) -> list[LayerResult]:
    """Convert or copy one file, and update each of its layers."""
    if not os.path.exists(file.path):
        raise cannot_read(file.path, tr("there is no such file or layer."))
    if refusal := _refusal(file, file_format):
        raise FileError(refusal)
    if file.stays_in_wgs84:
        return _copy_in_wgs84(file, file_format, folder)
    route, results = route._replace(crs_overrides=file.crs_by_table, moves_labels=False), []
    with folder.place(file.path) as (work, staged):
        with shown_as(work.parent, folder.published(staged).parent, reporter) as shown:
            if not file.is_spatial:
                copy_dataset(file_format, file.path, work)
            elif dialect := file.layers[0].dialect:
                results = [_convert_list(file, dialect, work, route, shown)]
            else:
                results = dataset.convert_dataset(file_format, file.path, work, route, shown)
        found = [(layer, _result_for(layer, results)) for layer in file.layers]
        if all(result.problem for _, result in found):
            raise FileError(found[0][1].problem)
    for layer, result in found:
        if result.problem:
            layer.remark = result.problem
            if result.problem not in (other.problem for other in results):
                results.append(result)
            continue
        layer.copy, layer.outcome = staged, tr("Copied")
        if result.name and not layer.table and file_format.is_written_by_qgis:
            layer.name_table(result.name)
        if result.transformer:
            layer.set_crs(result.transformer)
        elif result.declared_crs.system and not layer.crs.isValid():
            layer.set_crs(Transformer(route.target, route.target))
        if result.transformer and not changes_nothing(result.transformer):
            layer.outcome, layer.remark = tr("Converted"), result.transformer.route
        bands = _band_count(staged) if file_format.content is Content.RASTER else 0
        if bands and bands > _band_count(file.path):
            # The band that resampling added hides the empty corners.
            for renderer in layer.element.iterfind(".//rasterrenderer[@alphaBand='-1']"):
                renderer.set("alphaBand", str(bands))
        layer.point_at(folder.published(staged))
    return results


def _copy_in_wgs84(file: ProjectFile, file_format: Format, folder: DataFolder) -> list[LayerResult]:
    with folder.place(file.path) as (work, staged):
        copy_dataset(file_format, file.path, work)
    for layer in file.layers:
        layer.copy, layer.outcome = staged, tr("Copied")
        layer.remark = tr("Its format holds only WGS 84. QGIS transforms it for drawing.")
        layer.point_at(folder.published(staged))
    return []


def _convert_list(
    file: ProjectFile, dialect: Dialect, destination: Path, route: Route, reporter: Reporter
) -> LayerResult:
    """Convert a delimited-text file, and compare what QGIS reads from the old and the new one."""
    layer = file.layers[0]
    result = list_layer.convert(file.path, destination, dialect, route, reporter)
    if result.transformer is None:
        return result
    opened = [layer.open_list(file.path), layer.open_list(destination, "xyDms=")]
    old, new = (iter(each.getFeatures()) for each in opened)
    tolerance = 1e-8 if route.target.geographic else 1e-3
    while (before := _ends(old)).size + (after := _ends(new)).size:
        reporter.progress(None)
        expected = np.column_stack(result.transformer.transform(*before.T))
        # A failed feature is NaN, and passes; one that kept old numbers does not.
        if after.shape != before.shape or (np.abs(after - expected) > tolerance).any():
            del opened, old, new
            raise ListError(
                tr("QGIS would not read the converted list alike. Use gktm:reproject on the layer.")
            )
    return result


def _ends(features: Any) -> Any:
    """The first and the last vertex of each of the next features; NaN where it has none."""
    points = []
    for feature in islice(features, _BATCH):
        geometry = feature.geometry()
        last = geometry.constGet().nCoordinates() - 1 if feature.hasGeometry() else 0
        points += [geometry.vertexAt(0), geometry.vertexAt(last)]
    return np.array([(point.x(), point.y()) for point in points]).reshape(-1, 2)


def _band_count(path: Path) -> int:
    """Count a raster's bands as QGIS does, which shows a mask as one more."""
    with listening():
        raster = gdal.OpenEx(str(path), gdal.OF_RASTER)
        if not (raster and raster.RasterCount):
            return 0
        return raster.RasterCount + (raster.GetRasterBand(1).GetMaskFlags() == gdal.GMF_PER_DATASET)


def _result_for(layer: ProjectLayer, results: Sequence[LayerResult]) -> LayerResult:
    """The result that counts for a layer. With a `problem`, it stays with the original."""
    shown = _results_read_by(layer, results)
    if not layer.is_spatial:
        return LayerResult(shown[0].name if shown else layer.table, DeclaredCrs())
    if not shown:
        problem = tr("there is no such file or layer.")
        return LayerResult(layer.table, layer.declared_crs, problem=problem)
    result = next((result for result in shown if result.problem), shown[0])
    if result.problem:
        return result
    source = result.transformer and result.transformer.source
    in_world_degrees = source and source.geographic and source.datum == D96
    if in_world_degrees and result.tally and result.tally.failed:
        # A map of Europe or the world: in the copy it would lose features that QGIS can draw.
        problem = tr("It reaches too far beyond Slovenia.")
        return LayerResult(result.name, result.declared_crs, problem=problem)
    # A view or a query can show a table that was read by another CRS than the layer's.
    systems = [
        each.transformer.source if each.transformer else each.declared_crs.system for each in shown
    ]
    datums = {system.datum for system in (*systems, layer.declared_crs.system) if system}
    if len(datums) > 1 or BUILDS.search(layer.query) or "transform" in layer.query.lower():
        problem = tr("It is a view or a query, and does not show just one system's geometries.")
        return LayerResult(result.name, layer.declared_crs, problem=problem)
    return result


def _results_read_by(layer: ProjectLayer, results: Sequence[LayerResult]) -> list[LayerResult]:
    """The results for the tables that the layer reads; of a query, those with geometries."""
    if layer.query and any(result.name for result in results):
        spatial = (result for result in results if result.transformer or result.declared_crs.name)
        return [result for result in spatial if mentions(layer.query, result.name)]
    if layer.table:
        return [each for each in results if each.name.lower() in ("", layer.table.lower())]
    return list(results[layer.number :][:1] if results[1:] else results)
