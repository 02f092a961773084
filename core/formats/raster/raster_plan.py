"""Decide how a raster moves: copied as it is, given a new georeference, or resampled."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from ...conversion.converter import Converter
from ...conversion.flagging import worst_findings
from ...conversion.route import LayerResult, Route, is_in_place
from ...crs import notation
from ...crs.declared import DeclaredCrs
from ...errors import CoordinateError
from ...heights.systems import SVS2010
from ...reporting.findings import Tally
from ...reporting.messages import quoted, tr
from ...reporting.reporter import Reporter
from ...systems import System
from ...transformer import Transformer
from ...zone import Status
from .other_positions import registrations
from .placement import Fit, FitKind, Placement, fit, plainest_fit
from .raster_copy import copy_files


class RasterMode(Enum):
    """How the user wants a raster moved. The values are those of the parameter MODE."""

    WARP = "warp"
    NORTH_UP = "georeference"
    AFFINE = "affine"


class SourceRaster(Protocol):
    """What a plan needs to know of a raster, whether GDAL or the core has read it."""

    path: Path
    placement: Placement
    declared_crs: DeclaredCrs

    @property
    def is_terrain(self) -> bool:
        """Whether its values can be heights."""

    def files(self) -> Sequence[str | Path]:
        """The raster's own file, then its sidecars."""


class RasterPlan(NamedTuple):
    """How to write a raster. Unless it `resamples`, it keeps its pixels and is placed by `fit`."""

    transformer: Transformer
    fit: Fit
    resamples: bool


def convert_by_route(
    raster: SourceRaster,
    destination: Path,
    route: Route,
    reporter: Reporter,
    freest: FitKind,
    write: Callable[[RasterPlan], None],
) -> list[LayerResult]:
    """Copy a raster that already is in the target, and `write` any other by a plan.

    The plan keeps the pixels if a georeference holds half a pixel. `freest` is the freest kind of
    georeference that the destination's format can store.
    """
    crs, old = route.crs_for(raster.declared_crs), raster.placement
    transformer = _transformer(raster, crs, route, reporter)
    if is_in_place(crs, transformer) and raster.path.suffix.lower() == destination.suffix.lower():
        copy_files(map(Path, raster.files()), raster.path, destination, reporter)
        return [LayerResult("", crs)]
    tally = _check_coverage(old, route.converter(transformer, reporter))
    best = plainest_fit(old, transformer, freest)
    loses_turn = old.rotated and freest != FitKind.AFFINE
    write(RasterPlan(transformer, best, resamples=loses_turn or not best.holds))
    # A folder lists these itself. They are no sidecars, since a layer may end in .tab and .map too.
    for file in () if route.listing else registrations(raster.path, ".tab", ".map"):
        reporter.warn(tr("{file} holds the old position, and is left out.", file=quoted(file.name)))
    return [LayerResult("", crs, transformer, tally)]


def plan_in_mode(
    raster: SourceRaster,
    transformer: Transformer,
    mode: RasterMode,
    freest: FitKind,
    reporter: Reporter,
) -> RasterPlan:
    """The plan for the mode that the user chose. A residual over half a pixel is a warning."""
    if transformer.heights and not raster.is_terrain:
        raise CoordinateError(
            tr(
                "The raster is a picture or a map of classes, so it has no heights to convert. "
                "Leave the target heights (TARGET_HEIGHT) as they are."
            )
        )
    old, stays = raster.placement, transformer.source == transformer.target
    _check_coverage(old, Converter(transformer, reporter))
    if mode == RasterMode.WARP and not (stays and transformer.heights):
        return RasterPlan(transformer, Fit(old), resamples=True)
    if mode == RasterMode.AFFINE and freest != FitKind.AFFINE:
        raise CoordinateError(
            tr("This format cannot hold a turned raster. Choose .tif, or another mode.")
        )
    if mode != RasterMode.AFFINE and old.rotated and not stays:
        raise CoordinateError(
            tr("The raster is rotated. Choose the mode affine, or resample it (warp).")
        )
    best = fit(old, transformer, freest if mode == RasterMode.AFFINE else freest.unturned)
    if best.holds:
        reporter.info(best.sentence)
    else:
        reporter.warn(f"{best.sentence} {tr('Resampling (warp) would remove it.')}")
    return RasterPlan(transformer, best, resamples=False)


def settle_notation(raster: SourceRaster, system: System, reporter: Reporter) -> System:
    """The notation of `system` that the raster's centre is in, as by `notation.settle`."""
    centre = raster.placement.centre
    return notation.settle(system, *centre, lambda _: tr("The raster's centre"), reporter)


def _transformer(
    raster: SourceRaster, crs: DeclaredCrs, route: Route, reporter: Reporter
) -> Transformer:
    """The route's transformer, without the heights if the raster is a picture."""
    source = settle_notation(raster, route.system(crs, reporter), reporter)
    if raster.is_terrain:
        return route.make_transformer(source, route.target, crs.height)
    try:
        transformer = route.make_transformer(source, route.target, crs.height)
    except CoordinateError:
        # The route wants to know the height system, and for a picture any will do.
        transformer = route.make_transformer(source, route.target, SVS2010)
    if not transformer.heights and (crs.height or not transformer.height):
        return transformer
    reporter.info(tr("The raster is a picture, so it has no heights to convert."))
    return transformer.between(source, route.target)


def _check_coverage(old: Placement, converter: Converter) -> Tally:
    """Count the raster as one feature. Refuse it if a part has no result, and so would vanish."""
    transformer, (x, y) = converter.transformer, old.at_shares()
    z, ends = np.ones(x.size), np.array([x.size])
    for finding in worst_findings(transformer, x, y, converter.move(x, y, z), ends):
        if finding.status == Status.FAILED:
            raise CoordinateError(
                f"{tr('Part of the raster has no result. Clip it first.')} {finding.cause}"
            )
    converter.name_of = lambda _: tr("Part of the raster")
    converter.convert(x, y, ends, lambda _: 1, z)
    return converter.finish(1)
