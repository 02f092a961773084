"""Convert one raster with GDAL: as a file by a route, or in the mode that the user chose."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from ...core.conversion.route import LayerResult, Route
from ...core.formats import examination
from ...core.formats.raster import XYZ_GRID, xyz_grid
from ...core.formats.raster.raster_plan import (
    RasterMode,
    RasterPlan,
    convert_by_route,
    plan_in_mode,
)
from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_write
from ...core.transformer import Transformer
from ..inputs.raster_input import NoData, RasterInput, RasterLayer
from ..outputs.output_set import RasterDestination
from .raster_formats import XYZ, check_suitable, driver_for, freest_fit
from .raster_writing import RasterJob, write


def convert_raster(
    source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[LayerResult]:
    """Change only the raster's georeference where that holds half a pixel, and else resample it."""
    if examination.of_chosen_file(source) is XYZ_GRID:
        return xyz_grid.convert(source, destination, route, reporter)

    def write_file(plan: RasterPlan) -> None:
        check_suitable(driver, destination, raster, plan, allow_loss=True)
        if plan.resamples:
            reporter.info(
                tr("It is resampled, as no georeference would place it within half a pixel.")
            )
        else:
            reporter.info(f"{tr('Only its georeference changes.')} {plan.fit.sentence}")
        explain = partial(cannot_write, destination)
        # Nobody has said that its values can be averaged.
        write(RasterJob(raster, plan, "nearest", destination, driver, reporter, explain))

    with RasterInput(RasterLayer(str(source))) as raster:
        driver = driver_for(destination, raster)
        freest = freest_fit(driver, raster)
        return convert_by_route(raster, destination, route, reporter, freest, write_file)


def reproject_raster(
    raster: RasterInput,
    transformer: Transformer,
    output: RasterDestination,
    reporter: Reporter,
    mode: RasterMode,
    resampling: str,
) -> float:
    """Stage the reprojected raster. Return the largest residual in metres: 0 for a warp."""
    driver = driver_for(Path(output.path), raster)
    is_blended = mode == RasterMode.WARP and resampling != "nearest"
    if driver == raster.driver == XYZ and not is_blended and (grid := _as_text(raster, reporter)):
        plan = plan_in_mode(grid, transformer, mode, grid.freest_fit, reporter)
        grid.write(output.open().staging.path, plan)
        return plan.fit.metres
    plan = plan_in_mode(raster, transformer, mode, freest_fit(driver, raster), reporter)
    check_suitable(driver, Path(output.path), raster, plan, allow_loss=plan.resamples)
    staging = output.open().staging
    write(RasterJob(raster, plan, resampling, staging.path, driver, reporter, staging.explain))
    return plan.fit.metres


def _as_text(raster: RasterInput, reporter: Reporter) -> xyz_grid.XyzGrid | None:
    """The XYZ grid as lines, which keep every digit, unless the layer hides some of them."""
    try:
        is_plain = raster.is_file and set(raster.nodata) == {NoData()}
        return xyz_grid.XyzGrid(raster.path, reporter) if is_plain else None
    except ValueError:
        return None
