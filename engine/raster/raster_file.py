"""Convert one raster file by a route, as the file formats of the core are."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from ...core.conversion.route import LayerResult, Route, is_in_place
from ...core.errors import GktmError
from ...core.formats.raster import georeference, placement
from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from ...core.storage.files import cannot_write
from ..inputs.raster_input import RasterInput, RasterLayer
from . import raster_formats
from .raster_writing import Job, write


def files(source: Path) -> list[Path]:
    """The raster first, then what lies beside it and belongs to it."""
    try:
        with RasterInput(RasterLayer(str(source))) as raster:
            return list(map(Path, raster.files()))
    except GktmError:
        return georeference.files(source)


def convert_raster(
    source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[LayerResult]:
    """Change only its georeference where that holds half a pixel, and else resample it."""
    with RasterInput(RasterLayer(str(source))) as raster:
        old, label = raster.placement, route.crs_for(raster.declared_crs)
        transformer = placement.transformer_for(old, label, raster.is_terrain, route, reporter)
        if is_in_place(label, transformer) and source.suffix.lower() == destination.suffix.lower():
            for file in map(Path, raster.files()):
                georeference.copy(file, georeference.beside(file, source, destination), reporter)
            return [LayerResult("", label)]
        tally = placement.check_coverage(old, route.converter(transformer, reporter))
        # Any format that can be written can take a warp.
        driver = raster_formats.driver_for(destination, raster, transformer, warps=None)
        freest = raster_formats.freest_fit(driver, old)
        fit = placement.plainest_fit(old, transformer, freest)
        holds = fit.holds and (freest == placement.AFFINE or not old.rotated)
        if holds:
            reporter.info(f"{tr('Only its georeference changes.')} {fit.sentence}")
        else:
            raster_formats.driver_for(destination, raster, transformer, warps=True)
            reporter.info(tr("It is resampled, as no georeference would hold half a pixel."))
        explain = partial(cannot_write, destination)
        job = Job(raster, transformer, destination, driver, reporter, explain)
        # Nobody has said that its values can be averaged.
        write(job, fit.placement if holds else None, "nearest")
        return [LayerResult("", label, transformer, tally)]
