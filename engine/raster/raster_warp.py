"""Resample a raster with GDAL, by a pipeline that does what the transformer does."""

from __future__ import annotations

import math
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, osr

from ...core import pipeline
from ...core.formats.raster.placement import Placement
from ...core.reporting.messages import number, tr
from ...core.reporting.reporter import Reporter
from ...core.transformer import Transformer
from ..host.gdal_calls import required
from ..host.stored_crs import spatial_reference
from ..inputs.raster_input import RasterInput, bands_of
from ..models import proj_files
from .raster_values import numpy_type

_USUAL_NODATA = -9999


def warped(
    raster: RasterInput,
    dataset: Any,
    new: Placement,
    transformer: Transformer,
    resampling: str,
    folder: Path,
    reporter: Reporter,
) -> Any:
    """Return a virtual dataset that resamples `dataset`, the raster's values, onto `new`.

    A band that is added at the end is the mask. The result reads the model's file in `folder`.
    """
    if raster.has_classes and resampling not in ("nearest", "mode"):
        reporter.warn(
            tr("A palette's colours cannot be averaged, so nearest neighbour is used.")
            if raster.bands()[0].GetColorTable()
            else tr("Classes cannot be averaged, so nearest neighbour is used.")
        )
        resampling = "nearest"
    source, target = transformer.source, transformer.target
    error = _tolerance(transformer) / max(raster.placement.pixel_metres(source))
    left, width, _, top, _, height = new.transform
    bounds = left, top + height * new.height, left + width * new.width, top
    options = [
        *("-of", "VRT", "-s_srs", source.codes[0], "-t_srs", target.codes[0]),
        # Every GDAL knows these two spellings; -novshift and "nearest" came later.
        *("-novshiftgrid", "-r", "near" if resampling == "nearest" else resampling),
        *("-ct", _operation(raster.placement, transformer, folder), "-et", repr(error)),
        *("-te", *map(repr, bounds), "-ts", str(new.width), str(new.height)),
        # GDAL would take a turn for a change of scale, and blur.
        *("-ovr", "NONE", "-wo", "XSCALE=1", "-wo", "YSCALE=1"),
        *_mask_options(raster, dataset, new, transformer, resampling, reporter),
    ]
    return required(gdal.Warp("", dataset, options=options))


def _tolerance(transformer: Transformer) -> float:
    """Return the error in metres that GDAL may make by interpolating along a row.

    GDAL interpolates if the row's middle is out by less, and else halves the row. A projection
    bends evenly, so the middle is the worst. Within a triangle a row is straight, but the bends
    at several edges can cancel in its middle, so only rounding may pass.
    """
    if not (transformer.step and transformer.step.mesh(transformer.target.datum)):
        return 2e-4
    return 1e-8 if transformer.source.meridian == transformer.target.meridian else 5e-6


def _mask_options(
    raster: RasterInput,
    dataset: Any,
    new: Placement,
    transformer: Transformer,
    resampling: str,
    reporter: Reporter,
) -> list[str]:
    """Return the options that leave pixels empty if masked or beyond the turned edges."""
    bands = bands_of(dataset)[: raster.band_count]
    add_mask = ["-dstalpha", "-wo", "DST_ALPHA_MAX=255"]
    options = [*add_mask, "-wo", "SRC_ALPHA_MAX=1"] if raster.has_mask else []
    nodata = [band.GetNoDataValue() for band in bands]
    if None not in nodata and raster.has_mask:
        return [*options, "-dstnodata", " ".join(map(repr, nodata))]
    if None not in nodata or raster.has_alpha:
        return []
    needed = raster.has_mask or _has_slivers(raster.placement, new, transformer)
    name = gdal.GetDataTypeName(bands[0].DataType)
    if (
        len(bands) == 1
        and name.startswith(("Int", "Float"))
        and (needed or resampling != "nearest")
    ):
        # A nodata value, since raster calculators overlook a mask.
        least = (bands[0].ComputeRasterMinMax(False) or (0,))[0]
        kind = numpy_type(bands[0].DataType)
        floor = float((np.finfo if kind.kind == "f" else np.iinfo)(kind).min)
        if least <= _USUAL_NODATA and resampling != "nearest" and not raster.has_mask:
            reporter.warn(
                tr(
                    "The value {value} is blended with its neighbours. If it means “no data”, "
                    "set it as the layer's nodata value.",
                    value=number(least),
                )
            )
        for value in (_USUAL_NODATA, floor) if needed else ():
            if floor <= value < least:
                reporter.info(tr("Pixels without data get the value {value}.", value=number(value)))
                return [*options, "-dstnodata", repr(value)]
    if needed and not options:
        reporter.info(tr("Pixels beyond the raster's turned edges are hidden by a mask."))
    return options or (add_mask if needed else [])


def _has_slivers(old: Placement, new: Placement, transformer: Transformer) -> bool:
    """Return whether the centre of any pixel on the new border lies outside the old raster."""
    columns, rows = np.arange(new.width) + 0.5, np.arange(new.height) + 0.5
    borders = np.meshgrid(columns, rows[[0, -1]]), np.meshgrid(columns[[0, -1]], rows)
    x, y = new.at(*(np.append(*pair) for pair in zip(*borders)))
    back = transformer.between(transformer.target, transformer.source)
    column, row = old.pixel_at(*back.transform(x, y))
    margin = 1e-3 / min(old.pixel_metres(transformer.source))
    inside = np.minimum(np.minimum(column, old.width - column), np.minimum(row, old.height - row))
    return not (inside > min(margin, 0.25)).all()


def _axis_swap(reference: Any) -> list[str]:
    """Return the step for a CRS that is officially north first, the order that GDAL passes on."""
    return [pipeline.SWAP] if reference.GetDataAxisToSRSAxisMapping()[0] == 2 else []


def _operation(old: Placement, transformer: Transformer, folder: Path) -> str:
    """Return the PROJ pipeline for GDAL, after trying it on one point against `transformer`."""
    if transformer.step:
        datum_step = transformer.step.proj_step(partial(proj_files.store, scratch=folder))
        steps = pipeline.steps_between(transformer.source, transformer.target, datum_step)
    else:
        steps = pipeline.steps_within(transformer.source, transformer.target)
    source, target = spatial_reference(transformer.source), spatial_reference(transformer.target)
    operation = pipeline.pipeline([*_axis_swap(source), *steps, *_axis_swap(target)])

    x, y = (float(value[0]) for value in old.centre)
    options = osr.CoordinateTransformationOptions()
    options.SetOperation(operation)
    trial = osr.CreateCoordinateTransformation(source, target, options)
    expected = transformer.transform(x, y)
    tolerance = 1e-8 if transformer.target.geographic else 1e-3
    if trial is None or not math.dist(trial.TransformPoint(x, y)[:2], expected) < tolerance:
        raise proj_files.unusable(operation, transformer.model_name)
    return operation
