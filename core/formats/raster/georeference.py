"""A raster and the files beside it: find its georeference, and write a copy with a new one."""

from __future__ import annotations

import struct
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ...conversion.route import LayerResult, Route, is_in_place
from ...crs.declared import DeclaredCrs
from ...crs.definitions import write_prj
from ...crs.wkt import read_prj
from ...errors import CoordinateError, FileError
from ...reporting.messages import quoted, tr
from ...reporting.reporter import Reporter
from ...storage import tiff
from ...storage.files import cannot_read, cannot_write
from ...storage.sidecars import prj_of, sidecar
from ...transformer import Transformer
from . import ascii_grid, geotiff, pictures
from . import placement as placing
from .aux_xml import AuxXml
from .placement import Placement
from .world_file import warn_of_other_places, world_files, world_transform, write_world_file

# Overviews and masks, which are tied to the pixels and not to the ground.
_KEPT = (".ovr", ".msk", ".msk.ovr", ".ovr.msk")
_AUX = ".aux.xml"
_WIDTH, _HEIGHT, _BITS, _COLOURS, _BANDS = 256, 257, 258, 262, 277
_PALETTE = 3


class _Own(NamedTuple):
    """What the raster's own file says."""

    width: int
    height: int
    is_terrain: bool
    transform: tuple[float, ...] | None = None
    declared_crs: DeclaredCrs = DeclaredCrs()
    freest_fit: str = placing.AFFINE


def files(source: Path) -> list[Path]:
    """The raster first, then what lies beside it and belongs to it."""
    others = [prj_of(source), *(_appended(source, ending) for ending in (_AUX, *_KEPT))]
    return [source, *world_files(source), *filter(None, others)]


def convert(source: Path, destination: Path, route: Route, reporter: Reporter) -> list[LayerResult]:
    """Refuses a raster that only resampling can place within half a pixel."""
    with _reading(source) as stream:
        own, aux = _examine(source, stream), AuxXml(_appended(source, _AUX))
        old = _placement(source, own, aux, reporter)
    found = (
        label for label in (aux.declared_crs, own.declared_crs, read_prj(source)) if label.name
    )
    label = route.crs_for(next(found, DeclaredCrs()))
    transformer = placing.transformer_for(old, label, own.is_terrain, route, reporter)
    if is_in_place(label, transformer):
        for file in files(source):
            copy(file, beside(file, source, destination), reporter)
        return [LayerResult("", label)]
    if transformer.heights:
        raise _needs_qgis(source, tr("Its heights cannot be converted without decoding it."))
    tally = placing.check_coverage(old, route.converter(transformer, reporter))
    fit = placing.plainest_fit(old, transformer, own.freest_fit)
    if not fit.holds:
        raise _needs_qgis(source, f"{tr('It has to be resampled.')} {fit.sentence}")
    reporter.info(fit.sentence)
    write(source, destination, fit.placement, transformer, reporter)
    return [LayerResult("", label, transformer, tally)]


def can_write(source: Path) -> bool:
    """Whether `write` knows this file's format."""
    try:
        with source.open("rb") as stream:
            head = stream.read(ascii_grid.HEAD_BYTES)
    except OSError:
        return False
    return head.startswith((*tiff.MARKS, *pictures.MARKS, b"RIFF")) or ascii_grid.is_grid(head)


def write(
    source: Path, destination: Path, new: Placement, transformer: Transformer, reporter: Reporter
) -> None:
    """Copy the raster with its masks and overviews, placed at `new` in the transformer's target."""
    with _reading(source) as stream:
        head = stream.read(ascii_grid.HEAD_BYTES)
        is_tiff, is_grid = head.startswith(tiff.MARKS), ascii_grid.is_grid(head)
        image = tiff.Tiff(stream) if is_tiff else None
        is_geotiff = image is not None and geotiff.is_tagged(image)
        if image:
            image.check_length()
        if image and geotiff.has_placed_pages(image):
            raise cannot_read(
                source, tr("it holds several georeferenced pages. Save each as a file of its own.")
            )
        aux = AuxXml(_appended(source, _AUX))
    copy(source, destination, reporter, head, ascii_grid.rewritten(head, new) if is_grid else head)
    for file in filter(None, (_appended(source, ending) for ending in _KEPT)):
        copy(file, beside(file, source, destination), reporter)
    try:
        with destination.open("rb+") as stream:
            pictures.blank_placing_boxes(stream)
            if is_geotiff:
                geotiff.write(tiff.Tiff(stream), new, transformer)
        if world_files(source) or not (is_geotiff or is_grid):
            write_world_file(destination, new, source)
        if (prj_of(source) or is_grid) and not sidecar(source, ".shp"):
            write_prj(destination, transformer.target, transformer.height)
        # GDAL, and so QGIS, reads no .prj beside a picture.
        if _appended(source, _AUX) or not (is_geotiff and geotiff.holds_label(transformer)):
            aux.write(destination.with_name(destination.name + _AUX), new, transformer)
    except OSError as error:
        raise cannot_write(destination, error) from error
    except (ValueError, struct.error) as error:
        raise _damaged(source) from error


