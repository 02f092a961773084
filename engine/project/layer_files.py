"""Convert each file of a project once, however many layers use it."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from osgeo import gdal

from ...core.archive.examination import of_one_file
from ...core.archive.single_file import copy_dataset, shown_as
from ...core.conversion.route import LayerResult, Route, changes_nothing
from ...core.crs import wkt
from ...core.crs.declared import DeclaredCrs
from ...core.errors import FileError
from ...core.formats import kinds
from ...core.formats.kinds import Kind, Way
from ...core.project.data_folder import DataFolder
from ...core.reporting.entries import Entry, Notes
from ...core.reporting.messages import listed, quoted, tr, translatable
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_read, same_file
from ...core.systems import D96
from ...core.transformer import Transformer
from .. import dataset
from ..host import stored_crs
from ..host.gdal_calls import listening
from . import text_layers
from .project_layers import BUILDS, KEPT, Layer

_TABLE = Kind(translatable("Table"), Way.COPY, (".cpg", ".csvt"))
_VECTORS = (Way.SHAPEFILE, Way.GEOPACKAGE, Way.DRAWING, Way.FEATURES)
_FILE_COST = 100_000  # in bytes, for an even progress


class File:
    """A file and the layers that read it alike. Those that label it otherwise get another."""

    def __init__(self, path: Path) -> None:
        self.path, self.layers = path, list[Layer]()
        self.labels: dict[str, DeclaredCrs] = {}
        self.size = _FILE_COST + (path.stat().st_size if os.path.isfile(path) else 0)

    @property
    def is_spatial(self) -> bool:
        return any(layer.is_spatial for layer in self.layers)

    def takes(self, layer: Layer, table: str, label: DeclaredCrs) -> bool:
        first, known = self.layers[0], self.labels.get(table, label)
        alike = (first.provider, first.dialect) == (layer.provider, layer.dialect)
        same = (known.system or known.name, known.height) == (
            label.system or label.name,
            label.height,
        )
        return alike and same


def convert_files(
    layers: Sequence[Layer], route: Route, folder: DataFolder, reporter: Reporter
) -> list[Entry]:
    """Each layer with a `path` is pointed at its copy, or else is left as it is."""
    warnings: dict[str, str] = {}
    files = _gathered(layers, warnings)
    total, done, entries = sum(file.size for file in files), 0, []
    for file in files:
        notes = Notes(reporter, 0.9 * done / total, 0.9 * (done + file.size) / total)
        notes.progress(0)
        done += file.size
        for warning in filter(None, (warnings.get(layer.id) for layer in file.layers)):
            notes.warn(warning)
        names = listed(map(quoted, (layer.name for layer in file.layers)), 100)
        notes.info(tr("Layers: {names}.", names=names))
        kind = _kind(file)
        there = all(x.declared_crs.system == route.target for x in file.layers if x.is_spatial)
        cause = ""
        if not (there and _refusal(file, kind) and os.path.exists(file.path)):
            work = partial(_convert, file, kind, route, folder, notes)
            entry = notes.attempt(file.layers[0].file_name, kind.label, work)
            cause = entry.problem
            entries.append(entry._replace(outcome=tr(KEPT)) if cause else entry)
        for layer in (layer for layer in file.layers if layer.copy is None):
            layer.keep(layer.remark or cause)
    return entries


def _gathered(layers: Sequence[Layer], warnings: dict[str, str]) -> list[File]:
    files: list[File] = []
    for layer in layers:
        if layer.path is None:
            continue
        layer.table, own = _stored(layer, layer.path)
        label = layer.declared_crs if layer.declared_crs.name else own
        if own.name and label.system != own.system:
            warnings[layer.id] = tr(
                "The layer {name} is read by the CRS that the project gives it, {crs}, though "
                "its file says {own}.",
                name=quoted(layer.name),
                crs=quoted(label.name),
                own=quoted(own.name),
            )
        elif own.height and not label.height:
            label = own  # QGIS 3.22 drops the vertical part
        twins = [file for file in files if _is_one(file.path, layer.path)]
        file = next((file for file in twins if file.takes(layer, layer.table, label)), None)
        if file is None:
            if any(layer.is_spatial and twin.is_spatial for twin in twins):
                warnings[layer.id] = tr(
                    "The layer {name} reads this file with another CRS or other columns than an "
                    "earlier layer, so it gets a copy of its own.",
                    name=quoted(layer.name),
                )
            files.append(file := File(layer.path))
        file.layers.append(layer)
        if label.name:
            file.labels[layer.table] = label
    return files


def _is_one(first: Path, second: Path) -> bool:
    return first.suffix.lower() == second.suffix.lower() and same_file(first, second)


def _stored(layer: Layer, path: Path) -> tuple[str, DeclaredCrs]:
    """The name under which a route knows the layer's table, and the file's own label."""
    kind = kinds.by_ending(path)
    way = kind.way if kind and os.path.isfile(path) and not layer.dialect else None
    if way == Way.SHAPEFILE:
        return "", wkt.read_prj(path)
    with listening():
        if way == Way.RASTER and (raster := gdal.OpenEx(str(path), gdal.OF_RASTER)):
            return "", stored_crs.from_spatial_reference(raster.GetSpatialRef())
        if way == Way.GEOPACKAGE:
            # Without locks, so that nothing appears beside the original.
            options = [] if os.path.exists(f"{path}-wal") else ["IMMUTABLE=YES"]
            package = gdal.OpenEx(str(path), gdal.OF_VECTOR, ["GPKG"], options)
            table = package and package.GetLayer(layer.table or layer.number)
            if table is not None:
                return table.GetName(), stored_crs.from_spatial_reference(table.GetSpatialRef())
    # Opening any other format could write beside it.
    return "" if way == Way.DRAWING else layer.table, DeclaredCrs()


def _kind(file: File) -> Kind:
    kind = kinds.LIST if file.layers[0].dialect else of_one_file(file.path)
    return _TABLE if kind.way == Way.LIST and not file.is_spatial else kind


def _refusal(file: File, kind: Kind) -> str:
    """Why a file of this kind is neither converted nor copied, if it is not."""
    first = file.layers[0]
    ways = (Way.RASTER,) if first.provider == "gdal" else _VECTORS
    if kind.way == Way.REFUSE:
        return tr(kind.remark)
    if first.dialect or kind.way in ways or not file.is_spatial:
        return ""
    return tr("Its format is not converted. Use gktm:reproject or gktm:reprojectraster.")


def _convert(
    file: File, kind: Kind, route: Route, folder: DataFolder, notes: Notes
) -> list[LayerResult]:
    if not os.path.exists(file.path):
        raise cannot_read(file.path, tr("there is no such file or layer."))
    if refusal := _refusal(file, kind):
        raise FileError(refusal)
    route, parts = route._replace(crs_overrides=file.labels), []
    with folder.place(file.path) as (work, staged):
        with shown_as(work.parent, folder.published(staged).parent, notes) as reporter:
            if not file.is_spatial:
                copy_dataset(kind, file.path, work)
            elif file.layers[0].dialect:
                parts = [text_layers.convert(file.layers[0], work, route, reporter)]
            else:
                parts = dataset.rewrite(kind, file.path, work, route, reporter)
        found = [(layer, _part_of(layer, parts)) for layer in file.layers]
        if all(part.problem for _, part in found):
            raise FileError(found[0][1].problem)
    for layer, part in found:
        if part.problem:
            layer.remark = part.problem
            if part.problem not in (other.problem for other in parts):
                parts.append(part)
            continue
        layer.copy, layer.outcome = staged, tr("Copied")
        if part.name and not layer.table and kind.way == Way.FEATURES:
            layer.name_table(part.name)
        if part.transformer:
            layer.relabel(part.transformer)
        elif part.declared_crs.system and not layer.crs.isValid():
            layer.relabel(Transformer(route.target, route.target))
        if part.transformer and not changes_nothing(part.transformer):
            layer.outcome, layer.remark = tr("Converted"), part.transformer.route
        if kind.way == Way.RASTER and (bands := _bands(staged)) > _bands(file.path):
            # The band that resampling added hides the empty corners.
            for renderer in layer.element.iterfind(".//rasterrenderer[@alphaBand='-1']"):
                renderer.set("alphaBand", str(bands))
        layer.point_at(folder.published(staged))
    return parts


def _bands(path: Path) -> int:
    """As QGIS counts them: it shows a mask as one more."""
    with listening():
        raster = gdal.OpenEx(str(path), gdal.OF_RASTER)
        if not (raster and raster.RasterCount):
            return 0
        return raster.RasterCount + (raster.GetRasterBand(1).GetMaskFlags() == gdal.GMF_PER_DATASET)


def _part_of(layer: Layer, parts: Sequence[LayerResult]) -> LayerResult:
    """With a `problem` if the layer must stay with the original."""
    shown = _shown(layer, parts)
    if not layer.is_spatial:
        return LayerResult(shown[0].name if shown else layer.table, DeclaredCrs())
    if not shown:
        return LayerResult(
            layer.table, layer.declared_crs, problem=tr("there is no such file or layer.")
        )
    part = next((part for part in shown if part.problem), shown[0])
    if part.problem:
        return part
    source = part.transformer and part.transformer.source
    if source and source.geographic and source.datum == D96 and part.tally and part.tally.failed:
        # A map of Europe or the world: in the copy it would lose features that QGIS can draw.
        return LayerResult(
            part.name, part.declared_crs, problem=tr("It reaches too far beyond Slovenia.")
        )
    # A view or a query can show a table that was read by another label than the layer's.
    systems = [p.transformer.source if p.transformer else p.declared_crs.system for p in shown]
    datums = {system.datum for system in (*systems, layer.declared_crs.system) if system}
    if len(datums) > 1 or BUILDS.search(layer.query) or "transform" in layer.query.lower():
        problem = tr("It is a view or a query, and does not show just one system's geometries.")
        return LayerResult(part.name, layer.declared_crs, problem=problem)
    return part


def _shown(layer: Layer, parts: Sequence[LayerResult]) -> list[LayerResult]:
    """The parts that the layer reads; of a query, those with geometries."""
    if layer.query and any(part.name for part in parts):
        words = {name: rf"(?i)(?<!\w){re.escape(name)}(?!\w)" for name, *_ in parts}
        spatial = (part for part in parts if part.transformer or part.declared_crs.name)
        return [part for part in spatial if re.search(words[part.name], layer.query)]
    if layer.table:
        return [part for part in parts if part.name.lower() in ("", layer.table.lower())][:1]
    return list(parts[layer.number :][:1] if parts[1:] else parts)
