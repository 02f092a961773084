"""Find a raster's georeference without GDAL, and write a copy that has a new one."""

from __future__ import annotations

import struct
from pathlib import Path
from typing import BinaryIO

from ...conversion.route import LayerResult, Route
from ...crs.declared import DeclaredCrs
from ...crs.definitions import write_prj
from ...crs.wkt import read_prj
from ...errors import CoordinateError
from ...reporting.messages import quoted, tr
from ...reporting.reporter import Reporter
from ...storage import tiff
from ...storage.files import cannot_read, cannot_write
from ...storage.sidecars import AUX_XML, OVERVIEWS_AND_MASKS, prj_of, sidecar, sidecars
from ...transformer import Transformer
from . import ascii_grid, geotiff, other_positions, pictures
from .aux_xml import AuxXml
from .placement import Placement, RasterHeader, not_placed
from .raster_copy import copy, copy_files, no_raster, reading
from .raster_plan import RasterPlan, convert_by_route
from .world_file import world_files, world_transform, write_world_file


class _RasterFile:
    """A `SourceRaster` that is read from its header and sidecars, in GDAL's order of trust."""

    def __init__(self, path: Path, reporter: Reporter) -> None:
        other_positions.refuse_control_points(path)
        with reading(path) as stream:
            header, aux = _header(path, stream), AuxXml(sidecar(path, path.suffix + AUX_XML))
            own = aux.transform or header.transform
            transform = own or world_transform(path)
        self.path, self.is_terrain, self.freest_fit = path, header.is_terrain, header.freest_fit
        declared = aux.declared_crs, header.declared_crs, read_prj(path)
        self.declared_crs = next((crs for crs in declared if crs.name), DeclaredCrs())
        # GDAL trusts an .aux above the raster's own file, and a .tab above a world file.
        tables = [] if own else other_positions.registrations(path, ".tab")
        for file in other_positions.registrations(path, ".aux") + ([] if transform else tables):
            raise _needs_gdal_for(file, path)
        if transform is None:
            raise not_placed()
        self.placement = Placement(header.width, header.height, transform).checked()
        other_positions.refuse_adjusted_world_file(path, self.placement)
        for file in other_positions.contradictions(path, self.placement):
            if file in tables:
                raise _needs_gdal_for(file, path)
            other_positions.warn_of_other_place(file, reporter)
        for file in () if self.declared_crs.name else tables:
            if other_positions.matches(file, rb"(?i).*coordsys\s+earth"):
                raise _needs_gdal_for(file, path)

    def files(self) -> list[Path]:
        return files(self.path)


def files(source: Path) -> list[Path]:
    """The raster's own file, then its world files and its other sidecars."""
    endings = (source.suffix + ending for ending in (AUX_XML, *OVERVIEWS_AND_MASKS))
    others = prj_of(source), *map(Path, sidecars(source, endings).values())
    return [source, *world_files(source), *filter(None, others)]


def convert(source: Path, destination: Path, route: Route, reporter: Reporter) -> list[LayerResult]:
    """Give a copy of the raster a new georeference. One that has to be decoded is refused."""

    def write_copy(plan: RasterPlan) -> None:
        if plan.transformer.heights:
            raise _needs_qgis(source, tr("Its heights cannot be converted without decoding it."))
        if plan.resamples:
            raise _needs_qgis(source, f"{tr('It has to be resampled.')} {plan.fit.sentence}")
        reporter.info(plan.fit.sentence)
        write(source, destination, plan.fit.placement, plan.transformer, reporter)

    raster = _RasterFile(source, reporter)
    return convert_by_route(raster, destination, route, reporter, raster.freest_fit, write_copy)


