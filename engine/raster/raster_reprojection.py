"""Reproject a raster: check it, choose the way, stage the result."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from ...core.conversion.converter import Converter
from ...core.crs import declared, notation
from ...core.errors import CoordinateError
from ...core.formats.raster import placement
from ...core.formats.raster.placement import AFFINE, Fit
from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from ...core.systems import System
from ...core.transformer import Transformer
from ..inputs.raster_input import RasterInput
from ..outputs.output_set import RasterDestination
from . import raster_formats
from .raster_writing import Job, write


class RasterOptions(NamedTuple):
    mode: str = "warp"
    resampling: str = "nearest"


def source_system(raster: RasterInput, choice: str, reporter: Reporter) -> System:
    """The system that its numbers are in, from the SOURCE `choice`, its CRS and its centre."""
    labelled = declared.source_system(raster.declared_crs, choice, reporter)
    return notation.settle(labelled, *raster.placement.centre, placement.centre_name, reporter)


def reproject_raster(
    raster: RasterInput,
    transformer: Transformer,
    output: RasterDestination,
    reporter: Reporter,
    options: RasterOptions,
) -> float:
    """Returns the largest residual in metres, which is 0 for a warp."""
    if transformer.heights and not raster.is_terrain:
        raise CoordinateError(
            tr(
                "The raster is a picture or a map of classes, so it has no heights to convert. "
                "Leave the target heights (TARGET_HEIGHT) as they are."
            )
        )
    placement.check_coverage(raster.placement, Converter(transformer, reporter))
    only_heights = bool(transformer.heights) and transformer.source == transformer.target
    warps = options.mode == "warp" and not only_heights
    driver = raster_formats.driver_for(Path(output.path), raster, transformer, warps)
    fit = None if warps else _fit(raster, transformer, options.mode, driver, reporter)
    staging = output.open().staging
    job = Job(raster, transformer, staging.path, driver, reporter, staging.explain)
    write(job, fit and fit.placement, options.resampling)
    return fit.metres if fit else 0.0


def _fit(
    raster: RasterInput, transformer: Transformer, mode: str, driver: str, reporter: Reporter
) -> Fit:
    old, freest = raster.placement, raster_formats.freest_fit(driver, raster.placement)
    stays = transformer.source == transformer.target
    if old.rotated and mode != AFFINE and not stays:
        raise CoordinateError(
            tr("The raster is rotated. Choose the mode affine, or resample it (warp).")
        )
    if mode == AFFINE and freest != AFFINE:
        raise CoordinateError(
            tr("This format cannot hold a turned raster. Choose .tif, or another mode.")
        )
    plain = placement.NORTH_UP if freest == AFFINE else freest
    fit = placement.fit(old, transformer, AFFINE if mode == AFFINE else plain)
    if fit.holds:
        reporter.info(fit.sentence)
    else:
        reporter.warn(f"{fit.sentence} {tr('Resampling (warp) would remove it.')}")
    return fit