def beside(file: Path, source: Path, destination: Path) -> Path:
    """The name beside `destination` for a file that belongs to `source`."""
    if file.name.lower().startswith(source.name.lower() + ".") or file == source:
        return destination.with_name(destination.name + file.name[len(source.name) :])
    return destination.with_name(destination.stem + file.name[len(source.stem) :])


def copy(
    source: Path, destination: Path, reporter: Reporter, head: bytes = b"", new_head: bytes = b""
) -> None:
    """With `new_head` in place of the `head` that the source begins with."""
    blocks = _blocks(source, len(head))
    try:
        with closing(blocks), destination.open("wb") as stream:
            stream.write(new_head)
            for block, share in blocks:
                stream.write(block)
                reporter.progress(share)
    except OSError as error:
        raise cannot_write(destination, error) from error


def _blocks(path: Path, start: int) -> Generator[tuple[bytes, float], None, None]:
    """Each with the share that is read."""
    with _reading(path) as stream:
        size = path.stat().st_size
        stream.seek(start)
        while block := stream.read(8 << 20):
            yield block, stream.tell() / max(size, 1)


def _examine(source: Path, stream: BinaryIO) -> _Own:
    head = stream.read(ascii_grid.HEAD_BYTES)
    if head.startswith(tiff.MARKS):
        image = tiff.Tiff(stream)
        width, height, bits, colours, bands = (
            int((image.values(tag) or (1,))[0])
            for tag in (_WIDTH, _HEIGHT, _BITS, _COLOURS, _BANDS)
        )
        is_terrain = bands < 3 and bits > 8 and colours != _PALETTE
        return _Own(width, height, is_terrain, geotiff.transform(image), geotiff.label(image))
    if ascii_grid.is_grid(head):
        width, height, transform = ascii_grid.placement(head)
        freest = placing.SQUARE if ascii_grid.is_square(head) else placing.NORTH_UP
        return _Own(width, height, True, transform, freest_fit=freest)
    if not head.startswith(pictures.MARKS) or pictures.placing_boxes(stream):
        raise _needs_qgis(source, tr("Its format cannot be read without GDAL."))
    return _Own(*pictures.size(stream))


def _placement(source: Path, own: _Own, aux: AuxXml, reporter: Reporter) -> Placement:
    """By GDAL's order of trust."""
    transform = aux.transform or own.transform or world_transform(source)
    if transform is None or aux.has_control_points:
        if sidecar(source, ".tab") or sidecar(source, ".aux") or _appended(source, ".aux"):
            raise _needs_qgis(source, tr("Its format cannot be read without GDAL."))
        raise placing.not_placed()
    placement = Placement(own.width, own.height, transform).checked()
    warn_of_other_places(source, placement, reporter)
    return placement


def _appended(source: Path, ending: str) -> Path | None:
    names = (source.name + ending, source.name + ending.upper())
    return next((file for file in map(source.with_name, names) if file.is_file()), None)


@contextmanager
def _reading(path: Path) -> Iterator[BinaryIO]:
    try:
        with path.open("rb") as stream:
            yield stream
    except OSError as error:
        raise cannot_read(path, error) from error
    except (ValueError, KeyError, OverflowError, TypeError, struct.error) as error:
        raise _damaged(path) from error


def _damaged(path: Path) -> FileError:
    return cannot_read(path, tr("it is missing, damaged or no raster file."))


def _needs_qgis(source: Path, cause: str) -> CoordinateError:
    remedy = tr("Convert {file} in QGIS, with gktm:convertfile.", file=quoted(source.name))
    return CoordinateError(f"{cause} {remedy}")
