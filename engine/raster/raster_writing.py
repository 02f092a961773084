"""Write a raster at its new place, with all that describes it, and check the result."""

from __future__ import annotations

import re
import shutil
import traceback
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal

from ...core.crs.definitions import write_prj
from ...core.errors import FileError
from ...core.formats.raster import georeference, world_file
from ...core.formats.raster.placement import Placement, target_grid
from ...core.formats.raster.raster_plan import RasterPlan
from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_read, partial_path
from ...core.storage.sidecars import prj_of
from ...core.transformer import Transformer
from ..host import stored_crs
from ..host.gdal_calls import configured, listening, required
from ..inputs.raster_input import NoData, RasterInput, bands_of
from . import raster_formats, raster_saving, raster_warp
from .raster_formats import ASCII_GRID, XYZ
from .raster_values import RasterValues


class RasterJob(NamedTuple):
    """A raster to write by a plan. `path` lies in an empty folder."""

    raster: RasterInput
    plan: RasterPlan
    resampling: str
    path: Path
    driver: str
    reporter: Reporter
    # Makes the error for a failed write, from its cause.
    explain: Callable[[object], FileError]


def write(job: RasterJob) -> None:
    """Write the raster and check it. GDAL's errors and warnings become our own."""

    def fail(message: str) -> FileError:
        # One GDAL call both reads and writes, so only its message tells which failed.
        unread = re.search("Read|[Cc]an't read|[Pp]remature", message)
        return cannot_read(job.raster.source, message) if unread else job.explain(message)

    scratch = partial_path(job.path)
    job.raster.warn_of_other_places(job.reporter)
    masks_inside = configured(GDAL_TIFF_INTERNAL_MASK="YES")
    with TemporaryDirectory(prefix="gktm") as folder, masks_inside, listening(fail) as messages:
        try:
            if raster_formats.is_copied(job.driver, job.raster, job.plan):
                new = _copy(job)
            else:
                new = _encode(job, Path(folder), scratch)
            # An XYZ grid is our own text, and its extent is only that of the values it shows.
            if not messages.failure and job.driver != XYZ:
                _verify(job, new)
        except BaseException as error:
            # Its frames hold open datasets, and Windows would not let those be removed.
            traceback.clear_frames(error.__traceback__)
            cause = error.__cause__ or error
            if isinstance(cause, OSError) and (cause is error or str(job.path) in str(error)):
                raise job.explain(cause) from error
            raise
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
            job.reporter.progress(None)  # GDAL reports a cancel as a failure
    for warning in messages.warnings:
        job.reporter.format_warning(warning)


def _copy(job: RasterJob) -> Placement:
    """Put the new georeference and the layer's nodata on a copy of the file. Return its place."""
    raster, new = job.raster, job.plan.fit.placement
    georeference.write(raster.path, job.path, new, job.plan.transformer, job.reporter)
    if set(raster.nodata) == {NoData()}:
        return new
    # Opened for reading, so that the layer's nodata goes to the .aux.xml and not into the file.
    values, result = RasterValues(raster), gdal.Open(str(job.path))
    for old, band in zip(bands_of(values.dataset), bands_of(result)):
        if old.GetNoDataValue() is not None:
            band.SetNoDataValue(old.GetNoDataValue())
    if values.has_ranges:
        job.reporter.warn(
            tr(
                "A file can have only one nodata value, so the layer's other nodata values "
                "become visible. Resampling hides them."
            )
        )
    return new


def _encode(job: RasterJob, folder: Path, scratch: Path) -> Placement:
    """Write the pixels anew, and return their place.

    `folder` is for the model's file, and `scratch` is a new folder on the output's disk.
    """
    raster, plan, resampling, path, driver, reporter, _ = job
    transformer, new = plan.transformer, plan.fit.placement
    scratch.mkdir()
    if driver in (ASCII_GRID, XYZ):
        raster.read_all_digits()
    values = RasterValues(raster)
    if transformer.heights or values.has_ranges:
        values.rewrite(scratch / "values.tif", transformer, reporter)
    dataset = values.dataset
    unsigned = raster.bands()[0].DataType in (gdal.GDT_Byte, gdal.GDT_UInt16)
    if driver == ASCII_GRID and unsigned and not transformer.heights:
        # An ASCII grid has no types, and so has room for a negative nodata value.
        dataset = gdal.Translate("", dataset, format="VRT", outputType=gdal.GDT_Int32)
    placed = dataset
    if plan.resamples:
        square = driver in raster_formats.SQUARE_PIXELS
        new = target_grid(raster.placement, transformer, square)
        placed = raster_warp.warped(raster, dataset, new, transformer, resampling, folder, reporter)
    masked = placed.RasterCount > raster.dataset.RasterCount
    if masked and driver == "BMP":
        raster_saving.save_mask(placed, new, path)
    described = _described(raster, placed, new, transformer, masked and driver != "BMP")
    if raster.dataset.GetSubDatasets():
        reporter.warn(tr("The file holds several images, and only the first is converted."))

    if driver == XYZ:
        raster_saving.save_as_xyz(described, new, path, transformer, reporter)
    elif driver == "GTiff" and raster.is_cloud_optimised:
        _save_cloud_optimised(job, described, placed, scratch / "draft.tif")
    else:
        _save(job, described, placed)
    # Each is closed before the one that it reads.
    del described, placed, dataset
    values.close()
    _write_sidecars(job, new)
    return new


