"""Write a raster at its new place, with all that describes it, and check the result."""

from __future__ import annotations

import re
import traceback
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal, osr

from ...core.crs.definitions import wkt_of, write_prj
from ...core.errors import FileError
from ...core.formats.raster import georeference, world_file
from ...core.formats.raster.placement import Placement, metres_per_unit
from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_read, partial_path
from ...core.storage.sidecars import prj_of
from ...core.transformer import Transformer
from ..host import stored_crs
from ..host.gdal_calls import configured, listening
from ..inputs.raster_input import NoData, RasterInput, bands_of
from . import raster_formats, raster_saving, raster_warp
from .raster_formats import ASCII_GRID
from .raster_values import Values


class Job(NamedTuple):
    """`path` lies in an empty folder. `explain` makes the error for a failed write."""

    raster: RasterInput
    transformer: Transformer
    path: Path
    driver: str
    reporter: Reporter
    explain: Callable[[object], FileError]


def write(job: Job, new: Placement | None, resampling: str) -> None:
    """With its pixels as they are at the place `new`; without one, resampled."""

    def fail(message: str) -> FileError:
        # One GDAL call both reads and writes, so only its message tells which failed.
        unread = re.search("Read|[Cc]an't read|[Pp]remature", message)
        return cannot_read(job.raster.source, message) if unread else job.explain(message)

    scratch = partial_path(job.path)
    if job.raster.is_file:
        world_file.warn_of_other_places(job.raster.path, job.raster.placement, job.reporter)
    masks_inside = configured(GDAL_TIFF_INTERNAL_MASK="YES")
    with TemporaryDirectory(prefix="gktm") as folder, masks_inside, listening(fail) as messages:
        try:
            if new and raster_formats.is_copied(job.raster, job.transformer, job.driver):
                _copy(job, new)
            else:
                new = _encode(job, new, resampling, Path(folder), scratch)
            if not messages.failure:
                _verify(job, new)
        except BaseException as error:
            # Its frames hold open datasets, and Windows would not let those be removed.
            traceback.clear_frames(error.__traceback__)
            cause = error.__cause__ or error
            if isinstance(cause, OSError) and (cause is error or str(job.path) in str(error)):
                raise job.explain(cause) from error
            raise
        finally:
            scratch.unlink(missing_ok=True)
            job.reporter.progress(None)  # GDAL reports a cancel as a failure
    for warning in messages.warnings:
        job.reporter.format_warning(warning)


def _copy(job: Job, new: Placement) -> None:
    raster = job.raster
    georeference.write(raster.path, job.path, new, job.transformer, job.reporter)
    if set(raster.nodata) == {NoData()}:
        return
    # Opened for reading, so that the layer's nodata goes to the .aux.xml and not into the file.
    values, result = Values(raster), gdal.Open(str(job.path))
    for old, band in zip(bands_of(values.dataset), bands_of(result)):
        if old.GetNoDataValue() is not None:
            band.SetNoDataValue(old.GetNoDataValue())
    if values.has_ranges:
        job.reporter.warn(
            tr("A file has one nodata value, so the layer's others show. Resampling hides them.")
        )