def can_write(source: Path) -> bool:
    """Whether `write` knows this file's format."""
    try:
        with source.open("rb") as stream:
            head = stream.read(ascii_grid.HEAD_BYTES)
    except OSError:
        return False
    # RIFF is how a WebP picture begins.
    is_picture = head.startswith((*tiff.MARKS, *pictures.MARKS, b"RIFF"))
    return is_picture or ascii_grid.is_grid(head) or bool(ascii_grid.header_file(source))


def write(
    source: Path, destination: Path, new: Placement, transformer: Transformer, reporter: Reporter
) -> None:
    """Copy the raster with its masks and overviews, placed at `new` in the transformer's target."""
    with reading(source) as stream:
        head = stream.read(ascii_grid.HEAD_BYTES)
        is_grid, tags, is_cloud_optimised = ascii_grid.is_grid(head), {}, False
        start, new_head = len(head), ascii_grid.rewritten(head, new) if is_grid else head
        if head.startswith(tiff.MARKS) and geotiff.is_tagged(image := _whole_tiff(source, stream)):
            tags = geotiff.new_tags(image, new, transformer)
            if is_cloud_optimised := image.is_cloud_optimised:
                start, new_head = image.new_front(geotiff.GEO_TAGS, tags)
        old_aux = sidecar(source, source.suffix + AUX_XML)
        aux = AuxXml(old_aux)
    copy(source, destination, reporter, start, new_head)
    # These are tied to the pixels and not to the ground, so they stay valid.
    kept = sidecars(source, (source.suffix + ending for ending in OVERVIEWS_AND_MASKS))
    if header := ascii_grid.header_file(source):
        is_grid, kept = True, kept | sidecars(source, (".stx", ".clr"))
    copy_files(map(Path, kept.values()), source, destination, reporter)
    try:
        if header:
            text = ascii_grid.rewritten(header.read_bytes(), new)
            destination.with_suffix(header.suffix).write_bytes(text)
        with destination.open("rb+") as stream:
            pictures.blank_placing_boxes(stream)
            if tags and not is_cloud_optimised:
                tiff.Tiff(stream).replace(geotiff.GEO_TAGS, tags)
        if world_files(source) or not (tags or is_grid):
            write_world_file(destination, new, source)
        if (prj_of(source) or is_grid) and not sidecar(source, ".shp"):
            write_prj(destination, transformer.target, transformer.height)
        # GDAL, and so QGIS, reads no .prj beside a picture.
        if old_aux or not (tags and geotiff.can_name(transformer.height)):
            aux.write(destination.with_name(destination.name + AUX_XML), new, transformer)
    except OSError as error:
        raise cannot_write(destination, error) from error
    except (ValueError, struct.error) as error:
        raise no_raster(source) from error


def _whole_tiff(source: Path, stream: BinaryIO) -> tiff.Tiff:
    """The TIFF, unless it is cut short or has more than one georeference."""
    image = tiff.Tiff(stream)
    image.check_length()
    if geotiff.has_placed_pages(image):
        cause = tr("it holds several georeferenced pages. Save each as a file of its own.")
        raise cannot_read(source, cause)
    return image


def _header(source: Path, stream: BinaryIO) -> RasterHeader:
    head = stream.read(ascii_grid.HEAD_BYTES)
    if head.startswith(tiff.MARKS):
        return geotiff.header(tiff.Tiff(stream))
    if ascii_grid.is_grid(head):
        return ascii_grid.header(head)
    if not head.startswith(pictures.MARKS) or pictures.placing_boxes(stream):
        raise _needs_qgis(source, tr("Its format cannot be read without GDAL."))
    return pictures.header(stream)


def _needs_gdal_for(file: Path, source: Path) -> CoordinateError:
    cause = tr("{file} places it, and cannot be read without GDAL.", file=quoted(file.name))
    return _needs_qgis(source, cause)


def _needs_qgis(source: Path, cause: str) -> CoordinateError:
    remedy = tr("Convert {file} in QGIS, with gktm:convertfile.", file=quoted(source.name))
    return CoordinateError(f"{cause} {remedy}")