def _save(job: RasterJob, described: Any, placed: Any) -> None:
    """Save the raster by its driver. If its pixels stay, it gets its overviews again."""
    raster, plan, _, path, driver, reporter, _ = job
    options = raster_formats.creation_options(driver, raster, bands_of(described)[0].DataType)
    if driver in raster_formats.LOSSY and raster_formats.LOSSLESS.isdisjoint(options):
        reporter.warn(tr("This format compresses the pixels anew, with some loss."))
    if driver == "GTiff" and plan.resamples:
        result = raster_saving.save_by_tiles(described, placed, path, options, reporter)
    else:
        result = raster_saving.save(described, driver, path, options, reporter)
    band = raster.bands()[0]
    if not plan.resamples and driver == raster.driver and band.GetOverviewCount():
        overviews = map(band.GetOverview, range(band.GetOverviewCount()))
        levels = [round(raster.placement.width / overview.XSize) for overview in overviews]
        result.BuildOverviews("NEAREST" if raster.has_classes else "AVERAGE", levels)


def _save_cloud_optimised(job: RasterJob, described: Any, placed: Any, draft: Path) -> None:
    """Save a COG. GDAL reads its source again for the overviews, so a warp goes to `draft`."""
    if job.plan.resamples:
        options = raster_formats.DRAFT_OPTIONS
        described = raster_saving.save_by_tiles(described, placed, draft, options, job.reporter)
    options = raster_formats.cog_options(job.raster)
    raster_saving.save(described, "COG", job.path, options, job.reporter)


def _write_sidecars(job: RasterJob, new: Placement) -> None:
    """Write a world file and a .prj, where the format needs one or the source had one."""
    raster, path, driver, transformer = job.raster, job.path, job.driver, job.plan.transformer
    had_world_file = raster.is_file and world_file.world_files(raster.path)
    if driver in raster_formats.PICTURES or (had_world_file and driver == "GTiff"):
        world_file.write_world_file(path, new, raster.path if raster.is_file else path)
    # A result in another format may lie beside the source under the same name, and share that .prj.
    had_prj = raster.is_file and driver == raster.driver and prj_of(raster.path)
    if driver == ASCII_GRID or (had_prj and not prj_of(path)):
        write_prj(path, transformer.target, transformer.height)


def _described(
    raster: RasterInput, dataset: Any, new: Placement, transformer: Transformer, masked: bool
) -> Any:
    """A VRT of `dataset` with the new place and CRS, and the source's metadata and palettes."""
    bands = raster.band_numbers
    mask = len(bands) + 1 if masked else "none"
    described = gdal.Translate("", dataset, format="VRT", bandList=bands, maskBand=mask)
    described.SetGeoTransform(new.transform)
    described.SetSpatialRef(stored_crs.spatial_reference(transformer.target, transformer.height))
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


def _verify(job: RasterJob, new: Placement) -> None:
    """Read the result's georeference and CRS back, since some formats silently change them."""
    target, height = job.plan.transformer.target, job.plan.transformer.height
    result = required(gdal.Open(str(job.path)))
    found = Placement(result.RasterXSize, result.RasterYSize, result.GetGeoTransform())
    # Sorted, since a format may store the rows in the other order.
    gaps = np.sort(found.at_shares(), axis=1) - np.sort(new.at_shares(), axis=1)
    metres = np.abs(gaps).max() * max(new.unit_metres(target))
    if (found.width, found.height) != (new.width, new.height) or not metres < 1e-3:
        raise job.explain(tr("this format cannot hold the new georeference. Choose .tif."))
    crs = stored_crs.from_spatial_reference(result.GetSpatialRef())
    if not crs.system or crs.system.plane != target.plane:
        job.reporter.warn(
            tr("This format cannot name the CRS, which is “{system}”.", system=target.label)
        )
    elif height and not crs.height:
        stored_crs.warn_heights_not_in_crs(height, job.reporter)