def _encode(
    job: Job, new: Placement | None, resampling: str, folder: Path, scratch: Path
) -> Placement:
    raster, transformer, path, driver, reporter, _ = job
    if driver == ASCII_GRID:
        raster.read_all_digits()
    values, keeps_pixels = Values(raster), new is not None
    if transformer.heights or values.has_ranges:
        values.rewrite(scratch, transformer, reporter)
    dataset = values.dataset
    if (
        driver == ASCII_GRID
        and not transformer.heights
        and raster.bands()[0].DataType in (gdal.GDT_Byte, gdal.GDT_UInt16)
    ):
        # It has no types, and so room for a negative nodata value.
        dataset = gdal.Translate("", dataset, format="VRT", outputType=gdal.GDT_Int32)
    placed = dataset
    if new is None:
        square = driver in raster_formats.SQUARE_PIXELS
        new = raster_warp.target_grid(raster.placement, transformer, square)
        placed = raster_warp.warped(raster, dataset, new, transformer, resampling, folder, reporter)
    masked = placed.RasterCount > raster.dataset.RasterCount
    if masked and driver == "BMP":
        raster_saving.save_mask(placed, new, path)
    described = _described(raster, placed, new, transformer, masked and driver != "BMP")
    if driver in raster_formats.LOSSY and driver != "JP2OpenJPEG":
        reporter.warn(tr("This format compresses the pixels anew, with some loss."))
    if raster.dataset.GetSubDatasets():
        reporter.warn(tr("The file holds several images, and only the first is converted."))

    options = raster_formats.creation_options(driver, raster, bands_of(described)[0].DataType)
    if driver == "GTiff" and not keeps_pixels:
        result = raster_saving.save_by_tiles(described, placed, path, options, reporter)
    else:
        result = raster_saving.save(described, driver, path, options, reporter)
    band = raster.bands()[0]
    if keeps_pixels and driver == raster.driver and band.GetOverviewCount():
        overviews = map(band.GetOverview, range(band.GetOverviewCount()))
        levels = [round(new.width / overview.XSize) for overview in overviews]
        result.BuildOverviews("NEAREST" if raster.has_classes else "AVERAGE", levels)
    # Each is closed before the one that it reads.
    del result, described, placed, dataset
    values.close()

    had_world_file = raster.is_file and world_file.world_files(raster.path)
    if driver in raster_formats.PICTURES or (had_world_file and driver == "GTiff"):
        world_file.write_world_file(path, new, raster.path if raster.is_file else path)
    # In another format it may lie beside the source under the same name, and share that .prj.
    had_prj = raster.is_file and driver == raster.driver and prj_of(raster.path)
    if driver == ASCII_GRID or (had_prj and not prj_of(path)):
        write_prj(path, transformer.target, transformer.height)
    return new


def _described(
    raster: RasterInput, dataset: Any, new: Placement, transformer: Transformer, masked: bool
) -> Any:
    """A virtual copy with the new label, and the source's bands as that describes them."""
    count = raster.dataset.RasterCount
    options = ["-of", "VRT", *(word for band in range(count) for word in ("-b", str(band + 1)))]
    options += ["-mask", str(count + 1) if masked else "none"]
    described = gdal.Translate("", dataset, options=options)
    described.SetGeoTransform(new.transform)
    reference, height = osr.SpatialReference(), transformer.height
    reference.SetFromUserInput(
        wkt_of(transformer.target, height) if height else transformer.target.codes[0]
    )
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    described.SetSpatialRef(reference)
    described.SetMetadata({**raster.dataset.GetMetadata(), "GKTM": transformer.history})
    for old, band in zip(raster.bands(), bands_of(described)):
        items = old.GetMetadata().items()
        band.SetMetadata({key: value for key, value in items if not key.startswith("STATISTICS_")})
        band.SetDescription(old.GetDescription())
        band.SetColorInterpretation(old.GetColorInterpretation())
        for name in ("ColorTable", "CategoryNames", "DefaultRAT", "Scale", "Offset", "UnitType"):
            if value := getattr(old, f"Get{name}")():
                getattr(band, f"Set{name}")(value)
    return described


def _verify(job: Job, new: Placement) -> None:
    """Some formats round a georeference or drop a part of it without a word."""
    target, result = job.transformer.target, gdal.Open(str(job.path))
    if result is None:
        raise RuntimeError(gdal.GetLastErrorMsg() or "GDAL")
    found = Placement(result.RasterXSize, result.RasterYSize, result.GetGeoTransform())
    unit = max(metres_per_unit(target, float(new.centre[1][0])))
    corners = [np.sort(place.at_shares(), axis=1) for place in (found, new)]
    if found[:2] != new[:2] or not np.abs(corners[0] - corners[1]).max() * unit < 1e-3:
        raise job.explain(tr("this format cannot hold the new georeference. Choose .tif."))
    label = stored_crs.from_spatial_reference(result.GetSpatialRef())
    if not label.system or label.system.plane != target.plane:
        job.reporter.warn(
            tr("This format cannot name the CRS, which is “{system}”.", system=target.label)
        )
    elif job.transformer.height and not label.height:
        stored_crs.warn_heights_not_in_crs(job.transformer.height, job.reporter)
