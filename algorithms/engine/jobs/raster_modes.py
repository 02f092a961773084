"""The two ways to move a raster: resample it, or change only its georeference."""

from __future__ import annotations

import math
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal, osr

from ....core import pipeline
from ....core.arrays import Floats, Pair
from ....core.checks.reporter import Reporter
from ....core.errors import Cancelled, CoordinateError, ModelError
from ....core.systems import System
from ....core.text import quoted, tr
from ....core.transformer import Transformer
from ....core.triangles import TriangleModel
from .. import models
from ..inputs.raster import positions


class Job(NamedTuple):
    reporter: Reporter
    dataset: Any
    transformer: Transformer
    path: str
    driver: str


def lattice(dataset: Any) -> Pair:
    """65 × 65 positions over the raster, edges included."""
    return positions(dataset, *_shares())


def warp(job: Job, resampling: str) -> None:
    reporter, dataset, transformer = job[:3]
    band = dataset.GetRasterBand(1)
    if band.GetColorTable() and resampling not in ("nearest", "mode"):
        reporter.warn(tr("A palette's colours cannot be averaged, so nearest neighbour is used."))
        resampling = "nearest"
    if band.GetMaskFlags() == gdal.GMF_ALL_VALID:
        reporter.info(
            tr("The raster has no nodata value, so pixels beyond its turned edges are 0.")
        )
    with tempfile.TemporaryDirectory(prefix="gktm") as folder:
        source, target = _reference(transformer.source), _reference(transformer.target)
        options = [
            *("-s_srs", transformer.source.codes[0], "-t_srs", transformer.target.codes[0]),
            *("-ct", _operation(job, source, target, Path(folder))),
            # Every pixel exactly: GDAL's default may be an eighth of a pixel out.
            *("-et", "0", "-r", resampling, "-novshift", "-ovr", "NONE", *_target_grid(job)),
        ]
        _write(job, gdal.Warp, dataset, options)


def georeference(job: Job) -> float:
    """Returns the largest residual, in metres, of the fit at the corners and the centre."""
    reporter, dataset, transformer = job[:3]
    if any(dataset.GetGeoTransform()[index] for index in (2, 4)):
        raise CoordinateError(tr("The raster is rotated, so it can only be resampled (warp)."))
    across: Floats = np.array([0, 1, 0, 1, 0.5])
    down: Floats = np.array([0, 0, 1, 1, 0.5])
    east, north = transformer.transform(*positions(dataset, across, down))
    (width, left), (height, top) = np.polyfit(across, east, 1), np.polyfit(down, north, 1)
    x_metres, y_metres = _metres_per_unit(transformer.target, float(north[-1]))

    # Over the lattice, which holds the five points: between them the triangles may bend further.
    across, down = _shares()
    x, y = transformer.transform(*positions(dataset, across, down))
    dx, dy = left + width * across - x, top + height * down - y
    residual = float(np.hypot(dx * x_metres, dy * y_metres).max())
    pixels = residual / abs(width * x_metres / dataset.RasterXSize)
    message = tr(
        "The largest residual is {metres} m, or {pixels} pixels.",
        metres=f"{residual:.3f}",
        pixels=f"{pixels:.2f}",
    )
    if pixels > 0.5:
        reporter.warn(f"{message} {tr('Resampling (warp) would remove it.')}")
    else:
        reporter.info(message)
    corners = (repr(float(value)) for value in (left, top, left + width, top + height))
    _write(
        job, gdal.Translate, dataset, ["-a_srs", transformer.target.codes[0], "-a_ullr", *corners]
    )
    return residual


def _write(job: Job, tool: Any, dataset: Any, options: list[str]) -> None:
    def progress(share: float, *_: object) -> int:
        try:
            job.reporter.progress(share)
        except Cancelled:
            return 0
        return 1

    if job.driver == "GTiff":
        for option in ("COMPRESS=DEFLATE", "TILED=YES", "BIGTIFF=IF_SAFER"):
            options += ["-co", option]
    # The description goes on an in-memory copy, as some formats cannot be changed later.
    labelled = gdal.Translate("", dataset, format="VRT")
    labelled.SetMetadataItem("GKTM", job.transformer.history)
    result = tool(job.path, labelled, options=["-of", job.driver, *options], callback=progress)
    if result is None:
        raise RuntimeError(gdal.GetLastErrorMsg() or "GDAL")
    result.FlushCache()


def _shares() -> Pair:
    across, down = np.meshgrid(np.linspace(0, 1, 65), np.linspace(0, 1, 65))
    return across.ravel(), down.ravel()


def _target_grid(job: Job) -> list[str]:
    """Bounds that hold the whole raster, at its own pixel size."""
    dataset, source, target = job.dataset, job.transformer.source, job.transformer.target
    x, y = lattice(dataset)
    east, north = job.transformer.transform(x, y)
    _, xx, xy, _, yx, yy = dataset.GetGeoTransform()
    before = _metres_per_unit(source, float(y.mean()))
    after = _metres_per_unit(target, float(north.mean()))
    size = [math.hypot(xx, yx), math.hypot(xy, yy)]
    if source.geographic != target.geographic:
        size = [side * old / new for side, old, new in zip(size, before, after)]
    if source.geographic and not target.geographic:
        size = [min(size)] * 2
    # Whole pixels around the raster's middle, so that a mere shift keeps every pixel.
    bounds, counts = [], []
    for values, side in zip((east, north), size):
        count = max(math.ceil(np.ptp(values) / side - 0.5), 1)
        middle = float(values.min() + values.max()) / 2
        bounds.append((middle - count * side / 2, middle + count * side / 2))
        counts.append(str(count))
    (left, right), (bottom, top) = bounds
    return ["-te", *map(repr, (left, bottom, right, top)), "-ts", *counts]


def _metres_per_unit(system: System, north: float) -> tuple[float, float]:
    if not system.geographic:
        return 1.0, 1.0
    phi, shape = math.radians(north), system.ellipsoid
    parallel = shape.prime_vertical_radius(phi) * math.cos(phi)
    return math.radians(parallel), math.radians(shape.meridian_radius(phi))


def _reference(system: System) -> Any:
    reference = osr.SpatialReference()
    reference.SetFromUserInput(system.codes[0])
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def _operation(job: Job, source: Any, target: Any, folder: Path) -> str:
    """The pipeline for GDAL, tried on one point against the core."""
    transformer, model_file = job.transformer, None
    if isinstance(transformer.step, TriangleModel):
        model_file = models.store(transformer.step, folder)
    steps = pipeline.steps_between(transformer.source, transformer.target, model_file)
    # GDAL gives and takes coordinates in each CRS's official axis order.
    before, after = (
        [pipeline.SWAP] * (r.GetDataAxisToSRSAxisMapping()[0] == 2) for r in (source, target)
    )
    operation = pipeline.pipeline([*before, *steps, *after])

    x, y = (float(value[0]) for value in positions(job.dataset, np.array([0.5]), np.array([0.5])))
    options = osr.CoordinateTransformationOptions()
    options.SetOperation(operation)
    trial = osr.CreateCoordinateTransformation(source, target, options)
    expected = transformer.transform(x, y)
    tolerance = 1e-8 if transformer.target.geographic else 1e-3
    if trial is None or not math.dist(trial.TransformPoint(x, y)[:2], expected) < tolerance:
        raise ModelError(tr("PROJ cannot use the model file {path}.", path=quoted(model_file)))
    return operation
